"""A cone's series for many pairs of points: its cuts, its sums, and their errors."""

import math

import numpy as np

from ...numerics.precision import Arithmetic, Array, Number, exp, midpoint, real_exp, times_i
from ...numerics.special import (
    FerrersLimits,
    FractionNodes,
    angle_rows,
    chebyshev_nodes,
    node_count,
    nodes_at,
    outgoing_seeds,
)
from ..core import FIRST_EXTENDED_BITS, Effort, Estimate, Excitation, largest
from . import loops
from .region import ConicalPoints, ConicalRegion
from .spectrum import ModeSpectrum, OrderRange
from .truncation import Cuts, DegreeBounds, plan_cuts

# The lowest modes get tables of their own: they may be all that counts, and change quickly with the degree.
_EXACT_DEGREES = 3  # arbitrary
# Arbitrary limits on the degree: in doubles, with digits=, and with more bits than the call asked for. The
# last two shrink past so many bits.
_MAX_DEGREE, _MAX_PRECISE_DEGREE, _MAX_FALLBACK_DEGREE, _CHEAP_BITS = 2000, 500, 250, 200
# Fitted to runs with perturbed inputs, and checked by `campaigns.solvers cone bicone`. The roundings of a
# term; of each radian of phase; and of each power of the radius, with so many more than the exact degrees.
_TERM_ROUNDINGS, _PHASE_ROUNDINGS, _POWER_ROUNDINGS, _SPARE_POWERS = 4, 4, 3, 8
# Derived: the order m weighs at most (ν sin θ)^(m − 1). This near the axis, and below this degree, that is
# under exp(−23) for each order.
_ON_AXIS, _AXIAL_DEGREE, _NEPERS_PER_ORDER = 1e-15, 10**5, 23
_TO_DYADICS = np.eye(18, dtype=int)[list(loops.ENTRIES)]
_SOURCE = 1


def degree_limit(region: ConicalRegion, arithmetic: Arithmetic, is_precise: bool = False) -> int:
    """The number of modes, and the work for one point, grow as its square."""
    limit: float = _MAX_DEGREE
    if not arithmetic.is_double:
        limit = (_MAX_PRECISE_DEGREE if is_precise else _MAX_FALLBACK_DEGREE) * min(
            1, _CHEAP_BITS / arithmetic.bits
        )
    return int(limit / math.sqrt(region.widest_sine))


class ConeSeries:
    """The dyadics between pairs of points.

    With `is_power`, the series is of ∫ G†(here) G(there) dΩ in the far zone, for two sources at like radii.
    """

    def __init__(
        self, spectrum: ModeSpectrum, tem: int, k: Number, effort: Effort, here: ConicalPoints,
        there: ConicalPoints, excitation: Excitation, is_power: bool = False,
    ) -> None:  # fmt: skip
        self._spectrum, self._arithmetic, self._ends = spectrum, effort.arithmetic, (here, there)
        arithmetic, region = effort.arithmetic, spectrum.region
        # φ̂ is (−sin φ, cos φ, 0).
        (x, y, _), (x_s, y_s, _) = here.frames[:, 2].T, there.frames[:, 2].T
        turn = midpoint(np.stack([x * x_s + y * y_s, y * x_s - x * y_s], axis=-1))
        apart = abs(np.arctan2(turn[:, 1].astype(float), turn[:, 0].astype(float)))
        distance = np.full(len(apart), np.inf) if is_power else here.distance
        distances, thetas = (
            np.column_stack([distance, there.distance]),
            np.column_stack([here.theta, there.theta]),
        )
        self._last_exact = spectrum.lowest[0] + _EXACT_DEGREES
        self._limit = max(degree_limit(region, arithmetic, effort.is_precise), 2 * self._last_exact)
        bounds, walls = DegreeBounds(*spectrum.lowest, self._last_exact, self._limit), np.array(region.walls)
        nepers = effort.nepers * effort.growth
        cuts = plan_cuts(distances, thetas, apart, walls, complex(k), nepers, bounds, excitation.is_total)
        self.is_subtracted = cuts.is_subtracted & (not is_power)
        self._cuts = cuts._replace(
            decay=arithmetic.real(cuts.decay),
            frequency=arithmetic.real(cuts.frequency),
            is_subtracted=self.is_subtracted,
        )
        orders = None if arithmetic.is_double else _orders_by_the_axis(arithmetic, thetas, cuts.end)
        self._modes = spectrum.modes(arithmetic, int(cuts.end.max()), orders)

        is_far = np.isinf([distance[0], there.distance[0]])
        radii = np.stack([here.radius, there.radius], axis=-1)
        over_radii, rows = midpoint(np.where(is_far, 0, 1) / radii), np.arange(len(radii))
        is_field_inner = np.full(len(radii), is_far[_SOURCE]) if is_far.any() else radii[:, 0] < radii[:, 1]
        outer = is_field_inner.astype(int)
        self._inner, self._outer = radii[rows, 1 - outer], None if is_far.any() else radii[rows, outer]
        self._pairs = loops.PointPairs(
            angles=np.stack([angle_rows(end.cos_theta, end.sin_theta) for end in self._ends], axis=1),
            sides=np.stack([(end.cos_theta < 0).astype(np.int64) for end in self._ends], axis=1),
            over_radii=np.ascontiguousarray(midpoint(1 / radii) if is_power else over_radii),
            turn=turn,
            radii=np.stack([self._inner, over_radii[rows, outer]], axis=-1),
            is_field_inner=is_field_inner.astype(bool),
            seeds=None,
            field_radii=np.stack([radii[:, 0], 0 * radii[:, 0]], axis=-1),
            field_seeds=None,
        )
        span = region.span(arithmetic) if tem else arithmetic.real(1)
        self._settings = loops.SumSettings(
            k, arithmetic.nepers, 0, 0, region.has_wall, tem, span, excitation.is_dual, is_power
        )

    def estimate(self) -> Estimate:
        """G_e and G_m in Cartesian components. Where `is_subtracted`, they lack the direct wave."""
        arithmetic, cuts, last = self._arithmetic, self._cuts, self._last_exact
        fractions = np.append(arithmetic.real([0]), self._spectrum.low_fractions(self._modes, last))
        ends = np.full_like(cuts.end, last)
        low_cuts = cuts._replace(start=ends + 1, end=ends, check=ends)
        low = self._summed(nodes_at(arithmetic, fractions), low_cuts, 0)
        high = self._summed(chebyshev_nodes(arithmetic, node_count(arithmetic)), cuts, last + 1)
        spreading = 1 if self._outer is None else self._pairs.radii[:, 1, None, None]
        sums, sizes = ((first + second) * spreading for first, second in zip(low, high, strict=True))

        here, there = (end.frames[:, None] for end in self._ends)
        total, late = (sums @ _TO_DYADICS).swapaxes(0, 1)
        values = (here.swapaxes(-1, -2) @ total.reshape(-1, 2, 3, 3) @ there).reshape(-1, 2, 9)
        mass, scatter, late_mass = np.moveaxis(sizes, -1, 0)
        is_sharp = (cuts.start > cuts.end)[:, None]
        # What the plan expects stands in where the two cuts agree by chance, or have no mode between them.
        expected = mass * real_exp(-arithmetic.real(cuts.depth[:, None])) / self._spectrum.region.narrowness
        truncation = np.where(is_sharp, late_mass, 2 * largest(late.reshape(-1, 2, 9))) + expected
        rounding = self._rounding(scatter, largest(values))
        reason = (
            f"its series needs degrees past {self._limit}, as when both points are close to one spot of a "
            "wall; move them, or loosen rtol"
        )
        most = degree_limit(self._spectrum.region, Arithmetic(FIRST_EXTENDED_BITS))
        at_finest = arithmetic.is_double & (cuts.end > max(most, 2 * last))
        return Estimate(values, truncation, rounding, rounding, reason, cuts.is_clipped, at_finest)

    def _summed(self, nodes: FractionNodes, cuts: Cuts, first_whole: int) -> tuple[Array, Array]:
        seeds = field_seeds = self._seeds(nodes.fractions, self._inner)
        if self._settings.is_power:
            field_seeds = self._seeds(nodes.fractions, self._pairs.field_radii[:, 0])
        pairs = self._pairs._replace(seeds=seeds, field_seeds=field_seeds)
        settings = self._settings._replace(first_whole=first_whole, last_whole=int(cuts.end.max()))
        return loops.mode_sums(
            nodes.fractions, nodes, FerrersLimits.of(self._arithmetic), self._modes, pairs, cuts, settings
        )

    def _seeds(self, fractions: Array, inner: Array) -> Array:
        """w at the inner radius, w/r at the outer one, and the propagation factor, at `fractions`."""
        k, outer = self._settings.k, self._outer
        scaled, w = outgoing_seeds(self._arithmetic, k * inner, fractions)
        if outer is None:
            outer_scaled, outer_w, gap = 1, times_i(0 * w + 1), -inner
        else:
            (outer_scaled, outer_w), gap = (
                outgoing_seeds(self._arithmetic, k * outer, fractions),
                outer - inner,
            )
        propagation = exp(times_i(k * gap))[:, None] * outer_scaled / midpoint(scaled)
        return midpoint(np.stack([w * (k * inner)[:, None], outer_w * k, propagation], axis=1))

    def _rounding(self, scatter: Array, sizes: Array) -> Array:
        """Of the terms, and of the inputs."""
        arithmetic, k, width = self._arithmetic, complex(self._settings.k), self._spectrum.region.narrowness
        inner = self._inner.astype(float)
        outer = inner if self._outer is None else self._outer.astype(float)
        powers = 1 + abs(np.log(np.minimum(1, abs(k) * inner) if self._outer is None else inner / outer))
        inputs = _PHASE_ROUNDINGS * abs(k) * outer * (1 + 1 / width)
        inputs += _POWER_ROUNDINGS * (_SPARE_POWERS + self._last_exact) * powers / width
        # With gain, the recurrence for ξ runs against its decay.
        gain = real_exp(arithmetic.real(2 * max(-k.imag, 0) * outer))[:, None]
        return (
            scatter * (_TERM_ROUNDINGS / width) * gain + sizes * arithmetic.real(inputs)[:, None]
        ) * arithmetic.unit


def _orders_by_the_axis(arithmetic: Arithmetic, thetas: np.ndarray, ends: np.ndarray) -> OrderRange:
    """The few orders that count, if each pair has a point on the axis, to within rounding."""
    off_axis = (math.pi - thetas.max(axis=1)).max()
    if off_axis < _ON_AXIS and ends.max() < _AXIAL_DEGREE:
        return 0, 2 + int(arithmetic.nepers / _NEPERS_PER_ORDER)
    return None
