"""Induction on the order of one derivative: f⁽ⁿ⁾ = gₙ if that holds at first, and gₙ′ = gₙ₊₁."""

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import NON_ANALYTIC, differentiate
from ....algebra.normal import Domain, tidy
from ....algebra.tree import ONE, Switch, add, div, free, is_infinite, neg, ordered, sub, substitute, walk
from ...asymptotics import singularities
from ...holonomic import Step
from .. import sums
from ..binders import Parts
from ..goals import Goals
from .chains import chain_of
from .explicit import written_out
from .recurrences import Blocks, in_common_range
from .residues import linear_in_derivatives


def by_raising_the_order(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    rest, weights = linear_in_derivatives(expr)
    if len(weights) != 1:
        return False
    ((derivative, weight),) = weights.items()
    body, (_, point, order) = derivative.args
    x = next(iter(free(point))) if len(free(point)) == 1 else point
    counts = (n for n in ordered(free(order) - free(body)) if tidy(Step(n, True).change(order)) is ONE)
    n, value = next(counts, None), div(neg(rest), weight)
    if n is None or not x.is_Symbol or not domain.is_continuous(x) or x in free(body) or _has_kink(value, x):
        return False
    if x != point and (_has_kink(point, x) or singularities(point, frozenset([x]), domain)):
        return False
    if not domain.is_nonzero(slope := differentiate(point, x)):
        return False
    chain, parts = chain_of(expr, n, domain)[1], Parts.of(value)
    if parts is None or chain.index != n or not chain.domain.is_nonnegative(order):
        return False
    links = chain.links(0, 1)
    if links is None or not _has_values(parts, add(weight, body), chain.domain):
        return False
    step = _step(parts, Step(n, True), x, slope, links)
    if not _has_values(Parts.of(step), weight, links):
        return False
    goals.prover.note(f"induction on {n.name}")
    starts = ((written_out(substitute(expr, case.solved)), case) for case in chain.at(0))
    return goals.proves(step, links) and all(goals.proves(*start) for start in starts)


def _has_kink(expr: sp.Expr, x: sp.Symbol) -> bool:
    return any(
        x in free(node) and (isinstance(node, Switch) or node.func in NON_ANALYTIC) for node in walk(expr)
    )


def _has_values(parts: Parts | None, beside: sp.Expr, domain: Domain) -> bool:
    """At every whole number, and continuously, so that it may be differentiated by x."""
    if parts is None or any(
        not r.is_sum or is_infinite(r.start) or is_infinite(r.stop) for r in parts.ranges
    ):
        raise Unsupported("only a finite sum is differentiated term by term")
    for each in parts.ranges:
        sums.require_range(each, domain)
    blocks = Blocks(add(parts.closed, beside), [*parts.ranges])
    return blocks.is_generic(domain) and blocks.is_finite(domain)


def _step(parts: Parts, shift: Step, x: sp.Symbol, slope: sp.Expr, domain: Domain) -> sp.Expr:
    """gₙ₊₁ − gₙ′, with one sum for each that g has. The point of the derivative has this slope in x."""
    found = [sub(shift(parts.closed), div(differentiate(parts.closed, x), slope))]
    for each in parts.ranges:
        terms = [neg(div(differentiate(each.term, x), slope)), shift(each.term)]
        common, spare = in_common_range(each, shift, terms, domain)
        found += [common._replace(term=add(*terms)).node, spare]
    return add(*found)
