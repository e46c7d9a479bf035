"""Where a table's functions live: its layers, the coordinates that suit each pair, and boxes in those.

In one layer, waves that turn an odd number of times depend on z + z′ alone, and the rest on z − z′. Across
layers the coordinates are z and z′, except near the point where the two layers' points can meet. There the
field is singular in |z − z′| and nearly independent of the other height, so those two are the coordinates.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...._caching import cached_property
from ....numerics.precision import DOUBLE
from ..layer_to_layer import LayerPair
from ..stack import DOWN, UP, PlaneStack, layers_at, snapped

Interval = tuple[float, float]
Route = tuple[int, int]
# Two coordinates, each as its factors of z and of z′.
Frame = tuple[tuple[int, int], tuple[int, int]]

_PLAIN: Frame = (1, 0), (0, 1)
_SUM: Frame = (1, 1), (1, -1)
_DIFFERENCE: Frame = (1, -1), (1, 1)
# A box this many times longer than its distance from a singularity shares no path. It is that of the solver.
BAND = 4.0
# Of the distance, by which rounding may spoil that comparison. Arbitrary.
_SLACK = 1.001
# The radians of |k² − k′²|^½ across a box, up to which the field is of low degree in its second height.
# Arbitrary.
_LOW_RANK_PHASE = 2.0
# In nepers. A box has a carrier if a wave falls by the first, which is arbitrary. The others are derived: the
# square of a carrier stays a double, and a wave is below every error that counts.
_STEEP, _DEEP, _DARK = 1.5, 300, 750


class Ranges(NamedTuple):
    """Of a table. The heights are for each layer that they reach, by its index in the stack as given."""

    rho: Interval
    z: dict[int, Interval]
    z_src: dict[int, Interval]

    @property
    def extent(self) -> float:
        """The greatest of the lengths."""
        return max(high - low for low, high in (self.rho, *self.z.values(), *self.z_src.values()))


def hull(first: Interval, second: Interval) -> Interval:
    return min(first[0], second[0]), max(first[1], second[1])


def by_layer(stack: PlaneStack, heights: Interval) -> dict[int, Interval]:
    """The parts of a range of heights. One that ends on an interface has that height in the layer above."""
    low, high = snapped(stack.interfaces, np.outer(heights, [0, 0, 1]))[:, 2].tolist()
    faces = [math.inf, *stack.interfaces.tolist(), -math.inf]
    top, bottom = layers_at(stack.interfaces, np.array([high, low])).tolist()
    return {n: (max(low, faces[n + 1]), min(high, faces[n])) for n in range(top, bottom + 1)}


@dataclass(frozen=True, eq=False)
class Term:
    """The waves of some routes between two layers. Heights are measured from the interface at `origin`."""

    pair: LayerPair
    routes: tuple[Route, ...]
    origin: float
    heights: np.ndarray  # [z or z′, least or greatest]

    @cached_property
    def k(self) -> np.ndarray:
        """In the field's layer and in the source's."""
        return np.asarray(self.pair.stack.k(DOUBLE)[[self.pair.field, self.pair.source]])

    @cached_property
    def legs(self) -> np.ndarray:
        """[route, field or source, (1, z, z′)]: a wave's path in each layer, as a linear function."""
        stack, _, field, source, _ = self.pair
        return np.array(
            [
                [
                    [-arriving * (_face(stack, field, -arriving) - self.origin), arriving, 0],
                    [leaving * (_face(stack, source, leaving) - self.origin), 0, -leaving],
                ]
                for arriving, leaving in self.routes
            ]
        )

    @cached_property
    def rises(self) -> np.ndarray:
        """[route, (1, z, z′)]: likewise for its whole vertical path."""
        stack, _, field, source, _ = self.pair
        rises = self.legs.sum(axis=1)
        rises[:, 0] += [
            abs(_face(stack, field, -arriving) - _face(stack, source, leaving))
            for arriving, leaving in self.routes
        ]
        return np.asarray(rises)

    @property
    def has_image(self) -> bool:
        """Whether a wave goes by way of the interface at the origin alone."""
        return bool((self.rises[:, 0] == 0).any())

    @cached_property
    def static_length(self) -> float:
        """Far below this distance from its image, a source sees neither waves nor other interfaces."""
        stack, _, field, source, _ = self.pair
        first, last = max(min(field, source) - 1, 0), max(field, source) + 1
        thicknesses = -np.diff(stack.interfaces[max(first - 1, 0) : last + 1])
        return float(thicknesses.min(initial=1 / abs(stack.k(DOUBLE)[first : last + 1]).max()))


def _face(stack: PlaneStack, layer: int, direction: int) -> float:
    face = stack.face(layer, direction)
    assert face is not None
    return face


@dataclass(frozen=True, eq=False)
class Box:
    """Ranges of ρ and of two coordinates. A coordinate on which nothing depends has the range 0 to 0."""

    term: Term
    frame: Frame
    bounds: np.ndarray  # [axis, least or greatest]

    @cached_property
    def widths(self) -> np.ndarray:
        return np.asarray(self.bounds[:, 1] - self.bounds[:, 0])

    @property
    def length(self) -> float:
        return float(max(self.bounds[0, 1], *self.widths[1:]))

    @cached_property
    def to_heights(self) -> np.ndarray:
        """The matrix from (1, x, y) to (1, z, z′)."""
        (a, b), (c, d) = self.frame
        return np.array([[a * d - b * c, 0, 0], [0, d, -b], [0, -c, a]]) / (a * d - b * c)

    @cached_property
    def corners(self) -> np.ndarray:
        """[(1, x, y), corner], each once."""
        xs, ys = (dict.fromkeys(pair) for pair in self.bounds[1:].tolist())
        return np.array([(1, x, y) for x in xs for y in ys]).T

    @cached_property
    def rises(self) -> np.ndarray:
        """[route, corner]."""
        return np.asarray(self.term.rises @ self.to_heights @ self.corners)

    @cached_property
    def distance(self) -> float:
        """From the nearest image. The corners of a slanted box may lie past one."""
        nearest, rise = self.bounds[0, 0], self.rises.min()
        return math.hypot(nearest, rise) if rise >= 0 else max(nearest + BAND * rise, 0.0)

    @cached_property
    def nepers(self) -> np.ndarray:
        """[route, field or source, (1, x, y)]: the complex nepers of a wave that goes straight along z."""
        k = np.where(self.term.k.imag < 0, 0, self.term.k)
        return np.asarray(-1j * k[:, None] * (self.term.legs @ self.to_heights))

    @property
    def is_dark(self) -> bool:
        """Whether loss has taken every wave below the least double."""
        return bool((self.nepers.real.sum(axis=1) @ self.corners).min() > _DARK)

    @cached_property
    def carrier(self) -> np.ndarray:
        """As a function of (1, x, y), the nepers of a factor that is taken out where loss is all the change.

        It is the shortest wave's, in the layers where that falls steeply, and is 1 where that is largest.
        """
        route = self.rises.sum(axis=1).argmin()
        is_steep = abs(self.nepers[route, :, 1:].real) @ self.widths[1:] > _STEEP
        if self.frame not in (_PLAIN, _SUM, _DIFFERENCE) or not is_steep.any() or self.is_dark:
            return np.zeros(3, complex)
        rates = self.nepers[route, is_steep, 1:].sum(axis=0) * (self.widths[1:] > 0)
        return np.append(-rates @ self.corners[1:, self.rises[route].argmin()], rates)

    def too_deep(self) -> int | None:
        """An axis along which the carrier could leave the range of a double."""
        nepers = abs(self.carrier[1:].real) * self.widths[1:]
        return 1 + int(nepers.argmax()) if nepers.sum() > _DEEP else None

    def carrier_sizes(self, points: np.ndarray) -> np.ndarray:
        """At rows of (ρ, z, z′)."""
        places = (points[:, 1:] - self.term.origin) @ np.transpose(self.frame)
        return np.asarray(np.exp(-self.carrier[0].real - places @ self.carrier[1:].real))

    def halves(self, axis: int, cut: float) -> tuple["Box", "Box"]:
        lower, upper = self.bounds.copy(), self.bounds.copy()
        lower[axis, 1] = upper[axis, 0] = cut
        return replace(self, bounds=lower)._trimmed(), replace(self, bounds=upper)._trimmed()

    def _trimmed(self) -> "Box":
        """A slanted box, without the parts that hold no pair of heights."""
        if self.frame in (_PLAIN, _SUM, _DIFFERENCE):
            return self
        own = self.frame[1].index(1)
        factor, bounds = self.frame[0][own], self.bounds.copy()
        rest = np.sort(-factor * self.term.heights[1 - own])
        bounds[2] = np.clip(np.sort(factor * (bounds[1] - rest[::-1])), *bounds[2])
        bounds[1] = np.clip(np.sort(factor * bounds[2]) + rest, *bounds[1])
        return replace(self, bounds=bounds)

    def graded_cut(self) -> tuple["Box", int, float, int] | None:
        """None if one path serves the box. Else the box in its best frame, an axis, a cut, the near side."""
        box = self
        if self._lengths().max() <= _SLACK * BAND * self.distance:
            return None
        if self._lengths().argmax() and self._is_of_low_rank():
            box = self._slanted()
        # The heights go first, so that the box above the image is as wide as the one beside it.
        axis = int((box._lengths() * [1, _SLACK, _SLACK]).argmax())
        side = (
            0 if axis == 0 else int(box.corners[axis, box.rises.min(axis=0).argmin()] > box.bounds[axis, 0])
        )
        start = box.bounds[axis, side] if axis else 0.0
        return box, axis, start + (box.bounds[axis, 1 - side] - start) / BAND, side

    def _lengths(self) -> np.ndarray:
        return np.array([self.bounds[0, 1] * (self.widths[0] > 0), *self.widths[1:]])

    def _is_of_low_rank(self) -> bool:
        narrow, wide = sorted(self.widths[1:])
        contrast = math.sqrt(abs(self.term.k[0] ** 2 - self.term.k[1] ** 2))
        return bool(self.frame == _PLAIN and wide <= BAND * narrow and contrast * narrow <= _LOW_RANK_PHASE)

    def _slanted(self) -> "Box":
        own, sign = int(self.widths[1:].argmin()), 1 if self.term.pair.field < self.term.pair.source else -1
        rise = np.sort(sign * (self.bounds[1] - self.bounds[2, ::-1]))
        term = replace(self.term, heights=self.bounds[1:])
        return Box(term, ((sign, -sign), _PLAIN[own]), np.array([self.bounds[0], rise, self.bounds[1 + own]]))

    def points(self, fractions: np.ndarray) -> np.ndarray:
        """Rows of (ρ, z, z′) that fall in the box, at these fractions of each of its axes."""
        u, v, w = (each.ravel() for each in np.meshgrid(fractions, fractions, fractions))
        rho, x, y = self.bounds[:, :1] + self.widths[:, None] * [u, v, w]
        if self.frame != _PLAIN:
            own = self.frame[1].index(1)
            factor, other = self.frame[0][own], self.frame[0][1 - own]
            low, high = np.sort(factor * (x - other * self.term.heights[1 - own][:, None]), axis=0)
            limits = self.term.heights[own] if self.frame in (_SUM, _DIFFERENCE) else self.bounds[2]
            low, high = np.clip(low, *limits), np.clip(high, *limits)
            height = low + (high - low) * w
            x, y = (height, other * (x - factor * height))[:: 1 - 2 * own]
        return np.column_stack([rho, x + self.term.origin, y + self.term.origin])


def first_boxes(pair: LayerPair, rho: Interval, z: Interval, z_src: Interval) -> list[list[Box]]:
    """The field is a sum over this list. Each entry is one box, or its halves below and above mid-layer."""
    stack, _, field, source, _ = pair
    routes = stack.routes(field, source)
    faces = [face for way in (DOWN, UP) if (face := stack.face(field, way)) is not None]

    def box(
        chosen: list[Route], origin: float, frame: Frame, limits: Interval = (-math.inf, math.inf)
    ) -> Box:
        heights = np.array([z, z_src]) - origin
        second = heights[1] if frame == _PLAIN else (0, 0)
        first = np.clip(heights[0] + np.sort(frame[0][1] * heights[1]), *limits)
        return Box(Term(pair, tuple(chosen), origin, heights), frame, np.array([rho, first, second], float))

    if not routes:
        return []
    if field != source:
        return [[box(routes, faces[0] if field < source else faces[-1], _PLAIN)]]
    if fixed := [low for low, high in (z, z_src) if low == high]:
        return [[box(routes, min(faces, key=lambda face: abs(face - fixed[0])), _PLAIN)]]
    if len(faces) == 1:
        return [[box(routes, faces[0], _SUM)]]
    # Each half has its own origin, so that distances from its image keep their digits.
    odd, thickness = [route for route in routes if route[0] != route[1]], faces[1] - faces[0]
    halves = [box(odd, faces[0], _SUM, (0, thickness)), box(odd, faces[1], _SUM, (-thickness, 0))]
    even = box([route for route in routes if route not in odd], faces[0], _DIFFERENCE)
    return [[half for half in halves if half.widths[1] > 0] or halves[:1], [even]]
