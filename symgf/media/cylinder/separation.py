"""How far apart two points or slots are on a cylinder, which decides how fast their spectrum decays."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...numerics.precision import Array


class Gaps(NamedTuple):
    """Between two intervals along one axis, for each pair. A point is an interval of no length."""

    between: np.ndarray  # zero where the two overlap
    edges: np.ndarray  # the least distance from an end of one to an end of the other
    span: np.ndarray  # and the greatest

    @classmethod
    def of(cls, offsets: Array, halves: Sequence[Array] = (), is_periodic: bool = False) -> "Gaps":
        """From the offsets of the centres, and the half-lengths of those that are not points."""
        offsets, width = abs(np.asarray(offsets).astype(float)), sum(halves)
        ends = abs(np.array([offsets + sum(way) for way in itertools.product(*((-c, c) for c in halves))]))
        if is_periodic:
            ends = np.minimum(ends, abs(2 * math.pi - ends))
        return cls(np.maximum(offsets - width, 0), ends.min(axis=0), offsets + width)


class Separation(NamedTuple):
    """For each pair, in doubles. The radial distances are those that a scattered wave must travel."""

    radial: np.ndarray
    log_radial: np.ndarray  # the same in ln ρ
    radii: np.ndarray  # [pair, field point or source]
    around: Gaps  # in φ
    along: Gaps  # in z

    @property
    def across(self) -> np.ndarray:
        """A lower bound on the distance at right angles to the axis."""
        chords = 2 * np.sqrt(self.radii.prod(axis=1)) * np.sin(self.around.between / 2)
        return np.asarray(np.maximum(self.radial, chords))
