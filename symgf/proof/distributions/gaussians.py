"""The jump of a diffusion kernel at the time when it starts. It tends to 0 at almost every point, but to a δ.

As a distribution in d dimensions, and as s → 0⁺ (Laplace's method),

    exp(−m ρ²/s) ~ (π s/m)^(d/2) Σ_j (s/4m)^j ∇^(2j) δ / j!.
"""

from math import factorial
from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import SingularKernel, definite_form
from ...algebra.functions import differentiate, evaluated, shown
from ...algebra.normal import POSITIVE, linear_root, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    add,
    call,
    contains,
    div,
    free,
    mul,
    neg,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ..asymptotics import singularities
from .jumps import is_singular_at
from .limits import limit_at
from .tables import Table, collect

if TYPE_CHECKING:
    from .tabulator import Tabulator

_elapsed, _gaussian = sp.Dummy("s", positive=True), sp.Dummy("g")
# Arbitrary: the highest power of 1/s that may multiply a Gaussian.
_MAX_POLE = 8


def gaussian_jump(
    tabulator: "Tabulator", below: sp.Expr, above: sp.Expr, u: sp.Expr, time: sp.Symbol
) -> Table | None:
    """The jump at u = 0, if it is a multiple of a Gaussian that starts there with no width."""
    jump = sub(above, below)
    domain, space = tabulator.domain, tabulator.setting.spatial - {time}
    found = linear_root(u, time, domain) if contains(jump, sp.exp) else None
    if found is None or not space.isdisjoint(free(u)):
        return None
    start, slope = found
    if is_singular_at(below, time, start, domain):
        return None
    waves = [
        n for n in walk(jump) if isinstance(n, sp.exp) and is_singular_at(n.args[0], time, start, domain)
    ]
    if len(waves) != 1 or domain.sign(slope) != POSITIVE:
        return None
    later = {time: add(start, _elapsed)}
    exponent = substitute(waves[0].args[0], later)
    square = limit_at(neg(mul(_elapsed, exponent)), _elapsed, ZERO, 1, tabulator.domain)
    form = None if square is None else definite_form(evaluated(square), space, domain.is_positive)
    if form is None:
        return None
    rest = mul(_gaussian, call(sp.exp, tidy(add(exponent, div(square, _elapsed)))))
    marked = substitute(rewrite(jump, {waves[0]: rest}.get), later)
    amplitude = substitute(marked, {_gaussian: ONE})
    is_linear = _gaussian not in free(differentiate(marked, _gaussian))
    if not is_linear or tidy(substitute(marked, {_gaussian: ZERO})) is not ZERO:
        return None
    if singularities(amplitude, space, domain):
        return None
    kernel = SingularKernel(len(form.weights), None, form.differences, form.weights)
    width = div(_elapsed, form.multiple)
    terms = (
        mul(
            power(mul(sp.Rational(1, 4), width), j),
            sp.Rational(1, factorial(j)),
            kernel.laplacians_of_delta(j),
        )
        for j in range(_pole_order(tabulator, amplitude) + 1)
    )
    expansion = mul(amplitude, power(mul(sp.pi, width), sp.Rational(kernel.dimension, 2)), add(*terms))
    limits = {
        key: limit_at(value, _elapsed, ZERO, 1, tabulator.domain)
        for key, value in tabulator.normal_table(expansion).items()
    }
    if None in limits.values():
        raise Unsupported(f"a Gaussian has no limit as a distribution where {shown(u)} = 0")
    tabulator.setting.prover.note("a narrowing Gaussian tends to a δ")
    return collect((tuple(d._replace(pivot=None) for d in key), value) for key, value in limits.items())


def _pole_order(tabulator: "Tabulator", amplitude: sp.Expr) -> int:
    for order in range(_MAX_POLE):
        if limit_at(mul(amplitude, power(_elapsed, order)), _elapsed, ZERO, 1, tabulator.domain) is not None:
            return order
    raise Unsupported("the amplitude of a narrowing Gaussian is not shown to grow like a power")
