"""The tables that `green` builds for itself where they cost less than the solver, and keeps for later calls.

Each value from a table is judged by its own error, and goes to the solver if that is too large. So these
choices change a call's time and its last digits, and never its accuracy.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._errors import ConvergenceError
from ...core import Request
from ..solver import PlaneSolver
from ..stack import PlaneStack, layers_at, snapped
from .building import FINEST_RTOL, built
from .completion import Dyadics
from .evaluator import OUTSIDE
from .forecast import forecast
from .regions import BAND, Interval, Ranges, hull

# What one medium keeps: bytes, and tables. Arbitrary.
KEPT_BYTES, _KEPT_TABLES = 200_000_000, 32
# Fitted, on the machine of `forecast`. The solver's seconds for a pair of points; for one if all pairs have
# the same two heights; and for setting up a pair of layers.
_PAIR_SECONDS, _LEVEL_PAIR_SECONDS, _SET_UP_SECONDS = 1e-4, 6e-6, 0.005
# Derived from those: with fewer pairs, finding that no table pays would slow the call.
_FEWEST_PAIRS = 500
# A range is widened by this share of itself, so that it holds the next call's like points. Arbitrary.
_PADDING = 0.02
_RINGS = 24  # of distances, each a `BAND` within the last; arbitrary


class _Kept(NamedTuple):
    key: tuple[int, int]  # the frequency's index, and the field's
    rtol: float
    ranges: Ranges
    # The seconds that it was to take; or 0 if it replaced those before it.
    rent: float
    data: np.ndarray


class KeptTables:
    """Threads may share it, and a pickle of it is empty."""

    def __init__(self) -> None:
        # The oldest first. The list is replaced and never changed, so no lock is needed.
        self._tables: list[_Kept] = []

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return type(self), ()

    @property
    def nbytes(self) -> int:
        return sum(table.data.nbytes for table in self._tables)

    def may_serve(self, request: Request, count: int) -> bool:
        accuracy = request.accuracy
        is_in_reach = accuracy.digits is None and accuracy.rtol >= FINEST_RTOL
        return is_in_reach and (count >= _FEWEST_PAIRS or bool(count and self._tables))

    def fill(self, dyadics: Dyadics, request: Request, solver_at: Callable[[int], PlaneSolver]) -> bool:
        """Whether any table served. It ends as a repeat of the call would, which so gets the same bits."""
        rtol, convention = request.accuracy.rtol, request.accuracy.convention
        for index, status in enumerate(dyadics.status):
            key, before = (index, dyadics.group), math.inf
            tables = [table for table in self._tables if table.key == key and table.rtol <= rtol]
            for table in tables:
                dyadics.read(index, table.data)
            while _FEWEST_PAIRS <= (count := np.count_nonzero(status == OUTSIDE)) < before:
                solver, before = solver_at(index), float(count)
                if (choice := _next_ranges(solver, tables, dyadics, index, rtol)) is None:
                    break
                try:
                    data = built(solver, choice[0], rtol, dyadics.group, convention, KEPT_BYTES)
                except ConvergenceError:
                    break
                new = _Kept(key, rtol, *choice, data)
                self._keep(new, [] if new.rent else tables)
                if not new.rent:
                    status[:], tables = OUTSIDE, []
                tables.append(new)
                dyadics.read(index, data)
        return bool((dyadics.status != OUTSIDE).any())

    def _keep(self, new: _Kept, replaced: list[_Kept]) -> None:
        tables = [*(table for table in self._tables if all(table is not old for old in replaced)), new]
        sizes = np.cumsum([table.data.nbytes for table in tables[::-1][:_KEPT_TABLES]])
        self._tables = tables[len(tables) - np.count_nonzero(sizes <= KEPT_BYTES) :]


def _next_ranges(
    solver: PlaneSolver, earlier: list[_Kept], dyadics: Dyadics, index: int, rtol: float
) -> tuple[Ranges, float] | None:
    """With their rent. Once the tables of single calls have cost as much as one for them all, it is that."""
    if (choice := _paying_ranges(solver, *dyadics.outside(index), rtol, dyadics.group)) is None:
        return None
    whole, spent = _joined([choice[0], *(table.ranges for table in earlier)]), sum(t.rent for t in earlier)
    if spent and _is_affordable(solver, whole, rtol, dyadics.group, spent + choice[1]):
        return whole, 0.0
    return choice


def _is_affordable(solver: PlaneSolver, ranges: Ranges, rtol: float, group: int, seconds: float) -> bool:
    cost = forecast(solver, ranges, rtol, group, seconds)
    return cost.seconds <= seconds and cost.nbytes <= KEPT_BYTES


def _paying_ranges(
    solver: PlaneSolver, r: np.ndarray, r_src: np.ndarray, rtol: float, group: int
) -> tuple[Ranges, float] | None:
    """Those of the points, less the rings of distances that hold too few; and the seconds for that table."""
    z, z_src = (_heights(solver.given, points.reshape(-1, 3)) for points in (r, r_src))
    is_level = all(low == high for low, high in (*z.values(), *z_src.values()))
    each = _LEVEL_PAIR_SECONDS if is_level else _PAIR_SECONDS
    squares = every = ((r[..., 0] - r_src[..., 0]) ** 2 + (r[..., 1] - r_src[..., 1]) ** 2).ravel()
    furthest, chosen = math.sqrt(squares.max()) * (1 + _PADDING), []
    nearest = math.sqrt(squares.min()) / (1 + _PADDING)

    def pays(low: float, high: float, seconds: float) -> bool:
        ring = Ranges((low, high), z, z_src)
        return seconds >= _SET_UP_SECONDS and _is_affordable(solver, ring, rtol, group, seconds)

    for high in furthest / BAND ** np.arange(_RINGS):
        low, before = max(high / BAND, nearest), len(squares)
        squares = squares[squares < low * low]
        if (count := before - len(squares)) and pays(low, high, each * count):
            chosen += [high, low]
        if each * len(squares) < _SET_UP_SECONDS:
            break
    # Points on one vertical line are in no ring.
    if not chosen and pays(0, low, each * len(squares)):
        chosen = [low, 0]
    if not chosen:
        return None
    ranges = Ranges((chosen[-1], chosen[0]), z, z_src)
    cost = forecast(solver, ranges, rtol, group)
    if cost.nbytes > KEPT_BYTES:
        return None
    within = np.count_nonzero(every < chosen[-1] ** 2)
    if pays(0, chosen[0], cost.seconds + each * within + _SET_UP_SECONDS * len(z) * len(z_src)):
        ranges = ranges._replace(rho=(0, chosen[0]))
    return ranges, cost.seconds


def _heights(stack: PlaneStack, points: np.ndarray) -> dict[int, Interval]:
    heights = snapped(stack.interfaces, points)[:, 2]
    layers, faces, found = layers_at(stack.interfaces, heights), [math.inf, *stack.interfaces, -math.inf], {}
    for layer in np.flatnonzero(np.bincount(layers)).tolist():
        low, high = (float(end(heights[layers == layer])) for end in (np.min, np.max))
        padding = _PADDING * (high - low)
        found[layer] = max(low - padding, faces[layer + 1]), min(high + padding, faces[layer])
    return found


def _joined(parts: list[Ranges]) -> Ranges:
    rho, z, z_src = parts[0].rho, dict(parts[0].z), dict(parts[0].z_src)
    for part in parts[1:]:
        rho = hull(rho, part.rho)
        for whole, own in ((z, part.z), (z_src, part.z_src)):
            whole |= {layer: hull(heights, whole.get(layer, heights)) for layer, heights in own.items()}
    return Ranges(rho, z, z_src)
