"""The field of an aperture in a sphere's conducting core, as a sum over degrees and orders."""

from typing import NamedTuple

import numpy as np

from ...kernels import sphere as kernels
from ...kernels import waves
from ...numerics.precision import DOUBLE, Arithmetic, Array, erfc_window, l1_modulus, sqrt, squared_modulus
from ...numerics.rounding import NOMINAL, PERTURBED, SERIES_SAFETY
from ..core import VACUUM_IMPEDANCE, Apertures, Effort, Estimate, Places, Stack, blocks, largest, term_limit
from ..waves import harmonics_by_order
from . import truncation
from .aperture_modes import ApertureModes, Projector, summed
from .loops import OUT
from .series import Located, gain_noise, power_rounding
from .tables import TE, TM, RadialTables, driven

# The constants below are arbitrary. The tests of apertures, or `python -m campaigns.solvers sphere`, would
# show one that makes an error estimate too small.
_MIN_DEGREE, MAX_DEGREE, _MAX_PRECISE_DEGREE = 8, 1200, 200
# Near the core, first try so many degrees past the guided ones: a smooth field needs no more.
_FIRST_TRY = 48
# Integrals that have not settled with this many times their nodes are at their rounding.
_MAX_NODE_GROWTH = 2
# The integrals are in doubles, so the rounding floor is this much higher than for other sources.
_FLOOR_FACTOR = 10
_CHUNK = 100_000  # points times degrees
# The shorter of the two windows as a share of the longer, and what multiplies the change between them.
_SHORTER, _WINDOW_SAFETY = 0.8, 10
# How far a probe lies to one side of its direction, along θ̂ and φ̂, times the degree.
_PROBE_OFFSET = 0.83, 0.59
# An amplitude is signal where it exceeds so many times the error of its integral.
_SIGNAL_TO_ERROR = 8
# The ratio of successive terms that is assumed on the core itself.
_SLOWEST_DECAY = 0.999
# The floor of a term's error, in roundings: a constant, and so many for each degree and each radian of kr.
_ROUNDINGS, _ROUNDINGS_PER_DEGREE, _ROUNDINGS_PER_RADIAN = 8, 4, 2
_LIMIT = (
    f"an aperture's series stops at the degree {MAX_DEGREE} ({_MAX_PRECISE_DEGREE} under digits=), too few "
    "beside one of its edges, and its integrals at their rounding. Loosen rtol, or give an atol"
)
_FAR_LIMIT = (
    "an aperture's integrals are at their rounding, as when its field ripples too finely to radiate, or its "
    f"series is at the last degree, {MAX_DEGREE} ({_MAX_PRECISE_DEGREE} under digits=). Loosen rtol, give an "
    "atol, or pass digits="
)


class _Errors(NamedTuple):
    """Each is [point, E or H]."""

    tail: Array
    integrals: Array
    rounding: Array
    typical: Array  # the field's root mean square at that radius


class ApertureSeries:
    """The apertures' tangential E is expanded in vector spherical harmonics, and each term radiates alone."""

    def __init__(self, stack: Stack, apertures: Apertures) -> None:
        names = [f"the field of source[{index}]" for index in range(len(apertures.members))]
        names = ["the aperture's field"] if len(names) == 1 else names
        self._stack, self._projectors = stack, list(map(Projector, apertures.members, names))

    def fields(self, effort: Effort, here: Located, is_total: np.ndarray) -> Estimate:
        """E and H as two groups of three."""
        arithmetic, stack = effort.arithmetic, self._stack
        ratio = np.minimum(stack.radii[0] / here.radii.astype(float), 1) * (not here.is_far)
        has_field = here.layers > 0
        wanted = truncation.far_count(stack, effort.nepers, 1)
        if not here.is_far:
            guided, nearest = truncation.near_count(
                stack, effort.nepers, np.append(0, (ratio * has_field).max())
            )
            wanted = min(nearest, guided + _FIRST_TRY)
        tables, modes, is_last = self._prepared(effort, wanted)
        values, errors = arithmetic.zeros(len(ratio), 2, 3), arithmetic.real_zeros(4, len(ratio), 2)
        kinds = 2 * here.layers + is_total
        for kind in np.unique(kinds[has_field]):
            members, (layer, with_direct) = np.flatnonzero(kinds == kind), divmod(int(kind), 2)
            amplitudes = _radial_amplitudes(tables, layer, bool(with_direct))
            for block in blocks(len(members), max(1, _CHUNK // tables.count)):
                chunk = members[block]
                parts = self._summed(effort, tables, modes, amplitudes, here[chunk], ratio[chunk])
                values[chunk], errors[:, chunk] = parts
        tail, integrals, rounding, typical = errors
        is_at_rounding = (tail <= integrals).all(axis=1) & (effort.growth > _MAX_NODE_GROWTH)
        remainder, scale = tail + integrals, _FLOOR_FACTOR * typical
        reason = _FAR_LIMIT if here.is_far else _LIMIT
        return Estimate(values, remainder, rounding, scale, reason, is_last | is_at_rounding)

    def pattern_norm(self, effort: Effort) -> Estimate:
        """∫|F|² dΩ."""
        arithmetic = effort.arithmetic
        tables, modes, is_last = self._prepared(effort, truncation.far_count(self._stack, effort.nepers, 1))
        last, n = tables.last, np.arange(tables.count + 1)
        radial = _radial_functions(
            tables, _radial_amplitudes(tables, last, True), last, tables.radii[:1], True
        )
        _, value, slope = radial[..., 0, :]
        sensitivities = np.stack([value[TE], slope[TM] * self._factors(tables, last)[0, TM]], axis=1)
        gains, strengths = (
            squared_modulus(sensitivities) * (n * (n + 1)),
            squared_modulus(modes.amplitudes).sum(axis=-1),
        )
        terms = (gains * strengths).sum(axis=1)
        norm = terms[NOMINAL].sum()
        integrals = (gains[NOMINAL] * modes.errors * (2 * sqrt(strengths) + modes.errors)).sum()
        bounds = gains[NOMINAL].sum(axis=0) * (strengths.sum(axis=0).max() + modes.unseen * modes.unseen)
        tail = truncation.series_tail(arithmetic, bounds[None])[0]
        rounding = power_rounding(arithmetic, terms)
        is_at_rounding = bool(tail <= integrals) and effort.growth > _MAX_NODE_GROWTH
        return Estimate.single(norm, tail + integrals, rounding, norm, _FAR_LIMIT, is_last or is_at_rounding)

    def _prepared(self, effort: Effort, wanted: float) -> tuple[RadialTables, ApertureModes, bool]:
        """The radial tables and the expansion to about the wanted degree, and whether that is the last."""
        limit = min(_MAX_PRECISE_DEGREE if effort.is_precise else MAX_DEGREE, term_limit(self._stack))
        degree = int(min(np.ceil(max(wanted, _MIN_DEGREE) * effort.growth), limit))
        # A higher degree brings more nodes of itself.
        slower = effort._replace(growth=min(effort.growth**0.5, _MAX_NODE_GROWTH))
        modes = summed([each.modes(slower, degree) for each in self._projectors], effort.arithmetic)
        return RadialTables(self._stack, effort.arithmetic, degree), modes, degree == limit

    def _factors(self, tables: RadialTables, layer: int) -> Array:
        """[E or H, polarisation]: what multiplies the wave M or N that each of them is."""
        k0, impedance = tables.arithmetic.real([self._stack.k0, VACUUM_IMPEDANCE])
        chi = tables.chi
        tm_e, te_h, tm_h = kernels.aperture_factors(k0, impedance, chi[TM, 1], chi[TM, layer], chi[TE, layer])
        return np.array([[1 + 0 * tm_e, tm_e], [te_h, tm_h]])

    def _summed(
        self,
        effort: Effort,
        tables: RadialTables,
        modes: ApertureModes,
        amplitudes: Array,
        here: Located,
        ratio: np.ndarray,
    ) -> tuple[Array, Array]:
        """For points in one layer: the fields, and their `_Errors`."""
        layer = int(here.layers[0])
        radial = _radial_functions(tables, amplitudes, layer, here.radii, here.is_far)
        factors = self._factors(tables, layer)
        terms = _terms(_angular(tables.arithmetic, modes, here.frames), radial[:, :, NOMINAL], factors)
        sensitivities = _sensitivities(tables, radial, factors)
        fields, errors = terms.sum(axis=-1), _errors(tables, modes, sensitivities, here, ratio)
        start = truncation.window_start(self._stack, effort.nepers)
        is_slow = (errors.tail > errors.typical * tables.arithmetic.real(np.exp(-effort.nepers))).any(axis=1)
        if not (here.is_far or effort.is_precise) and tables.count > start + _FIRST_TRY / 2 and is_slow.any():
            # Away from the aperture's edges, a window ends the series as it does a dipole's.
            slow = np.flatnonzero(is_slow)
            long, short = (_window(tables.count, start, effort.nepers, share) for share in (1, _SHORTER))
            windowed = (terms[slow] * long).sum(axis=-1)
            strongest = sensitivities[:, :, 0, slow, int(start) :].max(axis=(1, 3)).T
            tail = _WINDOW_SAFETY * largest(windowed - (terms[slow] * short).sum(axis=-1))
            tail = tail + strongest * self._filtered_out(modes, here.frames[slow], long)[:, None]
            is_better = (tail < errors.tail[slow]).all(axis=1)
            fields[slow[is_better]], errors.tail[slow[is_better]] = windowed[is_better], tail[is_better]
        return (fields[..., None] * here.frames[:, None]).sum(axis=2), np.array(errors)

    def _filtered_out(self, modes: ApertureModes, frames: Array, weights: np.ndarray) -> np.ndarray:
        """What a window takes from the aperture's own field near each direction: of a fine ripple, all.

        The probe is a little to one side, since the direction itself may be a node of the ripple.
        """
        frames, step = frames.astype(float), 1 / len(weights)
        x, y, z = (
            frames[:, 0] + step * (_PROBE_OFFSET[0] * frames[:, 1] + _PROBE_OFFSET[1] * frames[:, 2])
        ).T
        theta, phi = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
        in_doubles = modes._replace(amplitudes=modes.amplitudes.astype(complex))
        te, tm = _angular(DOUBLE, in_doubles, Places(np.column_stack([theta, phi]), "angles").frames(DOUBLE))
        rebuilt = (np.array(waves.wave_m(1, *te[1:])) + tm[1:]) @ weights
        return np.asarray(
            l1_modulus(rebuilt - sum(each.at(theta, phi) for each in self._projectors)).sum(axis=0)
        )


def _window(count: int, start: float, depth: float, share: float) -> np.ndarray:
    along = (np.arange(count + 1) - start) / ((count - start) * share)
    return np.array([erfc_window(fraction, depth * share) for fraction in along])


def _radial_amplitudes(tables: RadialTables, layer: int, with_direct: bool) -> Array:
    """[polarisation, run, n, wave] of f, for an aperture field of unit amplitude."""
    count, coupling = tables.count, tables.coupling(layer, 1, tables.count)
    _, value, slope = tables.waves(1, tables.radii[:1], False, count)
    value, slope = driven(coupling[:, TM], value)[0], driven(coupling[:, TE], slope)[0]
    if with_direct and layer == 1:
        direct = tables.surface_direct(count)
        value[..., OUT] += direct[0]
        slope[..., OUT] += direct[1]
    return np.array(kernels.aperture_amplitudes(tables.radii[0], value, slope))


def _radial_functions(
    tables: RadialTables, amplitudes: Array, layer: int, radii: Array, is_far: bool
) -> Array:
    """[f/r² or f/r or f′/r, polarisation, run, point, n]."""
    bases = np.array(tables.waves(layer, radii, is_far, tables.count))
    return (bases[:, None, None] * amplitudes[None, :, :, None]).sum(axis=-1)


def _angular(arithmetic: Arithmetic, modes: ApertureModes, frames: Array) -> Array:
    """[polarisation, Y or a component of r∇Y, point, n], summed over the orders."""
    degree, columns = modes.amplitudes.shape[1] - 1, {int(m): index for index, m in enumerate(modes.orders)}
    angular = arithmetic.zeros(2, 3, degree + 1, len(frames))
    for m, degrees, table in harmonics_by_order(arithmetic, frames, degree, modes.orders):
        angular[:, :, degrees[0] :] += modes.amplitudes[:, None, degrees[0] :, columns[m], None] * table
    return angular.swapaxes(2, 3)


def _terms(angular: Array, radial: Array, factors: Array) -> Array:
    """[point, E or H, spherical component, n]."""
    n, M, N = np.arange(radial.shape[-1]), [], []
    for wave in (TE, TM):
        R, V, S = radial[:, wave]
        M.append(np.array([0 * V, *waves.wave_m(V, *angular[wave, 1:])]))
        N.append(np.array(waves.wave_n(n, R, S, *angular[wave])))
    electric, magnetic = (
        M[TE] * factors[0, TE] + N[TM] * factors[0, TM],
        N[TE] * factors[1, TE] + M[TM] * factors[1, TM],
    )
    return np.moveaxis(np.array([electric, magnetic]), 2, 0)


def _sensitivities(tables: RadialTables, radial: Array, factors: Array) -> Array:
    """[E or H, polarisation, value or its change, point, n]: the field of a unit tangential E on the core."""
    n = np.arange(tables.count + 1)
    R, V, S = l1_modulus(
        np.stack([radial[:, :, NOMINAL], radial[:, :, PERTURBED] - radial[:, :, NOMINAL]], axis=2)
    )
    N = S + R * n
    return np.array([[V[TE], N[TM]], [N[TE], V[TM]]]) * l1_modulus(factors)[:, :, None, None, None]


def _errors(
    tables: RadialTables, modes: ApertureModes, sensitivities: Array, here: Located, ratio: np.ndarray
) -> _Errors:
    """From bounds that hold in every direction."""
    arithmetic, n = tables.arithmetic, np.arange(tables.count + 1)
    sensitivities = sensitivities * sqrt(arithmetic.real(n * (n + 1)) / (4 * arithmetic.pi))
    strengths = sqrt(squared_modulus(modes.amplitudes).sum(axis=-1))
    typical, change = np.moveaxis((sensitivities * strengths[:, None, None]).sum(axis=1), 1, 0)
    peaks = sensitivities[:, :, 0].sum(axis=1) * sqrt(arithmetic.real(2 * n + 1))
    # What stands above the integrals' own error must be seen to die out.
    signal = np.maximum(strengths.sum(axis=0) - _SIGNAL_TO_ERROR * modes.errors, modes.unseen / (n + 1))
    tail = truncation.series_tail(arithmetic, peaks * signal, np.minimum(ratio, _SLOWEST_DECAY))
    phase = tables.k[here.layers] * (tables.radii[-1] if here.is_far else here.radii)
    roundings = _ROUNDINGS + _ROUNDINGS_PER_DEGREE * n + _ROUNDINGS_PER_RADIAN * l1_modulus(phase)[:, None]
    noise = _norm(typical * roundings) * gain_noise(arithmetic, phase)
    rounding = arithmetic.unit * noise + SERIES_SAFETY * _norm(change)
    return _Errors(tail.T, _norm(peaks * modes.errors).T, rounding.T, _norm(typical).T)


def _norm(sizes: Array) -> Array:
    """The root sum of squares over n, without underflow."""
    top = sizes.max(axis=-1, keepdims=True)
    shares = sizes / (top + (top == 0).astype(int))
    return top[..., 0] * sqrt((shares * shares).sum(axis=-1))
