"""The cross-sections of one T-matrix, times k², in the order of `CrossSections`.

Extinction is by the optical theorem. The means over orientations are the trace and the norm of T
(Mishchenko, Travis and Lacis, 2002).
"""

import math

import numpy as np

from ...numerics.integrate import gauss_nodes
from ...numerics.precision import DOUBLE
from ..core import Places
from ..waves import multipoles

# An absorption under this share of the terms of the extinction is zero. Arbitrary: some tens of roundings.
_ROUNDING = 64 * np.finfo(float).eps


def of_plane_wave(matrix: np.ndarray, direction: np.ndarray, polarization: np.ndarray) -> np.ndarray:
    """`polarization` is a unit vector."""
    degree = multipoles.degree_of(len(matrix))
    incident = polarization @ multipoles.plane_waves(degree, Places(direction[None], "direction"))[0]
    scattered = matrix @ incident
    backward = multipoles.patterns(degree, Places(-direction[None], "direction"))[0] @ scattered
    return _with_absorption(
        -np.vdot(incident, scattered).real,
        np.linalg.norm(scattered) ** 2,
        abs(incident) @ abs(matrix) @ abs(incident),
        4 * math.pi * np.linalg.norm(backward) ** 2,
    )


def averaged(matrix: np.ndarray) -> np.ndarray:
    diagonal = 2 * math.pi * np.diagonal(matrix)
    scattering = 2 * math.pi * np.linalg.norm(matrix) ** 2
    return _with_absorption(
        -diagonal.real.sum(), scattering, abs(diagonal).sum(), _mean_backscattering(matrix)
    )


def _with_absorption(extinction: float, scattering: float, terms: float, backscattering: float) -> np.ndarray:
    """In a small body without loss, the rounding of the `terms` of extinction can exceed their sum."""
    absorption = extinction - scattering if abs(extinction - scattering) > _ROUNDING * terms else 0.0
    return np.array([scattering + absorption, scattering, absorption, backscattering])


def _mean_backscattering(matrix: np.ndarray) -> float:
    """Gauss's rule is exact in θ. In φ, the field is a Fourier series in the difference of the two orders."""
    degree = multipoles.degree_of(len(matrix))
    cosines, weights = gauss_nodes(DOUBLE, 2 * degree + 1)
    directions = np.stack([np.sqrt(1 - cosines**2), 0 * cosines, cosines], axis=-1)
    incident = multipoles.plane_waves(degree, Places(directions, "direction"))
    leaving = multipoles.patterns(degree, Places(-directions, "direction"))
    orders = multipoles.labels(degree)[1]
    groups = [np.flatnonzero(orders == m) for m in range(-degree, degree + 1)]
    series = np.zeros((4 * degree + 1, len(cosines), 3, 3), complex)
    for sent, columns in enumerate(groups):
        scattered = np.tensordot(incident[..., columns], matrix[:, columns], (-1, -1)).swapaxes(1, 2)
        for received, rows in enumerate(groups):
            series[received - sent] += leaving[..., rows] @ scattered[:, rows]
    # 4π|F|², with a half for the weights and a half for the two polarisations.
    return math.pi * weights @ (abs(series) ** 2).sum(axis=(0, 2, 3))
