"""Quadrature of a function that is smooth but for kinks, or for inverse square roots at its two ends."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from flint import arb
from numpy.polynomial import chebyshev

from ..._errors import ConvergenceError
from ..balls import precision
from ..precision import Arithmetic, cos, sin

_DEGREE = 32
# Arbitrary. A kink takes about 40 trials.
_MAX_TRIALS = 1500
# Of a panel's half-width, and arbitrary: how near to an end of the range it is probed, if the function is
# singular there and if it is not; and how far past its edges, where no kink is allowed.
_SINGULAR_RIM, _RIM, _OVERLAP = 1e-4, 1e-11, 1e-3
# No probe is nearer to an end, where the function may have its own idea of the end. Arbitrary.
_ULPS = 64
_NODES = chebyshev.chebpts1(_DEGREE)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE - 1))


class Rough(ConvergenceError):
    """No polynomial follows a function near `place`."""

    def __init__(self, place: float) -> None:
        super().__init__(place)
        self.place = place


def smooth_panels(
    function: Callable[[np.ndarray], np.ndarray],
    scan: np.ndarray,
    scanned: np.ndarray,
    ends: tuple[float, float],
    rtol: float,
    narrowest: float,
    is_periodic: bool = False,
) -> list[float]:
    """The edges of panels on each of which a polynomial follows function(x)[point, :], in doubles.

    It must also meet the values `scanned` at the points `scan`. Only at an end may a panel be narrower than
    `narrowest`. A periodic function has no ends, and is called a little past them.
    """
    low, high = ends
    allowed = rtol * abs(scanned).max(axis=1).mean() * (high - low)

    def is_smooth(start: float, stop: float) -> bool:
        middle, half, spacing = (start + stop) / 2, (stop - start) / 2, np.spacing(max(abs(start), abs(stop)))
        if half < 4 * _ULPS * spacing:
            return True
        at_ends, sides = np.array([start == low, stop == high]) & (not is_periodic), np.array([-1, 1])
        rims = [
            middle + sides * (half - np.where(at_ends, max(share * half, _ULPS * spacing), -_OVERLAP * half))
            for share in (_SINGULAR_RIM, _RIM)
        ]
        probes = np.concatenate(rims) if is_periodic else np.clip(np.concatenate(rims), *inside)
        own = np.concatenate([middle + half * _NODES, middle + half * np.array([-0.61, 0.03, 0.77]), probes])
        is_inside = (scan > start) & (scan < stop)
        x, values = np.append(own, scan[is_inside]), np.vstack([function(own), scanned[is_inside]])
        fit = chebyshev.chebvander((x[_DEGREE:] - middle) / half, _DEGREE - 1) @ _FIT
        edge = np.sqrt(((x - low) / half) ** at_ends[0] * ((high - x) / half) ** at_ends[1])
        for is_singular in (False, True)[: 1 + at_ends.any()]:
            weighted = values * edge[:, None] if is_singular else values
            errors = abs(fit @ weighted[:_DEGREE] - weighted[_DEGREE:]).max(axis=1)
            if is_singular:
                # Beside a singular end, the rounding of x is magnified.
                gaps = np.minimum(x - low, high - x)[_DEGREE:]
                errors -= abs(weighted).max() * (_ULPS / 8) * spacing / gaps
            error = errors.max()
            if error * half <= allowed or error <= 1e-13 * abs(weighted).max():
                return True
        return False

    inside, edges, pending = np.nextafter(ends, ends[::-1]), [low], [high]
    for _ in range(_MAX_TRIALS):
        if not pending:
            return edges
        start, stop = edges[-1], pending[-1]
        if is_smooth(start, stop):
            edges.append(pending.pop())
            # Halving leaves a trail of panels beside a kink.
            if len(edges) > 2 and is_smooth(edges[-3], edges[-1]):
                del edges[-2]
        elif stop - start < narrowest and (is_periodic or (start > low and stop < high)):
            break
        else:
            pending.append((start + stop) / 2)
    raise Rough((start + stop) / 2)


def panel_rule(arithmetic: Arithmetic, edges: Any, frequency: float, nepers: float, growth: float) -> Any:
    """Nodes and weights for such a function times exp(±i·frequency·x). `edges` are working numbers."""
    nodes, weights = [], []
    for start, stop in pairwise(edges):
        half = (stop - start) / 2
        turns = frequency * float(half)
        count = growth * (0.8 * (turns + _DEGREE) + 0.5 * nepers ** (2 / 3) * turns ** (1 / 3) + nepers / 4)
        angles, shares = _gauss(8 * math.ceil(count / 8), arithmetic.bits)
        if arithmetic.is_double:
            angles, shares = angles.astype(float), shares.astype(float)
        # In x = −cos t, an inverse square root at either end is smooth.
        nodes.append(start + half - half * cos(angles))
        weights.append(half * sin(angles) * shares)
    return np.concatenate(nodes), np.concatenate(weights)


@lru_cache(maxsize=64)
def gauss_rule(count: int, bits: int) -> tuple[Any, Any]:
    """Nodes and weights on (−1, 1), as balls."""
    with precision(bits + 16):
        roots, shares = np.array([arb.legendre_p_root(count, j, weight=True) for j in range(count)], object).T
        return -roots, shares


@lru_cache(maxsize=64)
def _gauss(count: int, bits: int) -> tuple[Any, Any]:
    """The same on (0, π)."""
    roots, shares = gauss_rule(count, bits)
    with precision(bits + 16):
        return (1 + roots) * (arb.pi() / 2), shares * (arb.pi() / 2)
