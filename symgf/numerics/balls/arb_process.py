"""A process that makes calls into Arb for its parent, and ends when one outlasts the time given."""

import faulthandler
import os
import pickle
import signal
import sys
from contextlib import suppress
from typing import Any, TypeAlias

from flint import acb, arb, ctx

from .basics import NAN

# Mantissas and exponents of a ball's four parts, None if it is not finite, or a list of those.
Packed: TypeAlias = Any


def packed(value: acb | int | list[acb]) -> Packed:
    """Exactly. Balls cannot be pickled."""
    if isinstance(value, int):
        return value  # an option of the method
    if isinstance(value, list):
        return [*map(packed, value)]
    if not value.is_finite():
        return None
    parts = (value.real.mid(), value.real.rad(), value.imag.mid(), value.imag.rad())
    return tuple(tuple(map(int, part.man_exp())) for part in parts)


def unpacked(data: Packed) -> acb | int | list[acb]:
    if isinstance(data, int):
        return data
    if isinstance(data, list):
        return [*map(unpacked, data)]
    return NAN if data is None else acb(arb(*data[:2]), arb(*data[2:]))


def serve() -> None:
    """Answer each call on stdin, until it closes."""
    # Python's own handler would wait for Arb.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    with open(os.devnull, "w") as nowhere, suppress(EOFError, BrokenPipeError):
        while True:
            name, arguments, ctx.prec, seconds = pickle.load(sys.stdin.buffer)
            # The one timer that needs neither the GIL nor signals, nor a parent that is still alive.
            faulthandler.dump_traceback_later(seconds, file=nowhere, exit=True)
            value = getattr(acb, name)(*map(unpacked, arguments))
            faulthandler.cancel_dump_traceback_later()
            sys.stdout.buffer.write(pickle.dumps(packed(value)))
            sys.stdout.buffer.flush()
