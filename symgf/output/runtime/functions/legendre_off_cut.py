"""Legendre's functions of real degree and order in the plane cut along (-inf, 1], by Gauss's function."""

from ..elementary import exp_pi_i, is_whole, principal, wide_power
from ..gamma import wide_gamma
from ..primitives import PI, Complex, Real, Wide, sqrt
from ..wide import EPSILON, times, widen
from .hypergeometric import end_error, regularised_2f1


def legendre_p_off_cut(degree: Real, order: Real, z: Complex) -> Wide:
    """DLMF 14.3.6."""
    value = regularised_2f1(-degree, degree + 1, 1 - order, (1 - z) / 2)
    if z == 1 and is_whole(order) and order > 0:
        return widen(0)
    roots = times(wide_power(widen(z + 1), order / 2), wide_power(widen(z - 1), -order / 2))
    lost = abs(order) + abs(degree) + end_error(degree, z) * (1 + abs(order))
    return times(times(roots, Wide(1, 0, EPSILON * lost)), value)


def legendre_q_off_cut(degree: Real, order: Real, z: Complex) -> Wide:
    """A series in 1/w**2, where z = (w + 1/w)/2. It is DLMF 14.3.7, after a quadratic transformation."""
    w = z + sqrt(principal(z - 1)) * sqrt(principal(z + 1))
    t = 1 / w / w
    total = degree + order + 1
    roots = times(wide_power(widen(2 * (z + 1)), order / 2), wide_power(widen(2 * (z - 1)), order / 2))
    scale = times(times(roots, wide_power(widen(w), -total)), wide_gamma(total))
    lost = 2 * EPSILON * (abs(total) + (1 + 2 * abs(order)) / abs(1 - t))
    scale = times(scale, Wide(sqrt(PI) * exp_pi_i(order), 0, lost))
    return times(scale, regularised_2f1(order + 0.5, total, degree + 1.5, t))
