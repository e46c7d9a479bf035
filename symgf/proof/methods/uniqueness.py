"""A solution of a linear differential equation is zero if it is smaller than each solution of a basis."""

from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import POSITIVE, Domain, varies_freely
from ...algebra.tree import free, sub, substitute
from ..holonomic import Operator
from ..series import (
    DECAYS,
    BinderRule,
    Expander,
    NeedsCases,
    NeedsTerms,
    Term,
    errors_of,
    place_of,
    terms_of,
)
from .goals import Goals
from .local_solutions import leading_solutions

# Arbitrary: it is beyond the deepest expansion.
_HIGH_POWER = sp.Integer(100)


def starts_at_zero(
    goals: Goals,
    expr: sp.Expr,
    operator: Operator,
    point: sp.Expr,
    side: sp.Expr,
    domain: Domain,
    binders: BinderRule | None,
) -> bool:
    """It is zero near the point, given that the operator takes it to zero there."""
    coefficients = starting_values(goals, expr, operator, point, side, domain, binders)
    return all(goals.proves(coefficient, domain) for coefficient in coefficients)


def starting_values(
    goals: Goals,
    expr: sp.Expr,
    operator: Operator,
    point: sp.Expr,
    side: sp.Expr,
    domain: Domain,
    binders: BinderRule | None = None,
) -> list[sp.Expr]:
    """Coefficients of its expansion, which all vanish only for the solution zero.

    Any other solution has, among its largest terms, the first term of a solution of the basis.
    """
    basis = goals.expanding(partial(leading_solutions, operator, point, side), domain)
    near = substitute(expr, {operator.step.variable: place_of(point, side)})
    return goals.expanding(partial(_first_coefficients, near, basis), domain, binders)


def _is_out_of_reach(first: Term, error: Term, expander: Expander) -> bool:
    (phase, exponent), domain = expander.ratio(first, error)[0], expander.domain
    is_whole = bool(free(exponent)) and all(map(domain.is_integer, free(exponent)))
    return is_whole and not phase and bool(domain.sign(sub(exponent, _HIGH_POWER)) & POSITIVE)


def _first_coefficients(expr: sp.Expr, basis: list[Term], expander: Expander) -> list[sp.Expr]:
    """Those that must vanish, for no first term of the basis to be left."""
    series = expander.series(expr)
    # Frobenius's series converge, so the powers that differ by rational numbers form a solution of their own.
    # An error then hides no term of another such class, unless the expansion has left whole classes out.
    has_classes = expander.is_generic and expander.is_complete
    has_classes &= not any(scale.phase for scale in (*series, *(first.scale for first in basis)))

    def may_be_first(term: Term) -> bool:
        return any(
            not (has_classes and varies_freely(expander.domain, expander.ratio(term, first)[0].exponent))
            and expander.trend_beside(term, first) != DECAYS
            for first in basis
        )

    def must_vanish(term: Term) -> bool:
        try:
            return may_be_first(term)
        except NeedsCases:
            return True

    for error in errors_of(series):
        # No count of terms reaches tⁿ for every n, and to take one n after another would not end.
        if any(_is_out_of_reach(first, error, expander) for first in basis):
            raise Unsupported("a solution starts at a power that may be as high as any")
        if may_be_first(error):
            raise NeedsTerms
    return [term.coefficient for term in terms_of(series) if must_vanish(term)]
