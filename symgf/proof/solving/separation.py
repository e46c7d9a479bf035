"""Separate the factors that vary with the coordinates, and choose as many equations as there are unknowns."""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ...algebra.functions import differentiate
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, NormalForm, rows_by_monomial, terms_of, tidy
from ...algebra.tree import ZERO, Switch, add, call, div, free, mul, neg, ordered, rewriter, substitute, walk
from ...numerics.balls import precision
from ..sampling import Point
from .conditions import Problem
from .ranks import BITS, Echelon, value_at


class Row(NamedTuple):
    """An equation whose coefficients are free of the coordinates."""

    condition: int
    coefficients: list[sp.Expr]
    terms: int

    @property
    def support(self) -> frozenset[int]:
        return frozenset(column for column, entry in enumerate(self.coefficients) if entry is not ZERO)


def separated(problem: Problem, varying: frozenset[sp.Symbol]) -> list[Row]:
    """One row for each product of the normal form's generators that vary.

    Constant functions are hidden from the normal form, which would write hₙ as jₙ + i yₙ.
    """
    domain, hidden = problem.domain, dict[sp.Expr, sp.Dummy]()
    matched = _phase_matching(domain)

    def hide(node: sp.Basic) -> sp.Basic | None:
        if is_complex_number(node):
            return hidden.setdefault(node, sp.Dummy())
        if not node.args or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
            return None
        if varying.isdisjoint(free(node)):
            return hidden.setdefault(node, sp.Dummy())
        if isinstance(node, sp.exp):
            fixed, moving = _by_dependence(node.args[0], varying)
            if fixed is not ZERO:
                return mul(visit(call(sp.exp, fixed)), matched(call(sp.exp, moving)))
        return matched(node)

    visit = rewriter(hide)
    pieces = [(e, line) for e in problem.equations for line in _pieces(e.coefficients, varying, domain)]
    lines = [[*map(visit, line)] for _, line in pieces]
    form, meanings = NormalForm(domain), {name: node for node, name in hidden.items()}

    def rows() -> list[Row]:
        ring, table = form.ring, [[form.reduced(entry) for entry in line] for line in lines]
        moving = [j for j, generator in enumerate(ring.generators) if not varying.isdisjoint(free(generator))]
        return [
            Row(
                equation.condition,
                [substitute(ring.expr(entry), meanings) for entry in row],
                sum(len(entry.numerator) for entry in row),
            )
            for (equation, _), line in zip(pieces, table, strict=True)
            for row in rows_by_monomial(ring, line, moving)
        ]

    return form.run(rows)


def _pieces(line: list[sp.Expr], varying: frozenset[sp.Symbol], domain: Domain) -> Iterator[list[sp.Expr]]:
    """The coefficients on each side of every step that moves with the coordinates, as at r = r′."""
    steps = (node.args[0] for node in walk(*line) if isinstance(node, Switch))
    edge = next((u for u in steps if free(u) & varying and domain.is_real(u)), None)
    if edge is None or domain.sign(edge) in (NEGATIVE, NIL, POSITIVE):
        yield line
        return
    for side in filter(None, (domain.assume(edge, sign) for sign in (NEGATIVE, POSITIVE))):
        yield from _pieces([*map(side.without_settled_steps, line)], varying, side)


def is_complex_number(node: sp.Basic) -> bool:
    """Such as 3 + 2i. It is kept whole, since its powers would not cancel once they were multiplied out."""
    is_gaussian = (part.is_Add or part.is_Mul or part.is_Rational or part is sp.I for part in walk(node))
    return bool(node.is_Add and not free(node) and all(is_gaussian) and tidy(node).is_Add)


def _by_dependence(exponent: sp.Expr, varying: frozenset[sp.Symbol]) -> tuple[sp.Expr, sp.Expr]:
    terms = expanded_terms(exponent)
    fixed = [term for term in terms if varying.isdisjoint(free(term))]
    return add(*fixed), add(*(term for term in terms if term not in fixed))


def expanded_terms(expr: sp.Expr) -> list[sp.Expr]:
    """The terms of its numerator, each over its denominator."""
    expr = tidy(expr)
    if expr.is_Mul and (sums := [factor for factor in expr.args if factor.is_Add]):
        others = [factor for factor in expr.args if factor is not sums[0]]
        return [mul(term, *others) for term in terms_of(sums[0])]
    return [] if expr is ZERO else terms_of(expr)


def _phase_matching(domain: Domain) -> Callable[[sp.Expr], sp.Expr]:
    """Puts `given` into a factor that varies, so that Snell's law makes two phases the same."""
    steps = [domain.solved]
    for equation in domain.equations:
        for symbol in reversed(ordered(free(equation))):
            slope = tidy(differentiate(equation, symbol))
            if slope is not ZERO and symbol not in free(slope):
                steps.append({symbol: neg(div(substitute(equation, {symbol: ZERO}), slope))})
                break
    return lambda node: reduce(substitute, steps, node)


def independent(rows: list[Row], point: Point, count: int) -> list[Row] | None:
    """The simplest rows that determine the unknowns. None if there are none, or others disagree."""
    rows = sorted(rows, key=lambda row: (len(row.support), row.terms))
    values = value_at(point, [entry for row in rows for entry in row.coefficients])
    echelon, width = Echelon(), count + 1
    with precision(BITS):
        outcomes = [echelon.add(values[j * width : (j + 1) * width]) for j in range(len(rows))]
    chosen = [row for row, is_new in zip(rows, outcomes, strict=True) if is_new]
    return chosen if len(chosen) == count and None not in outcomes else None
