"""The inner loops of the layered sphere. `formulas/kernels/sphere.py` explains the notation.

Arrays over the degree start at n = 0, which is unused. Polarisation 0 is TE, and 1 is TM.
"""

from typing import NamedTuple

import numpy as np

from ...kernels import sphere as kernels
from ...numerics.layers import (
    INNER,
    INWARD,
    OUTER,
    OUTWARD,
    REFLECTION,
    round_trip_reflection,
    spherical_sweep,
)
from ...numerics.precision import (
    Array,
    Number,
    Real,
    Width,
    erfc_window,
    exp,
    inverse,
    jit_entry,
    jitable,
    jitable_inline,
    jitable_no_refcount,
    l1_modulus,
    lane_count,
    lane_of,
    midpoint,
    quotient,
    scaled,
    spread,
    times_i,
    with_lane,
    zeros_like,
)
from ...numerics.special import (
    STEP,
    P,
    Q,
    W,
    fill_legendre_polynomials,
    fill_outgoing,
    fill_riccati,
    fill_riccati_pair,
)

# A layer's outgoing and regular waves.
OUT, REG = 0, 1
# The parts of a series whose sizes `axial_sums` returns.
LAST_BLOCK, BLOCK_BEFORE, EARLIER = range(3)

Numbers = tuple[Number, ...]

jitable_inline(round_trip_reflection)
_sweep = jitable_no_refcount(spherical_sweep(kernels, (P, Q, W)))


class Shell(NamedTuple):
    """One layer a < r < b. The core and the exterior repeat their one radius."""

    k: Number
    a: Real
    b: Real
    has_inner_face: bool
    has_outer_face: bool
    is_far: bool  # whether the field is wanted at infinity


class AxialSeries(NamedTuple):
    """The series to be summed. Each array has an entry for each, and γ is the angle from its source."""

    radius: Array
    versine: Array  # 1 − |cos γ|
    sine: Array  # sin γ
    sign: np.ndarray  # of cos γ
    source: np.ndarray  # its index into the amplitudes
    terms: np.ndarray
    window_start: np.ndarray  # the last degree that has its full weight
    window_depth: Array  # in nepers
    block_length: np.ndarray

    def subset(self, indices: np.ndarray) -> "AxialSeries":
        return AxialSeries(*(column[indices] for column in self))


@jitable_no_refcount
def _fill_layers(
    k: Array, radii: Array, first: int, count: int, nepers: float, riccati: Array, propagation: Array
) -> None:
    """Fill riccati[layer, face, row, n], and the outward propagation[layer, n], which is ξ(kb)/ξ(ka)."""
    if first == 1:
        fill_riccati(k[1] * radii[0], count, nepers, riccati[1, INNER])
    for layer in range(first, len(radii)):
        inside, outside = k[layer] * radii[layer], k[layer + 1] * radii[layer]
        fill_riccati_pair(inside, outside, count, nepers, riccati[layer, OUTER], riccati[layer + 1, INNER])
        if layer > 0:
            ratio = radii[layer - 1] / radii[layer]
            T = exp(times_i(k[layer] * (radii[layer] - radii[layer - 1])))
            for n in range(1, count + 1):
                T *= scaled(ratio, quotient(riccati[layer, OUTER, STEP, n], riccati[layer, INNER, STEP, n]))
                propagation[layer, n] = T


@jitable
def workspace(number: Number, last: int, width: int) -> tuple[Array, Array, Array]:
    """Zeros for the Riccati functions, the propagation factors, and one table of faces."""
    riccati, propagation = zeros_like(number, (last + 1, 2, 4, width)), zeros_like(number, (last + 1, width))
    return riccati, propagation, zeros_like(number, (2, 2, last + 1, width))


@jit_entry
def layer_tables(
    k: Array, chi: Array, radii: Array, first: int, count: int, nepers: float
) -> tuple[Array, Array, Array, Array]:
    """The Riccati functions, the propagation factors, and the tables of the outer and of the inner faces."""
    riccati, propagation, inner = workspace(k[0], len(radii), count + 1)
    outer = inner.copy()
    _fill_layers(k, radii, first, count, nepers, riccati, propagation)
    for direction, table in ((OUTWARD, outer), (INWARD, inner)):
        _sweep(direction, first, count, chi, radii, riccati, propagation, table)
    return riccati, propagation, outer, inner


@jitable_no_refcount
def fill_mie(
    k: Array,
    chi: Array,
    radii: Array,
    first: int,
    count: int,
    nepers: float,
    work: tuple[Array, Array, Array],
    table: Array,
) -> None:
    """table[polarisation, n] of one stack. `work` is a `workspace`."""
    (riccati, propagation, inner), last = work, len(radii)
    _fill_layers(k, radii, first, count, nepers, riccati, propagation)
    _sweep(INWARD, first, count, chi, radii, riccati, propagation, inner)
    x = k[last] * radii[last - 1]
    reciprocal = times_i(exp(times_i(-x)))
    for n in range(1, count + 1):
        reciprocal *= quotient(x, riccati[last, INNER, STEP, n])
        for wave in range(2):
            table[wave, n] = midpoint(kernels.mie(inner[REFLECTION, wave, last, n], x, reciprocal))


@jitable_no_refcount
def fill_lanes(k: Array, chi: Array, stacks: np.ndarray, own_k: Array, own_chi: Array) -> None:
    """Put each of these stacks of a sweep in a lane. The last also fills any that are left."""
    for lane in range(lane_count(own_k[0])):
        stack = stacks[min(lane, len(stacks) - 1)]
        for layer in range(len(own_k)):
            own_k[layer] = with_lane(own_k[layer], lane, k[stack, layer])
            for wave in range(2):
                own_chi[wave, layer] = with_lane(
                    own_chi[wave, layer], lane, chi[stack % len(chi), wave, layer]
                )


@jit_entry
def mie_tables(
    k: Array, chi: Array, radii: Array, first: int, count: int, nepers: float, width: Width
) -> Array:
    """table[stack, polarisation, n]. All the stacks have the same radii."""
    number, layers, stacks = spread(k[0, 0], width), len(radii) + 1, np.arange(len(k))
    work, table = workspace(number, len(radii), count + 1), zeros_like(k[0, 0], (len(k), 2, count + 1))
    own_k, own_chi = zeros_like(number, (layers,)), zeros_like(number, (2, layers))
    own = zeros_like(number, (2, count + 1))
    for low in range(0, len(k), lane_count(number)):
        members = stacks[low : low + lane_count(number)]
        fill_lanes(k, chi, members, own_k, own_chi)
        fill_mie(own_k, own_chi, radii, first, count, nepers, work, own)
        for lane in range(len(members)):
            for wave in range(2):
                for n in range(1, count + 1):
                    table[low + lane, wave, n] = lane_of(own[wave, n], lane)
    return table


@jit_entry
def angular_tables(versines: Array, signs: np.ndarray, count: int) -> Array:
    """table[angle, τ or π, n], with their weights in a series, at cos γ = sign (1 − versine)."""
    table, legendre = (
        zeros_like(versines[0], (len(versines), 2, count + 1)),
        zeros_like(versines[0], (2, count + 1)),
    )
    for angle in range(len(versines)):
        versine, sign = versines[angle], int(signs[angle])
        fill_legendre_polynomials(versine, sign, count, legendre)
        zero, cosine = 0 * versine, sign * (1 - versine)
        for n in range(1, count + 1):
            weights = kernels.angular_weights(zero + n, cosine, zero, legendre[0, n], legendre[1, n])
            table[angle, 0, n], table[angle, 1, n] = weights[3], weights[2]
    return table


@jitable
def _fill_basis(
    steps: Array, shell: Shell, r: Real, count: int, nepers: float, work: Array, basis: Array
) -> None:
    """basis[n, wave] = (f/r², f′/r) at one radius, which may be 0. For a far one, r exp(−ikr) (f/r, f′/r).

    steps[INNER] holds the inverse steps at a, and steps[OUTER] the steps at b.
    """
    k, a, b = shell.k, shell.a, shell.b
    if shell.is_far:
        wave, turn = exp(times_i(-k * a)), times_i(-k * a)
        for n in range(1, count + 1):
            wave *= turn * steps[INNER, n]
            basis[n, OUT, 0], basis[n, OUT, 1] = wave, times_i(k * wave)
        return
    if shell.has_outer_face:
        fill_riccati(k * r, count, nepers, work)
        wave, ratio = exp(times_i(k * (b - r))) / (b * b), r / b
        for n in range(1, count + 1):
            wave *= steps[OUTER, n] * inverse(work[STEP, n])
            slope = kernels.radial_slopes(n, work[P, n], work[Q, n], work[W, n])[REG]
            basis[n, REG, 0], basis[n, REG, 1] = wave * work[P, n], wave * slope
            wave *= ratio
    else:
        fill_outgoing(k * r, count, work)
    if shell.has_inner_face:
        wave, ratio = exp(times_i(k * (r - a))) / (r * r), a / r
        for n in range(1, count + 1):
            wave *= ratio * work[STEP, n] * steps[INNER, n]
            slope = kernels.radial_slopes(n, work[P, n], work[Q, n], work[W, n])[OUT]
            basis[n, OUT, 0], basis[n, OUT, 1] = wave, wave * slope


@jit_entry
def radial_bases(steps: Array, shell: Shell, radii: Array, count: int, nepers: float) -> Array:
    """The table of `_fill_basis` for each radius."""
    work, bases = zeros_like(shell.k, (4, count + 1)), zeros_like(shell.k, (len(radii), count + 1, 2, 2))
    for point in range(len(radii)):
        _fill_basis(steps, shell, radii[point], count, nepers, work, bases[point])
    return bases


@jitable_inline
def _terms(
    amplitudes: Array, source: int, n: int, run: int, basis: Numbers, scales: Numbers, angular: Numbers
) -> Numbers:
    """One degree of the nine sums, from the three channels of the kernel `electric_term`."""
    radial, along, k_2 = scales
    rr, rt, pi_n, tau_n = angular
    X_0, S_0 = _combined(amplitudes, source, n, run, 0, basis)
    X_1, S_1 = _combined(amplitudes, source, n, run, 1, basis)
    X_2, S_2 = _combined(amplitudes, source, n, run, 2, basis)
    # The real factors that turn X into f/r² go with the angular ones.
    electric = kernels.electric_term(rr * radial, rt, pi_n, tau_n, X_0, S_0, X_1 * radial, S_1, X_2 * along)
    return electric + kernels.magnetic_term(rt, pi_n, tau_n, k_2 * along, X_0, X_1, X_2 * radial, S_2)


@jitable_inline
def _combined(amplitudes: Array, source: int, n: int, run: int, channel: int, basis: Numbers) -> Numbers:
    """f/r² and f′/r of one channel's mixture of the two waves."""
    out, reg = amplitudes[source, n, run, channel, OUT], amplitudes[source, n, run, channel, REG]
    return out * basis[0] + reg * basis[2], out * basis[1] + reg * basis[3]


@jit_entry
def axial_sums(
    steps: Array, shell: Shell, amplitudes: Array, series: AxialSeries, nepers: float
) -> tuple[Array, Array]:
    """Sum the five entries of 4πG_e and the four of 4πG_m, for sources on the axis.

    `amplitudes` is [source, n, value or change, channel, wave]. Returns sums[point, value or change, entry],
    and the total sizes of the terms as sizes[point, LAST_BLOCK or BLOCK_BEFORE or EARLIER, dyadic].
    """
    k, a, points, width = shell.k, shell.a, len(series.radius), amplitudes.shape[1]
    sums, sizes = zeros_like(k, (points, 2, 9)), zeros_like(a, (points, 3, 2))
    work, bases, legendre = zeros_like(k, (4, width)), zeros_like(k, (width, 2, 2)), zeros_like(a, (2, width))
    one = 1 + 0 * a
    for point in range(points):
        r, versine, sine = series.radius[point], series.versine[point], series.sine[point]
        source, sign, count = int(series.source[point]), int(series.sign[point]), int(series.terms[point])
        start, depth = int(series.window_start[point]), series.window_depth[point]
        block = int(series.block_length[point])
        _fill_basis(steps, shell, r, count, nepers, work, bases)
        fill_legendre_polynomials(versine, sign, count, legendre)
        cosine = sign * (1 - versine)
        scales = (0 * one, one, k * k) if shell.is_far else (one, r, k * k)
        for n in range(1, count + 1):
            weight = one if n <= start else erfc_window(one * (n - start) / (count - start), depth)
            angular = kernels.angular_weights(
                one * n, cosine, sine, weight * legendre[0, n], weight * legendre[1, n]
            )
            basis = bases[n, OUT, 0], bases[n, OUT, 1], bases[n, REG, 0], bases[n, REG, 1]
            terms = _terms(amplitudes, source, n, 0, basis, scales, angular)
            changes = _terms(amplitudes, source, n, 1, basis, scales, angular)
            for entry in range(9):
                sums[point, 0, entry] += terms[entry]
                sums[point, 1, entry] += changes[entry]
            part = LAST_BLOCK if n > count - block else BLOCK_BEFORE if n > count - 2 * block else EARLIER
            sizes[point, part, 0] += (
                l1_modulus(terms[0])
                + l1_modulus(terms[1])
                + l1_modulus(terms[2])
                + l1_modulus(terms[3])
                + l1_modulus(terms[4])
            )
            sizes[point, part, 1] += (
                l1_modulus(terms[5]) + l1_modulus(terms[6]) + l1_modulus(terms[7]) + l1_modulus(terms[8])
            )
    return sums, sizes
