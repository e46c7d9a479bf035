"""A series of rational terms, plain or alternating, by partial fractions and ψ (DLMF 5.7.6, 5.15.1)."""

from math import factorial
from typing import NamedTuple

import sympy as sp

from ....algebra.normal import Domain, NormalForm, factorise, tidy
from ....algebra.tree import ONE, ZERO, add, call, contains, div, free, mul, neg, power, sub, substitute, walk
from ...holonomic import Step
from .. import sums
from ..evaluation import by_evaluation
from ..goals import Goals, is_roomy
from ..ranges import Ranged
from ..summands import Finiteness, may_jump

# Arbitrary: the most poles, each counted by its order.
_MOST_POLES = 16


class PartialFraction(NamedTuple):
    """weight/(k + offset)^order."""

    weight: sp.Expr
    offset: sp.Expr
    order: int


def by_partial_fractions(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    return contains(expr, sp.Sum) and by_evaluation(goals, expr, domain, _value)


def _value(goals: Goals, series: Ranged, domain: Domain) -> sp.Expr | None:
    k = series.variable
    if not (series.is_sum and series.stop is sp.oo and is_rational_but_for_signs(series.term, k)):
        return None
    sums.require_convergence(goals, series, domain)
    if series.start is -sp.oo:
        term = add(series.term, series.at(sub(neg(k), ONE)))
    else:
        term = series.at(add(k, series.start))
    series = series._replace(term=term, start=ZERO)
    inside = series.inside(domain)
    if may_jump(term, inside) or not Finiteness(inside, is_roomy(domain)).is_finite(term):
        return None
    if not _is_rational(_reduced(term, inside), k):
        # The terms tend to zero, so they may be taken in pairs.
        term = add(series.at(2 * k), series.at(2 * k + 1))
    if (fractions := partial_fractions(goals, term, k, inside)) is None:
        return None
    if not goals.prover.vanishes(add(*(weight for weight, _, order in fractions if order == 1)), domain):
        return None
    goals.prover.note("partial fractions")
    values = (
        mul(
            weight,
            sp.Rational((-1) ** order, factorial(order - 1)),
            call(sp.polygamma, sp.Integer(order - 1), a),
        )
        for weight, a, order in fractions
    )
    return add(*values)


def is_rational_but_for_signs(term: sp.Expr, k: sp.Symbol) -> bool:
    moving = (node for node in walk(term, enter=lambda node: k in free(node)) if k in free(node))
    return all(
        node.is_Symbol
        or node.is_Add
        or node.is_Mul
        or (node.is_Pow and (node.exp.is_Integer or node.base == -1))
        for node in moving
    )


def _is_rational(term: sp.Expr, k: sp.Symbol) -> bool:
    return not any(node.is_Pow and k in free(node.exp) for node in walk(term))


def _reduced(term: sp.Expr, domain: Domain) -> sp.Expr:
    form = NormalForm(domain)
    return form.run(lambda: form.ring.expr(form.reduced(term)))


def partial_fractions(
    goals: Goals, term: sp.Expr, k: sp.Symbol, domain: Domain
) -> list[PartialFraction] | None:
    """Their sum is proved to be the term, and each is finite at every index."""
    if (fractions := _fractions(_reduced(term, domain), k, domain)) is None:
        return None
    total = add(*(mul(weight, power(add(k, offset), -order)) for weight, offset, order in fractions))
    is_finite = Finiteness(domain, is_roomy(domain)).is_finite(total)
    return fractions if is_finite and goals.prover.vanishes(sub(term, total), domain) else None


def _fractions(term: sp.Expr, k: sp.Symbol, domain: Domain) -> list[PartialFraction] | None:
    number, factors = factorise(term)
    poles, top = list[tuple[sp.Expr, int]](), [number]
    for factor, count in factors:
        if count < 0 and k in free(factor):
            if (split := _roots(factor, k)) is None:
                return None
            factor = split[0]
            poles += [(root, -count) for root in split[1]]
        top.append(power(factor, count))
    if sum(order for _, order in poles) > _MOST_POLES or not _is_rational(term, k):
        return None
    fractions = []
    for root, order in poles:
        rest = mul(*top, *(power(sub(k, other), -count) for other, count in poles if other is not root))
        for j, derivative in enumerate(Step(k).powers(rest, order - 1)):
            weight = div(substitute(derivative, {k: root}), sp.Integer(factorial(j)))
            fractions.append(PartialFraction(_reduced(weight, domain), tidy(neg(root)), order - j))
    return fractions


def _roots(factor: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """The leading coefficient and the roots, of a linear or a quadratic factor."""
    derivatives = Step(k).powers(factor, 2)
    if k in free(tidy(derivatives[-1])):
        return None
    c, b, a = (tidy(substitute(derivative, {k: ZERO})) for derivative in derivatives)
    a = tidy(mul(sp.S.Half, a))
    if a is ZERO:
        return b, [tidy(neg(div(c, b)))]
    number, factors = factorise(sub(power(b, 2), mul(sp.Integer(4), a, c)))
    # Either square root serves, so each square is taken out.
    odd = mul(*(f for f, count in factors if count % 2))
    root = mul(
        sp.sqrt(number),
        *(power(f, count // 2) for f, count in factors),
        ONE if odd is ONE else power(odd, sp.S.Half),
    )
    return a, [tidy(div(sub(side, b), add(a, a))) for side in (root, neg(root))]
