"""The growth of special functions, by DLMF 5.11.3, 10.17.3, 10.19.1–2, 10.40.1–2 and 14.15.11."""

from typing import TYPE_CHECKING

import sympy as sp
from sympy import I

from ...algebra.functions import ferrers_p
from ...algebra.normal import NEGATIVE, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Switch,
    add,
    call,
    free,
    in_standard_order,
    mul,
    neg,
    power,
    sub,
)
from .growth import BOUNDED, FACTORIAL, LINEAR, POWER, SLACK, Growth, of_power, on_scales
from .puiseux import LOGARITHM, NoEstimate, as_rational
from .singular_points import magnitude

if TYPE_CHECKING:
    from .estimator import Estimator

_HALF = sp.S.Half
# The exponentials of its argument that each kind behaves as, and whether it is small at a large order.
BESSEL = {
    **dict.fromkeys((sp.besselj, sp.jn), ((I, -I), True)),
    **dict.fromkeys((sp.bessely, sp.yn), ((I, -I), False)),
    **dict.fromkeys((sp.hankel1, sp.hn1), ((I,), False)),
    **dict.fromkeys((sp.hankel2, sp.hn2), ((-I,), False)),
    sp.besseli: ((ONE, MINUS_ONE), True),
    sp.besselk: ((MINUS_ONE,), False),
}
_SPHERICAL = (sp.jn, sp.yn, sp.hn1, sp.hn2)


def of_gamma(estimator: "Estimator", u: sp.Expr) -> Growth:
    if estimator.large.isdisjoint(free(u)):
        return Growth()
    if not estimator.is_plain(u):
        return Growth(on_scales({in_standard_order(tidy(u)): ONE}), is_regular=False)
    slope = estimator.slope(u)
    if not estimator.domain.is_positive(slope):
        raise NoEstimate
    offset = sub(estimator.series(u).terms.get(0, ZERO), _HALF)
    return Growth(on_scales({FACTORIAL: slope, LINEAR: neg(slope), POWER: offset}), tidy(power(slope, slope)))


def of_bessel(estimator: "Estimator", node: sp.Expr, derivatives: int) -> list[Growth]:
    (order, z), (rates, is_small) = node.args, BESSEL[node.func]
    shift = _HALF if node.func in _SPHERICAL else ZERO
    if estimator.large.isdisjoint(free(z)):
        if (
            estimator.domain.sign(estimator.slope(order)) == NEGATIVE
            and estimator.domain.is_integer(order)
            and not shift
        ):
            order = neg(order)
        order = add(order, shift)
        powers = estimator.size(power(mul(_HALF, z), order if is_small else neg(order)))
        gamma = of_gamma(estimator, add(order, ONE)) ** MINUS_ONE if is_small else of_gamma(estimator, order)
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
    logarithm = of_power(0 if is_small or shift else LOGARITHM)
    near_zero = order if is_small else neg(add(magnitude(add(order, shift), estimator.domain), shift))
    return [of_power(mul(scale, add(near_zero, sp.Integer(-derivatives))), margins) * logarithm * BOUNDED]


def of_legendre(estimator: "Estimator", node: sp.Expr, slopes: int) -> list[Growth]:
    (degree, order, x), is_p = node.args, isinstance(node, ferrers_p)
    domain = estimator.domain
    if estimator.large.isdisjoint(free(sp.Tuple(degree, order))):
        return [_at_a_pole(estimator, degree, order, x, slopes, is_p)]
    if not (estimator.large.isdisjoint(free(x)) and domain.is_positive(slope := estimator.slope(degree))):
        raise NoEstimate
    room = sub(ONE, power(x, 2))
    is_harmonic = is_p and domain.is_integer(degree) and domain.is_integer(order)
    if not estimator.large.isdisjoint(free(order)):
        if not (is_harmonic and domain.is_real(x) and domain.is_nonnegative(room)):
            raise NoEstimate
        # |P|² ≤ (n + m)!/(n − m)!, by the addition theorem.
        ratio = (
            of_gamma(estimator, add(degree, order, ONE))
            * of_gamma(estimator, add(degree, neg(order), ONE)) ** MINUS_ONE
        )
        return [ratio**_HALF * of_power(2 * slopes)]
    if is_harmonic and not (estimator.sharp and domain.is_real(x)):
        ratio = ONE if domain.is_real(x) and domain.is_nonnegative(room) else _ellipse(estimator, x)
        size = of_power(add(magnitude(order, domain), sp.Integer(2 * slopes)))
        return [size * Growth(ratio=power(ratio, slope), is_regular=False)]
    if not domain.is_real(x):
        raise NoEstimate
    envelope = of_power(add(order, slopes - _HALF), estimator.requiring(room))
    angle = x.args[0] if isinstance(x, sp.cos) else call(sp.acos, x)
    return [envelope * Growth(on_scales({LINEAR: mul(unit, slope, angle)})) for unit in (I, -I)]


def _at_a_pole(
    estimator: "Estimator", degree: sp.Expr, order: sp.Expr, x: sp.Expr, slopes: int, is_p: bool
) -> Growth:
    """P is (1 − x²)^(|m|/2) times an analytic function (DLMF 14.3.5)."""
    domain, limit, room = (
        estimator.domain,
        estimator.series(x).terms.get(0),
        estimator.series(sub(ONE, power(x, 2))),
    )
    is_finite = is_p and domain.is_integer(order) and (limit == 1 or domain.is_integer(degree))
    if not (is_finite and room.order < 0):
        raise NoEstimate
    exponent = sub(mul(_HALF, magnitude(order, domain)), sp.Integer(slopes))
    return of_power(mul(as_rational(room.order), exponent), estimator.leading(room)[1]) * BOUNDED


def _ellipse(estimator: "Estimator", x: sp.Expr) -> sp.Expr:
    """The ratio of successive orthogonal polynomials, off the interval from −1 to 1."""
    outside = call(sp.Abs, add(x, mul(power(sub(x, ONE), _HALF), power(add(x, ONE), _HALF))))
    return Switch(sub(ONE, power(x, 2)), outside, ONE, ONE) if estimator.domain.is_real(x) else outside


def of_polynomial(estimator: "Estimator", node: sp.Expr) -> list[Growth]:
    degree, *others, x = node.args
    if estimator.slope(degree) != 1 or not estimator.large.isdisjoint(free(sp.Tuple(*others, x))):
        raise NoEstimate
    if isinstance(node, sp.hermite):
        return [(estimator.size(power(sp.Integer(2), degree)) * of_gamma(estimator, degree)) ** _HALF * SLACK]
    is_inside = estimator.domain.is_real(x) and estimator.domain.is_nonnegative(sub(ONE, power(x, 2)))
    return [
        SLACK * Growth(ratio=ONE if is_inside or isinstance(node, sp.laguerre) else _ellipse(estimator, x))
    ]
