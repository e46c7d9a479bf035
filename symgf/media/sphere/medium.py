"""Concentric layers about a conducting or dielectric core."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..._errors import InputError
from ...numerics.precision import DOUBLE
from ..core import (
    Aperture,
    Block,
    BoundedCache,
    Canvas,
    Concentric,
    CrossSections,
    ElectricDipole,
    Executor,
    Job,
    MagneticDipole,
    Mie,
    Numbers,
    PlaneWave,
    Progress,
    Request,
    RingSlot,
    Solver,
    Source,
    Sources,
    Stack,
    as_apertures,
    at_frequencies,
    blocks,
    checks,
    is_transparent,
    merged_stack,
    run,
    term_limit,
)
from . import mie, pattern
from .kept import KeptSphere
from .solver import SphereSolver

# Frequencies times orders, in one task of a sweep, and a guess at the orders past kr. Both are arbitrary.
_SWEEP_BLOCK, _SPARE_TERMS = 100_000, 30
# Frequencies times directions, in one task of a plane wave's pattern. Arbitrary.
_PATTERN_BLOCK = 16_384
_KEPT_FREQUENCIES = 4  # arbitrary
# Nearer to the core than this share of its radius, the series may not converge at an aperture's edge.
# It follows the limit on an aperture's degree, which is met within about 3%.
_APERTURE_CLEARANCE = 0.025


@dataclass(frozen=True, eq=False)
class LayeredSphere(Concentric):
    """Concentric layers about the origin.

    Parameters
    ----------
    k0, convention, allow_gain
        As for `Medium`.
    radii
        Of the interfaces, in m, from the core outwards.
    eps
        Relative permittivities, core first and exterior last: one more than the radii. Each is a number or
        a function of k0, and the core may be "pec".
    mu
        Relative permeabilities, likewise, or one value for all. That of a conducting core is ignored.
    """

    _kept: BoundedCache[KeptSphere] = field(
        init=False, repr=False, default_factory=partial(BoundedCache, _KEPT_FREQUENCIES)
    )

    radial_axes = np.ones(3)
    source_types = (ElectricDipole, MagneticDipole, PlaneWave, RingSlot, Aperture)
    is_bounded = True
    geometry = "sphere"

    def mie(
        self,
        orders: Numbers,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Mie:
        """(a_n, b_n) of Bohren and Huffman, relative to the exterior, each in the shape of `orders`.

        `orders` holds the degrees n ≥ 1 themselves, such as ``range(1, 21)``. Each coefficient meets `rtol`.
        """
        request = Request(self, rtol, atol, digits, executor, progress)
        limit = term_limit(self.sweep)
        if isinstance(orders, range) and len(orders) > limit:
            raise InputError(f"orders = {orders} must hold integers from 1 to {limit}")
        degrees = checks.finite("orders", orders)
        if (is_wrong := (degrees < 1) | (degrees > limit) | (degrees % 1 != 0)).any():
            raise InputError(
                f"{checks.first('orders', degrees, is_wrong)} must be an integer from 1 to {limit}"
            )
        shape = (*np.shape(self.k0), *degrees.shape)
        checks.require_room((2, *shape))
        if not degrees.size:
            return Mie(*np.empty((2, *shape), complex))
        job = partial(mie.coefficients, request.accuracy, orders=degrees.astype(int).ravel())
        values = self._swept(job, max(degrees.max(), degrees.size), request)
        return Mie(*values.swapaxes(0, 1).reshape(2, *shape))

    def cross_sections(
        self,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> CrossSections:
        """Extinction, scattering, absorption and backscattering of a plane wave, in m². Each meets `rtol`."""
        request = Request(self, rtol, atol, digits, executor, progress)
        mu, eps = self.sweep.chi[..., -1].T
        for index in np.flatnonzero(~is_transparent(eps, mu))[:1]:
            self.solver(index).require_lossless("a cross-section")
        values = self._swept(partial(mie.cross_sections, request.accuracy), self._typical_terms(), request)
        return CrossSections(*values.T.reshape(4, *np.shape(self.k0)))

    def far_field_values(
        self, request: Request, source: Source, angles: Callable[[Block], np.ndarray], shape: tuple[int, ...]
    ) -> np.ndarray:
        if not isinstance(source, PlaneWave):
            return super().far_field_values(request, source, angles, shape)
        sweep, most = merged_stack(self.sweep), (int(_SWEEP_BLOCK / self._typical_terms()), self.block_length)

        def job(band: slice, block: slice) -> Job:
            return partial(
                pattern.far_fields, request.accuracy, at_frequencies(sweep, band), source, angles(block)
            )

        return request.gather_sweep(job, shape, (2,), _PATTERN_BLOCK, most)

    def _typical_terms(self) -> float:
        return float(abs(self.sweep.k(DOUBLE)[:, -1]).max() * self.radii[-1] + _SPARE_TERMS)

    def _swept(self, job: Callable[[Stack], np.ndarray], terms: float, request: Request) -> np.ndarray:
        pieces = blocks(np.size(self.k0), 1 if request.accuracy.digits else max(1, int(_SWEEP_BLOCK / terms)))

        def task(number: int) -> tuple[str, Job]:
            piece = pieces[number]
            name = f"in k0[{piece.start}:{piece.stop}]" * (len(pieces) > 1)
            return name, partial(job, at_frequencies(self.sweep, piece))

        return np.concatenate(list(run(task, len(pieces), request.executor, request.progress)))

    def solver(self, index: int) -> Solver:
        return SphereSolver(self._kept.get(index, lambda: KeptSphere(self.stack(index))))

    def checked_source(self, source: Sources, is_far: bool = False) -> Source:
        if apertures := as_apertures(source):
            self.require_conductor("Aperture is an opening in a conductor")
            return apertures.in_physics_convention(self.convention)
        if isinstance(source, list | tuple):
            raise InputError(
                f"source = {checks.shown(source)} is a list; it must hold one or more of Aperture alone"
            )
        if isinstance(source, RingSlot):
            self.require_conductor("RingSlot is an opening in a conductor")
        return super().checked_source(source, is_far)

    def outline(self, canvas: Canvas) -> None:
        for index, radius in enumerate(self.radii):
            canvas.sphere(np.zeros(3), radius, "metal" if index < self.sweep.first else "dielectric")

    def excluded_points(self, source: Sources, points: np.ndarray, margin: float) -> np.ndarray:
        if isinstance(source, RingSlot):
            meridional = points[..., 2] + 1j * np.hypot(points[..., 0], points[..., 1])
            return np.asarray(abs(meridional - self.radii[0] * np.exp(1j * source.theta)) < margin)
        if as_apertures(source):
            return np.asarray(abs(np.linalg.norm(points, axis=-1) / self.radii[0] - 1) < _APERTURE_CLEARANCE)
        return super().excluded_points(source, points, margin)
