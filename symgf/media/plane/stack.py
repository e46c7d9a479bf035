"""Plane layers at one frequency: their interfaces and materials, and which layer a point is in."""

from dataclasses import dataclass, replace

import numpy as np

from ...numerics.precision import Arithmetic, Array
from ..core import checks, wavenumbers

# The signs of a wave's travel along z.
UP, DOWN = 1, -1


@dataclass(frozen=True, eq=False)
class PlaneStack:
    """`eps` and `mu` are of the layers that hold a field, top first. A conductor is the one after them."""

    k0: float
    interfaces: np.ndarray
    eps: np.ndarray
    mu: np.ndarray

    @property
    def is_grounded(self) -> bool:
        return len(self.eps) == len(self.interfaces)

    def k(self, arithmetic: Arithmetic) -> Array:
        return wavenumbers(arithmetic, self.k0, self.eps, self.mu)

    def merged(self) -> "PlaneStack":
        """Without the interfaces that reflect nothing."""
        kept = np.append(True, (np.diff(self.eps) != 0) | (np.diff(self.mu) != 0))
        faces = np.append(kept[1:], True)[: len(self.interfaces)]
        return replace(self, interfaces=self.interfaces[faces], eps=self.eps[kept], mu=self.mu[kept])

    def face(self, layer: int, direction: int) -> float | None:
        """The height of the interface that a wave in the layer meets, if it meets one."""
        index = layer - (direction == UP)
        return float(self.interfaces[index]) if 0 <= index < len(self.interfaces) else None

    def routes(self, field: int, source: int) -> list[tuple[int, int]]:
        """The directions in which a wave can arrive in the field's layer, and leave the source."""
        return [
            (arriving, leaving)
            for arriving in (UP, DOWN)
            for leaving in (UP, DOWN)
            if self.face(field, -arriving) is not None and self.face(source, leaving) is not None
        ]

    def shortest_rise(self, field: int, source: int, z: np.ndarray, z_source: np.ndarray) -> np.ndarray:
        """The least vertical distance that a wave travels between two heights, by way of an interface."""
        if field != source:
            return np.asarray(abs(z - z_source))
        faces = [face for way in (UP, DOWN) if (face := self.face(field, way)) is not None]
        return np.asarray(np.min([abs(z - face) + abs(z_source - face) for face in faces], axis=0))


def layers_at(interfaces: np.ndarray, heights: Array) -> Array:
    """A height on an interface, or within rounding of it, is in the layer above."""
    return np.searchsorted(checks.rounding_width(interfaces) - interfaces, -heights)


def snapped(interfaces: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The points, with those that lie within rounding of an interface moved onto it."""
    below = np.append(interfaces, -np.inf)[layers_at(interfaces, points[:, 2])]
    is_on = points[:, 2] - below <= checks.rounding_width(np.nan_to_num(below, neginf=0))
    return np.column_stack([points[:, :2], np.where(is_on, below, points[:, 2])])
