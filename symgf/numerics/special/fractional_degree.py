"""Functions of a real degree ν = n + f, tabulated at a few fractions f for every whole n.

Recurrences in n fill such a table at a constant cost for each entry, and a polynomial in f then gives any
degree to the working precision. It is evaluated by the barycentric formula (Berrut and Trefethen 2004).
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ..precision import (
    Arithmetic,
    Array,
    Real,
    cos,
    digamma,
    jitable,
    jitable_inline,
    l1_modulus,
    midpoint,
    real_exp,
    sin,
    sqrt,
    zeros_like,
)

# Arbitrary: far more steps than Newton's method needs, starting from the chord between two nodes.
_MAX_NEWTON_STEPS = 40


class FractionNodes(NamedTuple):
    """The fractions at which a table is filled, and what interpolation between them needs."""

    fractions: Array
    weights: Array  # of the barycentric formula
    offsets: Array  # ψ(1 + f) − ψ(1), which Q_ν needs
    integrals: Array  # [i, j] integrates node j's polynomial from node i to 1/2
    edge: int  # the index of f = −1/2


def node_count(arithmetic: Arithmetic) -> int:
    """Enough for a frequency of π, a rate of growth of 8, and a pole at a distance of 4.

    Fitted. tests/numerics/special/test_fractional_degree.py would catch too low a count.
    """
    return 2 * math.ceil(arithmetic.nepers / 5 + 4.5) + 1


@cache
def chebyshev_nodes(arithmetic: Arithmetic, count: int) -> FractionNodes:
    """An odd number of Chebyshev's extreme points, scaled so that 0 and ±1/2 are among them.

    About a seventh of them (arbitrary) lie beyond each of ±1/2, which keeps slopes accurate there.
    """
    last, edge, steps = count - 1, round(count / 7), np.arange(count)
    angles = arithmetic.real(last - steps) * arithmetic.pi / last
    points = sin(arithmetic.real(2 * steps - last) * arithmetic.pi / (2 * last))
    reach = -1 / (2 * points[edge])
    # Each node's polynomial is integrated through its Chebyshev series (Clenshaw and Curtis 1960).
    halved = arithmetic.real(np.where(steps % last, 1, 0.5))
    waves = cos(np.multiply.outer(angles, arithmetic.real(np.arange(count + 1))))
    above, below = (
        arithmetic.real(2 * steps + 2),
        arithmetic.real(np.where(steps == 1, np.inf, 2 * steps - 2)),
    )
    primitives = waves[:, 1:] / above - waves[:, abs(steps - 1)] / below
    coefficients = (waves[:, :count] * halved).T * halved * 2 / last
    integrals = (primitives[last - edge] - primitives) @ coefficients * reach
    weights = halved * arithmetic.real((-1) ** steps)
    return nodes_at(arithmetic, midpoint(points * reach))._replace(
        weights=weights, integrals=midpoint(integrals), edge=edge
    )


def nodes_at(arithmetic: Arithmetic, fractions: Array) -> FractionNodes:
    """Nodes for these fractions alone, with nothing between them."""
    offsets = midpoint(digamma(fractions + 1) - digamma(arithmetic.real(1)))
    return FractionNodes(fractions, 0 * fractions, offsets, arithmetic.real_zeros(0, 0), 0)


@jitable_inline
def fill_lagrange_basis(nodes: FractionNodes, fraction: Real, basis: Array) -> tuple[int, int]:
    """Each node's Lagrange polynomial at `fraction`. Returns the range of nodes outside which they vanish."""
    fractions, weights, count = nodes.fractions, nodes.weights, len(basis)
    for j in range(count):
        if fractions[j] == fraction:
            basis[j] = 1 + 0 * fraction
            return j, j + 1
    total = 0 * fraction
    for j in range(count):
        basis[j] = weights[j] / (fraction - fractions[j])
    for j in range(count):
        total += basis[j]
    scale = 1 / midpoint(total)
    for j in range(count):
        basis[j] *= scale
    return 0, count


@jitable
def root_after(nodes: FractionNodes, values: Array, below: int, unit: Real) -> tuple[Real, Real]:
    """The polynomial's simple root between the nodes `below` and `below` + 1, and its slope there."""
    fractions = nodes.fractions
    gap, rise = fractions[below + 1] - fractions[below], midpoint(values[below + 1] - values[below])
    near = below if l1_modulus(values[below]) <= l1_modulus(values[below + 1]) else below + 1
    offset, is_last = midpoint(-midpoint(values[near]) * gap / rise), False
    for _ in range(_MAX_NEWTON_STEPS):
        value, slope = _value_and_slope(nodes, values, near, offset)
        step = midpoint(value / slope)
        offset = midpoint(offset - step)
        if is_last:
            return midpoint(fractions[near] + offset), slope
        is_last = midpoint(step * step) < midpoint(unit / 16)
    raise ArithmeticError("a root did not settle")


@jitable_inline
def _value_and_slope(nodes: FractionNodes, values: Array, near: int, offset: Real) -> tuple[Real, Real]:
    """The value and slope at `offset` from a node. Its pole is divided out, so the offset may be 0."""
    fractions, weights = nodes.fractions, nodes.weights
    plain = rises = squared = squared_rises = 0 * offset
    for j in range(len(values)):
        if j != near:
            over = 1 / (fractions[near] - fractions[j] + offset)
            share, rise = weights[j] * over, values[j] - values[near]
            plain, rises = plain + share, rises + share * rise
            squared, squared_rises = squared + share * over, squared_rises + share * over * rise
    scale = 1 / midpoint(weights[near] + offset * plain)
    chord = rises * scale
    slope = (weights[near] * chord + offset * (offset * chord * squared - squared_rises)) * scale
    return midpoint(values[near] + offset * chord), midpoint(slope)


@jitable
def fill_kaiser_window(
    nodes: FractionNodes, start: int, end: int, decay: Real, frequency: Real, last: int, table: Array
) -> None:
    """Weights [n, node] that fall smoothly from 1 to 0 over the rows `start` to `end`, to sum a slow series.

    If its terms go as exp(−decay ν ± iων) with ω ≥ frequency, the weighted sum is within a few D exp(−D) of
    the limit, where D = L (decay + |decay + i frequency|) and 2L is the window's length. The slope is
    Kaiser's (1974) window, in its cosh form, tilted by exp(decay ν).
    With `start` past `end` the cut is sharp.
    """
    one, count = 1 + 0 * decay, len(nodes.fractions)
    for n in range(last + 1):
        for j in range(count):
            table[n, j] = one if n <= end else 0 * one
    half, middle = one * (end - start + 1) / 2, one * (start + end) / 2
    peak, beyond, slopes = (
        half * sqrt(decay * decay + frequency * frequency),
        0 * one,
        zeros_like(one, (count,)),
    )
    for n in range(end, start - 1, -1):
        for j in range(count):
            y = n - middle + nodes.fractions[j]
            square, tilt = midpoint(half * half - y * y), decay * y - peak
            phase = frequency * sqrt(l1_modulus(square))
            if square > 0:
                slopes[j] = (real_exp(tilt + phase) + real_exp(tilt - phase)) / 2
            else:
                slopes[j] = real_exp(tilt) * cos(phase)
        for i in range(count):
            total = beyond
            for j in range(count):
                total += nodes.integrals[i, j] * slopes[j]
            table[n, i] = total
        beyond = table[n, nodes.edge]
    for n in range(start, end + 1):
        for j in range(count):
            table[n, j] *= 1 / midpoint(beyond)
