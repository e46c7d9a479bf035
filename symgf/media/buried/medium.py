"""A body in plane layers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ..._errors import InputError
from ...numerics.precision import DOUBLE
from ..core import (
    BoundedCache,
    Canvas,
    Executor,
    Medium,
    Numbers,
    Places,
    PlaneWave,
    Progress,
    Sector,
    Sources,
    Stack,
    Tasks,
    Wavenumbers,
    blocks,
    checks,
    is_conductor,
    layers_of,
    merged_stack,
    on_interface,
    set_fields,
)
from ..fem import DEFAULT_RTOL, BodyOfRevolution, regions_of, require_size, tilt_of
from ..plane import LayeredPlane, layers_at
from ..tmatrix import SINGLE_PRECISION, Ball, TMatrix, at_frequency, immersed
from .bodies import MAX_DEGREE, MieResponse, Scatterer, TMatrixResponse
from .meshed_body import MeshedScatterer, meshed_results
from .solver import BuriedSolver

# Frequencies whose factorised systems are kept. Arbitrary.
_KEPT_SOLVERS = 16
# A large map has at least so many blocks, each up to so many times the usual length. Arbitrary.
_MANY_BLOCKS = 8
# A T-matrix has no more accuracy to give than it has. Arbitrary: a few steps of a colour map.
_TMATRIX_PLOT_RTOL = 1e-2


@dataclass(frozen=True, eq=False)
class Buried(Medium):
    """A body within one layer of a plane, with all the scattering between it and the interfaces.

    The scattered part of a field is the total less the field with no body. The frequency and the convention
    are the plane's. The system is factorised on first use, and kept for later sources.

    Parameters
    ----------
    plane
        A `LayeredPlane`.
    body
        A `Ball`, a `TMatrix` or a `BodyOfRevolution`. The sphere that encloses it may touch an interface, but
        not cut one. Only a ball has a field inside that sphere. With the other two, `rtol` defaults to
        1e-3. It covers a T-matrix's error and the degrees that it lacks. A `BodyOfRevolution`'s finite
        elements are solved as far as a call needs, and kept.
    center
        Where the body's origin lies, as (x, y, z) in m.
    """

    plane: LayeredPlane
    body: Ball | TMatrix | BodyOfRevolution
    center: Numbers
    k0: Wavenumbers = field(init=False, repr=False)
    convention: str = field(init=False, repr=False)
    allow_gain: bool = field(init=False, repr=False)
    _solvers: BoundedCache[BuriedSolver] = field(init=False, repr=False)

    is_bounded = True
    block_length = LayeredPlane.block_length

    def __post_init__(self) -> None:
        if not isinstance(self.plane, LayeredPlane):
            raise InputError(f"plane = {checks.shown(self.plane)} must be a LayeredPlane")
        if not isinstance(self.body, Ball | TMatrix | BodyOfRevolution):
            raise InputError(
                f"body = {checks.shown(self.body)} must be a Ball, a TMatrix or a BodyOfRevolution"
            )
        if self.body.radius is None:
            raise InputError(
                "the TMatrix has no radius; give that of a sphere about its origin that encloses the body, "
                "as in TMatrix.load(path, radius=...)"
            )
        shared = {name: getattr(self.plane, name) for name in ("k0", "convention", "allow_gain")}
        center = checks.vector("center", self.center)
        set_fields(self, **shared, center=center, _solvers=BoundedCache(_KEPT_SOLVERS))
        self._require_within_layer()
        for index in range(np.size(self.k0)):
            self._scatterer(index)

    def at(self, k0: Wavenumbers) -> Self:
        """The same at another vacuum wavenumber, or at an array of them. A `TMatrix` must hold each."""
        return replace(self, plane=self.plane.at(k0))

    @property
    def default_rtol(self) -> float:
        return super().default_rtol if isinstance(self.body, Ball) else DEFAULT_RTOL

    def point_blocks(self, points: np.ndarray) -> Sequence[slice]:
        """Finding a block's paths holds the GIL, so a large map has longer blocks, and still many."""
        count, length = points.size // 3, self.block_length
        return blocks(count, length * min(max(count // (_MANY_BLOCKS * length), 1), _MANY_BLOCKS))

    def run_tasks(
        self, task: Tasks, count: int, executor: Executor, progress: Progress | None
    ) -> Iterator[Any]:
        if isinstance(self.body, BodyOfRevolution):
            return meshed_results(task, count, np.size(self.k0), executor, progress)
        return super().run_tasks(task, count, executor, progress)

    @property
    def _radius(self) -> float:
        assert self.body.radius is not None
        return self.body.radius

    @property
    def _layer(self) -> int:
        return int(layers_at(self.plane.interfaces, self.center[2]))

    def _require_within_layer(self) -> None:
        interfaces, radius, height = self.plane.interfaces, self._radius, self.center[2]
        gaps = abs(interfaces - height) - radius
        for index in np.flatnonzero(gaps < -checks.rounding_width(abs(height) + radius))[:1]:
            name = "the ball" if isinstance(self.body, Ball) else "the sphere that encloses the body"
            raise InputError(
                f"{name}, of radius {radius} about center = {self.center.tolist()}, cuts "
                f"interfaces[{index}] = {interfaces[index]}; move it by {-gaps[index]:.3g} m or more, so "
                "that it lies in one layer"
            )
        if self.plane.is_grounded and self._layer == len(interfaces):
            raise InputError(
                f"center = {self.center.tolist()} is inside the conductor; put it at z = "
                f"{interfaces[-1] + radius} or above"
            )

    def _scatterer(self, index: int) -> Scatterer | None:
        ground = self.plane.stack(index)
        k0, eps, mu = ground.k0, ground.eps[self._layer], ground.mu[self._layer]
        if isinstance(self.body, Ball):
            host = (eps, mu) if self.convention == "physics" else (np.conj(eps), np.conj(mu))
            stack = immersed(self.body, k0, *host, self.convention, self.allow_gain).stack(0)
            return MieResponse(merged_stack(stack)) if stack.reflects.any() else None
        stack = Stack(k0, np.array([self._radius]), np.full(2, eps), np.full(2, mu), 0)
        if isinstance(self.body, TMatrix):
            return TMatrixResponse(stack, self._matrix(self.body, k0, eps, mu), self.body.error)
        require_size(k0, size := complex(stack.k(DOUBLE)[-1] * self._radius))
        regions = regions_of(self.body, eps, mu, self.body.convention or self.convention, self.allow_gain)
        return MeshedScatterer(stack, regions, size, tilt_of(self.body))

    def _matrix(self, body: TMatrix, k0: float, eps: complex, mu: complex) -> np.ndarray:
        offsets = abs(np.atleast_1d(body.k0) / k0 - 1)
        matrix, own_k0, *host = at_frequency(body, int(offsets.argmin()))
        if offsets.min() > SINGLE_PRECISION:
            raise InputError(
                f"the plane has k0 = {k0}, but the TMatrix's nearest is k0 = {own_k0}; a T-matrix holds at "
                "its own frequency only, so use plane.at(tmatrix.k0), or compute it again"
            )
        for name, own, ground in zip(("eps", "mu"), host, (eps, mu), strict=True):
            if abs(own - ground) > SINGLE_PRECISION * abs(ground):
                own, ground = (
                    value if self.convention == "physics" else np.conj(value) for value in (own, ground)
                )
                raise InputError(
                    f"at k0 = {k0} the body's layer has {name} = {ground}, but the TMatrix has "
                    f"{name}_outside = {own}; a T-matrix holds in its own host only, so compute it again for "
                    "this ground"
                )
        if body.degree > MAX_DEGREE:
            raise InputError(f"the TMatrix has the degree {body.degree}, past the limit of {MAX_DEGREE}")
        return np.asarray(matrix)

    def solver(self, index: int) -> BuriedSolver:
        return self._solvers.get(
            index, lambda: BuriedSolver(self.plane.stack(index), self._scatterer(index), self.center)
        )

    def _offsets(self, points: np.ndarray) -> np.ndarray:
        about = Places(points.reshape(-1, 3)).about(self.center, np.array([self._radius]))
        return about.rows.reshape(points.shape)

    def _is_inside(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(layers_of(np.array([self._radius]), self._offsets(points)) == 0)

    def is_metal(self, points: np.ndarray) -> np.ndarray:
        is_metal = self.plane.is_metal(points)
        if isinstance(self.body, Ball) and is_conductor(self.body.eps[0]):
            return np.asarray(is_metal | (layers_of(self.body.radii, self._offsets(points)) == 0))
        return is_metal

    def metal_normal(self, point: np.ndarray) -> np.ndarray | None:
        offset, body = self._offsets(point), self.body
        if isinstance(body, Ball) and is_conductor(body.eps[-1]) and on_interface(body.radii, offset):
            return np.asarray(offset / np.linalg.norm(offset))
        return self.plane.metal_normal(point)

    def require_source_points(self, name: str, points: np.ndarray) -> None:
        self.plane.require_source_points(name, points)
        if (is_inside := self._is_inside(points)).any():
            place = "the ball" if isinstance(self.body, Ball) else "the sphere that encloses the body"
            raise InputError(
                f"{checks.first(name, points, is_inside)} is inside {place}; put the source "
                f"{self._radius} m or more from center = {self.center.tolist()}"
            )

    def require_field_points(
        self, name: str, points: np.ndarray | None, source: np.ndarray | None, is_total: bool
    ) -> None:
        if (
            points is not None
            and not isinstance(self.body, Ball)
            and (is_inside := self._is_inside(points)).any()
        ):
            raise InputError(
                f"{checks.first(name, points, is_inside)} is inside the sphere that encloses the body, "
                f"where its outgoing waves do not hold; keep {self._radius} m or more from "
                f"center = {self.center.tolist()}"
            )

    def require_incident(self, wave: PlaneWave) -> None:
        self.plane.require_incident(wave)

    def outline(self, canvas: Canvas) -> None:
        self.plane.outline(canvas)
        if not isinstance(self.body, Ball):
            canvas.sphere(self.center, self._radius, "opaque")
            return
        for radius, eps in zip(self.body.radii, self.body.eps, strict=True):
            canvas.sphere(self.center, radius, "metal" if is_conductor(eps) else "dielectric")

    def excluded_points(self, source: Sources, points: np.ndarray, margin: float) -> np.ndarray:
        is_excluded = super().excluded_points(source, points, margin)
        return is_excluded if isinstance(self.body, Ball) else is_excluded | self._is_inside(points)

    def default_view(self) -> tuple[np.ndarray, float]:
        nearest = abs(self.plane.interfaces - self.center[2]).min()
        return self.center, float(nearest + 2 * self._radius)

    def has_far_field(self, theta: np.ndarray) -> np.ndarray:
        return self.plane.has_far_field(theta)

    def pattern_sectors(self) -> Sequence[Sector]:
        return self.plane.pattern_sectors()

    @property
    def plot_rtol(self) -> float:
        return _TMATRIX_PLOT_RTOL if isinstance(self.body, TMatrix) else super().plot_rtol
