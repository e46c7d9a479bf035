"""Catch the commonest slip in SymPy: two different symbols that print alike."""

from collections.abc import Iterable

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import InputError
from ..._sympy import declared_assumptions
from .charts import Coordinate


def require_distinct_names(nodes: Iterable[sp.Basic]) -> None:
    seen: dict[tuple[bool, str], object] = {}
    for node in nodes:
        if isinstance(node, AppliedUndef):
            key, item = (True, node.func.__name__), node.func
        elif node.is_Symbol and not node.is_Dummy:
            key, item = (False, node.name), node
        else:
            continue
        first = seen.setdefault(key, item)
        if first != item:
            is_coordinate = isinstance(first, Coordinate) or isinstance(item, Coordinate)
            advice = "Take it from the system's coords." if is_coordinate else "Define it once, and reuse it."
            raise InputError(
                f"two different {'functions' if key[0] else 'symbols'} are named {key[1]}: "
                f"{_described(first)}, and {_described(item)}. {advice}"
            )


def _described(item: object) -> str:
    if isinstance(item, Coordinate):
        return "a coordinate"
    declared = declared_assumptions(item)
    listed = ", ".join(f"{name}={value}" for name, value in declared.items() if name != "commutative")
    return f"one with {listed or 'no assumptions'}"
