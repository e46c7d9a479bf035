"""Decorators that let one source serve twice: Numba compiles it for doubles, and Python runs it on Arb balls.

Numba compiles a callee once for each decorator that its callers have, and optimises it again inside every
function above it. So a shallow tree of calls, with one decorator for the callers of a function, compiles
soonest.
"""

import gc
import os
import secrets
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import wraps
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import overload

from ..._errors import InputError
from ..._locks import hold_across_fork
from .compile_cache import CachedFunction, renamed
from .fingerprint import IMPLEMENTATIONS
from .uncompiled import NeedsCompiling, UncompiledLoop

_Function = TypeVar("_Function", bound=Callable[..., Any])

# No fastmath: with it, code from the cache can round differently from the same code freshly compiled.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
# Arbitrary: a shorter wait needs no explanation.
QUIET_SECONDS = 2.0
_NOTICE = "symgf: compiling its numeric kernels. They are cached on disk, where it can be written."
# When a loop is compiled: once that pays; at its first call; or only where Python cannot stand in for it.
_POLICIES = ("auto", "eager", "reluctant")
# Arbitrary: time in Python is recorded for later processes in steps of at least this.
_RECORDED_SECONDS = 0.02
_SCALARS = (int, float, complex, np.number, np.bool_)
_midpoints = np.frompyfunc(lambda ball: ball.mid(), 1, 1)

hold_across_fork(global_compiler_lock)


def jitable(function: _Function) -> _Function:
    """Let compiled code call a function, which stays plain Python."""
    return _register(function, function)


def jitable_inline(function: _Function) -> _Function:
    """Let compiled code call a function, and always inline it: for the body of an inner loop."""
    return _register(function, function, forceinline=True)


def jitable_no_refcount(function: _Function) -> _Function:
    """Let compiled code call a function that allocates no array, and count no references to its views."""
    return _register(function, function, _nrt=False)


def compiled_as(function: _Function, body: Callable[..., Any], inline: bool = True) -> _Function:
    """Let compiled code run `body` where Python runs `function`."""
    return _register(function, body, forceinline=inline)


def _register(function: _Function, body: Callable[..., Any], **options: bool) -> _Function:
    """The package's one call of `overload`, so that the fingerprint knows every implementation."""
    jit_options = {**_OPTIONS, **options}
    IMPLEMENTATIONS[function] = body, jit_options

    @overload(function, jit_options=jit_options, strict=False)
    def implementation(*arguments: Any, **keywords: Any) -> Callable[..., Any]:
        # Code that was cached by two processes is linked by name, and lambdas and closures share theirs.
        return renamed(body, f"{body.__name__.strip('<>')}_{secrets.token_hex(8)}")

    return function


def jit_entry(function: Callable[..., Any]) -> Callable[..., Any]:
    """Decorate the outermost function of a computation, whose first argument is an array of working numbers.

    On doubles it runs compiled, without the GIL; but until it is in the cache, small calls run in Python.
    On balls it runs as it is, and the results lose their radii.
    """
    by_key: dict[object, _Variant] = {}
    by_signature: dict[object, _Variant] = {}

    @wraps(function)
    def entry(*arguments: Any) -> Any:
        if arguments[0].dtype == object:
            result = function(*arguments)
            return tuple(map(_midpoints, result)) if isinstance(result, tuple) else _midpoints(result)
        if numba.config.DISABLE_JIT:
            return function(*arguments)
        arguments = tuple(map(_in_c_order, arguments))
        key = _type_key(arguments)
        if key not in by_key:
            with global_compiler_lock:
                if (signature := numba.typeof(arguments)) not in by_signature:
                    by_signature[signature] = _Variant(function, arguments)
                by_key[key] = by_signature[signature]
        return by_key[key].run(*arguments)

    return entry


class _Variant:
    """A loop for one signature. `run` becomes the machine code, once that is loaded or compiled."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        policy = os.environ.get("SYMGF_COMPILE") or "auto"
        if policy not in _POLICIES:
            raise InputError(f"SYMGF_COMPILE = {policy!r} is not one of {', '.join(map(repr, _POLICIES))}")
        self._cached = CachedFunction(function, arguments, {**_OPTIONS, "nogil": True})
        self._is_compiled = False
        self.run: Callable[..., Any] = self._run_uncompiled
        if policy == "eager" or (policy == "auto" and self._cached.is_on_disk):
            self._load_or_compile()
        else:
            self._recorded = self._cached.uncompiled_seconds()
            self._uncompiled = UncompiledLoop(function, self._recorded, is_limited=policy == "auto")

    def _run_uncompiled(self, *arguments: Any) -> Any:
        try:
            result = self._uncompiled(*arguments)
        except NeedsCompiling:
            pass
        else:
            if (unrecorded := self._uncompiled.spent - self._recorded) > _RECORDED_SECONDS:
                self._recorded += unrecorded
                self._cached.add_uncompiled_seconds(unrecorded)
            return result
        self._load_or_compile()
        return self.run(*arguments)

    def _load_or_compile(self) -> None:
        with global_compiler_lock, _collector_paused():
            if not self._is_compiled:
                self._cached.check_disk()
                with nullcontext() if self._cached.is_on_disk else _notice.when_slow():
                    self._cached.load_or_compile()
                self.run, self._is_compiled = self._cached.entry_point(), True


def _in_c_order(value: Any) -> Any:
    """Any other layout of an array would be another signature to compile."""
    return value.copy() if isinstance(value, np.ndarray) and not value.flags.carray else value


def _type_key(value: Any) -> object:
    """Tells apart all that `numba.typeof` does, in a small part of its time."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.behaved
    if isinstance(value, tuple):
        return type(value), *map(_type_key, value)
    return type(value) if isinstance(value, _SCALARS) else numba.typeof(value)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Collections would take a tenth of Numba's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _Notice:
    """Says once that Numba is at work, when all its work so far passes QUIET_SECONDS."""

    def __init__(self) -> None:
        self._spent, self._is_shown = 0.0, False

    @contextmanager
    def when_slow(self) -> Iterator[None]:
        start, timer = time.monotonic(), threading.Timer(max(0.0, QUIET_SECONDS - self._spent), self._show)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
            self._spent += time.monotonic() - start

    def _show(self) -> None:
        if not self._is_shown:
            self._is_shown = True
            print(_NOTICE, file=sys.stderr, flush=True)


_notice = _Notice()
