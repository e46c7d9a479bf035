"""Limits such as that of (1 − cos x)/x², in which the leading terms, which the runtime follows, cancel."""

from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import NONZERO, Domain, TooLarge, Undefined, tidy
from ...algebra.tree import BINDERS, ZERO, Switch, add, contains, free, mul, ordered, substitute, walk
from ...proof.series import SMALL, Case, Expander, by_cases, deepened, folded, joined, leaves, limit_of
from .singularities import divisors_in
from .symbol_roles import orders_in

# Arbitrary: the size of an expression that is tried.
_MOST_NODES = 40


def with_values_at_zero(expr: sp.Expr, parameters: frozenset[sp.Symbol]) -> sp.Expr:
    """`expr`, with a case of its own for each symbol at whose zero the series gives a value."""
    result = expr
    for symbol in ordered(frozenset().union(*map(free, divisors_in([expr]))) & free(expr) - parameters):
        terms = expr.args if expr.is_Add else (expr,)
        varying = add(*(term for term in terms if symbol in free(term)))
        nodes = [node for node in walk(varying) if symbol in free(node)]
        is_small = len(nodes) <= _MOST_NODES and not any(isinstance(n, (*BINDERS, Switch)) for n in nodes)
        # A symbolic order makes cases without end. The stable forms of its derivatives do not cancel.
        is_small = is_small and not orders_in([n for n in nodes if n.is_Function])
        can_cancel = any(n.is_Add or (n.is_Function and contains(n.args[-1], sp.Function)) for n in nodes)
        has_zero = is_small and can_cancel and any(_vanishes(d, symbol) for d in divisors_in([varying]))
        if has_zero and (value := _limit(varying, symbol)) is not None:
            result = Switch(symbol, result, add(value, *(t for t in terms if symbol not in free(t))), result)
    return result


def is_excluded_by(margin: sp.Expr, symbol: sp.Symbol) -> bool:
    """Where the symbol is zero, the margin is zero too or has no value."""
    try:
        return tidy(folded(substitute(margin, {symbol: ZERO}))) is ZERO
    except Undefined:
        return True


def _vanishes(expr: sp.Expr, symbol: sp.Symbol) -> bool:
    try:
        return tidy(folded(substitute(expr, {symbol: ZERO}))) is ZERO
    except Undefined:
        return False


def _limit(expr: sp.Expr, symbol: sp.Symbol) -> sp.Expr | None:
    """The same from every direction, and uniform in the other symbols."""
    direction = sp.Dummy(
        "u", **{fact: True for fact in ("real", "nonnegative") if symbol.assumptions0.get(fact)}
    )
    near, domain = substitute(expr, {symbol: mul(direction, SMALL)}), Domain().assume(direction, NONZERO)
    assert domain is not None

    def value(expander: Expander) -> object:
        return limit_of(expander.series(substitute(near, expander.domain.solved)), expander)

    try:
        tree = by_cases(partial(deepened, value), domain)
    except (TooLarge, Undefined, Unsupported):
        # The runtime then takes the limit itself, or gives a status.
        return None
    if not all(isinstance(case.answer, sp.Expr) or _is_thin(case) for case in leaves(tree)):
        return None
    found = joined(tree, lambda case: sp.nan if _is_thin(case) else case.answer)
    return None if direction in free(found) else found


def _is_thin(case: Case[object]) -> bool:
    """Where another symbol is at a zero too, the limit may depend on which of them comes first."""
    domain = case.domain
    return bool(domain.equations) or not all(symbol.is_integer for symbol in domain.solved)
