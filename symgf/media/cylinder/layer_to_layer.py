"""The field in one layer of a cylinder, of sources in one layer: what the near and the far sums share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._caching import cached_property
from ...numerics.integrate import Profile
from ...numerics.layers import Waves
from ...numerics.precision import Array, Real
from ..core import AxialSlot, Effort, Estimate, Stack
from .points import CylindricalPoints
from .profiles import across_width, along_length
from .spectrum import Spectrum

_GROUP, _ROW, _COLUMN = np.indices((2, 3, 3))
# [n or h, G_e or G_m, row, column]: whether the entry is odd, by the mirror planes through a point.
_IS_ODD = np.array([(axis == _ROW) ^ (axis == _COLUMN) ^ _GROUP for axis in (1, 2)])


@dataclass(frozen=True)
class LayerPair(ABC):
    """Field points `here` in one layer, and sources `there` in one layer: dipoles, or a slot's centre."""

    effort: Effort
    stack: Stack
    here: CylindricalPoints
    there: CylindricalPoints
    is_dual: bool
    slot: AxialSlot | None

    @abstractmethod
    def estimate(self) -> Estimate:
        """G_e and G_m as two groups of nine, or a slot's E and ∇×E as two groups of three."""

    def of(self, points: np.ndarray) -> Self:
        return replace(self, here=self.here.of(points), there=self.there.of(points))

    def bands(self) -> list[np.ndarray]:
        """Points that are best summed together, with those at one radius side by side."""
        return [np.lexsort((self.here.radii.astype(float), self.there.radii.astype(float)))]

    @cached_property
    def _angles(self) -> Array:
        return self.here.angles_from(self.there)

    def _cartesian(self, values: Array) -> Array:
        values = self.here.frames.swapaxes(1, 2)[:, None] @ values
        if self.slot is None:
            values = values @ self.there.frames[:, None]
        return values.reshape(len(values), 2, -1)

    @property
    def _is_odd(self) -> np.ndarray:
        return _IS_ODD if self.slot is None else _IS_ODD[:, ::-1, :, 2:]

    def _spreads(self, count: int) -> tuple[list[Profile], list[Profile]]:
        """A slot's profiles across its width and along its length."""
        if self.slot is None:
            return [], []
        arithmetic, slot = self.effort.arithmetic, self.slot
        width = across_width(arithmetic, np.full(count, slot.width), self.stack.radii[0])
        return [width], [along_length(arithmetic, np.full(count, slot.length), slot.mode)]

    def _waves(self, spectrum: Spectrum, radius: Real | None) -> Waves:
        field = int(self.here.layers[0])
        if self.slot is None:
            return spectrum.of_dipole(int(self.there.layers[0]), radius, field)
        # A source's profile enters at −h.
        sign = (-1) ** (self.slot.mode + 1)
        return Waves(*(None if part is None else sign * part for part in spectrum.of_slot(field)))


def distinct(keys: list[Array], points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A point for each distinct row of the keys, and where each point's row is among them."""
    if keys[0].dtype == object:
        return points, np.arange(len(points))
    _, first, ids = np.unique(np.column_stack(keys)[points], axis=0, return_index=True, return_inverse=True)
    return points[first], ids.ravel()
