import pytest

import symgf as sg
from tests.proof.tables import cases

PROVED = """
t*delta(t,1) + delta(t) = 0
t**2*delta(t,2) = 2*delta(t)
t**3*delta(t,2) = 0
f(t)*delta(t-s,1) = f(s)*delta(t-s,1) - D(f(s),s)*delta(t-s)
f(t)*delta(t,2) = f(0)*delta(t,2) - 2*Subs(D(f(t),t),t,0)*delta(t,1) + Subs(D(f(t),t,2),t,0)*delta(t)
delta(3*t-2) = delta(t-Rational(2,3))/3
delta(-2*t+s,1) = -delta(t-s/2,1)/4
delta(k*t-1) = delta(t-1/k)/k
delta(k*(t-s),2) = delta(t-s,2)/k**3
delta(t**2-a**2) = (delta(t-a)+delta(t+a))/(2*a)
delta(x**2-a**2) = delta(x-a)/(2*a)
delta(cos(x)-cos(y)) = delta(x-y)/sin(x) | x < pi; y < pi
delta(t-s)*delta(s-u) = delta(t-u)*delta(s-u)
delta(t+s)*delta(t-s) = delta(t)*delta(s)/2
delta(z-w)*z = delta(z-w)*w
H(t)**2 = H(t)
H(t) + H(-t) = 1
H(t-a)*H(t) = H(t-a)
H(k*t) = H(t)
sign(t) = 2*H(t) - 1
D(H(t)**3,t) = delta(t)
D(H(1-2*t),t) = -delta(t-Rational(1,2))
D(H(t-s),s) = -delta(t-s)
D(1/(1+H(t)),t) = -delta(t)/2
D(Abs(t),t) = sign(t)
D(Abs(t),t,2) = 2*delta(t)
D(Abs(t)**3,t,4) = 12*delta(t)
D(Abs(t),t)**2 = 1
D(Abs(z*t),t,2) = 2*Abs(z)*delta(t)
D(atan(1/t),t) = -1/(1+t**2) | Ne(t,0)
D(sqrt(t**2+2*t+1),t,2) = 2*delta(t+1)
D(Abs(t**2-1),t,2) = 2*sign(t**2-1) + 4*delta(t-1) + 4*delta(t+1)
D(exp(I*k*Abs(t-s)),t,2) + k**2*exp(I*k*Abs(t-s)) = 2*I*k*delta(t-s)
D(Piecewise((t,t<1),(2,True)),t) = H(1-t) + delta(t-1)
D(sin(k*Min(x,y))*exp(I*k*Max(x,y)),x,2) + k**2*sin(k*Min(x,y))*exp(I*k*Max(x,y)) = -k*delta(x-y)
D(H(t)*H(s),t,s) = delta(t)*delta(s)
Abs(t)*delta(t) = 0
H(t-a)*delta(t) = 0
H(t-s)*delta(t-u) = H(u-s)*delta(t-u)
D(H(t),t) = 0 | t > 0
Integral(r**2*delta(1-r,1),(r,0,3)) = 2
Integral(f(t)*delta(t-s),(t,-oo,oo)) = f(s)
Integral(f(t)*delta(2*t-s,2),(t,-oo,oo)) = Subs(D(f(t),t,2),t,s/2)/8
Integral(cos(t)*delta(t-s),(t,0,1)) = cos(s)*(H(s)-H(s-1))
Integral(cos(t)*delta(t-s),(t,1,0)) = -cos(s) | s > 0; s < 1
Integral(delta(t-5),(t,0,3)) = 0
Integral(delta(t),(t,-oo,s)) = H(s)
Integral(delta(t-s,1),(t,-oo,u)) = delta(u-s)
Integral(delta(t-s)*delta(t-u),(t,-oo,oo)) = delta(s-u)
Integral(t*s*delta(t-1)*delta(s-2),(t,0,3),(s,0,3)) = 2
Integral(H(t-s)*exp(-t),(t,0,oo)) = exp(-Max(s,0))
Integral(Abs(t-x),(t,0,1)) = x**2-x+Rational(1,2) | x < 1
Integral(exp(-a*Abs(t))*exp(I*s*t),(t,-oo,oo)) = 2*a/(a**2+s**2)
D(Integral(Abs(t-s)*f(t),(t,-1,1)),s,2) = 2*f(s) | s > -1; s < 1
D(1/(t**2+s**2),t) = -2*t/(t**2+s**2)**2
D(1/sqrt(t**2+s**2+u**2),t,2) + D(1/sqrt(t**2+s**2+u**2),s,2) + D(1/sqrt(t**2+s**2+u**2),u,2) = -4*pi*delta(t)*delta(s)*delta(u)
D(log(t**2+s**2),t,2) + D(log(t**2+s**2),s,2) = 4*pi*delta(t)*delta(s)
D(log(t**2+s**2),t,2) + D(log(t**2+s**2),s,2) = 0 | Ne(t**2+s**2,0)
D(hankel1(0,k*sqrt(t**2+s**2)),t,2) + D(hankel1(0,k*sqrt(t**2+s**2)),s,2) + k**2*hankel1(0,k*sqrt(t**2+s**2)) = 4*I*delta(t)*delta(s)
"""

REFUTED = """
delta(t) = 0
t*delta(t,1) = 0
delta(2*t) = delta(t)
delta(-2*t,1) = delta(t,1)/4
delta(t-s) = delta(t+s)
f(t)*delta(t,1) = f(0)*delta(t,1)
D(H(t),t) = 0
D(Abs(t),t,2) = 0
D(sqrt(t**2+2*t+1),t,2) = 0
D(Max(t,0),t,2) = 0
D(sqrt(expand((t-s-u-nu-mu)**2)),t,2) = 0
D(H(t)**2,t) = 2*delta(t)
D(Piecewise((t,t<1),(2,True)),t) = H(1-t)
Integral(r**2*delta(1-r,1),(r,0,3)) = -2
Integral(cos(t)*delta(t-s),(t,0,1)) = cos(s)
D(1/sqrt(t**2+s**2+u**2),t,2) + D(1/sqrt(t**2+s**2+u**2),s,2) + D(1/sqrt(t**2+s**2+u**2),u,2) = 0
"""

# No rule applies, and the classical derivative alone would accept them.
UNDECIDED = """
D(log(t**2+s**2),t,2) + D(log(t**2+s**2),s,2) = 0
D(1/(t+I*s),t) + I*D(1/(t+I*s),s) = 0
D(floor(t),t) = 0
D(atan(1/t),t) = -1/(1+t**2)
D(atan(1/t),t) = -1/(1+t**2) + pi*delta(t)
Integral(D(atan(1/t),t),(t,-1,1)) = -pi/2
Integral(D(acot(t),t),(t,-oo,oo)) = -pi
D(Abs(sin(t)),t,2) = -Abs(sin(t))
delta(t)/t = 0
floor(t)*delta(t) = 0
delta(t-a) = delta(t-b) | Eq(a,b)
"""


@pytest.mark.parametrize("claim", cases(PROVED))
def test_proved(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "proved", verdict


@pytest.mark.parametrize("claim", cases(REFUTED))
def test_refuted(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "refuted", verdict


@pytest.mark.parametrize("claim", cases(UNDECIDED))
def test_undecided_with_a_reason(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "undecided", verdict
    assert verdict.reason


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("delta(t)**2 = 0", "δ·δ"),
        ("t*delta(t)*delta(2*t,1) = 0", "δ·δ"),
        ("D(H(t-s),t)*delta(s-t) = 0", "δ·δ"),
        ("H(t)*delta(t) = delta(t)/2", "δ times a jump"),
        ("sign(t)*delta(t) = 0", "δ times a jump"),
        ("H(s-t)*delta(t-s,1) = 0", "δ times a jump"),
        ("Abs(t)*delta(t,1) = 0", "δ times a jump"),
        ("Integral(delta(t),(t,0,1)) = Rational(1,2)", "δ times a jump"),
        ("exp(delta(t)) = 1", "no meaning"),
        ("1/delta(t) = 1", "no meaning"),
    ],
)
def test_products_with_no_value_are_refused_by_name(decide, claim, message):
    with pytest.raises(sg.InputError, match=message):
        decide(claim)


@pytest.mark.parametrize(
    ("square", "given", "status"),
    [
        ("1+a**2-2*a*cos(t)", "", "undecided"),
        ("a**2+b**2+2*a*b*cos(t-s)", "", "undecided"),
        ("t**2+s**2", "", "undecided"),
        ("1+a**2-2*a*cos(t)", " | a < 1", "proved"),
        ("1+a**2-2*a*cos(t)", " | Ne(1+a**2-2*a*cos(t),0)", "proved"),
        ("t**2+a**2", "", "proved"),
    ],
)
def test_a_kink_at_one_value_of_a_parameter_is_not_exempt(decide, square, given, status):
    assert decide(f"D(sqrt({square}),t,2) = diff(sqrt({square}),t,2){given}").status == status
