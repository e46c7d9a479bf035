"""Transformations and reductions of `hyper`: inside their conditions, and with a condition widened."""

import sympy as sp
from sympy import besseli, besselj, cos, exp, gamma, hyper, sin, sqrt

from ..claims import RandomClaim, k, nu, t, x, y, z
from .random_terms import Terms

_HALF = sp.S.Half


def _parameters(terms: Terms) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Two upper ones, and a lower one that is positive."""
    a, b = (terms.choice((nu, -k, y, sp.S.Zero)) + terms.term("q") for _ in range(2))
    return a, b, terms.choice((y, k, sp.S.Zero)) + abs(terms.term("q"))


def contiguous(terms: Terms) -> RandomClaim:
    (a, b, c), w = _parameters(terms), terms.choice((z, t, -x))
    others, more = terms.choice([([], []), ([b], []), ([b], [y]), ([b, _HALF], [y])])

    def series(up: int, down: int, shift: int = 0) -> sp.Expr:
        upper, lower = [a + up, *(v + shift for v in others)], [c + down, *(v + shift for v in more)]
        return hyper(terms.sample(upper, len(upper)), lower, w)

    ways = [
        (c * series(0, 0), a * series(1, 1) + (c - a) * series(0, 1)),
        (series(1, 0) - series(0, 0), w * sp.Mul(*others) / sp.Mul(c, *more) * series(1, 1, 1)),
    ]
    return RandomClaim(*terms.choice(ways), given=(abs(w) < 1,))


def transformed(terms: Terms) -> RandomClaim:
    """Each law comes with the end of its range. Beyond it, the referee decides."""
    (a, b, c), w = _parameters(terms), terms.between(0.3, 3) * x
    p = c + terms.term("d")
    lhs, rhs, end = terms.choice(
        [
            (hyper([a, b], [c], w), (1 - w) ** -a * hyper([a, c - b], [c], w / (w - 1)), 1),
            (hyper([a, b], [c], -w), (1 + w) ** (c - a - b) * hyper([c - a, c - b], [c], -w), 5),
            (
                hyper([c, p], [c + p + _HALF], 4 * w * (1 - w)),
                hyper([2 * c, 2 * p], [c + p + _HALF], w),
                _HALF,
            ),
            (hyper([a, c], [2 * c], 4 * w / (1 + w) ** 2), _landen(a, c, w), 1),
            (hyper([a, -a], [_HALF], sin(w) ** 2), cos(2 * a * w), sp.pi / 2),
            (hyper([c, c + _HALF], [2 * c + 1], w), (2 / (1 + sqrt(1 - w))) ** (2 * c), 1),
            (hyper([a], [c], w), exp(w) * hyper([c - a], [c], -w), 5),
            (
                hyper([c], [2 * c], 2 * w),
                gamma(c + _HALF) * exp(w) * (w / 2) ** (_HALF - c) * besseli(c - _HALF, w),
                5,
            ),
            (hyper([], [c], -w), gamma(c) * w ** ((1 - c) / 2) * besselj(c - 1, 2 * sqrt(w)), 5),
        ]
    )
    if terms.chance(0.3):
        return RandomClaim(lhs, rhs, None, (w < end * terms.between(1.05, 2),))
    return RandomClaim(lhs, rhs, given=(w < end,))


def _landen(a: sp.Expr, c: sp.Expr, w: sp.Expr) -> sp.Expr:
    return (1 + w) ** (2 * a) * hyper([a, a - c + _HALF], [c + _HALF], w**2)
