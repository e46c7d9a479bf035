"""Write out the short sums, and the derivatives and polynomials of low order, that a first value leaves."""

import sympy as sp

from ....algebra.functions import differentiate
from ....algebra.normal import Domain, tidy
from ....algebra.tree import (
    HigherDerivative,
    Jet,
    add,
    contains,
    is_infinite,
    mul,
    rebuild,
    rewriter,
    sub,
    substitute,
)
from ..goals import Goals

# Arbitrary: the most terms, and the highest order, that are written out.
_MOST_TERMS, _MOST_ORDER = 24, 8
_COUNTED = (sp.Sum, sp.Product, HigherDerivative)
_CLASSICAL = (
    sp.legendre,
    sp.hermite,
    sp.laguerre,
    sp.assoc_laguerre,
    sp.gegenbauer,
    sp.chebyshevt,
    sp.chebyshevu,
)


def by_writing_out(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    explicit = written_out(expr)
    return explicit != expr and goals.proves(explicit, domain)


def written_out(expr: sp.Expr) -> sp.Expr:
    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, *_COUNTED, *_CLASSICAL):
            return node
        if isinstance(node, _CLASSICAL) and (degree := tidy(node.args[0])) in range(_MOST_ORDER + 1):
            slots = [sp.Dummy() for _ in node.args[1:]]
            return substitute(
                node.func(degree, *slots), dict(zip(slots, map(visit, node.args[1:]), strict=True))
            )
        if isinstance(node, Jet):
            return node
        if isinstance(node, HigherDerivative):
            body, (variable, point, order) = visit(node.args[0]), node.args[1]
            if not (order := tidy(order)).is_Integer or not 0 <= order <= _MOST_ORDER:
                return rebuild(node, [body, node.args[1]])
            for _ in range(order):
                body = differentiate(body, variable)
            return visit(substitute(body, {variable: point}))
        if isinstance(node, _COUNTED):
            term, (index, start, stop) = node.args
            last = sp.oo if is_infinite(start) or is_infinite(stop) else tidy(sub(stop, start))
            if last.is_Integer and -1 <= last < _MOST_TERMS:
                terms = (substitute(term, {index: add(start, sp.Integer(j))}) for j in range(last + 1))
                return (add if isinstance(node, sp.Sum) else mul)(*map(visit, terms))
        return None

    visit = rewriter(rule)
    return visit(expr)
