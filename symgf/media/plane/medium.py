"""Plane layers, over a conductor or not."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any

import numpy as np

from ..._errors import InputError
from ..core import (
    ElectricDipole,
    MagneticDipole,
    Medium,
    PlaneWave,
    Progress,
    Reflection,
    Source,
    checks,
    is_conductor,
    layer_table,
    per_layer,
    require_few_layers,
)
from .layers import Strata, layers_at, snapped
from .solver import PlaneSolver

_ORDER = "the top first, and the bottom last"


@dataclass(frozen=True, eq=False)
class LayeredPlane(Medium):
    """Layers between planes of constant z.

    Parameters
    ----------
    k0
        The vacuum wavenumber in rad/m, or an array of them for a sweep.
    interfaces
        Their heights z in m, from the top down.
    eps
        Relative permittivities, top first: one more than the interfaces. Each is a number or a function of
        k0, and the last may be "pec".
    mu
        Relative permeabilities, likewise, or one value for all. That of a conductor is ignored.
    convention
        "physics" for exp(−iωt), or "engineering" for exp(+jωt), in the inputs and the results alike.
    allow_gain
        Accept an eps or mu that amplifies.
    """

    k0: Any
    interfaces: Any
    eps: Any
    mu: Any = 1
    _: KW_ONLY
    convention: str = "physics"
    allow_gain: bool = False
    _materials: np.ndarray = field(init=False, repr=False)  # [ε or μ, frequency, layer that holds a field]

    _sources = (ElectricDipole, MagneticDipole, PlaneWave)
    _block_length = 2048

    def __post_init__(self) -> None:
        k0, interfaces = self._checked_wavenumbers(), _checked_interfaces(self.interfaces)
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
        vars(self).update(k0=k0, interfaces=interfaces, eps=eps, mu=mu, _materials=np.array(tables))

    def reflection(
        self,
        theta: Any = 0.0,
        *,
        rtol: float | None = None,
        atol: float | None = None,
        digits: int | None = None,
        executor: Any = None,
        progress: Progress | None = None,
    ) -> Reflection:
        """Of a plane wave from above, at the angles `theta` from the normal. Phases are at the top face.

        `te` is the ratio of the horizontal E, and `tm` that of the horizontal H. A conductor gives −1 and 1.
        """
        accuracy = self._accuracy(rtol, atol, digits)
        angles = checks.finite("theta", theta)
        if (is_wrong := abs(angles) > math.pi / 2).any():
            raise InputError(
                f"{checks.first('theta', angles, is_wrong)} is past π/2; give the angle from the normal, in "
                "radians (numpy.radians)"
            )

        def job(solver: Any, block: slice) -> Callable[[], Any]:
            return partial(solver.reflection, accuracy, angles.ravel()[block])

        values = self._gathered(job, angles.shape, (2,), accuracy, executor, progress)
        return Reflection(*np.moveaxis(values, -1, 0))

    @property
    def _is_grounded(self) -> bool:
        return is_conductor(self.eps[-1])

    def _solver(self, index: int) -> PlaneSolver:
        k0 = float(np.atleast_1d(self.k0)[index])
        return PlaneSolver(Strata(k0, self.interfaces, *self._materials[:, index]))

    def _metal_normal(self, point: np.ndarray) -> np.ndarray | None:
        is_on_metal = self._is_grounded and snapped(self.interfaces, point[None])[0, 2] == self.interfaces[-1]
        return np.array([0.0, 0.0, 1.0]) if is_on_metal else None

    def _require_source_points(self, name: str, points: np.ndarray) -> None:
        is_under = np.asarray(layers_at(self.interfaces, points[..., 2]) == len(self.interfaces))
        if self._is_grounded and is_under.any():
            raise InputError(
                f"{checks.first(name, points, is_under)} is inside the conductor; put the source at "
                f"z = {self.interfaces[-1]} or above"
            )

    def _checked_source(self, source: Any, is_far: bool = False) -> Source:
        if isinstance(source, PlaneWave):
            if is_far:
                raise InputError(
                    "a PlaneWave has no far field over unbounded layers, which send back another plane wave; "
                    "use reflection() or fields()"
                )
            self._require_incident(source)
        return super()._checked_source(source, is_far)

    def _require_incident(self, wave: PlaneWave) -> None:
        direction = f"direction = {wave.direction.tolist()}"
        if abs(wave.direction[2]) <= 4e-15 * np.linalg.norm(wave.direction):
            raise InputError(
                f"{direction} runs along the interfaces; tilt it, with a negative z to come from above"
            )
        if wave.direction[2] > 0 and self._is_grounded:
            raise InputError(
                f"{direction} comes out of the conductor; give it a negative z, to come from above"
            )


def _checked_interfaces(value: Any) -> np.ndarray:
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
