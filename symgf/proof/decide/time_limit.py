"""A time limit that works in any thread, and so in a notebook."""

import _thread
import threading
import time
from collections.abc import Callable
from contextvars import copy_context
from typing import TypeVar

from ...numerics.balls import TimeIsUp as TimeIsUp
from ...numerics.balls import deadline
from ...parallel import raise_in

Result = TypeVar("Result")


def within(seconds: float | None, work: Callable[[], Result]) -> Result:
    """Do `work` in this thread, and raise `TimeIsUp` in it when the time has passed.

    Signals reach only the main thread, and a check at chosen places would miss time spent inside SymPy.
    C code cannot be interrupted this way, so each call into FLINT is kept small, or is `interruptible`.
    """
    if seconds is None:
        return work()
    thread, finished, lock = threading.get_ident(), threading.Event(), threading.Lock()
    running, context = True, copy_context()
    context.run(deadline.set, min(deadline.get(), time.monotonic() + seconds))

    def watch() -> None:
        wait = min(seconds, threading.TIMEOUT_MAX)
        while not finished.wait(wait):
            with lock:
                if not running:
                    return
                raise_in(thread, TimeIsUp)
            wait = 1.0  # again, in case something swallowed it

    try:
        # Unlike Thread.start, this does not wait for the thread, which would be a fifth of a short proof.
        _thread.start_new_thread(watch, ())
        return context.run(work)
    finally:
        running = False
        # Once the lock is free nothing more is posted, and the call after it takes whatever was. Withdrawing
        # the exception instead would hang Python 3.11 under a profiler or a debugger.
        with lock:
            pass
        finished.set()


def unless_late(seconds: float, work: Callable[[], Result]) -> Result | None:
    """None if it takes longer. A limit from further out still holds."""
    try:
        return within(seconds, work)
    except TimeIsUp:
        if time.monotonic() >= deadline.get():
            raise
        return None
