"""Layers about a point or an axis, as the solvers of spheres, balls and cylinders see them."""

from dataclasses import dataclass, replace

import numpy as np

from ..._caching import cached_property
from ...numerics.precision import DOUBLE, Arithmetic, Array, midpoint
from .argument_types import Numbers, Wavenumbers
from .checks import rounding_width
from .materials import wavenumbers
from .points import Places, length

# Limits on |k|r, on the terms of a series, and on layers times terms. Arbitrary: they bound time and memory.
MAX_SIZE, _MAX_TERMS, _MAX_TABLE = 100_000, 300_000, 1_500_000


@dataclass(frozen=True, eq=False)
class Stack:
    """`eps` and `mu` end with the axis of the layers. In a sweep, they and `k0` lead with its axis."""

    k0: Wavenumbers
    radii: np.ndarray
    eps: np.ndarray
    mu: np.ndarray
    first: int  # the first layer that holds a field: 1 if the core conducts

    def k(self, arithmetic: Arithmetic) -> Array:
        return self._k_in_doubles.copy() if arithmetic.is_double else self._wavenumbers(arithmetic)

    @cached_property
    def _k_in_doubles(self) -> Array:
        return self._wavenumbers(DOUBLE)

    def _wavenumbers(self, arithmetic: Arithmetic) -> Array:
        return wavenumbers(
            arithmetic, np.asarray(self.k0)[..., None], self.chi[..., 1, :], self.chi[..., 0, :]
        )

    @cached_property
    def chi(self) -> np.ndarray:
        """[..., μ or ε, layer]. In a sweep with no dispersion, one frequency stands for all."""
        is_steady = self.eps.ndim > 1 and all((each == each[0]).all() for each in (self.eps, self.mu))
        rows = slice(1 if is_steady else None)
        return np.stack([self.mu[rows], self.eps[rows]], axis=-2)

    @cached_property
    def reflects(self) -> np.ndarray:
        """For each interface, whether its sides differ. It leads with the axes that `chi` does."""
        differs = (self.chi[..., 1:] != self.chi[..., :-1]).any(axis=-2)
        differs[..., : self.first] = True
        return np.asarray(differs)

    @cached_property
    def has_gain(self) -> bool:
        return bool((self._k_in_doubles.imag < 0).any())

    def layers(self, places: Places) -> np.ndarray:
        """As `layers_of`, for places about a point. A far one is in the exterior."""
        if places.is_far:
            return np.full(len(places), len(self.radii))
        return self._thick_faces[0].searchsorted(places.lengths, side="right")

    def is_on_interface(self, places: Places) -> np.ndarray:
        """As `on_interface`: past more of the interfaces' inner sides than of their outer ones."""
        return np.asarray(self.layers(places) > self._thick_faces[1].searchsorted(places.lengths))

    @cached_property
    def _thick_faces(self) -> tuple[np.ndarray, np.ndarray]:
        return self.radii - rounding_width(self.radii), self.radii + rounding_width(self.radii)


def at_frequencies(sweep: Stack, indices: int | slice | np.ndarray) -> Stack:
    """A sweep at some of its frequencies, or at one."""
    k0 = sweep.k0[indices]
    if k0.shape == sweep.k0.shape and (np.arange(len(k0))[indices] == np.arange(len(k0))).all():
        return sweep  # with what it has computed
    return replace(sweep, k0=k0, eps=sweep.eps[indices], mu=sweep.mu[indices])


def merged_stack(given: Stack) -> Stack:
    """Without the interfaces that reflect nothing, at any frequency. If none reflects, the last is kept."""
    kept = np.array(given.reflects.reshape(-1, len(given.radii)).any(axis=0))
    if kept.all():
        return given
    kept[-1] |= not kept.any()
    layers = np.append(True, kept)
    return replace(given, radii=given.radii[kept], eps=given.eps[..., layers], mu=given.mu[..., layers])


def layers_of(radii: np.ndarray, points: np.ndarray) -> np.ndarray:
    """A point on an interface, or within rounding of it, is in the layer outside."""
    return np.asarray(np.searchsorted(radii - rounding_width(radii), length(points), side="right"))


def on_interface(radii: np.ndarray, points: np.ndarray) -> np.ndarray:
    inner = radii[np.maximum(layers_of(radii, points) - 1, 0)]
    return np.asarray(abs(length(points) - inner) <= rounding_width(inner))


def vectors_in(arithmetic: Arithmetic, stack: Stack, places: Places, radial: Numbers = 1) -> Array:
    """Positions in the working precision. With more bits, a point on an interface is put exactly on it.

    `radial` is 1 for each axis that counts towards the radius.
    """
    vectors = places.vectors(arithmetic)
    if arithmetic.is_double or places.is_far:
        return vectors
    if (is_on := on_interface(stack.radii, rows := places.rows * radial)).any():
        own, faces = vectors[is_on] * radial, stack.radii[layers_of(stack.radii, rows[is_on]) - 1]
        vectors[is_on] = midpoint(vectors[is_on] + own * (arithmetic.real(faces) / length(own) - 1)[:, None])
    return vectors


def term_limit(stack: Stack) -> int:
    """The most terms that a series in these layers may have."""
    return min(_MAX_TERMS, _MAX_TABLE // (len(stack.radii) + 1))


def electrical_sizes(stack: Stack) -> tuple[np.ndarray, np.ndarray]:
    """|k| times each layer's outer radius, or the exterior's inner one; and whether waves propagate."""
    k = stack.k(DOUBLE)
    sizes = abs(k) * np.append(stack.radii, stack.radii[-1])
    sizes[..., : stack.first] = 0
    propagates = k.imag < abs(k.real) / 2
    propagates[..., -1] = True
    return sizes, propagates
