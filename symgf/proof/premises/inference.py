"""Decide the forms and the mutants of a step that uses others, and test what is assumed."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from ..._caching import cached_property
from ..._errors import Unsupported
from ...algebra.fields import require_distinct_names
from ...algebra.tree import abridged, bound, walk
from ..decide import (
    Analysis,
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
from .deduction import Deduction, Goal
from .definitions import Expansion
from .premise import Grounds, Premise
from .scope import Scope, Unmet
from .unknowns import names_in, unknowns_in

_AS_DEFINITION = (
    "An assumption with no unknown function holds for all values of its symbols. If this one ties them "
    "together, define one of them, or state it in `given`."
)


class Inference:
    """`steps` has all that the step rests on, each after those that it uses."""

    def __init__(self, step: Step, steps: Mapping[str, Step]) -> None:
        self.step, self._steps = step, steps

    @cached_property
    def _grounds(self) -> Grounds:
        return Grounds(self.step, self._steps)

    @cached_property
    def _is_constrained(self) -> bool:
        """Raises `InputError` if the assumptions are found to contradict each other."""
        return require_consistent(self._grounds.assumptions, self.step.theory)

    def verify(self, lhs: Any, rhs: Any, given: Any, timeout: float | None, explain: bool = True) -> Verdict:
        if not self.step.using:
            options: dict[str, Any] = {"theory": self.step.theory, "laws": self.step.laws, "timeout": timeout}
            return (verify if explain else decide)(lhs, rhs, given, **options)

        def work(keep: Callable[[Verdict], None]) -> None:
            goal, grounds = self._goal(lhs, rhs, given), self._grounds
            premises, notes = self._usable(goal)
            assumed = [each for each in grounds.assumptions if each.functions]
            unnamed = [each for each in assumed if each not in premises]
            deduction = Deduction(goal, premises, assumed, self._is_constrained)
            verdict = deduction.verdict(
                lambda found: None if unnamed else keep(found), explain and not unnamed
            )
            if verdict.status == Status.REFUTED and unnamed:
                # A counterexample must obey the assumptions behind those steps too.
                wider = Deduction(goal, [*premises, *unnamed], assumed, self._is_constrained)
                if (verdict := wider.verdict(lambda found: None, explain)).status != Status.REFUTED:
                    labels = ", ".join(each.label for each in unnamed)
                    reason = f"it does not follow from the steps that it uses, but may from {labels}"
                    verdict = Verdict(Status.UNDECIDED, reason=reason)
            keep(verdict if verdict else replace(verdict, notes=(*verdict.notes, *notes)))

        return guarded(timeout, work)

    def assume(self, lhs: Any, rhs: Any, given: Any, timeout: float | None) -> Verdict:
        """Refuted only if it has no unknown function, and a sample shows that it is false."""

        def work(keep: Callable[[Verdict], None]) -> None:
            goal = self._goal(lhs, rhs, given)
            claim = goal.read()
            keep(Verdict(Status.ASSUMED, notes=tuple(claim.notes)))
            if (
                not unknowns_in(sp.Tuple(*claim.stated), self.step.theory)
                and (found := sampled_once(claim)) is not None
            ):
                is_algebraic = not any(node.is_Function or bound(node) for node in walk(*claim.sides))
                keep(replace(found, notes=(*found.notes, *[_AS_DEFINITION] * is_algebraic)))

        return guarded(timeout, work)

    def expanded(self, *trees: sp.Basic) -> list[sp.Basic]:
        return [*map(Expansion(self._grounds.definitions), trees)]

    def _goal(self, lhs: Any, rhs: Any, given: Any) -> Goal:
        """With the definitions put in."""
        expansion = Expansion(self._grounds.definitions)
        left, right, *relations = map(expansion, (*sides_of(lhs, rhs), *conditions_of(given)))
        goal = Goal(
            left, right, tuple(relations), tuple(map(expansion, laws_of(self.step.laws))), self.step.theory
        )
        for premise in self._grounds.premises:
            shared = premise.fixed & names_in(*premise.trees)
            nodes = walk(*goal.trees, *premise.trees)
            require_distinct_names(
                node
                for node in nodes
                if not shared.isdisjoint(names_in(node) if node.is_Symbol else [f"{node.func.__name__}()"])
            )
        for replaced in (expansion.replaced, self._grounds.replaced):
            _require_assumptions(replaced, goal)
        return goal

    def _usable(self, goal: Goal) -> tuple[list[Premise], list[str]]:
        """A step that was decided under laws holds only under them."""
        premises, notes = [], []
        for premise in self._grounds.premises:
            lacking = (law for law in premise.laws if law not in goal.laws and not self._follows(law, goal))
            if (law := next(lacking, None)) is None:
                premises.append(premise)
            else:
                notes.append(
                    f"Step {premise.label} was not used, since it needs the law {abridged(law)}. Give this "
                    "step that law too, or assume it in a step of its own."
                )
        return premises, notes

    def _follows(self, law: sp.Basic, goal: Goal) -> bool:
        plain = (each for each in self._grounds.premises if not each.laws)
        deduction = Deduction(
            goal._replace(lhs=law.args[0], rhs=law.args[1], given=()), list(plain), [], False
        )
        with suppress(Unsupported):
            return deduction.verdict(lambda found: None, explain=False).status == Status.PROVED
        return False


def _require_assumptions(replaced: Mapping[sp.Expr, tuple[str, sp.Expr]], goal: Goal) -> None:
    """SymPy has simplified by what was declared of each defined name, so its value must be of that kind."""
    inner = frozenset(symbol for node in walk(goal.lhs, goal.rhs) for symbol in bound(node))
    for subject, (label, value) in replaced.items():
        if (
            not any(name != "commutative" for name in getattr(subject, "assumptions0", ()))
            and not subject.is_extended_real
        ):
            continue
        given = [relation for relation in goal.given if inner.isdisjoint(relation.free_symbols)]
        claim = read(value, 0, given, goal.theory)
        analysis = Analysis(replace(claim, components=[]))
        try:
            for case in analysis.cases:
                for component in claim.components:
                    Scope(analysis.tabulator, case, frozenset()).require_assumptions(subject, component.left)
        except Unmet as unmet:
            raise Unsupported(
                f"by what is declared of {subject}, step {label} can define it only if {unmet}. Say so in "
                f"`given`, or declare less of {subject}"
            ) from None
