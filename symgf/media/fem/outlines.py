"""The outline of a region in the half-plane ρ ≥ 0. A point is the complex number ρ + iz."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._errors import InputError
from ..core import Numbers, checks, fem_library, is_list

# Points this close, for the size of the body, are the same point. Arbitrary, as are all the rest.
COINCIDENT = 1e-9
MAX_PIECES = 2000
# The values of t at which a curve is checked, and the step in t that gives its tangent at an end.
_SAMPLES, _TANGENT_STEP = np.linspace(0, 1, 1025), 1e-7
# Enough to show a curve's shape in a saved file.
_COARSE_SAMPLES = np.arange(32) / 32
# A sampled peak of the distance within this share of the highest may hide the true one.
_NEAR_HIGHEST = 0.99

# A Shapely polygon. That library is optional, and ships no types.
Polygon: TypeAlias = Any
# A user's outline, or a list of them: see `BodyOfRevolution`.
GivenOutline: TypeAlias = Any


@dataclass(frozen=True)
class StraightPiece:
    start: complex
    end: complex

    def __call__(self, t: np.ndarray) -> np.ndarray:
        return self.start * (1 - t) + self.end * t


@dataclass(frozen=True)
class Meridian:
    """Half an ellipse, from the top of the axis to the bottom."""

    radius_xy: float
    radius_z: float
    center: float = 0.0

    def __call__(self, t: Numbers) -> tuple[Numbers, Numbers]:
        return self.radius_xy * np.sin(np.pi * t), self.center + self.radius_z * np.cos(np.pi * t)


@dataclass(frozen=True)
class CurvedPiece:
    """A user's function of t from 0 to 1."""

    name: str
    function: Callable[[Numbers], Numbers]

    def __call__(self, t: np.ndarray) -> np.ndarray:
        pairs = evaluated(self.name, self.function, ["t"], [t], 2)
        rho, z = checks.finite(f"{self.name}(t)", pairs)
        return rho + 1j * z


Curve = StraightPiece | CurvedPiece


class Corner(NamedTuple):
    """A joint between two curves."""

    point: complex
    angle: float  # by which the surface turns there
    share: float  # of the outline's length, that its two sides have


def evaluated(
    name: str,
    function: Callable[..., Numbers],
    names: list[str],
    arguments: Sequence[np.ndarray],
    parts: int = 1,
) -> np.ndarray:
    """A user's function on arrays, or on one point at a time if it cannot take them, as [part, ...]."""
    shape, columns = arguments[0].shape, [argument.ravel() for argument in arguments]

    def split(result: Numbers) -> list[Numbers]:
        pieces = [result] if parts == 1 else list(result)
        if len(pieces) != parts:
            raise ValueError(f"it returned {len(pieces)} values")
        return pieces

    try:
        with np.errstate(all="ignore"):
            pieces = split(function(*(column.copy() for column in columns)))
        # One number for all points may come from a sum over them, so it is not trusted.
        if any(np.ndim(piece) for piece in pieces):
            return np.array([np.broadcast_to(piece, columns[0].shape) for piece in pieces]).reshape(
                -1, *shape
            )
    except (TypeError, ValueError):
        pass
    try:
        rows = [
            split(function(*point)) for point in zip(*(column.tolist() for column in columns), strict=True)
        ]
        return np.array(rows).T.reshape(parts, *shape)
    except (TypeError, ValueError) as error:
        returned = "a number" if parts == 1 else "(rho, z)"
        raise InputError(
            f"{name} must be a function of ({', '.join(names)}) that returns {returned}, but: {error}"
        ) from error


@dataclass(frozen=True)
class RegionOutline:
    """A closed loop of curves, each of which starts where the last one ends."""

    curves: tuple[Curve, ...]
    radius: float

    @classmethod
    def checked(cls, name: str, value: GivenOutline) -> "RegionOutline":
        items = _items(name, value)
        size = max(abs(samples).max() for _, samples in items)
        if size < checks.SMALLEST:
            raise InputError(f"{name} = {checks.shown(value)} encloses nothing; give it a size, in m")
        curves: list[Curve] = []
        for index, (item, samples) in enumerate(items):
            if (lowest := samples[samples.real.argmin()]).real < -COINCIDENT * size:
                raise InputError(
                    f"{name} reaches (rho, z) = {shown(lowest)}, with rho < 0; give only the half at "
                    "rho ≥ 0, which is then turned about the z axis"
                )
            if isinstance(item, CurvedPiece):
                _require_unbroken(item, size)
                curves.append(item)
            end, following = samples[-1], items[(index + 1) % len(items)][1][0]
            if abs(following - end) > COINCIDENT * size:
                curves.append(StraightPiece(end, following))
        outline = cls(
            tuple(curves), float(max((_greatest_distance(curve) for curve in curves), default=size))
        )
        outline._require_simple(name, value)
        return outline

    def polygon(self, unit: float) -> Polygon:
        return polygon(np.concatenate([_sampled(curve)[:-1] for curve in self.curves]) / unit)

    def coarse_points(self) -> np.ndarray:
        """Round the loop, with those that lie on the axis put exactly there."""
        loop = np.concatenate(
            [
                curve(_COARSE_SAMPLES[: 1 if isinstance(curve, StraightPiece) else None])
                for curve in self.curves
            ]
        )
        return loop - np.where(loop.real > COINCIDENT * self.radius, 0, loop.real)

    def interior_point(self) -> np.ndarray:
        """As an array of one entry."""
        point = self.polygon(self.radius).point_on_surface()
        return np.array([complex(point.x, point.y) * self.radius])

    def corners(self) -> Iterator[Corner]:
        paths = [_sampled(curve) for curve in self.curves]
        on_axis = [abs(path.real).max() <= COINCIDENT * self.radius for path in paths]
        lengths = np.where(on_axis, 0, [abs(np.diff(path)).sum() for path in paths])
        ends = np.array([0, _TANGENT_STEP, 1 - _TANGENT_STEP, 1])
        tangents = [np.diff(curve(ends))[::2] for curve in self.curves]
        for index, path in enumerate(paths):
            arriving, leaving = tangents[index - 1][1], tangents[index][0]
            if on_axis[index] and on_axis[index - 1]:
                continue
            # At a pole, the surface goes on as its own mirror image.
            if on_axis[index]:
                leaving = arriving.conjugate()
            elif on_axis[index - 1]:
                arriving = leaving.conjugate()
            share = (lengths[index] + lengths[index - 1]) / lengths.sum()
            yield Corner(path[0], abs(np.angle(leaving * arriving.conjugate())), share)

    def _require_simple(self, name: str, value: GivenOutline) -> None:
        shapely = fem_library("shapely")
        is_loop = sum(len(_sampled(curve)) - 1 for curve in self.curves) > 2
        if not is_loop or (shape := self.polygon(self.radius)).convex_hull.area < COINCIDENT:
            raise InputError(
                f"{name} = {checks.shown(value)} encloses nothing; give three or more points that are not in "
                "one line"
            )
        if not shape.is_valid:
            place = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").split()
            raise InputError(
                f"{name} crosses or touches itself at (rho, z) = "
                f"{shown(complex(*map(float, place)) * self.radius)}; list its points in order along the edge"
            )


def require_nested(outlines: Sequence[RegionOutline]) -> None:
    """Any two regions lie apart, or the earlier within the later."""
    unit = max(outline.radius for outline in outlines)
    for (first, inner), (second, outer) in combinations(enumerate(o.polygon(unit) for o in outlines), 2):
        shared, slack = inner.intersection(outer).area, COINCIDENT * min(inner.length, outer.length)
        if shared > max(slack, outer.area - slack):
            raise InputError(
                f"outline[{second}] lies within outline[{first}], which hides it; list the regions from the "
                "innermost outwards"
            )
        if slack < shared < inner.area - slack:
            raise InputError(
                f"outline[{first}] crosses outline[{second}]; each region must lie within a later one, or "
                "outside it"
            )


def polygon(points: np.ndarray) -> Polygon:
    return fem_library("shapely").Polygon(pairs(points))


def pairs(points: np.ndarray) -> np.ndarray:
    """With (ρ, z) along a new last axis."""
    return np.stack([points.real, points.imag], axis=-1)


def shown(point: complex) -> str:
    return f"({point.real:.6g}, {point.imag:.6g})"


def _items(name: str, value: GivenOutline) -> list[tuple[CurvedPiece | None, np.ndarray]]:
    """Each arc or point, and its samples."""
    if not callable(value) and not (is_list(value) and 0 < len(value) <= MAX_PIECES):
        raise InputError(
            f"{name} = {checks.shown(value)} must be a list of up to {MAX_PIECES} points (rho, z), or a "
            "function of t from 0 to 1 that returns (rho, z)"
        )
    items: list[tuple[CurvedPiece | None, np.ndarray]] = []
    for label, item in (
        [(name, value)] if callable(value) else [(f"{name}[{i}]", v) for i, v in enumerate(value)]
    ):
        if callable(item):
            items.append((arc := CurvedPiece(label, item), _sampled(arc)))
        elif (point := checks.finite(label, item)).shape == (2,):
            items.append((None, np.array([complex(*point)])))
        else:
            raise InputError(
                f"{label} = {checks.shown(item)} must be one point (rho, z); for several regions, give a "
                "list of outlines and a list of as many eps"
            )
    return items


def _sampled(curve: Curve) -> np.ndarray:
    return curve(_SAMPLES[[0, -1]] if isinstance(curve, StraightPiece) else _SAMPLES)


def _require_unbroken(arc: CurvedPiece, size: float) -> None:
    """Halving an interval shortens the arc over it, unless it holds a jump."""
    t = _SAMPLES
    for _ in range(5):
        steps = abs(np.diff(arc(t)))
        low, high = t[steps.argmax() :][:2]
        t = np.linspace(low, high, 257)
    if steps.max() > math.sqrt(COINCIDENT) * size:
        raise InputError(f"{arc.name} jumps at t = {low:.6g}; list the parts on either side as two functions")


def _greatest_distance(curve: Curve) -> float:
    """The greatest distance from the origin, by zooming in on each peak of the samples."""
    distances = abs(_sampled(curve))
    if isinstance(curve, StraightPiece):
        return distances.max()
    padded = np.pad(distances, 1)
    is_peak = (
        (distances >= padded[:-2]) & (distances >= padded[2:]) & (distances > _NEAR_HIGHEST * distances.max())
    )
    peaks, step = _SAMPLES[is_peak], _SAMPLES[1]
    for _ in range(8):
        t = np.clip(peaks[:, None] + step * np.linspace(-1, 1, 17), 0, 1)
        peaks, step = t[np.arange(len(t)), abs(curve(t)).argmax(axis=1)], step / 8
    # A round outline keeps the radius that was typed, and not its largest rounding.
    candidates = distances[0], distances[-1], distances[len(distances) // 2], abs(curve(peaks)).max()
    return next(value for value in candidates if value >= max(candidates) * (1 - 1e-15))
