"""For the choice of samples, a sum over modes is an ordinary series over evenly spaced roots."""

from enum import IntEnum, auto

import sympy as sp

from ...algebra.tree import (
    BINDERS,
    ONE,
    ROOT,
    Binder,
    add,
    bound,
    call,
    contains,
    div,
    free,
    is_infinite,
    mul,
    power,
    rewrite,
    split_jet,
    substitute,
    walk,
)

# Arbitrary: an early term and a far one, between the roots.
_PLACES = sp.Rational(437, 100), sp.Rational(2437, 100)
_NUMBER = sp.Dummy("j", integer=True)


class Reach(IntEnum):
    """What samples can do for a claim. Double sums cost seconds at each point."""

    NOTHING = auto()
    REFUTE = auto()
    CHECK = auto()


def reach_of(expr: sp.Expr) -> Reach:
    reach = Reach.CHECK
    for node in walk(expr, enter=lambda node: contains(node, Binder)):
        if isinstance(node, Binder) and len(bound(node)) > 1:
            return Reach.NOTHING
        if isinstance(node, BINDERS) and contains(node.args[0], Binder):
            if not isinstance(node, sp.Sum) or contains(node, sp.Integral):
                return Reach.NOTHING
            reach = Reach.REFUTE if any(map(is_infinite, node.args[1][1:])) else reach
    return reach


def far_terms(expr: sp.Expr) -> sp.Expr:
    """How large a far term of each mode sum is beside an early one. The smaller, the cheaper the sums."""
    ratios = []
    for node in (node for node in walk(expr) if isinstance(node, Binder)):
        term, spacing = node.args[0], div(sp.pi, node.args[1].problem.length)
        near, far = (substitute(term, {bound(node)[-1]: mul(place, spacing)}) for place in _PLACES)
        ratios.append(call(sp.Abs, div(far, near)))
    total = add(*ratios)
    return substitute(total, dict.fromkeys(free(total) - free(expr), ONE))


def with_asymptotic_roots(expr: sp.Expr) -> sp.Expr:
    """It has the same breakpoints, and not the same value."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, Binder) or len(bound(node)) > 1:
            return None if contains(node, Binder) else node
        term, modes = rewrite(node.args[0], rule), node.args[1]
        (index,), problem = modes.indices, modes.problem
        if problem.first is not None:
            return call(sp.Sum, term, sp.Tuple(index, problem.first, sp.oo))
        # What is taken on a wall keeps its size from root to root, and may alternate.
        on_walls = [
            part
            for part in walk(term)
            if split_jet(part)[0].is_Function and index in free(part) and free(part) <= free(modes)
        ]
        term = rewrite(term, {part: sp.Rational(3 + j * j, 7) for j, part in enumerate(on_walls)}.get)
        root = div(mul(sp.pi, _NUMBER), problem.length)
        root = power(root, 2) if problem.eigenvalue == ROOT else root
        signs = add(sp.Integer(2), call(sp.cos, mul(sp.pi, _NUMBER)))
        return call(sp.Sum, mul(signs, substitute(term, {index: root})), sp.Tuple(_NUMBER, ONE, sp.oo))

    return rewrite(expr, rule)
