"""Run a function in a forked child, under caps on its processor time and its memory."""

import math
import multiprocessing
import resource
import signal
import time
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import symgf as sg

from ..routes.common import OutOfReach

MEMORY = 3 << 30  # bytes, beyond what the parent has mapped
# On a busy machine a child may wait far longer than it runs. Only a deadlock waits this much longer.
_WAITING = 40
_ENDS = {sg.ConvergenceError: "raised", sg.InputError: "refused", OutOfReach: "out of reach"}


class Run(NamedTuple):
    end: str  # "returned", "crashed", "hung", or one of _ENDS
    value: Any  # or a message
    seconds: float = 0.0
    megabytes: float = 0.0


def capped(function: Callable[[], Any], seconds: float, memory: int = MEMORY) -> Run:
    """A warning counts as a crash."""
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)
    child = context.Process(target=_report, args=(function, seconds, memory, writer))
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


def _report(function: Callable[[], Any], seconds: float, memory: int, writer: Any) -> None:
    if (status := Path("/proc/self/statm")).exists():
        limit = int(status.read_text().split()[0]) * resource.getpagesize() + memory
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    # With no handler, the signal ends even a compiled loop.
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    warnings.simplefilter("error")
    start = time.process_time()
    try:
        end, value = "returned", function()
    except tuple(_ENDS) as error:
        end, value = _ENDS[type(error)], str(error)
    except Exception:
        end, value = "crashed", traceback.format_exc(limit=-3)
    signal.setitimer(signal.ITIMER_PROF, 0)
    peak = math.ceil(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
    writer.send((end, value, time.process_time() - start, peak))
