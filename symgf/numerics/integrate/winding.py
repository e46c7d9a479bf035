"""The number of zeros that an analytic function has in a polygon."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

_MAX_SAMPLES = 400_000
_MAX_CHANGE = 0.4
_FIRST_STEP = 0.15  # of the distance from the origin
_FEWEST_STEPS = 4  # on a side; arbitrary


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
        is_coarse |= lengths > 2.5 * np.minimum(np.roll(lengths, 1), np.roll(lengths, -1))
        if not is_coarse.any():
            return round(turns.sum() / (2 * math.pi))
        (steps,) = np.nonzero(is_coarse)
        if (lengths[steps] < 1e-15 * abs(points[steps])).any():
            break
        added = (points[steps] + points[steps + 1]) / 2
        points = np.insert(points, steps + 1, added)
        values = np.insert(values, steps + 1, logarithms(added), axis=1)
    return None


def _side(start: complex, stop: complex) -> np.ndarray:
    """Without its stop. Measured from its point nearest the origin, so that no step is lost in rounding."""
    length = abs(stop - start)
    heading = (stop - start) / length
    before, after = -(start / heading).real, (stop / heading).real
    nearest = start if before <= 0 else stop if after <= 0 else start + heading * before
    low, high = np.arcsinh(np.array([-1, 1]) * np.clip([before, after], 0, length) / abs(nearest))
    steps = np.linspace(low, high, max(_FEWEST_STEPS, math.ceil((high - low) / _FIRST_STEP)) + 1)
    return np.append(start, nearest + heading * abs(nearest) * np.sinh(steps[1:-1]))
