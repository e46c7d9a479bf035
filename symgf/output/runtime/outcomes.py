"""Decisions: which case applies, whether a sum has converged, what a limit is, and the status."""

from .elementary import is_whole
from .primitives import NAN, Complex, Number, Real, Wide, is_finite, log
from .wide import EPSILON, LN2, minus, narrow, norm1, rescaled, shifted, widen

OK = 0
BAD_ARGUMENT = 1
NO_VALUE = 2
NOT_CONVERGED = 3
INACCURATE = 4

# So small that every term of a power series but the leading one is lost in the rounding.
# Arbitrary otherwise.
FIRST_STEP = 1e-30
SECOND_STEP = 1e-51
THIRD_STEP = 1e-72
# For a divisor that vanishes far faster than the other zeros. To see it grow, those stay at WIDE_STEP.
# Arbitrary.
DEEP_STEP = 1e-70
DEEPEST_STEP = 1e-140
WIDE_STEP = 1e-6
# From one ray to the next, a value tends to zero if it loses so many bits, and grows if it gains so many. It
# is steady if it changes by so many of its errors, and this share of itself. Arbitrary; the cases of
# tests/output/test_limits.py fall on both sides.
SHRINKING_BITS = 6
GROWING_BITS = 10
STEADY_ERRORS = 64
STEADY_SHARE = 1e-12


def by_sign(u: Real, below: Number, on: Number, above: Number) -> Number:
    # In this order, arrays of points make one choice and not two.
    return (below if u < 0 else above) if abs(u) > 0 else on if u == 0 else NAN


def wide_by_sign(u: Real, below: Wide, on: Wide, above: Wide) -> Wide:
    return below if u < 0 else above if u > 0 else on if u == 0 else widen(NAN)


def is_moderate(z: Number, most: Real) -> bool:
    """It is finite, and not extreme."""
    return norm1(z) <= most and (norm1(z) >= 1 / most or z == 0)


def is_negligible(term: Real, magnitude: Real) -> bool:
    """True of NaN too, since no later term can mend it."""
    return not term > EPSILON * magnitude


def is_wide_negligible(term: Wide, total: Wide) -> bool:
    magnitude = norm1(total.mantissa) + total.error / EPSILON
    return is_negligible(shifted(norm1(term.mantissa), term.exponent - total.exponent), magnitude)


def infinitesimal(a: Wide, ray: Real, first: Complex, second: Complex, third: Complex) -> Wide:
    """On a ray a zero is an infinitesimal, so that 0/0 comes out as the ratio of the leading terms."""
    usual = first * (FIRST_STEP if is_whole((ray - 1) / 3) else WIDE_STEP)
    step = second * SECOND_STEP if ray == 2 else third * THIRD_STEP if ray == 3 else usual
    return widen(step) if ray > 0 and a.mantissa == 0 else a


def higher_infinitesimal(a: Wide, is_zero: bool, ray: Real, first: Complex, second: Complex) -> Wide:
    """On its own rays 0 to 2, an infinitesimal is far smaller than the others."""
    step = second * DEEPEST_STEP if ray == 0 else first * (DEEP_STEP if ray == 1 else DEEPEST_STEP)
    return widen(step) if is_zero and 0 <= ray <= 2 else a


def has_value(a: Wide) -> bool:
    return is_finite(a.mantissa + a.error)


def bits_of(magnitude: Real, exponent: Real) -> Real:
    """The binary logarithm of magnitude * 2**exponent."""
    return log(magnitude) / LN2 + exponent if magnitude > 0 else -1e300


def is_shrinking(far: Wide, near: Wide) -> bool:
    before = bits_of(norm1(far.mantissa) + far.error, far.exponent)
    return bits_of(norm1(near.mantissa) + near.error, near.exponent) <= before - SHRINKING_BITS


def is_steady(far: Wide, near: Wide) -> bool:
    change = minus(far, near)
    allowed = STEADY_ERRORS * change.error + STEADY_SHARE * shifted(
        norm1(near.mantissa), near.exponent - change.exponent
    )
    # A rounding error that grows is a sign that the leading terms cancel.
    is_growing = (
        bits_of(near.error, near.exponent)
        > bits_of(far.error + EPSILON * norm1(far.mantissa), far.exponent) + GROWING_BITS
    )
    return norm1(change.mantissa) <= allowed and not is_growing


def limit_of(at: Wide, first: Wide, second: Wide, third: Wide) -> Wide:
    """From the values at the point and on three rays, which differ in distance and in direction."""
    if has_value(at) or not (has_value(first) and has_value(second) and has_value(third)):
        return at
    if is_shrinking(first, second) and is_shrinking(second, third):
        return widen(0)
    if not (is_steady(first, second) and is_steady(second, third)):
        return at
    return rescaled(third.mantissa if norm1(third.mantissa) > third.error else 0, third.exponent, third.error)


def bits_beyond(a: Wide, limit: Wide) -> Real:
    gap = minus(a, limit)
    return bits_of(norm1(gap.mantissa) + gap.error, gap.exponent)


def confirmed_limit(at: Wide, limit: Wide, first: Wide, near: Wide, deep: Wide, deepest: Wide) -> Wide:
    """The limit, unless the value strays from it, or grows, as one divisor vanishes faster than the rest."""
    if has_value(at) or not (has_value(limit) and has_value(near) and has_value(deep) and has_value(deepest)):
        return at
    is_small = bits_beyond(near, limit) <= bits_beyond(first, limit) + GROWING_BITS
    # A logarithm gains a whole bit.
    is_bounded = bits_beyond(deepest, limit) <= bits_beyond(deep, limit) + 0.5
    return limit if is_bounded and (is_small if limit.mantissa == 0 else is_steady(limit, near)) else at


def size_of(a: Wide) -> Real:
    return norm1(narrow(a))


def error_of(a: Wide) -> Real:
    return shifted(a.error, a.exponent)


def status_of(magnitude: Real, stalled: bool) -> Real:
    return OK if is_finite(magnitude) else NOT_CONVERGED if stalled else NO_VALUE
