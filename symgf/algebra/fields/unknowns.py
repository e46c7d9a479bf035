"""Fields that are not known: smooth, single-valued, and printed by their names."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import sympy as sp

from ..._errors import InputError
from ..tree import call
from .charts import Chart
from .expansion import ComponentExpander
from .field import Opaque
from .tensors import Index, Tensor, frame_of

_ASSUMPTIONS = ("real", "positive", "negative", "nonzero")


class Declaration(sp.Atom):
    """What `unknown` was told. Two unknown fields are the same if their declarations are."""

    __slots__ = ("also", "assumed", "chart", "label", "tensor_rank")
    label: str
    chart: Chart
    tensor_rank: int
    also: tuple[sp.Symbol, ...]
    assumed: tuple[str, ...]

    _FIELDS = ("label", "chart", "tensor_rank", "also", "assumed")

    def __new__(cls, *values: Any) -> "Declaration":
        self = super().__new__(cls)
        for name, value in zip(cls._FIELDS, values, strict=True):
            setattr(self, name, value)
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self._FIELDS)

    def __getstate__(self) -> None:
        return None

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.label, self.chart, self.tensor_rank, sp.Tuple(*self.also), " ".join(self.assumed)

    def _sympystr(self, printer: Any) -> str:
        return self.label

    @property
    def indices(self) -> list[Index]:
        return list(product(range(3), repeat=self.tensor_rank))


class ComponentOf(NamedTuple):
    """What an undefined function carries if it is a component of an unknown field."""

    field: Declaration
    axes: Index


@lru_cache(maxsize=2**10)
def component_function(field: Declaration, axes: Index) -> sp.FunctionClass:
    name = "_".join([field.label, *(field.chart.coords[axis].name for axis in axes)])
    return sp.Function(name, component_of=ComponentOf(field, axes), **dict.fromkeys(field.assumed, True))


def component_of(function: sp.FunctionClass) -> ComponentOf | None:
    return getattr(function, "component_of", None)


class Unknown(Opaque):
    """Unknown(declaration, frame, arguments): an unknown field at the point that the arguments give."""

    @property
    def declaration(self) -> Declaration:
        return self.args[0]

    @property
    def label(self) -> str:
        return self.declaration.label + "'" * self._is_at(source=True)

    @property
    def arguments(self) -> tuple[sp.Expr, ...]:
        """Those that print: none, at the field point or at the source point."""
        return () if self._is_at(source=False) or self._is_at(source=True) else tuple(self.args[2])

    def _is_at(self, source: bool) -> bool:
        return tuple(self.args[2]) == (*self.declaration.chart.at(source).coords, *self.declaration.also)

    def _rank(self) -> int:
        return self.declaration.tensor_rank

    def _expand(self, expander: ComponentExpander) -> Tensor:
        field, arguments = self.declaration, [*map(expander.scalar, self.args[2])]
        entries = {axes: call(component_function(field, axes), *arguments) for axes in field.indices}
        return Tensor((expander.frame(self.args[1]),) * self.rank, entries)

    def _preferred_chart(self) -> Chart:
        return self.declaration.chart

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        """A point has no parts to go into, but a component that is replaced has to be written out."""
        if component_of(old if isinstance(old, sp.FunctionClass) else old.func) is None:
            return None
        return self._componentwise(lambda value: value.subs(old, new))

    def _eval_is_extended_real(self) -> bool | None:
        is_real = not self.rank and not {"real", "positive", "negative"}.isdisjoint(self.declaration.assumed)
        return is_real or None

    def _sympystr(self, printer: Any) -> str:
        return self.label + (f"({printer.stringify(self.arguments, ', ')})" if self.arguments else "")


def unknown_field(chart: Chart, name: Any, rank: Any, also: Any, assumptions: Mapping[str, Any]) -> Unknown:
    """Check what a user passed to `CoordinateSystem.unknown`, and make the field."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f'unknown takes a name first, such as "E", not {name!r}')
    if isinstance(rank, bool) or not isinstance(rank, int | sp.Integer) or rank not in (0, 1, 2):
        raise InputError(f"rank = {rank!r} must be 0 for a scalar, 1 for a vector or 2 for a dyadic")
    variables = tuple(also) if isinstance(also, list | tuple | sp.Tuple) else (also,)
    if not all(isinstance(variable, sp.Symbol) for variable in variables):
        raise InputError(f"also = {also!r} must hold symbols, such as (t,)")
    arguments = (*chart.coords, *variables)
    if len(set(arguments)) < len(arguments):
        raise InputError(f"also = {also!r} repeats a variable. {name} depends on {chart.coords} already")
    for keyword, value in assumptions.items():
        if keyword not in _ASSUMPTIONS or not isinstance(value, bool):
            raise InputError(
                f"unknown takes real, positive, negative or nonzero = True, not {keyword}={value!r}"
            )
        if rank and value and keyword != "real":
            raise InputError(f"only a scalar can be {keyword}, and {name} has rank {rank}")
    assumed = tuple(keyword for keyword in _ASSUMPTIONS if assumptions.get(keyword))
    if {"positive", "negative"} <= set(assumed):
        raise InputError(f"{name} cannot be both positive and negative")
    # At the source point, a field of both points has them exchanged.
    field_point = dict(zip(chart.twin.coords, chart.coords, strict=True)) if chart.is_primed else {}
    declared = tuple(field_point.get(variable, variable) for variable in variables)
    declaration = Declaration(name, chart.at(False), int(rank), declared, assumed)
    return Unknown(declaration, frame_of(chart), sp.Tuple(*arguments))
