"""Free an addition theorem of one of its two azimuths, which keeps its equation small."""

from itertools import permutations

import sympy as sp

from ....algebra.functions import ferrers_p
from ....algebra.normal import Domain, tidy
from ....algebra.tree import (
    ZERO,
    add,
    contains,
    free,
    is_infinite,
    ordered,
    sub,
    substitute,
    walk,
)
from ..binders import Parts
from ..equations import by_differential_equation
from ..goals import Goals

_HARMONICS = (sp.Ynm, sp.assoc_legendre, ferrers_p)


def by_angle_difference(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """An addition theorem that depends on two angles only through their difference has one of them at 0."""
    parts = Parts.of(expr) if contains(expr, sp.Sum) else None
    if parts is None or not all(each.is_sum for each in parts.ranges) or domain.equations:
        return False
    pieces = [(parts.closed, domain), *((each.term, each.inside(domain)) for each in parts.ranges)]
    for a, b in permutations(_angles(parts, domain), 2):
        moved = {a: sub(a, b), b: ZERO}
        if a.name < b.name and all(goals.prover.vanishes(sub(e, substitute(e, moved)), d) for e, d in pieces):
            wider = domain.bind(a, "real").bind(b, "real")
            for fact, signs in domain.facts:
                if b not in free(plain := tidy(substitute(fact, {a: add(a, b)}))):
                    wider = wider.assume(plain, signs) or wider
            return goals.proves(substitute(expr, {b: ZERO}), wider)
    return False


def by_equation_in_an_angle(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """A finite sum of harmonics has a far smaller equation in an angle than in its degree."""
    parts = Parts.of(expr) if contains(expr, sp.Sum) and contains(expr, *_HARMONICS) else None
    if parts is None or not all(each.is_sum and not is_infinite(each.stop) for each in parts.ranges):
        return False
    return bool(_angles(parts, domain)) and by_differential_equation(goals, expr, domain)


def _angles(parts: Parts, domain: Domain) -> list[sp.Symbol]:
    """The real symbols that turn with an index, in a wave."""
    found = set[sp.Symbol]()
    for each in parts.ranges:
        for node in walk(each.term):
            if isinstance(node, sp.exp | sp.sin | sp.cos | sp.Ynm) and each.variable in free(node):
                found |= free(node.args[-1]) - {each.variable}
    return [s for s in ordered(found) if domain.is_real(s) and not domain.is_integer(s)]
