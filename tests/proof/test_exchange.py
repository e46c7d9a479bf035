"""A derivative goes under a sum or an integral only where it may, and what diverges has no value."""

import math

import numpy as np
import pytest
import sympy as sp
from sympy import Derivative, Integral, Sum, cos, oo, pi, sin, sqrt

import symgf as sg
from tests.proof.tables import cases

# Each is false, or true for a reason that the formal derivative does not give.
NOT_EXCHANGED = """
D(Integral(1/sqrt(x-t),(t,0,x)),x) = 1/sqrt(x)
D(Integral(exp(I*t)/(exp(I*t)-a),(t,0,2*pi)),a) = 0
D(Integral(log(-1+I*(s-t)),(t,-1,1)),s) = Integral(I/(-1+I*(s-t)),(t,-1,1))
Integral(delta(s,1)*Sum(s**3/(1+s**2)**m,(m,0,oo)),(s,-1,1)) = 0
D(Sum(cos(n*s)/n**2,(n,1,oo)),s) = 0 | Eq(s,0)
D(Integral(sqrt(2-2*cos(s-t)),(t,0,2*pi)),s,2) = 0
D(Integral(sqrt(2-2*cos(s-t)),(t,0,2*pi)),s,2) = -Integral(sqrt(2-2*cos(s-t)),(t,0,2*pi))/4
D(Integral(s/(t**2+s**2),(t,-1,1)),s) = -2/(1+s**2)+2*pi*delta(s) # slow
D(Integral(s/(t**2+s**2),(t,-1,1)),s) = -2/(1+s**2)
D(Integral(s/(t**2+s**2),(t,0,1)),s) = -1/(1+s**2)
D(Sum(s**3/(1+s**2)**m,(m,0,oo)),s) = 0 | Eq(s,0)
D(Sum(s**3/(1+s**2)**m,(m,0,oo)),s) = 1 | Eq(s,0)
D(Sum(s**3/(1+s**2)**m,(m,0,oo)),s) = Sum(D(s**3/(1+s**2)**m,s),(m,0,oo))
Subs(D(Sum(s**3/(1+s**2)**m,(m,0,oo)),s),s,0) = 0
D(Sum(tanh((m+1)*s)-tanh(m*s),(m,0,oo)),s) = 0
D(Integral(s*exp(-s**2*t**2),(t,0,oo)),s) = 0
D(Integral(sin(s*t)/t,(t,0,oo)),s) = 0
D(Integral(s**3*exp(-s**2*t),(t,0,oo)),s) = 0 | Eq(s,0)
D(Integral(atan(1/(s-t)),(t,-1,1)),s) = -Integral(1/(1+(s-t)**2),(t,-1,1))
D(Integral(log((s-t)**2),(t,-1,1)),s,2) = -2*Integral(1/(s-t)**2,(t,-1,1))
D(Integral(s/t**2*exp(-s**2/t**2),(t,0,1)),s) = -exp(-s**2)
D(Integral(log(1-2*a*cos(t)+a**2),(t,0,pi)),a,2) = Piecewise((0,a<1),(-2*pi/a**2,True))
"""

EXCHANGED = """
D(Integral(exp(I*t*s)*hankel1(0,sqrt(k**2-t**2)*a),(t,-k,k)),a) = -Integral(exp(I*t*s)*sqrt(k**2-t**2)*hankel1(1,sqrt(k**2-t**2)*a),(t,-k,k))
D(Integral(1/sqrt(1-a*sin(t)**2),(t,0,pi/2)),a) = Integral(sin(t)**2/(1-a*sin(t)**2)**Rational(3,2),(t,0,pi/2))/2 | a < 1
D(Integral(t**3/(exp(a*t)-1),(t,0,oo)),a) = -4*pi**4/(15*a**5) # slow
D(Integral((t**a-1)/log(t),(t,0,1)),a) = 1/(a+1)
D(Sum(sin(n*x)/n**3,(n,1,oo)),x) = pi**2/6-pi*x/2+x**2/4 | x < 2*pi # slow
D(Integral(x/(t**2+x**2),(t,-1,1)),x) = -2/(1+x**2)
D(Sum(x**3/(1+x**2)**m,(m,0,oo)),x) = 1+3*x**2 | x > Rational(1,2)
D(Sum(z**m/factorial(m),(m,0,oo)),z) = exp(z) # slow
D(Sum(x**m,(m,0,oo)),x) = 1/(1-x)**2 | x < 1
D(Sum(s**m,(m,0,oo)),s) = 1/(1-s)**2 | s < 1; s > -1
D(Sum(z**m,(m,0,oo)),z) = 1/(1-z)**2 | Abs(z) < 1 # slow
D(Sum(z**m,(m,0,oo)),z) = Sum(m*z**(m-1),(m,0,oo))
D(Sum(cos(n*x)/n**2,(n,1,oo)),x) = (x-pi)/2 | x < 2*pi # slow
D(Sum(sin(n*x)/n,(n,1,oo)),x) = Sum(cos(n*x),(n,1,oo)) # slow
D(Sum(J(p,x)*exp(I*p*t),(p,-oo,oo)),x) = I*sin(t)*exp(I*x*sin(t)) # slow
D(Sum((2*m+1)*I**m*jn(m,x)*legendre(m,cos(t)),(m,0,oo)),x) = I*cos(t)*exp(I*x*cos(t)) # slow
D(Sum(f(m)*J(m,x),(m,0,oo)),x) = Sum(f(m)*(J(m-1,x)-J(m+1,x))/2,(m,0,oo)) # slow
D(Integral(exp(-a*t)*J(0,s*t),(t,0,oo)),s) = -s/(a**2+s**2)**Rational(3,2) # slow
D(Integral(exp(-t**2)*cos(s*t),(t,-oo,oo)),s) = -s/2*sqrt(pi)*exp(-s**2/4)
D(Integral(exp(-a*t)*sin(t)/t,(t,0,oo)),a) = -1/(1+a**2)
D(Integral(t**(x-1)*exp(-t),(t,0,oo)),x) = gamma(x)*polygamma(0,x)
D(Integral(exp(-x*cosh(t)),(t,0,oo)),x) = -besselk(1,x)
D(Integral(cos(s*t)/sqrt(1-t**2),(t,0,1)),s) = -pi/2*J(1,s) # slow
D(Integral(cos(z*sin(t)),(t,0,pi)),z) = -pi*J(1,z) # slow
D(Integral(cos(x*t)/(1+t**2),(t,0,oo)),x) = -pi/2*exp(-x) # slow
D(Integral((x-t)**Rational(3,2),(t,0,x)),x) = x**Rational(3,2)
D(Integral(t*Y(0,x*t),(t,0,1)),x) = D(Y(1,x)/x+2/(pi*x**2),x) # slow
D(Integral(log(1+x*t),(t,0,1)),x) = 1/x-log(1+x)/x**2
D(Integral(u*J(0,u*r)*exp(I*sqrt(k**2-u**2)*x)/sqrt(k**2-u**2),(u,0,oo)),x) = I*Integral(u*J(0,u*r)*exp(I*sqrt(k**2-u**2)*x),(u,0,oo)) # slow
"""

REFUTED = """
D(Integral(s/(t**2+s**2),(t,-1,1)),s) = 2/(1+s**2)
D(Sum(z**m,(m,0,oo)),z) = 1/(1-z) | Abs(z) < 1
"""

DIVERGENT = """
Sum(1/(l + 2), (l, 0, oo)) - Sum(1/(l + 3), (l, 0, oo)) = S(1)/2
Sum(1/(l + x), (l, 0, oo)) = Sum(1/(l + x + 1), (l, 0, oo)) + 1/x
Integral(1/(t + 1), (t, 0, oo)) - Integral(1/(t + 2), (t, 0, oo)) = log(2)
D(Integral(1/t,(t,0,a)),a) = 1/a
D(Integral(a+1/t,(t,0,1)),a) = 1
D(Sum(1/(n+a),(n,1,oo)),a) = -Sum(1/(n+a)**2,(n,1,oo))
D(Integral(1/sqrt(a**2+t**2),(t,-oo,oo)),a) = -Integral(a/(a**2+t**2)**Rational(3,2),(t,-oo,oo))
2*Sum(Abs(sin(m*x)),(m,0,oo)) = Sum(2*Abs(sin(m*x)),(m,1,oo))
2*Sum(1/(2**m-1024),(m,0,oo)) = Sum(2/(2**m-1024),(m,0,oo))
Sum(2*exp(n**2)*cos(n*x)*fibonacci(n),(n,1,oo)) = 2*Sum(exp(n**2)*cos(n*x)*fibonacci(n),(n,1,oo))
Integral(2*cos(s*t)/t,(t,0,oo)) = 2*Integral(cos(s*t)/t,(t,0,oo))
Sum(2/(n*(n-30)),(n,1,oo)) = 2*Sum(1/(n*(n-30)),(n,1,oo))
Sum(2*f(x)*n,(n,1,oo)) = 2*f(x)*Sum(n,(n,1,oo))
Sum(1/n,(n,1,oo))-Sum(1/(n+1),(n,1,oo)) = Sum(1/(n*(n+1)),(n,1,oo)) # slow
Sum(2*n,(n,1,oo)) = 2*Sum(n,(n,1,oo))
Sum((-1)**n*2,(n,1,oo)) = 2*Sum((-1)**n,(n,1,oo))
Sum(2**n*cos(n*x)*2,(n,1,oo)) = 2*Sum(2**n*cos(n*x),(n,1,oo))
Sum(cos(n*x)**2,(n,1,oo))+Sum(sin(n*x)**2,(n,1,oo)) = Sum(1,(n,1,oo))
Integral(1+exp(-t),(t,0,oo))-Integral(1,(t,0,oo)) = 1
Integral(1/t+1,(t,0,1))-Integral(1/t,(t,0,1)) = 1
Integral(1/t**2+1,(t,-1,1))-Integral(1/t**2,(t,-1,1)) = 2
"""

CONVERGENT = """
Integral(2*cos(s*t),(t,0,oo)) = 2*Integral(cos(s*t),(t,0,oo))
Integral(1/sqrt(t)+1,(t,0,1))-Integral(1/sqrt(t),(t,0,1)) = 1
Sum(1/n**2,(n,1,oo))-Sum(1/(n+1)**2,(n,1,oo)) = Sum((2*n+1)/(n*(n+1))**2,(n,1,oo))
"""

x, z, t = sp.symbols("x z t", real=True)
a, k = sp.symbols("a k", positive=True)
n = sp.Symbol("n", integer=True)
S = sg.Spherical()
r, theta, phi = S.coords
SHELL = Integral(sin(t) / sqrt(r**2 + a**2 - 2 * r * a * cos(t)), (t, 0, pi))


@pytest.mark.parametrize("claim", cases(NOT_EXCHANGED))
def test_an_exchange_that_is_not_shown_gives_no_verdict(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "undecided", verdict
    assert "cannot go under" in verdict.reason or "converge uniformly" in verdict.reason


@pytest.mark.parametrize("claim", cases(EXCHANGED))
def test_a_smooth_kernel_keeps_its_verdict(decide, claim):
    verdict = decide(claim, timeout=120)
    assert verdict, verdict


@pytest.mark.parametrize("claim", cases(REFUTED))
def test_a_false_claim_is_refuted_where_the_exchange_holds(decide, claim):
    assert decide(claim).status == "refuted"


@pytest.mark.parametrize("claim", cases(DIVERGENT))
def test_what_diverges_has_no_value(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "undecided", verdict
    assert "diverge" in verdict.reason


@pytest.mark.parametrize("claim", cases(CONVERGENT))
def test_what_converges_is_proved_term_by_term(decide, claim):
    assert decide(claim).status == "proved"


def test_a_verdict_says_how_its_sums_were_read(decide):
    assert "distributions" in decide("D(Sum(sin(n*x)/n,(n,1,oo)),x) = Sum(cos(n*x),(n,1,oo))").notes[0]
    assert (
        "taken to converge" in decide("D(Sum(f(n)*x**n,(n,1,oo)),x) = Sum(n*f(n)*x**(n-1),(n,1,oo))").notes[0]
    )
    assert decide("D(Sum(x**m/factorial(m),(m,0,oo)),x) = Sum(m*x**(m-1)/factorial(m),(m,0,oo))").notes == ()


def test_a_shell_has_a_harmonic_potential_only_off_itself():
    assert sg.verify(S.laplacian(SHELL), 0).status == "undecided"
    assert not sg.verify(S.laplacian(SHELL).doit(), 0)
    assert sg.verify(Derivative(SHELL, r), -2 / r**2, [r > a])
    with pytest.raises(sg.InputError, match="cannot go under"):
        sg.simplify(S.laplacian(SHELL))


def test_a_singular_kernel_is_differenced_where_the_integral_is_smooth():
    slope = Derivative(Integral(sp.atan(1 / (x - t)), (t, -1, 1)), x)
    assert sg.evaluate(slope, {x: 2}) == pytest.approx(math.atan(1 / 3) - math.atan(1), rel=1e-14)
    with pytest.raises(sg.ConvergenceError, match="cannot go under"):
        sg.evaluate(slope, {x: 1})


@pytest.mark.slow
def test_differences_where_the_singularity_lies_in_the_range():
    slope = Derivative(Integral(sp.atan(1 / (x - t)), (t, -1, 1)), x)
    assert sg.evaluate(slope, {x: -0.26}) == pytest.approx(
        math.atan(1 / 0.74) + math.atan(1 / 1.26), rel=1e-14
    )
    strip = Integral(sp.log((x - t) ** 2), (t, -1, 1))
    assert sg.evaluate(Derivative(strip, x, 2), {x: 0.3}) == pytest.approx(2 / 1.3 + 2 / 0.7, rel=1e-14)
    assert sg.evaluate(Derivative(Integral(1 / sqrt(a - t), (t, 0, a)), a), {a: 0.25}) == pytest.approx(
        2, rel=1e-14
    )
    field = sg.lambdify((r, a), Derivative(SHELL, r), errors="nan")([1, 2], 1)
    assert np.isnan(field[0])
    assert field[1] == pytest.approx(-0.5, rel=1e-14)


def test_a_series_is_differentiated_only_where_it_converges_uniformly():
    slope = Derivative(Sum(z**3 / (1 + z**2) ** n, (n, 0, oo)), z)
    values = sg.lambdify((z,), slope, errors="nan")([0, 1])
    assert np.isnan(values[0])
    assert values[1] == pytest.approx(4, rel=1e-13)


def test_an_integral_that_diverges_has_no_derivative():
    with pytest.raises(sg.ConvergenceError):
        sg.evaluate(Derivative(Integral(1 / t, (t, 0, a)), a), {a: 1})


def test_a_positive_symbol_at_zero_gives_the_limit_or_nothing():
    slope = Derivative(Integral(a**2 * sp.exp(-a * t), (t, 0, oo)), a)
    at_zero, inside = sg.lambdify((a,), slope, errors="nan")([0, 0.3])
    assert inside == pytest.approx(1, rel=1e-14)
    assert np.isnan(at_zero) or at_zero == pytest.approx(1, rel=1e-14)


def test_a_sommerfeld_integral_is_differentiated_on_its_axis():
    potential = Integral(sp.besselj(0, t * r) * sp.exp(-t * a), (t, 0, oo))
    assert sg.lambdify((r, a), Derivative(potential, a))(0, 2) == pytest.approx(-0.25, rel=1e-14)
    assert sg.lambdify((r, a), Derivative(potential, r))(0, 2) == 0


def test_the_field_on_a_charged_disc():
    slope = Derivative(Integral(t / sqrt(a**2 + t**2), (t, 0, 1)), a)
    assert sg.evaluate(slope, {a: 0}) == pytest.approx(-1, rel=1e-14)


def test_the_gradient_of_a_plane_wave_in_partial_waves():
    wave = Sum((2 * n + 1) * sp.I**n * sp.jn(n, k * r) * sp.legendre(n, cos(theta)), (n, 0, oo))
    radius, angle = np.array([1.3, 0, 0.7]), np.array([0.9, 0.4, 0])
    along = 1.7j * np.exp(1.7j * radius * np.cos(angle))
    expected = np.stack([along * np.cos(angle), -along * np.sin(angle), 0 * along], axis=-1)
    assert sg.lambdify((k, r, theta), S.grad(wave))(1.7, radius, angle) == pytest.approx(expected, abs=1e-12)
