"""One call on a medium: its tolerance, and its tasks for each frequency and block of points."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from . import checks
from .accuracy import RequestedAccuracy
from .argument_types import Executor
from .tasks import Block, Job, Progress, block_name, blocks, run

if TYPE_CHECKING:
    from .medium import Medium

# Points in one task. Both are arbitrary: enough to repay what a task sets up, and few enough that a map gives
# every worker some. Under `digits`, each point takes far longer.
BLOCK_LENGTH, _PRECISE_BLOCK_LENGTH = 4096, 16


class Request:
    """The keywords that every method of a medium takes, once they are checked."""

    def __init__(
        self,
        medium: "Medium",
        rtol: float | None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> None:
        rtol = medium.default_rtol if rtol is None else rtol
        self.accuracy = RequestedAccuracy.checked(rtol, atol, digits, medium.convention)
        self.executor, self.progress, self._medium = executor, progress, medium

    def gather(
        self,
        job: Callable[[Any, Any], Job],
        shape: tuple[int, ...],
        entry: tuple[int, ...],
        dtype: type = complex,
        near_points: np.ndarray | None = None,
    ) -> np.ndarray:
        """Run `job(solver, block)` for each frequency and each block of the flattened `shape`.

        Each point's result has the shape `entry`. Given `near_points`, the medium chooses the blocks.
        """
        medium, digits = self._medium, self.accuracy.digits
        full, frequencies = (*np.shape(medium.k0), *shape, *entry), np.size(medium.k0)
        checks.require_room(full)
        pieces: Sequence[Block] = (
            blocks(math.prod(shape), _PRECISE_BLOCK_LENGTH if digits else BLOCK_LENGTH)
            if digits or near_points is None
            else medium.point_blocks(near_points)
        )

        def task(number: int) -> tuple[str, Job]:
            index, piece = divmod(number, len(pieces))
            name = block_name(piece, len(pieces), self.frequency_name(index))
            return name, job(medium.solver(index), pieces[piece])

        result: np.ndarray = np.empty((frequencies, math.prod(shape), *entry), object if digits else dtype)
        results = medium.run_tasks(task, frequencies * len(pieces), self.executor, self.progress)
        for number, values in enumerate(results):
            index, piece = divmod(number, len(pieces))
            result[index, pieces[piece]] = values.reshape(len(values), *entry)
        return result.reshape(full)

    def gather_sweep(
        self,
        job: Callable[[slice, slice], Job],
        shape: tuple[int, ...],
        entry: tuple[int, ...],
        length: int,
        most: tuple[int, int] | None = None,
    ) -> np.ndarray:
        """As `gather`, where `job(frequencies, block)` takes many frequencies, and leads with their axis.

        A task has up to `length` frequencies times points, and the `most` of each.
        """
        k0, digits, count = self._medium.k0, self.accuracy.digits, math.prod(shape)
        checks.require_room(full := (*np.shape(k0), *shape, *entry))
        length = _PRECISE_BLOCK_LENGTH if digits else length
        most_frequencies, most_points = most or (length, length)
        width = max(1, min(count, length, most_points))
        bands = blocks(np.size(k0), max(1, min(length // width, 1 if digits else most_frequencies)))
        pieces = blocks(count, width)

        def task(number: int) -> tuple[str, Job]:
            band, piece = bands[number // len(pieces)], number % len(pieces)
            name = f"in k0[{band.start}:{band.stop}]" * (len(bands) > 1)
            return block_name(piece, len(pieces), name), job(band, pieces[piece])

        result: np.ndarray = np.empty((np.size(k0), count, *entry), object if digits else complex)
        for number, values in enumerate(run(task, len(bands) * len(pieces), self.executor, self.progress)):
            result[bands[number // len(pieces)], pieces[number % len(pieces)]] = values
        return result.reshape(full)

    def by_frequency(
        self, job: Callable[[Any], Any], argument: Callable[[int], Any], is_local: bool = False
    ) -> list[Any]:
        """`job(argument(index))` for each frequency. If `is_local`, the job itself uses the executor."""

        def task(index: int) -> tuple[str, Job]:
            return self.frequency_name(index), partial(job, argument(index))

        runners = (None, None) if is_local else (self.executor, self.progress)
        return list(run(task, np.size(self._medium.k0), *runners))

    def frequency_name(self, index: int) -> str:
        k0 = self._medium.k0
        return f"at k0[{index}] = {k0[index]}" if np.ndim(k0) else ""


def broadcast_rows(array: np.ndarray, shape: tuple[int, ...], block: Block) -> np.ndarray:
    """One block of the rows of a broadcast array, which is never formed in full."""
    if array.size == array.shape[-1] * math.prod(shape) and array.flags.c_contiguous:
        return array.reshape(-1, array.shape[-1])[block].copy()
    shape = shape or (1,)
    indices = np.unravel_index(np.r_[block], shape)
    return np.broadcast_to(array, (*shape, array.shape[-1]))[indices]
