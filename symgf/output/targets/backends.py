"""Run a compiled formula on arrays of doubles, with NumPy or with Numba."""

import ast
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import takewhile
from typing import Any, ClassVar

import numpy as np

from ..._locks import fork_safe_lock
from ..compiler import Compiled, Kind, Routine, Settings, constants, name_of, node_sum_in, runtime
from ..evaluation import Doubles
from ..runtime import primitives
from . import arrays as array_helpers
from .language import Results
from .numba_arithmetic import ARITHMETIC
from .one_point import SCALAR_GLOBALS, ScalarPrinter, on_arrays, scalar_libraries
from .printer import CodePrinter
from .python import NumbaPrinter, NumpyPrinter, Python

# The globals of generated code.
Namespace = dict[str, Any]
# A routine as a Python function. Its types are those of the `Routine`.
Generated = Callable[..., Any]

# For fewer points than this, compiling the slow path takes longer than running it in NumPy. Fitted roughly;
# it affects only speed.
_WORTH_COMPILING = 50_000
# A routine that the runtime calls in so few places is inlined, so that constant weights select its branches.
# Fitted: it saves a seventh of the time, and inlining all would treble the compiling.
_MOST_INLINED_CALLS = 2
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}
# Only the loop is called from Python, and wrappers for the rest would take a quarter of the compiling.
_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

_compiling = fork_safe_lock()


def _executed(source: str, namespace: Namespace) -> Namespace:
    exec(compile(source, "<symgf formula>", "exec"), namespace)
    return namespace


def _define(
    routines: Sequence[Routine],
    printer: CodePrinter,
    shared: Namespace,
    own: Namespace,
    decorator: Callable[[Generated], Generated] = lambda function: function,
) -> None:
    """Add those routines that are missing: the runtime's to `shared`, and all of them to `own`."""
    for routine in routines:
        home = shared if routine.is_runtime else own
        if routine.name not in home:
            home[routine.name] = decorator(_executed(printer.printed(routine), home)[routine.name])
        own[routine.name] = home[routine.name]


def _library_functions() -> Namespace:
    from ..runtime import libraries

    return {name: function for name, function in vars(libraries).items() if name.startswith("library_")}


@cache
def _numpy_runtime(is_fast: bool) -> Namespace:
    """Shared by all formulas, so that each routine of the runtime is translated once."""
    return {**vars(array_helpers), **vars(primitives), **constants()}


@cache
def _scalar_runtime() -> Namespace:
    return {**vars(primitives), **SCALAR_GLOBALS}


class NumpyKernel:
    """Called with an array for each argument, it gives each point's components and its status."""

    most_terms: ClassVar[int] = Python.most_terms

    def __init__(self, compiled: Compiled, settings: Settings) -> None:
        self.compiled = compiled.renamed_for(Python().names(), NumpyPrinter.provided)
        self._settings = settings
        self._dtype = float if compiled.is_real else complex
        # Our own routines are more accurate than SciPy's, so the points that need care get them.
        self._program = replace(self.compiled, provided=frozenset()).program
        # Of the fast path, and of the rest.
        self._namespaces: dict[bool, Namespace] = {True: {}, False: {}}

    def __call__(self, arrays: Sequence[Doubles]) -> Results:
        entries = self.compiled.entries
        values, status = self._run(entries.fast_path, arrays)
        failed = status == constants()["NO_VALUE"]
        if failed.any():
            chosen = [
                (array if array.size == 1 else np.broadcast_to(array, failed.shape)[failed]).ravel()
                for array in arrays
            ]
            values[failed], status[failed] = self._run(
                entries.slow_path, self._taken_by(entries.slow_path, chosen)
            )
        return values, status

    def rounding(self, arrays: Sequence[Doubles]) -> Doubles:
        """An estimate of the absolute error at each point."""
        careful = self.compiled.entries.careful
        with np.errstate(all="ignore"):
            *values, _ = self._function(careful)(*self._taken_by(careful, arrays))
            return np.asarray(sum(map(self._function("error_of"), values)))

    def scalar_fast_path(self) -> Generated:
        """A function of Python's numbers. It may raise `ArithmeticError` or `ValueError` in place of NaN."""
        routines = self.compiled.program.reached_from(self.compiled.entries.fast_path)
        # The nodes of a panel are many even at one point.
        panels = [routine.name for routine in routines if node_sum_in(routine)]
        if panels:
            self._function(self.compiled.entries.fast_path)
        with _compiling:
            shared = _scalar_runtime()
            if routines[-1].libraries:
                shared.update(scalar_libraries())
            own: Namespace = shared | self._settings.constants
            own |= {name: on_arrays(self._namespaces[True][name]) for name in panels}
            _define(routines, ScalarPrinter(), shared, own)
        function: Generated = own[routines[-1].name]
        return function

    def _taken_by(self, routine: str, arrays: Sequence[Doubles]) -> list[array_helpers.PerPoint]:
        """The arguments that the routine reads. Its other parameters are 0, for the point itself."""
        given = dict(zip(self.compiled.arguments, arrays, strict=True))
        return [given.get(name, np.float64(0)) for name in self.compiled.program.routine(routine).parameters]

    def _function(self, name: str) -> Generated:
        is_fast = name == self.compiled.entries.fast_path
        if name not in self._namespaces[is_fast]:
            with _compiling:
                routines = (self.compiled.program if is_fast else self._program).reached_from(name)
                shared = _numpy_runtime(is_fast)
                if routines[-1].libraries:
                    shared.update(_library_functions())
                own = {**shared, **self._settings.constants, **self._namespaces[is_fast]}
                _define(routines, NumpyPrinter(), shared, own)
                self._namespaces[is_fast] = own
        function: Generated = self._namespaces[is_fast][name]
        return function

    def _run(self, name: str, arrays: Sequence[Doubles]) -> Results:
        return array_helpers.over_points(self._function(name), arrays, self.compiled.width, self._dtype)


class NumbaKernel(NumpyKernel):
    most_terms = 20_000

    def __init__(self, compiled: Compiled, settings: Settings) -> None:
        super().__init__(compiled, settings)
        shared = compiled.sharing.renamed_for(Python().names(), NumbaPrinter.provided)
        self._machine_program, self._store = shared.program, shared.store
        self._loops: dict[str, Callable[..., None]] = {}
        self._jitted: Namespace = {}

    def scalar_fast_path(self) -> Generated:
        import numba

        with _compiling:
            entry, slots, kinds = self._inlined(self.compiled.entries.fast_path)
            no_store = ["np.empty(0, np.complex128)", "0.0"] * bool(self._store)
            source = (
                f"def at_point({', '.join(slots)}):\n    return entry({', '.join([*slots, *no_store])})\n"
            )
            # The machine code lasts as long as its dispatcher, whose own call would take twice as long.
            self._dispatcher = numba.njit(**_OPTIONS)(
                _executed(source, {"entry": entry, "np": np})["at_point"]
            )
            function: Generated = self._dispatcher.compile(tuple(kinds))
        return function

    def _run(self, name: str, arrays: Sequence[Doubles]) -> Results:
        compiled, shape = self.compiled, np.broadcast_shapes(*(array.shape for array in arrays))
        status = np.empty(shape, np.int8)
        is_small = status.size < _WORTH_COMPILING and not compiled.has_sums
        if name == compiled.entries.slow_path and is_small and name not in self._loops:
            return super()._run(name, arrays)
        if name not in self._loops:
            with _compiling:
                self._loops[name] = self._loop(name)
        values = np.empty((*shape, compiled.width), self._dtype)
        flat = (
            np.broadcast_to(a.ravel() if a.size == 1 else np.broadcast_to(a, shape).ravel(), status.size)
            for a in arrays
        )
        self._loops[name](values.reshape(-1, compiled.width), status.reshape(-1), *flat)
        return values, status

    def _inlined(self, name: str) -> tuple[Generated, list[str], list[Any]]:
        """The routine for Numba, with a name and a Numba type for each parameter."""
        import numba

        self._jitted = self._jitted or _numba_runtime() | self._settings.constants
        *callees, entry = self._machine_program.reached_from(name)
        shared, own = _numba_runtime(), self._jitted
        for callee in callees:
            is_direct = callee.name == self.compiled.entries.direct and not self.compiled.has_sums
            is_inlined = is_direct or _is_seldom_called(callee)
            jit = numba.njit(**_OPTIONS, **_NO_WRAPPERS, forceinline=is_inlined)
            _define([callee], NumbaPrinter(), shared, own, jit)
        # LLVM optimises all that a function reaches once more for that function. This saves one round.
        _define([entry], NumbaPrinter(), shared, own, numba.njit(inline="always"))
        arguments = takewhile(lambda kind: kind != Kind.STORE, entry.parameters.values())
        kinds = [numba.float64 if kind == Kind.REAL else numba.complex128 for kind in arguments]
        return own[name], [f"a{position}" for position in range(len(kinds))], kinds

    def _loop(self, name: str) -> Callable[..., None]:
        """Machine code that runs the routine at each point."""
        import numba

        entry, slots, kinds = self._inlined(name)
        targets = "".join(f"values[point, {position}], " for position in range(self.compiled.width))
        passed, opening = [f"{slot}[point]" for slot in slots], ""
        if self._store and name == self.compiled.entries.fast_path:
            size, header, room = self._store
            opening = f"    store = np.empty({size}, np.complex128)\n    store[:{header}] = 0\n"
            passed += ["store", f"{room}.0"]
        source = (
            f"def loop({', '.join(['values', 'status', *slots])}):\n{opening}"
            "    for point in range(status.size):\n"
            f"        {targets}status[point] = entry({', '.join(passed)})\n"
        )
        inputs = [numba.types.Array(kind, 1, "A", readonly=True) for kind in kinds]
        values = (numba.float64 if self.compiled.is_real else numba.complex128)[:, ::1]
        loop = _executed(source, {"entry": entry, "np": np})["loop"]
        return numba.njit(numba.void(values, numba.int8[::1], *inputs), nogil=True, **_OPTIONS)(loop)


@cache
def _call_sites() -> Counter[str]:
    nodes = (node for definition in runtime().values() for node in ast.walk(definition))
    return Counter(name_of(node) for node in nodes if isinstance(node, ast.Call))


def _is_seldom_called(routine: Routine) -> bool:
    return routine.is_runtime and _call_sites()[routine.name.removesuffix("_complex")] <= _MOST_INLINED_CALLS


@cache
def _numba_runtime() -> Namespace:
    """Shared by all formulas, so that each routine of the runtime is compiled once."""
    import numba

    jitted = {function.__name__: numba.njit(**_OPTIONS, **_NO_WRAPPERS)(function) for function in ARITHMETIC}
    return {**vars(primitives), **constants(), "math": math, **jitted}
