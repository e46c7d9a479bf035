"""The sign of a sum that is not linear, from how the facts order its symbols."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy as sp

from ..functions import differentiate
from ..tree import ONE, ZERO, add, contains, div, free, mul, neg, ordered, power, sub, substitute, walk
from .linear import linear_form
from .ring import rational, tidy
from .sign_sets import ANY, NEGATIVE, NONREAL, POSITIVE, declared, signs_of_sum, times

if TYPE_CHECKING:
    from .domain import Domain

# Arbitrary: the most symbols in such a sum.
_MOST_SYMBOLS = 3
_RISING = (sp.exp, sp.sinh, sp.tanh, sp.atan, sp.asinh, sp.erf)


def sign_by_order(expr: sp.Expr, domain: "Domain") -> int:
    """`expr` is a real sum."""
    if len(free(expr)) > _MOST_SYMBOLS:
        return ANY
    if contains(expr, sp.Function):
        return _of_a_difference(expr, domain)
    if not domain.facts or any(
        node.is_Pow and free(node) and not (node.exp.is_Integer and node.exp > 0) for node in walk(expr)
    ):
        return ANY
    signs = ANY
    for symbol in ordered(free(expr)):
        # With a > 2b, each would be put in for the other without end. So a new symbol must come later.
        bounds = [b for b in _bounds(symbol, domain) if ordered(free(b) - free(expr) | {symbol})[0] == symbol]
        if bounds and domain.is_real(symbol) and signs not in (POSITIVE, NEGATIVE):
            signs &= _from_bounds(expr, symbol, bounds, domain)
    return signs


def _bounds(symbol: sp.Symbol, domain: "Domain") -> Iterator[sp.Expr]:
    for fact, signs in domain.facts:
        if symbol in free(fact) and not signs & NONREAL:
            terms = linear_form(fact).terms
            if [atom for atom in terms if symbol in free(atom)] == [symbol]:
                yield tidy(sub(symbol, div(fact, rational(terms[symbol]))))


def _from_bounds(expr: sp.Expr, symbol: sp.Symbol, bounds: list[sp.Expr], domain: "Domain") -> int:
    """A line is its value at a bound plus its rise from there. A parabola may have its root at one."""
    slope = tidy(differentiate(expr, symbol))
    curvature, signs = tidy(differentiate(slope, symbol)), ANY
    if curvature is ZERO:
        for bound in () if slope.is_Rational else bounds:
            rise = times(domain.sign(slope), domain.sign(tidy(sub(symbol, bound))))
            if not (rise & POSITIVE and rise & NEGATIVE):
                signs &= signs_of_sum([domain.sign(tidy(substitute(expr, {symbol: bound}))), rise])
    elif curvature.is_Rational and any(contains(bound, sp.Pow) for bound in bounds):
        b, c = (substitute(part, {symbol: ZERO}) for part in (slope, expr))
        middle = tidy(neg(div(b, curvature)))
        if domain.is_nonnegative(square := tidy(sub(power(middle, 2), div(add(c, c), curvature)))):
            sides = (tidy(add(symbol, neg(middle), mul(s, power(square, sp.S.Half)))) for s in (ONE, -ONE))
            signs = times(declared(curvature), times(*map(domain.sign, sides)))
    return signs


def _of_a_difference(expr: sp.Expr, domain: "Domain") -> int:
    """f(a) − f(b) has the sign of a − b if f rises, and for cosh that of (a − b)(a + b)."""
    form = linear_form(expr)
    if form.constant or len(form.terms) != 2 or sum(form.terms.values()) != 0:
        return ANY
    low, high = sorted(form.terms, key=form.terms.__getitem__)
    if low.func is not high.func or low.func not in (*_RISING, sp.cosh):
        return ANY
    (a,), (b,) = high.args, low.args
    if not (domain.is_real(a) and domain.is_real(b)):
        return ANY
    return times(
        domain.sign(tidy(sub(a, b))), domain.sign(tidy(add(a, b))) if low.func is sp.cosh else POSITIVE
    )
