"""Lets scalar routines run on NumPy arrays of points. Exported Python carries a copy of what follows."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np


class Mixed(Exception):
    """The points disagree about a condition."""


def uniform(condition: Any) -> bool:
    if not isinstance(condition, np.ndarray):
        return bool(condition)
    count = np.count_nonzero(condition)
    if 0 < count < condition.size:
        raise Mixed(condition)
    return bool(count)


def some(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) if isinstance(condition, np.ndarray) else condition)


def like(model: Any, parts: Any) -> Any:
    return model._make(parts) if hasattr(model, "_make") else tuple(parts)


def numeric(value: Any) -> Any:
    """Python's own numbers raise where NumPy's give infinity."""
    return np.asarray(value)[()] if type(value) in (float, complex) else value


def where(condition: Any, yes: Any, no: Any) -> Any:
    if not isinstance(condition, np.ndarray):
        return numeric(yes if condition else no)
    if np.count_nonzero(condition) == condition.size:
        return numeric(yes)
    if isinstance(yes, tuple):
        return like(yes, (where(condition, a, b) for a, b in zip(yes, no, strict=True)))
    return np.where(condition, yes, no)


def taken(value: Any, chosen: Any) -> Any:
    if isinstance(value, tuple):
        return like(value, (taken(part, chosen) for part in value))
    return value[chosen] if isinstance(value, np.ndarray) else value


def merged(chosen: Any, yes: Any, no: Any) -> Any:
    if isinstance(yes, tuple):
        return like(yes, (merged(chosen, a, b) for a, b in zip(yes, no, strict=True)))
    result = np.empty(chosen.shape, np.result_type(yes, no))
    result[chosen], result[~chosen] = yes, no
    return result


def call_where(condition: Any, otherwise: Any, routine: Callable[..., Any], *arguments: Any) -> Any:
    if not some(condition):
        return otherwise
    if not isinstance(condition, np.ndarray):
        return routine(*arguments)
    return merged(condition, routine(*taken(arguments, condition)), taken(otherwise, ~condition))


def by_groups(routine: Callable[..., Any]) -> Callable[..., Any]:
    """Where the points take different branches, run the routine again on each group."""

    @wraps(routine)
    def grouped(*arguments: Any) -> Any:
        try:
            return routine(*map(numeric, arguments))
        except Mixed as mixed:
            chosen = mixed.args[0]
        return merged(chosen, grouped(*taken(arguments, chosen)), grouped(*taken(arguments, ~chosen)))

    return grouped


def over_points(routine: Callable[..., Any], arguments: Any, width: int, dtype: type) -> tuple[Any, Any]:
    """The routine's `width` values and its status at each point, in blocks that fit a processor's cache."""
    shape = np.broadcast_shapes(*(argument.shape for argument in arguments))
    flat = tuple(a.flat[0] if a.size == 1 else np.broadcast_to(a, shape).ravel() for a in arguments)
    status = np.empty(shape, int).ravel()
    values: Any = np.empty((status.size, width), dtype)
    with np.errstate(all="ignore"):
        for start in range(0, status.size, 16384):
            block = slice(start, start + 16384)
            *columns, status[block] = routine(*taken(flat, block))
            for position, column in enumerate(columns):
                values[block, position] = column
    return values.reshape(*shape, width), status.reshape(shape)
