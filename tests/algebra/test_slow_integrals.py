"""Integrals that barely converge, against closed forms: the ball must hold the value, and be narrow."""

# ruff: noqa: E501

import pytest
import sympy as sp

import symgf as sg
from symgf._errors import ConvergenceError
from symgf.algebra.balls import Evaluator
from symgf.algebra.tree import call
from symgf.numerics.balls import midpoint_modulus, precision

t, u = sp.symbols("t u", real=True)
NAMES = {
    **vars(sp),
    "t": t,
    "u": u,
    "a": sp.Rational(3, 700) + 23 * sp.I / 10,
    "b": sp.Rational(1, 300),
    "c": sp.Rational(3, 10) - 7 * sp.I / 10,
    "R": sp.Rational,
    "Q": sg.legendre_q,
    "In": lambda body, start=0, stop=sp.oo, over=t: call(sp.Integral, body, sp.Tuple(over, start, stop)),
}
NAMES["Plane"] = lambda body: NAMES["In"](NAMES["In"](body, -sp.oo), -sp.oo, over=u)
DIGITS, WORK = 20, 8000

CONVERGENT = """
In(t**(a - 1)*(1 - t)**(b - 1), 0, 1) = gamma(a)*gamma(b)/gamma(a + b)
In(t**(a - 1)*log(t)**2, 0, 1) = 2/a**3
In((1 - t)**(b - 1)*log(1 - t), 0, 1) = -1/b**2
In(t**(b - 1)*cos(2*log(t)), 0, 1) = b/(b**2 + 4)
In(sin(t)**(a - 1), 0, pi) = sqrt(pi)*gamma(a/2)/gamma((a + 1)/2)
In((1 - t**2)**(a - 1)*cos(3*t), -1, 1) = sqrt(pi)*gamma(a)*R(2,3)**(a - R(1,2))*besselj(a - R(1,2), 3)
In(Abs(t - R(1,3))**(a - 1), 0, 1) = (R(1,3)**a + R(2,3)**a)/a
In(t**(b - 1)*besselk(2*I, t)) = 2**(b - 2)*gamma(b/2 - I)*gamma(b/2 + I)
In(t**(c - 1)/(1 + t)**(a + c)) = gamma(a)*gamma(c)/gamma(a + c)
In(besselj(c, t)*besselj(1, t)/t**a) = gamma(a)*gamma(1 + (c - a)/2)/(2**a*gamma(1 + (a - c)/2)*gamma((a + c)/2)*gamma(1 + (a + c)/2))
In(sinh(t)**c/cosh(t)**(a + c)) = gamma((c + 1)/2)*gamma(a/2)/gamma((a + c + 1)/2)/2
In(t**(-a)*hyper([1, 2 + c], [3], -t)) = gamma(1 - a)*gamma(a)*gamma(1 + a + c)*2/gamma(2 + c)/gamma(2 + a)
In(Q(c, 0, t)**2, 1) = polygamma(1, c + 1)/(2*c + 1)
In(hyper([c, R(1,3)], [c + R(1,3)], t)*t**(c - R(2,3)), 0, 1) = gamma(c + R(1,3))/gamma(c + 1)/gamma(R(4,3))
Plane(exp(I*(t + 2*u) - 2*sqrt(t**2 + u**2 + 4))/sqrt(t**2 + u**2 + 4)) = 2*pi*exp(-6)/3
Plane((t*u**2 + u)*exp(I*(t - 3*u) - t**2 - u**2)) = -pi*exp(-R(5,2))*I*(R(7,8) + R(3,2))
In(t**(b/3 - 1)*log(t)*exp(-t)) = gamma(b/3)*polygamma(0, b/3)
In(gamma(R(1,4) + I*t)/gamma(c + R(7,4) - I*t)*9**(-I*t), -oo) = 2*pi*besselj(c + 1, 6)*3**(-c - R(1,2))
In(airyai(-t)) = R(2,3)
In(airybi(-t) + exp(-t)) = R(1)
Plane(exp(I*(t + 2*u))/(1 + t**2 + u**2)) = 2*pi*besselk(0, sqrt(5))
Plane(t**2/(1 + t**2 + u**2)**3) = pi/4
"""

DIVERGENT = """
In(t**(-1 - b), 0, 1)
In(t**(-1 + 2*I), 0, 1)
In((1 - t)**(-1 - a), 0, 1)
In(t**(a - 1) + t**(-1 - b)/10**12, 0, 1)
In(t**(b - 1) + cos(log(t))/t, 0, 1)
In(t**(a - 1)/(1 + t)**(a - b))
In(sinh(t)**a/cosh(t)**(2*I))
In(t**a*hyper([1, 2 + c], [3], -t))
Plane(t*exp(I*t - t**2 - u**2)/(t**2 + u**2)**R(3,2))
"""


def ball(text):
    evaluator = Evaluator({}, DIGITS)
    evaluator.budget = WORK
    return evaluator.ball(eval(text, NAMES))


@pytest.mark.parametrize("line", CONVERGENT.strip().splitlines())
def test_the_ball_is_narrow_and_holds_the_closed_form(line):
    with precision(280):
        value, expected = map(ball, line.split(" = "))
        assert value.overlaps(expected)
        assert value.rad() < midpoint_modulus(expected) * 10.0 ** (5 - DIGITS)


@pytest.mark.slow
def test_a_double_integral_that_falls_as_a_power_is_within_the_budget_of_a_sample():
    evaluator = Evaluator({}, 12)
    evaluator.budget = 120_000
    with precision(210):
        value = evaluator.ball(eval("In(In(1/(2 + t**2 + u**2)**2), over=u)", NAMES))
        assert value.overlaps(ball("pi/8"))
        assert value.rad() < 1e-11


@pytest.mark.parametrize("line", DIVERGENT.strip().splitlines())
def test_a_divergent_integral_is_not_continued_analytically(line):
    with precision(280), pytest.raises(ConvergenceError):
        ball(line)
