"""Quadrature rules that estimate their own error. They see only their nodes.

The double-exponential rules are those of Takahasi and Mori (1974).
"""

from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb, ctx

from ..balls import BallEstimate, digits_of, gauss_legendre, midpoint_modulus, widened

Integrand = Callable[[arb], acb]
# Maps the trapezoid rule's variable, and the precision, to a node and its weight.
Transform = Callable[[float, int], tuple[arb, arb]]

# Arbitrary: a higher Gauss order is tried only while the digits grow by this factor.
_LEAST_GAIN = 1.3
# Arbitrary: the trapezoid rule's first step, how many times it is halved, and the nodes that it takes on each
# side at first: at least the one number, and at most the other beyond that.
_FIRST_STEP, _MAX_LEVELS, _LEAST_NODES, _MORE_NODES = 0.25, 6, 8, 32
# Arbitrary: the rule fails unless what is cut off at its ends is this many digits below the whole.
_CUT_DIGITS = 8
# Arbitrary: digits that grow by this factor, to more than this many, are taken to be doubling.
_DOUBLING_GAIN, _DOUBLING_DIGITS = 1.7, 5


def sum_estimates(parts: list[BallEstimate]) -> BallEstimate:
    return BallEstimate(sum((p.value for p in parts), acb(0)), sum((p.magnitude for p in parts), arb(0)))


def digits_above(part: BallEstimate, floor: arb) -> float:
    """The digits that this part leaves to a whole whose other parts have the magnitude `floor`."""
    return digits_of(part.value, part.magnitude + floor)


def tanh_sinh(f: Integrand, start: arb, stop: arb, digits: int, floor: arb) -> BallEstimate:
    """For a function that may be singular at either end."""

    def transform(t: float, bits: int) -> tuple[arb, arb]:
        gap, weight = ((stop - start) * part for part in _tanh_sinh(abs(t), bits))
        return (stop - gap if t > 0 else start + gap).mid(), weight

    return double_exponential(f, transform, digits, floor)


@lru_cache(maxsize=2**14)
def _tanh_sinh(t: float, bits: int) -> tuple[arb, arb]:
    """The distance from the nearer end of a unit interval, and the weight."""
    sinh, cosh = arb(t).sinh_cosh()
    decay = (-arb.pi() * sinh).exp()
    gap = decay / (1 + decay)
    return gap, arb.pi() * cosh * gap / (1 + decay)


@lru_cache(maxsize=2**14)
def exponential(t: float, bits: int) -> tuple[arb, arb]:
    """For a half-line on which the integrand falls exponentially."""
    decay = arb(-t).exp()
    gap = (t - decay).exp()
    return gap, gap * (1 + decay)


@lru_cache(maxsize=2**14)
def algebraic(t: float, bits: int) -> tuple[arb, arb]:
    """For a half-line on which it falls as a power."""
    sinh, cosh = arb(t).sinh_cosh()
    gap = (2 * sinh).exp()
    return gap, 2 * cosh * gap


def gauss(f: Integrand, start: arb, stop: arb, order: int, digits: int) -> BallEstimate:
    """One Gauss–Legendre rule. The ball holds its rounding, and not its truncation error."""
    middle, half = (start + stop) / 2, (stop - start) / 2
    values = [weight * half * f((middle + half * x).mid()) for x, weight in gauss_legendre(order, ctx.prec)]
    value = sum(values, acb(0))
    if value.is_finite() and all(term.contains(0) for term in values):
        # The integrand is zero but for rounding, so the ball itself says all that can be said.
        return BallEstimate(value, value.rad() * arb(10) ** (digits + 2))
    return BallEstimate(value, sum(map(midpoint_modulus, values), arb(0)))


def gauss_doubling(f: Integrand, start: arb, stop: arb, digits: int, floor: arb, first: int) -> BallEstimate:
    """Gauss rules of rising order, from `first`. The error is the change between the last two."""
    # An odd order first: two even ones would agree on the principal value of a pole in the middle.
    previous, gained = gauss(f, start, stop, first | 1, digits), 0.0
    for order in (3 * first // 2, 5 * first // 2, 4 * first):
        current = gauss(f, start, stop, order, digits)
        result = BallEstimate(widened(current.value, abs(current.value - previous.value)), current.magnitude)
        if digits_above(result, floor) >= digits or not result.digits > _LEAST_GAIN * gained:
            break
        previous, gained = current, result.digits
    return result


def share_of_change(digits: float, digits_before: float) -> arb:
    """The trapezoid rule's error, as a share of the change that the last halving of its step made."""
    # The digits double with each level, once they begin to come. Where that is seen, half is counted on.
    is_doubling = digits > _DOUBLING_GAIN * digits_before > _DOUBLING_DIGITS
    return arb(10) ** -int(min(digits, 1000) / 2) if is_doubling else arb(1)


def double_exponential(
    f: Integrand, transform: Transform, digits: int, floor: arb, reach: float = 0
) -> BallEstimate:
    """The trapezoid rule, with its step halved until it settles. Its variable goes at least to `reach`."""
    failed = BallEstimate(acb(arb.nan()), arb(0))

    def sample(t: float) -> acb:
        node, weight = transform(t, ctx.prec)
        return f(node) * weight

    step, values, ends, cut = _FIRST_STEP, [sample(0.0)], [], arb(0)
    sizes, small = [midpoint_modulus(values[0])], arb(10) ** -(digits + 3)
    peak = sizes[0]
    for direction in (-1, 1):
        negligible_run, count, least = 0, 0, _LEAST_NODES + int(max(0, direction * reach) / step)
        while negligible_run < 2:
            value = sample(direction * (count + 1) * step)
            if not value.is_finite() or count == least + _MORE_NODES:
                break
            count += 1
            values.append(value)
            sizes.append(midpoint_modulus(value))
            peak = max(peak, sizes[-1])
            negligible_run = negligible_run + 1 if count >= least and sizes[-1] <= peak * small else 0
        cut += 4 * sizes[-1]
        ends.append(count)
    low, high = ends
    value, magnitude = step * sum(values, acb(0)), step * sum(sizes, arb(0))
    if not cut < (magnitude + floor) * arb(10) ** -_CUT_DIGITS and not magnitude.is_zero():
        return failed
    result, gained = failed, 0.0
    for level in range(1, _MAX_LEVELS + 1):
        step, low, high = step / 2, 2 * low, 2 * high
        fresh = [sample(j * step) for j in range(1 - low, high, 2)]
        finer = value / 2 + step * sum(fresh, acb(0))
        magnitude = magnitude / 2 + step * sum(map(midpoint_modulus, fresh), arb(0))
        change = BallEstimate(widened(finer, abs(finer - value)), magnitude)
        error = change.value.rad() * share_of_change(change.digits, gained)
        result, value, gained = BallEstimate(widened(finer, error + cut), magnitude), finer, change.digits
        if digits_above(result, floor) >= digits or not result.digits > 2 ** (level - 3):
            break
        if error < cut:
            # No finer step makes up for what was cut off.
            break
    return result
