"""One source for each loop: Numba compiles it for doubles, and Python runs it on Arb balls."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar, TypeVar

import numba
import numpy as np
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from ..._locks import hold_across_fork
from .compile_cache import CompileCache

_Function = TypeVar("_Function", bound=Callable[..., Any])

# No fastmath: with it, code from the cache can round differently from the same code freshly compiled.
OPTIONS = {"error_model": "numpy"}
INLINE_OPTIONS = {**OPTIONS, "forceinline": True}
QUIET_SECONDS = 2.0
_NOTICE = "symgf: compiling its numeric kernels. They are cached on disk, where it can be written."
_midpoints = np.frompyfunc(lambda ball: ball.mid(), 1, 1)

hold_across_fork(global_compiler_lock)


def shared(function: _Function) -> _Function:
    """Let compiled loops call a function, which stays plain Python."""
    register_jitable(**OPTIONS)(function)
    return function


def inlined(function: _Function) -> _Function:
    """As `shared`, for the body of an inner loop."""
    register_jitable(**INLINE_OPTIONS)(function)
    return function


def uncounted(function: _Function) -> _Function:
    """As `shared`, for one that makes no array. It does not count references to the views that it takes."""
    register_jitable(**OPTIONS, _nrt=False)(function)
    return function


class Loop:
    """Decorates the outermost function of a computation. Arrays of balls run it uncompiled.

    Its first argument must be an array of the working numbers.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if arguments[0].dtype == object:
            result = self._function(*arguments)
            return tuple(map(_midpoints, result)) if isinstance(result, tuple) else _midpoints(result)
        if numba.config.DISABLE_JIT:
            return self._function(*arguments)
        # Any other layout would be another signature to compile.
        arguments = tuple(
            np.require(value, requirements=["C", "W"]) if isinstance(value, np.ndarray) else value
            for value in arguments
        )
        if self._dispatcher is None:
            with global_compiler_lock, _Notice() as notice, event.install_listener("numba:compile", notice):
                dispatcher = self._dispatcher or _dispatcher(self._function)
                dispatcher.compile(tuple(map(numba.typeof, arguments)))
                self._dispatcher = dispatcher
        return self._dispatcher(*arguments)


def _dispatcher(function: Callable[..., Any]) -> Any:
    dispatcher = numba.njit(function, nogil=True, **OPTIONS)
    with suppress(RuntimeError):  # neither the package's folder nor the user's cache can be written
        dispatcher._cache = CompileCache(function, dispatcher.targetoptions)
    return dispatcher


class _Notice(event.Listener):
    """Says once that Numba is at work, when all its work so far passes QUIET_SECONDS."""

    spent: ClassVar[float] = 0.0
    shown: ClassVar[bool] = False

    def __init__(self) -> None:
        self._timer: threading.Timer | None = None

    def __enter__(self) -> "_Notice":
        self._start = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        if self._timer is not None:
            self._timer.cancel()
            _Notice.spent += time.monotonic() - self._start

    def on_start(self, _: Any) -> None:
        if self._timer is None and not _Notice.shown:
            self._timer = threading.Timer(max(0.0, QUIET_SECONDS - _Notice.spent), self._show)
            self._timer.start()

    def on_end(self, _: Any) -> None:
        """One function is done, but its caller may not be."""

    def _show(self) -> None:
        _Notice.shown = True
        print(_NOTICE, file=sys.stderr, flush=True)
