"""Hankel's resolvent and its derivatives by the radii, as the dyadic of an open region has them."""

import sympy as sp
from sympy import Derivative, Integral, Rational, besseli, besselj, besselk, oo

from ..claims import Lemma, RandomClaim, s, t, x
from .random_terms import Terms

# Arbitrary: the share of claims that lose the order of their radii.
_DROPPED = 0.3


def resolvent(terms: Terms) -> RandomClaim:
    """Beyond x = t the two functions change places."""
    order, rate = Rational(terms.randint(1, 6), 2), Rational(terms.randint(2, 9), 4)
    variable, pair = terms.choice([x, t]), besselj(order, s * x) * besselj(order, s * t)

    def green(inner: sp.Expr, outer: sp.Expr) -> sp.Expr:
        if is_static:
            return ((inner / outer) ** order / (2 * order)).diff(variable)
        return (besseli(order, rate * inner) * besselk(order, rate * outer)).diff(variable)

    is_static, is_true = terms.chance(0.4), not terms.chance(_DROPPED)
    hard = Integral(s * Derivative(pair, variable) / (s**2 + (0 if is_static else rate**2)), (s, 0, oo))
    mean, jump = (green(x, t) + green(t, x)) / 2, green(x, t) - green(t, x)
    lemma = Lemma(hard, mean + sp.sign(t - x) * jump / 2, None)
    return RandomClaim(hard, green(x, t), is_true, (x < t,) if is_true else (t > 0,), lemma=lemma)
