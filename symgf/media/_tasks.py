"""Cut a call into blocks, run them, and report progress."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any

from .._executors import Progress, Task, require_runners, results


def run(
    task: Callable[[int], tuple[str, Callable[[], Any]]], count: int, executor: Any, progress: Progress | None
) -> Iterator[Any]:
    """Yield the results in order. `task(i)` gives a name for errors, and a picklable job."""
    require_runners(executor, progress)
    report = progress or (lambda done, total: None)
    report(0, count)
    with closing(results((Task(*task(index)) for index in range(count)), executor)) as values:
        for done, value in enumerate(values, 1):
            yield value
            report(done, count)


def blocks(count: int, length: int) -> Sequence[slice]:
    return [slice(start, min(start + length, count)) for start in range(0, count, length)]
