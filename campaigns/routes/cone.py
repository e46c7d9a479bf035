"""Cones and bicones. Their angular functions come from Galerkin's method, with no Legendre function."""

from typing import Any

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg

from . import plane, spherical
from .common import OutOfReach
from .layers import LayerSystem, both

_MAX_ORDER, _MAX_SIZE = 80, 240


def walls_of(cone: Any) -> list[float]:
    return [cone.theta0] if hasattr(cone, "theta0") else [cone.theta1, cone.theta2]


class Angular:
    """Solves −(sin θ T′)′ + m²T/sin θ = ν(ν + 1) sin θ T, up to about `degree`.

    T is a polynomial in ln θ, or between two walls in ln θ − ln(π − θ), so that a thin cone is no harder.
    """

    def __init__(self, walls: list[float], degree: float, fineness: float) -> None:
        self._is_closed = len(walls) == 2
        self._low, high = self._stretched(np.array([*walls, np.pi][:2]))[0]
        self._half = (high - self._low) / 2
        grid = np.linspace(-1, 1, 41)
        swing = (self._half * np.sqrt(1 - grid**2) / self._stretched(self._angles(grid))[1]).max()
        self._size = int(1.1 * degree * swing + fineness * (16 + 16 * np.sqrt(self._half) + 5 * self._half))
        if self._size > _MAX_SIZE:
            raise OutOfReach
        # Two straight lines, then the integrals of Legendre's polynomials, which vanish at both ends.
        self._series = legendre.legint(np.diag(np.sqrt(np.arange(self._size - 1) + 0.5)), lbnd=-1)
        self._series = np.column_stack([np.zeros(self._size), self._series])
        self._series[:2, :2] = [[0.5, 0.5], [-0.5, 0.5]]
        self._slopes = legendre.legder(self._series) / self._half
        nodes, weights = legendre.leggauss(3 * self._size // 2 + 20)
        theta = self._angles(nodes)
        (values, slopes), sines = self.at(theta), np.sin(theta)
        weights = weights * self._half / self._stretched(theta)[1]
        self._forms = [
            table.T * (weights * factor) @ table
            for table, factor in ((slopes, sines), (values, 1 / sines), (values, sines))
        ]

    def _stretched(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The variable, and its rate."""
        if self._is_closed:
            return np.log(theta / (np.pi - theta)), np.pi / (theta * (np.pi - theta))
        return np.log(theta), 1 / theta

    def _angles(self, nodes: np.ndarray) -> np.ndarray:
        grown = np.exp(self._low + self._half * (1 + nodes))
        return np.pi * grown / (1 + grown) if self._is_closed else grown

    def at(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each polynomial, and its slope in θ."""
        variable, rate = self._stretched(theta)
        powers = legendre.legvander((variable - self._low) / self._half - 1, self._size - 1)
        return powers @ self._series, rate[:, None] * (powers[:, :-1] @ self._slopes)

    def solve(self, m: int, is_dirichlet: bool) -> tuple[np.ndarray, np.ndarray]:
        """The degrees, ascending, and the coefficients [polynomial, degree] of functions of unit norm."""
        is_free = np.ones(self._size, bool)
        is_free[:2] = not is_dirichlet, (not is_dirichlet) if self._is_closed else m == 0
        bending, turning, mass = (form[np.ix_(is_free, is_free)] for form in self._forms)
        inverses, vectors = linalg.eigh(mass, bending + m * m * turning + mass)
        kept = np.flatnonzero(inverses > 1e-13)[::-1][int(m == 0 and not is_dirichlet) :]
        coefficients = np.zeros((self._size, len(kept)))
        coefficients[is_free] = vectors[:, kept] / np.sqrt(inverses[kept])
        return np.sqrt(1 / inverses[kept] - 0.75) - 0.5, coefficients


def degrees(cone: Any, m: int, count: int, boundary: str, fineness: float) -> np.ndarray:
    walls = walls_of(cone)
    low, high = [*walls, np.pi][:2]
    highest = (fineness * np.sqrt(m) * 10 + 1.2 * count * np.pi) / (high - low)
    return Angular(walls, highest, fineness).solve(m, boundary == "dirichlet")[0][:count]


def _modes(cone: Any, highest: int, fineness: float) -> spherical.AngularModes:
    walls = walls_of(cone)
    low, high = [*walls, np.pi][:2]
    if len(walls) == 1:
        highest += int(4 / (high - low))
    if highest * np.sin(np.clip(np.pi / 2, low, high)) > _MAX_ORDER:
        raise OutOfReach
    angular, found = Angular(walls, highest, fineness), []
    for m in range(highest):
        for is_dirichlet in (False, True):
            own, coefficients = angular.solve(m, is_dirichlet)
            found += [
                (nu, m, is_dirichlet, c) for nu, c in zip(own, coefficients.T, strict=True) if nu < highest
            ]
        if not found or found[-1][1] < m:
            break
    if not found:
        raise OutOfReach
    nu, orders, is_tm, coefficients = map(np.array, zip(*found, strict=True))
    root, norms = np.sqrt(nu * (nu + 1)), np.sqrt(np.where(orders, 1, 0.5) / np.pi)

    def basis(vector: np.ndarray) -> np.ndarray:
        theta, phi = spherical.angles(vector)
        T, slope = (norms * (coefficients @ part[0]) for part in angular.at(np.array([theta])))
        turned = orders * (T / np.sin(theta) if np.pi - theta > 1e-9 else -slope)
        c, s = np.cos(orders * phi), np.sin(orders * phi)
        parts = [
            spherical.frames(theta, phi, T * even, slope * even / root, turned * odd / root)
            for even, odd in ((c, -s), (s, c))
        ]
        if len(walls) == 2:
            tem = 1 / (np.sin(theta) * np.sqrt(2 * np.pi * np.diff(np.log(np.tan(np.array(walls) / 2)))))
            parts.append(spherical.frames(theta, phi, 0 * tem, tem, 0 * tem))
        return np.concatenate(parts)

    ids = np.tile(np.arange(len(nu)), 2)
    if len(walls) == 2:
        # The TEM wave's current goes as sin kr at an open apex, and as cos kr at a shorted one.
        ids, nu, is_tm = (
            np.append(ids, len(nu)),
            np.append(nu, -(cone.apex == "short")),
            np.append(is_tm, True),
        )
    return spherical.AngularModes(nu, ids, basis, np.tile(np.column_stack([~is_tm, is_tm]), 2))


def dipoles(cone: Any, point: np.ndarray, source: np.ndarray, is_total: bool, fineness: float) -> np.ndarray:
    layers = LayerSystem.of(cone, fineness)
    if walls_of(cone) == [np.pi / 2]:
        fields = plane.image(layers.k0, layers.eps[0], layers.mu[0], point, source)
        return np.asarray(fields + layers.dipoles(0, point - source) if is_total else fields)
    here, there = (spherical.radius_of(layers, end) for end in (point, source))
    highest = spherical.term_count(abs(layers.k[0]) * min(here, there), abs(np.log(here / there)), fineness)
    modes = _modes(cone, highest, fineness)
    fields = spherical.summed(layers, modes, point, here, (there, both(modes.basis(source))), True)
    return np.asarray(fields if is_total else fields - layers.dipoles(0, point - source))


def plane_wave(cone: Any, point: np.ndarray, wave: Any, is_total: bool, fineness: float) -> np.ndarray:
    layers = LayerSystem.of(cone, fineness)
    radius = spherical.radius_of(layers, point)
    modes = _modes(cone, spherical.term_count(abs(layers.k[0]) * radius, 8, fineness), fineness)
    fields = spherical.summed(layers, modes, point, radius, wave, True)[:, 0]
    return np.asarray(fields if is_total else fields - layers.wave(0, wave, point))
