"""The space between a cone's walls, and where points lie in it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...numerics.precision import DOUBLE, Arithmetic, Array, Real, cos, log, midpoint, sin
from ...numerics.special import Walls, angle_rows
from ..core import Places, checks, length, polar, spherical_frames


class ConicalPoints(NamedTuple):
    """Places that lie in the region. The first two are doubles, and the rest are working numbers."""

    theta: np.ndarray
    distance: np.ndarray  # from the tip; infinite for a far place
    radius: Array  # 1 for a far place
    vectors: Array
    frames: Array  # rows r̂, θ̂ and φ̂

    @property
    def cos_theta(self) -> Array:
        return self.frames[:, 0, 2]

    @property
    def sin_theta(self) -> Array:
        return -self.frames[:, 1, 2]


@dataclass(frozen=True)
class ConicalRegion:
    """low < θ < high. A cone's `high` is π, which is no wall."""

    low: float
    high: float = math.pi

    @property
    def walls(self) -> tuple[float, ...]:
        return (self.low, self.high) if self.high < math.pi else (self.low,)

    @property
    def widest_sine(self) -> float:
        return 1.0 if self.low <= math.pi / 2 <= self.high else max(math.sin(self.low), math.sin(self.high))

    @property
    def narrowness(self) -> float:
        """Between close walls the modes are differences, and their rounding grows as 1 over this."""
        return min(1.0, self.high - self.low)

    @property
    def has_wall(self) -> np.ndarray:
        """In the north and in the south: whether a mode there holds any Q."""
        if len(self.walls) == 1:
            return np.array([self.low <= math.pi / 2, False])
        return np.array([True, True])

    def span(self, arithmetic: Arithmetic) -> Real:
        """ln tan(θ/2) from wall to wall."""
        low, high = arithmetic.real([self.low, self.high]) / 2
        return midpoint(log(sin(high) * cos(low) / (cos(high) * sin(low))))

    def conditions(self, arithmetic: Arithmetic) -> Walls:
        """The walls, as the search for degrees takes them."""
        angles = arithmetic.real([self.low, self.high if self.high < math.pi else 0])
        rows, sides = angle_rows(cos(angles), sin(angles)), (self.low > math.pi / 2, self.high > math.pi / 2)
        return Walls(rows if sides[1] else rows[::-1].copy(), int(sides[0]), int(sides[1]))

    def polar_angles(self, vectors: np.ndarray) -> np.ndarray:
        """θ of each vector. One that is within rounding of a wall gets the wall's."""
        theta = np.arctan2(np.hypot(vectors[..., 0], vectors[..., 1]), vectors[..., 2])
        for wall in self.walls:
            theta = np.where(abs(theta - wall) <= checks.rounding_width(wall), wall, theta)
        return np.asarray(theta)

    def is_on_wall(self, vectors: np.ndarray) -> np.ndarray:
        return np.isin(self.polar_angles(vectors), self.walls)

    def is_metal(self, vectors: np.ndarray) -> np.ndarray:
        """The tip counts as metal."""
        theta = self.polar_angles(vectors)
        return np.asarray((theta < self.low) | (theta > self.high) | ~vectors.any(axis=-1))

    def locate(self, arithmetic: Arithmetic, places: Places) -> ConicalPoints:
        """A place within rounding of a wall is put on it."""
        theta, vectors = self.polar_angles(places.vectors(DOUBLE)), places.vectors(arithmetic)
        radius = midpoint(length(vectors))
        across, cos_p, sin_p = polar(vectors[:, 0], vectors[:, 1])
        cos_t, sin_t = vectors[:, 2] / radius, across / radius
        if (is_on_wall := (theta == self.low) | (theta == self.walls[-1])).any():
            wall = arithmetic.real(theta[is_on_wall])
            cos_t[is_on_wall], sin_t[is_on_wall] = cos(wall), sin(wall)
        frames = midpoint(spherical_frames(cos_t, sin_t, cos_p, sin_p))
        vectors = np.where(is_on_wall[:, None], frames[:, 0] * radius[:, None], vectors)
        distance = np.full(len(theta), np.inf) if places.is_far else radius.astype(float)
        return ConicalPoints(theta, distance, radius, vectors, frames)
