"""The conditions under which a derivative goes under an integral, as tests that doubles can make."""

import sympy as sp

from ....algebra.balls import FiniteDifference, Otherwise, Throughout
from ....algebra.tree import ONE, ZERO, Switch, add, call, contains, is_infinite, mul, power, rewriter


def with_plain_side_conditions(expr: sp.Expr) -> sp.Expr:
    """Where one is not shown there is no value. Only Arb goes on to finite differences."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, Throughout):
            return _test_of(node.args[0])
        if isinstance(node, Otherwise):
            first, second = node.args
            if contains(second, FiniteDifference):
                return visit(first)
            return visit(second) if visit(first) is ZERO else Switch(visit(first), *[visit(second)] * 2, ONE)
        return None if contains(node, Throughout, Otherwise) else node

    visit = rewriter(rule)
    return visit(expr)


def _test_of(margin: sp.Expr) -> sp.Expr:
    """Positive if the margin is. Over a range, it is an integral that diverges where the margin vanishes."""
    if isinstance(margin, sp.Integral):
        return _integral_test(margin)
    return (ONE if margin > 0 else ZERO) if margin.is_Rational else Switch(margin, ZERO, ZERO, ONE)


def _integral_test(margin: sp.Expr) -> sp.Expr:
    if not isinstance(margin, sp.Integral):
        return Switch(margin, sp.nan, sp.nan, power(margin, -2))
    inside, (variable, *ends) = margin.args
    weight = power(add(ONE, power(variable, 2)), -1) if any(map(is_infinite, ends)) else ONE
    return call(sp.Abs, call(sp.Integral, mul(weight, _integral_test(inside)), margin.args[1]))
