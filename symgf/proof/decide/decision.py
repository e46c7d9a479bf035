"""The decision procedure for one claim: witness, proof, sampling, and the checks on each outcome."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import ConvergenceError, InputError, Unsupported
from ...algebra.fields import Coordinate, singular_bases
from ...algebra.functions import shown
from ...algebra.normal import NEGATIVE, POSITIVE, Domain, TooLarge, Undefined, equate
from ...algebra.tree import BINDERS, Binder, HigherDerivative, contains, free
from ...numerics.balls import precision
from ..asymptotics import UNWRITTEN_JUMP, may_jump
from ..conditions import convergence_tests, jumping_parameter
from ..distributions import DeltaProduct, require_no_stated_source
from ..methods import METHODS, Goals, Violates
from ..sampling import (
    QUICK_BITS,
    Agreement,
    Counterexample,
    CounterexampleSearch,
    Inconclusive,
    Point,
    Sampler,
    compare_at,
    sign_of,
    with_test_functions,
)
from ..sums import has_unmarked_pole
from .claim import Claim
from .obligations import Analysis, Obligation
from .refutation import Refutation
from .side_conditions import SideConditions
from .time_limit import unless_late
from .under_laws import verdict_under_laws
from .verdict import Status, Verdict
from .witness import NoPointFound, NoValueFound, witness

# Arbitrary: the points at which a denominator is tested for a change of sign.
_SIGN_SAMPLES = 60
# Arbitrary: the most exceptional whole values that are sampled after a failed proof.
_MOST_EXCEPTIONS = 8
# Obligations share a witness if they have one product of δ's or, with no δ, one domain.
_Group = DeltaProduct | Domain
# Arbitrary: a brief check is bounded by a count of terms, and by this where each term is slow.
_TEST_SECONDS = 0.2
_ONE_SAMPLE_ONLY = Inconclusive("there is no proof, and one point of its sums or integrals did not refute it")


def status_of(claim: Claim, seed: int) -> Status:
    """The status alone. A claim that raises is undecided."""
    try:
        return Decision(claim, seed).verdict().status
    except (Unsupported, ConvergenceError, InputError, Undefined, TooLarge):
        return Status.UNDECIDED


class Decision:
    """The state of deciding one claim. `verdict` runs the stages."""

    def __init__(self, claim: Claim, seed: int, analysis: Analysis | None = None) -> None:
        self.claim, self.seed = claim, seed
        self.analysis = analysis or Analysis(claim)
        self.goals = Goals(self.analysis.prover, METHODS)
        self.side_conditions = SideConditions(self.analysis)
        self.refutation: Refutation | None = None

    def verdict(self, single_sample: bool = False) -> Verdict:
        if (verdict := verdict_under_laws(self, single_sample)) is not None:
            return verdict
        try:
            return self._verdict(single_sample)
        except Undefined:
            # The formal derivative of an integral may have no value although the true one has.
            if unmet := self.side_conditions.unmet_condition(is_sampled=False):
                return Verdict(Status.UNDECIDED, reason=unmet.reason)
            raise

    def _verdict(self, single_sample: bool) -> Verdict:
        """Side conditions, a witness, the normal form, and then samples for each case that is not proved."""
        sides = sp.Tuple(*self.claim.sides)
        require_no_stated_source(sides, self.claim.charts, self.analysis.tabulator.domain)
        obligations = list(self.analysis.obligations())
        self._require_denominators()
        if unmet := self.side_conditions.unmet_condition(is_sampled=False):
            return self._refute_only(unmet, obligations)
        # The witness comes first, since it refutes most false claims at a fraction of the cost of a proof.
        no_witness = None
        try:
            counterexample = self._witnesses(obligations)
            if counterexample is not None:
                return self.refuted_at(*counterexample)
        except Unsupported as error:
            no_witness = Inconclusive(str(error))
        searches, outcomes = list[tuple[Obligation, CounterexampleSearch]](), list[Agreement | Inconclusive]()
        for obligation in obligations:
            for search in self._searches(obligation):
                if obligation.may_hide_in_sums:
                    outcomes.append(
                        Inconclusive(f"the {obligation.label} differs, unless a sum or an integral holds it")
                    )
                    continue
                # It spares the methods most false claims, and tests what they prove.
                if (found := _brief_check(search)) is not None:
                    return self.refuted_at(obligation, found)
                # Once no proof is possible, one comparison of two numbers says all that there is to say.
                if (search.sampler.symbols or not searches) and self._by_methods(obligation, search):
                    continue
                if (search.estimated and (found := search.quick_check()) is not None) or (
                    found := self._check_exceptions(obligation, search)
                ) is not None:
                    return self.refuted_at(obligation, found)
                searches.append((obligation, search))
        unmet = self.side_conditions.unmet_condition(is_sampled=bool(searches))
        for obligation, search in searches if unmet is None else ():
            outcome = _ONE_SAMPLE_ONLY if single_sample and search.estimated else search.outcome
            if isinstance(outcome, Counterexample):
                return self.refuted_at(obligation, outcome)
            outcomes.append(outcome)
        inconclusive = (
            unmet
            or (self._violated_condition() if searches else None)
            or next((outcome for outcome in reversed(outcomes) if isinstance(outcome, Inconclusive)), None)
            or self._hidden_source()
            or self.side_conditions.hidden_jump()
            or self._parameter_jump(obligations)
        )
        if no_witness or inconclusive:
            reason = (unmet or no_witness or inconclusive).reason  # type: ignore[union-attr]
            conditions = [*self.analysis.termwise.lacking, *map(str, self.goals.lacking)]
            lacking = [each for each in conditions if searches and each not in reason]
            reason = ". A proof needs that ".join([reason, *lacking[:1]])
            if has_unmarked_pole(sides, self.analysis.tabulator.domain):
                reason += ". To pass a pole on the path as a small loss would, write sg.outgoing(k) for k"
            return Verdict(Status.UNDECIDED, reason=reason)
        # Also after a method, which may have joined two sums that diverge into one that does not.
        self._require_convergence(obligations, [obligation for obligation, _ in searches])
        used = Verdict(
            Status.PROVED,
            tuple(sorted(self.analysis.prover.relations, key=str.lower)),
            tuple(self.analysis.termwise.axioms),
            notes=self.side_conditions.notes,
        )
        agreements = [outcome for outcome in outcomes if isinstance(outcome, Agreement)]
        if not agreements:
            return used
        points, digits = sum(a.points for a in agreements), min(a.digits for a in agreements)
        return replace(
            used, status=Status.CHECKED, relations=(), points=points, digits=digits, seed=self.seed
        )

    def _parameter_jump(self, obligations: list[Obligation]) -> Inconclusive | None:
        """The relations hold for generic parameters, and for their limits."""
        for obligation in obligations if self.analysis.prover.relations else ():
            if (parameter := jumping_parameter(obligation.difference, obligation.domain)) is not None:
                return Inconclusive(
                    f"it needs that {shown(parameter)} is not 0, −1, −2, …, where a hypergeometric series "
                    "that ends is not continuous in its parameters; give the sign of its real part"
                )
        return None

    def _violated_condition(self) -> Inconclusive | None:
        violated = (each for each in self.goals.lacking if isinstance(each, Violates))
        return next(
            (
                Inconclusive(f"the claim is stated beyond its conditions: it needs that {each}")
                for each in violated
            ),
            None,
        )

    def _by_methods(self, obligation: Obligation, search: CounterexampleSearch) -> bool:
        def is_false() -> bool:
            # To sample a derivative of symbolic order takes longer than its methods do.
            if contains(obligation.difference, HigherDerivative):
                return False
            with suppress(Unsupported, ConvergenceError):
                return not search.estimated and isinstance(search.outcome, Counterexample)
            return False

        return not obligation.key and self.goals.unless_false(obligation.difference, search.domain, is_false)

    def _check_exceptions(
        self, obligation: Obligation, search: CounterexampleSearch
    ) -> Counterexample | None:
        """Samples seldom meet the one n at which ∫ Pₙ P₉ is not zero, but the failed proof has met it."""
        symbols = free(sp.Tuple(search.left, search.right))
        own = [each for each in self.goals.exceptions if free(each) and free(each) <= symbols]
        for exception in own[:_MOST_EXCEPTIONS]:
            with suppress(Unsupported):
                for case in equate(search.domain, exception):
                    there = CounterexampleSearch(obligation.sides, None, case, self.seed, search.can_fail_at)
                    if (found := there.quick_check()) is not None:
                        return found
        return None

    def _refute_only(self, unmet: Inconclusive, obligations: list[Obligation]) -> Verdict:
        """An unmet side condition bars acceptance, but a point that meets it may still refute the claim."""
        for obligation in (obligation for obligation in obligations if not obligation.may_hide_in_sums):
            for search in self._searches(obligation):
                points = filter(None, (search.sampler.generic_point() for _ in range(3)))
                if any(map(search.can_fail_at, points)) and (found := search.quick_check()) is not None:
                    return self.refuted_at(obligation, found)
        return Verdict(Status.UNDECIDED, reason=unmet.reason)

    def _require_denominators(self) -> None:
        """Raise `Undefined` if a denominator is identically zero in every case."""
        analysis = self.analysis
        for denominator in analysis.denominators:
            if not all(case.is_nonzero(denominator) for case in analysis.cases):
                relations = dict(analysis.prover.relations)
                if all(analysis.prover.vanishes(denominator, case) for case in analysis.cases):
                    raise Undefined(f"the denominator {shown(denominator)} is identically zero")
                analysis.prover.relations = relations

    def _searches(self, obligation: Obligation) -> list[CounterexampleSearch]:
        """A search for counterexamples in each case of the obligation that the normal form does not prove."""
        try:
            unproved_cases = self.analysis.prover.unproved_cases(obligation.difference, obligation.domain)
        except Undefined:
            if obligation.key:
                raise Unsupported(f"the {obligation.label} is singular on that δ's support") from None
            if len(self.analysis.cases) > 1:
                return []
            raise

        sides, usable = obligation.sides, partial(self.is_usable, obligation)
        others = (other for other in self.analysis.claim.components if other.label != obligation.component)
        has_scale = any(other.left != 0 and other.right != 0 for other in others)
        return [
            CounterexampleSearch(sides, left.residual, left.domain, self.seed, usable, has_scale)
            for left in unproved_cases
        ]

    def is_usable(self, obligation: Obligation, point: Point) -> bool:
        """Whether a difference at this point refutes the claim."""
        if not self.side_conditions.hold_at(point, any(contains(s, *BINDERS) for s in obligation.sides)):
            return False
        return obligation.can_fail_at(point) and bool(obligation.key or not self._divides_by_zero(point))

    def _divides_by_zero(self, point: Point) -> bool:
        """Putting x = 0 into x/|x| gives a product with the factor zero, which hides its denominator."""
        known = (d for d in self.analysis.denominators if free(d) <= point.values.keys())
        with precision(QUICK_BITS):
            return any(
                point.evaluator().ball(d).is_zero() for d in known if not contains(d, *BINDERS, AppliedUndef)
            )

    def _hidden_source(self) -> Inconclusive | None:
        """A denominator that touches zero without changing sign may hide a δ for which there is no rule."""
        scales = (h for chart in self.claim.charts for h in (*chart.scale, *chart.twin.scale))
        regular = {base for h in scales for base in (*singular_bases(h), *singular_bases(1 / h))}
        for base, domain in self.analysis.setting.unrecognised.items():
            if base in regular or domain.is_nonzero(base) or contains(base, *BINDERS, AppliedUndef):
                continue
            sampler, signs = Sampler(domain, [base], self.seed), set()
            for _ in range(_SIGN_SAMPLES):
                point = sampler.draw() or sampler.draw(spread=None)
                with precision(QUICK_BITS):
                    signs |= {sign_of(point.evaluator().ball(base))} if point else set()
            if not {POSITIVE, NEGATIVE} <= signs:
                return Inconclusive(
                    f"a derivative may have a δ where {shown(base)} vanishes, and no rule gives it. "
                    "To claim the identity away from there, put sp.Ne(that, 0) in `given`"
                )
        return None

    def _require_convergence(self, obligations: list[Obligation], sampled: list[Obligation]) -> None:
        """Test the convergence of each sum and integral that the samples have not evaluated."""
        by_axiom, tests = bool(self.analysis.termwise.axioms), defaultdict[_Group, list[sp.Tuple]](list)
        for obligation in obligations:
            for side in obligation.stated or obligation.sides:
                if not (side in obligation.sides and any(obligation is other for other in sampled)):
                    tests[obligation.key or obligation.domain] += convergence_tests(
                        side, obligation.domain, by_axiom
                    )
        operands = self.side_conditions.operands
        for case in self.analysis.cases if operands else ():
            own = [o.domain for o in obligations if not o.key and o.domain.solved == case.solved]
            tests[own[0] if own else case] += convergence_tests(sp.Tuple(*operands), case, by_axiom)
        if any(tests.values()):
            self._witnesses(obligations, tests)

    def _witnesses(
        self, obligations: list[Obligation], tests: Mapping[_Group, list[sp.Tuple]] | None = None
    ) -> tuple[Obligation, Counterexample] | None:
        """Find a point of each case where all sides have values.

        Return a counterexample if they differ there.
        """
        analysis, groups = self.analysis, defaultdict(list)
        for obligation in obligations:
            groups[obligation.key or obligation.domain].append(obligation)
        failures: list[Exception] = []
        for name, group in groups.items():
            regular = not group[0].key
            denominators = analysis.denominators if regular else []
            try:
                counterexample = witness(
                    group, denominators, group[0].domain, self.seed, (tests or {}).get(name, ())
                )
            except (NoPointFound, NoValueFound) as failure:
                if not regular and isinstance(failure, NoValueFound):
                    raise Unsupported(
                        f"no point was found at which the {group[0].label} has a value"
                    ) from None
                failures += [failure] if regular else []
                continue
            if counterexample is not None:
                return counterexample
        if len(failures) == len(analysis.cases):
            if any(isinstance(failure, NoValueFound) for failure in failures):
                raise Unsupported(
                    "no point was found at which both sides have a value: a denominator may be identically "
                    "zero, or a sum may diverge"
                )
            raise Unsupported(
                "no point was found that meets the conditions in given, which may contradict each other"
            )
        return None

    def refuted_at(self, obligation: Obligation, found: Counterexample) -> Verdict:
        """The verdict for a counterexample.

        It is undecided if an unknown δ term might explain the difference.
        """
        axioms = tuple(self.analysis.termwise.axioms)
        stated = obligation.stated
        if stated is not None and stated != obligation.sides and not any(contains(s, Binder) for s in stated):
            left, right = map(with_test_functions, stated)
            # A symbol may have dropped out with an integral, and then the point has no value for it.
            is_placed = free(left) | free(right) <= found.point.values.keys()
            try:
                confirmed = compare_at(found.point, left, right, 8) if is_placed else None
            except ConvergenceError:
                confirmed = None
            axioms = () if isinstance(confirmed, Counterexample) else axioms
        hint = None
        differentiated = self.analysis.setting.differentiated
        if obligation.key and (
            any(may_jump(*item) for item in differentiated) or self.side_conditions.hidden_jump()
        ):
            return Verdict(
                Status.UNDECIDED, reason=f"the {obligation.label} differs, unless {UNWRITTEN_JUMP}"
            )
        if obligation.key and self.analysis.setting.kernels and not self._states_a_delta():
            kernel, base = next(iter(self.analysis.setting.kernels.items()))
            hint = (
                f"the derivative has a δ term where {shown(base)} vanishes. Add that term, or claim the "
                "identity away from there with sp.Ne(that, 0) in `given`"
            )
            is_space = kernel.dimension == 3 or any(isinstance(symbol, Coordinate) for symbol in free(base))
            # The derivatives of δ in a finite part depend on how it is defined.
            if not is_space or any(delta.order for delta in obligation.key):
                return Verdict(Status.UNDECIDED, reason=hint)
        self.refutation = Refutation(self.analysis, obligation, found, partial(self.is_usable, obligation))
        return self.refutation.shown_in(Verdict(Status.REFUTED, axioms=axioms, seed=self.seed, hint=hint))

    def _states_a_delta(self) -> bool:
        return any(contains(side, sp.DiracDelta) for side in self.claim.sides)


def _brief_check(search: CounterexampleSearch) -> Counterexample | None:
    """If no proof is found its point is taken again, so that no verdict rests on the clock."""
    try:
        if not search.estimated:
            return search.quick_check()
        return (
            unless_late(_TEST_SECONDS, partial(search.quick_check, is_brief=True)) if search.first else None
        )
    except Unsupported:
        return None
