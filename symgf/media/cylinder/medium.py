"""Coaxial layers about a conducting or dielectric core."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..._errors import InputError
from ..core import (
    MAX_SLOT_MODE,
    Accuracy,
    AxialSlot,
    Block,
    Concentric,
    ElectricDipole,
    MagneticDipole,
    PlaneWave,
    Progress,
    Source,
    Tally,
    blocks,
    checks,
    run,
)
from . import surface
from .modes import MAX_ORDER, guided_wavenumbers
from .near_field import BAND
from .paper import NarrowPair, paper_coupling
from .points import FLAT
from .slots import SlotPairs, require_on_core
from .solver import CylinderSolver

_FEW_FREQUENCIES = 3
_BLOCK_RADII = 32


@dataclass(frozen=True, eq=False)
class LayeredCylinder(Concentric):
    """Endless coaxial layers about the z axis.

    Parameters
    ----------
    k0
        The vacuum wavenumber in rad/m, or an array of them for a sweep.
    radii
        Of the interfaces, in m, from the core outwards.
    eps
        Relative permittivities, core first and exterior last: one more than the radii. Each is a number or
        a function of k0, and the core may be "pec".
    mu
        Relative permeabilities, likewise, or one value for all. That of a conducting core is ignored.
    convention
        "physics" for exp(−iωt), or "engineering" for exp(+jωt), in the inputs and the results alike.
    allow_gain
        Accept an eps or mu that amplifies.
    """

    _radial = FLAT
    _sources = (ElectricDipole, MagneticDipole, PlaneWave, AxialSlot)

    def echo_width(
        self,
        source: PlaneWave,
        phi: Any,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Any:
        """The limit of 2πρ|E_scattered|²/|E_incident|² in m, of both polarisations, towards `phi`."""
        accuracy = self._accuracy(rtol, atol, digits)
        if not isinstance(source, PlaneWave):
            raise InputError(f"source = {checks.shown(source)} must be a PlaneWave; others have far_field()")
        if not source.polarization.any():
            raise InputError("the PlaneWave's polarization is zero, so it has no echo width")
        wave, angles = self._checked_source(source), checks.azimuths("phi", phi)

        def job(solver: Any, block: slice) -> Callable[[], Any]:
            return partial(solver.echo_width, accuracy, angles.ravel()[block], wave)

        return self._gathered(job, angles.shape, (), accuracy, executor, progress, float)[()]

    def surface_waves(
        self,
        order: int,
        *,
        rtol: float | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Any:
        """The axial wavenumbers h of every guided mode of an azimuthal order, in rad/m, descending.

        They are real if nothing has loss. Otherwise they are complex, and their fields fall outside the
        cylinder faster than they oscillate. The order 0 has both TE and TM modes. A sweep gives a list,
        with an array for each k0.
        """
        accuracy = self._accuracy(rtol, None, None)
        order = abs(checks.whole("order", order, -MAX_ORDER, MAX_ORDER))
        modes = self._each(partial(guided_wavenumbers, accuracy, order=order), executor, progress)
        return modes if np.ndim(self.k0) else modes[0]

    def surface_green(
        self,
        dphi: Any,
        dz: Any,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Any:
        """G_zz: H_z in A/m on the conducting core, due to an axial magnetic point current of 1 V·m on it."""
        accuracy = self._accuracy(rtol, atol, digits)
        self._require_conductor("surface_green is the field on a conductor")
        dphi, dz = checks.azimuths("dphi", dphi), checks.finite("dz", dz)
        shape = checks.broadcast(dphi=dphi.shape, dz=dz.shape)
        checks.require_room(shape)
        dphi, dz = (np.broadcast_to(part, shape).ravel() for part in (dphi, dz))
        for index in np.flatnonzero((surface.wrapped(dphi) == 0) & (abs(dz) < checks.SMALLEST))[:1]:
            raise InputError(
                f"dphi = {dphi[index]}, dz = {dz[index]} is the source point, where G_zz is infinite; "
                "move it, or use slot_coupling() for a self term"
            )

        def job(solver: Any, block: slice) -> Callable[[], Any]:
            return partial(surface.surface_green, accuracy, solver.given, dphi[block], dz[block])

        return self._gathered(job, shape, (), accuracy, executor, progress)[()]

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
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Any:
        """Y_pq in siemens: G_zz between the test mode p on `slot` and the source mode q on `other`.

        The modes are sines of unit norm, uniform across the true width. Y is minus the usual admittance, so a
        self term has Re Y_pp < 0.
        """
        accuracy = self._accuracy(rtol, atol, digits)
        modes = [checks.whole("p", p, 1, MAX_SLOT_MODE)], [checks.whole("q", q, 1, MAX_SLOT_MODE)]
        self._require_conductor("a slot is an opening in a conductor")
        pairs = SlotPairs({"slot": slot, "other": other}, self.radii[0], is_array=False)
        values = self._couplings(accuracy, pairs, modes, executor, progress)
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
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Any:
        """Y_pq in siemens by Zheng and Yang's (10) with its jump term, as a check of `slot_coupling`.

        It sums residues at the guided poles and an integral round the branch cut. It covers two separate
        slots of one size, bare or under one lossless coat. The width is only a factor, so the two methods
        differ by a share of order width². `atol` is zero by default.
        """
        accuracy = self._accuracy(rtol, atol, None)
        p, q = (checks.whole(name, mode, 1, MAX_SLOT_MODE) for name, mode in (("p", p), ("q", q)))
        self._require_conductor("a slot is an opening in a conductor")
        job = partial(paper_coupling, accuracy, pair=NarrowPair.checked(slot, other, self.radii[0]), p=p, q=q)
        return np.reshape(self._each(job, executor, progress), np.shape(self.k0))[()]

    def coupling_matrix(
        self,
        slots: Any,
        modes: int = 1,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> np.ndarray:
        """Every `slot_coupling` of a list of slots: slot by slot, and the modes 1 … `modes` within each.

        The matrix is symmetric. All its pairs share one evaluation of the spectrum.
        """
        accuracy = self._accuracy(rtol, atol, None)
        numbers = np.arange(1, checks.whole("modes", modes, 1, MAX_SLOT_MODE) + 1)
        self._require_conductor("a slot is an opening in a conductor")
        pairs = SlotPairs.of_list(slots, self.radii[0], (np.size(self.k0), modes, modes))
        values = self._couplings(accuracy, pairs, (numbers, numbers), executor, progress)
        matrices = np.array([pairs.matrix(own) for own in values])
        return matrices if np.ndim(self.k0) else matrices[0]

    def _couplings(
        self, accuracy: Accuracy, pairs: SlotPairs, modes: Any, executor: Any, progress: Progress | None
    ) -> list[Any]:
        """A sweep's tasks are its frequencies. If they are few, the tasks are the parts of each spectrum."""
        job = partial(surface.couplings, accuracy, pairs=pairs.distinct, modes=modes)
        if np.size(self.k0) > _FEW_FREQUENCIES:
            return self._each(partial(job, tally=Tally(0, None, None)), executor, progress)
        return self._each(partial(job, tally=Tally(0, executor, progress)), None, None)

    def _blocks_of(self, points: np.ndarray) -> Sequence[Block]:
        """Most of the work is done once for each distance from the axis, so such points stay together."""
        radii = np.hypot(points[..., 0], points[..., 1]).ravel()
        order = np.argsort(radii, kind="stable")
        starts = np.unique(radii[order], return_index=True)[1][_BLOCK_RADII::_BLOCK_RADII]
        return [ring[block] for ring in np.split(order, starts) for block in blocks(len(ring), BAND)]

    def _each(self, job: Callable[[Any], Any], executor: Any, progress: Progress | None) -> list[Any]:
        """For each frequency."""

        def task(index: int) -> tuple[str, Callable[[], Any]]:
            return self._task_name(index), partial(job, self._stack(index))

        return list(run(task, np.size(self.k0), executor, progress))

    def _solver(self, index: int) -> CylinderSolver:
        return CylinderSolver(self._stack(index))

    def _checked_source(self, source: Any, is_far: bool = False) -> Source:
        if isinstance(source, AxialSlot):
            self._require_conductor("AxialSlot is an opening in a conductor")
            require_on_core("source", source, self.radii[0])
        if isinstance(source, PlaneWave) and is_far:
            raise InputError(
                "a PlaneWave has no far field from an endless cylinder, which scatters a conical wave; use "
                "echo_width() or fields()"
            )
        return super()._checked_source(source, is_far)
