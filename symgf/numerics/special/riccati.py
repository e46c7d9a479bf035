"""Riccati–Bessel functions ψ_n = z j_n and ξ_n = z h_n⁽¹⁾ of all degrees, as ratios that cannot overflow.

A table is [row, n], for n ≥ 1. Its rows are

    STEP      z ξ_n / ξ_{n−1}
    W         z ξ_{n−1} / ξ_n
    P         ψ_n ξ_n / z
    Q         ψ_{n+1} ξ_n

All four are finite at z = 0 and at the zeros of ψ_n. The ratios of ξ recur upwards, and those of ψ downwards
as a continued fraction (Gautschi 1967). The Wronskian gives P at each degree afresh, so nothing is normalised
by sin z. Below the real axis they lose a factor exp(2|Im z|) of accuracy.
"""

import math

from ..integrate import bessel_cutoff
from ..precision import (
    Array,
    Number,
    as_double,
    inverse,
    jitable,
    jitable_inline,
    jitable_no_refcount,
    lane_count,
    lane_of,
    off_axis,
    quotient,
    times_i,
    with_lane,
)

STEP, W, P, Q = range(4)
# Derived: ψ/ξ falls twice as fast as ψ, so ψ need lose half the nepers; with a margin of 2%.
_SHARE_OF_PSI = 0.51
# Arbitrary: a margin on Debye's rate below the turning point, where ψ/ξ goes as exp(−n² Im z/|z|²).
_LOSSY_MARGIN = 1.5
# Arbitrary: how far past the turning point the rate 2 acosh(n/|z|) is worth trying.
_PAST_TURNING = 1.01


@jitable_inline
def _step_up(square: Number, w: Number, n: int, table: Array) -> Number:
    table[STEP, n] = step = (2 * n - 1) - w
    table[W, n] = w = quotient(square, step)
    return w


@jitable_inline
def _step_down(square: Number, t: Number, n: int) -> Number:
    return quotient(square, off_axis(2 * n + 3) - t)


@jitable
def fill_outgoing(z: Number, count: int, table: Array) -> None:
    """Fill table[STEP] and table[W] for the degrees 1 to `count`, upwards."""
    square, w = z * z, times_i(z)
    for n in range(1, count + 1):
        w = _step_up(square, w, n, table)


@jitable
def fill_riccati(z: Number, count: int, nepers: float, table: Array) -> None:
    """Fill all four rows, to a relative error of exp(−nepers)."""
    square, w, t = z * z, times_i(z), 0 * z
    start, has_lossy_lane = _common_start(z, count, nepers)
    if has_lossy_lane:
        for down in range(start, count, -1):
            t = _step_down(square, t, down)
        start, upward = count, _upward_ratio(z, count + 1)
        for lane in range(lane_count(z)):
            if _is_strongly_lossy(as_double(lane_of(z, lane)), count, nepers):
                t = with_lane(t, lane, lane_of(upward, lane))
    # t = z ψ_{n+1} / ψ_n forgets its starting value on the way down. Each recurrence waits on its own
    # divisions, so the two run in one loop.
    for up in range(1, start + 1):
        t, w = _step_both_ways(square, t, w, start + 1 - up, up, count, table)
    _normalise(count, table)


@jitable_no_refcount
def fill_riccati_pair(
    z: Number, other: Number, count: int, nepers: float, table: Array, other_table: Array
) -> None:
    """Fill the tables of two arguments at once. Four recurrences keep the processor busier than two."""
    start, has_lossy_lane = _common_start(z, count, nepers)
    other_start, other_has_lossy_lane = _common_start(other, count, nepers)
    if has_lossy_lane or other_has_lossy_lane:
        fill_riccati(z, count, nepers, table)
        fill_riccati(other, count, nepers, other_table)
        return
    square, w, t = z * z, times_i(z), 0 * z
    other_square, other_w, other_t = other * other, times_i(other), 0 * other
    start = max(start, other_start)
    for up in range(1, start + 1):
        t, w = _step_both_ways(square, t, w, start + 1 - up, up, count, table)
        other_t, other_w = _step_both_ways(
            other_square, other_t, other_w, start + 1 - up, up, count, other_table
        )
    _normalise(count, table)
    _normalise(count, other_table)


@jitable_inline
def _step_both_ways(
    square: Number, t: Number, w: Number, down: int, up: int, count: int, table: Array
) -> tuple[Number, Number]:
    """t at the degree `down`, which waits in the row Q, and w at the degree `up`."""
    t = _step_down(square, t, down)
    if down <= count:
        table[Q, down] = t
    return t, _step_up(square, w, up, table) if up <= count else w


@jitable_inline
def _normalise(count: int, table: Array) -> None:
    """P and Q from w and t, by the Wronskian."""
    for n in range(1, count + 1):
        t = table[Q, n]
        table[P, n] = p = times_i(inverse(table[W, n] + t - (2 * n + 1)))
        table[Q, n] = t * p


@jitable_inline
def _common_start(z: Number, count: int, nepers: float) -> tuple[int, bool]:
    """The highest start of the lanes that recur downwards, and whether any is too lossy to."""
    start, has_lossy_lane, largest = count, False, -1.0
    for lane in range(lane_count(z)):
        own = as_double(lane_of(z, lane))
        if own.imag <= nepers:
            # With so little loss the start grows with |z| alone, so it is found once.
            largest = max(largest, own.real * own.real + own.imag * own.imag)
        elif _is_strongly_lossy(own, count, nepers):
            has_lossy_lane = True
        else:
            start = max(start, start_degree(own, count, nepers))
    if largest >= 0:
        start = max(start, start_degree(math.sqrt(largest) + 0j, count, nepers))
    return start, has_lossy_lane


@jitable_inline
def _is_strongly_lossy(z: complex, count: int, nepers: float) -> bool:
    """Whether ψ is the incoming wave alone, and its recurrence loses under a neper on the way up."""
    return z.imag > nepers and (count + 1.0) ** 2 * z.imag < abs(z) ** 2


@jitable_inline
def _upward_ratio(z: Number, degree: int) -> Number:
    """z ψ_{n+1}/ψ_n, upwards from 1 − z cot z. The way down would take √|z| steps."""
    square, t = z * z, times_i(z) + 1
    for n in range(1, degree + 1):
        t = (2 * n + 1) - quotient(square, t)
    return t


@jitable_inline
def start_degree(z: complex, count: int, nepers: float) -> int:
    """Where a downward recurrence starts: ψ/ξ has fallen by exp(−nepers) since the degree `count`."""
    modulus = abs(z)
    extra = bessel_cutoff(modulus, _SHARE_OF_PSI * nepers) - modulus + nepers / 4
    if count > _PAST_TURNING * modulus:
        extra = min(extra, nepers / (2 * math.acosh(count / (modulus + 1e-300))))
    start = max(count, modulus) + extra
    if z.imag > 0:
        lossy = math.sqrt(count * count + _LOSSY_MARGIN * nepers * modulus * modulus / z.imag)
        if lossy < modulus:
            start = lossy
    return int(start) + 1
