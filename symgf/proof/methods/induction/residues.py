"""A derivative of symbolic order as a residue: f⁽ᵐ⁾(x) is that of m! f(t)/(t − x)^(m+1) at t = x.

The residue of a derivative by t is zero. So creative telescoping gives its recurrences, with no end terms.
"""

from collections import defaultdict
from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import differentiate
from ....algebra.normal import Domain, tidy
from ....algebra.tree import (
    MINUS_ONE,
    ZERO,
    HigherDerivative,
    add,
    bound,
    call,
    contains,
    free,
    mul,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ...holonomic import Step

_VARIABLE = sp.Dummy("t")


class Residue(NamedTuple):
    """That of `term` at a pole."""

    term: sp.Expr

    @property
    def variable(self) -> sp.Symbol:
        return _VARIABLE

    @property
    def step(self) -> Step:
        return Step(_VARIABLE)

    def inside(self, domain: Domain) -> Domain:
        return domain


def residues_in(expr: sp.Expr) -> tuple[sp.Expr, list[Residue]]:
    """The part that is free of such derivatives, and one residue for each point at which they are taken."""
    rest, weights = linear_in_derivatives(expr)
    terms = defaultdict(list)
    for node, weight in weights.items():
        body, (variable, point, order) = node.args
        kernel = mul(call(sp.factorial, order), power(sub(_VARIABLE, point), sub(MINUS_ONE, order)))
        terms[tidy(point)].append(mul(weight, kernel, substitute(body, {variable: _VARIABLE})))
    residues = [Residue(add(*parts)) for parts in terms.values()]
    if contains(sp.Tuple(rest, *(each.term for each in residues)), HigherDerivative):
        raise Unsupported("a derivative of symbolic order stands in another, or in a sum or an integral")
    return rest, residues


def linear_in_derivatives(expr: sp.Expr) -> tuple[sp.Expr, dict[HigherDerivative, sp.Expr]]:
    """The rest, and the weight of each derivative of symbolic order that is in no sum or integral."""
    if not contains(expr, HigherDerivative):
        return expr, {}
    outer = walk(expr, enter=lambda node: not bound(node))
    names = {node: sp.Dummy() for node in outer if isinstance(node, HigherDerivative)}
    linear = rewrite(expr, lambda node: names.get(node, node if bound(node) else None))
    unknowns = frozenset(names.values())
    if all(node.is_Add or node.is_Mul for node in walk(linear) if node.args and unknowns & free(node)):
        weights = {node: differentiate(linear, name) for node, name in names.items()}
        if all(unknowns.isdisjoint(free(weight)) for weight in weights.values()):
            return substitute(linear, dict.fromkeys(unknowns, ZERO)), weights
    raise Unsupported("it is not linear in its derivatives of symbolic order")
