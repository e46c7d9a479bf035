"""Decide a claim under laws, or under equations in `given` that hold undefined functions.

The claim is reduced to one about arbitrary functions, which is decided as any other. The reduction may
divide, so the claim is decided again with each divisor that may vanish set to zero.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ..._caching import cached_property
from ..._errors import InputError, Unsupported
from ...algebra.functions import shown
from ...algebra.normal import NIL, NONZERO, Fact, Undefined
from ...algebra.tree import free, substitute
from ..laws import has_solution, has_unknowns, simple_point
from ..sampling import Counterexample, Point, compare_at
from .claim import Claim
from .obligations import Obligation
from .reduced_claim import NO_SOLUTION, ReducedClaim, has_point_equations, parameter_cases
from .verdict import Status, Verdict

if TYPE_CHECKING:
    from .decision import Decision

# Arbitrary: the most cases into which vanishing divisors may split a claim.
_MOST_CASES = 32
# Arbitrary: the digits at which the sides are compared for a counterexample.
_DIGITS = 30


def verdict_under_laws(decision: "Decision", single_sample: bool) -> Verdict | None:
    """None if the claim is better decided as it stands."""
    claim = decision.claim
    if claim.laws:
        return _by_cases(decision, single_sample)
    if claim.is_reduced or not has_point_equations(claim):
        return None
    try:
        verdict = (
            _Case(decision, single_sample).verdict() if len(parameter_cases(decision.analysis)) == 1 else None
        )
    except Unsupported:
        return None
    return None if verdict is None or verdict.status == Status.UNDECIDED else verdict


def _by_cases(decision: "Decision", single_sample: bool) -> Verdict:
    pending, verdicts, empty = [decision], list[Verdict](), list[str]()
    for _ in range(_MOST_CASES):
        if not pending:
            return _combined(verdicts, empty)
        current = pending.pop(0)
        cases = parameter_cases(current.analysis)
        if len(cases) != 1:
            if not cases and current is decision:
                current.analysis.cases  # noqa: B018  It raises, and says why.
            pending += filter(None, (_decision_of(decision, claim) for claim in cases.values()))
            continue
        case = _Case(current, single_sample)
        try:
            verdict = case.verdict()
        except Undefined:
            if current is decision:
                raise
            continue
        if verdict is None:
            empty.append(case.impossibility)
        elif not verdict:
            decision.refutation = current.refutation
            return verdict
        else:
            forced = (
                [f"The laws can hold only if {_specialisation(decision.claim, current.claim)}."]
                if (empty and not verdicts)
                else []
            )
            verdicts.append(
                replace(verdict, notes=(*forced, *verdict.notes, *([] if verdicts else case.notes)))
            )
        pending += filter(None, (_decision_of(decision, claim) for claim in case.exceptions()))
    return Verdict(
        Status.UNDECIDED,
        reason="the laws have too many coefficients that may vanish. Put sp.Ne(that, 0) in `given`",
    )


def _decision_of(parent: "Decision", claim: Claim) -> "Decision | None":
    """None if its inequalities contradict each other."""
    try:
        return type(parent)(claim, parent.seed, parent.analysis.of(claim))
    except InputError:
        return None


def _specialisation(general: Claim, special: Claim) -> str:
    equations = [expr for expr, signs in special.conditions if (expr, signs) not in general.conditions]
    equations += [law for law in special.laws if law not in general.laws]
    return " and ".join(f"{shown(expr)} = 0" for expr in equations) or "the equations in `given` do"


def _combined(verdicts: list[Verdict], empty: list[str]) -> Verdict:
    if not verdicts:
        why = empty[0] if empty else "they have no value under the conditions in given"
        raise InputError(
            f"the laws contradict each other or the claim's conditions: {why}. That proves nothing"
        )
    weakest = next((verdict for verdict in verdicts if verdict.status != Status.PROVED), verdicts[0])
    relations = {name for verdict in verdicts for name in verdict.relations}
    relations |= {"cases taken apart"} if len(verdicts) + len(empty) > 1 else set()
    return replace(
        weakest,
        relations=tuple(sorted(relations, key=str.lower)),
        axioms=tuple(dict.fromkeys(name for verdict in verdicts for name in verdict.axioms)),
        notes=tuple(dict.fromkeys(note for verdict in verdicts for note in verdict.notes)),
    )


class _Case:
    """A claim with one set of laws, where none of their leading coefficients vanishes identically."""

    def __init__(self, decision: "Decision", single_sample: bool) -> None:
        self._decision, self._single_sample = decision, single_sample
        self.impossibility = ""

    @cached_property
    def _reduced(self) -> ReducedClaim:
        return ReducedClaim(self._decision.analysis)

    @property
    def notes(self) -> list[str]:
        return self._reduced.notes

    def verdict(self) -> Verdict | None:
        """None if nothing meets the laws and the conditions. Then `impossibility` says why."""
        reduced, decision = self._reduced, self._decision
        if (constraint := reduced.reducer.constraint()) is not None:
            self.impossibility = f"they imply {shown(constraint)} = 0"
            return None
        reduced.require_compatible_sources()
        if not (decision.claim.laws or reduced.elimination.solved):
            return None
        inner = _decision_of(decision, reduced.claim)
        try:
            is_possible = inner is not None and bool(inner.analysis.cases)
        except InputError:
            is_possible = False
        if inner is None or not is_possible:
            self.impossibility = "no solution meets the conditions in given"
            return None
        verdict = inner.verdict(self._single_sample)
        if not verdict:
            refuted = self._refutation(inner)
            return Verdict(Status.UNDECIDED, reason=self._reason(verdict)) if refuted is None else refuted
        if not has_solution(reduced.laws, decision.seed):
            return Verdict(Status.UNDECIDED, reason=NO_SOLUTION)
        return replace(
            verdict, relations=tuple(sorted({*verdict.relations, *reduced.relations}, key=str.lower))
        )

    def _reason(self, verdict: Verdict) -> str | None:
        if lacking := next(iter(self._reduced.reducer.lacking), None):
            return f"to use the laws, a proof needs that {lacking}. If that is so, say it in `given`"
        if verdict.status == Status.UNDECIDED:
            return verdict.reason
        return (
            "the claim does not reduce to zero by the laws, and no solution of them was found that refutes it"
        )

    def exceptions(self) -> Iterator[Claim]:
        """The claim again, for each divisor that may vanish identically."""
        claim = self._decision.claim
        settled: list[Fact] = []
        for divisor in self._reduced.reducer.exceptions:
            if divisor in claim.laws or (divisor, NIL) in claim.conditions:
                raise Unsupported(f"to use the laws, a proof needs that {shown(divisor)} is not zero")
            if has_unknowns(divisor):
                yield replace(claim, laws=[*claim.laws, divisor], conditions=[*claim.conditions, *settled])
            else:
                yield replace(claim, conditions=[*claim.conditions, *settled, (divisor, NIL)])
                settled.append((divisor, NONZERO))

    def _refutation(self, inner: "Decision") -> Verdict | None:
        """By Taylor polynomials that obey the laws, if the claim takes the unknowns at one point."""
        conditions = [fact for fact in inner.claim.conditions if has_unknowns(fact[0])]
        plain = [fact for fact in inner.claim.conditions if fact not in conditions]
        base = _decision_of(inner, replace(inner.claim, conditions=plain)) if conditions else inner
        if base is None:
            return None
        unproved: set[str | None] = set()
        for obligation in base.analysis.obligations():
            # What is left of the unknowns may hold any δ.
            if obligation.key and obligation.component in unproved:
                continue
            if not base.analysis.prover.vanishes(obligation.difference, obligation.domain):
                unproved |= set() if obligation.key else {obligation.component}
                try:
                    verdict = self._refuted_by_series(base, obligation, conditions)
                except Unsupported:
                    continue
                if verdict is not None:
                    return verdict
        return None

    def _refuted_by_series(
        self, base: "Decision", obligation: Obligation, conditions: list[Fact]
    ) -> Verdict | None:
        reduced, solved = self._reduced, obligation.domain.solved
        tabulated = [(base.analysis.tabulator.function(e, "a condition"), signs) for e, signs in conditions]
        facts = [*tabulated, *((denominator, NONZERO) for denominator in base.analysis.denominators)]
        facts = tabulated if obligation.key else [*facts, *((u, NONZERO) for u in reduced.laws.supports)]
        facts = [(substitute(expr, solved), signs) for expr, signs in facts]
        sides = [substitute(side, solved) for side in obligation.sides]
        solution = reduced.solution_for([*sides, *(expr for expr, _ in facts)], solved)
        if solution is None:
            return None
        left, right = map(solution.in_symbols, sides)

        def counterexample(point: Point) -> Counterexample | None:
            found = (
                compare_at(point, left, right, _DIGITS)
                if free(left) | free(right) <= point.values.keys()
                else None
            )
            return found if isinstance(found, Counterexample) and base.is_usable(obligation, point) else None

        facts = [(solution.in_symbols(expr), signs) for expr, signs in facts]
        shown_too = [*self._decision.claim.sides, *self._decision.claim.laws]
        point = simple_point(
            solution,
            obligation.domain,
            [left, right, *shown_too],
            facts,
            lambda p: bool(counterexample(p)),
            base.seed,
        )
        if point is None or (found := counterexample(point)) is None:
            return None
        verdict = base.refuted_at(obligation, found)
        if verdict.status != Status.REFUTED or base.refutation is None:
            return verdict
        refutation = replace(base.refutation, analysis=self._decision.analysis, solution=solution)
        self._decision.refutation = refutation
        return refutation.shown_in(verdict)
