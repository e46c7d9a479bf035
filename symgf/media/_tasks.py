"""Run the independent pieces of a call, here or on an executor, and report progress."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .._errors import ConvergenceError, InputError
from . import _checks as checks

Progress = Callable[[int, int], None]
# Enough to keep a cluster busy, without holding every task's input at once.
_IN_FLIGHT = 256


def run(
    task: Callable[[int], tuple[str, Callable[[], Any]]], count: int, executor: Any, progress: Progress | None
) -> Iterator[Any]:
    """Yield the results in order. `task(i)` gives a name for errors, and a picklable job."""
    require_runners(executor, progress)
    report = progress or (lambda done, total: None)
    report(0, count)
    futures: dict[int, Any] = {}
    try:
        for index in range(count):
            if executor is None:
                yield _named(*task(index))
            else:
                for ahead in range(index + len(futures), min(index + _IN_FLIGHT, count)):
                    futures[ahead] = executor.submit(_named, *task(ahead))
                yield futures[index].result()
                del futures[index]
            report(index + 1, count)
    finally:
        for future in futures.values():
            future.cancel()


def require_runners(executor: Any, progress: Any) -> None:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor = {checks.shown(executor)} must be a concurrent.futures executor, such as "
            "ThreadPoolExecutor()"
        )
    if progress is not None and not callable(progress):
        raise InputError(f"progress = {checks.shown(progress)} must be a function of (done, total)")


def _named(name: str, job: Callable[[], Any]) -> Any:
    try:
        return job()
    except (ConvergenceError, InputError) as error:
        if not name:
            raise
        raise type(error)(f"{name}: {error}") from None


def blocks(count: int, length: int) -> Sequence[slice]:
    return [slice(start, min(start + length, count)) for start in range(0, count, length)]
