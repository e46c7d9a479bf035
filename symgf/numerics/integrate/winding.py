"""The number of zeros that an analytic function has in a polygon, by the argument principle.

The phase is followed round the boundary, with steps that are halved until it changes little in each (Delves
and Lyness 1967; Ying and Katz 1988).
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

# All arbitrary, and checked by test_winding.py.
_MAX_SAMPLES = 400_000
_MAX_CHANGE = 0.4  # of a logarithm in one step; well under π, so that no turn is missed
_MAX_STEP_RATIO = 2.5  # between neighbours; over 2, so that one halving does not set off the next
_SHORTEST_STEP = 1e-15  # relative; a few spacings of a double
_FIRST_STEP = 0.15  # of the distance from the origin
_FEWEST_STEPS = 4  # on a side


def zero_count(logarithms: Callable[[np.ndarray], np.ndarray], corners: Sequence[complex]) -> int | None:
    """Of all the functions whose logarithms, on any branch, are given as [function, point].

    The corners run anticlockwise, and no side passes through the origin. None means that the phase could not
    be followed, as when a zero lies on a side.
    """
    points = np.concatenate([_side(*ends) for ends in pairwise([*corners, corners[0]])] + [[corners[0]]])
    values = logarithms(points)
    while len(points) < _MAX_SAMPLES and np.isfinite(values).all():
        changes, lengths = np.diff(values), abs(np.diff(points))
        turns = (changes.imag + math.pi) % (2 * math.pi) - math.pi
        is_coarse = (np.hypot(changes.real, turns) > _MAX_CHANGE).any(axis=0)
        # Two zeros midway along a step leave its ends alike, and show only in its neighbours.
        is_coarse |= lengths > _MAX_STEP_RATIO * np.minimum(np.roll(lengths, 1), np.roll(lengths, -1))
        if not is_coarse.any():
            return round(turns.sum() / (2 * math.pi))
        (steps,) = np.nonzero(is_coarse)
        if (lengths[steps] < _SHORTEST_STEP * abs(points[steps])).any():
            break
        added = (points[steps] + points[steps + 1]) / 2
        points = np.insert(points, steps + 1, added)
        values = np.insert(values, steps + 1, logarithms(added), axis=1)
    return None


def first_zero_free(count: Callable[[float], int | None], start: float, ratio: float, limit: float) -> float:
    """The first x of start, start·ratio, start·ratio², … whose region has count(x) = 0 zeros.

    If there is none before `limit`, the first x that is at it or past it.
    """
    x = start
    while (x < limit if ratio > 1 else x > limit) and count(x) != 0:
        x *= ratio
    return x


def _side(start: complex, stop: complex) -> np.ndarray:
    """Without its stop. Measured from its point nearest the origin, so that no step is lost in rounding."""
    length = abs(stop - start)
    heading = (stop - start) / length
    before, after = -(start / heading).real, (stop / heading).real
    nearest = start if before <= 0 else stop if after <= 0 else start + heading * before
    low, high = np.arcsinh(np.array([-1, 1]) * np.clip([before, after], 0, length) / abs(nearest))
    steps = np.linspace(low, high, max(_FEWEST_STEPS, math.ceil((high - low) / _FIRST_STEP)) + 1)
    return np.append(start, nearest + heading * abs(nearest) * np.sinh(steps[1:-1]))
