"""Equations that hold at one point. There each derivative of an unknown is a number of its own."""

from collections.abc import Iterable

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import is_unknown
from ...algebra.normal import REAL, Domain, Undefined, factorise, tidy
from ...algebra.tree import BINDERS, ZERO, Switch, contains, div, neg, rewrite, split_jet, walk
from .conjugates import signs_of
from .divisors import is_nonzero
from .ranking import has_unknowns, jets_in, slope_in


class Elimination:
    """Gaussian elimination on jets, with pivots that cannot vanish. `unsolved` holds the other equations."""

    def __init__(self, equations: Iterable[sp.Expr], domain: Domain) -> None:
        # The value of each jet, in those that were not solved for.
        self.solved: dict[sp.Expr, sp.Expr] = {}
        unsolved = []
        for equation in equations:
            equation = self.applied(equation)
            if (found := _solved_for_a_jet(equation, domain)) is None:
                unsolved.append(equation)
            else:
                self.solved = {node: _replaced(value, dict([found])) for node, value in self.solved.items()}
                self.solved.update([found])
        self.unsolved = [*map(self.applied, unsolved)]

    def applied(self, expr: sp.Expr) -> sp.Expr:
        """`expr` holds no sum or integral, inside which a jet might mean another."""
        return _replaced(expr, self.solved)


def _replaced(expr: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    return rewrite(
        expr, lambda node: values.get(node, node) if is_unknown(node) or not has_unknowns(node) else None
    )


def _solved_for_a_jet(equation: sp.Expr, domain: Domain) -> tuple[sp.Expr, sp.Expr] | None:
    if contains(equation, *BINDERS, Switch):
        return None
    try:
        equation = tidy(equation)
    except Undefined:
        return None
    outside = walk(
        equation, enter=lambda node: node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)
    )
    candidates = [node for node in outside if is_unknown(node)]
    nested = set(jets_in(*(a for node in jets_in(equation) for a in split_jet(node)[0].args)))
    for node in sorted(candidates, key=lambda node: -sum(split_jet(node)[1])):
        try:
            slope = slope_in(equation, node)
        except Unsupported:
            continue
        if (
            node in nested
            or node in jets_in(slope)
            or not all(is_nonzero(f, domain) for f, _ in factorise(slope)[1])
        ):
            continue
        root = tidy(neg(div(_replaced(equation, {node: ZERO}), slope))) if slope is not ZERO else None
        if root is not None and _is_free_to_be(node, root, domain):
            return node, root
    return None


def _is_free_to_be(node: sp.Expr, value: sp.Expr, domain: Domain) -> bool:
    """Nothing that is assumed of the function would be lost with this jet."""
    function_call, orders = split_jet(node)
    signs = signs_of(function_call.func)
    if not any(orders) and not domain.sign(value) & ~signs:
        return True
    is_unbounded = any(orders) or signs & REAL == REAL
    return bool(is_unbounded and (not domain.is_real(node) or domain.is_real(value)))
