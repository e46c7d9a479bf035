"""Integrals over finite ranges: antiderivatives, Beta integrals, norms, and representations of functions.

Each comes with its conditions, or without one. The integral then diverges somewhere.
"""

import sympy as sp
from sympy import Integral, Rational, besselj, cos, gamma, pi, sin, sqrt

from ..claims import Lemma, RandomClaim, k, nu, s, t, x, y
from .random_terms import Terms

# Arbitrary: the share of claims that lose a condition.
_DROPPED = 0.3
_AT = {nu: Rational(5, 4), t: Rational(3, 2), x: Rational(2, 3), y: Rational(7, 5), k: sp.Integer(3)}
_HALF = sp.S.Half


def _claim(terms: Terms, hard: sp.Expr, closed: sp.Expr, *needs: sp.Basic) -> RandomClaim:
    """The integral diverges wherever one of `needs` fails."""
    weight = terms.term("q")
    if needs and terms.chance(_DROPPED):
        kept = tuple(terms.sample(needs, len(needs) - 1))
        return RandomClaim(weight * hard, weight * closed, False, kept, lemma=Lemma(hard, sp.nan, None))
    at = {symbol: value for symbol, value in _AT.items() if symbol in hard.free_symbols}
    # The referee integrates elementary functions only.
    lemma = Lemma(hard, closed, None if hard.has(besselj, sp.legendre, sp.assoc_legendre) else at)
    return RandomClaim(weight * hard, weight * closed, given=needs, lemma=lemma)


def _size(terms: Terms) -> sp.Rational:
    return Rational(terms.randint(2, 9), 4)


def antiderivative(terms: Terms) -> RandomClaim:
    """The primitive is 0 at 0, but for a power that may be infinite there."""
    a, b = _size(terms), _size(terms)
    primitive, needs = terms.choice(
        [
            (s**nu * besselj(nu, a * s), (nu > 0,)),
            (s**nu * sp.exp(-a * s) * sin(b * s), (nu > -1,)),
            (b * sp.atan(a * s) + sp.log(1 + b * s), ()),
            (sp.asinh(a * s) + s * sqrt(1 + a**2 * s**2), ()),
            (sp.Si(a * s), ()),
        ]
    )
    end = terms.choice([x, b])
    return _claim(terms, Integral(primitive.diff(s), (s, 0, end)), primitive.subs(s, end), *needs)


def beta(terms: Terms) -> RandomClaim:
    a, p = _size(terms), terms.randint(1, 3)
    euler = gamma(nu) * gamma(t) / gamma(nu + t)
    cauchy = pi * gamma(nu) / (2**nu * gamma((nu + a + 1) / 2) * gamma((nu - a + 1) / 2))
    body, end, closed, needs = terms.choice(
        [
            (s ** (p * nu - 1) * (1 - s**p) ** (t - 1), 1, euler / p, (nu > 0, t > 0)),
            (s ** (nu - 1) * (a - s) ** (t - 1), a, a ** (nu + t - 1) * euler, (nu > 0, t > 0)),
            (sin(s) ** (2 * nu - 1) * cos(s) ** (2 * t - 1), pi / 2, euler / 2, (nu > 0, t > 0)),
            (cos(s) ** (nu - 1) * cos(a * s), pi / 2, cauchy, (nu > 0,)),
            (s ** (nu - 1) * sp.log(s) ** p, 1, (-1) ** p * sp.factorial(p) / nu ** (p + 1), (nu > 0,)),
        ]
    )
    return _claim(terms, Integral(body, (s, 0, end)), closed, *needs)


def norm(terms: Terms) -> RandomClaim:
    a = _size(terms)
    lommel = x**2 / 2 * (besselj(nu, a * x) ** 2 - besselj(nu - 1, a * x) * besselj(nu + 1, a * x))
    order, degree = terms.randint(0, 2), k + 2
    legendre = 2 * sp.factorial(degree + order) / sp.factorial(degree - order) / (2 * degree + 1)
    if terms.chance(0.5):
        return _claim(terms, Integral(s * besselj(nu, a * s) ** 2, (s, 0, x)), lommel, nu > -1)
    return _claim(terms, Integral(sp.assoc_legendre(degree, order, s) ** 2, (s, -1, 1)), legendre)


def representation(terms: Terms) -> RandomClaim:
    """Poisson's, Sonine's and Neumann's integrals, and a convolution."""
    a, u = _size(terms), _size(terms) * x
    poisson = sqrt(pi) * gamma(nu + _HALF) * besselj(nu, u) / (u / 2) ** nu
    sonine = 2**nu * gamma(nu + 1) * besselj(a + nu + 1, u) / u ** (nu + 1)
    neumann = pi / 2 * besselj(nu + a, u) * besselj(nu - a, u)
    body, end, closed, need = terms.choice(
        [
            (cos(u * cos(s)) * sin(s) ** (2 * nu), pi, poisson, nu > -_HALF),
            (besselj(a, u * sin(s)) * sin(s) ** (a + 1) * cos(s) ** (2 * nu + 1), pi / 2, sonine, nu > -1),
            (besselj(2 * nu, 2 * u * cos(s)) * cos(2 * a * s), pi / 2, neumann, nu > -_HALF),
            (besselj(nu, s) * besselj(a, x - s) / s, x, besselj(nu + a, x) / nu, nu > 0),
        ]
    )
    return _claim(terms, Integral(body, (s, 0, end)), closed, need)


def change_of_variable(terms: Terms) -> RandomClaim:
    a, b = 1 + _size(terms), _size(terms)
    periodic = 1 / (a + cos(s - t))
    body, ends, closed = terms.choice(
        [
            (periodic, (0, 2 * pi), 2 * pi / sqrt(a**2 - 1)),
            (sp.exp(b * cos(s - t)), (-pi, pi), 2 * pi * sp.besseli(0, b)),
            (1 + s * sp.exp(cos(b * s)), (-x, x), 2 * x),
        ]
    )
    return _claim(terms, Integral(body, (s, *ends)), closed)
