"""Chebyshev interpolation of a sum of Bessel functions in their distance, in doubles."""

import math

import numpy as np

from ..precision import DOUBLE
from .cutoff import bessel_cutoff
from .paths import BODY, QuadratureRule

# The margins are arbitrary. Too few samples would show in the last coefficients, and so in the error.
_NEPERS, _SPARE_SAMPLES = DOUBLE.nepers + 6, 3
_BANDWIDTH_NEPERS, _BANDWIDTH_SPARE = 35, 8
# The ellipses that are tried, each as the logarithm of the sum of its half-axes. Arbitrary.
_ELLIPSES = np.geomspace(0.01, 4, 20)[:, None]
# An ellipse comes no nearer to a Hankel function's pole than this share of the least distance. Arbitrary.
_LEAST_CLEARANCE = 0.25
# Stands for a gap of zero in the barycentric formula, as a share of the range.
_NO_GAP = 1e-200


def sample_count(rule: QuadratureRule, order: int, low: float, high: float) -> int:
    """The samples that follow, to rounding, a sum of `cylinder_functions` over distances from low to high.

    By Bernstein's theorem (Trefethen 2013) the error after n samples is about exp(−nt) times the largest
    term on the ellipse t, whose foci are low and high.
    """
    nodes, middle, half = rule.nodes, (low + high) / 2, (high - low) / 2
    # Enough whatever the weights are, since the Chebyshev coefficients of exp(iax) are J_n(a).
    most = bessel_cutoff(abs(nodes).max() * half, _BANDWIDTH_NEPERS) + _BANDWIDTH_SPARE
    wide, tall = half * np.cosh(_ELLIPSES), half * np.sinh(_ELLIPSES)
    rates = np.where(rule.legs == BODY, abs(nodes.imag), -rule.legs * nodes.imag)
    peaks = rule.levels + rates * middle + np.sqrt((nodes.imag * wide) ** 2 + (nodes.real * tall) ** 2)
    # A Hankel function outgrows its exponential as it nears its pole, which the ellipse must leave out.
    clearance = (middle - wide) / (low + (low == 0))
    growth = order * (1 - np.log(np.maximum(clearance, _LEAST_CLEARANCE)))
    peaks += np.where(rule.legs == BODY, 0, np.where(clearance > _LEAST_CLEARANCE, growth, np.inf))
    counts = (np.maximum(peaks.max(axis=1), 0) + _NEPERS) / _ELLIPSES[:, 0]
    return math.ceil(min(most, counts.min() + _SPARE_SAMPLES))


def interpolation(points: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Chebyshev points over the range of `points`, and the matrix that takes values from them to those.

    Then two rows that give the last Chebyshev coefficients, which show whether there were enough. This is
    the barycentric formula (Berrut and Trefethen 2004).
    """
    low, high, angles = points.min(), points.max(), np.linspace(0, math.pi, count)
    samples = low + (high - low) * np.sin(angles / 2) ** 2
    weights = (-1.0) ** np.arange(count)
    weights[[0, -1]] /= 2
    gaps = points[:, None] - samples
    matrix = weights / np.where(gaps == 0, _NO_GAP * (high - low), gaps)
    last = np.array([weights, 2 * weights * np.cos(angles)]) / (count - 1)
    return samples, matrix / matrix.sum(axis=1, keepdims=True), last
