"""The gamma function and its relatives. No library of all the languages has them beyond 171, or complex."""

from .elementary import alternating, is_whole, sin_pi_of_sum, wide_exp, wide_log, wide_power, wide_sin
from .fits import gamma_even_fit, gamma_odd_fit
from .libraries import library_real_gamma
from .primitives import NAN, PI, Number, Real, Wide, atan2, exp, floor, is_complex, is_provided, log, sqrt
from .rounding import gamma_error
from .wide import EPSILON, SMALL, multiple, norm1, over, rescaled, times, widen

# No recurrence runs longer, so that a call always ends. Arbitrary.
MOST_STEPS = 1e5
# Derived: 22! is the last factorial that a double holds exactly.
LAST_EXACT_GAMMA = 23
# Where the asymptotic series take over. Derived: the first term that is left out is about the rounding.
STIRLING_START = 12
POLYGAMMA_START = 20
# Up to here Gamma needs no exponent of its own. Arbitrary.
MOST_PLAIN_GAMMA = 50
# Fitted: the units in the last place that SciPy's Gamma loses there.
LIBRARY_GAMMA_UNITS = 10
# Arbitrary.
MOST_POLYGAMMA_ORDER = 100


def gamma_by_recurrence(x: Real) -> Wide:
    """From a fit beside 1. Each factor is exact."""
    if is_provided(library_real_gamma):
        value = library_real_gamma(x)
        return rescaled(value, 0, LIBRARY_GAMMA_UNITS * EPSILON * value)
    mu = x - floor(x + 0.5)
    value = 1 / x if x < 0.5 else 1
    factor = x - 1
    while factor >= 0.5:
        value = value * factor
        factor = factor - 1
    value = value / (gamma_even_fit(8 * mu * mu - 1) - mu * gamma_odd_fit(8 * mu * mu - 1))
    return rescaled(value, 0, (3 + sqrt(x)) * EPSILON * value)


def gamma_on_right(z: Number) -> Wide:
    """For Re z > 0, by Stirling's series (DLMF 5.11.1)."""
    if z.imag == 0 and is_whole(z.real) and z.real <= LAST_EXACT_GAMMA:
        factorial = 1
        k = 2
        while k < z.real:
            factorial = factorial * k
            k = k + 1
        return widen(factorial)
    if z.imag == 0 and SMALL < z.real < MOST_PLAIN_GAMMA:
        return gamma_by_recurrence(z.real)
    w = z
    divisor = 1
    while 0 < w.real < STIRLING_START:
        divisor = divisor * w
        w = w + 1
    u = 1 / (w * w)
    series = 1 / 1188 + u * (-691 / 360360 + u / 156)
    series = 1 / 12 + u * (-1 / 360 + u * (1 / 1260 + u * (-1 / 1680 + u * series)))
    if is_complex(z):
        if SMALL < norm1(z) < MOST_PLAIN_GAMMA:
            length = sqrt(w.real * w.real + w.imag * w.imag)
            angle = atan2(w.imag, w.real)
            rest = series / w - w + angle * 1j * (w - 0.5) + 1j * (w.imag * log(length))
            value = sqrt(2 * PI) * length ** (w.real - 0.5) * exp(rest) / divisor
            return rescaled(value, 0, (4 * w.real + abs(w.imag) * (3 + log(length))) * EPSILON * norm1(value))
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


def whole_power(z: Number, count: Real) -> Number:
    """For a small count of at least 1, where products are faster than a general power."""
    value = z
    k = 1
    while k < count:
        value = value * z
        k = k + 1
    return value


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
        term = whole_power(unit / w, order + 1)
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
    total = total + whole_power(unit / w, order + 1) * (leading + 0.5 + (order + 1) * series / (12 * w))
    scale = over(gamma_on_right(order + 1), wide_power(widen(unit), order + 1))
    return times(rescaled(-alternating(order) * total, 0, (order + 2) * EPSILON * magnitude), scale)
