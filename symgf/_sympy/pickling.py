"""Pickle SymPy trees exactly as they stand.

SymPy unpickles a node by calling its constructor, which would evaluate what the user left unevaluated.
"""

import io
import pickle
from types import FunctionType
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from .internals import NodeState, declared_assumptions, dummy_index, renumbered_dummy, restored, state_of
from .interning import shared

# A worker's own dummies have positive indices. Those sent to it lie below zero, so none equals one of them.
# Derived: SymPy counts up from a random start below 10⁷, and no process makes 10¹² dummies.
_DUMMY_SHIFT = 2**40


class PickledByItself:
    """A node whose own `__reduce_ex__` evaluates nothing, and is to be used."""


class PickledAsStated:
    """Its trees come unchanged through any pickler, and through `copy`."""

    def __reduce_ex__(self, protocol: Any) -> Any:
        pickler = _TreePickler(file := io.BytesIO())
        pickler.dump(self)
        return _unpickled, (file.getvalue(), pickler.leaves)


class _TreePickler(pickle.Pickler):
    """It leaves classes, functions and dummies to the outer pickler, which may be cloudpickle's."""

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
        return reduced_as_stated(value, is_reply=False) or NotImplemented


def _unpickled(data: bytes, leaves: list[Any]) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> Any:
            return leaves[place]

    return Unpickler(io.BytesIO(data)).load()


def reduced_as_stated(value: object, is_reply: bool) -> tuple[Any, ...] | None:
    """For a pickler's `reducer_override`; None where it has no say. A reply goes from worker to caller."""
    if isinstance(value, PickledAsStated):
        return object.__new__, (type(value),), vars(value)
    if isinstance(value, UndefinedFunction):
        return _undefined, (value.name, value.__bases__, declared_assumptions(value))
    if isinstance(value, PickledByItself) or not isinstance(value, sp.Basic):
        return None
    if isinstance(value, sp.Dummy):
        index = dummy_index(value) + (_DUMMY_SHIFT if is_reply else -_DUMMY_SHIFT)
        return renumbered_dummy, (type(value), value.name, index, declared_assumptions(value))
    state = state_of(value)
    return None if state is None else (_node, tuple(state))


def _node(*state: Any) -> sp.Basic:
    node = restored(NodeState(*state))
    return shared(node) if isinstance(node, sp.Expr | sp.Tuple) and not node.is_Matrix else node


def _undefined(name: str, bases: tuple[type, ...], options: dict[str, Any]) -> Any:
    return UndefinedFunction(name, bases, **options)
