"""Functions that jump although they are no steps, and steps that may not jump at all."""

from functools import lru_cache

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import differentiate, evaluated, shown
from ...algebra.normal import Domain, Undefined, factorise, linear_form, tidy
from ...algebra.tree import ONE, ZERO, add, call, div, free, mul, neg, power, sub, substitute
from ..asymptotics import Expander, NoEstimate, singularities

ROUNDING = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
# These jump at zero, and have the value of one side there.
AT_ZERO = {sp.acot: sp.pi / 2, sp.acoth: sp.I * sp.pi / 2}
_closeness = sp.Dummy("s", positive=True)


def by_floor(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """floor and its relatives, by one floor from which the whole terms are taken."""

    def floor(value: sp.Expr) -> sp.Expr:
        terms, constant, _ = linear_form(tidy(value))
        counts = (
            mul(sp.Integer(int(c.floor())), atom) for atom, c in terms.items() if domain.is_integer(atom)
        )
        whole = add(sp.Integer(int(constant.floor())), *counts)
        rest = tidy(sub(value, whole))
        return whole if rest.is_Rational else add(whole, call(sp.floor, rest))

    u, period = (*expr.args, ONE)[:2]
    if isinstance(expr, sp.ceiling):
        return neg(floor(neg(u)))
    return floor(u) if isinstance(expr, sp.floor) else sub(u, mul(period, floor(div(u, period))))


def is_singular_at(expr: sp.Expr, variable: sp.Symbol, root: sp.Expr, domain: Domain) -> bool:
    """A factor of it is infinite there, so that another which is zero does not make it zero."""
    places = (s for s in singularities(expr, frozenset([variable]), domain) if not (s.is_step or s.is_mild))
    return any(_is_zero_at(place.offset, variable, root) for place in places if place.offset is not ZERO)


@lru_cache(maxsize=2**12)
def _is_zero_at(expr: sp.Expr, variable: sp.Symbol, root: sp.Expr) -> bool:
    try:
        there = tidy(substitute(expr, {variable: root}))
    except Undefined:
        return False
    return there is ZERO or (isinstance(there, sp.sin | sp.cos) and evaluated(there) is ZERO)


def limit_at(expr: sp.Expr, variable: sp.Symbol, root: sp.Expr, side: int, domain: Domain) -> sp.Expr | None:
    """From above or below. None if it is infinite, or is not found."""
    near = substitute(expr, {variable: add(root, div(sp.Integer(side), _closeness))})
    try:
        series = Expander(_closeness, domain.bind(variable, "real")).series(near)
    except NoEstimate:
        return None
    return series.terms.get(0, ZERO) if series.order <= 0 and series.error < 0 else None


def flat_where(u: sp.Expr, variable: sp.Symbol, domain: Domain) -> sp.Expr | None:
    """What is zero where u is zero for every value of `variable`, as nx is at n = 0. None if it never is."""

    def always_moves(expr: sp.Expr) -> bool:
        slope = differentiate(expr, variable)
        parts = (expr, slope, differentiate(slope, variable))
        return any(free(part) == {variable} or domain.is_nonzero(part) for part in parts)

    if always_moves(u):
        return None
    levels = []
    for factor in (f for f, count in factorise(u)[1] if count > 0 and not always_moves(f)):
        slope = tidy(differentiate(factor, variable))
        if variable in free(slope) or not (slope is ZERO or domain.is_real(factor)):
            raise Unsupported(f"a step is differentiated whose argument {shown(u)} may be zero throughout")
        offset = substitute(factor, {variable: ZERO})
        levels.append(factor if slope is ZERO else add(power(slope, 2), power(offset, 2)))
    return mul(*levels) if levels else None
