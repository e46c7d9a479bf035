"""Random instances of random assumptions. The referee knows only where each assumption holds.

The unknown functions are free wherever it does not. So an instance follows if, and only if, every point that
the claim reaches meets the assumption's conditions.
"""

import random
from fractions import Fraction
from itertools import product

import pytest
import sympy as sp

import symgf as sg

KINDS = ({"integer": True}, {"integer": True, "nonnegative": True}, {"integer": True, "positive": True})
RANGES = ({"real": True}, {"nonnegative": True}, {"positive": True})
F, G = sp.symbols("F G", cls=sp.Function)
t, w, j = sp.Symbol("t", real=True), sp.Symbol("w", real=True), sp.Symbol("j", integer=True)
# Every bound lies on this grid, and so does a point on each side of it.
INTEGERS, REALS = range(-9, 10), [Fraction(count, 4) for count in range(-36, 37)]
NEARBY = Fraction(1, 1000)
STATEMENTS = (
    lambda n, x: (F(n + 1, x), G(n, x) + x),
    lambda n, x: (sp.Integral(F(n, t) * sp.cos(x * t), (t, 0, 1)), G(n, x)),
    lambda n, x: (F(n, x), G(n, x)),
)


def meets(symbol, value):
    is_whole = not symbol.is_integer or Fraction(value).denominator == 1
    return is_whole and (value > 0 or not symbol.is_positive) and (value >= 0 or not symbol.is_nonnegative)


def conditions(draw, index, variable):
    """Relations, and the same as a function of exact numbers."""
    kinds = (sp.Gt, sp.Ge, sp.Lt, sp.Le, sp.Ne, sp.Eq)
    chosen = [draw.choice(kinds)(s, draw.randint(1, 3)) for s in (index, variable) if draw.random() < 0.3]
    chosen = [relation for relation in chosen if relation not in (sp.true, sp.false)]
    tests = [(relation.lhs == index, relation.rel_op, int(relation.rhs)) for relation in chosen]

    def hold(n, x):
        gaps = (((n if is_index else x) - bound, name) for is_index, name, bound in tests)
        signs = (("<" if gap < 0 else ">" if gap > 0 else "=", name) for gap, name in gaps)
        stated = all(sign != "=" if name == "!=" else sign in name for sign, name in signs)
        return stated and meets(index, n) and meets(variable, x)

    return chosen, hold


def trial(seed):
    """Whether the claim is proved, and whether it follows."""
    draw = random.Random(seed)
    # The claim's symbols are mostly the narrower, so that a fair share of the claims follow.
    n, m, x, y = (
        sp.Symbol(name, **draw.choices(kinds, weights)[0])
        for names, kinds in (("nm", KINDS), ("xy", RANGES))
        for name, weights in zip(names, ((3, 2, 1), (1, 2, 3)), strict=True)
    )
    (stated, holds), (given, is_claimed) = conditions(draw, n, x), conditions(draw, m, y)
    statement, place = draw.choice(STATEMENTS), draw.choice(("top", "sum", "integral", "derivative"))
    slope, shift = draw.choice((1, 1, 1, 2, -1, Fraction(1, 2))), draw.randint(-1, 3)
    scale, offset = draw.choice((1, 1, 2, -1)), draw.randint(-1, 3)
    index, variable = (m + j if place == "sum" else m), (y + w if place == "integral" else y)
    left, right = statement(sp.Rational(slope) * index + shift, scale * variable + offset)
    around = {
        "top": lambda side: 3 * side,
        "sum": lambda side: sp.Sum(side / 2**j, (j, 0, sp.oo)),
        "integral": lambda side: sp.Integral(side, (w, 0, 1)),
        "derivative": lambda side: sp.Derivative(side, y),
    }[place]
    paper = sg.Derivation("Trial")
    paper.assume("1", *statement(n, x), given=stated, for_all=[n, x])
    paper.claim("2", around(left), around(right), given=given, using=["1"])

    def reached(whole, real):
        if place == "derivative":
            # At the end of a variable's range, smoothness extends what holds on one side.
            return [(whole, near) for near in (real - NEARBY, real + NEARBY) if meets(y, near)]
        if place == "integral":
            return [(whole, real + Fraction(count, 7)) for count in range(1, 7)] + [(whole, real + NEARBY)]
        return [(whole + count, real) for count in range(12 if place == "sum" else 1)]

    points = (near for point in product(INTEGERS, REALS) if is_claimed(*point) for near in reached(*point))
    follows = all(holds(slope * whole + shift, scale * real + offset) for whole, real in points)
    return paper.run()["2"].status == "proved", follows


@pytest.mark.parametrize("seeds", [range(6), pytest.param(range(6, 20), marks=pytest.mark.slow)])
def test_nothing_is_proved_outside_the_conditions(seeds):
    outcomes = {seed: trial(seed) for seed in seeds}
    assert [seed for seed, (is_proved, follows) in outcomes.items() if is_proved and not follows] == []
    assert any(is_proved for is_proved, _ in outcomes.values())
