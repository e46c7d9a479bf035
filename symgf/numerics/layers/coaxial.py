"""One interface between coaxial layers, where E_z and H_z couple.

`formulas/kernels/cylinder.py` explains the notation.
"""

from abc import abstractmethod

import numpy as np

from .operations import Amplitude, Kernels, Operator, Scalar
from .recursion import INWARD, RecursiveMultilayer, Waves


class CoaxialMultilayer(RecursiveMultilayer):
    """Its operators are 2×2 matrices on (e, u). The interface i lies between the layers i and i + 1.

    The dual problem, of a magnetic current, has ε and μ exchanged in `k0_chi`.
    """

    kernels: Kernels
    n: Scalar  # the azimuthal order
    h: Scalar  # the axial wavenumber
    k0_chi: np.ndarray  # [k₀ε or k₀μ, layer, ...], with the axes of h last
    k_2: np.ndarray  # [layer, ...]: k²
    gamma_2: np.ndarray  # [layer, ...]: h² − k²
    is_dual = False

    @abstractmethod
    def basis(self, layer: int, interface: int) -> tuple[Scalar, Scalar, Scalar]:
        """xK′/K, IK and xI′K of a layer's Bessel functions, at x = γ times an interface's radius."""

    def conductor(self, direction: int) -> Operator | None:
        if direction != INWARD or not self.first:
            return None
        reflections = np.array(self.kernels.conductor_reflection(*self.basis(1, 0)))
        return self.operations.identity * (reflections[::-1] if self.is_dual else reflections)

    def interface(self, layer: int, beyond: int, round_trip: Operator | None) -> tuple[Operator, Operator]:
        """Carry unit waves in the layer beyond back across the interface, to the waves that made them."""
        direction, interface = beyond - layer, min(layer, beyond)
        value, slope = self.unit_waves(beyond, direction, round_trip)
        own, crossed = self.kernels.interface_factors(
            self.h,
            1,  # k₀ is in k0_chi
            self.gamma_2[beyond],
            self.gamma_2[layer],
            self.k_2[layer] - self.k_2[beyond],
            self._by_row(self.k0_chi[:, beyond]),
            self._by_row(self.k0_chi[:, layer]),
        )
        slope = own * slope + (crossed * self.n) * value[::-1]
        waves = Waves(*self.kernels.wave_amplitudes(value, slope, *self.basis(layer, interface)))
        transmission = self.operations.inverse(waves.along(direction))
        return self.operations.product(waves.along(-direction), transmission), transmission

    def unit_waves(
        self, layer: int, direction: int, round_trip: Operator | None
    ) -> tuple[Amplitude, Amplitude]:
        """The values and slopes of unit waves in this direction and their returns, at the face they leave."""
        identity = self.operations.identity
        returned = 0 * identity if round_trip is None else round_trip
        amplitudes, interface = (
            ((returned, identity), layer) if direction == INWARD else ((identity, returned), layer - 1)
        )
        value, slope = self.kernels.value_and_slope(*amplitudes, *self.basis(layer, interface))
        return value, slope

    def _by_row(self, pair: np.ndarray) -> np.ndarray:
        """So that its two entries multiply the two rows of a matrix."""
        return pair.reshape(2, *[1] * (self.operations.identity.ndim - pair.ndim), *pair.shape[1:])
