"""Run in Python the very code that Numba would compile, for as long as that is cheaper than compiling it.

This is the problem of renting or buying (Karlin, Manasse, Rudolph and Sleator 1988): whatever calls follow,
no more is lost than a fixed share of the time to compile.

Python and machine code part ways at an overflow, a division by zero or an argument outside a function's
domain. A run that meets one is undone, so that the compiled loop alone decides what comes of it.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from itertools import chain
from types import CellType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from .fingerprint import IMPLEMENTATIONS, global_names

_PACKAGE = __name__.partition(".")[0]
# Fitted to the solvers' loops: half the seconds that Numba takes, at least and for each byte of bytecode.
_LEAST_SECONDS, _SECONDS_PER_BYTE = 0.4, 1.5e-4
# Arbitrary: arguments of so many numbers are plainly too much for Python.
_MOST_NUMBERS = 500_000
# Arbitrary: the clock is read after about so many turns of the loops.
_TURNS_PER_READING = 2000
# Arbitrary: a loop of at least so many turns is judged by this share of them, and may seem so many times
# too long, since later turns can be shorter.
_LONG_LOOP, _SAMPLE_SHARE, _FORECAST_SLACK = 64, 1 / 32, 3


class NeedsCompiling(Exception):
    """The run was given up, and its arguments are as they were."""


# What Python raises where machine code carries on, or raises something else.
_DIVERGENCES = (NeedsCompiling, ArithmeticError, ValueError, TypeError, IndexError, UnboundLocalError)


class UncompiledLoop:
    """A loop with the callees that compiled code has, and the processor seconds that it may take in all."""

    def __init__(self, function: Any, spent: float = 0.0, is_limited: bool = True) -> None:
        copier = _Copier(function)
        self._function = copier.copied(function, [])
        self._is_limited, self.spent = is_limited, spent
        self.allowance = _LEAST_SECONDS + _SECONDS_PER_BYTE * copier.bytes if is_limited else np.inf

    def __call__(self, *arguments: Any) -> Any:
        arrays = list(_arrays(arguments))
        is_large = self._is_limited and sum(array.size for array in arrays) > _MOST_NUMBERS
        if is_large or self.spent > self.allowance:
            raise NeedsCompiling
        saved = [(array, array.copy()) for array in arrays if array.flags.writeable]
        token = _meter.set(meter := _Meter(self))
        try:
            with np.errstate(all="raise", under="ignore"):
                return self._function(*arguments)
        except _DIVERGENCES:
            for array, before in saved:
                # Another thread may be reading those that the loop only reads.
                if array.tobytes() != before.tobytes():
                    array[...] = before
            raise NeedsCompiling from None
        finally:
            _meter.reset(token)
            meter.charge()


class _Meter:
    """Charges one run's time to its loop, which other threads may be running too."""

    def __init__(self, loop: UncompiledLoop) -> None:
        self._loop, self._last, self.turns = loop, time.thread_time(), 0

    def charge(self) -> float:
        now = time.thread_time()
        self._loop.spent += now - self._last
        self._last, self.turns = now, 0
        return now

    def require_time(self, forecast: float = 0.0) -> None:
        self.charge()
        if self._loop.spent + forecast > self._loop.allowance:
            raise NeedsCompiling

    def sampled(self, turns: range) -> Iterator[range]:
        """A long loop in two parts, of which the first shows whether there is time for the second."""
        count, start = int(len(turns) * _SAMPLE_SHARE), time.thread_time()
        yield turns[:count]
        self.require_time((time.thread_time() - start) / (_SAMPLE_SHARE * _FORECAST_SLACK))
        yield turns[count:]


_meter: ContextVar[_Meter] = ContextVar("meter")


def _metered_range(*ends: int) -> Iterable[int]:
    """It stands for `range`, so that a run can be ended with no signal, tracer or thread."""
    turns, meter = range(*ends), _meter.get()
    if len(turns) >= _LONG_LOOP:
        return chain.from_iterable(meter.sampled(turns))
    meter.turns += len(turns)
    if meter.turns > _TURNS_PER_READING:
        meter.require_time()
    return turns


class _Copier:
    """Copies functions so that they call what compiled code would, and counts their bytecode."""

    def __init__(self, root: Callable[..., Any]) -> None:
        self.bytes = 0
        self._copies: dict[FunctionType, FunctionType] = {}
        self._packages = {_PACKAGE, root.__module__.partition(".")[0]}

    def copied(self, value: Any, names: list[str], modules: tuple[ModuleType, ...] = ()) -> Any:
        """`names` are those that the code may look up in a module."""
        if isinstance(value, FunctionType) and (value in IMPLEMENTATIONS or not self._copies):
            return self._copies.get(value) or self._function(value)
        is_own = isinstance(value, ModuleType) and value.__name__.partition(".")[0] in self._packages
        if is_own and value not in modules:
            members = {name: getattr(value, name) for name in names if hasattr(value, name)}
            return SimpleNamespace(
                **{name: self.copied(member, names, (*modules, value)) for name, member in members.items()}
            )
        return value

    def _function(self, function: FunctionType) -> FunctionType:
        body: Any = IMPLEMENTATIONS.get(function, (function,))[0]
        names, cells = list(global_names(body.__code__)), body.__closure__ or ()
        scope: dict[str, Any] = {"range": _metered_range, "__builtins__": body.__builtins__}
        closure = tuple(CellType() for _ in cells)
        copy = self._copies[function] = FunctionType(body.__code__, scope, None, body.__defaults__, closure)
        copy.__kwdefaults__ = body.__kwdefaults__
        self.bytes += len(body.__code__.co_code)
        scope |= {
            name: self.copied(body.__globals__[name], names) for name in body.__globals__.keys() & names
        }
        for cell, original in zip(closure, cells, strict=True):
            cell.cell_contents = self.copied(original.cell_contents, names)
        return copy


def _arrays(value: object) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from _arrays(item)
