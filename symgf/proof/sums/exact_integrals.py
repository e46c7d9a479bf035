"""Integrals of polynomials times exponentials, sines and cosines, with each zero rate taken apart."""

from collections import defaultdict
from math import perm

import sympy as sp

from ...algebra.normal import Domain, tidy
from ...algebra.tree import ONE, ZERO, Switch, add, call, free, is_infinite, mul, neg, power, sub

# The coefficient of x^degree · exp(rate · x), by (rate, degree).
Terms = dict[tuple[sp.Expr, int], sp.Expr]

_MAX_TERMS = 400
_half = sp.S.Half
# Each function as a sum of weight · exp(factor · argument).
_AS_EXPONENTIALS = {
    sp.exp: [(ONE, ONE)],
    sp.cos: [(_half, sp.I), (_half, -sp.I)],
    sp.sin: [(-sp.I / 2, sp.I), (sp.I / 2, -sp.I)],
    sp.cosh: [(_half, ONE), (_half, -ONE)],
    sp.sinh: [(_half, ONE), (-_half, -ONE)],
}


def exact_integral(body: sp.Expr, limits: sp.Tuple, domain: Domain) -> sp.Expr | None:
    variable, start, stop = limits
    terms = exponential_terms(body, variable)
    if terms is None:
        return None
    parts = []
    for (rate, degree), coefficient in terms.items():
        ends = []
        for end in (stop, start):
            if not is_infinite(end):
                ends.append(_primitive(rate, degree, end))
            elif domain.is_positive(mul(-sp.sign(end), call(sp.re, rate))):
                ends.append(ZERO)
            else:
                return None
        value = sub(*ends)
        if not (is_infinite(start) or is_infinite(stop) or domain.is_nonzero(rate)):
            flat = mul(sp.Rational(1, degree + 1), sub(power(stop, degree + 1), power(start, degree + 1)))
            value = flat if rate is ZERO else Switch(_without_i(rate, domain), value, flat, value)
        parts.append(mul(coefficient, value))
    return add(*parts)


def _without_i(rate: sp.Expr, domain: Domain) -> sp.Expr:
    frequency = tidy(mul(-sp.I, rate))
    return frequency if domain.is_real(frequency) else rate


def _primitive(rate: sp.Expr, degree: int, x: sp.Expr) -> sp.Expr:
    series = (
        mul(sp.Integer((-1) ** j * perm(degree, j)), power(x, degree - j), power(rate, -j - 1))
        for j in range(degree + 1)
    )
    return mul(call(sp.exp, mul(rate, x)), add(*series))


def exponential_terms(expr: sp.Expr, x: sp.Symbol) -> Terms | None:
    """None unless it is a polynomial in x and in exponentials of it."""
    if x not in free(expr):
        return {} if expr is ZERO else {(ZERO, 0): expr}
    if expr == x:
        return {(ZERO, 1): ONE}
    found = defaultdict(list)
    if expr.is_Add:
        for term in expr.args:
            inner = exponential_terms(term, x)
            if inner is None:
                return None
            for key, coefficient in inner.items():
                found[key].append(coefficient)
    elif expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < _MAX_TERMS):
        factors = expr.args if expr.is_Mul else [expr.base] * int(expr.exp)
        middle = len(factors) // 2
        left, right = (
            exponential_terms(mul(*factors[:middle]), x),
            exponential_terms(mul(*factors[middle:]), x),
        )
        if left is None or right is None or len(left) * len(right) > 25 * _MAX_TERMS:
            return None
        for (rate, degree), coefficient in left.items():
            for (other_rate, other_degree), other in right.items():
                found[tidy(add(rate, other_rate)), degree + other_degree].append(mul(coefficient, other))
    elif isinstance(expr, Switch) and x not in free(expr.args[0]):
        branches = {branch: exponential_terms(branch, x) for branch in expr.args[1:] if branch is not sp.nan}
        if None in branches.values():
            return None
        for key in {key: None for terms in branches.values() for key in terms or ()}:
            values = (b if b is sp.nan else (branches[b] or {}).get(key, ZERO) for b in expr.args[1:])
            found[key].append(Switch(expr.args[0], *values))
    elif expr.func in _AS_EXPONENTIALS:
        argument = exponential_terms(expr.args[0], x)
        if argument is None or not set(argument) <= {(ZERO, 0), (ZERO, 1)}:
            return None
        offset, slope = (argument.get((ZERO, degree), ZERO) for degree in (0, 1))
        for weight, factor in _AS_EXPONENTIALS[expr.func]:
            found[tidy(mul(factor, slope)), 0].append(mul(weight, call(sp.exp, mul(factor, offset))))
    elif expr.is_Pow and isinstance(expr.base, sp.exp) and expr.exp == -1:
        return exponential_terms(call(sp.exp, neg(expr.base.args[0])), x)
    else:
        return None
    return {key: add(*parts) for key, parts in found.items()} if len(found) <= _MAX_TERMS else None
