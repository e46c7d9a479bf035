"""Run a formula's fast path at a single point, with no arrays."""

import ast
import cmath
import math
from collections.abc import Callable, Collection, Sequence
from functools import cache
from types import FunctionType, SimpleNamespace
from typing import Any, ClassVar

import numpy as np

from ..compiler import FIELDS, Compiled, constants
from ..evaluation import LAST_WHOLE, Value
from ..runtime import primitives
from .arrays import numeric
from .printer import ATOM, Text
from .python import NumbaPrinter, NumpyPrinter, PythonPrinter

# From a value for each argument to the result, or to None if the point needs the general path.
PointFunction = Callable[[Sequence[Value]], Value]

_REAL_TYPES = frozenset({float, int, bool, np.float64, np.float32, np.int64, np.int32})
_COMPLEX_TYPES = frozenset({complex, np.complex128, np.complex64})
SCALAR_TYPES = _REAL_TYPES | _COMPLEX_TYPES
_ANALYTIC = ("sqrt", "exp", "log", "sin", "cos", "asin", "acos", "atan", "asinh", "acosh", "atanh")


class ScalarPrinter(PythonPrinter):
    """For Python's own numbers, which are several times faster than NumPy's.

    They raise `ArithmeticError` or `ValueError` in many places where IEEE arithmetic gives infinity or NaN.
    """

    provided = NumpyPrinter.provided
    spelling: ClassVar = {
        **{name: f"math.{name}" for name in (*_ANALYTIC, "atan2")},
        **{f"complex {name}": f"cmath.{name}" for name in _ANALYTIC},
        **{name: f"float({name}({{}}))" for name in provided},
        **{f"complex {name}": f"complex({name}({{}}))" for name in provided},
        **{key: NumbaPrinter.spelling[key] for key in ("not", "choice")},
        "is_finite": "math.isfinite",
        "complex is_finite": "cmath.isfinite",
        "floor": "(0.0 + math.floor({}))",
        "conjugate": "({}).conjugate()",
        # The operator would give a complex power of a negative number.
        "**": "math.pow({}, {})",
        "complex **": "(({}) ** ({}))",
        "norm1": "abs",
        "Wide": "({})",
    }

    def _text(self, node: ast.expr) -> Text:
        match node:
            case ast.Name(name) if name in constants():
                # As a literal, Python folds it.
                return Text(f"({self.number(constants()[name])})")
            case ast.Call(
                ast.Name("min" | "max" as name), [ast.Name() | ast.Constant(), ast.Name() | ast.Constant()]
            ):
                # The built-in functions are slow.
                first, second = map(self.code, node.args)
                return Text(f"({second} if {second} {'<' if name == 'min' else '>'} {first} else {first})")
        return super()._text(node)

    def _attribute(self, value: ast.expr, name: str) -> Text:
        if name in FIELDS:
            return Text(f"{self.code(value, ATOM)}[{list(FIELDS).index(name)}]")
        return super()._attribute(value, name)


SCALAR_GLOBALS = {"math": math, "cmath": cmath, "NAN": math.nan}


@cache
def scalar_libraries() -> dict[str, Any]:
    """The library functions, on SciPy's scalar versions where it has them. A ufunc's call costs far more."""
    from scipy import special
    from scipy.special import cython_special

    from ..runtime import libraries

    scalar = {name: function for name, function in vars(cython_special).items() if not name.startswith("_")}
    namespace = {**vars(libraries), "special": SimpleNamespace(**vars(special) | scalar)}
    return {name: FunctionType(namespace[name].__code__, namespace) for name in ScalarPrinter.provided}


def on_arrays(routine: Callable[..., Any]) -> Callable[..., Any]:
    """A routine of `NumpyPrinter`'s, to be called with Python's own numbers."""

    def call(*arguments: Any) -> list[complex]:
        with np.errstate(all="ignore"):
            results = routine(
                *(primitives.Wide(*map(numeric, a)) if type(a) is tuple else numeric(a) for a in arguments)
            )
        return [result.item() if isinstance(result, np.generic) else result for result in results]

    return call


def _as_real(value: Value) -> float:
    if type(value) in _REAL_TYPES or (type(value) in _COMPLEX_TYPES and not value.imag):
        return float(value.real)
    raise ValueError


def _as_complex(value: Value) -> complex:
    if type(value) in _COMPLEX_TYPES:
        return complex(value)
    raise ValueError


def point_function(
    fast_path: Callable[..., Any],
    compiled: Compiled,
    shape: tuple[int, ...],
    orders: Collection[int],
    may_be_real: bool,
) -> PointFunction:
    """It takes only points of the types that `compiled` has, so that no result depends on earlier calls.

    Parameters
    ----------
    orders
        The positions of the arguments that are typed as whole wherever they are.
    may_be_real
        A complex result with no imaginary part is returned as real.
    """
    arguments = [f"a{position}" for position in range(len(compiled.types))]
    lines, declining = [f"[{', '.join(arguments)}] = values"], []
    for position, (name, kind) in enumerate(zip(arguments, compiled.types, strict=True)):
        plain, conversion = ("complex", "as_complex") if kind == "complex" else ("float", "as_real")
        if kind == "whole":
            lines.append(f"{name} = {name} + 0.0 if type({name}) is int else as_real({name})")
            declining.append(f"not -{LAST_WHOLE} < {name} < {LAST_WHOLE}")
            continue
        lines.append(f"if type({name}) is not {plain}: {name} = {conversion}({name})")
        if kind == "complex" or position in orders:
            declining.append(f"not {name}.imag" if kind == "complex" else f"{name}.is_integer()")
    components = [f"v{position}" for position in range(compiled.width)]

    def result(number: str, part: str = "") -> str:
        listed = ", ".join(component + part for component in components)
        if not shape:
            return f"{number}({listed})"
        return f"array([{listed}], {number})" + f".reshape({shape})" * (len(shape) > 1)

    lines += [f"if {' or '.join(declining)}: return None"] * bool(declining)
    lines += [f"{', '.join(components)}, status = fast_path({', '.join(arguments)})"]
    ending = ["if status: return None"]
    if may_be_real and not compiled.is_real:
        imaginary = " or ".join(f"{component}.imag" for component in components)
        ending.append(f"if not ({imaginary}): return {result('float64', '.real')}")
    ending.append(f"return {result('float64' if compiled.is_real else 'complex128')}")
    body = [
        "try:",
        *(f"    {line}" for line in lines),
        "except (ArithmeticError, ValueError): return None",
        *ending,
    ]
    namespace: dict[str, Any] = {"fast_path": fast_path, "as_real": _as_real, "as_complex": _as_complex}
    namespace |= {"array": np.array, "float64": np.float64, "complex128": np.complex128}
    exec(compile("\n    ".join(["def at_point(values):", *body]), "<symgf formula>", "exec"), namespace)
    function: PointFunction = namespace["at_point"]
    return function
