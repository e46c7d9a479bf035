"""The orders and axial wavenumbers at which a cylinder's spectrum is taken, for pairs of points or slots.

Every result is computed on two grids that share no node. Their difference is the estimate of its error.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ...numerics.integrate import Path, Spread, forked_path, integral_weights, series_weights, stepped
from ...numerics.precision import DOUBLE, Arithmetic, window
from ...numerics.special import Orders, first_order
from ..core import Effort, Estimate, Stack, blocks, largest
from .singularities import singularities
from .spectrum import block_length

# Orders times wavenumbers times interfaces.
MAX_WORK, _MAX_LONG_WORK, _MAX_FALLBACK_WORK = 3e8, 4e6, 4e5
_BLOCK = 16_000
_POWERS = 9  # nepers, for the powers of n and h that multiply each exponential
_FINER = 5  # nepers
_TAIL_COST = 250  # orders
_SAFETY = 3
_MAX_EXPONENT = 500  # arbitrary, within the range of a double
LIMIT = "its spectrum has too many terms to be summed with more bits; loosen rtol, or pass an atol"


class Gaps(NamedTuple):
    """Along one axis, for each pair."""

    between: np.ndarray  # zero where the two overlap
    edges: np.ndarray  # the least distance from an end of one to an end of the other
    span: np.ndarray  # and the greatest

    @classmethod
    def of(cls, offsets: Any, halves: Sequence[Any] = (), is_periodic: bool = False) -> "Gaps":
        offsets, width = abs(np.asarray(offsets).astype(float)), sum(halves)
        ends = abs(np.array([offsets + sum(way) for way in itertools.product(*((-c, c) for c in halves))]))
        if is_periodic:
            ends = np.minimum(ends, abs(2 * math.pi - ends))
        return cls(np.maximum(offsets - width, 0), ends.min(axis=0), offsets + width)


class Separation(NamedTuple):
    """For each pair, in doubles. The radial distances are those that a scattered wave must travel."""

    radial: np.ndarray
    log_radial: np.ndarray
    radii: np.ndarray  # [pair, 2]
    around: Gaps
    along: Gaps

    def of(self, pairs: Any) -> "Separation":
        around, along = (Gaps(*(part[pairs] for part in gaps)) for gaps in (self.around, self.along))
        return Separation(self.radial[pairs], self.log_radial[pairs], self.radii[pairs], around, along)

    @property
    def across(self) -> np.ndarray:
        chords = 2 * np.sqrt(self.radii.prod(axis=1)) * np.sin(self.around.between / 2)
        return np.asarray(np.maximum(self.radial, chords))


def aim(effort: Effort, is_fine: bool = False) -> float:
    return min(effort.nepers * effort.growth, effort.arithmetic.nepers + 1) + _FINER * is_fine


def carrying_orders(size: Any, nepers: float) -> Any:
    """Past these, J_n(size) has fallen by so many nepers."""
    return size + 1.1 * nepers ** (2 / 3) * size ** (1 / 3) + nepers / 8 + 2


def whole_orders(stack: Stack, separation: Separation, nepers: float) -> np.ndarray:
    """How many each pair needs with no tail: until its terms die, or until a window sums them."""
    size, reach = singularities(stack).reach * stack.radii[-1], nepers + _POWERS
    windowed = _window_start(size) + 4 * reach / separation.around.between
    return np.asarray(np.minimum(carrying_orders(size, nepers) + reach / _fall(stack, separation), windowed))


def _window_start(size: float) -> int:
    return math.ceil(size + 2 * size ** (1 / 3)) + 1


def _fall(stack: Stack, separation: Separation) -> np.ndarray:
    """The nepers by which a high order's term is below the last, once it is integrated."""
    outermost = np.maximum(separation.radii.max(axis=1), stack.radii[-1])
    halves = np.sinh(np.minimum(separation.log_radial, 50) / 2), separation.along.between / (2 * outermost)
    return np.asarray(2 * np.arcsinh(np.hypot(*halves)))


class Grid:
    """`poles` is the furthest pole of the spreads' factors. With `has_edges`, ends may meet."""

    def __init__(
        self,
        effort: Effort,
        stack: Stack,
        separation: Separation,
        is_fine: bool,
        poles: float = 0.0,
        has_edges: bool = False,
    ) -> None:
        self.arithmetic, self._stack, self._separation = effort.arithmetic, stack, separation
        self._singular, self._nepers, self._is_fine = singularities(stack), aim(effort, is_fine), is_fine
        self._decay, self._angle = self._nepers + _POWERS, self._singular.angle * (0.94 if is_fine else 1)
        self._clear = max(self._singular.reach, poles if not separation.along.between.all() else 0)
        # Where ends meet, the tails fall as the inverse square.
        self._knee = 2 if has_edges else math.inf
        self._algebraic = self._knee * math.exp(min(self._nepers / 2, _MAX_EXPONENT))
        self.orders, self._tail = self._orders()
        self._window_start = _window_start(self._singular.reach * stack.radii[-1])
        self._is_windowed = self._windowed(separation.around.between)
        is_summed = self._is_windowed | (self._tail is not None)
        self._across = np.where(is_summed, separation.across, separation.radial)
        self.path = self._path()
        self.require_room(len(self.path.nodes))

    def require_room(self, nodes: float) -> None:
        limit = MAX_WORK if self.arithmetic.is_double else _MAX_LONG_WORK
        if len(self.orders) * nodes * len(self._stack.radii) > limit:
            raise ConvergenceError(
                f"the spectrum needs {len(self.orders)} orders at {nodes:.0f} axial wavenumbers, which is "
                f"too many at {self.arithmetic.bits} bits; the points are too far apart along the axis"
                + ("" if self.arithmetic.is_double else ", or too near each other and an interface")
            )

    def _orders(self) -> tuple[Orders, Path | None]:
        separation, stack = self._separation, self._stack
        count = whole_orders(stack, separation, self._nepers).max()
        size = self._singular.reach * max(stack.radii[-1], separation.radii.max())
        foot = first_order(1.2 * size) + 3 * self._is_fine
        if not self.arithmetic.is_double or count < foot + _TAIL_COST:
            if not count < _MAX_LONG_WORK:
                raise ConvergenceError(
                    f"with {self.arithmetic.bits} bits, the points or slots must be apart; leave out digits"
                )
            return Orders(math.ceil(count)), None
        ends = np.minimum(
            foot + self._decay / _fall(stack, separation),
            self._decay / (separation.around.edges * math.tan(self._angle)),
        )
        widest = max(foot, self._clear * stack.radii[-1], 1 / separation.around.span.min())
        end = min(ends.max(), widest * self._algebraic)
        steps = 1.0, 1.5 * (foot - size)
        tail = forked_path(
            DOUBLE, [complex(foot - 0.5)], self._angle, end, steps, self._nepers, widest * self._knee
        )
        tail = tail.of(abs(tail.nodes.imag) * separation.around.edges.min() < self._decay)
        return Orders(foot, tail.nodes), tail

    def _windowed(self, gaps: np.ndarray) -> np.ndarray:
        fits = (self.orders.whole - self._window_start) * gaps >= 4 * self._decay * (1 - 1e-9)
        return np.asarray(fits & (self._tail is None))

    def _path(self) -> Path:
        singular, along = self._singular, self._separation.along
        span, apex = along.span.max(), self._clear * (1.36 if self._is_fine else 1.3)
        depth = min(singular.depth, 1.5 / span + 2 * singular.gain) * (0.9 if self._is_fine else 1)
        self.require_room(apex * span * self._nepers / 10)
        # Between points far off the axis, the phase is stationary at the origin.
        widest = 2 * self._separation.radii.max() + math.pi * self._stack.radii[-1]
        first = min(depth, singular.nearest, math.sqrt(abs(self._stack.k(DOUBLE)[-1]) / widest))
        start, corner = first * (1 - 1j), depth * (1 - 1j)
        body = [0, start, *(stepped(start, corner, lambda h: 2.5 * abs(h)) if first < depth else [])]

        def step(h: complex) -> float:
            return min(1.8 * (depth - singular.gain) + max(0, h.real - singular.reach), 8 / span)

        body += stepped(corner, complex(apex, -depth), step)
        ends = np.minimum(
            singular.reach + self._decay / self._across, self._decay / (along.edges * math.tan(self._angle))
        )
        end, steps = min(ends.max(), self._clear * self._algebraic), (8 / span, 1.8 * (apex - self._clear))
        path = forked_path(self.arithmetic, body, self._angle, end, steps, self._nepers, apex * self._knee)
        extremes = np.unique(np.column_stack([self._across, along.edges]), axis=0)
        return path.of(self._reaches(path.nodes, *extremes.T).any(axis=0))

    def _reaches(self, nodes: Any, across: np.ndarray, edges: np.ndarray) -> np.ndarray:
        h = nodes.astype(complex)
        is_live = (h.real - self._singular.reach) * across[:, None] < self._decay
        return np.asarray(is_live & (abs(h.imag) * edges[:, None] < self._decay + 2))

    def live(self, pairs: Any = slice(None)) -> np.ndarray:
        """[pair, wavenumber]: 0 where a pair's integrand has died, and only its rounding errors are left."""
        return self._reaches(self.path.nodes, self._across[pairs], self._separation.along.edges[pairs]) * 1

    def order_weights(self, offsets: Any, spreads: Sequence[Spread], parity: int, pairs: Any) -> Any:
        """[pair, order]. `pairs` says which of the separation's these are."""
        count, start = self.orders.whole, self._window_start
        weights = series_weights(self.arithmetic, count, self._tail, offsets, spreads, parity)
        if (windowed := np.flatnonzero(self._is_windowed[pairs])).size:
            fractions = self.arithmetic.real(np.arange(1, count - start + 1)) / (count - start)
            depth = self.arithmetic.real(self._decay)
            weights[windowed, start:] *= np.array([window(fraction, depth) for fraction in fractions])
        return weights

    def axial_weights(self, offsets: Any, spreads: Sequence[Spread], parity: int) -> Any:
        return integral_weights(self.path, offsets, spreads, parity) / (4 * self.arithmetic.pi**2)

    def blocks(self) -> Sequence[slice]:
        """Of wavenumbers, few enough that the tables stay in the cache."""
        return blocks(len(self.path.nodes), block_length(self._stack, max(24, _BLOCK // len(self.orders))))


def compared(effort: Effort, rough: Any, fine: Any, rounding: Any, work: Any) -> Estimate:
    """Values are [point, group, component]. `work` is what each point would cost with more bits."""
    gap, arithmetic = _SAFETY * largest(fine - rough), effort.arithmetic
    if effort.nepers * effort.growth > arithmetic.nepers - 3:
        at_finest = work > (_MAX_LONG_WORK / 2 if effort.is_precise else _MAX_FALLBACK_WORK)
        return Estimate(fine, 0 * gap, gap + rounding, 0 * gap, at_finest=at_finest)
    at_limit = (work > _MAX_LONG_WORK / 2) & (not arithmetic.is_double)
    return Estimate(fine, gap + rounding, 0 * gap, 0 * gap, LIMIT, at_limit)


def further_work(effort: Effort, stack: Stack, separation: Separation, grid: Grid) -> np.ndarray:
    """For each pair, roughly, at the next effort with more bits than a double's."""
    arithmetic: Arithmetic = effort.arithmetic
    nepers = effort.nepers * effort.growth * (1 if arithmetic.is_double else 1.5) + _FINER
    nodes = grid.live().sum(axis=1) * (nepers / aim(effort, True))
    return np.asarray(whole_orders(stack, separation, nepers) * nodes * len(stack.radii))
