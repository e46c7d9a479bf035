"""A body in plane layers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ..._errors import InputError
from ...numerics.precision import DOUBLE
from ..core import (
    ElectricDipole,
    MagneticDipole,
    Medium,
    Places,
    PlaneWave,
    Progress,
    Source,
    Stack,
    Tasks,
    blocks,
    checks,
    is_conductor,
    layers_of,
    merged,
    on_interface,
)
from ..fem import DEFAULT_RTOL, BodyOfRevolution, require_size
from ..plane import LayeredPlane, layers_at
from ..tmatrix import Ball, TMatrix
from .bodies import MAX_DEGREE, Layered, Scatterer, Tabulated
from .elements import Meshed, meshed_results
from .solver import BuriedSolver

# A file's frequency and host have been through other units, and perhaps single precision.
_MATCH = 1e-6
_KEPT_SOLVERS = 16
_MANY = 8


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
    body: Any
    center: Any
    k0: Any = field(init=False, repr=False)
    convention: str = field(init=False, repr=False)
    allow_gain: bool = field(init=False, repr=False)
    _solvers: dict[int, BuriedSolver] = field(init=False, repr=False)

    _sources = (ElectricDipole, MagneticDipole, PlaneWave)
    _block_length = 2048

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
        vars(self).update(shared, center=checks.vector("center", self.center), _solvers={})
        self._require_within_layer()
        for index in range(np.size(self.k0)):
            self._scatterer(index)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_solvers": {}}

    def at(self, k0: Any) -> Self:
        """The same at another vacuum wavenumber, or at an array of them. A `TMatrix` must hold each."""
        return replace(self, plane=self.plane.at(k0))

    @property
    def _default_rtol(self) -> float:
        return super()._default_rtol if isinstance(self.body, Ball) else DEFAULT_RTOL

    def _blocks_of(self, points: np.ndarray) -> Sequence[slice]:
        """Finding a block's paths holds the GIL, so a large map has longer blocks, and still many."""
        count = points.size // 3
        return blocks(count, self._block_length * min(max(count // (_MANY * self._block_length), 1), _MANY))

    def _results(self, task: Tasks, count: int, executor: Any, progress: Progress | None) -> Iterator[Any]:
        if isinstance(self.body, BodyOfRevolution):
            return meshed_results(task, count, np.size(self.k0), executor, progress)
        return super()._results(task, count, executor, progress)

    @property
    def _layer(self) -> int:
        return int(layers_at(self.plane.interfaces, self.center[2]))

    def _require_within_layer(self) -> None:
        interfaces, radius, height = self.plane.interfaces, self.body.radius, self.center[2]
        gaps = abs(interfaces - height) - radius
        for index in np.flatnonzero(gaps < -checks.rounding_width(abs(height) + radius))[:1]:
            name = "the ball" if isinstance(self.body, Ball) else "the sphere that encloses the body"
            raise InputError(
                f"{name}, of radius {radius} about center = {self.center.tolist()}, cuts "
                f"interfaces[{index}] = {interfaces[index]}; move it by {-gaps[index]:.3g} m or more, so "
                "that it lies in one layer"
            )
        if self.plane._is_grounded and self._layer == len(interfaces):
            raise InputError(
                f"center = {self.center.tolist()} is inside the conductor; put it at z = "
                f"{interfaces[-1] + radius} or above"
            )

    def _scatterer(self, index: int) -> Scatterer | None:
        k0, (eps, mu) = float(np.atleast_1d(self.k0)[index]), self.plane._materials[:, index, self._layer]
        if isinstance(self.body, Ball):
            host = (eps, mu) if self.convention == "physics" else (np.conj(eps), np.conj(mu))
            stack = self.body._immersed(k0, *host, self.convention, self.allow_gain)._stack(0)
            return Layered(merged(stack)) if stack.reflects.any() else None
        stack = Stack(k0, np.array([self.body.radius]), np.full(2, eps), np.full(2, mu), 0)
        if isinstance(self.body, TMatrix):
            return Tabulated(stack, self._matrix(k0, eps, mu), self.body.error)
        require_size(k0, size := complex(stack.k(DOUBLE)[-1] * self.body.radius))
        regions = self.body._regions(eps, mu, self.body.convention or self.convention, self.allow_gain)
        return Meshed(stack, regions, size, self.body._turn)

    def _matrix(self, k0: float, eps: complex, mu: complex) -> np.ndarray:
        offsets = abs(np.atleast_1d(self.body.k0) / k0 - 1)
        matrix, own_k0, *host = self.body._physical(int(offsets.argmin()))
        if offsets.min() > _MATCH:
            raise InputError(
                f"the plane has k0 = {k0}, but the TMatrix's nearest is k0 = {own_k0}; a T-matrix holds at "
                "its own frequency only, so use plane.at(tmatrix.k0), or compute it again"
            )
        for name, own, ground in zip(("eps", "mu"), host, (eps, mu), strict=True):
            if abs(own - ground) > _MATCH * abs(ground):
                own, ground = (
                    value if self.convention == "physics" else np.conj(value) for value in (own, ground)
                )
                raise InputError(
                    f"at k0 = {k0} the body's layer has {name} = {ground}, but the TMatrix has "
                    f"{name}_outside = {own}; a T-matrix holds in its own host only, so compute it again for "
                    "this ground"
                )
        if self.body.degree > MAX_DEGREE:
            raise InputError(f"the TMatrix has the degree {self.body.degree}, past the limit of {MAX_DEGREE}")
        return np.asarray(matrix)

    def _solver(self, index: int) -> BuriedSolver:
        if (solver := self._solvers.get(index)) is None:
            solver = BuriedSolver(self.plane._solver(index).given, self._scatterer(index), self.center)
            vars(self)["_solvers"] = dict([*self._solvers.items(), (index, solver)][-_KEPT_SOLVERS:])
        return solver

    def _offsets(self, points: np.ndarray) -> np.ndarray:
        about = Places(points.reshape(-1, 3)).about(self.center, np.array([self.body.radius]))
        return about.rows.reshape(points.shape)

    def _is_inside(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(layers_of(np.array([self.body.radius]), self._offsets(points)) == 0)

    def _metal_normal(self, point: np.ndarray) -> np.ndarray | None:
        offset, is_metal = (
            self._offsets(point),
            isinstance(self.body, Ball) and is_conductor(self.body.eps[-1]),
        )
        if is_metal and on_interface(self.body.radii, offset):
            return np.asarray(offset / np.linalg.norm(offset))
        return self.plane._metal_normal(point)

    def _require_source_points(self, name: str, points: np.ndarray) -> None:
        self.plane._require_source_points(name, points)
        if (is_inside := self._is_inside(points)).any():
            place = "the ball" if isinstance(self.body, Ball) else "the sphere that encloses the body"
            raise InputError(
                f"{checks.first(name, points, is_inside)} is inside {place}; put the source "
                f"{self.body.radius} m or more from center = {self.center.tolist()}"
            )

    def _require_pairs(self, name: str, points: Any, source: Any, is_total: bool) -> None:
        if (
            points is not None
            and not isinstance(self.body, Ball)
            and (is_inside := self._is_inside(points)).any()
        ):
            raise InputError(
                f"{checks.first(name, points, is_inside)} is inside the sphere that encloses the body, "
                f"where its outgoing waves do not hold; keep {self.body.radius} m or more from "
                f"center = {self.center.tolist()}"
            )

    def _checked_source(self, source: Any, is_far: bool = False) -> Source:
        if isinstance(source, PlaneWave):
            self.plane._require_incident(source)
        return super()._checked_source(source, is_far)
