"""The fundamental theorem for undefined functions: integrate by parts until no derivative can be lowered."""

import sympy as sp

from ....algebra.functions import differentiate, is_unknown
from ....algebra.normal import Domain, tidy
from ....algebra.tree import (
    ZERO,
    add,
    div,
    free,
    jet,
    mul,
    power,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..antiderivatives import IDENTITY
from ..evaluation import by_evaluation
from ..goals import Goals
from ..integrals import between_ends
from ..ranges import Ranged

# Arbitrary: the most integrations by parts, and the highest power of a function in one of them.
_MOST_STEPS, _MOST_DEGREE = 24, 8
_top, _next = sp.Dummy("top"), sp.Dummy("next")


def by_parts(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    return any(map(is_unknown, walk(expr))) and by_evaluation(goals, expr, domain, _value)


def _value(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr | None:
    t, rest, certificate = integral.variable, integral.term, ZERO
    for _ in range(0 if integral.is_sum else _MOST_STEPS):
        if (part := _lowered(rest, t, domain)) is None:
            break
        rest, certificate = tidy(sub(rest, differentiate(part, t))), add(certificate, part)
    if certificate is ZERO:
        return None
    rest = ZERO if goals.prover.vanishes(rest, integral.inside(domain)) else rest
    ends = between_ends(
        goals, integral._replace(term=sub(integral.term, rest)), IDENTITY, certificate, domain
    )
    goals.prover.note("fundamental theorem of calculus")
    return ends if rest is ZERO else add(ends, integral._replace(term=rest).node)


def _lowered(term: sp.Expr, t: sp.Symbol, domain: Domain) -> sp.Expr | None:
    """What has the same highest derivative of the first undefined function, once it is differentiated."""
    found = [
        node for node in walk(term, enter=lambda n: not is_unknown(n)) if is_unknown(node) and t in free(node)
    ]
    if not found:
        return None
    function_call = min((split_jet(node)[0] for node in found), key=str)
    slots = [j for j, argument in enumerate(function_call.args) if t in free(argument)]
    slope = differentiate(function_call.args[slots[0]], t)
    own = [node for node in found if split_jet(node)[0] == function_call]
    top = max(own, key=lambda node: (split_jet(node)[1][slots[0]], split_jet(node)[1]))
    orders = [order - (j == slots[0]) for j, order in enumerate(split_jet(top)[1])]
    if len(slots) > 1 or min(orders) < 0 or not domain.is_nonzero(slope):
        return None
    below = jet(function_call, orders)
    names = {**{node: node for node in found}, top: _top, below: _next}
    weight = tidy(differentiate(rewrite(term, names.get), _top))
    if _top in free(weight):
        return None
    terms = []
    for degree in range(1, _MOST_DEGREE + 2):
        weight = tidy(div(weight, sp.Integer(degree)))
        terms.append(mul(substitute(weight, {_next: ZERO}), power(below, degree)))
        if (weight := tidy(differentiate(weight, _next))) is ZERO:
            return div(add(*terms), slope)
    return None
