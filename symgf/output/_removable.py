"""Limits such as that of (1 − cos x)/x², in which the leading terms, which the runtime follows, cancel."""

import sympy as sp

from ..algebra._evaluated import evaluated
from ..algebra._trees import Switch, add, contains, free, ordered, rewrite, substitute, walk
from ._hazards import divisors_in

_ANALYTIC = (
    sp.exp,
    sp.log,
    sp.sin,
    sp.cos,
    sp.tan,
    sp.sinh,
    sp.cosh,
    sp.tanh,
    sp.atan,
    sp.asin,
    sp.erf,
    sp.jn,
)
_MOST_NODES, _MOST_DERIVATIVES = 120, 8


def with_values_at_zero(expr: sp.Expr, parameters: frozenset[sp.Symbol]) -> sp.Expr:
    """`expr`, with a case of its own for each symbol at whose zero l'Hôpital's rule gives a value."""
    result = expr
    for symbol in ordered(frozenset().union(*map(free, divisors_in([expr]))) & free(expr) - parameters):
        terms = expr.args if expr.is_Add else (expr,)
        varying = add(*(term for term in terms if symbol in free(term)))
        nodes = [node for node in walk(varying) if symbol in free(node)]
        is_elementary = all(n.is_Symbol or n.is_Add or n.is_Mul or _is_analytic(n) for n in nodes)
        if is_elementary and len(nodes) <= _MOST_NODES and any(node.is_Add for node in nodes):
            value = _limit(varying, symbol)
            if value is not None:
                result = Switch(
                    symbol, result, add(value, *(t for t in terms if symbol not in free(t))), result
                )
    return result


def _is_analytic(node: sp.Expr) -> bool:
    if isinstance(node, sp.jn):
        return bool(node.args[0].is_Integer and 0 <= node.args[0] <= 3)
    return bool(node.exp.is_Rational and node.exp.q <= 2) if node.is_Pow else isinstance(node, _ANALYTIC)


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
            return (
                substitute(above / below, {dummy: node for node, dummy in constants.items()})
                if count
                else None
            )
        top, bottom = top.diff(symbol), bottom.diff(symbol)
    return None
