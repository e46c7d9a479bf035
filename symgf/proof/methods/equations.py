"""Two sides are equal if they obey the same linear differential equation, and start alike."""

from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import is_unknown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Split, Undefined, in_terms_of_hyper, tidy
from ...algebra.tree import (
    BINDERS,
    ZERO,
    Switch,
    contains,
    flattened,
    free,
    mul,
    ordered,
    substitute,
    walk,
)
from ..holonomic import Operator, Step, annihilator
from ..series import SMALL, NeedsCases, place_of
from .binders import Parts
from .exponential_variable import in_exponential_variable
from .goals import Goals, Lacks, require_generic_divisors
from .intervals import Start, holds_at_closed_ends, obstacles, starts
from .ranged_equations import holds_with_ranges, promising_starts
from .uniqueness import starting_values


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


def by_series_of_aliases(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """The cuts and the derivatives of Meijer's G, and of E, are known only by way of `hyper`.

    So are the relations of Hermite's polynomials to other functions.
    """
    if not contains(expr, sp.meijerg, sp.elliptic_e, sp.hermite) or contains(expr, *BINDERS):
        return False
    return (written := in_terms_of_hyper(expr, domain)) != expr and goals.proves(written, domain)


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
    needed: NeedsCases | None = None
    for x, start in promising_starts(goals, parts, variables, domain):
        with goals.working_in(x):
            try:
                if not any(obstacles(parts.closed, x, start.domain)) and holds_with_ranges(
                    goals, parts, x, start
                ):
                    return holds_at_closed_ends(goals, expr, x, domain)
            except Lacks as condition:
                goals.lacking.append(condition)
            except NeedsCases as cases:
                if x not in free(argument := cases.split.argument) or not domain.is_real(argument):
                    raise
                # The interval holds a singular point. Another start may not, or each side of it has its own.
                if domain.sign(argument) not in (POSITIVE, NEGATIVE):
                    needed = needed or NeedsCases(Split(argument, (POSITIVE, NEGATIVE, NIL)))
            except Unsupported:
                continue
    if needed is not None:
        raise needed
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
    # The normal form is tried at every start, before the other methods are tried at the first.
    open_start: tuple[Operator, Domain, list[sp.Expr]] | None = None
    for point, side, interval in sorted(starts(goals, x, domain), key=partial(_distance, expr, x)):
        try:
            if interval not in operators:
                operators[interval] = _equation(goals, expr, x, interval)
            if (operator := operators[interval]) is None:
                continue
            values = starting_values(goals, expr, operator, point, side, interval)
        except NeedsCases as cases:
            needed = needed or (None if x in free(cases.split.argument) else cases)
        except (Unsupported, Undefined):
            operators.setdefault(interval, None)
        else:
            if all(goals.prover.vanishes(value, interval) for value in values):
                open_start, needed = (operator, interval, []), None
                break
            open_start = open_start or (operator, interval, values)
    if open_start is not None and all(goals.proves(value, open_start[1]) for value in open_start[2]):
        require_generic_divisors(open_start[0].coefficients, frozenset([x]), open_start[1])
        return holds_at_closed_ends(goals, expr, x, domain)
    if needed is not None:
        raise needed
    return False


def _distance(expr: sp.Expr, x: sp.Symbol, start: Start) -> int:
    """How many of its hypergeometric series are not centred at this start."""
    place, count = {x: place_of(start.point, start.side)}, 0
    for node in (node for node in walk(expr) if isinstance(node, sp.hyper)):
        try:
            count += tidy(substitute(tidy(substitute(node.args[2], place)), {SMALL: ZERO})) is not ZERO
        except Undefined:
            count += 1
    return count


def _equation(goals: Goals, expr: sp.Expr, x: sp.Symbol, interval: Domain) -> Operator | None:
    if any(obstacles(expr, x, interval)):
        return None
    # The equation of the simplest term is far cheaper to find, and is most often that of the whole.
    simplest = _simplest_term(expr, x)
    for part in dict.fromkeys([simplest, _simplest_term(simplest, x), expr]):
        operator = annihilator(part, Step(x), interval)
        if operator is not None and goals.prover.vanishes(operator(expr), interval):
            return operator
    return None


def _simplest_term(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Of those that hold x, without its constant factors."""
    terms = [mul(*(f for f in flattened(term) if x in free(f))) for term in sp.Add.make_args(expr)]
    return min((term for term in terms if x in free(term)), key=_size, default=expr)


def _size(expr: sp.Expr) -> int:
    return sum(1 for _ in walk(expr))
