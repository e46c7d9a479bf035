"""The differential equation of an expression with sums or integrals, by creative telescoping."""

from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.tree import add
from ..asymptotics import singularities
from ..holonomic import Step
from ..series import Expander, Series
from . import integrals, sums
from .binders import Parts, telescoped
from .goals import Goals
from .intervals import Start
from .ranges import Ranged
from .uniqueness import starts_at_zero

# Arbitrary: the highest order that is sought.
_MOST_ORDER = 4


def holds_with_ranges(goals: Goals, parts: Parts, x: sp.Symbol, start: Start) -> bool:
    domain = start.domain
    ranges = [(sums if each.is_sum else integrals).with_fixed_ends(each, x, domain) for each in parts.ranges]
    attempts = (telescoped(goals, ranges, Step(x), order, domain) for order in range(1, _MOST_ORDER + 1))
    if (found := next(filter(None, attempts), None)) is None:
        return False
    operator = found.operator
    is_analytic = [
        (sums if each.is_sum else integrals).require_smooth(goals, each, x, operator.order, domain)
        for each in ranges
    ]
    # Only an analytic function is sure not to start afresh at a singular point of its equation.
    if not all(is_analytic) and singularities(
        add(*operator.coefficients, parts.closed), frozenset([x]), domain
    ):
        raise Unsupported("the equation has a singular point in the range")
    whole = add(parts.closed, *(each.node for each in ranges))
    return goals.proves(add(operator(parts.closed), found.ends), domain) and starts_at_zero(
        goals, whole, operator, start.point, start.side, domain, partial(_expansion, goals)
    )


def _expansion(goals: Goals, node: sp.Expr, expander: Expander) -> Series:
    ranged = Ranged(node.func, node.args[0], *node.args[1])
    return (sums if ranged.is_sum else integrals).expansion(goals, ranged, expander)
