"""Expand a user's aperture field in vector spherical harmonics."""

import math
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import mpmath
import numpy as np

from ..._errors import ConvergenceError, InputError
from ...numerics.balls import from_mpmath
from ...numerics.integrate import NotSmoothError, panel_rule, smooth_panels
from ...numerics.precision import (
    DOUBLE,
    Arithmetic,
    Array,
    Real,
    as_mpmath,
    cos,
    exp,
    l1_modulus,
    sin,
    sqrt,
    squared_modulus,
    times_i,
)
from ...numerics.special import harmonics
from ..core import Aperture, Effort, checks
from .aperture_branches import narrow_axis

# Grids in θ and φ on which the field must be seen to be smooth, and nowhere blank. Arbitrary.
_COARSE, _FINE = 512, 8192
_GRIDS = (_COARSE, _COARSE), (_FINE, 16), (16, _FINE)
# The narrowest panel: in radians without a range, and as a share of a range that is given. Fitted: the first
# passes what the last degree can follow, and the second passes a kink. Neither passes a jump.
_NARROWEST, _NARROWEST_SHARE = 0.01, 1e-7
# Of the tolerance; arbitrary.
_PANEL_SHARE = 0.01
# Of a function whose argument moves by 2π; arbitrary.
_ROUNDING = 1e-10
_AXES = "theta", "phi"
# The rest are arbitrary. Under digits=, so many distinct doubles may be the function's exact constants.
_MAX_CONSTANTS = 32
_MAX_SAMPLES = 20_000_000
# The nodes of the finer of the two quadrature rules, over those of the other.
_FINER = 1.25
# For each degree, the roundings by which the two sides of Parseval's theorem may differ.
_PARSEVAL_ROUNDINGS = 1000
# Where a sample lies in its cell: off the centre, which may be a node of a symmetric field.
_SAMPLE_OFFSET = 0.47
# An azimuthal order is dropped if it is so many nepers below the tolerance.
_SPARE_NEPERS = 12
_ADVICE = (
    "Give the ranges of the opening, as in Aperture(function, theta=(low, high), phi=(low, high)), and "
    "several openings as a list of apertures. Edges must be lines of constant theta or phi"
)

# Whatever the user's function gave.
Returned: TypeAlias = Any


class ApertureModes(NamedTuple):
    """E = Σ amplitudes[0, n, i] r∇Y × r̂ + amplitudes[1, n, i] r∇Y, for Y of degree n and order orders[i]."""

    orders: np.ndarray
    amplitudes: Array
    errors: Array  # of each degree's amplitudes, as a root sum of squares
    unseen: Real  # the norm of what the higher degrees hold, where that shows


def summed(parts: list[ApertureModes], arithmetic: Arithmetic) -> ApertureModes:
    """Of several apertures at once."""
    orders = np.unique(np.concatenate([part.orders for part in parts]))
    amplitudes = arithmetic.zeros(*parts[0].amplitudes.shape[:2], len(orders))
    for part in parts:
        amplitudes[..., np.searchsorted(orders, part.orders)] += part.amplitudes
    return ApertureModes(
        orders, amplitudes, sum(part.errors for part in parts), sum(part.unseen for part in parts)
    )


class Projector:
    """Samples one aperture's function, checks that no opening can be missed, and integrates it."""

    def __init__(self, aperture: Aperture, name: str) -> None:
        self._name = name
        self._function, self._takes_arrays = aperture.function, True
        self._is_whole = aperture.theta is None, aperture.phi is None
        self._ranges = aperture.theta or (0.0, math.pi), aperture.phi or (0.0, 2 * math.pi)
        self._edges: list[np.ndarray] = []

    def modes(self, effort: Effort, degree: int) -> ApertureModes:
        """To the given degree. Only under digits= does the function give more than a double."""
        if effort.is_precise or effort.arithmetic.is_double:
            return self._modes(effort, degree)
        arithmetic, modes = effort.arithmetic, self._modes(effort._replace(arithmetic=DOUBLE), degree)
        errors, unseen = arithmetic.real(modes.errors), arithmetic.real(modes.unseen)
        return ApertureModes(modes.orders, arithmetic.complex(modes.amplitudes), errors, unseen)

    def at(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """[component, point], in doubles, anywhere on the sphere."""
        (north, south), (west, east) = self._ranges
        phi = west + (phi - west) % (2 * math.pi)
        is_open, values = (north < theta) & (theta < south) & (phi < east), np.zeros((2, len(theta)), complex)
        if is_open.any():
            values[:, is_open] = self._called(theta[is_open], phi[is_open])
        return values

    def _modes(self, effort: Effort, degree: int) -> ApertureModes:
        """By two rules, whose difference is the error."""
        self._edges = self._edges or self._panels(math.exp(-effort.nepers))
        orders, fine, norm = self._projected(effort, degree, None, _FINER * effort.growth)
        _, rough, _ = self._projected(effort, degree, orders, effort.growth)
        n, unit = np.arange(degree + 1), effort.arithmetic.unit
        energies = squared_modulus(fine).sum(axis=(0, 2)) * (n * (n + 1))
        errors = sqrt(squared_modulus(fine - rough).sum(axis=(0, 2))) + unit * sqrt(energies.max()) / (n + 1)
        # By Parseval's theorem.
        missing = norm * (1 - _PARSEVAL_ROUNDINGS * (degree + 1) * unit) - energies.sum()
        return ApertureModes(orders, fine, errors, sqrt(missing) if missing > 0 else 0 * norm)

    def _panels(self, rtol: float) -> list[np.ndarray]:
        """For the quadrature, in θ and in φ.

        Samples cannot find every opening. So a field that shows an edge, or metal, is refused: where there is
        one, there may be another opening that no sample meets.
        """
        edges: list[list[float]] = [[], []]
        grids = [list(map(self._scan, range(2), counts)) for counts in _GRIDS]
        samples = [self._sampled(*grid) for grid in grids]
        for grid, values in zip(grids, samples, strict=True):
            self._require_open(grid, values)
        for (grid, values), axis in product(zip(grids, samples, strict=True), range(2)):
            if len(grid[axis]) >= _COARSE:
                edges[axis] += self._panels_along(axis, grid, values, rtol * _PANEL_SHARE)
        if self._is_whole[1]:
            for grid, values in zip(grids, samples, strict=True):
                self._require_one_reading(grid, values, rtol)
        if (narrow := narrow_axis(self._function, self._ranges, self._is_whole)) is not None:
            raise InputError(
                f"{self._name} has a mask or a narrow spot in {_AXES[narrow]} but no range of it, so an "
                f"opening could be missed. {_ADVICE}"
            )
        return [np.unique(each) for each in edges]

    def _require_one_reading(self, grid: list[np.ndarray], values: np.ndarray, rtol: float) -> None:
        """Read from 0 to 2π, a field that was written for −π < φ < π could lose a part unnoticed."""
        is_late, takes_arrays = grid[1] > math.pi, self._takes_arrays
        try:
            with np.errstate(all="ignore"):
                negative = self._sampled(grid[0], grid[1][is_late] - 2 * math.pi)
        except Exception:  # whatever it raises, it was not written for negative angles
            self._takes_arrays = takes_arrays
            return
        # What is smaller there is only the tail of a field that was written for 0 < φ < 2π.
        excess = abs(negative) - abs(values[..., is_late])
        if excess.max() > max(rtol, _ROUNDING) * abs(values).max():
            raise self._ambiguity("differs between phi and phi + 2π")

    def _ambiguity(self, fault: str) -> InputError:
        return InputError(
            f"{self._name} {fault}, so the range of phi matters; pass phi=(-numpy.pi, numpy.pi) or "
            "phi=(0, 2 * numpy.pi), whichever it was written for"
        )

    def _require_open(self, grid: list[np.ndarray], values: np.ndarray) -> None:
        is_zero = np.asarray(~values.any(axis=0))
        is_blank = is_zero[1:, 1:] & is_zero[:-1, 1:] & is_zero[1:, :-1] & is_zero[:-1, :-1]
        for row, column in np.argwhere(is_blank)[:1]:
            where = f"around theta = {grid[0][row]:.3g}, phi = {grid[1][column]:.3g}"
            raise InputError(
                f"{self._name} is zero {'at all the points tried' if is_zero.all() else where}, so an "
                "opening could be missed; it must fill its ranges, or without them the whole sphere. "
                + _ADVICE
            )

    def _panels_along(
        self, axis: int, grid: list[np.ndarray], values: np.ndarray, rtol: float
    ) -> list[float]:
        (low, high), is_whole = self._ranges[axis], self._is_whole[axis]
        is_periodic = is_whole and axis == 1

        def by_line(values: np.ndarray) -> np.ndarray:
            return np.moveaxis(values, axis + 1, 0).reshape(values.shape[axis + 1], -1)

        def lines(x: np.ndarray) -> np.ndarray:
            x = x % high if is_periodic else x
            return by_line(self._sampled(grid[0], x) if axis else self._sampled(x, grid[1]))

        narrowest = _NARROWEST if is_whole else _NARROWEST_SHARE * (high - low)
        try:
            return smooth_panels(
                lines, grid[axis], by_line(values), (low, high), rtol, narrowest, is_periodic
            )
        except NotSmoothError as error:
            place = error.place
        if is_periodic and min(place, high - place) < narrowest:
            raise self._ambiguity("does not join smoothly at phi = 0 and 2π")
        scope = f"without a range of {_AXES[axis]} it must be smooth" if is_whole else "it must be continuous"
        raise InputError(f"{self._name} is rough near {_AXES[axis]} = {place:.4g}, and {scope}. {_ADVICE}")

    def _scan(self, axis: int, count: int) -> np.ndarray:
        low, high = self._ranges[axis]
        return low + (high - low) * (np.arange(count) + _SAMPLE_OFFSET) / count

    def _projected(
        self, effort: Effort, degree: int, orders: np.ndarray | None, growth: float
    ) -> tuple[np.ndarray, Array, Real]:
        """The orders, the amplitudes and ∫|E|² dΩ. Without `orders`, it finds those that the field has."""
        is_search, orders = orders is None, np.arange(-degree, degree + 1) if orders is None else orders
        arithmetic, rules = effort.arithmetic, []
        for edges, is_whole, turns in zip(self._edges, self._is_whole, (1, 2), strict=True):
            exact = arithmetic.real(edges)
            exact[-1] = turns * arithmetic.pi if is_whole else exact[-1]
            rules.append(panel_rule(arithmetic, exact, degree + 1, effort.nepers, growth))
        (theta, theta_weights), (phi, phi_weights) = rules
        if len(phi) * max(len(theta), len(orders)) > _MAX_SAMPLES:
            raise ConvergenceError(f"the aperture's field needs over {_MAX_SAMPLES:.0e} samples; loosen rtol")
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
            strength = l1_modulus(fourier).sum(axis=(0, 1))
            is_present = (
                strength >= strength.max() * exp(arithmetic.real(-effort.nepers - _SPARE_NEPERS))
            ).astype(bool)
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

    def _sampled_precisely(self, arithmetic: Arithmetic, theta: Array, phi: Array) -> Array:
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


def _pair(result: Returned) -> Returned:
    if not hasattr(result, "__len__") or getattr(result, "ndim", 1) == 0 or len(result) != 2:
        raise InputError(f"the aperture's function returned {checks.shown(result)}; return (E_theta, E_phi)")
    return result


def _numbers(part: Returned) -> np.ndarray:
    """One component. A mask counts as ones and zeros."""
    is_mask = isinstance(part, tuple) and all(isinstance(item, bool | np.bool_) for item in part)
    is_mask = is_mask or isinstance(part, bool) or getattr(part, "dtype", None) == np.bool_
    return checks.finite("the aperture's field", np.asarray(part, float) if is_mask else part, complex)
