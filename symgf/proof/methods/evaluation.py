"""Prove a goal by putting a closed form in place of each sum or integral that has one."""

from collections.abc import Callable
from typing import TypeAlias

import sympy as sp

from ...algebra.normal import NEGATIVE, NIL, NONZERO, POSITIVE, Domain, Split, within
from ...algebra.tree import ZERO, Switch, add, contains, free, walk
from ..series import NeedsCases
from .binders import Parts
from .goals import Goals
from .ranges import Ranged

# The value of a sum or an integral, or None. It has shown that this converges and is continuous in its
# parameters, and the value may fail only at isolated values of those that are continuous.
Evaluation: TypeAlias = Callable[[Goals, Ranged, Domain], sp.Expr | None]


def by_evaluation(goals: Goals, expr: sp.Expr, domain: Domain, value_of: Evaluation) -> bool:
    parts = Parts.of(expr)
    if parts is None or not parts.ranges:
        return False
    values = [ZERO if _is_empty(each) else value_of(goals, each, domain) for each in parts.ranges]
    if all(value is None for value in values):
        return False
    require_no_step(expr, domain)
    rest = (each.node if value is None else value for each, value in zip(parts.ranges, values, strict=True))
    return goals.proves(add(parts.closed, *rest), domain)


def _is_empty(ranged: Ranged) -> bool:
    return not ranged.is_sum and ranged.start == ranged.stop


def require_no_step(expr: sp.Expr, domain: Domain) -> None:
    """Continuity does not reach across a step, such as a Kronecker δ, so its cases come first."""
    for node in walk(expr, enter=lambda node: contains(node, Switch)):
        if isinstance(node, Switch) and free(node.args[0]) <= free(expr):
            argument, below, _, above = node.args
            cases = (NONZERO, NIL) if below == above else (POSITIVE, NEGATIVE, NIL)
            if not any(within(domain.sign(argument), signs) for signs in cases):
                raise NeedsCases(Split(argument, cases))
