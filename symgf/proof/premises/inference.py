"""Decide the forms and the mutants of a step that uses others, and test what is assumed."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from ..._caching import cached_property
from ..._errors import InputError, Unsupported
from ...algebra.fields import rank_of, require_distinct_names
from ...algebra.normal import NIL, NONZERO, declared
from ...algebra.theory import Theory
from ...algebra.tree import abridged, bound, substitute, walk
from ..decide import (
    Status,
    Verdict,
    conditions_of,
    decide,
    guarded,
    laws_of,
    read,
    sides_of,
    verify,
)
from ..reports import Step
from .consistency import require_consistent, sampled_once
from .deduction import Deduction, Goal, ignore
from .definitions import Expansion, Replacement
from .premise import Grounds, Premise, as_premise
from .scope import Scope, Unmet, domain_of
from .unknowns import evident_variables, names_in, unknowns_in

_AS_DEFINITION = (
    "An assumption with no unknown function holds for all values of its symbols. If this one ties them "
    "together, define one of them, or state it in `given`."
)


class Inference:
    """`steps` has all that the step rests on, each after those that it uses. `timeout` is for each form."""

    def __init__(self, step: Step, steps: Mapping[str, Step], timeout: float | None) -> None:
        self.step, self._steps, self._timeout = step, steps, timeout

    @cached_property
    def _grounds(self) -> Grounds:
        return Grounds(self.step, self._steps)

    @cached_property
    def _is_constrained(self) -> bool:
        """Raises `InputError` if the assumptions are found to contradict each other."""
        return require_consistent(self._grounds.assumptions, self.step.theory)

    @cached_property
    def _doubt(self) -> str | None:
        """A used step is decided again if the claim gives a value to one of its unknowns."""
        for label, definitions in self._grounds.in_doubt.items():
            step = replace(self._steps[label], using=(*self._steps[label].using, *definitions))
            wanted = set(step.using)
            for other in reversed([*self._steps.values()]):
                wanted |= set(other.using if other.label in wanted else ())
            steps = {name: other for name, other in self._steps.items() if name in wanted}
            verdict = Inference(step, steps, self._timeout).verify(
                step.lhs, step.rhs, step.given, explain=False
            )
            if verdict.status != Status.PROVED:
                why = f": {verdict.reason}" if verdict.reason else ""
                return (
                    f"with the definitions in {', '.join(definitions)}, step {label} is {verdict.status}{why}"
                )
        return None

    def verify(self, lhs: Any, rhs: Any, given: Any, explain: bool = True) -> Verdict:
        if not self.step.using:
            check = verify if explain else decide
            return check(lhs, rhs, given, theory=self.step.theory, timeout=self._timeout, laws=self.step.laws)

        def work(keep: Callable[[Verdict], None]) -> None:
            goal, grounds = self._goal(lhs, rhs, given), self._grounds
            premises, notes = self._usable(goal)
            assumed = [each for each in grounds.assumptions if each.functions]
            unnamed = [each for each in assumed if each not in premises]
            deduction = Deduction(goal, premises, assumed, self._is_constrained)
            verdict = deduction.verdict(ignore if unnamed else keep, explain and not unnamed)
            if verdict.status == Status.REFUTED and unnamed:
                # A counterexample must obey the assumptions behind those steps too.
                wider = Deduction(goal, [*premises, *unnamed], assumed, self._is_constrained)
                if (verdict := wider.verdict(ignore, explain)).status != Status.REFUTED:
                    labels = ", ".join(each.label for each in unnamed)
                    reason = f"it does not follow from the steps that it uses, but may from {labels}"
                    verdict = Verdict(Status.UNDECIDED, reason=reason)
            keep(verdict if verdict else replace(verdict, notes=(*verdict.notes, *notes)))

        return guarded(self._timeout, work)

    def assume(self, lhs: Any, rhs: Any, given: Any) -> Verdict:
        """Refuted only if it has no unknown function, and a sample shows that it is false."""

        def work(keep: Callable[[Verdict], None]) -> None:
            goal = self._goal(lhs, rhs, given)
            claim = goal.read()
            keep(Verdict(Status.ASSUMED, notes=tuple(claim.notes)))
            is_closed = not unknowns_in(sp.Tuple(*claim.stated), self.step.theory)
            if is_closed and (found := sampled_once(claim)) is not None:
                is_algebraic = not any(node.is_Function or bound(node) for node in walk(*claim.sides))
                keep(replace(found, notes=(*found.notes, *[_AS_DEFINITION] * is_algebraic)))

        return guarded(self._timeout, work)

    def reduced(self, sides: tuple[sp.Basic, sp.Basic]) -> list[sp.Eq]:
        """Equations that say the same of a condition's unknowns, in which the used steps have been put in."""
        found: list[sp.Eq] = []

        def work(keep: Callable[[Verdict], None]) -> None:
            goal = self._goal(*sides, self.step.given)
            laws = [as_premise(law, self.step) for law in goal.laws]
            premises = [*self._usable(goal)[0], *laws]
            gaps = Deduction(goal._replace(laws=()), premises, [], False).remainders() if premises else None
            pairs = [(goal.lhs, goal.rhs)] if gaps is None else [(gap, 0) for gap in gaps]
            found.extend(sp.Eq(*pair, evaluate=False) for pair in pairs)
            keep(Verdict(Status.PROVED))

        if not (outcome := guarded(self._timeout, work)):
            raise InputError(f"the conditions could not be solved: {outcome.reason}")
        return found

    def with_definitions(self, relations: Sequence[sp.Basic]) -> list[sp.Basic]:
        return [*map(Expansion(self._grounds.definitions), relations)]

    def _goal(self, lhs: Any, rhs: Any, given: Any) -> Goal:
        """With the definitions put in."""
        expansion = Expansion(self._grounds.definitions)
        left, right, *relations = map(expansion, (*sides_of(lhs, rhs), *conditions_of(given)))
        goal = Goal(
            left, right, tuple(relations), tuple(map(expansion, laws_of(self.step.laws))), self.step.theory
        )
        for premise in self._grounds.premises:
            # A variable may be declared anew in each step, but what is fixed must be the same throughout.
            nodes = walk(*goal.trees, *premise.trees)
            symbols = (node for node in nodes if not node.is_Symbol or node.name in premise.fixed)
            require_distinct_names(symbols)
        for replacement in {**expansion.replacements, **self._grounds.replacements}:
            _require_conditions(replacement, goal)
        return goal

    def _usable(self, goal: Goal) -> tuple[list[Premise], list[str]]:
        """A step that was decided under laws holds only under them."""
        premises, notes = [], []
        if doubt := self._doubt:
            raise Unsupported(doubt)
        for premise in self._grounds.premises:
            lacking = (law for law in premise.laws if law not in goal.laws and not self._follows(law, goal))
            if (law := next(lacking, None)) is not None:
                notes.append(
                    f"Step {premise.label} was not used, since it needs the law {abridged(law)}. Give this "
                    "step that law too, or assume it in a step of its own."
                )
            elif not (bounds := self._bounds_beyond(premise, goal)):
                premises.append(premise)
            elif _is_local(premise, goal.theory):
                premises.append(replace(premise, given=(*premise.given, *bounds)))
            else:
                notes.append(
                    f"Step {premise.label} was not used, since here its laws hold only where {bounds[0]}. "
                    "Give that step this condition too."
                )
        return premises, notes

    def _bounds_beyond(self, premise: Premise, goal: Goal) -> list[sp.Basic]:
        """The conditions that confine its laws here, and did not where it was decided."""
        bounds = [each for each in _region(goal) if each not in premise.given] if premise.laws else []
        are_assumed = (self._follows(law, goal._replace(laws=())) for law in premise.laws)
        return [] if not bounds or all(are_assumed) else bounds

    def _follows(self, law: sp.Basic, goal: Goal) -> bool:
        plain = (each for each in self._grounds.premises if not each.laws)
        deduction = Deduction(
            goal._replace(lhs=law.args[0], rhs=law.args[1], given=()), list(plain), [], False
        )
        with suppress(Unsupported):
            return deduction.verdict(ignore, explain=False).status == Status.PROVED
        return False


def _region(goal: Goal) -> list[sp.Basic]:
    """The conditions that say where its laws hold."""
    laws = sp.Tuple(*goal.laws)
    arguments = (a for each in unknowns_in(laws, goal.theory).values() for a in each.arguments)
    variables = evident_variables(laws, goal.theory).union(*(a.free_symbols for a in arguments))
    inequalities = (
        each for each in goal.given if not (isinstance(each, sp.Eq) or unknowns_in(each, goal.theory))
    )
    return [each for each in inequalities if not variables.isdisjoint(each.free_symbols)]


def _is_local(premise: Premise, theory: Theory) -> bool:
    """It takes the unknowns at the point of its laws alone, and so needs those only there."""
    statement, laws = sp.Tuple(premise.lhs, premise.rhs, *premise.given), sp.Tuple(*premise.laws)
    calls = [*unknowns_in(statement, theory).values(), *unknowns_in(laws, theory).values()]
    moving = (node for node in walk(statement) if bound(node) or isinstance(node, sp.Limit | sp.Subs))
    is_at_one_point = len({each[:2] for each in calls}) == len({each.name for each in calls})
    return is_at_one_point and not any(unknowns_in(node, theory) for node in moving)


def _require_conditions(replacement: Replacement, goal: Goal) -> None:
    """The value of a defined name is of the kind that was declared, and a solution's conditions hold."""
    label, written, value, conditions = replacement
    if not (conditions or declared(written) != NONZERO | NIL):
        return
    inner = frozenset(symbol for node in walk(goal.lhs, goal.rhs) for symbol in bound(node))
    given = [relation for relation in goal.given if inner.isdisjoint(relation.free_symbols)]
    claim = read(value if not rank_of(value) else 0, 0, given, goal.theory)
    analysis = domain_of(claim)
    readings = {original: symbol for symbol, original in claim.originals.items()}
    # A claim about a coefficient of degree n need not repeat that m ≤ n, if it has no m.
    names = names_in(*goal.trees)
    needed = read(
        0, 0, [each for each in conditions if each not in given and names_in(each) <= names], goal.theory
    )
    try:
        for scope in (Scope(analysis.tabulator, case, frozenset()) for case in analysis.cases):
            scope.require_assumptions(written, claim.components[0].left)
            for expr, signs in needed.conditions:
                scope.require(substitute(substitute(expr, needed.originals), readings), signs)
    except Unmet as unmet:
        raise Unsupported(
            f"to take {written} from step {label}, a proof needs that {unmet}. Say so in `given`"
            + f", or declare less of {written}" * (not conditions)
        ) from None
