"""The plane waves that a dipole sends out, order by order in the azimuth."""

import numpy as np

from ...kernels import plane as kernels
from ...numerics.precision import Array, Number, times_i
from .layer_to_layer import Amplitudes
from .stack import DOWN, UP

# The share of each of a moment's Cartesian components in an order.
SHARES = {0: (0, 0, 1), 1: (0.5, -0.5j, 0), -1: (0.5, 0.5j, 0)}


class DipoleEmitter:
    """An `Emitter` whose column is a unit moment's share in each order."""

    degree, extent = 1, 0.0

    def __init__(self) -> None:
        self.orders = list(SHARES)

    def at(self, lam: Array, u: Array, k: Number) -> Amplitudes:
        waves = {way: kernels.dipole_waves(lam, u, way, k) for way in (UP, DOWN)}

        def amplitudes(m: int) -> dict[int, Array]:
            return {
                way: np.stack([times_i(m * across), along + 0 * lam if m else up])[..., None]
                for way, (along, across, up) in waves.items()
            }

        return amplitudes
