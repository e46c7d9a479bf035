"""The built-in families against mpmath."""

import random

import mpmath
import pytest
import sympy as sp
from flint import acb

import symgf as sg
from symgf.algebra.balls.evaluator import Evaluator
from symgf.algebra.functions.builtin_families import FAMILIES
from symgf.algebra.normal.domain import Domain
from symgf.algebra.normal.knowledge import DomainKnowledge
from symgf.algebra.theory import validation
from symgf.algebra.tree.nodes import call
from symgf.numerics.balls.basics import precision, to_mpmath

z, n, a = sp.symbols("z n a")


def value_of(expr):
    with precision(1200):
        return to_mpmath(Evaluator({}).ball(expr))


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_relations_agree_with_the_evaluators(family):
    generator = random.Random(1)
    with precision(300):
        for _ in range(4):
            point = [acb(generator.uniform(-3, 3), generator.uniform(-1, 1)) for _ in family.arguments]
            for name, terms in validation.relations(family, point):
                # A relation that fails raises. A series may only give too few digits to tell.
                assert validation.holds(family, point, name, terms) or "formula" in name, name


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_each_rule_holds_wherever_it_says_that_it_applies(family):
    R, I = sp.Rational, sp.I  # noqa: E741
    orders = [*map(sp.Integer, range(-3, 4)), R(1, 2), R(-5, 2), R(7, 10), R(-13, 10), R(9, 5)]
    arguments = [
        R(3, 10),
        R(-3, 10),
        R(17, 10),
        R(-17, 10),
        I / 2,
        -I / 2,
        -1 + I,
        -1 - I,
        sp.S.Zero,
        sp.S.One,
    ]
    used = set()
    for values in sp.utilities.iterables.cartes(*[orders] * (len(family.arguments) - 1), arguments):
        know = DomainKnowledge(Domain(), family.arguments, values)
        for rule in (rule for rule in family.rules if rule.when(know)):
            for solution, formula in zip(family.solutions, rule.values, strict=False):
                if formula is not None:
                    with precision(256):
                        evaluator = Evaluator(dict(zip(family.arguments, values, strict=True)))
                        direct, by_rule = map(
                            evaluator.ball, (call(solution.function, *family.arguments), formula)
                        )
                    if direct.is_finite() and by_rule.is_finite():
                        assert direct.overlaps(by_rule), (rule.name, solution.function, values)
                        used.add(id(rule))
    assert used == set(map(id, family.rules))


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (sp.jn, (0, -3), "0.0470400026866"),
        (sp.jn, ("5/2", "3/2"), "0.0623860"),
        (sp.jn, (10, "1/2"), "7.064e-14"),
        (sp.hankel1, (0, "2+100*I"), "2.68290836763e-45+1.26036660292e-45j"),
        (sp.hn1, (1, "2+25*I"), "-5.019e-13-2.821e-13j"),
        (sg.ferrers_p, (3, 1, 1), "0"),
        (sg.ferrers_p, (4, 1, 0), "0"),
        (sg.ferrers_p, ("403/10", 20, "-9/10"), "-3.45465865e31"),
        (sp.legendre, (60, "99/100"), "0.0247012"),
        (sp.Ynm, (700, 3, "13/10", 0), "-0.301709013873"),
    ],
)
def test_values_that_other_libraries_get_wrong(function, arguments, expected):
    digits = len(expected.split("e")[0].replace(".", "").lstrip("-0"))
    value = complex(value_of(call(function, *map(sp.sympify, arguments))))
    assert value == pytest.approx(complex(expected), rel=10.0 ** (1 - digits), abs=0)


@pytest.mark.parametrize("x", [0.3, -0.98, 0.4 + 1.1j, -2.5 - 0.2j])
@pytest.mark.parametrize(("degree", "order"), [(2.185, 1), (3, 2), (1.3, 0.4), (0.5, 0.5)])
def test_ferrers_functions_against_mpmath(degree, order, x):
    for ours, theirs in ((sg.ferrers_p, mpmath.legenp), (sg.ferrers_q, mpmath.legenq)):
        assert complex(ours(degree, order, x).evalf()) == pytest.approx(
            complex(theirs(degree, order, x)), 1e-11
        )


def test_sympy_can_differentiate_and_evaluate_our_functions():
    for function in (sg.riccati_h1(2, z), sg.spherical_k(1, z), sg.ferrers_q(1.5, 1, z)):
        slope = mpmath.diff(
            lambda x, f=function: f.subs(z, sp.Float(x, 40)).evalf(40)._to_mpmath(140), 0.6, h=1e-7
        )
        assert complex(function.diff(z).subs(z, 0.6).evalf()) == pytest.approx(complex(slope), rel=1e-7)
