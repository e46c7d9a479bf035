"""Layers about a point or an axis, as the solvers of spheres, balls and cylinders see them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._caching import cached_property
from ...numerics.precision import DOUBLE, Arithmetic, settled
from .checks import rounding_width
from .materials import wavenumbers
from .points import Places, length

MAX_SIZE = 100_000
_MAX_TERMS = 300_000
_MAX_TABLE = 1_500_000  # layers times terms


@dataclass(frozen=True, eq=False)
class Stack:
    """`eps` and `mu` end with the axis of the layers. In a sweep, they and `k0` lead with its axis."""

    k0: Any
    radii: np.ndarray
    eps: np.ndarray
    mu: np.ndarray
    first: int  # the first layer that holds a field: 1 if the core conducts

    def k(self, arithmetic: Arithmetic) -> Any:
        return self._k_in_doubles.copy() if arithmetic.is_double else self._wavenumbers(arithmetic)

    @cached_property
    def _k_in_doubles(self) -> Any:
        return self._wavenumbers(DOUBLE)

    def _wavenumbers(self, arithmetic: Arithmetic) -> Any:
        return wavenumbers(arithmetic, np.asarray(self.k0)[..., None], self.eps, self.mu)

    @property
    def reflects(self) -> np.ndarray:
        """For each interface, whether its sides differ."""
        differs = (np.diff(self.eps) != 0) | (np.diff(self.mu) != 0)
        differs[..., : self.first] = True
        return differs


def selected(sweep: Stack, indices: Any) -> Stack:
    return replace(sweep, k0=sweep.k0[indices], eps=sweep.eps[indices], mu=sweep.mu[indices])


def merged(given: Stack) -> Stack:
    """Without the interfaces that reflect nothing. If none reflects, the last is kept."""
    kept = given.reflects
    kept[-1] |= not kept.any()
    layers = np.append(True, kept)
    return replace(given, radii=given.radii[kept], eps=given.eps[layers], mu=given.mu[layers])


def layers_of(radii: np.ndarray, points: np.ndarray) -> np.ndarray:
    """A point on an interface, or within rounding of it, is in the layer outside."""
    return np.asarray(np.searchsorted(radii - rounding_width(radii), length(points), side="right"))


def on_interface(radii: np.ndarray, points: np.ndarray) -> np.ndarray:
    inner = radii[np.maximum(layers_of(radii, points) - 1, 0)]
    return np.asarray(abs(length(points) - inner) <= rounding_width(inner))


def vectors_in(arithmetic: Arithmetic, stack: Stack, places: Places, radial: Any = 1) -> Any:
    """As given, but for those on an interface: in many digits they must be where the series has them.

    `radial` is 1 for each axis that counts towards the radius.
    """
    vectors = places.vectors(arithmetic)
    if arithmetic.is_double or places.is_far:
        return vectors
    if (is_on := on_interface(stack.radii, rows := places.rows * radial)).any():
        own, faces = vectors[is_on] * radial, stack.radii[layers_of(stack.radii, rows[is_on]) - 1]
        vectors[is_on] = settled(vectors[is_on] + own * (arithmetic.real(faces) / length(own) - 1)[:, None])
    return vectors


def term_limit(stack: Stack) -> int:
    return min(_MAX_TERMS, _MAX_TABLE // (len(stack.radii) + 1))


def electrical_sizes(stack: Stack) -> tuple[np.ndarray, np.ndarray]:
    """|k| times each layer's outer radius, and whether waves run in it. The exterior's is its inner one."""
    k = stack.k(DOUBLE)
    sizes = abs(k) * np.append(stack.radii, stack.radii[-1])
    sizes[..., : stack.first] = 0
    runs = k.imag < abs(k.real) / 2
    runs[..., -1] = True
    return sizes, runs
