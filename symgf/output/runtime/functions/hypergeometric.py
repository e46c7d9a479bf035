"""The hypergeometric functions with one lower parameter c, and `count` upper ones: none, a, or a and b.

Where a series will not do, Taylor steps follow the differential equation. They need no case for parameters
that differ by whole numbers. On its cut, Gauss's function has its value from below.
"""

from ..bessel import modified_i
from ..elementary import is_whole, principal, wide_exp, wide_power
from ..gamma import reciprocal_gamma, rising_factorial, wide_gamma
from ..primitives import NAN, Complex, Number, Real, Wide, is_finite, log, sqrt
from ..rounding import gamma_error
from ..wide import EPSILON, UNDERFLOW, norm1, over, plus, rescaled, shifted, times, widen
from .taylor_steps import MOST_TAYLOR_STEPS, STEP_NEPERS, STEP_SHARE, taylor_step, with_variance

# All arbitrary: the most terms of a series; the |z| up to which Gauss's and Kummer's are tried; that from
# which Kummer's asymptotic one is; and the relative error at which no other method is.
MOST_SERIES_TERMS = 4000
GAUSS_SERIES_END = 0.9
KUMMER_SERIES_END = 600
KUMMER_FAR_START = 35
GOOD_ENOUGH = 3e-14
# Beyond this 0F1 is taken from I, and within the second a transformed series of Gauss is tried. Arbitrary.
BESSEL_FORM_START = 9
TRANSFORMED_END = 0.6
# Below this lower parameter, a term may underflow and yet come back. Arbitrary.
LEAST_SAFE_LOWER = -100
# The path keeps this far from z = 1. Arbitrary.
DETOUR = 0.6


def is_gamma_pole(a: Number) -> bool:
    return a.imag == 0 and a.real <= 0 and is_whole(a.real)


def is_good(a: Wide) -> bool:
    return a.error <= GOOD_ENOUGH * norm1(a.mantissa) and is_finite(a.mantissa)


def better_of(a: Wide, b: Wide) -> Wide:
    """Of two values of one number."""
    is_first = is_finite(a.mantissa + a.error) and not shifted(b.error, b.exponent - a.exponent) < a.error
    return a if is_first or not is_finite(b.mantissa) else b


def power_series(count: Real, a: Number, b: Number, c: Number, z: Number) -> tuple[Number, Number, Real]:
    """The sum, z times its derivative, and the sum's error in roundings (DLMF 16.2.1)."""
    size = abs(z)
    size_a = abs(a)
    size_b = abs(b)
    term = 1.0
    total = 1.0
    moment = 0
    magnitude = 1
    units = 0.0
    k = 0
    is_over = False
    while not is_over:
        top = (k + a if count > 0 else 1) * (k + b if count > 1 else 1)
        term = term * z * (0 if top == 0 else top / ((k + 1) * (k + c)))
        k = k + 1
        total = total + term
        moment = moment + k * term
        magnitude = magnitude + norm1(term)
        units = units + (2 + k / 2) * norm1(term)
        # No later ratio of terms exceeds this.
        ratio = size * max(1, (k + size_a) / (k + 1)) * max(1, (k + size_b) / (k + c.real))
        ratio = (
            ratio
            if count > 1
            else size / (k + 1) * (max(1, (k + size_a) / (k + c.real)) if count > 0 else 1 / (k + c.real))
        )
        is_small = k + c.real > 0 and k * norm1(term) < EPSILON * magnitude * (1 - ratio)
        is_lost = k > MOST_SERIES_TERMS or (c.real < LEAST_SAFE_LOWER and norm1(term) < UNDERFLOW)
        total = NAN if is_lost and top != 0 else total
        is_over = top == 0 or is_small or not is_finite(total)
    return total, moment, units


def by_series(count: Real, a: Number, b: Number, c: Number, z: Number) -> Wide:
    total, moment, units = power_series(count, a, b, c, z)
    return rescaled(total, 0, EPSILON * units) if is_finite(units) else widen(NAN)


def by_steps(count: Real, a: Complex, b: Complex, c: Complex, z: Complex) -> Wide:
    """Along z (1 - alpha z) f'' + (c - beta z) f' - gamma f = 0 (DLMF 15.10.1, 13.2.1)."""
    alpha = 1 if count > 1 else 0
    beta = a + b + 1 if count > 1 else count
    product = a * b if count > 1 else a if count > 0 else 1
    is_blocked = count > 1 and z.real > 1 and abs(z.imag) < DETOUR * z.real
    goal = 1 + (1j if z.imag > 0 else -1j) * DETOUR if is_blocked else z
    radius = min(0.5 * (abs(c) + 1) / (abs(product) + abs(beta) + 1), STEP_SHARE if count > 1 else abs(z))
    here = goal * min(radius / abs(goal), 0.5)
    value, slope, units = power_series(count, a, b, c, here)
    exponent = 0
    first = (1 + units) * (1 + units)
    cross = 0
    second = 4 * units * units
    last = here
    steps = 0
    while here != z and steps < MOST_TAYLOR_STEPS and is_finite(value):
        goal = z if here == goal else goal
        gap = 1 - alpha * here
        rate = abs(c / here - beta) / abs(gap) + sqrt(abs(product)) / sqrt(abs(here)) / sqrt(abs(gap))
        reach = min(STEP_SHARE * (min(abs(here), abs(gap)) if count > 1 else abs(here)), STEP_NEPERS / rate)
        there = here + (goal - here) * (reach / abs(goal - here)) if abs(goal - here) > reach else goal
        h = there - here
        u = h / here
        v = h / gap
        value, slope, exponent, first, cross, second = taylor_step(
            u - alpha * v, -alpha * u * v, 0, (c / here - beta) * v, -beta * u * v, 0,
            -product * u * v, 0, 0, h / last,
            value, slope, exponent, first, cross, second,
        )  # fmt: skip
        last = h
        here = there
        steps = steps + 1
    # The rounding of beta acts alike in every step.
    drift = steps * abs(beta * value) / 2
    return with_variance(value if here == z else NAN, exponent, first + drift * drift)


def series_or_steps(count: Real, a: Number, b: Number, c: Number, z: Number, series: Wide) -> Wide:
    # The steps of a confluent function would not get there.
    is_far = count < 2 and (abs(z) if count > 0 else 2 * sqrt(abs(z))) > STEP_NEPERS * MOST_TAYLOR_STEPS
    if (
        is_good(series)
        or is_far
        or not is_finite(a + b + c + z)
        or (is_gamma_pole(c) and not is_finite(series.mantissa))
    ):
        return series
    return better_of(series, by_steps(count, a, b, c, z))


def hypergeometric_0f1(c: Number, z: Number) -> Wide:
    if c.imag == 0 and abs(z) > BESSEL_FORM_START:
        # DLMF 10.39.9, at a rounded root.
        root = sqrt(principal(z))
        value = modified_i(c.real - 1, 2 * root)
        error = value.error + abs(root) * max(value.error / 2, 2 * EPSILON * norm1(value.mantissa))
        scale = times(wide_gamma(c), wide_power(widen(z), (1 - c) / 2))
        return times(scale, rescaled(value.mantissa, value.exponent, error))
    return series_or_steps(0, 0, 0, c, z, by_series(0, 0, 0, c, z))


def divergent_series(a: Number, b: Number, u: Number) -> Wide:
    """2F0, up to a term that is negligible or is the least."""
    term = 1
    total = 1
    magnitude = 1
    k = 0
    while norm1(term) > EPSILON * magnitude and k * abs(u) < 1 and k < MOST_SERIES_TERMS:
        term = term * u * (a + k) * (b + k) / (k + 1)
        k = k + 1
        total = total + term
        magnitude = magnitude + k * norm1(term)
    return rescaled(total, 0, 2 * EPSILON * magnitude + norm1(term))


def kummer_far(a: Number, c: Number, z: Number) -> Wide:
    """DLMF 13.7.2."""
    growing = times(times(wide_exp(z), wide_power(widen(z), a - c)), reciprocal_gamma(a))
    growing = times(growing, divergent_series(1 - a, c - a, 1 / z))
    rest = times(
        times(wide_power(widen(-z), -a), reciprocal_gamma(c - a)), divergent_series(a, a - c + 1, -1 / z)
    )
    return times(wide_gamma(c), plus(growing, rest))


def kummer_on_right(a: Number, c: Number, z: Number) -> Wide:
    value = widen(NAN)
    if abs(z) > KUMMER_FAR_START and not is_gamma_pole(a):
        value = kummer_far(a, c, z)
    if not is_good(value) and (abs(z) < KUMMER_SERIES_END or is_gamma_pole(a)):
        value = better_of(value, by_series(1, a, 0, c, z))
    return series_or_steps(1, a, 0, c, z, value)


def hypergeometric_1f1(a: Number, c: Number, z: Number) -> Wide:
    if z.real < 0 and not is_gamma_pole(a) and not is_gamma_pole(c):
        # DLMF 13.2.39
        return times(wide_exp(z), kummer_on_right(c - a, c, -z))
    return kummer_on_right(a, c, z)


def connection_term(top: Number, c: Number, first: Number, second: Number, power: Wide, series: Wide) -> Wide:
    """Gamma(top) Gamma(c) / (Gamma(first) Gamma(second)) times the rest. Only c is exact."""
    rounding = EPSILON * (norm1(top) + norm1(c) + norm1(first) + norm1(second))
    lost = gamma_error(top, rounding)
    lost = lost + (0 if is_gamma_pole(first) else gamma_error(first, rounding))
    lost = lost + (0 if is_gamma_pole(second) else gamma_error(second, rounding))
    scale = times(
        times(wide_gamma(top), wide_gamma(c)), times(reciprocal_gamma(first), reciprocal_gamma(second))
    )
    return times(times(scale, Wide(1, 0, lost / 4)), times(power, series))


def gauss_near_one(a: Number, b: Number, c: Number, z: Number) -> Wide:
    """DLMF 15.8.4."""
    gap = c - a - b
    power = times(wide_power(widen(1 - z), gap), Wide(1, 0, EPSILON * norm1(gap) * abs(log(abs(1 - z)))))
    regular = connection_term(gap, c, c - a, c - b, widen(1), by_series(2, a, b, 1 - gap, 1 - z))
    return plus(regular, connection_term(-gap, c, a, b, power, by_series(2, c - a, c - b, 1 + gap, 1 - z)))


def gauss_far_term(a: Number, b: Number, c: Number, z: Number) -> Wide:
    """DLMF 15.8.2 is this, and the same with a and b exchanged."""
    series = by_series(2, a, a - c + 1, a - b + 1, 1 / z)
    return connection_term(b - a, c, b, c - a, wide_power(widen(-z), -a), series)


def hypergeometric_2f1(a: Number, b: Number, c: Number, z: Number) -> Wide:
    is_polynomial = is_gamma_pole(a) or is_gamma_pole(b)
    if z == 1 and is_polynomial:
        # DLMF 15.4.24
        is_first = is_gamma_pole(a) and not (is_gamma_pole(b) and b.real > a.real)
        degree = -(a if is_first else b).real
        return over(rising_factorial(degree, c - (b if is_first else a)), rising_factorial(degree, c))
    if z == 1:
        # DLMF 15.4.20
        top = times(wide_gamma(c), wide_gamma(c - a - b if (c - a - b).real > 0 else NAN))
        return times(top, times(reciprocal_gamma(c - a), reciprocal_gamma(c - b)))
    value = widen(NAN)
    if z.real < 0 and abs(z) < GAUSS_SERIES_END * abs(1 - z) and not is_polynomial:
        # DLMF 15.8.1
        series = by_series(2, a, c - b, c, z / (z - 1))
        value = times(times(wide_power(widen(1 - z), -a), Wide(1, 0, EPSILON * norm1(a))), series)
    if not is_good(value) and (abs(z) < GAUSS_SERIES_END or is_polynomial):
        value = better_of(value, by_series(2, a, b, c, z))
    if not is_good(value) and abs(1 - z) < TRANSFORMED_END and not is_polynomial:
        value = better_of(value, gauss_near_one(a, b, c, z))
    if not is_good(value) and abs(z) * TRANSFORMED_END > 1 and not is_polynomial:
        value = better_of(value, plus(gauss_far_term(a, b, c, z), gauss_far_term(b, a, c, z)))
    return series_or_steps(2, a, b, c, z, value)


def regularised_1f1(a: Number, c: Number, z: Number) -> Wide:
    """Over Gamma(c), which is finite at its poles (DLMF 13.2.5)."""
    lift = 1 - c.real if is_gamma_pole(c) else 0
    lower = 2 - c if is_gamma_pole(c) else c
    scale = times(times(rising_factorial(lift, a), wide_power(widen(z), lift)), reciprocal_gamma(lower))
    return times(scale, hypergeometric_1f1(a + lift, lower, z))


def regularised_2f1(a: Number, b: Number, c: Number, z: Number) -> Wide:
    """Over Gamma(c), which is finite at its poles."""
    lift = 1 - c.real if is_gamma_pole(c) else 0
    lower = 2 - c if is_gamma_pole(c) else c
    scale = times(times(rising_factorial(lift, a), rising_factorial(lift, b)), reciprocal_gamma(lower))
    if scale.mantissa == 0:
        return scale
    return times(times(scale, wide_power(widen(z), lift)), hypergeometric_2f1(a + lift, b + lift, lower, z))


def end_error(degree: Real, x: Number) -> Real:
    """In roundings: (1 - x)/2 loses digits beside x = -1, where a fractional degree is singular."""
    return 0 if is_whole(degree) or x == -1 else 1 / abs(1 + x)
