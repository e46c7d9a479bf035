"""The waves that a cylinder sends from one layer to another, summed at some points."""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from .._caching import cached_property
from .._errors import ConvergenceError, InputError
from ..numerics._arithmetic import DOUBLE
from ..numerics._folded_rules import Spread, series_weights, transform
from ..numerics._modified_bessel import Orders
from ..numerics._scalars import exp, settled, size, sqrt, times_i
from ._accuracy import Effort, Estimate, largest
from ._checks import rounding_width
from ._cylinder_grid import (
    LIMIT,
    Gaps,
    Grid,
    Separation,
    aim,
    carrying_orders,
    compared,
    further_work,
    whole_orders,
)
from ._cylinder_places import Axial
from ._cylinder_profiles import across_width, along_length
from ._cylinder_singularities import singularities
from ._cylinder_spectrum import Spectrum, Waves, scaled_materials
from ._sources import AxialSlot
from ._sphere_stack import Stack

_BAND = 512  # points
_FAR_BLOCK = 40_000  # orders times directions
_GROUP, _ROW, _COLUMN = np.indices((2, 3, 3))
# [n or h, G_e or G_m, row, column]: whether the entry is odd, by the mirror planes through a point.
_IS_ODD = np.array([(_ROW == axis) ^ (_COLUMN == axis) ^ _GROUP for axis in (1, 2)])


@dataclass(frozen=True)
class Link:
    """All of `here` is in one layer, and so is all of `there`. With a `slot`, that is its centre."""

    effort: Effort
    stack: Stack
    here: Axial
    there: Axial
    is_dual: bool
    slot: AxialSlot | None

    LIMIT: ClassVar[str] = LIMIT

    def of(self, points: np.ndarray) -> "Link":
        return replace(self, here=self.here.of(points), there=self.there.of(points))

    @property
    def _is_far(self) -> bool:
        return self.here.is_far or self.there.is_far

    def bands(self) -> list[np.ndarray]:
        """Points that need like grids, and those at one radius side by side."""
        order = np.lexsort((self.here.radii.astype(float), self.there.radii.astype(float)))
        if self._is_far:
            return [order]
        self._require_finite()
        counts = np.minimum(whole_orders(self.stack, self._separation, aim(self.effort)), 1e5)
        lengths = np.maximum(self._separation.along.span * singularities(self.stack).reach / 8, 1)
        if self.effort.arithmetic.is_double:
            counts = np.minimum(counts, counts.min() + 600)
        keys = (np.floor(np.log2(counts / counts.min())) * 100 + np.floor(np.log(lengths) / np.log(3)))[order]
        bands = (order[keys == key] for key in np.unique(keys))
        return [band[start : start + _BAND] for band in bands for start in range(0, len(band), _BAND)]

    def _require_finite(self) -> None:
        separation = self._separation
        around, along = separation.around, separation.along
        is_level = (around.edges <= rounding_width(math.pi)) & (along.between == 0)
        is_abreast = (along.edges <= rounding_width(along.span)) & (around.between == 0)
        for index in np.flatnonzero((separation.radial == 0) & (is_level | is_abreast))[:1]:
            place = f"the point at rho = {separation.radii[index, 0]}, z = {float(self.here.heights[index])}"
            if self.slot is not None:
                raise InputError(f"{place} is on the slot's edge, where the field is infinite; move it")
            raise ConvergenceError(
                f"{place} is the source and lies on an interface, where it meets its own image and the "
                "scattered field is infinite; move it off the interface"
            )

    @cached_property
    def _angles(self) -> Any:
        return self.here.angles_from(self.there)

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

    def estimate(self) -> Estimate:
        effort, arithmetic = self.effort, self.effort.arithmetic
        if self._is_far:
            rough, fine = (self._stationary(is_fine) for is_fine in (False, True))
            work, loss = np.zeros(len(fine)), np.full(len(fine), 8.0)
        else:
            separation, poles = (
                self._separation,
                0 if self.slot is None else math.pi * self.slot.mode / self.slot.length,
            )
            grids = [Grid(effort, self.stack, separation, is_fine, poles) for is_fine in (False, True)]
            rough, fine = self._integrated(grids[0], True), self._integrated(grids[1], False)
            work = further_work(effort, self.stack, separation, grids[1])
            # The radius and the angle of each point were rounded.
            apart = np.max(
                [separation.across, separation.along.edges, 0 * separation.radial + 1e-300], axis=0
            )
            loss = 8 + 4 * separation.radii.max(axis=1) / apart
        rough, fine = self._cartesian(rough), self._cartesian(fine)
        return compared(effort, rough, fine, largest(fine) * arithmetic.unit * loss[:, None], work)

    def _cartesian(self, values: Any) -> Any:
        values = self.here.frames.swapaxes(1, 2)[:, None] @ values
        if self.slot is None:
            values = values @ self.there.frames[:, None]
        return values.reshape(len(values), 2, -1)

    @property
    def _is_odd(self) -> np.ndarray:
        return _IS_ODD if self.slot is None else _IS_ODD[:, ::-1, :, 2:]

    def _spreads(self, count: int) -> tuple[list[Spread], list[Spread]]:
        if self.slot is None:
            return [], []
        arithmetic, slot = self.effort.arithmetic, self.slot
        width = across_width(arithmetic, np.full(count, slot.width), self.stack.radii[0])
        return [width], [along_length(arithmetic, np.full(count, slot.length), slot.mode)]

    def _waves(self, spectrum: Spectrum, radius: Any) -> Waves:
        field = int(self.here.layers[0])
        if self.slot is None:
            return spectrum.of_dipole(int(self.there.layers[0]), radius, field)
        # A source's profile enters at −h.
        sign = (-1) ** (self.slot.mode + 1)
        return Waves(*(None if part is None else sign * part for part in spectrum.of_slot(field)))

    def _integrated(self, grid: Grid, is_twin: bool) -> Any:
        """[point, E or ∇×E, row, column], in cylindrical components."""
        arithmetic, count, is_odd = grid.arithmetic, len(self._angles), self._is_odd
        widths, lengths = self._spreads(count)
        offsets = settled(self.here.heights - self.there.heights)[:, None]
        around = [
            grid.order_weights(self._angles[:, None], widths, parity, slice(None)) for parity in (1, -1)
        ]
        along = [grid.axial_weights(offsets, lengths, parity) * grid.live() for parity in (1, -1)]
        values, materials = (
            arithmetic.zeros(count, *is_odd.shape[1:]),
            scaled_materials(arithmetic, self.stack, is_twin),
        )
        rings = [
            (points[0], _alike(self.here.radii, points))
            for points in _alike(self.there.radii, np.arange(count))
        ]
        for block in grid.blocks():
            spectrum = Spectrum(
                arithmetic, self.stack, materials, grid.orders, grid.path.nodes[block], self.is_dual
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

    def _stationary(self, is_fine: bool) -> Any:
        """Likewise, where one end is far, so that one axial wavenumber gives all."""
        arithmetic, stack, is_odd = self.effort.arithmetic, self.stack, self._is_odd
        materials = scaled_materials(arithmetic, stack, not is_fine)
        k = stack.k(arithmetic)[-1] * materials[0, -1] / scaled_materials(arithmetic, stack)[0, -1]
        far, sign = (self.there, -1) if self.there.is_far else (self.here, 1)
        h, gamma = self._off_thresholds(sign * k * far.heights, times_i(-k * far.radii), materials, is_fine)
        heights = [0 if end.is_far else end.heights for end in (self.here, self.there)]
        count, (widths, lengths) = self._order_count(is_fine, gamma), self._spreads(len(h))
        factors = exp(times_i(h * (heights[0] - heights[1]))) / (4 * arithmetic.pi**2)
        if lengths:
            factors = factors * transform(h[:, None], lengths)[:, 0]
        values = arithmetic.zeros(len(h), *is_odd.shape[1:])
        for start in range(0, len(h), step := max(1, _FAR_BLOCK // count)):
            points = np.arange(start, min(start + step, len(h)))
            columns, ids = _distinct(
                [far.radii, far.heights, *(end.radii for end in (self.here, self.there) if not end.is_far)],
                points,
            )
            shared = columns[:1] if self.there.is_far else columns
            spectrum = Spectrum(
                arithmetic, stack, materials, Orders(count), h[shared], self.is_dual, gamma[shared]
            )
            waves = self._waves(spectrum, None if self.there.is_far else self.there.radii[shared])
            fields = spectrum.fields(
                int(self.here.layers[0]), waves, None if self.here.is_far else self.here.radii[columns]
            )
            for odd, parity in enumerate((1, -1)):
                spreads = [width.of(points) for width in widths]
                weights = series_weights(arithmetic, count, None, self._angles[points, None], spreads, parity)
                entries = is_odd[0] == odd
                values[points[:, None], *np.nonzero(entries)] = (
                    (fields[entries][..., ids] * weights.T).sum(axis=1).T
                )
        return values * factors[:, None, None, None]

    def _order_count(self, is_fine: bool, gamma: Any) -> int:
        """A far wave reaches only the orders that it carries to the outer radius, but a resonance may raise more."""
        k = self.stack.k(DOUBLE)[self.stack.first : -1]
        inner = (k.real * self.stack.radii[self.stack.first :])[np.angle(k) < 0.1].max(initial=0)
        outer = abs(gamma.astype(complex)).max() * self.stack.radii[-1]
        nepers = self.effort.nepers * self.effort.growth + 9 * (1 + is_fine)
        return (
            math.ceil(max(carrying_orders(outer, nepers), min(inner, carrying_orders(outer, 2 * nepers))))
            + is_fine
        )

    def _off_thresholds(self, h: Any, gamma: Any, materials: Any, is_fine: bool) -> tuple[Any, Any]:
        """At h = k of an inner layer the formulas are 0/0. With more bits, h moves by less than matters."""
        arithmetic = self.effort.arithmetic
        if arithmetic.is_double:
            return h, gamma
        step, squares = (
            sqrt(sqrt(arithmetic.unit)),
            (materials[0] * materials[1])[self.stack.first : -1, None],
        )
        is_near = (size(h * h - squares) < step * size(squares)).astype(bool).any(axis=0)
        moved = h * (1 + step * (3 - is_fine) * is_near.astype(int))
        return settled(moved), settled(gamma * sqrt(1 + (moved - h) * (moved + h) / (gamma * gamma)))


def _alike(radii: Any, points: np.ndarray) -> list[np.ndarray]:
    """The points in groups that have one radius."""
    first, ids = _distinct([radii], points)
    return np.split(
        points[np.argsort(ids, kind="stable")], np.cumsum(np.bincount(ids, minlength=len(first)))[:-1]
    )


def _distinct(keys: list[Any], points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A point for each distinct row of the keys, and where each point's row is among them."""
    if keys[0].dtype == object:
        return points, np.arange(len(points))
    _, first, ids = np.unique(np.column_stack(keys)[points], axis=0, return_index=True, return_inverse=True)
    return points[first], ids.ravel()
