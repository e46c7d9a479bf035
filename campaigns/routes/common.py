"""What the routes share: Bessel functions, a quadrature, and the waves of a uniform medium."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

Z0 = 1.25663706127e-6 * 299_792_458
# Derived: a sum or an integral ends where its terms have fallen by exp(−36), the rounding of a double.
NEPERS = 36
# Arbitrary: the downward recurrence of J starts this far above the last order.
_SPARE_ORDERS = 80
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


class OutOfReach(Exception):
    """The route would converge too slowly here."""


def nudged(k0: float, fineness: float) -> float:
    """A few ulp off, so that two runs also show what rounding costs."""
    return k0 * (1 + 3e-15 * (fineness - 1))


def rtol_at(fineness: float) -> float:
    """For a route that builds on another of the solvers' results."""
    return max(float(np.exp(5 - NEPERS * fineness)), 3e-11 / fineness**4)


def wavenumber(k0: float, eps: Any, mu: Any) -> Any:
    return k0 * np.sqrt(eps + 0j) * np.sqrt(mu + 0j)


def upper_root(square: Any) -> Any:
    root = np.sqrt(square + 0j)
    return np.where(root.imag < 0, -root, root)


def bessel_ladder(first: Any, count: int, x: Any) -> tuple[np.ndarray, np.ndarray]:
    """ln Z_ν and Z_{ν+1}/Z_ν as [..., order, J or H⁽¹⁾], for the orders first, first + 1, …"""
    first, x = np.broadcast_arrays(first, x)
    steps = np.empty((2, count, *x.shape), complex)
    top = first + count + _SPARE_ORDERS
    upper, lower = special.jve(top + 1, x), special.jve(top, x)
    ratio = np.where(abs(upper) > 1e-280, upper / lower, 0)
    for index in range(count + _SPARE_ORDERS, 0, -1):
        ratio = 1 / (2 * (first + index) / x - ratio)
        steps[0, min(index, count) - 1] = ratio
    start = special.hankel1e(first, x)
    steps[1, 0] = special.hankel1e(first + 1, x) / start
    for index in range(1, count):
        steps[1, index] = 2 * (first + index) / x - 1 / steps[1, index - 1]
    climbs = np.log(np.concatenate([start[None], steps[1, :-1]]).astype(np.clongdouble))
    hankel = (np.cumsum(climbs, axis=0) + 1j * x).astype(complex)
    logs = np.array([np.log(2j / (np.pi * x * (steps[0] - steps[1]))) - hankel, hankel])
    return np.moveaxis(logs, (0, 1), (-1, -2)), np.moveaxis(steps, (0, 1), (-1, -2))


def integral(function: Callable[[Any], Any], edges: np.ndarray, most: int, fineness: float) -> Any:
    """Along a broken line, by halving Gauss panels. `function` maps [node] to [node, ...]."""

    def panels(starts: np.ndarray, stops: np.ndarray) -> Any:
        nonlocal most
        if (most := most - len(starts) * len(_NODES)) < 0:
            raise OutOfReach
        halves = (stops - starts)[:, None] / 2
        values = function((starts[:, None] + halves * (1 + _NODES)).ravel())
        return np.einsum(
            "pn,pn...->p...", halves * _WEIGHTS, values.reshape(len(starts), -1, *values.shape[1:])
        )

    starts, stops = edges[:-1], edges[1:]
    whole, total = panels(starts, stops), 0
    # A panel's halves are far better than their difference from it.
    allowed = np.exp(-0.6 * NEPERS * fineness) * abs(whole).sum(axis=0).max()
    while len(starts):
        middles = (starts + stops) / 2
        left, right = panels(starts, middles), panels(middles, stops)
        rough = abs(left + right - whole).reshape(len(starts), -1).max(axis=1) > allowed
        total = total + (left + right)[~rough].sum(axis=0)
        starts, stops = np.append(starts[rough], middles[rough]), np.append(middles[rough], stops[rough])
        whole = np.concatenate([left[rough], right[rough]])
    return total


def sphere_rule(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """θ, φ and weights that integrate harmonics below the degree 2·count over all directions."""
    cosines, weights = np.polynomial.legendre.leggauss(count)
    theta, phi = np.meshgrid(np.arccos(cosines), 0.3 + np.pi * np.arange(2 * count) / count, indexing="ij")
    return theta, phi, weights[:, None] * np.pi / count


def point_at(r: Any, theta: Any, phi: Any) -> np.ndarray:
    parts = r * np.sin(theta) * np.cos(phi), r * np.sin(theta) * np.sin(phi), r * np.cos(theta)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def tangents(theta: Any, phi: Any) -> tuple[np.ndarray, np.ndarray]:
    return point_at(1, theta + np.pi / 2, phi), point_at(1, np.pi / 2 + 0 * theta, phi + np.pi / 2)


def direct_dipoles(k0: float, eps: complex, mu: complex, offset: np.ndarray) -> np.ndarray:
    """[field, current] in a uniform medium, by Hertz's formulas."""
    k, distance = wavenumber(k0, eps, mu), np.linalg.norm(offset)
    x, unit = k * distance, offset / distance
    g = np.exp(1j * x) / (4 * np.pi * distance)
    G = g * ((1 + 1j / x - 1 / x**2) * np.eye(3) + (3 / x**2 - 3j / x - 1) * np.outer(unit, unit))
    curl = (1j * k - 1 / distance) * g * np.cross(np.eye(3), unit)
    return np.block([[1j * k0 * mu * G, -curl], [curl, 1j * k0 * eps * G]])


def direct_wave(k0: float, eps: complex, mu: complex, direction: Any, E: Any, point: Any) -> np.ndarray:
    k, unit = wavenumber(k0, eps, mu), direction / np.linalg.norm(direction)
    return np.append(E, np.cross(unit, E) * k / (k0 * mu)) * np.exp(1j * k * (unit @ point))
