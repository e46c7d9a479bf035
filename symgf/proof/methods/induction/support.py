"""Shorten a sum to the terms that are not zero: 1/k! vanishes for k < 0, and (n over k) also for k > n."""

from collections.abc import Iterator

import sympy as sp

from ....algebra.normal import Domain, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    bound,
    call,
    contains,
    flattened,
    is_infinite,
    rewrite,
    sub,
    substitute,
)
from ..goals import Goals, is_roomy
from ..ranges import Ranged
from ..summands import Finiteness, may_jump, slope_in


def by_support(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, sp.Sum) and contains(node, sp.gamma, sp.factorial, sp.binomial):
            return _shortened(Ranged(sp.Sum, node.args[0], *node.args[1]), domain).node
        return node if bound(node) or not contains(node, sp.Sum) else None

    shorter = rewrite(expr, rule)
    if shorter == expr:
        return False
    goals.prover.note("terms that vanish left out")
    return goals.proves(shorter, domain)


def _shortened(series: Ranged, domain: Domain) -> Ranged:
    found, inside = series, series.inside(domain)
    if not (inside.is_integer(series.variable) and domain.is_forward(series.start, series.stop + 1)):
        return series
    for count in _counts(series.term, inside):
        slope = slope_in(count, series.variable)
        if slope is None or not slope.is_Integer or slope is ZERO or not inside.is_integer(count):
            continue
        root = tidy(-substitute(count, {series.variable: ZERO}) / slope)
        end = root if domain.is_integer(root) else call(sp.ceiling if slope > 0 else sp.floor, root)
        if slope > 0 and _lies_before(found.start, root, domain):
            found = found._replace(start=end)
        elif slope < 0 and _lies_before(root, found.stop, domain):
            found = found._replace(stop=end)
    if found is series or not _keeps_its_order(found, domain):
        return series
    # A pole beside the zero would leave the term with no value.
    is_generic = is_roomy(domain) and not may_jump(series.term, inside)
    return found if Finiteness(inside, is_generic).is_finite(series.term) else series


def _lies_before(first: sp.Expr, second: sp.Expr, domain: Domain) -> bool:
    """By a whole step, so that a sum is not shortened twice."""
    if is_infinite(first) or is_infinite(second):
        return domain.is_forward(first, second)
    return domain.is_nonnegative(tidy(sub(second, add(first, ONE))))


def _keeps_its_order(series: Ranged, domain: Domain) -> bool:
    start, stop = (end.args[0] if isinstance(end, sp.floor | sp.ceiling) else end for end in series[3:])
    is_rounded = (start, stop) != series[3:]
    return domain.is_forward(start, stop if is_rounded or is_infinite(stop) else add(stop, ONE))


def _counts(expr: sp.Expr, domain: Domain, sign: int = 1) -> Iterator[sp.Expr]:
    """It is zero where one of these is a negative whole number. `sign` is −1 in a denominator."""
    for factor in flattened(expr):
        if factor.is_Pow and factor.exp.is_Integer:
            yield from _counts(factor.base, domain, sign if factor.exp > 0 else -sign)
        elif isinstance(factor, sp.gamma | sp.factorial) and sign < 0:
            yield sub(factor.args[0], ONE) if isinstance(factor, sp.gamma) else factor.args[0]
        elif isinstance(factor, sp.binomial) and sign > 0:
            top, bottom = factor.args
            yield bottom
            if domain.is_integer(top) and domain.is_nonnegative(top):
                yield sub(top, bottom)
