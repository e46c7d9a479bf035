"""Sample one case of a claim: find a counterexample, or say how far the agreement can be trusted."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, combinations, islice, product, takewhile
from typing import NamedTuple

import sympy as sp

from ..._caching import cached_property
from ..._errors import ConvergenceError, Unsupported
from ...algebra.functions import is_unknown, shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, REAL, Domain, TooLarge, equate, linear_form
from ...algebra.tree import Binder, call, contains, free, mul, rewrite, sub, substitute, walk
from ...numerics.balls import precision
from ..asymptotics import BranchCut, cuts
from . import special_cases
from .breakpoints import digits_past_breakpoint
from .comparison import (
    LEAST_DIGITS,
    QUICK_WORK,
    Comparison,
    Counterexample,
    Inconclusive,
    Outcome,
    Priority,
    SamplePoint,
    at_point,
    compare_at,
    is_estimated,
)
from .coverage import digits_for_large_symbols, digits_in_constants, is_trig_polynomial, staircase
from .mode_sums import Reach, far_terms, reach_of, with_asymptotic_roots
from .points import (
    closed_form_points,
    decade_sweeps,
    estimate_points,
    integer_sweep,
    points_of,
    points_on_cuts,
    points_on_zeros,
)
from .regions import BITS, Regions
from .sampler import SIGN_BITS, Point, Sampler, sign_of
from .test_functions import with_test_functions

# Arbitrary: conditions with constants of so many digits, and so many sinusoids, bound no minute region.
_MILD_DIGITS, _MILD_WAVES = 2, 2
# Arbitrary: the longest period in an integer symbol whose every residue is sampled.
_LONGEST_PERIOD = 200
# Arbitrary: the points tried in one region, and the work allowed for each kind of optional point.
_ATTEMPTS, _OPTIONAL_BUDGET = 2, 20_000
# Arbitrary: among how many draws the smallest point is sought.
_NEARER_DRAWS = 8
# Arbitrary: among the integers up to this size, so many may lack a value for each that has one.
_SMALL_INTEGER, _MAX_UNDEFINED_RATIO = 60, 3
# Fitted: nearly every sum and integral of the DLMF reaches so many digits with so many values.
_QUICK_DIGITS, _BRIEF_WORK = 8, 1500
_BOTH_SIGNS = {POSITIVE, NEGATIVE}
_RELATIONS = {NIL: "=", POSITIVE: ">", NEGATIVE: "<"}
# Arbitrary: the digits, and the terms, of the one sample of a double sum over modes, and the points
# from which it is chosen.
_DOUBLE_SUM_DIGITS, _DOUBLE_SUM_WORK, _EASY_DRAWS = 5, 60_000, 24


class Agreement(NamedTuple):
    """At how many points the sides agreed, and to how many digits at least."""

    points: int
    digits: int


class CounterexampleSearch:
    """Samples one case of a claim. `residual`, if there is one, is zero exactly where the sides are equal."""

    def __init__(
        self,
        sides: tuple[sp.Expr, sp.Expr],
        residual: sp.Expr | None,
        domain: Domain,
        seed: int,
        can_fail_at: Callable[[Point], bool],
        has_scale: bool = False,
    ) -> None:
        self.has_unknowns = any(map(is_unknown, walk(*sides)))
        self.left, self.right = (with_test_functions(substitute(side, domain.solved)) for side in sides)
        self.estimated = is_estimated(self.left, self.right)
        reduced = residual is not None and not self.estimated and not is_estimated(residual)
        self.residual = with_test_functions(residual) if reduced else sub(self.left, self.right)
        self._reach = reach_of(self.residual)
        self._difference = with_asymptotic_roots(sub(self.left, self.right))
        self.residual = self._difference if contains(self.residual, Binder) else self.residual
        self.domain, self.can_fail_at, self.has_scale = domain, can_fail_at, has_scale
        self.sampler = Sampler(domain, [self.left, self.right, self.residual], seed)
        self._agreed: list[tuple[Point, float]] = []
        # Points without a value or out of reach, and what came of the latest point.
        self._skipped: list[Point] = []
        self._last: Outcome = None
        self._inconclusive: list[Inconclusive] = []
        self._cuts: list[BranchCut] = []
        self._one_signed: set[sp.Expr] = set()
        # Signs of quantities that had to be visited, and were not.
        self._unvisited: list[tuple[sp.Expr, int]] = []

    @cached_property
    def first(self) -> Point | None:
        """The point at which sums and integrals are first compared."""
        return None if self._reach is Reach.NOTHING else self.sampler.generic_point()

    def quick_check(self, is_brief: bool = False) -> Counterexample | None:
        """Compare at a few generic points, at low precision. Most false claims fail at the first."""
        others = (self.sampler.generic_point() for _ in range(0 if self.estimated else 2))
        digits, work = _QUICK_DIGITS if self.estimated else 30, _BRIEF_WORK if is_brief else QUICK_WORK
        for point in filter(None, chain([self.first], others)) if self.first else ():
            try:
                found = compare_at(point, self.left, self.right, digits, work)
            except ConvergenceError:
                continue
            if isinstance(found, Counterexample) and self.can_fail_at(point):
                return found
        return None

    @cached_property
    def outcome(self) -> Counterexample | Agreement | Inconclusive:
        """Compare at every point that the claim calls for, and check that together they cover it."""
        if self._reach is Reach.REFUTE and (found := self._at_an_easy_point()) is not None:
            return found
        if self._reach is not Reach.CHECK:
            return Inconclusive(
                "the mode sums do not agree term by term, and completeness does not give their value. To "
                "find a slip, claim one mode's term"
            )
        first = self.sampler.search_point()
        if first is None:
            return Inconclusive("there is no proof, and no point was found in one of the claim's cases")
        self._cuts = cuts(self.residual, self.domain)
        for sample in self._estimate_points(first) if self.estimated else self._closed_form_points(first):
            outcome = self._last = self._comparison.at(sample)
            if isinstance(outcome, Counterexample):
                if self.can_fail_at(sample.point):
                    return outcome
            elif isinstance(outcome, Inconclusive):
                self._inconclusive.append(outcome)
            elif outcome is not None:
                self._agreed.append((sample.point, outcome))
            elif sample.priority != Priority.OPTIONAL_MAY_DIVERGE:
                self._skipped.append(sample.point)
        if self._inconclusive:
            return self._inconclusive[0]
        if shortfall := self._coverage_gap():
            return Inconclusive(f"there is no proof, and {shortfall}")
        digits = min(digits for _, digits in self._agreed)
        return Agreement(len(self._agreed), int(digits) if digits < math.inf else LEAST_DIGITS)

    def _at_an_easy_point(self) -> Counterexample | None:
        """One comparison, where the terms of a double sum fall fastest."""
        points = [point for point in (self.sampler.generic_point() for _ in range(_EASY_DRAWS)) if point]
        remainder = far_terms(sub(self.left, self.right))
        with precision(BITS):
            points.sort(key=lambda point: float(point.evaluator().ball(remainder).abs_upper()))
        for point in filter(self.can_fail_at, points[:1]):
            with suppress(ConvergenceError):
                found = compare_at(point, self.left, self.right, _DOUBLE_SUM_DIGITS, _DOUBLE_SUM_WORK)
                return found if isinstance(found, Counterexample) else None
        return None

    @cached_property
    def _comparison(self) -> Comparison:
        difference = sub(self.left, self.right)
        residual = difference if contains(difference, Binder) else self.residual
        return Comparison(self.left, self.right, residual, bool(self.sampler.symbols), self.has_scale)

    def _closed_form_points(self, first: Point) -> Iterator[SamplePoint]:
        yield SamplePoint(first, Priority.REQUIRED)
        yield from closed_form_points(self.sampler)
        yield from self._branch_cut_points()
        yield from self._special_case_points()
        if (regions := self._regions(first)) is not None:
            yield from self._region_points(regions)

    def _estimate_points(self, first: Point) -> Iterator[SamplePoint]:
        sampler = self.sampler

        def masked(point: Point) -> float:
            with precision(BITS):
                return max(
                    digits_past_breakpoint(self._difference, point.evaluator()),
                    digits_for_large_symbols(point),
                )

        # A formula that is nearly right fails most plainly at its smallest point, which sets the digits.
        others = (
            sampler.draw() for _ in range(0 if sampler.equations or not sampler.symbols else _NEARER_DRAWS)
        )
        remoteness, first = min(((masked(p), p) for p in (first, *others) if p), key=lambda pair: pair[0])
        regions = self._regions(first)

        def cheaper(sample: SamplePoint) -> SamplePoint:
            if sample.priority != Priority.REQUIRED:
                return sample
            return SamplePoint(
                (regions and regions.cheaper_point(sample.point)) or sample.point, sample.priority, remoteness
            )

        yield cheaper(SamplePoint(first, Priority.REQUIRED))
        yield from self._region_points(regions) if regions else ()
        if any(item.diverges for item in self._inconclusive):
            return
        yield from map(cheaper, estimate_points(sampler, first))
        yield from self._branch_cut_points()
        yield from self._special_case_points()
        if regions is not None and not self._inconclusive:
            yield from self._while_affordable(points_on_zeros(sampler, regions.boundaries(first)))
        if not self._inconclusive:
            yield from self._while_affordable(points_on_cuts(sampler, self._cuts))
        if self._agreed:
            yield from self._while_affordable(integer_sweep(sampler))
        sweeps = [] if self._inconclusive else list(decade_sweeps(sampler))
        yield from self._advance_sweeps(sweeps)
        limit = self._comparison.optional_work + _OPTIONAL_BUDGET
        while sweeps and self._comparison.optional_work < limit:
            yield from takewhile(
                lambda _: self._comparison.optional_work < limit, self._advance_sweeps(sweeps)
            )

    def _advance_sweeps(self, sweeps: list[Iterator[SamplePoint]]) -> Iterator[SamplePoint]:
        """The next point of each sweep. A sweep is dropped when it ends, or when its cost grows too fast."""
        for sweep in list(sweeps):
            if (sample := next(sweep, None)) is not None:
                yield sample
            if sample is None or self._last is None or self._comparison.is_cost_growing:
                sweeps.remove(sweep)

    def _while_affordable(self, samples: Iterator[SamplePoint]) -> Iterator[SamplePoint]:
        limit = self._comparison.optional_work + _OPTIONAL_BUDGET
        return takewhile(lambda _: self._comparison.optional_work < limit, samples)

    def _regions(self, first: Point) -> Regions | None:
        try:
            regions = Regions(self.sampler, self._difference, first)
        except (Unsupported, ConvergenceError, TooLarge) as error:
            self._inconclusive.append(
                Inconclusive(f"there is no proof, and its breakpoints could not be found: {error}")
            )
            return None
        if (quantity := regions.out_of_reach(first)) is not None:
            reason = (
                f"there is no proof, and the frequency {shown(quantity)} may cancel beyond the last sample"
            )
            self._inconclusive.append(Inconclusive(reason))
        return regions

    def _region_points(self, regions: Regions) -> Iterator[SamplePoint]:
        """A point of each region where the sides have not agreed yet.

        A failure to compare is inconclusive.
        """
        seen = {
            regions.of(p)
            for p, digits in self._agreed
            if regions.candidate_at(p).masked < digits - LEAST_DIGITS
        }
        for region in (region for region in regions.required() if region not in seen):
            before, count, missed = len(self._inconclusive), len(self._agreed), None
            for point, masked in islice(regions.points(region), 1 if before else _ATTEMPTS):
                yield SamplePoint(
                    point, Priority.REQUIRED_ROUGHLY if self.estimated else Priority.REQUIRED, masked
                )
                if len(self._agreed) > count or (
                    isinstance(self._last, Inconclusive) and self._last.diverges
                ):
                    break
                missed = missed or (None if self._comparison.is_exempt(point) else point)
            if len(self._agreed) > count:
                del self._inconclusive[before:]
            elif missed is not None and self.estimated:
                self._inconclusive.append(
                    Inconclusive(f"there is no proof, and the sides could not be compared{at_point(missed)}")
                )

    def _coverage_gap(self) -> str | None:
        """Why agreement at the points visited is not enough."""
        if len(self._agreed) < (1 if not self.sampler.continuous else 3 if self.estimated else 12):
            return "too few points were found at which both sides could be compared"
        if (symbol := self._seldom_defined()) is not None:
            return f"a sum or a product has no value for most {symbol}. Put the range of the claim in `given`"
        if self.has_unknowns:
            return "samples cannot speak for every undefined function"
        if self.domain.equations and not self.estimated:
            return "samples cannot speak for every root of the equations"
        if (step := staircase(self.residual)) is not None:
            return f"samples cannot visit every jump of {shown(step)}"
        if special_cases.has_unreachable_term(self.residual, self.domain):
            return "samples cannot follow a step, or a high order, through every term of a sum"
        if (curve := special_cases.nonlinear_integer_condition(self.domain)) is not None:
            return f"samples cannot speak for all the integers that the sign of {shown(curve)} selects"
        if self._unvisited:
            quantity, sign = self._unvisited[0]
            return f"the sides were not compared where {shown(quantity)} {_RELATIONS[sign]} 0"
        if (longest := max(self._periods.values(), default=1)) > _LONGEST_PERIOD:
            return f"samples cannot visit every integer modulo {longest}"
        for quantity in self._sign_changing_quantities():
            if not self._signs_seen(quantity) >= _BOTH_SIGNS and quantity not in self._one_signed:
                return f"the sides were compared for one sign of {shown(quantity)} only"
        for cut in self._cuts if not self.estimated else ():
            seen = self._signs_seen(cut.across, beside=cut)
            if seen >= _BOTH_SIGNS and NIL not in seen and not self.domain.is_off_cut(cut.offset):
                return f"no point was found where {shown(cut.argument)} lies on a branch cut"
        return None

    def _seldom_defined(self) -> sp.Symbol | None:
        """An integer for few of whose values a side exists, though the other does, as if it met a pole."""
        if self.estimated or not any(contains(side, sp.Sum, sp.Product) for side in (self.left, self.right)):
            return None
        for symbol in self.sampler.integers:
            compared = {point.values[symbol] for point, _ in self._agreed}
            lacking = {
                value
                for point in self._skipped
                if (value := point.values[symbol]) not in compared
                and abs(value) <= _SMALL_INTEGER
                and not self._comparison.is_exempt(point)
            }
            if len(lacking) > _MAX_UNDEFINED_RATIO * len(compared):
                return symbol
        return None

    def _sign_changing_quantities(self) -> list[sp.Expr]:
        """Real quantities at whose changes of sign the claim may turn into another analytic function."""
        quantities = {quantity: None for cut in self._cuts for quantity in (cut.across, cut.along)}
        return [q for q in quantities if self.domain.sign(q) & POSITIVE and self.domain.sign(q) & NEGATIVE]

    def _signs_seen(self, quantity: sp.Expr, beside: BranchCut | None = None) -> set[int]:
        with precision(SIGN_BITS):
            evaluators = ((point.evaluator(), point.solved) for point, _ in self._agreed)
            return {
                sign_of(evaluator.ball(substitute(quantity, solved)))
                for evaluator, solved in evaluators
                if beside is None or evaluator.ball(beside.along).real > 0
            }

    @cached_property
    def _periods(self) -> dict[sp.Symbol, int]:
        sides = self.left, self.right
        return {symbol: special_cases.period(sides, symbol, self.domain) for symbol in self.sampler.integers}

    def _special_case_points(self) -> Iterator[SamplePoint]:
        """Each residue of a periodic integer, and each place where a part stops being identically zero."""
        domain, sampler = self.domain, self.sampler
        for symbol, period in self._periods.items() if self._agreed else ():
            start = self._agreed[0][0].values[symbol]
            for step in range(1, period) if 2 < period <= _LONGEST_PERIOD else ():
                places = ({symbol: start + step}, {symbol: start + step - period})
                if point := next(filter(None, (sampler.moderate_point(4, place) for place in places)), None):
                    yield SamplePoint(point, Priority.REQUIRED_ROUGHLY)
        points = [point for point, _ in self._agreed]
        wanted = chain(
            special_cases.isolated_values(self.residual, domain),
            special_cases.vanishing_thresholds([self.left, self.right], points),
        )
        for quantity, signs in dict.fromkeys(wanted) if points else ():
            signs &= domain.sign(quantity) & (REAL if domain.is_real(quantity) else NIL)
            for sign in (bit for bit in _RELATIONS if signs & bit and bit not in self._signs_seen(quantity)):
                parts = equate(domain, quantity) if sign == NIL else [domain.assume(quantity, sign)]
                for part in filter(None, parts):
                    count = len(self._agreed)
                    # A root that is only known numerically would be missed.
                    if part.equations == domain.equations and (point := sampler.point_in(part)):
                        yield SamplePoint(point, Priority.REQUIRED)
                    self._unvisited += [(quantity, sign)] if len(self._agreed) == count else []

    def _branch_cut_points(self) -> Iterator[SamplePoint]:
        """Each side of each branch cut. For a closed form, also the cut and the corners that two make."""
        quantities, domain = self._sign_changing_quantities() if self._agreed else [], self.domain
        for quantity in quantities:
            for sign in sorted(_BOTH_SIGNS - self._signs_seen(quantity)):
                side = domain.assume(quantity, sign)
                point = side and self.sampler.point_in(side)
                if point:
                    yield SamplePoint(point, Priority.REQUIRED)
                elif not (side and _may_be_missed(side)):
                    self._one_signed.add(quantity)
        if self.estimated or not quantities:
            return
        parts: list[Domain | None] = []
        for (first, second), (a, b) in product(
            combinations(quantities[:6], 2), product(_BOTH_SIGNS, repeat=2)
        ):
            side = domain.assume(first, a)
            parts.append(side and side.assume(second, b))
        for cut in (cut for cut in self._cuts if cut.across in quantities):
            for distance in (sp.Rational(37, 100), sp.Rational(53, 10)):
                parts += equate(
                    domain, sub(_with_whole_symbols(cut.argument), cut.point + mul(cut.direction, distance))
                )
            parts += [case.assume(cut.along, POSITIVE) for case in equate(domain, cut.across)]
        exact = (part for part in parts if part is not None and part.equations == domain.equations)
        yield from (
            SamplePoint(point, Priority.OPTIONAL) for point in points_of(self.sampler, exact) if point
        )


def _with_whole_symbols(expr: sp.Expr) -> sp.Expr:
    """The normal form splits z into re z + i im z, and then no equation can be solved for z."""
    parts = [node.args[0] for node in walk(expr) if isinstance(node, sp.im) and node.args[0].is_Symbol]
    return rewrite(expr, {call(sp.im, z): mul(sp.I, sub(call(sp.re, z), z)) for z in parts}.get)


def _may_be_missed(domain: Domain) -> bool:
    """A region that a thorough search missed is taken to be empty, unless it may be minute or remote."""
    conditions = [expr for expr, _ in domain.facts]
    is_mild = all(map(is_trig_polynomial, conditions)) and digits_in_constants(*conditions) <= _MILD_DIGITS
    nodes = list(walk(*conditions))
    # Waves may line up only rarely, and a curve may meet the integers only far out.
    is_sparse = len({node.args for node in nodes if isinstance(node, sp.sin | sp.cos)}) > _MILD_WAVES or any(
        not atom.is_Symbol and any(map(domain.is_integer, free(atom)))
        for condition in conditions
        for atom in linear_form(condition).terms
    )
    return bool(domain.equations or domain.solved) or is_sparse or not is_mild
