"""The sum over a cone's modes, one pair of points after another.

This is the expansion in the cone's vector wave functions (Tai 1994). Each mode's real degree is interpolated
from tables at a few fractions. V and S stand for a radial function's value and its slope, at the field point
and then at the source.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import cone as kernels
from ...numerics.precision import (
    Array,
    Number,
    Real,
    jit_entry,
    jitable_inline,
    jitable_no_refcount,
    l1_modulus,
    scaled,
    sqrt,
    zeros_like,
)
from ...numerics.special import (
    BOUNDARY,
    DIRICHLET,
    FRACTION,
    INNER_T,
    INNER_W,
    OUTER_W,
    PROPAGATION,
    SINE,
    U_SLOPE,
    V_SLOPE,
    WEIGHTS,
    WHOLE,
    FerrersLimits,
    FractionNodes,
    U,
    V,
    advance_order,
    fill_kaiser_window,
    fill_lagrange_basis,
    fill_real_degree_ratios,
    new_ferrers_tables,
)
from .spectrum import ModeTable
from .truncation import Cuts

NO_TEM, OPEN, SHORT = range(3)
# Where the kernels' entries, TM first, belong among the nine of G_e and the nine of G_m.
ENTRIES = (*range(9), *range(12, 18), 4, 5, 7, 8, 10, 11, 13, 14, 16, 17)
_FIRST_TE, _TM_ELECTRIC, _TE_ELECTRIC = 15, 9, 4  # the first TE entry; and how many of each kind are of G_e
# Axes of the results of `mode_sums`.
TOTAL, LATE = range(2)
MASS, SCATTER, LATE_MASS = range(3)
# Arbitrary: a recurrence's start counts as so many of its steps.
_START_STEPS = 8


class PointPairs(NamedTuple):
    """Each array leads with the pair. Where an axis of 2 follows, it is the field point and the source."""

    angles: Array  # as from `angle_rows`
    sides: np.ndarray  # 0 in the north, 1 in the south
    over_radii: Array  # 1/r
    turn: Array  # cos and sin of φ − φ′
    radii: Array  # r<, and 1/r>
    is_field_inner: np.ndarray
    seeds: Array  # the first row of the radial table
    field_radii: Array  # the same two with the field point as the source, for a power
    field_seeds: Array


class SumSettings(NamedTuple):
    k: Number
    nepers: float
    first_whole: int  # the whole parts of the degrees that are summed
    last_whole: int
    has_wall: np.ndarray  # in each hemisphere
    tem: int  # NO_TEM, OPEN or SHORT
    span: Real  # ln tan(θ/2) from wall to wall
    is_dual: bool
    is_power: bool  # sum the products of the far field's amplitudes, with each point as a source


class _PairTables(NamedTuple):
    """One pair's functions at the nodes, as [row, whole degree, node]."""

    here: Array  # Ferrers functions of one order, at the field point
    there: Array  # and at the source
    radial: Array
    field_radial: Array
    window: Array  # of the cut, and of its check
    shares: Array  # [node]: room for the weights that interpolate one degree


class _Order(NamedTuple):
    m: int
    first: int  # the whole degrees that count
    last: int
    cosine: Real  # of m(φ − φ′)
    sine: Real
    is_subtracted: bool


@jit_entry
def mode_sums(
    fractions: Array,
    nodes: FractionNodes,
    limits: FerrersLimits,
    modes: ModeTable,
    pairs: PointPairs,
    cuts: Cuts,
    settings: SumSettings,
) -> tuple[Array, Array]:
    """sums[pair, TOTAL or LATE, entry], and sizes[pair, group, MASS, SCATTER or LATE_MASS].

    LATE is the part that an earlier cut would lose. MASS adds the terms' sizes, and SCATTER weights each
    by the root of its recurrences' length, as their rounding grows.
    """
    zero, count, highest = 0 * limits.unit, len(fractions), settings.last_whole
    sums = zeros_like(settings.k, (len(cuts.end), 2, len(ENTRIES)))
    sizes = zeros_like(zero, (len(cuts.end), 2, 3))
    here, there = new_ferrers_tables(nodes, highest), new_ferrers_tables(nodes, highest)
    radial, window = (
        zeros_like(settings.k, (4, highest + 1, count)),
        zeros_like(zero, (2, highest + 1, count)),
    )
    shares = zeros_like(zero, (count,))
    field_radial = zeros_like(settings.k, radial.shape) if settings.is_power else radial
    for pair in range(len(cuts.end)):
        angles, sides, last = pairs.angles[pair], pairs.sides[pair], int(cuts.end[pair])
        is_field_inner = pairs.is_field_inner[pair]
        _fill_radial(radial, fractions, pairs.radii[pair], pairs.seeds[pair], is_field_inner, last, settings)
        if settings.is_power:
            radii, seeds = pairs.field_radii[pair], pairs.field_seeds[pair]
            _fill_radial(field_radial, fractions, radii, seeds, is_field_inner, last, settings)
        for row, end in enumerate((last, int(cuts.check[pair]))):
            fill_kaiser_window(
                nodes, int(cuts.start[pair]), end, cuts.decay[pair], cuts.frequency[pair], last, window[row]
            )
        cosine, sine = 1 + zero, zero
        for m in range(last + 1):
            first = advance_order(here, nodes, limits, angles[0], m, last, True, settings.has_wall[sides[0]])
            other = advance_order(there, nodes, limits, angles[1], m, last, True, settings.has_wall[sides[1]])
            first = max(first, other, settings.first_whole)
            if first > last:
                break
            tables = _PairTables(here.table, there.table, radial, field_radial, window, shares)
            order = _Order(m, first, last, cosine, sine, cuts.is_subtracted[pair])
            _add_order(sums[pair], sizes[pair], nodes, modes, pairs, pair, settings, tables, order)
            turn = pairs.turn[pair]
            cosine, sine = cosine * turn[0] - sine * turn[1], sine * turn[0] + cosine * turn[1]
    return sums, sizes


@jitable_no_refcount
def _fill_radial(
    table: Array,
    fractions: Array,
    radii: Array,
    seeds: Array,
    is_field_inner: bool,
    last: int,
    settings: SumSettings,
) -> None:
    """VV, SV, VS and SS, less their factor 1/r>."""
    inner, over_outer = radii[0], radii[1]
    for j in range(len(fractions)):
        for index, row in enumerate((INNER_W, OUTER_W, PROPAGATION)):
            table[row, 0, j] = seeds[index, j]
    fill_real_degree_ratios(table, fractions, settings.k, inner, over_outer, last, settings.nepers)
    by_inner, by_outer = (1, 2) if is_field_inner else (2, 1)
    over_inner = 1 / inner
    for n in range(settings.first_whole, last + 1):
        for j in range(len(fractions)):
            w, t, outer_w, T = (
                table[INNER_W, n, j],
                table[INNER_T, n, j],
                table[OUTER_W, n, j],
                table[PROPAGATION, n, j],
            )
            table[0, n, j], table[by_inner, n, j], table[by_outer, n, j], table[3, n, j] = (
                kernels.radial_products(n + fractions[j], over_inner, over_outer, w, t, outer_w, T)
            )


@jitable_no_refcount
def _add_order(
    sums: Array, sizes: Array, nodes: FractionNodes, modes: ModeTable, pairs: PointPairs, pair: int,
    settings: SumSettings, tables: _PairTables, order: _Order,
) -> None:  # fmt: skip
    """The cone's modes of one order, its TEM wave, and less the modes of free space if the pair asks."""
    here, there, radial, field_radial, window, shares = tables
    m, first, last, cosine, sine, is_subtracted = order
    zero, labels, rows = 0 * cosine, modes.labels, modes.rows
    side, source_side = int(pairs.sides[pair, 0]), int(pairs.sides[pair, 1])
    sin_here, sin_there = pairs.angles[pair, 0, SINE], pairs.angles[pair, 1, SINE]
    over_here, over_there = pairs.over_radii[pair, 0], pairs.over_radii[pair, 1]
    begin, stop = int(modes.starts[m]), int(modes.starts[m + 1])
    free_stop = stop + (last + 1 - first if is_subtracted else 0)
    for index in range(begin, free_stop + (m == 0 and first == 0 and settings.tem != NO_TEM)):
        is_free, is_tem, fraction = stop <= index < free_stop, index == free_stop, zero
        if index < stop:
            n, fraction = int(labels[index, WHOLE]), rows[index, FRACTION]
            if not first <= n <= last:
                continue
            u, v = rows[index, WEIGHTS + 2 * side], rows[index, WEIGHTS + 2 * side + 1]
            u_s, v_s = rows[index, WEIGHTS + 2 * source_side], rows[index, WEIGHTS + 2 * source_side + 1]
        else:
            n = 0 if is_tem else first + index - stop
            if is_free and n == 0:
                continue
            u, v, v_s = sqrt(n + (1 + zero) / 2), zero, zero
            u_s = u if side != source_side and (n - m) % 2 else -u
        low, high = fill_lagrange_basis(nodes, fraction, shares)
        VV = SV = VS = SS = 0 * settings.k
        kept = early = zero
        for j in range(low, high):
            share = shares[j]
            VV, SV = VV + scaled(share, radial[0, n, j]), SV + scaled(share, radial[1, n, j])
            VS, SS = VS + scaled(share, radial[2, n, j]), SS + scaled(share, radial[3, n, j])
            kept, early = kept + share * window[0, n, j], early + share * window[1, n, j]
        if is_tem:
            weight, is_tm = kernels.tem_weight(settings.span), not settings.is_dual
            products = kernels.angular_products(
                cosine, sine, zero, 1 / sin_here, zero, zero, 1 / sin_there, zero
            )
            if settings.tem == SHORT:
                VV, SV, VS, SS = kernels.shorted_apex(settings.k, VV, SV, VS, SS)
        else:
            eigenvalue = (n + fraction) * (n + 1 + fraction)
            weight = kernels.mode_weight(2 + zero if m else 1 + zero, eigenvalue)
            is_tm = is_free or (labels[index, BOUNDARY] == DIRICHLET) != settings.is_dual
            a, b, h = _angular(here, shares, low, high, n, m, u, v, sin_here, side)
            a_s, b_s, h_s = _angular(there, shares, low, high, n, m, u_s, v_s, sin_there, source_side)
            a, a_s = a * (eigenvalue * over_here), a_s * (eigenvalue * over_there)
            products = kernels.angular_products(cosine, sine, a, b, h, a_s, b_s, h_s)
        if settings.is_power:
            V, S = _far_amplitudes(field_radial, shares, low, high, n, settings, is_tem)
            VV, SV, VS, SS = V * VV, S * VV, V * VS, S * VS
        weights = weight * kept, weight * (kept - early), math.sqrt(_START_STEPS + n)
        if is_tm:
            _add(
                sums, sizes, 0, _TM_ELECTRIC, kernels.tm_term(settings.k, VV, SV, VS, SS, *products), weights
            )
        if is_free or not is_tm:
            _add(sums, sizes, _FIRST_TE, _TE_ELECTRIC, kernels.te_term(VV, SV, *products), weights)


@jitable_inline
def _far_amplitudes(
    radial: Array, shares: Array, low: int, high: int, n: int, settings: SumSettings, is_tem: bool
) -> tuple[Number, Number]:
    """The conjugates of VV and VS, between a point and the far zone."""
    VV = SV = VS = SS = 0 * settings.k
    for j in range(low, high):
        VV, SV = VV + scaled(shares[j], radial[0, n, j]), SV + scaled(shares[j], radial[1, n, j])
        VS, SS = VS + scaled(shares[j], radial[2, n, j]), SS + scaled(shares[j], radial[3, n, j])
    if is_tem and settings.tem == SHORT:
        VV, SV, VS, SS = kernels.shorted_apex(settings.k, VV, SV, VS, SS)
    return VV.conjugate(), VS.conjugate()


@jitable_inline
def _angular(
    table: Array,
    shares: Array,
    low: int,
    high: int,
    n: int,
    m: int,
    of_u: Real,
    of_v: Real,
    sine: Real,
    side: int,
) -> tuple[Real, Real, Real]:
    """T, dT/dθ and mT/sin θ."""
    u = u_slope = v = v_slope = 0 * sine
    for j in range(low, high):
        u, u_slope = u + shares[j] * table[U, n, j], u_slope + shares[j] * table[U_SLOPE, n, j]
    value, over_sine, slope = of_u * u * sine if m else of_u * u, of_u * u, of_u * u_slope
    if of_v != 0:
        for j in range(low, high):
            v, v_slope = v + shares[j] * table[V, n, j], v_slope + shares[j] * table[V_SLOPE, n, j]
        value, over_sine, slope = value + of_v * v, over_sine + of_v * v * (1 / sine), slope + of_v * v_slope
    return value, -slope if side else slope, m * over_sine


@jitable_inline
def _add(
    sums: Array,
    sizes: Array,
    offset: int,
    electric_count: int,
    terms: tuple[Number, ...],
    weights: tuple[Real, Real, float],
) -> None:
    """One mode's entries from `offset` on, of which the first `electric_count` are of G_e."""
    kept, late, roundings = weights
    electric = magnetic = 0 * kept
    for i in range(len(terms)):
        sums[TOTAL, offset + i] += scaled(kept, terms[i])
        sums[LATE, offset + i] += scaled(late, terms[i])
        if i < electric_count:
            electric = max(electric, l1_modulus(terms[i]))
        else:
            magnetic = max(magnetic, l1_modulus(terms[i]))
    for group, largest in enumerate((electric, magnetic)):
        sizes[group, MASS] += abs(kept) * largest
        sizes[group, SCATTER] += abs(kept) * largest * roundings
        sizes[group, LATE_MASS] += abs(late) * largest
