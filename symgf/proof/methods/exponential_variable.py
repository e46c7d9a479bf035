"""Change the variable x to u = exp(x/n), where that makes the arguments of the functions algebraic."""

from math import lcm

import sympy as sp

from ...algebra.functions import DEFINITIONS, differentiate
from ...algebra.normal import NEGATIVE, POSITIVE, REAL, Domain, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    bound,
    call,
    contains,
    free,
    mul,
    power,
    rewriter,
    sub,
    substitute,
    walk,
)

_HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)


def in_exponential_variable(
    expr: sp.Expr, x: sp.Symbol, domain: Domain
) -> tuple[sp.Expr, sp.Symbol, Domain] | None:
    """The closed form, its new variable and a domain that holds the old one. Of x it keeps only the sign."""
    if not (contains(expr, sp.exp, *_HYPERBOLIC) and domain.is_real(x)) or domain.is_integer(x):
        return None
    kernels = (
        node
        for node in walk(expr)
        if (node.is_Pow and not node.exp.is_Integer)
        or (isinstance(node, sp.Function) and not isinstance(node, (sp.exp, *_HYPERBOLIC)))
    )
    inner = (node for node in walk(*kernels) if isinstance(node, (sp.exp, *_HYPERBOLIC)) and x in free(node))
    rates = [tidy(differentiate(node.args[0], x)) for node in inner]
    if not rates or not all(rate.is_Rational for rate in rates):
        return None
    u, n = sp.Dummy("u", positive=True), sp.Integer(lcm(*(rate.q for rate in rates)))

    def rule(node: sp.Basic) -> sp.Basic | None:
        if x not in free(node):
            return node
        if isinstance(node, _HYPERBOLIC):
            (symbol,), definition = DEFINITIONS[node.func]
            return tidy(visit(substitute(definition, {symbol: node.args[0]})))
        if isinstance(node, sp.exp):
            rate = tidy(differentiate(node.args[0], x))
            if x not in free(rest := tidy(sub(node.args[0], mul(rate, x)))) | free(rate):
                return mul(ONE if rest is ZERO else call(sp.exp, rest), power(u, tidy(mul(n, rate))))
        return substitute(node, {x: mul(n, call(sp.log, u))}) if node == x or bound(node) else None

    visit = rewriter(rule)
    signs, outside = domain.sign(x) & REAL, domain.bind(x, "real")
    inside = outside if signs & NEGATIVE and signs & POSITIVE else outside.assume(sub(u, ONE), signs)
    return None if inside is None else (visit(expr), u, inside)
