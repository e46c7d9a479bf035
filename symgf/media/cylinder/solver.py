"""A layered cylinder at one frequency: which layer each point is in, and which waves reach it."""

from collections.abc import Iterator

import numpy as np

from ..._errors import InputError
from ...numerics.precision import DOUBLE, Array, l1_modulus, sqrt, squared_modulus
from ..core import (
    FLOOR,
    AxialSlot,
    Effort,
    Estimate,
    Excitation,
    ModalSolver,
    Places,
    PlaneWave,
    RequestedAccuracy,
    Source,
    Stack,
    dipole_pattern_norm,
    direct_dyadics,
    is_transparent,
    largest,
    merged_stack,
    null_scale,
    refined,
    vectors_in,
)
from .far_field import FarPair
from .grid import TOO_MANY_TERMS
from .layer_to_layer import LayerPair
from .near_field import NearPair
from .points import TRANSVERSE, CylindricalPoints, layers_about_axis
from .power import pattern_norm

# In radians. Derived: some roundings of π, so that theta = numpy.pi is on the axis.
_ON_AXIS = 4e-15


class CylinderSolver(ModalSolver):
    """Interfaces that reflect nothing are left out of the spectrum, and count only for the scattered part."""

    has_precise_power, beside_share = False, 0.1

    def __init__(self, given: Stack) -> None:
        self.k0, self.eps, self.mu, self.given = given.k0, given.eps, given.mu, given
        self._is_uniform, self._stack = not given.reflects.any(), merged_stack(given)

    def layers(self, places: Places) -> np.ndarray:
        return layers_about_axis(self.given.radii, places)

    def clearances(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(abs(np.hypot(*points.T[:2])[:, None] - self.given.radii).min(axis=1))

    def dyadics(self, effort: Effort, places: Places, sources: Places, excitation: Excitation) -> Estimate:
        arithmetic, stack = effort.arithmetic, self._stack
        here, there = (self._located(effort, own) for own in (places, sources))
        total = self._zeros(effort, len(places), 9)
        for chosen, pair in self._layer_pairs(effort, here, there, excitation.is_dual):
            _store(total, chosen, pair.estimate())
        is_total = excitation.is_total | (self.layers(places) != self.layers(sources))
        if (chosen := np.flatnonzero(is_total & ((here.layers == there.layers) | self._is_uniform))).size:
            direct, noise = direct_dyadics(
                arithmetic,
                stack.k(arithmetic)[there.layers[chosen]],
                vectors_in(arithmetic, stack, places[chosen], TRANSVERSE),
                vectors_in(arithmetic, stack, sources[chosen], TRANSVERSE),
                (places.is_far, sources.is_far),
            )
            total.values[chosen] += direct
            total.rounding[chosen] += noise
        if places.is_far or sources.is_far:
            return total
        k = l1_modulus(stack.k(arithmetic))[here.layers]
        return total._replace(scale=null_scale(total.values, k, (0, _nearness(k, here, there))))

    def radiation(self, effort: Effort, places: Places, source: Source, is_total: bool) -> Estimate:
        if not isinstance(source, AxialSlot):
            return super().radiation(effort, places, source, is_total)
        arithmetic, total = effort.arithmetic, self._zeros(effort, len(places), 3)
        there = CylindricalPoints.of_slot(arithmetic, self._stack, source, len(places))
        here = self._located(effort, places)
        for chosen, pair in self._layer_pairs(effort, here, there, False, source):
            _store(total, chosen, pair.estimate())
        layers = self.layers(places)
        electric, magnetic = self.field_factors(arithmetic, layers[:1], layers, False).T
        voltage = arithmetic.complex(source.voltage)
        factors = np.stack([0 * electric + 1, magnetic / electric], axis=-1) * voltage
        values = total.values * factors[..., None]
        truncation, rounding = (error * l1_modulus(factors) for error in total[1:3])
        k = l1_modulus(self.k(arithmetic))[layers]
        share = 0 if places.is_far else _nearness(k, here, there)
        scale = null_scale(values, k * l1_modulus(magnetic / electric), (share, 0))
        return Estimate(values, truncation, rounding, scale, *total[4:])

    def _zeros(self, effort: Effort, count: int, components: int) -> Estimate:
        values = effort.arithmetic.zeros(count, 2, components)
        truncation, rounding = effort.arithmetic.real_zeros(2, count, 2)
        return Estimate(values, truncation, rounding, None, TOO_MANY_TERMS, *np.zeros((2, count), bool))

    def _layer_pairs(
        self,
        effort: Effort,
        here: CylindricalPoints,
        there: CylindricalPoints,
        is_dual: bool,
        slot: AxialSlot | None = None,
    ) -> Iterator[tuple[np.ndarray, LayerPair]]:
        keys = np.where(
            here.layers >= self._stack.first, here.layers * (len(self.eps) + 1) + there.layers, -1
        )
        for key in np.unique(keys[keys >= 0]) if not self._is_uniform else ():
            chosen = np.flatnonzero(keys == key)
            kind = FarPair if here.is_far or there.is_far else NearPair
            pair = kind(effort, self._stack, here.of(chosen), there.of(chosen), is_dual, slot)
            for band in pair.bands():
                yield chosen[band], pair.of(band)

    def _located(self, effort: Effort, places: Places) -> CylindricalPoints:
        if places.is_far and not self._is_uniform:
            self._require_clear(places)
        return CylindricalPoints.of_places(effort.arithmetic, self._stack, places)

    def _require_clear(self, places: Places) -> None:
        vectors, is_wave = places.vectors(DOUBLE), places.kind == "direction"
        for index in np.flatnonzero(np.hypot(*vectors.T[:2]) < _ON_AXIS)[:1]:
            raise InputError(
                "the plane wave runs along the cylinder's axis; tilt its direction"
                if is_wave
                else f"{places.describe(index)} runs along the cylinder, which has no far field there; keep "
                "theta strictly between 0 and π"
            )
        if not is_transparent(self.eps[-1], self.mu[-1]) and (abs(vectors[:, 2]) > _ON_AXIS).any():
            raise InputError(
                "the exterior has loss or gain, or carries no wave, so "
                + (
                    "an oblique plane wave would grow along the cylinder; send it at right angles to the axis"
                    if is_wave
                    else "off theta = π/2 the field may not fall as exp(ikr)/r; use fields()"
                )
            )

    def power_estimate(self, effort: Effort, source: Source) -> Estimate:
        """Of the waves that spread into the exterior. Guided waves are left out."""
        if not isinstance(source, AxialSlot):
            return super().power_estimate(effort, source)
        there = CylindricalPoints.of_slot(DOUBLE, self._stack, source, 1)
        norm = pattern_norm(
            lambda here: FarPair(effort, self._stack, here, there, False, source), np.array([source.voltage])
        )
        return norm.times(1 / (2 * l1_modulus(self.impedance(DOUBLE))))

    def pattern_norm(self, effort: Effort, origin: Places, moment: Array, excitation: Excitation) -> Estimate:
        if self._is_uniform:
            return dipole_pattern_norm(effort, moment)
        there = self._located(effort, origin)
        return pattern_norm(
            lambda here: FarPair(effort, self._stack, here, there, excitation.is_dual, None),
            there.frames[0] @ moment,
        )

    def echo_width(self, accuracy: RequestedAccuracy, angles: np.ndarray, wave: PlaneWave) -> np.ndarray:
        self.require_lossless("an echo width")

        def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
            arithmetic = effort.arithmetic
            # On the cone of scattered waves, which takes its polar angle from the source.
            places = Places(np.column_stack([np.full(len(indices), np.pi / 2), angles[indices]]), "angles")
            field = self.radiation(effort, places, wave, False).groups([0])
            origin = CylindricalPoints.of_places(
                arithmetic, self._stack, Places(wave.direction[None], "direction")
            )
            across = l1_modulus(self.k(arithmetic)[-1]) * origin.radii[0]
            weight = 1 / (across * squared_modulus(arithmetic.complex(wave.polarization)).sum())
            # From the errors of the three components to that of the sum of their squares.
            peak = largest(field.values)
            truncation, rounding = ((6 * peak + 3 * error) * error for error in field[1:3])
            scale = (6 * peak + 3 * FLOOR * field.scale) * field.scale
            width = squared_modulus(field.values).sum(axis=-1, keepdims=True)
            return Estimate(width, truncation, rounding, scale, *field[4:]).times(weight)

        return refined(
            evaluate, len(angles), accuracy, lambda i: f"the echo width at phi = {angles[i]}", is_real=True
        )


def _nearness(k: Array, here: CylindricalPoints, there: CylindricalPoints) -> Array:
    """kR, up to 1: about the ratio of the weaker of a dipole's E and ZH to the stronger."""
    x, y = (
        getattr(here, part) * here.radii - getattr(there, part) * there.radii for part in ("cosines", "sines")
    )
    return np.minimum(l1_modulus(k * sqrt(x * x + y * y + (here.heights - there.heights) ** 2)), 1)


def _store(total: Estimate, indices: np.ndarray, part: Estimate) -> None:
    for name in ("values", "truncation", "rounding", "at_limit", "at_finest"):
        getattr(total, name)[indices] = getattr(part, name)
