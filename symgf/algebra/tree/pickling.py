"""Pickle SymPy trees exactly as they stand.

SymPy unpickles a node by calling its constructor, which would evaluate what the user left unevaluated.
"""

import io
import pickle
from functools import cache
from types import FunctionType
from typing import Any

import sympy as sp
from sympy.core.assumptions import StdFactKB
from sympy.core.function import UndefinedFunction

from ...parallel import REDUCERS
from .nodes import shared

# A worker's own dummies have positive indices. Those sent to it lie below zero, so none equals one of them.
_DUMMY_SHIFT = 2**40
_SET_BY_BASIC = ("_args", "_mhash", "_assumptions", "__dict__", "__weakref__")


def install_pickling() -> None:
    REDUCERS.append(_reduced)


class PickledByItself:
    """A node whose own `__reduce_ex__` evaluates nothing, and is to be used."""


class PickledAsStated:
    """Its trees come unchanged through any pickler, and through `copy`."""

    def __reduce_ex__(self, protocol: Any) -> Any:
        pickler = _TreePickler(file := io.BytesIO())
        pickler.dump(self)
        return _unpickled, (file.getvalue(), pickler.leaves)


class _TreePickler(pickle.Pickler):
    """It leaves classes, functions and dummies to the outer pickler, which has its own ways with them."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.leaves: list[Any] = []
        self._places: dict[int, int] = {}

    def persistent_id(self, value: Any) -> int | None:
        if not isinstance(value, type | FunctionType | sp.Dummy):
            return None
        if self._places.setdefault(id(value), len(self.leaves)) == len(self.leaves):
            self.leaves.append(value)
        return self._places[id(value)]

    def reducer_override(self, value: Any) -> Any:
        return _reduced(value, False) or NotImplemented


def _unpickled(data: bytes, leaves: list[Any]) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> Any:
            return leaves[place]

    return Unpickler(io.BytesIO(data)).load()


def _reduced(value: Any, is_reply: bool) -> Any:
    if isinstance(value, PickledAsStated):
        return object.__new__, (type(value),), vars(value)
    if isinstance(value, UndefinedFunction):
        return _undefined, (value.name, value.__bases__, value._kwargs)
    if not isinstance(value, sp.Basic) or isinstance(value, PickledByItself):
        return None
    if isinstance(value, sp.Dummy):
        index = value.dummy_index + (_DUMMY_SHIFT if is_reply else -_DUMMY_SHIFT)
        return _dummy, (type(value), value.name, index, value._assumptions_orig)
    if not value._args:
        return None
    kind: type = type(value)
    state = {name: getattr(value, name) for name in _slots(kind) if hasattr(value, name)}
    # Most such facts were deduced, but those of an indexed coefficient were declared.
    known = value._assumptions
    facts = None if known is value.default_assumptions else (dict(known), known.generator)
    return _node, (kind, value._args, state | getattr(value, "__dict__", {}), facts)


@cache
def _slots(kind: type) -> list[str]:
    declared = (vars(base).get("__slots__", ()) for base in kind.__mro__)
    names = {name for slots in declared for name in ([slots] if isinstance(slots, str) else slots)}
    return [name for name in names.difference(_SET_BY_BASIC) if hasattr(getattr(kind, name), "__delete__")]


def _node(kind: type, arguments: tuple[Any, ...], state: dict[str, Any], facts: Any) -> sp.Basic:
    node, slots = sp.Basic.__new__(kind, *arguments), _slots(kind)
    if facts is not None:
        node._assumptions = StdFactKB()
        node._assumptions.update(facts[0])
        node._assumptions._generator = facts[1]
    for name, value in state.items():
        if name in slots:
            setattr(node, name, value)
        else:
            vars(node)[name] = value
    return shared(node) if isinstance(node, sp.Expr | sp.Tuple) and not node.is_Matrix else node


def _dummy(kind: type, name: str, index: int, assumptions: dict[str, bool]) -> sp.Dummy:
    return kind(name, index, **assumptions)


def _undefined(name: str, bases: tuple[type, ...], options: dict[str, Any]) -> Any:
    return UndefinedFunction(name, bases, **options)
