"""Integrals over infinite ranges: Mellin transforms, integrals of Sommerfeld's kind, and residues.

Each comes with its conditions, or without one. The integral then diverges somewhere, or has another value.
"""

import sympy as sp
from sympy import I, Integral, Rational, besselj, cos, exp, gamma, oo, pi, sin, sqrt

from ..claims import Lemma, Point, RandomClaim, n, nu, s, t, x, y, z
from .random_terms import Terms

# Arbitrary: the share of claims that lose a condition.
_DROPPED = 0.3


def _claim(
    terms: Terms, hard: sp.Expr, closed: sp.Expr, needs: tuple[sp.Basic, ...], at: Point | None
) -> RandomClaim:
    """The integral diverges wherever one of `needs` fails."""
    weight = terms.term("q")
    if needs and terms.chance(_DROPPED):
        kept = tuple(terms.sample(needs, len(needs) - 1))
        return RandomClaim(weight * hard, weight * closed, False, kept, lemma=Lemma(hard, sp.nan, None))
    return RandomClaim(
        weight * hard, weight * closed, given=needs, lemma=Lemma(hard, closed, at, (sp.S.Zero,))
    )


def mellin(terms: Terms) -> RandomClaim:
    a, b = (Rational(terms.randint(2, 9), 4) for _ in range(2))
    p, at = terms.randint(1, 3), {nu: Rational(3, 4), t: Rational(5, 4), x: Rational(2, 3)}
    order, radius = Rational(terms.randint(0, 5), 2), sqrt(t**2 + b**2)
    body, closed, needs = terms.choice(
        [
            (s ** (nu - 1) * exp(-a * s**p), gamma(nu / p) / (p * a ** (nu / p)), (nu > 0,)),
            (s ** (nu - 1) * sin(a * s), gamma(nu) * sin(pi * nu / 2) / a**nu, (nu > -1, nu < 1)),
            (exp(-t * s**2) * cos(b * s), sqrt(pi / t) / 2 * exp(-(b**2) / (4 * t)), (t > 0,)),
            (exp(-t * s - x / s) / sqrt(s), sqrt(pi / t) * exp(-2 * sqrt(t * x)), (t > 0,)),
            (s ** (nu - 1) * (exp(-a * s) - exp(-x * s)), gamma(nu) * (a**-nu - x**-nu), (nu > -1,)),
            (exp(-t * s) * besselj(order, b * s), (radius - t) ** order / (b**order * radius), (t > 0,)),
            (
                s ** (nu + 1) * besselj(nu, x * s) / (s**2 + b**2),
                b**nu * sp.besselk(nu, x * b),
                (nu > -1, nu < Rational(3, 2)),
            ),
        ]
    )
    return _claim(terms, Integral(body, (s, 0, oo)), closed, needs, None if body.has(besselj) else at)


def sommerfeld(terms: Terms) -> RandomClaim:
    size, loss = Rational(terms.randint(2, 9), 4), Rational(terms.randint(0, 3), 2)
    wavenumber, distance = terms.choice([size + I * loss, I * size, y + I * loss]), sqrt(x**2 + t**2)
    axial, order = sqrt(wavenumber**2 - s**2), terms.randint(0, 1)
    hard = Integral(s ** (order + 1) * besselj(order, x * s) * exp(I * axial * t) / axial, (s, 0, oo))
    closed = -I * exp(I * wavenumber * distance) / distance
    return _claim(terms, hard, -closed.diff(x) if order else closed, (t > 0,), None)


def residues(terms: Terms) -> RandomClaim:
    """Without its half-plane or the sign of the distance, the claim has the wrong pole."""
    width, order = Rational(terms.randint(1, 6), 2), terms.randint(0, 1)
    hard = Integral(s**order * exp(I * s * t) / ((s**2 - z**2) * (s**2 + width**2)), (s, -oo, oo))

    def closed(pole: sp.Expr, side: sp.Expr) -> sp.Expr:
        first, second = (p ** (order - 1) * exp(I * p * side * t) for p in (pole, I * width))
        return I * pi * side**order * (first - second) / (z**2 + width**2)

    needs = (sp.im(z) > 0, t > 0)
    is_true = not terms.chance(_DROPPED)
    given = needs if is_true else terms.choice([needs[:1], (sp.Ne(sp.im(z), 0), t > 0)])
    lemma = Lemma(hard, closed(z * sp.sign(sp.im(z)), sp.sign(t)), None)
    return RandomClaim(hard, closed(z, sp.S.One), is_true, given, lemma=lemma)


def whole_turn(terms: Terms) -> RandomClaim:
    """Bessel's integral. It fails at an order that is not whole, or over half a turn unless it is even."""
    order, phase = terms.choice([n, sp.Integer(terms.randint(-3, 3))]), Rational(terms.randint(0, 3), 2)
    unit, kind = terms.choice([(I, besselj), (sp.S.One, sp.besseli)])
    turns, is_true = sp.S.One, not terms.chance(_DROPPED)
    if not is_true:
        order, phase, turns = terms.choice([(nu, phase, turns), (order, phase + 1, sp.S.Half)])
    hard = Integral(exp(unit * x * cos(s - phase)) * cos(order * s), (s, 0, 2 * pi * turns))
    closed = 2 * pi * turns * unit**order * kind(order, x) * cos(order * phase)
    return RandomClaim(hard, closed, True if is_true else None)


def over_exponentials(terms: Terms) -> RandomClaim:
    a = Rational(terms.randint(2, 9), 4)
    body, closed, needs = terms.choice(
        [
            (
                (exp((t - a) * s) - exp(-(t + a) * s)) / (1 - exp(-2 * a * s)),
                pi / (2 * a) * sp.tan(pi * t / (2 * a)),
                (t < a, t > -a),
            ),
            (exp(-t * s) * s / (1 - exp(-a * s)), sp.polygamma(1, t / a) / a**2, (t > 0,)),
            (cos(t * s) / sp.cosh(a * s), pi / (2 * a * sp.cosh(pi * t / (2 * a))), ()),
            (sp.log(1 + exp(-t * s)), pi**2 / (12 * t), (t > 0,)),
        ]
    )
    return _claim(terms, Integral(body, (s, 0, oo)), closed, needs, {t: Rational(1, 3)})
