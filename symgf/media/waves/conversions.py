"""Cylindrical vector waves in terms of spherical ones and back, as numbers.

The formulas are those of Chen, Xu and Lu, which `symgf verify buried` checks as F1 and F2.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._errors import InputError
from ...kernels import conversions as kernels
from ...numerics.precision import DOUBLE, Arithmetic, Array, l1_modulus, midpoint, powers_of_i, sqrt
from ...numerics.special import scaled_harmonics
from ..core import (
    DEFAULT_RTOL,
    Effort,
    Estimate,
    Numbers,
    RequestedAccuracy,
    Result,
    arithmetic_for,
    blocks,
    checks,
    refined,
)
from .tables import MAX_DEGREE, checked_wavenumber, degrees_and_orders

_DIRECTIONS = {"up": 1, "down": -1}
# Spectral points times degrees, at once. Arbitrary.
_BLOCK = 100_000
# Below this, a recurrence's start may have lost bits to underflow. Arbitrary: some decades above 1e-308.
_LEAST_NORMAL = 1e-290
# Roundings in a coefficient: in all, and for each degree. Arbitrary upper bounds, which tests/media/waves
# compares with the symbolic formulas.
_ROUNDINGS, _DEGREE_ROUNDINGS = 16, 8


class ConversionTable(NamedTuple):
    """Each mode's degree `n` and order `m`; `same` and `crossed` as (..., modes); the root `h` as (...)."""

    n: np.ndarray
    m: np.ndarray
    same: Result
    crossed: Result
    h: Result


def cylindrical_to_spherical(
    degree: int,
    k: Numbers,
    lam: Numbers,
    direction: str = "up",
    *,
    order: int | None = None,
    convention: str = "physics",
    rtol: float = DEFAULT_RTOL,
    digits: int | None = None,
) -> ConversionTable:
    """The coefficients in M_mλ = Σ_n (same M_nm + crossed N_nm), and in N_mλ with M and N exchanged.

    M_mλ = ∇×(ψẑ) and N_mλ = ∇×M_mλ/k, with ψ = J_m(λρ) exp(imφ ± ihz). M_nm and N_nm are those of
    ``spherical_waves(degree, k, points, "j")``, and the modes are in its order. The pair of each mode is
    right to `rtol`. Beside a zero, and below 1e-250, the error is that of rounding its neighbours.

    Parameters
    ----------
    k, lam
        The medium's wavenumber and the radial one, λ. They broadcast, and either may be complex.
        h is the root of k² − λ² whose wave decays upwards or, if neither does, travels upwards.
    direction
        "up" for exp(+ihz), and "down" for exp(−ihz).
    order
        Only the modes of this m, which have n = max(|m|, 1) … `degree`.
    convention
        "engineering" is exp(+jωt), with ψ = J_m(λρ) exp(−jmφ ∓ jhz).
    """
    spectrum = _SpectralPoints.checked(k, lam, direction, convention)
    return _table(
        _to_spherical, spectrum, degree, order, RequestedAccuracy.checked(rtol, None, digits, convention)
    )


def spherical_to_cylindrical(
    degree: int,
    k: Numbers,
    lam: Numbers,
    direction: str = "up",
    *,
    order: int | None = None,
    convention: str = "physics",
    rtol: float = DEFAULT_RTOL,
    digits: int | None = None,
) -> ConversionTable:
    """The spectra in M_nm = ∫₀^∞ (same M_mλ + crossed N_mλ) dλ, and in N_nm with M and N exchanged.

    M_nm and N_nm are the outgoing waves of `spherical_waves`. `direction` is "up" for z > 0, and "down" for
    z < 0. The path may leave the real axis downwards, or upwards under ``convention="engineering"``.
    All else is as for `cylindrical_to_spherical`.
    """
    spectrum = _SpectralPoints.checked(k, lam, direction, convention)
    for index in np.flatnonzero(spectrum.h == 0)[:1]:
        raise InputError(
            f"{spectrum.describe(index)} is a branch point, where the spectrum has a factor 1/√(k² − lam²); "
            "take a path that passes beside it"
        )
    return _table(
        _to_cylindrical, spectrum, degree, order, RequestedAccuracy.checked(rtol, None, digits, convention)
    )


class _SpectralAngles(NamedTuple):
    """k, h, sin α = λ/k and cos α = ±h/k in the working precision, for each spectral point."""

    k: Array
    h: Array
    sine: Array
    cosine: Array


@dataclass(frozen=True)
class _SpectralPoints:
    """Flat arrays, for exp(−iωt)."""

    k: np.ndarray
    lam: np.ndarray
    h: np.ndarray
    sign: int
    shape: tuple[int, ...]
    is_conjugated: bool

    @classmethod
    def checked(cls, k: Numbers, lam: Numbers, direction: str, convention: str) -> "_SpectralPoints":
        sign = _DIRECTIONS[checks.chosen("direction", direction, _DIRECTIONS)]
        is_conjugated = checks.chosen("convention", convention, checks.CONVENTIONS) == "engineering"
        k, lam = checked_wavenumber(k), checks.finite("lam", lam, complex)
        if (has_gain := (-k.imag if is_conjugated else k.imag) < 0).any():
            factor, other = ("exp(+jωt)", "physics") if is_conjugated else ("exp(-iωt)", "engineering")
            raise InputError(
                f"{checks.first('k', k, has_gain)} means gain under {factor}. For a lossy medium write its "
                f'conjugate, or pass convention="{other}".'
            )
        shape = checks.broadcast(k=k.shape, lam=lam.shape)
        checks.require_room(shape)
        k, lam = (np.broadcast_to(a.conj() if is_conjugated else a, shape).ravel() for a in (k, lam))
        h = np.sqrt((k - lam) * (k + lam))
        # With no decay to go by, take the limit of a small loss.
        is_backward = np.where(h.imag == 0, k.real < 0, h.imag < 0)
        return cls(k, lam, np.where(is_backward, -h, h), sign, shape, is_conjugated)

    def describe(self, index: int) -> str:
        lam, k = (a[index].conj() if self.is_conjugated else a[index] for a in (self.lam, self.k))
        return f"lam = {lam if lam.imag else lam.real} with k = {k if k.imag else k.real}"

    def angles(self, arithmetic: Arithmetic, indices: np.ndarray) -> _SpectralAngles:
        k, lam, h = (arithmetic.complex(values[indices]) for values in (self.k, self.lam, self.h))
        if not arithmetic.is_double:
            root = sqrt((k - lam) * (k + lam))
            h = midpoint(np.where(l1_modulus(root - h) < l1_modulus(root + h), root, -root))
        return _SpectralAngles(k, h, midpoint(lam / k), midpoint(self.sign * h / k))


# From the angles as columns, the degrees, iⁿ⁻ᵐ, dY/dα and mY/sin α.
_Formula = Callable[[_SpectralAngles, Array, Array, Array, Array], tuple[Array, Array]]


def _to_spherical(
    angles: _SpectralAngles, n: Array, phase: Array, slope: Array, m_over_sine: Array
) -> tuple[Array, Array]:
    return kernels.to_spherical(angles.k, angles.sine, n, phase, slope, m_over_sine)


def _to_cylindrical(
    angles: _SpectralAngles, n: Array, phase: Array, slope: Array, m_over_sine: Array
) -> tuple[Array, Array]:
    return kernels.to_cylindrical(angles.k, angles.h, 1 / phase, slope, m_over_sine)


def _table(
    formula: _Formula, spectrum: _SpectralPoints, degree: int, order: int | None, accuracy: RequestedAccuracy
) -> ConversionTable:
    degree = checks.whole("degree", degree, 1, MAX_DEGREE)
    if order is None:
        (n, m), orders = degrees_and_orders(degree), range(-degree, degree + 1)
    else:
        order = checks.whole("order", order, -degree, degree)
        n = np.arange(max(abs(order), 1), degree + 1)
        m, orders = np.full(len(n), order), range(order, order + 1)
    checks.require_room((2, *spectrum.shape, len(n)))
    points = np.arange(spectrum.k.size)
    pairs = np.empty((len(points), len(n), 2), object if accuracy.digits else complex)
    for each in orders:
        degrees = np.arange(max(abs(each), 1), degree + 1)
        modes = degrees * (degrees + 1) + each - 1 if order is None else slice(None)
        for piece in blocks(len(points), max(1, _BLOCK // degree)):
            pairs[piece, modes] = _one_order(formula, spectrum, points[piece], degrees, each, accuracy)
    arithmetic = arithmetic_for(accuracy.digits) if accuracy.digits else DOUBLE
    with arithmetic.active():
        h = accuracy.delivered(spectrum.angles(arithmetic, points).h, is_real=False)
    same, crossed = np.moveaxis(pairs, -1, 0).reshape(2, *spectrum.shape, len(n))
    return ConversionTable(n, m, same, crossed, h.reshape(spectrum.shape)[()])


def _one_order(
    formula: _Formula,
    spectrum: _SpectralPoints,
    points: np.ndarray,
    degrees: np.ndarray,
    m: int,
    accuracy: RequestedAccuracy,
) -> np.ndarray:
    """[point, degree, same or crossed]."""

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        arithmetic = effort.arithmetic
        angles, n = spectrum.angles(arithmetic, points[indices]), arithmetic.real(degrees)
        table = scaled_harmonics(
            angles.cosine, angles.sine, abs(m), arithmetic.real(np.ones(degrees[-1] + 1))
        )
        norm = (-1) ** max(-m, 0) / sqrt(4 * arithmetic.pi)
        value, slope, m_over_sine = table[:, degrees[0] :].swapaxes(1, 2) * norm
        angles = _SpectralAngles(*(part[:, None] for part in angles))
        phase = arithmetic.complex(powers_of_i(degrees - m))
        pairs = np.stack(formula(angles, n, phase, slope, -m_over_sine if m < 0 else m_over_sine), axis=-1)
        # Y and its slope have no common zero, so together they give the size about which they envelope.
        sine, cosine = l1_modulus(angles.sine), l1_modulus(angles.cosine)
        envelope = (
            l1_modulus(slope)
            + l1_modulus(m_over_sine)
            + np.minimum(l1_modulus(n * sine), 1) * n * l1_modulus(value)
        )
        # Near the axis, the rounding of cos α moves the angle most.
        loss = _ROUNDINGS + _DEGREE_ROUNDINGS * n * (1 + cosine / np.maximum(sine, l1_modulus(1 / n)))
        error = arithmetic.unit * loss * envelope
        if arithmetic.is_double and m:
            error += _underflow(angles, degrees, abs(m), m_over_sine[:, :1])
        gain = l1_modulus(formula(angles, n, phase, 1, 1)[0])
        return Estimate(pairs, arithmetic.real_zeros(*envelope.shape), gain * error, gain * envelope)

    return refined(
        evaluate, len(points), accuracy, lambda j: f"the order {m} at {spectrum.describe(points[j])}"
    )


def _underflow(angles: _SpectralAngles, n: np.ndarray, m: int, first: np.ndarray) -> Array:
    """A bound on the harmonics whose recurrence started from a number too small for a double."""
    is_lost = (l1_modulus(first) < _LEAST_NORMAL) & (angles.sine != 0)
    if not is_lost.any():
        return 0
    # Y/sinᵐα is a Gegenbauer polynomial, which is at most its value on the axis times the growth of a wave.
    on_axis = np.cumsum(np.log((n + m) / np.maximum(n - m, 1))) / 2
    growth = np.log(np.maximum(*(abs(angles.cosine + unit * angles.sine) for unit in (1j, -1j))))
    bound = (m - 1) * np.log(abs(angles.sine)) + on_axis + (n - m) * growth + 2 * np.log(2 * n + 1)
    return np.where(is_lost, np.exp(bound), 0)
