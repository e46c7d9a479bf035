"""Bessel and Hankel functions of whole orders, for every product of a contour's nodes and some distances."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ._arithmetic import Arithmetic
from ._compiled import Loop, inlined
from ._riccati import start_degree
from ._scalars import as_double, exp, inverse, scaled, settled, sqrt, times_i, zeros_like


def hankel_threshold(arithmetic: Arithmetic, order: int) -> float:
    """The least modulus at which `cylinder_functions` gives Hankel functions."""
    return arithmetic.nepers / 2 + 2 + order


def cylinder_functions(arithmetic: Arithmetic, nodes: Any, kinds: Any, distances: Any, order: int) -> Any:
    """table[m, distance, node] for m ≤ `order`, at z = node · distance, with Re z ≥ 0.

    Where the node's kind is 0 it holds J_m(z), and z must not lie above the real axis. Where it is 1 or −1
    it holds half of H⁽¹⁾_m or of H⁽²⁾_m.
    """
    threshold = hankel_threshold(arithmetic, order)
    longest = start_degree(complex(threshold), order, 2 * arithmetic.nepers) + 3
    reciprocals = 1 / arithmetic.real(np.maximum(np.arange(longest), 1))
    roots = inverse(2 * sqrt(arithmetic.pi * nodes))
    series = _hankel_series(arithmetic)
    return _table(nodes, roots, kinds, distances, order, threshold, arithmetic.nepers, reciprocals, *series)


@lru_cache(maxsize=16)
def _hankel_series(arithmetic: Arithmetic) -> tuple[Any, np.ndarray]:
    """Hankel's P and zQ in powers of 1/z², for the orders 0 and 1; and where each term drops out."""
    count = math.ceil(arithmetic.nepers / 2) + 2
    terms, sizes = arithmetic.real(np.ones((2 * count, 2))), np.zeros(2 * count)
    for j in range(1, 2 * count):
        steps = np.array([0.0, 4.0]) - (2 * j - 1) ** 2
        terms[j] = settled(terms[j - 1] * arithmetic.real(steps * (-1) ** (j + 1)) / (8 * j))
        sizes[j] = sizes[j - 1] + math.log(abs(steps[1]) / (8 * j))
    moduli = np.exp((sizes[2::2] + arithmetic.nepers + 1) / np.arange(2, 2 * count, 2))
    return terms.reshape(count, 4), np.append(moduli, 0.0)


@Loop
def _table(
    nodes: Any,
    roots: Any,
    kinds: Any,
    distances: Any,
    order: int,
    threshold: float,
    nepers: float,
    reciprocals: Any,
    terms: Any,
    moduli: Any,
) -> Any:
    table = zeros_like(nodes[0], (order + 1, len(distances), len(nodes)))
    for point in range(len(distances)):
        root = sqrt(distances[point])
        for node in range(len(nodes)):
            z = scaled(distances[point], nodes[node])
            double = as_double(z)
            modulus = math.sqrt(double.real**2 + double.imag**2)
            if kinds[node] == 0 and modulus < threshold:
                start = start_degree(complex(modulus), order, 2 * nepers)
                _fill_downwards(z, min(start, len(reciprocals) - 2), reciprocals, table, point, node)
                continue
            last = 0
            while modulus < moduli[last]:
                last += 1
            over = inverse(z)
            low, high = _first_two(z, over, kinds[node], terms, last)
            factor = scaled(1 / root, roots[node])
            low, high = low * factor, high * factor
            for m in range(order + 1):
                table[m, point, node] = low
                low, high = high, scaled(2 * m + 2, over * high) - low
    return table


@inlined
def _first_two(z: Any, over: Any, kind: int, terms: Any, last: int) -> tuple[Any, Any]:
    """The orders 0 and 1, times 2√(πz)."""
    square = over * over
    p_0 = p_1 = q_0 = q_1 = 0 * z
    for j in range(last, -1, -1):
        p_0, p_1 = p_0 * square + terms[j, 0], p_1 * square + terms[j, 1]
        q_0, q_1 = q_0 * square + terms[j, 2], q_1 * square + terms[j, 3]
    q_0, q_1 = times_i(q_0 * over), times_i(q_1 * over)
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


@inlined
def _fill_downwards(z: Any, start: int, reciprocals: Any, table: Any, point: int, node: int) -> None:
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
