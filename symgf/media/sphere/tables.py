"""The radial Green's function between any two layers of a sphere, at one frequency.

Every table is computed in the two runs of `numerics.rounding`: the nominal and the perturbed.
"""

from typing import NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ...kernels import sphere as kernels
from ...numerics.layers import INNER, INWARD, OUTWARD, Operations, SphericalMultilayer, Waves, coupling
from ...numerics.precision import Arithmetic, Array, inverse, midpoint, times_i
from ...numerics.rounding import NOMINAL, alternating, perturbed
from ...numerics.special import STEP, P, Q
from ..core import Stack
from .loops import OUT, REG, Shell, layer_tables, radial_bases

TE, TM = 0, 1
# Layers times terms, and the bits at which a ball takes about twice its least memory. Both are arbitrary.
_MAX_PRECISE_TABLE, _LONG_BITS = 400_000, 1000
_OPERATIONS = Operations(inverse, midpoint)
# The wave of the field that travels in each direction, and the source's factor in a wave that it emits.
_FIELD_WAVE, _SOURCE_WAVE = {OUTWARD: OUT, INWARD: REG}, {OUTWARD: REG, INWARD: OUT}


class Inputs(NamedTuple):
    """Of one run. In a sweep, `k` and `chi` lead with an axis of frequencies, as `Stack.chi` does."""

    k: Array  # [layer]
    chi: Array  # [TE or TM, layer]: μ and ε
    radii: Array


def require_room(stack: Stack, arithmetic: Arithmetic, count: int) -> None:
    """Refuse tables of long numbers that would exhaust the memory. Doubles have `term_limit`."""
    limit = int(_MAX_PRECISE_TABLE / (1 + arithmetic.bits / _LONG_BITS) / (len(stack.radii) + 1))
    if not arithmetic.is_double and count > limit:
        raise ConvergenceError(
            f"{count} terms are needed at {arithmetic.bits} bits, past the limit of {limit} for so many "
            "layers; ask for fewer digits, or a looser rtol"
        )


def both_runs(stack: Stack, arithmetic: Arithmetic) -> tuple[Inputs, Inputs]:
    """The nominal inputs and the perturbed ones. Neighbours move unequally, but an equal χ stays equal."""
    chi, layers = stack.chi, len(stack.radii) + 1
    chi_steps = np.zeros(chi.shape, int)
    chi_steps[..., 1:] = (chi[..., 1:] != chi[..., :-1]).cumsum(axis=-1) % 2
    nominal = Inputs(stack.k(arithmetic), arithmetic.complex(chi), arithmetic.real(stack.radii))
    oblique = arithmetic.complex(1 + 1j)  # so that the losses move too
    steps = oblique * alternating(layers, 1, 2), oblique * chi_steps, alternating(layers - 1, 3, 1)
    return nominal, Inputs(*(perturbed(arithmetic, *pair) for pair in zip(nominal, steps, strict=True)))


class RadialTables:
    """Every layer's reflections and transmissions in both runs, to the degree `count`."""

    def __init__(self, stack: Stack, arithmetic: Arithmetic, count: int) -> None:
        self.arithmetic, self.count, self.last = arithmetic, count, len(stack.radii)
        require_room(stack, arithmetic, count)
        self._first, self._inputs = stack.first, both_runs(stack, arithmetic)
        self.k, self.chi, self.radii = self._inputs[NOMINAL]
        nominal, moved = (layer_tables(*run, stack.first, count, arithmetic.nepers) for run in self._inputs)
        self._riccati, self._runs = nominal[0], (nominal[1:], moved[1:])
        self._steps: dict[int, Array] = {}

    def shell(self, layer: int, is_far: bool) -> tuple[Array, Shell]:
        """The first two arguments of the loops that need a layer's two waves."""
        if (steps := self._steps.get(layer)) is None:
            steps = self._riccati[layer, :, STEP].copy()
            if layer > 0:
                steps[INNER, 1:] = inverse(steps[INNER, 1:])
            self._steps[layer] = steps
        a, b = self.radii[max(layer - 1, 0)], self.radii[min(layer, self.last - 1)]
        return steps, Shell(self.k[layer], a, b, bool(layer > 0), bool(layer < self.last), is_far)

    def waves(self, layer: int, radii: Array, is_far: bool, count: int) -> tuple[Array, Array, Array]:
        """f/r², f/r and f′/r, each as [radius, n, out or reg]."""
        bases = radial_bases(*self.shell(layer, is_far), radii, count, self.arithmetic.nepers)
        plain, slope = bases[..., 0], bases[..., 1]
        return (0 * plain, plain, slope) if is_far else (plain, plain * radii[:, None, None], slope)

    def surface_direct(self, count: int) -> tuple[Array, Array]:
        """The kernel of that name, on the conducting core."""
        face, n = self._riccati[1, INNER, :, : count + 1], np.arange(count + 1)
        value, slope = kernels.surface_direct(n, self.radii[0], face[P], face[Q])
        return value, slope

    def coupling(self, field: int, source: int, count: int) -> Array:
        """weights[run, polarisation, n, field's wave, source's wave] of g, less the direct wave."""
        weights = self.arithmetic.zeros(2, 2, count + 1, 2, 2)
        for own, inputs, tables in zip(weights, self._inputs, self._runs, strict=True):
            propagation, *faces = (table[..., : count + 1] for table in tables)
            layers = SphericalMultilayer(_OPERATIONS, self._first, inputs.radii, propagation, Waves(*faces))
            emitted = Waves(*map(times_i, layers.source_weights(source)))
            for (arriving, leaving), weight in coupling(layers, field, source).items():
                own[..., _FIELD_WAVE[arriving], _SOURCE_WAVE[leaving]] = weight * emitted.along(leaving)
        return weights


def driven(coupling: Array, drive: Array) -> Array:
    """coupling[run, ..., wave, wave′] and drive[source, ..., wave′] give [source, run, ..., wave]."""
    drive = drive[:, None, ..., None, :]
    return coupling[..., OUT] * drive[..., OUT] + coupling[..., REG] * drive[..., REG]
