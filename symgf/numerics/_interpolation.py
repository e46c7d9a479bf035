"""Interpolation of a function of bounded frequency, in doubles."""

import math

import numpy as np


def sample_count(frequency: float, width: float) -> int:
    """The Chebyshev points that follow exp(i·frequency·x) over an interval, to rounding."""
    swing = frequency * width / 2
    return math.ceil(swing + 11 * swing ** (1 / 3)) + 8


def interpolation(points: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Chebyshev points over the range of `points`, and the matrix that takes values from them to those."""
    low, high = points.min(), points.max()
    samples = low + (high - low) * np.sin(np.linspace(0, math.pi / 2, count)) ** 2
    weights = (-1.0) ** np.arange(count)
    weights[[0, -1]] /= 2
    gaps = points[:, None] - samples
    matrix = weights / np.where(gaps == 0, 1e-200 * (high - low), gaps)
    return samples, matrix / matrix.sum(axis=1, keepdims=True)
