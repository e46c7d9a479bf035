"""Antiderivatives with logarithms and arctangents: of what one substitution makes a rational function.

The variable is t, tan(t/2), exp t, or Euler's for the root of a quadratic. Nothing here is trusted: the
antiderivative is differentiated, and its range is cut wherever it jumps.
"""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from ....algebra.functions import evaluated
from ....algebra.normal import Domain, TooLarge, Undefined, factorise, tidy
from ....algebra.tree import Jet, Switch, contains, free, substitute, walk
from ...series import folded
from ..antiderivatives import IDENTITY
from ..evaluation import by_evaluation
from ..goals import Goals, require_generic_divisors
from ..integrals import between_ends
from ..ranges import Ranged

# Arbitrary: the most nodes of an integrand, and the highest degree and most parameters of a denominator.
_MOST_NODES, _MOST_DEGREE, _MOST_PARAMETERS = 40, 6, 3
_CIRCULAR, _HYPERBOLIC = (sp.sin, sp.cos, sp.tan), (sp.exp, sp.sinh, sp.cosh, sp.tanh)
_u = sp.Dummy("u")


def by_elementary_antiderivative(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    return by_evaluation(goals, expr, domain, elementary_value)


def elementary_value(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr | None:
    t, nodes = integral.variable, list(walk(integral.term))
    functions = [node for node in nodes if isinstance(node, sp.Function) and t in free(node)]
    if integral.is_sum or len(nodes) > _MOST_NODES or contains(integral.term, Switch, Jet):
        return None
    if not all(isinstance(node, _CIRCULAR + _HYPERBOLIC) for node in functions):
        return None
    for rational, new in _rationalised(evaluated(integral.term), t, domain):
        if t not in free(rational) and (found := _antiderivative(rational, domain)) is not None:
            certificate = substitute(found, {_u: new})
            require_generic_divisors([certificate], frozenset([t]), domain)
            goals.prover.note("antiderivative")
            return folded(between_ends(goals, integral, IDENTITY, certificate, domain))
    return None


def _rationalised(term: sp.Expr, t: sp.Symbol, domain: Domain) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The term of the integral over a new variable, and that variable."""
    moving = [node for node in walk(term) if t in free(node)]
    radicands = {node.base for node in moving if node.is_Pow and not node.exp.is_Integer}
    functions = [node for node in moving if isinstance(node, sp.Function)]
    if functions and not radicands:
        rates = [node.args[0] / t for node in functions]
        if any(
            free(rate / rates[0]) or t in free(rate) or not (rate / rates[0]).is_Rational for rate in rates
        ):
            return
        unit = sp.gcd_list([rate / rates[0] for rate in rates]) * rates[0]
        if max(abs(rate / unit) for rate in rates) > _MOST_DEGREE or not domain.is_nonzero(unit):
            return
        scaled = term.xreplace({t: t / unit}) / unit
        if all(isinstance(node, _HYPERBOLIC) for node in functions):
            yield scaled.rewrite(sp.exp).subs(sp.exp(t), _u) / _u, sp.exp(unit * t)
        else:
            below = 1 + _u**2
            waves = {
                sp.sin(t): 2 * _u / below,
                sp.cos(t): (1 - _u**2) / below,
                sp.tan(t): 2 * _u / (1 - _u**2),
            }
            yield 2 * sp.expand_trig(scaled).xreplace(waves) / below, sp.tan(unit * t / 2)
    elif not radicands:
        yield term.xreplace({t: _u}), t
    elif len(radicands) == 1 and not functions and (found := _by_euler(base := radicands.pop(), t, domain)):
        old, root, new = found
        powers = {node: root ** (2 * node.exp) for node in moving if node.is_Pow and node.base == base}
        yield term.xreplace({**powers, t: old}) * old.diff(_u), new


def _by_euler(base: sp.Expr, t: sp.Symbol, domain: Domain) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """t and the root of `base` in the new variable, and that in t."""
    if not base.is_polynomial(t) or sp.degree(base, t) > 2:
        return None
    c, b, a = (sp.expand(base).coeff(t, j) for j in range(3))
    if a == 0:
        return (_u**2 - c) / b, _u, sp.sqrt(base)
    if domain.is_positive(a):
        old = (_u**2 - c) / (2 * sp.sqrt(a) * _u + b)
        return old, _u - sp.sqrt(a) * old, sp.sqrt(a) * t + sp.sqrt(base)
    if not (domain.is_positive(-a) and domain.is_positive(discriminant := sp.expand(b**2 - 4 * a * c))):
        return None
    low, width = (sp.sqrt(discriminant) - b) / (2 * a), -sp.sqrt(discriminant) / a
    old = low - a * width / (_u**2 - a)
    return old, _u * (old - low), sp.sqrt(base) / (t - low)


def _antiderivative(rational: sp.Expr, domain: Domain) -> sp.Expr | None:
    """By partial fractions, if no factor of the denominator is more than quadratic."""
    with suppress(Undefined, TooLarge, sp.PolynomialError):
        rational = evaluated(tidy(rational))
        below = [
            (factor, -count) for factor, count in factorise(rational)[1] if count < 0 and _u in free(factor)
        ]
        if not rational.is_rational_function(_u) or not below:
            return None
        degrees = [(sp.degree(evaluated(factor), _u), count) for factor, count in below]
        if max(degrees)[0] > 2 or sum(degree * count for degree, count in degrees) > _MOST_DEGREE:
            return None
        is_opaque = [
            n
            for n in walk(rational)
            if _u not in free(n) and (n.is_Function or (n.is_Pow and not n.exp.is_Integer))
        ]
        names = {node: sp.Dummy() for node in is_opaque}
        if len(free(plain := rational.xreplace(names))) > _MOST_PARAMETERS + 1:
            return None
        back = {name: node for node, name in names.items()}
        parts = [_of_fraction(part.xreplace(back), domain) for part in sp.Add.make_args(sp.apart(plain, _u))]
        return None if None in parts else sp.Add(*parts)
    return None


def _of_fraction(fraction: sp.Expr, domain: Domain) -> sp.Expr | None:
    weight, fraction = fraction.as_independent(_u, as_Add=False)
    top, bottom = fraction.as_numer_denom()
    if _u not in free(bottom):
        return weight * sp.Poly(fraction, _u).integrate().as_expr()
    base, count = bottom.as_base_exp()
    c, b, a = (sp.expand(base).coeff(_u, j) for j in range(3))
    base = a * _u**2 + b * _u + c
    if a == 0:
        return weight * top * _of_power(base, count) / b
    slope, constant = sp.expand(top).coeff(_u, 1) / (2 * a), sp.expand(top).coeff(_u, 0)
    line, gap = 2 * a * _u + b, sp.factor(4 * a * c - b**2)
    if domain.is_positive(gap):
        reciprocal = 2 * sp.atan(line / sp.sqrt(gap)) / sp.sqrt(gap)
    elif domain.is_positive(-gap):
        reciprocal = (sp.log(line - sp.sqrt(-gap)) - sp.log(line + sp.sqrt(-gap))) / sp.sqrt(-gap)
    else:
        return None
    for k in range(1, count):
        reciprocal = (line / base**k + 2 * a * (2 * k - 1) * reciprocal) / (k * gap)
    return weight * (slope * _of_power(base, count) + (constant - slope * b) * reciprocal)


def _of_power(base: sp.Expr, count: sp.Expr) -> sp.Expr:
    return sp.log(base) if count == 1 else base ** (1 - count) / (1 - count)
