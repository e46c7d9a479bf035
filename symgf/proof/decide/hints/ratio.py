"""Guess the sign, conjugate or simple factor that corrects a false claim. The caller verifies each guess."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import sympy as sp

from ....algebra.functions import evaluated
from ....algebra.normal import NormalForm, TooLarge, Undefined
from ....algebra.tree import BINDERS, contains, free, ordered, walk
from ....numerics.balls import is_nonzero, precision, to_mpmath
from ...sampling import Counterexample
from ..obligations import Obligation

# Arbitrary: with more pairs of terms an exact ratio takes seconds, and is guessed from its value instead.
_MAX_PAIRS = 100_000
# Arbitrary: the terms and the degree of an exact ratio that is worth showing, and its operations.
_MAX_TERMS, _MAX_DEGREE, _MAX_OPERATIONS = 15, 20, 10
# Arbitrary: the relative error at which a numeric ratio matches a guess, and the most guesses.
_MATCH, _MAX_GUESSES = 1e-7, 3


def candidate_factors(obligation: Obligation, found: Counterexample) -> Iterator[tuple[sp.Expr, bool]]:
    """Yield (c, conjugated): the left side may be c times the right, or times its conjugate."""
    if not (is_nonzero(found.left) and is_nonzero(found.right)):
        return
    with precision(found.bits):
        ratios = [complex(to_mpmath(found.left / right)) for right in (found.right, found.right.conjugate())]
        evaluator = found.point.evaluator()
        # A symbol may have dropped out in this case of the claim.
        symbols = ordered((free(obligation.sides[0]) | free(obligation.sides[1])) & found.point.values.keys())
        values = {symbol: complex(to_mpmath(evaluator.ball(symbol))) for symbol in symbols}
    if not found.right.imag.contains(0) and min(abs(ratios[1] - unit) for unit in (1, -1)) < _MATCH:
        yield sp.Integer(round(ratios[1].real)), True
    exact = _exact_ratio(obligation)
    if exact is not None:
        yield exact, False
    else:
        yield from ((factor, False) for factor in _identified_factors(ratios[0], values))


def _exact_ratio(obligation: Obligation) -> sp.Expr | None:
    """The ratio of the two sides in the normal form, if it is short and elementary."""
    if any(contains(side, *BINDERS) for side in obligation.sides):
        return None
    form = NormalForm(obligation.domain, keep_inverses=True)

    def ratio() -> sp.Expr | None:
        ring = form.ring
        left, right = map(form.reduced, obligation.sides)
        if len(left.numerator) * len(right.numerator) > _MAX_PAIRS:
            return None
        # The rule i² = −1 can hide a common factor i.
        options = []
        for unit in (ring.one, ring.i):
            turned = ring.reduce(ring.mul(ring.reduce(ring.mul(left, unit)), ring.inverse(right)))
            options.append(ring.with_real_denominator(ring.reduce(ring.mul(turned, ring.inverse(unit)))))
        best = min(options, key=lambda value: len(value.numerator) + len(value.denominator))
        return (
            ring.expr(best)
            if all(len(part) < _MAX_TERMS and part.total_degree() < _MAX_DEGREE for part in best)
            else None
        )

    try:
        factor = form.run(ratio)
    except (TooLarge, Undefined):
        return None
    if factor is None or not all(
        node.is_Atom
        or node.is_Add
        or node.is_Mul
        or (node.is_Pow and not _is_branch(node))
        or node.func in (sp.sin, sp.cos)
        for node in walk(factor)
    ):
        return None
    factor = sp.factor(evaluated(factor))
    return factor if sp.count_ops(factor) <= _MAX_OPERATIONS else None


def _is_branch(node: sp.Pow) -> bool:
    """√(z²)/z does turn z into √(z²), but it explains nothing."""
    return not node.exp.is_Integer and node.base.is_Pow


def _identified_factors(ratio: complex, values: dict[sp.Symbol, complex]) -> Iterator[sp.Expr]:
    """Identify a numeric ratio as a small fraction times i, a power of π and a power of a symbol."""
    monomials = [(sp.S.One, 1 + 0j)]
    monomials += [
        (s**power, value**power) for power in (1, -1, 2, -2) for s, value in values.items() if value
    ]
    count = 0
    constants = [(sp.S.One, 1.0), (sp.pi, math.pi), (1 / sp.pi, 1 / math.pi)]
    for (monomial, size), (constant, scale), (unit, phase) in product(
        monomials, constants, ((sp.S.One, 1), (sp.I, 1j))
    ):
        rest = ratio / (size * scale * phase)
        if not 1e-6 < abs(rest) < 1e6:
            continue
        fraction = Fraction(rest.real).limit_denominator(2000 if monomial == constant == 1 else 12)
        if abs(rest - float(fraction)) < _MATCH * abs(rest) and count < _MAX_GUESSES:
            count += 1
            yield sp.Rational(fraction) * constant * unit * monomial


def hint_text(factor: sp.Expr, conjugated: bool) -> str:
    right = "the complex conjugate of the right" if conjugated else "the right"
    if factor == -1:
        return f"the left side is minus {right}" + ("" if conjugated else ": a sign is wrong")
    shown = f"({factor})" if factor.is_Add else factor
    return f"the left side is {right}" if factor == 1 else f"the left side is {shown} times {right}"
