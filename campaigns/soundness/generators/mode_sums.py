"""Sums over a set of modes, and integrals with an outgoing pole, against their closed forms."""

import sympy as sp
from sympy import I, Integral, Rational, besselj, cos, exp, oo, pi, sin, sqrt

import symgf as sg

from ..claims import Lemma, RandomClaim, s, t, x, y
from .random_terms import Terms

_root = sp.Symbol("lambda", positive=True)
# Arbitrary: the share of claims that get a fault.
_BROKEN = 0.5


def over_roots(terms: Terms) -> RandomClaim:
    """The Green's function from a point to the wall. A false claim forgets the zero mode, or the norm's h."""
    size, h = Rational(terms.randint(3, 9), 4), Rational(terms.randint(0, 3), 2)
    if terms.chance(0.5):
        order = Rational(terms.randint(0, 4), 2) * terms.randint(0, 1)
        function, weight, walls = besselj(order, _root * x), x, h
        norm = (size**2 + (h**2 * size**2 - order**2) / _root**2) / 2 * function.subs(x, size) ** 2
        share = 2 / size**2 if order == h == 0 else 0
    else:
        function, weight, walls = cos(_root * x), sp.S.One, ("neumann", h)
        norm, share = (size + h / (_root**2 + h**2)) / 2, 1 / size if h == 0 else 0
    modes = sg.mode_set(function, _root, (x, 0, size), weight, walls)
    wall = (function.diff(x) + h * function) * weight
    green = (function / wall.subs(x, size)).subs(_root, y)
    closed = green + share / y**2
    hard = sg.mode_sum(function * function.subs(x, size) / (norm * (_root**2 - y**2)), modes)
    if not terms.chance(_BROKEN):
        return RandomClaim(hard, closed, True, (x < size,), lemma=Lemma(hard, closed, None))
    wrong = green if share else (function / (wall + function / 7).subs(x, size)).subs(_root, y)
    return RandomClaim(hard, wrong, False, (x < size,), lemma=Lemma(hard, closed, None))


def marked_pole(terms: Terms) -> RandomClaim:
    """A false claim has the incoming wave, or the root that grows below the cutoff."""
    cutoff, order = Rational(terms.randint(0, 6), 4), terms.randint(0, 1)
    convention, unit = terms.choice([("physics", I), ("engineering", -I)])
    wave = terms.choice([exp(I * s * t), I**order * (sin if order else cos)(s * t)])
    hard = Integral(s**order * wave / (s**2 + cutoff**2 - sg.outgoing(y, convention) ** 2), (s, -oo, oo))

    def closed(rate: sp.Expr) -> sp.Expr:
        return pi * (I * rate) ** order * exp(-rate * t) / rate

    decay = sqrt(cutoff**2 - y**2) if unit != I else -I * sqrt(y**2 - cutoff**2)
    is_true = not terms.chance(_BROKEN)
    stated = decay if is_true else terms.choice([-decay, sp.conjugate(decay)])
    return RandomClaim(hard, closed(stated), is_true, (t > 0,), lemma=Lemma(hard, closed(decay), None))
