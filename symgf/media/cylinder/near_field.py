"""A cylinder's waves between two points, summed over orders and integrated over axial wavenumbers."""

import math

import numpy as np

from ..._caching import cached_property
from ..._errors import InputError
from ...numerics.precision import Array, midpoint
from ..core import Estimate, blocks, largest, meeting_its_image, rounding_width
from .grid import SpectralGrid, orders_without_tail, target_nepers, two_grid_estimate
from .layer_to_layer import LayerPair, distinct
from .separation import Gaps, Separation
from .singularities import singularity_bounds
from .spectrum import Spectrum, scaled_materials

# Arbitrary, and of no effect but on speed.
POINTS_PER_GRID = 512  # the most points that share a grid
_DYADIC_COST = 3  # over that of one component on the core
# Points share a grid if their orders are within a factor of 2, and their spans along the axis within this
# one. Spans under so many radians are alike.
_SPAN_RATIO, _SHORT_SPAN = 3, 8
# So are counts of orders past the first; or in doubles, past the least by the second, since a tail ends them.
_MANY_ORDERS, _MORE_ORDERS = 1e5, 600
# Arbitrary, and checked by `campaigns.solvers cylinder`: the roundings of a value, and of a position.
_VALUE_ROUNDINGS, _POSITION_ROUNDINGS = 8, 4


class NearPair(LayerPair):
    """Both ends are at a finite distance. The rough grid also has perturbed materials."""

    def estimate(self) -> Estimate:
        effort, separation = self.effort, self._separation
        poles = 0 if self.slot is None else math.pi * self.slot.mode / self.slot.length
        grids = [SpectralGrid(effort, self.stack, separation, is_fine, poles) for is_fine in (False, True)]
        rough, fine = (
            self._cartesian(self._integrated(grid, grid is grids[0]) * self._symmetry_mask) for grid in grids
        )
        # The radius and the angle of each point were rounded.
        apart = np.maximum(np.maximum(separation.across, separation.along.edges), 1e-300)
        loss = _VALUE_ROUNDINGS + _POSITION_ROUNDINGS * separation.radii.max(axis=1) / apart
        work = _DYADIC_COST * grids[1].work_with_more_bits(effort)
        return two_grid_estimate(
            effort, rough, fine, largest(fine) * effort.arithmetic.unit * loss[:, None], work
        )

    def bands(self) -> list[np.ndarray]:
        """Points that need like grids."""
        (order,) = super().bands()
        self._require_finite()
        counts = np.minimum(
            orders_without_tail(self.stack, self._separation, target_nepers(self.effort)), _MANY_ORDERS
        )
        lengths = np.maximum(
            self._separation.along.span * singularity_bounds(self.stack).reach / _SHORT_SPAN, 1
        )
        if self.effort.arithmetic.is_double:
            counts = np.minimum(counts, counts.min() + _MORE_ORDERS)
        octaves = np.floor(np.log2(counts / counts.min()))
        keys = (octaves + 1j * np.floor(np.log(lengths) / np.log(_SPAN_RATIO)))[order]
        bands = (order[keys == key] for key in np.unique(keys))
        return [band[block] for band in bands for block in blocks(len(band), POINTS_PER_GRID)]

    def _require_finite(self) -> None:
        separation = self._separation
        around, along = separation.around, separation.along
        is_level = (around.edges <= rounding_width(math.pi)) & (along.between == 0)
        is_abreast = (along.edges <= rounding_width(along.span)) & (around.between == 0)
        for index in np.flatnonzero((separation.radial == 0) & (is_level | is_abreast))[:1]:
            place = f"the point at rho = {separation.radii[index, 0]}, z = {float(self.here.heights[index])}"
            if self.slot is not None:
                raise InputError(f"{place} is on the slot's edge, where the field is infinite; move it")
            raise meeting_its_image(place)

    @cached_property
    def _separation(self) -> Separation:
        radii = np.column_stack([self.here.radii.astype(float), self.there.radii.astype(float)])
        layer, faces = self.here.layers[0], self.stack.radii
        if layer == self.there.layers[0] and self.slot is None:
            mirrors = faces[max(layer - 1, 0) : layer + 1, None, None]
        else:
            mirrors = radii[None, :, :1]
        radial = abs(radii - mirrors).sum(axis=2).min(axis=0)
        log_radial = abs(np.log(radii / mirrors)).sum(axis=2).min(axis=0)
        halves = (
            ([], []) if self.slot is None else ([self.slot.width / (2 * faces[0])], [self.slot.length / 2])
        )
        around = Gaps.of(self._angles, halves[0], is_periodic=True)
        return Separation(
            radial, log_radial, radii, around, Gaps.of(self.here.heights - self.there.heights, halves[1])
        )

    @cached_property
    def _symmetry_mask(self) -> np.ndarray:
        """[point, group, row, column]: 0 where a mirror plane, or the metal about a slot, makes a null."""
        angles, separation = abs(self._angles.astype(float)), self._separation
        is_on_plane = ((angles == 0) | (angles == math.pi)) & self.effort.arithmetic.is_double
        is_odd_along = self._is_odd[1] ^ (self.slot is not None and self.slot.mode % 2 == 0)
        is_null = np.multiply.outer(is_on_plane, self._is_odd[0]) | np.multiply.outer(
            (self.here.heights - self.there.heights).astype(float) == 0, is_odd_along
        )
        if self.slot is not None:
            is_on_metal = (separation.radial == 0) & (
                separation.around.between + separation.along.between > 0
            )
            is_null[is_on_metal, 0, 1:] = is_null[is_on_metal, 1, 0] = 1
        return np.asarray(1 - is_null)

    def _integrated(self, grid: SpectralGrid, is_perturbed: bool) -> Array:
        """[point, E or ∇×E, row, column], in cylindrical components."""
        arithmetic, count, is_odd = grid.arithmetic, len(self._angles), self._is_odd
        widths, lengths = self._spreads(count)
        offsets = midpoint(self.here.heights - self.there.heights)[:, None]
        around = [
            grid.order_weights(self._angles[:, None], widths, parity, slice(None)) for parity in (1, -1)
        ]
        along = [grid.axial_weights(offsets, lengths, parity) * grid.is_significant() for parity in (1, -1)]
        values, materials = (
            arithmetic.zeros(count, *is_odd.shape[1:]),
            scaled_materials(arithmetic, self.stack, is_perturbed),
        )
        rings = [
            (points[0], _by_radius(self.here.radii, points))
            for points in _by_radius(self.there.radii, np.arange(count))
        ]
        for block in grid.blocks():
            spectrum = Spectrum(
                arithmetic, self.stack, materials, grid.orders, grid.rule.nodes[block], self.is_dual
            )
            for source, groups in rings:
                waves = self._waves(spectrum, self.there.radii[source])
                for points in groups:
                    fields = spectrum.fields(int(self.here.layers[0]), waves, self.here.radii[points[0]])
                    for odd_n, odd_h in np.ndindex(2, 2):
                        entries = (is_odd[0] == odd_n) & (is_odd[1] == odd_h)
                        flat = fields[entries].reshape(-1, fields.shape[-1])
                        sums = arithmetic.product(flat, along[odd_h][points, block].T)
                        sums = (
                            sums.reshape(-1, len(grid.orders), len(points)) * around[odd_n][points].T
                        ).sum(axis=1)
                        values[points[:, None], *np.nonzero(entries)] += sums.T
        return values


def _by_radius(radii: Array, points: np.ndarray) -> list[np.ndarray]:
    """The points in groups that have one radius."""
    first, ids = distinct([radii], points)
    return np.split(
        points[np.argsort(ids, kind="stable")], np.cumsum(np.bincount(ids, minlength=len(first)))[:-1]
    )
