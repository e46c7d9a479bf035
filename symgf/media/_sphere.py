"""Concentric layers about a conducting or dielectric core."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._errors import InputError
from . import _checks as checks
from . import _sphere_mie as mie
from ._accuracy import DEFAULT_RTOL, Accuracy
from ._materials import is_conductor, is_list, layer_table, per_layer
from ._medium import Medium
from ._results import CrossSections, Mie
from ._solver import Solver
from ._sources import Aperture, ElectricDipole, MagneticDipole, PlaneWave, RingSlot, Source
from ._sphere_solver import SphereSolver, layers_of, on_interface
from ._sphere_stack import Stack
from ._sphere_truncation import MAX_SIZE, electrical_sizes, term_limit
from ._tasks import Progress, blocks, run

MAX_LAYERS = 1000
_ORDER = "the core first, then each layer, and the exterior last"
# In a layer that damps its waves, the work grows only as the root of |k|r.
_MAX_DAMPED_SIZE = 1e9
# Frequencies times orders, in one job of a sweep.
_SWEEP_BLOCK = 20_000


@dataclass(frozen=True, eq=False)
class LayeredSphere(Medium):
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

    k0: Any
    radii: Any
    eps: Any
    mu: Any = 1
    _: KW_ONLY
    convention: str = "physics"
    allow_gain: bool = False
    _sweep: Stack = field(init=False, repr=False)

    _sources = (ElectricDipole, MagneticDipole, PlaneWave, RingSlot, Aperture)

    def __post_init__(self) -> None:
        k0 = self._checked_wavenumbers()
        radii = checks.increasing(
            "radii", checks.positive("radii", self.radii), "list them from the core outwards"
        )
        if len(radii) > MAX_LAYERS:
            raise InputError(
                f"radii has {len(radii)} entries, past the limit of {MAX_LAYERS}; use thicker layers"
            )
        checks.require_room((np.size(k0), len(radii) + 1, 8), "the table of materials would have")
        described = partial(per_layer, boundaries="radii", count=len(radii), order=_ORDER)
        eps, mu = described("eps", self.eps), described("mu", self.mu) if is_list(self.mu) else self.mu
        for index in (index for index in range(1, len(eps)) if is_conductor(eps[index])):
            raise InputError(
                f'eps[{index}] = "pec", but only the core may conduct; drop the layers inside it'
            )
        first = int(is_conductor(eps[0]))

        def table(name: str, values: Any) -> np.ndarray:
            own = layer_table(name, values, range(first, len(eps)), k0, self.convention, self.allow_gain)
            return np.hstack([np.ones((len(own), first)), own])

        radii = checks.frozen(radii)
        sweep = Stack(np.atleast_1d(k0), radii, table("eps", eps), table("mu", mu), first)
        _require_size(sweep)
        vars(self).update(k0=k0, radii=radii, eps=eps, mu=mu, _sweep=sweep)

    def mie(
        self,
        orders: Any,
        *,
        rtol: float = DEFAULT_RTOL,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Mie:
        """(a_n, b_n) of Bohren and Huffman, relative to the exterior, each in the shape of `orders`.

        `orders` holds the degrees n ≥ 1 themselves, such as ``range(1, 21)``. Each coefficient meets `rtol`.
        """
        accuracy = Accuracy.checked(rtol, atol, digits, self.convention)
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
        rtol: float = DEFAULT_RTOL,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> CrossSections:
        """Extinction, scattering, absorption and backscattering of a plane wave, in m². Each meets `rtol`."""
        accuracy = Accuracy.checked(rtol, atol, digits, self.convention)
        eps, mu = self._sweep.eps[:, -1], self._sweep.mu[:, -1]
        for index in np.flatnonzero((eps.imag != 0) | (mu.imag != 0) | (eps.real * mu.real < 0))[:1]:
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
            return "", partial(job, mie.selected(self._sweep, pieces[number]))

        return np.concatenate(list(run(task, len(pieces), executor, progress)))

    def _solver(self, index: int) -> Solver:
        return SphereSolver(self._stack(index))

    def _stack(self, index: int) -> Stack:
        return mie.selected(self._sweep, index)

    def _metal_normal(self, point: np.ndarray) -> np.ndarray | None:
        is_on_core = self._sweep.first and on_interface(self.radii[:1], point)
        return point / np.linalg.norm(point) if is_on_core else None

    def _require_source_points(self, name: str, points: np.ndarray) -> None:
        if (is_inside := np.asarray(layers_of(self.radii, points) < self._sweep.first)).any():
            raise InputError(
                f"{checks.first(name, points, is_inside)} is inside the conducting core; put the source "
                f"at a radius of {self.radii[0]} or more"
            )

    def _checked_source(self, source: Any, is_far: bool = False) -> Source:
        if isinstance(source, RingSlot | Aperture) and not self._sweep.first:
            raise InputError(
                f"{type(source).__name__} is an opening in a conductor, but "
                f'eps[0] = {checks.shown(self.eps[0])}; make the core "pec"'
            )
        return super()._checked_source(source, is_far)


def _require_size(sweep: Stack) -> None:
    sizes, runs = electrical_sizes(sweep)
    limits = np.where(runs, min(MAX_SIZE, term_limit(sweep) // 2), _MAX_DAMPED_SIZE)
    for index, layer in np.argwhere(sizes > limits)[:1]:
        raise InputError(
            f"at k0 = {sweep.k0[index]:g}, layer {layer} has |k|r = {sizes[index, layer]:.3g}, past the "
            f"limit of {limits[index, layer]:g}. Check that k0 is in rad/m and the radii are in m."
        )
