"""Legendre polynomials and spherical harmonics of all whole degrees. Neither divides by sin θ."""

import numpy as np

from ..precision import Array, Real, jit_entry, jitable, midpoint, sqrt, zeros_like


@jitable
def fill_legendre_polynomials(versine: Real, sign: int, count: int, table: Array) -> None:
    """Fill table[0, n] with P_n(x) and table[1, n] with P_n′(x), at x = sign (1 − versine).

    Bonnet's recurrence runs on differences (Reinsch's modification; Oliver 1977), since x itself has lost
    half the digits of a small angle.
    """
    value, slope, rise = 1 + 0 * versine, 0 * versine, 0 * versine
    parity = 1
    for n in range(1, count + 1):
        slope = n * value + slope - versine * slope
        rise = midpoint((n - 1) * rise - (2 * n - 1) * versine * value) / n
        value = value + rise
        table[1, n] = parity * slope
        parity *= sign
        table[0, n] = parity * value


def harmonics(cosines: Array, sines: Array, order: int, degree: int) -> Array:
    """For one order m ≥ 0: table[:, n, angle] = (T, dT/dθ, m T / sin θ), which is zero for n < m.

    T(θ) exp(imφ)/√(4π) is the orthonormal Y_n^m, with the Condon–Shortley phase. Beside the axis the
    error may reach n² roundings, as that of the rounded cosine does.
    """
    return scaled_harmonics(cosines, sines, order, np.full(degree + 1, 1 + 0 * midpoint(cosines[0])))


@jitable
def harmonics_of_order(cosines: Array, sines: Array, order: int, steps: Array) -> Array:
    """The table of `harmonics` times steps[1] ⋯ steps[n], for n < len(steps).

    These real factors keep it in range where the angles lie far into the complex plane. The recurrence is the
    forward column method for normalised functions (Holmes and Featherstone 2002).
    """
    one, degree = 1 + 0 * steps[0], len(steps) - 1
    table = zeros_like(cosines[0], (3, degree + 1, len(cosines)))
    # The slope at m = 0 comes from m = 1. Rows hold T / sin θ until the end.
    m = max(order, 1)
    if m <= degree:
        for j in range(1, m + 1):
            step = -steps[j] * sqrt(one * (2 * j + 1) / (2 * j))
            for i in range(len(cosines)):
                table[2, m, i] = step * sines[i] * table[2, m, i] if j > 1 else step
        for i in range(len(cosines)):
            table[1, m, i] = m * cosines[i] * table[2, m, i]
    _raise_degree(table[2], cosines, m, steps)
    for n in range(m + 1, degree + 1):
        lower = sqrt(one * (n * n - m * m) * (2 * n + 1) / (2 * n - 1))
        for i in range(len(cosines)):
            table[1, n, i] = n * cosines[i] * table[2, n, i] - lower * steps[n] * table[2, n - 1, i]
    for n in range(m, degree + 1):
        root = sqrt(one * n * (n + 1))
        for i in range(len(cosines)):
            if order == 0:
                table[1, n, i] = root * sines[i] * table[2, n, i]
            else:
                table[0, n, i] = sines[i] * table[2, n, i]
            table[2, n, i] = order * table[2, n, i]
    if order == 0:
        for i in range(len(cosines)):
            table[0, 0, i] = one
        _raise_degree(table[0], cosines, 0, steps)
    return table


scaled_harmonics = jit_entry(harmonics_of_order)


@jitable
def _raise_degree(rows: Array, cosines: Array, m: int, steps: Array) -> None:
    """Fill rows[n] for n > m, from rows[m]."""
    one = 1 + 0 * steps[0]
    back = 0 * one
    for n in range(m + 1, rows.shape[0]):
        root = sqrt(one * (4 * n * n - 1) / (n * n - m * m))
        ahead = root * steps[n]
        for i in range(len(cosines)):
            rows[n, i] = ahead * (cosines[i] * rows[n - 1, i] - back * rows[max(n - 2, 0), i])
        back = steps[n] / root


@jit_entry
def legendre_polynomials(versines: Array, sign: int, count: int) -> Array:
    """P_n and P_n′ as [0 or 1, n], at x = sign (1 − versine), for the one angle in `versines`."""
    table = zeros_like(versines[0], (2, count + 1))
    fill_legendre_polynomials(versines[0], sign, count, table)
    return table
