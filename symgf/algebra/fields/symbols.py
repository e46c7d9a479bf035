"""Catch the commonest slip in SymPy: two different symbols that print alike."""

from collections.abc import Iterable

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import InputError
from ..._sympy import declared_assumptions
from .charts import Coordinate
from .tensors import rank_name
from .unknowns import Declaration, component_of


def require_distinct_names(nodes: Iterable[sp.Basic]) -> None:
    seen: dict[tuple[str, str], object] = {}
    for node in nodes:
        if isinstance(node, AppliedUndef):
            key, item = ("functions", node.func.__name__), node.func
        elif isinstance(node, Declaration):
            key, item = ("unknown fields", node.label), node
        elif node.is_Symbol and not node.is_Dummy:
            key, item = ("symbols", node.name), node
        else:
            continue
        first = seen.setdefault(key, item)
        if first != item:
            is_coordinate = isinstance(first, Coordinate) or isinstance(item, Coordinate)
            advice = "Take it from the system's coords." if is_coordinate else "Define it once, and reuse it."
            raise InputError(
                f"two different {key[0]} are named {key[1]}: "
                f"{_described(first)}, and {_described(item)}. {advice}"
            )


def _described(item: object) -> str:
    if isinstance(item, Coordinate):
        return "a coordinate"
    if isinstance(item, sp.FunctionClass) and (component := component_of(item)) is not None:
        return f"one made by unknown({component.field.label!r})"
    if isinstance(item, Declaration):
        kind = " ".join([*item.assumed, rank_name(item.tensor_rank)])
        return f"a {kind} of {(*item.chart.coords, *item.also)}"
    declared = declared_assumptions(item)
    listed = ", ".join(f"{name}={value}" for name, value in declared.items() if name != "commutative")
    return f"one with {listed or 'no assumptions'}"
