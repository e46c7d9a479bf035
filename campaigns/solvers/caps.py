"""Run a function in a forked child, under caps on its processor time and its memory."""

import math
import multiprocessing
import os
import resource
import signal
import time
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from flint import ctx

import symgf as sg

from ..routes.common import OutOfReach

MEMORY = 3 << 30  # bytes, beyond what the parent has mapped
# On a busy machine a child may wait far longer than it runs. Only a deadlock waits this much longer.
_WAITING = 40
_ENDS = {sg.ConvergenceError: "raised", sg.InputError: "refused", OutOfReach: "out of reach"}


class Run(NamedTuple):
    end: str  # "returned", "slow", "crashed", "hung", or one of _ENDS
    value: Any  # or a message
    seconds: float = 0.0
    megabytes: float = 0.0


def capped(
    function: Callable[[], Any], seconds: float, patience: float = math.inf, memory: int = MEMORY
) -> Run:
    """A warning counts as a crash. Past `patience`, work in more bits than a double's is given up as slow."""
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)
    child = context.Process(target=_report, args=(function, seconds, patience, memory, writer))
    child.start()
    writer.close()
    try:
        if reader.poll(_WAITING * (seconds + 1)):
            return Run(*reader.recv())
    except EOFError:
        child.join()
        if child.exitcode != -signal.SIGPROF:
            return Run("crashed", f"the process ended with the status {child.exitcode}")
    finally:
        child.kill()
        child.join()
        reader.close()
    return Run("hung", f"no answer in {seconds:g} s", seconds)


def _report(function: Callable[[], Any], seconds: float, patience: float, memory: int, writer: Any) -> None:
    if (status := Path("/proc/self/statm")).exists():
        limit = int(status.read_text().split()[0]) * resource.getpagesize() + memory
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    # With no handler, the signal ends even a compiled loop.
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    start = time.process_time()

    def finish(end: str, value: Any) -> None:
        for timer in (signal.ITIMER_PROF, signal.ITIMER_VIRTUAL):
            signal.setitimer(timer, 0)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        writer.send((end, value, time.process_time() - start, peak))
        os._exit(0)

    if patience < seconds:
        signal.signal(signal.SIGVTALRM, lambda *_: ctx.prec > 64 and finish("slow", f"at {ctx.prec} bits"))
        signal.setitimer(signal.ITIMER_VIRTUAL, patience, 0.2)
    warnings.simplefilter("error")
    try:
        finish("returned", function())
    except tuple(_ENDS) as error:
        finish(_ENDS[type(error)], str(error))
    except Exception:
        finish("crashed", traceback.format_exc(limit=-3))
