"""Riccati–Bessel functions ψ_n = z j_n and ξ_n = z h_n⁽¹⁾ of all degrees, as ratios that cannot overflow.

    step      z ξ_n / ξ_{n−1}
    w         z ξ_{n−1} / ξ_n
    p         ψ_n ξ_n / z
    q         ψ_{n+1} ξ_n

All four are finite at z = 0 and at the zeros of ψ_n. The Wronskian gives p at each degree afresh, so nothing
is normalised by sin z. Below the real axis they lose a factor exp(2|Im z|) of accuracy.
"""

import math
from typing import Any

from ..precision import as_double, inlined, inverse, quotient, shared, times_i, uncounted

STEP, W, P, Q = range(4)


@inlined
def _step_up(square: Any, w: Any, n: int, table: Any) -> Any:
    table[STEP, n] = step = (2 * n - 1) - w
    table[W, n] = w = quotient(square, step)
    return w


@shared
def fill_outgoing(z: Any, count: int, table: Any) -> None:
    """Fill table[STEP] and table[W] for the degrees 1 to `count`, upwards."""
    square, w = z * z, times_i(z)
    for n in range(1, count + 1):
        w = _step_up(square, w, n, table)


@shared
def fill(z: Any, count: int, nepers: float, table: Any) -> None:
    """Fill all four rows, to a relative error of exp(−nepers)."""
    square, w, t, start = z * z, times_i(z), 0 * z, count
    if _is_opaque(as_double(z), count, nepers):
        t = _opaque_ratio(z, count + 1)
    else:
        start = start_degree(as_double(z), count, nepers)
    # t = z ψ_{n+1} / ψ_n forgets its starting value on the way down. Each recurrence waits on its own
    # divisions, so the two run in one loop.
    for up in range(1, start + 1):
        t, w = _steps(square, t, w, start + 1 - up, up, count, table)
    _normalise(count, table)


@uncounted
def fill_two(z: Any, other: Any, count: int, nepers: float, table: Any, other_table: Any) -> None:
    """As `fill` twice, but four recurrences keep the processor busier than two."""
    if _is_opaque(as_double(z), count, nepers) or _is_opaque(as_double(other), count, nepers):
        fill(z, count, nepers, table)
        fill(other, count, nepers, other_table)
        return
    square, w, t = z * z, times_i(z), 0 * z
    other_square, other_w, other_t = other * other, times_i(other), 0 * other
    start = max(start_degree(as_double(z), count, nepers), start_degree(as_double(other), count, nepers))
    for up in range(1, start + 1):
        t, w = _steps(square, t, w, start + 1 - up, up, count, table)
        other_t, other_w = _steps(other_square, other_t, other_w, start + 1 - up, up, count, other_table)
    _normalise(count, table)
    _normalise(count, other_table)


@inlined
def _steps(square: Any, t: Any, w: Any, down: int, up: int, count: int, table: Any) -> tuple[Any, Any]:
    t = quotient(square, (2 * down + 3) - t)
    if down <= count:
        table[Q, down] = t
    return t, _step_up(square, w, up, table) if up <= count else w


@inlined
def _normalise(count: int, table: Any) -> None:
    for n in range(1, count + 1):
        t = table[Q, n]
        table[P, n] = p = times_i(inverse(table[W, n] + t - (2 * n + 1)))
        table[Q, n] = t * p


@inlined
def _is_opaque(z: complex, count: int, nepers: float) -> bool:
    """Whether ψ is the incoming wave alone, and its recurrence loses under a neper on the way up."""
    return z.imag > nepers and (count + 1.0) ** 2 * z.imag < abs(z) ** 2


@inlined
def _opaque_ratio(z: Any, degree: int) -> Any:
    """z ψ_{n+1}/ψ_n, upwards from 1 − z cot z. The way down would take √|z| steps."""
    square, t = z * z, times_i(z) + 1
    for n in range(1, degree + 1):
        t = (2 * n + 1) - quotient(square, t)
    return t


@inlined
def start_degree(z: complex, count: int, nepers: float) -> int:
    """A degree at which ψ/ξ has fallen by exp(−nepers) since `count`, by Debye's forms."""
    modulus = abs(z)
    extra = (0.54 * nepers) ** (2 / 3) * modulus ** (1 / 3) + nepers / 4
    if count > 1.01 * modulus:
        extra = min(extra, nepers / (2 * math.acosh(count / (modulus + 1e-300))))
    start = max(count, modulus) + extra
    if z.imag > 0:
        lossy = math.sqrt(count * count + 1.5 * nepers * modulus * modulus / z.imag)
        if lossy < modulus:
            start = lossy
    return int(start) + 1
