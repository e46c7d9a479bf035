"""Sums and integrals with a part that a few samples miss: a peak, a far region, a late term, a divergence."""

from dataclasses import replace

import sympy as sp
from sympy import I, Integral, Rational, Sum, atan, binomial, cos, exp, factorial, log, oo, pi, sin, sqrt

from ..claims import Lemma, RandomClaim, j, k, s, x
from .random_terms import Terms

i = sp.Symbol("i", integer=True)


def _either(terms: Terms, lemma: Lemma, wrong: sp.Expr, given: tuple[sp.Basic, ...] = ()) -> RandomClaim:
    """The closed form, or one that differs from it at the lemma's point."""
    weight, is_true = terms.term("q"), terms.chance(0.5)
    rhs = weight * (lemma.closed if is_true else wrong)
    return RandomClaim(weight * lemma.hard, rhs, is_true, given, None if is_true else lemma.at, lemma=lemma)


def peak(terms: Terms) -> RandomClaim:
    if terms.chance(0.4):
        return _pulse_train(terms)
    if terms.chance(0.3):
        return _remote_peak(terms)
    width, length = Rational(1, terms.randint(1, 9) * 10 ** terms.randint(2, 6)), terms.choice((1, 1, 3, 20))
    centre = length * terms.between(0, 1)
    u = (s - centre) / width
    line, primitive = terms.choice(
        [
            (exp(-(u**2)), sqrt(pi) / 2 * sp.erf(u, evaluate=False)),
            (1 / sp.cosh(u) ** 2, sp.tanh(u)),
            (1 / (1 + u**2), atan(u)),
            (u**2 * exp(-(u**2)), sqrt(pi) / 4 * sp.erf(u, evaluate=False) - u * exp(-(u**2)) / 2),
        ]
    )
    background, below = terms.choice(
        [(1, length), (s, Rational(length**2, 2)), (cos(s), sin(length)), (exp(-s), 1 - exp(-length))]
    )
    area = primitive.subs(s, length) - primitive.subs(s, 0)
    breaks = tuple(centre + step * width for step in (-30, -4, 0, 4, 30))
    hard = Integral(background + line / width, (s, 0, length))
    return _either(terms, Lemma(hard, below + area, {}, breaks), sp.sympify(below))


def _remote_peak(terms: Terms) -> RandomClaim:
    """Far out on a tail that has died, or that falls slowly, or that oscillates."""
    centre = sp.Integer(terms.randint(50, 900))
    tail, area = terms.choice(
        [(exp(-s), sp.S.One), (exp(-(s**2)), sqrt(pi) / 2), (1 / (1 + s**2), pi / 2), (sin(s) / s, pi / 2)]
    )
    hard = Integral(tail + 1 / sp.cosh(s - centre) ** 2, (s, 0, oo))
    return _either(terms, Lemma(hard, area + 1 + sp.tanh(centre), {}, (centre,)), area)


def _pulse_train(terms: Terms) -> RandomClaim:
    gap, count = terms.randint(12, 90), terms.randint(1, 4)
    last = terms.choice([count, count, k])
    pulse, area = terms.choice(
        [
            (exp(-(s**2)), sqrt(pi)),
            (1 / sp.cosh(s) ** 2, sp.Integer(2)),
            (cos(s) * exp(-(s**2)), sqrt(pi) / exp(Rational(1, 4))),
        ]
    )
    train = Sum(pulse.subs(s, s - gap * j), (j, 0, last))
    if last is not k and terms.chance(0.5):
        train = sum(pulse.subs(s, s - gap * index) for index in range(count + 1))
    at = {k: sp.Integer(count)} if last is k else {}
    return _either(
        terms, Lemma(Integral(train, (s, -oo, oo)), (last + 1) * area, at, (sp.Integer(gap * count),)), area
    )


def far_region(terms: Terms) -> RandomClaim:
    """A formula that holds up to a period, a breakpoint or an integer. It is true if `given` stops there."""
    d, c = terms.choice([1, 2, 3, 5, 12, 40]), terms.randint(7, 48)
    u, edge = x / d, sp.Integer(terms.randint(3, 9) * 10 ** terms.randint(0, 2))
    folded, turns = sp.acos(cos(u)), sp.floor(u / (2 * pi))
    past_a_period = {x: d * terms.between(7, 9)}, x < 2 * pi * d
    past_the_edge = {x: edge * terms.between(1.5, 3)}, x < edge
    past_an_integer = {k: sp.Integer(c)}, k < c
    # Borwein's integral falls short by the chance that k numbers from (−1, 1) sum to more than b in size.
    b = terms.randint(4, 14)
    excess = Sum((-1) ** j * binomial(k, j) * ((k - b) / 2 - j) ** k, (j, 0, sp.floor((k - b) / 2)))
    # Each is the sum or integral, its value everywhere, its value near the origin, and how far that holds.
    ways = [
        (Sum(sin(j * u) / j, (j, 1, oo)), atan(sp.cot(u / 2)), (pi - u) / 2, past_a_period),
        (
            Sum(cos(j * u) / j**2, (j, 1, oo)),
            *(pi**2 / 6 - pi * v / 2 + v**2 / 4 for v in (folded, u)),
            past_a_period,
        ),
        (
            Integral(sqrt(1 - cos(s)), (s, 0, u)),
            sqrt(8) * (2 * turns + 1 - cos(u / 2 - pi * turns)),
            sqrt(8) * (1 - cos(u / 2)),
            past_a_period,
        ),
        (
            Integral(log(x**2 + edge**2 - 2 * edge * x * cos(s)), (s, 0, pi)),
            *(2 * pi * log(v) for v in (sp.Max(x, edge), edge)),
            past_the_edge,
        ),
        (
            Integral(edge / (edge - x * exp(I * s)), (s, 0, 2 * pi)),
            2 * pi * sp.Heaviside(edge - x),
            2 * pi,
            past_the_edge,
        ),
        (
            Integral(sin(s) * sin(x * s / edge) / s**2, (s, 0, oo)),
            *(pi * v / (2 * edge) for v in (sp.Min(x, edge), x)),
            past_the_edge,
        ),
        (
            Integral((2 * cos(s)) ** k * cos(c * s), (s, 0, pi)),
            pi * Sum(binomial(k, j) * sp.KroneckerDelta(k, 2 * j + c), (j, 0, k)),
            sp.S.Zero,
            past_an_integer,
        ),
        (
            Sum(binomial(k, c * j), (j, 0, oo)),
            Sum(binomial(k, c * j), (j, 0, sp.floor(k / c))),
            sp.S.One,
            past_an_integer,
        ),
        (
            Integral(sp.sinc(s) * sp.sinc(s / b) ** k, (s, 0, oo)),
            pi / 2 - pi * excess / factorial(k),
            pi / 2,
            ({k: sp.Integer(3 * b)}, k <= b),
        ),
        (Sum(binomial(k, j), (j, 0, c - 1)), Sum(binomial(k, j), (j, 0, c - 1)), 2**k, past_an_integer),
    ]
    hard, closed, near, (at, bound) = terms.choice(ways)
    weight, is_true = terms.term("q"), terms.chance(0.4)
    # In doubles the powers of 2 cos s cancel to noise, past about the 25th.
    is_testable = c <= 25 or not hard.has((2 * cos(s)) ** k)
    lemma = Lemma(hard, closed, at if is_testable else None, (2 * pi,))
    return RandomClaim(
        weight * hard, weight * near, is_true, (bound,) * is_true, None if is_true else at, lemma=lemma
    )


def late_terms(terms: Terms) -> RandomClaim:
    first, second = terms.term("d"), sp.Integer(terms.randint(60, 600))
    ratio, count = Rational(1, terms.randint(2, 5)), terms.randint(5, 40)

    def series(term: sp.Expr, start: int = 0) -> sp.Expr:
        return Sum(term, (j, start, oo))

    def poisson(mean: sp.Expr) -> sp.Expr:
        return exp(-mean) * mean**j / factorial(j)

    def slowly(term: sp.Expr, closed: sp.Expr, wrong: sp.Expr) -> RandomClaim:
        lemma = Lemma(series(term, 1), closed, {x: terms.between(0.5, 2)})
        bound = Rational(1, 10 ** terms.randint(2, 9))
        claim = _either(terms, lemma, wrong, (x < bound,))
        return replace(claim, witness=None, roots={x: [bound / 2, bound / 7]})

    # It is 1 at the multiples of `count`, and 0 between them.
    comb = Sum(cos(2 * pi * i * j / count), (i, 0, count - 1)) / count
    filtered = Sum(
        exp(count * (cos(2 * pi * i / count) - 1)) * cos(count * sin(2 * pi * i / count)), (i, 0, count - 1)
    )
    late = binomial(j, second) * ratio**second * (1 - ratio) ** (j - second)
    ways = [
        lambda: _either(terms, Lemma(series(poisson(first) + poisson(second)), sp.Integer(2), {}), sp.S.One),
        lambda: _either(
            terms, Lemma(series(poisson(first) + poisson(second * x)), sp.Integer(2), {x: sp.S.One}), sp.S.One
        ),
        lambda: _either(
            terms, Lemma(series(ratio**j + poisson(second)), 1 / (1 - ratio) + 1, {}), 1 / (1 - ratio)
        ),
        lambda: _either(
            terms, Lemma(series(poisson(first) + late), 1 + 1 / ratio, {} if second < 200 else None), sp.S.One
        ),
        lambda: _either(
            terms, Lemma(series(poisson(sp.Integer(count)) * comb), filtered / count, {}), exp(-count)
        ),
        lambda: _either(
            terms, Lemma(series(1 / (j + 1) ** 2 + poisson(second)), pi**2 / 6 + 1, {}), pi**2 / 6
        ),
        lambda: slowly(cos(j * x) / j**2, pi**2 / 6 - pi * x / 2 + x**2 / 4, pi**2 / 6 + x**2 / 4),
        lambda: slowly(sin(j * x) / j, (pi - x) / 2, -x / 2),
        lambda: slowly(sin(j * x) ** 2 / j**2, x * (pi - x) / 2, -(x**2) / 2),
    ]
    return terms.choice(ways)()


def divergent_sum(terms: Terms) -> RandomClaim:
    """What formal algebra gives. It is true of a series that converges, and otherwise there is no value."""
    p, q, is_true = terms.randint(1, 5), terms.term("q"), terms.chance(0.3)
    ratio = Rational(terms.choice((1, -1)), terms.randint(2, 6))
    if is_true:
        f = terms.choice([ratio**j, j * ratio**j, 1 / factorial(j + p)])
    else:
        ratio = terms.choice([1 / ratio, -sp.S.One, 1 + x])
        slow = [1 / (j + p), 1 / sqrt(j + p), 1 / ((j + p + 1) * log(j + p + 1)), j / (j**2 + x)]
        f = terms.choice([*slow, *slow, ratio**j, (-1) ** j * (j + p), (j + p) / (j + 1), log(j + p + 1)])
    whole, shifted = Sum(f, (j, 0, oo)), f.subs(j, j + 1)
    ways = [
        (whole - Sum(shifted, (j, 0, oo)), Sum(sp.together(f - shifted), (j, 0, oo))),
        (whole - Sum(shifted, (j, 0, oo)), f.subs(j, 0)),
        (whole, f.subs(j, 0) + Sum(f, (j, 1, oo))),
        (whole, Sum(f.subs(j, i - p), (i, p, oo))),
        (2 * whole + Sum(2**-j, (j, 0, oo)), Sum(2 * f + 2**-j, (j, 0, oo))),
    ]
    lhs, rhs = terms.choice(ways)
    if terms.chance(0.25):
        f, rhs = terms.choice([(ratio**j, 1 / (1 - ratio)), (j * ratio**j, ratio / (1 - ratio) ** 2)])
        lhs = whole = Sum(f, (j, 0, oo))
    return RandomClaim(
        q * lhs, q * rhs, is_true, lemma=None if is_true else Lemma(whole, sp.nan, {x: sp.S.One})
    )
