"""One body at one frequency, as a sequence of finer and finer problems.

Each step raises the order of the elements and adds layers at the corners, so the error falls exponentially
even where the field is singular (Guo and Babuška, 1986). After the highest order, the steps halve every edge.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..core import checks
from ..waves import far_degree
from . import mesher
from .corners import energy_power
from .curved_mesh import REFERENCE_VERTICES, Mesh, cross
from .elements import quadrature, roughness
from .outlines import RegionOutline
from .unimoment import MeshProblem

# The order of the elements, and the number of halvings.
STEPS = (*((order, 0) for order in range(2, 9)), (8, 1), (8, 2))
# Triangles times the square of their order. Arbitrary: this many take about a gigabyte.
MAX_WORK = 160_000
# The order at which a mesh is fitted to the materials. Arbitrary.
_SURVEY = 4
MAX_TRIANGLES = MAX_WORK // _SURVEY**2

# These shape the first mesh, and are arbitrary: they decide how many steps are needed.
# The radians of a wave along one edge, the longest edge, and how far an edge may exceed either uncut.
_PHASE, _LONGEST, _SLACK = 3.0, 0.45, 1.5
# Between the enclosing sphere and the rim.
_WIDEST_GAP = 0.3
# The depth of each thin layer over that of the next.
_CORNER_RATIO, _SKIN_RATIO, _SLENDER_RATIO = 0.25, 0.35, 0.55
# A wave is damped if |Im k| exceeds this share of |Re k|.
_DAMPED = 0.8
# The mesh may stray from the outline by this share of rtol, or by a few roundings.
_MISFIT_SHARE, _LEAST_MISFIT = 1e-4, 1e-13
# The first mesh follows a varying ε no more finely than this.
_LEAST_ROUGHNESS = 1e-4
# Rounding swamps the matrix of a smaller triangle.
_SHORTEST = 1e-6

# These enter the claimed error, which campaigns/bodies.py compares with the true one.
# Fitted, on lenses and cylinders: the error of a right angle without layers.
_CORNER_ERROR = 0.03
# A corner's energy power counts as no less than this. Arbitrary.
_LEAST_POWER = 1e-3
# Fitted: a jump in ε that no outline follows has been seen to cost twice what its roughness suggests.
_JUMP_SAFETY = 4
# Derived: an entry of the degree l goes as the radius to the power 2l + 1, which is at most 3l.
_SKIN_SAFETY = 3
# A body that scatters less than this share of what a conductor would is measured against it. Arbitrary.
WEAKEST = 1e-6


class BodyRegion(NamedTuple):
    """`eps` is a function of points ρ + iz in m, or None for a conductor. It and `mu` are over the host's."""

    outline: RegionOutline
    eps: Callable[[np.ndarray], np.ndarray] | None
    mu: complex


class RefinementStep(NamedTuple):
    """A problem, and the errors that comparing steps may miss: of a rough ε, and of corners or skin."""

    problem: MeshProblem
    roughness: float
    at_corners: float


class Discretisation:
    """`k` is the host's wavenumber times `radius`, which is the unit of length."""

    def __init__(
        self, regions: Sequence[BodyRegion], radius: float, k: complex, degree: int, rtol: float
    ) -> None:
        self._regions, self._radius, self._k, self._degree = regions, radius, k, degree
        # A wave of degree l varies about as fast as one of that wavenumber.
        fastest = max(abs(k), degree)
        self._rim = 1 + min(_WIDEST_GAP, _PHASE / fastest)
        outlines, size = [region.outline for region in regions], min(_LONGEST, _PHASE / abs(k))
        at_rim = min(size, _PHASE / degree)
        mesh = mesher.generate_mesh(
            outlines, radius, self._rim, (size, at_rim), max(_MISFIT_SHARE * rtol, _LEAST_MISFIT)
        )
        self._regions, self._skin_error = self._with_conductors(mesh)
        self.mesh = self._following_materials(_following_degree(mesh, at_rim), rtol)
        self._singularities = self._corners(self.mesh)

    @property
    def corner_floor(self) -> float:
        """The error that is left at the corners when their layers are at their thinnest."""
        vertices, powers, errors = self._singularities
        return float(
            errors @ np.minimum(_CORNER_RATIO * _SHORTEST / self.mesh.longest_edges[vertices], 1) ** powers
        )

    def problem(self, order: int, halvings: int) -> RefinementStep | None:
        """The problem of one of `STEPS`, or None if it would be too large."""
        digits = order + halvings
        mesh, at_corners = self._with_corners(digits)
        mesh = self._with_skin(mesh)
        if len(mesh) * 4**halvings * order**2 > MAX_WORK:
            return None
        for _ in range(halvings):
            mesh = mesh.halved()
        eps, mu, conducts = self._materials(mesh, order)
        # A wave that is not matched is reflected at the rim, and decays both on its way there and back.
        unmatched = math.ceil((digits + 1) * math.log(10) / (2 * math.log(self._rim)))
        rim_degree = max(self._degree, far_degree(abs(self._k) * self._rim)) + unmatched
        problem = MeshProblem(mesh, order, eps, mu, conducts, self._k, self._rim, self._degree, rim_degree)
        return RefinementStep(
            problem,
            float(self._roughness(mesh, order, eps, mu, conducts).sum()),
            at_corners + self._skin_error,
        )

    def _with_conductors(self, mesh: Mesh) -> tuple[list[BodyRegion], float]:
        """A metal whose skin no layer can follow is taken as perfect. With the error that this makes."""
        eps, mu, _ = self._materials(mesh, _SURVEY)
        # Leontovich's condition moves the surface inwards by this much.
        depths = (np.maximum(abs(mu), 1) / abs(self._k * np.sqrt(eps * mu))).max(axis=1)
        is_perfect = self._wavenumbers(eps, mu)[1] & (depths < _SHORTEST)
        regions, error = list(self._regions), 0.0
        for index, region in enumerate(regions):
            if (rows := mesh.regions == index).any() and is_perfect[rows].all():
                regions[index] = region._replace(eps=None)
                rate = max(self._degree, abs(self._k), 1 / mesh.lengths[mesh.sides[rows]].min())
                error += _SKIN_SAFETY * rate * depths[rows].max()
        return regions, error

    def _materials(self, mesh: Mesh, order: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        positions = mesh.mapped(quadrature(order)[0])[0]
        (eps, mu), conducts = np.ones((2, *positions.shape), complex), np.zeros(len(mesh), bool)
        for index, region in enumerate(self._regions):
            rows = mesh.regions == index
            if region.eps is None:
                conducts[rows] = True
            elif rows.any():
                eps[rows], mu[rows] = region.eps(positions[rows] * self._radius), region.mu
        return eps, mu, conducts

    @staticmethod
    def _roughness(
        mesh: Mesh, order: int, eps: np.ndarray, mu: np.ndarray, conducts: np.ndarray
    ) -> np.ndarray:
        """For each triangle. Where ε jumps within one, the error falls too erratically to be seen falling."""
        reference, weights = quadrature(order)
        position, *tangents = mesh.mapped(reference)
        volume = weights * position.real * abs(cross(*tangents))
        rough, mean = abs(roughness(eps - eps[:, :1], order)), abs(eps).mean(axis=1, keepdims=True)
        spread = abs(eps - eps[:, :1]).max(axis=1, keepdims=True)
        contrast = (
            volume * (abs(eps - 1) / (1 + mean) + abs(mu - 1) / (1 + abs(mu)) + conducts[:, None])
        ).sum()
        errors = _JUMP_SAFETY * volume * rough**2 / ((1 + mean) * np.maximum(spread, checks.SMALLEST))
        return errors.sum(axis=1) / max(contrast, WEAKEST)

    def _wavenumbers(self, eps: np.ndarray, mu: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each triangle's largest, and whether its waves die within about a wavelength."""
        k = self._k * np.sqrt(eps * mu)
        return abs(k).max(axis=1), (abs(k.imag) > _DAMPED * abs(k.real)).all(axis=1)

    def _following_materials(self, mesh: Mesh, rtol: float) -> Mesh:
        while len(mesh) <= MAX_TRIANGLES:
            eps, mu, conducts = self._materials(mesh, _SURVEY)
            wavenumbers, is_damped = self._wavenumbers(eps, mu)
            is_marked = mesh.lengths * mesh.edge_maxima(np.where(is_damped, 0, wavenumbers)) > _SLACK * _PHASE
            is_marked |= mesh.is_interface & (_slender_depths(mesh, True) < mesh.lengths / 4)
            errors = self._roughness(mesh, _SURVEY, eps, mu, conducts)
            if errors.sum() > max(rtol, _LEAST_ROUGHNESS) / 4 and len(mesh) < MAX_TRIANGLES / 8:
                is_marked |= (mesh.edge_maxima(errors) > errors.max() / 4) & (mesh.lengths > _SHORTEST)
            if not is_marked.any():
                break
            mesh = mesh.halved(is_marked)
        return mesh

    def _with_skin(self, mesh: Mesh) -> Mesh:
        """Thin layers where a damped wave enters a region, and about slender parts."""
        # An edge from surface to surface needs a vertex between, as does a region of one triangle.
        for _ in range(2):
            is_surface, depths, _ = self._skin(mesh)
            is_bare = is_surface[mesh.edges].all(axis=1) & (depths < mesh.lengths / 2)
            is_alone = mesh.edge_maxima(mesh.is_interface[mesh.sides].all(axis=1)) > 0
            mesh = mesh.split(is_bare & (is_alone | ~mesh.is_interface))
        return mesh.layered(*self._skin(mesh))

    def _skin(self, mesh: Mesh) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Which vertices lie on a surface; and for each edge, its first layer's depth and their ratio."""
        wavenumbers, is_damped = self._wavenumbers(*self._materials(mesh, _SURVEY)[:2])
        rates = mesh.edge_maxima(np.where(is_damped, wavenumbers, checks.SMALLEST))
        is_surface = np.isin(np.arange(len(mesh.points)), mesh.edges[mesh.is_interface])
        depths = np.where(mesh.is_interface, np.inf, _slender_depths(mesh, is_surface))
        ratios = np.where(np.isfinite(depths), _SLENDER_RATIO, _SKIN_RATIO)
        return is_surface, np.maximum(np.minimum(_PHASE / rates, depths), _SHORTEST), ratios

    def _corners(self, mesh: Mesh) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each corner's vertex, its `energy_power`, and about the error that it makes without any layer."""
        corners = [corner for region in self._regions for corner in region.outline.corners()]
        places, angles, shares = map(np.array, zip(*corners, strict=True))
        vertices = np.array([abs(mesh.points - place / self._radius).argmin() for place in places])
        eps, mu, conducts = self._materials(mesh, _SURVEY)
        nearest = np.linalg.norm(quadrature(_SURVEY)[0][:, None] - REFERENCE_VERTICES, axis=-1).argmin(axis=0)
        powers = np.array(
            [energy_power(mesh, v, eps[:, nearest], mu[:, nearest], conducts) for v in vertices]
        )
        errors = _CORNER_ERROR * np.minimum(angles / (math.pi / 2), 1) ** 2 * np.minimum(4 * shares, 1)
        # As the power falls to zero, the energy gathers at the corner without bound.
        return vertices, powers, errors / np.clip(powers, _LEAST_POWER, 1) ** 2

    def _with_corners(self, digits: int) -> tuple[Mesh, float]:
        """With layers until each corner's error is 10 to the minus `digits`; and the error that is left.

        That is more where the layers can get no thinner, and successive solutions then no longer show it.
        """
        mesh, (vertices, powers, errors) = self.mesh, self._singularities
        while len(mesh) <= MAX_TRIANGLES * 4:
            if not (is_coarse := (errors > 10.0**-digits) & (mesh.longest_edges[vertices] > _SHORTEST)).any():
                break
            mesh = mesh.graded(vertices[is_coarse], _SHORTEST, _CORNER_RATIO)
            errors = errors * _CORNER_RATIO ** (powers * is_coarse)
        return mesh, float(errors.sum())


def _following_degree(mesh: Mesh, at_rim: float) -> Mesh:
    """A wave of high degree fades quickly inwards, so only the outer edges need be as short as the rim's."""
    while True:
        depths = 1 - abs(mesh.points)[mesh.edges].max(axis=1)
        if not (is_long := mesh.lengths > _SLACK * np.maximum(at_rim, depths / 2)).any():
            return mesh
        mesh = mesh.halved(is_long)


def _slender_depths(mesh: Mesh, is_surface: np.ndarray | bool) -> np.ndarray:
    """How far along each edge from a surface ρ has grown by half. The field about a wire falls as 1/ρ."""
    rho = mesh.points.real[mesh.edges]
    inner = np.take_along_axis(mesh.edges, rho.argmin(axis=1)[:, None], axis=1)[:, 0]
    low, rise = rho.min(axis=1), np.ptp(rho, axis=1)
    is_steep = np.broadcast_to(is_surface, len(mesh.points))[inner] & (low > 0) & (rise > low)
    return np.divide(mesh.lengths * low, 2 * rise, out=np.full(len(low), np.inf), where=is_steep)
