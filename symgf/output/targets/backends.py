"""Run a compiled formula on arrays of doubles, with NumPy or with Numba."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from ..._caching import cached_property
from ..._locks import fork_safe_lock
from ..compiler import Compiled, Routine, constants
from .arrays import over_points
from .python import NumbaPrinter, NumpyPrinter

# Each point's components, and its status.
Results = tuple[Any, Any]
# For fewer points than this, compiling the slow path takes longer than running it in NumPy.
_WORTH_COMPILING = 50_000
# Only the loop is called from Python, and wrappers for the rest would take a quarter of the compiling.
_INNER = {
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def _executed(source: str, namespace: dict[str, Any]) -> dict[str, Any]:
    exec(compile(source, "<symgf formula>", "exec"), namespace)
    return namespace


class NumpyKernel:
    most_terms = 1200

    def __init__(self, compiled: Compiled, width: int) -> None:
        self.compiled, self.width = compiled, width
        self.dtype = float if compiled.is_real else complex

    def __call__(self, arrays: Sequence[Any]) -> Results:
        values, status = self._run(self.compiled.quick, arrays)
        failed = status == constants()["NO_VALUE"]
        if failed.any():
            chosen = [
                array if array.size == 1 else np.broadcast_to(array, failed.shape)[failed] for array in arrays
            ]
            values[failed], status[failed] = self.thorough([array.ravel() for array in chosen])
        return values, status

    def thorough(self, arrays: Sequence[Any]) -> Results:
        return self._run(self.compiled.thorough, self._taken_by(self.compiled.thorough, arrays))

    def rounding(self, arrays: Sequence[Any]) -> Any:
        """An estimate of the absolute error at each point."""
        with np.errstate(all="ignore"):
            *values, _ = self._namespace[self.compiled.careful](
                *self._taken_by(self.compiled.careful, arrays)
            )
            return sum(map(self._namespace["error_of"], values))

    def _taken_by(self, routine: str, arrays: Sequence[Any]) -> list[Any]:
        """Ray 0 is the point itself."""
        given = dict(zip(self.compiled.arguments, arrays, strict=True))
        return [
            given.get(name, np.float64(0)) for name in self.compiled.program.routine(routine, []).parameters
        ]

    @cached_property
    def _namespace(self) -> dict[str, Any]:
        routines = self.compiled.program.reached_from(self.compiled.whole)
        return _executed("\n".join(NumpyPrinter().module(routines)), {"__name__": __name__})

    def _run(self, name: str, arrays: Sequence[Any]) -> Results:
        return over_points(self._namespace[name], arrays, self.width, self.dtype)


class NumbaKernel(NumpyKernel):
    most_terms = 20_000

    def __init__(self, compiled: Compiled, width: int) -> None:
        super().__init__(compiled, width)
        self._loops: dict[str, Callable[..., None]] = {}

    def _run(self, name: str, arrays: Sequence[Any]) -> Results:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        status = np.empty(shape, np.int8)
        is_small = status.size < _WORTH_COMPILING and not self.compiled.has_sums
        if name == self.compiled.thorough and is_small and name not in self._loops:
            return super()._run(name, arrays)
        if name not in self._loops:
            with _compiling:
                self._loops[name] = _loop(self.compiled.program.reached_from(name), self.compiled.is_real)
        values: Any = np.empty((*shape, self.width), self.dtype)
        flat = (
            np.broadcast_to(a.ravel() if a.size == 1 else np.broadcast_to(a, shape).ravel(), status.size)
            for a in arrays
        )
        self._loops[name](values.reshape(-1, self.width), status.reshape(-1), *flat)
        return values, status


_compiling = fork_safe_lock()


def _divide(top: complex, bottom: complex) -> complex:
    return top / bottom if bottom != 0 else complex(np.nan, np.nan)


_LIBRARY_CALL = """
def call({parameters}):
    with objmode(value="complex128"):
        value = complex({name}({parameters}))
    return value
"""


@cache
def _numba_runtime() -> dict[str, Any]:
    """Shared by all formulas, so that each routine of the runtime is compiled once."""
    import numba

    from ..runtime import primitives

    namespace = {**vars(primitives), **constants(), "divide": numba.njit(_divide)}
    for name, function in vars(primitives).items():
        if name.startswith("library_"):
            # Numba cannot call SciPy's complex functions except through the interpreter.
            parameters = ", ".join(function.__code__.co_varnames)
            source = _LIBRARY_CALL.format(name=name, parameters=parameters)
            namespace[name] = numba.njit(
                _executed(source, {**vars(primitives), "objmode": numba.objmode})["call"]
            )
    return namespace


def _loop(routines: list[Routine], is_real: bool) -> Callable[..., None]:
    import numba

    shared, printer = _numba_runtime(), NumbaPrinter()
    own: dict[str, Any] = {}
    for routine in routines:
        if not (routine.is_runtime and routine.name in shared):
            function = _executed(printer.printed(routine), {**shared, **own})[routine.name]
            (shared if routine.is_runtime else own)[routine.name] = numba.njit(function, **_INNER)
    entry = routines[-1]
    slots = [f"a{position}" for position in range(len(entry.parameters))]
    targets = "".join(f"values[point, {position}], " for position in range(len(entry.results) - 1))
    source = (
        f"def loop({', '.join(['values', 'status', *slots])}):\n"
        "    for point in range(status.size):\n"
        f"        {targets}status[point] = entry({', '.join(f'{slot}[point]' for slot in slots)})\n"
    )
    numbers = {"REAL": numba.float64, "COMPLEX": numba.complex128}
    inputs = [
        numba.types.Array(numbers[kind.name], 1, "A", readonly=True) for kind in entry.parameters.values()
    ]
    signature = numba.void(numbers["REAL" if is_real else "COMPLEX"][:, ::1], numba.int8[::1], *inputs)
    loop = _executed(source, {"entry": own[entry.name]})["loop"]
    return numba.njit(signature, nogil=not entry.libraries)(loop)
