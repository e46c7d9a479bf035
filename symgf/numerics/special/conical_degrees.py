"""The degrees at which a Ferrers function, or its slope, vanishes at two angles; and its norm between them.

Each wall picks one combination of u and v (see `ferrers`), taken about its own nearer pole. The two agree
where a characteristic function χ(ν) is zero. χ is positive below the first degree, and its zeros are simple
and about 1 or more apart, so its signs at the nodes, which are under 0.1 apart, count them all. No
combination is formed by cancellation, so nothing is lost where a thin cone's degrees hug the integers.
"""

from typing import NamedTuple

import numpy as np

from ..precision import (
    Array,
    Real,
    jit_entry,
    jitable_no_refcount,
    l1_modulus,
    midpoint,
    pi_like,
    sqrt,
    zeros_like,
)
from .ferrers import (
    SINE,
    U_SLOPE,
    V_SLOPE,
    FerrersLimits,
    FerrersTables,
    U,
    V,
    advance_order,
    new_ferrers_tables,
)
from .fractional_degree import FractionNodes, fill_lagrange_basis, root_after

DIRICHLET, NEUMANN = range(2)
# A mode's labels: its order m, the whole part n of its degree, and its boundary condition.
ORDER, WHOLE, BOUNDARY = range(3)
# A mode's row of numbers: its fraction, then the weights of u and v about the north and the south pole.
FRACTION, WEIGHTS = 0, 1
# The rows of the workspace [row, node]: u and v under each wall's condition, G(ν)²/G(n)², and χ.
_U1, _V1, _U2, _V2, _GAMMAS, _CHI = range(6)
# The rows of `seeds`: Γ(1 + f), sin πf and cos πf.
_GAMMA, _SIN, _COS = range(3)


class Walls(NamedTuple):
    """If both are in one hemisphere, the second is nearer to the pole. Otherwise the first is northern."""

    angles: (
        Array  # [wall, entry], from `angle_rows`; a sine of 0 is the axis, where the function is just bounded
    )
    first_side: int  # 0 in the north, and 1 in the south
    second_side: int


class DegreeSearch(NamedTuple):
    """The orders m and the whole parts n of the degrees that are sought, with both ends included."""

    first_order: int
    last_order: int
    first_whole: int
    last_whole: int


@jit_entry
def find_degrees(
    seeds: Array,
    nodes: FractionNodes,
    limits: FerrersLimits,
    walls: Walls,
    search: DegreeSearch,
    counts: Array,
    labels: Array,
) -> Array:
    """A row of numbers for each mode, whose weights give ∫ T² sin θ dθ = 1. Its labels go into `labels`.

    `seeds` holds Γ(1 + f), sin πf and cos πf. `counts[m − first_order, boundary]` has the number of degrees
    below this search, and is brought up to date. The constant, of degree 0, is counted but not listed.
    """
    zero, count, last = 0 * limits.unit, len(nodes.fractions), search.last_whole
    rows, found = zeros_like(zero, (len(labels), 5)), 0
    first, second = new_ferrers_tables(nodes, last), new_ferrers_tables(nodes, last)
    work, basis = zeros_like(zero, (6, count)), zeros_like(zero, (count,))
    gammas = zeros_like(zero, (last + search.last_order + 2, count))  # Γ(z + f)/Γ(z)
    for j in range(count):
        gammas[1, j] = seeds[_GAMMA, j]
        for z in range(1, len(gammas) - 1):
            gammas[z + 1, j] = midpoint(gammas[z, j] + gammas[z, j] * nodes.fractions[j] / z)
    is_split, has_second = walls.first_side != walls.second_side, bool(walls.angles[1, SINE] > 0)
    for m in range(search.last_order + 1):
        is_wanted = m >= search.first_order
        start_1 = advance_order(first, nodes, limits, walls.angles[0], m, last, is_wanted, True)
        start_2 = last + 1
        if has_second:
            start_2 = advance_order(second, nodes, limits, walls.angles[1], m, last, is_wanted, True)
        if start_1 > last and not is_split:
            break
        for n in range(max(search.first_whole, m if is_split else start_1), last + 1 if is_wanted else 0):
            for j in range(count):
                work[_GAMMAS, j] = gammas[n + m + 1, j] / gammas[n - m + 1, j]
            parity = 1 if (n - m) % 2 else -1
            for boundary in range(2):
                _fill_wall(work[_U1], work[_V1], first, walls.angles[0], m, n, boundary, n >= start_1)
                _fill_wall(work[_U2], work[_V2], second, walls.angles[1], m, n, boundary, n >= start_2)
                _fill_characteristic(work, seeds, is_split, parity, boundary)
                for j in range(nodes.edge + 1, count - nodes.edge):
                    below = counts[m - search.first_order, boundary]
                    if (work[_CHI, j] < 0) if below % 2 else (work[_CHI, j] > 0):
                        continue
                    counts[m - search.first_order, boundary] += 1
                    if m == 0 and boundary == NEUMANN and below == 0:
                        continue
                    if found == len(labels):
                        raise ArithmeticError("there are more degrees than Sturm's theorem allows")
                    fraction, slope = root_after(nodes, work[_CHI], j - 1, limits.unit)
                    turned = parity * seeds[_SIN, j], parity * seeds[_COS, j]
                    _fill_mode(rows[found], nodes, walls, work, basis, n, fraction, slope, turned)
                    labels[found, ORDER], labels[found, WHOLE], labels[found, BOUNDARY] = m, n, boundary
                    found += 1
    return rows[:found]


@jitable_no_refcount
def _fill_wall(
    u: Array, v: Array, tables: FerrersTables, angle: Array, m: int, n: int, boundary: int, is_reached: bool
) -> None:
    """What the boundary condition makes of u and of v. A wall that the mode cannot reach acts as the axis."""
    table, zero = tables.table, 0 * angle[SINE]
    factor = angle[SINE] if m else 1 + zero
    for j in range(len(u)):
        if not is_reached:
            u[j], v[j] = zero, 1 - 2 * boundary + zero
        elif boundary == DIRICHLET:
            u[j], v[j] = midpoint(factor * table[U, n, j]), midpoint(table[V, n, j])
        else:
            u[j], v[j] = midpoint(table[U_SLOPE, n, j]), midpoint(table[V_SLOPE, n, j])


@jitable_no_refcount
def _fill_characteristic(work: Array, seeds: Array, is_split: bool, parity: int, boundary: int) -> None:
    """χ. Across the equator, normalised u and v turn into one another by the angle π(ν − m + 1)."""
    for j in range(work.shape[1]):
        u1, v1, u2, v2, ratio = work[_U1, j], work[_V1, j], work[_U2, j], work[_V2, j], work[_GAMMAS, j]
        if is_split:
            chi = parity * (
                seeds[_SIN, j] * (v1 * v2 / ratio - u1 * u2 * ratio) - seeds[_COS, j] * (u1 * v2 + u2 * v1)
            )
        else:
            chi = (1 - 2 * boundary) * (u1 * v2 - u2 * v1)
        work[_CHI, j] = midpoint(chi)


@jitable_no_refcount
def _fill_mode(
    row: Array,
    nodes: FractionNodes,
    walls: Walls,
    work: Array,
    basis: Array,
    n: int,
    fraction: Real,
    slope: Real,
    turned: tuple[Real, Real],
) -> None:
    """The row of a mode at a root of χ. `turned` is the sine and cosine of π(ν − m + 1) at a nearby node."""
    low, high = fill_lagrange_basis(nodes, fraction, basis)
    u1 = v1 = u2 = v2 = ratio = 0 * fraction
    for j in range(low, high):
        u1, v1 = u1 + basis[j] * work[_U1, j], v1 + basis[j] * work[_V1, j]
        u2, v2 = u2 + basis[j] * work[_U2, j], v2 + basis[j] * work[_V2, j]
        ratio += basis[j] * work[_GAMMAS, j]
    over = 1 / midpoint(ratio)
    size_1, size_2 = sqrt(u1 * u1 * ratio + v1 * v1 * over), sqrt(u2 * u2 * ratio + v2 * v2 * over)
    # The norm follows from dχ/dν, by Green's identity and the Wronskian 2/(π sin α).
    scale = sqrt(pi_like(fraction) * (2 * (n + fraction) + 1) * size_1 * size_2 / (2 * l1_modulus(slope)))
    row[FRACTION] = fraction
    second, first = WEIGHTS + 2 * walls.second_side, WEIGHTS + 2 * walls.first_side
    row[second], row[second + 1] = v2 * (scale / size_2), -u2 * (scale / size_2)
    if first != second:
        # Only the sign of the overlap matters, so the angle of a node will do.
        overlap = turned[1] * (u1 * u2 * ratio - v1 * v2 * over) - turned[0] * (u1 * v2 + u2 * v1)
        scale = scale / size_1 if midpoint(overlap) > 0 else -scale / size_1
        row[first], row[first + 1] = v1 * scale, -u1 * scale


def empty_labels(search: DegreeSearch, widest_sine: float) -> np.ndarray:
    """Empty labels for all that a search can find: a wall adds at most one degree to the whole sphere's."""
    orders = np.arange(search.first_order, search.last_order + 1)
    lowest = np.maximum(search.first_whole, np.floor(orders / widest_sine) - 1)
    return np.zeros((2 * int(np.maximum(search.last_whole - lowest + 4, 0).sum()), 3), np.int32)
