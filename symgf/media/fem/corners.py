"""How singular the field is at a vertex where materials meet.

Near it the field is static, with the potential r^ν Φ(angle), and ν comes from an eigenproblem in the angle
(Meixner, IEEE Trans. Antennas Propag. 20, 442). What a mesh misses there is the energy within its last layer.
"""

import math

import numpy as np

from .curved_mesh import REFERENCE_VERTICES, Mesh

# The angle of one element of the eigenproblem. Arbitrary: the power is needed only roughly.
_CELL = math.pi / 24
# A greater contrast changes no power, and would hide the eigenvalues in rounding. Arbitrary.
_CONTRAST = 1e4
# An eigenvalue under this is that of a constant potential. Arbitrary.
_ZERO = 1e-7
# Derived: the power of a field which is finite at an edge.
_REGULAR = 2.0


def energy_power(mesh: Mesh, vertex: int, eps: np.ndarray, mu: np.ndarray, conducts: np.ndarray) -> float:
    """The energy within r of the vertex is as r to this power. The materials are [triangle, its vertex]."""
    rows, own = np.nonzero(mesh.triangles == vertex)
    tangents = mesh.mapped(REFERENCE_VERTICES, rows)[1:, np.arange(len(rows)), own]
    steps = REFERENCE_VERTICES[(own + np.array([[1], [2]])) % 3] - REFERENCE_VERTICES[own]
    first, second = np.einsum("stx,xt->st", steps, tangents)
    by_angle = np.argsort(np.angle(first / abs(first) + second / abs(second)))
    widths = abs(np.angle(second / first))[by_angle]
    counts = np.ceil(widths / _CELL).astype(int)
    cells, sectors = np.repeat(widths / counts, counts), np.repeat(by_angle, counts)
    is_metal, is_tip = conducts[rows][sectors], mesh.points[vertex].real == 0
    return min(
        _least_power(cells, values[rows, own][sectors], is_metal, is_grounded, m)
        for values, is_grounded in ((eps, True), (mu, False))
        for m in ((0, 1) if is_tip else (None,))
    )


def _least_power(
    cells: np.ndarray, values: np.ndarray, is_metal: np.ndarray, is_grounded: bool, m: int | None
) -> float:
    """By linear elements in the angle: about an edge, or for the order `m` about a tip on the axis."""
    from scipy.linalg import eigvals

    if is_metal.all():
        return _REGULAR
    sizes = abs(values) / abs(values[~is_metal]).min()
    sines = np.ones(len(cells)) if m is None else np.sin(np.cumsum(cells) - cells / 2)
    weights = values / abs(values) * np.minimum(sizes, _CONTRAST) * sines * ~is_metal
    nodes = np.eye(len(cells) + (m is not None))
    left, right = nodes[: len(cells)], np.roll(nodes, -1, axis=0)[: len(cells)]

    def gram(table: np.ndarray, factors: np.ndarray) -> np.ndarray:
        return table.T * (weights * factors) @ table

    mass = gram(left + right, cells / 4) + gram(right - left, cells / 12)
    stiffness = gram(right - left, 1 / cells) + gram(left + right, (m or 0) * cells / (2 * sines) ** 2)
    is_free = ~(left + right)[is_metal].any(axis=0) if is_grounded else (left + right)[~is_metal].any(axis=0)
    if not is_free.any():
        return _REGULAR
    squares = eigvals(*(matrix[np.ix_(is_free, is_free)] for matrix in (stiffness, mass)))
    # A constant potential has no field.
    squares = squares[np.isfinite(squares) & (abs(squares) > _ZERO)]
    return float((2 * np.sqrt(squares + (0 if m is None else 1 / 4)).real).min(initial=_REGULAR))
