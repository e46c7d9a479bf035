"""The orders 0, 1 and 2, which are the inner loop of a Sommerfeld integral. Each routine gives several."""

from ..elementary import wide_exp
from ..fits import j0_near_fit, j1_near_fit, j2_near_fit, p0_far_fit, p1_far_fit, q0_far_fit, q1_far_fit
from ..libraries import library_scaled_k
from ..polar import polar_inverse, turned
from ..primitives import NAN, PI, Complex, Number, Real, Wide, cos, is_complex, is_provided, sin, sqrt
from ..wide import EPSILON, SMALL, norm1, plus, rescaled, shifted, wide_imag, widen
from .base_orders import BESSEL_UNITS, has_k_series, i_from_factors, k_zero_and_one, k_zero_factors
from .recurrences import from_scaled, is_for_library

# Where the fits for a real argument meet, and where J2 no longer cancels in its recurrence. Arbitrary.
REAL_FAR_ARGUMENT = 8
J2_RECURRENCE_START = 2.5


def bessel_j_tiny(z: Complex) -> tuple[Wide, Wide, Wide]:
    half = widen(z / 2)
    return Wide(1, 0, 0), half, rescaled(half.mantissa * half.mantissa / 2, 2 * half.exponent, 0)


def bessel_j_on_axis(x: Real) -> tuple[Real, Real, Real, Real]:
    """J0, J1 and J2, and their amplitude."""
    if abs(x) < REAL_FAR_ARGUMENT:
        t = x * x * (2 / (REAL_FAR_ARGUMENT * REAL_FAR_ARGUMENT)) - 1
        zeroth = 1 + x * x * j0_near_fit(t)
        quotient = j1_near_fit(t)
        second = 2 * quotient - zeroth
        if abs(x) < J2_RECURRENCE_START:
            second = x * x * j2_near_fit(x * x * (2 / (J2_RECURRENCE_START * J2_RECURRENCE_START)) - 1)
        return zeroth, x * quotient, second, 1
    # DLMF 10.17.3, with no rounding of x - pi/4.
    inverse = 1 / abs(x)
    t = 2 * REAL_FAR_ARGUMENT * REAL_FAR_ARGUMENT * inverse * inverse - 1
    amplitude = sqrt(inverse * (1 / PI))
    sine = sin(abs(x))
    cosine = cos(abs(x))
    ahead = (cosine + sine) * amplitude
    behind = (sine - cosine) * amplitude
    zeroth = p0_far_fit(t) * ahead - inverse * q0_far_fit(t) * behind
    first = p1_far_fit(t) * behind + inverse * q1_far_fit(t) * ahead
    return zeroth, -first if x < 0 else first, 2 * inverse * first - zeroth, amplitude


def bessel_j_series(z: Complex, size: Real) -> tuple[Wide, Wide, Wide]:
    """J1 and J2 by their series (DLMF 10.2.2), and J0 by the recurrence."""
    quarter = z * z / 4
    term = 1
    first = 1
    second = 0.5
    bound = 1
    magnitude = 1
    k = 1
    while bound > EPSILON:
        inverse = 1 / (k * (k + 1) * (k + 2))
        term = term * (quarter * (-(k + 2) * inverse))
        first = first + term
        second = second + k * (k + 1) * inverse * term
        bound = bound * (size * size / 4 * (k + 2) * inverse)
        magnitude = magnitude + bound
        k = k + 1
    error = (2 + size / 2) * EPSILON * magnitude
    zeroth = Wide(first - quarter * second, 0, error * (1 + size / 2))
    return (
        zeroth,
        Wide(z / 2 * first, 0, error * size / 2),
        rescaled(quarter * second, 0, error * size * min(size / 8, 0.5)),
    )


def i_zero_and_one(w: Complex, size: Real) -> tuple[Wide, Wide]:
    """For Re w >= 0, where they have no series."""
    rising, rising_above = k_zero_factors(-w, size)
    falling, falling_above = k_zero_factors(w, size)
    first, second = i_from_factors(
        w, size, -1j if w.imag < 0 else 1j, rising, rising_above, falling, falling_above
    )
    return first, second


def bessel_j_low(z: Number) -> tuple[Wide, Wide, Wide]:
    """J0, J1 and J2."""
    if norm1(z) < SMALL:
        zeroth, first, second = bessel_j_tiny(z)
        return zeroth, first, second
    if is_complex(z):
        if z.imag != 0:
            zeroth, first, second = bessel_j_off_axis(z)
            return zeroth, first, second
    j_zeroth, j_first, j_second, amplitude = bessel_j_on_axis(z.real)
    error = BESSEL_UNITS * EPSILON * amplitude
    near = min(abs(z.real), 1)
    return Wide(j_zeroth, 0, error), Wide(j_first, 0, error * near), Wide(j_second, 0, error * near * near)


def bessel_j_off_axis(z: Complex) -> tuple[Wide, Wide, Wide]:
    size = abs(z)
    unit = -1j if z.imag < 0 else 1j
    w = -unit * z
    if has_k_series(-w, size):
        zeroth, first, second = bessel_j_series(z, size)
        return zeroth, first, second
    zeroth, above = i_zero_and_one(w, size)
    # DLMF 10.27.6. On the imaginary axis, I is exactly real.
    value = unit * (above.mantissa.real if z.real == 0 else above.mantissa)
    first = Wide(value, above.exponent, above.error)
    here = zeroth.mantissa.real if z.real == 0 else zeroth.mantissa
    following = 2 * polar_inverse(z, size) * shifted(value, above.exponent - zeroth.exponent) - here
    return (
        Wide(here, zeroth.exponent, zeroth.error),
        first,
        Wide(following, zeroth.exponent, 2 * zeroth.error),
    )


def k_low(w: Complex) -> tuple[Wide, Wide]:
    """K0 and K1 on the whole cut plane."""
    if is_provided(library_scaled_k):
        if is_for_library(0, w):
            wave = wide_exp(-w)
            first = from_scaled(0, 0, library_scaled_k(0, w), 0, wave)
            return first, from_scaled(1, 0, library_scaled_k(1, w), 0, wave)
    if w == 0:
        return widen(NAN), widen(NAN)
    first, second = k_zero_and_one(w, abs(w))
    return first, second


def hankel_low(z: Complex, side: Real) -> tuple[Wide, Wide]:
    """At the orders 0 and 1: H1 for the side 1, and H2 for -1 (DLMF 10.27.8)."""
    unit = -1j * side
    zeroth, first = k_low(unit * z)
    if (side > 0 and z.real <= 0 and z.imag < 0) or (side < 0 and z.real < 0 and z.imag >= 0):
        # That was across the cut of K (DLMF 10.11.3, 10.11.4).
        other, other_first = k_low(-unit * z)
        zeroth = plus(turned(-1, zeroth), turned(2, other))
        first = plus(turned(-1, first), turned(-2, other_first))
    return turned(2 / PI * unit, zeroth), turned(-2 / PI, first)


def bessel_y_low(z: Complex) -> tuple[Wide, Wide]:
    """Y0 and Y1."""
    zeroth, first = hankel_low(z, 1)
    if z.imag == 0 and z.real > 0:
        return wide_imag(zeroth), wide_imag(first)
    other, other_first = hankel_low(z, -1)
    return plus(turned(-0.5j, zeroth), turned(0.5j, other)), plus(
        turned(-0.5j, first), turned(0.5j, other_first)
    )
