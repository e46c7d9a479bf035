"""Rewrite each integral as one over a real range that is finite, or runs up to infinity."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import NON_ANALYTIC
from ....algebra.normal import Domain
from ....algebra.tree import (
    LOSS,
    ONE,
    ZERO,
    Loss,
    Switch,
    add,
    bound,
    call,
    contains,
    free,
    is_infinite,
    mul,
    neg,
    rewriter,
    sub,
    substitute,
    walk,
    with_relative_losses,
)
from ...stability import factors_of, product_of

# The loss of k + i0 as a share of k. Each routine gives it a value.
LOSS_SHARE = sp.Dummy("loss", positive=True)


def with_plain_limits(components: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Each variable becomes a symbol of its own, which is real unless the path may leave the axis."""
    domain = Domain()

    @cache
    def variable_for(start: sp.Expr, stop: sp.Expr, may_detour: bool, depth: int) -> sp.Dummy:
        is_positive = domain.is_nonnegative(start) and (stop is sp.oo or domain.is_nonnegative(stop))
        return sp.Dummy("x", **({} if may_detour else {"positive": True} if is_positive else {"real": True}))

    def plain(body: sp.Expr, old: sp.Symbol, start: sp.Expr, stop: sp.Expr) -> sp.Expr:
        if start is sp.oo or stop is -sp.oo:
            return ZERO if start is stop else neg(plain(body, old, stop, start))
        if start is -sp.oo:
            lower = plain(substitute(body, {old: neg(old)}), old, ZERO if stop is sp.oo else neg(stop), sp.oo)
            return add(plain(body, old, ZERO, stop), lower) if stop is sp.oo else lower
        if not all(is_infinite(end) or (domain.is_real(end) and _is_product(end)) for end in (start, stop)):
            # The straight segment. This also carries the rounding of such an end into the integrand.
            length, end = (ONE, stop) if stop is sp.oo else (sub(stop, start), ONE)
            body = substitute(body, {old: add(start, mul(length, old))})
            return mul(visit(length), plain(body, old, ZERO, end))
        new = variable_for(start, stop, _may_detour(body, old), _depth(body))
        inside = visit(with_relative_losses(substitute(body, {old: new}), new, LOSS_SHARE))
        return call(sp.Integral, inside, sp.Tuple(new, start, stop))

    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, sp.Integral):
            return plain(node.args[0], *node.args[1])
        if node is LOSS:
            return ZERO
        is_entire = node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer) or node.func is sp.exp
        if not (is_entire or contains(node, sp.Integral)) and contains(node, Loss):
            raise Unsupported("sg.outgoing outside an integral")
        return None if contains(node, sp.Integral, Loss) else node

    visit = rewriter(rule)
    return [
        visit(component) if contains(component, sp.Integral, Loss) else component for component in components
    ]


def _is_product(end: sp.Expr) -> bool:
    """Its rounding is a few units in its last place."""
    return all(not node.args or node.is_Mul or (node.is_Pow and node.exp.is_Rational) for node in walk(end))


def _depth(expr: sp.Basic) -> int:
    """How deeply integrals nest in it."""
    outermost = walk(expr, enter=lambda node: not isinstance(node, sp.Integral))
    return max((1 + _depth(node.args[0]) for node in outermost if isinstance(node, sp.Integral)), default=0)


def _may_detour(body: sp.Expr, variable: sp.Symbol) -> bool:
    """It holds k + i0, and is analytic in the variable."""
    if not (contains(body, Loss) or LOSS_SHARE in free(body)):
        return False
    return not any(
        variable in free(node.args[0] if isinstance(node, Switch) else node)
        for node in walk(body)
        if isinstance(node, (Switch, *NON_ANALYTIC)) or bound(node)
    )


def at_limit(expr: sp.Expr, variable: sp.Symbol, end: sp.Expr) -> sp.Expr | None:
    """A sum's value there with its like terms collected, or None if it has none.

    So b − x + δ is δ at b, however small that is, and the limit is not taken for a root.
    """
    numbers: dict[frozenset[tuple[sp.Expr, sp.Expr]], list[sp.Rational]] = defaultdict(list)

    def collect(term: sp.Expr, weight: sp.Rational) -> None:
        number, powers = factors_of(term)
        if list(powers.values()) == [1] and (total := next(iter(powers))).is_Add:
            for part in total.args:
                collect(part, weight * number)
        else:
            numbers[frozenset(powers.items())].append(weight * number)
            products.setdefault(frozenset(powers.items()), product_of(ONE, powers))

    products: dict[frozenset[tuple[sp.Expr, sp.Expr]], sp.Expr] = {}
    if not expr.is_Add or end is ZERO:
        return None
    collect(substitute(expr, {variable: end}), ONE)
    if all(len(alike) == 1 for alike in numbers.values()):
        return None
    return add(*(mul(sum(alike), products[key]) for key, alike in numbers.items()))
