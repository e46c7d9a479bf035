"""What an expansion says: its limit, and the terms that a given order does not cover."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import POSITIVE, tidy
from ...algebra.tree import MINUS_ONE, ONE, ZERO, add, call, div, free, mul, power, substitute
from .arithmetic import PLAIN, Series, Term, as_rational, errors_of, terms_of
from .comparison import DECAYS, GROWS, LEVEL, NeedsCases, NeedsTerms
from .expander import Expander


class Infinite(NamedTuple):
    """`direction` has the modulus 1."""

    direction: sp.Expr


def limit_of(series: Series, expander: Expander) -> sp.Expr | Infinite:
    """Raises `Unsupported` if it oscillates."""
    series = expander.pruned(series)
    lasting = [
        term
        for term in terms_of(series)
        if not (term.scale == PLAIN and term.power > 0)
        and not expander.vanishes(term.coefficient)
        and expander.trend(term.scale, term.power) != DECAYS
    ]
    if any(expander.trend(term.scale, term.power) == GROWS for term in lasting):
        lead = expander.leading(series)
        if not expander.is_real_scale(lead.scale):
            raise Unsupported("it grows without bound, and may oscillate")
        value = lead.coefficient
        return _infinite(
            expander.leading_in_logarithm(value) if expander.logarithm in free(value) else value, expander
        )
    if any(expander.trend(error.scale, error.power) != DECAYS for error in errors_of(series)):
        raise NeedsTerms
    result: sp.Expr | Infinite = ZERO
    for scale, _, coefficient in lasting:
        has_logarithm = expander.logarithm in free(coefficient)
        value = limit_of(expander.in_logarithm(coefficient), expander.inner) if has_logarithm else coefficient
        if scale == PLAIN:
            result = value
        elif value is not ZERO:
            expander.require_nonzero(coefficient)
            expander.require_oscillation(scale)
            raise Unsupported("it oscillates")
    return result


def _infinite(coefficient: sp.Expr, expander: Expander) -> Infinite:
    for unit in (ONE, sp.I):
        if expander.domain.is_real(real := tidy(div(coefficient, unit))):
            return Infinite(mul(unit, ONE if expander.sign(real) == POSITIVE else MINUS_ONE))
    return Infinite(div(coefficient, call(sp.Abs, coefficient)))


def excess_of(series: Series, bounds: Sequence[Term], expander: Expander) -> list[Term]:
    """The terms that are not O(b) for any of the bounds."""

    def is_covered(term: Term, bound: Term) -> bool:
        trend = expander.trend_beside(term, bound)
        ratio = div(term.coefficient, bound.coefficient)
        return trend == DECAYS or (trend == LEVEL and expander.is_bounded_in_logarithm(ratio))

    if not all(
        _any(lambda b, e=error: expander.trend_beside(e, b) == DECAYS, bounds) for error in errors_of(series)
    ):
        raise NeedsTerms
    nonzero = (term for term in terms_of(series) if not expander.vanishes(term.coefficient))
    return [term for term in nonzero if not _any(lambda bound, t=term: is_covered(t, bound), bounds)]


def _any(holds: Callable[..., bool], bounds: Sequence[Term]) -> bool:
    """Cases are taken only if no bound settles it without them."""
    needed = None
    for bound in bounds:
        try:
            if holds(bound):
                return True
        except NeedsCases as cases:
            needed = needed or cases
    if needed is not None:
        raise needed
    return False


def natural_bounds(series: Series, order: Fraction, expander: Expander) -> list[Term]:
    """The size of each scale times t to this power, but for those that another one covers."""
    bounds = list[Term]()
    for scale in expander.pruned(series) or [PLAIN]:
        phase = ((p, expander.real_part(rate)) for p, rate in scale.phase)
        is_real = expander.domain.is_real(scale.exponent) or expander.real_part(scale.exponent) is ZERO
        size, shift = expander.scale(phase, expander.real_part(scale.exponent) if is_real else scale.exponent)
        bounds.append(Term(size, order + shift, ONE))

    def is_covered(bound: Term, other: Term) -> bool:
        try:
            return other != bound and expander.trend_beside(bound, other) == DECAYS
        except NeedsCases:
            return False

    return [bound for bound in dict.fromkeys(bounds) if not any(is_covered(bound, other) for other in bounds)]


def written(term: Term, variable: sp.Expr, expander: Expander) -> sp.Expr:
    """With `variable` for t."""
    logarithm = ZERO if variable is ONE else mul(MINUS_ONE, call(sp.log, variable))
    exponent = add(*(mul(rate, power(variable, -as_rational(p))) for p, rate in term.scale.phase))
    size = power(variable, add(term.scale.exponent, as_rational(term.power)))
    wave = call(sp.exp, exponent) if term.scale.phase else ONE
    return substitute(mul(term.coefficient, wave, size), {expander.logarithm: logarithm})
