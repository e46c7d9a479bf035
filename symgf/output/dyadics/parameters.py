"""The symbols of a medium, which become arguments."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from ..._errors import InputError
from ...algebra.tree import ordered
from ..evaluation import Symbols


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or np.ndim(value) > 0


def entries(value: Any) -> list[Any]:
    return list(value) if is_list(value) else [value]


def symbols_of(*values: Any) -> list[sp.Symbol]:
    """In the order in which they appear."""
    expressions = (entry for value in values for entry in entries(value) if isinstance(entry, sp.Basic))
    return list(dict.fromkeys(symbol for each in expressions for symbol in ordered(each.free_symbols)))


def at_its_frequency(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """With each material that is a function of k0 replaced by its value."""
    k0 = parameters["k0"]
    if is_list(k0):
        raise InputError(
            "k0 is a sweep, and code is exported for one medium. Export medium.at(k0[0]), or make k0 an "
            'argument of the code with medium.at(sympy.Symbol("k0")).'
        )

    def value(label: str, material: Any) -> Any:
        if not callable(material) or isinstance(material, sp.Expr):
            return material
        try:
            return material(k0)
        except (TypeError, ValueError, AttributeError) as error:
            raise InputError(
                f"{label} is a function that cannot take k0 = {k0}: {error}. Write it in SymPy, "
                "or put a symbol in its place and pass its value to the exported code."
            ) from error

    found = dict(parameters)
    for key in ("eps", "mu"):
        given = parameters[key]
        found[key] = (
            [value(f"{key}[{i}]", m) for i, m in enumerate(given)] if is_list(given) else value(key, given)
        )
    return found


def in_given_order(symbols: Sequence[sp.Symbol], args: Symbols | None) -> list[sp.Symbol]:
    if args is None:
        return list(symbols)
    listed = list(args) if isinstance(args, list | tuple) else [args]
    if len(listed) != len(symbols) or not all(symbol in listed for symbol in symbols):
        raise InputError(f"args = {args!r} must list the medium's symbols, each once: {tuple(symbols)}")
    return listed


def substituted(parameters: Mapping[str, Any], values: Mapping[sp.Symbol, Any]) -> dict[str, Any]:
    def put(entry: Any) -> Any:
        return entry.subs(values, simultaneous=True) if isinstance(entry, sp.Basic) else entry

    return {key: [*map(put, value)] if is_list(value) else put(value) for key, value in parameters.items()}


def real_twins(symbols: Sequence[sp.Symbol]) -> Iterator[tuple[sp.Symbol, sp.Symbol]]:
    """A frequency or a length is real, whether or not its symbol says so."""
    for symbol in symbols:
        if symbol.is_real is None:
            yield symbol, sp.Symbol(symbol.name, real=True)
