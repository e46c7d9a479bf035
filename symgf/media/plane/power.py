"""The power that waves carry into the half-spaces of plane layers, by quadrature of the far field."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from ..._errors import ConvergenceError
from ...numerics.integrate import Path, adaptive_samples
from ...numerics.precision import DOUBLE
from ...numerics.rounding import with_scattered_phases
from ..core import Estimate, Places

# Arbitrary.
_BLOCK = 4096  # directions at once
_MAX_AZIMUTHS = 5000


def hemisphere_norm(
    pattern: Callable[[Places], Estimate], is_upper: bool, critical: float, azimuths: int
) -> Estimate:
    """∫|F|² dΩ, by the trapezoidal rule in φ and an adaptive Gauss rule in θ.

    `critical` is the sine of the angle at which the other half-space's wave turns evanescent.
    """
    if azimuths > _MAX_AZIMUTHS:
        raise ConvergenceError(
            "the far field has too many lobes to be summed; the source is too far from the body"
        )
    edges = [0, math.asin(critical), math.pi / 2] if 0 < critical < 1 else [0, math.pi / 2]
    limit, at_limit = "", False

    def rings(start: float, stop: float, nodes: np.ndarray) -> np.ndarray:
        """The integrand, the same perturbed by its rounding, and its errors of truncation and rounding.

        The nodes are of t in (0, π), in which a square root at either end of the range of θ is smooth.
        """
        nonlocal limit, at_limit
        t = nodes.real
        theta = start + (stop - start) * np.sin(t / 2) ** 2
        grid = np.meshgrid(
            theta if is_upper else math.pi - theta, np.arange(azimuths) * (2 * math.pi / azimuths)
        )
        angles, parts = np.column_stack([axis.ravel() for axis in grid]), []
        for first in range(0, len(angles), _BLOCK):
            field = pattern(Places(angles[first : first + _BLOCK], "angles"))
            limit, at_limit = field.limit, at_limit or bool(np.any(field.at_limit))
            moduli = np.linalg.norm(field.values[:, 0], axis=1)
            errors = (
                2 * error[:, 0] * (2 * moduli + error[:, 0]) for error in (field.truncation, field.rounding)
            )
            parts.append([moduli**2, *errors])
        means = np.concatenate(parts, axis=1).reshape(3, azimuths, -1).mean(axis=1)
        values, truncation, rounding = means * (math.pi * (stop - start) * np.sin(t) * np.sin(theta))
        return np.array([values, values + with_scattered_phases(DOUBLE, rounding).real, truncation, rounding])

    totals = np.zeros(4)
    for ends in pairwise(edges):
        rule, samples = adaptive_samples(Path.through([0, math.pi / 2, math.pi]), partial(rings, *ends))
        totals += samples @ rule.weights.real
    value, _, truncation, rounding = totals
    return Estimate.single(value, truncation, rounding, value, limit, at_limit)
