"""Plane layers at one frequency: the dyadics of a point source."""

from dataclasses import replace

import numpy as np

from ..._errors import InputError
from ...numerics.precision import DOUBLE, Array
from ..core import (
    VACUUM_IMPEDANCE,
    Dipole,
    Effort,
    Estimate,
    Excitation,
    Places,
    Solver,
    Source,
    direct_dyadics,
    dot,
    is_transparent,
    meeting_its_image,
)
from .dipole import SHARES, DipoleEmitter
from .integrals import SommerfeldIntegrals, layers_of
from .power import hemisphere_norm
from .stack import PlaneStack, snapped


class PlaneSolver(Solver):
    open_layer, has_precise_power = 0, False

    def __init__(self, given: PlaneStack) -> None:
        self.k0, self.given, self.ground = given.k0, given, SommerfeldIntegrals(given)
        self.eps, self.mu = (np.append(chi, [1] * given.is_grounded) for chi in (given.eps, given.mu))

    def layers(self, places: Places) -> np.ndarray:
        return layers_of(self.given, places)

    def clearances(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(abs(points[:, 2:] - self.given.interfaces).min(axis=1))

    def placed(self, places: Places) -> Places:
        """Checked if they are far, and otherwise moved onto the interfaces that they lie on."""
        if not places.is_far:
            return replace(places, rows=snapped(self.given.interfaces, places.rows))
        layers, is_oblique = self.layers(places), places.rows[:, :2].any(axis=1)
        for layer in np.unique(layers) if len(self.ground.stack.interfaces) else ():
            if places.kind == "angles" or (is_oblique & (layers == layer)).any():
                self.require_clear(int(layer), places.describe(int(np.argmax(layers == layer))), places.kind)
        return places

    def require_clear(self, layer: int, place: str, kind: str) -> None:
        if not is_transparent(self.eps[layer], self.mu[layer]):
            side = (
                f"the {'lower' if layer else 'upper'} half-space, which has loss or gain or carries no wave"
            )
            raise InputError(
                f"{place} lies in {side}. There the field does not fall as exp(ikr)/r, so it has no far "
                "field; use fields(), or look in the other half-space"
                if kind == "angles"
                else f"the plane wave comes obliquely from {side}, and would grow along the interfaces; send "
                "it along the z axis, or make that half-space lossless"
            )

    def dyadics(self, effort: Effort, places: Places, sources: Places, excitation: Excitation) -> Estimate:
        arithmetic, stack = effort.arithmetic, self.ground.stack
        places, sources = self.placed(places), self.placed(sources)
        if not (places.is_far or sources.is_far):
            self._require_finite(places, sources)
        values, rounding = arithmetic.zeros(len(places), 2, 3, 3), arithmetic.real_zeros(len(places), 2)
        for part in self.ground.fields(arithmetic, places, sources, DipoleEmitter(), excitation.is_dual):
            values[part.indices] += part.values * arithmetic.complex(SHARES[part.order])
            rounding[part.indices] += part.noise[..., 0]
        values = values.reshape(-1, 2, 9)
        is_total = excitation.is_total | (self.layers(places) != self.layers(sources))
        layers = self.ground.of(sources)
        if (chosen := np.flatnonzero(is_total & (self.ground.of(places) == layers))).size:
            direct, noise = direct_dyadics(
                arithmetic,
                stack.k(arithmetic)[layers[chosen]],
                places[chosen].vectors(arithmetic),
                sources[chosen].vectors(arithmetic),
                (places.is_far, sources.is_far),
            )
            values[chosen] += direct
            rounding[chosen] += noise
        return Estimate(values, 0 * rounding, rounding)

    def _require_finite(self, places: Places, sources: Places) -> None:
        is_on = np.isin(places.rows[:, 2], self.ground.stack.interfaces)
        for index in np.flatnonzero((places.rows == sources.rows).all(axis=1) & is_on)[:1]:
            raise meeting_its_image(places.describe(index))

    def power_estimate(self, effort: Effort, source: Source) -> Estimate:
        """Of the waves that spread into the lossless half-spaces. Guided waves are left out."""
        k = self.k(DOUBLE)
        parts = [
            hemisphere_norm(
                lambda rings: self.far_harmonics(effort, rings, source),
                layer == 0,
                abs(k[-1 - layer].real / k[layer]),
            ).times(self.admittances()[layer] / 2)
            for layer in (0, -1)
            if self.admittances()[layer]
        ]
        values, truncation, rounding, scale = (
            sum(column) for column in zip(*(part[:4] for part in parts), strict=True)
        )
        return Estimate(
            values, truncation, rounding, scale, parts[0].limit, any(part.at_limit for part in parts)
        )

    def relative_admittances(self, angles: np.ndarray) -> Array:
        admittances = self.admittances()
        return admittances[self.layers(Places(angles, "angles"))] / admittances[0]

    def far_harmonics(self, effort: Effort, rings: Places, source: Source) -> Estimate:
        """The Fourier coefficients in φ of the far E, about any one vertical, as values [ring, 1, harmonic].

        `rings` are angles with φ = 0. Here the harmonics are the θ and φ components of the orders 0, 1 and
        −1 about the source. The errors are at least the root mean squares over a ring.
        """
        is_total = isinstance(source, Dipole)
        if isinstance(source, Dipole):
            source = type(source)(np.multiply(source.position, [0, 0, 1]), source.moment)
        turns = np.outer(np.arange(3), [0, 2 * np.pi / 3])
        places = Places((rings.rows[:, None] + turns).reshape(-1, 2), "angles")
        field = self.radiation(effort, places, source, is_total).groups([0])
        samples = dot(field.values, places.frames(DOUBLE)[:, 1:]).reshape(-1, 3, 2)
        truncation, rounding = (error.reshape(-1, 3).max(axis=1, keepdims=True) for error in field[1:3])
        return Estimate(np.fft.fft(samples, axis=1, norm="forward").reshape(-1, 1, 6), truncation, rounding)

    def admittances(self) -> np.ndarray:
        """Of each layer that carries waves without loss, and zero for the rest."""
        carries = is_transparent(self.eps, self.mu)
        carries[len(self.given.eps) :] = False
        return np.asarray(carries * np.sqrt(abs(self.eps / self.mu)) / VACUUM_IMPEDANCE)
