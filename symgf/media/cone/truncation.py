"""Where a cone's series is cut, and how. This is planning only, and always in doubles.

Past ν ≈ |k|r the terms go as (r</r>)^ν exp(±iνd), where d is the angle along the shortest path between the
two directions. A Kaiser (1974) window that suits both sums the series, even at equal radii. Less the same sum
for free space (Kummer's transformation), only paths that touch a wall remain, so that it also converges at
the source.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from ...numerics.integrate import bessel_cutoff
from ...numerics.precision import jit_entry, jitable, jitable_inline

# All arbitrary. A cut that is too early shows in the check, and `campaigns.solvers cone bicone` judges that.
# The check, a second cut whose distance from the first gives the error, is worse by this many nepers.
_CHECK_NEPERS = 2.5
# A clipped series is checked by leaving out one in so many of its degrees.
_CLIPPED_CHECK = 10
# The nodes resolve no quicker window.
_MOST_DECAY = 2.0
# Subtracting takes a third more work for each degree, and can cancel.
_SUBTRACTION_COST = 1.25
# The window starts where the Bessel functions have fallen by so many nepers, and suits their decay so many
# degrees later.
_WINDOW_DELAY, _DECAY_OFFSET = 2.7, 10
# The search for the shortest path by a wall: its rounds and their steps, and a margin on what it finds.
_SEARCH_ROUNDS, _SEARCH_STEPS, _ANGLE_MARGIN = 4, 8, 0.99
_CANCELLED = 3  # nepers, that an oscillating sum loses besides the logarithm of its turns
_OUT_OF_REACH = 4  # times the limit: the length given to a series that no cut can end
_LEAST_RATE = 1e-9  # nepers in a degree


class DegreeBounds(NamedTuple):
    """Whole degrees."""

    lowest: int  # of any mode
    lowest_dirichlet: int
    first_cut: int  # no series ends sooner
    limit: int  # nor later


class Cuts(NamedTuple):
    """For each pair. The window falls from the degree `start` to `end`; if start > end, the cut is sharp."""

    start: np.ndarray
    end: np.ndarray
    check: np.ndarray  # the end of an earlier cut
    decay: np.ndarray  # the window suits terms that go as exp(−decay·ν ± i·frequency·ν)
    frequency: np.ndarray
    depth: np.ndarray  # the nepers by which what is left should be below the terms
    is_subtracted: np.ndarray  # whether the same sum for free space is taken away
    is_clipped: np.ndarray  # by the limit


class _Cut(NamedTuple):
    """One pair's."""

    start: int
    end: int
    check: int
    decay: float
    frequency: float
    depth: float


@jit_entry
def plan_cuts(
    radii: np.ndarray, thetas: np.ndarray, turns: np.ndarray, walls: np.ndarray, k: complex, nepers: float,
    bounds: DegreeBounds, is_total: bool,
) -> Cuts:  # fmt: skip
    """`radii` and `thetas` are [pair, field point or source], and `turns` is |φ − φ′|."""
    first, limit, count = bounds.first_cut, bounds.limit, len(turns)
    starts, ends, checks = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    decays, frequencies, depths = np.zeros(count), np.zeros(count), np.zeros(count)
    is_subtracted, is_clipped = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    for i in range(count):
        theta, source_theta, turn = thetas[i, 0], thetas[i, 1], turns[i]
        inner, outer = min(radii[i, 0], radii[i, 1]), max(radii[i, 0], radii[i, 1])
        direct, reflected = _angle_between(theta, source_theta, turn), math.pi
        for wall in walls:
            reflected = min(reflected, _angle_by_wall(theta, source_theta, turn, wall))
        # The terms fade over the difference of the radii, but their sum over the whole path.
        depth = nepers + max(k.imag, 0) * _detour(inner, outer, direct if is_total else reflected)
        cut, is_subtracted[i] = _cut(k, inner, outer, reflected, depth, bounds), True
        if is_total:
            plain = _cut(k, inner, outer, direct, depth, bounds)
            if plain.end <= min(_SUBTRACTION_COST * cut.end, max(limit, cut.end)):
                cut, is_subtracted[i] = plain, False
        starts[i], ends[i], checks[i], decays[i], frequencies[i], depths[i] = cut
        if cut.end > limit:
            starts[i], ends[i], is_clipped[i] = min(cut.start, limit + 1), limit, True
            checks[i] = max(first, limit - max(2, limit // _CLIPPED_CHECK))
    return Cuts(starts, ends, checks, decays, frequencies, depths, is_subtracted, is_clipped)


@jitable_inline
def _angle_between(theta: float, other: float, turn: float) -> float:
    """The angle between two directions."""
    haversine = (
        math.sin((theta - other) / 2) ** 2 + math.sin(theta) * math.sin(other) * math.sin(turn / 2) ** 2
    )
    return 2 * math.asin(min(1.0, math.sqrt(haversine)))


@jitable
def _angle_by_wall(theta: float, other: float, turn: float, wall: float) -> float:
    """The shortest way from one direction to the other that touches the wall."""
    low, high, shortest, best = 0.0, turn, math.inf, 0.0
    for _ in range(_SEARCH_ROUNDS):
        step = (high - low) / _SEARCH_STEPS
        for j in range(_SEARCH_STEPS + 1):
            at = low + j * step
            path = _angle_between(theta, wall, at) + _angle_between(other, wall, turn - at)
            if path < shortest:
                shortest, best = path, at
        low, high = max(0.0, best - step), min(turn, best + step)
    return shortest


@jitable_inline
def _detour(inner: float, outer: float, angle: float) -> float:
    """The distance between two points, less the difference of their radii."""
    ratio, bend = inner / outer, 4 * math.sin(angle / 2) ** 2
    return inner * bend / (math.sqrt((1 - ratio) ** 2 + ratio * bend) + 1 - ratio + 1e-300)


@jitable_inline
def _decay_per_degree(k: complex, inner: float, outer: float, degree: float) -> float:
    """The nepers that ψ(k r<) ξ(k r>) loses from one degree to the next, by Debye (DLMF §10.19(ii))."""
    rate = abs(cmath.acosh((degree + 0.5) / (k * inner)).real)
    return rate if math.isinf(outer) else rate - abs(cmath.acosh((degree + 0.5) / (k * outer)).real)


@jitable
def _cut(k: complex, inner: float, outer: float, angle: float, nepers: float, bounds: DegreeBounds) -> _Cut:
    """The shorter of a window and a sharp cut."""
    lowest, dirichlet, first, limit = bounds
    # The terms grow as ν² besides.
    depth, beyond = nepers + 2 * math.log(1 + nepers / 2), _OUT_OF_REACH * limit
    # A narrow region's TM modes begin late. Near the tip they outweigh the earlier modes by this much, which
    # counts for as long as they have not faded by it.
    lead = math.log1p((dirichlet + 1) / abs(k * inner)) + math.log1p((dirichlet + 1) / (abs(k) * outer))
    cut = _Cut(beyond, beyond, beyond, 0.0, 0.0, 0.0)
    turning = abs(k) * outer
    if turning < beyond:
        start = max(first + 1, int(bessel_cutoff(turning, _WINDOW_DELAY)))
        decay = min(
            math.log(outer / inner), _decay_per_degree(k, inner, outer, start + _DECAY_OFFSET), _MOST_DECAY
        )
        decay, frequency = max(decay, 0.0), _ANGLE_MARGIN * angle
        distance = math.hypot(decay, frequency) + _LEAST_RATE
        rate, unseen = (decay + distance) / 2, min(lead, (dirichlet - lowest) * distance)
        # Terms that oscillate cancel, and leave a sum that is smaller than they are.
        cancelled = (_CANCELLED + math.log(1 + start * angle)) * frequency / distance
        end = start + math.ceil((depth + cancelled + unseen) / rate)
        reached = max(rate * (min(end, limit) - start) - unseen, 0.0)
        cut = _Cut(start, end, end - math.ceil(_CHECK_NEPERS / rate), decay, frequency, reached)
    faded, check = 0.0, first
    for n in range(lowest + 1, min(cut.end, limit + 1) if outer > inner else 0):
        step = _decay_per_degree(k, inner, outer, n)
        unseen = min(max(step, 0.0), lead) if n <= dirichlet else 0.0
        faded, lead = faded + step - unseen, lead - unseen
        if faded < depth - _CHECK_NEPERS:
            check = max(check, n + 1)
        elif faded >= depth and n > check:
            return _Cut(n + 1, n, check, 0.0, 0.0, faded)
    return cut
