"""Mesh a half-disc about the outlines with Netgen (Schöberl, 1997), and bend the triangles onto the curves.

Netgen is given chords. A chord is halved until a short series follows its arc, its arc keeps clear of the
other chords, and the triangles beside it stay well shaped when they are bent.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..._errors import ConvergenceError
from ..._locks import fork_safe_lock
from ..core import Numbers, fem_library
from .curved_mesh import SIDES, Mesh, cross
from .outlines import (
    COINCIDENT,
    CurvedPiece,
    Meridian,
    Polygon,
    RegionOutline,
    StraightPiece,
    pairs,
    polygon,
    shown,
)

# These constants are arbitrary. They decide whether a mesh is found and how many triangles it has; its
# error is held by `misfit`, and by the refinement that follows.

# Of the Chebyshev series that follows an arc, with the points at which it is fitted and checked.
_SERIES_DEGREE = 11
_FITTED, _CHECKED = chebyshev.chebpts1(_SERIES_DEGREE + 1), chebyshev.chebpts2(3 * _SERIES_DEGREE)
# How far an arc may stray from its chord, for the chord's length.
_MAX_BULGE = 0.12
# A shorter chord is left straight. Only a kink leads to one.
_SHORTEST = 3e-6
# Of a bent triangle, over that of its straight one.
_LEAST_JACOBIAN = 0.4
_MAX_CHORDS, _MAX_PASSES = 6000, 40
# How fast the triangles' size may change. Netgen is tried with the gentler ones when it fails.
_GRADINGS = (0.7, 0.4, 0.25, 0.15)
# The points of the reference triangle at which the Jacobian is checked.
_PROBES = np.array([(i, j) for i in range(7) for j in range(7 - i)]) / 6
# Netgen keeps its state in globals.
_lock = fork_safe_lock()


class _Chords(NamedTuple):
    """Of all the arcs in turn, the rim first."""

    arcs: np.ndarray  # the index of each one's arc
    spans: np.ndarray  # [chord, end]: the arc's parameter
    ends: np.ndarray
    series: np.ndarray  # as in `Mesh.bulges`
    heights: np.ndarray  # of the arc over the chord
    misfits: np.ndarray  # of the series

    @property
    def lengths(self) -> np.ndarray:
        return abs(self.ends[:, 1] - self.ends[:, 0])


def generate_mesh(
    outlines: Sequence[RegionOutline], unit: float, rim: float, sizes: tuple[float, float], misfit: float
) -> Mesh:
    """Lengths are in `unit`s. A triangle's region is the first outline about it, or one past the last.

    The mesh reaches the radius `rim`, has edges of about `sizes` within it and along it, and strays from the
    arcs by `misfit`.
    """
    curves = [curve for outline in outlines for curve in outline.curves]
    arcs = [
        CurvedPiece("the rim", Meridian(rim * unit, rim * unit)),
        *(c for c in curves if isinstance(c, CurvedPiece)),
    ]
    straight = [[c.start / unit, c.end / unit] for c in curves if isinstance(c, StraightPiece)]
    lines = np.array([[-1j * rim, 1j * rim], *straight])
    breaks = [_first_breaks(arc, sizes[index == 0] * unit) for index, arc in enumerate(arcs)]
    for _ in range(_MAX_PASSES):
        each = [_chords(index, arc, breaks[index], unit) for index, arc in enumerate(arcs)]
        chords = _Chords(*map(np.concatenate, zip(*each, strict=True)))
        is_poor = (chords.heights > _MAX_BULGE * chords.lengths) | (chords.misfits > misfit)
        cut, fractions = np.flatnonzero(is_poor) if is_poor.any() else _crowded_chords(chords, lines), 0.5
        if not cut.size:
            points, triangles, cut, fractions = _triangulated(chords, lines, sizes[0])
        if not cut.size:
            mesh, beside = _bent(points, triangles, _polygons(outlines, chords, unit), chords)
            cut, fractions = np.setdiff1d(beside[_is_distorted(mesh)], -1), 0.5
        if not cut.size:
            return mesh
        if len(chords.arcs) + len(cut) > _MAX_CHORDS:
            break
        low, high = chords.spans[cut].T
        new = low + fractions * (high - low)
        breaks = [np.union1d(t, new[chords.arcs[cut] == index]) for index, t in enumerate(breaks)]
    place = chords.ends[cut[chords.lengths[cut].argmin()], 0] * unit
    raise ConvergenceError(
        f"no mesh follows the outline near (rho, z) = {shown(place)}, where a curve touches another or "
        "nearly does; leave a wider gap, or let the curves end at a common point"
    )


def _first_breaks(arc: CurvedPiece, size: float) -> np.ndarray:
    """Evenly along the arc, however unevenly its parameter runs."""
    t = np.linspace(0, 1, 257)
    along = np.append(0, np.cumsum(abs(np.diff(arc(t)))))
    inner = np.linspace(0, along[-1], max(4, math.ceil(along[-1] / size) + 1) + 1)[1:-1]
    return np.concatenate([[0], np.interp(inner, along, t), [1]])


def _chords(index: int, arc: CurvedPiece, breaks: np.ndarray, unit: float) -> _Chords:
    spans = np.column_stack([breaks[:-1], breaks[1:]])
    ends = arc(spans) / unit

    def offsets(s: np.ndarray) -> np.ndarray:
        weights = np.array([1 - s, 1 + s]) / 2
        return arc(np.clip(spans @ weights, 0, 1)) / unit - ends @ weights

    series = chebyshev.chebfit(_FITTED, (offsets(_FITTED) * 4 / (1 - _FITTED**2)).T, _SERIES_DEGREE)
    exact = offsets(_CHECKED)
    misfits = abs(chebyshev.chebval(_CHECKED, series) * (1 - _CHECKED**2) / 4 - exact).max(axis=1)
    heights = abs(exact).max(axis=1)
    # Along the axis an arc is a line, whatever its pace.
    is_bent = (abs(ends[:, 1] - ends[:, 0]) + heights > _SHORTEST) & (
        abs(ends.real).max(axis=1) + abs(exact.real).max(axis=1) > COINCIDENT
    )
    bent = (series.T * is_bent[:, None], heights * is_bent, misfits * is_bent)
    return _Chords(np.full(len(spans), index), spans, ends, *bent)


def _crowded_chords(chords: _Chords, lines: np.ndarray) -> np.ndarray:
    """The chords whose arcs may meet a chord or a line with which they share no end."""
    shapely, ends = fem_library("shapely"), np.concatenate([chords.ends, lines])
    segments = shapely.linestrings(pairs(ends))
    own, other = shapely.STRtree(segments).query(segments[: len(chords.ends)], "dwithin", 2 * chords.heights)
    # An end may also lie part of the way along a line.
    gaps = shapely.distance(shapely.points(pairs(ends[own])), segments[other, None]).min(axis=1)
    between_ends = abs(ends[own, :, None] - ends[other, None]).min(axis=(1, 2))
    return np.unique(own[np.where(other < len(chords.ends), between_ends, gaps) > 2 * COINCIDENT])


def _graph(chords: _Chords, lines: np.ndarray) -> tuple[np.ndarray, dict[tuple[int, int], int]]:
    """The distinct points, and each distinct edge with its chord or −1. A line is cut at the points on it."""
    from scipy.spatial import KDTree

    shapely, ends = fem_library("shapely"), np.concatenate([chords.ends, lines]).ravel()
    ends = np.where(ends.real <= COINCIDENT, 1j * ends.imag, ends)
    coincident = KDTree(pairs(ends)).query_ball_point(pairs(ends), 2 * COINCIDENT)
    kept, numbers = np.unique([min(group) for group in coincident], return_inverse=True)
    points, numbers = ends[kept], numbers.reshape(-1, 2)
    edges = {(a, b): chord for chord, (a, b) in enumerate(numbers[: len(chords.ends)].tolist()) if a != b}
    tree = shapely.STRtree(shapely.points(pairs(points)))
    for line in points[numbers[len(chords.ends) :]]:
        met = tree.query(shapely.linestrings(pairs(line)), "dwithin", 2 * COINCIDENT)
        for a, b in pairwise(met[abs(points[met] - line[0]).argsort()].tolist()):
            if (b, a) not in edges:
                edges.setdefault((a, b), -1)
    return points, edges


def _triangulated(
    chords: _Chords, lines: np.ndarray, size: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray, Numbers]:
    """Points and triangles; then the bent chords that Netgen has cut, once for each cut, and where."""
    points, edges = _graph(chords, lines)
    with _lock:
        geometry = fem_library("netgen.geom2d").SplineGeometry()
        for point in points:
            geometry.AppendPoint(point.real, point.imag)
        for (a, b), chord in edges.items():
            # The rim runs downwards and the axis up, so that the mesh is on their right.
            is_axis = points[a].real == points[b].real == 0
            ends = sorted((a, b), key=lambda end: points[end].imag) if is_axis else (a, b)
            is_inside = not is_axis and (chord < 0 or chords.arcs[chord] > 0)
            geometry.Append(["line", *ends], leftdomain=int(is_inside), rightdomain=1)
        mesh = _netgen_mesh(geometry, size)
        points = mesh.Coordinates() @ np.array([1, 1j])
        # Some versions of Netgen pad a triangle's nodes to eight.
        triangles, segments = mesh.Elements2D().NumPy()["nodes"][:, :3] - 1, mesh.Elements1D().NumPy()
        starts, owners = (
            points[segments["nodes"][:, 0] - 1],
            np.array([*edges.values()])[segments["index"] - 1],
        )
    is_bent = (owners >= 0) & (chords.heights[owners] > 0)
    starts, owners = starts[is_bent], owners[is_bent]
    gaps = abs(starts[:, None] - chords.ends[owners])
    is_cut = gaps.min(axis=1) > 4 * COINCIDENT
    return points, np.sort(triangles, axis=1), owners[is_cut], (gaps[:, 0] / gaps.sum(axis=1))[is_cut]


def _netgen_mesh(geometry: Any, size: float) -> Any:
    """Both objects are Netgen's."""
    for grading in _GRADINGS:
        with suppress(fem_library("netgen.meshing").NgException):
            return geometry.GenerateMesh(maxh=size, grading=grading)
    raise ConvergenceError(
        "Netgen could not mesh the outline; remove any gap or edge that is under 1e-5 of the body's size"
    )


def _polygons(outlines: Sequence[RegionOutline], chords: _Chords, unit: float) -> list[Polygon]:
    """Each outline as the mesher saw it."""
    arcs = count(1)

    def starts(curve: StraightPiece | CurvedPiece) -> Numbers:
        return (
            [curve.start / unit]
            if isinstance(curve, StraightPiece)
            else chords.ends[chords.arcs == next(arcs), 0]
        )

    return [polygon(np.concatenate([starts(curve) for curve in outline.curves])) for outline in outlines]


def _bent(
    points: np.ndarray, triangles: np.ndarray, polygons: list[Polygon], chords: _Chords
) -> tuple[Mesh, np.ndarray]:
    """The mesh, and for each side of each triangle its chord or −1."""
    from scipy.spatial import KDTree

    vertices, shapely = points[triangles], fem_library("shapely")
    is_within = [shapely.contains_xy(shape, pairs(vertices.mean(axis=1))) for shape in polygons]
    regions = np.argmax([*is_within, np.ones(len(triangles), bool)], axis=0)
    numbers = KDTree(pairs(points)).query(pairs(chords.ends))[1].tolist()
    found = {(min(pair), max(pair)): chord for chord, pair in enumerate(numbers) if chords.heights[chord]}
    beside = np.array([found.get(tuple(side), -1) for side in triangles[:, SIDES].reshape(-1, 2).tolist()])
    series = chords.series * np.where(np.diff(numbers) < 0, -1, 1) ** np.arange(_SERIES_DEGREE + 1)
    beside = beside.reshape(-1, 3)
    bulges = np.where(beside[..., None] >= 0, series[beside], 0)
    return Mesh(points, triangles, np.arange(len(triangles)), vertices, regions, bulges), beside


def _is_distorted(mesh: Mesh) -> np.ndarray:
    straight = cross(*(mesh.parent_vertices[:, 1:] - mesh.parent_vertices[:, :1]).T)
    return (cross(*mesh.mapped(_PROBES)[1:]) / straight[:, None]).min(axis=1) < _LEAST_JACOBIAN
