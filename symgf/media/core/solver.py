"""A medium at one frequency. From its two dyadics follow the fields of dipoles and plane waves."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from ..._errors import ConvergenceError, InputError
from ...kernels import waves as kernels
from ...numerics.precision import (
    DOUBLE,
    Arithmetic,
    Array,
    Number,
    Real,
    conjugate,
    l1_modulus,
    real,
    sqrt,
    squared_modulus,
)
from . import decay_rate
from .accuracy import Effort, Estimate, RequestedAccuracy, largest, refined
from .argument_types import Numbers
from .constants import VACUUM_IMPEDANCE
from .direct_wave import direct_dyadics, direct_with_imaginary_part
from .materials import is_transparent, wavenumbers
from .points import Places, dot, length
from .sources import Dipole, MagneticDipole, PlaneWave, Source
from .tasks import Block

# Where symmetry makes one of E and H zero, its floor comes from this fraction of the other. Arbitrary.
_PARTNER_SHARE = 1e-6


class Excitation(NamedTuple):
    """Which dyadics a `Solver` is asked for. A new geometry needs only the first two attributes.

    Attributes
    ----------
    is_total
        Whether to include the direct wave. Outside the source's layer there is none to leave out.
    is_dual
        Whether the source is a magnetic current: exchange ε with μ, and electric walls with magnetic ones.
    ring
        If the source is spread on a ring about the axis, its polar angle.
    is_for_fields
        G_m is to be divided by the μ of `Solver.layers`, even inside a buried body.
    moment
        If given, the errors need hold only for the dyadics times it.
    """

    is_total: bool
    is_dual: bool = False
    ring: Real = None
    is_for_fields: bool = False
    moment: Array = None


class Solver(ABC):
    """A medium at one frequency, under exp(−iωt). It must be picklable, to be sent to other processes.

    A subclass supplies `dyadics` and `clearances`. It adds `layers` if it has more than one, and
    `power_estimate` for power and directivity. From these follow the fields of dipoles and plane waves, near
    and far, each refined until it meets its tolerance.

    Parameters
    ----------
    k0
        The vacuum wavenumber in rad/m.
    eps, mu
        Relative: one number, or one for each layer. Power and directivity refer to the layer `open_layer`,
        by default the last.
    """

    k0: float
    eps: np.ndarray
    mu: np.ndarray
    open_layer = -1
    # Whether `power_estimate` works with more bits than a double's.
    has_precise_power = True
    # Of a source's clearance: within this, Im G_e is judged by itself. Arbitrary; less where bits are slow.
    beside_share = 1.0

    def __init__(self, k0: float, eps: Numbers = 1, mu: Numbers = 1) -> None:
        self.k0 = k0
        self.eps, self.mu = np.array(np.broadcast_arrays(np.atleast_1d(eps), mu), complex)

    @abstractmethod
    def dyadics(self, effort: Effort, places: Places, sources: Places, excitation: Excitation) -> Estimate:
        """G_e and G_m = ∇×G_e at each place from its source, as values [place, 2, 9], with their errors.

        Either end may be far: a direction of the far field, or that from which a plane wave comes. The
        dyadics are then multiplied by r exp(−ikr), with r the distance of that end from the origin. Far
        `places` are of the kind "angles", and far `sources` of the kind "direction".
        """

    @abstractmethod
    def clearances(self, points: np.ndarray) -> np.ndarray:
        """The distance in m from each of the points (n, 3) to the nearest boundary."""

    def layers(self, places: Places) -> np.ndarray:
        """The index into `eps` of each place. A uniform medium has just one."""
        if len(self.eps) > 1:
            raise NotImplementedError(
                f"{type(self).__name__} has {len(self.eps)} layers, so it must define layers()"
            )
        return np.zeros(len(places), int)

    def power_estimate(self, effort: Effort, source: Source) -> Estimate:
        """The power in W that reaches infinity, as values [1, 1, 1]."""
        raise NotImplementedError(
            f"{type(self).__name__} must define power_estimate() to give a power or a directivity"
        )

    def direct_wave(self, effort: Effort, places: Places, sources: Places) -> Estimate:
        """The `dyadics` if each source's layer filled all space. At most one end may be far."""
        if places.is_far and sources.is_far:
            raise InputError(
                "a plane wave itself has no far field; only what a bounded body scatters has one"
            )
        arithmetic = effort.arithmetic
        k = self.k(arithmetic)[self.layers(sources) if len(self.eps) > 1 else 0]
        ends = places.vectors(arithmetic), sources.vectors(arithmetic)
        values, rounding = direct_dyadics(arithmetic, k, *ends, (places.is_far, sources.is_far))
        return Estimate(values, arithmetic.real_zeros(len(places), 2), rounding)

    def k(self, arithmetic: Arithmetic) -> Array:
        """The wavenumber of each layer, in the working precision."""
        return wavenumbers(arithmetic, self.k0, self.eps, self.mu)

    # The rest is for the bundled solvers, and for `Medium`.

    def relative_admittances(self, angles: np.ndarray) -> Array:
        """The wave admittance in each direction (θ, φ), over that of the open layer."""
        layers, materials = self.layers(Places(angles, "angles")), np.column_stack([self.eps, self.mu])
        if (materials[layers] != materials[self.open_layer]).any():
            raise NotImplementedError(
                f"{type(self).__name__} has several far media, so it must define relative_admittances()"
            )
        return np.ones(len(angles), int)

    def impedance(self, arithmetic: Arithmetic) -> Number:
        """The wave impedance of the open layer."""
        factor = arithmetic.real(VACUUM_IMPEDANCE) * arithmetic.real(self.k0)
        return (factor * arithmetic.complex(self.mu) / self.k(arithmetic))[self.open_layer]

    def green(
        self, accuracy: RequestedAccuracy, points: np.ndarray, sources: np.ndarray, group: int, is_total: bool
    ) -> np.ndarray:
        def values(chosen: Block, is_beside: bool) -> np.ndarray:
            places, origins = Places(points[chosen]), Places(sources[chosen])

            def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
                ends = places[indices], origins[indices]
                if is_beside:
                    return self._dyadic_beside_source(effort, *ends, is_total)
                return self.scaled_dyadics(effort, *ends, Excitation(is_total)).groups([group])

            def where(index: int) -> str:
                name = "the dyadic, or its imaginary part by itself," if is_beside else "the dyadic"
                return f"{name} at {places.describe(index)} from {origins.describe(index)}"

            return refined(evaluate, len(places), accuracy, where)

        return _in_two_batches(
            values, np.zeros(len(points), bool) if group else self.is_beside_source(points, sources)
        )

    def fields(
        self, accuracy: RequestedAccuracy, points: np.ndarray, source: Source, is_total: bool
    ) -> np.ndarray:
        def values(chosen: Block, is_at_source: bool) -> np.ndarray:
            places, units = Places(points[chosen]), [1, 1 / VACUUM_IMPEDANCE]

            def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
                fields = self.radiation(effort, places[indices], source, is_total)
                return self._with_work(effort, fields, source) if is_at_source else fields

            def where(index: int) -> str:
                name = "the field, or the work that it does," if is_at_source else "the field"
                return f"{name} at {places.describe(index)}"

            units += [units[isinstance(source, MagneticDipole)]] * is_at_source
            return refined(evaluate, len(places), accuracy, where, units=units)

        if is_total or not isinstance(source, Dipole) or not source.moment.any():
            return values(slice(None), False)
        return _in_two_batches(values, (points == source.position).all(axis=1))

    def is_beside_source(self, points: np.ndarray, sources: np.ndarray) -> np.ndarray:
        """The pairs whose Im G_e must meet the tolerance by itself."""
        distances, k = length(points - sources), abs(self.k(DOUBLE))
        is_beside = distances * k.min() <= decay_rate.NEAR
        if is_beside.any():
            here, there = Places(points[is_beside]), Places(sources[is_beside])
            layers = self.layers(there)
            reach = np.minimum(self.beside_share * self.clearances(there.rows), decay_rate.NEAR / k[layers])
            is_beside[is_beside] = (distances[is_beside] <= reach) & (self.layers(here) == layers)
        return np.asarray(is_beside)

    def indirect_dyadics(self, effort: Effort, places: Places, sources: Places) -> Estimate | None:
        """All but the direct wave, for pairs in one layer. None if there is nothing else."""
        return self.scaled_dyadics(effort, places, sources, Excitation(False))

    def imaginary_part(self, effort: Effort, places: Places, sources: Places, dyadics: Estimate) -> Estimate:
        """Im G_e of `dyadics`, which lack the direct wave. A solver may know a form that cancels less."""
        return decay_rate.imaginary_part(dyadics)

    def _dyadic_beside_source(
        self, effort: Effort, places: Places, sources: Places, is_total: bool
    ) -> Estimate:
        """G_e, with its imaginary part as a second group."""
        arithmetic, terms = effort.arithmetic, []
        k = self.k(arithmetic)[self.layers(sources)]
        if is_total:
            terms.append(direct_with_imaginary_part(arithmetic, k, places, sources))
            rest = self.indirect_dyadics(effort, places, sources)
        else:
            rest = self.scaled_dyadics(effort, places, sources, Excitation(False))
        if rest is not None:
            whole, part = rest.groups([0]), self.imaginary_part(effort, places, sources, rest)
            if arithmetic.is_double:
                whole.values.imag = part.values
            terms.append((whole, part))
        whole, part = (reduce(Estimate.plus, each) for each in zip(*terms, strict=True))
        scale = largest(whole.values) if is_total else l1_modulus(whole.scale)
        floor = np.minimum(scale, l1_modulus(decay_rate.free_rate(arithmetic, k))[:, None])
        return decay_rate.judged_with(whole._replace(scale=scale), part._replace(scale=floor))

    def _with_work(self, effort: Effort, fields: Estimate, source: Source) -> Estimate:
        """The fields at a dipole, with as a third group the part that does work on it."""
        arithmetic = effort.arithmetic
        origin, moment, excitation = self.as_dipole(arithmetic, source, False)
        own, layer = fields.groups([int(excitation.is_dual)]), self.layers(origin)
        work = real(dot(own.values, conjugate(moment))) / sqrt(squared_modulus(moment).sum())
        factor = (
            l1_modulus(self.field_factors(arithmetic, layer, layer, excitation.is_dual)[0, 0])
            * l1_modulus(moment).sum()
        )
        free = l1_modulus(factor * decay_rate.free_rate(arithmetic, self.k(arithmetic)[layer]))
        part = own._replace(values=work[..., None], scale=np.minimum(l1_modulus(own.scale), free))
        return decay_rate.judged_with(fields, part)

    def far_field(self, accuracy: RequestedAccuracy, angles: np.ndarray, source: Source) -> np.ndarray:
        places = Places(angles, "angles")

        def evaluate(effort: Effort, indices: np.ndarray) -> Estimate:
            both = self.radiation(effort, places[indices], source, not isinstance(source, PlaneWave))
            across = dot(both.values[:, :1], places[indices].frames(effort.arithmetic)[:, 1:])
            return both.groups([0])._replace(values=across[:, None])

        return refined(
            evaluate, len(places), accuracy, lambda index: f"the field in {places.describe(index)}"
        )

    def power(self, accuracy: RequestedAccuracy, source: Source) -> np.ndarray:
        self.require_lossless("the power that reaches infinity")
        if accuracy.digits and not self.has_precise_power:
            raise ConvergenceError(
                "this medium's power is summed in doubles only; leave out digits, and keep rtol over 1e-14"
            )

        def evaluate(effort: Effort, _: np.ndarray) -> Estimate:
            estimate = self.power_estimate(effort, source)
            return estimate if self.has_precise_power else estimate._replace(at_finest=True)

        return refined(evaluate, 1, accuracy, lambda _: "the power", is_real=True)

    def require_lossless(self, quantity: str) -> None:
        eps, mu = self.eps[self.open_layer], self.mu[self.open_layer]
        if not is_transparent(eps, mu):
            raise InputError(
                f"{quantity} is not defined where the open medium has loss or gain, or carries no wave: "
                f"it has |Im eps| = {abs(eps.imag):g}, |Im mu| = {abs(mu.imag):g} and "
                f"Re eps = {eps.real:g}. Make it lossless, or use fields() or far_field()."
            )

    def as_dipole(
        self, arithmetic: Arithmetic, source: Source, is_total: bool
    ) -> tuple[Places, Array, Excitation]:
        """The place and moment of a dipole with the same field. A plane wave's lies at infinity."""
        if isinstance(source, Dipole):
            excitation = Excitation(is_total, isinstance(source, MagneticDipole))
            return Places(source.position[None]), arithmetic.complex(source.moment), excitation
        assert isinstance(source, PlaneWave)
        origin = Places(-source.direction[None], "direction")
        layer = self.layers(origin)
        factor = self.field_factors(arithmetic, layer, layer, False)[0, 0]
        return (
            origin,
            arithmetic.complex(source.polarization) * (4 * arithmetic.pi / factor),
            Excitation(is_total),
        )

    def radiation(self, effort: Effort, places: Places, source: Source, is_total: bool) -> Estimate:
        """E and H as two groups of three."""
        origin, moment, excitation = self.as_dipole(effort.arithmetic, source, is_total)
        origins = Places.repeated(origin.rows[0], len(places), origin.kind)
        dyadics = self.scaled_dyadics(effort, places, origins, excitation)
        factors = self.field_factors(
            effort.arithmetic, self.layers(origin), self.layers(places), excitation.is_dual
        )
        values = dot(dyadics.values.reshape(-1, 2, 3, 3), moment) * factors[..., None]
        fields = (
            dyadics._replace(values=0)
            .times(l1_modulus(factors) * l1_modulus(moment).sum())
            ._replace(values=values)
        )
        if excitation.is_dual:
            values[:, 1] *= -1
        return fields.groups([1, 0]) if excitation.is_dual else fields

    def field_factors(
        self, arithmetic: Arithmetic, source_layer: Array, layers: Array, is_dual: bool
    ) -> Array:
        """What turns G_e·moment and G_m·moment into E and H, in each of `layers`."""
        chi, impedance = (
            arithmetic.complex(self.eps if is_dual else self.mu),
            arithmetic.real(VACUUM_IMPEDANCE),
        )
        k0, immittance = arithmetic.real(self.k0), 1 / impedance if is_dual else impedance
        factors = kernels.dipole_factors(k0, immittance, chi[source_layer], chi)
        return np.stack(np.broadcast_arrays(*factors), axis=-1)[layers]

    def scaled_dyadics(
        self, effort: Effort, places: Places, sources: Places, excitation: Excitation
    ) -> Estimate:
        """The `dyadics`, with the scale of their rounding floor."""
        estimate = self.dyadics(effort, places, sources, excitation)
        _require_dyadics(type(self).__name__, estimate, len(places), effort.arithmetic)
        scale = null_scale(estimate.values, l1_modulus(self.k(effort.arithmetic))[self.layers(places)])
        return estimate._replace(scale=scale if estimate.scale is None else np.maximum(scale, estimate.scale))


class ModalSolver(Solver):
    """A solver whose far zone is a single medium, in which the power is a sum over orthogonal modes."""

    @abstractmethod
    def pattern_norm(self, effort: Effort, origin: Places, moment: Array, excitation: Excitation) -> Estimate:
        """∫|G_e·moment|² dΩ over the far zone."""

    def power_estimate(self, effort: Effort, source: Source) -> Estimate:
        arithmetic = effort.arithmetic
        origin, moment, excitation = self.as_dipole(arithmetic, source, True)
        factors = self.field_factors(arithmetic, self.layers(origin), self.open_layer, excitation.is_dual)
        impedance = l1_modulus(self.impedance(arithmetic))
        weight = squared_modulus(factors[0]) * (impedance if excitation.is_dual else 1 / impedance) / 2
        return self.pattern_norm(effort, origin, moment, excitation).times(weight)


def _require_dyadics(name: str, estimate: Estimate, count: int, arithmetic: Arithmetic) -> None:
    """A new solver's slip would otherwise be broadcast into wrong numbers."""
    if not isinstance(estimate, Estimate):
        raise TypeError(f"{name}.dyadics() must return an Estimate, not {type(estimate).__name__}")
    shapes = [np.shape(part) for part in (estimate.values, estimate.truncation, estimate.rounding)]
    if shapes != (expected := [(count, 2, 9), (count, 2), (count, 2)]):
        raise TypeError(f"{name}.dyadics() gave arrays shaped {shapes}, not {expected}")
    if not arithmetic.is_double and estimate.values.dtype != object:
        raise ConvergenceError(
            f"the call needs {arithmetic.bits} bits, but {name}.dyadics() gave doubles. Loosen rtol and "
            "leave out digits, or make it compute in effort.arithmetic"
        )


def _in_two_batches(values: Callable[[Block, bool], np.ndarray], flags: np.ndarray) -> np.ndarray:
    """`values(chosen, flag)` for the points that are flagged and for the rest, put back in order."""
    if (count := np.count_nonzero(flags)) in (0, len(flags)):
        return values(slice(None), bool(count))
    first, second = values(flags, True), values(~flags, False)
    result = np.empty((len(flags), *first.shape[1:]), first.dtype)
    result[flags], result[~flags] = first, second
    return result


def null_scale(values: Array, ratio: Array, shares: tuple[Array, Array] = (0, 0)) -> Array:
    """[point, group]: what the rounding floor is a fraction of. A plane wave's groups are as 1 : `ratio`.

    Each group takes a share of the other, which `shares` may raise.
    """
    peaks = largest(values)
    partners = peaks[:, ::-1].copy()
    partners[:, 0] = partners[:, 0] / ratio * np.maximum(shares[0], _PARTNER_SHARE)
    partners[:, 1] = partners[:, 1] * ratio * np.maximum(shares[1], _PARTNER_SHARE)
    return np.maximum(peaks, partners)
