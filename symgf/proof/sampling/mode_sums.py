"""For the choice of samples, a sum over modes is an ordinary series over evenly spaced roots."""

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

_NUMBER = sp.Dummy("j", integer=True)


def has_nested_mode_sum(expr: sp.Expr) -> bool:
    """One that has two indices, or stands in an integral or an infinite sum."""
    for node in walk(expr, enter=lambda node: contains(node, Binder)):
        if isinstance(node, Binder) and len(bound(node)) > 1:
            return True
        is_finite = isinstance(node, sp.Sum) and not any(map(is_infinite, node.args[1][1:]))
        if isinstance(node, BINDERS) and contains(node.args[0], Binder) and not is_finite:
            return True
    return False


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
