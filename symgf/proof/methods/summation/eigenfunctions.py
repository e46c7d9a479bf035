"""A series of Legendre's polynomials, by its coefficients. It need not bear differentiation.

The Legendre series of an integrable function is summable to it by Abel's method wherever the function is
continuous, since Poisson's kernel is positive. So where the series converges, that is its sum.
"""

from functools import partial

import sympy as sp

from ....algebra.functions import ferrers_p, is_unknown
from ....algebra.normal import POSITIVE, Domain, tidy
from ....algebra.tree import (
    MINUS_ONE,
    ONE,
    Switch,
    add,
    call,
    contains,
    div,
    flattened,
    free,
    mul,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ...asymptotics import singularities
from ...series import Expander, place_of
from .. import sums
from ..binders import Parts
from ..goals import Goals, is_roomy
from ..ranges import Ranged
from ..summands import Finiteness

# Arbitrary: the most polynomials that a series may leave out at its start.
_MOST_MISSING = 3
_x = sp.Dummy("x", real=True)


def by_legendre_series(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    parts = Parts.of(expr) if contains(expr, sp.Sum) and contains(expr, sp.legendre, ferrers_p) else None
    if parts is None or len(parts.ranges) != 1 or contains(expr, Switch) or any(map(is_unknown, walk(expr))):
        return False
    (series,) = parts.ranges
    if not (series.is_sum and series.stop is sp.oo and series.start in range(_MOST_MISSING + 1)):
        return False
    for factor in flattened(series.term):
        is_polynomial = isinstance(factor, sp.legendre) or (
            isinstance(factor, ferrers_p) and factor.args[1] == 0
        )
        if is_polynomial and factor.args[0] == series.variable:
            weight = tidy(div(series.term, factor))
            if (closed := _of_its_argument(parts.closed, factor.args[-1], weight, domain)) is not None:
                sums.require_convergence(goals, series, domain)
                return _has_coefficients(goals, closed, series._replace(term=weight), domain)
    return False


def _of_its_argument(closed: sp.Expr, u: sp.Expr, weight: sp.Expr, domain: Domain) -> sp.Expr | None:
    """In `_x`, if the polynomial's argument lies between −1 and 1, and nothing else holds its symbols."""
    symbols = free(u)
    if not symbols or not symbols.isdisjoint(free(weight)) or domain.equations:
        return None
    if not isinstance(u, sp.cos):
        is_inside = all(domain.is_positive(side) for side in (add(ONE, u), sub(ONE, u)))
        return (
            found if is_inside and symbols.isdisjoint(free(found := rewrite(closed, {u: _x}.get))) else None
        )
    if not (domain.is_positive(angle := u.args[0]) and domain.is_positive(tidy(sub(sp.pi, angle)))):
        return None
    half = sp.S.Half
    lower, upper = (power(mul(half, side), half) for side in (sub(ONE, _x), add(ONE, _x)))
    waves = {
        (sp.cos, ONE): _x,
        (sp.sin, ONE): mul(sp.Integer(2), lower, upper),
        (sp.cos, half): upper,
        (sp.sin, half): lower,
    }

    def rule(node: sp.Basic) -> sp.Basic | None:
        return (
            waves.get((node.func, tidy(div(node.args[0], angle))))
            if isinstance(node, sp.sin | sp.cos)
            else None
        )

    return found if symbols.isdisjoint(free(found := rewrite(closed, rule))) else None


def _has_coefficients(goals: Goals, closed: sp.Expr, weights: Ranged, domain: Domain) -> bool:
    """`closed` and the series add up to zero."""
    n, whole = sp.Dummy("n", integer=True, nonnegative=True), Ranged(sp.Integral, closed, _x, MINUS_ONE, ONE)
    if singularities(closed, frozenset([_x]), whole.inside(domain)):
        return False
    if not Finiteness(weights.inside(domain), is_roomy(domain)).is_finite(weights.term):
        return False
    # An integral that converges only by oscillation would not do.
    ends = (substitute(closed, {_x: place_of(end, -end)}) for end in (ONE, MINUS_ONE))
    if not all(goals.expanding(partial(_has_no_waves, end), domain) for end in ends):
        return False

    def moment(degree: sp.Expr) -> sp.Expr:
        return whole._replace(term=mul(closed, call(sp.legendre, degree, _x))).node

    later = domain.assume(tidy(n - weights.start + 1), POSITIVE)
    goals.prover.note("coefficients of a Legendre series")
    return (
        later is not None
        and goals.proves(add(moment(n), div(weights.at(n), add(n, sp.S.Half))), later)
        and all(goals.proves(moment(sp.Integer(j)), domain) for j in range(weights.start))
    )


def _has_no_waves(expr: sp.Expr, expander: Expander) -> bool:
    return not any(scale.phase for scale in expander.series(expr))
