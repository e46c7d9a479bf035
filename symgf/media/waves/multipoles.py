"""The basis of T-matrices, as in the tmat.h5 format (Asadova et al., arXiv:2408.10727), under exp(−iωt).

M = z_l(kr) X_lm and N = ∇×M/k, with X_lm = −i r×∇Y_lm/√(l(l+1)). These are the waves of `spherical_waves`
times i/√(l(l+1)). The modes run over l from 1, m from −l to l, and electric (N) before magnetic (M).
"""

import math

import numpy as np

from ...kernels import waves as kernels
from ...numerics.integrate import bessel_cutoff
from ...numerics.precision import DOUBLE, powers_of_i
from ..core import Numbers, Places
from .tables import harmonics_by_order

ELECTRIC, MAGNETIC = 0, 1
# Arbitrary: a dense matrix of this degree takes 2.7 GB.
MAX_DEGREE = 80
# Derived: with this, `bessel_cutoff` is the x + 4.05 x^(1/3) of Wiscombe (1980).
_WISCOMBE_NEPERS = 7.7


def count(degree: Numbers) -> Numbers:
    """The number of modes up to a degree."""
    return 2 * degree * (degree + 2)


def degree_of(modes: int) -> int:
    """The highest degree that so many modes fill."""
    return math.isqrt(modes // 2 + 1) - 1


def position(degree: Numbers, order: Numbers, polarization: Numbers) -> Numbers:
    """The index of each mode."""
    return count(degree - 1) + 2 * (degree + order) + polarization


def labels(degree: int) -> np.ndarray:
    """[l, m or polarisation, mode]."""
    return np.array(
        [
            (n, m, kind)
            for n in range(1, degree + 1)
            for m in range(-n, n + 1)
            for kind in (ELECTRIC, MAGNETIC)
        ]
    ).T


def far_degree(size: float) -> int:
    """Enough degrees for the far field of a body within |k|r = `size` (Wiscombe's rule)."""
    return math.ceil(bessel_cutoff(size, _WISCOMBE_NEPERS) + 2)


def patterns(degree: int, directions: Places) -> np.ndarray:
    """[direction, Cartesian component, mode]: each outgoing wave tends to its pattern times exp(ikr)/kr."""
    frames = directions.frames(DOUBLE)
    table = np.zeros((len(directions), 2, count(degree)), complex)
    for m, n, harmonic in harmonics_by_order(DOUBLE, frames, degree, range(-degree, degree + 1)):
        gradient = harmonic[1:].swapaxes(1, 2)
        value = powers_of_i(-n) / np.sqrt(n * (n + 1))
        table[..., position(n, m, MAGNETIC)] = np.stack(kernels.wave_m(value, *gradient), axis=1)
        table[..., position(n, m, ELECTRIC)] = np.stack(kernels.wave_n(n, 0, 1j * value, 0, *gradient)[1:], 1)
    return frames[:, 1:].swapaxes(1, 2) @ table


def plane_waves(degree: int, directions: Places) -> np.ndarray:
    """[direction, Cartesian component of the polarization, mode]: the regular waves in a plane wave."""
    return -4j * math.pi * patterns(degree, directions).conj()


def rotated(matrix: np.ndarray, alpha: float, beta: float, gamma: float) -> np.ndarray:
    """D T D†, a degree at a time, so that one degree's rounding cannot swamp another's small entries."""
    result = matrix.copy()
    for degree in range(1, degree_of(matrix.shape[-1]) + 1):
        block = slice(count(degree - 1), count(degree))
        rotation = np.kron(_wigner(degree, alpha, beta, gamma), np.eye(2))
        result[..., block, :] = rotation @ result[..., block, :]
        result[..., block] = result[..., block] @ rotation.conj().T
    return result


def _wigner(degree: int, alpha: float, beta: float, gamma: float) -> np.ndarray:
    """Wigner's D = exp(−iαJ_z) exp(−iβJ_y) exp(−iγJ_z).

    The eigenvectors of J_y stay accurate where factorials do not (Feng, Wang, Yang and Jin, 2015).
    """
    m = np.arange(-degree, degree + 1)
    raising = np.diag(np.sqrt((degree - m[:-1]) * (degree + m[:-1] + 1)), -1)
    vectors = np.linalg.eigh((raising - raising.T) / 2j)[1]
    tilt = np.eye(len(m)) + ((vectors * np.expm1(-1j * beta * m)) @ vectors.conj().T).real
    return np.exp(-1j * alpha * m)[:, None] * tilt * np.exp(-1j * gamma * m)
