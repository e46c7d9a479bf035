"""Bessel functions of real order. Each routine returns a*J + b*Y, which covers the Hankel functions too.

In the upper half-plane J and H1 never cancel, so every other function is built from those two.
"""

from .elementary import (
    alternating,
    cos_pi,
    exp_pi_i,
    is_whole,
    principal,
    sin_pi,
    wide_cos,
    wide_exp,
    wide_power,
    wide_sin,
)
from .gamma import MOST_STEPS, reciprocal_gamma
from .libraries import library_bessel_j, library_scaled_k
from .primitives import (
    NAN,
    PI,
    Complex,
    Number,
    Real,
    Wide,
    conjugate,
    cos,
    floor,
    is_complex,
    sin,
    sqrt,
)
from .wide import (
    EPSILON,
    LARGE,
    bits_in,
    minus,
    multiple,
    norm1,
    over,
    plus,
    rescaled,
    shifted,
    times,
    wide_conjugate,
    wide_imag,
    wide_real,
    widen,
)

# Derived: its reciprocal is below the rounding.
CONVERGED_FRACTION = 1e17
# Derived: here the first term that is left out is below the rounding, of the power series of J and of
# Hankel's expansion.
TINY_ARGUMENT = 1e-8
FAR_ORDER_SHARE = 1e-4
# The expansion is used only past this, which is short of where the libraries give up. Arbitrary.
FAR_ARGUMENT = 1e8
# Fitted: past the order 85 and |z| of about 9e8, SciPy's K is zero and Octave's is arbitrary.
# tests/output/test_libraries.py has such a point.
SAFE_K_ORDER = 80
SAFE_K_ARGUMENT = 5e8
# Beyond these a library's J may have overflowed or underflowed on the way. Arbitrary.
LEAST_FROM_LIBRARY = 1e-280
MOST_FROM_LIBRARY = 1e280


def bessel_ratio(order: Real, z: Number) -> Number:
    """J(order + 1, z) / J(order, z), by its continued fraction (DLMF 10.10.1)."""
    step = 2 / z
    k = order + 1
    top_before = 0
    top = 1
    bottom_before = 1
    bottom = k * step
    # The relative error of a convergent is below 1/(top bottom).
    while norm1(top) * norm1(bottom) < CONVERGED_FRACTION and k < order + MOST_STEPS:
        k = k + 1
        top_after = k * step * top - top_before
        bottom_after = k * step * bottom - bottom_before
        top_before = top
        bottom_before = bottom
        top = top_after
        bottom = bottom_after
    return top / bottom if k < order + MOST_STEPS else NAN


def upward_recurrence(order: Real, count: Real, z: Complex, first: Wide, second: Wide) -> Wide:
    """From a function at `order` and at the next one, its value `count` orders up (DLMF 10.6.1)."""
    if count < 2:
        return first if count == 0 else second
    exponent = max(first.exponent, second.exponent)
    below = shifted(first.mantissa, first.exponent - exponent)
    here = shifted(second.mantissa, second.exponent - exponent)
    step = 2 / z
    k = 1
    while k < count:
        above = (order + k) * step * here - below
        below = here
        here = above
        k = k + 1
        if norm1(here) > LARGE:
            bits = bits_in(norm1(here))
            below = shifted(below, -bits)
            here = shifted(here, -bits)
            exponent = exponent + bits
    inherited = (first.error + second.error) / (norm1(first.mantissa) + norm1(second.mantissa))
    return rescaled(here, exponent, (inherited + sqrt(count) * EPSILON) * (norm1(here) + norm1(below)))


def regular_by_wronskian(order: Real, z: Complex, here: Wide, above: Wide, wronskian: Wide) -> Wide:
    """J from H1 at this order and the next, with the Wronskian (DLMF 10.5.3)."""
    return over(wronskian, minus(above, multiple(bessel_ratio(order, z), here)))


def spherical_on_axis(n: Real, x: Real, a: Complex, b: Complex) -> tuple[Wide, Wide]:
    """For a real argument, at the orders n and n + 1, by the upward recurrence (DLMF 10.51.1)."""
    inverse = 1 / x
    j = sin(x) * inverse
    y = -cos(x) * inverse
    j_next = j * inverse + y
    y_next = y * inverse - j
    exponent = 0
    odd = 3
    while odd < 2 * n + 2:
        if abs(y_next) > LARGE:
            bits = bits_in(abs(y_next))
            y = shifted(y, -bits)
            y_next = shifted(y_next, -bits)
            exponent = exponent + bits
        factor = odd * inverse
        j_after = factor * j_next - j
        y_after = factor * y_next - y
        j = j_next
        y = y_next
        j_next = j_after
        y_next = y_after
        odd = odd + 2
    if not n + 0.5 < abs(x):
        # Past the turning point j does not survive the recurrence, and comes from the Wronskian.
        ratio = bessel_ratio(n + 0.5, x)
        j = j if n == 0 else inverse / (x * (ratio * y - y_next))
        j_next = ratio * j
    if exponent == 0 and abs(y_next) < LARGE:
        # Where the functions oscillate, their error is a share of the amplitude.
        error = 4 * EPSILON * abs(inverse) if n + 0.5 < abs(x) else 0
        return rescaled(a * j + b * y, 0, error), rescaled(a * j_next + b * y_next, 0, error)
    here = plus(rescaled(a * j, -exponent, 0), rescaled(b * y, exponent, 0))
    return here, plus(rescaled(a * j_next, -exponent, 0), rescaled(b * y_next, exponent, 0))


def spherical_outgoing(n: Real, z: Complex) -> Wide:
    """h1 in the upper half-plane, where the upward recurrence is stable."""
    wave = over(wide_exp(1j * z), widen(z))
    return upward_recurrence(-0.5, n + 1, z, wave, multiple(-1j, wave))


def spherical_regular(n: Real, z: Complex) -> Wide:
    """j in the upper half-plane: upwards while that is stable, and else from the Wronskian."""
    if n < abs(z) and n * n * z.imag < abs(z) ** 2:
        return upward_recurrence(-0.5, n + 1, z, over(wide_cos(z), widen(z)), over(wide_sin(z), widen(z)))
    wronskian = over(widen(-1j / z), widen(z))
    return regular_by_wronskian(n + 0.5, z, spherical_outgoing(n, z), spherical_outgoing(n + 1, z), wronskian)


def spherical_upper(n: Real, z: Complex, a: Complex, b: Complex) -> Wide:
    if b == 0:
        return multiple(a, spherical_regular(n, z))
    outgoing = multiple(-1j * b, spherical_outgoing(n, z))
    if a + 1j * b == 0:
        return outgoing
    return plus(multiple(a + 1j * b, spherical_regular(n, z)), outgoing)


def spherical_nonnegative(n: Real, z: Number, a: Complex, b: Complex) -> Wide:
    if z == 0 or not n < MOST_STEPS:
        return widen((a if n == 0 else 0) if z == 0 and b == 0 else NAN)
    if is_complex(z):
        if z.imag > 0:
            return spherical_upper(n, z, a, b)
        if z.imag < 0:
            return wide_conjugate(spherical_upper(n, conjugate(z), conjugate(a), conjugate(b)))
    here, above = spherical_on_axis(n, z.real, a, b)
    return here


def spherical_whole(n: Real, z: Number, a: Complex, b: Complex) -> Wide:
    """a*j_n(z) + b*y_n(z) for whole n, by recurrences."""
    if n < 0:
        return spherical_nonnegative(-n - 1, z, -alternating(n) * b, alternating(n) * a)
    return spherical_nonnegative(n, z, a, b)


def spherical_pair(n: Real, z: Number, a: Complex, b: Complex) -> tuple[Wide, Wide]:
    """At the whole orders n and n + 1, from one recurrence where that can be."""
    if 0 <= n < MOST_STEPS and z.imag == 0 and z != 0:
        here, above = spherical_on_axis(n, z.real, a, b)
        return here, above
    return spherical_whole(n, z, a, b), spherical_whole(n + 1, z, a, b)


def hankel_by_library(order: Real, z: Complex) -> Wide:
    """H1 through K (DLMF 10.27.8)."""
    if abs(z) > FAR_ARGUMENT and order * order < FAR_ORDER_SHARE * abs(z):
        # Hankel's expansion (DLMF 10.17.5), where the libraries give up.
        u = 1j / (8 * z)
        square = 4 * order * order
        series = 1 + (square - 1) * u * (1 + (square - 9) * u / 2 * (1 + (square - 25) * u / 3))
        factor = sqrt(2 / PI) / sqrt(principal(z)) * exp_pi_i(-order / 2) * exp_pi_i(-0.25)
        return multiple(factor * series, wide_exp(1j * z))
    scaled = library_scaled_k(order, -1j * z) if order < SAFE_K_ORDER or abs(z) < SAFE_K_ARGUMENT else NAN
    return multiple(-2j / PI * exp_pi_i(-order / 2) * scaled, wide_exp(1j * z))


def cylindrical_outgoing(order: Real, z: Complex) -> Wide:
    value = hankel_by_library(order, z)
    if norm1(value.mantissa) < LARGE or not order < MOST_STEPS:
        return value
    # The library has no value.
    base = order - floor(order)
    return upward_recurrence(
        base, floor(order), z, hankel_by_library(base, z), hankel_by_library(base + 1, z)
    )


def cylindrical_regular(order: Real, z: Complex) -> Wide:
    if abs(z) < TINY_ARGUMENT:
        return times(wide_power(widen(z / 2), order), reciprocal_gamma(order + 1))
    value = library_bessel_j(order, principal(z))
    if LEAST_FROM_LIBRARY < norm1(value) < MOST_FROM_LIBRARY or (
        value == 0 and z.imag == 0 and abs(z) > order
    ):
        return rescaled(value, 0, 4 * EPSILON / sqrt(abs(z)) if abs(z) > order + 1 else 0)
    here = cylindrical_outgoing(order, z)
    return regular_by_wronskian(order, z, here, cylindrical_outgoing(order + 1, z), widen(-2j / (PI * z)))


def cylindrical_upper(order: Real, z: Complex, a: Complex, b: Complex) -> Wide:
    if z == 0:
        return widen((a if order == 0 else 0) if b == 0 else NAN)
    is_real = z.imag == 0 and z.real > 0
    if a + 1j * b == 0 and not is_real:
        return multiple(a, cylindrical_outgoing(order, z))
    regular = cylindrical_regular(order, z)
    regular = wide_real(regular) if is_real or (z.imag == 0 and is_whole(order)) else regular
    if b == 0:
        return multiple(a, regular)
    outgoing = cylindrical_outgoing(order, z)
    if is_real:
        return plus(multiple(a, regular), multiple(b, wide_imag(outgoing)))
    return plus(multiple(a + 1j * b, regular), multiple(-1j * b, outgoing))


def cylindrical(order: Real, z: Complex, a: Complex, b: Complex) -> Wide:
    """a*J(order, z) + b*Y(order, z)."""
    # A negative order turns the pair (DLMF 10.4.7).
    turn = max(-order, 0)
    first = a * cos_pi(turn) + b * sin_pi(turn)
    second = b * cos_pi(turn) - a * sin_pi(turn)
    if z.imag < 0:
        return wide_conjugate(
            cylindrical_upper(abs(order), conjugate(z), conjugate(first), conjugate(second))
        )
    return cylindrical_upper(abs(order), z, first, second)


def spherical(order: Real, z: Number, a: Complex, b: Complex) -> Wide:
    """a*j(order, z) + b*y(order, z) for any real order."""
    if is_whole(order):
        return spherical_whole(order, z, a, b)
    if z == 0:
        return widen(0 if order > 0 and b == 0 else NAN)
    return times(widen(sqrt(PI / 2) / sqrt(principal(z))), cylindrical(order + 0.5, z, a, b))


def modified_i(order: Real, z: Complex) -> Wide:
    """DLMF 10.27.6."""
    side = -1 if z.imag < 0 else 1
    value = multiple(exp_pi_i(side * order / 2), cylindrical(order, -1j * side * z, 1, 0))
    return wide_real(value) if z.imag == 0 and (z.real >= 0 or is_whole(order)) else value


def modified_k(order: Real, z: Complex) -> Wide:
    """DLMF 10.27.8."""
    side = -1 if z.imag < 0 else 1
    hankel = cylindrical(abs(order), -1j * side * z, 1, -1j * side)
    value = multiple(-0.5j * PI * side * exp_pi_i(-side * abs(order) / 2), hankel)
    return wide_real(value) if z.imag == 0 and z.real >= 0 else value
