"""Bounds on the factors of a series' term, from the present index N onwards.

A bound is four numbers. At each n >= N, the logarithm of the factor's size is bounded by

    start + power log(n/N) + the sum of (rate + factorial log(k/N)) over k from N to n - 1.

So x**n has a rate, n**2 a power, and n! has factorial = 1.
`sense` is 1 for an upper bound and -1 for a lower one.
"""

from .elementary import is_whole
from .primitives import Complex, Number, Real, Wide, conjugate, is_complex, is_finite, log, sqrt
from .wide import LN2, UNDERFLOW, norm1

# They stand for the logarithms of zero, and of what has no bound yet. Zero times that is still zero.
LOG_ZERO = -1e250
UNBOUNDED = 1e200
# A logarithm below this holds a multiple of LOG_ZERO, whatever was added to it. Derived from those two.
VANISHED = -1e245
# A divisor that oscillates or cancels is taken to stay above this share of its size, as a logarithm.
# Derived: it is below the rounding of a double, so a deeper dip is a zero for all that the arguments tell.
DEEPEST_DIP = -40
# The same for a function that has no zeros, and only ripples. Arbitrary.
DEEPEST_RIPPLE = -7
# The ratio of the order to |z| past which Y, H and K have no zeros. Derived: the zeros lie on a curve that
# comes no nearer to the origin than 0.66 of the order (Olver 1954).
PAST_ZEROS = 1.6
# The nepers after which a wave that has crossed a medium and returned is below the rounding. Derived.
OPAQUE = 20
# Below this share, the part of a sum that cancels is taken for rounding. Arbitrary.
LEAST_BALANCE = 1e-12


def log_of(magnitude: Real) -> Real:
    return LOG_ZERO if magnitude == 0 else log(magnitude) if is_finite(magnitude) else UNBOUNDED


def log_size(a: Wide) -> Real:
    magnitude = abs(a.mantissa) + a.error
    return log_of(magnitude) + (a.exponent * LN2 if magnitude > 0 else 0)


def log_base(a: Wide) -> Complex:
    return LOG_ZERO if a.mantissa == 0 else log(a.mantissa) + a.exponent * LN2


def is_tail_below(index: Real, start: Real, power: Real, rate: Real, factorial: Real, limit: Real) -> bool:
    """By comparison with a geometric series, or with the integral of a power."""
    decay = -rate - max(power, 0) / index
    count = 1 / decay if decay > 0 else index / (-power - 1)
    converges = factorial <= 0 and rate <= 0 and (decay > 0 or power < -1)
    return start < VANISHED or (converges and start + log_of(abs(count)) <= limit)


def has_final_sign(value: Number, far: Number) -> bool:
    """A polynomial, or a difference of it, already has the sign, or the direction, that it ends with."""
    return (value * conjugate(far / norm1(far))).real >= 0 or far == 0


def is_nonincreasing(power: Real, rate: Real, factorial: Real) -> bool:
    return power <= 0 and rate <= 0 and factorial <= 0


def is_crossing(
    gap: Real, power: Real, rate: Real, factorial: Real, power2: Real, rate2: Real, factorial2: Real
) -> bool:
    """A term is exp(gap) times a constant, and heads for it. Its lower bound comes first, then its upper."""
    rises = is_nonincreasing(-power, -rate, -factorial) and power + rate + factorial > 0
    falls = is_nonincreasing(power2, rate2, factorial2) and power2 + rate2 + factorial2 < 0
    return (rises and gap < 0) or (falls and gap > 0)


def sum_bound(
    start: Real,
    power: Real,
    rate: Real,
    factorial: Real,
    start2: Real,
    power2: Real,
    rate2: Real,
    factorial2: Real,
) -> tuple[Real, Real, Real, Real]:
    """For the larger of two terms. One that is zero for good has no say."""
    if start2 < VANISHED:
        return start, power, rate, factorial
    if start < VANISHED:
        return start2, power2, rate2, factorial2
    highest = max(start, start2) if is_finite(start + start2 + rate + rate2) else UNBOUNDED
    return highest, max(power, power2), max(rate, rate2), max(factorial, factorial2)


def rate_correction(index: Real, size: Real, step: Real, factorial: Real, sense: Real) -> Real:
    """A ratio of successive values goes as size + step (k - N), which is not quite in proportion to k."""
    return sense * max(0, sense * factorial * log_of(abs(step) * index / size)) if step != 0 else 0


def gamma_bound(index: Real, z: Number, step: Real, sense: Real) -> tuple[bool, Real]:
    """Whether Gamma(z) is past its poles, or among them for good, and its rate (DLMF 5.6.4, 5.5.3)."""
    is_settled = step == 0 or (z.real > 2 if step > 0 else z.real < -1 and is_whole(step))
    size = abs(z if step > 0 else 1 - z)
    moved = size + abs(step) if sense * step > 0 else size - 1
    return is_settled, step * log_of(abs(moved)) + rate_correction(
        index, size, step, step, sense
    ) if step != 0 else 0


def regular_bound(
    index: Real, value: Real, order: Real, step: Real, z: Complex, sense: Real
) -> tuple[Real, Real, Real]:
    """Of J, whose logarithm is now `value` (DLMF 10.10.1, 10.14.3): start, rate and factorial."""
    size = abs(z)
    if order < 0 or step < 0:
        return sense * UNBOUNDED, 0, 0
    if order < size and sense > 0:
        return abs(z.imag), 0, 0
    root = sqrt(abs((order + 1) ** 2 - size * size))
    ratio = size / (order + 1 + (root if sense > 0 else order + 1 + size * min(1, size / (order + 1))))
    rate = step * log_of(ratio) + rate_correction(index, order + 1, step, -step, sense)
    return value + (DEEPEST_DIP if order < size else 0), rate, -step


def singular_bound(
    index: Real, value: Real, order: Real, step: Real, z: Complex, is_rising: bool, sense: Real
) -> tuple[Real, Real, Real]:
    """Of Y, H or K, by the recurrence (DLMF 10.6.1). With `is_rising` it grows with the order throughout."""
    size = abs(z)
    if order * step < 0 or order == 0 or (sense < 0 and not is_rising and abs(order) < PAST_ZEROS * size):
        return sense * UNBOUNDED, 0, 0
    level = abs(order)
    if sense < 0 and level < size + 1:
        return value + DEEPEST_RIPPLE, 0, 0
    above = 2 * level + size * min(1, size / level)
    below = level - 1 + sqrt(abs((level - 1) ** 2 - size * size))
    ratio = (above + 2 * max(abs(step) - 1, 0) if sense > 0 else below) / size
    return (
        value + sense,
        abs(step) * log_of(ratio) + rate_correction(index, level, step, abs(step), sense),
        abs(step),
    )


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


def is_past_turning(order: Real, z: Number) -> bool:
    """A Bessel function no longer oscillates with its order, or is so damped that one of its waves is all."""
    size = norm1(z)
    if is_complex(z):
        size = sqrt(z.real * z.real + z.imag * z.imag)
    damping = abs(z.imag)
    return order > size + 2 or (order > 0 and (2 * damping > size or (damping > OPAQUE and 4 * order < size)))


def balance_of(size: Real, spread: Real) -> Real:
    """Of a sum whose terms have the total size `spread`: 0 if none cancel, and 1 if all do."""
    return (spread - size) / (spread + size + UNDERFLOW) + LEAST_BALANCE


def is_nearing_zero(balance: Real, before: Real, reach: Real) -> bool:
    """At its present pace it gets to 1 within as many terms again, which are `reach` times the last step."""
    return balance > before and (balance > 1 or log(balance) + reach * log(balance / before) > 0)


def observed_bound(
    now: Real, before: Real, count: Real, final: Real, is_settled: bool, may_dip: bool
) -> tuple[Real, Real]:
    """The start and the rate of a smooth factor, from its logarithm now and `count` terms ago."""
    if count > 0 and now < VANISHED and before < VANISHED:
        return LOG_ZERO, 0
    # It may be passing through a zero.
    rate = max((now - before) / count, final)
    start = before + count * rate - (DEEPEST_DIP if may_dip else 0)
    is_known = is_settled and is_finite(count + final) and VANISHED < before < UNBOUNDED and now < UNBOUNDED
    return start if is_known else UNBOUNDED, rate if is_known else 0
