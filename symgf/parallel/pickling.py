"""Pickle work for a process that has the installed packages, but none of the user's files."""

import functools
import io
import os
import sys
import sysconfig
from collections.abc import Callable
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

import cloudpickle

from .._locks import fork_safe_lock

_ALWAYS_INSTALLED = ("symgf", "sympy", "mpmath")
_CACHED_FUNCTION = type(functools.cache(len))
# The process in which each class was written.
_homes: WeakKeyDictionary[type, int] = WeakKeyDictionary()
# cloudpickle has one list, for the whole process, of the modules that it copies.
_lock = fork_safe_lock()


def pickled(value: Any, is_reply: bool = False) -> bytes:
    file = io.BytesIO()
    pickler = _Pickler(file, is_reply)
    with _lock:
        try:
            pickler.dump(value)
        finally:
            for module in pickler.copied:
                cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


def _tree_reducer() -> Callable[[object, bool], tuple[Any, ...] | None] | None:
    """A process that has not imported SymPy has no trees, and need not wait for that import."""
    if "sympy" not in sys.modules:
        return None
    from .._sympy import reduced_as_stated

    return reduced_as_stated


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, is_reply: bool) -> None:
        super().__init__(file)
        self._is_reply, self.copied = is_reply, list[ModuleType]()
        self._reduce_tree = _tree_reducer()

    def reducer_override(self, value: Any) -> Any:
        if self._reduce_tree and (reduced := self._reduce_tree(value, self._is_reply)):
            return reduced
        # A copy of mpmath's context would keep a precision of its own.
        if "mpmath" in sys.modules and (name := _names_in_mpmath().get(id(value))):
            return getattr, (sys.modules["mpmath"], name)
        if isinstance(value, _CACHED_FUNCTION) and not _is_installed(value.__module__):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, type | FunctionType | ModuleType):
            self._copy(value.__name__ if isinstance(value, ModuleType) else value.__module__)
        reduced = super().reducer_override(value)
        if isinstance(value, type) and isinstance(reduced, tuple) and len(reduced) == 6:
            if not self._is_reply:
                _homes[value] = os.getpid()
            return *reduced[:2], (reduced[5], *reduced[2]), None, None, _fill_class
        return reduced

    def _copy(self, name: str | None) -> None:
        is_new = name in sys.modules and name not in cloudpickle.list_registry_pickle_by_value()
        if name and is_new and not _is_installed(name):
            cloudpickle.register_pickle_by_value(sys.modules[name])
            self.copied.append(sys.modules[name])


def _is_installed(name: str) -> bool:
    if name == "__main__" or name not in sys.modules:
        return False
    file = getattr(sys.modules[name], "__file__", None)
    return file is None or name.partition(".")[0] in _ALWAYS_INSTALLED or _is_library(file)


@functools.cache
def _is_library(file: str) -> bool:
    path = Path(file).resolve()
    return (
        path.suffix in (".so", ".pyd")
        or not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
        or path.is_relative_to(Path(sysconfig.get_path("stdlib")).resolve())
    )


@functools.cache
def _names_in_mpmath() -> dict[int, str]:
    members = vars(sys.modules["mpmath"]).items()
    return {id(value): name for name, value in members if name[0] != "_" and type(value) is not ModuleType}


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _fill_class(cls: type, state: tuple[Any, ...]) -> None:
    """A class that comes home keeps its own methods, which see the user's variables and not copies."""
    fill, attributes, slots = state
    if _homes.get(cls) != os.getpid():
        # SymPy's metaclass makes `nargs` read-only, and keeps its value under another name.
        fixed = {name for name in attributes if isinstance(getattr(type(cls), name, None), property)}
        fill(cls, ({name: value for name, value in attributes.items() if name not in fixed}, slots))
