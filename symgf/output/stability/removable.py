"""Limits such as that of (1 − cos x)/x², in which the leading terms, which the runtime follows, cancel."""

import sympy as sp

from ...algebra.functions import evaluated
from ...algebra.tree import Switch, add, contains, free, ordered, rewrite, substitute, walk
from .singularities import divisors_in

_MEROMORPHIC = (sp.exp, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.erf)
# The size of an expression that is tried, and the uses of l'Hôpital's rule. Arbitrary.
_MOST_NODES, _MOST_DERIVATIVES = 40, 6


def with_values_at_zero(expr: sp.Expr, parameters: frozenset[sp.Symbol]) -> sp.Expr:
    """`expr`, with a case of its own for each symbol at whose zero l'Hôpital's rule gives a value."""
    result = expr
    for symbol in ordered(frozenset().union(*map(free, divisors_in([expr]))) & free(expr) - parameters):
        terms = expr.args if expr.is_Add else (expr,)
        varying = add(*(term for term in terms if symbol in free(term)))
        nodes = [node for node in walk(varying) if symbol in free(node)]
        is_small = len(nodes) <= _MOST_NODES and all(_is_analytic(node, symbol) for node in nodes)
        can_cancel = any(n.is_Add or (n.is_Function and contains(n.args[-1], sp.Function)) for n in nodes)
        if (
            is_small
            and can_cancel
            and any(_at_zero(divisor, symbol) == 0 for divisor in divisors_in([varying]))
        ):
            value = _limit(varying, symbol)
            if value is not None:
                result = Switch(
                    symbol, result, add(value, *(t for t in terms if symbol not in free(t))), result
                )
    return result


def _at_zero(expr: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    return evaluated(substitute(expr, {symbol: sp.S.Zero}))


def _is_analytic(node: sp.Expr, symbol: sp.Symbol) -> bool:
    """At the symbol's zero, or but for a pole there."""
    if isinstance(node, sp.jn):
        return bool(node.args[0].is_Integer and 0 <= node.args[0] <= 3)
    if node.is_Pow and node.exp.is_Integer:
        return True
    if isinstance(node, sp.log | sp.Pow):
        is_root = not node.is_Pow or node.exp.is_Rational
        return bool(is_root and _at_zero(node.args[0], symbol).is_positive)
    if isinstance(node, sp.atan | sp.asin):
        return bool(_at_zero(node.args[0], symbol) == 0)
    return bool(node.is_Symbol or node.is_Add or node.is_Mul or isinstance(node, _MEROMORPHIC))


def _limit(expr: sp.Expr, symbol: sp.Symbol) -> sp.Expr | None:
    constants: dict[sp.Expr, sp.Expr] = {}

    def hide(node: sp.Basic) -> sp.Basic | None:
        is_opaque = symbol not in free(node) and contains(node, sp.Function, sp.Sum, sp.Product, Switch)
        return constants.setdefault(node, sp.Dummy()) if is_opaque else None

    top, bottom = sp.fraction(sp.together(sp.expand_func(evaluated(rewrite(expr, hide)))))
    for count in range(_MOST_DERIVATIVES + 1):
        above, below = (sp.expand(part.subs(symbol, 0)) for part in (top, bottom))
        if sp.Tuple(above, below).has(sp.nan, sp.zoo, sp.oo, -sp.oo) or (below == 0 and above != 0):
            return None
        if below != 0:
            # It may still be zero for some values of the other symbols.
            value = above / below if below.is_number else Switch(below, above / below, sp.nan, above / below)
            return substitute(value, {dummy: node for node, dummy in constants.items()}) if count else None
        top, bottom = top.diff(symbol), bottom.diff(symbol)
    return None
