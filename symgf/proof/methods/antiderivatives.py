"""The fundamental theorem, and its twin for sums: find each antiderivative, and take it between the ends."""

import sympy as sp

from ...algebra.normal import Domain
from ..holonomic import Operator, Step
from .binders import telescoped
from .evaluation import by_evaluation
from .goals import Goals
from .ranges import Ranged

IDENTITY = Operator(Step(sp.Dummy()), (sp.S.One,))


def by_antiderivative(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    return by_evaluation(goals, expr, domain, value_by_antiderivative)


def value_by_antiderivative(goals: Goals, ranged: Ranged, domain: Domain) -> sp.Expr | None:
    found = telescoped(goals, [ranged], IDENTITY.step, 0, domain)
    if found is not None:
        goals.prover.note("antiderivative")
    return None if found is None else found.ends
