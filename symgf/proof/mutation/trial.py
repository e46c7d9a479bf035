"""Mutation testing (DeMillo, Lipton and Sayward 1978): does a claim still hold with one slip in it?"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import sympy as sp

from ..._errors import InputError
from ...algebra.theory import function_in
from ..approximation import approximated
from ..decide import Status, Verdict, conditions_of, decide, guarded, read, sides_of
from ..mutants import RIGHT, Site, Statement, change_of, place_of, triviality, with_functions
from ..premises import Inference
from ..reports import Mutant, Mutation, Step
from .equivalent import equivalence_cause, is_proved
from .probe import NumericProbe, is_nested

_BOTH_ZERO = "both sides are zero, so their signs and factors go untested; claim that each is 0"
_TOO_LOOSE = "the error that it allows is so large that even the sign of a side may be wrong"
_UNBREAKABLE = "no change of a sign, a factor, an index or a function breaks it"
_NOT_SAMPLED = Verdict(
    Status.UNDECIDED,
    reason="the proof no longer goes through, and its nested sums or integrals were not sampled",
)
# Arbitrary: a probe caches something of every mutant, so it is replaced after this many.
_PROBE_LIFE = 200


class _MutantResult(NamedTuple):
    outcome: str
    cause: str | None = None
    reason: str = ""

    @property
    def is_detected(self) -> bool:
        """The step would fail."""
        return self.outcome in ("killed", "undecided")


def mutate(step: Step, inference: Inference, timeout: float | None, limit: int | None) -> Mutation:
    """Try up to `limit` mutants of a step that is known to hold. `timeout` is for each mutant."""
    left, right, *given = (
        with_functions(part, partial(function_in, step.theory))
        for part in (*sides_of(step.lhs, step.rhs), *conditions_of(step.given))
    )
    statement = Statement(left, right, given)
    if (reason := triviality(statement)) is not None:
        return Mutation(vacuous=reason)
    tester = _MutantTester(step, inference, statement, timeout)
    outcomes = {site: tester.outcome_of(site) for site in statement.chosen(limit)}
    vacuous = None
    if statement.opposite is not None and outcomes[statement.opposite].outcome == "survived":
        vacuous = _TOO_LOOSE if step.kind == "approximation" else _BOTH_ZERO
    elif not any(outcome_of.is_detected for outcome_of in outcomes.values()):
        # No limit may decide this: go on until a slip is noticed.
        for site in (site for site in statement.sites() if site not in outcomes):
            outcomes[site] = tester.outcome_of(site)
            if outcomes[site].is_detected:
                break
        else:
            vacuous = None if _needs_its_grounds(step, timeout) else _UNBREAKABLE
    spared = tuple(
        Mutant(
            statement.mutation(site).kind,
            place_of(statement, site),
            change_of(statement, site),
            *outcomes[site],
        )
        for site in sorted(outcomes, key=lambda site: (site.root, site.route, site.number))
        if outcomes[site].outcome != "killed"
    )
    return Mutation(statement.counts().total(), len(outcomes) - len(spared), spared, vacuous)


def _needs_its_grounds(step: Step, timeout: float | None) -> bool:
    """No slip may fit in ∇·H = 0, and yet it says something if it does not hold of every field."""
    return bool(step.using or step.laws) and not is_proved(
        step.lhs, step.rhs, step.given, step.theory, timeout
    )


class _MutantTester:
    def __init__(self, step: Step, inference: Inference, statement: Statement, timeout: float | None) -> None:
        self.step, self.statement, self.timeout = step, statement, timeout
        self.theory, self.inference = step.theory, inference
        self._probe: NumericProbe | None = None
        self._probed = 0

    def outcome_of(self, site: Site) -> _MutantResult:
        """The cheapest test comes first: a value at a point, a proof about a part, and then the verifier."""
        try:
            mutant = self.statement.changed(site)
            verdict = self._numeric_check(*mutant)
            if verdict is None:
                if (
                    cause := equivalence_cause(
                        self.statement, site, self.theory, self.timeout, with_sums=False
                    )
                ) is not None:
                    return _MutantResult("survived", *cause)
                verdict = self._full_verdict(*mutant)
                # The verifier exempts such points, and so may accept what is left.
                if (
                    verdict.status == Status.CHECKED
                    and self._probe
                    and self._probe.loses_a_value(read(*mutant, self.theory))
                ):
                    return _MutantResult(
                        "ill-formed", reason="it has no value at a point where the claim has one"
                    )
        except InputError as error:
            return _MutantResult("ill-formed", reason=str(error))
        except Exception as error:  # a user's own function may raise anything at a changed argument
            return _MutantResult("undecided", reason=f"{type(error).__name__}: {error}")
        if verdict:
            cause = equivalence_cause(self.statement, site, self.theory, self.timeout, with_sums=True)
            return _MutantResult("survived", *(cause or self._cause_outside(site)))
        return _MutantResult(
            "killed" if verdict.status == Status.REFUTED else "undecided", reason=verdict.reason or ""
        )

    def _numeric_check(self, lhs: sp.Basic, rhs: sp.Basic, given: list[sp.Basic]) -> Verdict | None:
        found: list[Verdict | None] = [None]

        def work(keep: Callable[[Verdict], None]) -> None:
            if self._probe is None or self._probed % _PROBE_LIFE == 0:
                self._probe = NumericProbe(read(*self.statement.stated, self.theory))
            self._probed += 1
            found.append(self._probe.verdict(read(lhs, rhs, given, self.theory)))

        # The probe's test functions obey no law.
        if self.step.kind != "approximation" and not (self.step.using or self.step.laws):
            guarded(self.timeout, work)
        return found[-1]

    def _full_verdict(self, lhs: sp.Basic, rhs: sp.Basic, given: list[sp.Basic]) -> Verdict:
        if self.step.kind == "approximation":
            return approximated(replace(self.step, lhs=lhs, rhs=rhs, given=tuple(given)), self.timeout)
        if self.step.using or self.step.laws:
            return self.inference.verify(lhs, rhs, given, explain=False)
        sides = read(lhs, rhs, given, self.theory).sides
        # To sample an integral in full takes far longer than the claim's own proof did.
        single_sample = self.step.status == Status.PROVED
        if single_sample and any(map(is_nested, sides)):
            if not is_proved(lhs, rhs, given, self.theory, self.timeout):
                return _NOT_SAMPLED
            # Changed conditions need a witness, since a contradiction proves anything.
            if given == self.statement.stated[2]:
                return Verdict(Status.PROVED)
        return decide(lhs, rhs, given, self.theory, self.timeout, single_sample)

    def _cause_outside(self, site: Site) -> tuple[str, str]:
        if site.root > RIGHT:
            return "condition", "the claim holds under that condition too"
        if self.step.kind == "approximation":
            return "tolerance", "the change is within the error allowed"
        if self.statement.equations:
            return "given", "it holds under the given equations"
        return "unknown", "the side has the same value wherever it was compared"
