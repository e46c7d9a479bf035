"""Im G_e gives the decay rate. Beside the source it is far smaller than Re G_e, so it is judged by itself."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from ...numerics.precision import DOUBLE, Arithmetic, Array, imaginary, l1_modulus, midpoint
from .accuracy import Effort, Estimate
from .points import length

# Of |k|R. Arbitrary: further out, Im G_e is not small beside Re G_e.
NEAR = 1.0
# Derived: at NEAR, the first term that is left out is under 1e-17.
_TERMS = 9
# Of j_n(x)/xⁿ in powers of x², for n = 0, 1 and 2 (DLMF 10.53.1).
_SERIES = [
    [(-0.5) ** s / math.factorial(s) / math.prod(range(1, 2 * (n + s) + 2, 2)) for s in range(_TERMS)]
    for n in range(3)
]
_ROUNDINGS = 8  # in `standing_wave`; arbitrary


def is_standing(arithmetic: Arithmetic, k: Array, distances: Array) -> np.ndarray:
    """Where the direct wave takes its imaginary part from `standing_wave`."""
    if not arithmetic.is_double:
        return np.zeros(len(distances), bool)
    return np.asarray((k.imag == 0) & (abs(k.real) * distances < NEAR))


def standing_wave(k: Array, distances: Array) -> tuple[Array, Array, Array]:
    """The imaginary parts of `kernels.direct_wave` for a real k. In its own form they cancel as kR → 0."""
    x, unit = k * distances, k / (4 * math.pi)
    j0, j1, j2 = (x**n * polyval(x * x, series) for n, series in enumerate(_SERIES))
    return unit * (2 * j0 - j2) / 3, unit * j2, -unit * k * j1


def standing_rounding(arithmetic: Arithmetic, k: Array) -> Array:
    return _ROUNDINGS * arithmetic.unit * free_rate(arithmetic, k)


def free_rate(arithmetic: Arithmetic, k: Array) -> Array:
    """The size of Im G_e at the source in a uniform medium."""
    return l1_modulus(k) / (6 * arithmetic.pi)


def is_lost(effort: Effort, part: Estimate) -> np.ndarray:
    """Where doubles leave an imaginary part short of its tolerance."""
    if not effort.arithmetic.is_double:
        return np.zeros(len(part.values), bool)
    return np.asarray(part.truncation + part.rounding > effort.rtol / 2 * part.peaks())[:, 0]


def mended(
    part: Estimate,
    chosen: np.ndarray,
    total: Array,
    truncation: Array,
    rounding: Array,
    k: Array,
    offsets: np.ndarray,
) -> Estimate:
    """The scattered `part`, with chosen pairs taken from `total` less the direct wave, if more accurate."""
    distances = length(offsets)
    identity, dyad, _ = standing_wave(k, distances)
    units = offsets / np.where(distances > 0, distances, 1)[:, None]
    direct = np.outer(identity, np.eye(3)) + dyad[:, None] * (units[:, :, None] * units[:, None]).reshape(
        -1, 9
    )
    rounding = rounding + standing_rounding(DOUBLE, k)
    is_better = truncation + rounding < (part.truncation + part.rounding)[chosen, 0]
    columns = [np.array(each) for each in part[:3]]
    for column, new in zip(columns, (total - direct, truncation, rounding), strict=True):
        column[np.flatnonzero(chosen)[is_better], 0] = new[is_better]
    return part._replace(values=columns[0], truncation=columns[1], rounding=columns[2])


def imaginary_part(dyadics: Estimate) -> Estimate:
    """Of G_e, with the errors of the whole."""
    return dyadics._replace(values=imaginary(dyadics.values[:, :1]), **_first_group_errors(dyadics))


def judged_with(whole: Estimate, part: Estimate) -> Estimate:
    """`whole`, with the errors of a part of it as one more group."""
    errors: dict[str, Array] = {
        name: np.hstack([getattr(whole, name), own]) for name, own in _first_group_errors(part).items()
    }
    return whole._replace(part_peaks=abs(midpoint(part.values)).max(axis=-1), **errors)


def _first_group_errors(estimate: Estimate) -> dict[str, Array]:
    return {name: getattr(estimate, name)[:, :1] for name in ("truncation", "rounding", "scale")}
