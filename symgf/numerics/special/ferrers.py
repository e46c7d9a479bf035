"""Ferrers functions of real degree ν = n + f at one angle 0 ≤ α ≤ π/2, one order m after another.

With G(ν)² = Γ(ν + m + 1)/Γ(ν − m + 1), the tables hold

    u = G(n) P_ν^(−m)(cos α),    v = (−1)^m (2/π) Q_ν^m(cos α) / G(n),

which are smooth in f and of moderate size wherever they oscillate. u rises in the degree and v in the order,
since each grows that way (Olver and Smith 1983), and both start from hypergeometric series in sin²(α/2). Near
the pole u is tiny and v huge; rows in which they pass the limit `tiny` and its reciprocal are left out.
"""

from typing import NamedTuple

import numpy as np

from ..precision import (
    Arithmetic,
    Array,
    Real,
    jitable,
    jitable_inline,
    jitable_no_refcount,
    l1_modulus,
    log,
    midpoint,
    pi_like,
    sqrt,
    zeros_like,
)
from .fractional_degree import FractionNodes

# The rows of a table. U is u for m = 0, and otherwise u / sin α, which is finite on the axis.
# The slopes are du/dα and dv/dα.
U, U_SLOPE, V, V_SLOPE = range(4)
# The entries of an angle: cos α, sin α, sin²(α/2) and ln cot(α/2).
COSINE, SINE, HAVERSINE, LOGARITHM = range(4)
# The marks: the first n at which u counts, the first at which v does, and the power of `tiny` in `lead`.
_REGULAR, _SINGULAR, _SHIFT = range(3)
# The rows of the workspace: F = u / sin^m α and −dF/d(cos α), a series' terms, and the two sums that Q needs.
_VALUE, _SLOPE, _TERM, _HARMONIC, _HARMONIC_SLOPE = range(5)
# Arbitrary: what is left out of a table lies this many bits below rounding.
_SPARE_BITS = 27
# Arbitrary: a series stops when the bound of its terms is this many times below rounding.
_SERIES_MARGIN = 16


class FerrersLimits(NamedTuple):
    unit: Real  # the relative error of one rounding
    tiny: Real  # a smaller u is left out

    @classmethod
    def of(cls, arithmetic: Arithmetic) -> "FerrersLimits":
        return cls(arithmetic.unit, arithmetic.real(2) ** -(arithmetic.bits + _SPARE_BITS))


class FerrersTables(NamedTuple):
    """The table of one order, and the state that carries it to the next."""

    table: Array  # [row, n, node]
    work: Array  # [row, node]
    lead: Array  # what multiplies F, over tiny^shift
    marks: Array


def angle_rows(cosines: Array, sines: Array) -> Array:
    """[..., entry] for α, which is θ, or π − θ if that is less."""
    cosines = l1_modulus(cosines)
    away = sines + (sines == 0).astype(int)
    rows = cosines, sines, sines * sines / (2 + 2 * cosines), log((1 + cosines) / away)
    return midpoint(np.stack(rows, axis=-1))


@jitable
def new_ferrers_tables(nodes: FractionNodes, last: int) -> FerrersTables:
    zero, count = 0 * nodes.fractions[0], len(nodes.fractions)
    table, work = zeros_like(zero, (4, last + 1, count)), zeros_like(zero, (5, count))
    return FerrersTables(table, work, zeros_like(zero, (1,)), zeros_like(0, (3,)))


@jitable_no_refcount
def advance_order(
    tables: FerrersTables,
    nodes: FractionNodes,
    limits: FerrersLimits,
    angle: Array,
    m: int,
    last: int,
    has_u: bool,
    has_v: bool,
) -> int:
    """Bring the tables from the order m − 1 to m, up to n = `last`. Returns the first n that counts."""
    lead, marks = tables.lead, tables.marks
    if m == 0:
        lead[0] = 1 + 0 * limits.unit
        marks[_REGULAR] = marks[_SINGULAR] = marks[_SHIFT] = 0
    else:
        marks[_REGULAR], marks[_SINGULAR] = max(marks[_REGULAR], m), max(marks[_SINGULAR], m)
        lead[0] *= sqrt((2 * m - 1 + 0 * limits.unit) / (2 * m))
    if m > 1:
        lead[0] = midpoint(lead[0] * angle[SINE])
        if not lead[0] > 0:
            return last + 1
        while lead[0] < limits.tiny:
            lead[0] /= limits.tiny
            marks[_SHIFT] += 1
    if has_v and m == 0:
        _start_singular(tables, nodes, limits, angle, last)
    elif has_v:
        _raise_order(tables, nodes, limits, angle, m, last)
    if has_u and marks[_REGULAR] <= last:
        _fill_regular(tables, nodes, limits, angle, m, last)
    return int(max(marks[_REGULAR], marks[_SINGULAR]))


@jitable_no_refcount
def _sum_series(work: Array, fractions: Array, unit: Real, z: Real, m: int, has_sums: bool) -> None:
    """F(−f, 2m + f + 1; m + 1; z) and its slope, and the same series weighted by harmonic numbers."""
    one = 1 + 0 * z
    value, slope, term = work[_VALUE], work[_SLOPE], work[_TERM]
    for j in range(len(fractions)):
        value[j] = term[j] = one
        slope[j] = work[_HARMONIC, j] = work[_HARMONIC_SLOPE, j] = 0 * z
    bound, harmonic, k = one, 0 * z, 0
    while midpoint(_SERIES_MARGIN * bound) > unit:
        scale, half = one / ((k + 1) * (k + m + 1)), one * (k + 1) / 2
        for j in range(len(fractions)):
            ahead = term[j] * ((k - fractions[j]) * (k + 2 * m + 1 + fractions[j]) * scale)
            term[j] = ahead * z
            value[j] += term[j]
            slope[j] += ahead * half
        if has_sums:
            harmonic += one / (k + 1)
            for j in range(len(fractions)):
                work[_HARMONIC, j] += term[j] * harmonic
                work[_HARMONIC_SLOPE, j] += term[j] * (harmonic * half / z)
        bound = bound * z * (k + 2 * m + 2) / (k + m + 1)
        k += 1


@jitable_inline
def _raise_degree(
    value: Array, slope: Array, fractions: Array, angle: Array, m: int, n: int, scale: Real
) -> None:
    """From n to n + 1. As a pair, value and slope lose nothing at a small angle."""
    x, square, above, below = angle[COSINE], angle[SINE] * angle[SINE], n + m + 1, n - m + 1
    for j in range(len(fractions)):
        before, part = value[j], slope[j] * (1 / (above + fractions[j]))
        value[j] = (x * before + square * part) * scale
        slope[j] = (x * part - before) * ((below + fractions[j]) * scale)


@jitable_no_refcount
def _rescale(value: Array, slope: Array, factor: Real) -> None:
    for j in range(len(value)):
        value[j], slope[j] = value[j] * factor, slope[j] * factor


@jitable_no_refcount
def _fill_regular(
    tables: FerrersTables, nodes: FractionNodes, limits: FerrersLimits, angle: Array, m: int, last: int
) -> None:
    """u at the order m, upwards from n = m."""
    table, work, marks, fractions = tables.table, tables.work, tables.marks, nodes.fractions
    value, slope, shift, one = work[_VALUE], work[_SLOPE], marks[_SHIFT], 1 + 0 * limits.unit
    _sum_series(work, fractions, limits.unit, angle[HAVERSINE], m, False)
    _rescale(value, slope, tables.lead[0])
    of_value, of_slope = m * angle[COSINE], angle[SINE] * angle[SINE] if m else angle[SINE]
    for n in range(m, last + 1):
        if shift and l1_modulus(value[0]) > 1:
            _rescale(value, slope, limits.tiny)
            shift -= 1
        if shift:
            marks[_REGULAR] = max(marks[_REGULAR], n + 1)
        else:
            values, slopes = table[U, n], table[U_SLOPE, n]
            for j in range(len(fractions)):
                values[j] = value[j]
                slopes[j] = of_value * value[j] + of_slope * slope[j]
        _raise_degree(value, slope, fractions, angle, m, n, sqrt(one * (n + m + 1) / (n - m + 1)))


@jitable_no_refcount
def _start_singular(
    tables: FerrersTables, nodes: FractionNodes, limits: FerrersLimits, angle: Array, last: int
) -> None:
    """v at the order 0, from the logarithmic series of Q_f."""
    table, work, fractions, sine = tables.table, tables.work, nodes.fractions, angle[SINE]
    value, slope, factor = work[_VALUE], work[_SLOPE], 2 / pi_like(limits.unit)
    _sum_series(work, fractions, limits.unit, angle[HAVERSINE], 0, True)
    for j in range(len(fractions)):
        logarithm = angle[LOGARITHM] - nodes.offsets[j]
        slope[j] = factor * (slope[j] * logarithm - value[j] * (1 / (sine * sine)) + work[_HARMONIC_SLOPE, j])
        value[j] = factor * (value[j] * logarithm + work[_HARMONIC, j])
    for n in range(last + 1):
        for j in range(len(fractions)):
            table[V, n, j], table[V_SLOPE, n, j] = value[j], sine * slope[j]
        _raise_degree(value, slope, fractions, angle, 0, n, 1 + 0 * sine)


@jitable_no_refcount
def _raise_order(
    tables: FerrersTables, nodes: FractionNodes, limits: FerrersLimits, angle: Array, m: int, last: int
) -> None:
    """v from the order m − 1 to m, in place."""
    table, marks, fractions = tables.table, tables.marks, nodes.fractions
    cotangent, one = angle[COSINE] / angle[SINE], 1 + 0 * limits.unit
    before, after = (m - 1) * cotangent, m * cotangent
    for n in range(marks[_SINGULAR], last + 1):
        scale, value, slope = 1 / sqrt(one * (n + m) * (n - m + 1)), table[V, n], table[V_SLOPE, n]
        for j in range(len(fractions)):
            raised = (before * value[j] - slope[j]) * scale
            slope[j] = (n - m + 1 + fractions[j]) * (n + m + fractions[j]) * scale * value[j] - after * raised
            value[j] = raised
        if l1_modulus(value[0] * limits.tiny) > 1:
            marks[_SINGULAR] = n + 1
