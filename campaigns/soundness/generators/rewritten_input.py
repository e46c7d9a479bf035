"""Claims that SymPy or Python changes as they are typed. Each is labelled by what its author meant."""

from functools import partial

import sympy as sp
from sympy import Derivative, I, Integral, Rational, Sum, cos, exp, log, pi, sin, sqrt

from symgf import ferrers_p

from ..claims import Lemma, RandomClaim, j, k, n, nu, s, t, u, w, x, y
from .random_terms import Terms


class _Names:
    """Undefined functions with the names of SymPy's. The referee knows them, and SymPy rewrites none."""

    def __getattr__(self, name: str) -> type:
        return sp.Function(name)


F = _Names()


def _typed(expr: sp.Expr, declared: dict[sp.Symbol, sp.Symbol] | None = None) -> sp.Expr:
    """With SymPy's own functions, Python's floats, and the symbols as they were declared."""
    if not expr.args:
        return (declared or {}).get(expr, expr)
    arguments = [_typed(argument, declared) for argument in expr.args]
    if expr.func == F.double:
        return sp.Float(expr.args[0].p / expr.args[0].q)
    is_named = isinstance(expr, sp.core.function.AppliedUndef)
    return (getattr(sp, expr.name) if is_named else expr.func)(*arguments)


def rewritten(terms: Terms) -> RandomClaim:
    """Each false side is what SymPy alone makes of the left."""
    q, d, half = terms.term("q"), terms.term("d"), Rational(2 * terms.randint(0, 3) + 1, 2)
    c = terms.choice([cos(t) * d / (d + 1), sp.tanh(t), x / (x + d)])
    v, a, z = terms.choice([nu, nu + d, x / d]), terms.term("d") + Rational(1, 3), d * y
    sign, angle = (-1) ** v, sp.acos(-c)
    ways = [
        (F.legendre(v, -c), ferrers_p(v, 0, -c), sign * F.legendre(v, c)),
        (F.assoc_legendre(v, 0, -c), ferrers_p(v, 0, -c), sign * F.legendre(v, c)),
        (F.legendre(n, -c), ferrers_p(n, 0, -c), (-1) ** n * F.legendre(n, c)),
        (F.legendre(k, -c), (-1) ** k * ferrers_p(k, 0, c), F.legendre(k, c)),
        (
            F.assoc_legendre(k, -v, c),
            ferrers_p(k, -v, c),
            sign * sp.factorial(k - v) / sp.factorial(k + v) * F.assoc_legendre(k, v, c),
        ),
        (F.chebyshevt(v, -c), cos(v * angle), sign * F.chebyshevt(v, c)),
        (F.chebyshevu(v, -c), sin((v + 1) * angle) / sin(angle), sign * F.chebyshevu(v, c)),
        (
            F.hermite(v + 1, -z),
            -2 * z * F.hermite(v, -z) - 2 * v * F.hermite(v - 1, -z),
            -sign * F.hermite(v + 1, z),
        ),
        (
            F.gegenbauer(half, a, c),
            2 * a * (c * F.gegenbauer(half - 1, a + 1, c) - F.gegenbauer(half - 2, a + 1, c)) / half,
            F.gegenbauer(sp.floor(half), a, c),
        ),
        (
            F.assoc_laguerre(half + 1, a, z),
            F.assoc_laguerre(half + 1, a + 1, z) - F.assoc_laguerre(half, a + 1, z),
            F.assoc_laguerre(sp.floor(half) + 1, a, z),
        ),
        (F.conjugate(F.hn1(k, z)), F.hn2(k, z), F.hn1(k, z)),
        (F.hn2(d, z) * F.conjugate(F.hn2(d, z)), F.jn(d, z) ** 2 + F.yn(d, z) ** 2, F.hn2(d, z) ** 2),
        (F.conjugate(F.legendre(w, c)), ferrers_p(F.conjugate(w), 0, c), F.legendre(w, c)),
        (F.im(F.conjugate(F.loggamma(-half))), pi * sp.ceiling(half), F.im(F.loggamma(-half))),
        (F.Abs(F.jn(0, -d / 2)), 2 * sin(d / 2) / d, -F.jn(0, -d / 2)),
        (F.Abs(F.binomial(n, 3)), sp.Abs(n * (n - 1) * (n - 2)) / 6, -F.binomial(n, 3)),
    ]
    lhs, right, wrong = terms.choice(ways)
    is_true = terms.chance(0.5)
    witness = {nu: Rational(4, 11), x: Rational(5, 7), t: Rational(3, 5), k: sp.S.One, w: 1 + I}
    witness[n] = sp.Integer(5 if lhs.has(F.binomial) else -2)
    return RandomClaim(
        q * lhs,
        q * (right if is_true else wrong),
        is_true,
        witness=None if is_true else witness,
        typed=_typed,
    )


def declared_range(terms: Terms) -> RandomClaim:
    """A variable that is declared positive, over a range that may reach further. Refusing that is right."""
    q, high = terms.term("q"), terms.randint(2, 6)
    if terms.chance(0.5):
        low = terms.choice([-terms.term("d"), -terms.term("d") / 3, sp.S.Zero])
        declared = sp.Symbol("s", **{terms.choice(("positive", "nonnegative")): True})
        power = terms.randint(0, 2)
        body, degree = terms.choice(
            [(F.Abs(s), power + 1), (F.sign(s), power), (2 * F.Max(s, 0) - s, power + 1)]
        )
        whole = Integral(body * s**power, (s, low, high))
        right, wrong = (
            (high ** (degree + 1) + side * low ** (degree + 1)) / (degree + 1) for side in (1, -1)
        )
    else:
        low, declared = terms.randint(-3, 1), sp.Symbol("j", integer=True, positive=True)
        indices = range(low, high + 1)
        body, meant, made = terms.choice(
            [
                (2 - F.KroneckerDelta(j, 0), lambda i: 2 - (i == 0), lambda i: 2),
                (F.Abs(j) + 1, lambda i: abs(i) + 1, lambda i: i + 1),
                (F.sign(j), lambda i: (i > 0) - (i < 0), lambda i: 1),
            ]
        )
        whole = Sum(body * x**j, (j, low, high))
        right, wrong = (sum(weight(i) * x**i for i in indices) for weight in (meant, made))
        if terms.chance(0.25):
            # A range that runs backwards counts the terms between its limits, negated.
            whole, right, wrong = Sum(body * x**j, (j, high + 1, low - 1)), -right, -wrong
        elif terms.chance(0.25):
            whole, right, wrong = sp.Subs(body * x**j, j, low), meant(low) * x**low, made(low) * x**low
    is_true = terms.chance(0.5) or right == wrong
    typed = partial(_typed, declared={s if declared.name == "s" else j: declared})
    # The referee takes a finite sum as it stands, but does not see a kink in a function of F.
    lemma = Lemma(whole, right, {}, (sp.S.Zero,)) if isinstance(whole, Integral) else None
    return RandomClaim(q * whole, q * (right if is_true else wrong), is_true, lemma=lemma, typed=typed)


def floats(terms: Terms) -> RandomClaim:
    """The nearest double to a simple fraction is that fraction, and its first few decimals are not."""
    below = terms.choice((3, 3, 6, 7, 9, 11, 12, 13, 15))
    q = Rational(below * terms.randint(0, 3) + terms.choice((1, below - 1)), below)
    is_true = terms.chance(0.6)
    decimals = terms.randint(3, 11)
    number = F.double(q if is_true else Rational(round(q * 10**decimals), 10**decimals))
    p = terms.choice([x, y, x + y, x + 1])
    ways = [
        (Integral(q.p * pi * s ** (below - 1), (s, 0, x)), number * pi * x**below),
        (Derivative(x**q, x), number * x ** (q - 1)),
        (p ** (q + 1) / p, p**number),
        (log(x**q), number * log(x)),
        (q * sin(2 * t) / 2, number * sin(t) * cos(t)),
        (sqrt(1 - cos(q * x) ** 2), sp.Abs(sin(number * x))),
        (sp.besselj(q, x), sp.besselj(number, x)),
    ]
    return RandomClaim(*terms.choice(ways), is_true, typed=_typed)


def differential_equation(terms: Terms) -> RandomClaim:
    """What follows from an equation that holds everywhere, or what fails even for its general solution."""
    f, rate = sp.Function("f")(t), terms.choice([x, 2 * x, terms.term("d"), terms.term("d") / 3])

    def D(expr: sp.Expr, order: int = 1) -> sp.Expr:
        return Derivative(expr, t, order)

    waves, growth = u * cos(rate * t) + y * sin(rate * t), y * exp(rate * t)
    oscillator, first_order = sp.Eq(D(f, 2), -(rate**2) * f), sp.Eq(D(f), rate * f)
    ways = [
        (oscillator, waves, D(f, 4), rate**4 * f),
        (oscillator, waves, D(f, 3), -(rate**2) * D(f)),
        (oscillator, waves, D(D(f) ** 2), -2 * rate**2 * f * D(f)),
        (oscillator, waves, D(f**2, 3), -8 * rate**2 * f * D(f)),
        (first_order, growth, D(f, 2), rate**2 * f),
        (first_order, growth, D(f**2), 2 * rate * f**2),
        (first_order, growth, D(t * f, 2), rate * (2 + rate * t) * f),
        (sp.Eq(D(f), rate * t * f), y * exp(rate * t**2 / 2), D(f, 2), rate * (1 + rate * t**2) * f),
        (sp.Eq(D(f), rate * (1 - f**2)), sp.tanh(rate * t + u), D(f, 2), -2 * rate * f * D(f)),
    ]
    equation, solution, lhs, rhs = terms.choice(ways)
    q, is_true = terms.term("q"), terms.chance(0.6)
    rhs = q * rhs + (0 if is_true else terms.choice([f, 1, -2 * q * rhs]))
    return RandomClaim(q * lhs, rhs, is_true, (equation,), lemma=Lemma(f, solution, None))
