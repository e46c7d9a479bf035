"""Coaxial layers about a conducting or dielectric core."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._errors import InputError
from ..core import (
    MAX_SLOT_MODE,
    AxialSlot,
    Block,
    Canvas,
    Concentric,
    ElectricDipole,
    Executor,
    Job,
    MagneticDipole,
    Numbers,
    PlaneWave,
    Progress,
    Request,
    Result,
    Source,
    Sources,
    TaskRounds,
    blocks,
    checks,
)
from . import surface
from .modes import MAX_ORDER, guided_wavenumbers
from .near_field import POINTS_PER_GRID
from .paper import NarrowPair, paper_coupling
from .points import TRANSVERSE
from .slots import SlotPairs, require_on_core
from .solver import CylinderSolver

# Up to so many frequencies, the executor is given parts of each spectrum. Arbitrary.
_FEW_FREQUENCIES = 3
# Distinct distances from the axis in one task. Arbitrary.
_BLOCK_RADII = 32
# A pattern leaves out the directions whose sin θ is under this. Arbitrary, and far above rounding.
_NEAR_AXIS = 1e-9


@dataclass(frozen=True, eq=False)
class LayeredCylinder(Concentric):
    """Endless coaxial layers about the z axis, from the core outwards. The core may be "pec".

    The parameters are those of `LayeredSphere`, with `radii` measured from the axis.
    """

    radial_axes = TRANSVERSE
    source_types = (ElectricDipole, MagneticDipole, PlaneWave, AxialSlot)

    def echo_width(
        self,
        source: PlaneWave,
        phi: Numbers,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Result:
        """The limit of 2πρ|E_scattered|²/|E_incident|² in m, of both polarisations, towards `phi`."""
        request = Request(self, rtol, atol, digits, executor, progress)
        if not isinstance(source, PlaneWave):
            raise InputError(f"source = {checks.shown(source)} must be a PlaneWave; others have far_field()")
        if not source.polarization.any():
            raise InputError("the PlaneWave's polarization is zero, so it has no echo width")
        wave, angles = source.in_physics_convention(self.convention), checks.azimuths("phi", phi)

        def job(solver: CylinderSolver, block: slice) -> Job:
            return partial(solver.echo_width, request.accuracy, angles.ravel()[block], wave)

        return request.gather(job, angles.shape, (), float)[()]

    def surface_waves(
        self,
        order: int,
        *,
        rtol: float | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Result:
        """The axial wavenumbers h of every guided mode of an azimuthal order, in rad/m, descending.

        They are real if nothing has loss. Otherwise they are complex, and their fields fall outside the
        cylinder faster than they oscillate. The order 0 has both TE and TM modes. A sweep gives a list,
        with an array for each k0.
        """
        request = Request(self, rtol, executor=executor, progress=progress)
        order = abs(checks.whole("order", order, -MAX_ORDER, MAX_ORDER))
        modes = request.by_frequency(partial(guided_wavenumbers, request.accuracy, order=order), self.stack)
        return modes if np.ndim(self.k0) else modes[0]

    def surface_green(
        self,
        dphi: Numbers,
        dz: Numbers,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Result:
        """G_zz: H_z in A/m on the conducting core, due to an axial magnetic point current of 1 V·m on it."""
        request = Request(self, rtol, atol, digits, executor, progress)
        self.require_conductor("surface_green is the field on a conductor")
        dphi, dz = checks.azimuths("dphi", dphi), checks.finite("dz", dz)
        shape = checks.broadcast(dphi=dphi.shape, dz=dz.shape)
        checks.require_room(shape)
        dphi, dz = (np.broadcast_to(part, shape).ravel() for part in (dphi, dz))
        for index in np.flatnonzero((surface.wrapped(dphi) == 0) & (abs(dz) < checks.SMALLEST))[:1]:
            raise InputError(
                f"dphi = {dphi[index]}, dz = {dz[index]} is the source point, where G_zz is infinite; "
                "move it, or use slot_coupling() for a self term"
            )

        def job(solver: CylinderSolver, block: slice) -> Job:
            return partial(surface.surface_green, request.accuracy, solver.given, dphi[block], dz[block])

        return request.gather(job, shape, ())[()]

    def slot_coupling(
        self,
        slot: AxialSlot,
        other: AxialSlot,
        p: int = 1,
        q: int = 1,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Result:
        """Y_pq in siemens: G_zz between the test mode p on `slot` and the source mode q on `other`.

        The modes are sines of unit norm, uniform across the true width. Y is minus the usual admittance, so a
        self term has Re Y_pp < 0.
        """
        request = Request(self, rtol, atol, digits, executor, progress)
        modes = [checks.whole("p", p, 1, MAX_SLOT_MODE)], [checks.whole("q", q, 1, MAX_SLOT_MODE)]
        self.require_conductor("a slot is an opening in a conductor")
        pairs = SlotPairs({"slot": slot, "other": other}, self.radii[0], is_array=False)
        values = self._couplings(request, pairs, modes)
        return np.reshape(values, np.shape(self.k0))[()]

    def paper_coupling(
        self,
        slot: AxialSlot,
        other: AxialSlot,
        p: int = 1,
        q: int = 1,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> Result:
        """Y_pq in siemens by Zheng and Yang's (10) with its jump term, as a check of `slot_coupling`.

        It sums residues at the guided poles and an integral round the branch cut. It covers two separate
        slots of one size, bare or under one lossless coat. The width is only a factor, so the two methods
        differ by a share of order width². `atol` is zero by default.
        """
        request = Request(self, rtol, atol, executor=executor, progress=progress)
        p, q = (checks.whole(name, mode, 1, MAX_SLOT_MODE) for name, mode in (("p", p), ("q", q)))
        self.require_conductor("a slot is an opening in a conductor")
        job = partial(
            paper_coupling, request.accuracy, pair=NarrowPair.checked(slot, other, self.radii[0]), p=p, q=q
        )
        return np.reshape(request.by_frequency(job, self.stack), np.shape(self.k0))[()]

    def coupling_matrix(
        self,
        slots: Sequence[AxialSlot],
        modes: int = 1,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        executor: Executor = None,
        progress: Progress | None = None,
    ) -> np.ndarray:
        """Every `slot_coupling` of a list of slots: slot by slot, and the modes 1 … `modes` within each.

        The matrix is symmetric. All its pairs share one evaluation of the spectrum.
        """
        request = Request(self, rtol, atol, executor=executor, progress=progress)
        numbers = np.arange(1, checks.whole("modes", modes, 1, MAX_SLOT_MODE) + 1)
        self.require_conductor("a slot is an opening in a conductor")
        pairs = SlotPairs.of_list(slots, self.radii[0], (np.size(self.k0), modes, modes))
        values = self._couplings(request, pairs, (numbers, numbers))
        matrices = np.array([pairs.matrix(own) for own in values])
        return matrices if np.ndim(self.k0) else matrices[0]

    def _couplings(
        self, request: Request, pairs: SlotPairs, modes: tuple[Numbers, Numbers]
    ) -> list[np.ndarray]:
        """A sweep's tasks are its frequencies. If they are few, the tasks are the parts of each spectrum."""
        is_few = np.size(self.k0) <= _FEW_FREQUENCIES
        tally = TaskRounds(0, request.executor, request.progress) if is_few else TaskRounds(0, None, None)
        job = partial(surface.couplings, request.accuracy, pairs=pairs.distinct, modes=modes, tally=tally)
        return request.by_frequency(job, self.stack, is_local=is_few)

    def point_blocks(self, points: np.ndarray) -> Sequence[Block]:
        """Most of the work is done once for each distance from the axis, so such points stay together."""
        radii = np.hypot(points[..., 0], points[..., 1]).ravel()
        order = np.argsort(radii, kind="stable")
        starts = np.unique(radii[order], return_index=True)[1][_BLOCK_RADII::_BLOCK_RADII]
        return [
            ring[block] for ring in np.split(order, starts) for block in blocks(len(ring), POINTS_PER_GRID)
        ]

    def solver(self, index: int) -> CylinderSolver:
        return CylinderSolver(self.stack(index))

    def checked_source(self, source: Sources, is_far: bool = False) -> Source:
        if isinstance(source, AxialSlot):
            self.require_conductor("AxialSlot is an opening in a conductor")
            require_on_core("source", source, self.radii[0])
        if isinstance(source, PlaneWave) and is_far:
            raise InputError(
                "a PlaneWave has no far field from an endless cylinder, which scatters a conical wave; use "
                "echo_width() or fields()"
            )
        return super().checked_source(source, is_far)

    def outline(self, canvas: Canvas) -> None:
        if canvas.normal_axis == 2:
            # Every cut across the axis looks like a sphere's through its centre.
            for index, radius in enumerate(self.radii):
                canvas.sphere(
                    [0, 0, canvas.offset], radius, "metal" if index < self.sweep.first else "dielectric"
                )
            return
        across = 1 - canvas.normal_axis
        half_chords = np.sqrt(self.radii[self.radii > abs(canvas.offset)] ** 2 - canvas.offset**2)
        for side in np.append(-half_chords[::-1], half_chords):
            canvas.plane(across, side)
        if self.sweep.first and self.radii[0] > abs(canvas.offset):
            canvas.metal_slab(across, -half_chords[0], half_chords[0])

    def excluded_points(self, source: Sources, points: np.ndarray, margin: float) -> np.ndarray:
        if isinstance(source, AxialSlot):
            return _distances_from_slot(source, self.radii[0], points) < margin
        return super().excluded_points(source, points, margin)

    def has_far_field(self, theta: np.ndarray) -> np.ndarray:
        return np.asarray(abs(np.sin(theta)) > _NEAR_AXIS)


def _distances_from_slot(slot: AxialSlot, radius: float, points: np.ndarray) -> np.ndarray:
    across = (points[..., 0] + 1j * points[..., 1]) * np.exp(-1j * slot.phi)
    half_angle = slot.width / (2 * radius)
    nearest = radius * np.exp(1j * np.clip(np.angle(across), -half_angle, half_angle))
    return np.hypot(abs(across - nearest), np.maximum(abs(points[..., 2] - slot.z) - slot.length / 2, 0))
