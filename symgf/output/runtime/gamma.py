"""The gamma function and its relatives. No library of all the languages has them beyond 171, or complex."""

from .elementary import alternating, is_whole, sin_pi_of_sum, wide_exp, wide_log, wide_power, wide_sin
from .primitives import NAN, PI, Number, Real, Wide, floor, log, sqrt
from .rounding import gamma_error
from .wide import EPSILON, multiple, norm1, over, rescaled, times, widen

# No recurrence runs longer, so that a call always ends. Arbitrary.
MOST_STEPS = 1e5
# Derived: 22! is the last factorial that a double holds exactly.
LAST_EXACT_GAMMA = 23
# Where the asymptotic series take over. Derived: the first term that is left out is about the rounding.
STIRLING_START = 12
POLYGAMMA_START = 20
# Arbitrary.
MOST_POLYGAMMA_ORDER = 100


def gamma_on_right(z: Number) -> Wide:
    """For Re z > 0, by Stirling's series (DLMF 5.11.1)."""
    if z.imag == 0 and is_whole(z.real) and z.real <= LAST_EXACT_GAMMA:
        factorial = 1
        k = 2
        while k < z.real:
            factorial = factorial * k
            k = k + 1
        return widen(factorial)
    w = z
    divisor = 1
    while 0 < w.real < STIRLING_START:
        divisor = divisor * w
        w = w + 1
    u = 1 / (w * w)
    series = 1 / 1188 + u * (-691 / 360360 + u / 156)
    series = 1 / 12 + u * (-1 / 360 + u * (1 / 1260 + u * (-1 / 1680 + u * series)))
    scale = times(wide_power(widen(w), w), wide_exp(-w))
    return multiple(sqrt(2 * PI / w) / divisor, times(scale, wide_exp(series / w)))


def reciprocal_on_left(z: Number) -> Wide:
    """1/Gamma(z) by reflection (DLMF 5.5.3)."""
    whole = floor(z.real + 0.5)
    return multiple(alternating(whole) / PI, times(wide_sin(PI * (z - whole)), gamma_on_right(1 - z)))


def wide_gamma(z: Number) -> Wide:
    if z.real > 0:
        return gamma_on_right(z)
    return over(widen(1), reciprocal_on_left(z))


def reciprocal_gamma(z: Number) -> Wide:
    if z.real > 0:
        return over(widen(1), gamma_on_right(z))
    return reciprocal_on_left(z)


def reciprocal_gamma_of_sum(a: Real, b: Real, whole: Real) -> Wide:
    """1/Gamma(a + b + whole), with its zeros where the exact sum has them."""
    z = (max(a, b) + whole) + min(a, b)
    if z > 0.5:
        return over(widen(1), gamma_on_right(z))
    return multiple(alternating(whole) * sin_pi_of_sum(a, b) / PI, gamma_on_right(1 - z))


def wide_loggamma(x: Real) -> Wide:
    value = wide_gamma(x)
    return rescaled(wide_log(value), 0, value.error / norm1(value.mantissa))


def rising_factorial(count: Number, z: Number) -> Wide:
    if not (count.imag == 0 and is_whole(count.real) and abs(count) < MOST_STEPS):
        last = z + count
        part = last - z
        lost = gamma_error(last, norm1((z - (last - part)) + (count - part)))
        return times(times(wide_gamma(last), reciprocal_gamma(z)), Wide(1, 0, lost))
    result = widen(1)
    k = min(count.real, 0)
    while k < max(count.real, 0):
        result = multiple(z + k, result)
        k = k + 1
    return over(widen(1), result) if count.real < 0 else result


def wide_polygamma(order: Real, z: Number) -> Wide:
    """By the recurrence and the asymptotic series (DLMF 5.15.5, 5.15.9)."""
    if not (is_whole(order) and 0 <= order <= MOST_POLYGAMMA_ORDER and z.real > -MOST_STEPS):
        return widen(NAN)
    # Every term is in units of the pole that is nearest to z.
    unit = z - min(floor(z.real + 0.5), 0)
    w = z
    total = 0
    magnitude = 0
    while w.real < POLYGAMMA_START + 2 * order:
        term = (unit / w) ** (order + 1)
        total = total + term
        magnitude = magnitude + norm1(term)
        w = w + 1
    # Each factor is a ratio of successive B(2k)/(2k)!.
    u = 1 / (w * w)
    series = 1 - 691 / 27300 * (order + 10) * (order + 11) * u
    series = 1 - 5 / 198 * (order + 8) * (order + 9) * u * series
    series = 1 - (order + 6) * (order + 7) * u * series / 40
    series = 1 - (order + 4) * (order + 5) * u * series / 42
    series = 1 - (order + 2) * (order + 3) * u * series / 60
    leading = -w * log(w) if order == 0 else w / max(order, 1)
    total = total + (unit / w) ** (order + 1) * (leading + 0.5 + (order + 1) * series / (12 * w))
    scale = over(gamma_on_right(order + 1), wide_power(widen(unit), order + 1))
    return times(rescaled(-alternating(order) * total, 0, (order + 2) * EPSILON * magnitude), scale)
