"""The vanishing loss of k + i0, which says on which side a path passes a pole."""

from functools import cache
from typing import Any

import sympy as sp

from .nodes import (
    ONE,
    ZERO,
    Switch,
    add,
    call,
    contains,
    flattened,
    free,
    mul,
    rebuild,
    rewrite,
    rewriter,
    walk,
)


class Loss(sp.AtomicExpr):
    """A positive number that tends to zero, once the integrals that hold it have been taken.

    It is no symbol, so nothing samples it or solves for it.
    """

    is_commutative = True
    is_positive = True

    def _sympystr(self, printer: Any) -> str:
        return "0⁺"

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    def _latex(self, printer: Any) -> str:
        return "0"


LOSS = Loss()


def with_relative_losses(body: sp.Expr, variable: sp.Symbol, share: sp.Expr) -> sp.Expr:
    """With each loss as this share of what it is added to, so that the units do not matter."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if node is LOSS:
            return share
        if isinstance(node, sp.Integral) or not contains(node, Loss):
            return node
        marks = [term for term in node.args if LOSS in flattened(term)] if node.is_Add else []
        others = [term for term in node.args if term not in marks]
        size = add(*(t for t in others if marks and variable not in free(t) and not contains(t, Loss)))
        if size is ZERO:
            return None
        size = abs(size) if size.is_Rational else call(sp.Abs, size)
        return add(*map(visit, others), *(mul(size, rewrite(mark, {LOSS: share}.get)) for mark in marks))

    visit = rewriter(rule)
    return visit(body)


def damping_of(body: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Positive far out if each term holds exp(−h √(x² − k²)), or its like, with h ≥ 0.

    Such a Sommerfeld integral need not converge on the plane h = 0, where its value is its limit.
    """

    @cache
    def damping(node: sp.Expr) -> sp.Expr:
        if isinstance(node, Switch):
            return rebuild(node, [node.args[0], *map(damping, node.args[1:])])
        if node.is_Add or node.is_Mul:
            parts = dict.fromkeys(map(damping, node.args))
            return mul(*parts) if node.is_Add else add(*parts)
        roots = (part for part in walk(node) if part.is_Pow and part.exp is sp.S.Half)
        if node.func is sp.exp and any(variable in free(root) and contains(root, sp.Add) for root in roots):
            (u,) = node.args
            return Switch(add(call(sp.re, u), call(sp.Abs, call(sp.im, u))), ONE, ONE, ZERO)
        return ONE if node is ZERO else ZERO

    return damping(body)
