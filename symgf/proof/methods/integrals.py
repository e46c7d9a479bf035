"""The side conditions of an integral: convergence, end terms, and smoothness in a parameter."""

from fractions import Fraction
from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import shown
from ...algebra.normal import Domain
from ...algebra.tree import MINUS_ONE, ONE, free, is_infinite, mul, neg, sub, substitute
from ..asymptotics import singularities
from ..holonomic import Operator
from ..series import (
    DECAYS,
    SMALL,
    Expander,
    Infinite,
    NeedsCases,
    NeedsTerms,
    Scale,
    Series,
    errors_of,
    limit_of,
    place_of,
    terms_of,
)
from .goals import Goals, Lacks
from .ranges import Ranged


def between_ends(
    goals: Goals, integral: Ranged, operator: Operator, certificate: sp.Expr, domain: Domain
) -> sp.Expr:
    """The integral of `operator` applied to the term, whose antiderivative is said to be `certificate`."""
    require_convergence(goals, integral, domain)
    inside = integral.inside(domain)
    if not goals.prover.vanishes(sub(operator(integral.term), integral.step(certificate)), inside):
        raise Unsupported("the certificate is not proved")
    _require_analytic(certificate, integral, inside)
    low, high = (
        goals.expanding(partial(_end_value, substitute(certificate, place)), domain)
        for place in _places(integral)
    )
    return sub(high, low)


def require_convergence(goals: Goals, integral: Ranged, domain: Domain) -> None:
    """Throughout the domain. The inequalities that show it are strict, so it is uniform nearby."""
    if not all(is_infinite(end) or domain.is_real(end) for end in (integral.start, integral.stop)):
        raise Unsupported("the path is not real")
    if not domain.is_forward(integral.start, integral.stop):
        raise Unsupported("the range may run backwards")
    _require_analytic(integral.term, integral, integral.inside(domain))
    for end, place in zip((integral.start, integral.stop), _places(integral), strict=True):
        # Against dt/t, so that it is integrable if it decays.
        weight = SMALL**-1 if is_infinite(end) else SMALL
        try:
            goals.expanding(
                partial(_require_decay, mul(weight, substitute(integral.term, place)), end), domain
            )
        except NeedsCases as needed:
            if domain.is_integer(needed.split.argument):
                raise
            raise Lacks(
                f"the integral converges at {shown(end)}, which depends on the sign of "
                f"{shown(needed.split.argument)}"
            ) from None


def _places(integral: Ranged) -> list[dict[sp.Symbol, sp.Expr]]:
    """The variable as it comes to each end from inside."""
    ends = ((integral.start, ONE), (integral.stop, MINUS_ONE))
    return [{integral.variable: place_of(end, neg(side) if is_infinite(end) else side)} for end, side in ends]


def _require_analytic(expr: sp.Expr, integral: Ranged, inside: Domain) -> None:
    for singularity in singularities(expr, frozenset([integral.variable]), inside):
        raise Lacks(
            f"the integrand is smooth inside the range, also where {shown(singularity.offset)} is zero"
        )


def _require_decay(expr: sp.Expr, end: sp.Expr, expander: Expander) -> None:
    series = expander.series(expr)
    for scale, power, coefficient in terms_of(series):
        if not expander.vanishes(coefficient) and not _is_integrable(scale, power, expander):
            raise Lacks(f"the integral converges at {shown(end)}")
    if any(expander.trend(error.scale, error.power) != DECAYS for error in errors_of(series)):
        raise NeedsTerms


def _is_integrable(scale: Scale, power: Fraction, expander: Expander) -> bool:
    """A wave exp(iq t⁻ᵖ) gains tᵖ by parts."""
    if scale.phase and not any(map(expander.real_part, (rate for _, rate in scale.phase))):
        order, rate = scale.phase[0]
        power += order if expander.domain.is_nonzero(rate) else 0
    return expander.trend(scale, power) == DECAYS


def _end_value(expr: sp.Expr, expander: Expander) -> sp.Expr:
    value = limit_of(expander.series(expr), expander)
    if isinstance(value, Infinite):
        raise Unsupported("an end term is infinite")
    return value


def with_fixed_ends(integral: Ranged, x: sp.Symbol, domain: Domain) -> Ranged:
    """The same, over a range that is free of x."""
    if x in free(sp.Tuple(integral.start, integral.stop)):
        raise Unsupported("its range moves")
    return integral


def require_smooth(goals: Goals, integral: Ranged, x: sp.Symbol, order: int, domain: Domain) -> bool:
    """So many derivatives by x may go under it, and are continuous. True if it is even analytic in x."""
    raise Unsupported("a derivative is not taken under it")


def expansion(goals: Goals, integral: Ranged, expander: Expander) -> Series:
    """In `SMALL`, which its term holds."""
    raise Unsupported("a limit is not taken under it")
