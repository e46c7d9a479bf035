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
    if not contains(expr, HigherDerivative):
        return expr, []
    outer = walk(expr, enter=lambda node: not bound(node))
    names = {node: sp.Dummy() for node in outer if isinstance(node, HigherDerivative)}
    linear = rewrite(expr, lambda node: names.get(node, node if bound(node) else None))
    terms = defaultdict(list)
    for node, name in names.items():
        body, (variable, point, order) = node.args
        weight = differentiate(linear, name)
        if not free(weight).isdisjoint(names.values()) or contains(body, HigherDerivative):
            raise Unsupported("it is not linear in its derivatives of symbolic order")
        kernel = mul(call(sp.factorial, order), power(sub(_VARIABLE, point), sub(MINUS_ONE, order)))
        terms[tidy(point)].append(mul(weight, kernel, substitute(body, {variable: _VARIABLE})))
    rest = substitute(linear, dict.fromkeys(names.values(), ZERO))
    if contains(rest, HigherDerivative) or _is_under_a_step(linear, frozenset(names.values())):
        raise Unsupported("a derivative of symbolic order stands in a sum, an integral or a condition")
    return rest, [Residue(add(*parts)) for parts in terms.values()]


def _is_under_a_step(expr: sp.Expr, names: frozenset[sp.Dummy]) -> bool:
    """Or in any other function. Its derivative could be constant, though it is not linear."""
    moving = (node for node in walk(expr) if node.args and not names.isdisjoint(free(node)))
    return not all(node.is_Add or node.is_Mul for node in moving)
