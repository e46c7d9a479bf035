"""Decide a claim under laws, or under equations in `given` that hold undefined functions.

The claim is reduced to one about arbitrary functions, which is decided as any other. The reduction may
divide, so the claim is decided again with each divisor that may vanish set to zero.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ..._errors import InputError, Unsupported
from ...algebra.functions import shown
from ...algebra.normal import NIL, NONZERO, Fact, Undefined
from ..laws import has_unknowns
from ..methods import METHODS, Goals, Method
from ..prover import Prover
from .claim import Claim
from .law_counterexamples import MOST_NESTED, by_explicit_solution, by_series, depth_of_integrals
from .reduced_claim import (
    NO_SOLUTION,
    ReducedClaim,
    has_integral_over_a_box,
    has_point_equations,
    parameter_cases,
    with_smooth_fields,
)
from .verdict import Status, Verdict

if TYPE_CHECKING:
    from .decision import Decision

# Arbitrary: the most cases into which vanishing divisors may split a claim.
_MOST_CASES = 32


def verdict_under_laws(decision: "Decision", single_sample: bool) -> Verdict | None:
    """None if the claim is better decided as it stands."""
    claim = decision.claim
    if claim.laws:
        return _by_cases(decision, single_sample)
    if not any(map(has_unknowns, (*claim.sides, *(expr for expr, _ in claim.conditions)))):
        return None
    if not claim.is_reduced and (has_point_equations(claim) or has_integral_over_a_box(claim)):
        with suppress(Unsupported):
            verdict = _Case(decision, single_sample).verdict()
            if verdict is not None and (verdict.status != Status.UNDECIDED or has_integral_over_a_box(claim)):
                return verdict
    if (smooth := with_smooth_fields(decision.analysis)) is None:
        return None
    inner = type(decision)(smooth, decision.seed, decision.analysis.of(smooth))
    verdict = inner.verdict(single_sample)
    decision.refutation = inner.refutation
    return verdict


def _by_cases(decision: "Decision", single_sample: bool) -> Verdict:
    pending, verdicts, empty = [decision], list[Verdict](), list[str]()
    for _ in range(_MOST_CASES):
        if not pending:
            return _combined(verdicts, empty)
        current = pending.pop(0)
        cases = parameter_cases(current.analysis)
        if len(cases) != 1:
            pending += filter(None, (_decision_of(decision, claim) for claim in cases.values()))
            continue
        try:
            case = _Case(current, single_sample)
        except Undefined:
            continue
        if (verdict := case.verdict()) is None:
            empty.append(case.impossibility)
        elif not verdict:
            decision.refutation = current.refutation
            return verdict
        elif verdicts:
            verdicts.append(verdict)
        else:
            forced = _forced(decision.claim, current.claim) if empty else []
            verdicts.append(replace(verdict, notes=(*forced, *verdict.notes, *case.reduced.notes)))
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


def _forced(general: Claim, special: Claim) -> list[str]:
    """A note on the case to which the laws confine the claim, unless one of them says just that."""
    equations = [
        expr for expr, signs in special.conditions if signs == NIL and (expr, signs) not in general.conditions
    ]
    equations += [law for law in special.laws if law not in general.laws]
    if not equations or not all(map(has_unknowns, general.laws)):
        return []
    return [f"The laws can hold only if {' and '.join(f'{shown(expr)} = 0' for expr in equations)}."]


def _combined(verdicts: list[Verdict], empty: list[str]) -> Verdict:
    if not verdicts:
        why = empty[0] if empty else "no value of their parameters is left"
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
        """Raises `Undefined` if a law has no value."""
        self._decision, self._single_sample = decision, single_sample
        self.reduced = ReducedClaim(decision.analysis)
        self.impossibility = ""

    def verdict(self) -> Verdict | None:
        """None if nothing meets the laws and the conditions. Then `impossibility` says why."""
        reduced = self.reduced
        if (constraint := reduced.reducer.constraint()) is not None:
            self.impossibility = f"they imply {shown(constraint)} = 0{reduced.laws.unshared_variable()}"
            return None
        reduced.require_compatible_sources()
        try:
            verdict = self._verdict()
        except Undefined as error:
            raise Unsupported(f"a step of the reduction by the laws has no value: {error}") from None
        except InputError as error:
            # The claim as it was stated has been read without one.
            raise Unsupported(f"what the laws make of the claim has no meaning: {error}") from None
        if not verdict:
            return verdict
        if not reduced.has_solution(self._decision.seed):
            return Verdict(Status.UNDECIDED, reason=NO_SOLUTION)
        return replace(
            verdict, relations=tuple(sorted({*verdict.relations, *reduced.relations}, key=str.lower))
        )

    def _verdict(self) -> Verdict | None:
        decision, reduced = self._decision, self.reduced
        if not reduced.is_local and (verdict := self._by_stokes()) is not None:
            return verdict
        if not (decision.claim.laws or reduced.elimination.solved):
            return self._without_laws()
        try:
            if (inner := self._possible(reduced.claim)) is None:
                self.impossibility = "no solution meets the conditions in given"
                return None
            # Nested quadrature is slow, and could only refute the claim for functions that break the laws.
            is_hopeless = has_integral_over_a_box(inner.claim) and not _is_provable(inner, METHODS)
            verdict = None if is_hopeless else inner.verdict(self._single_sample or not reduced.is_local)
        except Undefined as error:
            self.impossibility = f"under them the claim has no value, since {error}"
            return None
        if verdict and (
            with_smooth_fields(inner.analysis) is None
            or _is_provable(inner, ())
            or reduced.allows_smooth_fields(decision.seed)
        ):
            return verdict
        plain = [fact for fact in inner.claim.conditions if not has_unknowns(fact[0])]
        base = (
            inner
            if plain == inner.claim.conditions
            else self._possible(replace(inner.claim, conditions=plain))
        )
        refuted = by_series(decision, reduced, base) if base and not is_hopeless else None
        if refuted is None and decision.claim.laws:
            refuted = by_explicit_solution(decision, reduced)
        return Verdict(Status.UNDECIDED, reason=self._reason(verdict)) if refuted is None else refuted

    def _without_laws(self) -> Verdict | None:
        """For integrals that were not moved to their faces. None leaves them to the other methods."""
        decision = self._decision
        if not has_integral_over_a_box(decision.claim) or _is_provable(decision, METHODS):
            return None
        refuted = by_explicit_solution(decision, self.reduced)
        is_deep = max(map(depth_of_integrals, decision.claim.sides)) > MOST_NESTED
        if refuted is None and (is_deep or self.reduced.reducer.lacking):
            return Verdict(Status.UNDECIDED, reason=self._reason(None))
        return refuted

    def _by_stokes(self) -> Verdict | None:
        """A proof, or None."""
        decision, conditions = self._decision, self._decision.side_conditions
        if conditions.unmet_condition(is_sampled=False):
            return None
        for encloses in (True, False) if self.reduced.laws.regular else (False,):
            claim = self.reduced.on_the_faces(encloses)
            inner = None if claim is None else self._possible(claim)
            if inner is not None and _is_provable(inner, ()):
                if conditions.hidden_jump() or not self.reduced.allows_smooth_fields(decision.seed):
                    return None
                if verdict := inner.verdict(self._single_sample):
                    relations = (*verdict.relations, "the theorems of Gauss and Stokes")
                    return replace(verdict, relations=relations, notes=(*conditions.notes, *verdict.notes))
        return None

    def _possible(self, claim: Claim) -> "Decision | None":
        """None if its conditions contradict each other."""
        inner = _decision_of(self._decision, claim)
        try:
            return inner if inner is not None and inner.analysis.cases else None
        except InputError:
            return None

    def _reason(self, verdict: Verdict | None) -> str | None:
        if lacking := next(iter(self.reduced.reducer.lacking), None):
            return f"a proof needs that {lacking}. If the claim has a narrower range, put it in `given`"
        if verdict is not None and verdict.status == Status.UNDECIDED and self.reduced.is_local:
            return verdict.reason
        if not self._decision.claim.laws:
            return (
                "its integrands are not shown to be divergences, and no polynomials were found that refute it"
            )
        return (
            "the claim does not reduce to zero by the laws, and no solution of them was found that refutes it"
        )

    def exceptions(self) -> Iterator[Claim]:
        """The claim again, for each divisor that may vanish identically."""
        claim = self._decision.claim
        settled: list[Fact] = []
        for divisor in self.reduced.reducer.exceptions:
            if divisor in claim.laws if has_unknowns(divisor) else (divisor, NIL) in claim.conditions:
                raise Unsupported(f"to use the laws, a proof needs that {shown(divisor)} is not zero")
            if has_unknowns(divisor):
                yield replace(claim, laws=[*claim.laws, divisor], conditions=[*claim.conditions, *settled])
            else:
                yield replace(claim, conditions=[*claim.conditions, *settled, (divisor, NIL)])
                settled.append((divisor, NONZERO))


def _is_provable(decision: "Decision", methods: Sequence[Method]) -> bool:
    """With no sample taken, and no trace left."""
    goals = Goals(Prover(), methods)
    return all(goals.proves(each.difference, each.domain) for each in decision.analysis.obligations())
