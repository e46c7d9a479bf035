"""The inner loops of the layered sphere. `formulas/kernels/sphere.py` explains the notation.

Arrays over the degree start at n = 0, which is unused. Polarisation 0 is TE, and 1 is TM.
"""

from typing import Any

from ...kernels import sphere as kernels
from ...numerics.precision import (
    Loop,
    exp,
    inlined,
    inverse,
    quotient,
    scaled,
    settled,
    shared,
    size,
    times_i,
    uncounted,
    window,
    zeros_like,
)
from ...numerics.special import STEP, P, Q, W, fill, fill_outgoing, fill_polynomials, fill_two

INNER, OUTER = 0, 1
OUT, REG = 0, 1


@inlined
def _sides(n: int, ratio: Any, chi_0: Any, chi: Any, rows: Any) -> Any:
    before, T, p_0, q_0, w_0, p, q, w = rows
    return n, chi_0, kernels.echo(before[n], T[n], ratio), p_0[n], q_0[n], w_0[n], chi, p[n], q[n], w[n]


@uncounted
def _cross(
    known: int, layer: int, ratio: Any, chi: Any, count: int, faces: Any, passage: Any, table: Any
) -> None:
    """Fill in a layer's reflection and transmission from those of its neighbour, whose a/b is `ratio`."""
    near, far = (INNER, OUTER) if known < layer else (OUTER, INNER)
    # Plain rows, and loops with no branch, let the compiler work on several degrees at once.
    p_0, q_0, w_0, T = faces[known, far, P], faces[known, far, Q], faces[known, far, W], passage[known]
    p, q, w = faces[layer, near, P], faces[layer, near, Q], faces[layer, near, W]
    for wave in range(2):
        sides = ratio, chi[wave, known], chi[wave, layer], (table[0, wave, known], T, p_0, q_0, w_0, p, q, w)
        reflection, transmission = table[0, wave, layer], table[1, wave, layer]
        if known < layer:
            for n in range(1, count + 1):
                reflection[n], transmission[n] = kernels.inner_reflection(*_sides(n, *sides))
        else:
            for n in range(1, count + 1):
                reflection[n], transmission[n] = kernels.outer_reflection(*_sides(n, *sides))


@uncounted
def _climb(
    k: Any, chi: Any, radii: Any, first: int, count: int, nepers: float, faces: Any, passage: Any, inner: Any
) -> None:
    """From the core outwards. inner[0] is each layer's ρ, and inner[1] its transmission inwards."""
    last = len(radii)
    if first == 1:
        fill(k[1] * radii[0], count, nepers, faces[1, INNER])
    for layer in range(first, last):
        inside, outside = k[layer] * radii[layer], k[layer + 1] * radii[layer]
        fill_two(inside, outside, count, nepers, faces[layer, OUTER], faces[layer + 1, INNER])
        if layer > 0:
            ratio = radii[layer - 1] / radii[layer]
            T = exp(times_i(k[layer] * (radii[layer] - radii[layer - 1])))
            for n in range(1, count + 1):
                T *= scaled(ratio, quotient(faces[layer, OUTER, STEP, n], faces[layer, INNER, STEP, n]))
                passage[layer, n] = T
    if first == 1:
        here = faces[1, INNER]
        for n in range(1, count + 1):
            inner[0, 0, 1, n], inner[0, 1, 1, n] = kernels.conductor_reflection(
                n, here[P, n], here[Q, n], here[W, n]
            )
    for layer in range(first + 1, last + 1):
        ratio = radii[max(layer - 2, 0)] / radii[layer - 1]
        _cross(layer - 1, layer, ratio, chi, count, faces, passage, inner)


@Loop
def layer_tables(k: Any, chi: Any, radii: Any, first: int, count: int, nepers: float) -> Any:
    """Each layer's faces and passage; its ρ and inward transmission; its σ and outward transmission."""
    last = len(radii)
    faces, passage = zeros_like(k[0], (last + 1, 2, 4, count + 1)), zeros_like(k[0], (last + 1, count + 1))
    inner, outer = (
        zeros_like(k[0], (2, 2, last + 1, count + 1)),
        zeros_like(k[0], (2, 2, last + 1, count + 1)),
    )
    _climb(k, chi, radii, first, count, nepers, faces, passage, inner)
    for layer in range(last - 1, first - 1, -1):
        ratio = radii[layer] / radii[min(layer + 1, last - 1)]
        _cross(layer + 1, layer, ratio, chi, count, faces, passage, outer)
    return faces, passage, inner, outer


@shared
def mie_workspace(number: Any, last: int, width: int) -> tuple[Any, Any, Any]:
    faces, passage = zeros_like(number, (last + 1, 2, 4, width)), zeros_like(number, (last + 1, width))
    return faces, passage, zeros_like(number, (2, 2, last + 1, width))


@uncounted
def fill_mie(
    k: Any, chi: Any, radii: Any, first: int, count: int, nepers: float, work: Any, table: Any
) -> None:
    """table[polarisation, n] of one stack."""
    (faces, passage, inner), last = work, len(radii)
    _climb(k, chi, radii, first, count, nepers, faces, passage, inner)
    x = k[last] * radii[last - 1]
    reciprocal = times_i(exp(times_i(-x)))
    for n in range(1, count + 1):
        reciprocal *= quotient(x, faces[last, INNER, STEP, n])
        for wave in range(2):
            table[wave, n] = settled(kernels.mie(inner[0, wave, last, n], x, reciprocal))


@Loop
def mie_tables(k: Any, chi: Any, radii: Any, first: int, count: int, nepers: float) -> Any:
    """table[stack, polarisation, n]. All the stacks have the same radii."""
    work, table = mie_workspace(k[0, 0], len(radii), count + 1), zeros_like(k[0, 0], (len(k), 2, count + 1))
    for stack in range(len(k)):
        fill_mie(k[stack], chi[stack], radii, first, count, nepers, work, table[stack])
    return table


@shared
def _fill_basis(
    steps: Any, k: Any, a: Any, b: Any, has: Any, r: Any, count: int, nepers: float, work: Any, basis: Any
) -> None:
    """basis[n, wave] = (f/r², f′/r) at one radius, which may be 0. For a far one, r exp(−ikr) (f/r, f′/r).

    steps[INNER] holds the inverse steps at a, and steps[OUTER] the steps at b. `has` says whether the layer
    has each of these faces, and whether the radius is far.
    """
    if has[2]:
        wave, turn = exp(times_i(-k * a)), times_i(-k * a)
        for n in range(1, count + 1):
            wave *= turn * steps[INNER, n]
            basis[n, OUT, 0], basis[n, OUT, 1] = wave, times_i(k * wave)
        return
    if has[OUTER]:
        fill(k * r, count, nepers, work)
        wave, ratio = exp(times_i(k * (b - r))) / (b * b), r / b
        for n in range(1, count + 1):
            wave *= steps[OUTER, n] * inverse(work[STEP, n])
            slope = kernels.radial_slopes(n, work[P, n], work[Q, n], work[W, n])[REG]
            basis[n, REG, 0], basis[n, REG, 1] = wave * work[P, n], wave * slope
            wave *= ratio
    else:
        fill_outgoing(k * r, count, work)
    if has[INNER]:
        wave, ratio = exp(times_i(k * (r - a))) / (r * r), a / r
        for n in range(1, count + 1):
            wave *= ratio * work[STEP, n] * steps[INNER, n]
            slope = kernels.radial_slopes(n, work[P, n], work[Q, n], work[W, n])[OUT]
            basis[n, OUT, 0], basis[n, OUT, 1] = wave, wave * slope


@Loop
def radial_bases(steps: Any, k: Any, a: Any, b: Any, has: Any, radii: Any, count: int, nepers: float) -> Any:
    """The table of `_fill_basis` for each radius."""
    work, bases = zeros_like(k, (4, count + 1)), zeros_like(k, (len(radii), count + 1, 2, 2))
    for point in range(len(radii)):
        _fill_basis(steps, k, a, b, has, radii[point], count, nepers, work, bases[point])
    return bases


@inlined
def _terms(amplitudes: Any, source: int, n: int, twin: int, basis: Any, scales: Any, angular: Any) -> Any:
    radial, along, k_2 = scales
    rr, rt, pi_n, tau_n = angular
    X_0, S_0 = _combined(amplitudes, source, n, twin, 0, basis)
    X_1, S_1 = _combined(amplitudes, source, n, twin, 1, basis)
    X_2, S_2 = _combined(amplitudes, source, n, twin, 2, basis)
    # The real factors that turn X into f/r² go with the angular ones.
    electric = kernels.electric_term(rr * radial, rt, pi_n, tau_n, X_0, S_0, X_1 * radial, S_1, X_2 * along)
    return electric + kernels.magnetic_term(rt, pi_n, tau_n, k_2 * along, X_0, X_1, X_2 * radial, S_2)


@inlined
def _combined(amplitudes: Any, source: int, n: int, twin: int, channel: int, basis: Any) -> Any:
    out, reg = amplitudes[source, n, twin, channel, OUT], amplitudes[source, n, twin, channel, REG]
    return out * basis[0] + reg * basis[2], out * basis[1] + reg * basis[3]


@Loop
def axial_sums(
    steps: Any, k: Any, a: Any, b: Any, has: Any, amplitudes: Any, reals: Any, integers: Any, nepers: float
) -> Any:
    """Sum the five entries of 4πG_e and the four of 4πG_m, for sources on the axis.

    reals[point] is the radius, 1 − |cos γ|, sin γ, and the depth in nepers of a window. integers[point] is
    the index into `amplitudes`, the sign of cos γ, the number of terms, where the window starts, and the
    length of a block. Returns sums[point, twin], and for each dyadic the total size of its terms: of the
    last block, of the one before, and of the rest.
    """
    width = amplitudes.shape[1]
    sums, sizes = zeros_like(k, (len(reals), 2, 9)), zeros_like(a, (len(reals), 3, 2))
    work, bases, legendre = zeros_like(k, (4, width)), zeros_like(k, (width, 2, 2)), zeros_like(a, (2, width))
    one = 1 + 0 * a
    for point in range(len(reals)):
        r, versine, sine, depth = reals[point, 0], reals[point, 1], reals[point, 2], reals[point, 3]
        source, sign, count = int(integers[point, 0]), int(integers[point, 1]), int(integers[point, 2])
        start, block = int(integers[point, 3]), int(integers[point, 4])
        _fill_basis(steps, k, a, b, has, r, count, nepers, work, bases)
        fill_polynomials(versine, sign, count, legendre)
        cosine = sign * (1 - versine)
        scales = (0 * one, one, k * k) if has[2] else (one, r, k * k)
        for n in range(1, count + 1):
            weight = one if n <= start else window(one * (n - start) / (count - start), depth)
            angular = kernels.angular_weights(
                one * n, cosine, sine, weight * legendre[0, n], weight * legendre[1, n]
            )
            basis = bases[n, OUT, 0], bases[n, OUT, 1], bases[n, REG, 0], bases[n, REG, 1]
            terms = _terms(amplitudes, source, n, 0, basis, scales, angular)
            changes = _terms(amplitudes, source, n, 1, basis, scales, angular)
            for entry in range(9):
                sums[point, 0, entry] += terms[entry]
                sums[point, 1, entry] += changes[entry]
            part = 0 if n > count - block else 1 if n > count - 2 * block else 2
            sizes[point, part, 0] += (
                size(terms[0]) + size(terms[1]) + size(terms[2]) + size(terms[3]) + size(terms[4])
            )
            sizes[point, part, 1] += size(terms[5]) + size(terms[6]) + size(terms[7]) + size(terms[8])
    return sums, sizes
