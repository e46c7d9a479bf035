"""Quadrature of a function that is smooth but for kinks, or for inverse square roots at its two ends."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from ..._errors import ConvergenceError
from ..precision import Arithmetic, Array, cos, sin
from .cutoff import bessel_cutoff
from .gauss import GUARD_BITS, gauss_nodes

_DEGREE = 32  # of the polynomial on a panel; arbitrary
# Arbitrary. A kink takes about 40 trials.
_MAX_TRIALS = 1500
# Of a panel's half-width, and arbitrary: how near to an end of the range it is probed, if the function is
# singular there and if it is not; and how far past its edges, where no kink is allowed.
_SINGULAR_RIM, _RIM, _OVERLAP = 1e-4, 1e-11, 1e-3
# No probe is nearer to an end, where the function may have its own idea of the end. Arbitrary.
_ULPS = 64
# Further probes on (−1, 1), arbitrary but for having no symmetry.
_INNER_PROBES = np.array([-0.61, 0.03, 0.77])
_FIT_ROUNDING = 1e-13  # relative; arbitrary, and above the rounding of a fit of this degree
# Derived: x = −cos t, with t from 0 to π, raises a frequency by at most π/2. Rounded up.
_STRETCH = 1.6
_NODE_STEP = 8  # arbitrary; counts are its multiples, so that few rules are computed
_NODES = chebyshev.chebpts1(_DEGREE)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE - 1))


class NotSmoothError(ConvergenceError):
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
    `narrowest`. A periodic function has no ends, and is called a little past them. The panels are found by
    bisection, much as Chebfun splits a function (Pachón, Platte and Trefethen 2010).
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
        own = np.concatenate([middle + half * _NODES, middle + half * _INNER_PROBES, probes])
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
            if error * half <= allowed or error <= _FIT_ROUNDING * abs(weighted).max():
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
    raise NotSmoothError((start + stop) / 2)


def panel_rule(
    arithmetic: Arithmetic, edges: Array, frequency: float, nepers: float, growth: float
) -> tuple[Array, Array]:
    """Real nodes and weights for such a function times exp(±i·frequency·x). `edges` are working numbers.

    Each panel has a Gauss rule in t, where x = −cos t, since an inverse square root at an end is smooth in t.
    """
    nodes, weights = [], []
    for start, stop in pairwise(edges):
        half = (stop - start) / 2
        degree = bessel_cutoff(_STRETCH * frequency * float(half), nepers) + _STRETCH * _DEGREE + nepers / 2
        # n nodes are exact to the degree 2n − 1.
        angles, shares = _half_turn_nodes(
            arithmetic, _NODE_STEP * math.ceil(growth * degree / 2 / _NODE_STEP)
        )
        nodes.append(start + half - half * cos(angles))
        weights.append(half * sin(angles) * shares)
    return np.concatenate(nodes), np.concatenate(weights)


@lru_cache(maxsize=64)
def _half_turn_nodes(arithmetic: Arithmetic, count: int) -> Array:
    """Gauss nodes and weights on (0, π). They are mapped with more bits, so that small nodes keep theirs."""
    finer = Arithmetic(arithmetic.bits + GUARD_BITS)
    roots, weights = gauss_nodes(finer, count)
    with finer.active():
        table = np.array([1 + roots, weights]) * (finer.pi / 2)
    return table.astype(float) if arithmetic.is_double else table
