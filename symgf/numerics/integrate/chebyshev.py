"""Chebyshev interpolation of a sum of Bessel functions in their distance, in doubles."""

import math

import numpy as np

from ..precision import DOUBLE

_NEPERS = DOUBLE.nepers + 6
# The ellipses that are tried, each as the logarithm of the sum of its half-axes.
_ELLIPSES = np.geomspace(0.01, 4, 20)[:, None]


def sample_count(
    nodes: np.ndarray, kinds: np.ndarray, levels: np.ndarray, order: int, low: float, high: float
) -> int:
    """The samples that follow, to rounding, a sum of `cylinder_functions` over distances from low to high.

    `levels` are the logarithms of the terms' weights, over the largest. By Bernstein's theorem the error
    after n samples is about exp(−nt) times the largest term on the ellipse t, whose foci are low and high.
    """
    middle, half = (low + high) / 2, (high - low) / 2
    swing = abs(nodes).max() * half
    # That is enough whatever the weights are.
    most = swing + 11 * swing ** (1 / 3) + 8
    wide, tall = half * np.cosh(_ELLIPSES), half * np.sinh(_ELLIPSES)
    rates = np.where(kinds == 0, abs(nodes.imag), -kinds * nodes.imag)
    peaks = levels + rates * middle + np.sqrt((nodes.imag * wide) ** 2 + (nodes.real * tall) ** 2)
    # A Hankel function outgrows its exponential as it nears its pole, which the ellipse must leave out.
    clearance = (middle - wide) / (low + (low == 0))
    pole = np.where(clearance > 0.25, order * (1 - np.log(np.maximum(clearance, 0.25))), np.inf)
    peaks += np.where(kinds == 0, 0, pole)
    counts = (np.maximum(peaks.max(axis=1), 0) + _NEPERS) / _ELLIPSES[:, 0]
    return math.ceil(min(most, counts.min() + 3))


def interpolation(points: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Chebyshev points over the range of `points`, and the matrix that takes values from them to those.

    Then two rows that give the last Chebyshev coefficients, which show whether there were enough.
    """
    low, high, angles = points.min(), points.max(), np.linspace(0, math.pi, count)
    samples = low + (high - low) * np.sin(angles / 2) ** 2
    weights = (-1.0) ** np.arange(count)
    weights[[0, -1]] /= 2
    gaps = points[:, None] - samples
    matrix = weights / np.where(gaps == 0, 1e-200 * (high - low), gaps)
    last = np.array([weights, 2 * weights * np.cos(angles)]) / (count - 1)
    return samples, matrix / matrix.sum(axis=1, keepdims=True), last
