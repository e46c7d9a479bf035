"""The mean square of a body's far field on rings of one polar angle, from its wave coefficients.

About the vertical through the body, the waves of the order m radiate a multiple of exp(imφ). So the orders
add as squares (Parseval's theorem), and no pattern is sampled. Unlike the optical theorem, this leaves out
what the layers absorb or guide, and takes no difference of large powers.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ...kernels import plane as kernels
from ...numerics.integrate import bessel_cutoff
from ...numerics.precision import DOUBLE, Array, Number, l1_modulus
from ..core import Estimate, Places
from ..plane import DOWN, UP, Amplitudes, SommerfeldIntegrals
from .bodies import Basis, MieResponse
from .system import VALUE, OutgoingWaves

# Orders in φ of a dipole's field about the body. Arbitrary.
_MAX_ORDERS = 10_000
# Roundings in a wave: in all, and for each radian of its phase and each degree. Arbitrary.
_ROUNDINGS, _STEP_ROUNDINGS = 16, 2
_WAYS = (UP, DOWN)


class RingFields(NamedTuple):
    """A body's far field, for a moment whose components' moduli add up to one."""

    orders: np.ndarray
    harmonics: np.ndarray  # [ring, order, θ or φ component] of E at φ = 0
    # Root mean squares, as [ring, for the moment or for the worst axis, VALUE or TAIL or NOISE].
    norms: np.ndarray
    rounding: np.ndarray  # [ring], of the waves themselves


class _UnitWaves:
    """An `Emitter` whose columns are single plane waves: rising TE and TM, then falling. It keeps λ and u."""

    degree, extent = 0, 0.0

    def __init__(self) -> None:
        self.orders = [0]

    def at(self, lam: Array, u: Array, k: Number) -> Amplitudes:
        self.spectrum = lam, u
        waves = np.eye(4, dtype=complex).reshape(2, 2, 1, 4).repeat(len(lam), axis=2)
        return lambda _: dict(zip(_WAYS, waves, strict=True))


class FarZone:
    """What each plane wave that leaves `center` becomes on rings at φ = 0, which lie in one half-space.

    Phases are referred to the point z = 0 of the vertical through the center.
    """

    def __init__(self, ground: SommerfeldIntegrals, center: np.ndarray, rings: Places, is_dual: bool) -> None:
        origin, frames = Places.repeated(center * [0, 0, 1], len(rings)), rings.frames(DOUBLE)
        layer, group, emitter = ground.of(rings)[0], int(is_dual), _UnitWaves()
        k = ground.stack.k(DOUBLE)[layer]
        # [ring, component, wave]. A magnetic current's E is the dual problem's ∇×E.
        fields, self._noise = np.zeros((len(rings), 3, 4), complex), np.zeros((len(rings), 4))
        for part in ground.fields(DOUBLE, rings, origin, emitter, is_dual):
            fields[part.indices] += part.values[:, group]
            self._noise[part.indices] += part.noise[:, group]
        if layer == ground.of(origin[:1])[0]:
            sines, _, cosines = frames[:, 0].T
            self._spectrum = lam, u = k * sines, -1j * k * abs(cosines)
            way = UP if cosines[0] > 0 else DOWN
            direct = _unit_fields(lam, way * u, k)[group] * kernels.far_weight(u)
            columns = slice(0, 2) if way == UP else slice(2, 4)
            fields[..., columns] += (direct * np.exp(-1j * k * cosines * center[2])).T
            loss = DOUBLE.unit * (_ROUNDINGS + _STEP_ROUNDINGS * abs(k * center[2]))
            self._noise[:, columns] += loss * l1_modulus(direct).max(axis=1).T
        else:
            self._spectrum = emitter.spectrum
        self._fields = frames[:, 1:] @ fields

    def radiated(self, basis: Basis, sent: dict[int, Array], moment: Array) -> RingFields:
        """`sent` is that of `WaveCoefficients`, for one source."""
        count = len(self._fields)
        coefficients = {m: waves.reshape(len(waves), 9) for m, waves in sent.items()}
        amplitudes = OutgoingWaves(basis, list(sent), coefficients).at(*self._spectrum, basis.k)
        noise = self._noise + DOUBLE.unit * _STEP_ROUNDINGS * basis.degree * abs(self._fields).max(axis=1)
        # Each axis's part in the moment, and then the axes themselves.
        mixtures = np.kron(np.column_stack([moment, np.eye(3)]), np.eye(3))
        orders = sorted(sent, key=abs)
        harmonics = np.zeros((count, len(orders), 2), complex)
        norms, rounding = np.zeros((count, 4, 3)), np.zeros(count)
        for index, m in enumerate(orders):
            waves = np.concatenate([*map(amplitudes(m).get, _WAYS)]).swapaxes(0, 1)
            fields = ((self._fields @ waves).reshape(-1, 9) @ mixtures).reshape(count, 2, 4, 3)
            harmonics[:, index] = fields[:, :, 0, VALUE]
            norms += (fields.real**2 + fields.imag**2).sum(axis=1)
            rounding += (noise * abs(waves[..., VALUE::3]).max(axis=2)).sum(axis=1) ** 2
        norms = np.stack([norms[:, 0], norms[:, 1:].max(axis=1)], axis=1)
        return RingFields(np.array(orders, int), harmonics, np.sqrt(norms), np.sqrt(rounding))


def far_reach(ball: MieResponse, basis: Basis, lam: float) -> np.ndarray:
    """For each |m|, the logarithm of the most that its waves scatter afar, over those of the degree 1.

    It is at most 0. `lam` is the largest horizontal wavenumber that escapes. At the complex angle α of such
    a wave, the harmonics grow by |exp(±iα)| with each degree.
    """
    sine, mie = lam / abs(basis.k), abs(ball.transition(basis, (0,))[0]).reshape(-1, 2).max(axis=1)
    levels = np.append(0, np.cumsum(np.log(basis.steps[2:] * (sine + math.hypot(1, sine)))))
    # A resonance makes up for weak radiation.
    levels += np.log(np.fmax(mie / mie[0], 1))
    return np.append(0, np.minimum(np.maximum.accumulate(levels[::-1])[::-1], 0))


def _unit_fields(lam: Array, rate: Array, k: Number) -> np.ndarray:
    """[E or ∇×E, TE or TM, component, ring] of the waves at φ = 0, in the medium that they start in."""
    curl_along, curl_up, along, up, curl_across = kernels.wave_fields(lam, rate, k, 1.0, 1.0)
    table = np.zeros((2, 2, 3, len(lam)), complex)
    table[0, 0, 1], table[0, 1, 0], table[0, 1, 2] = 1, along, up
    table[1, 0, 0], table[1, 0, 2], table[1, 1, 1] = curl_along, curl_up, curl_across
    return table


def with_dipole(
    orders: np.ndarray, body: Estimate, dipole: Estimate, lam: np.ndarray, offset: np.ndarray
) -> Estimate:
    """The harmonics of a body's field and a dipole's together.

    Each has values [ring, 1, harmonics]. The dipole's are the orders 0, 1 and −1 about its own vertical,
    which lies at `offset` from the body's. `lam` is each ring's horizontal wavenumber.
    """
    phase, highest = abs(lam).max() * math.hypot(*offset), abs(orders).max(initial=1)
    if phase > _MAX_ORDERS:
        raise ConvergenceError(
            "the far field has too many lobes to be summed; the source is too far from the body"
        )
    # Orders that the body lacks may alias one another, since only the sum of their squares counts.
    count = int(highest + max(highest, bessel_cutoff(phase, DOUBLE.nepers) + DOUBLE.nepers / 4)) + 2
    turns = np.exp(2j * math.pi * np.arange(count) / count)
    own = dipole.values.reshape(len(lam), 3, 2).swapaxes(1, 2) @ turns ** np.array([[0], [1], [-1]])
    shift = np.exp(-1j * lam[:, None, None] * (offset[0] * turns.real + offset[1] * turns.imag))
    harmonics = np.fft.fft(own * shift, norm="forward")
    harmonics[..., orders] += body.values.reshape(len(lam), len(orders), 2).swapaxes(1, 2)
    # The error of the phase reaches the power only through the body's field.
    drift = DOUBLE.unit * _STEP_ROUNDINGS * phase * np.linalg.norm(body.values, axis=2)
    return body._replace(
        values=harmonics.reshape(len(lam), 1, -1), rounding=body.rounding + dipole.rounding + drift
    )
