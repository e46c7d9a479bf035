"""The growth of special functions, by DLMF 5.11.3, 10.17.3, 10.19.1–2, 10.40.1–2 and 14.15.11."""

from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from sympy import I

from ...algebra.functions import ferrers_p, legendre_p
from ...algebra.normal import NEGATIVE, Domain, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Switch,
    add,
    call,
    div,
    free,
    in_standard_order,
    mul,
    neg,
    power,
    sub,
)
from .growth import BOUNDED, FACTORIAL, LINEAR, POWER, SUBEXPONENTIAL, Growth, of_power, on_scales
from .puiseux import LOGARITHM, NoEstimate, as_rational
from .singular_points import Singularity, magnitude

if TYPE_CHECKING:
    from .estimator import GrowthEstimator

_HALF = sp.S.Half


class _BesselKind(NamedTuple):
    # For a large argument z it is a sum of exp(rate · z).
    rates: tuple[sp.Expr, ...]
    # It falls with a large order, as J does.
    is_recessive: bool


BESSEL = {
    **dict.fromkeys((sp.besselj, sp.jn), _BesselKind((I, -I), True)),
    **dict.fromkeys((sp.bessely, sp.yn), _BesselKind((I, -I), False)),
    **dict.fromkeys((sp.hankel1, sp.hn1), _BesselKind((I,), False)),
    **dict.fromkeys((sp.hankel2, sp.hn2), _BesselKind((-I,), False)),
    sp.besseli: _BesselKind((ONE, MINUS_ONE), True),
    sp.besselk: _BesselKind((MINUS_ONE,), False),
}
SPHERICAL_BESSEL = (sp.jn, sp.yn, sp.hn1, sp.hn2)


def of_gamma(estimator: "GrowthEstimator", u: sp.Expr) -> Growth:
    """The growth of Γ(u), by Stirling's formula."""
    if estimator.large.isdisjoint(free(u)):
        return Growth()
    if not estimator.depends_on_index_only(u):
        return Growth(on_scales({in_standard_order(tidy(u)): ONE}), is_regular=False)
    slope = estimator.linear_rate(u)
    if not estimator.domain.is_positive(slope):
        raise NoEstimate
    offset = sub(estimator.series(u).terms.get(0, ZERO), _HALF)
    return Growth(on_scales({FACTORIAL: slope, LINEAR: neg(slope), POWER: offset}), tidy(power(slope, slope)))


def of_any_gamma(estimator: "GrowthEstimator", u: sp.Expr) -> Growth:
    """The growth of Γ(u), also where u falls by whole steps and misses the poles."""
    slope = estimator.linear_rate(u) if estimator.depends_on_index_only(u) else ONE
    if not (slope.is_Integer and slope < 0):
        return of_gamma(estimator, u)
    sine = call(sp.sin, mul(sp.pi, estimator.series(u).terms.get(0, ZERO)))
    poles = Growth(is_regular=False, margins=estimator.margins_avoiding(Singularity(sine)))
    return poles * of_gamma(estimator, sub(ONE, u)) ** MINUS_ONE


def of_falling_reciprocal_gamma(estimator: "GrowthEstimator", node: sp.Expr) -> Growth:
    """A bound on 1/Γ(u) or 1/u! where u falls, by the reflection formula."""
    mirrored = sub(ZERO if isinstance(node, sp.factorial) else ONE, node.args[0])
    if not (
        estimator.depends_on_index_only(mirrored)
        and estimator.domain.is_positive(estimator.linear_rate(mirrored))
    ):
        raise NoEstimate
    return of_gamma(estimator, mirrored) * BOUNDED


def with_rising_order(estimator: "GrowthEstimator", node: sp.Expr) -> sp.Expr:
    """A Bessel function whose order falls is no larger than Y of the opposite order (DLMF 10.4.7–8)."""
    order, z = node.args
    is_spherical = node.func in SPHERICAL_BESSEL
    if not estimator.large.isdisjoint(free(z)) or (estimator.domain.is_integer(order) and not is_spherical):
        return node
    if estimator.domain.sign(estimator.linear_rate(order)) != NEGATIVE:
        return node
    return call(sp.yn, sub(MINUS_ONE, order), z) if is_spherical else call(sp.bessely, neg(order), z)


def of_bessel(estimator: "GrowthEstimator", node: sp.Expr, derivatives: int) -> list[Growth]:
    """The growth of a Bessel function or its derivative: in its order, or for a large or small argument."""
    (order, z), (rates, is_recessive) = node.args, BESSEL[node.func]
    shift = _HALF if node.func in SPHERICAL_BESSEL else ZERO
    if estimator.large.isdisjoint(free(z)):
        if (
            estimator.domain.sign(estimator.linear_rate(order)) == NEGATIVE
            and estimator.domain.is_integer(order)
            and not shift
        ):
            order = neg(order)
        order = add(order, shift)
        powers = estimator.exact_growth(power(mul(_HALF, z), order if is_recessive else neg(order)))
        gamma = (
            of_gamma(estimator, add(order, ONE)) ** MINUS_ONE if is_recessive else of_gamma(estimator, order)
        )
        return [powers * gamma * of_power(derivatives)]
    if not estimator.large.isdisjoint(free(order)):
        raise NoEstimate
    series = estimator.series(z)
    scale, margins = as_rational(series.order), estimator.leading(series)[1]
    if series.order > 0:
        envelope = of_power(-(_HALF + shift) * scale, margins)
        return [envelope * estimator.exponential(mul(rate, z)) for rate in rates]
    if not (series.order < 0 and estimator.domain.is_real(order)):
        raise NoEstimate
    logarithm = of_power(0 if is_recessive or shift else LOGARITHM)
    near_zero = order if is_recessive else neg(add(magnitude(add(order, shift), estimator.domain), shift))
    return [of_power(mul(scale, add(near_zero, sp.Integer(-derivatives))), margins) * logarithm * BOUNDED]


def of_legendre(estimator: "GrowthEstimator", node: sp.Expr, derivatives: int) -> list[Growth]:
    """The growth of a Ferrers function or its derivative: in its degree, or towards x = ±1."""
    (degree, order, x), is_p = node.args, isinstance(node, ferrers_p)
    domain = estimator.domain
    if estimator.large.isdisjoint(free(sp.Tuple(degree, order))):
        return [_near_axis(estimator, degree, order, x, derivatives, is_p)]
    if estimator.large.isdisjoint(free(sp.Tuple(degree, x))):
        found = _of_order(estimator, order, x, sub(ONE, x), is_p)
        return [growth * of_power(derivatives) * BOUNDED for growth in found]
    if not (
        estimator.large.isdisjoint(free(x)) and domain.is_positive(slope := estimator.linear_rate(degree))
    ):
        raise NoEstimate
    sine_squared = sub(ONE, power(x, 2))
    is_harmonic = is_p and domain.is_integer(degree) and domain.is_integer(order)
    if not estimator.large.isdisjoint(free(order)):
        if not (is_harmonic and domain.is_real(x) and domain.is_nonnegative(sine_squared)):
            raise NoEstimate
        # |P|² ≤ (n + m)!/(n − m)!, by the addition theorem.
        ratio = (
            of_gamma(estimator, add(degree, order, ONE))
            * of_gamma(estimator, add(degree, neg(order), ONE)) ** MINUS_ONE
        )
        return [ratio**_HALF * of_power(2 * derivatives)]
    size = of_power(add(magnitude(order, domain), sp.Integer(2 * derivatives)))
    if is_harmonic and domain.is_nonnegative(sub(x, ONE)):
        return [size * _beyond_one(x, domain) ** slope * BOUNDED]
    if is_harmonic and not (estimator.sharp and domain.is_real(x)):
        ratio = (
            ONE
            if domain.is_real(x) and domain.is_nonnegative(sine_squared)
            else _bernstein_radius(estimator, x)
        )
        return [size * Growth(ratio=power(ratio, slope), is_regular=False)]
    if not domain.is_real(x):
        raise NoEstimate
    envelope = of_power(add(order, derivatives - _HALF), estimator.margins_for(sine_squared))
    angle = x.args[0] if isinstance(x, sp.cos) else call(sp.acos, x)
    return [envelope * Growth(on_scales({LINEAR: mul(unit, slope, angle)})) for unit in (I, -I)]


def of_legendre_off_cut(estimator: "GrowthEstimator", node: sp.Expr, derivatives: int) -> list[Growth]:
    """In its order, or in its degree ν at cosh ξ > 1, where P grows as exp(νξ) and Q falls as fast."""
    (degree, order, x), domain = node.args, estimator.domain
    if estimator.large.isdisjoint(free(sp.Tuple(degree, x))):
        found = _of_order(estimator, order, x, sub(x, ONE), isinstance(node, legendre_p))
        return [growth * of_power(derivatives) * BOUNDED for growth in found]
    if not (estimator.large.isdisjoint(free(sp.Tuple(order, x))) and domain.is_real(x)):
        raise NoEstimate
    if not domain.is_positive(slope := estimator.linear_rate(degree)):
        raise NoEstimate
    size = of_power(add(order, derivatives - _HALF), estimator.margins_for(sub(x, ONE))) * BOUNDED
    return [size * _beyond_one(x, domain) ** (slope if isinstance(node, legendre_p) else neg(slope))]


def _beyond_one(x: sp.Expr, domain: Domain) -> Growth:
    """The powers of x + √(x² − 1), for x ≥ 1."""
    if isinstance(x, sp.cosh) and domain.is_real(x.args[0]):
        return Growth(on_scales({LINEAR: magnitude(x.args[0], domain)}))
    return Growth(ratio=add(x, power(sub(power(x, 2), ONE), _HALF)))


def _of_order(
    estimator: "GrowthEstimator", order: sp.Expr, x: sp.Expr, distance: sp.Expr, is_p: bool
) -> list[Growth]:
    """For a large order, by the series about 1, from which x has this `distance` (DLMF 14.3.1–2, 14.9.3)."""
    domain, slope = estimator.domain, estimator.linear_rate(order)
    if not (domain.is_real(x) and slope.is_Rational):
        raise NoEstimate
    margins = estimator.margins_for(distance) | estimator.margins_for(add(ONE, x))
    ratio = power(div(distance, add(ONE, x)), abs(slope) / 2)
    recessive = Growth(ratio=ratio, margins=margins)
    if slope > 0:
        kinds = [recessive] if is_p and domain.is_integer(order) else [recessive, recessive**MINUS_ONE]
        return [kind * of_gamma(estimator, order) for kind in kinds]
    if not is_p:
        raise NoEstimate
    return [recessive * of_gamma(estimator, sub(ONE, order)) ** MINUS_ONE]


def _near_axis(
    estimator: "GrowthEstimator", degree: sp.Expr, order: sp.Expr, x: sp.Expr, derivatives: int, is_p: bool
) -> Growth:
    """P is (1 − x²)^(|m|/2) times an analytic function (DLMF 14.3.5)."""
    domain, limit, sine_squared = (
        estimator.domain,
        estimator.series(x).terms.get(0),
        estimator.series(sub(ONE, power(x, 2))),
    )
    is_finite = is_p and domain.is_integer(order) and (limit == 1 or domain.is_integer(degree))
    if not (is_finite and sine_squared.order < 0):
        raise NoEstimate
    exponent = sub(mul(_HALF, magnitude(order, domain)), sp.Integer(derivatives))
    return (
        of_power(mul(as_rational(sine_squared.order), exponent), estimator.leading(sine_squared)[1]) * BOUNDED
    )


def _bernstein_radius(estimator: "GrowthEstimator", x: sp.Expr) -> sp.Expr:
    """|x + √(x² − 1)|, the ratio of successive orthogonal polynomials. It is 1 on [−1, 1]."""
    outside = call(sp.Abs, add(x, mul(power(sub(x, ONE), _HALF), power(add(x, ONE), _HALF))))
    return Switch(sub(ONE, power(x, 2)), outside, ONE, ONE) if estimator.domain.is_real(x) else outside


def of_polynomial(estimator: "GrowthEstimator", node: sp.Expr) -> list[Growth]:
    degree, *others, x = node.args
    if estimator.linear_rate(degree) != 1 or not estimator.large.isdisjoint(free(sp.Tuple(*others, x))):
        raise NoEstimate
    if isinstance(node, sp.hermite):
        return [
            (estimator.exact_growth(power(sp.Integer(2), degree)) * of_gamma(estimator, degree)) ** _HALF
            * SUBEXPONENTIAL
        ]
    is_inside = estimator.domain.is_real(x) and estimator.domain.is_nonnegative(sub(ONE, power(x, 2)))
    return [
        SUBEXPONENTIAL
        * Growth(
            ratio=ONE
            if is_inside or isinstance(node, sp.laguerre | sp.assoc_laguerre)
            else _bernstein_radius(estimator, x)
        )
    ]


def of_hyper(estimator: "GrowthEstimator", node: sp.Expr) -> list[Growth]:
    """The growth of those that are Jacobi's or Laguerre's polynomials, in their degree."""
    (upper, lower), z, domain = (group.args for group in node.args[:2]), node.args[2], estimator.domain
    if len(lower) != 1 or not estimator.large.isdisjoint(free(sp.Tuple(*lower, z))):
        raise NoEstimate
    rates = {estimator.linear_rate(a): a for a in upper}
    if not (MINUS_ONE in rates and domain.is_integer(rates[MINUS_ONE])):
        raise NoEstimate
    if len(upper) == 1:
        return [SUBEXPONENTIAL]
    if len(upper) != 2 or ONE not in rates:
        raise NoEstimate
    x = tidy(sub(ONE, add(z, z)))
    is_inside = domain.is_real(x) and domain.is_nonnegative(sub(ONE, power(x, 2)))
    return [SUBEXPONENTIAL * Growth(ratio=ONE if is_inside else _bernstein_radius(estimator, x))]
