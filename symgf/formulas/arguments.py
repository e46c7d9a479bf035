"""The checks that the formulas make of their arguments."""

from collections.abc import Mapping
from typing import TypeAlias, TypeVar

import sympy as sp

from .._errors import InputError
from ..algebra.fields import as_expression

# A Python or NumPy number, or a scalar SymPy expression.
ExprLike: TypeAlias = sp.Expr | complex

_Key = TypeVar("_Key", bound=str | None)
_Value = TypeVar("_Value")


def as_expressions(**values: ExprLike) -> list[sp.Expr]:
    """The values in order. An error names the keyword."""
    return [as_expression(value, name) for name, value in values.items()]


def chosen_option(name: str, value: _Key, options: Mapping[_Key, _Value]) -> _Value:
    """`options[value]`, or an InputError that lists the options."""
    if not isinstance(value, str | None) or value not in options:
        raise InputError(f"{name} = {value!r} is not one of {', '.join(map(repr, options))}")
    return options[value]


def require_outer_radius(a: sp.Expr, b: sp.Expr) -> None:
    """Of a coat on the radius `a`."""
    if (b - a).is_negative:
        raise InputError(f"b = {b} is less than a = {a}; b is the coat's outer radius, not its thickness")
