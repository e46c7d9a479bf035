"""A layered sphere at one frequency: which layer each point is in, and which waves reach it."""

from dataclasses import replace

import numpy as np

from ..._errors import ConvergenceError, InputError
from ...kernels import waves as kernels
from ...numerics.precision import DOUBLE, Arithmetic, Array, Number, l1_modulus
from ..core import (
    VACUUM_IMPEDANCE,
    Apertures,
    Block,
    Effort,
    ElectricDipole,
    Estimate,
    Excitation,
    ModalSolver,
    Places,
    RingSlot,
    Source,
    Stack,
    checks,
    decay_rate,
    direct_dyadics,
    electrical_sizes,
    is_transparent,
    layers_of,
    length,
    on_interface,
    term_limit,
    vectors_in,
)
from . import series
from .aperture import ApertureSeries
from .kept import KeptSphere
from .series import Located
from .truncation import limit_reason

# The radius of an interface that is put about a source, over the source's. Arbitrary.
_ENCLOSING = 1.0625


class SphereSolver(ModalSolver):
    """Interfaces that reflect nothing are left out of the series, and count only for the scattered part."""

    def __init__(self, sphere: Stack | KeptSphere) -> None:
        self._kept = kept = sphere if isinstance(sphere, KeptSphere) else KeptSphere(sphere)
        self._given, self._stack, self._is_uniform = kept.given, kept.stack, kept.is_uniform
        self.k0, self.eps, self.mu = kept.given.k0, kept.given.eps, kept.given.mu
        self._apertures: dict[Apertures, ApertureSeries] = {}

    def layers(self, places: Places) -> np.ndarray:
        return self._given.layers(places)

    def k(self, arithmetic: Arithmetic) -> Array:
        return self._given.k(arithmetic)

    def clearances(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(abs(length(points)[:, None] - self._given.radii).min(axis=1))

    def dyadics(self, effort: Effort, places: Places, sources: Places, excitation: Excitation) -> Estimate:
        arithmetic, stack = effort.arithmetic, self._stack
        distinct, source_ids = sources.distinct()
        here, there = (
            located(arithmetic, stack, places),
            self._located_sources(arithmetic, distinct)[source_ids],
        )
        is_total = excitation.is_total or self.layers(places) != self.layers(sources)
        values, at_limit = arithmetic.zeros(len(places), 2, 9), np.zeros(len(places), bool)
        remainder, rounding = arithmetic.real_zeros(2, len(places), 2)
        if not (places.is_far or sources.is_far or self._is_uniform):
            self._require_finite(places, sources, excitation)

        # A ring's direct wave is part of its series. A point's is added in closed form.
        has_series, is_ring = (
            (here.layers >= stack.first) & (not self._is_uniform),
            excitation.ring is not None,
        )
        kinds = (
            {False: has_series & ~np.asarray(is_total), True: has_series & is_total}
            if is_ring
            else {False: has_series}
        )
        for with_direct, is_chosen in kinds.items():
            if (chosen := _selection(is_chosen)) is not None:
                ends, wanted = (here[chosen], there[chosen]), excitation._replace(is_total=with_direct)
                part = series.scattered_dyadics(self._kept, effort, *ends, source_ids[chosen], wanted)
                values[chosen], remainder[chosen], rounding[chosen] = part[:3]
                at_limit[chosen] = part.at_limit
        is_direct = is_total & ((here.layers == there.layers) | self._is_uniform)
        if not is_ring and (chosen := _selection(is_direct)) is not None:
            direct, noise = direct_dyadics(
                arithmetic,
                stack.k(arithmetic)[there.layers[chosen]],
                vectors_in(arithmetic, stack, places[chosen]),
                vectors_in(arithmetic, stack, sources[chosen]),
                (places.is_far, sources.is_far),
            )
            values[chosen] += direct
            rounding[chosen] += noise
        return Estimate(values, remainder, rounding, None, limit_reason(stack), at_limit)

    def _located_sources(self, arithmetic: Arithmetic, sources: Places) -> Located:
        is_kept = arithmetic.is_double and len(sources) == 1 and sources.residues is None
        key = sources.kind, sources.rows[0].tobytes()
        return self._kept.get(key, lambda: located(arithmetic, self._stack, sources), is_kept)

    def _require_finite(self, places: Places, sources: Places, excitation: Excitation) -> None:
        radii, rows = self._stack.radii, places.rows
        if excitation.ring is not None:
            theta = np.arctan2(np.hypot(rows[:, 0], rows[:, 1]), rows[:, 2])
            is_near = abs(theta - excitation.ring) <= checks.rounding_width(np.pi)
            for index in np.flatnonzero(is_near & on_interface(radii[:1], rows))[:1]:
                raise InputError(
                    f"{places.describe(index)} is on the ring slot, where the field is infinite; move it"
                )
            return
        if (is_source := (rows == sources.rows).all(axis=1)).any():
            for index in np.flatnonzero(is_source & on_interface(radii, rows))[:1]:
                raise checks.meeting_its_image(places.describe(index))

    def as_dipole(
        self, arithmetic: Arithmetic, source: Source, is_total: bool
    ) -> tuple[Places, Array, Excitation]:
        if not isinstance(source, RingSlot):
            return super().as_dipole(arithmetic, source, is_total)
        k0, admittance = arithmetic.real(self.k0), 1 / arithmetic.real(VACUUM_IMPEDANCE)
        eps = arithmetic.complex(self.eps[1])
        moment = (
            arithmetic.complex([0, 0, -source.voltage]) * kernels.dipole_factors(k0, admittance, eps, eps)[0]
        )
        return (
            Places(np.array([[0, 0, self._stack.radii[0]]])),
            moment,
            Excitation(is_total, ring=source.theta),
        )

    def radiation(self, effort: Effort, places: Places, source: Source, is_total: bool) -> Estimate:
        if not isinstance(source, Apertures):
            return super().radiation(effort, places, source, is_total)
        here = located(effort.arithmetic, self._stack, places)
        return self._aperture(source).fields(effort, here, is_total | (self.layers(places) != 1))

    def power_estimate(self, effort: Effort, source: Source) -> Estimate:
        if not isinstance(source, Apertures):
            return super().power_estimate(effort, source)
        return (
            self._aperture(source)
            .pattern_norm(effort)
            .times(1 / (2 * l1_modulus(self.impedance(effort.arithmetic))))
        )

    def pattern_norm(self, effort: Effort, origin: Places, moment: Array, excitation: Excitation) -> Estimate:
        stack = self._stack
        if (
            not origin.is_far
            and excitation.ring is None
            and layers_of(stack.radii, origin.rows)[0] == len(stack.radii)
        ):
            # Behind an interface that reflects nothing, the direct wave is part of the series.
            eps, mu = (np.append(values, values[-1]) for values in (stack.eps, stack.mu))
            stack = replace(
                stack, radii=np.append(stack.radii, _ENCLOSING * length(origin.rows)), eps=eps, mu=mu
            )
            if electrical_sizes(stack)[0][-1] > term_limit(stack):
                raise ConvergenceError(f"the power cannot be summed: {limit_reason(stack)}")
        norm = series.pattern_norm(
            stack, effort, located(effort.arithmetic, stack, origin), moment, excitation
        )
        return norm.times(0) if self._is_uniform and origin.is_far else norm

    def imaginary_part(self, effort: Effort, places: Places, sources: Places, dyadics: Estimate) -> Estimate:
        """With no loss, a dipole radiates all its work, ½ωμ p·Im G_e·p. That series has no large terms."""
        part = super().imaginary_part(effort, places, sources, dyadics)
        is_lossless = (
            not (self.eps.imag.any() or self.mu.imag.any()) and is_transparent(self.eps, self.mu)[-1]
        )
        is_lost = decay_rate.is_lost(effort, part) & is_lossless & (places.rows == sources.rows).all(axis=1)
        if not is_lost.any():
            return part
        lost = sources[is_lost]
        k, mu = (each[self.layers(lost)].real for each in (self.k(DOUBLE), self.mu))
        frames = lost.frames(DOUBLE)
        powers = [
            [_columns(self.power_estimate(effort, ElectricDipole(place, moment))) for moment in frame[:2]]
            for place, frame in zip(lost.rows, frames, strict=True)
        ]
        # [value or its two errors, radial or tangential, place]
        rates, *errors = np.transpose(powers).real * (2 / (self.k0 * VACUUM_IMPEDANCE * mu))
        total = np.einsum("ap,pai,paj->pij", rates[[0, 1, 1]], frames, frames).reshape(-1, 9)
        truncation, rounding = abs(np.array(errors)).sum(axis=1)
        return decay_rate.mended(part, is_lost, total, truncation, rounding, k, 0 * lost.rows)

    def _aperture(self, source: Apertures) -> ApertureSeries:
        if source not in self._apertures:
            self._apertures[source] = ApertureSeries(self._stack, source)
        return self._apertures[source]


def _selection(is_chosen: np.ndarray) -> Block | None:
    """None if there is none, and a slice, which copies nothing, if it is all."""
    count = np.count_nonzero(is_chosen)
    return None if not count else slice(None) if count == len(is_chosen) else np.flatnonzero(is_chosen)


def _columns(single: Estimate) -> list[Number]:
    """The value, the truncation error and the rounding error."""
    return [part.item() for part in single[:3]]


def located(arithmetic: Arithmetic, stack: Stack, places: Places) -> Located:
    """A place within rounding of an interface is moved onto it."""
    frames = places.frames(arithmetic)
    if places.is_far:
        return Located(
            np.full(len(places), len(stack.radii)), arithmetic.real(np.ones(len(places))), frames, True
        )
    layers, is_exact = stack.layers(places), arithmetic.is_double and places.residues is None
    radii = places.lengths if is_exact else length(places.vectors(arithmetic))
    if (is_on := stack.is_on_interface(places)).any():
        radii = np.where(is_on, arithmetic.real(stack.radii[layers - 1]), radii)
    return Located(layers, radii, frames, False)
