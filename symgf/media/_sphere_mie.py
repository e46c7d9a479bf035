"""Mie coefficients and cross-sections, for a whole sweep at a time."""

from typing import Any

import numpy as np

from ..kernels import _sphere as kernels
from ..numerics._arithmetic import Arithmetic
from ..numerics._scalars import real, size, squared_modulus
from . import _sphere_truncation as truncation
from ._accuracy import Accuracy, Effort, Estimate, refined
from ._sphere_loops import mie_tables
from ._sphere_tables import TE, TM, require_room, twins
from ._stack import Stack, selected


def _twin_tables(sweep: Stack, arithmetic: Arithmetic, counts: np.ndarray) -> tuple[Any, Any]:
    """The coefficients as [frequency, polarisation, n], and how rounding changes them."""
    require_room(sweep, arithmetic, counts.max())
    exact, moved = (
        mie_tables(*twin, sweep.first, counts, arithmetic.nepers) for twin in twins(sweep, arithmetic)
    )
    moved -= exact
    is_uniform = ~sweep.reflects.any(axis=-1)
    exact[is_uniform] = moved[is_uniform] = arithmetic.complex(0)
    return exact, moved


def coefficients(accuracy: Accuracy, sweep: Stack, orders: np.ndarray) -> np.ndarray:
    """[frequency, a or b, order]. The tolerance holds for each coefficient."""

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        counts = np.full(len(indices), orders.max())
        tables = _twin_tables(selected(sweep, indices), effort.arithmetic, counts)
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
    table, changes = _twin_tables(sweep, arithmetic, plan.terms)
    n, k = np.arange(table.shape[-1]), size(sweep.k(arithmetic)[:, -1:])
    degrees, (a, b) = arithmetic.real(n), (table[:, TM], table[:, TE])
    squares, reals, difference = (
        squared_modulus(a) + squared_modulus(b),
        real(a + b),
        (a - b) * (1 - 2 * (n % 2)),
    )
    scattering, absorption, echo = (
        terms.sum(axis=-1) for terms in kernels.cross_section_terms(degrees, k, squares, reals, difference)
    )
    # Extinction is not summed from Re a_n, which rounding swamps in a small sphere without loss.
    absorbs = ((sweep.eps.imag != 0) | (sweep.mu.imag != 0)).any(axis=-1).astype(int)
    absorption = np.where(absorbs, absorption, 0 * scattering)
    values = scattering + absorption, scattering, absorption, squared_modulus(echo) / arithmetic.pi

    weights, sizes = (2 * degrees + 1) * arithmetic.pi / k, size(a) + size(b)
    noise = 2 * (size(changes[:, TM]) + size(changes[:, TE])) + 16 * arithmetic.unit * sizes
    rows, block = np.arange(len(k))[:, None], 1 + np.arange(2)
    last, before = ((weights * sizes)[rows, plan.terms[:, None] + shift - block] for shift in (1, -1))
    left = truncation.tail(arithmetic, last.sum(axis=-1), before.sum(axis=-1), 0.0)

    def errors(linear: Any, quadratic: Any) -> Any:
        """From the errors of Σ weight·a_n, and of Σ weight·|a_n|²/2."""
        scattered, absorbed = 4 * quadratic / k[:, 0], 2 * linear / k[:, 0] * absorbs
        reflected = linear * (2 * size(echo) + linear) / arithmetic.pi
        return np.stack([scattered + absorbed, scattered, absorbed, reflected], axis=-1)

    rounding = errors((weights * noise).sum(axis=-1), (weights * noise * sizes).sum(axis=-1))
    remainder = errors(left, left * sizes[rows[:, 0], plan.terms])
    scale = np.stack([0 * scattering, 0 * scattering, scattering, scattering], axis=-1)
    reason = truncation.limit_reason(sweep)
    return Estimate(np.stack(values, axis=-1)[..., None], remainder, rounding, scale, reason, plan.at_limit)
