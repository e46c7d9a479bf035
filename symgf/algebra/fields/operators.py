"""Products and ∇ operators, as nodes that keep the form in which they were written."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial, reduce
from operator import is_
from typing import Any, ClassVar

import sympy as sp
from mpmath.libmp import prec_to_dps

from ..._caching import cached_property
from ..._errors import InputError
from ..._sympy import subs_one
from ..tree import BINDERS, call, free, shared, walk
from ..typesetting import parse_name
from . import tensors
from .charts import Chart
from .expansion import ComponentExpander, charts_of, rank_of
from .field import Field, as_expression
from .tensors import FIXED, Tensor, frame_of, rank_name


class _Operator(Field):
    """An operator on fields. Its operands are its arguments, less a leading chart."""

    label: ClassVar[str]
    least_rank: ClassVar[int] = 0
    rank_change: ClassVar[int] = 0

    def __new__(cls, *arguments: Any) -> Any:
        role = f"an operand of {cls.label}"
        self = super().__new__(
            cls, *(a if isinstance(a, Chart) else as_expression(a, role) for a in arguments)
        )
        for operand in self.operands:
            if rank_of(operand) < cls.least_rank:
                raise InputError(
                    f"{cls.label} needs a {' or a '.join(tensors.RANK_NAMES[cls.least_rank : 3])}, "
                    f"but {operand} is a {rank_name(rank_of(operand))}"
                )
        return self

    @property
    def operands(self) -> list[sp.Expr]:
        return [argument for argument in self.args if not isinstance(argument, Chart)]

    def _rank(self) -> int:
        return sum(map(rank_of, self.operands)) + self.rank_change

    def _sympystr(self, printer: Any) -> str:
        prime = "'" * (isinstance(self.args[0], Chart) and self.args[0].is_primed)
        return f"{self.label}{prime}({printer.stringify(self.operands, ', ')})"


class Outer(_Operator):
    label, least_rank = "outer", 1

    def _expand(self, expander: ComponentExpander) -> Tensor:
        return reduce(tensors.outer, map(expander.tensor, self.args))


class _Product(_Operator):
    least_rank = 1

    def _joined(self, expander: ComponentExpander) -> tuple[Tensor, int]:
        left, right = map(expander.tensor, self.args)
        return tensors.outer(left, right.in_frame(0, left.frames[-1])), left.rank - 1


class Dot(_Product):
    label, rank_change = "dot", -2

    def _expand(self, expander: ComponentExpander) -> Tensor:
        return Tensor.contracted(*self._joined(expander))


class Cross(_Product):
    label, rank_change = "cross", -1

    def _expand(self, expander: ComponentExpander) -> Tensor:
        return Tensor.crossed(*self._joined(expander))


class Trace(_Operator):
    label, least_rank, rank_change = "trace", 2, -2

    def _expand(self, expander: ComponentExpander) -> Tensor:
        return expander.tensor(self.args[0]).contracted(0)


class Nabla(_Operator):
    """Nabla(chart, operand)."""

    def _act(self, tensor: Tensor, gradient: Callable[[Tensor], Tensor]) -> Tensor:
        raise NotImplementedError

    def _expand(self, expander: ComponentExpander) -> Tensor:
        chart, operand = self.args
        working = expander.working_chart(chart)
        result = self._act(expander.tensor(operand), partial(expander.gradient, chart=working))
        if working != chart and result.rank and result.frames[0] == frame_of(working):
            return result.in_frame(0, expander.frame(frame_of(chart)))
        return result


class Gradient(Nabla):
    label, rank_change = "grad", 1

    def _act(self, tensor: Tensor, gradient: Callable[[Tensor], Tensor]) -> Tensor:
        return gradient(tensor)


class Divergence(Nabla):
    label, least_rank, rank_change = "div", 1, -1

    def _act(self, tensor: Tensor, gradient: Callable[[Tensor], Tensor]) -> Tensor:
        return gradient(tensor).contracted(0)


class Curl(Nabla):
    label, least_rank = "curl", 1

    def _act(self, tensor: Tensor, gradient: Callable[[Tensor], Tensor]) -> Tensor:
        return gradient(tensor).crossed(0)


class Laplacian(Nabla):
    label = "laplacian"

    def _act(self, tensor: Tensor, gradient: Callable[[Tensor], Tensor]) -> Tensor:
        return gradient(gradient(tensor)).contracted(0)


class Converted(_Operator):
    """Converted(chart, field): the field in another system. An index at the source point stays there."""

    label = "converted"

    def _expand(self, expander: ComponentExpander) -> Tensor:
        chart, field = self.args
        tensor = expander.tensor(field)
        frames = (frame_of(chart.at(f.is_primed if f != FIXED else chart.is_primed)) for f in tensor.frames)
        return tensor.in_frames(map(expander.frame, frames))

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[1])}).to({printer._print(self.args[0])})"


class PointDelta(Field):
    """PointDelta(chart): δ(R−R′)."""

    def _rank(self) -> int:
        return 0

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return set(self.args[0].delta.free_symbols)

    def _expand(self, expander: ComponentExpander) -> Tensor:
        return Tensor.scalar(expander.working_chart(self.args[0]).delta)

    def _sympystr(self, printer: Any) -> str:
        return "delta(R - R')"


class Named(Field):
    """Named(label, field, indices, arguments): a field that prints as its name."""

    @property
    def label(self) -> str:
        return str(self.args[0].name)

    @property
    def field(self) -> sp.Expr:
        return self.args[1]

    @property
    def indices(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[2])

    @property
    def arguments(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[3])

    @property
    def parameters(self) -> tuple[sp.Expr, ...]:
        return self.indices + self.arguments

    def _rank(self) -> int:
        return rank_of(self.args[1])

    def _expand(self, expander: ComponentExpander) -> Tensor:
        return expander.tensor(self.args[1])

    def _sympystr(self, printer: Any) -> str:
        return self.label


class Abbreviation(Named):
    """A scalar that symgf has named for print alone. To SymPy's numerics it is what it stands for."""

    def __new__(cls, *arguments: sp.Basic) -> Any:
        # Two equal stacks of names would take exponential time to compare.
        return shared(super().__new__(cls, *arguments))

    def _xreplace(self, rule: Mapping[sp.Basic, sp.Basic]) -> tuple[sp.Basic, bool]:
        """As SymPy's, but a part that is shared is visited once."""

        @cache
        def visit(node: sp.Basic) -> sp.Basic:
            if node in rule:
                return sp.sympify(rule[node])
            parts = [*map(visit, node.args)]
            if all(map(is_, parts, node.args)):
                return node
            return call(node.func, *parts) if isinstance(node, BINDERS) else node.func(*parts)

        return (result := visit(self)), result is not self

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr:
        """A name that has become a number is dropped."""
        field, *shown = (subs_one(part, old, new) for part in self.args[1:])
        return Abbreviation(self.args[0], field, *shown) if field.free_symbols else field

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        return None if self.free_symbols else self.field.evalf(prec_to_dps(bits))

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return self.field.diff(variable)

    @cached_property
    def _free_symbols(self) -> frozenset[sp.Basic]:
        charts = (
            part.symbols
            for node in walk(self)
            if isinstance(node, Field)
            for part in node.args
            if isinstance(part, Chart)
        )
        return free(self).union(*charts)

    @property
    def free_symbols(self) -> set[sp.Basic]:
        # Each layer's names hold the last one's several times, so a walk would take exponential time.
        return set(self._free_symbols)

    def _pythoncode(self, printer: Any) -> str:
        return f"({printer._print(self.field)})"

    _numpycode = _mpmathcode = _lambdacode = _pythoncode


def abbreviation(label: str, value: sp.Expr, indices: Sequence[sp.Expr] = ()) -> Abbreviation:
    return Abbreviation(sp.core.symbol.Str(label), value, sp.Tuple(*indices), sp.Tuple())


def named(label: str, field: Any, *, indices: Any = (), arguments: Any = ()) -> Field:
    """The same scalar, vector or dyadic, which prints as `label`.

    Parameters
    ----------
    label
        It is set as a symbol's name is: "G_e", "M^(1)", "B'". A vector or a dyadic that depends on the source
        point alone gets a prime.
    indices, arguments
        Expressions that LaTeX shows as subscripts and in brackets, as in M_mn(k). `subs` keeps them true.
    """
    if not isinstance(label, str) or not label:
        raise InputError(f'named takes a label first, such as "G_e", not {label!r}')
    shown = [
        sp.Tuple(*(as_expression(item, f"{role} of {label}") for item in items))
        for role, value in (("an index", indices), ("an argument", arguments))
        for items in [value if isinstance(value, tuple | list | sp.Tuple) else [value]]
    ]
    field = as_expression(field, f"the field named {label}")
    if rank_of(field) and not parse_name(label).primes and _hides_source_point(field, sp.Tuple(*shown)):
        label += "'"
    return Named(sp.core.symbol.Str(label), field, *shown)


def _hides_source_point(field: sp.Expr, shown: sp.Tuple) -> bool:
    charts, symbols = charts_of(field), field.free_symbols
    here, source = (
        {u for chart in charts for u in chart.at(side).coords} & symbols for side in (False, True)
    )
    return bool(source) and not here and source.isdisjoint(shown.free_symbols)


def dot(left: Any, right: Any) -> Field:
    """The dot product: the last index of `left` meets the first of `right`. Nothing is conjugated."""
    return Dot(left, right)


def cross(left: Any, right: Any) -> Field:
    """The cross product of the last index of `left` with the first of `right`."""
    return Cross(left, right)


def outer(left: Any, right: Any) -> Field:
    """The dyad of two vectors, which may stand at different points."""
    return Outer(left, right)


def trace(dyadic: Any) -> Field:
    """The dot product of a dyadic's two indices."""
    return Trace(dyadic)
