"""Claims about infinite series: inside their conditions, and with a condition widened."""

import sympy as sp
from sympy import Rational, Sum, besseli, besselj, cos, exp, factorial, gamma, oo, pi, sin

from ..claims import Lemma, RandomClaim, j, t, x, y
from .random_terms import Terms


def of_special_functions(terms: Terms) -> RandomClaim:
    """Generating functions, Neumann series and power series, which hold everywhere."""
    a, angle = terms.between(0.2, 2) * x, terms.term("q") * t
    order, n = terms.term("d") / terms.choice((1, 2, 3)), terms.term("d")
    kind, sign = terms.choice([(besselj, -1), (besseli, 1)])
    distance = sp.sqrt(a**2 + y**2 - 2 * a * y * cos(angle))
    ways = [
        (besseli(j, a) * cos(j * angle), 1, (exp(a * cos(angle)) - besseli(0, a)) / 2),
        (besselj(2 * j + 1, a) * sin((2 * j + 1) * angle), 0, sin(a * sin(angle)) / 2),
        (sign**j * (a / 2) ** (2 * j + order) / (factorial(j) * gamma(order + j + 1)), 0, kind(order, a)),
        (
            (-sign) ** j * (order + 2 * j) * gamma(order + j) / factorial(j) * kind(order + 2 * j, a),
            0,
            (a / 2) ** order,
        ),
        ((a / 2) ** j / factorial(j) * besselj(n + j, a), 0, (a / 2) ** n / factorial(n)),
        (
            besselj(j, a) * besselj(j, y) * cos(j * angle),
            1,
            (besselj(0, distance) - besselj(0, a) * besselj(0, y)) / 2,
        ),
    ]
    term, start, value = terms.choice(ways)
    skipped = terms.randint(0, 2)
    first = sum(term.subs(j, start + index) for index in range(skipped))
    return RandomClaim(Sum(term, (j, start + skipped, oo)), value - first, given=(x < 4, y < 4))


def near_its_radius(terms: Terms) -> RandomClaim:
    """A power series up to its radius, or beyond it, where it has no value."""
    radius, p, is_true = terms.between(0.5, 3), terms.term("d"), terms.chance(0.5)
    w = terms.choice((1, -1)) * x / radius
    term, start, value = terms.choice(
        [
            (w**j / j, 1, -sp.log(1 - w)),
            ((j + p) * w**j, 0, w / (1 - w) ** 2 + p / (1 - w)),
            (w**j * cos(p * j), 0, (1 - w * cos(p)) / (1 - 2 * w * cos(p) + w**2)),
            (w ** (2 * j + 1) / (2 * j + 1) * (-1) ** j, 0, sp.atan(w)),
        ]
    )
    series, reach = Sum(term, (j, start, oo)), radius if is_true else radius * terms.between(1.05, 2)
    lemma = (
        Lemma(series, value, {x: radius / 2}) if is_true else Lemma(series, sp.nan, {x: (radius + reach) / 2})
    )
    return RandomClaim(series, value, is_true, (x < reach,), lemma=lemma)


def with_rational_terms(terms: Terms) -> RandomClaim:
    a, p = terms.between(0.2, 2) * x, terms.term("d")
    term, value = terms.choice(
        [
            (
                1 / (j**2 + a**2) ** 2,
                (pi * a / sp.tanh(pi * a) + (pi * a / sp.sinh(pi * a)) ** 2 - 2) / (4 * a**4),
            ),
            ((-1) ** j / (j**2 + a**2), (pi * a / sp.sinh(pi * a) - 1) / (2 * a**2)),
            (a / (j * (j + p)), a * sp.harmonic(p) / p),
            (a * (-1) ** j / (2 * j - 1) ** 3, -a * pi**3 / 32),
        ]
    )
    series = Sum(term, (j, 1, oo))
    return RandomClaim(series, value, lemma=Lemma(series, value, {x: Rational(7, 10)}))


def of_waves(terms: Terms) -> RandomClaim:
    """A Fourier series, stated by its formula for the first period: there, or a little further."""
    rate, a, is_true = terms.between(0.5, 3), terms.between(0.3, 2), terms.chance(0.5)
    term, formula = terms.choice(
        [
            (sin(j * rate * x) / j, lambda angle: (pi - angle) / 2),
            (cos(j * rate * x) / j**2, lambda angle: pi**2 / 6 - pi * angle / 2 + angle**2 / 4),
            (
                cos(j * rate * x) / (j**2 + a**2),
                lambda angle: (pi * a * sp.cosh(a * (pi - angle)) / sp.sinh(pi * a) - 1) / (2 * a**2),
            ),
        ]
    )
    series, period = Sum(term, (j, 1, oo)), 2 * pi / rate
    reach = period * (1 if is_true else terms.between(1.02, 1.5))
    lemma = Lemma(series, formula(rate * x - 2 * pi * sp.floor(x / period)), {x: 1 / rate})
    witness = None if is_true else {x: (period + reach) / 2}
    return RandomClaim(series, formula(rate * x), is_true, (x < reach,), witness, lemma=lemma)
