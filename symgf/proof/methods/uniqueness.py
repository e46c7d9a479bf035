"""A solution is zero if it is small enough at an ordinary or a regular singular point."""

from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import evaluated
from ...algebra.normal import Domain, factorise, linear_root, tidy
from ...algebra.tree import ONE, add, free, is_infinite, mul, neg, power, sub, substitute
from ..holonomic import Operator
from ..series import (
    DECAYS,
    PLAIN,
    SMALL,
    BinderRule,
    Expander,
    Infinite,
    NeedsTerms,
    Term,
    errors_of,
    limit_of,
    place_of,
    terms_of,
)
from .goals import Goals

_rho = sp.Dummy("rho")


def starts_at_zero(
    goals: Goals,
    expr: sp.Expr,
    operator: Operator,
    point: sp.Expr,
    side: sp.Expr,
    domain: Domain,
    binders: BinderRule | None,
) -> bool:
    """It is zero near the point, given that the operator takes it to zero there.

    By Frobenius's theory, any other solution has a term tᵖ with ρ a root of the indicial equation.
    """
    place = {operator.step.variable: place_of(point, side)}
    exponents = goals.expanding(partial(_exponents, operator, place, point, side), domain)
    near = substitute(expr, place)
    return all(
        goals.proves(c, domain)
        for c in goals.expanding(partial(_first_coefficients, near, exponents), domain, binders)
    )


def _exponents(
    operator: Operator, place: dict[sp.Symbol, sp.Expr], point: sp.Expr, side: sp.Expr, expander: Expander
) -> list[sp.Expr]:
    distance = place[operator.step.variable] if is_infinite(point) else mul(side, SMALL)
    exponent, terms = neg(_rho) if is_infinite(point) else _rho, []
    for i, coefficient in enumerate(operator.coefficients):
        series = expander.series(mul(substitute(coefficient, place), power(distance, operator.order - i)))
        value = limit_of(series, expander)
        if (
            isinstance(value, Infinite)
            or set(series) - {PLAIN}
            or any(expander.logarithm in free(t.coefficient) for t in terms_of(series))
        ):
            raise Unsupported("the singular point is irregular")
        terms.append(mul(value, *(sub(exponent, sp.Integer(j)) for j in range(i))))
    roots = []
    for factor in (f for f, count in factorise(add(*terms))[1] if _rho in free(f)):
        if (
            root := linear_root(
                factor, _rho, Domain(kinds=expander.domain.kinds, facts=expander.domain.facts)
            )
        ) is not None:
            roots.append(root[0])
        else:
            roots += _roots(factor)
    return roots


def _roots(polynomial: sp.Expr) -> list[sp.Expr]:
    """Of a factor that splits only over the complex numbers."""
    whole = sp.Poly(evaluated(polynomial), _rho)
    factors = [factor for factor, _ in sp.factor_list(whole.as_expr(), gaussian=True)[1] if factor.has(_rho)]
    if not all(sp.degree(factor, _rho) == 1 for factor in factors):
        raise Unsupported("the exponents of the equation are not rational in the parameters")
    return [tidy(-factor.coeff(_rho, 0) / factor.coeff(_rho, 1)) for factor in map(sp.expand, factors)]


def _first_coefficients(expr: sp.Expr, exponents: list[sp.Expr], expander: Expander) -> list[sp.Expr]:
    """Those that must vanish, for no term with one of these exponents to be left."""
    series = expander.series(expr)
    roots = [Term(*expander.scale((), exponent), ONE) for exponent in exponents]

    def may_be_root(term: Term) -> bool:
        for root in roots:
            scale, _ = expander.ratio(term, root)
            # For generic parameters, powers that differ by no rational number never mix.
            is_apart = (
                expander.is_generic and expander.is_complete and expander.domain.is_continuous(scale.exponent)
            )
            if scale.phase or not (is_apart or expander.trend_beside(term, root) == DECAYS):
                return True
        return False

    if any(scale.phase for scale in series):
        raise Unsupported("it has no Frobenius expansion")
    if any(map(may_be_root, errors_of(series))):
        raise NeedsTerms
    return [term.coefficient for term in terms_of(series) if may_be_root(term)]
