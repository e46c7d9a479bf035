"""Concentric layers about a conducting or dielectric core."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..._errors import InputError
from ..core import (
    Accuracy,
    Aperture,
    Concentric,
    CrossSections,
    ElectricDipole,
    MagneticDipole,
    Mie,
    PlaneWave,
    Progress,
    RingSlot,
    Solver,
    Source,
    Stack,
    as_apertures,
    blocks,
    checks,
    electrical_sizes,
    is_clear,
    run,
    selected,
    term_limit,
)
from . import mie
from .solver import SphereSolver

# Frequencies times orders, in one job of a sweep.
_SWEEP_BLOCK = 100_000


@dataclass(frozen=True, eq=False)
class LayeredSphere(Concentric):
    """Concentric layers about the origin.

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

    _radial = np.ones(3)
    _sources = (ElectricDipole, MagneticDipole, PlaneWave, RingSlot, Aperture)

    def mie(
        self,
        orders: Any,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Mie:
        """(a_n, b_n) of Bohren and Huffman, relative to the exterior, each in the shape of `orders`.

        `orders` holds the degrees n ≥ 1 themselves, such as ``range(1, 21)``. Each coefficient meets `rtol`.
        """
        accuracy = self._accuracy(rtol, atol, digits)
        limit = term_limit(self._sweep)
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
        job = partial(mie.coefficients, accuracy, orders=degrees.astype(int).ravel())
        values = self._swept(job, max(degrees.max(), degrees.size), accuracy, executor, progress)
        return Mie(*values.swapaxes(0, 1).reshape(2, *shape))

    def cross_sections(
        self,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> CrossSections:
        """Extinction, scattering, absorption and backscattering of a plane wave, in m². Each meets `rtol`."""
        accuracy = self._accuracy(rtol, atol, digits)
        eps, mu = self._sweep.eps[:, -1], self._sweep.mu[:, -1]
        for index in np.flatnonzero(~is_clear(eps, mu))[:1]:
            self._solver(index).require_lossless("a cross-section")
        terms = electrical_sizes(self._sweep)[0][:, -1].max() + 30
        values = self._swept(partial(mie.cross_sections, accuracy), terms, accuracy, executor, progress)
        return CrossSections(*values.T.reshape(4, *np.shape(self.k0)))

    def _swept(
        self,
        job: Callable[[Stack], Any],
        terms: float,
        accuracy: Accuracy,
        executor: Any,
        progress: Progress | None,
    ) -> np.ndarray:
        pieces = blocks(np.size(self.k0), 1 if accuracy.digits else max(1, int(_SWEEP_BLOCK / terms)))

        def task(number: int) -> tuple[str, Callable[[], Any]]:
            piece = pieces[number]
            name = f"in k0[{piece.start}:{piece.stop}]" * (len(pieces) > 1)
            return name, partial(job, selected(self._sweep, piece))

        return np.concatenate(list(run(task, len(pieces), executor, progress)))

    def _solver(self, index: int) -> Solver:
        return SphereSolver(self._stack(index))

    def _checked_source(self, source: Any, is_far: bool = False) -> Source:
        if apertures := as_apertures(source):
            self._require_conductor("Aperture is an opening in a conductor")
            return apertures._physical(self.convention)
        if isinstance(source, list | tuple):
            raise InputError(
                f"source = {checks.shown(source)} is a list; it must hold one or more of Aperture alone"
            )
        if isinstance(source, RingSlot):
            self._require_conductor("RingSlot is an opening in a conductor")
        return super()._checked_source(source, is_far)
