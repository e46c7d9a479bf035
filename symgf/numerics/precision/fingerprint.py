"""A digest of everything that Numba reads to compile a function: its code, callees and constants.

It is taken from the objects in memory, as the machine code is, so it does not depend on where files lie or on
when they change.
"""

import hashlib
from collections.abc import Callable, Iterator
from enum import Enum
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_PACKAGE = __name__.partition(".")[0]
_PLAIN = (int, float, complex, str, bytes, slice, range, np.generic, np.dtype, Enum)
# What compiled code runs for each function that it may call, and with which options. `jit` fills it.
IMPLEMENTATIONS: dict[Callable[..., Any], tuple[Callable[..., Any], dict[str, Any]]] = {}
# What emits the machine code of a function that has no body for Numba to compile. `lanes` fills it.
LOWERINGS: dict[Callable[..., Any], list[Callable[..., Any]]] = {}
# Each function's description when it was first met.
_first_descriptions: dict[FunctionType, str] = {}


def fingerprint(function: FunctionType) -> bytes | None:
    """None if a part has changed in this process, since Numba may still hold that part as it was."""
    walk, digest = _Walk(function), hashlib.sha256()
    for reached in walk.functions:  # it grows meanwhile
        description = walk.described(reached)
        if _first_descriptions.setdefault(reached, description) != description:
            return None
        digest.update(description.encode())
    digest.update(repr(walk.references).encode())
    return digest.digest()


class _Walk:
    """Describes functions, and gathers those of this package, or of the root's, that they mention."""

    def __init__(self, root: FunctionType) -> None:
        self.functions: list[Any] = [root]
        self.references: list[int] = []  # which function each mention is of, since lambdas share a name
        self._packages = {_PACKAGE, root.__module__.partition(".")[0]}

    def _is_own(self, module: str | None) -> bool:
        return (module or "").partition(".")[0] in self._packages

    def described(self, function: FunctionType) -> str:
        names = list(dict.fromkeys(global_names(function.__code__)))
        parts = (
            function.__module__,
            function.__code__,
            function.__defaults__,
            function.__kwdefaults__,
            [cell.cell_contents for cell in function.__closure__ or ()],
            {name: function.__globals__[name] for name in names if name in function.__globals__},
            *LOWERINGS.get(function, ()),
        )
        return repr(self._value(parts, names, ()))

    def _value(self, value: Any, names: list[str], modules: tuple[ModuleType, ...]) -> Any:
        """In plain terms. `names` are those that the code may look up, in a module too."""

        def each(items: Any) -> list[Any]:
            return [self._value(item, names, modules) for item in items]

        if isinstance(value, _PLAIN):
            return type(value).__name__, repr(value)
        if isinstance(value, np.ndarray):
            return repr(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        if isinstance(value, tuple | list):
            return getattr(value, "_fields", None), each(value)
        if isinstance(value, dict):
            return each(value.items())
        if isinstance(value, set | frozenset):
            return sorted(map(repr, each(value)))
        if isinstance(value, CodeType):
            counts = value.co_argcount, value.co_kwonlyargcount, value.co_flags
            instructions = value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames
            return counts, instructions, each(value.co_consts)
        if isinstance(value, FunctionType) and self._is_own(value.__module__):
            body, options = IMPLEMENTATIONS.get(value, (value, None))
            if body not in self.functions:
                self.functions.append(body)
            self.references.append(self.functions.index(body))
            return body.__qualname__, options
        if isinstance(value, ModuleType) and self._is_own(value.__name__) and value not in modules:
            members = {name: getattr(value, name) for name in names if hasattr(value, name)}
            return self._value(members, names, (*modules, value))
        if isinstance(value, type) and self._is_own(value.__module__):
            kept = ("__module__", "_fields", "_field_defaults", "_member_map_")
            return value.__qualname__, each(getattr(value, name, None) for name in kept)
        if hasattr(value, "py_func"):  # compiled by itself
            return each([value.py_func, value.targetoptions])
        # A library's own, which its version fixes.
        return type(value).__name__, getattr(value, "__module__", None), getattr(value, "__name__", None)


def global_names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that the code mentions, in its inner functions too."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from global_names(constant)
