"""Infinite sums are proved where they hold, and never where a condition is dropped or a slip is made."""

import pytest
import sympy as sp

import symgf as sg
from symgf.proof.decide.claim import read
from symgf.proof.decide.obligations import Analysis
from symgf.proof.methods import METHODS, Goals
from tests.proof.tables import cases

k = sp.Symbol("k", integer=True)
NAMES = {
    **vars(sp),
    **{s.name: s for s in sp.symbols("x y u v a b c nu", positive=True)},
    **{s.name: s for s in (*sp.symbols("t phi", real=True), *sp.symbols("z w"), k)},
    "n": sp.Symbol("n", integer=True, nonnegative=True),
    "sg": sg,
    "J": sp.besselj,
    "P": sp.legendre,
    "R": sp.Rational,
    "S": lambda term, start=0, stop=sp.oo: sp.Sum(term, (k, start, stop)),
    "m": sp.Symbol("m", integer=True, nonnegative=True),
    "q": sp.Symbol("q", integer=True),
    "F": lambda a, b, c, z: sp.hyper([a, b], [c], z),
    "FP": sg.ferrers_p,
    "FQ": sg.ferrers_q,
    "LP": sg.legendre_p,
    "LQ": sg.legendre_q,
    "H": sp.hankel1,
    "h": sp.S.Half,
}
NAMES["arc"] = eval("cos(x)*cos(y) + sin(x)*sin(y)*cos(phi)", NAMES)
NAMES["wall"] = eval("sg.prime(sg.riccati_j(k, x))/sg.prime(sg.riccati_h1(k, x))", NAMES)
NAMES["d"] = eval("sqrt(u**2 + v**2 - 2*u*v*cos(phi))", NAMES)


def claim(line):
    lhs, rhs, *given = eval(line, NAMES)
    return lhs, rhs, given


def is_proved(line):
    """By the prover alone, so that no sample can catch a false proof."""
    analysis = Analysis(read(*claim(line), sg.Theory()))
    goals = Goals(analysis.prover, METHODS)
    return all(goals.proves(each.difference, each.domain) for each in analysis.obligations())


TRUE = """
S(k*factorial(k), 0, n), factorial(n + 1) - 1
S((-1)**k*binomial(n + 1, k), 0, n), (-1)**n
S(k**2*z**k), z*(1 + z)/(1 - z)**3, Abs(z) < 1
S((z*w*exp(I*t))**k), 1/(1 - z*w*exp(I*t)), Abs(z) < 1, Abs(w) <= 1
S(k*J(k, x)**2, 1), x**2*(J(0, x)**2 + J(1, x)**2)/2 - x*J(0, x)*J(1, x)/2
S(k**2*J(2*k, x), 1), x**2/8
S(J(k, x)*y**k, -oo), exp(x*(y - 1/y)/2)
S((2 - KroneckerDelta(k, 0))*I**k*J(k, x)*cos(k*phi)), exp(I*x*cos(phi))
S((2*k + 1)*(-I)**k*jn(k, x)*P(k, cos(phi))), exp(-I*x*cos(phi))
S(x**Abs(k)*exp(I*k*phi), -oo), (1 - x**2)/(1 - 2*x*cos(phi) + x**2), x < 1
S(Min(u, v)**k/Max(u, v)**(k + 1)*P(k, cos(phi))), 1/d, Ne(u, v)
S((2*k + 1)*P(k, u)*sg.legendre_q(k, 0, v)), 1/(v - u), 1 < u, u < v
S(factorial(k)*hyper([k/2 + 1, (k + 1)/2], [k + R(3, 2)], v**-2)/(2*v)**k/gamma(k + R(1, 2))), v/(v - 1)/sqrt(pi), v > 1
S(laguerre(k, t)*x**k), exp(t*x/(x - 1))/(1 - x), x < 1
S(harmonic(k)*x**k, 1), log(1 - x)/(x - 1), x < 1
S(besseli(k, u)*besselk(k, v)*cos(k*phi), -oo), besselk(0, d), u < v
S((x**2 - 1)**k*(y/2)**k/factorial(k)*besselk(nu + k, y)*(-1)**k), besselk(nu, x*y)/x**nu, Abs(x**2 - 1) < 1
S((x/2)**(2*k)*harmonic(k)/factorial(k)**2), besselk(0, x) + (log(x/2) + EulerGamma)*besseli(0, x)
S(sin(3*nu*pi/4 + k*pi/2)*(x/2)**(2*k + nu)/factorial(k)/gamma(nu + k + 1)), im(J(nu, x*exp(3*pi*I/4)))
S(gamma(a + k)/gamma(c + k)*z**k/factorial(k)), gamma(a)/gamma(c)*hyper([a], [c], z)
S(rf(a, k)*rf(b, k)/rf(c, k)/factorial(k)), gamma(c)*gamma(c - a - b)/gamma(c - a)/gamma(c - b), c > a + b
S(k**2/factorial(k)), 2*E
S(1/(k*3**k), 1), log(R(3, 2))
S((-1)**k/(2*k + 1)**3), pi**3/32
S((-1)**k/(k**2 + a**2), -oo), pi/(a*sinh(pi*a))
S(sin(k*x)/k, 1), (pi - x)/2, x < 2*pi
S(cos(k*x)/k, 1), -log(2*sin(x/2)), x < 2*pi
S(cos(k*x)/(k*(k + 1)), 2), 1 - (1 - cos(x))*log(2*sin(x/2)) - sin(x)*(pi - x)/2 - cos(x)/2, x < pi
S(cos((2*k + 1)*x)/(2*k + 1), -1), log(cos(x/2)/sin(x/2))/2 - cos(x), x < pi
S(cos((2*k + 1)*t)/(2*k + 1)**2), pi*(pi - 2*Abs(t))/8, t >= -pi, t <= pi
S(sin(k*x)*sin(k*y)/(k**2 - z**2), 1), pi*sin(z*x)*sin(z*(pi - y))/(2*z*sin(pi*z)), x < y, y < pi
S(J(k, u)*hankel2(k, v)*exp(I*k*(phi - t)), -oo), hankel2(0, d.subs(phi, phi - t)), u < v # slow
S((2*k + 1)*jn(k, u)*yn(k, v)*P(k, cos(phi))), -cos(d)/d, u < v # slow
S(J(k, u)*J(nu + k, v)*exp(I*k*phi), -oo), J(nu, d)*((v - u*exp(-I*phi))/d)**nu, u < v # slow
S(Ynm(n, k, x, phi)*Ynm(n, k, y, 0), -n, n), (2*n + 1)/(4*pi)*P(n, cos(x)*cos(y) + sin(x)*sin(y)*cos(phi)), x < pi, y < pi # slow
"""
# Each is false somewhere in its range, or has a sum with no value there.
FALSE = """
S(z**k), 1/(1 - z)
S(x**k), 1/(1 - x), x <= 2
S((z*w)**k), 1/(1 - z*w), Abs(z) < 1, Abs(w) < 2
S(exp(I*k*t)), 1/(1 - exp(I*t))
S((-1)**k*binomial(n, k), 0, n), 0
S(exp(2*pi*I*k*n/5), 0, 4), 0
S(1/(k*(k + 1)), 1), 0
S(k/(k + 1) - (k + 1)/(k + 2)), 0
S(1/((k - 3)*(k - 2))), -R(1, 3)
S(J(k, x)*besselk(0, x)*factorial(k)*4**k) - 1, 0
S(J(k, x)**2, 1), -J(0, x)**2/2
S((x/2)**(2*k)*harmonic(k)/factorial(k)**2), besselk(0, x) + log(x/2)*besseli(0, x)
S((-1)**k*(x/2)**(2*k + nu)/factorial(k)/gamma(nu + k + 1)), J(nu, x) + bessely(nu, x)
S((-1)**k*(x/2)**(2*k + nu)/factorial(k)/gamma(nu + k + 1), 1), J(nu, x)
S(x**k*P(k, t)), 1/sqrt(1 - 2*x*t + x**2), x < 1
S(x**k*P(k, cos(phi))), 1/sqrt(1 - 2*x*cos(phi) + x**2)
S(besseli(k, u)*besselk(k, v)*cos(k*phi), -oo), besselk(0, d)
S(J(k, v)*J(nu - k, u), -oo), J(nu, u + v)
S(rf(a, k)*rf(b, k)/rf(c, k)/factorial(k)), gamma(c)*gamma(c - a - b)/gamma(c - a)/gamma(c - b)
S((2*k + 1)*P(k, u)*sg.legendre_q(k, 0, v)), 1/(v - u), 1 < u, 1 < v
S(binomial(a, k)*2**k), 3**a
S(1/(k + a) - 2/(2*k + 1)), digamma(R(1, 2)) + digamma(a)
S(sin(k*x)/k, 1), (pi - x)/2, x <= 2*pi
S(sin(k*t)/k, 1), (pi - t)/2, t >= 0, t < pi
S(cos(k*x)/k**2, 1), pi**2/6 - pi*x/2 + x**2/4
S(cos(k*t)/k**2, 1), pi**2/6 - pi*t/2 + t**2/4, t > -1, t < 1
S(sin(k*x)*sin(k*y)/(k**2 + a**2), 1), pi*sinh(a*x)*sinh(a*(pi - y))/(2*a*sinh(pi*a)), x < pi, y < pi # slow
S(x**2/(1 + t**2)**k*t**2), x**2*(1 + t**2)
S(t**k*(1 - t)), 1, t >= 0, t <= 1
"""
LIMITS = """
Limit(S(1/(k**2 + x**2), 1), x, 0), pi**2/6
Limit(S((2*k + 1)*jn(k, x)/hn1(k, x))/x, x, 0), I
Limit(x*exp(-I*x)*S((2*k + 1)*jn(k, a)*hn1(k, x)*P(k, cos(phi))), x, oo), -I*exp(-I*a*cos(phi))
S(J(k, x)*x**k/(k + 1)), 1 + O(x**3)
Limit(Integral(cos(x*t**3), (t, 0, 1)), x, 0), 1
"""
# The limit of each term gives the right side, and that of the whole does not.
EXCHANGED = """
Limit(S(x/(k**2*x**2 + 1), 1), x, 0), 0
Limit(S(x*exp(-k*x), 1), x, 0), 0
Limit(S(sin(k*x)/k, 1), x, 0), 0
Limit(S(x**k*factorial(k)), x, 0), 1
Limit(S(J(k, x)**2), x, oo), 0
Limit(Integral(x*exp(-x*t), (t, 0, oo)), x, 0), 0
"""


@pytest.mark.parametrize("line", cases(TRUE + LIMITS.lstrip()))
def test_a_true_claim_is_proved(line):
    assert is_proved(line)


@pytest.mark.parametrize("line", cases(FALSE))
def test_a_false_claim_has_no_proof(line):
    assert not is_proved(line)


@pytest.mark.parametrize("line", cases(EXCHANGED))
def test_a_limit_does_not_go_under_what_converges_unevenly(line):
    assert not sg.verify(*claim(line))


def test_an_addition_theorem_in_the_wrong_region_names_the_right_one():
    verdict = sg.verify(*claim("S(J(k, u)*hankel1(k, v)*exp(I*k*phi), -oo), hankel1(0, d), u > v"))
    assert not verdict
    assert "-u/v + 1 > 0" in verdict.reason


def test_a_slip_in_a_series_is_refuted():
    assert sg.verify(*claim("S(k**2*J(2*k, x), 1), x**2/4")).status == "refuted"


def test_the_verdict_names_the_method():
    verdict = sg.verify(*claim("S(1/(k**2 + a**2), -oo), pi*coth(pi*a)/a"))
    assert verdict.status == "proved"
    assert "partial fractions" in verdict.relations


def test_gausss_sum_needs_its_condition(decide):
    verdict = decide("hyper([t, s], [a], 1) = gamma(a)*gamma(a - t - s)/gamma(a - t)/gamma(a - s)")
    assert verdict.status == "undecided" and "converges at 1" in verdict.reason
