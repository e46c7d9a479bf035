"""The spherical vector waves of all degrees and orders, as numbers."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._errors import ConvergenceError, InputError
from ...numerics.precision import Arithmetic, Array, conjugate, l1_modulus, midpoint, sqrt, times_i
from ...numerics.special import harmonics, spherical_bessel
from ..core import (
    DEFAULT_RTOL,
    Effort,
    Estimate,
    Executor,
    Job,
    Numbers,
    Places,
    Progress,
    RequestedAccuracy,
    Result,
    block_name,
    blocks,
    checks,
    length,
    refined,
    run,
)
from .loops import wave_table

# Past about 1900, a sectoral harmonic can underflow where those above it are not small.
MAX_DEGREE = 1500
_KINDS = ("outgoing", "j", "y", "h1", "h2")
_MIRRORED = {"h1": "h2", "h2": "h1"}
# Points times modes in one task. Arbitrary.
_BLOCK = 40_000
# Of |k|r. Arbitrary: the phase then has lost half the digits of a double.
_MAX_SIZE = 1e8
# ψ, and the three components of each of L, M and N.
_ENTRIES = 10
# Roundings in a wave: in all, for each radian of its phase, and for each degree. Arbitrary upper bounds,
# which tests/media/waves compares with more digits.
_ROUNDINGS, _PHASE_ROUNDINGS, _DEGREE_ROUNDINGS = 16, 4, 8
# Arbitrary: with more bits than a double's, one point's table takes about a gigabyte at this degree.
_MAX_PRECISE_DEGREE = 400


class WaveTable(NamedTuple):
    """Each mode's degree `n` and order `m`; `psi` as (..., modes); `L`, `M` and `N` as (..., modes, 3)."""

    n: np.ndarray
    m: np.ndarray
    psi: Result
    L: Result
    M: Result
    N: Result

    def mode(self, n: int, m: int) -> int:
        """Where a mode is on the axis of modes."""
        n = checks.whole("n", n, 1, int(self.n[-1]))
        return n * (n + 1) + checks.whole("m", m, -n, n) - 1


def spherical_waves(
    degree: int,
    k: Numbers,
    points: Numbers,
    kind: str = "outgoing",
    *,
    convention: str = "physics",
    rtol: float = DEFAULT_RTOL,
    digits: int | None = None,
    executor: Executor = None,
    progress: Progress | None = None,
) -> WaveTable:
    """ψ = z_n(kr) Y_n^m(θ, φ), L = ∇ψ, M = ∇×(ψR) and N = ∇×M/k, in Cartesian components.

    The modes run over n = 1 … `degree` and, within each, m = −n … n. Y is orthonormal and has the
    Condon–Shortley phase, so these are ``sg.waves.spherical(..., parity=None)`` times
    √((2n+1)(n−m)!/4π(n+m)!). Each wave is right to `rtol` of the largest of its degree at that point.

    Parameters
    ----------
    k
        The wavenumber in the medium, which may be complex. An array of them adds a leading axis.
    kind
        z_n: "j", "y", "h1", "h2", or "outgoing" for the Hankel function that the convention calls for.
    convention
        "engineering" is exp(+jωt): Y then has exp(−jmφ), and the outgoing wave is "h2".
    """
    degree, kind = checks.whole("degree", degree, 1, MAX_DEGREE), checks.chosen("kind", kind, _KINDS)
    accuracy = RequestedAccuracy.checked(
        rtol, None, digits, checks.chosen("convention", convention, checks.CONVENTIONS)
    )
    k, points = checked_wavenumber(k), checks.points("points", points)
    if kind != "j" and (is_origin := np.asarray(~points.any(axis=-1))).any():
        place = checks.first("points", points, is_origin)
        raise InputError(f'{place} is the origin, where only the waves of kind="j" are finite')
    n, m = degrees_and_orders(degree)
    shape = (*k.shape, *points.shape[:-1], len(n))
    checks.require_room((*shape, _ENTRIES))
    if convention == "engineering":
        k, kind = k.conj(), _MIRRORED.get(kind, kind)
    rows, wavenumbers = points.reshape(-1, 3), k.ravel()
    if (reach := abs(k).max(initial=0) * length(rows).max(initial=0)) > _MAX_SIZE:
        raise InputError(f"|k|r reaches {reach:.3g}, past the limit of 1e8; check the units of k and points")
    pieces = blocks(len(rows), max(1, _BLOCK // len(n)))

    def task(number: int) -> tuple[str, Job]:
        index, piece = divmod(number, len(pieces))
        name = block_name(piece, len(pieces), f"at k = {wavenumbers[index]}" * (k.size > 1))
        return name, partial(_block, accuracy, degree, wavenumbers[index], Places(rows[pieces[piece]]), kind)

    table = np.empty((_ENTRIES, k.size, len(rows), len(n)), object if digits else complex)
    for number, values in enumerate(run(task, k.size * len(pieces), executor, progress)):
        index, piece = divmod(number, len(pieces))
        table[:, index, pieces[piece]] = values.reshape(len(values), _ENTRIES, len(n)).swapaxes(0, 1)
    table = table.reshape(_ENTRIES, *shape)
    L, M, N = (np.moveaxis(table[start : start + 3], 0, -1) for start in (1, 4, 7))
    return WaveTable(n, m, table[0], L, M, N)


def degrees_and_orders(degree: int) -> tuple[np.ndarray, np.ndarray]:
    """n and m of each mode, for n = 1 … `degree` and m = −n … n."""
    n = np.repeat(np.arange(1, degree + 1), 2 * np.arange(1, degree + 1) + 1)
    return n, np.arange(1, len(n) + 1) - n * (n + 1)


def checked_wavenumber(k: Numbers) -> np.ndarray:
    k = checks.finite("k", k, complex)
    if (is_zero := abs(k) < checks.SMALLEST).any():
        raise InputError(f"{checks.first('k', k, is_zero)} carries no wave; give a nonzero wavenumber")
    return k


class _EstimateWithPeaks(Estimate):
    """Its `scale` is the size of its largest value, which is as costly to find again as the table is."""

    def peaks(self) -> Array:
        return self.scale


def _block(accuracy: RequestedAccuracy, degree: int, k: complex, places: Places, kind: str) -> np.ndarray:
    def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
        arithmetic, chosen = effort.arithmetic, places[indices]
        _require_room(effort, degree, chosen)
        wavenumber, frames = arithmetic.complex(k), chosen.frames(arithmetic)
        radii = length(chosen.vectors(arithmetic))
        radial = spherical_bessel(arithmetic, wavenumber, radii, degree, kind)
        phases = order_phases(arithmetic, frames, degree)
        values, peaks = wave_table(radial, wavenumber, radii, frames, phases)
        # The recurrences lose no more than this, relative to each degree's largest wave.
        off_axis = np.maximum(-frames[:, 1, 2].astype(float), 1 / degree)
        loss = (
            _ROUNDINGS
            + _PHASE_ROUNDINGS * l1_modulus(wavenumber * radii)
            + arithmetic.real(degree * (_DEGREE_ROUNDINGS + 1 / off_axis))
        )
        none = arithmetic.real_zeros(len(indices), 1)
        rounding = (arithmetic.unit * loss * peaks)[:, None]
        return _EstimateWithPeaks(values.reshape(len(indices), 1, -1), none, rounding, peaks[:, None])

    return refined(evaluate, len(places), accuracy, lambda index: f"the waves at {places.describe(index)}")


def _require_room(effort: Effort, degree: int, places: Places) -> None:
    bits = effort.arithmetic.bits
    # A ball's memory grows with its bits, and a table's as the square of the degree.
    limit = int(_MAX_PRECISE_DEGREE / max(1, 0.75 + bits / 1000) ** 0.5)
    if not effort.arithmetic.is_double and degree > limit:
        cause, advice = (
            ("", "ask for fewer digits") if effort.is_precise else ("overflow a double or ", "loosen rtol")
        )
        raise ConvergenceError(
            f"the waves at {places.describe(0)} {cause}need {bits} bits, and such tables stop at the degree "
            f"{limit}; lower degree = {degree}, or {advice}"
        )


def order_phases(arithmetic: Arithmetic, frames: Array, highest: int) -> Array:
    """Y over the Legendre factor from `harmonics` at |m|, as [m, point]. Negative m count from the end."""
    azimuth_phase = frames[:, 2, 1] - times_i(frames[:, 2, 0])
    phases = arithmetic.zeros(2 * highest + 1, len(frames))
    phases[0], phases[1 : highest + 1] = phases[0] + 1 / sqrt(4 * arithmetic.pi), azimuth_phase
    phases[: highest + 1] = midpoint(np.cumprod(phases[: highest + 1], axis=0))
    phases[:highest:-1] = conjugate(phases[1 : highest + 1]) * (-1) ** np.arange(1, highest + 1)[:, None]
    return phases


def harmonics_by_order(
    arithmetic: Arithmetic, frames: Array, degree: int, orders: Iterable[int]
) -> Iterator[tuple[int, np.ndarray, Array]]:
    """For each order: m, its degrees n ≥ 1, and [Y or the θ or φ component of r∇Y, n, point]."""
    cosines, sines, wanted = frames[:, 0, 2], -frames[:, 1, 2], set(map(int, orders))
    phases = order_phases(arithmetic, frames, max(map(abs, wanted), default=0))
    for order in sorted(set(map(abs, wanted))):
        low = max(order, 1)
        plain = harmonics(cosines, sines, order, degree)[:, low:]
        for m in sorted(wanted & {order, -order}, reverse=True):
            table = plain * phases[m]
            table[2] = times_i(table[2] if m >= 0 else -table[2])
            yield m, np.arange(low, degree + 1), table
