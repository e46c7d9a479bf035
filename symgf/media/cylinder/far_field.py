"""A cylinder's far fields, and its response to plane waves: a sum over orders at one axial wavenumber.

For a far point, the integral over h is its stationary-phase value, at h = k cos θ (Harrington 1961).
"""

import math

import numpy as np

from ...numerics.integrate import profile_transform, series_weights
from ...numerics.precision import DOUBLE, Array, exp, l1_modulus, midpoint, sqrt, times_i
from ...numerics.special import Orders
from ..core import Estimate, blocks, largest
from .grid import significant_orders, two_grid_estimate
from .layer_to_layer import LayerPair, distinct
from .points import CylindricalPoints
from .spectrum import Spectrum, block_length, scaled_materials

# All arbitrary, and checked by `campaigns.solvers cylinder`.
_BLOCK = 40_000  # orders times directions
_ROUNDINGS = 8  # of a value, besides those that the perturbed run shows
_SPARE_NEPERS = 9  # for the rough sum; the fine one has twice as many
_LOW_LOSS = 0.1  # the greatest phase of the wavenumber of a layer that can resonate


class FarPair(LayerPair):
    """One end, or both, is a direction. The rough sum has fewer orders, and perturbed materials."""

    def estimate(self) -> Estimate:
        rough, fine = (self._cartesian(self._summed(is_fine)) for is_fine in (False, True))
        rounding = largest(fine) * (_ROUNDINGS * self.effort.arithmetic.unit)
        return two_grid_estimate(self.effort, rough, fine, rounding, np.zeros(len(fine)))

    def amplitudes(self, moment: np.ndarray, count: int, is_fine: bool) -> np.ndarray:
        """[part, order, direction] of the whole far E of one source, in doubles, less a common phase.

        The sum of their squared moduli is the mean of |E|² over φ. `moment` is in the source's own frame.
        """
        (h, gamma, materials), radius = self._wavenumbers(is_fine), self.there.radii[0]
        spectrum = Spectrum(DOUBLE, self.stack, materials, Orders(count), h, self.is_dual, gamma)
        fields = spectrum.fields(spectrum.last, self._waves(spectrum, radius), None)[0]
        if self.slot is None and self.there.layers[0] == spectrum.last:
            fields += spectrum.direct_far_fields(radius)[0]
        n, (widths, lengths) = np.maximum(np.arange(count), DOUBLE.unit**2), self._spreads(1)
        fields *= np.sqrt(np.where(n < 1, 1, 2))[:, None] / (4 * math.pi**2)
        if self.slot is not None:
            fields *= profile_transform(n, widths).T * profile_transform(h, lengths)
        shares = np.array([self._is_odd[0, 0] == odd for odd in (0, 1)]) * moment
        return np.asarray(np.einsum("prc,rcnh->prnh", shares, fields).reshape(6, count, -1))

    def self_reaction(self, count: int, is_fine: bool) -> np.ndarray:
        """[column, direction]: what the layers return to one source at each h, summed over the orders.

        These are the diagonal of the scattered G_e, or a slot's whole ∇×E. `here` names the source's layer.
        """
        (h, gamma, materials), radius = self._wavenumbers(is_fine), self.there.radii[0]
        spectrum = Spectrum(DOUBLE, self.stack, materials, Orders(count), h, self.is_dual, gamma)
        n, (widths, lengths) = np.maximum(np.arange(count), DOUBLE.unit**2), self._spreads(1)
        weights, layer = np.where(n < 1, 1, 2) / (4 * math.pi**2), int(self.there.layers[0])
        if self.slot is None:
            fields = spectrum.fields(layer, self._waves(spectrum, radius), radius)[0]
            return np.asarray(np.einsum("n,ccnh->ch", weights, fields))
        curls = spectrum.surface_u() * spectrum.k0_chi[1, layer]
        along = profile_transform(h, lengths) * profile_transform(-h, lengths)
        return np.asarray((weights * abs(profile_transform(n, widths)) ** 2) @ curls * along)

    def order_count(self, modulus: float, is_fine: bool) -> int:
        """For |γ| up to `modulus`. A far wave brings few orders to the cylinder, but more may resonate."""
        k = self.stack.k(DOUBLE)[self.stack.first : -1]
        inner = (k.real * self.stack.radii[self.stack.first :])[np.angle(k) < _LOW_LOSS].max(initial=0)
        nepers = self.effort.nepers * self.effort.growth + _SPARE_NEPERS * (1 + is_fine)
        few, many = (significant_orders(modulus * self.stack.radii[-1], times * nepers) for times in (1, 2))
        return math.ceil(max(few, min(inner, many))) + is_fine

    @property
    def _ends(self) -> tuple[CylindricalPoints, list[CylindricalPoints]]:
        """The far one, and the other if it is near."""
        far = self.there if self.there.is_far else self.here
        return far, [end for end in (self.here, self.there) if not end.is_far]

    def _wavenumbers(self, is_fine: bool) -> tuple[Array, Array, Array]:
        """h and the exterior's γ for each point, and the materials that they go with."""
        arithmetic, stack, far = self.effort.arithmetic, self.stack, self._ends[0]
        materials = scaled_materials(arithmetic, stack, not is_fine)
        k = stack.k(arithmetic)[-1] * materials[0, -1] / scaled_materials(arithmetic, stack)[0, -1]
        h, gamma = (-1 if self.there.is_far else 1) * k * far.heights, times_i(-k * far.radii)
        if arithmetic.is_double:
            return h, gamma, materials
        # At h = k of an inner layer the formulas are 0/0. With more bits, h moves by less than matters.
        step, squares = sqrt(sqrt(arithmetic.unit)), (materials[0] * materials[1])[stack.first : -1, None]
        is_near = (l1_modulus(h * h - squares) < step * l1_modulus(squares)).astype(bool).any(axis=0)
        moved = h * (1 + step * (3 - is_fine) * is_near.astype(int))
        gamma = gamma * sqrt(1 + (moved - h) * (moved + h) / (gamma * gamma))
        return midpoint(moved), midpoint(gamma), materials

    def _summed(self, is_fine: bool) -> Array:
        """[point, E or ∇×E, row, column], in cylindrical components."""
        arithmetic, is_odd, (far, near) = self.effort.arithmetic, self._is_odd, self._ends
        h, gamma, materials = self._wavenumbers(is_fine)
        count = self.order_count(abs(gamma.astype(complex)).max(), is_fine)
        heights = [0 if end.is_far else end.heights for end in (self.here, self.there)]
        factors = exp(times_i(h * (heights[0] - heights[1]))) / (4 * arithmetic.pi**2)
        widths, lengths = self._spreads(len(h))
        if lengths:
            factors = factors * profile_transform(h[:, None], lengths)[:, 0]
        values = arithmetic.zeros(len(h), *is_odd.shape[1:])
        for block in blocks(len(h), block_length(self.stack, _BLOCK // count)):
            points = np.arange(block.start, block.stop)
            columns, ids = distinct([far.radii, far.heights, *(end.radii for end in near)], points)
            shared = columns[:1] if self.there.is_far else columns
            spectrum = Spectrum(
                arithmetic, self.stack, materials, Orders(count), h[shared], self.is_dual, gamma[shared]
            )
            waves = self._waves(spectrum, None if self.there.is_far else self.there.radii[shared])
            fields = spectrum.fields(
                int(self.here.layers[0]), waves, None if self.here.is_far else self.here.radii[columns]
            )
            for odd, parity in enumerate((1, -1)):
                profiles = [width.of(points) for width in widths]
                weights = series_weights(
                    arithmetic, count, None, self._angles[points, None], profiles, parity
                )
                entries = is_odd[0] == odd
                values[points[:, None], *np.nonzero(entries)] = (
                    (fields[entries][..., ids] * weights.T).sum(axis=1).T
                )
        return values * factors[:, None, None, None]
