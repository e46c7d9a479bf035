"""H_z on a conducting core due to axial magnetic currents on it: between two points, or two slots' modes."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..numerics._arithmetic import Arithmetic
from ..numerics._scalars import size, sqrt, times_i
from ._accuracy import Accuracy, Effort, Estimate, refined
from ._checks import rounding_width
from ._constants import VACUUM_IMPEDANCE
from ._cylinder_grid import Gaps, Grid, Separation, compared, further_work
from ._cylinder_profiles import across_width, along_length
from ._cylinder_spectrum import Spectrum, scaled_materials
from ._stack import Stack, merged
from ._tasks import blocks

_WEIGHTS = 1_000_000  # at once
# A far pair is much weaker than the spectrum that it shares, so the first grid is made this much finer.
_SHARED_NEPERS = 5


class Pairs(NamedTuple):
    """The source less the test, in φ and z. Each of `widths` and `lengths` is [pair, test or source]."""

    dphi: np.ndarray
    dz: np.ndarray
    widths: np.ndarray
    lengths: np.ndarray

    @classmethod
    def of_points(cls, dphi: np.ndarray, dz: np.ndarray) -> "Pairs":
        return cls(dphi, dz, *np.zeros((2, len(dz), 0)))

    def of(self, indices: Any) -> "Pairs":
        return Pairs(*(part[indices] for part in self))

    def separation(self, radius: float) -> Separation:
        around = Gaps.of(wrapped(self.dphi), list(self.widths.T / (2 * radius)), is_periodic=True)
        none = np.zeros(len(self.dz))
        return Separation(
            none, none, np.full((len(none), 2), radius), around, Gaps.of(self.dz, list(self.lengths.T / 2))
        )


def wrapped(angles: np.ndarray) -> np.ndarray:
    """Into [−π, π]. An angle within rounding of a whole turn is zero."""
    turns = np.round(angles / (2 * math.pi))
    rest = angles - 2 * math.pi * turns
    return np.where(abs(rest) <= rounding_width(2 * math.pi * turns), 0.0, rest)


def surface_green(accuracy: Accuracy, stack: Stack, dphi: np.ndarray, dz: np.ndarray) -> np.ndarray:
    pairs, stack = Pairs.of_points(dphi, dz), merged(stack)
    return refined(
        lambda effort, indices: _estimate(effort, stack, pairs.of(indices), None),
        len(dz),
        accuracy,
        lambda index: f"G_zz at dphi = {dphi[index]}, dz = {dz[index]}",
    )


def couplings(accuracy: Accuracy, stack: Stack, pairs: Pairs, modes: tuple[Any, Any]) -> np.ndarray:
    """[pair, test mode, source mode]."""
    stack = merged(stack)
    # Where p + q is odd, Y_pq has a null at dz = 0, and Y_11 gives its floor.
    is_odd = (np.add.outer(*modes) % 2).ravel()
    every = [np.union1d(own, [1] * int(is_odd.any())).astype(int) for own in modes]
    places = [np.searchsorted(*both) for both in zip(every, modes, strict=True)]
    wanted = np.add.outer(places[0] * len(every[1]), places[1]).ravel().tolist()

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        if len(pairs.dz) > 1:
            effort = effort._replace(nepers=effort.nepers + _SHARED_NEPERS)
        estimate = _estimate(effort, stack, pairs.of(indices), every)
        return estimate.groups(wanted)._replace(scale=size(estimate.values[:, 0]) * is_odd)

    def where(index: int) -> str:
        return f"the coupling at dphi = {pairs.dphi[index]}, dz = {pairs.dz[index]}"

    return refined(evaluate, len(pairs.dz), accuracy, where).reshape(-1, *map(len, modes))


def _estimate(effort: Effort, stack: Stack, pairs: Pairs, modes: Any) -> Estimate:
    separation = pairs.separation(stack.radii[0])
    poles = 0.0
    if modes is not None and (is_level := separation.along.between == 0).any():
        poles = math.pi * (np.array([modes[0].max(), modes[1].max()]) / pairs.lengths[is_level]).max()
    results = []
    for is_fine in (False, True):
        grid = Grid(effort, stack, separation, is_fine, poles, modes is not None)
        results.append(_transformed(grid, stack, pairs, modes, not is_fine))
    (rough, _), (fine, noise) = results
    work = further_work(effort, stack, separation, grid)
    return compared(effort, rough[..., None], fine[..., None], noise, work)


def _transformed(grid: Grid, stack: Stack, pairs: Pairs, modes: Any, is_twin: bool) -> tuple[Any, Any]:
    """[pair, modes], and its rounding error."""
    arithmetic, radius = grid.arithmetic, float(stack.radii[0])
    _, first, ids = np.unique(
        np.column_stack([abs(wrapped(pairs.dphi)), pairs.widths]),
        axis=0,
        return_index=True,
        return_inverse=True,
    )
    widths = [across_width(arithmetic, own, radius) for own in pairs.widths[first].T]
    around = grid.order_weights(_angles(arithmetic, pairs.dphi[first])[:, None], widths, 1, first)
    sums, spreads = _summed(grid, stack, around, is_twin)

    values, noise = [], []
    step = max(1, _WEIGHTS // (len(grid.path.nodes) * (1 if modes is None else math.prod(map(len, modes)))))
    for block in blocks(len(ids), step):
        along, rows = _axial_weights(grid, pairs.of(block), modes), ids.ravel()[block]
        live = grid.live(block)
        values.append((along * (sums[rows] * live)[:, None]).sum(axis=-1))
        squares = (size(along) ** 2 * (spreads[rows] * live)[:, None]).sum(axis=-1)
        noise.append(4 * arithmetic.unit * sqrt(squares))
    factors = times_i(-1 / arithmetic.real(np.full((len(ids), 1), VACUUM_IMPEDANCE)))
    for width, length in zip(pairs.widths.T, pairs.lengths.T, strict=True):
        factors = factors * sqrt(2 * arithmetic.real(width) / arithmetic.real(length))[:, None]
    return np.concatenate(values) * factors, np.concatenate(noise) * size(factors)


def _angles(arithmetic: Arithmetic, angles: np.ndarray) -> Any:
    """Their moduli, within half a turn."""
    turns = arithmetic.real(np.round(angles / (2 * math.pi)))
    return abs(arithmetic.real(angles) - 2 * arithmetic.pi * turns) * (wrapped(angles) != 0).astype(int)


def _summed(grid: Grid, stack: Stack, weights: Any, is_twin: bool) -> tuple[Any, Any]:
    """[row of the weights, wavenumber]: the sums over the orders, and those of their terms' squares."""
    arithmetic, sums, spreads = grid.arithmetic, [], []
    materials, squares = scaled_materials(arithmetic, stack, is_twin), size(weights) ** 2
    for block in grid.blocks():
        u = Spectrum(arithmetic, stack, materials, grid.orders, grid.path.nodes[block]).surface_u()
        sums.append(arithmetic.product(weights, u))
        spreads.append(squares @ size(u) ** 2)
    return np.hstack(sums), np.hstack(spreads)


def _axial_weights(grid: Grid, pairs: Pairs, modes: Any) -> Any:
    """[pair, modes, wavenumber]."""
    arithmetic = grid.arithmetic
    rows, ids = np.unique(np.column_stack([pairs.dz, pairs.lengths]), axis=0, return_inverse=True)
    offsets = -arithmetic.real(rows[:, 0])[:, None, None, None]
    if modes is None:
        weights = grid.axial_weights(offsets, [], 1)
    else:
        test = along_length(arithmetic, rows[:, 1], modes[0][:, None])
        source = along_length(arithmetic, rows[:, 2], modes[1][None, :])
        is_null = (rows[:, :1, None, None] == 0) & (test.parity != source.parity)
        weights = grid.axial_weights(offsets, [test, source], 1) * (source.parity * ~is_null)
    return weights.reshape(len(rows), -1, weights.shape[-1])[ids.ravel()]
