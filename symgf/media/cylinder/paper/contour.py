"""The contour of Zheng and Yang's (1988) (5) and (9): the guided poles, and both sides of the branch cut.

Leaky poles lie within rounding of the cut, so its two sides are drawn apart. One comes down the diagonal of
the second quadrant, passes through h = 0, and runs below the real axis. It loops round k0, short of the first
pole, and the other leaves at 45°.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._errors import ConvergenceError, InputError
from ....numerics.integrate import Path, gauss_rule
from ....numerics.precision import DOUBLE
from ...core import blocks
from .coat import Coat

NEPERS = 36  # derived: a double's rounding
_DIAGONAL = (1 + 1j) / math.sqrt(2)
# The rest are arbitrary, and checked by the agreement with the solver in test_cylinder_paper.py.
_PANEL_NODES = 16
_PANEL_RATIO, _PANEL_DEPTHS = 3, 4  # of graded panels; and the length of a level one, over its depth
_SPARE_NEPERS = 8
_DEEPEST = 0.25  # over k0
# A residue is taken by the trapezoidal rule (Trefethen and Weideman 2014), on a circle with this share of the
# room about its pole.
_CIRCLE, _CIRCLE_SHARE = np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32), 1 / 8
_WRONG_SIGN = 1e-6  # of a residue, over its terms: more than rounding
_NEAREST = 1e-6  # a pole nearer to k0 than this share of it is left inside the loop
_LOOP_CLEARANCE, _LOOP_SHRINKAGE = 0.2, 0.6  # the loop shrinks until every pole is clear by this share of it
_ROUNDING = 4 * np.finfo(float).eps
_TOLERANCE_SHARE = 1 / 8  # for all the first panels together
_BLOCK, _MOST_IN_BLOCK = 50_000, 64  # terms, and nodes, at once
_MAX_TERMS, _MAX_NODES = 100_000_000, 400_000
_COMPLETENESS, _SPARE_ORDERS = 1e-10, 3  # of the test for a missed pole

# Its values at some h, and the sizes of the terms that made them.
Factor = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


class ContourIntegral(NamedTuple):
    """A value for each row of the orders' weights. The first row's error, and the size of its terms."""

    values: np.ndarray
    error: float
    size: float


class Contour:
    """For factors that grow below the real axis no faster than exp(ih·span) does."""

    def __init__(self, coat: Coat, span: float) -> None:
        self._coat, self._depth, poles = coat, min(_DEEPEST * coat.k0, 1 / span), coat.poles()
        offsets = np.concatenate(poles) - coat.k0
        self._loop = offsets[offsets > _NEAREST * coat.k0].min(initial=2 * self._depth) / 2
        while (abs(offsets / self._loop - 1) < _LOOP_CLEARANCE).any():
            self._loop *= _LOOP_SHRINKAGE
        self._circles = [
            (order, *self._circle(order, pole, own))
            for order, own in enumerate(poles)
            for pole in own[own > coat.k0 + self._loop]
        ]

    def total(self, weights: np.ndarray, factor: Factor, distance: float, rtol: float) -> ContourIntegral:
        """Σ weights[row, n] ∮ spectrum(n, h) factor(h) dh, whose terms fall as exp(−|Im h|·distance)."""
        values, error, size = np.zeros(len(weights), complex), 0.0, 0.0
        for order, h, terms in self._circles:
            factors, factor_sizes = factor(h)
            shares, own = terms * factors, weights[:, order]
            values += own * shares.sum()
            error += abs(own[0] * (shares.sum() - 2 * shares[::2].sum()))
            size += abs(own[0] * terms) @ factor_sizes
        return self._along_cut(
            weights, factor, distance, rtol, ContourIntegral(values, error + _ROUNDING * size, size)
        )

    def require_every_pole(self) -> None:
        """Cauchy's theorem for exp(−γ/k) times the spectrum, in the plane of γ, shows a missed pole."""
        coat = self._coat

        def factor(h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            values = np.exp(-coat.decay(h) / coat.k) * h / coat.decay(h)
            return values, abs(values)

        orders = math.ceil(coat.k * coat.outer) + _SPARE_ORDERS
        total = self.total(np.ones((1, orders)), factor, 1 / coat.k, 0)
        if not abs(total.values[0]) <= _COMPLETENESS * total.size:
            raise ConvergenceError(
                "the guided poles and the cut do not add up to the whole spectrum, as when a dense coat has "
                "complex modes, which the paper leaves out; use slot_coupling()"
            )

    def _circle(self, order: int, pole: float, poles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Nodes about a pole, and terms whose sum is 2πi times its residue."""
        room = abs(np.append(poles[poles != pole], self._coat.k0) - pole).min()
        spokes = min(room, self._depth) * _CIRCLE_SHARE * _CIRCLE
        terms = self._coat.spectrum(order + 1, pole + spokes)[order] * spokes * (2j * np.pi / len(spokes))
        # A wave that carries power away has a residue of one sign. A TM mode of the order 0 has none.
        if terms.sum().real > _WRONG_SIGN * abs(terms).sum():
            raise InputError(
                f"the coat guides a backward wave of the order {order}, at h = {pole:.6g}, which the paper "
                "does not cover"
            )
        return pole + spokes, terms

    def _path(self, distance: float) -> Path:
        """The first panels. They grow from the loop, and from the origin."""
        coat, depth, turn = self._coat, self._depth, self._coat.k0 + self._loop
        reach = math.sqrt(2) * (coat.k + (NEPERS + _SPARE_NEPERS) / distance)

        def graded(first: float, last: float) -> np.ndarray:
            count = max(0, math.ceil(math.log(last / first, _PANEL_RATIO)))
            return np.geomspace(min(first, last), last, count + 1)

        below = np.linspace(depth, turn, math.ceil(turn / depth / _PANEL_DEPTHS) + 1) - 1j * depth
        rising, leaving = turn - 1j * graded(self._loop, depth)[-2::-1], graded(self._loop, reach)
        arriving = 1j * _DIAGONAL * graded(depth, reach)[::-1]
        return Path.through(
            np.concatenate([arriving, [0], below, rising, [turn], turn + _DIAGONAL * leaving])
        )

    def _along_cut(
        self, weights: np.ndarray, factor: Factor, distance: float, rtol: float, poles: ContourIntegral
    ) -> ContourIntegral:
        """Each panel is halved until its halves agree with it, to their share of `rtol` or to rounding.

        Unlike `adaptive_rule`, this stops at a tolerance, and measures the error that is left.
        """
        (values, error, size), path = poles, self._path(distance)
        budget = min(_MAX_NODES, _MAX_TERMS // weights.shape[1]) // _PANEL_NODES - 3 * len(path.starts)
        if budget < 0:
            raise ConvergenceError(
                "the slots are too near, or too far apart, for the paper's series and integral"
            )
        wholes, share = self._panels(weights, factor, path)[0], _TOLERANCE_SHARE * rtol / len(path.starts)
        # What lies past each end is less than a further panel of one decay length would hold, twice over.
        ends = np.array([path.starts[0], path.stops[-1]])
        further = Path(ends, ends * (1 + 2 / distance / abs(ends)), path.legs[:2])
        error += 2 * abs(self._panels(weights, factor, further)[0][0]).sum()
        while len(path.starts):
            path = path.halved()
            halves, sizes = self._panels(weights, factor, path)
            joined, sizes = halves.reshape(len(weights), 2, -1).sum(axis=1), sizes.reshape(2, -1).sum(axis=0)
            changes = abs(joined - wholes)[0]
            allowed = max(share * abs(values[0] + joined[0].sum()), _ROUNDING * (size + sizes.sum()))
            is_open = changes > allowed
            if (budget := budget - 4 * is_open.sum()) < 0:
                is_open[:] = False
            values = values + joined[:, ~is_open].sum(axis=1)
            error += (changes + _ROUNDING * sizes)[~is_open].sum()
            size += sizes[~is_open].sum()
            path, wholes = path.of(np.tile(is_open, 2)), halves[:, np.tile(is_open, 2)]
        return ContourIntegral(values, error, size)

    def _panels(self, weights: np.ndarray, factor: Factor, path: Path) -> tuple[np.ndarray, np.ndarray]:
        """The integrals [row, panel], and the sizes to which the first row's rounding is proportional."""
        rule, orders = gauss_rule(DOUBLE, path, _PANEL_NODES), weights.shape[1]
        sums, sizes = [], []
        for block in blocks(len(rule.nodes), min(_MOST_IN_BLOCK, max(2, _BLOCK // orders))):
            h = rule.nodes[block]
            terms, (factors, factor_sizes) = self._coat.spectrum(orders, h), factor(h)
            series, norms = weights @ terms, np.linalg.norm(weights[0, :, None] * terms, axis=0)
            sums.append(series * factors)
            sizes.append(norms * abs(factors) + abs(series[0]) * factor_sizes)
        integrals = (np.hstack(sums) * rule.weights).reshape(len(weights), -1, _PANEL_NODES).sum(axis=-1)
        return integrals, abs(np.hstack(sizes) * rule.weights).reshape(-1, _PANEL_NODES).sum(axis=-1)
