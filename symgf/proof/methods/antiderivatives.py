"""The fundamental theorem, and its twin for sums: find each antiderivative, and take it between the ends."""

import sympy as sp

from ...algebra.normal import Domain
from ...algebra.tree import add
from ..holonomic import Step
from .binders import Parts, telescoped
from .goals import Goals

_NO_STEP = Step(sp.Dummy())


def by_antiderivative(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    parts = Parts.of(expr)
    if parts is None or not parts.ranges:
        return False
    values, has_gone = [], False
    for each in parts.ranges:
        found = telescoped(goals, [each], _NO_STEP, 0, domain)
        values.append(each.node if found is None else found.ends)
        has_gone |= found is not None
    if not has_gone:
        return False
    goals.prover.note("antiderivative")
    return goals.proves(add(parts.closed, *values), domain)
