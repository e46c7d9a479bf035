"""An approximation is bounded over its whole range. Symbols are as in conftest.py.

Each line is "lhs = rhs | symbol low high; ... | rtol atol", and then a condition if it has one.
"""

import pytest
import sympy as sp

import symgf as sg
from symgf._errors import Unsupported
from symgf.proof.approximation.decision import approximate
from tests.proof.tables import cases

TRUE = """
Abs(hankel1(0,x)) = sqrt(2/(pi*x)) | x 10 1e6 | 1e-2 0
coth(x) = 1/x | x 0 0.1 | 1e-2 0
1/(exp(x)-1) = exp(-x) | x 5 1e4 | 1e-2 0
log(1+exp(x)) = x | x 10 1e4 | 1e-4 0
sqrt(x+x**2) = sqrt(x) | x 0 0.01 | 1e-2 0
(2+cos(x))*(1+1/(3000*cosh(10**4*(x-pi)))) = 2+cos(x) | x 1 30 | 1e-3 0
1/(1+exp(1000*t)) = 0 | t 0.01 1000 | 0 1e-4
J(1,x) = x/2 | x 1e-6 0.1 | 2e-3 0
J(1,x) = x/2 | x 0 0.1 | 2e-3 0
sin(t) = t | t -0.1 0.1 | 2e-3 0
sin(t) = t-t**3/6+t**5/120 | t 0 0.01 | 1e-15 0
(1-cos(t))/t**2 = Rational(1,2) | t -0.1 0.1 | 0 1e-3
log(x) = x-1 | x 0.99 1.01 | 1e-2 0
cos(x) = pi/2-x | x 1.5 1.6 | 1e-2 0
sqrt(a**2+t**2)-a = t**2/(2*a) | a 1 10; t 0 0.1 | 1e-2 0 # slow
sin(t-u) = t-u | t 0 0.1; u 0 0.1 | 1e-2 0
1+x = 1 | x 0 0.3 | 0 0.3
1 = sinc(u*x/(2*y))**2 | u 0 100; x 1e-5 1e-3; y 0.31 0.312 | 1e-2 0
x*hn2(n,x) = I**(n+1)*exp(-I*x) | x 1e7 1e9; n 1 12 | 1e-5 0
D(x*hn2(n,x),x) = I**n*exp(-I*x) | x 1e7 1e9; n 1 12 | 1e-5 0
J(0,x) = sqrt(2/(pi*x))*cos(x-pi/4) | x 100 1e4 | 0 2e-4
J(0,x) = sqrt(2/(pi*x))*cos(x-pi/4) | x 3 100 | 0 2e-2
J(0,x) = sqrt(2/(pi*x))*cos(x-pi/4-1/(8*x)) | x 100 1e6 | 0 1e-6
hankel1(nu,x) = sqrt(2/(pi*x))*exp(I*(x-nu*pi/2-pi/4)) | x 1e3 1e6; nu 0 3 | 1e-2 0
J(nu,x) = (x/2)**nu/gamma(nu+1) | x 1e-3 0.1; nu 0 5 | 1e-2 0 # slow
J(n,x) = (x/2)**n/factorial(n) | x 0 0.1; n 1 20 | 1e-2 0 # slow
besselk(0,x) = sqrt(pi/(2*x))*exp(-x) | x 20 1e5 | 1e-2 0
besseli(1,x) = exp(x)/sqrt(2*pi*x) | x 50 1e5 | 1e-2 0
besselk(0,x) = -log(x/2)-EulerGamma | x 1e-9 0.01 | 1e-3 0 # slow
Y(1,x) = -2/(pi*x) | x 1e-6 0.01 | 1e-3 0 # slow
factorial(n) = sqrt(2*pi*n)*(n/E)**n | n 10 1e6 | 1e-2 0 # slow
gamma(x) = sqrt(2*pi/x)*(x/E)**x*(1+1/(12*x)) | x 10 1e4 | 1e-4 0 # slow
erfc(x) = exp(-x**2)/(x*sqrt(pi)) | x 10 1000 | 1e-2 0
exp(I*k*sqrt(r**2+a**2-2*r*a*cos(theta)))/sqrt(r**2+a**2-2*r*a*cos(theta)) = exp(I*k*(r-a*cos(theta)))/r | k 1 6; r 1e3 1e6; a 0 1; theta 0 pi | 1e-2 0
(1+x)**a = 1+a*x | x 0 0.01; a 0 3 | 1e-3 0
tanh(x) = 1 | x 5 1e6 | 1e-4 0
sqrt(1-t**2) = 1-t**2/2 | t -1 1 | 0 0.6
Abs(t) = sqrt(t**2+Rational(1,10**6)) | t -1 1 | 0 2e-3
tan(x)*(1+x/1000) = tan(x) | x 0 5 | 1e-2 0
Matrix([sin(t),cos(t)]) = Matrix([t,1]) | t -0.1 0.1 | 1e-2 0
sin(t*u) = t*u | t 0 10; u 0 10 | 1e-2 0 | t*u < Rational(1,5) # slow
legendre(n,cos(theta)) = J(0,(n+Rational(1,2))*theta) | n 1 20; theta 1e-3 0.1 | 0 1e-2 # slow
legendre(n,cos(theta)) = 1 | n 1 5; theta 0 0.01 | 1e-2 0
Integral(exp(-t**2),(t,0,x)) = x | x 0 0.1 | 1e-2 0
Integral(1/sqrt(1-x*sin(t)**2),(t,0,pi/2)) = pi/2*(1+x/4) | x 0 0.1 | 1e-2 0
Integral(exp(-t)/(1+x*t),(t,0,oo)) = 1-x | x 0 0.01 | 1e-3 0 # slow
Integral(sin(t)/t,(t,0,x)) = x | x 0.001 0.1 | 1e-3 0 # slow
Sum(1/p,(p,1,n)) = log(n)+EulerGamma | n 100 1e4 | 1e-2 0 # slow
Sum(1/(n**2+x**2),(n,1,oo)) = pi**2/6 | x 0 0.1 | 1e-2 0
Sum(x**m/factorial(m),(m,0,oo)) = 1+x | x 0 0.1 | 1e-2 0
Sum(J(m,x)**2,(m,0,oo)) = 1 | x 0.01 0.1 | 1e-2 0
elliptic_k(x) = pi/2*(1+x/4) | x 0 0.1 | 1e-2 0
airyai(x) = exp(-2*x**Rational(3,2)/3)/(2*sqrt(pi)*x**Rational(1,4)) | x 5 20 | 1e-2 0 # slow
atan(x) = pi/2-1/x | x 10 1e9 | 1e-3 0
zeta(x) = 1/(x-1)+EulerGamma | x 1.001 1.1 | 1e-2 0
"""

# Each fails only beside a pole, a zero, a cut or a narrow peak.
FALSE = """
(2+cos(x))*(1+1/(300*cosh(10**4*(x-pi)))) = 2+cos(x) | x 1 30 | 1e-3 0
J(0,x) = sqrt(2/(pi*x))*cos(x-pi/4) | x 100 1e4 | 0.1 0 # slow
J(0,x) = sqrt(2/(pi*x))*cos(x-pi/4) | x 1e7 1e9 | 0.1 0 # slow
1+Rational(1,10**7)/(x-Rational(1234,1000)) = 1 | x 1 2 | 1e-2 0
1 = 1+Rational(1,10**30)/(x**2-2) | x 1 2 | 1e-2 0
1+exp(-10**14*(x-sqrt(2))**2) = 1 | x 1 2 | 1e-2 0
1+exp(-10**10*((x-sqrt(2))**2+(y-E)**2)) = 1 | x 1 2; y 0 5 | 1e-2 0 # slow
1+Rational(1,10**9)/(x*y-pi) = 1 | x 1 2; y 0 5 | 1e-2 0 # slow
1+Rational(1,10**12)/((x-1)**2+(y-2)**2+(a-Rational(1,3))**2) = 1 | x 0 3; y 0 5; a 0 1 | 1e-2 0 # slow
1+1/(1+10**6*(n-7919)**2) = 1 | n 1 1e6 | 1e-2 0
1+tan(x)/10**9 = 1 | x 0 3 | 1e-2 0
1+gamma(t)/10**12 = 1 | t -3.3 -2.1 | 1e-2 0
1+Rational(1,10**9)/J(n,x) = 1 | n 1 2; x 1 5 | 1e-2 0
Matrix([1,Rational(1,10**9)/(x-sqrt(2))]) = Matrix([1,0]) | x 1 2 | 1e-2 0
sin(x)+Rational(1,10**12) = sin(x) | x 1 4 | 1e-2 0
sin(t) = t+Rational(1,10**20) | t -0.1 0.13 | 1e-2 0
1+H(x-sqrt(2))*H(sqrt(2)+Rational(1,10**9)-x) = 1 | x 1 2 | 1e-2 0
sqrt(-1+I*(x-Rational(199999,100000))/1000) = -I | x 1 2 | 1e-2 0
sqrt(-1+I*((x-sqrt(2))**2-Rational(1,10**12))/1000) = I | x 1 2 | 1e-2 0 # slow
1+Integral(Rational(1,10**12)/((x-sqrt(2))**2+t**2*Rational(1,10**14)+Rational(1,10**14)),(t,0,1)) = 1 | x 1 2 | 1e-2 0 # slow
1+Sum(Rational(1,10**9)/(n**2-x**2),(n,1,oo)) = 1 | x 0.3 1.45 | 1e-2 0 # slow
1+log(Abs(x-sqrt(2)))/10**4 = 1 | x 1 2 | 1e-2 0 # slow
1+Piecewise((1,Eq(x,Rational(1234,1000))),(0,True)) = 1 | x 1 2 | 1e-2 0
1+Rational(1,10**9)/(x*y-pi) = 1 | x 1 2; y 0 5 | 1e-2 0 | x*y > 3 # slow
"""


@pytest.fixture
def stated(parse):
    def arguments(line):
        equation, ranges, tolerances, *given = line.split(" | ")
        over = {symbol: tuple(ends) for symbol, *ends in (map(parse, r.split()) for r in ranges.split(";"))}
        rtol, atol = map(float, tolerances.split())
        ranged = {"over": tuple(over.items()), "rtol": rtol, "atol": atol, "given": (*map(parse, given),)}
        return sg.Step("1", "approximation", *map(parse, equation.split(" = ")), **ranged)

    return arguments


@pytest.mark.parametrize("line", cases(TRUE))
def test_a_true_one_is_checked(stated, line):
    assert approximate(stated(line)).status == "checked"


@pytest.mark.parametrize("line", cases(FALSE))
def test_a_false_one_is_refuted_at_a_point_that_sympy_confirms(stated, line):
    step = stated(line)
    lhs, rhs, over, rtol, atol, given = step.lhs, step.rhs, dict(step.over), step.rtol, step.atol, step.given
    point = approximate(step).point
    assert all(over[symbol][0] <= value <= over[symbol][1] for symbol, value in point.items())
    assert all(condition.subs(point) for condition in given)
    left, right = (sp.Matrix([side]).subs(point).evalf(15 if lhs.has(sp.Sum) else 60) for side in (lhs, rhs))
    assert max(map(abs, left - right)) > atol + rtol * max(map(abs, left))


def test_given_narrows_the_range(parse):
    paper, x, y = sg.Derivation("A far field"), parse("x"), parse("y")
    for label, given in (("1", [y > 10 * x]), ("2", [y > 2 * x])):
        paper.approximation(
            label, sp.sqrt(x**2 + y**2), y, over={x: (1, 2), y: (1, 50)}, rtol=1e-2, given=given
        )
    assert [step.status for step in paper.run()] == ["checked", "refuted"]


def test_what_has_no_bound_is_undecided(parse):
    paper, x = sg.Derivation("Unbounded"), parse("x")
    paper.approximation("1", 1 + sp.log(x) / 10**90, 1, over={x: (0, 1)}, rtol=1e-2)
    verdict = paper.run()["1"].verdict
    assert verdict.status == "undecided" and "no bound" in verdict.reason


def test_a_derivative_goes_under_an_integral_only_where_it_may(stated):
    chord = "D(Integral(sqrt(2-2*cos(u-t)),(t,0,2*pi)),u,2) = -2 | u 0 1 | 1e-2 0"
    with pytest.raises(Unsupported):
        approximate(stated(chord))
    assert approximate(stated("D(Integral(1/(u-t),(t,0,1)),u) = -1/u**2 | u 200 900 | 1e-2 0"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sin(x) = x | x -0.1 0.1 | 1e-2 0", "contradicts"),
        ("1/n = 0 | n 2.2 2.7 | 0 1", "no integer"),
        ("sin(x) = y | x 0 0.1; y 0 0.1 | 1e-2 0 | Eq(x,y)", "no equation"),
    ],
)
def test_ill_formed_ranges(stated, line, message):
    with pytest.raises(sg.InputError, match=message):
        approximate(stated(line))
