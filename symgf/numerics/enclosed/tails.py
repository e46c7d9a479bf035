"""The tail of an integral or a series whose form has settled: along complex rays, or by panels."""

import math
from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb

from ..._errors import ConvergenceError
from ..balls import BallEstimate, log2, midpoint_modulus, widened
from .growth import LOG, AsymptoticTerm, TailArithmetic, leading_term
from .power_ends import from_power_end
from .quadrature_rules import (
    Integrand,
    algebraic,
    digits_above,
    double_exponential,
    exponential,
    gauss,
    gauss_doubling,
    sum_estimates,
)
from .series import sum_series

Analytic = Callable[[acb], acb]

# Arbitrary: the trapezoid rule follows a slow decay over at most this many factors of e.
_MAX_REACH = 250
# Arbitrary: the first width of a panel unless the period is longer, and the narrowest, for a period of 1.
_FIRST_WIDTH, _LEAST_WIDTH = 256, 2**-12
# Arbitrary: the width is tried this many panels out, and groups past this index are taken as they come.
_TRIAL_PANEL, _LAST_REFINED_GROUP = 64, 2**11


def along_ray(
    f: Analytic, terms: tuple[AsymptoticTerm, ...], start: arb, digits: int, floor: arb
) -> BallEstimate:
    """Integrate one wave from `start` to infinity, in the direction in which it falls fastest."""
    growth = leading_term(terms).exponential
    if not growth:
        return _power_law(f, leading_term(terms), start, digits, floor)
    angle = arb(0)
    if phase := leading_term(terms).phase:
        order = max(phase)[0]
        # Faster terms, which only fall, must go on falling.
        limit = min([math.pi / 2, *(math.pi / (4 * r) for r, _ in growth if r > order)])
        angle = arb(max(-limit, min(limit, -float((-growth[max(phase)]).arg()) / order)))
    direction = acb(0, angle).exp()
    length_scale = (start / midpoint_modulus(sum(TailArithmetic(start).slopes(growth), acb(0))).max(1)).mid()
    decay = min(
        (math.log(digits * 3) - log2(midpoint_modulus(rate)) * math.log(2)) / r
        for (r, _), rate in growth.items()
    )
    reach = min(_MAX_REACH, decay - log2(length_scale) * math.log(2)) if length_scale * 2 > start else 0
    step = direction * length_scale
    return double_exponential(lambda s: step * f((start + step * s).mid()), exponential, digits, floor, reach)


def _power_law(f: Analytic, lead: AsymptoticTerm, start: arb, digits: int, floor: arb) -> BallEstimate:
    """The tail of an integrand with no exponential factor."""
    power = lead.growth.get(LOG, acb(0))
    if lead.growth.keys() == {LOG} and (2 * power).contains_integer():
        # A series in 1/√t is analytic at infinity.
        result = gauss_doubling(
            lambda s: 2 * start * f(acb(start / s**2).mid()) / s**3, arb(0), arb(1), digits, floor, digits
        )
        if digits_above(result, floor) >= digits:
            return result
    excess = -1 - power.real
    if not power.imag.is_zero():
        result = sum_of_powers(lambda t: f(acb(t)), start, digits, floor)
        if digits_above(result, floor) >= digits:
            return result
    scale, transform = (1 / excess.min(1).mid(), exponential) if excess > 0 else (arb(1), algebraic)

    def in_logarithm(s: arb) -> acb:
        t = (start * (scale * s).mid().exp()).mid()
        return scale * t * f(acb(t))

    return double_exponential(in_logarithm, transform, digits, floor)


def sum_of_powers(f: Integrand, start: arb, digits: int, floor: arb) -> BallEstimate:
    """The tail of an integrand that is a series of powers of t, with any exponents. NaN if it is not."""
    return from_power_end(lambda u: start / (u * u) * f((start / u).mid()), digits, floor)


def sum_of_exponentials(f: Integrand, start: arb, digits: int, floor: arb) -> BallEstimate:
    """The same for powers of exp t, as a power of sinh t is."""
    return from_power_end(lambda u: f((start - u.log()).mid()) / u, digits, floor)


def plana_correction(f: Analytic, start: arb, digits: int, floor: arb) -> BallEstimate:
    """f(start + ½) + f(start + 3/2) + ... less the integral of f from `start` (the Abel–Plana formula)."""
    length_scale = (1 / arb.pi()).mid()

    def integrand(s: arb) -> acb:
        y = (length_scale * s).mid()
        return acb(0, -length_scale) * (f(acb(start, y)) - f(acb(start, -y))) / ((2 * arb.pi() * y).exp() + 1)

    return double_exponential(integrand, exponential, digits, floor)


def along_axis(f: Integrand, start: arb, digits: int, floor: arb) -> BallEstimate:
    """For an integrand of unknown form that dies out. The nodes go to many times `start`."""
    length_scale = start / 8
    for transform, reach in ((exponential, 4), (algebraic, 0)):
        result = double_exponential(
            lambda s: length_scale * f((start + length_scale * s).mid()), transform, digits, floor, reach
        )
        if digits_above(result, floor) >= digits:
            break
    return result


def panel_series(
    f: Integrand, between: Callable[[arb, arb, int], BallEstimate], start: arb, digits: int, period: float
) -> BallEstimate:
    """Cut the axis into panels shorter than half a period, and sum them as a series.

    `between` integrates a panel that the short rules cannot.
    """
    # Extrapolation magnifies the error of each panel.
    wanted, digits = digits, digits + max(10, 2 * digits // 3)
    order = digits // 2 - 1

    def group(left: arb, width: arb) -> tuple[list[BallEstimate], BallEstimate]:
        """Four panels, and their total, whose error comes from one longer rule across them all."""
        panels = [gauss(f, left + j * width, left + (j + 1) * width, order, digits + 1) for j in range(4)]
        joined, whole = sum_estimates(panels), gauss(f, left, left + 4 * width, 2 * order + 2, digits + 1)
        return panels, BallEstimate(widened(joined.value, abs(joined.value - whole.value)), joined.magnitude)

    width = arb(period if _FIRST_WIDTH < period < math.inf else _FIRST_WIDTH)
    while group(start + _TRIAL_PANEL * width, width)[1].digits < digits + 1:
        width = (width * 3 / 4).mid()
        if width < _LEAST_WIDTH * min(1, period or 1):
            raise ConvergenceError("its integrand oscillates too fast, or has no value, far out")

    @lru_cache(maxsize=1)
    def checked_group(index: int) -> list[acb]:
        left = start + 4 * index * width
        panels, joined = group(left, width)
        if joined.digits >= digits or index > _LAST_REFINED_GROUP:
            return [widened(panel.value, joined.value.rad()) for panel in panels]
        return [between(left + j * width, left + (j + 1) * width, digits).value for j in range(4)]

    panels = float(start / width), period / float(width)
    return sum_series(lambda n: checked_group(n // 4)[n % 4], wanted, 0, panels[0] / 4, panels[1])
