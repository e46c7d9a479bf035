"""Calls into Arb that keep to a time limit.

Arb holds the GIL and cannot be interrupted. So under a limit, another process makes any long call.
"""

import atexit
import math
import os
import pickle
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import NamedTuple

from flint import acb, ctx

from . import arb_process
from .basics import NAN

# By time.monotonic().
deadline = ContextVar("deadline", default=math.inf)


class TimeIsUp(BaseException):
    """Not an `Exception`, so that no library's `except Exception` swallows it."""


class _QuickRange(NamedTuple):
    """The precision and the moduli within which a call is short enough to make in this process."""

    bits: int
    parameter: float
    variable: float = math.inf


# Fitted: within these, the slowest of some hundred awkward calls of each function took a third of a second.
_USUAL_QUICK_RANGE = _QuickRange(768, 256)
_QUICK_RANGES = {
    **dict.fromkeys(("bessel_j", "bessel_y"), _QuickRange(4096, 5000)),
    **dict.fromkeys(("bessel_i", "bessel_k"), _QuickRange(768, 5000)),
    **dict.fromkeys(("legendre_p", "legendre_q"), _QuickRange(2048, 256)),
    **dict.fromkeys(("zeta", "polygamma", "polylog"), _QuickRange(512, 64, 64)),
    # Arb may turn to quadrature, at points that no size foretells.
    "hypgeom": _QuickRange(0, 0),
}
# Of any but a whole degree, these are as `hypgeom`.
_POLYNOMIALS = ("gegenbauer_c", "jacobi_p")
# Arbitrary. The process outlives the limit a little, so that the limit's own exception comes first.
_GRACE_SECONDS, _LONGEST_SECONDS = 0.1, 1e6
# By the process that started them, since a fork must not talk to its parent's.
_idle: defaultdict[int, list[subprocess.Popen[bytes]]] = defaultdict(list)


def interruptible(name: str) -> Callable[..., acb]:
    """The method of `acb` with that name, which takes the variable first."""
    method, quick, is_polynomial = (
        getattr(acb, name),
        _QUICK_RANGES.get(name, _USUAL_QUICK_RANGE),
        name in _POLYNOMIALS,
    )

    def is_quick(variable: acb, parameters: tuple[acb, ...]) -> bool:
        if ctx.prec > quick.bits or (quick.variable < math.inf and not abs(variable) < quick.variable):
            return False
        if is_polynomial and not _is_whole(parameters[0]):
            return False
        return all(abs(parameter) < quick.parameter for parameter in parameters)

    def call(variable: acb, *parameters: acb) -> acb:
        if deadline.get() == math.inf or is_quick(variable, parameters):
            return method(variable, *parameters)
        return _in_subprocess(name, [variable, *parameters])

    return call


def _is_whole(degree: acb) -> bool:
    return bool(degree.is_exact() and degree.contains_integer() and degree.real >= 0)


def _in_subprocess(name: str, arguments: list[acb | list[acb]]) -> acb:
    process = _take_process()
    try:
        reply = _reply(process, name, arguments)
    except BaseException:
        _end(process)
        raise
    _idle[os.getpid()].append(process)
    return arb_process.unpacked(reply)


def _reply(
    process: subprocess.Popen[bytes], name: str, arguments: list[acb | list[acb]]
) -> arb_process.Packed:
    assert process.stdin and process.stdout
    seconds = min(max(deadline.get() - time.monotonic(), 0) + _GRACE_SECONDS, _LONGEST_SECONDS)
    try:
        process.stdin.write(pickle.dumps((name, arb_process.packed(arguments), ctx.prec, seconds)))
        process.stdin.flush()
        return pickle.load(process.stdout)
    except (EOFError, OSError, pickle.UnpicklingError):
        if time.monotonic() >= deadline.get():
            raise TimeIsUp from None
        # Arb itself ended the process, as it does when memory runs out.
        _end(process)
        return arb_process.packed(NAN)


def _take_process() -> subprocess.Popen[bytes]:
    """An idle one that still runs, or else a new one."""
    with suppress(IndexError):
        while (process := _idle[os.getpid()].pop()).poll() is not None:
            _end(process)
        return process
    script = f"import sys; sys.path[:] = sys.argv[1:]; from {arb_process.__name__} import serve; serve()"
    command = [sys.executable, "-c", script, *map(str, sys.path)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _end(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), process:
        process.kill()


@atexit.register
def _end_idle() -> None:
    for process in _idle.pop(os.getpid(), ()):
        _end(process)
