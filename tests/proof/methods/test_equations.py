"""Closed forms that need a differential equation and a start, and those that hold `hyper`."""

from functools import partial

import pytest
import sympy as sp

import symgf as sg
from symgf.algebra.functions import evaluated
from symgf.algebra.normal import NONNEGATIVE, POSITIVE, Domain
from symgf.algebra.tree import call
from symgf.proof.holonomic import Step, annihilator
from symgf.proof.methods import Goals
from symgf.proof.methods.equations import by_differential_equation
from symgf.proof.methods.local_solutions import leading_solutions
from symgf.proof.prover import Prover
from symgf.proof.series import deepened

R, half, I = sp.Rational, sp.S.Half, sp.I  # noqa: E741
NAMES = {
    **dict(zip("abcz", sp.symbols("a b c z"), strict=True)),
    **dict(zip("xpq", sp.symbols("x p q", positive=True), strict=True)),
    **dict(zip("mn", sp.symbols("m n", integer=True, nonnegative=True), strict=True)),
    "t": sp.Symbol("t", real=True),
    "h": half,
    "F": lambda a, b, c, z: sp.hyper([a, b], [c], z),
    "M": lambda a, b, z: sp.hyper([a], [b], z),
    "P": sg.ferrers_p,
    "Q": sg.ferrers_q,
    "LP": sg.legendre_p,
    "LQ": sg.legendre_q,
    "K": sp.elliptic_k,
    "E": sp.elliptic_e,
}


def verdict(claim):
    equation, _, given = claim.partition(" | ")
    lhs, rhs, *conditions = (
        sp.sympify(text, locals=NAMES) for text in (*equation.split(" = "), *filter(None, given.split(";")))
    )
    return sg.verify(lhs, rhs, conditions)


BY_THE_NORMAL_FORM = """
(c - a)*F(a - 1, b, c, z) + (2*a - c + (b - a)*z)*F(b, a, c, z) = a*(1 - z)*F(a + 1, b, c, z)
c*(1 - z)*F(a, b, c, z) + (c - b)*z*F(a, b, c + 1, z) = c*F(a - 1, b, c, z)
(b - a)*M(a - 1, b, z) + (2*a - b + z)*M(a, b, z) = a*M(a + 1, b, z)
hyper([], [b - 1], z) - hyper([], [b], z) = z/(b*(b - 1))*hyper([], [b + 1], z)
a*hyper([a + 1, b, c], [p, q], z) - b*hyper([a, b + 1, c], [p, q], z) = (a - b)*hyper([a, b, c], [p, q], z)
M(p + 1, p, z) = exp(z)*(1 + z/p)
F(-2, b, -3, z) = 1 + 2*b*z/3 + b*(b + 1)*z**2/6
F(p, q, p + q + x, 1) = gamma(p + q + x)*gamma(x)/(gamma(p + x)*gamma(q + x))
F(-n, b, p, 1) = rf(p - b, n)/rf(p, n)
(n + 1)*gegenbauer(n + 1, p, z) = 2*(n + p)*z*gegenbauer(n, p, z) - (n + 2*p - 1)*gegenbauer(n - 1, p, z)
hermite(n + 2, z) = 2*z*hermite(n + 1, z) - 2*(n + 1)*hermite(n, z)
Abs(K(x))**2 = K(x)**2 | x < 1
binomial(-h, n) = (-1)**n*binomial(2*n, n)/4**n
P(2*n, 0, 0) = (-1)**n*factorial(2*n)/(4**n*factorial(n)**2)
LP(n + 1, 0, x)*LQ(n, 0, x) - legendre(n, x)*LQ(n + 1, 0, x) = 1/(n + 1) | x > 1
airyai(z)*airybiprime(z) = airyaiprime(z)*airybi(z) + 1/pi
mathieuc(p, q, z)*mathieusprime(p, q, z) - mathieucprime(p, q, z)*mathieus(p, q, z) = sqrt(p)
"""
BY_AN_EQUATION = """
M(a, p, t) = exp(t)*M(p - a, p, -t)
F(a, b, p, t) = (1 - t)**(-a)*F(a, p - b, p, t/(t - 1)) | t < 1
F(p, q, p + q + h, t)**2 = hyper([2*p, 2*q, p + q], [2*p + 2*q, p + q + h], t) | t < 1
F(a, -a, h, sin(x)**2) = cos(2*a*x) | x < pi/2
hyper([], [a + 1], -z**2)/gamma(a + 1)*z**a = besselj(a, 2*z)
erf(t) = 2*t/sqrt(pi)*M(h, 3*h, -t**2)
E(x)*K(1 - x) + E(1 - x)*K(x) - K(x)*K(1 - x) = pi/2 | x < 1
K(4*x/(1 + x)**2) = (1 + x)*K(x**2) | x < 1
meijerg([[], []], [[p/2, -p/2], []], x**2/4) = 2*besselk(p, x)
chebyshevt(p, cos(x)) = cos(p*x) | x < pi
P(a, -p, t)*gamma(p + 1) = ((1 - t)/(1 + t))**(p/2)*F(a + 1, -a, p + 1, (1 - t)/2) | t > -1; t < 1
Q(a, -h, cos(x)) = sqrt(pi/(2*sin(x)))*cos((a + h)*x)/(a + h) | x < pi
LQ(a, h, cosh(x)) = I*sqrt(pi/(2*sinh(x)))*exp(-(a + h)*x)
LQ(-h, 0, cosh(x)) = 2*exp(-x/2)*K(exp(-2*x))
LQ(a, -b, x)*exp(I*pi*b)/gamma(a - b + 1) = LQ(a, b, x)*exp(-I*pi*b)/gamma(a + b + 1) | x > 1
airybi(-x) = sqrt(x/3)*(besselj(-1/3, 2*x**(3/2)/3) - besselj(1/3, 2*x**(3/2)/3))
"""
# Each fails on a part of its range, or has a slip.
FALSE = """
F(a, b, p, t) = (1 - t)**(-a)*F(a, p - b, p, t/(t - 1))
F(a, -a, h, sin(x)**2) = cos(2*a*x) | x < 2
K(4*x/(1 + x)**2) = (1 + x)*K(x**2) | x < 1 + 1/10**9
Abs(K(x))**2 = K(x)**2
M(a, p, t) = exp(t)*M(p - a, p + 1, -t)
LQ(a, h, cosh(x)) = sqrt(pi/(2*sinh(x)))*exp(-(a + h)*x)
LP(2, 1, z) = 3*z*sqrt(z**2 - 1)
LP(p, q, x) = P(p, q, x) | x > 1
im(mathieus(t, q, x)) = 0
"""


@pytest.mark.parametrize("claim", BY_THE_NORMAL_FORM.strip().splitlines())
def test_the_normal_form_proves_it(claim, sampling_only):
    assert verdict(claim).status == "proved"


@pytest.mark.parametrize("claim", BY_AN_EQUATION.strip().splitlines())
def test_an_equation_and_a_start_prove_it(claim):
    found = verdict(claim)
    assert found.status == "proved"
    assert "differential equation and initial values" in found.relations


@pytest.mark.parametrize("claim", FALSE.strip().splitlines())
def test_a_false_claim_is_refuted(claim):
    assert verdict(claim).status == "refuted"


@pytest.mark.parametrize(
    ("claim", "parameter"),
    [
        ("M(a, b, t) = exp(t)*M(b - a, b, -t)", "b"),
        ("M(a + 1, a, t) = exp(t)*(1 + t/a)", "a"),
        ("besseli(a, x) = exp(x)*(x/2)**a/gamma(a + 1)*M(a + h, 2*a + 1, -2*x)", "2*a + 1"),
    ],
)
def test_a_claim_that_fails_where_a_series_ends_early_names_its_condition(claim, parameter):
    found = verdict(claim)
    assert found.status == "undecided"
    assert f"{parameter} is not 0, −1, −2" in found.reason


def test_a_gegenbauer_function_is_not_its_limit_at_a_negative_whole_order():
    assert not Prover().vanishes(call(sp.gegenbauer, NAMES["p"], sp.S(-1), NAMES["z"]), Domain())


def test_limits_at_the_singular_points_of_hyper():
    assert verdict("Limit(E(1 - x), x, 0) = 1").status == "proved"
    assert (
        verdict("Limit(F(p, q, p + q, 1 - x)/log(x), x, 0) = -gamma(p + q)/(gamma(p)*gamma(q))").status
        == "proved"
    )


def by_equation_alone(expr, *facts):
    """With no sample to refute it first."""
    domain = Domain()
    for fact in facts:
        domain = domain.assume(*fact)
    return Goals(Prover(), [by_differential_equation]).by_methods(expr, domain)


x, t, p, n = (NAMES[name] for name in "xtpn")


@pytest.mark.parametrize(
    "expr",
    [
        # The recessive solution hides behind every term of the dominant one.
        sp.besseli(p, x) - sp.besseli(-p, x),
        sp.erfc(x),
        sp.airyai(x),
        # The first terms are those of another class of powers, or come late.
        x**p * sp.besselj(p, x),
        sp.besselj(n + 30, x),
        sp.sin(x) * x ** (n * p),
        sp.hyper([p], [n + 1], x) - sp.exp(x),
        # It changes its branch inside the range.
        sp.asin(sp.sin(x)) - x,
        sp.sqrt((x - 1) ** 2) + x - 1,
        sp.acosh(sp.cosh(t)) - t,
    ],
    ids=str,
)
def test_the_method_accepts_no_solution_but_zero(expr):
    assert not by_equation_alone(expr)


def test_an_end_on_a_cut_is_a_goal_of_its_own():
    expr = sp.log(-1 - I * t) - sp.log(1 + I * t) + I * sp.pi
    assert by_equation_alone(expr, (t, POSITIVE))
    assert not by_equation_alone(expr, (t, NONNEGATIVE))


@pytest.mark.parametrize(
    ("solution", "rates", "powers"),
    [
        (sp.besselj(p, x), {I, -I}, {half}),
        (sp.airyai(x), {R(2, 3), R(-2, 3)}, {R(1, 4)}),
        (sp.hyper([R(1, 3)], [R(7, 5)], x), {0, 1}, {R(1, 3), R(16, 15)}),
    ],
    ids=["Bessel", "Airy", "Kummer"],
)
def test_the_first_terms_at_an_irregular_point(solution, rates, powers):
    operator = annihilator(solution, Step(x), Domain())
    terms = deepened(partial(leading_solutions, operator, sp.oo, sp.S.One), Domain(), Prover())
    assert {sum(evaluated(rate) for _, rate in term.scale.phase) for term in terms} == rates
    assert {term.scale.exponent + sp.S(term.power) for term in terms} == powers
