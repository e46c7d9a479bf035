"""What every medium offers. This checks the call, cuts it into blocks, and shapes the result."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Self

import mpmath
import numpy as np

from ..._errors import InputError
from ...numerics.balls import bits_for
from ...numerics.precision import Arithmetic, as_mpmath, size
from . import checks
from .accuracy import DEFAULT_RTOL, UNDERFLOW, Accuracy
from .results import FarField, Fields
from .solver import Solver
from .sources import Aperture, Dipole, MagneticDipole, Source
from .tasks import Progress, Tasks, block_name, blocks, run

_FIELDS = ("electric", "magnetic")
_PARTS = ("total", "scattered")
_BLOCK, _PRECISE_BLOCK = 4096, 16
_SHORTED = 1e-14

# Of the flattened points: a run of them, or their indices.
Block = slice | np.ndarray


class Medium(ABC):
    """Every method takes these keywords.

    rtol, atol
        Each point's vector or dyadic is right to `rtol` of its largest entry, or to `atol`; otherwise the
        call raises `ConvergenceError`. By default `rtol` is 1e-8, or 1e-3 with a buried `TMatrix` or
        `BodyOfRevolution`, and `atol` is a rounding floor, which matters only at a null.
    digits
        Return mpmath numbers that are right to so many digits. The inputs count as exact doubles.
    executor, progress
        A `concurrent.futures` executor or a Dask client for the blocks, and a function of (done, total).

    If `k0` is an array, every result leads with its axis.
    """

    k0: Any
    convention: str
    allow_gain: bool
    _sources: ClassVar[tuple[type, ...]]
    # Enough points to repay what a block sets up, and few enough that a map gives every worker some.
    _block_length: ClassVar[int] = _BLOCK

    @abstractmethod
    def _solver(self, index: int) -> Solver:
        """The medium at k0[index]."""

    @property
    def _default_rtol(self) -> float:
        return DEFAULT_RTOL

    def _accuracy(self, rtol: Any, atol: Any, digits: Any) -> Accuracy:
        return Accuracy.checked(self._default_rtol if rtol is None else rtol, atol, digits, self.convention)

    def _blocks_of(self, points: np.ndarray) -> Sequence[Block]:
        """For a near field in doubles. They decide the last bits, so no executor may change them."""
        return blocks(math.prod(points.shape[:-1]), self._block_length)

    def _results(self, task: Tasks, count: int, executor: Any, progress: Progress | None) -> Iterator[Any]:
        """Of the tasks in order: frequency by frequency, and the blocks within each."""
        return run(task, count, executor, progress)

    def _require_source_points(self, name: str, points: np.ndarray) -> None:  # noqa: B027
        """Refuse a point at which no source can stand."""

    def _require_pairs(self, name: str, points: Any, source: Any, is_total: bool) -> None:  # noqa: B027
        """Refuse field points that this source's position rules out. Either is None if it is far."""

    def _metal_normal(self, point: np.ndarray) -> np.ndarray | None:
        """The unit normal, if the point lies on a conductor."""
        return None

    def _is_shorted(self, source: Source) -> bool:
        """Whether it is a dipole that its image cancels, to within rounding."""
        if not isinstance(source, Dipole) or (normal := self._metal_normal(source.position)) is None:
            return False
        is_magnetic = isinstance(source, MagneticDipole)
        radiating = np.cross(normal, source.moment) if is_magnetic else normal @ source.moment
        return bool(np.linalg.norm(radiating) <= _SHORTED * np.linalg.norm(source.moment))

    def at(self, k0: Any) -> Self:
        """The same medium at another vacuum wavenumber, or at an array of them."""
        return replace(self, k0=k0)  # type: ignore[type-var]

    def green(
        self,
        r: Any,
        r_src: Any,
        field: str = "electric",
        part: str = "total",
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> np.ndarray:
        """The dyadic G_e in 1/m, or G_m = ∇×G_e in 1/m², as (..., 3, 3): row = field, column = source.

        ∇×∇×G_e − k²G_e = Iδ in the source's layer, and E = iωμ G_e·moment with that layer's μ. The scattered
        part lacks the direct wave, which exists only in that layer; it is finite at r = r_src.
        """
        group = _FIELDS.index(checks.chosen("field", field, _FIELDS))
        is_total = checks.chosen("part", part, _PARTS) == "total"
        accuracy = self._accuracy(rtol, atol, digits)
        r, r_src = checks.points("r", r), checks.points("r_src", r_src)
        shape = checks.broadcast(r=r.shape, r_src=r_src.shape)[:-1]
        checks.require_room((*np.shape(self.k0), *shape, 3, 3))
        self._require_source_points("r_src", r_src)
        if is_total:
            _require_apart("r", r, r_src)
        self._require_pairs("r", r, r_src, is_total)

        def job(solver: Solver, block: Block) -> Callable[[], Any]:
            points, sources = _rows(r, shape, block), _rows(r_src, shape, block)
            return partial(solver.green, accuracy, points, sources, group, is_total)

        near = np.broadcast_to(r, (*shape, 3))
        return self._gathered(job, shape, (3, 3), accuracy, executor, progress, near=near)

    def fields(
        self,
        source: Source | Sequence[Aperture],
        points: Any,
        part: str = "total",
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Fields:
        """E and H at Cartesian `points`, (..., 3). Both are zero in a conductor. `atol` is for E and Z₀H."""
        is_total = checks.chosen("part", part, _PARTS) == "total"
        accuracy = self._accuracy(rtol, atol, digits)
        source, points = self._checked_source(source), checks.points("points", points)
        if is_total and isinstance(source, Dipole):
            _require_apart("points", points, source.position)
        self._require_pairs("points", points, getattr(source, "position", None), is_total)
        shape = points.shape[:-1]

        def job(solver: Solver, block: Block) -> Callable[[], Any]:
            return partial(solver.fields, accuracy, _rows(points, shape, block), source, is_total)

        values = self._gathered(job, shape, (2, 3), accuracy, executor, progress, near=points)
        return Fields(*np.moveaxis(values, -2, 0))

    def far_field(
        self,
        source: Source | Sequence[Aperture],
        theta: Any,
        phi: Any = 0.0,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> FarField:
        """F_θ and F_φ in E → F exp(ikr)/r, with r from the origin. For a plane wave, of what is scattered."""
        accuracy = self._accuracy(rtol, atol, digits)
        source = self._checked_source(source, is_far=True)
        theta, phi = checks.polar_angles("theta", theta), checks.azimuths("phi", phi)
        shape = checks.broadcast(theta=theta.shape, phi=phi.shape)

        def job(solver: Solver, block: Block) -> Callable[[], Any]:
            angles = np.hstack([_rows(angle[..., None], shape, block) for angle in (theta, phi)])
            return partial(solver.far_field, accuracy, angles, source)

        return FarField(*np.moveaxis(self._gathered(job, shape, (2,), accuracy, executor, progress), -1, 0))

    def radiated_power(
        self,
        source: Source | Sequence[Aperture],
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Any:
        """The mean power in W that reaches infinity, for peak amplitudes. Of a plane wave, that scattered."""
        accuracy = self._accuracy(rtol, atol, digits)
        source = self._checked_source(source, is_far=True)

        def job(solver: Solver, _: Block) -> Callable[[], Any]:
            return partial(solver.power, accuracy, source)

        return self._gathered(job, (), (), accuracy, executor, progress, float)[()]

    def directivity(
        self,
        source: Source | Sequence[Aperture],
        theta: Any,
        phi: Any = 0.0,
        *,
        rtol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Any:
        """The power per solid angle over its mean in all directions, as a ratio and not in dB."""
        accuracy = self._accuracy(rtol, None, digits)
        # The error of |F|² is twice that of F. Doubles cannot hold the parts of the finest rtol.
        inner = accuracy.digits or (16 if accuracy.rtol < 1e-14 else None)
        options: dict[str, Any] = {"rtol": accuracy.rtol / 4, "digits": inner, "executor": executor}
        is_silent = self._is_shorted(self._checked_source(source, is_far=True))
        if not is_silent:
            power = np.reshape(self.radiated_power(source, atol=0, **options), -1)
            is_silent = bool((power <= (0 if inner else UNDERFLOW)).any())
        if is_silent:
            raise InputError(
                "the source radiates no power, so it has no directivity; is it shorted by metal?"
            )
        arithmetic = Arithmetic(bits_for(inner) + 64) if inner else Arithmetic()
        with arithmetic.active_in_mpmath():
            impedance = np.array([size(self._solver(i).impedance(arithmetic)) for i in range(len(power))])
            mean = power * (as_mpmath(impedance) / mpmath.pi if inner else impedance / math.pi) / 2
        floor = None if inner else accuracy.rtol / 100 * math.sqrt(mean.min())
        pattern = self.far_field(source, theta, phi, atol=floor, progress=progress, **options)
        mean = mean.reshape(np.shape(self.k0) + (1,) * (np.ndim(pattern.theta) - np.ndim(self.k0)))
        polar = checks.polar_angles("theta", theta)
        angles = np.column_stack([polar.ravel(), 0 * polar.ravel()])
        shares = np.array([self._solver(i).relative_admittances(angles) for i in range(len(power))])
        shares = shares.reshape(mean.shape[: mean.ndim - polar.ndim] + polar.shape)
        with arithmetic.active_in_mpmath():
            ratio = np.asarray((abs(pattern.theta) ** 2 + abs(pattern.phi) ** 2) * shares / mean)
        return ratio.astype(object if accuracy.digits else float)[()]

    def _checked_wavenumbers(self) -> Any:
        checks.chosen("convention", self.convention, checks.CONVENTIONS)
        if not isinstance(self.allow_gain, bool | np.bool_):
            raise InputError(f"allow_gain = {checks.shown(self.allow_gain)} must be True or False")
        if checks.finite("k0", self.k0, complex).imag.any():
            raise InputError(f"k0 = {checks.shown(self.k0)} is the vacuum wavenumber; put the loss in eps")
        k0 = checks.positive("k0", self.k0)
        if k0.ndim > 1 or not k0.size:
            raise InputError(f"k0 has the shape {k0.shape}; give one number, or a list of them for a sweep")
        return checks.frozen(k0) if k0.ndim else k0.item()

    def _checked_source(self, source: Any, is_far: bool = False) -> Source:
        if not isinstance(source, self._sources):
            kinds = ", ".join(kind.__name__ for kind in self._sources)
            raise InputError(
                f"source = {checks.shown(source)} must be one of these in a {type(self).__name__}: {kinds}"
            )
        assert isinstance(source, Source)
        if isinstance(source, Dipole):
            self._require_source_points("position", source.position)
            if is_far:
                self._require_pairs("position", None, source.position, True)
        return source._physical(self.convention)

    def _task_name(self, index: int) -> str:
        return f"at k0[{index}] = {self.k0[index]}" if np.ndim(self.k0) else ""

    def _gathered(
        self,
        job: Callable[[Solver, Any], Callable[[], Any]],
        shape: tuple[int, ...],
        entry: tuple[int, ...],
        accuracy: Accuracy,
        executor: Any,
        progress: Progress | None,
        dtype: type = complex,
        near: np.ndarray | None = None,
    ) -> np.ndarray:
        """One job for each frequency and block of points. Each point's result has the shape `entry`.

        `near` holds the points, if they are those of a near field.
        """
        full, k0 = (*np.shape(self.k0), *shape, *entry), np.atleast_1d(self.k0)
        checks.require_room(full)
        pieces: Sequence[Block] = (
            blocks(math.prod(shape), _PRECISE_BLOCK if accuracy.digits else _BLOCK)
            if accuracy.digits or near is None
            else self._blocks_of(near)
        )

        def task(number: int) -> tuple[str, Callable[[], Any]]:
            index, piece = divmod(number, len(pieces))
            name = block_name(piece, len(pieces), self._task_name(index))
            return name, job(self._solver(index), pieces[piece])

        result: np.ndarray = np.empty(
            (len(k0), math.prod(shape), *entry), object if accuracy.digits else dtype
        )
        for number, values in enumerate(self._results(task, len(k0) * len(pieces), executor, progress)):
            index, piece = divmod(number, len(pieces))
            result[index, pieces[piece]] = values.reshape(len(values), *entry)
        return result.reshape(full)


def _rows(array: np.ndarray, shape: tuple[int, ...], block: Block) -> np.ndarray:
    """One block of the rows of a broadcast array, which is never formed in full."""
    if array.size == array.shape[-1] * math.prod(shape) and array.flags.c_contiguous:
        return array.reshape(-1, array.shape[-1])[block].copy()
    shape = shape or (1,)
    indices = np.unravel_index(np.r_[block], shape)
    return np.broadcast_to(array, (*shape, array.shape[-1]))[indices]


def _require_apart(name: str, points: np.ndarray, sources: np.ndarray) -> None:
    # NumPy is slow to reduce along so short an axis.
    x, y, z = (points[..., axis] == sources[..., axis] for axis in range(3))
    if (is_same := x & y & z).any():
        place = checks.first(name, np.broadcast_to(points, (*is_same.shape, 3)), np.asarray(is_same))
        raise InputError(
            f'{place} is the source point, where the total is infinite; move it, or pass part="scattered"'
        )
