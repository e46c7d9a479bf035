"""A medium whose parameters hold SymPy symbols. It computes nothing, and exports them as arguments."""

import inspect
import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, ClassVar

from ..._errors import InputError
from .materials import is_list

if TYPE_CHECKING:
    from ...output.dyadics import DyadicCode


def holds_symbols(values: Iterable[Any]) -> bool:
    """In any of the values, or in any list among them."""
    if "sympy" not in sys.modules:
        return False
    for value in values:
        is_nested = isinstance(value, list | tuple) or (is_list(value) and value.dtype.kind == "O")
        if holds_symbols(value) if is_nested else getattr(value, "free_symbols", None):
            return True
    return False


class Exportable:
    """A medium's export. If it has a `geometry` and is given symbols, a `SymbolicMedium` is made instead."""

    geometry: ClassVar[str | None] = None

    def __new__(cls, *values: Any, **named: Any) -> Any:
        if cls.geometry is None or not holds_symbols((*values, *named.values())):
            return super().__new__(cls)
        given = inspect.signature(cls.__init__).bind(None, *values, **named)
        given.apply_defaults()
        return SymbolicMedium(cls, dict(list(given.arguments.items())[1:]))

    def _recipe(self: Any) -> tuple[Any, dict[str, Any]]:
        """The class of the medium, and the parameters that it is made from."""
        return type(self), {each.name: getattr(self, each.name) for each in fields(self) if each.init}

    def export(
        self,
        language: str = "c",
        name: str = "g",
        directory: str | os.PathLike[str] = ".",
        *,
        field: str = "electric",
        part: str = "total",
        args: Any = None,
        ranges: Any = None,
        overwrite: bool = False,
    ) -> "DyadicCode":
        """Write `green` as a function that needs no symgf, with a self-check.

        `FreeSpace`, `LayeredSphere` and `LayeredPlane` have this. The function takes x, y, z, x′, y′, z′, and
        then each SymPy symbol that the medium was made with.
        ``code.load()(r, r_src)`` builds it and calls it.

        Parameters
        ----------
        language, name, directory, overwrite
            As for `symgf.export`.
        field, part
            As for `green`.
        args
            The order of the symbols. By default it is that in which the medium's parameters name them.
        ranges
            Where the self-check takes the values of the symbols, as for `symgf.export`.
        """
        kind, parameters = self._recipe()
        if kind.geometry is None:
            raise InputError(
                f"a {kind.__name__} has no formula to export; FreeSpace, LayeredSphere and LayeredPlane have"
            )
        from ...output.dyadics import export_dyadic

        return export_dyadic(
            kind, parameters, language, name, directory, field, part, args, ranges, overwrite
        )


class SymbolicMedium(Exportable):
    """What a medium's class returns when it is given symbols."""

    def __init__(self, kind: Any, parameters: Mapping[str, Any]) -> None:
        self._kind = kind
        self._parameters = {key: [*value] if is_list(value) else value for key, value in parameters.items()}

    def __repr__(self) -> str:
        return f"{self._kind.__name__}({', '.join(f'{k}={v!r}' for k, v in self._parameters.items())})"

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("_parameters", ()):
            return self._parameters[name]
        if name.startswith("_") or not callable(getattr(self._kind, name, None)):
            raise AttributeError(f"a medium of symbols has no attribute {name!r}")

        def refuse(*_: Any, **__: Any) -> None:
            raise InputError(
                f"{name} needs numbers, and this {self._kind.__name__} holds symbols. Give them values with "
                "medium.subs({symbol: value}), or make them the arguments of code with medium.export()."
            )

        return refuse

    def _recipe(self) -> tuple[Any, dict[str, Any]]:
        return self._kind, dict(self._parameters)

    def at(self, k0: Any) -> Any:
        """The same medium at another vacuum wavenumber."""
        return self._kind(**{**self._parameters, "k0": k0})

    def subs(self, *values: Any) -> Any:
        """The medium with values for its symbols, given as to SymPy's `subs`."""

        def put(value: Any) -> Any:
            if is_list(value):
                return [*map(put, value)]
            return value.subs(*values) if hasattr(value, "subs") else value

        return self._kind(**{key: put(value) for key, value in self._parameters.items()})
