"""The orders n and axial wavenumbers h at which a cylinder's spectrum is taken, for pairs of points or slots.

The path in h dips below the guided poles, and then forks into two rays (Chew 1995). The sum over n ends in
one of three ways: its terms die; an erfc window sums them (Boyd 1996); or the Abel–Plana formula turns its
tail into an integral over complex orders.

Every result is computed on a rough and a fine grid that share no node. Their difference estimates its error.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ...numerics.integrate import (
    Profile,
    QuadratureRule,
    bessel_cutoff,
    forked_path,
    graded_edges,
    graded_rule,
    integral_weights,
    series_weights,
)
from ...numerics.precision import DOUBLE, Array, erfc_window
from ...numerics.special import Orders, first_debye_order
from ..core import Effort, Estimate, Stack, blocks, largest
from .separation import Separation
from .singularities import singularity_bounds
from .spectrum import block_length

TOO_MANY_TERMS = "its spectrum has too many terms to be summed with more bits; loosen rtol, or pass an atol"

# Arbitrary limits on orders times wavenumbers times interfaces: in doubles, with more bits, and with more
# bits than the call asked for.
_MAX_WORK, _MAX_PRECISE_WORK, _MAX_FALLBACK_WORK = 3e8, 4e6, 4e5
# Orders times wavenumbers at once, and the fewest wavenumbers. Fitted to timings; they affect only speed.
_BLOCK, _FEWEST_IN_BLOCK = 8000, 24
_TAIL_COST = 250  # arbitrary: the tail costs about as much as so many orders
_NEXT_GROWTH = 1.5  # that of `refined`, from one effort to the next
_MAX_EXPONENT = 500  # arbitrary, within the range of a double
_STEEPEST = 50  # arbitrary: nepers in an order, past which one order is enough
# Derived: under a window of depth d and length 4d/φ, the terms exp(inφ) sum to within exp(−d).
_WINDOW_LENGTH = 4

# Arbitrary margins. One that is too small shows as a gap between the two grids, and
# `campaigns.solvers cylinder` checks that estimate.
_SAFETY = 3  # the error, over that gap
_POWERS = 9  # nepers, for the powers of n and h that multiply each exponential
_NEAR_ROUNDING = 3  # nepers; with a target this near to rounding, the gap is taken to be rounding
_BESSEL_MARGIN, _ORDERS_PER_NEPER, _SPARE_ORDERS = 1.09, 1 / 8, 2  # see `bessel_cutoff` on small sizes
_WINDOW_DELAY = 2.7  # the nepers by which the Bessel functions have fallen where the window starts
_DEBYE_MARGIN = 1.2  # on the largest argument, for the order at which the tail starts
_KNEE = 2  # an algebraic tail sets in at this multiple of the last feature
_DIP = 1.5  # the depth times the span: the nepers by which exp(ihz) grows, and so the rounding
_LEG_MARGIN = 2  # nepers
# The lengths of panels: in radians of exp(ihz); and over their distance from the origin, from a singularity
# in h, and from a turning point in n.
_PANEL_PHASE, _FROM_ORIGIN, _FROM_POLE, _FROM_TURNING = 8, 2.5, 1.8, 1.5
_LEAST_NODES = 0.1  # for each radian and neper; a low guess, by which to refuse before any work


class _Shape(NamedTuple):
    """What sets the two grids apart."""

    extra_nepers: float
    angle: float  # of the rays, over the widest that is safe
    fork: float  # over the last singularity
    depth: float  # of the dip, over the deepest that is safe
    extra_orders: int  # before the tail


# Arbitrary, but unlike.
_ROUGH, _FINE = _Shape(0, 1, 1.3, 1, 0), _Shape(5, 0.94, 1.36, 0.9, 3)


def target_nepers(effort: Effort, is_fine: bool = False) -> float:
    extra = (_FINE if is_fine else _ROUGH).extra_nepers
    return min(effort.nepers * effort.growth, effort.arithmetic.nepers + 1) + extra


def significant_orders(size: float, nepers: float) -> float:
    """Past these, J_n(size) has fallen by so many nepers."""
    return float(bessel_cutoff(size, _BESSEL_MARGIN * nepers) + _ORDERS_PER_NEPER * nepers + _SPARE_ORDERS)


def orders_without_tail(stack: Stack, separation: Separation, nepers: float) -> np.ndarray:
    """How many each pair needs: until its terms die, or until a window sums them."""
    size, decay = singularity_bounds(stack).reach * stack.radii[-1], nepers + _POWERS
    plain = significant_orders(size, nepers) + decay / _decay_per_order(stack, separation)
    windowed = _window_start(size) + _WINDOW_LENGTH * decay / separation.around.between
    return np.asarray(np.minimum(plain, windowed))


def _window_start(size: float) -> int:
    return math.ceil(bessel_cutoff(size, _WINDOW_DELAY)) + 1


def _decay_per_order(stack: Stack, separation: Separation) -> np.ndarray:
    """The nepers by which a high order's term is below the last, once it is integrated."""
    outermost = np.maximum(separation.radii.max(axis=1), stack.radii[-1])
    radial = np.sinh(np.minimum(separation.log_radial, _STEEPEST) / 2)
    return np.asarray(2 * np.arcsinh(np.hypot(radial, separation.along.between / (2 * outermost))))


class SpectralGrid:
    """The `orders`, the `rule` in h, and the weights that sum them for each pair.

    `poles` is the furthest pole of the slots' profiles. With `has_edges`, the ends of two slots may meet.
    """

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
        self._bounds, self._shape = singularity_bounds(stack), _FINE if is_fine else _ROUGH
        self._nepers = target_nepers(effort, is_fine)
        self._decay, self._angle = self._nepers + _POWERS, self._bounds.angle * self._shape.angle
        self._last_pole = max(self._bounds.reach, poles if not separation.along.between.all() else 0)
        # Where ends meet, the tails fall as the inverse square.
        self._knee = _KNEE if has_edges else math.inf
        self._algebraic_end = self._knee * math.exp(min(self._nepers / 2, _MAX_EXPONENT))
        self.orders, self._tail = self._orders()
        self._window_start = _window_start(self._bounds.reach * stack.radii[-1])
        self._is_windowed = self._fits_window(separation.around.between)
        is_summed = self._is_windowed | (self._tail is not None)
        self._across = np.where(is_summed, separation.across, separation.radial)
        self.rule = self._axial_rule()
        self._require_work_limit(len(self.rule.nodes))

    def is_significant(self, pairs: slice = slice(None)) -> np.ndarray:
        """[pair, wavenumber]: 0 where a pair's integrand has died, and only its rounding errors are left."""
        return self._reaches(self.rule.nodes, self._across[pairs], self._separation.along.edges[pairs]) * 1

    def order_weights(
        self, offsets: Array, profiles: Sequence[Profile], parity: int, pairs: slice | np.ndarray
    ) -> Array:
        """[pair, order]. `pairs` says which of the separation's these are."""
        count, start = self.orders.whole, self._window_start
        weights = series_weights(self.arithmetic, count, self._tail, offsets, profiles, parity)
        if (windowed := np.flatnonzero(self._is_windowed[pairs])).size:
            fractions = self.arithmetic.real(np.arange(1, count - start + 1)) / (count - start)
            depth = self.arithmetic.real(self._decay)
            weights[windowed, start:] *= np.array([erfc_window(fraction, depth) for fraction in fractions])
        return weights

    def axial_weights(self, offsets: Array, profiles: Sequence[Profile], parity: int) -> Array:
        """[pair, wavenumber], with the factor 1/4π² of both transforms."""
        return integral_weights(self.rule, offsets, profiles, parity) / (4 * self.arithmetic.pi**2)

    def blocks(self) -> Sequence[slice]:
        """Of wavenumbers, few enough that the tables stay in the cache."""
        wanted = max(_FEWEST_IN_BLOCK, _BLOCK // len(self.orders))
        return blocks(len(self.rule.nodes), block_length(self._stack, wanted))

    def work_with_more_bits(self, effort: Effort) -> np.ndarray:
        """For each pair, roughly, at the next effort that is not in doubles."""
        growth = effort.growth * (1 if effort.arithmetic.is_double else _NEXT_GROWTH)
        nepers = effort.nepers * growth + _FINE.extra_nepers
        nodes = self.is_significant().sum(axis=1) * (nepers / self._nepers)
        orders = orders_without_tail(self._stack, self._separation, nepers)
        return np.asarray(orders * nodes * len(self._stack.radii))

    def _require_work_limit(self, nodes: float) -> None:
        limit = _MAX_WORK if self.arithmetic.is_double else _MAX_PRECISE_WORK
        if len(self.orders) * nodes * len(self._stack.radii) > limit:
            raise ConvergenceError(
                f"the spectrum needs {len(self.orders)} orders at {nodes:.0f} axial wavenumbers, which is "
                f"too many at {self.arithmetic.bits} bits; the points are too far apart along the axis"
                + ("" if self.arithmetic.is_double else ", or too near each other and an interface")
            )

    def _orders(self) -> tuple[Orders, QuadratureRule | None]:
        """And the rule of the tail, if one is cheaper than whole orders."""
        separation, stack = self._separation, self._stack
        count = orders_without_tail(stack, separation, self._nepers).max()
        size = self._bounds.reach * max(stack.radii[-1], separation.radii.max())
        fork = first_debye_order(_DEBYE_MARGIN * size) + self._shape.extra_orders
        if not self.arithmetic.is_double or count < fork + _TAIL_COST:
            if not count < _MAX_PRECISE_WORK:
                raise ConvergenceError(
                    f"with {self.arithmetic.bits} bits, the points or slots must be apart; leave out digits"
                )
            return Orders(math.ceil(count)), None
        ends = np.minimum(
            fork + self._decay / _decay_per_order(stack, separation),
            self._decay / (separation.around.edges * math.tan(self._angle)),
        )
        widest = max(fork, self._last_pole * stack.radii[-1], 1 / separation.around.span.min())
        end = min(ends.max(), widest * self._algebraic_end)
        # The first panel is as long as the spacing of the Abel–Plana kernel's poles.
        path = forked_path([fork - 0.5], self._angle, end, 1.0, _FROM_TURNING * (fork - size))
        tail = graded_rule(DOUBLE, path, self._nepers, widest * self._knee)
        tail = tail.of(abs(tail.nodes.imag) * separation.around.edges.min() < self._decay)
        return Orders(fork, tail.nodes), tail

    def _fits_window(self, gaps: np.ndarray) -> np.ndarray:
        # The orders were counted for just this length, so rounding must not decide.
        length = _WINDOW_LENGTH * self._decay * (1 - 1e-9)
        return np.asarray(((self.orders.whole - self._window_start) * gaps >= length) & (self._tail is None))

    def _axial_rule(self) -> QuadratureRule:
        along = self._separation.along
        span, fork = along.span.max(), self._last_pole * self._shape.fork
        self._require_work_limit(_LEAST_NODES * fork * span * self._nepers)
        ends = np.minimum(
            self._bounds.reach + self._decay / self._across,
            self._decay / (along.edges * math.tan(self._angle)),
        )
        end, longest = (
            min(ends.max(), self._last_pole * self._algebraic_end),
            _FROM_POLE * (fork - self._last_pole),
        )
        path = forked_path(self._dip(span, fork), self._angle, end, _PANEL_PHASE / span, longest)
        rule = graded_rule(self.arithmetic, path, self._nepers, fork * self._knee)
        extremes = np.unique(np.column_stack([self._across, along.edges]), axis=0)
        return rule.of(np.flatnonzero(self._reaches(rule.nodes, *extremes.T).any(axis=0)))

    def _dip(self, span: float, fork: float) -> list[complex]:
        """The edges of the body: down from the origin at 45°, and then level as far as the fork."""
        bounds, stack = self._bounds, self._stack
        depth = min(bounds.depth, _DIP / span + 2 * bounds.gain_depth) * self._shape.depth
        # Between points far off the axis, the phase is stationary at the origin.
        widest = 2 * self._separation.radii.max() + math.pi * stack.radii[-1]
        first = min(depth, bounds.nearest, math.sqrt(abs(stack.k(DOUBLE)[-1]) / widest))
        start, corner = first * (1 - 1j), depth * (1 - 1j)
        descent = graded_edges(start, corner, lambda h: _FROM_ORIGIN * abs(h)) if first < depth else []

        def step(h: complex) -> float:
            past_poles = max(0, h.real - bounds.reach)
            return min(_FROM_POLE * (depth - bounds.gain_depth) + past_poles, _PANEL_PHASE / span)

        return [0, start, *descent, *graded_edges(corner, complex(fork, -depth), step)]

    def _reaches(self, nodes: Array, across: np.ndarray, edges: np.ndarray) -> np.ndarray:
        """[pair, node]: whether neither the radial nor the axial decay has ended the integrand."""
        h = nodes.astype(complex)
        is_near = (h.real - self._bounds.reach) * across[:, None] < self._decay
        return np.asarray(is_near & (abs(h.imag) * edges[:, None] < self._decay + _LEG_MARGIN))


def two_grid_estimate(
    effort: Effort, rough: Array, fine: Array, rounding: Array, work: np.ndarray
) -> Estimate:
    """Values are [point, group, component]. `work` is what each point would cost with more bits."""
    gap, arithmetic = _SAFETY * largest(fine - rough), effort.arithmetic
    if effort.nepers * effort.growth > arithmetic.nepers - _NEAR_ROUNDING:
        at_finest = work > (_MAX_PRECISE_WORK / 2 if effort.is_precise else _MAX_FALLBACK_WORK)
        return Estimate(fine, 0 * gap, gap + rounding, 0 * gap, at_finest=at_finest)
    at_limit = (work > _MAX_PRECISE_WORK / 2) & (not arithmetic.is_double)
    return Estimate(fine, gap + rounding, 0 * gap, 0 * gap, TOO_MANY_TERMS, at_limit)
