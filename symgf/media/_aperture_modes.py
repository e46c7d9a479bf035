"""Expand a user's aperture field in vector spherical harmonics."""

import math
from itertools import product
from typing import Any, NamedTuple

import mpmath
import numpy as np

from .._errors import ConvergenceError, InputError
from ..numerics._arithmetic import DOUBLE, Arithmetic, as_mpmath
from ..numerics._balls import from_mpmath
from ..numerics._legendre import harmonics
from ..numerics._panels import panel_rule, smooth_panels
from ..numerics._scalars import cos, exp, sin, size, sqrt, squared_modulus, times_i
from . import _checks as checks
from ._accuracy import Effort
from ._sources import Aperture

# Grids in θ and φ on which to look for the field: for small holes, thin rings, and thin slits.
_COARSE, _FINE = 512, 8192
_SCANS = (_COARSE, _COARSE), (_FINE, 16), (16, _FINE)
_MAX_PROBES = 16
# At negative φ, less than this share of the peak is only the tail of a field that lies within (0, 2π).
_TAIL = 1e-3
_MAX_CONSTANTS = 32
_MAX_SAMPLES = 20_000_000
ROUGH = (
    "An aperture's field may jump only along lines of constant theta or phi, and is best given with its "
    "ranges: Aperture(function, theta=(low, high), phi=(low, high))"
)


class Modes(NamedTuple):
    """E = Σ amplitudes[0, n, i] r∇Y × r̂ + amplitudes[1, n, i] r∇Y, for Y of degree n and order orders[i]."""

    orders: np.ndarray
    amplitudes: Any
    errors: Any  # of each degree's amplitudes, as a root sum of squares
    unseen: Any  # the norm of what the higher degrees hold, where that shows


class Projector:
    def __init__(self, aperture: Aperture) -> None:
        self._function, self._takes_arrays = aperture.function, True
        self._is_whole = aperture.theta is None, aperture.phi is None
        self._ranges = aperture.theta or (0.0, math.pi), aperture.phi or (0.0, 2 * math.pi)
        self._edges: list[Any] = []

    def modes(self, effort: Effort, degree: int) -> Modes:
        """To the given degree. Only under digits= does the function give more than a double."""
        if effort.is_precise or effort.arithmetic.is_double:
            return self._modes(effort, degree)
        arithmetic, modes = effort.arithmetic, self._modes(effort._replace(arithmetic=DOUBLE), degree)
        errors, unseen = arithmetic.real(modes.errors), arithmetic.real(modes.unseen)
        return Modes(modes.orders, arithmetic.complex(modes.amplitudes), errors, unseen)

    def at(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """[component, point], in doubles, anywhere on the sphere."""
        (north, south), (west, east) = self._ranges
        phi = west + (phi - west) % (2 * math.pi)
        is_open, values = (north < theta) & (theta < south) & (phi < east), np.zeros((2, len(theta)), complex)
        if is_open.any():
            values[:, is_open] = self._called(theta[is_open], phi[is_open])
        return values

    def _modes(self, effort: Effort, degree: int) -> Modes:
        """By two rules, whose difference is the error."""
        self._edges = self._edges or self._panels(math.exp(-effort.nepers))
        orders, fine, norm = self._projected(effort, degree, None, 1.25 * effort.growth)
        _, rough, _ = self._projected(effort, degree, orders, effort.growth)
        n, unit = np.arange(degree + 1), effort.arithmetic.unit
        energies = squared_modulus(fine).sum(axis=(0, 2)) * (n * (n + 1))
        errors = sqrt(squared_modulus(fine - rough).sum(axis=(0, 2))) + unit * sqrt(energies.max()) / (n + 1)
        # By Parseval's theorem.
        missing = norm * (1 - 1000 * (degree + 1) * unit) - energies.sum()
        return Modes(orders, fine, errors, sqrt(missing) if missing > 0 else 0 * norm)

    def _panels(self, rtol: float) -> list[Any]:
        """Edges in θ and in φ between which the field is smooth, found along a few telling lines."""
        thetas, phis, peak = [], [], 0.0
        for counts in _SCANS:
            theta, phi = map(self._scan, range(2), counts)
            values = self._sampled(theta, phi)
            peak = max(peak, abs(values).max())
            phis += [phi[index] for index in _spanning(values.reshape(-1, len(phi)))]
            thetas += [theta[index] for index in _spanning(values.swapaxes(1, 2).reshape(-1, len(theta)))]
        if not thetas:
            (north, south), (west, east) = self._ranges
            raise InputError(
                f"the aperture's function is zero at all the points tried, with {north:.4g} < theta < "
                f"{south:.4g} and {west:.4g} < phi < {east:.4g}. {ROUGH}"
            )
        if self._is_whole[1]:
            self._require_one_reading(np.array(thetas), peak)
        scans = [np.union1d(self._scan(axis, _COARSE), self._scan(axis, _FINE)) for axis in range(2)]
        lines = (
            lambda x: self._sampled(x, np.array(phis)).swapaxes(0, 1).reshape(len(x), -1),
            lambda x: self._sampled(np.array(thetas), x).reshape(-1, len(x)).T,
        )
        try:
            return [smooth_panels(*each, rtol / 100) for each in zip(lines, scans, self._ranges, strict=True)]
        except ConvergenceError as error:
            raise ConvergenceError(f"the aperture's field cannot be integrated: {error}. {ROUGH}") from None

    def _require_one_reading(self, thetas: np.ndarray, peak: float) -> None:
        """Read from 0 to 2π, a field that was written for −π < φ < π would lose a half unnoticed."""
        for theta, count in ((thetas, _FINE), (self._scan(0, _COARSE), 64)):
            phi, takes_arrays = self._scan(1, count)[count // 2 :], self._takes_arrays
            try:
                with np.errstate(all="ignore"):
                    negative = self._sampled(theta, phi - 2 * math.pi)
            except Exception:  # whatever it raises, it was not written for negative angles
                self._takes_arrays = takes_arrays
                return
            lost = np.minimum(abs(negative), abs(negative - self._sampled(theta, phi)))
            if lost.max() > _TAIL * peak:
                raise InputError(
                    "the aperture's function differs between phi and phi + 2π, so the range of phi matters; "
                    "pass phi=(-numpy.pi, numpy.pi) or phi=(0, 2 * numpy.pi), whichever it was written for"
                )

    def _scan(self, axis: int, count: int) -> np.ndarray:
        low, high = self._ranges[axis]
        return low + (high - low) * (np.arange(count) + 0.47) / count

    def _projected(self, effort: Effort, degree: int, orders: Any, growth: float) -> Any:
        """The orders, the amplitudes and ∫|E|² dΩ. Without `orders`, it finds those that the field has."""
        is_search, orders = orders is None, np.arange(-degree, degree + 1) if orders is None else orders
        arithmetic, rules = effort.arithmetic, []
        for edges, is_whole, turns in zip(self._edges, self._is_whole, (1, 2), strict=True):
            exact = arithmetic.real(edges)
            exact[-1] = turns * arithmetic.pi if is_whole else exact[-1]
            rules.append(panel_rule(arithmetic, exact, degree + 1, effort.nepers, growth))
        (theta, theta_weights), (phi, phi_weights) = rules
        if len(phi) * max(len(theta), len(orders)) > _MAX_SAMPLES:
            raise ConvergenceError(f"the aperture's field needs over {_MAX_SAMPLES:.0e} samples. {ROUGH}")
        if effort.is_precise:
            values = self._sampled_precisely(arithmetic, theta, phi)
        else:
            values = self._sampled(theta, phi)
        cosines, sines = cos(theta), sin(theta)
        areas = theta_weights * sines
        norm = ((squared_modulus(values).sum(axis=0) * phi_weights).sum(axis=1) * areas).sum()
        waves = exp(times_i(-phi[:, None] * orders)) * (phi_weights / sqrt(4 * arithmetic.pi))[:, None]
        fourier = (
            arithmetic.product(values.reshape(-1, len(phi)), waves).reshape(2, len(theta), -1)
            * areas[:, None]
        )
        if is_search:
            strength = size(fourier).sum(axis=(0, 1))
            is_present = (strength >= strength.max() * exp(arithmetic.real(-effort.nepers - 12))).astype(bool)
            orders, fourier = orders[is_present], fourier[..., is_present]
        amplitudes, n = arithmetic.zeros(2, degree + 1, len(orders)), np.arange(1, degree + 1)
        for size_m in np.unique(abs(orders)):
            _, slope, turn = harmonics(cosines, sines, int(size_m), degree)[:, 1:]
            for index in np.flatnonzero(abs(orders) == size_m):
                sign = -1 if orders[index] < 0 else 1
                by_slope, by_turn = (
                    arithmetic.product(table, fourier[..., index].T) for table in (slope, turn)
                )
                by_turn = times_i(-sign * by_turn)
                pair = by_turn[:, 0] - by_slope[:, 1], by_slope[:, 0] + by_turn[:, 1]
                amplitudes[:, 1:, index] = np.array(pair) * sign ** int(size_m) / (n * (n + 1))
        return orders, amplitudes, norm

    def _sampled(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """[component, θ, φ], in doubles."""
        return self._called(*np.meshgrid(theta, phi, indexing="ij"))

    def _called(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        if self._takes_arrays:
            try:
                result = self._function(theta.copy(), phi.copy())
            except (TypeError, ValueError):
                self._takes_arrays = False
        if not self._takes_arrays:
            try:
                pairs = [_pair(self._function(t, p)) for t, p in zip(theta.flat, phi.flat, strict=True)]
            except TypeError as error:
                raise InputError(
                    f"the aperture's function must take the two numbers (theta, phi); it raised {error!r}"
                ) from error
            result = [_numbers(part).reshape(-1) for part in zip(*pairs, strict=True)]
            result = [part.reshape(theta.shape) if part.size == theta.size else part for part in result]
        parts = [_numbers(part) for part in _pair(result)]
        if any(part.shape not in ((), theta.shape) for part in parts):
            raise InputError(
                "the aperture's function must return (E_theta, E_phi), each in the shape of theta"
            )
        return np.array([np.broadcast_to(part, theta.shape) for part in parts])

    def _sampled_precisely(self, arithmetic: Arithmetic, theta: Any, phi: Any) -> Any:
        mend = (
            "under digits=, the aperture's function must work on mpmath numbers, with mpmath.sin and the like"
        )
        angles = product(as_mpmath(theta), as_mpmath(phi))
        try:
            with arithmetic.active_in_mpmath():
                values = [value for pair in angles for value in self._function(*pair)]
                balls = [from_mpmath(mpmath.mpmathify(value)) for value in values]
        except (TypeError, AttributeError) as error:
            raise InputError(f"{mend}; it raised {error!r}") from error
        # A few distinct doubles are constants, and exact.
        if len({value for value in values if isinstance(value, float | complex)}) > _MAX_CONSTANTS:
            raise InputError(f"{mend}; it returned doubles")
        return np.moveaxis(np.array(balls, object).reshape(len(theta), len(phi), 2), -1, 0)


def _pair(result: Any) -> Any:
    if not hasattr(result, "__len__") or getattr(result, "ndim", 1) == 0 or len(result) != 2:
        raise InputError(f"the aperture's function returned {checks.shown(result)}; return (E_theta, E_phi)")
    return result


def _numbers(part: Any) -> np.ndarray:
    """One component. A mask counts as ones and zeros."""
    is_mask = isinstance(part, tuple) and all(isinstance(item, bool | np.bool_) for item in part)
    is_mask = is_mask or isinstance(part, bool) or getattr(part, "dtype", None) == np.bool_
    return checks.finite("the aperture's field", np.asarray(part, float) if is_mask else part, complex)


def _spanning(matrix: np.ndarray) -> list[int]:
    """Columns that span the rest, by pivoted elimination: a field's few distinct profiles."""
    residual, floor, chosen = matrix.copy(), 1e-13 * abs(matrix).max(), []
    for _ in range(_MAX_PROBES):
        row, column = np.unravel_index(np.argmax(size(residual)), residual.shape)
        if abs(residual[row, column]) <= floor:
            break
        chosen.append(int(column))
        residual -= np.outer(residual[:, column], residual[row] / residual[row, column])
    return chosen
