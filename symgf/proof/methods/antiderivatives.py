"""The fundamental theorem, and its twin for sums: find each antiderivative, and take it between the ends."""

import sympy as sp

from ...algebra.normal import Domain
from ...algebra.tree import Switch, contains, flattened, free, mul
from ..holonomic import Operator, Step
from .binders import telescoped
from .evaluation import by_evaluation
from .goals import Goals
from .ranges import Ranged

IDENTITY = Operator(Step(sp.Dummy()), (sp.S.One,))


def by_antiderivative(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    return by_evaluation(goals, expr, domain, value_by_antiderivative)


def value_by_antiderivative(goals: Goals, ranged: Ranged, domain: Domain) -> sp.Expr | None:
    factors = list(flattened(ranged.term))
    # Constant factors only slow the ansatz down. A step may be all that makes it converge.
    outside = (
        []
        if ranged.is_sum
        else [f for f in factors if ranged.variable not in free(f) and not contains(f, Switch)]
    )
    inside = ranged._replace(term=mul(*(factor for factor in factors if factor not in outside)))
    found = telescoped(goals, [inside], IDENTITY.step, 0, domain)
    if found is not None:
        goals.prover.note("antiderivative")
    return None if found is None else mul(*outside, found.ends)
