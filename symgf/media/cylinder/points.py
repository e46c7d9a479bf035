"""Points and directions in cylindrical coordinates."""

from typing import NamedTuple

import numpy as np
from flint import arb

from ...numerics.precision import Arithmetic, Array, cos, midpoint, sin
from ..core import AxialSlot, Places, Stack, layers_of, on_interface, polar, rounding_width

TRANSVERSE = np.array([1, 1, 0])  # keeps the part of a vector across the axis
# Arbitrary: a sine that is only the rounding of a number this large is zero.
_ANGLE_SCALE = 0.1


def layers_about_axis(radii: np.ndarray, places: Places) -> np.ndarray:
    return np.full(len(places), len(radii)) if places.is_far else layers_of(radii, places.rows * TRANSVERSE)


class CylindricalPoints(NamedTuple):
    """ρ, cos φ, sin φ and z, in working numbers. For a direction, `radii` holds sin θ and `heights` cos θ."""

    radii: Array
    cosines: Array
    sines: Array
    heights: Array
    layers: np.ndarray
    is_far: bool = False

    @classmethod
    def of_places(cls, arithmetic: Arithmetic, stack: Stack, places: Places) -> "CylindricalPoints":
        x, y, z = places.vectors(arithmetic).T
        (radii, cosines, sines), layers = polar(x, y), layers_about_axis(stack.radii, places)
        if not places.is_far:
            is_on = on_interface(stack.radii, places.rows * TRANSVERSE)
            radii[is_on] = arithmetic.real(stack.radii[layers[is_on] - 1])
            # The axis is a limit, which a point this near it reaches to rounding.
            least = arithmetic.unit**2 * stack.radii[0]
            radii[(radii < least).astype(bool)] = least
        return cls(midpoint(radii), midpoint(cosines), midpoint(sines), midpoint(z), layers, places.is_far)

    @classmethod
    def of_slot(
        cls, arithmetic: Arithmetic, stack: Stack, slot: AxialSlot, count: int
    ) -> "CylindricalPoints":
        radius, phi, z = arithmetic.real(np.repeat([[stack.radii[0]], [slot.phi], [slot.z]], count, axis=1))
        return cls(radius, cos(phi), sin(phi), z, np.ones(count, int))

    def of(self, indices: np.ndarray) -> "CylindricalPoints":
        radii, cosines, sines, heights, layers = (part[indices] for part in self[:-1])
        return CylindricalPoints(radii, cosines, sines, heights, layers, self.is_far)

    @property
    def frames(self) -> Array:
        """frames[place] has the rows ρ̂, φ̂ and ẑ."""
        c, s, none = self.cosines, self.sines, 0 * self.cosines
        return np.moveaxis(np.array([[c, s, none], [-s, c, none], [none, none, none + 1]]), -1, 0)

    def angles_from(self, other: "CylindricalPoints") -> Array:
        """Within ±π. In doubles, an angle that is only rounding is zero."""
        sine = midpoint(self.sines * other.cosines - self.cosines * other.sines)
        cosine = midpoint(self.cosines * other.cosines + self.sines * other.sines)
        if sine.dtype == object:
            return midpoint(np.frompyfunc(arb.atan2, 2, 1)(sine, cosine))
        return np.arctan2(np.where(abs(sine) < rounding_width(_ANGLE_SCALE), 0, sine), cosine)
