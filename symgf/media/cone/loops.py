"""The sum over a cone's modes, one pair of points after another."""

import math
from typing import Any, NamedTuple

from ...kernels import cone as kernels
from ...numerics.precision import Loop, inlined, scaled, size, sqrt, uncounted, zeros_like
from ...numerics.special import (
    BOUNDARY,
    DIRICHLET,
    FRACTION,
    INNER_T,
    INNER_W,
    OUTER_W,
    PASSAGE,
    SINE,
    U_SLOPE,
    V_SLOPE,
    WEIGHTS,
    WHOLE,
    Limits,
    Nodes,
    U,
    V,
    advance,
    fill_ratios,
    fill_shares,
    fill_window,
    new_tables,
)
from .spectrum import Modes
from .truncation import CHECK, END, IS_SUBTRACTED, START

NO_TEM, OPEN, SHORT = range(3)
# Where the kernels' entries, TM first, belong among the nine of G_e and the nine of G_m.
ENTRIES = (*range(9), *range(12, 18), 4, 5, 7, 8, 10, 11, 13, 14, 16, 17)
TOTAL, LATE = range(2)
MASS, SCATTER, LATE_MASS = range(3)
_FIRST_TE = 15


class Pairs(NamedTuple):
    """Each array leads with the pair. Where an axis of 2 follows, it is the field point and the source."""

    angles: Any
    sides: Any  # 0 in the north, 1 in the south
    over_radii: Any
    turn: Any  # cos and sin of φ − φ′
    radii: Any  # r<, and 1/r>
    is_field_inner: Any
    seeds: Any  # the first row of the radial table
    field_radii: Any  # the same two with the field point as the source, for a power
    field_seeds: Any
    cuts: Any
    windows: Any  # the decay and the frequency that each window suits


class Setting(NamedTuple):
    k: Any
    nepers: float
    first_whole: int
    last_whole: int
    has_wall: Any  # in each hemisphere
    tem: int
    span: Any
    is_dual: bool
    is_power: bool  # sum the products of the far field's amplitudes, with each point as a source


@Loop
def mode_sums(
    fractions: Any, nodes: Nodes, limits: Limits, modes: Modes, pairs: Pairs, setting: Setting
) -> tuple[Any, Any]:
    """sums[pair, TOTAL or LATE, entry], and sizes[pair, group, MASS, SCATTER or LATE_MASS].

    LATE is the part that an earlier cut would lose. MASS adds the terms' sizes, and SCATTER weights each
    by the root of its recurrences' length, as their rounding grows.
    """
    zero, count, highest = 0 * limits.unit, len(fractions), setting.last_whole
    sums = zeros_like(setting.k, (len(pairs.cuts), 2, len(ENTRIES)))
    sizes = zeros_like(zero, (len(pairs.cuts), 2, 3))
    here, there = new_tables(nodes, highest), new_tables(nodes, highest)
    radial, window = zeros_like(setting.k, (4, highest + 1, count)), zeros_like(zero, (2, highest + 1, count))
    shares = zeros_like(zero, (count,))
    field_radial = zeros_like(setting.k, radial.shape) if setting.is_power else radial
    for pair in range(len(pairs.cuts)):
        cut, angles, sides = pairs.cuts[pair], pairs.angles[pair], pairs.sides[pair]
        last = int(cut[END])
        is_field_inner = pairs.is_field_inner[pair]
        _fill_radial(radial, fractions, pairs.radii[pair], pairs.seeds[pair], is_field_inner, last, setting)
        if setting.is_power:
            radii, seeds = pairs.field_radii[pair], pairs.field_seeds[pair]
            _fill_radial(field_radial, fractions, radii, seeds, is_field_inner, last, setting)
        for row, end in enumerate((last, int(cut[CHECK]))):
            fill_window(
                nodes, int(cut[START]), end, pairs.windows[pair, 0], pairs.windows[pair, 1], last, window[row]
            )
        cosine, sine = 1 + zero, zero
        for m in range(last + 1):
            first = advance(here, nodes, limits, angles[0], m, last, True, setting.has_wall[sides[0]])
            other = advance(there, nodes, limits, angles[1], m, last, True, setting.has_wall[sides[1]])
            first = max(first, other, setting.first_whole)
            if first > last:
                break
            tables = here.table, there.table, radial, field_radial, window, shares
            order = m, first, last, cosine, sine
            _add_order(sums[pair], sizes[pair], nodes, modes, pairs, pair, setting, tables, order)
            turn = pairs.turn[pair]
            cosine, sine = cosine * turn[0] - sine * turn[1], sine * turn[0] + cosine * turn[1]
    return sums, sizes


@uncounted
def _fill_radial(
    table: Any, fractions: Any, radii: Any, seeds: Any, is_field_inner: bool, last: int, setting: Setting
) -> None:
    """VV, SV, VS and SS, less their factor 1/r>."""
    inner, over_outer = radii[0], radii[1]
    for j in range(len(fractions)):
        for index, row in enumerate((INNER_W, OUTER_W, PASSAGE)):
            table[row, 0, j] = seeds[index, j]
    fill_ratios(table, fractions, setting.k, inner, over_outer, last, setting.nepers)
    by_inner, by_outer, over_inner = (1, 2, 1 / inner) if is_field_inner else (2, 1, 1 / inner)
    for n in range(setting.first_whole, last + 1):
        for j in range(len(fractions)):
            w, t, outer_w, T = (
                table[INNER_W, n, j],
                table[INNER_T, n, j],
                table[OUTER_W, n, j],
                table[PASSAGE, n, j],
            )
            table[0, n, j], table[by_inner, n, j], table[by_outer, n, j], table[3, n, j] = (
                kernels.radial_products(n + fractions[j], over_inner, over_outer, w, t, outer_w, T)
            )


@uncounted
def _add_order(
    sums: Any, sizes: Any, nodes: Nodes, modes: Modes, pairs: Pairs, pair: int, setting: Setting,
    tables: Any, order: Any,
) -> None:  # fmt: skip
    """The cone's modes of one order, its TEM wave, and less the modes of free space if the pair asks."""
    here, there, radial, field_radial, window, shares = tables
    m, first, last, cosine, sine = order
    zero, labels, rows = 0 * cosine, modes.labels, modes.rows
    side, source_side = int(pairs.sides[pair, 0]), int(pairs.sides[pair, 1])
    sin_here, sin_there = pairs.angles[pair, 0, SINE], pairs.angles[pair, 1, SINE]
    over_here, over_there = pairs.over_radii[pair, 0], pairs.over_radii[pair, 1]
    begin, stop = int(modes.starts[m]), int(modes.starts[m + 1])
    free_stop = stop + (last + 1 - first if pairs.cuts[pair, IS_SUBTRACTED] else 0)
    for index in range(begin, free_stop + (m == 0 and first == 0 and setting.tem != NO_TEM)):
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
        low, high = fill_shares(nodes, fraction, shares)
        VV = SV = VS = SS = 0 * setting.k
        kept = early = zero
        for j in range(low, high):
            share = shares[j]
            VV, SV = VV + scaled(share, radial[0, n, j]), SV + scaled(share, radial[1, n, j])
            VS, SS = VS + scaled(share, radial[2, n, j]), SS + scaled(share, radial[3, n, j])
            kept, early = kept + share * window[0, n, j], early + share * window[1, n, j]
        if is_tem:
            weight, is_tm = kernels.tem_weight(setting.span), not setting.is_dual
            products = kernels.angular_products(
                cosine, sine, zero, 1 / sin_here, zero, zero, 1 / sin_there, zero
            )
            if setting.tem == SHORT:
                VV, SV, VS, SS = kernels.shorted_apex(setting.k, VV, SV, VS, SS)
        else:
            eigenvalue = (n + fraction) * (n + 1 + fraction)
            weight = kernels.mode_weight(2 + zero if m else 1 + zero, eigenvalue)
            is_tm = is_free or (labels[index, BOUNDARY] == DIRICHLET) != setting.is_dual
            a, b, h = _angular(here, shares, low, high, n, m, u, v, sin_here, side)
            a_s, b_s, h_s = _angular(there, shares, low, high, n, m, u_s, v_s, sin_there, source_side)
            a, a_s = a * (eigenvalue * over_here), a_s * (eigenvalue * over_there)
            products = kernels.angular_products(cosine, sine, a, b, h, a_s, b_s, h_s)
        if setting.is_power:
            V, S = _far_amplitudes(field_radial, shares, low, high, n, setting, is_tem)
            VV, SV, VS, SS = V * VV, S * VV, V * VS, S * VS
        weights = weight * kept, weight * (kept - early), math.sqrt(8 + n)
        if is_tm:
            _add(sums, sizes, 0, 9, kernels.tm_term(setting.k, VV, SV, VS, SS, *products), weights)
        if is_free or not is_tm:
            _add(sums, sizes, _FIRST_TE, 4, kernels.te_term(VV, SV, *products), weights)


@inlined
def _far_amplitudes(
    radial: Any, shares: Any, low: int, high: int, n: int, setting: Setting, is_tem: bool
) -> tuple[Any, Any]:
    """The conjugates of VV and VS, between a point and the far zone."""
    VV = SV = VS = SS = 0 * setting.k
    for j in range(low, high):
        VV, SV = VV + scaled(shares[j], radial[0, n, j]), SV + scaled(shares[j], radial[1, n, j])
        VS, SS = VS + scaled(shares[j], radial[2, n, j]), SS + scaled(shares[j], radial[3, n, j])
    if is_tem and setting.tem == SHORT:
        VV, SV, VS, SS = kernels.shorted_apex(setting.k, VV, SV, VS, SS)
    return VV.conjugate(), VS.conjugate()


@inlined
def _angular(
    table: Any, shares: Any, low: int, high: int, n: int, m: int, of_u: Any, of_v: Any, sine: Any, side: int
) -> Any:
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


@inlined
def _add(sums: Any, sizes: Any, offset: int, electric_count: int, terms: Any, weights: Any) -> None:
    kept, late, roundings = weights
    electric = magnetic = 0 * kept
    for i in range(len(terms)):
        sums[TOTAL, offset + i] += scaled(kept, terms[i])
        sums[LATE, offset + i] += scaled(late, terms[i])
        if i < electric_count:
            electric = max(electric, size(terms[i]))
        else:
            magnetic = max(magnetic, size(terms[i]))
    for group, largest in enumerate((electric, magnetic)):
        sizes[group, MASS] += abs(kept) * largest
        sizes[group, SCATTER] += abs(kept) * largest * roundings
        sizes[group, LATE_MASS] += abs(late) * largest
