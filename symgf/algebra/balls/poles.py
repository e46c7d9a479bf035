"""A pole on the path of an integral, where the integrand is too small for its values to show it."""

from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb

from ..._errors import Divergence
from ...numerics.balls import is_nonzero, log2, midpoint_modulus, precision
from ..tree import BINDERS, ZERO, add, contains, div, flattened, free, mul, neg, power, sub, walk
from .breakpoints import quadratic_coefficients

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: in bits, how much nearer than its own strength a pole is approached, and the nearest.
_NEARER, _MOST_BITS = 64, 20_000


def refuse_poles(evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, start: arb, stop: arb) -> None:
    for root, part in _divisor_roots(body, variable):
        place = evaluator.ball(root)
        if not (place.imag.is_zero() and start < place.real < stop):
            continue

        def weight(expr: sp.Expr, bits: int, root: sp.Expr = root) -> acb:
            """The distance times the value. It vanishes with the distance unless the integral diverges."""
            with precision(4 * bits + 200):
                gap = arb(2) ** -bits
                return gap * evaluator.bind(variable, evaluator.ball(root) + gap).ball(expr)

        if not is_nonzero(strength := weight(part, _NEARER)):
            continue
        bits = 2 * _NEARER + int(min(max(0, -log2(midpoint_modulus(strength))), _MOST_BITS))
        far, near = weight(body, bits), weight(body, bits + _NEARER)
        if is_nonzero(far) and abs(near) > abs(far) * 0.999999:
            raise Divergence(f"it diverges at {place.real.str(6, radius=False)}")


@lru_cache(maxsize=2**10)
def _divisor_roots(body: sp.Expr, variable: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each root of a linear or quadratic divisor, with the product in which that divisor stands."""
    found = []
    for node in walk(body, enter=lambda node: variable in free(node) and not isinstance(node, BINDERS)):
        for factor in flattened(node) if node.is_Mul and not contains(node, *BINDERS) else ():
            if factor.is_Pow and factor.exp.is_Number and factor.exp <= -1 and variable in free(factor):
                found += [(root, node) for root in _roots(factor.base, variable)]
    return [] if contains(body, *BINDERS) else found


def _roots(base: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    if (coefficients := quadratic_coefficients(base, variable)) is None:
        return
    c, b, curvature = coefficients
    if curvature is ZERO:
        yield neg(div(c, b))
        return
    spread = power(sub(power(b, 2), mul(sp.Integer(2), curvature, c)), sp.S.Half)
    yield from (div(add(neg(b), side), curvature) for side in (spread, neg(spread)))
