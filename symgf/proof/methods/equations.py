"""Two sides are equal if they obey the same linear differential equation, and start alike."""

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import is_unknown
from ...algebra.normal import Domain
from ...algebra.tree import Switch, contains, free, ordered, walk
from ..holonomic import Step, annihilator
from .binders import Parts
from .goals import Goals, Lacks, require_generic_divisors
from .intervals import Start, obstacles
from .ranged_equations import holds_with_ranges, promising_starts
from .uniqueness import starts_at_zero


def by_differential_equation(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    parts = Parts.of(expr)
    # Continuity settles the special values of the parameters, so nothing may jump.
    if parts is None or contains(expr, Switch) or any(map(is_unknown, walk(expr))):
        return False
    for x, start in promising_starts(goals, parts, _variables(expr, parts), domain):
        with goals.working_in(x):
            try:
                if _holds_from(goals, parts, x, start):
                    goals.prover.note("differential equation and initial values")
                    return True
            except Lacks as condition:
                goals.lacking.append(condition)
            except Unsupported:
                continue
    return False


def _variables(expr: sp.Expr, parts: Parts) -> list[sp.Symbol]:
    """Those in the arguments of its functions, but in no order or exponent, nor in the range of a sum."""
    parameters = [end for each in parts.ranges if each.is_sum for end in (each.start, each.stop)]
    for node in walk(expr):
        if isinstance(node, sp.gamma | sp.factorial | sp.polygamma | sp.rf | sp.binomial):
            parameters.append(node)
        elif isinstance(node, sp.Ynm):
            parameters += node.args[:2]
        elif isinstance(node, sp.Function) and len(node.args) > 1 and node.func is not sp.atan2:
            parameters += node.args[:-1]
    return ordered(free(expr) - free(sp.Tuple(*parameters)))


def _holds_from(goals: Goals, parts: Parts, x: sp.Symbol, start: Start) -> bool:
    domain, step = start.domain, Step(x)
    if any(obstacles(parts.closed, x, domain)):
        return False
    if parts.ranges:
        return holds_with_ranges(goals, parts, x, start)
    operator = annihilator(parts.closed, step, domain)
    if operator is None or not goals.prover.vanishes(operator(parts.closed), domain):
        return False
    require_generic_divisors(operator.coefficients, frozenset([x]), domain)
    # It is meromorphic on the interval, so it is enough that it vanishes near one point.
    return starts_at_zero(goals, parts.closed, operator, start.point, start.side, domain, None)
