"""Tables of a cone's degrees and norms, one order at a time."""

import math
from collections.abc import Callable

import numpy as np
from flint import acb, arb

from ..._errors import ConvergenceError, InputError
from ...numerics.balls import ferrers_p, precision
from ...numerics.precision import Arithmetic, Array
from ...numerics.special import FRACTION, WEIGHTS
from ..core import Effort, Estimate, RequestedAccuracy, checks, refined
from .region import ConicalRegion
from .spectrum import ModeSpectrum

MAX_ORDER, MAX_DEGREE = 2000, 100_000  # arbitrary
_BOUNDARIES = ("dirichlet", "neumann")
# Arbitrary margins, checked against Arb in test_cone_degrees.py. The roundings of a degree; and those of a
# norm for each degree, with so many more degrees.
_DEGREE_ROUNDINGS, _NORM_ROUNDINGS, _SPARE_DEGREES = 8, 100, 10
# Arbitrary guard bits: for a norm, and for Q at first. Q is taken this far below rounding from a whole
# degree, and must be accurate this far below. Its precision is doubled at most so often.
_NORM_BITS, _Q_BITS, _OFFSET_BITS, _ACCURATE_BITS, _DOUBLINGS = 64, 32, 24, 8, 11


def degrees(
    spectrum: ModeSpectrum, accuracy: RequestedAccuracy, m: int, count: int, boundary: str
) -> np.ndarray:
    def values(arithmetic: Arithmetic, wholes: np.ndarray, rows: Array) -> tuple[Array, Array]:
        found = arithmetic.real(wholes) + rows[:, FRACTION]
        return found, _DEGREE_ROUNDINGS * (
            1 + np.sqrt(wholes + 1) / (spectrum.region.narrowness * found.astype(float))
        )

    return _table("degree", values, spectrum, accuracy, m, count, boundary)


def norms(
    spectrum: ModeSpectrum, accuracy: RequestedAccuracy, m: int, count: int, boundary: str
) -> np.ndarray:
    def values(arithmetic: Arithmetic, wholes: np.ndarray, rows: Array) -> tuple[Array, Array]:
        with precision(arithmetic.bits + _NORM_BITS):
            modes = zip(wholes.tolist(), rows, strict=True)
            found = np.array(
                [_norm(spectrum.region, int(m), boundary, *mode, arithmetic.bits) for mode in modes]
            )
        return found, _NORM_ROUNDINGS * (wholes + _SPARE_DEGREES) / spectrum.region.narrowness

    return _table("norm", values, spectrum, accuracy, m, count, boundary)


def _table(
    name: str,
    values: Callable[[Arithmetic, np.ndarray, Array], tuple[Array, Array]],
    spectrum: ModeSpectrum,
    accuracy: RequestedAccuracy,
    m: int,
    count: int,
    boundary: str,
) -> np.ndarray:
    """`values` gives each mode's number, and its relative error in roundings."""
    region, kind = spectrum.region, _BOUNDARIES.index(checks.chosen("boundary", boundary, _BOUNDARIES))
    m, count = checks.whole("m", m, 0, MAX_ORDER), checks.whole("count", count, 0, MAX_DEGREE)
    if (highest := m / region.widest_sine + math.pi * count / (region.high - region.low)) > MAX_DEGREE:
        raise InputError(
            f"m = {m} and count = {count} reach the degree {highest:.0f}, past the limit of {MAX_DEGREE}"
        )
    if not count:
        return np.empty(0, object if accuracy.digits else float)

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        arithmetic = effort.arithmetic
        wholes, rows = spectrum.first(arithmetic, m, int(indices.max()) + 1, kind)
        found, roundings = values(arithmetic, wholes[indices], rows[indices])
        if arithmetic.is_double:
            found = found.astype(float)
        rounding = (found * arithmetic.real(roundings) * arithmetic.unit)[:, None]
        return Estimate(found[:, None, None], 0 * rounding, rounding, 0 * rounding)

    return refined(evaluate, count, accuracy, lambda index: f"{name} {index + 1}", is_real=True).ravel()


def _norm(region: ConicalRegion, m: int, boundary: str, n: int, row: Array, bits: int) -> arb:
    """From the weights of u and v, about the second wall's pole, in the T of unit norm."""
    degree, side = (n + arb(row[FRACTION])).mid(), int(region.high > math.pi / 2)
    of_u, of_v = (arb(weight) for weight in row[WEIGHTS + 2 * side :][:2])
    squared, whole_squared = ((nu - m + 1).rising(2 * m) for nu in (degree, arb(n)))
    if len(region.walls) == 1:
        return (squared**2 / (whole_squared * of_u**2)).mid()
    u, v = _on_wall(degree, m, region.high, boundary == "neumann", bits)
    sizes = (u**2 * whole_squared + v**2 / whole_squared) / (of_u**2 + of_v**2)
    return ((squared * arb.pi() / 2) ** 2 * sizes).mid()


def _on_wall(degree: arb, m: int, wall: float, is_slope: bool, bits: int) -> tuple[arb, arb]:
    """P^(−m) and (2/π) Q^m about the nearer pole, or their slopes, each up to its sign."""

    def regular(nu: acb, x: acb) -> acb:
        value = ferrers_p(nu, acb(-m), x)
        if not is_slope:
            return value
        return ((nu + m + 1) * ferrers_p(nu + 1, acb(-m), x) - (nu + 1) * x * value) / arb(wall).sin()

    for doubling in range(1, _DOUBLINGS + 1):
        with precision((bits + _Q_BITS) << doubling):
            # Q follows from P at ±x (DLMF 14.9.10), if the degree is kept from a whole number.
            nu = acb(degree) + (acb(2) ** -(bits + _OFFSET_BITS) if degree.is_integer() else 0)
            x, squared = acb(abs(arb(wall).cos())), (nu - m + 1).rising(2 * m)
            near, far = regular(nu, x), regular(nu, -x) * (-1 if is_slope else 1)
            singular = squared * ((nu - m).cos_pi() * near - far) / (nu - m).sin_pi()
            if (abs(near * squared) + abs(singular)).rel_accuracy_bits() > bits + _ACCURATE_BITS:
                return near.real, singular.real
    raise ConvergenceError(f"Q of the degree {float(degree):g} and the order {m} has no accurate value")
