"""Series that converge only conditionally, or that need a name for a compound: with a condition widened."""

import sympy as sp
from sympy import Rational, Sum, binomial, cos, legendre, log, oo, pi, sin, sqrt

from ..claims import Lemma, RandomClaim, j, x
from .random_terms import Terms


def on_the_circle(terms: Terms) -> RandomClaim:
    """A Legendre series, or a binomial series of waves, for angles up to π or beyond 2π."""
    rate, is_true = terms.between(0.5, 3), terms.chance(0.5)
    angle, a = rate * x, Rational(terms.randint(1, 7), 8)
    term, formula = terms.choice(
        [
            (legendre(j, cos(angle)), lambda t: 1 / (2 * sin(t / 2))),
            (legendre(j, cos(angle)) / (j + 1), lambda t: log(1 + 1 / sin(t / 2))),
            (
                binomial(j + a - 1, j) * cos(j * angle),
                lambda t: cos(a * (pi - t) / 2) / (2 * sin(t / 2)) ** a,
            ),
        ]
    )
    series, period = Sum(term, (j, 0, oo)), 2 * pi / rate
    reach = period * (Rational(1, 2) if is_true else terms.between(1.2, 1.5))
    lemma = Lemma(series, formula(angle - 2 * pi * sp.floor(x / period)), {x: 2 / rate})
    witness = None if is_true else {x: (period + reach) / 2}
    return RandomClaim(series, formula(angle), is_true, (x < reach,), witness, lemma=lemma)


def beyond_the_cut(terms: Terms) -> RandomClaim:
    """Legendre's generating function at an argument above 1, whose radius is then below 1."""
    y, is_true = terms.between(1.1, 3), terms.chance(0.5)
    radius = y - sqrt(y**2 - 1)
    series, value = Sum(legendre(j, y) * (-x) ** j, (j, 0, oo)), 1 / sqrt(1 + 2 * x * y + x**2)
    reach = radius * (terms.between(0.5, 0.95) if is_true else terms.between(1.1, 2))
    lemma = (
        Lemma(series, value, {x: radius / 2}) if is_true else Lemma(series, sp.nan, {x: (radius + reach) / 2})
    )
    return RandomClaim(series, value, is_true, (x < reach,), lemma=lemma)
