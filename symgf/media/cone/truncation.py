"""Where a cone's series is cut, and how. This is planning only, and always in doubles.

Past ν ≈ |k|r the terms go as (r</r>)^ν exp(±iνd), where d is the angle along the shortest path between the
two directions. A window that suits both sums the series, even at equal radii. Less the same sum for free
space, only paths that touch a wall remain, so that it also converges at the source.
"""

import cmath
import math
from typing import Any, NamedTuple

import numpy as np

from ...numerics.precision import Loop, inlined, shared

START, END, CHECK, IS_SUBTRACTED, IS_CLIPPED = range(5)
DECAY, FREQUENCY, DEPTH = range(3)
# The second cut, whose distance from the first gives the error, is worse by this many nepers.
_CHECK_NEPERS = 2.5
# The nodes resolve no quicker window.
_MOST_DECAY = 2.0
# Subtracting takes a third more work for each degree, and can cancel.
_SUBTRACTION_COST = 1.25


class Bounds(NamedTuple):
    """Whole degrees."""

    lowest: int
    lowest_dirichlet: int
    first_cut: int
    limit: int


@Loop
def plan(places: Any, walls: Any, k: complex, nepers: float, bounds: Bounds, is_total: bool) -> Any:
    """`places` has the rows (r, θ, r′, θ′, |φ − φ′|). See `Bounds` for the degrees."""
    first, limit = bounds.first_cut, bounds.limit
    cuts, shapes = np.zeros((len(places), 5), np.int64), np.zeros((len(places), 3))
    for i in range(len(places)):
        theta, source_theta, turn = places[i, 1], places[i, 3], places[i, 4]
        inner, outer = min(places[i, 0], places[i, 2]), max(places[i, 0], places[i, 2])
        direct, reflected = _apart(theta, source_theta, turn), math.pi
        for wall in walls:
            reflected = min(reflected, _by_wall(theta, source_theta, turn, wall))
        # The terms fade over the difference of the radii, but their sum over the whole path.
        depth = nepers + max(k.imag, 0) * _detour(inner, outer, direct if is_total else reflected)
        cut, shape = _cut(k, inner, outer, reflected, depth, bounds)
        cuts[i, IS_SUBTRACTED] = 1
        if is_total:
            plain_cut, plain_shape = _cut(k, inner, outer, direct, depth, bounds)
            if plain_cut[END] <= min(_SUBTRACTION_COST * cut[END], max(limit, cut[END])):
                cut, shape, cuts[i, IS_SUBTRACTED] = plain_cut, plain_shape, 0
        start, end, check = cut
        if end > limit:
            start = min(start, limit + 1)
            end, check, cuts[i, IS_CLIPPED] = limit, max(first, limit - max(2, limit // 10)), 1
        cuts[i, START], cuts[i, END], cuts[i, CHECK] = start, end, check
        shapes[i, DECAY], shapes[i, FREQUENCY], shapes[i, DEPTH] = shape
    return cuts, shapes


@inlined
def _apart(theta: float, other: float, turn: float) -> float:
    haversine = (
        math.sin((theta - other) / 2) ** 2 + math.sin(theta) * math.sin(other) * math.sin(turn / 2) ** 2
    )
    return 2 * math.asin(min(1.0, math.sqrt(haversine)))


@shared
def _by_wall(theta: float, other: float, turn: float, wall: float) -> float:
    """The shortest way from one direction to the other that touches the wall."""
    low, high, shortest, best = 0.0, turn, math.inf, 0.0
    for _ in range(4):
        step = (high - low) / 8
        for j in range(9):
            at = low + j * step
            path = _apart(theta, wall, at) + _apart(other, wall, turn - at)
            if path < shortest:
                shortest, best = path, at
        low, high = max(0.0, best - step), min(turn, best + step)
    return shortest


@inlined
def _detour(inner: float, outer: float, angle: float) -> float:
    """The distance between two points, less the difference of their radii."""
    ratio, bend = inner / outer, 4 * math.sin(angle / 2) ** 2
    return inner * bend / (math.sqrt((1 - ratio) ** 2 + ratio * bend) + 1 - ratio + 1e-300)


@inlined
def _fading(k: complex, inner: float, outer: float, degree: float) -> float:
    """The nepers that ψ(k r<) ξ(k r>) loses from one degree to the next, by Debye's forms."""
    rate = abs(cmath.acosh((degree + 0.5) / (k * inner)).real)
    return rate if math.isinf(outer) else rate - abs(cmath.acosh((degree + 0.5) / (k * outer)).real)


@shared
def _cut(k: complex, inner: float, outer: float, angle: float, nepers: float, bounds: Bounds) -> Any:
    """The shorter of a window and a sharp cut: (start, end, check) and (decay, frequency, depth)."""
    lowest, dirichlet, first, limit = bounds
    # The terms grow as ν² besides.
    depth, beyond = nepers + 2 * math.log(1 + nepers / 2), 4 * limit
    # A narrow region's TM modes begin late. Near the tip they outweigh the earlier modes by this much, which
    # counts for as long as they have not faded by it.
    lead = math.log1p((dirichlet + 1) / abs(k * inner)) + math.log1p((dirichlet + 1) / (abs(k) * outer))
    cut, shape = (beyond, beyond, beyond), (0.0, 0.0, 0.0)
    turning = abs(k) * outer
    if turning < beyond:
        start = max(first + 1, int(turning + 2 * turning ** (1 / 3)))
        decay = min(math.log(outer / inner), _fading(k, inner, outer, start + 10), _MOST_DECAY)
        decay, frequency = max(decay, 0.0), 0.99 * angle
        distance = math.hypot(decay, frequency) + 1e-9
        rate, unseen = (decay + distance) / 2, min(lead, (dirichlet - lowest) * distance)
        # Terms that oscillate cancel, and leave a sum that is smaller than they are.
        cancelled = (3 + math.log(1 + start * angle)) * frequency / distance
        end = start + math.ceil((depth + cancelled + unseen) / rate)
        cut = start, end, end - math.ceil(_CHECK_NEPERS / rate)
        shape = decay, frequency, max(rate * (min(end, limit) - start) - unseen, 0.0)
    faded, check = 0.0, first
    for n in range(lowest + 1, min(cut[END], limit + 1) if outer > inner else 0):
        step = _fading(k, inner, outer, n)
        unseen = min(max(step, 0.0), lead) if n <= dirichlet else 0.0
        faded, lead = faded + step - unseen, lead - unseen
        if faded < depth - _CHECK_NEPERS:
            check = max(check, n + 1)
        elif faded >= depth and n > check:
            return (n + 1, n, check), (0.0, 0.0, faded)
    return cut, shape
