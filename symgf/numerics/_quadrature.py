"""Integrals along the real axis, at high precision."""

from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb, ctx

from .._errors import ConvergenceError
from ._balls import Estimate, size, widened
from ._series import sum_series

Integrand = Callable[[arb], acb]
# Maps the trapezoid rule's variable, and the precision, to a node and its weight.
Transform = Callable[[float, int], tuple[arb, arb]]

_MAX_DEPTH = 7


def total(parts: list[Estimate]) -> Estimate:
    return Estimate(sum((p.value for p in parts), acb(0)), sum((p.magnitude for p in parts), arb(0)))


def integrate_finite(f: Integrand, start: arb, stop: arb, digits: int, depth: int = 0) -> Estimate:
    """Integrate a function that is smooth inside the interval. It may be singular at either end."""
    result = _gauss_doubling(f, start, stop, digits)
    if result.digits >= digits:
        return result

    def tanh_sinh(t: float, bits: int) -> tuple[arb, arb]:
        gap, weight = ((stop - start) * part for part in _tanh_sinh(abs(t), bits))
        return (stop - gap if t > 0 else start + gap).mid(), weight

    result = max(result, _double_exponential(f, tanh_sinh, digits), key=lambda estimate: estimate.digits)
    if result.digits >= digits:
        return result
    if depth == _MAX_DEPTH:
        if result.digits < 6:
            raise ConvergenceError(f"it does not settle near {start.str(6, radius=False)}, and may diverge")
        return result
    middle = (start + (stop - start) * 15 / 32).mid()
    halves = ((start, middle), (middle, stop))
    return total([integrate_finite(f, a, b, digits, depth + 1) for a, b in halves])


def integrate_tail(f: Integrand, start: arb, digits: int, finer: Integrand | None = None) -> Estimate:
    """Integrate from `start` to infinity. The integrand may oscillate, but must die out.

    `finer` is the same function with more digits to spare, for extrapolation.
    """

    for transform in (_exp_sinh, _algebraic):
        result = _double_exponential(lambda gap: f((start + gap).mid()), transform, digits)
        if result.digits >= digits:
            return result
    return _panel_series(finer or f, start, digits)


@lru_cache(maxsize=2**14)
def _tanh_sinh(t: float, bits: int) -> tuple[arb, arb]:
    """The distance from the nearer end of a unit interval, and the weight."""
    sinh, cosh = arb(t).sinh_cosh()
    decay = (-arb.pi() * sinh).exp()
    gap = decay / (1 + decay)
    return gap, arb.pi() * cosh * gap / (1 + decay)


@lru_cache(maxsize=2**14)
def _exp_sinh(t: float, bits: int) -> tuple[arb, arb]:
    decay = arb(-t).exp()
    gap = (t - decay).exp()
    return gap, gap * (1 + decay)


@lru_cache(maxsize=2**14)
def _algebraic(t: float, bits: int) -> tuple[arb, arb]:
    sinh, cosh = arb(t).sinh_cosh()
    gap = (2 * sinh).exp()
    return gap, 2 * cosh * gap


@lru_cache(maxsize=64)
def _gauss_rule(order: int, bits: int) -> list[tuple[arb, arb]]:
    return [arb.legendre_p_root(order, j, weight=True) for j in range(order)]


def _gauss(f: Integrand, start: arb, stop: arb, order: int) -> Estimate:
    middle, half = (start + stop) / 2, (stop - start) / 2
    values = [weight * half * f((middle + half * x).mid()) for x, weight in _gauss_rule(order, ctx.prec)]
    value = sum(values, acb(0))
    if value.is_finite() and all(term.contains(0) for term in values):
        # The integrand is zero but for rounding, so the ball itself says all that can be said.
        return Estimate(value, value.rad() * arb(2) ** ctx.prec)
    return Estimate(value, sum(map(size, values), arb(0)))


def _gauss_doubling(f: Integrand, start: arb, stop: arb, digits: int) -> Estimate:
    # An odd order first: two even ones would agree on the principal value of a pole in the middle.
    previous, gained = _gauss(f, start, stop, digits | 1), 0.0
    for order in (3 * digits // 2, 5 * digits // 2, 4 * digits):
        current = _gauss(f, start, stop, order)
        result = Estimate(widened(current.value, abs(current.value - previous.value)), current.magnitude)
        if result.digits >= digits or not result.digits > 1.3 * gained:
            break
        previous, gained = current, result.digits
    return result


def _double_exponential(f: Integrand, transform: Transform, digits: int) -> Estimate:
    """The trapezoid rule, with its step halved until it settles."""
    failed = Estimate(acb(arb.nan()), arb(0))

    def sample(t: float) -> acb:
        node, weight = transform(t, ctx.prec)
        return f(node) * weight

    step, values, ends, cut = 0.25, [sample(0.0)], [], arb(0)
    sizes, small = [size(values[0])], arb(10) ** -(digits + 3)
    peak = sizes[0]
    for direction in (-1, 1):
        quiet = count = 0
        while quiet < 2:
            value = sample(direction * (count + 1) * step)
            if not value.is_finite() or count == 32:
                break
            count += 1
            values.append(value)
            sizes.append(size(value))
            peak = max(peak, sizes[-1])
            quiet = quiet + 1 if count >= 8 and sizes[-1] <= peak * small else 0
        cut += 4 * sizes[-1]
        ends.append(count)
    low, high = ends
    value, magnitude = step * sum(values, acb(0)), step * sum(sizes, arb(0))
    if not cut < magnitude * arb(10) ** -8 and not magnitude.is_zero():
        return failed
    result, gained = failed, 0.0
    for level in range(1, 7):
        step, low, high = step / 2, 2 * low, 2 * high
        fresh = [sample(j * step) for j in range(1 - low, high, 2)]
        finer = value / 2 + step * sum(fresh, acb(0))
        magnitude = magnitude / 2 + step * sum(map(size, fresh), arb(0))
        change = Estimate(widened(finer, abs(finer - value)), magnitude)
        # The digits double with each level, once they begin to come. Where that is seen, half is counted on.
        is_doubling = change.digits > 1.7 * gained > 5
        error = change.value.rad() * (arb(10) ** -int(min(change.digits, 1000) / 2) if is_doubling else 1)
        result, value, gained = Estimate(widened(finer, error + cut), magnitude), finer, change.digits
        if result.digits >= digits or not result.digits > 2 ** (level - 3):
            break
    return result


def _panel_series(f: Integrand, start: arb, digits: int) -> Estimate:
    """Cut the axis into panels shorter than half a period, and sum them as a series."""
    # Extrapolation magnifies the error of each panel.
    wanted, digits = digits, digits + max(10, 2 * digits // 3)
    order = digits // 2 - 1

    def group(left: arb, width: arb) -> tuple[list[Estimate], Estimate]:
        """Four panels, and their total, whose error comes from one longer rule across them all."""
        panels = [_gauss(f, left + j * width, left + (j + 1) * width, order) for j in range(4)]
        joined, whole = total(panels), _gauss(f, left, left + 4 * width, 2 * order + 2)
        return panels, Estimate(widened(joined.value, abs(joined.value - whole.value)), joined.magnitude)

    width = arb(256)
    while group(start + 64 * width, width)[1].digits < digits + 1:
        width = (width * 3 / 4).mid()
        if width < 2**-12:
            raise ConvergenceError("its integrand oscillates too fast, or has no value, far out")

    @lru_cache(maxsize=1)
    def checked_group(index: int) -> list[acb]:
        left = start + 4 * index * width
        panels, joined = group(left, width)
        if joined.digits >= digits or index > 2**11:
            return [widened(panel.value, joined.value.rad()) for panel in panels]
        return [integrate_finite(f, left + j * width, left + (j + 1) * width, digits).value for j in range(4)]

    return sum_series(lambda n: checked_group(n // 4)[n % 4], wanted)
