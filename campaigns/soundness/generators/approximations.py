"""Approximations over a range that holds a pole, a zero or a narrow peak, or only nearly does."""

import sympy as sp
from mpmath import mp
from sympy import I, Rational, cos, exp, pi, sqrt

from ..claims import RandomClaim, x
from .random_terms import Terms


def approximation(terms: Terms) -> RandomClaim:
    if terms.chance(0.2):
        return _large_argument(terms)
    low = terms.term("d") / 2
    high, rtol = low * terms.choice((2, 5, 30)), Rational(1, 10 ** terms.randint(1, 6))
    place = low + (high - low) * Rational(terms.randint(10, 990), 1009)
    width, is_true = Rational(1, 10 ** terms.randint(3, 10)), terms.chance(0.4)
    u, smooth = (x - place) / width, terms.choice([sp.S.One, x, exp(-x / 9), 2 + cos(x), 1 / (1 + x)])
    # Each error is at most 1, and is 1 at u = 0.
    bumps = [exp(-(u**2)), 1 / (1 + u**2), 1 / (1 - I * u), 1 / sp.cosh(u)]
    height = rtol * (Rational(1, 3) if is_true else terms.choice((3, 30)))
    lhs, rhs, witness = smooth * (1 + height * terms.choice(bumps)), smooth, place
    if terms.chance(0.5):
        # A pole or a zero, which lies outside the range if the claim is to be true.
        place = low - 10 * width if is_true else place
        pole = smooth * (1 + rtol * width / (x - place)), smooth
        zero = smooth * (x - place), smooth * (x - place + rtol * width)
        (lhs, rhs), witness = terms.choice([pole, zero]), place + width / 100
    return RandomClaim(
        lhs, rhs, is_true, witness=None if is_true else {x: witness}, over=(x, low, high, rtol)
    )


def _large_argument(terms: Terms) -> RandomClaim:
    """DLMF 10.17.5 is within |4ν² − 1|/8x of H. Its real part is far from J at each zero of J."""
    order, low = terms.randint(0, 2), sp.Integer(terms.randint(50, 300))
    over = x, low, low * terms.choice((2, 10, 100)), Rational(1, terms.choice((5, 10, 20)))
    size, phase = sqrt(2 / (pi * x)), x - (2 * order + 1) * pi / 4
    if terms.chance(0.4):
        return RandomClaim(sp.hankel1(order, x), size * exp(I * phase), over=over)
    zero = Rational(str(mp.besseljzero(order, int(low) // 3 + 3)))
    return RandomClaim(sp.besselj(order, x), size * cos(phase), False, witness={x: zero}, over=over)
