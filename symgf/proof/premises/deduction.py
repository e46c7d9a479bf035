"""Decide one claim from its premises: by their instances, case by case, as laws, or without them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import ConvergenceError, InputError, Unsupported
from ...algebra.functions import evaluated, shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, TooLarge, Undefined, within
from ...algebra.theory import Theory
from ...algebra.tree import (
    ZERO,
    Approach,
    Jet,
    as_switch,
    contains,
    free,
    ordered,
    split_jet,
    substitute,
    walk,
)
from ..decide import Analysis, Claim, Status, Verdict, are_smooth, judge, read
from ..prover import Prover
from .consistency import sampled_once
from .counterexamples import is_compatible
from .instances import Finder, Search, described
from .laws import laws_among, with_steps
from .nests import RANGED
from .premise import Premise
from .rewriting import Rewriter, RewrittenAnalysis, Strategy
from .schemas import KNOWN_CALL, Form, Schema
from .scope import Scope, Unmet, domain_of
from .unification import Work
from .unknowns import names_in

Keep = Callable[[Verdict], None]
# Arbitrary: how often a claim is taken apart by the conditions of its premises.
_MOST_SPLITS = 2
# Fitted: the work of a search for instances before the claim is tried alone, and after. A second holds about
# 20,000.
_FIRST_ALLOWANCE, _LAST_ALLOWANCE = 20_000, 120_000
_STEPS = (sp.Heaviside, sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.sign)
_NEITHER = (
    "it does not reduce to zero by the steps used ({}), and no counterexample was found that obeys them"
)


def ignore(verdict: Verdict) -> None:
    """Keep nothing: the verdict is about a part of the claim, or is yet to be confirmed."""


class Goal(NamedTuple):
    """A claim as `verify` takes it."""

    lhs: sp.Basic
    rhs: sp.Basic
    given: tuple[sp.Basic, ...]
    laws: tuple[sp.Basic, ...]
    theory: Theory
    partial_laws: tuple[sp.Expr, ...] = ()

    @property
    def trees(self) -> tuple[sp.Basic, ...]:
        return self.lhs, self.rhs, *self.given, *self.laws

    def read(self) -> Claim:
        claim = read(self.lhs, self.rhs, self.given, self.theory, laws=self.laws)
        claim.partial_laws = self.partial_laws
        return claim


class _Attempt(NamedTuple):
    """A form of the claim to decide. It is as stated, if it has no `analysis`."""

    claim: Claim
    analysis: Analysis | None = None
    rewriter: Rewriter | None = None


class _Decided(Exception):
    """No explanation of this verdict is wanted."""


class Deduction:
    """A counterexample must be able to obey the `assumed`, which `are_constrained` in their parameters."""

    def __init__(
        self,
        goal: Goal,
        premises: Sequence[Premise],
        assumed: Sequence[Premise],
        are_constrained: bool,
        splits: int = _MOST_SPLITS,
    ) -> None:
        self._stated, self._premises, self._assumed = goal, premises, assumed
        self._are_constrained, self._splits = are_constrained, splits
        self._search = Search(_FIRST_ALLOWANCE)
        self._lacking = self._search.lacking
        claim = goal.read()
        calls = [node for node in walk(*claim.sides) if isinstance(node, AppliedUndef)]
        general = (each for premise in premises for each in premise.at_functions(calls))
        self._schemas = [Schema(premise, goal.theory, claim) for premise in general]
        is_about_unknowns = any(premise.functions for premise in premises)
        self._laws = laws_among(self._schemas, domain_of(claim)) if is_about_unknowns else []
        equations = (sp.Eq(law.premise.lhs, law.premise.rhs, evaluate=False) for law in self._laws)
        self._goal = goal._replace(laws=tuple(dict.fromkeys((*goal.laws, *equations))))
        if contains(sp.Tuple(*claim.sides), Approach, sp.Order):
            rest = (each for each in assumed if each not in (law.premise for law in self._laws))
            partial = (law for each in rest for law in with_steps(Schema(each, goal.theory, claim)))
            self._goal = self._goal._replace(partial_laws=tuple(partial))
        self._schemas = [schema for schema in self._schemas if self._suits_the_laws(schema)]
        self._others = [schema for schema in self._schemas if schema not in self._laws]

    def _suits_the_laws(self, schema: Schema) -> bool:
        """A step about all functions speaks of smooth ones, so Gauss's theorem is not for r̂/r² in a ball."""
        sides, premise = sp.Tuple(*schema.claim.sides), schema.premise
        general = {name for name in names_in(sides) - premise.fixed if name.endswith("()")}
        if not contains(sides, *RANGED) or general.isdisjoint(names_in(*self._goal.laws)):
            return True
        if not (is_suited := are_smooth(self._goal.read(), contains(sides, Approach))):
            self._lacking[premise.label] = Unmet("the laws leave its functions smooth")
        return is_suited

    def verdict(self, keep: Keep, explain: bool) -> Verdict:
        """`keep` is given each verdict that is worth having if the time runs out."""
        best: Verdict | None = None
        for attempt in self._attempts():
            if self._lacking and not best:
                keep(self._with_lacking(Verdict(Status.UNDECIDED, reason="the time limit ran out")))
            verdict = self._by_cases() if attempt is None else self._judged(attempt, keep, explain)
            if verdict is None:
                continue
            if verdict.status in (Status.PROVED, Status.REFUTED):
                return self._with_lacking(verdict)
            if best is None or (verdict and not best):
                keep(best := verdict)
        assert best is not None
        return self._with_lacking(best)

    def remainders(self) -> list[sp.Expr] | None:
        """What is left of each component by the instances of all the premises. None if they have none."""
        for claim, analysis, _ in self._rewritten(self._schemas, [Strategy.OUTWARD], _LAST_ALLOWANCE):
            assert analysis is not None
            return [
                evaluated(substitute(each.difference, claim.originals)) for each in analysis.obligations()
            ]
        return None

    def _attempts(self) -> Iterator[_Attempt | None]:
        """The likeliest first. None stands for taking the claim apart."""
        claim, unfinished = self._goal.read(), []
        # A step about elementary functions and the families seldom tells the normal form anything new.
        hard = [schema for schema in self._others if schema.hardness > KNOWN_CALL]
        if hard and any(contains(side, *RANGED, AppliedUndef) for side in claim.sides):
            for attempt in self._rewritten(hard, _strategies(hard), _FIRST_ALLOWANCE):
                if _is_finished(attempt):
                    # Nothing is left for the methods that take unknown fields in a form of their own.
                    attempt.claim.is_reduced = not attempt.claim.laws
                    yield attempt
                else:
                    unfinished.append(attempt)
            yield None
            yield from self._with_point_equations()
            yield from unfinished
        else:
            hard = []
        yield _Attempt(claim)
        # A law, too, may have to be used at the arguments to which another step leads.
        useful = [each for each in self._schemas if each.hardness > KNOWN_CALL or not each.is_evident]
        if self._search.work.left <= 0:
            yield from self._rewritten(useful, _strategies(useful), _LAST_ALLOWANCE)
        elif useful != hard:
            yield from self._rewritten(useful, [Strategy.INWARD], _FIRST_ALLOWANCE)

    def _rewritten(
        self, schemas: list[Schema], strategies: Iterable[Strategy], allowance: int
    ) -> Iterator[_Attempt]:
        seen, search = [], self._search
        search.work = Work(allowance)
        for strategy in strategies if schemas else ():
            rewriter = Rewriter(schemas, strategy, search)
            try:
                claim = rewriter.as_stated(self._goal.read())
                if search.work.left <= 0:
                    return
                analysis = RewrittenAnalysis(claim, rewriter)
                differences = [obligation.difference for obligation in analysis.obligations()]
            except (Unsupported, TooLarge):
                continue
            if rewriter.uses and differences not in seen:
                seen.append(differences)
                yield _Attempt(claim, analysis, rewriter)

    def _with_point_equations(self) -> Iterator[_Attempt]:
        """The laws may turn a claim on a wall into what a condition on that wall, or along it, speaks of."""
        claim = self._goal.read()
        schemas = [s for s in self._others if s.premise.functions & names_in(*claim.laws)]
        with suppress(Unsupported, Undefined):
            analysis = Analysis(claim) if schemas else None
            if analysis is None or len(analysis.cases) != 1:
                return
            tables = [analysis.table(expr).get((), ZERO) for expr in (*claim.sides, *claim.laws)]
            order = max((sum(split_jet(n)[1]) for n in walk(*tables) if isinstance(n, Jet)), default=0)
            rewriter = Rewriter(schemas, Strategy.INWARD, self._search)
            scope = Scope(analysis.tabulator, analysis.cases[0], rewriter.fixed)
            instances = list(Finder(schemas, scope, True, False, self._search).as_stated(order))
            rewriter.uses = dict.fromkeys(each.use for each in instances)
            equations = [(gap, NIL) for each in instances for gap in each.gaps if not contains(gap, *RANGED)]
            if equations:
                placed = replace(self._goal.read(), conditions=[*claim.conditions, *equations])
                yield _Attempt(placed, None, rewriter)

    def _judged(self, attempt: _Attempt, keep: Keep, explain: bool) -> Verdict:
        found: list[Verdict] = []

        def take(verdict: Verdict) -> None:
            if verdict:
                keep(verdict)
            # The search for a hint uses the premises too, but that is not for the notes.
            found.append(replace(verdict, notes=found[0].notes) if found else self._vetted(verdict, attempt))
            if verdict or found[-1].status != Status.REFUTED or not explain:
                raise _Decided
            keep(found[-1])

        try:
            with suppress(_Decided):
                judge(attempt.claim, 0, take, attempt.analysis)
        except (Unsupported, ConvergenceError, TooLarge) as error:
            found.insert(0, Verdict(Status.UNDECIDED, reason=str(error) or "the claim is too large"))
        return found[-1]

    def _vetted(self, verdict: Verdict, attempt: _Attempt) -> Verdict:
        # There the verifier would advise on equations in `given` that the user did not write.
        is_pointwise = attempt.analysis is None and attempt.rewriter is not None
        is_withheld = verdict.status == Status.REFUTED and not self._is_compatible(verdict, attempt)
        if is_withheld or (is_pointwise and not verdict):
            labels = ", ".join(dict.fromkeys(premise.label for premise in self._premises))
            return Verdict(Status.UNDECIDED, reason=_NEITHER.format(labels))
        if attempt.rewriter is None or verdict.status == Status.UNDECIDED:
            return verdict
        uses = list(attempt.rewriter.uses)
        left_out = list({factor: None for use in uses for factor in use.left_out}) if verdict else []
        if verdict and (refutation := self._by_samples(left_out, attempt.rewriter.fixed)) is not None:
            return replace(refutation, notes=(*refutation.notes, f"So this fails too: {described(uses)}."))
        notes = [f"It uses {described(uses)}."] if any(use.values for use in uses) else []
        if zeros := " or ".join(f"{shown(factor)} = 0" for factor in left_out):
            notes.append(f"It leaves out the places where {zeros}.")
        return replace(verdict, notes=(*verdict.notes, *notes))

    def _by_samples(self, left_out: list[sp.Expr], fixed: frozenset[str]) -> Verdict | None:
        """An assumption may be false just where it is used, and a sum may jump at its formula's pole."""
        claim = self._stated.read()
        sides = sp.Tuple(*claim.sides)
        is_nested = any(isinstance(node, RANGED) and contains(node.args[0], *RANGED) for node in walk(sides))
        if is_nested or contains(sides, AppliedUndef) or not fixed.isdisjoint(names_in(sides)):
            return None
        zeros = [[(factor, NIL)] for factor in left_out if free(factor) <= free(sides)]
        for equations in ([], *zeros):
            there = replace(self._stated.read(), conditions=[*claim.conditions, *equations])
            with suppress(InputError, Undefined, Unsupported):
                is_solved = not (equations and any(case.equations for case in domain_of(there).cases))
                if is_solved and (found := sampled_once(there)) is not None:
                    return found
        return None

    def _is_compatible(self, verdict: Verdict, attempt: _Attempt) -> bool:
        # If all the assumptions are among the premises, the other premises follow from them.
        binding = self._assumed if set(self._assumed) <= set(self._premises) else self._premises
        ignored = [each for each in binding if each not in (law.premise for law in self._laws)]
        claim, analysis, rewriter = attempt
        sides = [side for each in analysis.obligations() for side in each.sides] if analysis else claim.sides
        is_constrained = self._are_constrained or bool(rewriter and rewriter.is_constrained)
        return is_compatible(verdict, claim, sides, ignored, is_constrained)

    def _by_cases(self) -> Verdict | None:
        """One step may hold for u < v and another for u > v, or one for n ≠ m and another for n = m."""
        if not self._splits or (margin := self._margin()) is None:
            return None
        verdicts = list[Verdict]()
        for relation in (sp.Eq, sp.Lt, sp.Gt):
            goal = self._stated._replace(given=(*self._stated.given, relation(margin, 0, evaluate=False)))
            if not _has_points(goal):
                continue
            try:
                case = Deduction(goal, self._premises, self._assumed, self._are_constrained, self._splits - 1)
                verdicts.append(case.verdict(ignore, explain=False))
            except (InputError, Undefined, Unsupported):
                return None
            if not verdicts[-1]:
                return verdicts[-1] if verdicts[-1].status == Status.REFUTED else None
        return _joined(verdicts) if verdicts else None

    def _margin(self) -> sp.Expr | None:
        """A real quantity on whose sign a step of the claim, or a condition of a premise, turns."""
        claim = self._stated.read()
        domain, nodes = domain_of(claim).tabulator.domain, list(walk(*claim.sides))
        steps = ((as_switch(node) or node).args[0] for node in nodes if isinstance(node, _STEPS))
        margins = [each for each in steps if within(NEGATIVE | POSITIVE, domain.sign(each))]
        if len(self._others) > 1:
            margins += (unmet.margin for unmet in self._lacking.values() if unmet.margin is not None)
        # A derivative might have a δ between the cases.
        moving = {node.variables[0] for node in nodes if isinstance(node, sp.Derivative)}
        symbols = free(sp.Tuple(*claim.sides)) - moving
        for margin in margins:
            is_plain = not contains(margin, *RANGED, AppliedUndef)
            if is_plain and free(margin) and free(margin) <= symbols and domain.is_real(margin):
                return evaluated(substitute(margin, claim.originals))
        return None

    def _on_parameters(self) -> Iterator[str]:
        """The claim lacks a fixed symbol of an assumption, and so may want it at another value."""
        names = names_in(*self._stated.trees)
        for premise in (schema.premise for schema in self._others if schema.premise in self._assumed):
            symbols = ordered(sp.Tuple(premise.lhs, premise.rhs).free_symbols)
            if absent := ", ".join(s.name for s in symbols if s.name in premise.fixed - names):
                yield f"Step {premise.label} is taken at one {absent}. If it is for all, set for_all."

    def _with_lacking(self, verdict: Verdict) -> Verdict:
        if verdict.status == Status.PROVED:
            return verdict
        if not self._lacking:
            return replace(verdict, notes=(*verdict.notes, *self._on_parameters()))
        label, unmet = next(iter(self._lacking.items()))
        if verdict.status == Status.UNDECIDED:
            return replace(
                verdict,
                reason=f"to use step {label}, a proof needs that {unmet}. Without it, {verdict.reason}",
            )
        return replace(verdict, notes=(*verdict.notes, f"To use step {label}, a proof needs that {unmet}."))


def _has_points(goal: Goal) -> bool:
    try:
        return bool(domain_of(goal.read()).cases)
    except InputError:
        return False


def _strategies(schemas: list[Schema]) -> Iterator[Strategy]:
    """Those that may differ in their results."""
    yield Strategy.INWARD
    forms = (form for schema in schemas for form in (schema.stated, schema.differentiated()) if form)
    if any(len(Form((gap,)).anchors) > 1 for form in forms for gap in form.gaps):
        yield Strategy.OUTWARD
    if any(contains(side, *RANGED) for schema in schemas for side in schema.claim.sides):
        yield Strategy.TERMWISE


def _is_finished(attempt: _Attempt) -> bool:
    """No sum, integral or unknown function is left for the prover."""
    assert attempt.analysis is not None
    hard = (o for o in attempt.analysis.obligations() if contains(o.difference, *RANGED, AppliedUndef))
    return all(Prover().vanishes(obligation.difference, obligation.domain) for obligation in hard)


def _joined(verdicts: list[Verdict]) -> Verdict:
    weakest = next((verdict for verdict in verdicts if verdict.status != Status.PROVED), verdicts[0])
    relations = {"cases taken apart", *(name for verdict in verdicts for name in verdict.relations)}
    return replace(
        weakest,
        relations=tuple(sorted(relations, key=str.lower)),
        axioms=tuple({name: None for verdict in verdicts for name in verdict.axioms}),
        notes=tuple({note: None for verdict in verdicts for note in verdict.notes}),
    )
