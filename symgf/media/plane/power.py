"""The power that waves carry into the half-spaces of plane layers, by quadrature of the far field."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from ...numerics.integrate import Path, adaptive_samples
from ...numerics.precision import DOUBLE
from ...numerics.rounding import with_scattered_phases
from ..core import Estimate, Places

# Rings at once. Arbitrary.
_BLOCK = 256
# Derived: some roundings short of the horizon, so that every ring lies in its own half-space.
_LAST_ANGLE = math.pi / 2 - 4e-15
# Derived: θ < π is wrong by up to 2 roundings, and a power varies as the square of cos θ.
_ANGLE_ROUNDINGS = 4


def hemisphere_norm(harmonics: Callable[[Places], Estimate], is_upper: bool, critical: float) -> Estimate:
    """∫|F|² dΩ, from the Fourier coefficients of F in φ, by an adaptive Gauss rule in θ.

    `critical` is the sine of the angle at which the other half-space's wave turns evanescent.
    """
    edges = [0, math.asin(critical), math.pi / 2] if 0 < critical < 1 else [0, math.pi / 2]
    limit, at_limit = "", False

    def rings(start: float, stop: float, nodes: np.ndarray) -> np.ndarray:
        """The integrand, the same perturbed by its rounding, and its errors of truncation and rounding.

        The nodes are of t in (0, π), in which a square root at either end of the range of θ is smooth.
        """
        nonlocal limit, at_limit
        t = nodes.real
        theta = np.minimum(start + (stop - start) * np.sin(t / 2) ** 2, _LAST_ANGLE)
        angles, parts = np.column_stack([theta if is_upper else math.pi - theta, 0 * theta]), []
        for first in range(0, len(angles), _BLOCK):
            field = harmonics(Places(angles[first : first + _BLOCK], "angles"))
            limit, at_limit = field.limit, at_limit or bool(np.any(field.at_limit))
            moduli = np.linalg.norm(field.values[:, 0], axis=1)
            errors = (
                2 * error[:, 0] * (2 * moduli + error[:, 0]) for error in (field.truncation, field.rounding)
            )
            parts.append([moduli**2, *errors])
        means = np.concatenate(parts, axis=1)
        values, truncation, rounding = means * (math.pi * (stop - start) * np.sin(t) * np.sin(theta))
        # Beside the horizon, the rounding of θ itself makes steps that no rule could follow.
        noise = rounding + values * (_ANGLE_ROUNDINGS * DOUBLE.unit / np.cos(theta))
        return np.array([values, values + with_scattered_phases(DOUBLE, noise).real, truncation, rounding])

    totals = np.zeros(4)
    for ends in pairwise(edges):
        rule, samples = adaptive_samples(Path.through([0, math.pi / 2, math.pi]), partial(rings, *ends))
        totals += samples @ rule.weights.real
    value, _, truncation, rounding = totals
    return Estimate.single(value, truncation, rounding, value, limit, at_limit)
