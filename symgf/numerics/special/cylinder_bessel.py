"""Bessel and Hankel functions of whole orders, for every product of a contour's nodes and some distances.

Small arguments take Miller's downward recurrence (Gautschi 1967). Large ones take Hankel's expansion for the
orders 0 and 1, and then the upward recurrence, which is stable while the order is below the modulus.
"""

import math
from functools import lru_cache

import numpy as np

from ..precision import (
    Arithmetic,
    Array,
    Number,
    as_double,
    exp,
    inverse,
    jit_entry,
    jitable_inline,
    midpoint,
    scaled,
    sqrt,
    times_i,
    zeros_like,
)
from .riccati import start_degree


def hankel_threshold(arithmetic: Arithmetic, order: int) -> float:
    """The least modulus at which `cylinder_functions` gives Hankel functions.

    Derived: the least term of Hankel's series is about exp(−2|z|). The 2 is an arbitrary margin.
    """
    return arithmetic.nepers / 2 + 2 + order


def cylinder_functions(
    arithmetic: Arithmetic, nodes: Array, kinds: Array, distances: Array, order: int
) -> Array:
    """table[m, distance, node] for m ≤ `order`, at z = node · distance, with Re z ≥ 0.

    Where the node's kind is 0 it holds J_m(z), and z must not lie above the real axis. Where it is 1 or −1
    it holds half of H⁽¹⁾_m or of H⁽²⁾_m.
    """
    threshold = hankel_threshold(arithmetic, order)
    starts = _miller_starts(math.ceil(threshold), order, arithmetic.nepers)
    reciprocals = 1 / arithmetic.real(np.maximum(np.arange(starts.max() + 3), 1))
    roots = inverse(2 * sqrt(arithmetic.pi * nodes))
    series = _hankel_series(arithmetic)
    return _table(nodes, roots, kinds, distances, order, threshold, starts, reciprocals, *series)


@lru_cache(maxsize=64)
def _miller_starts(count: int, order: int, nepers: float) -> np.ndarray:
    """Where the recurrence starts, for each whole part of |z|."""
    # The sum that normalises it is cut there too, so J must have fallen by the nepers, and J/Y by twice that.
    return np.array([start_degree(complex(whole + 1), order, 2 * nepers) for whole in range(count)])


@lru_cache(maxsize=16)
def _hankel_series(arithmetic: Arithmetic) -> tuple[Array, np.ndarray]:
    """Hankel's P and zQ in powers of 1/z², as [power, P₀ P₁ zQ₀ zQ₁].

    Also, for each power, the modulus from which the next is negligible.
    """
    count = math.ceil(arithmetic.nepers / 2) + 2
    terms, log_sizes = arithmetic.real(np.ones((2 * count, 2))), np.zeros(2 * count)
    for j in range(1, 2 * count):
        steps = np.array([0.0, 4.0]) - (2 * j - 1) ** 2
        terms[j] = midpoint(terms[j - 1] * arithmetic.real(steps * (-1) ** (j + 1)) / (8 * j))
        log_sizes[j] = log_sizes[j - 1] + math.log(abs(steps[1]) / (8 * j))
    cutoffs = np.exp((log_sizes[2::2] + arithmetic.nepers + 1) / np.arange(2, 2 * count, 2))
    return terms.reshape(count, 4), np.append(cutoffs, 0.0)


@jit_entry
def _table(
    nodes: Array,
    roots: Array,
    kinds: Array,
    distances: Array,
    order: int,
    threshold: float,
    starts: Array,
    reciprocals: Array,
    terms: Array,
    cutoffs: Array,
) -> Array:
    table = zeros_like(nodes[0], (order + 1, len(distances), len(nodes)))
    for point in range(len(distances)):
        root = sqrt(distances[point])
        for node in range(len(nodes)):
            z = scaled(distances[point], nodes[node])
            double = as_double(z)
            modulus = math.sqrt(double.real**2 + double.imag**2)
            if kinds[node] == 0 and modulus < threshold:
                _fill_downwards(z, int(starts[int(modulus)]), reciprocals, table, point, node)
                continue
            last = 0
            while modulus < cutoffs[last]:
                last += 1
            over_z = inverse(z)
            low, high = _hankel_expansion(z, over_z, kinds[node], terms, last)
            factor = scaled(1 / root, roots[node])
            low, high = low * factor, high * factor
            for m in range(order + 1):
                table[m, point, node] = low
                low, high = high, scaled(2 * m + 2, over_z * high) - low
    return table


@jitable_inline
def _hankel_expansion(z: Number, over_z: Number, kind: int, terms: Array, last: int) -> tuple[Number, Number]:
    """The orders 0 and 1, times 2√(πz)."""
    square = over_z * over_z
    p_0, p_1 = _polynomials(terms, 0, last, square)
    q_0, q_1 = _polynomials(terms, 2, last, square)
    q_0, q_1 = times_i(q_0 * over_z), times_i(q_1 * over_z)
    low = high = 0 * z
    wave = exp(times_i(z if kind >= 0 else -z))
    if kind >= 0:
        turned = wave - times_i(wave)
        low, high = turned * (p_0 + q_0), -times_i(turned * (p_1 + q_1))
    if kind <= 0:
        back = inverse(wave) if kind == 0 else wave
        turned = back + times_i(back)
        low, high = low + turned * (p_0 - q_0), high + times_i(turned * (p_1 - q_1))
    return low, high


@jitable_inline
def _polynomials(terms: Array, column: int, last: int, z: Number) -> tuple[Number, Number]:
    """The polynomials of two columns, at z.

    Division by the real quadratic with the root z is half the work of Horner's rule (Knuth 1962).
    """
    trace, norm = 2 * z.real, z.real * z.real + z.imag * z.imag
    slope_0 = slope_1 = rest_0 = rest_1 = 0 * norm
    for j in range(last, -1, -1):
        slope_0, rest_0 = rest_0 + trace * slope_0, terms[j, column] - norm * slope_0
        slope_1, rest_1 = rest_1 + trace * slope_1, terms[j, column + 1] - norm * slope_1
    return scaled(slope_0, z) + rest_0, scaled(slope_1, z) + rest_1


@jitable_inline
def _fill_downwards(z: Number, start: int, reciprocals: Array, table: Array, point: int, node: int) -> None:
    """Miller's method on J_m m!/(z/2)^m, which cannot overflow, with exp(iz) = J_0 + 2 Σ i^m J_m."""
    half = scaled(reciprocals[2], z)
    square, turned = half * half, times_i(half)
    above, value, total = 0 * z, 1 + 0 * z, 0 * z
    for m in range(start, 0, -1):
        total = scaled(reciprocals[m], turned) * (value + total)
        above, value = value, value - scaled(reciprocals[m] * reciprocals[m + 1], square) * above
        if m <= table.shape[0]:
            table[m - 1, point, node] = value
    factor = exp(times_i(z)) * inverse(value + total + total)
    for m in range(table.shape[0]):
        table[m, point, node] *= factor
        factor *= scaled(reciprocals[m + 1], half)
