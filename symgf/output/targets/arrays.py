"""Lets scalar routines run on NumPy arrays of points. Exported Python carries a copy of what follows."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import numpy as np

# A number that all the points share, an array with an entry for each, or a tuple of such values.
PerPoint = Any
# So many points are computed at a time. Fitted to a processor's cache; it affects only speed.
BLOCK_SIZE = 16384


class Mixed(Exception):
    """The points disagree about a condition."""


def uniform(condition: PerPoint) -> bool:
    """Its value at all the points. Raises `Mixed`, which `by_groups` catches, if there is no such value."""
    if type(condition) is not np.ndarray:
        return bool(condition)
    count = np.count_nonzero(condition)
    if 0 < count < condition.size:
        raise Mixed(condition)
    return bool(count)


def some(condition: PerPoint) -> bool:
    return bool(np.count_nonzero(condition) if type(condition) is np.ndarray else condition)


def like(model: PerPoint, parts: PerPoint) -> PerPoint:
    """A tuple of the model's type."""
    return model._make(parts) if hasattr(model, "_make") else tuple(parts)


def numeric(value: PerPoint) -> PerPoint:
    """Python's own numbers raise where NumPy's give infinity."""
    if type(value) is float:
        return np.float64(value)
    return np.complex128(value) if type(value) is complex else value


def imaginary_part(value: PerPoint) -> PerPoint:
    """For real points it is one zero, which they share."""
    return np.float64(0) if type(value) is np.ndarray and value.dtype.kind != "c" else value.imag


def sum_of_parts(value: PerPoint) -> PerPoint:
    """|Re| + |Im|, in one pass at real points."""
    is_real = isinstance(value, float) or (type(value) is np.ndarray and value.dtype.kind != "c")
    return abs(value) if is_real else abs(value.real) + abs(value.imag)


def complex_if_negative(value: PerPoint) -> PerPoint:
    """For a root or a logarithm, which is several times faster at real points."""
    return value + 0j if np.iscomplexobj(value) or some(value < 0) else value


def where(condition: PerPoint, yes: PerPoint, no: PerPoint) -> PerPoint:
    if type(condition) is not np.ndarray:
        return numeric(yes if condition else no)
    count = np.count_nonzero(condition)
    if count in (0, condition.size):
        return numeric(yes if count else no)
    if isinstance(yes, tuple):
        return like(yes, [where(condition, a, b) for a, b in zip(yes, no, strict=True)])
    return numeric(yes) if yes is no else np.where(condition, yes, no)


def positions_of(condition: PerPoint) -> tuple[PerPoint, PerPoint]:
    """The positions of the points that meet it, and of the others. They index faster than a mask does."""
    return np.flatnonzero(condition), np.flatnonzero(~condition)


def taken(value: PerPoint, chosen: PerPoint) -> PerPoint:
    """At the chosen points alone."""
    if isinstance(value, tuple):
        return like(value, [taken(part, chosen) for part in value])
    return value[chosen] if type(value) is np.ndarray else value


def merged(chosen: PerPoint, others: PerPoint, yes: PerPoint, no: PerPoint) -> PerPoint:
    """From its values at the chosen points, and at the others."""
    if isinstance(yes, tuple):
        return like(yes, [merged(chosen, others, a, b) for a, b in zip(yes, no, strict=True)])
    if type(yes) is not np.ndarray and type(no) is not np.ndarray and yes == no:
        return numeric(yes)
    result = np.empty(chosen.size + others.size, np.result_type(yes, no))
    result[chosen], result[others] = yes, no
    return result


def call_where(
    condition: PerPoint, otherwise: PerPoint, routine: Callable[..., PerPoint], *arguments: PerPoint
) -> PerPoint:
    if not some(condition):
        return otherwise
    if type(condition) is not np.ndarray:
        return routine(*arguments)
    chosen, others = positions_of(condition)
    return merged(chosen, others, routine(*taken(arguments, chosen)), taken(otherwise, others))


def by_groups(routine: Callable[..., PerPoint]) -> Callable[..., PerPoint]:
    """Where the points take different branches, run the routine again on each group."""

    @wraps(routine)
    def grouped(*arguments: PerPoint) -> PerPoint:
        try:
            return routine(*map(numeric, arguments))
        except Mixed as mixed:
            chosen, others = positions_of(mixed.args[0])
        return merged(chosen, others, grouped(*taken(arguments, chosen)), grouped(*taken(arguments, others)))

    return grouped


@cache
def all_nodes(rule: Callable[..., PerPoint], count: float) -> PerPoint:
    return rule(np.arange(count))


def repeated(value: PerPoint, count: int) -> PerPoint:
    if isinstance(value, tuple):
        return like(value, [repeated(part, count) for part in value])
    return value.repeat(count) if type(value) is np.ndarray else value


def over_nodes(
    wanted: PerPoint,
    rule: Callable[..., PerPoint],
    count: float,
    routine: Callable[..., PerPoint],
    *arguments: PerPoint,
) -> PerPoint:
    """The routine's results, added up over the nodes of a rule. They are 0 at a point that is not wanted."""
    nodes, width = all_nodes(rule, count), int(count)
    parts = (
        part for argument in arguments for part in (argument if isinstance(argument, tuple) else [argument])
    )
    shape = next((part.shape for part in parts if type(part) is np.ndarray), None)
    if shape is None:
        return tuple(
            term.sum() if type(term) is np.ndarray else term * count for term in routine(*nodes, *arguments)
        )
    points, sums, most = np.flatnonzero(np.broadcast_to(wanted, shape)), list[PerPoint](), BLOCK_SIZE // width
    for start in range(0, points.size, most):
        block = points[start : start + most]
        lanes = repeated(arguments if block.size == shape[0] else taken(arguments, block), width)
        terms = routine(*(np.tile(column, block.size) for column in nodes), *lanes)
        sums = sums or [np.zeros(shape) for _ in terms]
        for j, term in enumerate(terms):
            sums[j] = sums[j].astype(np.result_type(sums[j], term), copy=False)
            sums[j][block] = (
                np.einsum("ij->i", term.reshape(-1, width)) if type(term) is np.ndarray else term * count
            )
    return tuple(sums)


def over_points(
    routine: Callable[..., PerPoint], arguments: PerPoint, width: int, dtype: type
) -> tuple[PerPoint, PerPoint]:
    """The routine's `width` values and its status at each point."""
    shape = np.broadcast_shapes(*(argument.shape for argument in arguments))
    flat = tuple(a.flat[0] if a.size == 1 else np.broadcast_to(a, shape).ravel() for a in arguments)
    status = np.empty(shape, np.int8).ravel()
    values: PerPoint = np.empty((status.size, width), dtype)
    with np.errstate(all="ignore"):
        for start in range(0, status.size, BLOCK_SIZE):
            block = slice(start, start + BLOCK_SIZE)
            *columns, status[block] = routine(*taken(flat, block))
            for position, column in enumerate(columns):
                values[block, position] = column
    return values.reshape(*shape, width), status.reshape(shape)
