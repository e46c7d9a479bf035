"""K and I of any order >= 0 in the right half-plane, from their base orders. `size` is |w|."""

from ..elementary import is_whole, wide_exp
from ..fits import gamma_even_fit, gamma_odd_fit
from ..gamma import MOST_STEPS
from ..libraries import library_scaled_i, library_scaled_k
from ..polar import head_of, polar_inverse, polar_power
from ..primitives import NAN, Complex, Number, Real, Wide, floor, is_complex, is_provided, sqrt
from ..wide import (
    EPSILON,
    LARGE,
    SMALL,
    bits_in,
    multiple,
    norm1,
    over,
    plus,
    rescaled,
    shifted,
    times,
    widen,
)
from .base_orders import BESSEL_UNITS, SERIES_LOSS, has_k_series, i_base, k_base
from .spherical_kinds import CONVERGED_FRACTION

# Derived: below this, K of an order above 1 is its leading term, to within the rounding.
TINY_ARGUMENT = 1e-10
# The logarithm of the factor by which the other solution may gain in a recurrence, halved. Arbitrary.
MOST_GAIN = 0.7
# Fitted: within these the Bessel functions of SciPy and Octave err as `from_scaled` says. Far outside they
# may be 0, with no warning. At a fractional order SciPy loses MILLER_UNITS up to MILLER_END.
MOST_LIBRARY_ORDER = 200
LEAST_LIBRARY_ARGUMENT = 1e-3
MOST_LIBRARY_ARGUMENT = 1e4
MILLER_UNITS = 100
MILLER_END = 22
# Beyond this, or its reciprocal, a library may have overflowed or underflowed on the way. Arbitrary.
MOST_FROM_LIBRARY = 1e280


def step_of(w: Number, size: Real) -> tuple[Number, Number]:
    """2/w as a head and a tail. Rounded to one double, it would err alike at every order."""
    inverse = polar_inverse(w, size)
    head = head_of(2 * inverse)
    high = head_of(w)
    low = w - high
    if is_complex(w):
        one = head.real * high.real
        other = head.imag * high.imag
        rest = (
            (2 - max(one, -other)) - min(one, -other) - 1j * (head.real * high.imag + head.imag * high.real)
        )
        return head, (rest - head * low) * inverse
    return head, (2 - head * high - head * low) * inverse


def k_recurrence(
    order: Real, count: Real, w: Number, size: Real, first: Wide, second: Wide
) -> tuple[Wide, Wide]:
    """From K at `order` and at the next one, the same `count` orders up (DLMF 10.29.1)."""
    if count == 0:
        return first, second
    exponent = max(first.exponent, second.exponent)
    here = shifted(first.mantissa, first.exponent - exponent)
    above = shifted(second.mantissa, second.exponent - exponent)
    inherited = shifted(first.error, first.exponent - exponent) + shifted(
        second.error, second.exponent - exponent
    )
    share = inherited / (norm1(here) + norm1(above)) + sqrt(count) * EPSILON
    head, tail = step_of(w, size)
    offset = order * (head + tail)
    k = 1
    while k <= count:
        following = (k * head + (k * tail + offset)) * above + here
        here = above
        above = following
        k = k + 1
        if norm1(above) > LARGE:
            bits = bits_in(norm1(above))
            here = shifted(here, -bits)
            above = shifted(above, -bits)
            exponent = exponent + bits
    # Where it oscillates, the error is a share of the amplitude.
    error = share * (norm1(here) + (norm1(above) if order + count < size else 0))
    return rescaled(here, exponent, error), rescaled(above, exponent, share * (norm1(here) + norm1(above)))


def leading_term(order: Real, w: Number) -> Wide:
    """(w/2)**order / Gamma(order + 1), as a product whose roundings are independent."""
    count = floor(order + 0.5)
    mu = order - count
    value = 1
    if mu != 0:
        value = polar_power(w / 2, abs(w) / 2, mu) * (
            gamma_even_fit(8 * mu * mu - 1) - mu * gamma_odd_fit(8 * mu * mu - 1)
        )
    half = widen(w / 2)
    exponent = count * half.exponent
    product = value
    k = 1
    while k <= count:
        product = product * half.mantissa / (mu + k)
        k = k + 1
        if not SMALL < norm1(product) < LARGE:
            bits = bits_in(norm1(product))
            product = shifted(product, -bits)
            exponent = exponent + bits
    return rescaled(product, exponent, sqrt(2 * count + 1) * EPSILON * norm1(product))


def i_series(order: Real, w: Number) -> Wide:
    """DLMF 10.25.2."""
    quarter = w * w / 4
    term = 1
    total = 1
    magnitude = 1
    k = 1
    while k * norm1(term) > EPSILON * magnitude:
        term = term * (quarter * (1 / (k * (order + k))))
        total = total + term
        magnitude = magnitude + norm1(term)
        k = k + 1
    return times(Wide(total, 0, (1 + k / 4) * EPSILON * magnitude), leading_term(order, w))


def i_ratio(order: Real, w: Number, size: Real) -> Number:
    """I(order + 1, w) / I(order, w), by its continued fraction (DLMF 10.33.1)."""
    head, tail = step_of(w, size)
    offset = (order - floor(order)) * (head + tail)
    k = floor(order) + 1
    top_before = 0
    top = 1
    bottom_before = 1
    bottom = k * head + (k * tail + offset)
    while norm1(top) * norm1(bottom) < CONVERGED_FRACTION and k < order + MOST_STEPS:
        k = k + 1
        factor = k * head + (k * tail + offset)
        top_after = factor * top + top_before
        bottom_after = factor * bottom + bottom_before
        top_before = top
        bottom_before = bottom
        top = top_after
        bottom = bottom_after
    return top * polar_inverse(bottom, abs(bottom)) if k < order + MOST_STEPS and bottom != 0 else NAN


def is_stable_upwards(order: Real, w: Number, size: Real) -> bool:
    """Neither solution of the recurrence gains much on the other, up to this order or the turning point."""
    return abs(w.real) * min(order / size, 1) * min(order / size, 1) < MOST_GAIN


def k_pair(order: Real, w: Number) -> tuple[Wide, Wide]:
    """At this order and the next. For Re w < 0 it needs `is_stable_upwards`."""
    size = abs(w)
    if not order < MOST_STEPS:
        return widen(NAN), widen(NAN)
    if size < TINY_ARGUMENT and order > 1:
        here = over(widen(0.5 / order), leading_term(order, w))
        return here, over(multiple(2 * order, here), widen(w))
    count = floor(order + 0.5)
    first, second = k_base(order - count, w, size)
    if size < TINY_ARGUMENT and count == 1:
        return second, plus(first, over(multiple(2 * order, second), widen(w)))
    here, above = k_recurrence(order - count, count, w, size, first, second)
    return here, above


def is_for_library(order: Real, w: Number) -> bool:
    return (
        order < MOST_LIBRARY_ORDER and LEAST_LIBRARY_ARGUMENT < abs(w) < MOST_LIBRARY_ARGUMENT and w.real >= 0
    )


def from_scaled(order: Real, size: Real, scaled: Complex, amplitude: Real, wave: Wide) -> Wide:
    """A library's value, times the exponential that it left out."""
    units = BESSEL_UNITS + 2 * order + min(size, order * order)
    units = units + (MILLER_UNITS if size < MILLER_END and not is_whole(order) else 0)
    error = units * EPSILON * (norm1(scaled) + amplitude)
    return rescaled(scaled * wave.mantissa, wave.exponent, error * norm1(wave.mantissa))


def k_on_right(order: Real, w: Number) -> Wide:
    if is_provided(library_scaled_k):
        if is_for_library(order, w):
            scaled = library_scaled_k(order, w)
            if 0 < norm1(scaled) < MOST_FROM_LIBRARY:
                return from_scaled(order, abs(w), scaled, 0, wide_exp(-w))
    here, above = k_pair(order, w)
    return here


def i_on_right(order: Real, w: Number) -> Wide:
    size = abs(w)
    if is_provided(library_scaled_i):
        if is_for_library(order, w):
            scaled = library_scaled_i(order, w)
            if 1 / MOST_FROM_LIBRARY < norm1(scaled) < LARGE:
                amplitude = 1 / sqrt(size) if size > order + 1 and w.real < 1 else 0
                return from_scaled(order, size, scaled, amplitude, wide_exp(w.real))
    if not order < MOST_STEPS:
        return widen(NAN)
    if has_k_series(-w, size) or size * size < 2 * SERIES_LOSS * (order + 1):
        return i_series(order, w)
    if order < size and is_stable_upwards(order, w, size):
        # I has the recurrence of K at -w.
        count = floor(order + 0.5)
        first, second = i_base(order - count, w, size)
        here, above = k_recurrence(order - count, count, -w, size, first, second)
        return here
    # The Wronskian (DLMF 10.28.2).
    here, above = k_pair(order, w)
    return over(widen(polar_inverse(w, size)), plus(above, multiple(i_ratio(order, w, size), here)))
