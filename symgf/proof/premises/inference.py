"""Decide a claim from the steps that it uses."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from ..decide import Status, Verdict, conditions_of, decide, sides_of, verify
from ..reports import Step
from .definitions import Expansion
from .premise import Grounds
from .unknowns import unknowns_in


class Inference:
    """Decides the forms and the mutants of one step. `steps` has all that it rests on."""

    def __init__(self, step: Step, steps: Mapping[str, Step]) -> None:
        self.step, self._steps = step, steps

    def verify(self, lhs: Any, rhs: Any, given: Any, timeout: float | None) -> Verdict:
        grounds = Grounds(self.step, self._steps)
        expansion = Expansion(grounds.definitions)
        laws = [*map(expansion, conditions_of(self.step.laws))]
        plain = (p for p in grounds.premises if p.is_law and not p.given and not p.laws)
        laws += [sp.Eq(p.lhs, p.rhs, evaluate=False) for p in plain]
        left, right, *relations = map(expansion, (*sides_of(lhs, rhs), *conditions_of(given)))
        options: dict[str, Any] = {"laws": laws} if laws else {}
        return verify(left, right, relations, timeout, theory=self.step.theory, **options)

    def assume(self, lhs: Any, rhs: Any, given: Any, timeout: float | None) -> Verdict:
        if unknowns_in(sp.Tuple(*sides_of(lhs, rhs)), self.step.theory):
            return Verdict(Status.ASSUMED)
        verdict = decide(lhs, rhs, given, self.step.theory, timeout, single_sample=True)
        return verdict if verdict.status == Status.REFUTED else Verdict(Status.ASSUMED)
