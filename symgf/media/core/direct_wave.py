"""The dyadics of a uniform medium, which are the direct wave in every other."""

import numpy as np

from ...kernels import waves as kernels
from ...numerics.precision import Arithmetic, Array, imaginary, l1_modulus, midpoint, squared_modulus
from . import decay_rate
from .accuracy import Effort, Estimate
from .points import Places, dot, length

# Counts of roundings: in a dyadic, in each radian of its phase, and in a norm. Arbitrary upper bounds;
# the solver campaign compares FreeSpace with 30 digits.
_ROUNDINGS, _PHASE_ROUNDINGS, _NORM_ROUNDINGS = 8, 3, 32
# Where x, y and z stand in the flattened dyadic R̂×I, and where their negatives do.
_CURL, _CURL_TRANSPOSED = np.array([[7, 2, 3], [5, 6, 1]])


def direct_dyadics(
    arithmetic: Arithmetic, k: Array, here: Array, there: Array, far: tuple[bool, bool]
) -> tuple[Array, Array]:
    """G_e and G_m of a uniform medium, and their rounding errors. `far` says which vectors are directions."""
    if any(far):
        toward, near = (here, there) if far[0] else (there, here)
        direction, distance = (here if far[0] else -there), length(near)
        identity, dyad, curl = kernels.distant_wave(k, dot(toward, near))
    else:
        offset = midpoint(here - there)
        distance = length(offset)
        direction = offset / distance[:, None]
        identity, dyad, curl = kernels.direct_wave(k, distance)
        if (is_near := decay_rate.is_standing(arithmetic, k, distance)).any():
            wavenumbers = np.broadcast_to(k.real, len(distance))[is_near]
            standing = decay_rate.standing_wave(wavenumbers, distance[is_near])
            identity.imag[is_near], dyad.imag[is_near], curl.imag[is_near] = standing
    values, crossed = arithmetic.zeros(len(here), 2, 9), curl[:, None] * direction
    values[:, 0] = dyad[:, None] * (direction[:, :, None] * direction[:, None, :]).reshape(-1, 9)
    values[:, 0, ::4] += identity[:, None]
    values[:, 1, _CURL], values[:, 1, _CURL_TRANSPOSED] = crossed, -crossed
    sizes = np.array([l1_modulus(identity) + l1_modulus(dyad), l1_modulus(curl)]).T
    roundings = _ROUNDINGS + _PHASE_ROUNDINGS * l1_modulus(k) * distance
    return values, sizes * (arithmetic.unit * roundings)[:, None]


def direct_with_imaginary_part(
    arithmetic: Arithmetic, k: Array, places: Places, sources: Places
) -> tuple[Estimate, Estimate]:
    """The direct wave's G_e, and its imaginary part with that part's own, smaller rounding error."""
    ends = places.vectors(arithmetic), sources.vectors(arithmetic)
    values, noise = (each[:, :1] for each in direct_dyadics(arithmetic, k, *ends, (False, False)))
    is_standing = decay_rate.is_standing(arithmetic, k, length(places.rows - sources.rows))
    own = np.where(is_standing, decay_rate.standing_rounding(arithmetic, k), noise[:, 0])[:, None]
    return Estimate(values, 0 * noise, noise), Estimate(imaginary(values), 0 * noise, own)


def dipole_pattern_norm(effort: Effort, moment: Array) -> Estimate:
    """`ModalSolver.pattern_norm` of a uniform medium."""
    norm = kernels.dipole_norm(squared_modulus(moment).sum())
    return Estimate.single(norm, 0 * norm, _NORM_ROUNDINGS * effort.arithmetic.unit * norm, norm)
