"""Write docs/api.md from the docstrings: `python docs/_tools/api.py`."""

import inspect
import re
from collections.abc import Iterator
from enum import Enum
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

import sympy as sp

import symgf as sg

PAGE = Path(__file__).parents[1] / "api.md"
# What lies between the comments is written here. The site puts the whole docstrings in its place.
BLOCK = re.compile(r"<!-- api: (\S+) -->\n.*?<!-- end -->", re.DOTALL)
_METHODS = (FunctionType, property, cached_property, classmethod, staticmethod)


class Entry(NamedTuple):
    name: str
    value: Any
    members: list[str]


def listing(group: str) -> tuple[str, list[Entry]]:
    """The module and the entries of a group, which is a part of `symgf` or a public module."""
    if group in sg._NAMES:
        module, names = "symgf", sg._NAMES[group]
    elif group == "_errors":
        module, names = "symgf", ["ConvergenceError", "InputError"]
    else:
        module, names = group, import_module(group).__all__
    values = {name: getattr(import_module(module), name) for name in sorted(names)}
    classes = list(filter(inspect.isclass, values.values()))
    return module, [
        Entry(name, value, _members(value, classes) if value in classes else [])
        for name, value in values.items()
        if callable(value)
    ]


def _own_bases(kind: type) -> list[type]:
    return [base for base in kind.__mro__ if base.__module__.partition(".")[0] == "symgf"]


def _members(kind: type, listed: list[type]) -> list[str]:
    """Its documented methods and properties, but for those that a listed base class has."""
    inherited = {name for base in kind.__mro__[1:] if base in listed for name in dir(base)}
    found = (item for base in _own_bases(kind) for item in vars(base).items() if item[0] not in inherited)
    documented = (name for name, value in found if isinstance(value, _METHODS) and value.__doc__)
    return [name for name in dict.fromkeys(documented) if not name.startswith("_")]


class _Shown(str):
    """Stands for a default value that has no text of its own, such as a function."""

    __repr__ = str.__str__


def _signature(value: Any) -> str:
    """Without annotations. A property, an enum, an exception and a SymPy node have none."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Enum | Exception)):
        return ""
    if inspect.isclass(value) and not any(
        "__new__" in vars(base) or "__init__" in vars(base) for base in _own_bases(value)
    ):
        return "" if issubclass(value, sp.Basic) else "()"
    parameters = [
        parameter.replace(annotation=parameter.empty, default=_default(parameter))
        for parameter in inspect.signature(value).parameters.values()
        if parameter.name != "self" and not parameter.name.startswith("_")
    ]
    return str(inspect.Signature(parameters))


def _default(parameter: inspect.Parameter) -> Any:
    is_plain = parameter.default is parameter.empty or not repr(parameter.default).startswith("<")
    return parameter.default if is_plain else _Shown("...")


def _item(title: str, value: Any) -> str:
    """The title, and the first paragraph of its docstring."""
    summary = " ".join(inspect.cleandoc(value.__doc__ or "").partition("\n\n")[0].split())
    # Outside backticks, these would be read as markup.
    summary = re.sub(r"(`+[^`]*`+)|[*$]|<(?=\w)", lambda found: found[1] or "\\" + found[0], summary)
    bases = [base.__name__ for base in getattr(value, "__mro__", ())[1:] if base.__name__ in sg.__all__]
    kind = f", a `{bases[0]}`" if bases else ""
    return f"- {title}{kind}" + f": {summary}" * bool(summary)


def _lines(group: str) -> Iterator[str]:
    for name, value, members in listing(group)[1]:
        yield _item(f"**`{name}{_signature(value)}`**", value)
        for member in members:
            method = getattr(value, member)
            yield "  " + _item(f"`{member}{_signature(method)}`", method)


def refreshed(page: str) -> str:
    return BLOCK.sub(
        lambda block: "\n".join([f"<!-- api: {block[1]} -->", "", *_lines(block[1]), "", "<!-- end -->"]),
        page,
    )


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
