"""Spherical Bessel functions of whole order. Each routine returns a*j + b*y, which covers h1 and h2 too.

In the upper half-plane j and h1 never cancel, so every other function is built from those two.
"""

from ..elementary import alternating, wide_cos, wide_exp, wide_sin
from ..gamma import MOST_STEPS
from ..primitives import NAN, Complex, Number, Real, Wide, conjugate, cos, is_complex, sin, sqrt
from ..wide import (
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
    wide_conjugate,
    widen,
)

# Derived: its reciprocal is below the rounding.
CONVERGED_FRACTION = 1e17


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
