"""Curl-conforming elements for a field that varies as exp(imφ), in the half-plane ρ ≥ 0.

For m ≠ 0 the field is ∇(ρ w exp(imφ)) + ρ e exp(imφ), with e in the meridian plane and in the space of
Nédélec (1980), and w in Lagrange's. The axis then needs no condition, no integrand is singular on it, and the
curl of the gradient is exactly zero, so that a body far smaller than a wavelength loses no digits.
For m = 0 a field that is purely azimuthal is ρ w φ̂.

The components are ρ, z and φ, without the factors of i that would only make the matrices complex.
"""

import atexit
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..core import Block, Numbers, fem_library
from .curved_mesh import Mesh, cross


@cache
def quadrature(order: int) -> tuple[np.ndarray, np.ndarray]:
    """Points and weights on the reference triangle, for products of the elements of that order."""
    basix = fem_library("basix")
    return basix.make_quadrature(basix.CellType.triangle, 2 * order + 5)


def roughness(values: np.ndarray, order: int) -> np.ndarray:
    """What polynomials below that order cannot follow, in values[triangle, point of the quadrature]."""
    basix, (points, weights) = fem_library("basix"), quadrature(order)
    table = basix.tabulate_polynomials(
        basix.PolynomialType.legendre, basix.CellType.triangle, order - 1, points
    )
    return values - (values * weights) @ table.T @ table


@cache
def _reference_elements(order: int) -> tuple[Any, Any]:
    """Basix's two elements. Each lists the functions of the vertices, of each side, and of the interior."""
    basix = fem_library("basix")
    triangle, variants = basix.CellType.triangle, basix.LagrangeVariant
    return (
        basix.create_element(basix.ElementFamily.N1E, triangle, order, variants.legendre),
        basix.create_element(basix.ElementFamily.P, triangle, order, variants.gll_warped),
    )


# Basix prints a report of each element that is still alive when Python ends.
atexit.register(_reference_elements.cache_clear)


@cache
def _with_gradients(order: int) -> tuple[np.ndarray, np.ndarray]:
    """[function, Basix's function] of a basis of Nédélec's space that holds gradients, and which they are.

    Their curl is then exactly zero. Its rounding would outweigh the other terms in a corner's tiny triangles.
    """
    edge, node = _reference_elements(order)
    gradients = edge.interpolation_matrix @ node.tabulate(1, edge.points)[1:, ..., 0].reshape(-1, node.dim)
    basis, is_gradient = np.eye(edge.dim), np.zeros(edge.dim, bool)
    # On a side, the first function has the constant tangential part, which no such gradient has.
    for own, potentials in zip(edge.entity_dofs[1], node.entity_dofs[1], strict=True):
        basis[own[1:]], is_gradient[own[1:]] = gradients[:, potentials].T, True
    (own,), (potentials,) = edge.entity_dofs[2], node.entity_dofs[2]
    basis[np.ix_(own, own)] = np.linalg.qr(gradients[np.ix_(own, potentials)], "complete")[0].T
    is_gradient[own[: len(potentials)]] = True
    return basis, is_gradient


class ShapeFunctions(NamedTuple):
    """`field` and `curl` are [triangle, function, component, point], and the others [triangle, point]."""

    field: np.ndarray
    curl: np.ndarray  # of the leading functions; the others have none
    position: np.ndarray
    tangents: np.ndarray  # along each reference axis, which leads


class Space:
    """A triangle's functions are those of e, if m ≠ 0, and then of w. Only the shared ones are numbered."""

    def __init__(self, mesh: Mesh, order: int, m: int) -> None:
        self.mesh, self.order, self.m = mesh, order, m
        self._edge_element, self._node_element = _reference_elements(order)
        self._per_edge, first_w = (order, self._edge_element.dim) if m else (0, 0)
        self.first_w = self._per_edge * len(mesh.edges)
        self.size = self.first_w + len(mesh.points) + (order - 1) * len(mesh.edges)
        self.shared = np.r_[: 3 * self._per_edge, first_w : first_w + 3 * order]
        self.inner = np.setdiff1d(np.arange(first_w + self._node_element.dim), self.shared)
        self.numbers = self._numbered(mesh.triangles, mesh.sides)

    def on(self, is_chosen: np.ndarray) -> np.ndarray:
        """The numbers of the functions that have a tangential part on the chosen edges."""
        edges = np.flatnonzero(is_chosen)
        return np.unique(self._numbered(self.mesh.edges[edges], edges[:, None]))

    def _numbered(self, vertices: np.ndarray, edges: np.ndarray) -> np.ndarray:
        def along(each: int) -> np.ndarray:
            return (edges[..., None] * each + np.arange(each)).reshape(len(edges), each * edges.shape[1])

        w = np.hstack([vertices, len(self.mesh.points) + along(self.order - 1)])
        return np.hstack([along(self._per_edge), self.first_w + w])

    def shape_functions(self, reference: np.ndarray, rows: Block) -> ShapeFunctions:
        position, first, second = geometry = self.mesh.mapped(reference, rows)
        rho, jacobian = position.real[:, None], cross(first, second)[:, None]

        def covariant(along_first: np.ndarray, along_second: np.ndarray) -> list[np.ndarray]:
            duals = -1j * second[:, None] / jacobian, 1j * first[:, None] / jacobian
            return [
                part(duals[0]) * along_first + part(duals[1]) * along_second for part in (np.real, np.imag)
            ]

        w, *slopes = self._node_element.tabulate(1, reference)[..., 0].swapaxes(1, 2)
        w_rho, w_z = covariant(*slopes)
        if not self.m:
            field, curl = _joined(0, 0, rho * w), _joined(-rho * w_z, 2 * w + rho * w_rho, 0)
            return ShapeFunctions(field, curl, position, geometry[1:])
        basis, is_gradient = _with_gradients(self.order)
        e, by_first, by_second = basis @ self._edge_element.tabulate(1, reference).swapaxes(1, 3)
        planar_curl = np.where(is_gradient[:, None], 0, by_first[1] - by_second[0])
        e_rho, e_z = covariant(*e)
        field = np.hstack(
            [_joined(rho * e_rho, rho * e_z, 0), _joined(w + rho * w_rho, rho * w_z, self.m * w)]
        )
        curl = _joined(self.m * e_z, -self.m * e_rho, -e_z - rho * planar_curl / jacobian)
        return ShapeFunctions(field, curl, position, geometry[1:])


def _joined(*components: Numbers) -> np.ndarray:
    return np.stack(np.broadcast_arrays(*components), axis=2)
