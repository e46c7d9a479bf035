"""The base class of every geometry. It checks a call, hands it to a solver, and shapes the result."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from ..._errors import InputError
from . import checks
from .accuracy import DEFAULT_RTOL
from .argument_types import Executor, Material, Numbers, Result, Wavenumbers
from .directivity import directivity
from .drawing import Canvas, Sector
from .immutable import set_fields
from .materials import material
from .request import BLOCK_LENGTH, Request, broadcast_rows
from .results import FarField, Fields
from .solver import Solver
from .sources import Dipole, ElectricDipole, MagneticDipole, PlaneWave, Source, Sources
from .symbolic import Exportable
from .tasks import Block, Job, Progress, Tasks, blocks, run

_FIELDS = ("electric", "magnetic")
_PARTS = ("total", "scattered")


def checked_dyadic(field: str, part: str) -> tuple[int, bool]:
    """The index of the field, and whether it is the total."""
    group = _FIELDS.index(checks.chosen("field", field, _FIELDS))
    return group, checks.chosen("part", part, _PARTS) == "total"


@dataclass(frozen=True, eq=False)
class Medium(Exportable, ABC):
    """A geometry at one frequency, or at a sweep of them. If `k0` is an array, results lead with its axis.

    Parameters
    ----------
    k0
        The vacuum wavenumber in rad/m, or an array of them for a sweep.
    convention
        "physics" for exp(−iωt), or "engineering" for exp(+jωt), in the inputs and the results alike.
    allow_gain
        Accept an eps or mu that amplifies.

    Notes
    -----
    The methods that compute take these keywords.

    rtol, atol
        Each point's vector or dyadic is right to `rtol` of its largest entry, or to `atol`; otherwise the
        call raises `ConvergenceError`. By default `rtol` is 1e-8, or 1e-3 with a buried `TMatrix` or
        `BodyOfRevolution`, and `atol` is a rounding floor, which matters only at a null.
    digits
        Return mpmath numbers that are right to so many digits. The inputs count as exact doubles.
    executor, progress
        A `concurrent.futures` executor or a Dask client for the blocks, and a function of (done, total).

    A new geometry is a ``@dataclass(frozen=True, eq=False)`` subclass that supplies one method, `solver`.
    A `__post_init__` of its own must call this class's. All the rest is optional:

    is_metal
        Where the conductors are. Sources there are then refused, and a map shades them.
    require_source_points, require_field_points, require_incident, checked_source, metal_normal
        Other rules for input. `source_types` lists the sources that the solver takes, and `is_bounded` says
        that a plane wave has a scattered far field.
    outline, excluded_points, default_view, has_far_field, pattern_sectors
        What `symgf.plot` draws and leaves out, to the tolerance `plot_rtol`.
    geometry
        The name of its formula in `output.dyadics`. With that it exports, and may be made with symbols.
    point_blocks, run_tasks
        How a call is cut into tasks of `block_length` points, and run.
    """

    k0: Wavenumbers
    _: KW_ONLY
    convention: str = "physics"
    allow_gain: bool = False

    source_types: ClassVar[tuple[type[Source], ...]] = (ElectricDipole, MagneticDipole, PlaneWave)
    is_bounded: ClassVar[bool] = False
    block_length: ClassVar[int] = BLOCK_LENGTH

    def __post_init__(self) -> None:
        checks.chosen("convention", self.convention, checks.CONVENTIONS)
        checks.boolean("allow_gain", self.allow_gain)
        set_fields(self, k0=checks.vacuum_wavenumbers(self.k0))

    def at(self, k0: Wavenumbers) -> Self:
        """The same medium at another vacuum wavenumber, or at an array of them."""
        if "__dataclass_fields__" not in vars(next(c for c in type(self).__mro__ if "__init__" in vars(c))):
            raise TypeError(
                f"{type(self).__name__} has its own __init__; make it a dataclass, or define at()"
            )
        return replace(self, k0=k0)

    def green(
        self,
        r: Numbers,
        r_src: Numbers,
        field: str = "electric",
        part: str = "total",
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> np.ndarray:
        """The dyadic G_e in 1/m, or G_m = ∇×G_e in 1/m², as (..., 3, 3): row = field, column = source.

        ∇×∇×G_e − k²G_e = Iδ in the source's layer, and E = iωμ G_e·moment with that layer's μ. The scattered
        part lacks the direct wave, which exists only in that layer; it is finite at r = r_src.
        """
        request = Request(self, rtol, atol, digits, executor, progress)
        return self.green_values(request, *self.checked_ends(r, r_src, field, part))

    def fields(
        self,
        source: Sources,
        points: Numbers,
        part: str = "total",
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Fields:
        """E and H at Cartesian `points`, (..., 3). Both are zero in a conductor. `atol` is for E and Z₀H."""
        is_total = checks.chosen("part", part, _PARTS) == "total"
        request = Request(self, rtol, atol, digits, executor, progress)
        source, points = self.checked_source(source), checks.points("points", points)
        if is_total and isinstance(source, Dipole):
            checks.require_apart("points", points, source.position)
        self.require_field_points("points", points, getattr(source, "position", None), is_total)
        shape = points.shape[:-1]

        def job(solver: Solver, block: Block) -> Job:
            return partial(
                solver.fields, request.accuracy, broadcast_rows(points, shape, block), source, is_total
            )

        return Fields(*np.moveaxis(request.gather(job, shape, (2, 3), near_points=points), -2, 0))

    def far_field(
        self,
        source: Sources,
        theta: Numbers,
        phi: Numbers = 0.0,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> FarField:
        """F_θ and F_φ in E → F exp(ikr)/r, with r from the origin. For a plane wave, of what is scattered."""
        request = Request(self, rtol, atol, digits, executor, progress)
        source = self.checked_source(source, is_far=True)
        theta, phi = checks.polar_angles("theta", theta), checks.azimuths("phi", phi)
        shape = checks.broadcast(theta=theta.shape, phi=phi.shape)

        def angles(block: Block) -> np.ndarray:
            return np.hstack([broadcast_rows(angle[..., None], shape, block) for angle in (theta, phi)])

        values = self.far_field_values(request, source, angles, shape)
        return FarField(values[..., 0][()], values[..., 1][()])

    def radiated_power(
        self,
        source: Sources,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Result:
        """The mean power in W that reaches infinity, for peak amplitudes. Of a plane wave, that scattered."""
        request = Request(self, rtol, atol, digits, executor, progress)
        source = self.checked_source(source, is_far=True)
        return request.gather(
            lambda solver, _: partial(solver.power, request.accuracy, source), (), (), float
        )[()]

    def directivity(
        self,
        source: Sources,
        theta: Numbers,
        phi: Numbers = 0.0,
        *,
        rtol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Result:
        """The power per solid angle over its mean in all directions, as a ratio and not in dB."""
        return directivity(self, Request(self, rtol, None, digits, executor, progress), source, theta, phi)

    # What a geometry supplies, and two helpers for it.

    @abstractmethod
    def solver(self, index: int) -> Solver:
        """The `Solver` at the frequency `k0_at(index)`. Without a sweep, `index` is 0."""

    def k0_at(self, index: int) -> float:
        """One vacuum wavenumber of the sweep."""
        return float(np.atleast_1d(self.k0)[index])

    def material_at(self, index: int, name: str, value: Material) -> complex:
        """A user's relative ε or μ at `k0_at(index)`, checked and under exp(−iωt). Errors call it `name`."""
        return complex(material(name, value, self.k0_at(index), self.convention, self.allow_gain)[0])

    # Rules for input. Each `require_` method raises `InputError`, and calls its array `name`.

    def is_metal(self, points: np.ndarray) -> np.ndarray:
        """Which of the points (..., 3) lie inside a perfect conductor. Its surface is outside."""
        return np.zeros(np.shape(points)[:-1], bool)

    def metal_normal(self, point: np.ndarray) -> np.ndarray | None:
        """The unit normal, if the point lies on a conductor. It tells whether a dipole there is shorted."""
        return None

    def require_source_points(self, name: str, points: np.ndarray) -> None:
        """Refuse a point at which no source can stand."""
        if (is_inside := np.asarray(self.is_metal(points))).any():
            raise InputError(
                f"{checks.first(name, points, is_inside)} is inside the metal; move the source out"
            )

    def require_field_points(
        self, name: str, points: np.ndarray | None, source: np.ndarray | None, is_total: bool
    ) -> None:
        """Refuse field points that have no value for a source at `source`. Either is None if it is far."""

    def require_incident(self, wave: PlaneWave) -> None:
        """Refuse a plane wave that cannot arrive."""
        if self.is_metal(wave.direction * (-checks.LARGEST / np.linalg.norm(wave.direction))):
            raise InputError(f"direction = {wave.direction.tolist()} is that of a wave from inside the metal")

    def checked_ends(
        self, r: Numbers, r_src: Numbers, field: str, part: str
    ) -> tuple[np.ndarray, np.ndarray, int, bool]:
        """The arguments of `green`: the points, and their `checked_dyadic`."""
        group, is_total = checked_dyadic(field, part)
        r, r_src = checks.points("r", r), checks.points("r_src", r_src)
        shape = checks.broadcast(r=r.shape, r_src=r_src.shape)[:-1]
        checks.require_room((*np.shape(self.k0), *shape, 3, 3))
        self.require_source_points("r_src", r_src)
        if is_total:
            checks.require_apart("r", r, r_src)
        self.require_field_points("r", r, r_src, is_total)
        return r, r_src, group, is_total

    def checked_source(self, source: Sources, is_far: bool = False) -> Source:
        """The source under exp(−iωt), if this medium takes it. `is_far` if its far field is wanted."""
        name = type(self).__name__
        if not isinstance(source, self.source_types):
            kinds = ", ".join(kind.__name__ for kind in self.source_types)
            raise InputError(f"source = {checks.shown(source)} must be one of these in a {name}: {kinds}")
        if isinstance(source, Dipole):
            self.require_source_points("position", source.position)
            if is_far:
                self.require_field_points("position", None, source.position, True)
        if isinstance(source, PlaneWave):
            if is_far and not self.is_bounded:
                raise InputError(f"a PlaneWave has no far field on an endless {name}; use fields()")
            self.require_incident(source)
        return source.in_physics_convention(self.convention)

    # What `symgf.plot` asks.

    def outline(self, canvas: Canvas) -> None:
        """Draw the interfaces and the metal on a field map."""
        canvas.metal(lambda points: self.is_metal(points) - 0.5)

    def excluded_points(self, source: Sources, points: np.ndarray, margin: float) -> np.ndarray:
        """Which points a map leaves blank, since they lie within `margin` of where a field has no value."""
        if isinstance(source, Dipole):
            return np.asarray(np.linalg.norm(points - source.position, axis=-1) < margin)
        return np.zeros(points.shape[:-1], bool)

    def default_view(self) -> tuple[np.ndarray, float]:
        """The centre and the half-width, in m, of a map that is given no extent."""
        return np.zeros(3), 2 * math.pi / self.k0_at(0)

    def has_far_field(self, theta: np.ndarray) -> np.ndarray:
        """Which polar angles, from 0 to π, a pattern includes."""
        return np.ones(theta.shape, bool)

    def pattern_sectors(self) -> Sequence[Sector]:
        """What to shade behind a pattern."""
        return ()

    @property
    def plot_rtol(self) -> float:
        # Arbitrary: the eye needs few digits.
        return 1e-4

    # How a call is run.

    @property
    def default_rtol(self) -> float:
        return DEFAULT_RTOL

    def green_values(
        self, request: Request, r: np.ndarray, r_src: np.ndarray, group: int, is_total: bool
    ) -> np.ndarray:
        """The result of `green`, from its `checked_ends`."""
        shape = np.broadcast_shapes(r.shape, r_src.shape)[:-1]

        def job(solver: Solver, block: Block) -> Job:
            points, sources = broadcast_rows(r, shape, block), broadcast_rows(r_src, shape, block)
            return partial(solver.green, request.accuracy, points, sources, group, is_total)

        return request.gather(job, shape, (3, 3), near_points=np.broadcast_to(r, (*shape, 3)))

    def far_field_values(
        self, request: Request, source: Source, angles: Callable[[Block], np.ndarray], shape: tuple[int, ...]
    ) -> np.ndarray:
        """The result of `far_field`, as (..., 2). `angles` gives a block of directions, as rows (θ, φ)."""
        return request.gather(
            lambda solver, block: partial(solver.far_field, request.accuracy, angles(block), source),
            shape,
            (2,),
        )

    def point_blocks(self, points: np.ndarray) -> Sequence[Block]:
        """The tasks of a near field in doubles. They decide the last bits, so no executor may change them."""
        return blocks(math.prod(points.shape[:-1]), self.block_length)

    def run_tasks(
        self, task: Tasks, count: int, executor: Executor, progress: Progress | None
    ) -> Iterator[Any]:
        """Yield each task's result, by frequency and then by block."""
        return run(task, count, executor, progress)
