"""Mie coefficients and cross-sections, for a whole sweep at a time."""

from typing import Any

import numpy as np

from ...kernels import sphere as kernels
from ...numerics.precision import Arithmetic, Loop, pi_like, size, squared_modulus, zeros_like
from ..core import Accuracy, Effort, Estimate, Stack, refined, selected
from . import truncation
from .loops import fill_mie, mie_tables, mie_workspace
from .tables import TE, TM, require_room, twins


def _twin_tables(sweep: Stack, arithmetic: Arithmetic, count: int) -> tuple[Any, Any]:
    """The coefficients as [frequency, polarisation, n], and how rounding changes them."""
    require_room(sweep, arithmetic, count)
    exact, moved = (
        mie_tables(*twin, sweep.first, count, arithmetic.nepers) for twin in twins(sweep, arithmetic)
    )
    moved -= exact
    is_uniform = ~sweep.reflects.any(axis=-1)
    exact[is_uniform] = moved[is_uniform] = arithmetic.complex(0)
    return exact, moved


def coefficients(accuracy: Accuracy, sweep: Stack, orders: np.ndarray) -> np.ndarray:
    """[frequency, a or b, order]. The tolerance holds for each coefficient."""

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        tables = _twin_tables(selected(sweep, indices), effort.arithmetic, int(orders.max()))
        values, changes = (table[:, ::-1][..., orders].reshape(len(indices), -1) for table in tables)
        rounding = 2 * size(changes) + effort.arithmetic.unit * size(values) * (16 + 2 * np.tile(orders, 2))
        none = effort.arithmetic.real_zeros(*values.shape)
        return Estimate(values[..., None], none, rounding, none)

    values = refined(
        evaluate, len(sweep.k0), accuracy, lambda index: f"a coefficient at k0 = {sweep.k0[index]}"
    )
    return values.reshape(len(sweep.k0), 2, len(orders))


def cross_sections(accuracy: Accuracy, sweep: Stack) -> np.ndarray:
    """[frequency, 4], in the order of `CrossSections`."""
    return refined(
        lambda effort, indices: _cross_sections(effort, selected(sweep, indices)),
        len(sweep.k0),
        accuracy,
        lambda index: f"a cross-section at k0 = {sweep.k0[index]}",
        is_real=True,
    )[..., 0]


def _cross_sections(effort: Effort, sweep: Stack) -> Estimate:
    arithmetic = effort.arithmetic
    plan = truncation.plain_plan(sweep, effort, truncation.far_count(sweep, effort.nepers, 2))
    require_room(sweep, arithmetic, plan.terms.max())
    (exact, moved), counts = twins(sweep, arithmetic), plan.terms * sweep.reflects.any(axis=-1)
    k = size(exact[0][:, -1])
    echo, sums = _sums(*exact, *moved, sweep.first, counts, arithmetic.nepers, arithmetic.unit)
    scattering, absorption, noise, square_noise, last, before, last_size = sums.T
    # Extinction is not summed from Re a_n, which rounding swamps in a small sphere without loss.
    absorbs = ((sweep.eps.imag != 0) | (sweep.mu.imag != 0)).any(axis=-1).astype(int)
    absorption = np.where(absorbs, absorption, 0 * scattering)
    values = scattering + absorption, scattering, absorption, squared_modulus(echo) / arithmetic.pi
    left = truncation.tail(arithmetic, last, before, 0.0)

    def errors(linear: Any, quadratic: Any) -> Any:
        """From the errors of Σ weight·a_n, and of Σ weight·|a_n|²/2."""
        scattered, absorbed = 4 * quadratic / k, 2 * linear / k * absorbs
        reflected = linear * (2 * size(echo) + linear) / arithmetic.pi
        return np.stack([scattered + absorbed, scattered, absorbed, reflected], axis=-1)

    rounding, remainder = errors(noise, square_noise), errors(left, left * last_size)
    scale = np.stack([0 * scattering, 0 * scattering, scattering, scattering], axis=-1)
    reason = truncation.limit_reason(sweep)
    return Estimate(np.stack(values, axis=-1)[..., None], remainder, rounding, scale, reason, plan.at_limit)


@Loop
def _sums(
    k: Any,
    chi: Any,
    radii: Any,
    moved_k: Any,
    moved_chi: Any,
    moved_radii: Any,
    first: int,
    counts: Any,
    nepers: float,
    unit: Any,
) -> Any:
    """The sum for the echo, and seven real numbers, at each frequency.

    They are the scattering and the absorption; the rounding of Σ weight·a_n and of Σ weight·|a_n|²/2; the
    sizes of the first of those sums' last two terms, and of the two before; and the size of the last a_n.
    """
    zero, width = 0 * radii[0], int(counts.max()) + 1
    echoes, sums = zeros_like(k[0, 0], (len(k),)), zeros_like(zero, (len(k), 7))
    # One stack's tables at a time, which stay in the processor's cache.
    work, tables = mie_workspace(k[0, 0], len(radii), width), zeros_like(k[0, 0], (2, 2, width))
    table, moved = tables[0], tables[1]
    for stack in range(len(k)):
        count, outside, echo = int(counts[stack]), size(k[stack, -1]), echoes[stack]
        fill_mie(k[stack], chi[stack], radii, first, count, nepers, work, table)
        fill_mie(moved_k[stack], moved_chi[stack], moved_radii, first, count, nepers, work, moved)
        step = pi_like(zero) / outside
        scattering = absorption = linear = quadratic = sizes = zero
        for n in range(1, count + 1):
            a, b = table[TM, n], table[TE, n]
            squares = a.real * a.real + a.imag * a.imag + b.real * b.real + b.imag * b.imag
            terms = kernels.cross_section_terms(
                zero + n, outside, squares, a.real + b.real, b - a if n % 2 else a - b
            )
            scattering, absorption, echo = scattering + terms[0], absorption + terms[1], echo + terms[2]
            weight, sizes = (2 * n + 1) * step, size(a) + size(b)
            noise = 2 * (size(moved[TM, n] - a) + size(moved[TE, n] - b)) + 16 * unit * sizes
            linear, quadratic = linear + weight * noise, quadratic + weight * noise * sizes
            if n > count - 4:
                sums[stack, 4 + (count - n) // 2] += weight * sizes
        echoes[stack], sums[stack, 0], sums[stack, 1] = echo, scattering, absorption
        sums[stack, 2], sums[stack, 3], sums[stack, 6] = linear, quadratic, sizes
    return echoes, sums
