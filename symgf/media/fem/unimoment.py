"""The unimoment method for one azimuthal order: finite elements in a sphere, matched to waves on it.

Lengths are in units of the body's enclosing radius, and ε and μ are relative to the host's. On the rim, each
spherical harmonic of the field obeys the impedance of its outgoing wave, so the sphere has no resonances of
its own. The problem is solved with the body and without it, and T comes from the difference of the two. What
the elements lose on the way to the body then cancels, and the error is in proportion to T, however weak.

The method is that of Mei (1974) and, for bodies of revolution, Morgan and Mei (1979).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics.integrate import gauss_nodes
from ...numerics.precision import DOUBLE
from ...numerics.special import STEP, W, fill_outgoing, harmonics
from ..core import blocks
from ..waves import ELECTRIC, MAGNETIC
from .curved_mesh import REFERENCE_VERTICES, SIDES, Mesh, cross
from .elements import Space, quadrature

# Triangles times the square of their functions, in one pass of the assembly. Arbitrary.
_BLOCK = 300_000
# Gauss nodes on an edge of the rim, beyond what the element and the harmonic need. Arbitrary.
_SPARE_NODES = 6
# SuperLU keeps a diagonal pivot of this share of the largest, which preserves sparsity. Arbitrary.
_PIVOT_THRESHOLD = 0.01


@dataclass(frozen=True, eq=False)
class MeshProblem:
    """One mesh and its materials, for every azimuthal order. The rim is the sphere that bounds the mesh."""

    mesh: Mesh
    order: int  # of the elements
    eps: np.ndarray  # [triangle, point of the quadrature], and 1 in a conductor
    mu: np.ndarray
    conducts: np.ndarray
    k: complex
    rim: float
    degree: int
    rim_degree: int  # the highest that is matched


def log_scales(k: complex, degree: int) -> np.ndarray:
    """log s_l for l ≥ 1. s_l T s_l′ is of the order of 1 for a conductor that fills the enclosing sphere."""
    degrees = np.arange(1, degree + 1)
    return _outgoing(k, degree)[0].real + np.log1p((2 * degrees + 1) / abs(k)) / 2


def sizes_over_scales(k: complex, degree: int) -> np.ndarray:
    """ξ_l(k)/s_l for l ≥ 1. Either alone may be too large for a double."""
    return np.exp(_outgoing(k, degree)[0] - log_scales(k, degree))


def scaled_block(problem: MeshProblem, m: int) -> np.ndarray:
    """s_l T s_l′ for one m ≥ 0, as [l, polarisation, l′, polarisation] from l = max(m, 1)."""
    k, rim, low = problem.k, problem.rim, max(m, 1)
    kept, space = problem.degree + 1 - low, Space(problem.mesh, problem.order, m)
    log_xi, slopes = (part[low - 1 :] for part in _outgoing(k * rim, problem.rim_degree))
    on_rim, projections = _projections(space, rim, problem.rim_degree)
    # For each polarisation: r̂×∇×E over E for an outgoing wave, and s_l over that wave's size on the rim.
    admittances, gains = np.empty((2, len(slopes), 2), complex)
    admittances[:, MAGNETIC], admittances[:, ELECTRIC] = -k * slopes, k / slopes
    gains[:kept, MAGNETIC] = np.exp(log_scales(k, problem.degree)[low - 1 :] - log_xi[:kept])
    gains[:kept, ELECTRIC] = gains[:kept, MAGNETIC] / slopes[:kept]

    def response(kinds: int | slice, is_dual: bool = False) -> np.ndarray:
        waves = projections[:, kinds].reshape(-1, len(on_rim))
        wall = rim**2 * (waves.T * admittances[:, kinds].ravel()) @ waves
        sent = gains[:kept, kinds].ravel()
        change = _response_change(problem, space, on_rim, wall, waves[: len(sent)].T, is_dual)
        return -1j * k * rim**2 * sent[:, None] * change * sent

    if m:
        block = response(slice(None)).reshape(kept, 2, kept, 2)
        # The factor i between the two polarisations' harmonics, which the projections leave out.
        block[:, ELECTRIC, :, MAGNETIC] *= 1j
        block[:, MAGNETIC, :, ELECTRIC] *= -1j
        return block
    # The polarisations do not mix. The electric waves' H is azimuthal, as is the magnetic waves' E.
    block = np.zeros((kept, 2, kept, 2), complex)
    for kind in (ELECTRIC, MAGNETIC):
        block[:, kind, :, kind] = response(MAGNETIC, is_dual=kind == ELECTRIC)
    return block


def _outgoing(x: complex, degree: int) -> tuple[np.ndarray, np.ndarray]:
    """log ξ_l and ξ_l′/ξ_l for l ≥ 1, where ξ_l = x h_l(x) itself may overflow."""
    table = np.zeros((2, degree + 1), complex)
    fill_outgoing(x, degree, table)
    logarithms = 1j * (x - math.pi / 2) + np.cumsum(np.log(table[STEP, 1:] / x))
    return logarithms, (table[W, 1:] - np.arange(1, degree + 1)) / x


def _projections(space: Space, rim: float, degree: int) -> tuple[np.ndarray, np.ndarray]:
    """The functions on the rim, and the part of each along each harmonic: [l, polarisation, function]."""
    mesh, low = space.mesh, max(space.m, 1)
    is_rim, degrees = mesh.is_rim, np.arange(low, degree + 1)
    on_rim = space.on(is_rim)
    nodes, weights = gauss_nodes(
        DOUBLE, space.order + _SPARE_NODES + int(degree * mesh.lengths[is_rim].max())
    )
    projections = np.zeros((len(on_rim), len(degrees), 2))
    for side, (start, end) in enumerate(REFERENCE_VERTICES[SIDES]):
        if not (rows := np.flatnonzero(is_rim[mesh.sides[:, side]])).size:
            continue
        field, _, position, tangents = space.shape_functions(
            start + np.outer((1 + nodes) / 2, end - start), rows
        )
        step = np.tensordot(end - start, tangents, 1) / 2
        southwards = step / abs(step) * np.sign(cross(step, position))
        polar = field[:, :, 0] * southwards.real[:, None] + field[:, :, 1] * southwards.imag[:, None]
        tangential = np.stack([polar, field[:, :, 2]], axis=2)[:, space.shared]
        direction = position / abs(position)
        table = harmonics(direction.imag.ravel(), direction.real.ravel(), space.m, degree)[1:, low:]
        table = table.reshape(2, len(degrees), *position.shape) * direction.real * abs(step) * weights / rim
        parts = np.empty((*tangential.shape[:2], len(degrees), 2))
        for kind, harmonic in ((ELECTRIC, table), (MAGNETIC, table[::-1])):
            parts[..., kind] = np.einsum("tfcp,cltp->tfl", tangential, harmonic, optimize=True)
        is_on = np.isin(space.numbers[rows], on_rim)
        np.add.at(projections, np.searchsorted(on_rim, space.numbers[rows][is_on]), parts[is_on])
    if space.m:
        # A gradient has no magnetic part, and at low frequency even the rounding of one would show.
        projections[on_rim >= space.first_w, :, MAGNETIC] = 0
    return on_rim, np.moveaxis(projections / np.sqrt(2 * degrees * (degrees + 1))[:, None], 0, -1)


def _response_change(
    problem: MeshProblem, space: Space, on_rim: np.ndarray, wall: np.ndarray, loads: np.ndarray, is_dual: bool
) -> np.ndarray:
    """loadsᵀ (A⁻¹ − A₀⁻¹) loads, with the body in A and not in A₀, taken without that subtraction."""
    empty, filled = _local_matrices(problem, space, is_dual)
    is_free = np.zeros(space.size, bool)
    is_free[space.numbers[~problem.conducts]] = True
    # On a conductor the tangential E vanishes, and H needs no condition.
    if not is_dual:
        is_free[space.numbers[problem.conducts]] = False
    without = _solved(space, empty, np.ones(space.size, bool), on_rim, wall, loads)
    within = _solved(space, filled, is_free, on_rim, wall, loads)
    residual = _assembled(space, empty - filled) @ within
    residual[~is_free] += _assembled(space, filled)[~is_free] @ within
    return without.T @ residual


def _local_matrices(problem: MeshProblem, space: Space, is_dual: bool) -> np.ndarray:
    """Each triangle's matrix on its shared functions, without the body and with it."""
    eps, mu = (problem.mu, problem.eps) if is_dual else (problem.eps, problem.mu)
    reference, weights = quadrature(space.order)
    matrices = np.empty((2, len(space.mesh), len(space.shared), len(space.shared)), complex)
    for rows in blocks(len(space.mesh), 1 + _BLOCK // (len(space.shared) + len(space.inner)) ** 2):
        field, curl, position, tangents = space.shape_functions(reference, rows)
        volume = weights * position.real * abs(cross(*tangents))
        stiffness, mass = _gram(curl, volume), _gram(field, volume)
        matrices[:, rows] = _condensed(space, stiffness, problem.k**2 * mass)
        body = np.flatnonzero(((eps[rows] != 1) | (mu[rows] != 1)).any(axis=1))
        stiffness = _weighted(stiffness[body], curl, body, volume, 1 / mu[rows][body])
        mass = _weighted(mass[body], field, body, volume, eps[rows][body])
        matrices[1, rows.start + body] = _condensed(space, stiffness, problem.k**2 * mass)
    matrices[1, problem.conducts] = 0
    return matrices


def _gram(table: np.ndarray, weights: np.ndarray) -> np.ndarray:
    shape = (*table.shape[:2], math.prod(table.shape[2:]))
    return (table * weights[:, None, None]).reshape(shape) @ table.reshape(shape).swapaxes(1, 2)


def _weighted(
    plain: np.ndarray, table: np.ndarray, rows: np.ndarray, volume: np.ndarray, factors: np.ndarray
) -> np.ndarray:
    if (factors == factors[:, :1]).all():
        return plain * factors[:, :1, None]
    return _gram(table[rows], volume[rows] * factors.real) + 1j * _gram(
        table[rows], volume[rows] * factors.imag
    )


def _condensed(space: Space, stiffness: np.ndarray, mass: np.ndarray) -> np.ndarray:
    """With the functions that lie within one triangle eliminated."""
    matrix = -mass if mass.imag.any() or stiffness.imag.any() else -mass.real
    matrix[:, : stiffness.shape[1], : stiffness.shape[1]] += (
        stiffness if np.iscomplexobj(matrix) else stiffness.real
    )
    shared, inner = space.shared, space.inner
    coupling = matrix[:, inner[:, None], shared]
    eliminated = np.linalg.solve(matrix[:, inner[:, None], inner], coupling)
    return matrix[:, shared[:, None], shared] - coupling.swapaxes(1, 2) @ eliminated


def _assembled(space: Space, matrices: np.ndarray, numbers: np.ndarray | None = None) -> Any:
    """A sparse matrix of SciPy's."""
    from scipy import sparse

    numbers = (space.numbers if numbers is None else numbers).astype(np.int32)
    places = (index.ravel() for index in np.broadcast_arrays(numbers[:, :, None], numbers[:, None]))
    return sparse.csr_array((matrices.ravel(), tuple(places)), shape=(space.size, space.size))


def _solved(
    space: Space,
    local: np.ndarray,
    is_free: np.ndarray,
    on_rim: np.ndarray,
    wall: np.ndarray,
    loads: np.ndarray,
) -> np.ndarray:
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import splu

    matrix = (_assembled(space, local) + _assembled(space, wall, on_rim[None]))[is_free][:, is_free]
    # The functions' sizes span many decades, and pivoting would take the largest for the best.
    sizes = np.bincount(space.numbers.ravel(), abs(np.diagonal(local, axis1=1, axis2=2)).ravel())
    scale = diags_array(sizes[is_free] ** -0.5)
    factors = splu(
        (scale @ matrix @ scale).tocsc(), "MMD_AT_PLUS_A", _PIVOT_THRESHOLD, options={"SymmetricMode": True}
    )
    solution = np.zeros((space.size, loads.shape[1]), complex)
    solution[on_rim] = loads
    solution[is_free] = scale @ factors.solve(scale @ solution[is_free])
    return solution
