"""Restrict a domain to where an expression is zero."""

from dataclasses import replace

import sympy as sp

from ..._errors import Unsupported
from ..functions import differentiate, shown
from ..tree import ZERO, Switch, contains, div, free, neg, ordered, substitute, walk
from .domain import Domain
from .linear import linear_form
from .ring import Undefined, factorise, tidy
from .sign_sets import NIL, may_have_pole

_QUOTIENTS = (sp.binomial, sp.rf, sp.ff, sp.beta)


def linear_root(expr: sp.Expr, symbol: sp.Symbol, domain: Domain) -> tuple[sp.Expr, sp.Expr] | None:
    """The root and the slope, if `expr` is linear in `symbol` with a slope that cannot vanish."""
    if symbol not in free(expr) or contains(expr, Switch, sp.Sum, sp.Integral):
        return None
    try:
        slope = tidy(differentiate(expr, symbol))
        if symbol in free(slope) or not domain.is_nonzero(slope):
            return None
        return tidy(neg(div(substitute(tidy(expr), {symbol: ZERO}), slope))), slope
    except (Unsupported, Undefined):
        return None


def equate(domain: Domain, expr: sp.Expr) -> list[Domain]:
    """Cases that together cover the zeros of `expr`: one for each factor that may vanish."""
    expr = domain.without_settled_steps(substitute(expr, domain.solved))
    if domain.is_nonzero(expr):
        return []
    try:
        number, factors = factorise(expr)
    except Undefined:
        return []
    if number == 0:
        return [domain]
    cases = []
    for factor, count in factors:
        # The normal form writes these as quotients, whose numerator misses the zeros at the poles of Γ.
        quotients = (node for node in walk(factor) if isinstance(node, _QUOTIENTS) and free(node.args[1]))
        if (count < 0 and may_have_pole(factor, domain)) or (count > 0 and list(quotients)):
            raise Unsupported(f"the zeros of {shown(expr)} at the poles of Γ cannot be taken apart")
        if count > 0 and not domain.is_nonzero(factor):
            for case in _zeros_of_factor(domain, factor):
                # So that a step with this very argument sees that it is zero.
                known = case.assume(expr, NIL) if case.solved == domain.solved else case
                cases += [known] if known is not None else []
    return cases


def _zeros_of_factor(domain: Domain, factor: sp.Expr) -> list[Domain]:
    options = []
    for symbol in reversed(ordered(free(factor))):
        root, _ = linear_root(factor, symbol, domain) or (None, None)
        if root is not None and (domain.is_real(root) or not domain.is_real(symbol)):
            loses_integrality = domain.is_integer(symbol) and not domain.is_integer(root)
            options.append(
                ((loses_integrality, domain.is_integer(symbol), domain.is_real(symbol)), symbol, root)
            )
    if not options:
        return [replace(domain, equations=(*domain.equations, factor))]
    _, symbol, root = min(options, key=lambda option: option[0])
    return solve(domain, symbol, root)


def solve(domain: Domain, symbol: sp.Symbol, root: sp.Expr) -> list[Domain]:
    """The domain with `root` in place of `symbol`; no case at all if that cannot be."""
    form = linear_form(root)
    whole_terms = all(v.denominator == 1 and domain.is_integer(atom) for atom, v in form.terms.items())
    if domain.is_integer(symbol) and whole_terms and form.constant.denominator != 1:
        return []
    value = {symbol: root}
    solved = {**{old: substitute(new, value) for old, new in domain.solved.items()}, **value}
    result: Domain | None = Domain(kinds=domain.kinds, solved=solved)
    own = Domain(kinds=domain.kinds).sign(symbol)
    try:
        for known, signs in (*domain.facts, (symbol, own)):
            result = result and result.assume(known, signs)
    except Undefined:
        return []
    cases = [] if result is None else [result]
    for equation in domain.equations:
        cases = [part for case in cases for part in _reinstate(case, equation)]
    return cases


def _reinstate(domain: Domain, equation: sp.Expr) -> list[Domain]:
    return [domain] if substitute(equation, domain.solved) is ZERO else equate(domain, equation)
