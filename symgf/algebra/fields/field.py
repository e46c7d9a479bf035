"""Vectors and dyadics as SymPy expressions, with their arithmetic."""

import reprlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.precedence import PRECEDENCE

from ..._errors import InputError
from ..._sympy import bare_integral, require_corrected, subs_one
from ..tree import ZERO, abridged, contains, require_depth, walk
from .charts import Chart
from .expansion import ComponentExpander, Node, charts_of, rank_of
from .operator_evaluation import doit_outside_integrals, evaluated_components
from .tensors import FIXED, Frame, Tensor, frame_of, rank_name, require_same_rank

if TYPE_CHECKING:
    from .coordinates import CoordinateSystem


def as_expression(value: Any, role: str) -> sp.Expr:
    require_depth(value, role)
    try:
        expr = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expr = None
    if not isinstance(expr, sp.Expr) or expr.is_Matrix:
        advice = " Parse it with sympy.sympify first." if isinstance(value, str) else ""
        shown = abridged(value) if isinstance(value, sp.Basic) else reprlib.repr(value)
        raise InputError(
            f"{role} must be a number, a SymPy expression, a vector or a dyadic, "
            f"not the {type(value).__name__} {shown}.{advice}"
        )
    require_corrected(expr)
    return expr


class Field(Node):
    """A vector or a dyadic, or a scalar that is made from them.

    It stays as it was written. `doit`, `components` and `symgf.verify` evaluate it.
    """

    _op_priority = 12.0
    _iterable = False

    @property
    def rank(self) -> int:  # type: ignore[override]
        """0 for a scalar, 1 for a vector, 2 for a dyadic."""
        return self._rank()

    def _rank(self) -> int:
        raise NotImplementedError

    @property
    def T(self) -> "Field":
        """The transpose of a dyadic."""
        return Transpose(self)

    def inv(self) -> "Field":
        """The inverse of a dyadic. Raises `InputError` if its determinant is zero."""
        from .inverses import Inverse

        return Inverse(self)

    @property
    def components(self) -> Any:
        """A 3×1 matrix for a vector, 3×3 for a dyadic, and an expression for a scalar."""
        tensor = self._evaluated_components()
        values = [tensor[index] for index in tensor.indices]
        if tensor.rank > 2:
            return sp.ImmutableDenseNDimArray(values, (3,) * tensor.rank)
        return sp.ImmutableMatrix(3, len(values) // 3, values) if tensor.rank else values[0]

    def to(self, system: "CoordinateSystem") -> "Field":
        """The same field in another system's basis and coordinates."""
        return system.convert(self)

    def doit(self, **hints: Any) -> sp.Expr:
        """Evaluate the operators, and any derivative, sum or integral in the components."""
        return from_tensor(
            self._evaluated_components().map(lambda value: doit_outside_integrals(value, hints))
        )

    def _evaluated_components(self) -> Tensor:
        return evaluated_components(self, self._preferred_chart())

    def _preferred_chart(self) -> Chart | None:
        """The system whose coordinates the result should be written in, if this node names one."""
        return self.args[0].at(False) if isinstance(self.args[0], Chart) else None

    def _componentwise(self, function: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        return from_tensor(self._evaluated_components().map(function))

    @property
    def free_symbols(self) -> set[sp.Basic]:
        charts = [argument.symbols for argument in self.args if isinstance(argument, Chart)]
        return set().union(*charts, *(argument.free_symbols for argument in self.args))

    @property
    def _is_algebraic(self) -> bool:
        """Its value at a point depends only on its operands' values there."""
        return not isinstance(self.args[0], Chart)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        """∇ must act before a coordinate is given a value."""
        charts = [node for node in walk(self) if isinstance(node, Chart)]
        geometric = set().union(*(chart.symbols | chart.twin.symbols for chart in charts))
        if isinstance(old, AppliedUndef | Node) or geometric.isdisjoint(old.free_symbols | new.free_symbols):
            return None
        # In n̂·E with a Cartesian E, the r of the sphere is there though it is not written.
        if not old.free_symbols <= self.free_symbols and not (
            len(charts_of(self)) > 1
            and old.free_symbols <= sp.Tuple(*self._evaluated_components().entries.values()).free_symbols
        ):
            return self
        if self._is_algebraic and contains(self, Opaque) and len(charts_of(self)) == 1:
            return None
        return from_tensor(self._evaluated_components().moved(lambda part: subs_one(part, old, new)))

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return from_tensor(evaluated_components(sp.Derivative(self, variable)))

    def _eval_derivative_n_times(self, variable: sp.Symbol, count: Any) -> sp.Expr:
        return from_tensor(evaluated_components(sp.Derivative(self, (variable, count))))

    def diff(self, *symbols: Any, **hints: Any) -> sp.Expr:
        """The partial derivative. The basis vectors turn with the coordinates."""
        return (
            from_tensor(evaluated_components(sp.Derivative(self, *symbols)))
            if hints.get("evaluate", True) and not contains(self, Opaque)
            else as_field(sp.Derivative(self, *symbols))
        )

    def _eval_Integral(self, *limits: Any, **hints: Any) -> sp.Expr:
        """SymPy's own integrator would take a vector for a number."""
        return as_field(bare_integral(self, *limits, **hints))

    def _eval_simplify(self, **hints: Any) -> sp.Expr:
        return self._componentwise(lambda value: sp.simplify(value, **hints))

    def expand(self, *args: Any, **hints: Any) -> sp.Expr:
        return self._componentwise(lambda value: value.expand(*args, **hints))

    def evalf(self, *args: Any, **hints: Any) -> sp.Expr:
        return self._componentwise(lambda value: value.evalf(*args, **hints))

    n = evalf

    def _eval_conjugate(self) -> sp.Expr | None:
        return as_field(sp.conjugate(self, evaluate=False)) if self.rank else None

    # SymPy's printers go by class name, and would take these nodes for those of sympy.vector.
    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    def __add__(self, other: Any) -> sp.Expr:
        return _sum(self, other)

    def __radd__(self, other: Any) -> sp.Expr:
        return _sum(other, self)

    def __sub__(self, other: Any) -> sp.Expr:
        return _sum(self, -as_expression(other, "what is subtracted"))

    def __rsub__(self, other: Any) -> sp.Expr:
        return _sum(other, -self)

    def __neg__(self) -> sp.Expr:
        return self * -1

    def __mul__(self, other: Any) -> sp.Expr:
        if isinstance(other, sp.MatrixBase) and not self.rank:
            return other.applyfunc(self.__mul__)
        other = as_expression(other, "a factor")
        if self.rank and rank_of(other):
            raise InputError(
                f"a {rank_name(self.rank)} times a {rank_name(rank_of(other))} is ambiguous. "
                "Use sg.dot, sg.cross or sg.outer."
            )
        return as_field(sp.Mul(_unwrapped(self), _unwrapped(other)), self.rank + rank_of(other))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> sp.Expr:
        return self * _reciprocal(as_expression(other, "a divisor"))

    def __rtruediv__(self, other: Any) -> sp.Expr:
        if isinstance(other, sp.MatrixBase) and not self.rank:
            return other.applyfunc(self.__rtruediv__)
        return as_expression(other, "a dividend") * _reciprocal(self)

    def __pow__(self, other: Any) -> sp.Expr:
        if self.rank:
            raise InputError(f"a {rank_name(self.rank)} has no powers. Use sg.dot, sg.outer or .inv().")
        return sp.Pow(self, other)


class Opaque(Field):
    """A field whose components say no more than its name. Derivatives and substitutions keep the name."""


def _reciprocal(expr: sp.Expr) -> sp.Expr:
    if rank_of(expr):
        raise InputError(f"cannot divide by a {rank_name(rank_of(expr))}")
    return sp.Pow(expr, -1)


def _unwrapped(expr: sp.Expr) -> sp.Expr:
    return expr.args[0] if isinstance(expr, Combination) else expr


def _sum(*operands: Any) -> sp.Expr:
    terms = [term for term in (as_expression(value, "a term") for value in operands) if term is not ZERO]
    rank = require_same_rank(map(rank_of, terms), "added to")
    return as_field(sp.Add(*map(_unwrapped, terms)), rank)


def as_field(expr: sp.Expr, rank: int | None = None) -> sp.Expr:
    """Give a plain SymPy expression that holds a vector or a dyadic the methods of one."""
    rank = rank_of(expr) if rank is None else rank
    if rank == 0 or isinstance(expr, Field):
        return expr
    if expr is sp.nan:
        raise InputError(f"this {rank_name(rank)} is NaN: something in it is 0/0 or ∞ − ∞")
    return Combination(expr, sp.Integer(rank))


def from_tensor(tensor: Tensor) -> sp.Expr:
    if tensor.rank == 0:
        return tensor[()]
    return Explicit(sp.Tuple(*tensor.frames), sp.Tuple(*(tensor[index] for index in tensor.indices)))


class Explicit(Field):
    """Explicit(frames, components), with the components row by row."""

    def _rank(self) -> int:
        return len(self.args[0])

    def _expand(self, expander: ComponentExpander) -> Tensor:
        shape = Tensor(tuple(map(expander.frame, self.args[0])), {})
        return Tensor.collect(
            shape.frames, zip(shape.indices, map(expander.scalar, self.args[1]), strict=True)
        )

    def _preferred_chart(self) -> Chart | None:
        # The coordinates that it is already written in, unless they are mixed.
        charts = charts_of(self.args[1], *(frame.args[1] for frame in self.args[0]))
        own = self.args[0][0].chart
        return own if len(charts_of(self)) == 1 or len(charts) != 1 else charts[0]

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> None:
        return None

    def _sympystr(self, printer: Any) -> str:
        frames: list[Frame] = self.args[0]
        terms = [
            value
            * sp.Symbol(" ".join(f"e_{frame.labels[i]}" for frame, i in zip(frames, index, strict=True)))
            for index, value in zip(Tensor(tuple(frames), {}).indices, self.args[1], strict=True)
        ]
        return str(printer._print(sp.Add(*terms)))

    @property
    def precedence(self) -> int:
        values = [value for value in self.args[1] if value != 0]
        return int(PRECEDENCE["Atom" if values == [1] else "Add"])


class Combination(Field):
    """Combination(expr, rank): sums, multiples and integrals of fields, which SymPy itself collects."""

    def __new__(cls, expr: sp.Expr, rank: sp.Integer) -> Any:
        return expr if isinstance(expr, Field) else super().__new__(cls, expr, rank)

    def _rank(self) -> int:
        return int(self.args[1])

    def _expand(self, expander: ComponentExpander) -> Tensor:
        if self.args[0] is ZERO:
            return Tensor((frame_of(expander.chart) if expander.chart else FIXED,) * self.rank, {})
        return expander.tensor(self.args[0])

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        return super()._eval_subs(old, new) if len(charts_of(self)) > 1 else None

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(self.args[0]))

    @property
    def precedence(self) -> int:
        return int(sp.printing.precedence.precedence(self.args[0]))


class Transpose(Field):
    def __new__(cls, dyadic: sp.Expr) -> Any:
        if rank_of(dyadic) != 2:
            raise InputError(
                f"only a dyadic has a transpose, and {abridged(dyadic)} is a {rank_name(rank_of(dyadic))}"
            )
        return super().__new__(cls, dyadic)

    def _rank(self) -> int:
        return 2

    def _expand(self, expander: ComponentExpander) -> Tensor:
        return expander.tensor(self.args[0]).transposed()

    def _sympystr(self, printer: Any) -> str:
        return f"{printer.parenthesize(self.args[0], PRECEDENCE['Pow'])}.T"
