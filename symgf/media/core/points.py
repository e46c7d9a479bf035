"""Points, and directions that stand for points at infinity."""

from dataclasses import dataclass

import numpy as np

from ..._caching import cached_property
from ...numerics.precision import DOUBLE, Arithmetic, Array, cos, midpoint, sin, sqrt
from .argument_types import Numbers
from .checks import rounding_width


@dataclass(frozen=True)
class Places:
    """Points, or directions that stand for points at infinity.

    Attributes
    ----------
    rows
        One for each place, in doubles, which every precision takes as exact.
    kind
        "point" for (x, y, z), "direction" for a vector of any length, or "angles" for (θ, φ).
    residues
        What rounding took from rows that were moved to another origin.
    """

    rows: np.ndarray
    kind: str = "point"
    residues: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, indices: slice | np.ndarray) -> "Places":
        if isinstance(indices, slice) and indices == slice(None):
            return self
        residues = None if self.residues is None else self.residues[indices]
        return Places(self.rows[indices], self.kind, residues)

    @classmethod
    def repeated(cls, row: Numbers, count: int, kind: str = "point") -> "Places":
        return cls(np.broadcast_to(row, (count, 3)), kind)

    @property
    def is_far(self) -> bool:
        """Whether the places are directions."""
        return self.kind != "point"

    @cached_property
    def lengths(self) -> np.ndarray:
        """Of the rows, in doubles."""
        return np.asarray(length(self.rows))

    def about(self, center: np.ndarray, radii: np.ndarray) -> "Places":
        """As seen from `center`. A point that lay within rounding of one of its spheres is moved onto it."""
        rows = self.rows - center
        # Knuth's two-sum gives the rounding error of that difference exactly.
        back = rows - self.rows
        residues = (self.rows - (rows - back)) - (center + back)
        distances = length(rows)
        nearest = radii[abs(distances[:, None] - radii).argmin(axis=1)]
        is_on = abs(distances - nearest) <= rounding_width(abs(center).max() + nearest)
        rows[is_on] *= (nearest[is_on] / distances[is_on])[:, None]
        return Places(rows, residues=residues * ~is_on[:, None])

    def distinct(self) -> tuple["Places", np.ndarray]:
        """Each place once, and where each of the given ones is among them."""
        keys = self.rows if self.residues is None else np.hstack([self.rows, self.residues])
        if len(keys) == 1 or (keys == keys[0]).all():
            return self[:1], np.zeros(len(self), int)
        _, first, ids = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        return self[first], ids.ravel()

    def _exact(self, arithmetic: Arithmetic) -> Array:
        rows = arithmetic.real(self.rows)
        return rows if self.residues is None else midpoint(rows + arithmetic.real(self.residues))

    def describe(self, index: int) -> str:
        name = "the direction (theta, phi) =" if self.kind == "angles" else f"the {self.kind}"
        return f"{name} {tuple(self.rows[index].tolist())}"

    def vectors(self, arithmetic: Arithmetic = DOUBLE) -> Array:
        """Positions, or unit vectors if the places are far."""
        if self.kind == "angles":
            return self.frames(arithmetic)[:, 0]
        rows = self._exact(arithmetic)
        return rows / length(rows)[:, None] if self.is_far else rows

    def frames(self, arithmetic: Arithmetic) -> Array:
        """frames[place] has the rows r̂, θ̂ and φ̂. On the axis φ is 0, and at the origin θ is too."""
        rows = self._exact(arithmetic)
        if self.kind == "angles":
            (cos_t, cos_p), (sin_t, sin_p) = cos(rows.T), sin(rows.T)
        else:
            across, cos_p, sin_p = polar(rows[:, 0], rows[:, 1])
            _, cos_t, sin_t = polar(rows[:, 2], across)
        return spherical_frames(cos_t, sin_t, cos_p, sin_p)


def spherical_frames(cos_t: Array, sin_t: Array, cos_p: Array, sin_p: Array) -> Array:
    columns = (
        (sin_t * cos_p, sin_t * sin_p, cos_t),
        (cos_t * cos_p, cos_t * sin_p, -sin_t),
        (-sin_p, cos_p, 0 * cos_p),
    )
    frames = np.array(columns)
    return frames.transpose(-1, *range(frames.ndim - 1))


def dot(left: Array, right: Array) -> Array:
    return left[..., 0] * right[..., 0] + left[..., 1] * right[..., 1] + left[..., 2] * right[..., 2]


def length(vectors: Array) -> Array:
    return sqrt(dot(vectors, vectors))


def polar(x: Array, y: Array) -> tuple[Array, Array, Array]:
    """The length of (x, y), and the cosine and sine of its angle, which is 0 for no length."""
    x, y = midpoint(x), midpoint(y)
    radius = sqrt(x * x + y * y) if x.dtype == object else np.hypot(x, y)
    if x.dtype != object and radius.all():
        return radius, x / radius, y / radius
    is_zero = (radius == 0).astype(int)
    return radius, (x + is_zero) / (radius + is_zero), y / (radius + is_zero)
