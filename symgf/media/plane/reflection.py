"""The reflection of a plane wave, at many frequencies and angles at once.

Wavenumbers are in units of k0, so that the interfaces of materials with no dispersion serve a whole sweep.
Tables are [run, TE or TM, frequency, angle], with the two runs of `numerics.rounding`.
"""

from typing import NamedTuple

import numpy as np

from ...kernels import plane as kernels
from ...numerics.layers import OUTWARD, Operations, RecursiveMultilayer, Waves, transport
from ...numerics.precision import Arithmetic, Array, cos, exp, inverse, l1_modulus, midpoint
from ...numerics.rounding import NOMINAL, PERTURBED, SPECTRUM_SAFETY, alternating, change, perturbed
from ..core import Effort, Estimate, RequestedAccuracy, refined, wavenumbers
from .spectrum import plane_wave_u

# The floor of a reflection's error, in roundings. Arbitrary.
_ROUNDINGS = 16
# Layers times waves, in the interfaces that are computed together. Arbitrary: they stay in the cache.
_GROUP = 1024
# The steps by which an input moves in each run.
_RUNS = np.arange(2)[:, None, None, None]


class _Interfaces(NamedTuple):
    """Some neighbouring interfaces, and the layer under each. The tables lead with the interface."""

    indices: range
    reflections: Array
    transmissions: Array
    rates: Array  # −u·thickness over k0
    rate_changes: Array  # from the nominal run to the perturbed one


class _Sweep(RecursiveMultilayer):
    """`k0`, `angles`, and each layer of chi[layer, μ or ε] broadcast to [frequency, angle]."""

    operations, first = Operations(inverse, midpoint), 0

    def __init__(
        self, arithmetic: Arithmetic, k0: np.ndarray, heights: np.ndarray, chi: np.ndarray, angles: np.ndarray
    ) -> None:
        self.last, self._is_grounded = len(chi) - 1, len(chi) == len(heights)
        self._arithmetic, self._chi, self._k0 = arithmetic, chi, arithmetic.complex(k0)
        self._thicknesses = -np.diff(arithmetic.real(np.append(heights, heights[-1])))
        self._top_2 = arithmetic.complex(chi[0, 0]) * arithmetic.complex(chi[0, 1])
        k_z = wavenumbers(arithmetic, 1, chi[0, 1], chi[0, 0]) * cos(arithmetic.real(angles))
        self._k_z_2 = perturbed(arithmetic, k_z, _RUNS) ** 2
        # Oblique, so that rounding cannot undo it and the losses move too.
        self._step = perturbed(arithmetic, 1, arithmetic.complex(1 + 1j)) - 1
        self._group: _Interfaces | None = None

    def propagation(self, layer: int) -> Waves:
        group, index = self._holding(layer - 1)
        factor = exp(self._k0 * group.rates[index])
        # The perturbed run is taken to first order, which saves half of the exponentials.
        runs = np.empty((2, *factor.shape), factor.dtype)
        runs[NOMINAL] = factor
        runs[PERTURBED] = factor * (self._k0 * group.rate_changes[index] + (1 + self._step))
        return Waves(runs, runs)

    def interface(self, layer: int, beyond: int, round_trip: Array | None) -> tuple[Array, Array]:
        group, index = self._holding(layer)
        fresnel = group.reflections[index], group.transmissions[index]
        return fresnel if round_trip is None else kernels.generalized_reflection(*fresnel, round_trip)

    def conductor(self, direction: int) -> Array | None:
        is_met = direction == OUTWARD and self._is_grounded
        return self._arithmetic.complex([[[-1]], [[1]]] + 0 * _RUNS) if is_met else None

    def _holding(self, interface: int) -> tuple[_Interfaces, int]:
        """The recursion goes upwards, so a new group ends with the interface that is wanted."""
        if self._group is None or interface not in self._group.indices:
            count = max(1, _GROUP // self._k_z_2[NOMINAL].size)
            self._group = self._interfaces(max(0, interface + 1 - count), interface + 1)
        return self._group, interface - self._group.indices.start

    def _interfaces(self, start: int, stop: int) -> _Interfaces:
        arithmetic, given = self._arithmetic, self._chi[start : stop + 1, None]
        chi, k = arithmetic.complex(given), wavenumbers(arithmetic, 1, given[:, :, 1:], given[:, :, :1])
        k_2 = chi[:, :, :1] * chi[:, :, 1:]
        u = plane_wave_u(arithmetic, k, self._k_z_2, k_2 - self._top_2, _RUNS)
        # Fresnel's kernel does not cancel from the side of the smaller χ.
        is_upward = l1_modulus(given[:-1]) > l1_modulus(given[1:])
        near_u, near_chi = (np.where(is_upward, each[1:], each[:-1]) for each in (u, chi))
        far_u, far_chi = (np.where(is_upward, each[:-1], each[1:]) for each in (u, chi))
        sign = np.where(is_upward, -1, 1)
        gap = sign * (k_2[1:] - k_2[:-1])
        reflection, forward, backward = kernels.fresnel(near_u, near_chi, far_u, far_chi, gap)
        thicknesses = self._thicknesses[start:stop, None, None, None]
        steps = alternating(stop, 1, 2)[start:, None, None, None] * self._step
        nominal, moved = u[1:, NOMINAL], u[1:, PERTURBED]
        return _Interfaces(
            range(start, stop),
            # Near grazing it is −1 whatever the inputs, and its own rounding may still be amplified.
            perturbed(arithmetic, sign * reflection, _RUNS * arithmetic.complex(1j)),
            np.where(is_upward, backward, forward),
            -thicknesses * nominal,
            -thicknesses * (moved - nominal + steps * nominal),
        )


def reflections(
    accuracy: RequestedAccuracy,
    k0: np.ndarray,
    heights: np.ndarray,
    materials: np.ndarray,
    angles: np.ndarray,
) -> np.ndarray:
    """[frequency, angle, TE or TM] at the first interface, from materials[ε or μ, frequency, layer]."""
    is_dispersive = (materials != materials[:, :1]).any()
    chi, shape = materials[::-1].transpose(2, 0, 1)[..., None], (len(k0), len(angles))

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        arithmetic, is_whole = effort.arithmetic, len(indices) == len(k0) * len(angles)
        rows, columns = (slice(None), slice(None)) if is_whole else np.unravel_index(indices, shape)
        own = angles[None] if is_whole else angles[columns, None]
        sweep = _Sweep(
            arithmetic, k0[rows, None], heights, chi[:, :, rows if is_dispersive else slice(1)], own
        )
        runs: Array = transport(sweep, OUTWARD, 0, 0)[0]
        runs = np.broadcast_to(runs, (2, 2, *(shape if is_whole else own.shape))).reshape(2, 2, -1)
        sizes = l1_modulus(runs[NOMINAL])
        noise = SPECTRUM_SAFETY * l1_modulus(change(runs)) + _ROUNDINGS * arithmetic.unit * sizes
        scale = sizes.max(axis=0) + 0 * noise
        return Estimate(runs[NOMINAL].T[..., None], 0 * noise.T, noise.T, scale.T)

    def where(index: int) -> str:
        row, column = divmod(index, len(angles))
        return f"the reflection at k0 = {k0[row]} and theta = {angles[column]}"

    return refined(evaluate, len(k0) * len(angles), accuracy, where).reshape(*shape, 2)
