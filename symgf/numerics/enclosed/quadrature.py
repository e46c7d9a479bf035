"""Integrals over a finite range, cut into pieces until an enclosure shows that no piece hides a peak.

A piece about which the integrand is analytic takes Gauss's rule, with the rigorous bound of `acb.integral`
(Petras 2002; Johansson 2018). That routine is not called, since it loses an exception that is raised in its
integrand, such as a time limit, and goes on with a stale value.
"""

import heapq
import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import count, pairwise
from typing import NamedTuple, Protocol

from flint import acb, arb, ctx

from ..._errors import ConvergenceError, Divergence
from ..balls import BITS_PER_DIGIT, BallEstimate, is_nonzero, largest_modulus, log2, midpoint_modulus
from .power_ends import from_power_end
from .quadrature_rules import Integrand, digits_above, gauss, gauss_doubling, sum_estimates, tanh_sinh

# Arbitrary: together they end a hopeless integral in seconds.
_MAX_PIECES, _MAX_HALVINGS = 4000, 7
# Arbitrary: the Bernstein ellipses that are tried, by the sum of their semi-axes for a half-width of 1.
_ELLIPSES = (2, 4, 12, 64)
# Fitted: what exceeds its samples by no more than this on the first ellipse is seen by the rules' nodes.
# tests/numerics/enclosed/test_quadrature.py has a peak that far too large a value would miss.
_MAX_EXCESS = 2**20
# Arbitrary: an estimate with fewer digits says nothing.
_LEAST_DIGITS = 6
# Arbitrary: the distances from an end at which a pole is sought, in bits for each bit of the precision.
_NEAR, _NEAR_ZERO = (0.6, 0.7), (4.0, 4.5)
# Arbitrary: at a pole, distance times value falls by less than this between the two distances.
_LEVEL = 0.999999
# Arbitrary: places that avoid the simple fractions of a piece, where zeros and poles tend to be. The first is
# a share of its length, and the pair are in half-widths from its middle.
_GENERIC_SHARE, _GENERIC_NODES = 0.3821, (-0.5377, 0.3119)
# Arbitrary: a piece is not split once its width has spent this share of the bits, or the smaller share if the
# integrand is bounded.
_SPENT, _SPENT_IF_BOUNDED = 0.6, 0.4
# Arbitrary: an error this many times the integrand's own radius is put down to that radius.
_NOISE_FACTOR = 100
# Arbitrary: the exponent at an end is read at this share of the piece from it.
_EXPONENT_GAP = 2.0**-30
# Fitted for speed: if distance times value falls as a lower power, the tanh-sinh rule is the slower one.
_LEAST_EXPONENT = 0.45
# Arbitrary: a pole is confirmed at this many pairs of distances, the farther moving out by a factor of e.
_POLE_PROBES = 6
# Arbitrary: growth as a higher power of the logarithm than this is put down to a pole.
_MOST_LOGARITHMS = 8


class IntegrandPiece(Protocol):
    """What is known of the integrand on a part of the range. NaN says nothing."""

    def on_axis(self) -> acb:
        """Its values."""

    def typical(self) -> acb:
        """The same, with samples for what cannot be enclosed."""

    def drop_below(self, limit: Callable[[], arb]) -> arb:
        """From now on, leave out terms that are below the limit together on the piece, and bound them."""

    def enclosure(self, box: acb) -> acb:
        """The values of its analytic continuation."""

    def model(self, box: acb) -> acb:
        """The same, with samples for what cannot be enclosed, and without a singularity at a given end."""


class _Pending(NamedTuple):
    rank: tuple[float, int]
    start: arb
    stop: arb
    halvings: int  # since a rule was first applied to it
    bounds: IntegrandPiece
    enclosure: acb  # of its integral


class _GaussBound(NamedTuple):
    order: float  # infinite if none will do
    error: arb


def integrate(
    f: Integrand,
    piece: Callable[[arb, arb], IntegrandPiece],
    points: list[arb],
    digits: int,
    floor: arb | None = None,
    fine: Integrand | None = None,
) -> BallEstimate:
    """Integrate from the first point to the last. Singularities are quickest where they are among the points.

    The digits are those of the integral of |f|, or of `floor` if that is larger. `fine` is `f` with
    digits to spare, for an extrapolation to a singular end.
    """
    fine = fine or f
    magnitude, tolerance = floor or arb(0), arb(10) ** -(digits + 3)
    parts: list[BallEstimate] = []
    unsplittable: list[tuple[arb, arb]] = []
    queue: list[_Pending] = []
    serial = count()

    def add(start: arb, stop: arb, halvings: int) -> None:
        if (number := next(serial)) > _MAX_PIECES + 4 * len(points):
            raise ConvergenceError(f"its integrand varies too fast near {_formatted(start)}")
        bounds = piece(start, stop)
        values = bounds.on_axis()
        enclosure = (values if values.is_finite() else bounds.typical() * _MAX_EXCESS) * (stop - start)
        # The largest come first, so that the rest can be seen to be negligible.
        rank = -log2(enclosure.abs_upper()), number
        heapq.heappush(queue, _Pending(rank, start, stop, halvings, bounds, enclosure))

    for start, stop in pairwise(points):
        add(start, stop, 0)
    while queue:
        _, start, stop, halvings, bounds, enclosure = heapq.heappop(queue)
        if enclosure.is_finite() and enclosure.abs_upper() <= magnitude * tolerance / 100:
            parts.append(BallEstimate(enclosure, arb(0)))
            continue
        result = _integrate_piece(f, fine, bounds, start, stop, digits, magnitude)
        is_full = result is not None and digits_above(result, magnitude) >= digits
        if result is not None and (is_full or halvings == _MAX_HALVINGS):
            parts.append(_accepted(f, result, magnitude, start, stop))
            magnitude = (magnitude + result.magnitude).mid()
            for end, other in () if bounds.on_axis().is_finite() else ((start, stop), (stop, start)):
                if any(end is point for point in points):
                    _refuse_pole(f, end, other - end, magnitude * tolerance if is_full else arb.pos_inf())
        elif _is_unsplittable(f, start, stop, points, enclosure):
            unsplittable.append((start, stop))
        else:
            # Off centre, so that a pole in the middle is not met exactly.
            middle = (start + (stop - start) * 15 / 32).mid()
            add(start, middle, halvings + (result is not None))
            add(middle, stop, halvings + (result is not None))
    parts += [
        _accepted(f, _by_estimating_rules(f, fine, *ends, digits, magnitude), magnitude, *ends)
        for ends in unsplittable
    ]
    return sum_estimates(parts)


def _formatted(point: arb) -> str:
    return str(point.str(6, radius=False))


def _accepted(f: Integrand, result: BallEstimate, magnitude: arb, start: arb, stop: arb) -> BallEstimate:
    """The result, unless it has too few digits."""
    if digits_above(result, magnitude) < _LEAST_DIGITS:
        # An integrand that is itself a wide ball, as beside a root that is only enclosed, explains that.
        noise = f((start + (stop - start) * _GENERIC_SHARE).mid()).rad() * (stop - start)
        if not (result.value.is_finite() and result.value.rad() <= _NOISE_FACTOR * noise):
            raise ConvergenceError(f"it does not settle near {_formatted(start)}, and may diverge")
    return result


def _refuse_pole(f: Integrand, end: arb, width: arb, felt: arb) -> None:
    """A pole may be too weak for the nodes to feel, but it shows when looked at closely enough.

    A rule has accounted for distance times value above `felt`, which logarithms may keep growing for long.
    """

    def grows_as_pole(shares: tuple[float, float]) -> bool:
        # Two complex powers beat, so that one pair of values may seem to grow.
        for probe in range(_POLE_PROBES):
            far_gap, near_gap = (width * arb(2) ** -int(share * ctx.prec) for share in shares)
            gaps = (far_gap * arb(probe).exp(), near_gap)
            far, near = (gap * f((end + gap).mid()) for gap in gaps)
            level = (shares[1] / shares[0]) ** _MOST_LOGARITHMS if abs(far) > felt else _LEVEL
            if not (is_nonzero(far) and abs(near) > abs(far) * level):
                return False
        return True

    is_pole = grows_as_pole(_NEAR)
    if end.is_zero() and not is_pole:
        # Here one can look much closer, and so past an integrable singularity that hides the pole.
        with suppress(ConvergenceError):
            is_pole = grows_as_pole(_NEAR_ZERO)
    if is_pole:
        raise Divergence(f"it diverges at {_formatted(end)}")


def _is_unsplittable(f: Integrand, start: arb, stop: arb, points: list[arb], enclosure: acb) -> bool:
    """Halving is no more use, since the piece holds a singularity or the precision is spent."""
    length, width = points[-1] - points[0], log2(stop - start)
    spent = (log2(abs(start) + abs(stop)) - width) / ctx.prec
    if spent > _SPENT or (not enclosure.is_finite() and width < min(0, log2(length)) - _SPENT * ctx.prec):
        return True
    # Beside a double zero only half the bits count, so a bounded integrand stops sooner.
    usual = (points[0] + length * _GENERIC_SHARE).mid()
    return (
        spent > _SPENT_IF_BOUNDED
        and not enclosure.is_finite()
        and not abs(f(start.mid())) > _MAX_EXCESS * abs(f(usual))
    )


def _integrate_piece(
    f: Integrand, fine: Integrand, bounds: IntegrandPiece, start: arb, stop: arb, digits: int, magnitude: arb
) -> BallEstimate | None:
    """None if the piece is too long for its nodes to be trusted."""
    middle, half = (start + stop) / 2, (stop - start) / 2

    def box(ellipse: int) -> acb:
        along, across = (half * (ellipse + sign / ellipse) / 2 for sign in (1, -1))
        return middle + acb(arb(0, along.abs_upper()), arb(0, across.abs_upper()))

    @cache
    def sample() -> arb:
        values = [f((middle + half * x).mid()) for x in _GENERIC_NODES]
        if not any(value.is_finite() for value in values):
            raise ConvergenceError(f"its integrand has no finite value near {_formatted(middle)}")
        return (half * largest_modulus(filter(is_nonzero, values))).mid()

    def scale() -> arb:
        return max(magnitude, sample())

    # Far from a peak on a background, only the background then sets the order.
    dropped = bounds.drop_below(lambda: scale() * arb(10) ** -(digits + 4) / half) * half
    if (bound := bounds.enclosure(box(_ELLIPSES[0]))).is_finite():
        goal, best = scale() * arb(10) ** -(digits + 2), _GaussBound(math.inf, arb(0))
        for ellipse in _ELLIPSES:
            bound = bound if ellipse == _ELLIPSES[0] else bounds.enclosure(box(ellipse))
            rule = _gauss_order(bound.abs_upper() * half, ellipse, goal)
            if not rule.order < best.order:
                break
            best = rule
        # Arbitrary: past this order the rules that estimate their error, or a split, are cheaper.
        if best.order <= 3 * digits + 12:
            result = gauss(f, start, stop, int(best.order), digits)
            # Only the axis can tell that the integrand is real, and not just real at the nodes.
            error = arb(0, (best.error + 4 * dropped).abs_upper())
            is_real = result.value.imag.is_zero() and bounds.on_axis().imag.is_zero()
            return BallEstimate(result.value + acb(error, 0 if is_real else error), result.magnitude)
    bound = (bounds.model(box(_ELLIPSES[0])).abs_upper() * half).mid()
    if not bound.is_finite():
        return None
    reference = scale()
    if sample().is_zero():
        # Terms that cancel everywhere are judged by their own size.
        reference = reference.max(half * bounds.model(acb(start.union(stop))).abs_upper())
    if not bound <= _MAX_EXCESS * reference:
        return None
    return _by_estimating_rules(f, fine, start, stop, digits, magnitude, bound)


def _gauss_order(bound: arb, ellipse: int, goal: arb) -> _GaussBound:
    """The order that meets the goal, and its error, as in Arb's `acb_calc_integrate_gl_auto_deg`."""
    if bound.is_zero():
        return _GaussBound(1, bound)
    error = bound * 64 * ellipse / (15 * (ellipse - 1))
    needed = (log2(error) - log2(goal)) / (2 * math.log2(ellipse))
    if not math.isfinite(needed):
        return _GaussBound(math.inf, error)
    # In fours, since each order has its own table.
    order = 4 * max(1, math.ceil(needed / 4))
    return _GaussBound(order, error / arb(ellipse) ** (2 * order))


def _by_estimating_rules(
    f: Integrand, fine: Integrand, start: arb, stop: arb, digits: int, floor: arb, bound: arb | None = None
) -> BallEstimate:
    """By Gauss rules of rising order, or else by one for singular ends. `bound` bounds the integral."""
    # A piece that is small beside the rest needs fewer nodes.
    spared = (log2(floor) - log2(bound)) / BITS_PER_DIGIT if bound is not None and bound < floor else 0
    result = gauss_doubling(f, start, stop, digits, floor, int(max(_LEAST_DIGITS, digits - spared)))
    if digits_above(result, floor) >= digits:
        return result
    (end, other), exponent = _most_singular_end(f, start, stop)

    def by_powers() -> BallEstimate:
        width = other - end
        return from_power_end(lambda u: abs(width) * fine((end + width * u).mid()), digits, floor)

    def by_tanh_sinh() -> BallEstimate:
        return tanh_sinh(f, start, stop, digits, floor)

    is_strong = exponent.real < abs(exponent.imag).max(_LEAST_EXPONENT)
    rules = [by_powers, by_tanh_sinh] if is_strong else [by_tanh_sinh]
    for rule in rules:
        result = max(result, rule(), key=lambda x: digits_above(x, floor))
        if digits_above(result, floor) >= digits:
            break
    return result


def _most_singular_end(f: Integrand, start: arb, stop: arb) -> tuple[tuple[arb, arb], acb]:
    """That end and the other, and the power of the distance that distance times value seems to be there."""

    def weight(end: arb, other: arb, share: float = _EXPONENT_GAP) -> acb:
        return share * f((end + (other - end) * share).mid())

    pairs = [(ends, weight(*ends)) for ends in ((start, stop), (stop, start))]
    ends, far = max(pairs, key=lambda pair: midpoint_modulus(pair[1]))
    # Over so long a way, neither a logarithm nor a beat of two powers hides how slowly it falls.
    fall = abs(far / weight(*ends, _EXPONENT_GAP**2)).log() / -math.log(_EXPONENT_GAP)
    turn = (far / weight(*ends, _EXPONENT_GAP * 3 / 4)).arg() / math.log(4 / 3)
    return ends, acb(fall, turn if turn.is_finite() else 0)
