"""The incomplete gamma functions of real order, and the exponential, sine and cosine integrals."""

from ..bessel import EULER, SERIES_LOSS
from ..elementary import is_whole, side_of, wide_exp, wide_log, wide_power
from ..gamma import MOST_STEPS, reciprocal_gamma, wide_gamma, wide_polygamma
from ..libraries import library_ci, library_real_ei, library_si, library_upper_gamma_ratio
from ..polar import turned
from ..primitives import NAN, PI, Complex, Number, Real, Wide, floor, is_complex, is_provided, log, sqrt
from ..wide import (
    EPSILON,
    UNDERFLOW,
    minus,
    multiple,
    norm1,
    plus,
    rescaled,
    rounded,
    times,
    wide_conjugate,
    wide_imag,
    wide_real,
    widen,
)

# Derived: from here on the least term of the asymptotic series of E1 is below the rounding.
FAR_EXPONENT = 45
# Derived: up to here the terms of a power series fit a double.
LAST_SERIES_EXPONENT = 690
# Fitted: beside the real axis and within this, SciPy's Si and Ci err by a few roundings.
MOST_LIBRARY_SINE = 1e4
# Fitted: the same for its real Ei and incomplete Gamma, which lose LIBRARY_EXPONENT_UNITS and a few more
# for each unit of an argument.
MOST_LIBRARY_EXPONENT = 39
LIBRARY_EXPONENT_UNITS = 16


def expint_fraction(p: Real, z: Number) -> Wide:
    """E_p(z) by its continued fraction (DLMF 8.19.17), contracted, and summed as a series."""
    ratio = 1 / (z + p)
    term = 1
    total = 1.0
    magnitude = 1
    k = 1
    while k * norm1(term) > EPSILON * norm1(total) and k < MOST_STEPS:
        weight = k * (p + k - 1) * ratio
        ratio = 1 / (z + p + 2 * k - weight)
        term = term * (weight * ratio)
        total = total + term
        magnitude = magnitude + (k + 1) * norm1(term)
        k = k + 1
    total = total if k < MOST_STEPS else NAN
    return times(multiple(1 / (z + p), rescaled(total, 0, (2 * magnitude + k / 8) * EPSILON)), wide_exp(-z))


def has_gamma_series(a: Real, z: Number) -> bool:
    """Beside the negative axis the continued fraction is only asymptotic, and within |z| = a it stalls."""
    return abs(z) < a or (abs(z) + z.real < SERIES_LOSS and abs(z) < FAR_EXPONENT + 3 * max(1 - a, 0))


def lower_gamma_series(a: Real, z: Number) -> Wide:
    """The lower function over z**a, less its pole if it has one (DLMF 8.7.1)."""
    is_rising = a > 0 and abs(z) + z.real > SERIES_LOSS
    if not (is_rising or abs(z) < LAST_SERIES_EXPONENT):
        return widen(NAN)
    total = 0 if a == 0 else 1 / a
    power = total if is_rising else 1
    magnitude = norm1(total)
    # A later term is divided by no less than this.
    least = 1 if a > 0 or is_whole(a) else abs(a - floor(a + 0.5))
    k = 1
    while (k < 2 or norm1(power) > EPSILON * magnitude * least) and k < MOST_STEPS:
        power = power * z * (1 / (a + k) if is_rising else -1 / k)
        term = power if is_rising else 0 if a + k == 0 else power * (1 / (a + k))
        total = total + term
        magnitude = magnitude + norm1(term) * (1 + sqrt(k))
        k = k + 1
    value = rescaled(total if k < MOST_STEPS else NAN, 0, EPSILON * magnitude)
    return times(value, wide_exp(-z)) if is_rising else value


def ei_from_library(value: Real, x: Real) -> Wide:
    return rescaled(value, 0, LIBRARY_EXPONENT_UNITS * EPSILON * (abs(value) + (0.1 if x > 0 else 0)))


def scaled_upper_gamma(a: Real, z: Number) -> Wide:
    """The upper function over z**a, which is E of the order 1 - a."""
    if z == 0:
        return widen(-1 / a if a < 0 else NAN)
    if is_provided(library_real_ei):
        if a == 0 and z.imag == 0 and 0 < z.real < MOST_LIBRARY_EXPONENT:
            return turned(-1, ei_from_library(library_real_ei(-z.real), -z.real))
    if not has_gamma_series(a, z):
        return expint_fraction(1 - a, z)
    if a <= 0 and is_whole(a):
        # DLMF 8.19.8
        logarithm = minus(wide_polygamma(0, 1 - a), rounded(wide_log(widen(z))))
        power = times(wide_power(widen(-z), -a), reciprocal_gamma(1 - a))
        return minus(times(power, logarithm), lower_gamma_series(a, z))
    return minus(times(wide_gamma(a), wide_power(widen(z), -a)), lower_gamma_series(a, z))


def upper_gamma(a: Real, z: Number) -> Wide:
    if z == 0:
        return wide_gamma(a if a > 0 else NAN)
    if is_provided(library_upper_gamma_ratio):
        if z.imag == 0 and 0 < z.real < MOST_LIBRARY_EXPONENT and 0 < a < MOST_LIBRARY_EXPONENT:
            ratio = library_upper_gamma_ratio(a, z.real)
            units = LIBRARY_EXPONENT_UNITS + 2 * (a + z.real)
            return times(wide_gamma(a), rescaled(ratio, 0, units * EPSILON * ratio + UNDERFLOW))
    return times(wide_power(widen(z), a), scaled_upper_gamma(a, z))


def lower_gamma(a: Real, z: Number) -> Wide:
    if a <= 0 and is_whole(a):
        return widen(NAN)
    if has_gamma_series(a, z):
        return times(wide_power(widen(z), a), lower_gamma_series(a, z))
    return minus(wide_gamma(a), upper_gamma(a, z))


def first_expint(z: Number) -> Wide:
    """E1 (DLMF 6.6.2)."""
    if has_gamma_series(0, z):
        return minus(rounded(-EULER - wide_log(widen(z))), lower_gamma_series(0, z))
    return expint_fraction(1, z)


def exponential_integral(z: Number) -> Wide:
    """Ei, which is real on the whole real axis (DLMF 6.2.6)."""
    if is_provided(library_real_ei):
        if z.imag == 0 and 0 < abs(z.real) < MOST_LIBRARY_EXPONENT:
            return ei_from_library(library_real_ei(z.real), z.real)
    value = turned(-1, first_expint(-z))
    return wide_real(value) if z.imag == 0 else plus(value, widen(1j * PI * side_of(z.imag)))


def sine_cosine_series(z: Number) -> tuple[Wide, Wide]:
    """Si, and Ci less its logarithm and Euler's constant (DLMF 6.6.5, 6.6.6)."""
    term = 1
    sine = 1
    cosine = 0
    magnitude = 1
    k = 2
    while norm1(term) > EPSILON * magnitude:
        term = term * (z * z * (-1 / (k * (k - 1))))
        cosine = cosine + term * (1 / k)
        sine = sine + term * (1 / ((k + 1) * (k + 1)))
        magnitude = magnitude + norm1(term) / k
        k = k + 2
    error = (1 + norm1(z) / 2) * EPSILON * magnitude
    return times(widen(z), Wide(sine, 0, error / (1 + norm1(z) / 2))), Wide(cosine, 0, error)


def sine_cosine_integrals(z: Number) -> tuple[Wide, Wide]:
    """Si and Ci for Re z >= 0."""
    if is_provided(library_si):
        if abs(z.imag) < 1 and 0 < norm1(z) < MOST_LIBRARY_SINE:
            first = library_si(z)
            second = library_ci(z)
            return rescaled(first, 0, 8 * EPSILON * norm1(first)), rescaled(
                second, 0, 8 * EPSILON * (norm1(second) + 1 / (1 + norm1(z)))
            )
    if abs(z) - abs(z.imag) < SERIES_LOSS and abs(z) < FAR_EXPONENT:
        sine, rest = sine_cosine_series(z)
        logarithm = EULER + log(z)
        return sine, plus(rest, rescaled(logarithm, 0, EPSILON * norm1(logarithm)))
    # DLMF 6.5.5, 6.5.6
    upper = expint_fraction(1, 1j * z)
    lower = wide_conjugate(upper)
    if is_complex(z):
        lower = expint_fraction(1, -1j * z)
    return plus(widen(PI / 2), turned(-0.5j, minus(upper, lower))), turned(-0.5, plus(upper, lower))


def sine_integral(z: Number) -> Wide:
    sine, cosine = sine_cosine_integrals(side_of(z) * z)
    return turned(side_of(z), multiple(1j, wide_imag(sine)) if z.real == 0 else sine)


def cosine_integral(z: Number) -> Wide:
    sine, cosine = sine_cosine_integrals(-z if z.real < 0 else z)
    if z.real < 0:
        # DLMF 6.4.6
        return plus(cosine, widen(-1j * PI if z.imag < 0 else 1j * PI))
    return cosine


def hyperbolic_sine_integral(z: Complex) -> Wide:
    return turned(-1j, sine_integral(1j * z))


def hyperbolic_cosine_integral(z: Complex) -> Wide:
    """Ci(iz) and Chi(z) differ only in their logarithms (DLMF 6.2.16)."""
    unit = 1j if z.imag < 0 else -1j
    value = plus(cosine_integral(unit * z), widen(-unit * PI / 2))
    return wide_real(value) if z.imag == 0 and z.real > 0 else value
