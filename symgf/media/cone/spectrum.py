"""A region's modes, found once and extended on demand. They do not depend on the frequency or the medium."""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from ..._locks import fork_safe_lock
from ...numerics.precision import DOUBLE, Arithmetic, Array, cos, gamma, midpoint, sin
from ...numerics.special import (
    BOUNDARY,
    DIRICHLET,
    FRACTION,
    ORDER,
    WHOLE,
    DegreeSearch,
    FerrersLimits,
    chebyshev_nodes,
    empty_labels,
    find_degrees,
    node_count,
)
from .region import ConicalRegion

# Below this, poles in the degree are near, and the polynomials need more nodes.
_FIRST_PLAIN = 4  # arbitrary
# Arbitrary, and of no effect but on speed. A table is extended by at least this factor, or so many degrees.
_HEADROOM, _MOST_HEADROOM = 1.2, 50
# The searches for the first Dirichlet mode, and for more modes of one order, grow by these shares.
_LOWEST_STEP, _ORDER_STEP = 0.5, 0.1

# The first and the last, or None for all.
OrderRange = tuple[int, int] | None

_shared: "WeakValueDictionary[ConicalRegion, ModeSpectrum]" = WeakValueDictionary()
# A worker process holds no medium between its tasks.
_last_received: "deque[ModeSpectrum]" = deque(maxlen=1)


class ModeTable(NamedTuple):
    """As `find_degrees` gives them, sorted by order. Those of the order m begin at starts[m]."""

    starts: np.ndarray
    labels: np.ndarray
    rows: Array


class _Found(NamedTuple):
    last_whole: int
    counts: np.ndarray  # of the modes so far, as [order, boundary]
    modes: ModeTable


class ModeSpectrum:
    """Media with the same walls share one, for as long as any of them lives."""

    def __init__(self, region: ConicalRegion) -> None:
        self.region = region
        self._found: dict[tuple[Arithmetic, OrderRange], _Found] = {}
        self._lowest: tuple[int, int] | None = None
        self._lock = fork_safe_lock()

    def __reduce__(self) -> tuple[Callable[[ConicalRegion], "ModeSpectrum"], tuple[ConicalRegion]]:
        return _received, (self.region,)

    @property
    def lowest(self) -> tuple[int, int]:
        """The whole parts of the lowest degree, and of the lowest Dirichlet one."""
        if self._lowest is None:
            last = _FIRST_PLAIN - 1
            while not ((labels := self.modes(DOUBLE, last).labels)[:, BOUNDARY] == DIRICHLET).any():
                last = max(
                    math.ceil((1 + _LOWEST_STEP) * last), int(2 / (self.region.high - self.region.low))
                )
            wholes = labels[:, WHOLE]
            self._lowest = int(wholes.min()), int(wholes[labels[:, BOUNDARY] == DIRICHLET].min())
        return self._lowest

    def modes(self, arithmetic: Arithmetic, last_whole: int, orders: OrderRange = None) -> ModeTable:
        """At least those up to the degree `last_whole` + 1/2, of all orders or from one to another."""
        key = arithmetic, orders
        found = self._found.get(key)
        if found is None or found.last_whole < last_whole:
            with arithmetic.active(), self._lock:
                found = self._found.get(key) or self._extended(None, arithmetic, _FIRST_PLAIN - 1, orders)
                if found.last_whole < last_whole:
                    ample = min(math.ceil(_HEADROOM * found.last_whole), last_whole + _MOST_HEADROOM)
                    found = self._extended(found, arithmetic, max(last_whole, ample), orders)
                self._found[key] = found
        return found.modes

    def first(
        self, arithmetic: Arithmetic, order: int, count: int, boundary: int
    ) -> tuple[np.ndarray, Array]:
        """The whole parts and the rows of the lowest `count` modes of one order and boundary."""
        width = self.region.high - self.region.low
        last = max(
            _FIRST_PLAIN, math.ceil(math.hypot(order / self.region.widest_sine, math.pi * count / width))
        )
        while True:
            modes = self.modes(arithmetic, last, (order, order))
            indices = np.flatnonzero(modes.labels[:, BOUNDARY] == boundary)[:count]
            if len(indices) == count:
                return modes.labels[indices, WHOLE], modes.rows[indices]
            last += math.ceil(max(_ORDER_STEP * last, math.pi * (count - len(indices)) / width))

    def low_fractions(self, modes: ModeTable, last_whole: int) -> Array:
        """The fractional parts of the degrees up to `last_whole` + 1/2."""
        stop = modes.starts[min(last_whole + 1, len(modes.starts) - 1)]
        return modes.rows[:stop][modes.labels[:stop, WHOLE] <= last_whole, FRACTION]

    def _extended(self, old: _Found | None, arithmetic: Arithmetic, last: int, orders: OrderRange) -> _Found:
        orders = orders or (0, last)
        search = DegreeSearch(*orders, old.last_whole + 1 if old else 0, last)
        counts = np.zeros((orders[1] - orders[0] + 1, 2), np.int64)
        if old:
            counts[: len(old.counts)] = old.counts
        nodes = chebyshev_nodes(arithmetic, node_count(arithmetic) if old else 2 * node_count(arithmetic) - 1)
        angles = arithmetic.pi * nodes.fractions
        seeds = midpoint(np.stack([gamma(1 + nodes.fractions), sin(angles), cos(angles)]))
        labels, walls = empty_labels(search, self.region.widest_sine), self.region.conditions(arithmetic)
        rows = find_degrees(seeds, nodes, FerrersLimits.of(arithmetic), walls, search, counts, labels)
        labels = labels[: len(rows)]
        if old:
            labels, rows = _merged(old.modes, labels, rows)
        starts = np.searchsorted(labels[:, ORDER], np.arange(last + 2))
        return _Found(last, counts, ModeTable(starts, labels.copy(), rows))


def _merged(old: ModeTable, labels: np.ndarray, rows: Array) -> tuple[np.ndarray, Array]:
    places = np.searchsorted(labels[:, ORDER], old.labels[:, ORDER])
    return np.insert(labels, places, old.labels, axis=0), np.insert(rows, places, old.rows, axis=0)


def spectrum_of(region: ConicalRegion) -> ModeSpectrum:
    return _shared.setdefault(region, ModeSpectrum(region))


def _received(region: ConicalRegion) -> ModeSpectrum:
    _last_received.append(spectrum := spectrum_of(region))
    return spectrum
