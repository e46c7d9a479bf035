"""A call's dyadics: from tables where those vouch for the tolerance, and elsewhere from the solver."""

import math
from functools import partial

import numpy as np

from ...core import Job, Medium, Request, block_name, blocks, broadcast_rows
from .evaluator import OUTSIDE
from .lookup import IMAGINARY_IN_DOUBT, look_up


class Dyadics:
    """The result of one call of `green`, while it is filled in."""

    def __init__(self, medium: Medium, r: np.ndarray, r_src: np.ndarray, group: int, is_total: bool) -> None:
        self.group, self._is_total, self._medium, self._ends = group, is_total, medium, (r, r_src)
        self.shape = np.broadcast_shapes(r.shape, r_src.shape)[:-1]
        self._values = np.empty((np.size(medium.k0), math.prod(self.shape), 9), complex)
        self.status = np.full(self._values.shape[:2], OUTSIDE, np.int8)

    def ends(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The points and the sources of the pairs with these flat indices."""
        r, r_src = (broadcast_rows(points, self.shape, chosen) for points in self._ends)
        return r, r_src

    def outside(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """The ends of the pairs that no table has held at a frequency. If that is all, as they came."""
        is_outside = self.status[index] == OUTSIDE
        return self._ends if is_outside.all() else self.ends(np.flatnonzero(is_outside))

    def read(self, index: int, data: np.ndarray) -> None:
        """Take those pairs from a table."""
        values, status = self._values[index], self.status[index]
        if (is_outside := status == OUTSIDE).all():
            status[:] = look_up(data, *self._ends, self._is_total, values)
        elif (chosen := np.flatnonzero(is_outside)).size:
            found = np.empty((len(chosen), 9), complex)
            status[chosen] = look_up(data, *self.ends(chosen), self._is_total, found)
            values[chosen] = found

    def completed(self, request: Request) -> np.ndarray:
        """The pairs that are left go to the solver together, since each of its calls sets up paths."""
        medium, parts = self._medium, []
        for index, status in enumerate(self.status):
            if (doubted := np.flatnonzero(status == IMAGINARY_IN_DOUBT)).size:
                status[doubted] *= medium.solver(index).is_beside_source(*self.ends(doubted))
            left = np.flatnonzero(status)
            parts += [(index, left[block]) for block in blocks(len(left), medium.block_length)]

        def task(number: int) -> tuple[str, Job]:
            index, chosen = parts[number]
            solver, name = medium.solver(index), block_name(number, len(parts), request.frequency_name(index))
            return name, partial(
                solver.green, request.accuracy, *self.ends(chosen), self.group, self._is_total
            )

        if parts:
            results = medium.run_tasks(task, len(parts), request.executor, request.progress)
            for values, (index, chosen) in zip(results, parts, strict=True):
                self._values[index, chosen] = values.reshape(-1, 9)
        else:
            list(medium.run_tasks(lambda _: ("", tuple), 1, request.executor, request.progress))
        return self._values.reshape(*np.shape(medium.k0), *self.shape, 3, 3)
