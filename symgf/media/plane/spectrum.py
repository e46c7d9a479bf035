"""The response of plane layers to the plane waves of a spectrum.

Tables lead with the two runs of `numerics.rounding`: the nominal one, and one with perturbed inputs.
"""

from typing import NamedTuple

import numpy as np

from ...kernels import plane as kernels
from ...numerics.layers import (
    OUTWARD,
    Coupling,
    Operations,
    RecursiveMultilayer,
    Waves,
    coupling,
    generalized_reflections,
)
from ...numerics.precision import (
    Arithmetic,
    Array,
    Number,
    exp,
    inverse,
    l1_modulus,
    midpoint,
    real,
    sqrt,
    times_i,
)
from ...numerics.rounding import NOMINAL, alternating, perturbed
from .stack import DOWN, UP, PlaneStack

# The steps by which an input moves in each run.
_RUNS = np.arange(2)[:, None, None]


class _Layer(NamedTuple):
    u: Array
    propagation: Array | None  # exp(−u·thickness), or None in a half-space


class Spectrum(RecursiveMultilayer):
    """The layers' response at the horizontal wavenumbers `lam`. Its tables are [run, TE or TM, node].

    The dual response exchanges ε with μ, and so belongs to a magnetic current.
    """

    operations, first = Operations(inverse, midpoint), 0

    def __init__(self, stack: PlaneStack, arithmetic: Arithmetic, lam: Array, is_dual: bool = False) -> None:
        self.stack, self.arithmetic, self._is_dual = stack, arithmetic, is_dual
        self.k, self.last = stack.k(arithmetic), len(stack.eps) - 1
        self.chi = arithmetic.complex([stack.eps, stack.mu] if is_dual else [stack.mu, stack.eps])
        self._node_steps = _RUNS * alternating(len(lam), -1, 1)
        self.lam = midpoint(perturbed(arithmetic, lam, self._node_steps))
        self._k0_2, self._index_2 = arithmetic.real(stack.k0) ** 2, self.chi[0] * self.chi[1]
        self._layers: dict[int, _Layer] = {}
        self._kept: set[int] = set()

    def kept_u(self, layer: int) -> Array:
        """√(λ² − k²) of a layer whose tables are to be kept."""
        self._kept.add(layer)
        return self._layer(layer).u

    def coupling(self, field: int, source: int) -> Coupling:
        """That of `numerics.layers`, with UP and DOWN for its directions. Its outward is down."""
        self._kept |= {field, source}
        weights = coupling(self, field, source)
        return {(-arriving, -leaving): weight for (arriving, leaving), weight in weights.items()}

    def travel(self, layer: int, direction: int, heights: Array) -> Array:
        """exp(−u·distance) to the face in that direction, as [run, 1, ...] with `heights` broadcast."""
        distances = direction * (self.arithmetic.real(self.stack.face(layer, direction)) - heights)
        return exp(-self.kept_u(layer) * distances)

    def log_transmission(self) -> Array:
        """From the top to the last layer, in doubles. Its poles are the guided waves, and it has no zeros."""
        faces = (face for face in generalized_reflections(self, OUTWARD, 0) if face.layer < self.last)
        return sum((np.log(face.transmission[NOMINAL]) for face in faces), 0 * self.lam[NOMINAL])

    def reflections(self) -> list[Array]:
        """Of each interface alone, seen from above."""
        return [self._fresnel(layer, layer + 1)[0] for layer in range(self.last)]

    def propagation(self, layer: int) -> Waves:
        factor = self._layer(layer).propagation
        return Waves(factor, factor)

    def interface(self, layer: int, beyond: int, round_trip: Array | None) -> tuple[Array, Array]:
        fresnel = self._fresnel(layer, beyond)
        return fresnel if round_trip is None else kernels.generalized_reflection(*fresnel, round_trip)

    def conductor(self, direction: int) -> Array | None:
        if direction != OUTWARD or not self.stack.is_grounded:
            return None
        return self.arithmetic.complex([[1], [-1]] if self._is_dual else [[-1], [1]]) + 0 * self.lam

    def _layer(self, layer: int) -> _Layer:
        if layer not in self._layers:
            # The recursion works on two neighbours at a time, and a deep stack would fill the memory.
            wanted = self._kept | {layer - 1, layer + 1}
            self._layers = {index: tables for index, tables in self._layers.items() if index in wanted}
            u, top, bottom = self._u(layer), self.stack.face(layer, UP), self.stack.face(layer, DOWN)
            if top is None or bottom is None:
                self._layers[layer] = _Layer(u, None)
            else:
                thickness = self.arithmetic.real(top) - self.arithmetic.real(bottom)
                self._layers[layer] = _Layer(u, exp(-u * perturbed(self.arithmetic, thickness, _RUNS)))
        return self._layers[layer]

    def _u(self, layer: int) -> Array:
        """√(λ² − k²), with its cuts going up from k and down from −k."""
        k = perturbed(self.arithmetic, self.k[layer], _RUNS * (1 + layer % 2))
        return sqrt(times_i(self.lam - k)) * sqrt(times_i(-self.lam - k))

    def _gap(self, layer: int, other: int) -> Number:
        """The other layer's k² less this one's."""
        return self._k0_2 * (self._index_2[other] - self._index_2[layer])

    def _fresnel(self, layer: int, other: int) -> tuple[Array, Array]:
        """The reflection off the other layer and the transmission into it, without cancellation."""
        u, u_other, gap, parts = self._layer(layer).u, self._layer(other).u, self._gap(layer, other), []
        for chi, chi_other in self.chi[:, [layer, other]]:
            if l1_modulus(chi) <= l1_modulus(chi_other):
                parts.append(kernels.fresnel(u, chi, u_other, chi_other, gap)[:2])
            else:
                back, _, transmission = kernels.fresnel(u_other, chi_other, u, chi, -gap)
                parts.append((-back, transmission))
        reflection, transmission = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
        return reflection, transmission


class PlaneWaves(Spectrum):
    """The same for waves that travel at real angles in one layer, which stays accurate up to grazing."""

    def __init__(
        self,
        stack: PlaneStack,
        arithmetic: Arithmetic,
        layer: int,
        cosines: Array,
        sines: Array,
        is_dual: bool = False,
    ) -> None:
        super().__init__(stack, arithmetic, stack.k(arithmetic)[layer] * sines, is_dual)
        self._own, self._k_z_2 = layer, perturbed(arithmetic, self.k[layer] * cosines, self._node_steps) ** 2

    def _u(self, layer: int) -> Array:
        return plane_wave_u(self.arithmetic, self.k[layer], self._k_z_2, self._gap(self._own, layer), _RUNS)


def plane_wave_u(arithmetic: Arithmetic, k: Array, k_z_2: Array, gap: Array, runs: np.ndarray) -> Array:
    """√(λ² − k²) in each run, from k_z² in another layer and this layer's k² less that one's."""
    cosine_2 = midpoint(k_z_2 + perturbed(arithmetic, gap, -runs)) / (k * k)
    # At a critical angle the two waves of a layer are one. Beside it, the two runs show what that costs.
    cosine_2 = cosine_2 + (cosine_2 == 0).astype(int) * arithmetic.unit * (1 + runs)
    u = times_i(-k * sqrt(cosine_2))
    return u * np.where((real(midpoint(cosine_2)) < 0) & (real(midpoint(u)) < 0), -1, 1)
