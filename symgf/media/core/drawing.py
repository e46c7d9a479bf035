"""The terms in which a medium describes itself to `symgf.plot`. Nothing here imports Matplotlib."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from .argument_types import Numbers

# "opaque" marks a region in which no field is known.
Fill = Literal["dielectric", "metal", "absorber", "opaque"]
# A smooth real function of Cartesian points, (..., 3).
LevelSet = Callable[[np.ndarray], np.ndarray]


class Sector(NamedTuple):
    """A range of polar angles to shade behind a pattern: `middle` ± `half_angle`, in radians.

    `fill` is "metal", "absorber" or "dielectric".
    """

    middle: float
    half_angle: float
    fill: Fill


class Canvas(ABC):
    """The plane of a field map, which is given to `Medium.outline`.

    Shapes are described in three dimensions, in m, and the canvas draws where they cut its plane. An `axis`
    is 0, 1 or 2 for x, y or z. The plane is where the coordinate `normal_axis` equals `offset`.
    """

    normal_axis: int
    offset: float

    @abstractmethod
    def surface(self, level: LevelSet) -> None:
        """An interface of any shape: where the smooth function `level(points)` is zero."""

    @abstractmethod
    def metal(self, depth: LevelSet) -> None:
        """Metal of any shape: where `depth(points)` is positive."""

    @abstractmethod
    def plane(self, axis: int, position: float) -> None:
        """A flat interface, at right angles to an axis."""

    @abstractmethod
    def metal_slab(self, axis: int, low: float = -math.inf, high: float = math.inf) -> None:
        """Metal between two such planes. The planes themselves are not in it."""

    @abstractmethod
    def sphere(self, center: Numbers, radius: float, fill: Fill = "dielectric") -> None:
        """A sphere of "dielectric" or "metal", or an "opaque" one that hides the field."""
