"""Read random formulas back from their LaTeX by the usual rules of notation, and compare the values."""

import random
import re

import pytest
import sympy as sp

import symgf as sg

SYMBOLS = {"a": sp.Symbol("a"), "b": sp.Symbol("b", positive=True), r"\theta": sp.Symbol("theta")}
POINT = dict(zip(SYMBOLS.values(), (0.37 + 0.61j, 1.29, -0.83 - 0.24j), strict=True))
CONSTANTS = {r"\pi": sp.pi, r"\mathrm{i}": sp.I, r"\mathrm{e}": sp.E}
FUNCTIONS = {r"\sin": sp.sin, r"\cos": sp.cos, r"\exp": sp.exp, r"\ln": sp.log}
CLOSING = {"(": ")", "[": "]", r"\{": r"\}", "{": "}", r"\lvert": r"\rvert"}
LAYOUT = r"\\(begin|end)\{aligned\}|\\\\|&|\\q?quad|\\,|\{\}|\\(left|right|bigg?[lr])(?![a-z])"


class Reader:
    """Where notation allows two readings, it takes the greedy one: a/bc is a/(bc), and sin a b is sin(ab)."""

    def __init__(self, tex):
        self.tokens = re.findall(r"\\mathrm\{\w\}|\\[a-z]+|\\.|\d+|\S", re.sub(LAYOUT, " ", tex))

    def take(self, *wanted):
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in wanted else None

    def goes_on(self):
        return self.tokens and self.tokens[0] not in ("+", "-", *CLOSING.values())

    def total(self):
        value = (-1 if self.take("-") else 1) * self.product()
        while sign := self.take("+", "-"):
            value += (-1 if sign == "-" else 1) * self.product()
        return value

    def product(self, until=()):
        value = self.power()
        while self.goes_on() and self.tokens[self.tokens[0] == r"\times"] not in until:
            if self.take("/"):
                return value / self.product(until)
            assert self.take(r"\cdot", r"\times") or not self.tokens[0].isdigit()
            value *= self.power()
        return value

    def power(self):
        value = self.atom()
        if self.take("^"):
            if self.tokens[1] == r"\ast":
                del self.tokens[:3]
                return sp.conjugate(value)
            return value ** self.atom()
        return value

    def atom(self):
        token = self.tokens.pop(0)
        if token in CLOSING:
            value = self.total()
            assert self.take(CLOSING[token])
            return abs(value) if token == r"\lvert" else value
        if token == r"\frac":
            return self.atom() / self.atom()
        if token == r"\sqrt":
            degree = self.atom() if self.tokens[0] == "[" else sp.Integer(2)
            return self.atom() ** (1 / degree)
        if token in FUNCTIONS:
            exponent = self.atom() if self.take("^") else 1
            argument = self.atom() if self.tokens[0] in CLOSING else self.product(until=FUNCTIONS)
            return FUNCTIONS[token](argument) ** exponent
        return sp.Integer(token) if token.isdigit() else {**SYMBOLS, **CONSTANTS}[token]


def random_formula(generator, depth, evaluate):
    if depth == 0:
        numbers = [sp.Integer(2), sp.Integer(-3), sp.Rational(2, 3), sp.Rational(-1, 2), sp.I, sp.pi]
        return generator.choice([*SYMBOLS.values()] * 3 + numbers)

    def part(most=depth - 1):
        return random_formula(generator, generator.randint(max(most - 1, 0), most), evaluate)

    kind = generator.choice([sp.Add, sp.Add, sp.Mul, sp.Mul, sp.Mul, sp.Pow, sp.Pow, None, None])
    if kind is None:
        function = generator.choice([sp.sin, sp.cos, sp.sin, sp.exp, sp.log, sp.Abs, sp.conjugate])
        return function(part(generator.choice([0, min(depth - 1, 2)])), evaluate=evaluate)
    if kind is sp.Pow:
        exponents = [-1, -1, -2, 2, sp.S.Half, -sp.S.Half, sp.Rational(1, 3), part(min(depth - 1, 2))]
        return sp.Pow(part(), generator.choice(exponents), evaluate=evaluate)
    return kind(*(part() for _ in range(generator.randint(2, 3))), evaluate=evaluate)


def value_of(expr):
    return complex(expr.doit().xreplace({s: sp.sympify(v) for s, v in POINT.items()}).evalf())


@pytest.mark.parametrize("evaluate", [True, False], ids=["evaluated", "as written"])
def test_printed_formulas_read_back_to_their_values(evaluate):
    generator, compared = random.Random(1), 0
    for _ in range(150):
        expr = random_formula(generator, 4, evaluate)
        if expr.doit().has(
            sp.zoo, sp.nan, sp.re, sp.im, sp.arg, sp.sinh, sp.cosh, sp.sign, sp.atan, sp.atan2
        ):
            continue
        expected = value_of(expr)
        for width in (None, 12):
            tex = sg.latex(expr, width=width)
            reader = Reader(tex)
            assert value_of(reader.total()) == pytest.approx(expected, rel=1e-9), tex
            assert not reader.tokens, tex
        compared += 1
    assert compared > 90
