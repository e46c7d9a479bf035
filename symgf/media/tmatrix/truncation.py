"""What the degrees that a T-matrix lacks would add to its far field, relative to what it holds."""

import math

import numpy as np

from ..waves import multipoles

# A series that falls no faster than a power leaves up to this many times its last terms. Fitted, on bodies
# that all but touch an interface; tests/media/tmatrix/test_truncation.py holds such cases.
_MAX_TAIL = 40
# Fitted: displaced spheres leave less than the extrapolation times this. The same tests would catch a change.
_SAFETY = 2


def from_outer_degrees(matrix: np.ndarray, size: float | None) -> float:
    """Extrapolated two degrees at a time, since a symmetry may silence every other one. `size` is |k|r."""
    degree = multipoles.degree_of(len(matrix))
    shells = np.array([_shell(matrix, n) for n in range(1, degree + 1)])
    if not shells[-2:].any():
        return 0.0
    if degree == 1:
        # The next degree of a dipole that is off the origin.
        return 1.0 if size is None else min(1.0, size)
    if degree == 2:
        return float(_SAFETY * shells[1] / shells.sum())
    outer, inner = shells[2:][-2:], shells[:-2][-2:]
    # The ratio of even or odd degrees is noise where that parity is absent, so each counts by its share.
    ratio = (outer / np.maximum(inner, outer + (outer == 0))) @ outer / outer.sum() if outer.any() else 1
    return float(_SAFETY * geometric_tail(ratio) * shells[-2:].sum() / shells.sum())


def from_mie(coefficients: np.ndarray, degree: int) -> float:
    """Of [a or b, n − 1] for all degrees that count: the larger of the amplitude's and the extinction's."""
    weights = 2 * np.arange(1, coefficients.shape[1] + 1) + 1
    terms = np.array([abs(coefficients), abs(coefficients.real)]).sum(axis=1) * weights
    kept, dropped = terms[:, :degree].sum(axis=1), terms[:, degree:].sum(axis=1)
    return float((dropped / np.maximum(kept, dropped / _MAX_TAIL + np.finfo(float).tiny)).max())


def geometric_tail(ratio: float | np.ndarray) -> float | np.ndarray:
    """The sum of a geometric series after one of its terms, over that term."""
    return ratio / np.maximum(1 - ratio, ratio / _MAX_TAIL)


def _shell(matrix: np.ndarray, degree: int) -> float:
    """The entries whose higher degree is this one, weighted as in a sphere's forward amplitude."""
    start, stop = multipoles.count(degree - 1), multipoles.count(degree)
    norms = np.linalg.norm(matrix[start:stop, :stop]), np.linalg.norm(matrix[:start, start:stop])
    return math.sqrt(2 * degree + 1) * math.hypot(*norms)


def is_spherical(matrix: np.ndarray) -> bool:
    """Whether it couples no two degrees."""
    degrees = multipoles.labels(multipoles.degree_of(len(matrix)))[0]
    return not matrix[degrees[:, None] != degrees].any()
