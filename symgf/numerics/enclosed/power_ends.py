"""An integrand that is a sum of powers and logarithms at one end, with any exponents that converge.

In the logarithm of the distance, the terms of the trapezoid rule are sums of geometric sequences. A linear
recurrence that is fitted to them (Prony's method) sums their tail, as the ε-algorithm does in QUADPACK's QAGS
(Piessens et al. 1983). So t^(−0.999 + 3i) costs no more than 1/√t.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

from flint import acb, acb_mat, arb, ctx

from ..balls import NAN, BallEstimate, midpoint_modulus, widened
from .quadrature_rules import Integrand, digits_above, share_of_change

# Arbitrary: the spare digits that the integrand should have, since the fit magnifies its error.
FITTING_DIGITS = 16
# Arbitrary: the first step, the steps that it takes to make one block of terms, and the most halvings of it.
_FIRST_STEP, _BLOCK_STEPS, _MAX_LEVELS = 0.25, 5, 4
# Arbitrary: the longest recurrence, which is the most powers that count at the depth of the fit.
_MAX_ORDER = 10
# Arbitrary: a sequence whose ratio is nearer to 1 than this is taken to diverge.
_MARGIN = 1e-6
# Arbitrary: an error is this many times the change between two fits.
_CHANGE_FACTOR = 10
# Arbitrary: the fit is tested at a distance that spends this share of the bits.
_PROBE_SHARE = 0.55
_FAILED = BallEstimate(NAN, arb(0))


def from_power_end(f: Integrand, digits: int, floor: arb) -> BallEstimate:
    """The integral of `f` from its singular end 0 to 1. NaN if it has no such form, or diverges."""

    @cache
    def sample(x: float) -> acb:
        node, weight = _node(x, ctx.prec)
        return f(node) * weight

    # Deeper in, fewer powers count, and the fit is better conditioned.
    for depth in (_MAX_ORDER + 2 * digits // 3, _MAX_ORDER + 3 * digits // 2):
        if (result := _trapezoid(sample, depth, digits, floor)).value.is_finite():
            break
    return result


def _trapezoid(sample: Callable[[float], acb], depth: int, digits: int, floor: arb) -> BallEstimate:
    """Add `depth` blocks of terms and their fitted tail, and halve the step until the total settles."""
    # At the regular end the weights fall as exp(−exp |x|).
    first = -math.ceil(math.log(math.log(10) * (digits + 4)) / (_FIRST_STEP * _BLOCK_STEPS))
    result, previous, gained = _FAILED, NAN, 0.0
    for level in range(_MAX_LEVELS + 1):
        step, steps = _FIRST_STEP / 2**level, _BLOCK_STEPS * 2**level

        def terms(block: int, step: float = step, steps: int = steps) -> list[acb]:
            return [step * sample((block * steps + j) * step) for j in range(steps)]

        values = [terms(block) for block in range(first, depth)]
        blocks = [sum(block, acb(0)) for block in values]
        magnitude = sum((midpoint_modulus(value) for block in values for value in block), arb(0))
        beyond = max(2, int(_PROBE_SHARE * ctx.prec * math.log(2) / (step * steps)) - depth)
        tolerance = (magnitude + floor) * arb(10) ** -(digits + 1)
        tail = _tail(blocks, tolerance, beyond, sum(terms(depth + beyond), acb(0)))
        if not tail.is_finite():
            return _FAILED
        head = sum(blocks, acb(0))
        total, magnitude = head + tail, magnitude + midpoint_modulus(tail)
        change = BallEstimate(widened(total, abs(total.mid() - previous.mid())), magnitude)
        if level:
            error = abs(total.mid() - previous.mid()) * share_of_change(change.digits, gained)
            result, gained = BallEstimate(widened(total, error), magnitude), change.digits
            if digits_above(result, floor) >= digits:
                break
        previous = total
    return result


@lru_cache(maxsize=2**14)
def _node(x: float, bits: int) -> tuple[arb, arb]:
    """A node and its weight. For large x both are power series in exp(−x)."""
    decay = arb(-x).exp()
    ratio = (x - decay).exp()
    node = 1 / (1 + ratio)
    return node.mid(), (1 + decay) * ratio * node * node


def _tail(blocks: list[acb], tolerance: arb, beyond: int, probe: acb) -> acb:
    """The sum of all later blocks, by the shortest recurrence that holds. `probe` is the one at `beyond`."""
    if not all(block.is_finite() for block in (*blocks, probe)):
        return NAN
    known = [block.mid() for block in blocks]
    for order in range(1, min(_MAX_ORDER, len(known) // 2 - 1) + 1):
        weights, earlier = _recurrence(known, order), _recurrence(known[:-2], order)
        tail = _sum_after(known, weights)
        change = abs(_sum_after(known[:-2], earlier) - known[-2] - known[-1] - tail)
        if not _CHANGE_FACTOR * change <= tolerance:
            continue
        if not _decays(weights):
            return NAN
        miss = abs(_predicted(known, weights, beyond) - probe.mid())
        if not miss <= tolerance:
            continue
        noise = max(block.rad() for block in blocks[-2 * order :]) / abs(1 - sum(weights, acb(0)))
        error = arb(0, (_CHANGE_FACTOR * change + miss + noise).abs_upper())
        is_real = all(block.imag.is_zero() for block in blocks)
        return acb(tail.real + error, 0 if is_real else tail.imag + error)
    return NAN


def _recurrence(known: list[acb], order: int) -> list[acb]:
    """The weights that give each of the last terms from the `order` before it, the earliest first."""
    last = known[-2 * order :]
    matrix = acb_mat([last[row : row + order] for row in range(order)])
    solved = matrix.solve(acb_mat([[value] for value in last[order:]]), nonstop=True, algorithm="approx")
    return [solved[row, 0].mid() for row in range(order)]


def _sum_after(known: list[acb], weights: list[acb]) -> acb:
    order = len(weights)
    carried = (weight * sum(known[j - order :], acb(0)) for j, weight in enumerate(weights))
    return sum(carried, acb(0)) / (1 - sum(weights, acb(0)))


def _predicted(known: list[acb], weights: list[acb], beyond: int) -> acb:
    last = known[-len(weights) :]
    for _ in range(beyond + 1):
        last = [*last[1:], sum((w * value for w, value in zip(weights, last, strict=True)), acb(0)).mid()]
    return last[-1]


def _decays(weights: list[acb]) -> bool:
    """Whether all roots of the recurrence are inside the unit circle, by the test of Schur and Cohn."""
    coefficients = [c * arb(1 - _MARGIN) ** j for j, c in enumerate([*weights, acb(-1)])]
    while len(coefficients) > 1:
        reflection = coefficients[0] / coefficients[-1].conjugate()
        if not abs(reflection) < 1:
            return False
        pairs = zip(coefficients[1:], coefficients[-2::-1], strict=True)
        coefficients = [(c - reflection * mirrored.conjugate()).mid() for c, mirrored in pairs]
    return True
