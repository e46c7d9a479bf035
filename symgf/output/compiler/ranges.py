"""Rewrite sums and products so that each can be written as one plain loop."""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import Domain
from ...algebra.tree import (
    ONE,
    ZERO,
    Switch,
    add,
    bound,
    call,
    contains,
    is_infinite,
    neg,
    rebuild,
    rewrite,
    rewriter,
    sub,
    substitute,
    walk,
)


def with_plain_ranges(components: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Each index becomes a symbol of its own that is known to be whole, and each series runs upwards."""

    @cache
    def index_for(name: str, start: sp.Expr, stop: sp.Expr) -> sp.Dummy:
        is_natural = Domain().is_nonnegative(start) and (
            is_infinite(stop) or Domain().is_nonnegative(add(stop, ONE))
        )
        return sp.Dummy(name, integer=True, **({"nonnegative": True} if is_natural else {}))

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, sp.Sum | sp.Product):
            return None if contains(node, sp.Sum, sp.Product) else node
        body, (old, start, stop) = node.args
        if start is sp.oo or stop is -sp.oo:
            raise Unsupported("a sum that runs backwards from infinity")
        if isinstance(node, sp.Product) and (is_infinite(start) or is_infinite(stop)):
            raise Unsupported("an infinite product")
        if is_infinite(start):
            middle = ZERO if is_infinite(stop) else add(stop, ONE)
            lower = call(sp.Sum, substitute(body, {old: neg(old)}), sp.Tuple(old, sub(ONE, middle), sp.oo))
            upper = call(sp.Sum, body, sp.Tuple(old, ZERO, stop)) if is_infinite(stop) else ZERO
            return visit(add(upper, lower))
        start, stop = visit(start), visit(stop)
        index = index_for(old.name, start, stop)
        return call(node.func, visit(substitute(body, {old: index})), sp.Tuple(index, start, stop))

    visit = rewriter(rule)
    return [*map(visit, components)]


def with_idle_series_zeroed(expr: sp.Expr) -> sp.Expr:
    """Every branch of a case is computed. So a series in one that does not apply is given zeros to sum."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, Switch) or not contains(node, sp.Sum):
            return None if contains(node, sp.Sum) else node
        u, *branches = map(visit, node.args)
        inside = [set(walk(branch, enter=lambda part: not bound(part))) for branch in branches]

        def gate(part: sp.Basic) -> sp.Basic | None:
            if not isinstance(part, sp.Sum):
                return None
            terms = (part.args[0] if part in parts else ZERO for parts in inside)
            return rebuild(part, [Switch(u, *terms), part.args[1]]) if is_infinite(part.args[1][2]) else part

        return Switch(u, *(rewrite(branch, gate) for branch in branches))

    visit = rewriter(rule)
    return visit(expr)
