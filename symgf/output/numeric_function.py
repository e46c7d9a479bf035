"""An expression as a numeric function."""

from collections.abc import Sequence

import mpmath
import numpy as np
import sympy as sp

from .._caching import cached_property
from .._errors import ConvergenceError, InputError, Unsupported
from ..algebra.theory import Theory
from ..algebra.tree import contains, walk
from ..numerics.balls import to_mpmath
from .compiler import Settings, compiled, constants
from .evaluation import (
    BELOW_DOUBLES,
    Accuracy,
    BallEvaluation,
    Doubles,
    Evaluable,
    Formula,
    NoFiniteValue,
    NumberType,
    Ranges,
    Symbols,
    Value,
    as_doubles,
    common_shape,
    described,
    exact,
    formula_of,
    in_order,
    require_allowed,
    require_digits,
    unchecked_doubles,
    without_zeros,
    worst_error,
)
from .stability import orders_in
from .targets import SCALAR_TYPES, NumbaKernel, NumpyKernel, PointFunction, point_function

_KERNELS = {"numpy": NumpyKernel, "numba": NumbaKernel}
# Arb takes over where the estimate of the rounding, which errs on the high side, exceeds this and the
# formula's conditioning does not explain it. Arbitrary; docs/numbers.md states it.
_TOLERANCE = 1e-11
# The same for a formula with an integral, whose estimate is some 15 times its error, and which takes Arb far
# longer. Fitted: the layered plane stays in doubles on an interface.
_INTEGRAL_TOLERANCE = 5e-10
_COMPLEX_BY_NATURE = (sp.hankel1, sp.hankel2, sp.hn1, sp.hn2, sp.Ynm, sp.core.numbers.ImaginaryUnit)


def lambdify(
    args: Symbols | None,
    expr: Evaluable,
    backend: str = "numpy",
    *,
    digits: int | None = None,
    errors: str = "raise",
    regular: bool = False,
    side: str | None = None,
    allow_refuted: bool = False,
    theory: Theory | None = None,
) -> "NumericFunction":
    """A function of numbers or arrays, which broadcast. A vector adds a last axis of 3, and a dyadic two.

    Parameters
    ----------
    args
        A symbol, or a sequence of them.
    expr
        A scalar, vector, dyadic, matrix or list, or a step of a report.
    backend
        "numpy"; "numba", which compiles at the first call; or "mpmath", whose every digit is right.
    digits
        For "mpmath". The default is mpmath's working precision at each call.
    errors
        At a point with no value, "raise" an error that names the point, or return "nan".
    regular
        Drop the δ terms. Without this they are refused.
    side
        Of a step: "lhs" or "rhs", or for an erratum "printed_lhs" or "printed_rhs". The default is the right
        side, or the left if the right is 0.
    allow_refuted
        Take a form that was refuted.
    theory
        Its function families. The default is a step's own theory, and otherwise the default theory.
    """
    if not isinstance(backend, str) or backend not in (*_KERNELS, "mpmath"):
        raise InputError(f"backend = {backend!r} is not one of 'numpy', 'numba', 'mpmath'")
    if digits is not None:
        require_digits(digits)
        if backend != "mpmath":
            raise InputError(
                f"digits = {digits} needs backend='mpmath'; the {backend} back end works in doubles"
            )
    formula = formula_of(args, expr, regular=regular, side=side, allow_refuted=allow_refuted, theory=theory)
    return (
        _InBalls(formula, backend, errors, digits)
        if backend == "mpmath"
        else _InDoubles(formula, backend, errors)
    )


class NumericFunction:
    """What `lambdify` and `Code.load` return. Call it with a value for each of `args`, in order or by name.

    Attributes
    ----------
    args
        The symbols.
    shape
        That of the value at one point.
    backend
        The back end, or the language.
    """

    def __init__(self, formula: Formula, backend: str, errors: str) -> None:
        if errors not in ("raise", "nan"):
            raise InputError(f"errors = {errors!r} is not one of 'raise', 'nan'")
        self._formula, self._errors = formula, errors
        self.args, self.shape, self.backend = formula.symbols, formula.shape, backend

    def __repr__(self) -> str:
        return f"<{self.backend} function of {self.args}, with values of shape {self.shape}>"

    def __call__(self, /, *values: Value, **named: Value) -> Value:
        result = self._at(in_order(self.args, values, named), self._errors)
        return result.reshape(result.shape[:-1] + self.shape)[()]

    def check(self, ranges: Ranges, points: int = 200, seed: int = 0) -> Accuracy:
        """Compare with 50-digit values, and return the worst relative error and where it is.

        Parameters
        ----------
        ranges
            For each argument a pair (low, high), or one value. Complex ends are the corners of a rectangle.
            Ends that are both `int` give whole numbers where the argument is an order or a degree.
        points
            How many random points are taken, besides the corners and a search near the worst.
        """
        return worst_error(
            self._formula, self._in_balls, lambda values: self._at(values, "nan"), ranges, points, seed
        )

    @cached_property
    def _in_balls(self) -> BallEvaluation:
        return BallEvaluation(self._formula)

    def _at(self, values: Sequence[Value], errors: str) -> Value:
        """The components along the last axis."""
        raise NotImplementedError

    def _doubles(self, values: Sequence[Value]) -> list[Doubles]:
        arrays = [
            as_doubles(variable, value)
            for variable, value in zip(self._formula.variables, values, strict=True)
        ]
        common_shape(self.args, arrays)
        return arrays


class _InBalls(NumericFunction):
    def __init__(self, formula: Formula, backend: str, errors: str, digits: int | None) -> None:
        super().__init__(formula, backend, errors)
        self._digits = digits

    def _at(self, values: Sequence[Value], errors: str) -> Value:
        arrays = [np.asarray(value, dtype=object) for value in values]
        shape = common_shape(self.args, arrays)
        points = np.empty((*shape, len(arrays)), dtype=object)
        for position, (variable, array) in enumerate(zip(self._formula.variables, arrays, strict=True)):
            numbers = np.fromiter((exact(variable, value) for value in array.flat), object, array.size)
            points[..., position] = numbers.reshape(array.shape)
        result = np.empty((*shape, len(self._formula.components)), dtype=object)
        for index in np.ndindex(shape):
            point = points[index].tolist()
            try:
                result[index] = self._in_balls.numbers(point, self._digits or mpmath.mp.dps)
            except ConvergenceError:
                if errors == "raise":
                    raise
                result[index] = mpmath.nan
        return result


def _declined(values: Sequence[Value]) -> None:
    return None


class _InDoubles(NumericFunction):
    def __init__(self, formula: Formula, backend: str, errors: str) -> None:
        super().__init__(formula, backend, errors)
        self._kernels: dict[tuple[NumberType, ...], NumpyKernel | None] = {}
        self._point_functions: dict[NumpyKernel, PointFunction] = {}
        # That of the last single point, since the next is likely to have the same types.
        self._at_point: PointFunction = _declined
        self._suspected: set[int] = set()
        self._orders = orders_in(formula.components)
        self._looks_real = not any(isinstance(node, _COMPLEX_BY_NATURE) for node in walk(*formula.components))

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_kernels": {}, "_point_functions": {}, "_at_point": _declined}

    def __call__(self, /, *values: Value, **named: Value) -> Value:
        if named:
            values = tuple(in_order(self.args, values, named))
        result = self._at_point(values)
        if result is None:
            result = self._with_other_types(in_order(self.args, values, {}))
        return super().__call__(*values) if result is None else result

    def _with_other_types(self, values: Sequence[Value]) -> Value:
        """The result at a single point that the last point's function declined, or None."""
        if not SCALAR_TYPES.issuperset(map(type, values)):
            return None
        kernel = self._kernel(self._doubles(values))
        if kernel is None:
            return None
        if kernel not in self._point_functions:
            orders = [j for j, variable in enumerate(self._formula.variables) if variable in self._orders]
            may_be_real = self._looks_real and "complex" not in kernel.compiled.types
            self._point_functions[kernel] = point_function(
                kernel.scalar_fast_path(), kernel.compiled, self.shape, orders, may_be_real
            )
        declining, function = self._at_point, self._point_functions[kernel]
        self._at_point = function
        return None if function is declining else function(values)

    def _kernel(self, arrays: Sequence[Doubles]) -> NumpyKernel | None:
        """Specialised to what these arguments hold. None if only Arb has some function in the formula."""

        def type_of(variable: sp.Symbol, array: Doubles) -> NumberType:
            if array.dtype.kind == "c":
                return "complex"
            is_whole = variable.is_integer or (variable in self._orders and np.all(array == np.floor(array)))
            return "whole" if is_whole else "real"

        types = tuple(map(type_of, self._formula.variables, arrays))
        if types not in self._kernels:
            kind = _KERNELS[self.backend]
            has_integrals = any(contains(part, sp.Integral) for part in self._formula.components)
            tolerance = _INTEGRAL_TOLERANCE if has_integrals else _TOLERANCE
            try:
                self._kernels[types] = kind(
                    compiled(self._formula, types), Settings(kind.most_terms, tolerance)
                )
            except Unsupported:
                self._kernels[types] = None
        return self._kernels[types]

    def _at(self, values: Sequence[Value], errors: str) -> Value:
        variables = self._formula.variables
        arrays = [*map(unchecked_doubles, variables, values)]
        shape, kernel = common_shape(self.args, arrays), self._kernel(arrays)
        if kernel is not None:
            result, status = kernel(arrays)
        else:
            result, status = (
                np.empty((*shape, len(self._formula.components)), complex),
                np.full(shape, constants()["NO_VALUE"], int),
            )
        has_failures = np.count_nonzero(status) > 0
        if has_failures or not status.size:
            for variable, array in zip(variables, arrays, strict=True):
                require_allowed(variable, array, array)
        if has_failures and errors == "nan":
            # The values outside a step's conditions are NaN already.
            status[status == constants()["BAD_ARGUMENT"]] = 0
        for index in map(tuple, np.argwhere(status)) if has_failures else ():
            point = [np.broadcast_to(array, shape)[index].item() for array in arrays]
            try:
                found = self._by_arb(point)
            except ConvergenceError:
                if errors == "raise":
                    raise
                found = np.array(np.nan)
            if status[index] == constants()["INACCURATE"] and self._drop_zeros(found):
                return self._at(values, errors)
            result[index] = found if result.dtype.kind == "c" else found.real
        is_real = self._looks_real and all(array.dtype.kind == "f" for array in arrays)
        return (
            result.real.copy() if is_real and result.dtype.kind == "c" and not result.imag.any() else result
        )

    def _drop_zeros(self, found: Doubles) -> bool:
        """Whether a component that is zero here proves to be so everywhere. Each is tried once."""
        components, zeros = self._formula.components, np.flatnonzero(found == 0).tolist()
        suspects = [j for j in zeros if j not in self._suspected and components[j] != 0]
        self._suspected.update(suspects)
        reduced = without_zeros(self._formula, suspects)
        if reduced.components == components:
            return False
        self._formula, self._kernels, self._point_functions, self._at_point = reduced, {}, {}, _declined
        return True

    def _by_arb(self, point: list[complex]) -> Doubles:
        numbers = [*map(exact, self._formula.variables, point)]
        try:
            balls = self._in_balls.balls(numbers, 15, BELOW_DOUBLES)
        except NoFiniteValue:
            raise
        except ConvergenceError:
            # A slow series may reach no further.
            balls = self._in_balls.balls(numbers, 12, BELOW_DOUBLES)
        found = np.array([complex(to_mpmath(ball)) for ball in balls])
        if not np.isfinite(found).all():
            raise NoFiniteValue(
                f"the value{described(self.args, point)} is too large for a double. Use backend='mpmath'."
            )
        return found
