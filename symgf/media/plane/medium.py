"""Plane layers, over a conductor or not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..._caching import cached_property
from ..._errors import InputError
from ..core import (
    Canvas,
    Executor,
    Job,
    Materials,
    Medium,
    Numbers,
    PlaneWave,
    Progress,
    Reflection,
    Request,
    Sector,
    Source,
    Sources,
    checks,
    is_conductor,
    is_transparent,
    layer_table,
    per_layer,
    require_few_layers,
    set_fields,
)
from .reflection import reflections
from .solver import PlaneSolver
from .stack import PlaneStack, layers_at, snapped
from .tables import MAX_BYTES, Dyadics, KeptTables, PlaneTable, Tabulation

_ORDER = "the top first, and the bottom last"
# An angle to the interfaces, in radians, that is zero but for rounding. Arbitrary: some tens of roundings.
_GRAZING = 4e-15
# The horizon belongs to the upper side, and rounding must not decide that.
_HORIZON = math.pi / 2 + 1e-15


@dataclass(frozen=True, eq=False)
class LayeredPlane(Medium):
    """Layers between planes of constant z.

    Parameters
    ----------
    k0, convention, allow_gain
        As for `Medium`.
    interfaces
        Their heights z in m, from the top down.
    eps
        Relative permittivities, top first: one more than the interfaces. Each is a number or a function of
        k0, and the last may be "pec".
    mu
        Relative permeabilities, likewise, or one value for all. That of a conductor is ignored.
    """

    interfaces: Numbers
    eps: Materials
    mu: Materials = 1
    _materials: np.ndarray = field(init=False, repr=False)  # [ε or μ, frequency, layer that holds a field]

    geometry = "plane"
    block_length = 2048  # arbitrary

    def __post_init__(self) -> None:
        super().__post_init__()
        k0, interfaces = self.k0, _checked_interfaces(self.interfaces)
        eps, mu = per_layer(self.eps, self.mu, k0, "interfaces", len(interfaces), _ORDER)
        for index in (index for index in range(len(interfaces)) if is_conductor(eps[index])):
            raise InputError(
                f'eps[{index}] = "pec", but only the last layer may conduct; list the layers from the top '
                "down, and drop those under the conductor"
            )
        layers = range(len(eps) - is_conductor(eps[-1]))
        tables = [
            layer_table(name, values, layers, k0, self.convention, self.allow_gain)
            for name, values in (("eps", eps), ("mu", mu))
        ]
        set_fields(self, interfaces=interfaces, eps=eps, mu=mu, _materials=np.array(tables))

    def reflection(
        self,
        theta: Numbers = 0.0,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Reflection:
        """Of a plane wave from above, at the angles `theta` from the normal. Phases are at the top face.

        `te` is the ratio of the horizontal E, and `tm` that of the horizontal H. A conductor gives −1 and 1.
        """
        request = Request(self, rtol, atol, digits, executor, progress)
        angles = checks.finite("theta", theta)
        if (is_wrong := abs(angles) > math.pi / 2).any():
            raise InputError(
                f"{checks.first('theta', angles, is_wrong)} is past π/2; give the angle from the normal, in "
                "radians (numpy.radians)"
            )

        if angles.any():
            is_uniform = (self._materials == self._materials[..., :1]).all(axis=(0, 2)) & (
                not self.is_grounded
            )
            for index in np.flatnonzero(~is_transparent(*self._materials[..., 0]) & ~is_uniform)[:1]:
                self.solver(index).require_clear(0, "", "direction")
        k0, flat = np.atleast_1d(self.k0), angles.ravel()

        def job(frequencies: slice, block: slice) -> Job:
            given = k0[frequencies], self.interfaces, self._materials[:, frequencies], flat[block]
            return partial(reflections, request.accuracy, *given)

        values = request.gather_sweep(job, angles.shape, (2,), self.block_length)
        return Reflection(*np.moveaxis(values, -1, 0))

    def tabulate(
        self,
        rho: Numbers,
        z: Numbers,
        z_src: Numbers | None = None,
        *,
        rtol: float | None = None,
        max_bytes: float = MAX_BYTES,
    ) -> PlaneTable:
        """Piecewise polynomials for the dyadics, to evaluate quickly or to export.

        Parameters
        ----------
        rho, z, z_src
            In m, the horizontal distance and the heights of the field and of the source. Each is a range
            (least, greatest), or a single value. By default `z_src` is `z`.
        rtol
            As for `green`, at every pair of points in the ranges.
        max_bytes
            A table whose `table_bytes` are more is refused before any of it is built.
        """
        return PlaneTable(Tabulation(self, rho, z, z_src, rtol), max_bytes)

    def table_bytes(
        self,
        rho: Numbers,
        z: Numbers,
        z_src: Numbers | None = None,
        *,
        rtol: float | None = None,
        field: str = "electric",
    ) -> int:
        """The memory that `tabulate` would take for one field, estimated without building anything."""
        return Tabulation(self, rho, z, z_src, rtol).nbytes(field)

    @cached_property
    def _tables(self) -> KeptTables:
        return KeptTables()

    def green_values(
        self, request: Request, r: np.ndarray, r_src: np.ndarray, group: int, is_total: bool
    ) -> np.ndarray:
        if self._tables.may_serve(request, np.broadcast(r, r_src).size // 3):
            dyadics = Dyadics(self, r, r_src, group, is_total)
            if self._tables.fill(dyadics, request, self.solver):
                return dyadics.completed(request)
        return super().green_values(request, r, r_src, group, is_total)

    @property
    def is_grounded(self) -> bool:
        return is_conductor(self.eps[-1])

    def stack(self, index: int) -> PlaneStack:
        return PlaneStack(self.k0_at(index), self.interfaces, *self._materials[:, index])

    def solver(self, index: int) -> PlaneSolver:
        return PlaneSolver(self.stack(index))

    def is_metal(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(
            self.is_grounded & (layers_at(self.interfaces, points[..., 2]) == len(self.interfaces))
        )

    def metal_normal(self, point: np.ndarray) -> np.ndarray | None:
        is_on_metal = self.is_grounded and snapped(self.interfaces, point[None])[0, 2] == self.interfaces[-1]
        return np.array([0.0, 0.0, 1.0]) if is_on_metal else None

    def require_source_points(self, name: str, points: np.ndarray) -> None:
        if self.is_grounded and (is_under := self.is_metal(points)).any():
            raise InputError(
                f"{checks.first(name, points, is_under)} is inside the conductor; put the source at "
                f"z = {self.interfaces[-1]} or above"
            )

    def checked_source(self, source: Sources, is_far: bool = False) -> Source:
        if isinstance(source, PlaneWave) and is_far:
            raise InputError(
                "a PlaneWave has no far field over unbounded layers, which send back another plane wave; "
                "use reflection() or fields()"
            )
        return super().checked_source(source, is_far)

    def require_incident(self, wave: PlaneWave) -> None:
        direction = f"direction = {wave.direction.tolist()}"
        if abs(wave.direction[2]) <= _GRAZING * np.linalg.norm(wave.direction):
            raise InputError(
                f"{direction} runs along the interfaces; tilt it, with a negative z to come from above"
            )
        if wave.direction[2] > 0 and self.is_grounded:
            raise InputError(
                f"{direction} comes out of the conductor; give it a negative z, to come from above"
            )

    def outline(self, canvas: Canvas) -> None:
        for height in self.interfaces:
            canvas.plane(2, height)
        if self.is_grounded:
            canvas.metal_slab(2, high=self.interfaces[-1])

    def default_view(self) -> tuple[np.ndarray, float]:
        top, bottom = self.interfaces[[0, -1]]
        return np.array([0, 0, (top + bottom) / 2]), max(top - bottom, super().default_view()[1])

    def has_far_field(self, theta: np.ndarray) -> np.ndarray:
        return np.where(theta < _HORIZON, *self._transparent_half_spaces())

    def pattern_sectors(self) -> Sequence[Sector]:
        above, below = self._transparent_half_spaces()
        if not above:
            return [Sector(0, math.pi / 2, "absorber")]
        return [
            Sector(
                math.pi, math.pi / 2, "dielectric" if below else "metal" if self.is_grounded else "absorber"
            )
        ]

    def _transparent_half_spaces(self) -> tuple[bool, bool]:
        """Whether waves reach infinity above, and below, at the first frequency."""
        above, below = is_transparent(*self._materials[:, 0, [0, -1]])
        return bool(above), bool(below) and not self.is_grounded


def _checked_interfaces(value: Numbers) -> np.ndarray:
    heights = checks.finite("interfaces", value)
    if heights.ndim != 1 or not heights.size:
        raise InputError(
            f"interfaces = {checks.shown(value)} must be a list of one or more heights, such as [0]"
        )
    require_few_layers("interfaces", len(heights))
    widths = checks.rounding_width(heights)
    for index in np.flatnonzero(-np.diff(heights) <= widths[1:] + widths[:-1])[:1]:
        upper, lower = (f"interfaces[{i}] = {heights[i]}" for i in (index, index + 1))
        raise InputError(f"{lower} is not below {upper}; list their heights z from the top down")
    return checks.frozen(heights)
