"""Integrals over a finite range, cut into pieces until an enclosure shows that no piece hides a peak.

A piece about which the integrand is analytic takes Gauss's rule, with the rigorous bound of `acb.integral`.
That routine is not called, since it loses an exception that is raised in its integrand, such as a time limit,
and goes on with a stale value.
"""

import heapq
import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import count, pairwise
from typing import Protocol

from flint import acb, arb, ctx

from ..._errors import ConvergenceError, Divergence
from ..balls import BITS_PER_DIGIT, Estimate, is_nonzero, largest, log2
from .quadrature_rules import Integrand, digits_above, gauss, gauss_doubling, tanh_sinh, total

# Arbitrary: together they end a hopeless integral in seconds.
_MAX_PIECES, _MAX_HALVINGS = 4000, 7
# Arbitrary: the ellipses that are tried, by the sum of their semi-axes on a piece of half-width 1.
_ELLIPSES = (2, 4, 12, 64)
# Fitted: what exceeds its samples by no more than this on the first ellipse is seen by the rules' nodes.
_TAME = 2**20
# Arbitrary: an estimate with fewer digits says nothing.
LEAST_DIGITS = 6
# Arbitrary: the distances from an end at which a pole is sought, in bits for each bit of the precision.
_NEAR, _NEAR_ZERO = (0.6, 0.7), (4.0, 4.5)


class Piece(Protocol):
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


def integrate(
    f: Integrand, piece: Callable[[arb, arb], Piece], points: list[arb], digits: int, floor: arb | None = None
) -> Estimate:
    """Integrate from the first point to the last. Singularities are quickest where they are among the points.

    The digits are those of the integral of |f|, or of `floor` if that is larger.
    """
    magnitude, tolerance = floor or arb(0), arb(10) ** -(digits + 3)
    parts: list[Estimate] = []
    slivers: list[tuple[arb, arb]] = []
    queue: list[tuple[float, int, arb, arb, int, Piece, acb]] = []
    serial = count()

    def add(start: arb, stop: arb, halvings: int) -> None:
        if (number := next(serial)) > _MAX_PIECES + 4 * len(points):
            raise ConvergenceError(f"its integrand varies too fast near {_shown(start)}")
        known = piece(start, stop)
        values = known.on_axis()
        crude = (values if values.is_finite() else known.typical() * _TAME) * (stop - start)
        # The largest come first, so that the rest can be seen to be negligible.
        heapq.heappush(queue, (-log2(crude.abs_upper()), number, start, stop, halvings, known, crude))

    for start, stop in pairwise(points):
        add(start, stop, 0)
    while queue:
        _, _, start, stop, halvings, known, crude = heapq.heappop(queue)
        if crude.is_finite() and crude.abs_upper() <= magnitude * tolerance / 100:
            parts.append(Estimate(crude, arb(0)))
            continue
        result = _on_piece(f, known, start, stop, digits, magnitude)
        if result is not None and (digits_above(result, magnitude) >= digits or halvings == _MAX_HALVINGS):
            parts.append(_accepted(f, result, magnitude, start, stop))
            magnitude = (magnitude + result.magnitude).mid()
            for end, other in () if known.on_axis().is_finite() else ((start, stop), (stop, start)):
                if any(end is point for point in points):
                    _refuse_pole(f, end, other - end)
        elif _is_sliver(f, start, stop, points, crude):
            slivers.append((start, stop))
        else:
            # Off centre, so that a pole in the middle is not met exactly.
            middle = (start + (stop - start) * 15 / 32).mid()
            add(start, middle, halvings + (result is not None))
            add(middle, stop, halvings + (result is not None))
    parts += [_accepted(f, _estimate(f, *ends, digits, magnitude), magnitude, *ends) for ends in slivers]
    return total(parts)


def _shown(point: arb) -> str:
    return str(point.str(6, radius=False))


def _accepted(f: Integrand, result: Estimate, magnitude: arb, start: arb, stop: arb) -> Estimate:
    if digits_above(result, magnitude) < LEAST_DIGITS:
        # An integrand that is itself a wide ball, as beside a root that is only enclosed, explains that.
        noise = f((start + (stop - start) * 0.3821).mid()).rad() * (stop - start)
        if not (result.value.is_finite() and result.value.rad() <= 100 * noise):
            raise ConvergenceError(f"it does not settle near {_shown(start)}, and may diverge")
    return result


def _refuse_pole(f: Integrand, end: arb, width: arb) -> None:
    """A pole may be too weak for the nodes to feel, but it shows when looked at closely enough."""

    def is_level(shares: tuple[float, float]) -> bool:
        gaps = (width * arb(2) ** -int(share * ctx.prec) for share in shares)
        far, near = (gap * f((end + gap).mid()) for gap in gaps)
        return is_nonzero(far) and abs(near) > abs(far) * 0.999999

    is_pole = is_level(_NEAR)
    if end.is_zero() and not is_pole:
        # Here one can look much closer, and so past an integrable singularity that hides the pole.
        with suppress(ConvergenceError):
            is_pole = is_level(_NEAR_ZERO)
    if is_pole:
        raise Divergence(f"it diverges at {_shown(end)}")


def _is_sliver(f: Integrand, start: arb, stop: arb, points: list[arb], crude: acb) -> bool:
    """Halving is no more use, since the piece holds a singularity or the precision is spent."""
    length, width = points[-1] - points[0], log2(stop - start)
    spent = (log2(abs(start) + abs(stop)) - width) / ctx.prec
    if spent > 0.6 or (not crude.is_finite() and width < min(0, log2(length)) - 0.6 * ctx.prec):
        return True
    # Beside a double zero only half the bits count, so a bounded integrand stops sooner.
    usual = (points[0] + length * 0.3821).mid()
    return spent > 0.4 and not crude.is_finite() and not abs(f(start.mid())) > _TAME * abs(f(usual))


def _on_piece(
    f: Integrand, known: Piece, start: arb, stop: arb, digits: int, magnitude: arb
) -> Estimate | None:
    """None if the piece is too long for its nodes to be trusted."""
    middle, half = (start + stop) / 2, (stop - start) / 2

    def box(ellipse: int) -> acb:
        along, across = (half * (ellipse + sign / ellipse) / 2 for sign in (1, -1))
        return middle + acb(arb(0, along.abs_upper()), arb(0, across.abs_upper()))

    @cache
    def sample() -> arb:
        # Off the simple fractions of the piece, where zeros tend to be.
        values = [f((middle + half * x).mid()) for x in (-0.5377, 0.3119)]
        if not any(value.is_finite() for value in values):
            raise ConvergenceError(f"its integrand has no finite value near {_shown(middle)}")
        return (half * largest(filter(is_nonzero, values))).mid()

    def scale() -> arb:
        return max(magnitude, sample())

    # Far from a peak on a background, only the background then sets the order.
    dropped = known.drop_below(lambda: scale() * arb(10) ** -(digits + 4) / half) * half
    if (ceiling := known.enclosure(box(_ELLIPSES[0]))).is_finite():
        goal, best = scale() * arb(10) ** -(digits + 2), (math.inf, arb(0))
        for ellipse in _ELLIPSES:
            ceiling = ceiling if ellipse == _ELLIPSES[0] else known.enclosure(box(ellipse))
            rule = _gauss_order(ceiling.abs_upper() * half, ellipse, goal)
            if not rule[0] < best[0]:
                break
            best = rule
        if best[0] <= 3 * digits + 12:
            result = gauss(f, start, stop, int(best[0]), digits)
            # Only the axis can tell that the integrand is real, and not just real at the nodes.
            error = arb(0, (best[1] + 4 * dropped).abs_upper())
            is_real = result.value.imag.is_zero() and known.on_axis().imag.is_zero()
            return Estimate(result.value + acb(error, 0 if is_real else error), result.magnitude)
    ceiling = (known.model(box(_ELLIPSES[0])).abs_upper() * half).mid()
    if not ceiling.is_finite():
        return None
    reference = scale()
    if sample().is_zero():
        # Terms that cancel everywhere are judged by their own size.
        reference = reference.max(half * known.model(acb(start.union(stop))).abs_upper())
    return _estimate(f, start, stop, digits, magnitude, ceiling) if ceiling <= _TAME * reference else None


def _gauss_order(ceiling: arb, ellipse: int, goal: arb) -> tuple[float, arb]:
    """The order that meets the goal, and its error, as in Arb's `acb_calc_integrate_gl_auto_deg`."""
    if ceiling.is_zero():
        return 1, ceiling
    error = ceiling * 64 * ellipse / (15 * (ellipse - 1))
    needed = (log2(error) - log2(goal)) / (2 * math.log2(ellipse))
    if not math.isfinite(needed):
        return math.inf, error
    # In fours, since each order has its own table.
    order = 4 * max(1, math.ceil(needed / 4))
    return order, error / arb(ellipse) ** (2 * order)


def _estimate(
    f: Integrand, start: arb, stop: arb, digits: int, floor: arb, ceiling: arb | None = None
) -> Estimate:
    # A piece that is small beside the rest needs fewer nodes.
    spared = (log2(floor) - log2(ceiling)) / BITS_PER_DIGIT if ceiling is not None and ceiling < floor else 0
    result = gauss_doubling(f, start, stop, digits, floor, int(max(LEAST_DIGITS, digits - spared)))
    if digits_above(result, floor) >= digits:
        return result
    return max(result, tanh_sinh(f, start, stop, digits, floor), key=lambda x: digits_above(x, floor))
