"""A Taylor form, and each rewriting of it, holds the values at points. Symbols are as in conftest.py."""

import random

import pytest
import sympy as sp
from flint import acb, fmpq

import symgf as sg
from symgf.algebra.balls.evaluator import Evaluator
from symgf.algebra.tree.nodes import free, ordered, walk
from symgf.numerics.balls.basics import precision
from symgf.proof.approximation.enclosure import Enclosure
from symgf.proof.approximation.expansions import for_large_arguments, for_small_arguments, unfolded
from symgf.proof.approximation.taylor import Interval
from symgf.proof.decide.claim import read
from symgf.proof.decide.obligations import Analysis
from tests.proof.tables import cases

FORMS = """
1/cosh(90*t) + 1/sqrt(1+exp(80*u)) + 1/(1+500*(t-u)**4)
sin(3*t)*exp(-t*u) - cos(t+u)/(2+t**2)
sqrt(-1+I*t) + log(t+I*u)
(t+I*u)**Rational(-2,3) + t**u
atan(t+I*u) + asin(t*u) + asinh(I*t+u/9)
acosh(t+I*u/9) + atanh(t) + acot(t)
tan(t) + tanh(u*t) + sec(u)
gamma(t) + loggamma(u+4) + polygamma(1,t+4)
erf(t+I*u) + Si(t) + Ei(u) + sinc(3*t)
J(2,7*t) + Y(Rational(1,3),u+I*t)
hankel1(1,9*t+I*u) + besselk(2,t) + besseli(u,t) # slow
D(jn(3,5*t),t) + hn2(2,4*u)
P(5,2,cos(t/3)) + Q(Rational(3,2),1,t/4) + P(u+3,0,1-t/50) # slow
Abs(t+I*u) + arg(t+I*u) + atan2(t,u) + im(exp(I*t*u))
Abs(t-u) + Max(t,u**2) + H(t)*floor(u)
hyper([1,u],[3],t/4) + hyper([],[2],t*u) + elliptic_e(t/4) + airyai(t)
Sum(cos(p*t)/(p+u**2),(p,1,40)) + Product(1+t/p,(p,1,5)) # slow
Sum(t**m/factorial(m),(m,0,oo)) # slow
Integral(cos(t*s)/(1+s**2),(s,-1,u)) # slow
Integral(exp(-s**2)*cos(s*t),(s,0,oo)) # slow
Integral(exp(s*t)/sqrt(s),(s,0,1)) # slow
"""


def tree(expr):
    claim = read(expr, 0, (), sg.Theory())
    return Analysis(claim).tabulator.function(claim.components[0].left, "a test")


def value_of(expr, point):
    return Evaluator(point, 15).ball(expr)


@pytest.mark.parametrize("text", cases(FORMS))
def test_a_form_holds_every_value_of_its_box(parse, text):
    expr, generator, bounded = tree(parse(text)), random.Random(text), 0
    for _ in range(6 if "Sum" in text or "Integral" in text else 40):
        box = {
            symbol: Interval(fmpq(generator.randint(-250, 250), 100), fmpq(1, generator.choice((2, 9, 50))))
            for symbol in ordered(free(expr))
        }
        with precision(128):
            ball = Enclosure(box, 1e-4).ball(unfolded(expr))
            bounded += bool(ball.rad() < 3)
            for _ in range(4 if ball.is_finite() else 0):
                shares = (fmpq(generator.choice((-97, 97, generator.randint(-97, 97))), 97) for _ in box)
                point = {
                    s: box[s].middle + box[s].radius * share for s, share in zip(box, shares, strict=True)
                }
                value = value_of(expr, point)
                assert ball.overlaps(value) or not value.is_finite(), point
    assert bounded >= 3


@pytest.mark.parametrize(
    "text",
    [
        "J(nu,z)",
        "Y(nu,z)",
        "hankel1(nu,z)",
        "hankel2(nu,z)",
        "jn(nu,z)",
        "yn(nu,z)",
        "hn1(nu,z)",
        "besseli(nu,z)",
        "besselk(nu,z)",
        "erfc(z)",
        "sqrt(hankel1(nu,z))",
        "log(2+cosh(z))/(exp(z)-1)",
        "gamma(z)",
        "factorial(z)",
        "binomial(2*z+nu,z)",
        "Abs(hankel1(nu,z))/cosh(z)",
        "im(hn2(nu,z))",
    ],
)
def test_a_large_argument_form_is_exact_within_its_remainder(parse, text):
    expr = tree(parse(text))
    large = {node: node.args[-1] for node in walk(expr) if isinstance(node, sp.Function)}
    waves = for_large_arguments(
        expr, large, Enclosure(dict.fromkeys(free(expr), Interval(fmpq(9), fmpq(0))), 1e-4)
    )
    for order, argument in (("0", "9"), ("7/3", "30+11*I"), ("-5/4", "12-7*I"), ("4", "300")):
        point = {parse("nu"): parse(order), parse("z"): parse(argument)}
        with precision(600):
            enclosure = Enclosure({}, 1e-4)
            enclosure.fixed = Evaluator(point)
            ball = sum((enclosure.ball(e).exp() * enclosure.ball(a) for e, a in waves.items()), acb(0))
            value = value_of(expr, point)
            assert ball.overlaps(value) and ball.rad() < abs(value) / 100


@pytest.mark.parametrize(
    "text",
    ["J(u,x)", "besseli(u,x)", "jn(u,x)", "sinc(x)", "Si(x)", "tan(x)", "log(1+x)", "(4+x)**Rational(-3,2)"],
)
def test_a_small_argument_form_is_exact_within_its_remainder(parse, text):
    expr, x = tree(parse(text)), parse("x")
    series = for_small_arguments(expr, {expr: (expr.base if expr.is_Pow else expr.args[-1]).subs(x, 0)})
    point = {x: fmpq(1, 7), parse("u"): fmpq(5, 3)}
    with precision(128):
        ball = Enclosure({s: Interval(value, fmpq(0)) for s, value in point.items()}, 1e-4).ball(series)
        assert series != expr and ball.overlaps(value_of(expr, point)) and ball.rad() < 1e-6
