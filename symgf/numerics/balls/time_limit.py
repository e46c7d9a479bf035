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
from typing import Any, NamedTuple

from flint import acb, ctx

from . import arb_process
from .basics import NAN

# By time.monotonic().
deadline = ContextVar("deadline", default=math.inf)


class TimeIsUp(BaseException):
    """Not an `Exception`, so that no library's `except Exception` swallows it."""


class _Reach(NamedTuple):
    bits: int
    parameter: float
    variable: float = math.inf


# Fitted: within these, the slowest of some hundred awkward calls of each function took a third of a second.
_USUAL_REACH = _Reach(768, 256)
_REACH = {
    **dict.fromkeys(("bessel_j", "bessel_y"), _Reach(4096, 5000)),
    **dict.fromkeys(("bessel_i", "bessel_k"), _Reach(768, 5000)),
    **dict.fromkeys(("legendre_p", "legendre_q"), _Reach(2048, 256)),
    **dict.fromkeys(("zeta", "polygamma", "polylog"), _Reach(512, 64, 64)),
    # Arb may turn to quadrature, at points that no size foretells.
    "hypgeom": _Reach(0, 0),
}
# Of any but a whole degree, these are as `hypgeom`.
_POLYNOMIALS = ("gegenbauer_c", "jacobi_p")
# Arbitrary. The process outlives the limit a little, so that the limit's own exception comes first.
_GRACE_SECONDS, _LONGEST_SECONDS = 0.1, 1e6
# By the process that started them, since a fork must not talk to its parent's.
_idle: defaultdict[int, list[subprocess.Popen[bytes]]] = defaultdict(list)


def interruptible(name: str) -> Callable[..., acb]:
    """The method of `acb` with that name, which takes the variable first."""
    method, reach, is_polynomial = getattr(acb, name), _REACH.get(name, _USUAL_REACH), name in _POLYNOMIALS

    def is_quick(variable: acb, parameters: tuple[acb, ...]) -> bool:
        if ctx.prec > reach.bits or (reach.variable < math.inf and not abs(variable) < reach.variable):
            return False
        if is_polynomial and not _is_whole(parameters[0]):
            return False
        return all(abs(parameter) < reach.parameter for parameter in parameters)

    def call(variable: acb, *parameters: Any) -> acb:
        if deadline.get() == math.inf or is_quick(variable, parameters):
            return method(variable, *parameters)
        return _elsewhere(name, [variable, *parameters])

    return call


def _is_whole(degree: acb) -> bool:
    return bool(degree.is_exact() and degree.contains_integer() and degree.real >= 0)


def _elsewhere(name: str, arguments: list[Any]) -> acb:
    process = _taken()
    try:
        reply = _reply(process, name, arguments)
    except BaseException:
        _end(process)
        raise
    _idle[os.getpid()].append(process)
    return arb_process.unpacked(reply)


def _reply(process: Any, name: str, arguments: list[Any]) -> Any:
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


def _taken() -> Any:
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
