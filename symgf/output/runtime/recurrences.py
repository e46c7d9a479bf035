"""The steps by which a loop carries a function from one term to the next.

A carried value is a plain mantissa with an exponent that seldom changes. A Bessel function is carried as a
window of ten successive orders of

    g(k + 1) = (2k/z) g(k) - parity g(k - 1),

which is DLMF 10.6.1, or with a parity of -1 DLMF 10.29.1. The level k is the order, or its negative.
"""

from .gamma import MOST_STEPS
from .primitives import NAN, Complex, Number, Real, Wide, conjugate, floor, is_complex, is_finite, log, sqrt
from .rounding import INJECTION_GAIN
from .wide import (
    EPSILON,
    FIRST_ORDER_SHARE,
    UNDERFLOW,
    bits_in,
    norm1,
    over,
    shifted,
    squared_modulus,
    widen,
)

# A mantissa is kept between this and its reciprocal. Derived: `compiler.scaling` lets 12 meet in a product.
MOST_MANTISSA = 1e12
# A power of two below this exponent is replaced by zero, with the larger error FLUSHED. Arbitrary.
MOST_SCALE_BITS = 330
FLUSHED = 1e-99
# The exponent of an exact zero, so that it never sets the scale of a sum. Arbitrary.
ZERO_BITS = -1e12
# A term this far below another's exponent is dropped. Derived: their mantissas cannot make up for it.
MOST_ALIGNED_BITS = 700
# The orders that each window adds. The routines below are written out for this number.
WINDOW_ORDERS = 8
# The logarithm of the factor that a window may span. Derived: about that of MOST_MANTISSA squared.
WINDOW_SPREAD = 54
# The ratio of successive values up to which a whole window spans less. Derived: exp(WINDOW_SPREAD / 9).
GENTLE_RATIO = 400
# A solution may fall by this factor on the way up, which magnifies its error by the square. Arbitrary.
MOST_FALL = 4
# The square of the units that one step loses. Fitted to Arb's values, also near the turning point.
STEP_VARIANCE = 6
# The multiple of one sample of the noise that is taken for its size. Arbitrary.
NOISE_MARGIN = 2
# Derived: its reciprocal is below the rounding, also where the convergents close in slowly.
FRACTION_GROWTH = 1e18


def lesser(a: Real, b: Real) -> Real:
    """Compilers make one instruction of this, and a call of min."""
    return a if a < b else b


def greater(a: Real, b: Real) -> Real:
    return a if a > b else b


def power_of_two(bits: Real) -> Real:
    return 0 if bits < -MOST_SCALE_BITS else NAN if bits > MOST_SCALE_BITS else 2**bits


def alignment(bits: Real) -> Real:
    return 1 if bits == 0 else 0 if bits < -MOST_ALIGNED_BITS else 2**bits


def injected(z: Number, error: Real, trial: Real, first: Real, second: Real) -> Number:
    """Moved by a large multiple of its error, in trial -1 as in 1 but back. It stays on an axis."""
    if trial == 0:
        return z
    step = INJECTION_GAIN * error * (second if trial == 2 else trial * first)
    if is_complex(z):
        return z + step * (1 if z.imag == 0 else 1j if z.real == 0 else 0.8 + 0.6j)
    return z + step


def error_in_trial(error: Real, peak: Real, magnitude: Real, trial: Real) -> Real:
    """Of a sum whose partial sums reach `peak`. Where its terms cancel, their errors add in quadrature."""
    return error if trial == 0 else error * sqrt(lesser((peak + error) / (magnitude + error + UNDERFLOW), 1))


def observed_error(magnitude: Real, error: Real, changes: Real, noise: Real, rest: Real) -> Real:
    """From the `changes` that two trials made and their estimate of the `rest`, if that is less.

    Opposite trials cancel but for their `noise`, which is a sample of what the recurrences' steps lose.
    """
    observed = changes / INJECTION_GAIN + NOISE_MARGIN * noise + rest
    return observed if observed < error and error * INJECTION_GAIN < FIRST_ORDER_SHARE * magnitude else error


def is_off_scale(magnitude: Real) -> bool:
    return magnitude > MOST_MANTISSA or (magnitude > 0 and magnitude * MOST_MANTISSA < 1)


def shared_exponent(a: Wide, b: Wide, c: Wide) -> Real:
    """It is 0 if that will do, and else brings the largest mantissa to about 1."""
    highest = max(a.exponent, max(b.exponent, c.exponent))
    magnitude = (
        norm1(mantissa_at(a, highest)) + norm1(mantissa_at(b, highest)) + norm1(mantissa_at(c, highest))
    )
    if magnitude == 0 or (highest == 0 and 1e-3 < magnitude < 1e3):
        return 0
    return highest + bits_in(magnitude)


def mantissa_at(a: Wide, exponent: Real) -> Complex:
    return shifted(a.mantissa, a.exponent - exponent)


def error_at(a: Wide, exponent: Real) -> Real:
    return shifted(a.error, a.exponent - exponent)


def checked_mantissa(a: Wide, exponent: Real, swing: Real) -> Complex:
    """NaN if it is far off scale, and not merely near a zero."""
    value = mantissa_at(a, exponent)
    is_zero = a.mantissa == 0 and a.error == 0
    return value if is_zero or (norm1(value) + swing) * 100 * MOST_MANTISSA > 1 else NAN


def ripple_share(level: Real, z: Number) -> Real:
    """1 where the solutions oscillate, and beyond that the ratio of successive values."""
    return lesser(norm1(z) / (2 * abs(level) + 2) * (2 if abs(level) < norm1(z) else 1), 1)


def seeded_window(
    level: Real, z: Complex, a: Wide, b: Wide, c: Wide
) -> tuple[Real, Real, Real, Real, Complex, Complex, Complex]:
    """A short window from single values: its exponent, units, swing and peak, as below, and its values."""
    exponent = shared_exponent(a, b, c)
    middle = norm1(mantissa_at(b, exponent))
    peak = norm1(mantissa_at(a, exponent)) + middle
    swing = lesser(peak, middle + norm1(mantissa_at(c, exponent))) * ripple_share(level, z) / 2
    v0 = checked_mantissa(a, exponent, swing)
    v1 = checked_mantissa(b, exponent, swing)
    v2 = checked_mantissa(c, exponent, swing)
    units = error_at(a, exponent) / (norm1(v0) + swing + UNDERFLOW)
    units = max(units, error_at(b, exponent) / (norm1(v1) + swing + UNDERFLOW))
    units = max(units, error_at(c, exponent) / (norm1(v2) + swing + UNDERFLOW))
    return exponent, 2 + units / EPSILON, swing, peak, v0, v1, v2


def upward_run(
    k: Real, step: Number, parity: Real, v0: Number, v1: Number
) -> tuple[Number, Number, Number, Number, Number, Number, Number, Number]:
    """The values at the eight levels after k and k + 1."""
    v2 = (k + 1) * step * v1 - parity * v0
    v3 = (k + 2) * step * v2 - parity * v1
    v4 = (k + 3) * step * v3 - parity * v2
    v5 = (k + 4) * step * v4 - parity * v3
    v6 = (k + 5) * step * v5 - parity * v4
    v7 = (k + 6) * step * v6 - parity * v5
    v8 = (k + 7) * step * v7 - parity * v6
    return v2, v3, v4, v5, v6, v7, v8, (k + 8) * step * v8 - parity * v7


def minimal_pair(level: Real, step: Number, parity: Real) -> tuple[Number, Number]:
    """A multiple of the minimal solution at this level and the next, by its continued fraction."""
    k = level + 1
    upper_before = 0
    upper = parity
    lower_before = 1
    lower = k * step
    while norm1(upper) * norm1(lower) < FRACTION_GROWTH and k < level + MOST_STEPS:
        k = k + 1
        upper_after = k * step * upper - parity * upper_before
        lower_after = k * step * lower - parity * lower_before
        upper_before = upper
        lower_before = lower
        upper = upper_after
        lower = lower_after
    return lower if k < level + MOST_STEPS else NAN, upper


def downward_run(
    k: Real, step: Number, parity: Real, v0: Number, v1: Number
) -> tuple[Number, Number, Number, Number, Number, Number, Number, Number]:
    """The same for the minimal solution, by Miller's method. Both values fix its scale, as one may be 0."""
    u8, u9 = minimal_pair(k + 8, step, parity)
    u7, u6, u5, u4, u3, u2, u1, u0 = upward_run(-k - 9, -parity * step, parity, u9, u8)
    scale = (v0 * conjugate(u0) + v1 * conjugate(u1)) * (1 / (squared_modulus(u0) + squared_modulus(u1)))
    return scale * u2, scale * u3, scale * u4, scale * u5, scale * u6, scale * u7, scale * u8, scale * u9


def picked(
    place: Real,
    v0: Number,
    v1: Number,
    v2: Number,
    v3: Number,
    v4: Number,
    v5: Number,
    v6: Number,
    v7: Number,
    v8: Number,
    v9: Number,
) -> Number:
    """The value at this place in a window."""
    return (
        ((v0 if place < 1 else v1) if place < 2 else v2 if place < 3 else v3 if place < 4 else v4)
        if place < 5
        else ((v5 if place < 6 else v6) if place < 7 else v7 if place < 8 else v8 if place < 9 else v9)
    )


def stable_run(
    k: Real, z: Number, parity: Real, is_minimal: bool, peak: Real, v0: Number, v1: Number
) -> tuple[Real, Real, Real, Number, Number, Number, Number, Number, Number, Number, Number]:
    """The factor by which it has fallen on the way up, its new peak, its least swing, and the next values.

    The Wronskian is fixed, so as this solution falls the others rise.
    """
    if z == 0:
        return 1 if is_minimal and k > -1 else NAN, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
    step = 2 / z
    is_wave = z.imag == 0 and parity > 0 and abs(k + 4) + 5 < abs(z.real)
    fall = NAN
    least = NAN
    v2 = v0
    v3 = v0
    v4 = v0
    v5 = v0
    v6 = v0
    v7 = v0
    v8 = v0
    v9 = v0
    is_downward = is_minimal and k > -1 and k + 9 > norm1(z)
    if not is_downward:
        v2, v3, v4, v5, v6, v7, v8, v9 = upward_run(k, step, parity, v0, v1)
        least = least_swing(v0, v1, v2, v3, v4, v5, v6, v7, v8, v9)
        fall = 1 if is_wave or peak < least else peak / least
        is_downward = is_minimal and k > -1 and not fall <= MOST_FALL
    if is_downward:
        v2, v3, v4, v5, v6, v7, v8, v9 = downward_run(k, step, parity, v0, v1)
        least = least_swing(v0, v1, v2, v3, v4, v5, v6, v7, v8, v9)
        fall = 1
    last = norm1(v8) + norm1(v9)
    return (
        fall,
        last if is_wave or is_downward or last > peak else peak,
        least,
        v2,
        v3,
        v4,
        v5,
        v6,
        v7,
        v8,
        v9,
    )


def least_swing(
    v0: Number,
    v1: Number,
    v2: Number,
    v3: Number,
    v4: Number,
    v5: Number,
    v6: Number,
    v7: Number,
    v8: Number,
    v9: Number,
) -> Real:
    """Of two neighbours together, which have no common zero."""
    least = lesser(lesser(norm1(v0) + norm1(v1), norm1(v2) + norm1(v3)), norm1(v4) + norm1(v5))
    return lesser(least, lesser(norm1(v6) + norm1(v7), norm1(v8) + norm1(v9)))


def next_window(
    offset: Real,
    z: Number,
    parity: Real,
    is_minimal: bool,
    unseen: Real,
    top: Real,
    exponent: Real,
    units: Real,
    peak: Real,
    a: Number,
    b: Number,
) -> tuple[
    Real, Real, Real, Real, Real, Real,
    Number, Number, Number, Number, Number, Number, Number, Number, Number, Number,
]:  # fmt: skip
    """From a and b, the values at the places top - 1 and top. A level is its place plus `offset`.

    `unseen` is 1, or 0 in a trial that shows what the steps lose.

    It returns the new first and last place, the exponent, the error in units of a value's size plus `swing`,
    that swing, the peak since the last downward run, and the values. The last place is NaN if no run is
    stable.
    """
    k = top - 1 + offset
    fall, crest, least, v2, v3, v4, v5, v6, v7, v8, v9 = stable_run(k, z, parity, is_minimal, peak, a, b)
    ratio = 0 if z == 0 else 2 * (abs(k + 4) + 5) / norm1(z)
    count = WINDOW_ORDERS
    last = norm1(v8) + norm1(v9)
    if not ratio < GENTLE_RATIO:
        # Only the first few values fit one exponent.
        count = min(floor(WINDOW_SPREAD / log(ratio)) - 1, WINDOW_ORDERS)
        last = norm1(picked(count + 1, a, b, v2, v3, v4, v5, v6, v7, v8, v9))
        crest = last
    first = norm1(a) + norm1(b)
    bits = 0
    scale = 1
    if is_off_scale(first) or is_off_scale(last):
        bits = bits_in(first * last) / 2
        bits = floor(bits)
        scale = 2**-bits
    is_sound = fall <= MOST_FALL and count >= 1 and is_finite(last + least)
    return (
        top - 1,
        top + count if is_sound else NAN,
        exponent + bits,
        sqrt(units * units + unseen * (STEP_VARIANCE * count + 4 * squared_modulus(fall * fall))),
        scale * least * ripple_share(abs(k + 4) + 4, z) / 2,
        scale * crest,
        scale * a,
        scale * b,
        scale * v2,
        scale * v3,
        scale * v4,
        scale * v5,
        scale * v6,
        scale * v7,
        scale * v8,
        scale * v9,
    )


def next_degree(
    degree: Real, order: Real, x: Number, square: Number, here: Number, above: Number
) -> tuple[Number, Number]:
    """A Ferrers function, and that of the next order over the sine, at degree + 1 (DLMF 14.10.2, 14.10.4).

    The step turns the pair by the angle. So it loses nothing near the axis, as that in three degrees does.
    """
    reach = degree + order + 1
    return (reach * x * here + square * above) * (
        1 / greater(degree - order + 1, 0.5)
    ), x * above - reach * here


def negative_order_ratio(degree: Real, order: Real) -> Real:
    """At the order -m the pair has the factor (n - m)!/(n + m)! (DLMF 14.9.3). This is what the step adds."""
    return (degree + 1 + order) / (abs(degree + 1) - order) if order < 0 else 1


def lower_order(
    degree: Real, order: Real, x: Number, square: Number, sine: Number, here: Number, above: Number
) -> tuple[Number, Number]:
    """That pair at the next order towards 0 (DLMF 14.10.1)."""
    m = abs(order)
    product = (degree + m) * (m - degree - 1)
    scale = 0 if sine == 0 else 1 / (sine * (product if order > 0 else 1))
    return (2 * m * x * here + square * above) * scale, product * here * scale


def pair_errors(
    degree: Real,
    order: Real,
    x: Real,
    sine: Real,
    here: Real,
    above: Real,
    seeded: Real,
    unseen: Real,
    x_error: Real,
    square_error: Real,
) -> tuple[Real, Real]:
    """The errors of that pair. The arguments are sizes, and `seeded` is its first relative error."""
    count = degree + 1
    # The ratio of the amplitude of the second to that of the first.
    ratio = count * count / (count * sine + 2 * order + 2)
    share = seeded + 2 * EPSILON * unseen * sqrt(count) + square_error * ratio
    # At x = 0 one of the two is exactly zero.
    crossed = share * lesser(count * x, 1) + count * x_error
    share = share + count * x_error
    return share * here + crossed * above * sine / count, share * above + crossed * here * ratio


def seeded_pair(
    degree: Real, order: Real, root: Real, sine: Complex, here: Wide, upper: Wide
) -> tuple[Real, Real, Complex, Complex]:
    """That pair from two single values: its exponent, its relative error and its mantissas."""
    above = widen(0) if sine == 0 else over(upper, widen(sine))
    exponent = shared_exponent(here, above, above)
    first = mantissa_at(here, exponent)
    second = mantissa_at(above, exponent)
    count = abs(degree) + 1
    ratio = count * count / (count * root + 2 * abs(order) + 2)
    error = error_at(here, exponent) + error_at(above, exponent) / ratio
    return exponent, error / (norm1(first) + norm1(second) / ratio + UNDERFLOW), first, second
