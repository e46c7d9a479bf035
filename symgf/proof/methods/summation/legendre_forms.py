"""A Gauss series that is a Legendre function, as that function (DLMF 14.3.6–7, 14.3.15).

The family has what `hyper` lacks: its growth with the degree and the order, and steps of a by a half.
"""

from collections import defaultdict

import sympy as sp

from ....algebra.functions import evaluated, legendre_p, legendre_q
from ....algebra.normal import Domain, is_pole_free, tidy, varies_freely
from ....algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    HigherDerivative,
    add,
    bound,
    call,
    contains,
    div,
    flattened,
    free,
    mul,
    neg,
    power,
    rebuild,
    rewrite,
    rewriter,
    sub,
    substitute,
    walk,
)
from ..goals import Goals, is_roomy
from ..ranges import Ranged

_HALF, _TWO = sp.S.Half, sp.Integer(2)


def by_legendre_function(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """Where the parameters of a series move with the index of an infinite sum."""
    endless = (node for node in walk(expr) if isinstance(node, sp.Sum) and node.args[1][2] is sp.oo)
    is_wanted = contains(expr, sp.hyper) and any(
        isinstance(part, sp.hyper) and node.args[1][0] in free(part)
        for node in endless
        for part in walk(node)
    )
    return is_wanted and _holds_by_name(goals, expr, domain)


def by_any_legendre_function(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """The whole proof starts again, so it is tried once."""
    is_wanted = goals.is_outermost and contains(expr, sp.hyper) and contains(expr, *BINDERS, HigherDerivative)
    return is_wanted and _holds_by_name(goals, expr, domain)


def _holds_by_name(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    named = _named(expr, domain, {})
    return named != expr and goals.proves(_with_powers_joined(named), domain)


def _with_powers_joined(expr: sp.Expr) -> sp.Expr:
    """The factors that stood before each series cancel those that came with its name."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not node.is_Mul:
            return None
        exponents = defaultdict(list)
        for factor in map(visit, flattened(node)):
            is_power = factor.is_Pow and not factor.exp.is_Integer
            exponents[factor.base if is_power else factor, is_power].append(factor.exp if is_power else ONE)
        joined = ((base, tidy(add(*parts))) for (base, _), parts in exponents.items())
        return mul(*(power(base, exponent) for base, exponent in joined if exponent is not ZERO))

    visit = rewriter(rule)
    return visit(expr)


def _named(expr: sp.Expr, domain: Domain, places: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """`places` holds the point at which each derivative about it is taken."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, sp.hyper):
            return node
        if isinstance(node, HigherDerivative):
            variable, point, _ = node.args[1]
            return rebuild(node, [_named(node.args[0], domain, {**places, variable: point}), node.args[1]])
        if isinstance(node, sp.Sum | sp.Integral):
            inside = Ranged(node.func, node.args[0], *node.args[1]).inside(domain)
            return rebuild(node, [_named(node.args[0], inside, places), node.args[1]])
        if isinstance(node, sp.hyper) and (len(node.args[0]), len(node.args[1])) == (2, 1):
            return _as_legendre(node, domain, places) or node
        return node if bound(node) else None

    return rewrite(expr, rule)


def _as_legendre(node: sp.Expr, domain: Domain, places: dict[sp.Symbol, sp.Expr]) -> sp.Expr | None:
    (a, b), (c,), w = node.args[0].args, node.args[1].args, node.args[2]

    def is_finite(value: sp.Expr) -> bool:
        """Γ(value) is, but on a thin set that continuity reaches."""
        return is_pole_free(domain, value) or (is_roomy(domain) and varies_freely(domain, value))

    def is_beyond_one(x: sp.Expr) -> bool:
        return domain.is_positive(tidy(substitute(sub(x, ONE), places)))

    if not is_finite(c):
        return None
    if tidy(sub(a, b)) in (_HALF, -_HALF):
        x = w.base if w.is_Pow and w.exp == -2 else power(tidy(power(w, -1)), _HALF)
        if is_beyond_one(x) and is_finite(top := tidy(add(a, b, -_HALF))):
            return _second_kind(top, c, x)
    if not is_beyond_one(x := tidy(sub(ONE, add(w, w)))):
        return None
    order, larger = tidy(sub(ONE, c)), b if evaluated(tidy(sub(a, b))).could_extract_minus_sign() else a
    if tidy(add(a, b)) is ONE:
        degree, weight = sub(larger, ONE), power(div(sub(x, ONE), add(x, ONE)), tidy(order / 2))
    elif tidy(add(a, b, order, order)) is ONE:
        degree, weight = sub(larger, c), power(div(sub(power(x, 2), ONE), sp.Integer(4)), tidy(order / 2))
    else:
        return None
    return mul(call(sp.gamma, c), weight, call(legendre_p, tidy(degree), order, x))


def _second_kind(top: sp.Expr, c: sp.Expr, x: sp.Expr) -> sp.Expr:
    """F(top/2, (top + 1)/2; c; 1/x²)."""
    degree, order = tidy(sub(c, 3 * _HALF)), tidy(add(top, neg(c), _HALF))
    above = mul(power(_TWO, add(degree, ONE)), power(x, top), call(sp.gamma, c))
    below = mul(sp.sqrt(sp.pi), call(sp.gamma, top), power(sub(power(x, 2), ONE), mul(_HALF, order)))
    phase = call(sp.exp, mul(-sp.I, sp.pi, order))
    return mul(phase, div(above, below), call(legendre_q, degree, order, x))
