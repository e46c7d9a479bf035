"""The power that waves carry into the half-spaces of plane layers, by quadrature of the far field."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from ..._errors import ConvergenceError
from ...numerics.integrate import resolved_rule
from ...numerics.precision import DOUBLE
from ..core import Estimate, Places

_BLOCK = 4096
_MAX_AZIMUTHS = 5000


def hemisphere_norm(
    pattern: Callable[[Places], Estimate], is_upper: bool, critical: float, azimuths: int
) -> Estimate:
    """∫|F|² dΩ. `critical` is the sine of the angle at which the other half-space's wave turns evanescent."""
    if azimuths > _MAX_AZIMUTHS:
        raise ConvergenceError(
            "the far field has too many lobes to be summed; the source is too far from the body"
        )
    edges = [0, math.asin(critical), math.pi / 2] if 0 < critical < 1 else [0, math.pi / 2]
    totals: list[Any] = []
    limits = Estimate(0, 0, 0, 0)

    def rings(t: np.ndarray, start: float, stop: float) -> np.ndarray:
        """The integrand, and its errors of truncation and rounding. In t a root at an end is smooth."""
        nonlocal limits
        theta = start + (stop - start) * np.sin(t / 2) ** 2
        grid = np.meshgrid(
            theta if is_upper else math.pi - theta, np.arange(azimuths) * (2 * math.pi / azimuths)
        )
        angles, parts = np.column_stack([axis.ravel() for axis in grid]), []
        for first in range(0, len(angles), _BLOCK):
            limits = pattern(Places(angles[first : first + _BLOCK], "angles"))
            moduli = np.linalg.norm(limits.values[:, 0], axis=1)
            errors = (
                2 * error[:, 0] * (2 * moduli + error[:, 0]) for error in (limits.truncation, limits.rounding)
            )
            parts.append([moduli**2, *errors])
        means = np.concatenate(parts, axis=1).reshape(3, azimuths, -1).mean(axis=1)
        return np.asarray(means * (math.pi * (stop - start) * np.sin(t) * np.sin(theta)))

    for ends in pairwise(edges):

        def probes(nodes: np.ndarray, ends: Any = ends) -> np.ndarray:
            values, _, rounding = rings(nodes.real, *ends)
            return np.array([values, values + rounding * np.cos(np.arange(len(nodes)) ** 2)])[:, None]

        rule = resolved_rule(
            DOUBLE, np.array([0, math.pi / 2]), np.array([math.pi / 2, math.pi]), probes, np.zeros(2)
        )
        totals.append(rings(rule.nodes.real, *ends) @ rule.weights.real)
    value, truncation, rounding = np.sum(totals, axis=0)
    return Estimate.single(value, truncation, rounding, value, limits.limit, np.any(limits.at_limit))
