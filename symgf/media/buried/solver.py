"""A body in plane layers at one frequency.

Its T-matrix is coupled to the layers by Sommerfeld integrals of its spherical waves (Kristensson, 1980).
"""

import uuid
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..._caching import cached_property
from ..._errors import ConvergenceError
from ...kernels import plane as kernels
from ...numerics.precision import DOUBLE, Arithmetic, Array, exp, l1_modulus, log_l1_modulus, times_i
from ...numerics.rounding import SPECTRUM_SAFETY, change, with_scattered_phases
from ..core import (
    FLOOR,
    BoundedCache,
    Effort,
    Estimate,
    Excitation,
    Places,
    Source,
    dot,
    largest,
    layers_of,
    length,
    on_interface,
)
from ..plane import OrderField, PlaneSolver, PlaneStack, layers_at
from ..sphere import SphereSolver
from .bodies import Basis, MieResponse, Response, Scatterer, TMatrixResponse, degrees_of
from .dyadic_sum import DyadicSum, refined_sum
from .far_zone import FarZone, far_reach, with_dipole
from .system import VALUE, InteractionSystem, OutgoingWaves, WaveCoefficients
from .truncation import DegreeEstimator

# All of these are arbitrary.
_KEPT_SYSTEMS, _KEPT_ZONES = 8, 32
# Numbers at once: waves times sources, and waves of one order times places.
_COEFFICIENTS = _TABLE = 200_000
# With more bits than a double's, the work grows as the cube of the degree: minutes at the second of these.
_MAX_FALLBACK_DEGREE, _MAX_LONG_DEGREE = 24, 64
# An order is left out if its excitation is so far below the rounding of the strongest.
_NEGLIGIBLE_NEPERS = 5
# Roundings in a wave: in all, and for each radian of its phase and each degree.
_ROUNDINGS, _STEP_ROUNDINGS = 16, 2
# On metal, the floor is so many times the rounding error.
_FLOOR_SAFETY = 4

# A worker holds no medium between its tasks, and would factorise the system for each.
_last_received: dict[uuid.UUID, "BuriedSolver"] = {}


class BuriedSolver(PlaneSolver):
    """Without a `body`, as when it matches its ground, nothing is scattered."""

    def __init__(self, given: PlaneStack, body: Scatterer | None, center: np.ndarray) -> None:
        super().__init__(given)
        self._body, self._center = body, center
        self._host = int(layers_at(self.ground.stack.interfaces, center[2]))
        self._systems: BoundedCache[InteractionSystem] = BoundedCache(_KEPT_SYSTEMS)
        self._solutions: BoundedCache[WaveCoefficients] = BoundedCache(_KEPT_SYSTEMS)
        self._zones: BoundedCache[FarZone] = BoundedCache(_KEPT_ZONES)
        self._key = uuid.uuid4()
        if body is not None:
            self._degrees = DegreeEstimator(
                self.ground.stack, body, center, self.ground.stack.k(DOUBLE)[self._host]
            )

    def __reduce__(self) -> tuple[object, ...]:
        # Finite elements change as they are refined, so a worker cannot keep a solver that has them.
        key = self._key if isinstance(self._body, Response) else None
        return _received, (key, vars(self))

    @cached_property
    def _bare(self) -> PlaneSolver:
        return PlaneSolver(self.given)

    def as_dipole(
        self, arithmetic: Arithmetic, source: Source, is_total: bool
    ) -> tuple[Places, Array, Excitation]:
        origin, moment, excitation = super().as_dipole(arithmetic, source, is_total)
        return origin, moment, excitation._replace(is_for_fields=True, moment=moment)

    def dyadics(self, effort: Effort, places: Places, sources: Places, excitation: Excitation) -> Estimate:
        places, sources = self.placed(places), self.placed(sources)
        total, is_inside = DyadicSum(effort, len(places)), np.zeros(len(places), bool)
        if self._body is not None:
            is_inside = self._shells(places) < len(self._body.stack.radii)
            total = refined_sum(
                effort, len(places), partial(self._add_body, effort, places, sources, excitation)
            )
        # The series gives the total field inside the body, and the scattered field outside.
        if (chosen := np.flatnonzero(is_inside != excitation.is_total)).size:
            bare = super().dyadics(
                effort, places[chosen], sources[chosen], excitation._replace(is_total=True)
            )
            total.add(chosen, bare._replace(values=bare.values if excitation.is_total else -bare.values))
            # On metal the two parts cancel, and a whole dyadic may have a null.
            floor = np.minimum(largest(bare.values), total.rounding[chosen] * (_FLOOR_SAFETY / FLOOR))
            total.scale[chosen] += floor * self._is_on_metal(places[chosen])
        return total.estimate(self._body)

    def clearances(self, points: np.ndarray) -> np.ndarray:
        gaps = np.inf if self._body is None else length(points - self._center) - self._body.radius
        return np.asarray(np.clip(gaps, 0, super().clearances(points)))

    def indirect_dyadics(self, effort: Effort, places: Places, sources: Places) -> Estimate:
        body = self.scaled_dyadics(effort, places, sources, Excitation(False))
        ground = PlaneSolver.dyadics(self, effort, places, sources, Excitation(False))
        return ground.plus(body)

    def _is_on_metal(self, places: Places) -> Array:
        if self._body is None or places.is_far or not self._body.stack.first:
            return 0
        return on_interface(self._body.stack.radii[:1], self._about(places).rows)[:, None].astype(int)

    def far_harmonics(self, effort: Effort, rings: Places, source: Source) -> Estimate:
        """About the vertical through the body."""
        if (body := self._body) is None:
            return super().far_harmonics(effort, rings, source)
        origin, moment, excitation = self.as_dipole(DOUBLE, source, True)
        origin, is_dual, size = self.placed(origin), excitation.is_dual, l1_modulus(moment).sum()
        degree = int(self._degrees.degrees(effort, self.placed(rings)[:1], origin, False)[0])
        zone = self._zones.get(
            (rings.rows.tobytes(), is_dual), lambda: FarZone(self.ground, self._center, rings, is_dual)
        )
        found = []

        def add(total: DyadicSum, tolerance: float) -> None:
            response = body.prepared(effort, degree, tolerance)
            system = self._system(effort, response, degree)
            sent = self._kept_solution(system, origin, False, is_dual, is_for_power=True).sent
            found.append(fields := zone.radiated(system.basis, sent, moment / (size or 1)))
            # The errors are judged as those of a dyadic, with the field and the worst axis's as two columns.
            sums, rounding = np.zeros((len(rings), 2, 9, 3)), np.outer(fields.rounding, [1, 0])
            sums[:, 0, :2], total.at_limit[:] = fields.norms, degree >= body.max_degree
            ends = rings, Places.repeated(origin.rows[0], len(rings), origin.kind)
            self._add_sums(total, response, degree, np.arange(len(rings)), ends, sums, rounding, np.eye(3)[0])

        errors = refined_sum(effort, len(rings), add).estimate(body).groups([0])
        layer = self.layers(rings)[0]
        factor = size * self.field_factors(DOUBLE, self.layers(origin), layer, is_dual)[int(is_dual)]
        values = found[-1].harmonics.reshape(len(rings), 1, -1) * (-factor if is_dual else factor)
        scattered = errors.times(abs(factor))._replace(values=values)
        if origin.is_far:
            return scattered
        lam = self.k(DOUBLE)[layer].real * np.sin(rings.rows[:, 0])
        dipole = self._bare.far_harmonics(effort, rings, source)
        return with_dipole(found[-1].orders, scattered, dipole, lam, (origin.rows[0] - self._center)[:2])

    def _about(self, places: Places) -> Places:
        assert self._body is not None
        return places if places.is_far else places.about(self._center, self._body.stack.radii)

    def _shells(self, places: Places) -> np.ndarray:
        """The layer of the body that each place is in. The ground is the last."""
        assert self._body is not None
        radii = self._body.stack.radii
        return (
            np.full(len(places), len(radii)) if places.is_far else layers_of(radii, self._about(places).rows)
        )

    def _add_body(
        self,
        effort: Effort,
        places: Places,
        sources: Places,
        excitation: Excitation,
        total: DyadicSum,
        tolerance: float,
    ) -> None:
        body = self._body
        assert body is not None
        # Beside a ball, the first scattering is split off and left to the sphere's own series.
        is_split = (self.ground.of(places) == self._host) & (self.ground.of(sources) == self._host)
        is_split &= isinstance(body, MieResponse) and not (places.is_far or sources.is_far)
        for split in np.unique(is_split):
            group = np.flatnonzero(is_split == split)
            degrees = self._degrees.degrees(effort, places[group], sources[group], split)
            total.at_limit[group] = degrees >= body.max_degree
            total.at_finest[group] = (degrees > _MAX_FALLBACK_DEGREE) & (not effort.arithmetic.is_double)
            if effort.is_precise and degrees.max() > _MAX_LONG_DEGREE:
                raise ConvergenceError(
                    f"the body needs waves of the degree {degrees.max()}, and with more bits than a double's "
                    f"they stop at {_MAX_LONG_DEGREE}; ask for fewer digits, or loosen rtol"
                )
            response = body.prepared(effort, int(degrees.max()), tolerance)
            if split:
                ends = self._about(places[group]), self._about(sources[group])
                alone = SphereSolver(body.stack).dyadics(effort, *ends, excitation._replace(is_total=False))
                total.add(group, alone)
                total.at_limit[group] |= alone.at_limit
            for degree in np.unique(degrees) if len(self.ground.stack.interfaces) or not split else ():
                chosen = group[degrees == degree]
                self._add_waves(
                    total, effort, response, int(degree), chosen, places, sources, excitation, split
                )
        if excitation.is_for_fields:
            # The caller divides ∇×E by the ground's μ.
            chi = effort.arithmetic.complex(body.stack.eps if excitation.is_dual else body.stack.mu)
            total.scale_curl((chi[-1] / chi)[self._shells(places)])

    def _add_waves(
        self,
        total: DyadicSum,
        effort: Effort,
        response: Response,
        degree: int,
        chosen: np.ndarray,
        places: Places,
        sources: Places,
        excitation: Excitation,
        is_split: bool,
    ) -> None:
        """What the body scatters for the `chosen` pairs, which all need the same degree."""
        # More bits may be wanted only for the ground's own field, or for the sphere's own series.
        is_in_doubles = degree > _MAX_FALLBACK_DEGREE and not effort.is_precise
        own = effort._replace(arithmetic=DOUBLE) if is_in_doubles else effort
        system, (distinct, ids) = self._system(own, response, degree), sources[chosen].distinct()
        step, is_dual = max(1, _COEFFICIENTS // (2 * degree * (degree + 2))), excitation.is_dual
        for start in range(0, len(distinct), step):
            is_lit = (ids >= start) & (ids < start + step)
            solution = self._kept_solution(system, distinct[start : start + step], is_split, is_dual)
            lit = chosen[is_lit]
            sums, rounding = self._scattered(
                system.basis, solution, places[lit], ids[is_lit] - start, is_dual
            )
            if own.arithmetic != effort.arithmetic:
                sums, rounding = effort.arithmetic.complex(sums), effort.arithmetic.real(rounding)
            ends = places[lit], sources[lit]
            self._add_sums(total, response, degree, lit, ends, sums, rounding, excitation.moment)

    def _add_sums(
        self,
        total: DyadicSum,
        response: Response,
        degree: int,
        indices: np.ndarray,
        ends: tuple[Places, Places],
        sums: Array,
        rounding: Array,
        moment: Array,
    ) -> None:
        """With the errors that this kind of body has."""
        dropped = degree - response.fewer(degree)
        if isinstance(response, TMatrixResponse):
            decay = self._degrees.decay_per_degree(*ends, degree, response.is_spherical) ** dropped
            total.add_tabulated(indices, sums, rounding, decay, moment, response)
        elif response.error is not None:
            decay = self._degrees.nearness(*ends) ** dropped
            total.add_meshed(indices, sums, rounding, decay, moment, response)
        else:
            total.add_exact(indices, sums, rounding)

    def _system(self, effort: Effort, body: Response, degree: int) -> InteractionSystem:
        echo_degree = self._degrees.echo_degree(effort, degree)

        def assembled() -> InteractionSystem:
            basis = Basis(body.stack, effort.arithmetic, degree)
            return InteractionSystem(self.ground, body, self._center, basis, echo_degree)

        return self._systems.get((effort.arithmetic, body, degree, echo_degree), assembled)

    def _kept_solution(
        self,
        system: InteractionSystem,
        sources: Places,
        is_split: bool,
        is_dual: bool,
        is_for_power: bool = False,
    ) -> WaveCoefficients:
        """Every block of a map has the same source."""

        def solve() -> WaveCoefficients:
            reach = np.zeros(system.basis.degree + 1)
            if is_for_power and isinstance(self._body, MieResponse):
                escaping = (abs(self.k(DOUBLE)) * (self.admittances() > 0))[[0, -1]].max()
                reach = far_reach(self._body, system.basis, escaping)
            return system.solve(*self._incidence(system.basis, sources, is_split, is_dual, reach), is_dual)

        key = system, sources.kind, sources.rows.tobytes(), is_split, is_dual, is_for_power
        return solve() if len(sources) > 1 else self._solutions.get(key, solve)

    def _incidence(
        self, basis: Basis, sources: Places, is_split: bool, is_dual: bool, reach: np.ndarray
    ) -> tuple[dict[int, Array], dict[int, Array], dict[int, Array]]:
        """The regular waves for `InteractionSystem.solve`. An order m counts by at most exp(reach[|m|]).

        By reciprocity, a source excites each wave as the outgoing wave with Y* would be felt there.
        """
        arithmetic = basis.arithmetic
        negligible = arithmetic.nepers + _NEGLIGIBLE_NEPERS
        orders = [m for m in range(-basis.degree, basis.degree + 1) if reach[abs(m)] > -negligible]
        chi = arithmetic.complex(self.eps if is_dual else self.mu)
        factors = kernels.excitation_factor(
            basis.radius, basis.tables.chi[int(is_dual), -1], chi[self.layers(sources)]
        )
        sides: list[dict[int, Array]] = [{}, {}, {}]
        reflected = self.ground.fields(
            arithmetic, sources, self._centers(sources), OutgoingWaves(basis, orders), is_dual
        )
        direct = self._direct_waves(basis, sources, basis.host, orders, is_dual)
        for parts, side in ((reflected, 0), (direct, int(is_split))):
            for indices, m, values, noise in parts:
                if -m not in sides[0]:
                    for table in sides:
                        table[-m] = arithmetic.zeros(values.shape[-1], len(sources), 3)
                sides[side][-m][:, indices] += (
                    values[:, 0] * ((-1) ** abs(m) * factors[indices, None, None])
                ).transpose(2, 0, 1)
                sides[2][-m][:, indices] += with_scattered_phases(
                    arithmetic, (noise[:, 0] * l1_modulus(factors[indices, None])).T
                )[..., None]
        levels = {
            m: log_l1_modulus(l1_modulus(sides[0][m]) + l1_modulus(sides[1][m])).max(axis=(0, 2))
            for m in sides[0]
        }
        unweakened = [level for m, level in levels.items() if not reach[abs(m)]]
        floor = np.max([*unweakened, np.full(len(sources), -np.inf)], axis=0) - negligible
        excited = [m for m, level in levels.items() if not (level + reach[abs(m)] < floor).all()]
        kept, aside, noise = ({m: side[m].reshape(len(side[m]), -1) for m in excited} for side in sides)
        return kept, aside, noise

    def _scattered(
        self, basis: Basis, solution: WaveCoefficients, places: Places, ids: np.ndarray, is_dual: bool
    ) -> tuple[Array, Array]:
        """[place, G_e or G_m, entry, VALUE or TAIL or NOISE], and the rounding of the waves themselves."""
        arithmetic, orders = basis.arithmetic, list(solution.sent)
        sums, rounding = arithmetic.zeros(len(places), 2, 3, 3, 3), arithmetic.real_zeros(len(places), 2)

        def add(parts: Iterator[OrderField], coefficients: dict[int, Array], within: np.ndarray) -> None:
            for indices, m, waves, noise in parts:
                table = coefficients[m].reshape(len(coefficients[m]), -1, 9)
                if table.shape[1] == 1:
                    mixed = arithmetic.product(waves.reshape(-1, len(table)), table[:, 0])
                else:
                    mixed = waves.reshape(len(indices), 6, -1) @ table[:, ids[within[indices]]].swapaxes(0, 1)
                sums[within[indices]] += mixed.reshape(-1, 2, 3, 3, 3)
                weights = l1_modulus(table[..., VALUE::3]).max(axis=2).T[ids[within[indices]]]
                rounding[within[indices]] += (noise * weights[:, None]).sum(axis=2)

        shells = self._shells(places)
        outside = np.flatnonzero(shells == basis.host)
        if orders and outside.size:
            # Few sources are mixed before the integrals, and many after them.
            is_mixed = 9 * (ids.max() + 1) <= max(9, 2 * basis.degree)
            mixtures = {m: sent.reshape(len(sent), -1) for m, sent in solution.sent.items()}
            emitter = OutgoingWaves(basis, orders, mixtures if is_mixed else None)
            parts = self.ground.fields(
                arithmetic, places[outside], self._centers(places[outside]), emitter, is_dual
            )
            if not is_mixed:
                add(parts, solution.sent, outside)
            for indices, _, values, noise in parts:
                own = np.arange(len(indices)), ..., ids[outside[indices]], slice(None), slice(None)
                sums[outside[indices]] += values.reshape(len(indices), 2, 3, -1, 3, 3)[own]
                rounding[outside[indices]] += noise.reshape(len(indices), 2, -1, 3, 3)[own][..., VALUE].max(
                    axis=-1
                )
        for shell in np.unique(shells[shells >= basis.stack.first]) if orders else ():
            within = np.flatnonzero(shells == shell)
            coefficients = solution.own if shell == basis.host else solution.falling
            add(self._direct_waves(basis, places[within], int(shell), orders, is_dual), coefficients, within)
        return sums.reshape(len(places), 2, 9, 3), rounding

    def _centers(self, places: Places) -> Places:
        return Places.repeated(self._center, len(places))

    def _direct_waves(
        self, basis: Basis, places: Places, shell: int, orders: list[int], is_dual: bool
    ) -> Iterator[OrderField]:
        """The waves that reach a place without meeting an interface."""
        arithmetic, beside = basis.arithmetic, np.flatnonzero(self.ground.of(places) == self._host)
        drift = arithmetic.real_zeros(basis.degree + 1, 2)
        if shell != basis.host:
            runs = basis.responses(shell)[:, :: 1 - 2 * is_dual]
            largest = l1_modulus(runs[0]).max(axis=2)
            drift = (
                SPECTRUM_SAFETY
                * (l1_modulus(change(runs)).max(axis=2) / (largest + (largest == 0).astype(int))).T
            )
        step = max(1, _TABLE // (2 * basis.degree))
        for indices in (beside[start : start + step] for start in range(0, len(beside), step)):
            about = self._about(places[indices])
            vectors = about.vectors(arithmetic)
            advance = basis.k * (
                dot(vectors, arithmetic.real(self._center)) if places.is_far else length(vectors)
            )
            loss = arithmetic.unit * (_ROUNDINGS + _STEP_ROUNDINGS * l1_modulus(advance))[:, None, None]
            for m, waves in basis.waves(about, shell, orders, is_dual):
                if places.is_far:
                    waves = waves * exp(times_i(-advance))[:, None, None, None]
                degrees = degrees_of(m, basis.degree)
                errors = loss + arithmetic.unit * _STEP_ROUNDINGS * degrees + drift[degrees[0] :].ravel()
                yield OrderField(indices, m, waves, l1_modulus(waves).max(axis=2) * errors)


def _received(key: uuid.UUID | None, state: dict[str, object]) -> BuriedSolver:
    if key is None or (solver := _last_received.get(key)) is None:
        solver = BuriedSolver.__new__(BuriedSolver)
        vars(solver).update(state)
        _last_received.clear()
        _last_received.update({key: solver} if key else {})
    return solver
