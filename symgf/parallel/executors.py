"""Run the independent tasks of a call, here or on an executor, and give their results in order."""

import sys
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from reprlib import repr as shortened
from typing import Any, NamedTuple

from .._errors import InputError
from . import worker

# A concurrent.futures executor, a Dask client, or anything else with `submit`; None for this thread.
AnyExecutor = Any
Progress = Callable[[int, int], None]
# Arbitrary: enough to keep a cluster busy, without holding every task's input at once.
_IN_FLIGHT = 256
# Arbitrary: how often a task is sent again when its process dies.
_RETRIES = 2
# Arbitrary: the longest that Ctrl-C goes unheard on Windows.
_POLL_SECONDS = 0.2


class Task(NamedTuple):
    name: str  # for errors; empty if the call has no other task
    job: Callable[[], Any]


def require_runners(executor: AnyExecutor, progress: object) -> None:
    if executor is not None and (isinstance(executor, type) or not callable(getattr(executor, "submit", 0))):
        raise InputError(
            f"executor = {shortened(executor)} must be a concurrent.futures executor, such as "
            "ProcessPoolExecutor(), or a Dask Client"
        )
    if progress is not None and not callable(progress):
        raise InputError(f"progress = {shortened(progress)} must be a function of (done, total)")


def results(tasks: Iterable[Task], executor: AnyExecutor) -> Generator[Any, None, None]:
    """`tasks` is read a little ahead of the results. Closing the iterator stops what is left."""
    if executor is None:
        yield from map(_run_locally, tasks)
        return
    call, tasks = _Call(executor), iter(tasks)
    try:
        while call.fill(tasks):
            yield call.next_result()
    except BaseException as error:
        call.stop(at_once=not isinstance(error, Exception))
        raise


def _run_locally(task: Task) -> Any:
    try:
        return task.job()
    except Exception as error:
        _add_task_name(error, task.name)
        raise


def _add_task_name(error: BaseException, name: str) -> None:
    """It keeps its type, so that the caller can catch it as if it were raised in place."""
    if not name:
        return
    if type(error).__str__ is BaseException.__str__ and [*map(type, error.args)] == [str]:
        error.args = (f"{name}: {error}",)
    else:
        error.add_note(f"In {name}.")


@dataclass
class _Submission:
    task: Task
    future: Any = None  # of the executor's own kind; None while it waits to be sent again


class _Call:
    """The tasks of one call that have been submitted, and whose results have not been taken."""

    def __init__(self, executor: AnyExecutor) -> None:
        self._executor, self._key = executor, uuid.uuid4().hex
        self._is_client = isinstance(executor, getattr(sys.modules.get("distributed"), "Client", ()))
        self._waiting: deque[_Submission] = deque()
        self._has_warned = False

    def fill(self, tasks: Iterator[Task]) -> bool:
        """Whether any task is left."""
        for submission in self._waiting:
            submission.future = submission.future or self._submitted(submission.task)
        for task in islice(tasks, _IN_FLIGHT - len(self._waiting)):
            self._waiting.append(_Submission(task, self._submitted(task)))
        return bool(self._waiting)

    def _submitted(self, task: Task) -> Any:
        arguments = self._key, worker.versions(), worker.PackedJob(task.job)
        # Dask would otherwise pickle the task several times over to name it.
        options = {"pure": False} if self._is_client else {}
        try:
            return self._executor.submit(worker.run_task, *arguments, **options)
        except BrokenExecutor as error:
            failed: Future[Any] = Future()
            failed.set_exception(error)
            return failed

    def next_result(self) -> Any:
        task = self._waiting[0].task
        try:
            outcome = worker.unpacked(self._reply())
            self._waiting.popleft()
            if outcome.error is not None:
                raise outcome.error
        except Exception as error:
            _add_task_name(error, task.name)
            raise
        if not outcome.obstacle:
            return outcome.value
        if not self._has_warned:
            self._has_warned = True
            message = f"{task.name or 'a task'}: {outcome.obstacle}, so such tasks run in this process"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return _run_locally(task)

    def _reply(self) -> Any:
        """Dask replaces a lost worker's tasks itself. A pool loses them all, and may take them again."""
        first = self._waiting[0]
        for _ in range(_RETRIES):
            try:
                return _awaited(first.future)
            except BrokenExecutor:
                for submission in self._waiting:
                    if submission.future and not (
                        submission.future.done() and submission.future.exception() is None
                    ):
                        submission.future = None
                # Alone, so that a task is not blamed for another's crash.
                first.future = self._submitted(first.task)
        return _awaited(first.future)

    def stop(self, at_once: bool) -> None:
        futures = [submission.future for submission in self._waiting if submission.future]
        # The cluster may be gone, and the first error is the one to show.
        with suppress(Exception):
            if self._is_client:
                self._executor.cancel(futures)
            else:
                for future in reversed(futures):
                    future.cancel()
        if at_once and futures:
            # No executor can cancel a task that has begun.
            worker.abandon(self._key)
            client = self._executor if self._is_client else getattr(self._executor, "_client", None)
            with suppress(Exception):
                client.run(worker.abandon, self._key, on_error="ignore", callback_timeout=2)  # type: ignore[union-attr]


def _awaited(future: Any) -> Any:
    # On Windows, Ctrl-C does not end a wait that has no time limit.
    while isinstance(future, Future) and not future.done():
        wait([future], _POLL_SECONDS)
    return future.result()
