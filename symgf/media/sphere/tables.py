"""The radial Green's function between any two layers of a sphere, at one frequency.

Every table is computed twice. Its twin has the inputs moved by a few roundings, so the difference shows
what rounding costs, whether to a resonance or to a cancellation.
"""

from typing import Any

import numpy as np

from ..._errors import ConvergenceError
from ...kernels import sphere as kernels
from ...numerics.precision import Arithmetic, inverse, settled, times_i
from ...numerics.special import STEP, P, Q
from ..core import Stack
from .loops import INNER, OUT, REG, layer_tables, radial_bases

TE, TM = 0, 1
_MAX_PRECISE_TABLE = 400_000  # layers times terms


def require_room(stack: Stack, arithmetic: Arithmetic, count: int) -> None:
    """Refuse tables of long numbers that would exhaust the memory. Doubles have `term_limit`."""
    limit = int(_MAX_PRECISE_TABLE / (1 + arithmetic.bits / 1000) / (len(stack.radii) + 1))
    if not arithmetic.is_double and count > limit:
        raise ConvergenceError(
            f"{count} terms are needed at {arithmetic.bits} bits, past the limit of {limit} for so many "
            "layers; ask for fewer digits, or a looser rtol"
        )


def twins(stack: Stack, arithmetic: Arithmetic) -> list[tuple[Any, Any, Any]]:
    """k, χ and the radii, then the same moved. Neighbours move unequally, but an equal χ stays equal."""
    chi = np.stack([stack.mu, stack.eps], axis=-2)
    changes = np.cumsum(np.diff(chi, prepend=chi[..., :1]) != 0, axis=-1) % 2
    k, chi, radii = stack.k(arithmetic), arithmetic.complex(chi), arithmetic.real(stack.radii)
    nudge, odd = 2 * arithmetic.unit, np.arange(len(stack.radii) + 1) % 2
    slant = nudge + times_i(nudge)
    moved = (
        k + k * slant * (1 + odd),
        chi + chi * slant * changes,
        radii + radii * nudge * (1 + 2 * odd[1:]),
    )
    return [(k, chi, radii), moved]


class Tables:
    """Every layer's reflections and transmissions, and their twins, to the degree `count`."""

    def __init__(self, stack: Stack, arithmetic: Arithmetic, count: int) -> None:
        self.arithmetic, self.count, self.last = arithmetic, count, len(stack.radii)
        require_room(stack, arithmetic, count)
        inputs = twins(stack, arithmetic)
        self.k, self.chi, self.radii = inputs[0]
        self._twin_radii = np.array([radii for _, _, radii in inputs])
        self._faces, *exact = layer_tables(*inputs[0], stack.first, count, arithmetic.nepers)
        self._twins = exact, layer_tables(*inputs[1], stack.first, count, arithmetic.nepers)[1:]

    def ends(self, layer: int) -> list[int]:
        """Indices of a layer's two radii. The core and the exterior repeat their one, and have no passage."""
        return [max(layer - 1, 0), min(layer, self.last - 1)]

    def geometry(self, layer: int, is_far: bool) -> tuple[Any, ...]:
        """The first arguments of the loops that need a layer's two waves."""
        steps = self._faces[layer, :, STEP].copy()
        if layer > 0:
            steps[INNER, 1:] = inverse(steps[INNER, 1:])
        a, b = self.radii[self.ends(layer)]
        return steps, self.k[layer], a, b, (bool(layer > 0), bool(layer < self.last), is_far)

    def waves(self, layer: int, radii: Any, is_far: bool, count: int) -> tuple[Any, Any, Any]:
        """f/r², f/r and f′/r, each as [radius, n, out or reg]."""
        bases = radial_bases(*self.geometry(layer, is_far), radii, count, self.arithmetic.nepers)
        plain, slope = bases[..., 0], bases[..., 1]
        return (0 * plain, plain, slope) if is_far else (plain, plain * radii[:, None, None], slope)

    def surface_direct(self, count: int) -> tuple[Any, Any]:
        """The kernel of that name, on the conducting core."""
        face, n = self._faces[1, INNER, :, : count + 1], np.arange(count + 1)
        value, slope = kernels.surface_direct(n, self.radii[0], face[P], face[Q])
        return value, slope

    def coupling(self, field: int, source: int, count: int) -> Any:
        """weights[twin, polarisation, n, field's wave, source's wave] of g, less the direct wave."""
        weights = self.arithmetic.zeros(2, 2, count + 1, 2, 2)
        for twin in range(2):
            self._fill_coupling(weights[twin], twin, field, source)
        return weights

    def _fill_coupling(self, weights: Any, twin: int, field: int, source: int) -> None:
        passage, inner, outer = (table[..., : weights.shape[1]] for table in self._twins[twin])

        def layer(index: int) -> tuple[Any, ...]:
            return (
                inner[0, :, index],
                outer[0, :, index],
                passage[index],
                *self._twin_radii[twin, self.ends(index)],
            )

        if field == source:
            weights[..., OUT, OUT], mixed, weights[..., REG, REG] = kernels.same_layer(*layer(source))
            weights[..., OUT, REG] = weights[..., REG, OUT] = mixed
            return
        launched, (rho_weight, sigma_weight, _) = (
            kernels.launched(*layer(source)),
            kernels.mixtures(*layer(field)),
        )
        if field > source:
            carried = outer[1, :, source]
            for index in range(source + 1, field):
                carried = settled(carried * passage[index] * outer[1, :, index])
            arrived, sent = (carried, carried * sigma_weight), launched[:2]
        else:
            carried = inner[1, :, source]
            for index in range(source - 1, field, -1):
                carried = settled(carried * kernels.mixtures(*layer(index))[2] * inner[1, :, index])
            arrived, sent = (carried * rho_weight, carried), launched[2:]
        for here in (OUT, REG):
            for there in (OUT, REG):
                weights[..., here, there] = arrived[here] * sent[there]


def driven(coupling: Any, drive: Any) -> Any:
    """coupling[twin, n, wave, wave′] and drive[source, n, wave′] give amplitudes[source, twin, n, wave]."""
    return sum(coupling[None, ..., wave] * drive[:, None, :, None, wave] for wave in (OUT, REG))
