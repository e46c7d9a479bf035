"""A buried body of revolution, whose finite elements are solved when a call needs them, and then kept."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from contextvars import ContextVar
from functools import partial
from typing import Any

import numpy as np

from ..._errors import ConvergenceError
from ..._locks import fork_safe_lock
from ...numerics.precision import Array
from ..core import Effort, Executor, Job, Progress, Stack, TaskRounds, Tasks, require_runners, run
from ..fem import (
    FINEST_RTOL,
    MAX_DEGREE,
    BodyRegion,
    Refinement,
    ScaledBlocks,
    block_of_order,
    full_matrix,
    sizes_over_scales,
)
from ..tmatrix import Tilt
from .bodies import RTOL_SLACK, Basis, Response, Scatterer, tmatrix_positions

# So that a later call, with a little more to ask, needs no new mesh. Both are arbitrary.
_SPARE_DEGREES, _OUTLINE_RTOL = 2, 1e-6
# A tilt couples all orders, so the system's memory grows as the fourth power of the degree. Arbitrary.
_MAX_TILTED_DEGREE = 30
# The solver is shared between calls and sent to other processes, so it cannot hold one call's tally.
_tally: ContextVar[TaskRounds | None] = ContextVar("tally")


class _NeedsFinerMesh(Exception):
    """A block needs finer elements, and was given no tally with which to solve them."""


def meshed_results(
    task: Tasks, count: int, frequencies: int, executor: Executor, progress: Progress | None
) -> Iterator[Any]:
    """The blocks' results. `progress` also counts the two-dimensional problems that are solved from here.

    A block's result depends on how far earlier blocks took the elements. So only this process refines them,
    with the problems as its tasks, and the workers get the blocks that need no more.
    """
    require_runners(executor, progress)
    counts = {"blocks": (0, count), "problems": (0, 0)}

    def report(part: str, done: int, total: int) -> None:
        counts[part] = done, total
        if progress is not None and total:
            progress(*map(sum, zip(*counts.values(), strict=True)))

    def run_blocks(start: int, stop: int, tally: TaskRounds | None, where: Executor) -> Iterator[Any]:
        def own(offset: int) -> tuple[str, Job]:
            name, job = task(start + offset)
            return name, partial(_with_tally, tally, job)

        for done, value in enumerate(run(own, stop - start, where, None), start + 1):
            yield value
            report("blocks", done, count)

    report("blocks", 0, count)
    if executor is not None and count == frequencies > 1:
        yield from run_blocks(0, count, TaskRounds(0, None, None), executor)
        return
    tally, each = TaskRounds(0, executor, partial(report, "problems")), count // frequencies
    while (start := counts["blocks"][0]) < count:
        yield from run_blocks(start, count if executor is None else start + 1, tally, None)
        if executor is not None:
            with suppress(_NeedsFinerMesh):
                yield from run_blocks(start + 1, start - start % each + each, None, executor)


def _with_tally(tally: TaskRounds | None, job: Job) -> Any:
    token = _tally.set(tally)
    try:
        return job()
    finally:
        _tally.reset(token)


class MeshedScatterer(Scatterer):
    """A body of revolution. `k` is the host's wavenumber times the body's radius."""

    def __init__(self, stack: Stack, regions: Sequence[BodyRegion], k: complex, tilt: Tilt) -> None:
        self.stack, self._regions, self._k, self._tilt = stack, regions, k, tilt
        self.max_degree = MAX_DEGREE if tilt is None else _MAX_TILTED_DEGREE
        self._kept: dict[Refinement, MeshedResponse] = {}
        self._lock = fork_safe_lock(recover=self._kept.clear)
        self._least = self._resonant_degree()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=fork_safe_lock(recover=state["_kept"].clear))

    def least_degree(self) -> int:
        return self._least

    def _resonant_degree(self) -> int:
        """A whispering-gallery mode can resonate at any degree that fits in a region of little loss."""
        phases = [
            self._k * np.sqrt(region.eps(region.outline.interior_point()) * region.mu) * region.outline.radius
            for region in self._regions
            if region.eps is not None
        ]
        sizes = np.ravel(phases) / self.radius
        return int(min(abs(sizes.real[abs(sizes.imag) < 1]).max(initial=1), self.max_degree))

    def prepared(self, effort: Effort, degree: int, tolerance: float) -> "MeshedResponse":
        if effort.is_precise or effort.rtol < FINEST_RTOL / RTOL_SLACK:
            raise ConvergenceError(
                f"a BodyOfRevolution is solved by finite elements, which reach rtol = {FINEST_RTOL:g} at "
                "best; leave out digits, and loosen rtol"
            )
        tolerance, tally = max(tolerance, FINEST_RTOL), _tally.get(TaskRounds(0, None, None))
        with self._lock:
            suited = [each for each in self._kept if each.degree >= degree]
            refinement = min(suited, key=lambda each: each.degree, default=None)
            if tally is None:
                kept = self._kept[refinement] if refinement else None
                if kept is None or kept.solution.error > tolerance or kept.solution.obstacle:
                    raise _NeedsFinerMesh
                return kept
            if refinement is None:
                degree = min(degree + _SPARE_DEGREES, self.max_degree)
                refinement = Refinement(self._regions, self.radius, self._k, degree, _OUTLINE_RTOL)
            solution = refinement.solution(tolerance, tally)
            if refinement not in self._kept or self._kept[refinement].solution is not solution:
                self._kept[refinement] = MeshedResponse(self.stack, self._k, solution, self._tilt)
            return self._kept[refinement]


class MeshedResponse(Response):
    """One finite-element solution of a body of revolution."""

    def __init__(self, stack: Stack, k: complex, solution: ScaledBlocks, tilt: Tilt) -> None:
        self.stack, self.solution, self.error = stack, solution, solution.error
        self.obstacle = solution.obstacle or "they are at their finest" * (solution.error <= FINEST_RTOL)
        self._k, self._weights, self._tilt = k, sizes_over_scales(k, solution.degree), tilt

    def blocks(self, degree: int) -> list[tuple[int, ...]]:
        return super().blocks(degree) if self._tilt is None else [tuple(range(-degree, degree + 1))]

    def transition(self, basis: Basis, orders: tuple[int, ...]) -> tuple[Array, Array]:
        degrees, modes = tmatrix_positions(orders, basis.degree)
        weights, count = self._weights[degrees - 1], len(degrees) // 2
        factors = np.outer(weights, weights / self._k)

        def chosen(blocks: list[np.ndarray]) -> Array:
            if self._tilt is None:
                # The elements have N before M.
                scaled = block_of_order(blocks, *orders)[:count, ::-1, :count, ::-1].reshape(factors.shape)
            else:
                scaled = full_matrix(blocks, self._tilt)[np.ix_(modes, modes)]
            return basis.arithmetic.complex(scaled * factors)

        return chosen(self.solution.blocks), chosen(self.solution.changes)
