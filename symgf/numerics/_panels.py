"""Quadrature of a function that is smooth but for jumps, or for inverse square roots at its two ends."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from flint import arb
from numpy.polynomial import chebyshev

from .._errors import ConvergenceError
from ._arithmetic import Arithmetic
from ._balls import precision
from ._scalars import cos, sin

_DEGREE = 32
# Pinning down one jump takes about 70 trials.
_MAX_TRIALS = 1500
_NODES = chebyshev.chebpts1(_DEGREE)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE - 1))


def smooth_panels(
    function: Callable[[np.ndarray], np.ndarray], scan: np.ndarray, ends: Any, rtol: float
) -> Any:
    """The edges of panels on each of which a polynomial follows function(x)[point, :], in doubles.

    Only what shows at the points `scan` is sure to be found.
    """
    low, high = ends
    scanned = function(scan)
    allowed = rtol * abs(scanned).max(axis=1).mean() * (high - low)

    def is_smooth(start: float, stop: float) -> bool:
        middle, half = (start + stop) / 2, (stop - start) / 2
        if half < 4 * np.spacing(max(abs(start), abs(stop))):
            return True
        # A jump beside an edge shows only at the edge, but the two ends may be singular.
        rims = [start + 1e-4 * half * (start == low), stop - 1e-4 * half * (stop == high)]
        own = np.concatenate([middle + half * _NODES, rims, middle + half * np.array([-0.61, 0.03, 0.77])])
        is_inside = (scan > start) & (scan < stop)
        x, values = np.append(own, scan[is_inside]), np.vstack([function(own), scanned[is_inside]])
        fit = chebyshev.chebvander((x[_DEGREE:] - middle) / half, _DEGREE - 1) @ _FIT
        edge = np.sqrt(((x - low) / half) ** (start == low) * ((high - x) / half) ** (stop == high))
        for weighted in (values, values * edge[:, None]):
            error = abs(fit @ weighted[:_DEGREE] - weighted[_DEGREE:]).max()
            if error * half <= allowed or error <= 1e-13 * abs(weighted).max():
                return True
        return False

    edges, pending = [low], [high]
    for _ in range(_MAX_TRIALS):
        if not pending:
            return edges
        if is_smooth(edges[-1], pending[-1]):
            edges.append(pending.pop())
            # Halving leaves a trail of panels beside a jump.
            if len(edges) > 2 and is_smooth(edges[-3], edges[-1]):
                del edges[-2]
        else:
            pending.append((edges[-1] + pending[-1]) / 2)
    raise ConvergenceError("it has too many jumps or kinks")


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
