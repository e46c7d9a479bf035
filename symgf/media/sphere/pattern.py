"""The far field that a sphere scatters from a plane wave, at many frequencies and directions at once.

The amplitudes S₁ and S₂ (Bohren and Huffman 1983, chapter 4) are one matrix product: of the Mie coefficients,
which no direction changes, and the angular functions, which no frequency does.
"""

import math

import numpy as np

from ...numerics.precision import Arithmetic, Array, l1_modulus, real, times_i
from ...numerics.rounding import SERIES_SAFETY, perturbed
from ..core import (
    Effort,
    Estimate,
    Places,
    PlaneWave,
    RequestedAccuracy,
    Stack,
    at_frequencies,
    blocks,
    dot,
    refined,
)
from . import truncation
from .loops import angular_tables
from .mie import tables_and_changes
from .series import Angles, angles_between, gain_noise, rounding_floor

# Directions times terms, in one table of angular functions. Arbitrary: it stays in the processor's cache.
_CHUNK = 50_000
# Of the angle from the wave's direction, in radians over the unit of rounding. Arbitrary.
_ANGLE_STEP = 2


def far_fields(accuracy: RequestedAccuracy, sweep: Stack, wave: PlaneWave, angles: np.ndarray) -> np.ndarray:
    """[frequency, direction, θ or φ], for the directions angles[direction, θ or φ]."""
    places, shape = Places(angles, "angles"), (len(sweep.k0), len(angles))

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        if len(indices) == math.prod(shape):
            return _estimate(effort, sweep, wave, places)
        rows, columns = np.unravel_index(indices, shape)
        parts = [
            _estimate(effort, at_frequencies(sweep, slice(row, row + 1)), wave, places[columns[rows == row]])
            for row in np.unique(rows)
        ]
        values, remainder, rounding, scale = map(np.concatenate, zip(*(p[:4] for p in parts), strict=True))
        at_limit = np.concatenate([part.at_limit for part in parts])
        return Estimate(values, remainder, rounding, scale, parts[0].limit, at_limit)

    def where(index: int) -> str:
        row, column = divmod(index, len(angles))
        return f"the field at k0 = {sweep.k0[row]} in {places.describe(column)}"

    return refined(evaluate, math.prod(shape), accuracy, where).reshape(*shape, 2)


def _estimate(effort: Effort, sweep: Stack, wave: PlaneWave, places: Places) -> Estimate:
    """At every frequency and in every direction, flattened in that order."""
    arithmetic, k = effort.arithmetic, sweep.k(effort.arithmetic)[:, -1]
    phase = k * arithmetic.real(sweep.radii[-1])
    # The tail is estimated straight ahead, where the terms are largest.
    nepers = effort.nepers + math.log1p(abs(phase.astype(complex)).max())
    plan = truncation.plain_plan(sweep, effort, truncation.far_count(sweep, nepers, 2))
    count, factor = int(plan.terms.max()), times_i(1 / k)[:, None, None]
    coefficients, changes = (table * factor for table in tables_and_changes(sweep, arithmetic, count))
    ends = l1_modulus(coefficients[..., -4:]).sum(axis=1) * (count + 1)
    remainder = truncation.tail(arithmetic, ends[:, 2] + ends[:, 3], ends[:, 0] + ends[:, 1], 0.0)

    frames, incident = places.frames(arithmetic), Places(wave.direction[None], "direction").frames(arithmetic)
    angles = angles_between(frames, incident)
    (s_1, s_2), change, total = _amplitudes(arithmetic, coefficients, changes, angles)
    peak = np.maximum(l1_modulus(s_1), l1_modulus(s_2))
    floor = rounding_floor(2 * l1_modulus(phase), arithmetic.real(1), peak, total) * gain_noise(
        arithmetic, phase, phase
    )
    rounding = arithmetic.unit * floor + SERIES_SAFETY * change

    (_, southward, across), polarization = angles.here, arithmetic.complex(wave.polarization)
    parallel, perpendicular = (dot(axis, polarization)[:, None] for axis in angles.there[:2])
    values = arithmetic.zeros(len(k), len(places), 2)
    for axis in range(2):
        unit = frames[:, 1 + axis]
        in_plane, normal = (
            parallel * dot(southward, unit)[:, None],
            perpendicular * dot(across, unit)[:, None],
        )
        values[..., axis] = (s_2 * in_plane + s_1 * normal).T
    strength = l1_modulus(parallel) + l1_modulus(perpendicular)
    remainder, rounding, scale = ((part * strength).T.reshape(-1, 1) for part in (remainder, rounding, peak))
    limit = truncation.limit_reason(sweep), np.repeat(plan.at_limit, len(places))
    return Estimate(values.reshape(-1, 1, 2), remainder, rounding, scale, *limit)


def _amplitudes(
    arithmetic: Arithmetic, coefficients: Array, changes: Array, angles: Angles
) -> tuple[Array, Array, Array]:
    """S[1 or 2, direction, frequency]; then the larger of their changes, and of their terms' sizes."""
    frequencies, _, length = coefficients.shape

    def columns(table: Array) -> Array:
        """[τ or π and degree, S₁ or S₂ and frequency]. S₁ = Σ bτ + aπ, and S₂ = Σ aτ + bπ."""
        by_degree = table.transpose(1, 2, 0)
        return np.concatenate([by_degree, by_degree[::-1]], axis=-1).reshape(2 * length, -1)

    own, moved = (np.ascontiguousarray(columns(table)) for table in (coefficients, coefficients + changes))
    own_sizes = l1_modulus(own)
    versines = perturbed(arithmetic, angles.versine, 1) + angles.sine * (_ANGLE_STEP * arithmetic.unit)
    sums = arithmetic.zeros(len(versines), 2 * frequencies)
    sizes = arithmetic.real_zeros(2, *sums.shape)
    for chunk in blocks(len(versines), max(1, _CHUNK // length)):
        nominal, other = (
            angular_tables(each[chunk], angles.sign[chunk], length - 1).reshape(-1, 2 * length)
            for each in (angles.versine, versines)
        )
        sums[chunk] = _product(arithmetic, nominal, own)
        sizes[0, chunk] = l1_modulus(_product(arithmetic, other, moved) - sums[chunk])
        sizes[1, chunk] = real(arithmetic.product(abs(nominal), own_sizes))
    change, total = np.maximum(sizes[..., :frequencies], sizes[..., frequencies:])
    return sums.reshape(-1, 2, frequencies).swapaxes(0, 1), change, total


def _product(arithmetic: Arithmetic, reals: Array, numbers: Array) -> Array:
    """NumPy would make the real matrix complex, for twice the work."""
    if arithmetic.is_double:
        return (reals @ numbers.view(float)).view(complex)
    return arithmetic.product(reals, numbers)
