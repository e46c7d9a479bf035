"""Claims for induction. Without its condition, each fails at a few whole numbers or on one side only."""

import sympy as sp
from sympy import Derivative, Integral, Sum, binomial, cos, exp, factorial, floor, legendre, pi, sin, sqrt

from symgf import ferrers_p, wigner_3j

from ..claims import RandomClaim, j, k, m, n, s, t, x, z
from .laws import kronecker
from .random_terms import Terms

# The two sides, their conditions, and a point at which they differ without those.
Statement = tuple[sp.Expr, sp.Expr, tuple[sp.Basic, ...], dict[sp.Symbol, int]]
# Arbitrary: the share of claims with conditions that lose them.
_DROPPED = 0.35


def _claim(terms: Terms, statements: list[Statement]) -> RandomClaim:
    lhs, rhs, given, witness = terms.choice(statements)
    if given and terms.chance(_DROPPED):
        return RandomClaim(lhs, rhs, label=False, witness={s: sp.Integer(v) for s, v in witness.items()})
    return RandomClaim(lhs, rhs, given=given)


def induction(terms: Terms) -> RandomClaim:
    a, b, c = terms.term("z", 0), terms.term("q"), terms.randint(0, 13)
    top = k + terms.randint(0, 2)
    picked = Sum((-1) ** j * binomial(k, j) * binomial(j, c), (j, 0, k))
    plain = [
        (Sum(j * binomial(top, j) * a**j, (j, 0, top)), top * a * (1 + a) ** top / (1 + a)),
        (Sum(binomial(a, j) * binomial(b, top - j), (j, 0, top)), binomial(a + b, top)),
        (Sum(binomial(top, j) * binomial(top + j, j) * a**j, (j, 0, top)), legendre(top, 1 + 2 * a)),
        (Sum(binomial(2 * top, top + j) * z**j, (j, -top, top)), (1 + z) ** (2 * top) / z**top),
        (Sum((j + b) * 2**j, (j, c, n)), (n + b - 1) * 2 ** (n + 1) - (c + b - 2) * 2**c),
        (picked, (-1) ** c * kronecker(k, c)),
    ]
    conditional: list[Statement] = [
        (picked, sp.S.Zero, (sp.Ne(k, c),), {k: c}),
        (Sum(binomial(k, 2 * j), (j, 0, floor(k / 2))), 2 ** (k - 1), (k > 0,), {k: 0}),
        (
            Sum((-1) ** j * binomial(k, j) * (j + b) ** (c % 4), (j, 0, k)),
            sp.S.Zero,
            (k > c % 4,),
            {k: c % 4},
        ),
        (Integral(legendre(k, s) * legendre(c, s), (s, -1, 1)), sp.S.Zero, (sp.Ne(k, c),), {k: c}),
        (Integral(s**k * legendre(c, s), (s, -1, 1)), sp.S.Zero, (k < c,), {k: c}),
        (Integral(sin((2 * n + 1) * s) / sin(s), (s, 0, pi / 2)), pi / 2, (n >= 0,), {n: -1}),
    ]
    return _claim(terms, [*((lhs, rhs, (), {}) for lhs, rhs in plain), *conditional[: 6 if c else 4]])


def higher_derivative(terms: Terms) -> RandomClaim:
    b, c, order = terms.term("q"), terms.randint(1, 4), k + terms.randint(0, 1)
    shifted = Sum((-1) ** j * binomial(order, j) * sp.besselj(b - order + 2 * j, x), (j, 0, order))
    plain = [
        (Derivative(cos(b * t), (t, order)), b**order * cos(b * t + order * pi / 2)),
        (Derivative(t * exp(b * t), (t, order)), b**order * (t + order / b) * exp(b * t)),
        (Derivative(1 / (x + c), (x, order)), (-1) ** order * factorial(order) / (x + c) ** (order + 1)),
        (Derivative((z**2 - 1) ** order, (z, order)), 2**order * factorial(order) * legendre(order, z)),
        (Derivative(sp.besselj(b, x), (x, order)), shifted / 2**order),
    ]
    inside = t > -1, t < 1
    if terms.chance(0.15):
        raised = (-sqrt(1 - t**2)) ** order * Derivative(ferrers_p(b, 0, t), (t, order))
        return RandomClaim(raised, ferrers_p(b, order, t), given=inside)
    conditional: list[Statement] = [
        (Derivative(t**c, (t, k)), sp.S.Zero, (k > c,), {k: c}),
        (sp.Subs(Derivative(t**c * (1 + t), (t, k)), t, 0), sp.S.Zero, (k < c,), {k: c}),
    ]
    return _claim(terms, [*((lhs, rhs, (), {}) for lhs, rhs in plain), *conditional])


def coupling(terms: Terms) -> RandomClaim:
    c, d = terms.randint(0, 3), terms.randint(-2, 2)
    symbol, inside = wigner_3j(k, c, k + d, m, d, -m - d), (m <= k, m >= -k)
    return _claim(
        terms,
        [
            (symbol, (-1) ** (c + d) * wigner_3j(c, k, k + d, d, m, -m - d), (), {}),
            (symbol, (-1) ** (c + d) * wigner_3j(k, c, k + d, -m, -d, m + d), (), {}),
            (wigner_3j(k, k, 0, m, -m, 0), (-1) ** (k - m) / sqrt(2 * k + 1), inside, {k: 1, m: 2}),
            (wigner_3j(k, 1, k + 1, 0, 0, 0) ** 2, (k + 1) / ((2 * k + 1) * (2 * k + 3)), (), {}),
            (wigner_3j(k, c, k + c + 2 * n + 1, 0, 0, 0), sp.S.Zero, (), {}),
            (wigner_3j(k, c, c, 0, 0, 0), sp.S.Zero, (k > 2 * c,), {k: 2 * c}),
        ],
    )
