"""Cut a call into blocks, run them, and report progress."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any

import numpy as np

from ...parallel import Progress, Task, require_runners, results
from .argument_types import Executor

# Of the flattened points: a run of them, or their indices.
Block = slice | np.ndarray
Job = Callable[[], Any]
# Gives the task of each number: a name for errors, and its job.
Tasks = Callable[[int], tuple[str, Job]]


def run(task: Tasks, count: int, executor: Executor, progress: Progress | None) -> Iterator[Any]:
    """Yield the results in order."""
    require_runners(executor, progress)
    report = progress or (lambda done, total: None)
    report(0, count)
    with closing(results((Task(*task(index)) for index in range(count)), executor)) as values:
        for done, value in enumerate(values, 1):
            yield value
            report(done, count)


class TaskRounds:
    """Runs rounds of tasks and reports their progress. Each round decides the next, so the total may grow."""

    def __init__(self, expected: int, executor: Executor, progress: Progress | None) -> None:
        self._done, self._total, self._executor, self._progress = 0, expected, executor, progress
        require_runners(executor, progress)
        self._report(0, 0)

    def results(self, tasks: Sequence[tuple[str, Job]], is_expected: bool = False) -> list[Any]:
        """Run one round. If `is_expected`, the total already counts its tasks."""
        self._total = max(self._total + (0 if is_expected else len(tasks)), self._done + len(tasks))
        values = list(run(tasks.__getitem__, len(tasks), self._executor, self._report))
        self._done += len(tasks)
        return values

    def _report(self, done: int, count: int) -> None:
        if self._progress is not None and (done or not count):
            self._progress(self._done + done, self._total)


def blocks(count: int, length: int) -> Sequence[slice]:
    """Runs of up to `length` that cover `count` items."""
    return [slice(start, min(start + length, count)) for start in range(0, count, length)]


def block_name(index: int, count: int, within: str = "", what: str = "block") -> str:
    """What an error calls a task. A lone block needs no name of its own."""
    return ", ".join(filter(None, [within, f"in {what} {index + 1} of {count}" * (count > 1)]))
