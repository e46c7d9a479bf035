"""Bounds on the factors of a series' term, from the present index N onwards.

A bound is four numbers. At each n >= N, the logarithm of the factor's size is bounded by

    start + power log(n/N) + the sum of (rate + order log(k/N)) over k from N to n - 1.

So x**n has a rate, n**2 a power, and n! the order 1. `way` is 1 for an upper bound and -1 for a lower one.
"""

from .elementary import is_whole
from .primitives import Complex, Number, Real, Wide, conjugate, is_finite, log, sqrt
from .wide import LN2, norm1

# They stand for the logarithms of zero, and of what has no bound yet. Zero times that is still zero.
LOG_ZERO = -1e250
UNBOUNDED = 1e200
# A divisor that oscillates or cancels is taken to stay above this share of its size, as a logarithm.
# Derived: it is below the rounding of a double, so a deeper dip is a zero for all that the arguments tell.
DIP = -40
# The same for a function that has no zeros, and only wavers. Arbitrary.
WAVER = -7


def log_of(magnitude: Real) -> Real:
    return LOG_ZERO if magnitude == 0 else log(magnitude) if is_finite(magnitude) else UNBOUNDED


def log_size(a: Wide) -> Real:
    magnitude = abs(a.mantissa) + a.error
    return log_of(magnitude) + (a.exponent * LN2 if magnitude > 0 else 0)


def log_base(a: Wide) -> Complex:
    return LOG_ZERO if a.mantissa == 0 else log(a.mantissa) + a.exponent * LN2


def is_tail_below(index: Real, start: Real, power: Real, rate: Real, order: Real, limit: Real) -> bool:
    """By comparison with a geometric series, or with the integral of a power."""
    decay = -rate - max(power, 0) / index
    count = 1 / decay if decay > 0 else index / (-power - 1)
    converges = order <= 0 and rate <= 0 and (decay > 0 or power < -1)
    return start < 1e-5 * LOG_ZERO or (converges and start + log_of(abs(count)) <= limit)


def recedes(value: Number, far: Number) -> bool:
    """A polynomial, or a difference of it, already points the way that it ends."""
    return (value * conjugate(far / norm1(far))).real >= 0 or far == 0


def is_level(power: Real, rate: Real, order: Real) -> bool:
    return power <= 0 and rate <= 0 and order <= 0


def is_crossing(
    gap: Real, power: Real, rate: Real, order: Real, power2: Real, rate2: Real, order2: Real
) -> bool:
    """A term is exp(gap) times a constant, and heads for it. Its lower bound comes first, then its upper."""
    rises = is_level(-power, -rate, -order) and power + rate + order > 0
    falls = is_level(power2, rate2, order2) and power2 + rate2 + order2 < 0
    return (rises and gap < 0) or (falls and gap > 0)


def sum_bound(
    start: Real, power: Real, rate: Real, order: Real, start2: Real, power2: Real, rate2: Real, order2: Real
) -> tuple[Real, Real, Real, Real]:
    """For the larger of two terms. One that is zero for good has no say."""
    if start2 < 1e-5 * LOG_ZERO:
        return start, power, rate, order
    if start < 1e-5 * LOG_ZERO:
        return start2, power2, rate2, order2
    highest = max(start, start2) if is_finite(start + start2 + rate + rate2) else UNBOUNDED
    return highest, max(power, power2), max(rate, rate2), max(order, order2)


def slack(index: Real, size: Real, step: Real, order: Real, way: Real) -> Real:
    """A ratio of successive values goes as size + step (k - N), which is not quite in proportion to k."""
    return way * max(0, way * order * log_of(abs(step) * index / size)) if step != 0 else 0


def gamma_bound(index: Real, z: Number, step: Real, way: Real) -> tuple[bool, Real]:
    """Whether Gamma(z) is past its poles, or among them for good, and its rate (DLMF 5.6.4, 5.5.3)."""
    is_settled = step == 0 or (z.real > 2 if step > 0 else z.real < -1 and is_whole(step))
    size = abs(z if step > 0 else 1 - z)
    moved = size + abs(step) if way * step > 0 else size - 1
    return is_settled, step * log_of(abs(moved)) + slack(index, size, step, step, way) if step != 0 else 0


def regular_bound(
    index: Real, value: Real, order: Real, step: Real, z: Complex, way: Real
) -> tuple[Real, Real, Real]:
    """Of J, whose logarithm is now `value` (DLMF 10.10.1, 10.14.3): the start, the rate and the order."""
    size = abs(z)
    if order < 0 or step < 0:
        return way * UNBOUNDED, 0, 0
    if order < size and way > 0:
        return abs(z.imag), 0, 0
    root = sqrt(abs((order + 1) ** 2 - size * size))
    ratio = size / (order + 1 + (root if way > 0 else order + 1 + size * min(1, size / (order + 1))))
    rate = step * log_of(ratio) + slack(index, order + 1, step, -step, way)
    return value + (DIP if order < size else 0), rate, -step


def singular_bound(
    index: Real, value: Real, order: Real, step: Real, z: Complex, is_rising: bool, way: Real
) -> tuple[Real, Real, Real]:
    """Of Y, H or K, by the recurrence (DLMF 10.6.1). With `is_rising` it grows with the order throughout."""
    size = abs(z)
    if order * step < 0 or order == 0 or (way < 0 and not is_rising and abs(order) < 1.6 * size):
        return way * UNBOUNDED, 0, 0
    level = abs(order)
    if way < 0 and level < size + 1:
        return value + WAVER, 0, 0
    above = 2 * level + size * min(1, size / level)
    below = level - 1 + sqrt(abs((level - 1) ** 2 - size * size))
    ratio = (above + 2 * max(abs(step) - 1, 0) if way > 0 else below) / size
    return value + way, abs(step) * log_of(ratio) + slack(index, level, step, abs(step), way), abs(step)


def ellipse_rate(x: Complex) -> Real:
    """Off the cut a Legendre function grows by this with each degree (DLMF 14.15.13)."""
    axis = (abs(x - 1) + abs(x + 1)) / 2
    return 0 if x.imag == 0 and abs(x.real) <= 1 else log(axis + sqrt(abs(axis * axis - 1)))


def legendre_bound(
    degree: Real, step: Real, order: Real, extra: Real, square: Real, sine: Real
) -> tuple[Real, Real]:
    """The start and the power of P on the cut, from the logarithms of its sine and of 1 - x**2.

    It is below a power of the degree, and below its leading term on the axis. `extra` raises the order.
    """
    count = abs(order) + extra
    power = order + extra
    if degree * step < 0 or abs(degree) < count + 1:
        return UNBOUNDED, 0
    reach = log(abs(degree) + (count + 1 if power > 0 else -count))
    anywhere = power * reach - count * min(square, 0) / 2
    on_axis = (count + power) * reach
    return count * sine + min(anywhere, on_axis), max(power, 0) if anywhere < on_axis else count + power
