"""A cone or bicone at one frequency: its series, the direct wave, and the metal."""

from dataclasses import dataclass

import numpy as np

from ...numerics.precision import DOUBLE, Array, conjugate, l1_modulus, midpoint, real
from ..core import (
    FLOOR,
    Effort,
    Estimate,
    Excitation,
    ModalSolver,
    Places,
    decay_rate,
    direct_dyadics,
    dot,
    is_transparent,
    largest,
    length,
)
from .series import ConeSeries
from .spectrum import ModeSpectrum

# Arbitrary: where the terms cancel, the floor rises to this multiple of their rounding, but by no more than
# this factor.
_ABOVE_ROUNDING, _MOST_FLOOR = 4, 100


@dataclass(frozen=True, eq=False)
class ConeSolver(ModalSolver):
    k0: float
    eps: np.ndarray
    mu: np.ndarray
    spectrum: ModeSpectrum
    tem: int

    beside_share = 0.1

    def clearances(self, points: np.ndarray) -> np.ndarray:
        region = self.spectrum.region
        angles = abs(region.polar_angles(points)[:, None] - region.walls).min(axis=1)
        return np.asarray(length(points) * np.sin(np.minimum(angles, np.pi / 2)))

    def dyadics(self, effort: Effort, places: Places, sources: Places, excitation: Excitation) -> Estimate:
        arithmetic, region, count = effort.arithmetic, self.spectrum.region, len(places)
        doubles, k, limit = places.vectors(DOUBLE), self.k(arithmetic)[0], ""
        values, (at_limit, at_finest) = arithmetic.zeros(count, 2, 9), np.zeros((2, count), bool)
        truncation, rounding = arithmetic.real_zeros(2, count, 2)

        def add_direct(chosen: np.ndarray, sign: int, here: Array, there: Array) -> None:
            direct, error = direct_dyadics(arithmetic, k, here, there, (places.is_far, sources.is_far))
            values[chosen] += sign * direct
            rounding[chosen] += error

        if len(inside := np.flatnonzero(~region.is_metal(doubles))):
            here, there = (region.locate(arithmetic, end[inside]) for end in (places, sources))
            series = ConeSeries(self.spectrum, self.tem, k, effort, here, there, excitation)
            found, lacking = series.estimate(), series.is_subtracted
            values[inside], truncation[inside], rounding[inside] = found[:3]
            limit, at_limit[inside], at_finest[inside] = found.limit, found.at_limit, found.at_finest
            if excitation.is_total and lacking.any():
                add_direct(inside[lacking], 1, here.vectors[lacking], there.vectors[lacking])
        # Only a horn lets a point be at its tip, and there the total is zero.
        if not excitation.is_total and len(tips := np.flatnonzero(~doubles.any(axis=-1))):
            add_direct(tips, -1, places[tips].vectors(arithmetic), sources[tips].vectors(arithmetic))
        return Estimate(values, truncation, rounding, rounding, limit, at_limit, at_finest)

    def pattern_norm(self, effort: Effort, origin: Places, moment: Array, excitation: Excitation) -> Estimate:
        arithmetic = effort.arithmetic
        there, k = self.spectrum.region.locate(arithmetic, origin), self.k(arithmetic)[0]
        found = ConeSeries(
            self.spectrum, self.tem, k, effort, there, there, excitation, is_power=True
        ).estimate()
        dyadic, weight = found.values[0, 0], l1_modulus(moment).sum() ** 2
        norm = real(dot(conjugate(moment), dot(dyadic.reshape(3, 3), moment)))
        # A shorted dipole's rounding may fall below zero.
        norm = norm if midpoint(norm) > 0 else 0 * norm
        truncation, rounding = found.truncation[0, 0] * weight, found.rounding[0, 0] * weight
        scale = largest(dyadic) * weight
        scale = _raised_scale(scale, rounding) if arithmetic.is_double else scale
        return Estimate.single(norm, truncation, rounding, scale, *found[4:])

    def imaginary_part(self, effort: Effort, places: Places, sources: Places, dyadics: Estimate) -> Estimate:
        """With no loss, Im G_e is k ∫ G†G dΩ over the far zone, whose series has no large terms."""
        part = super().imaginary_part(effort, places, sources, dyadics)
        is_lost = (
            decay_rate.is_lost(effort, part) & is_transparent(self.eps, self.mu) & places.rows.any(axis=1)
        )
        if not is_lost.any():
            return part
        ends, k = (places[is_lost], sources[is_lost]), self.k(DOUBLE)[0]
        here, there = (self.spectrum.region.locate(DOUBLE, end) for end in ends)
        total = ConeSeries(
            self.spectrum, self.tem, k, effort, here, there, Excitation(True), is_power=True
        ).estimate()
        truncation, rounding = (abs(k) * error[:, 0] for error in total[1:3])
        offsets = ends[0].rows - ends[1].rows
        return decay_rate.mended(
            part, is_lost, (k * total.values[:, 0]).real, truncation, rounding, k.real, offsets
        )

    def scaled_dyadics(
        self, effort: Effort, places: Places, sources: Places, excitation: Excitation
    ) -> Estimate:
        estimate = super().scaled_dyadics(effort, places, sources, excitation)
        if not effort.arithmetic.is_double:
            return estimate
        return estimate._replace(scale=_raised_scale(estimate.scale, estimate.rounding))


def _raised_scale(scale: Array, rounding: Array) -> Array:
    """A scale whose floor lies above the rounding, within reason, so that a null needs no more bits."""
    return np.clip(_ABOVE_ROUNDING * rounding / FLOOR, scale, _MOST_FLOOR * scale)
