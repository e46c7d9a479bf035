"""A first guess at the degree that each pair of points needs. The solver raises it if it must."""

import math

import numpy as np

from ..._errors import ConvergenceError
from ...numerics.integrate import bessel_cutoff
from ..core import Effort, Places, length
from ..plane import DOWN, UP, PlaneStack, layers_at
from .bodies import Scatterer

# The constants here give only a first guess, which decides the cost. The solver measures the error.

# Of the waves that the layers reflect back to the body. Arbitrary.
_MAX_ECHO_DEGREE = 160
# Degrees are rounded up to a ladder of this ratio, so that many calls share one factorisation; but down, if
# within so much of a rung. Both are arbitrary.
_RUNG, _RUNG_SLACK = 1.3, 0.3
# A body that touches an interface converges by no fixed ratio, and starts as one with this. Arbitrary.
_SLOWEST_ECHO = 0.6
# Arbitrary: a term is a product of two or three Bessel functions, so each need fall by only this share.
_BESSEL_SHARE = 0.385
# A geometric series gets so many times the terms that its ratio implies, with the ratio in this range.
# All are arbitrary.
_GEOMETRIC_MARGIN, _RATIO_RANGE = 1.15, (1e-9, 0.999)
# The clearance, in radii, of a body with no interface. Arbitrary.
_UNBOUNDED = 1e9


class DegreeEstimator:
    """From the body's size, and from how near the points, the sources and their images are to it."""

    def __init__(self, stack: PlaneStack, body: Scatterer, center: np.ndarray, k: complex) -> None:
        self._interfaces, self._body, self._center = stack.interfaces, body, center
        self._layer = layers_at(stack.interfaces, center[2])
        self._faces = [face for way in (UP, DOWN) if (face := stack.face(self._layer, way)) is not None]
        self._size, self._least = abs(k) * body.radius, body.least_degree()
        # A wave that runs past the body excites every degree up to its size.
        self._is_too_large = self._size > body.max_degree and k.imag < abs(k.real) / 2
        clearance = max(
            1, min((abs(face - center[2]) / body.radius for face in self._faces), default=_UNBOUNDED)
        )
        # The images of images gather at a point inside the body, and none is nearer than the surface's own.
        self._focus = 1 / (clearance + math.sqrt(clearance**2 - 1))
        self._gathering = min(self._focus, _SLOWEST_ECHO)
        self._nearest_image = 1 / (2 * clearance - 1)

    def degrees(self, effort: Effort, places: Places, sources: Places, is_split: bool) -> np.ndarray:
        """With `is_split`, the direct wave's first scattering is left to the sphere's own series."""
        if self._body.given_degree is not None:
            return np.full(len(places), self._body.given_degree)
        if self._is_too_large and not is_split:
            raise ConvergenceError(
                f"the body has |k|a = {self._size:.0f} in its ground, and its waves stop at the degree "
                f"{self._body.max_degree}. Check that k0 is in rad/m and the radii are in m."
            )
        (near, mirrored), (near_source, mirrored_source) = self._ratios(places), self._ratios(sources)
        ratios = (
            np.maximum(near * mirrored_source, mirrored * near_source) if is_split else near * near_source
        )
        closest = np.maximum(near, near_source)
        ratios = np.maximum(ratios, self._gathering * closest)
        lowest = max(self._bessel_degree(effort.nepers), self._least)
        wanted = np.maximum(
            self._bessel_degree(effort.nepers * (1 + closest**3)), _geometric_terms(effort.nepers, ratios)
        )
        rungs = np.maximum(np.ceil(np.log(wanted / lowest) / math.log(_RUNG) - _RUNG_SLACK), 0)
        return np.minimum(np.ceil(lowest * _RUNG**rungs * effort.growth), self._body.max_degree).astype(int)

    def nearness(self, places: Places, sources: Places) -> np.ndarray:
        """The series of a body with edges may fall by no more than this in a degree."""
        return np.maximum(self._ratios(places)[0], self._ratios(sources)[0])

    def decay_per_degree(
        self, places: Places, sources: Places, degree: int, is_spherical: bool
    ) -> np.ndarray:
        """The most that is left of a T-matrix's term after one more degree, past `degree`.

        Each end gives a factor. A body that couples its degrees may feel only the larger.
        """
        ends = np.maximum([self._ratios(places)[0], self._ratios(sources)[0]], self._focus)
        ends = np.hypot(ends, self._size / (2 * degree + 1))
        # The fields of a multipole carry powers of its degree.
        return np.asarray((ends.prod(axis=0) if is_spherical else ends.max(axis=0)) * (1 + 1 / degree) ** 2)

    def echo_degree(self, effort: Effort, degree: int) -> int:
        """The highest degree that the layers reflect back with any strength."""
        if self._body.given_degree is not None:
            return degree
        wanted = max(
            self._bessel_degree(2 * effort.nepers),
            _geometric_terms(effort.nepers, self._nearest_image),
            self._least,
        )
        return min(degree, math.ceil(wanted * effort.growth), _MAX_ECHO_DEGREE)

    def _bessel_degree(self, nepers: float | np.ndarray) -> float | np.ndarray:
        return bessel_cutoff(self._size, _BESSEL_SHARE * nepers) + 3

    def _ratios(self, places: Places) -> tuple[np.ndarray, np.ndarray]:
        """The body's radius over each place's distance: straight, and by way of an interface."""
        if places.is_far:
            return np.zeros(len(places)), np.zeros(len(places))
        radius, offsets = self._body.radius, places.rows - self._center
        straight, mirrored = radius / np.maximum(length(offsets), radius), np.zeros(len(places))
        for face in self._faces:
            images = offsets * [1, 1, -1] + [0, 0, 2 * (face - self._center[2])]
            mirrored = np.maximum(mirrored, radius / np.maximum(length(images), radius))
        is_beside = layers_at(self._interfaces, places.rows[:, 2]) == self._layer
        return straight, np.where(is_beside, np.minimum(mirrored, straight), straight)


def _geometric_terms(nepers: float, ratios: float | np.ndarray) -> float | np.ndarray:
    return _GEOMETRIC_MARGIN * nepers / -np.log(np.clip(ratios, *_RATIO_RANGE)) + 2
