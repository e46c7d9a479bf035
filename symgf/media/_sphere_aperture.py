"""The field of an aperture in a sphere's conducting core, as a sum over degrees and orders."""

from typing import Any

import numpy as np

from ..kernels import _sphere as kernels
from ..kernels import _waves as waves
from ..numerics._scalars import size, sqrt, squared_modulus
from . import _sphere_truncation as truncation
from ._accuracy import Effort, Estimate, largest
from ._aperture_modes import ROUGH, Modes, Projector
from ._constants import VACUUM_IMPEDANCE
from ._sources import Aperture
from ._sphere_loops import OUT
from ._sphere_series import Located, gain_noise
from ._sphere_stack import TE, TM, Stack, Tables, driven
from ._tasks import blocks
from ._wave_tables import harmonics_by_order

MAX_DEGREE = 1200
# Near the core, first try so many degrees past the guided ones: a smooth field needs no more.
_FIRST_TRY = 48
_MAX_GROWTH = 30
_CHUNK = 100_000  # points times degrees
_LIMIT = (
    f"an aperture's series stops at the degree {MAX_DEGREE}, which a field with edges needs within about 2% of "
    f"the core, or its integrals do not settle. {ROUGH}"
)


class ApertureSeries:
    def __init__(self, stack: Stack, aperture: Aperture) -> None:
        self._stack, self._projector = stack, Projector(aperture)
        self._known: dict[tuple[Effort, int], Modes] = {}

    def fields(self, effort: Effort, here: Located, is_total: np.ndarray) -> Estimate:
        """E and H as two groups of three."""
        arithmetic, stack = effort.arithmetic, self._stack
        ratio = np.minimum(stack.radii[0] / here.radii.astype(float), 1) * (not here.is_far)
        has_field = here.layers > 0
        wanted = truncation.far_count(stack, effort.nepers, 1)
        if not here.is_far:
            guided = truncation.near_count(stack, effort.nepers, np.zeros(1))[0]
            nearest = ratio[has_field].max(initial=0, keepdims=True)
            wanted = min(truncation.near_count(stack, effort.nepers, nearest)[0], guided + _FIRST_TRY)
        tables, modes, at_limit = self._prepared(effort, wanted)
        values, errors = arithmetic.zeros(len(ratio), 2, 3), arithmetic.real_zeros(3, len(ratio), 2)
        kinds = 2 * here.layers + is_total
        for kind in np.unique(kinds[has_field]):
            members, (layer, with_direct) = np.flatnonzero(kinds == kind), divmod(int(kind), 2)
            amplitudes = _radial_amplitudes(tables, layer, bool(with_direct))
            for block in blocks(len(members), max(1, _CHUNK // tables.count)):
                chunk = members[block]
                radial = _radial_functions(tables, amplitudes, layer, here.radii[chunk], here.is_far)
                factors = _factors(tables, stack, layer)
                values[chunk] = _summed(tables, modes, radial[:, :, 0], factors, here.frames[chunk])
                errors[:, chunk] = _errors(tables, modes, radial, factors, here[chunk], ratio[chunk])
        left, rounding, typical = errors
        return Estimate(values, left, rounding, np.maximum(typical, largest(values)), _LIMIT, at_limit)

    def pattern_norm(self, effort: Effort) -> Estimate:
        """∫|F|² dΩ."""
        arithmetic = effort.arithmetic
        tables, modes, at_limit = self._prepared(effort, truncation.far_count(self._stack, effort.nepers, 1))
        amplitudes = _radial_amplitudes(tables, tables.last, True)
        _, value, slope = _radial_functions(tables, amplitudes, tables.last, tables.radii[:1], True)[
            ..., 0, :
        ]
        reach = np.stack([value[TE], slope[TM] * _factors(tables, self._stack, tables.last)[0][TM]], axis=1)
        n = np.arange(tables.count + 1)
        gains, strengths = (
            squared_modulus(reach) * (n * (n + 1)),
            squared_modulus(modes.amplitudes).sum(axis=-1),
        )
        terms = (gains * strengths).sum(axis=1)
        norm = terms[0].sum()
        blurred = (gains[0] * modes.errors * (2 * sqrt(strengths) + modes.errors)).sum()
        bounds = gains[0].sum(axis=0) * (strengths.sum(axis=0).max() + modes.unseen * modes.unseen)
        left = blurred + truncation.series_tail(arithmetic, bounds[None])[0]
        rounding = 2 * size(terms[1] - terms[0]).sum() + arithmetic.unit * (32 + 4 * tables.count) * norm
        return Estimate.single(norm, left, rounding, norm, _LIMIT, at_limit)

    def _prepared(self, effort: Effort, wanted: float) -> tuple[Tables, Modes, bool]:
        limit = min(
            MAX_DEGREE if effort.arithmetic.is_double else MAX_DEGREE // 6, truncation.term_limit(self._stack)
        )
        degree = int(min(np.ceil(max(wanted, 8) * effort.growth), max(limit, min(wanted, MAX_DEGREE))))
        if (effort, degree) not in self._known:
            # A higher degree brings more nodes of itself.
            finer = effort._replace(growth=min(effort.growth, 2))
            self._known[effort, degree] = self._projector.modes(finer, degree)
        at_limit = degree >= limit or effort.growth > _MAX_GROWTH
        return Tables(self._stack, effort.arithmetic, degree), self._known[effort, degree], at_limit


def _radial_amplitudes(tables: Tables, layer: int, with_direct: bool) -> Any:
    """[polarisation, twin, n, wave] of f, for an aperture field of unit amplitude."""
    count, coupling = tables.count, tables.coupling(layer, 1, tables.count)
    _, value, slope = tables.waves(1, tables.radii[:1], False, count)
    value, slope = driven(coupling[:, TM], value)[0], driven(coupling[:, TE], slope)[0]
    if with_direct and layer == 1:
        direct = tables.surface_direct(count)
        value[..., OUT] += direct[0]
        slope[..., OUT] += direct[1]
    return np.array(kernels.aperture_amplitudes(tables.radii[0], value, slope))


def _radial_functions(tables: Tables, amplitudes: Any, layer: int, radii: Any, is_far: bool) -> Any:
    """[f/r² or f/r or f′/r, polarisation, twin, point, n]."""
    bases = np.array(tables.waves(layer, radii, is_far, tables.count))
    return (bases[:, None, None] * amplitudes[None, :, :, None]).sum(axis=-1)


def _factors(tables: Tables, stack: Stack, layer: int) -> Any:
    """[E or H][polarisation]: what multiplies the wave M or N that each of them is."""
    k0, impedance = tables.arithmetic.real(stack.k0), tables.arithmetic.real(VACUUM_IMPEDANCE)
    chi = tables.chi
    of_e, te_h, tm_h = kernels.aperture_factors(k0, impedance, chi[TM, 1], chi[TM, layer], chi[TE, layer])
    return (1 + 0 * of_e, of_e), (te_h, tm_h)


def _summed(tables: Tables, modes: Modes, radial: Any, factors: Any, frames: Any) -> Any:
    angular = tables.arithmetic.zeros(2, 3, tables.count + 1, len(frames))
    columns = {int(m): index for index, m in enumerate(modes.orders)}
    for m, degrees, table in harmonics_by_order(tables.arithmetic, frames, tables.count, modes.orders):
        angular[:, :, degrees[0] :] += modes.amplitudes[:, None, degrees[0] :, columns[m], None] * table
    n, fields = np.arange(tables.count + 1)[:, None], tables.arithmetic.zeros(2, 3, len(frames))
    for wave in (TE, TM):
        (R, V, S), is_n = radial[:, wave].swapaxes(1, 2), (wave == TM, wave == TE)
        N = np.array(waves.wave_n(n, R, S, *angular[wave])).sum(axis=1)
        M = np.array([0 * V, *waves.wave_m(V, *angular[wave, 1:])]).sum(axis=1)
        for field in range(2):
            fields[field] += factors[field][wave] * (N if is_n[field] else M)
    return (np.moveaxis(fields, -1, 0)[..., None] * frames[:, None]).sum(axis=2)


def _errors(tables: Tables, modes: Modes, radial: Any, factors: Any, here: Located, ratio: np.ndarray) -> Any:
    """Truncation, rounding and the field's typical size, from bounds that hold in every direction."""
    arithmetic, n = tables.arithmetic, np.arange(tables.count + 1)
    root = sqrt(arithmetic.real(n * (n + 1)))
    R, V, S = size(np.stack([radial[:, :, 0], radial[:, :, 1] - radial[:, :, 0]], axis=2))
    as_m, as_n = V * root, S * root + R * (n * (n + 1))
    # [field, polarisation, value or change, point, n], for amplitudes whose squares sum to one
    reach = np.array([[as_m[TE], as_n[TM]], [as_n[TE], as_m[TM]]])
    reach = reach * size(np.array(factors))[:, :, None, None, None] / sqrt(4 * arithmetic.pi)
    peaks, strengths = sqrt(arithmetic.real(2 * n + 1)), sqrt(squared_modulus(modes.amplitudes).sum(axis=-1))
    typical, change = np.moveaxis((reach * strengths[:, None, None]).sum(axis=1), 1, 0)
    either = reach[:, :, 0].sum(axis=1) * peaks
    # What stands above the integrals' own error must be seen to die out.
    signal = np.maximum(strengths.sum(axis=0) - 8 * modes.errors, modes.unseen / (n + 1))
    left = truncation.series_tail(arithmetic, either * signal, np.minimum(ratio, 0.9)) + (
        either * modes.errors
    ).sum(-1)
    phase = tables.k[here.layers] * (tables.radii[-1] if here.is_far else here.radii)
    noise = (typical * (8 + 4 * n + 2 * size(phase)[:, None])).sum(axis=-1) * gain_noise(arithmetic, phase)
    rounding = arithmetic.unit * noise + 2 * change.sum(axis=-1)
    return np.array([left.T, rounding.T, typical.max(axis=-1).T])
