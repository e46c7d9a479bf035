"""The contour of the paper's (5) and (9): a residue at each guided pole, and both sides of the branch cut.

Leaky poles lie within rounding of the cut, so its two sides are drawn apart. One comes down the diagonal of
the second quadrant, passes through h = 0, and runs below the real axis. It loops round k0, short of the first
pole, and the other leaves at 45°.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._errors import ConvergenceError, InputError
from .coat import Coat

NEPERS = 36
_DIAGONAL = (1 + 1j) / math.sqrt(2)
_NODES, _SHARES = np.polynomial.legendre.leggauss(16)
_CIRCLE = np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
# A pole nearer to k0 than this share of it is left inside the loop.
_NEAREST = 1e-6
_ROUNDING = 4 * np.finfo(float).eps
_BLOCK, _MAX_TERMS, _MAX_NODES = 50_000, 100_000_000, 400_000
_COMPLETENESS = 1e-10

# Its values at some h, and the sizes of the terms that made them.
Factor = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


class Total(NamedTuple):
    """A value for each row of the orders' weights. The first row's error, and the size of its terms."""

    values: np.ndarray
    error: float
    size: float


class Contour:
    """For factors that grow below the real axis no faster than exp(ih·span) does."""

    def __init__(self, coat: Coat, span: float) -> None:
        self._coat, self._depth, poles = coat, min(coat.k0 / 4, 1 / span), coat.poles()
        offsets = np.concatenate(poles) - coat.k0
        self._loop = offsets[offsets > _NEAREST * coat.k0].min(initial=2 * self._depth) / 2
        while (abs(offsets / self._loop - 1) < 0.2).any():
            self._loop *= 0.6
        self._circles = [
            (order, *self._circle(order, pole, own))
            for order, own in enumerate(poles)
            for pole in own[own > coat.k0 + self._loop]
        ]

    def total(self, weights: np.ndarray, factor: Factor, distance: float, rtol: float) -> Total:
        """Σ weights[row, n] ∮ spectrum(n, h) factor(h) dh, whose terms fall as exp(−|Im h|·distance)."""
        values, error, size = np.zeros(len(weights), complex), 0.0, 0.0
        for order, h, terms in self._circles:
            factors, factor_sizes = factor(h)
            shares, own = terms * factors, weights[:, order]
            values += own * shares.sum()
            error += abs(own[0] * (shares.sum() - 2 * shares[::2].sum()))
            size += abs(own[0] * terms) @ factor_sizes
        return self._along_cut(weights, factor, distance, rtol, Total(values, error + _ROUNDING * size, size))

    def require_every_pole(self) -> None:
        """Cauchy's theorem for exp(−γ/k) times the spectrum, in the plane of γ, shows a missed pole."""
        coat = self._coat

        def factor(h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            values = np.exp(-coat.decay(h) / coat.k) * h / coat.decay(h)
            return values, abs(values)

        total = self.total(np.ones((1, math.ceil(coat.k * coat.outer) + 3)), factor, 1 / coat.k, 0)
        if not abs(total.values[0]) <= _COMPLETENESS * total.size:
            raise ConvergenceError(
                "the guided poles and the cut do not add up to the whole spectrum, as when a dense coat has "
                "complex modes, which the paper leaves out; use slot_coupling()"
            )

    def _circle(self, order: int, pole: float, poles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Nodes about a pole, and terms whose sum is 2πi times its residue."""
        room = abs(np.append(poles[poles != pole], self._coat.k0) - pole).min()
        spokes = min(room, self._depth) / 8 * _CIRCLE
        terms = self._coat.spectrum(order + 1, pole + spokes)[order] * spokes * (2j * np.pi / len(spokes))
        # A wave that carries power away has a residue of one sign. A TM mode of the order 0 has none.
        if terms.sum().real > 1e-6 * abs(terms).sum():
            raise InputError(
                f"the coat guides a backward wave of the order {order}, at h = {pole:.6g}, which the paper "
                "does not cover"
            )
        return pole + spokes, terms

    def _corners(self, distance: float) -> np.ndarray:
        """Of the first panels. They grow from the loop, and from the origin."""
        coat, depth, turn = self._coat, self._depth, self._coat.k0 + self._loop
        reach = math.sqrt(2) * (coat.k + (NEPERS + 8) / distance)

        def graded(first: float, last: float) -> np.ndarray:
            return np.geomspace(min(first, last), last, max(0, math.ceil(math.log(last / first, 3))) + 1)

        below = np.linspace(depth, turn, math.ceil(turn / depth / 4) + 1) - 1j * depth
        rising, leaving = graded(self._loop, depth)[-2::-1], graded(self._loop, reach)
        arriving = 1j * _DIAGONAL * graded(depth, reach)[::-1]
        return np.concatenate([arriving, [0], below, turn - 1j * rising, [turn], turn + _DIAGONAL * leaving])

    def _along_cut(
        self, weights: np.ndarray, factor: Factor, distance: float, rtol: float, poles: Total
    ) -> Total:
        """Each panel is halved until its halves agree with it, to their share of `rtol` or to rounding."""
        (values, error, size), corners = poles, self._corners(distance)
        starts, stops = corners[:-1], corners[1:]
        budget = min(_MAX_NODES, _MAX_TERMS // weights.shape[1]) // len(_NODES) - 3 * len(starts)
        if budget < 0:
            raise ConvergenceError(
                "the slots are too near, or too far apart, for the paper's series and integral"
            )
        wholes, share = self._panels(weights, factor, starts, stops)[0], rtol / (8 * len(starts))
        # What lies past each end is less than a further panel of one decay length would hold, twice over.
        ends = corners[[0, -1]]
        error += (
            2 * abs(self._panels(weights, factor, ends, ends * (1 + 2 / distance / abs(ends)))[0][0]).sum()
        )
        while len(starts):
            middles = (starts + stops) / 2
            starts, stops = np.append(starts, middles), np.append(middles, stops)
            halves, sizes = self._panels(weights, factor, starts, stops)
            joined, sizes = halves.reshape(len(weights), 2, -1).sum(axis=1), sizes.reshape(2, -1).sum(axis=0)
            changes = abs(joined - wholes)[0]
            allowed = max(share * abs(values[0] + joined[0].sum()), _ROUNDING * (size + sizes.sum()))
            is_open = changes > allowed
            if (budget := budget - 4 * is_open.sum()) < 0:
                is_open[:] = False
            values = values + joined[:, ~is_open].sum(axis=1)
            error += (changes + _ROUNDING * sizes)[~is_open].sum()
            size += sizes[~is_open].sum()
            starts, stops, wholes = (part[..., np.tile(is_open, 2)] for part in (starts, stops, halves))
        return Total(values, error, size)

    def _panels(
        self, weights: np.ndarray, factor: Factor, starts: np.ndarray, stops: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The integrals [row, panel], and the sizes to which the first row's rounding is proportional."""
        halves = (stops - starts)[:, None] / 2
        nodes, orders = (starts[:, None] + halves * (1 + _NODES)).ravel(), weights.shape[1]
        sums, sizes = [], []
        for h in np.array_split(nodes, math.ceil(len(nodes) / min(64, max(2, _BLOCK // orders)))):
            terms, (factors, factor_sizes) = self._coat.spectrum(orders, h), factor(h)
            series, spread = weights @ terms, np.linalg.norm(weights[0, :, None] * terms, axis=0)
            sums.append(series * factors)
            sizes.append(spread * abs(factors) + abs(series[0]) * factor_sizes)
        shares = halves * _SHARES
        integrals = (np.hstack(sums).reshape(-1, *shares.shape) * shares).sum(axis=-1)
        return integrals, abs(np.hstack(sizes).reshape(shares.shape) * shares).sum(axis=-1)
