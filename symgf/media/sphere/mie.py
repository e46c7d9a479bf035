"""Mie coefficients and cross-sections, for a whole sweep at a time."""

from typing import NamedTuple

import numpy as np

from ...kernels import sphere as kernels
from ...numerics.precision import (
    ALL_LANES,
    ONE_LANE,
    Arithmetic,
    Array,
    Real,
    Width,
    jit_entry,
    l1_modulus,
    lane_count,
    lane_of,
    pi_like,
    spread,
    squared_modulus,
    zeros_like,
)
from ...numerics.rounding import SERIES_SAFETY
from ..core import Effort, Estimate, RequestedAccuracy, Stack, at_frequencies, refined
from . import truncation
from .loops import fill_lanes, fill_mie, mie_tables, workspace
from .tables import TE, TM, Inputs, both_runs, require_room

# The floor of a coefficient's error, in roundings: a constant, and so many for each degree. Arbitrary;
# `python -m campaigns.solvers sphere` would show too low a floor.
_ROUNDINGS, _ROUNDINGS_PER_DEGREE = 16, 2
# A sweep runs in lanes from so many frequencies, and up to so many layers times terms. Both are arbitrary:
# few frequencies would not repay a second compilation, and every lane has its own tables.
_FEWEST_IN_LANES, _LARGEST_IN_LANES = 8, 30_000


class _Sums(NamedTuple):
    """At each frequency. The linear sum is Σ weight·a_n, and the quadratic one Σ weight·|a_n|²/2."""

    backward: Array  # its squared modulus over π is the backscattering
    scattering: Array
    absorption: Array
    linear_rounding: Array
    quadratic_rounding: Array
    last_terms: Array  # the size of the linear sum's last two
    terms_before: Array  # and of the two before them
    last_coefficient: Array  # its size


def _width(sweep: Stack, count: int) -> Width:
    is_worth = len(sweep.k0) >= _FEWEST_IN_LANES and count * (len(sweep.radii) + 1) <= _LARGEST_IN_LANES
    return ALL_LANES if is_worth else ONE_LANE


def tables_and_changes(sweep: Stack, arithmetic: Arithmetic, count: int) -> tuple[Array, Array]:
    """The coefficients as [frequency, polarisation, n], and how rounding changes them."""
    require_room(sweep, arithmetic, count)
    nominal, moved = (
        mie_tables(*run, sweep.first, count, arithmetic.nepers, _width(sweep, count))
        for run in both_runs(sweep, arithmetic)
    )
    moved -= nominal
    is_uniform = np.broadcast_to(~sweep.reflects.any(axis=-1), len(nominal))
    nominal[is_uniform] = moved[is_uniform] = arithmetic.complex(0)
    return nominal, moved


def coefficients(accuracy: RequestedAccuracy, sweep: Stack, orders: np.ndarray) -> np.ndarray:
    """[frequency, a or b, order]. The tolerance holds for each coefficient."""

    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        tables = tables_and_changes(at_frequencies(sweep, indices), effort.arithmetic, int(orders.max()))
        values, changes = (table[:, ::-1][..., orders].reshape(len(indices), -1) for table in tables)
        floor = _ROUNDINGS + _ROUNDINGS_PER_DEGREE * np.tile(orders, 2)
        rounding = SERIES_SAFETY * l1_modulus(changes) + effort.arithmetic.unit * l1_modulus(values) * floor
        none = effort.arithmetic.real_zeros(*values.shape)
        return Estimate(values[..., None], none, rounding, none)

    values = refined(
        evaluate, len(sweep.k0), accuracy, lambda index: f"a coefficient at k0 = {sweep.k0[index]}"
    )
    return values.reshape(len(sweep.k0), 2, len(orders))


def cross_sections(accuracy: RequestedAccuracy, sweep: Stack) -> np.ndarray:
    """[frequency, 4], in the order of `CrossSections`."""
    return refined(
        lambda effort, indices: _cross_sections(effort, at_frequencies(sweep, indices)),
        len(sweep.k0),
        accuracy,
        lambda index: f"a cross-section at k0 = {sweep.k0[index]}",
        is_real=True,
    )[..., 0]


def _cross_sections(effort: Effort, sweep: Stack) -> Estimate:
    arithmetic = effort.arithmetic
    plan = truncation.plain_plan(sweep, effort, truncation.far_count(sweep, effort.nepers, 2))
    require_room(sweep, arithmetic, plan.terms.max())
    (nominal, moved), counts = both_runs(sweep, arithmetic), plan.terms * sweep.reflects.any(axis=-1)
    k = l1_modulus(nominal.k[:, -1])
    # Lanes share their number of terms, so like ones go together. A sphere that reflects nothing has none.
    order, width = np.argsort(counts, kind="stable")[(counts == 0).sum() :], _width(sweep, counts.max())
    precision = arithmetic.nepers, arithmetic.unit
    backward, others = _summed(*nominal, moved, sweep.first, counts, order, *precision, width)
    sums = _Sums(backward, *others)
    scattering = sums.scattering
    # Extinction is not summed from Re a_n, which rounding swamps in a small sphere without loss.
    absorbs = sweep.chi.imag.any(axis=(1, 2)).astype(int)
    absorption = np.where(absorbs, sums.absorption, 0 * scattering)
    values = scattering + absorption, scattering, absorption, squared_modulus(sums.backward) / arithmetic.pi
    tail = truncation.tail(arithmetic, sums.last_terms, sums.terms_before, 0.0)

    def errors(linear: Array, quadratic: Array) -> Array:
        """Of the four cross-sections, from those of the two sums."""
        scattered, absorbed = 4 * quadratic / k, 2 * linear / k * absorbs
        reflected = linear * (2 * l1_modulus(sums.backward) + linear) / arithmetic.pi
        return np.array([scattered + absorbed, scattered, absorbed, reflected]).T

    rounding = errors(sums.linear_rounding, sums.quadratic_rounding)
    remainder = errors(tail, tail * sums.last_coefficient)
    scale = np.array([0 * scattering, 0 * scattering, scattering, scattering]).T
    reason = truncation.limit_reason(sweep)
    return Estimate(np.array(values).T[..., None], remainder, rounding, scale, reason, plan.at_limit)


@jit_entry
def _summed(
    k: Array,
    chi: Array,
    radii: Array,
    moved: Inputs,
    first: int,
    counts: np.ndarray,
    order: np.ndarray,
    nepers: float,
    unit: Real,
    width: Width,
) -> tuple[Array, Array]:
    """The first field of `_Sums` and the others, for the stacks in `order`, from the inputs of both runs."""
    number, layers, length = spread(k[0, 0], width), len(radii) + 1, int(counts.max()) + 1
    backwards, others = zeros_like(k[0, 0], (len(k),)), zeros_like(radii[0], (7, len(k)))
    # The tables of one stack in each lane at a time, which stay in the processor's cache.
    work, tables = workspace(number, len(radii), length), zeros_like(number, (2, 2, length))
    own_k, own_chi = zeros_like(number, (layers,)), zeros_like(number, (2, layers))
    table, other, real_zero = tables[0], tables[1], 0 * radii[0]
    zero = spread(real_zero, width)
    for low in range(0, len(order), lane_count(number)):
        members = order[low : low + lane_count(number)]
        count = int(counts[members[-1]])
        fill_lanes(moved.k, moved.chi, members, own_k, own_chi)
        fill_mie(own_k, own_chi, moved.radii, first, count, nepers, work, other)
        fill_lanes(k, chi, members, own_k, own_chi)
        fill_mie(own_k, own_chi, radii, first, count, nepers, work, table)
        outside, backward = l1_modulus(own_k[-1]), 0 * number
        step = pi_like(real_zero) / outside
        scattering = absorption = linear = quadratic = last = before = sizes = zero
        for n in range(1, count + 1):
            a, b = table[TM, n], table[TE, n]
            squares = a.real * a.real + a.imag * a.imag + b.real * b.real + b.imag * b.imag
            terms = kernels.cross_section_terms(
                real_zero + n, outside, squares, a.real + b.real, b - a if n % 2 else a - b
            )
            scattering, absorption, backward = (
                scattering + terms[0],
                absorption + terms[1],
                backward + terms[2],
            )
            weight, sizes = (2 * n + 1) * step, l1_modulus(a) + l1_modulus(b)
            noise = (
                SERIES_SAFETY * (l1_modulus(other[TM, n] - a) + l1_modulus(other[TE, n] - b))
                + _ROUNDINGS * unit * sizes
            )
            linear, quadratic = linear + weight * noise, quadratic + weight * noise * sizes
            if n > count - 2:
                last = last + weight * sizes
            elif n > count - 4:
                before = before + weight * sizes
        found = scattering, absorption, linear, quadratic, last, before, sizes
        for lane in range(len(members)):
            backwards[members[lane]] = lane_of(backward, lane)
            for row in range(len(found)):
                others[row, members[lane]] = lane_of(found[row], lane)
    return backwards, others
