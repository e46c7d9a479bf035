"""Two sides are equal if they obey the same linear differential equation, and start alike."""

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import is_unknown
from ...algebra.normal import Domain, Undefined, in_terms_of_hyper
from ...algebra.tree import Switch, contains, free, ordered, walk
from ..holonomic import Operator, Step, annihilator
from ..series import NeedsCases
from .binders import Parts
from .exponential_variable import in_exponential_variable
from .goals import Goals, Lacks, require_generic_divisors
from .intervals import holds_at_closed_ends, obstacles, starts
from .ranged_equations import holds_with_ranges, promising_starts
from .uniqueness import starts_at_zero


def by_differential_equation(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    parts = Parts.of(expr)
    # Continuity settles the special values of the parameters, so nothing may jump.
    if parts is None or contains(expr, Switch) or any(map(is_unknown, walk(expr))):
        return False
    variables = [x for x in _variables(expr, parts) if x not in goals.busy]
    if parts.ranges:
        holds = _holds_with_ranges(goals, expr, parts, variables, domain)
    else:
        holds = any(_holds_in_closed_form(goals, expr, x, domain) for x in variables)
    if holds:
        goals.prover.note("differential equation and initial values")
    return holds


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


def _holds_with_ranges(
    goals: Goals, expr: sp.Expr, parts: Parts, variables: list[sp.Symbol], domain: Domain
) -> bool:
    for x, start in promising_starts(goals, parts, variables, domain):
        with goals.working_in(x):
            try:
                if not any(obstacles(parts.closed, x, start.domain)) and holds_with_ranges(
                    goals, parts, x, start
                ):
                    return holds_at_closed_ends(goals, expr, x, domain)
            except Lacks as condition:
                goals.lacking.append(condition)
            except Unsupported:
                continue
    return False


def _holds_in_closed_form(goals: Goals, expr: sp.Expr, x: sp.Symbol, domain: Domain) -> bool:
    if not domain.is_real(x) or domain.is_integer(x) or any(x in free(e) for e in domain.equations):
        return False
    expr = in_terms_of_hyper(expr, domain)
    with goals.working_in(x):
        return _holds_from_a_start(goals, *(in_exponential_variable(expr, x, domain) or (expr, x, domain)))


def _holds_from_a_start(goals: Goals, expr: sp.Expr, x: sp.Symbol, domain: Domain) -> bool:
    """It is meromorphic on the interval, so it is enough that it vanishes near one point."""
    operators: dict[Domain, Operator | None] = {}
    needed: NeedsCases | None = None
    for point, side, interval in starts(goals, x, domain):
        try:
            if interval not in operators:
                operators[interval] = _equation(goals, expr, x, interval)
            operator = operators[interval]
            if operator is not None and starts_at_zero(goals, expr, operator, point, side, interval, None):
                require_generic_divisors(operator.coefficients, frozenset([x]), interval)
                return holds_at_closed_ends(goals, expr, x, domain)
        except NeedsCases as cases:
            # Another start may need none.
            needed = needed or (None if x in free(cases.split.argument) else cases)
        except (Unsupported, Undefined):
            operators.setdefault(interval, None)
    if needed is not None:
        raise needed
    return False


def _equation(goals: Goals, expr: sp.Expr, x: sp.Symbol, interval: Domain) -> Operator | None:
    operator = None if any(obstacles(expr, x, interval)) else annihilator(expr, Step(x), interval)
    return operator if operator is not None and goals.prover.vanishes(operator(expr), interval) else None
