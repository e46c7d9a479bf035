"""The differential equation of an expression with sums or integrals, by creative telescoping."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import Domain, Undefined, factorise, linear_root
from ...algebra.tree import add, contains, free, substitute, walk
from ..asymptotics import singularities
from ..holonomic import Step
from ..series import SMALL, Expander, NeedsCases, place_of, terms_of
from . import integrals, sums
from .binders import Parts, expansion, telescoped
from .goals import Goals, Lacks
from .intervals import Start, starts
from .ranges import Ranged
from .uniqueness import starts_at_zero

# Arbitrary: the highest order that is sought.
_MOST_ORDER = 4


def promising_starts(
    goals: Goals, parts: Parts, variables: Sequence[sp.Symbol], domain: Domain
) -> Iterator[tuple[sp.Symbol, Start]]:
    """Those at which every range can be expanded. A start that leaves further sums to prove comes last."""
    series, later, last = [each for each in parts.ranges if each.is_sum], [], []
    variables = [x for x in variables if x not in goals.busy]
    for each in series if variables else ():
        sums.require_convergence(goals, each, domain)
    for x in variables:
        for start in starts(
            goals, x, domain, [point for each in series for point in _centres(each, x, domain)]
        ):
            place = {x: place_of(start.point, start.side)}
            near = [each._replace(term=substitute(each.term, place)) for each in series]
            if not all(_may_expand(goals, each, place, start) for each in parts.ranges if not each.is_sum):
                continue
            try:
                is_closed = not series or goals.expanding(partial(_are_closed, goals, near), start.domain)
            except NeedsCases:
                later.append((x, start))
                continue
            except (Unsupported, Undefined, Lacks):
                continue
            if is_closed:
                yield x, start
            else:
                last.append((x, start))
    yield from later + last


def _may_expand(goals: Goals, integral: Ranged, place: dict[sp.Symbol, sp.Expr], start: Start) -> bool:
    """It is far cheaper to ask this than to find the equation."""
    near = substitute(integral.node, place)
    try:
        if SMALL in free(near):
            goals.expanding(partial(expansion, goals, near), start.domain)
    except NeedsCases:
        pass
    except (Unsupported, Undefined, Lacks):
        return False
    return True


def _centres(series: Ranged, x: sp.Symbol, domain: Domain) -> list[sp.Expr]:
    """The points about which it is a power series."""
    powers = (node for node in walk(series.term) if node.is_Pow and series.variable in free(node.exp))
    roots = (linear_root(factor, x, domain) for node in powers for factor, _ in factorise(node.base)[1])
    return [root[0] for root in roots if root is not None and not free(root[0]) and domain.is_real(root[0])]


def _are_closed(goals: Goals, series: Sequence[Ranged], expander: Expander) -> bool:
    terms = [term for each in series for term in terms_of(sums.expansion(goals, each, expander))]
    return not any(contains(term.coefficient, sp.Sum) for term in terms)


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
        goals, whole, operator, start.point, start.side, domain, partial(expansion, goals)
    )
