"""H_z on a conducting core due to axial magnetic currents on it: between two points, or two slots' modes."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...numerics.precision import Arithmetic, size, sqrt, times_i
from ..core import (
    VACUUM_IMPEDANCE,
    Accuracy,
    Effort,
    Estimate,
    Job,
    Stack,
    Tally,
    block_name,
    blocks,
    merged,
    refined,
    rounding_width,
)
from .grid import Gaps, Grid, Separation, compared, further_work
from .profiles import across_width, along_length
from .spectrum import Spectrum, scaled_materials

_WEIGHTS = 1_000_000  # at once
_SHARING = 4096  # pairs that share a spectrum; its sums take memory for each
_ROWS = 32  # of weights, in the smallest task
_TASKS = 16  # at most, for each stage of one grid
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
        lambda effort, indices: _estimate(effort, stack, pairs.of(indices), None, Tally(0, None, None)),
        len(dz),
        accuracy,
        lambda index: f"G_zz at dphi = {dphi[index]}, dz = {dz[index]}",
    )


def couplings(accuracy: Accuracy, stack: Stack, pairs: Pairs, modes: Any, tally: Tally) -> np.ndarray:
    """[pair, test mode, source mode]."""
    stack, groups = merged(stack), blocks(len(pairs.dz), _SHARING)
    return np.concatenate([_couplings(accuracy, stack, pairs.of(group), modes, tally) for group in groups])


def _couplings(accuracy: Accuracy, stack: Stack, pairs: Pairs, modes: Any, tally: Tally) -> np.ndarray:
    # Where p + q is odd, Y_pq has a null at dz = 0, and Y_11 gives its floor.
    is_odd = (np.add.outer(*modes) % 2).ravel()
    every = [np.union1d(own, [1] * int(is_odd.any())).astype(int) for own in modes]
    places = [np.searchsorted(*both) for both in zip(every, modes, strict=True)]
    wanted = np.add.outer(places[0] * len(every[1]), places[1]).ravel().tolist()

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        if len(pairs.dz) > 1:
            effort = effort._replace(nepers=effort.nepers + _SHARED_NEPERS)
        estimate = _estimate(effort, stack, pairs.of(indices), every, tally)
        return estimate.groups(wanted)._replace(scale=size(estimate.values[:, 0]) * is_odd)

    def where(index: int) -> str:
        return f"the coupling at dphi = {pairs.dphi[index]}, dz = {pairs.dz[index]}"

    return refined(evaluate, len(pairs.dz), accuracy, where).reshape(-1, *map(len, modes))


def _estimate(effort: Effort, stack: Stack, pairs: Pairs, modes: Any, tally: Tally) -> Estimate:
    # This thread holds the lock on Arb's precision, which the executor's threads would wait for.
    tally = tally if effort.arithmetic.is_double else Tally(0, None, None)
    separation = pairs.separation(stack.radii[0])
    poles = 0.0
    if modes is not None and (is_level := separation.along.between == 0).any():
        poles = math.pi * (np.array([modes[0].max(), modes[1].max()]) / pairs.lengths[is_level]).max()
    results = []
    for is_fine in (False, True):
        grid = Grid(effort, stack, separation, is_fine, poles, modes is not None)
        results.append(_transformed(grid, stack, pairs, modes, not is_fine, tally))
    (rough, _), (fine, noise) = results
    work = further_work(effort, stack, separation, grid)
    return compared(effort, rough[..., None], fine[..., None], noise, work)


def _transformed(
    grid: Grid, stack: Stack, pairs: Pairs, modes: Any, is_twin: bool, tally: Tally
) -> tuple[Any, Any]:
    """[pair, modes], and its rounding error."""
    arithmetic, radius = grid.arithmetic, float(stack.radii[0])
    _, first, ids = np.unique(
        np.column_stack([abs(wrapped(pairs.dphi)), pairs.widths]),
        axis=0,
        return_index=True,
        return_inverse=True,
    )
    chosen = blocks(len(first), max(_ROWS, math.ceil(len(first) / _TASKS)))
    jobs = [partial(_around, grid, pairs.of(first[own]), radius, first[own]) for own in chosen]
    around = np.concatenate(_results(tally, jobs, "the weights' part"))

    nodes = grid.blocks()
    jobs = [partial(_summed, grid, stack, around, is_twin, nodes[own]) for own in _shares(len(nodes))]
    sums, spreads = map(np.hstack, zip(*_results(tally, jobs, "the spectrum's part"), strict=True))

    step = max(1, _WEIGHTS // (len(grid.path.nodes) * (1 if modes is None else math.prod(map(len, modes)))))
    groups, jobs = blocks(len(ids), step), []
    for own in _shares(len(groups)):
        rows, places = np.unique(
            ids.ravel()[groups[own][0].start : groups[own][-1].stop], return_inverse=True
        )
        jobs.append(
            partial(_integrated, grid, pairs, modes, (sums[rows], spreads[rows], places), groups[own])
        )
    values, noise = zip(*_results(tally, jobs, "the pairs' part"), strict=True)
    factors = times_i(-1 / arithmetic.real(np.full((len(ids), 1), VACUUM_IMPEDANCE)))
    for width, length in zip(pairs.widths.T, pairs.lengths.T, strict=True):
        factors = factors * sqrt(2 * arithmetic.real(width) / arithmetic.real(length))[:, None]
    return np.concatenate(values) * factors, np.concatenate(noise) * size(factors)


def _angles(arithmetic: Arithmetic, angles: np.ndarray) -> Any:
    """Their moduli, within half a turn."""
    turns = arithmetic.real(np.round(angles / (2 * math.pi)))
    return abs(arithmetic.real(angles) - 2 * arithmetic.pi * turns) * (wrapped(angles) != 0).astype(int)


def _shares(count: int) -> Sequence[slice]:
    return blocks(count, math.ceil(count / _TASKS))


def _results(tally: Tally, jobs: Sequence[Job], what: str) -> list[Any]:
    return tally.results([(block_name(index, len(jobs), what=what), job) for index, job in enumerate(jobs)])


def _around(grid: Grid, pairs: Pairs, radius: float, indices: np.ndarray) -> Any:
    """[pair, order]. `indices` says which of the grid's pairs these are."""
    with grid.arithmetic.active():
        widths = [across_width(grid.arithmetic, own, radius) for own in pairs.widths.T]
        return grid.order_weights(_angles(grid.arithmetic, pairs.dphi)[:, None], widths, 1, indices)


def _summed(grid: Grid, stack: Stack, weights: Any, is_twin: bool, nodes: Sequence[slice]) -> tuple[Any, Any]:
    """[row of the weights, wavenumber]: the sums over the orders, and those of their terms' squares."""
    arithmetic, sums, spreads = grid.arithmetic, [], []
    with arithmetic.active():
        materials, squares = scaled_materials(arithmetic, stack, is_twin), size(weights) ** 2
        for block in nodes:
            u = Spectrum(arithmetic, stack, materials, grid.orders, grid.path.nodes[block]).surface_u()
            sums.append(arithmetic.product(weights, u))
            spreads.append(squares @ size(u) ** 2)
    return np.hstack(sums), np.hstack(spreads)


def _integrated(
    grid: Grid, pairs: Pairs, modes: Any, summed: tuple[Any, Any, np.ndarray], groups: Sequence[slice]
) -> tuple[Any, Any]:
    """For consecutive groups of pairs. `summed` is as from `_summed`, and then each pair's row of it."""
    (sums, spreads, places), first, values, noise = summed, groups[0].start, [], []
    with grid.arithmetic.active():
        for group in groups:
            along, live = _axial_weights(grid, pairs.of(group), modes), grid.live(group)
            rows = places[group.start - first : group.stop - first]
            values.append((along * (sums[rows] * live)[:, None]).sum(axis=-1))
            squares = (size(along) ** 2 * (spreads[rows] * live)[:, None]).sum(axis=-1)
            noise.append(4 * grid.arithmetic.unit * sqrt(squares))
    return np.concatenate(values), np.concatenate(noise)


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
