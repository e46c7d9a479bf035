"""What happens to a task on a worker: it is unpacked, done or abandoned, and answered."""

import ctypes
import pickle
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from .._errors import InputError
from .pickling import pickled

# An exception in the midst of these would leave a long-lived worker with half a module or half a kernel.
_UNINTERRUPTIBLE = ("importlib", "numba", "llvmlite")
# Arbitrary: how soon an interrupt that had to wait is tried again.
_RETRY_SECONDS = 0.1

# The call that each busy thread works for, and the calls that were given up lately.
_busy: dict[int, str | None] = {}
_abandoned: deque[str] = deque(maxlen=64)


class _Abandoned(BaseException):
    """Not an `Exception`, so that no library's `except Exception` swallows it."""


class Outcome(NamedTuple):
    value: Any = None
    error: BaseException | None = None
    obstacle: str = ""  # why the task cannot be done in another process


class PackedJob:
    """A job that is pickled only if it leaves the process. It arrives as bytes, or as why that failed."""

    def __init__(self, job: Callable[[], Any]) -> None:
        self.job = job
        self._packed: bytes | str | None = None

    def __reduce__(self) -> Any:
        if self._packed is None:
            try:
                self._packed = pickled(self.job)
            except Exception as error:
                self._packed = f"it cannot be pickled ({_described(error)})"
        return type(self._packed), (self._packed,)


@cache
def versions() -> str:
    """Those that caller and worker must share: functions travel as bytecode, and trees as their slots."""
    from importlib import metadata

    python = ".".join(map(str, sys.version_info[:2]))
    return f"symgf {sys.modules['symgf'].__version__}, SymPy {metadata.version('sympy')} and Python {python}"


def mismatch(place: str, theirs: str, ours: str) -> InputError:
    return InputError(f"{place} has {theirs}, but the caller has {ours}; install the same versions on both")


def run_task(call: str, expected: str, packed: PackedJob | bytes | str) -> Outcome | bytes:
    """What the executor runs. `call` identifies the caller's call, and `expected` is its `versions()`."""
    if isinstance(packed, PackedJob):
        return _outcome(call, packed.job)
    if expected != versions():
        raise mismatch("a worker", versions(), expected)
    if isinstance(packed, str):
        return Outcome(obstacle=packed)
    try:
        job = pickle.loads(packed)
    except Exception as error:
        return Outcome(obstacle=f"a worker cannot unpickle it ({_described(error)})")
    outcome = _outcome(call, job)
    if outcome.error is not None and not isinstance(outcome.error, InputError | ArithmeticError):
        outcome.error.add_note("On the worker:\n" + "".join(traceback.format_tb(outcome.error.__traceback__)))
    try:
        return pickled(outcome, is_reply=True)
    except Exception as error:
        return Outcome(obstacle=f"its outcome cannot be pickled ({_described(error)})")


def unpacked(reply: Outcome | bytes) -> Outcome:
    try:
        return pickle.loads(reply) if isinstance(reply, bytes) else reply
    except Exception as error:
        return Outcome(obstacle=f"its outcome cannot be unpickled ({_described(error)})")


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _outcome(call: str, job: Callable[[], Any]) -> Outcome:
    thread = threading.get_ident()
    outer = _busy.get(thread)
    try:
        try:
            _busy[thread] = call
            if call in _abandoned:
                raise _Abandoned
            return Outcome(job())
        finally:
            _busy[thread] = outer
    except (_Abandoned, KeyboardInterrupt):
        # A terminal's Ctrl-C reaches the processes of a pool too, which have more tasks queued.
        _abandoned.append(call)
        return Outcome(error=KeyboardInterrupt())
    except BaseException as error:
        return Outcome(error=error)


def abandon(call: str) -> None:
    """End this process's tasks of that call, now and if more arrive."""
    _abandoned.append(call)
    if call in [*_busy.values()]:
        threading.Thread(target=_interrupt, args=(call,), daemon=True).start()


def _interrupt(call: str) -> None:
    while threads := [thread for thread, own in [*_busy.items()] if own == call]:
        frames = sys._current_frames()
        for thread in frames.keys() & threads:
            stack = traceback.walk_stack(frames[thread])
            packages = {str(frame.f_globals.get("__name__")).partition(".")[0] for frame, _ in stack}
            if packages.isdisjoint(_UNINTERRUPTIBLE) and _busy.get(thread) == call:
                raise_in(thread, _Abandoned)
        del frames
        time.sleep(_RETRY_SECONDS)


def raise_in(thread: int, error: type[BaseException]) -> None:
    """As soon as that thread runs Python code."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(error))
