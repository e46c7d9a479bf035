"""The public names of a module: found without importing it, and made to pickle as themselves."""

import ast
from collections.abc import Iterable
from importlib.util import find_spec
from typing import Any


def names_of(module: str) -> list[str]:
    """Its `__all__`, which must be a literal, read from its source."""
    spec: Any = find_spec(module)
    for statement in ast.parse(spec.loader.get_data(spec.origin)).body:
        match statement:
            case ast.Assign(targets=[ast.Name("__all__")]):
                return ast.literal_eval(statement.value)
    return []


def publish(values: Iterable[object], module: str) -> None:
    """Let classes and functions name that module as theirs, in pickles, tracebacks and `help`."""
    for value in filter(callable, values):
        value.__module__ = module
