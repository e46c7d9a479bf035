"""Layers about a point or an axis, with a core that may conduct."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ..._errors import InputError
from . import checks
from .argument_types import Materials, Numbers
from .immutable import set_fields
from .materials import is_conductor, layer_table, per_layer, require_few_layers
from .medium import Medium
from .sources import PlaneWave
from .stack import MAX_SIZE, Stack, at_frequencies, electrical_sizes, layers_of, on_interface, term_limit

_ORDER = "the core first, then each layer, and the exterior last"
# In a layer that damps its waves, the work does not grow with |k|r. Arbitrary, and far from any overflow.
_MAX_DAMPED_SIZE = 1e20


@dataclass(frozen=True, eq=False)
class Concentric(Medium):
    """What layered spheres and cylinders share."""

    radii: Numbers
    eps: Materials
    mu: Materials = 1
    sweep: Stack = field(init=False, repr=False)

    radial_axes: ClassVar[np.ndarray]  # 1 for each Cartesian axis that counts towards the radius

    def __post_init__(self) -> None:
        super().__post_init__()
        k0 = self.k0
        radii = checks.increasing(
            "radii", checks.positive("radii", self.radii), "list them from the core outwards"
        )
        require_few_layers("radii", len(radii))
        eps, mu = per_layer(self.eps, self.mu, k0, "radii", len(radii), _ORDER)
        for index in (index for index in range(1, len(eps)) if is_conductor(eps[index])):
            raise InputError(
                f'eps[{index}] = "pec", but only the core may conduct; drop the layers inside it'
            )
        first = int(is_conductor(eps[0]))

        def table(name: str, values: Materials) -> np.ndarray:
            own = layer_table(name, values, range(first, len(eps)), k0, self.convention, self.allow_gain)
            return np.hstack([np.ones((len(own), 1)), own]) if first else own

        radii = checks.frozen(radii)
        sweep = Stack(np.atleast_1d(k0), radii, table("eps", eps), table("mu", mu), first)
        _require_size(sweep)
        set_fields(self, radii=radii, eps=eps, mu=mu, sweep=sweep)

    def stack(self, index: int) -> Stack:
        return at_frequencies(self.sweep, index)

    def is_metal(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(layers_of(self.radii, points * self.radial_axes) < self.sweep.first)

    def metal_normal(self, point: np.ndarray) -> np.ndarray | None:
        radial = point * self.radial_axes
        is_on_core = self.sweep.first and on_interface(self.radii[:1], radial)
        return radial / np.linalg.norm(radial) if is_on_core else None

    def require_source_points(self, name: str, points: np.ndarray) -> None:
        if self.sweep.first and (is_inside := self.is_metal(points)).any():
            raise InputError(
                f"{checks.first(name, points, is_inside)} is inside the conducting core; put the source "
                f"at a radius of {self.radii[0]} or more"
            )

    def require_incident(self, wave: PlaneWave) -> None:
        pass  # The core hides no direction. A cylinder's solver refuses a wave along its axis.

    def default_view(self) -> tuple[np.ndarray, float]:
        return np.zeros(3), 2 * float(self.radii[-1])

    def require_conductor(self, subject: str) -> None:
        if not self.sweep.first:
            raise InputError(f'{subject}, but eps[0] = {checks.shown(self.eps[0])}; make the core "pec"')


def _require_size(sweep: Stack) -> None:
    sizes, propagates = electrical_sizes(sweep)
    limits = np.where(propagates, min(MAX_SIZE, term_limit(sweep) // 2), _MAX_DAMPED_SIZE)
    for index, layer in np.argwhere(sizes > limits)[:1]:
        raise InputError(
            f"at k0 = {sweep.k0[index]:g}, layer {layer} has |k|r = {sizes[index, layer]:.3g}, past the "
            f"limit of {limits[index, layer]:g}. Check that k0 is in rad/m and the radii are in m."
        )
