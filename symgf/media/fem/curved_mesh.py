"""Triangles that follow curves. A point is the complex number ρ + iz.

The triangles lie in a straight plane, where they are split. Each of the mesher's own triangles has a smooth
map onto the curved plane, which its descendants share, so that splitting never changes the geometry. That
map is by blending functions (Gordon and Hall, 1973).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev

from ..._caching import cached_property
from ..core import Block, Numbers

# The vertices of the side opposite each vertex.
SIDES = np.array([[1, 2], [0, 2], [0, 1]])
REFERENCE_VERTICES = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
# No layer starts past this share of an edge, so that what is left is no sliver. Arbitrary.
_LAST_LAYER = 0.6


def cross(left: Numbers, right: Numbers) -> Numbers:
    return (np.conj(left) * right).imag


@dataclass(frozen=True, eq=False)
class Mesh:
    """Each triangle lists its vertices in rising order, so neighbours agree on the direction of an edge."""

    points: np.ndarray
    triangles: np.ndarray
    parents: np.ndarray
    # For each parent: its vertices; its region; and for each side, a Chebyshev series c. The map adds
    # λ_a λ_b c(λ_b − λ_a), where λ_a and λ_b are the barycentric coordinates of that side's ends.
    parent_vertices: np.ndarray
    parent_regions: np.ndarray
    bulges: np.ndarray

    def __len__(self) -> int:
        return len(self.triangles)

    @property
    def regions(self) -> np.ndarray:
        return self.parent_regions[self.parents]

    @cached_property
    def _topology(self) -> tuple[np.ndarray, np.ndarray]:
        ends = self.triangles[:, SIDES].astype(np.int64)
        keys, sides = np.unique(ends[..., 0] * len(self.points) + ends[..., 1], return_inverse=True)
        return np.stack(np.divmod(keys, len(self.points)), axis=-1), sides.reshape(-1, 3)

    @property
    def edges(self) -> np.ndarray:
        """[edge, end]: vertices."""
        return self._topology[0]

    @property
    def sides(self) -> np.ndarray:
        """[triangle, side]: edges."""
        return self._topology[1]

    @property
    def lengths(self) -> np.ndarray:
        return abs(np.diff(self.points[self.edges])[:, 0])

    @property
    def longest_edges(self) -> np.ndarray:
        """For each vertex, its longest edge."""
        longest = np.zeros(len(self.points))
        np.maximum.at(longest, self.edges, self.lengths[:, None])
        return longest

    def edge_maxima(self, values: np.ndarray) -> np.ndarray:
        """For each edge, the larger value of the triangles beside it."""
        maxima = np.full(len(self.edges), -np.inf)
        np.maximum.at(maxima, self.sides, values[:, None])
        return maxima

    @property
    def is_interface(self) -> np.ndarray:
        return self.edge_maxima(self.regions) != -self.edge_maxima(-self.regions)

    @property
    def is_rim(self) -> np.ndarray:
        """Whether each edge bounds the mesh, other than along the axis."""
        return (np.bincount(self.sides.ravel()) == 1) & self.points[self.edges].real.any(axis=1)

    def mapped(self, reference: np.ndarray, rows: Block = slice(None)) -> np.ndarray:
        """[position or its derivative along either reference axis, triangle, point]."""
        weights = np.column_stack([1 - reference.sum(axis=1), reference])
        tables = np.stack(np.broadcast_arrays(weights, [-1, 1, 0], [-1, 0, 1]))
        vertices, parents = self.points[self.triangles[rows]], self.parents[rows]
        result = (tables @ vertices.T).swapaxes(1, 2).copy()
        for side, (first, second) in enumerate(SIDES):
            curved = np.flatnonzero(self.bulges[parents, side].any(axis=-1))
            outer = self.parent_vertices[parents[curved]]
            inner = vertices[curved] - outer[:, side, None]
            to_first, to_second = ((outer[:, end] - outer[:, side])[:, None] for end in (first, second))
            a, b = (
                (tables @ (area / cross(to_first, to_second)).T).swapaxes(1, 2)
                for area in (cross(inner, to_second), cross(to_first, inner))
            )
            series = self.bulges[parents[curved], side].T[..., None]
            value, slope = (
                chebyshev.chebval(b[0] - a[0], c, tensor=False) for c in (series, chebyshev.chebder(series))
            )
            result[0, curved] += a[0] * b[0] * value
            result[1:, curved] += (a[1:] * b[0] + a[0] * b[1:]) * value + a[0] * b[0] * slope * (b - a)[1:]
        return result

    def split(self, is_marked: np.ndarray, fractions: Numbers = 0.5) -> Self:
        """With a new vertex on each marked edge, at its fraction of the way along."""
        start, end = self.points[self.edges].T
        points = np.concatenate([self.points, (start + fractions * (end - start))[is_marked]])
        middles = np.where(is_marked, len(self.points) + np.cumsum(is_marked) - 1, -1)[self.sides]
        triangles, parents = self.triangles, self.parents
        while (is_cut := (middles >= 0).any(axis=1)).any():
            lengths = abs(np.diff(points[triangles[is_cut][:, SIDES]])[..., 0])
            # Cutting the longest side first keeps the angles from shrinking (Rivara, 1984).
            rotation = (
                np.where(middles[is_cut] >= 0, lengths, -1).argmax(axis=1)[:, None] + np.arange(3)
            ) % 3
            apex, left, right = np.take_along_axis(triangles[is_cut], rotation, axis=1).T
            new, facing_left, facing_right = np.take_along_axis(middles[is_cut], rotation, axis=1).T
            none = np.full_like(new, -1)
            triangles = np.vstack([triangles[~is_cut], np.c_[apex, left, new], np.c_[apex, right, new]])
            middles = np.vstack(
                [middles[~is_cut], np.c_[none, none, facing_right], np.c_[none, none, facing_left]]
            )
            parents = np.concatenate([parents[~is_cut], parents[is_cut], parents[is_cut]])
        return replace(self, points=points, triangles=np.sort(triangles, axis=1), parents=parents)

    def halved(self, is_marked: Numbers = True) -> Self:
        """With the marked edges halved, and the longest side of each triangle that has one."""
        is_marked = np.broadcast_to(is_marked, len(self.edges)).copy()
        longest = self.sides[np.arange(len(self)), self.lengths[self.sides].argmax(axis=1)]
        while not is_marked[wanted := longest[is_marked[self.sides].any(axis=1)]].all():
            is_marked[wanted] = True
        return self.split(is_marked)

    def graded(self, vertices: np.ndarray, shortest: float, ratio: float) -> Self:
        """With the edges that leave `vertices` cut to `ratio` of their length, unless they are short."""
        first, second = np.isin(self.edges, vertices).T
        fractions = np.where(first & second, 0.5, np.where(first, ratio, 1 - ratio))
        return self.split((first | second) & (self.lengths > shortest), fractions)

    def layered(self, is_surface: np.ndarray, depths: np.ndarray, ratios: np.ndarray) -> Self:
        """With thin layers along the marked vertices, each `ratios` times as deep as the next.

        An edge that leaves them is cut at its own entry of `depths`, and from there on. All layers are made
        at once, since cutting a thin triangle's diagonal would leave an angle near π.
        """
        points, chains = self.points.tolist(), {}
        for edge in np.flatnonzero(is_surface[self.edges].sum(axis=1) == 1):
            start, end = sorted(self.edges[edge].tolist(), key=lambda vertex: not is_surface[vertex])
            chains[edge], step = [start], points[end] - points[start]
            fraction = depths[edge] / abs(step)
            while fraction < _LAST_LAYER:
                chains[edge].append(len(points))
                points.append(points[start] + fraction * step)
                fraction /= ratios[edge]
            chains[edge].append(end)
        pieces = []
        for triangle, sides in zip(self.triangles.tolist(), self.sides, strict=True):
            rails = [chains[edge] for edge in sides if edge in chains]
            pieces.append(_ladder(*rails) if rails else [triangle])
        triangles, parents = np.sort(np.concatenate(pieces)), self.parents.repeat(list(map(len, pieces)))
        return replace(self, points=np.array(points), triangles=triangles, parents=parents)


def _ladder(left: list[int], right: list[int]) -> list[list[int]]:
    """The triangles between two chains of vertices that meet at their starts or at their ends."""
    if left[0] == right[0]:
        triangles, left, right = [[left[0], left[1], right[1]]], left[1:], right[1:]
    else:
        triangles, left, right = [[left[-1], left[-2], right[-2]]], left[:-1], right[:-1]
    for rung in range(1, max(len(left), len(right))):
        if rung < len(left):
            triangles.append([left[rung - 1], left[rung], right[min(rung, len(right)) - 1]])
        if rung < len(right):
            triangles.append([right[rung - 1], right[rung], left[min(rung, len(left) - 1)]])
    return triangles
