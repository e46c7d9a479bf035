"""H_z on a conducting core due to axial magnetic currents on it: between two points, or two slots' modes.

The coupling of two modes is their reaction, taken in the spectral domain (Harrington 1961): the spectrum
times the transforms of both profiles, summed over n and integrated over h.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...numerics.precision import Arithmetic, Array, l1_modulus, sqrt, times_i
from ..core import (
    VACUUM_IMPEDANCE,
    Effort,
    Estimate,
    Job,
    RequestedAccuracy,
    Stack,
    TaskRounds,
    block_name,
    blocks,
    merged_stack,
    refined,
    rounding_width,
)
from .grid import SpectralGrid, two_grid_estimate
from .profiles import across_width, along_length
from .separation import Gaps, Separation
from .spectrum import Spectrum, scaled_materials

# All arbitrary.
_WEIGHTS = 1_000_000  # at once
_SHARING = 4096  # pairs that share a spectrum; its sums take memory for each
_ROWS = 32  # of weights, in the smallest task
_TASKS = 16  # at most, for each stage of one grid
# A far pair is much weaker than the spectrum that it shares, so the first grid is made this much finer.
_SHARED_NEPERS = 5
_TERM_ROUNDINGS = 4  # checked by `campaigns.solvers cylinder`

# The numbers of the test's modes, and of the source's.
ModeNumbers = Sequence[np.ndarray]


class SurfacePairs(NamedTuple):
    """The source less the test, in φ and z. Each of `widths` and `lengths` is [pair, test or source]."""

    dphi: np.ndarray
    dz: np.ndarray
    widths: np.ndarray
    lengths: np.ndarray

    @classmethod
    def of_points(cls, dphi: np.ndarray, dz: np.ndarray) -> "SurfacePairs":
        return cls(dphi, dz, *np.zeros((2, len(dz), 0)))

    def of(self, indices: slice | np.ndarray) -> "SurfacePairs":
        return SurfacePairs(*(part[indices] for part in self))

    def separation(self, radius: float) -> Separation:
        around = Gaps.of(wrapped(self.dphi), list(self.widths.T / (2 * radius)), is_periodic=True)
        none = np.zeros(len(self.dz))
        return Separation(
            none, none, np.full((len(none), 2), radius), around, Gaps.of(self.dz, list(self.lengths.T / 2))
        )


class _OrderSums(NamedTuple):
    """SurfacePairs with like angles and widths share a row."""

    values: Array  # [row, wavenumber]
    squares: Array  # the sums of their terms' squares
    rows: np.ndarray  # of each pair


def wrapped(angles: np.ndarray) -> np.ndarray:
    """Into [−π, π]. An angle within rounding of a whole turn is zero."""
    turns = np.round(angles / (2 * math.pi))
    rest = angles - 2 * math.pi * turns
    return np.where(abs(rest) <= rounding_width(2 * math.pi * turns), 0.0, rest)


def surface_green(accuracy: RequestedAccuracy, stack: Stack, dphi: np.ndarray, dz: np.ndarray) -> np.ndarray:
    """G_zz between pairs of points on the core."""
    pairs, stack = SurfacePairs.of_points(dphi, dz), merged_stack(stack)
    return refined(
        lambda effort, indices: _estimate(effort, stack, pairs.of(indices), None, TaskRounds(0, None, None)),
        len(dz),
        accuracy,
        lambda index: f"G_zz at dphi = {dphi[index]}, dz = {dz[index]}",
    )


def couplings(
    accuracy: RequestedAccuracy, stack: Stack, pairs: SurfacePairs, modes: ModeNumbers, tally: TaskRounds
) -> np.ndarray:
    """[pair, test mode, source mode]."""
    stack, groups = merged_stack(stack), blocks(len(pairs.dz), _SHARING)
    return np.concatenate([_couplings(accuracy, stack, pairs.of(group), modes, tally) for group in groups])


def _couplings(
    accuracy: RequestedAccuracy, stack: Stack, pairs: SurfacePairs, modes: ModeNumbers, tally: TaskRounds
) -> np.ndarray:
    # Where p + q is odd, Y_pq has a null at dz = 0, and Y_11 gives its floor.
    is_odd = (np.add.outer(*modes) % 2).ravel()
    every = [np.union1d(own, [1] * int(is_odd.any())).astype(int) for own in modes]
    places = [np.searchsorted(*both) for both in zip(every, modes, strict=True)]
    wanted = np.add.outer(places[0] * len(every[1]), places[1]).ravel().tolist()

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        if len(pairs.dz) > 1:
            effort = effort._replace(nepers=effort.nepers + _SHARED_NEPERS)
        estimate = _estimate(effort, stack, pairs.of(indices), every, tally)
        return estimate.groups(wanted)._replace(scale=l1_modulus(estimate.values[:, 0]) * is_odd)

    def where(index: int) -> str:
        return f"the coupling at dphi = {pairs.dphi[index]}, dz = {pairs.dz[index]}"

    return refined(evaluate, len(pairs.dz), accuracy, where).reshape(-1, *map(len, modes))


def _estimate(
    effort: Effort, stack: Stack, pairs: SurfacePairs, modes: ModeNumbers | None, tally: TaskRounds
) -> Estimate:
    """With no `modes`, the pairs are of points."""
    # This thread holds the lock on Arb's precision, which the executor's threads would wait for.
    tally = tally if effort.arithmetic.is_double else TaskRounds(0, None, None)
    separation = pairs.separation(stack.radii[0])
    poles = 0.0
    if modes is not None and (is_level := separation.along.between == 0).any():
        poles = math.pi * (np.array([modes[0].max(), modes[1].max()]) / pairs.lengths[is_level]).max()
    results = []
    for is_fine in (False, True):
        grid = SpectralGrid(effort, stack, separation, is_fine, poles, modes is not None)
        results.append(_on_grid(grid, stack, pairs, modes, not is_fine, tally))
    (rough, _), (fine, noise) = results
    work = grid.work_with_more_bits(effort)
    return two_grid_estimate(effort, rough[..., None], fine[..., None], noise, work)


def _on_grid(
    grid: SpectralGrid,
    stack: Stack,
    pairs: SurfacePairs,
    modes: ModeNumbers | None,
    is_perturbed: bool,
    tally: TaskRounds,
) -> tuple[Array, Array]:
    """[pair, modes], and its rounding error. Each of the three stages is cut into tasks."""
    arithmetic, radius = grid.arithmetic, float(stack.radii[0])
    _, first, ids = np.unique(
        np.column_stack([abs(wrapped(pairs.dphi)), pairs.widths]),
        axis=0,
        return_index=True,
        return_inverse=True,
    )
    chosen = blocks(len(first), max(_ROWS, math.ceil(len(first) / _TASKS)))
    jobs = [partial(_order_weights, grid, pairs.of(first[own]), radius, first[own]) for own in chosen]
    around = np.concatenate(_results(tally, jobs, "the weights' part"))

    nodes = grid.blocks()
    jobs = [partial(_order_sums, grid, stack, around, is_perturbed, nodes[own]) for own in _tasks(len(nodes))]
    sums, squares = map(np.hstack, zip(*_results(tally, jobs, "the spectrum's part"), strict=True))

    step = max(1, _WEIGHTS // (len(grid.rule.nodes) * (1 if modes is None else math.prod(map(len, modes)))))
    groups, jobs = blocks(len(ids), step), []
    for own in _tasks(len(groups)):
        rows, places = np.unique(
            ids.ravel()[groups[own][0].start : groups[own][-1].stop], return_inverse=True
        )
        jobs.append(
            partial(
                _axial_integrals,
                grid,
                pairs,
                modes,
                _OrderSums(sums[rows], squares[rows], places),
                groups[own],
            )
        )
    values, noise = zip(*_results(tally, jobs, "the pairs' part"), strict=True)
    factors = times_i(-1 / arithmetic.real(np.full((len(ids), 1), VACUUM_IMPEDANCE)))
    for width, length in zip(pairs.widths.T, pairs.lengths.T, strict=True):
        factors = factors * sqrt(2 * arithmetic.real(width) / arithmetic.real(length))[:, None]
    return np.concatenate(values) * factors, np.concatenate(noise) * l1_modulus(factors)


def _reduced_angles(arithmetic: Arithmetic, angles: np.ndarray) -> Array:
    """Their moduli, within half a turn."""
    turns = arithmetic.real(np.round(angles / (2 * math.pi)))
    return abs(arithmetic.real(angles) - 2 * arithmetic.pi * turns) * (wrapped(angles) != 0).astype(int)


def _tasks(count: int) -> Sequence[slice]:
    return blocks(count, math.ceil(count / _TASKS))


def _results(tally: TaskRounds, jobs: Sequence[Job], what: str) -> list[Any]:
    return tally.results([(block_name(index, len(jobs), what=what), job) for index, job in enumerate(jobs)])


def _order_weights(grid: SpectralGrid, pairs: SurfacePairs, radius: float, indices: np.ndarray) -> Array:
    """[pair, order]. `indices` says which of the grid's pairs these are."""
    with grid.arithmetic.active():
        widths = [across_width(grid.arithmetic, own, radius) for own in pairs.widths.T]
        return grid.order_weights(_reduced_angles(grid.arithmetic, pairs.dphi)[:, None], widths, 1, indices)


def _order_sums(
    grid: SpectralGrid, stack: Stack, weights: Array, is_perturbed: bool, nodes: Sequence[slice]
) -> tuple[Array, Array]:
    """[row of the weights, wavenumber]: the sums over the orders, and those of their terms' squares."""
    arithmetic, sums, squares = grid.arithmetic, [], []
    with arithmetic.active():
        materials, squared_weights = (
            scaled_materials(arithmetic, stack, is_perturbed),
            l1_modulus(weights) ** 2,
        )
        for block in nodes:
            u = Spectrum(arithmetic, stack, materials, grid.orders, grid.rule.nodes[block]).surface_u()
            sums.append(arithmetic.product(weights, u))
            squares.append(squared_weights @ l1_modulus(u) ** 2)
    return np.hstack(sums), np.hstack(squares)


def _axial_integrals(
    grid: SpectralGrid,
    pairs: SurfacePairs,
    modes: ModeNumbers | None,
    summed: _OrderSums,
    groups: Sequence[slice],
) -> tuple[Array, Array]:
    """For consecutive groups of pairs. Their values, and their rounding errors."""
    (sums, squares, places), first, values, noise = summed, groups[0].start, [], []
    with grid.arithmetic.active():
        for group in groups:
            along, live = _axial_weights(grid, pairs.of(group), modes), grid.is_significant(group)
            rows = places[group.start - first : group.stop - first]
            values.append((along * (sums[rows] * live)[:, None]).sum(axis=-1))
            variance = (l1_modulus(along) ** 2 * (squares[rows] * live)[:, None]).sum(axis=-1)
            noise.append(_TERM_ROUNDINGS * grid.arithmetic.unit * sqrt(variance))
    return np.concatenate(values), np.concatenate(noise)


def _axial_weights(grid: SpectralGrid, pairs: SurfacePairs, modes: ModeNumbers | None) -> Array:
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
