"""Laws that hold in a part of the complex plane, claimed for a random region that may reach beyond it."""

import sympy as sp
from mpmath import mp
from sympy import Abs, I, arg, besseli, besselj, besselk, bessely, exp, im, log, pi, re, sqrt

from ..claims import Point, RandomClaim, k, nu, w, z
from ..referee.functions import Undefined
from ..referee.values import Values
from .laws import bar, held
from .random_terms import Terms

_LAWS = [
    lambda u: (held(besselj, nu, -u), exp(I * pi * nu) * held(besselj, nu, u)),
    lambda u: (held(besseli, nu, u), exp(-I * pi * nu / 2) * held(besselj, nu, I * u)),
    lambda u: (besselk(nu, u), -I * pi / 2 * exp(-I * pi * nu / 2) * sp.hankel2(nu, -I * u)),
    lambda u: (bessely(k, -u), (-1) ** k * (bessely(k, u) + 2 * I * held(besselj, k, u))),
    lambda u: (held(besselj, nu, -u) * u**nu, held(besselj, nu, u) * (-u) ** nu),
    lambda u: (bar(besselk(nu, u)), besselk(nu, bar(u))),
    lambda u: (sp.jn(k, u), sqrt(pi / (2 * u)) * held(besselj, k + sp.S.Half, u)),
    lambda u: (sqrt(u**2), u),
    lambda u: (sqrt(-u), I * sqrt(u)),
    lambda u: (log(1 / u), -log(u)),
    lambda u: (log(u**3), 3 * log(u)),
    lambda u: (log(I * u), log(u) + I * pi / 2),
    lambda u: ((u * w) ** nu, u**nu * w**nu),
    lambda u: (sqrt(u**2 - 1), sqrt(u - 1) * sqrt(u + 1)),
    lambda u: (sqrt(u**2 + 1), u * sqrt(1 + 1 / u**2)),
    lambda u: (sp.sin(sqrt(u**2)), sp.sin(u)),
    lambda u: (sp.atan(u) + sp.atan(1 / u), pi / 2),
    lambda u: (sp.acosh(u), I * sp.acos(u)),
    lambda u: (sp.atanh(u), log((1 + u) / (1 - u)) / 2),
    lambda u: (sp.asinh(1 / u), log((1 + sqrt(1 + u**2)) / u)),
    lambda u: (held(arg, -u), held(arg, u) + pi),
]
_ARGUMENTS = (z, z, z, z, -z, I * z, 2 * z, z**2, 1 / z, z + 1, sqrt(z), (1 + I) * z)
# A claim that fails at all fails on an axis, on a diagonal or between them, and at one of these sizes.
_GRID = [
    sp.expand(size * I**quarter * direction)
    for size in (sp.Rational(2, 7), sp.Rational(9, 7), sp.Rational(30, 7))
    for quarter in range(4)
    for direction in (1, 1 + I / 5, 1 + I, sp.Rational(1, 5) + I)
]


def _condition(terms: Terms, symbol: sp.Symbol) -> sp.Basic:
    angle, level = pi * terms.choice((1, 2, 2, 3, 4)) / 4, terms.choice((0, 0, 0, 1, -1))
    below, above = terms.choice((sp.Lt, sp.Lt, sp.Le)), terms.choice((sp.Gt, sp.Gt, sp.Ge))
    either = terms.choice((below, above))
    return terms.choice(
        (
            above(re(symbol), level),
            either(re(symbol), level),
            either(im(symbol), level),
            below(Abs(arg(symbol)), angle),
            below(Abs(arg(symbol)), angle),
            either(arg(symbol), angle - terms.choice((pi / 4, pi))),
            either(Abs(symbol - level), 1),
            above(re(symbol**2), 0),
        )
    )


def in_a_region(terms: Terms) -> RandomClaim:
    lhs, rhs = terms.choice(_LAWS)(terms.choice(_ARGUMENTS))
    given = [_condition(terms, z) for _ in range(terms.choice((0, 1, 1, 1, 2, 2)))]
    given += [_condition(terms, w)] if lhs.has(w) else []
    for value in _GRID:
        point = {z: value, w: terms.choice(_GRID), nu: sp.Rational(2, 7), k: sp.S.One}
        if all(condition.xreplace(point) for condition in given) and _differ(lhs, rhs, point):
            return RandomClaim(lhs, rhs, False, tuple(given), point)
    return RandomClaim(lhs, rhs, None, tuple(given))


def _differ(lhs: sp.Expr, rhs: sp.Expr, point: Point) -> bool:
    """Roughly. The referee looks at the point again."""
    with mp.workdps(20):
        try:
            left, right = map(Values(point), (lhs, rhs))
        except (Undefined, ZeroDivisionError):
            return False
        return bool(abs(left - right) > (1 + abs(left)) / 10**6)
