"""A sphere's dyadics as one series for each pair of points, in a frame whose axis runs through the source."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...kernels import sphere as kernels
from ...numerics.precision import Arithmetic, Array, Real, cos, exp, l1_modulus, sin, squared_modulus
from ...numerics.rounding import NOMINAL, PERTURBED, SERIES_SAFETY, change
from ...numerics.special import legendre_polynomials
from ..core import Block, Effort, Estimate, Excitation, Stack, dot, polar
from . import truncation
from .kept import KeptSphere
from .loops import BLOCK_BEFORE, LAST_BLOCK, OUT, AxialSeries, axial_sums
from .tables import TE, TM, RadialTables, driven

# The nine sums are r̂ẑ, θ̂ẑ, r̂x̂, θ̂x̂ and φ̂ŷ of G_e; then φ̂ẑ, φ̂x̂, r̂ŷ and θ̂ŷ of G_m.
_ROWS, _COLUMNS = np.array([[0, 1, 0, 1, 2, 2, 2, 0, 1], [2, 2, 0, 0, 1, 2, 0, 1, 1]])
# Sources times terms, in one table of amplitudes. Arbitrary.
_CHUNK = 50_000
# The shorter of the two windows, as a fraction of the longer. Arbitrary.
_SHORTER = 0.85
# Derived: about a double's rounding, within which two places are one.
_LEAST_NEARNESS = 1e-16
# The floors of the error, in roundings. All are arbitrary; `python -m campaigns.solvers sphere` would show
# too low a floor. Of a place, of the angle between two, and of a term:
_PLACE_ROUNDINGS, _ANGLE_ROUNDINGS, _TERM_ROUNDINGS = 2, 3, 4
# Of a power: a constant, and so many for each degree.
_POWER_ROUNDINGS, _POWER_ROUNDINGS_PER_DEGREE = 32, 4


@dataclass(frozen=True)
class Located:
    """Places by their layers, radii and spherical frames. frames[:, 0] is the unit vector towards each."""

    layers: np.ndarray
    radii: Array
    frames: Array
    is_far: bool

    def __getitem__(self, indices: Block) -> "Located":
        return Located(self.layers[indices], self.radii[indices], self.frames[indices], self.is_far)

    @property
    def vectors(self) -> Array:
        return self.frames[:, 0] * self.radii[:, None]


class Angles(NamedTuple):
    """The angle γ between two places, and unit vectors at each: (r̂, θ̂, φ̂) and (x̂, ŷ, ẑ)."""

    sign: np.ndarray
    versine: Array
    sine: Array
    here: tuple[Array, Array, Array]
    there: tuple[Array, Array, Array]


def angles_between(here: Array, there: Array) -> Angles:
    """From the frames of the places."""
    outward, (z, u, v) = here[:, 0], there.swapaxes(0, 1)
    sign = np.where(dot(outward, z) < 0, -1, 1)
    # From the chord, which keeps its digits near γ = 0 and γ = π.
    chord = outward - sign[:, None] * z
    versine = dot(chord, chord) / 2
    sine, along_u, along_v = polar(dot(chord, u), dot(chord, v))
    x, y = along_u[:, None] * u + along_v[:, None] * v, along_u[:, None] * v - along_v[:, None] * u
    southward = (sign * (1 - versine))[:, None] * x - sine[:, None] * z
    return Angles(sign, versine, sine, (outward, southward, y), (x, y, z))


def decay_ratio(stack: Stack, here: Located, there: Located) -> np.ndarray:
    """What the ratio of successive terms tends to: that of the nearest source or image."""
    if here.is_far or there.is_far:
        return np.zeros(len(here.layers))
    r, r_source = here.radii.astype(float), there.radii.astype(float)
    bounds = np.concatenate([[0], stack.radii, [np.inf]])
    inner, outer = bounds[here.layers], bounds[here.layers + 1]
    images = np.fmax(inner / r * inner / r_source, r / outer * r_source / outer)
    across = np.minimum(r, r_source) / np.maximum(r, r_source)
    return np.minimum(np.where(here.layers == there.layers, images, across), 1)


def source_amplitudes(
    tables: RadialTables, coupling: Array, field: int, there: Located, excitation: Excitation, count: int
) -> Array:
    """amplitudes[source, run, n, channel, wave], for the three channels of the kernel `electric_term`."""
    layer, coupling = there.layers[0], coupling[:, :, : count + 1]
    main, other = (TE, TM) if excitation.is_dual else (TM, TE)
    factor = kernels.dyadic_factor(tables.k[field], tables.chi[other, field], tables.chi[other, layer])
    radial, value, slope = tables.waves(layer, there.radii, there.is_far, count)
    if excitation.ring is None:
        weights = coupling[:, [main, main, other]].swapaxes(1, 2)
        weights[:, :, :2] *= factor
        return driven(weights, np.array([radial, slope, value]).transpose(1, 2, 0, 3))
    amplitudes = tables.arithmetic.zeros(len(radial), 2, count + 1, 3, 2)
    ring = driven(coupling[:, main], value)
    if excitation.is_total and field == layer:
        ring[..., OUT] += tables.surface_direct(count)[0]
    weights = _ring_weights(tables.arithmetic, excitation.ring, tables.radii[0], count)
    amplitudes[:, :, 1:, 0] = ring[:, :, 1:] * (factor * weights[:, None])
    return amplitudes


def _ring_weights(arithmetic: Arithmetic, theta: float, radius: Real, count: int) -> Array:
    sign, angle = (1 if theta < np.pi / 2 else -1), arithmetic.real([theta])
    half = (sin if sign > 0 else cos)(angle / 2)
    slopes = legendre_polynomials(2 * half * half, sign, count)[1, 1:]
    return kernels.ring_weight(arithmetic.real(np.arange(1, count + 1)), radius, sin(angle), slopes)


def scattered_dyadics(
    kept: KeptSphere,
    effort: Effort,
    here: Located,
    there: Located,
    source_ids: np.ndarray,
    excitation: Excitation,
) -> Estimate:
    """The series of G_e and G_m. Points with the same source id share that source's tables."""
    arithmetic, angles = effort.arithmetic, angles_between(here.frames, there.frames)
    stack, ratio = kept.stack, decay_ratio(kept.stack, here, there)
    gap = np.arctan2(angles.sine.astype(float), angles.sign * (1 - angles.versine.astype(float)))
    if excitation.ring is not None:
        gap = abs(gap - excitation.ring)
    if far_ends := here.is_far + there.is_far:
        wanted = np.full(len(gap), truncation.far_count(stack, effort.nepers, far_ends))
        plan = truncation.plain_plan(stack, effort, wanted)
    else:
        plan = truncation.near_plan(stack, effort, ratio, gap)

    # Each windowed point is summed again under a shorter window, and the change is its error.
    points, windowed = len(gap), (plan.start < plan.terms).nonzero()[0]
    rows: Block = slice(None)
    counts, shrink = plan.terms, np.ones(points + len(windowed))
    if len(windowed):
        rows, shrink[points:] = np.concatenate([np.arange(points), windowed]), _SHORTER
        counts = plan.start[rows] + ((plan.terms - plan.start)[rows] * shrink).astype(int)
    blocks = truncation.block_length(counts)
    series = AxialSeries(
        radius=np.array(here.radii[rows]),
        versine=angles.versine[rows],
        sine=angles.sine[rows],
        sign=angles.sign[rows],
        source=source_ids[rows],
        terms=counts,
        window_start=plan.start[rows],
        window_depth=arithmetic.real(plan.depth * shrink),
        block_length=blocks,
    )
    summation = _Summation(kept, arithmetic, int(counts.max()), here.is_far, excitation)
    tables, (sums, sizes) = summation.tables, summation.sums(here.layers[rows], there[rows], series)

    remainder = truncation.tail(
        arithmetic,
        sizes[:points, LAST_BLOCK],
        sizes[:points, BLOCK_BEFORE],
        (ratio ** blocks[:points])[:, None],
    )
    # The terms grow as a power of n until n is about 1/nearness, which may be far past the last one summed.
    nearness = np.maximum(np.hypot(1 - ratio, gap), _LEAST_NEARNESS)
    remainder *= arithmetic.real(np.maximum(1 / (counts[:points] * nearness), 1) ** 3)[:, None]
    if len(windowed):
        remainder[windowed] = _per_dyadic(sums[windowed, 0] - sums[points:, 0])
    sums, total = sums[:points], sizes[:points].sum(axis=1)
    phases = [
        tables.k[ends.layers] * (tables.radii[-1] if ends.is_far else ends.radii) for ends in (here, there)
    ]
    phase = l1_modulus(phases[0]) + l1_modulus(phases[1])
    peaks, changes = _per_dyadic(sums).swapaxes(0, 1)
    floor = rounding_floor(phase[:, None], arithmetic.real(nearness)[:, None], peaks, total)
    if stack.has_gain:
        floor = floor * gain_noise(arithmetic, *phases)[:, None]
    rounding = arithmetic.unit * floor + SERIES_SAFETY * changes
    weight = 1 / (4 * arithmetic.pi)
    values = _cartesian(sums[:, 0] * weight, angles)
    return Estimate(
        values, remainder * weight, rounding * weight, None, truncation.limit_reason(stack), plan.at_limit
    )


def rounding_floor(phase: Real, nearness: Real, peak: Real, total: Real) -> Real:
    """In roundings. Those of the places move a sum's `peak` as a whole; those of its terms add to `total`."""
    return _PLACE_ROUNDINGS * (phase + _ANGLE_ROUNDINGS / nearness) * peak + _TERM_ROUNDINGS * total


def gain_noise(arithmetic: Arithmetic, *phases: Array) -> Array:
    """The factor by which the outgoing wave's recurrence amplifies rounding, in a medium with gain."""
    growth = sum(np.maximum(-phase.astype(complex).imag, 0) for phase in phases)
    return exp(arithmetic.real(2 * growth))


class _Summation:
    """Runs `axial_sums` for each pair of layers, on as many sources at a time as fit."""

    def __init__(
        self, kept: KeptSphere, arithmetic: Arithmetic, count: int, is_far: bool, excitation: Excitation
    ) -> None:
        self._kept, self._is_far, self._excitation = kept, is_far, excitation
        self.tables, self._is_kept = kept.tables(arithmetic, count)

    def sums(self, layers: np.ndarray, there: Located, series: AxialSeries) -> tuple[Array, Array]:
        arithmetic, pairs = self.tables.arithmetic, layers * (self.tables.last + 1) + there.layers
        if len(pairs) == 1:
            return self._chunk(int(layers[0]), there, series._replace(source=0 * series.source), None)
        sums, sizes = arithmetic.zeros(len(layers), 2, 9), arithmetic.real_zeros(len(layers), 3, 2)
        for pair in np.unique(pairs):
            members, (field, source) = np.flatnonzero(pairs == pair), divmod(int(pair), self.tables.last + 1)
            longest = int(series.terms[members].max())
            coupling, step = self._coupling(field, source, longest), max(1, _CHUNK // longest)
            _, firsts, ids = np.unique(series.source[members], return_index=True, return_inverse=True)
            for low in range(0, len(firsts), step):
                is_in = (ids >= low) & (ids < low + step)
                chunk, sources = members[is_in], there[members[firsts[low : low + step]]]
                own = series.subset(chunk)._replace(source=ids[is_in] - low)
                sums[chunk], sizes[chunk] = self._chunk(field, sources, own, coupling)
        return sums, sizes

    def _coupling(self, field: int, source: int, count: int) -> Array:
        count = self.tables.count if self._is_kept else count
        make = partial(self.tables.coupling, field, source, count)
        return self._kept.get(("coupling", count, field, source), make, self._is_kept)

    def _chunk(
        self, field: int, sources: Located, series: AxialSeries, coupling: Array
    ) -> tuple[Array, Array]:
        """For sources in one layer. Their `coupling` is found here if it is None."""
        tables, excitation, source = self.tables, self._excitation, int(sources.layers[0])
        is_kept = self._is_kept and len(sources.layers) == 1
        count = tables.count if is_kept else int(series.terms.max())

        def inputs() -> tuple[Array, ...]:
            weights = self._coupling(field, source, count) if coupling is None else coupling
            amplitudes = source_amplitudes(tables, weights, field, sources, excitation, count)
            amplitudes[:, PERTURBED] -= amplitudes[:, NOMINAL]
            return *tables.shell(field, self._is_far), np.ascontiguousarray(amplitudes.swapaxes(1, 2))

        ends = field, self._is_far, source, sources.is_far, float(sources.radii[0])
        key = count, ends, excitation.is_total, excitation.is_dual, excitation.ring
        sums, sizes = axial_sums(*self._kept.get(key, inputs, is_kept), series, tables.arithmetic.nepers)
        return sums, sizes


def _per_dyadic(entries: Array) -> Array:
    """The largest of G_e's five, and of G_m's four."""
    return np.maximum.reduceat(l1_modulus(entries), [0, 5], axis=-1)


def _cartesian(entries: Array, angles: Angles) -> Array:
    rows, columns = np.array(angles.here)[_ROWS], np.array(angles.there)[_COLUMNS]
    dyads = (rows[..., None] * columns[..., None, :]).reshape(9, -1, 9).swapaxes(0, 1)
    return np.concatenate([entries[:, None, :5] @ dyads[:, :5], entries[:, None, 5:] @ dyads[:, 5:]], axis=1)


def pattern_norm(
    stack: Stack, effort: Effort, there: Located, moment: Array, excitation: Excitation
) -> Estimate:
    """∫|G_e·moment|² dΩ of the series alone, for one source."""
    arithmetic = effort.arithmetic
    plan = truncation.plain_plan(stack, effort, truncation.far_count(stack, effort.nepers, 1 + there.is_far))
    count = int(plan.terms)
    tables = RadialTables(stack, arithmetic, count)
    coupling = tables.coupling(tables.last, int(there.layers[0]), count)
    amplitudes = source_amplitudes(tables, coupling, tables.last, there, excitation, count)[0, ..., OUT]
    _, value, slope = (wave[0, :, OUT] for wave in tables.waves(tables.last, there.radii, True, count))
    squares = squared_modulus(amplitudes * np.stack([slope, slope, value], axis=-1))
    n = arithmetic.real(np.arange(count + 1))
    radial, tangential = kernels.power_terms(n, squares[..., 0], squares[..., 1] + squares[..., 2])
    along, *across = squared_modulus(dot(there.frames[0], moment))
    terms = radial * along + tangential * sum(across)
    norm, scale = terms[NOMINAL].sum(), (radial[NOMINAL] + tangential[NOMINAL]).sum() * (along + sum(across))
    rounding = power_rounding(arithmetic, terms)
    remainder = truncation.series_tail(arithmetic, terms[:1])
    return Estimate.single(norm, remainder, rounding, scale, truncation.limit_reason(stack), plan.at_limit)


def power_rounding(arithmetic: Arithmetic, terms: Array) -> Real:
    """The rounding error of a sum of positive terms[run, n]."""
    roundings = _POWER_ROUNDINGS + _POWER_ROUNDINGS_PER_DEGREE * (terms.shape[1] - 1)
    return (
        SERIES_SAFETY * l1_modulus(change(terms)).sum() + arithmetic.unit * roundings * terms[NOMINAL].sum()
    )
