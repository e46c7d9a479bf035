"""Claims are read as their authors mean them: unwritten kinks, floats, ranges, and equations in `given`."""

import math

import pytest
import sympy as sp

import symgf as sg
from tests.proof.tables import cases

UNWRITTEN_JUMPS = """
Subs(D(sqrt(s**2+t**2),s,2),t,0) = 0
D(asech(2+I*s),s) = diff(asech(2+I*s),s)
D(elliptic_e(2+I*s),s) = diff(elliptic_e(2+I*s),s)
D(log(1+a*exp(I*s)/100),s) = I*a*exp(I*s)/(100+a*exp(I*s))
D(LambertW(-1+I*s),s) = diff(LambertW(-1+I*s),s)
D(Sum(atan(1/(s-l)),(l,1,n)),s) = Sum(-1/(1+(s-l)**2),(l,1,n)) | s > 20
D(sqrt((n-7)**2+1-cos(s)),s,2) = diff(sqrt((n-7)**2+1-cos(s)),s,2) # slow
D(atan(1/s)/10**40+s,s) = 1-1/(1+s**2)/10**40
D(atan(1/s)+log(s**2),s) = 2/s-1/(1+s**2)
D(atan(tan(exp(s-40))),s) = exp(s-40)
D(sqrt(1-cos(x/10**12)),x,2) = -sqrt(1-cos(x/10**12))/4/10**24
D(acos(cos(x)),x,2) = 0 | x < Rational(315,100)
D(acot(s),s) = -1/(1+s**2)
D(sqrt(s**2+t**2),s,2) = 0 | Eq(t,0)
D(sqrt(t**2+s**2),t,2) = s**2/(t**2+s**2)**Rational(3,2)
D(log(1000-a+I*s),s) = I/(1000-a+I*s)
D(P(1,1,cos(s)),s,2) = -P(1,1,cos(s))
D(acos(cos(s)),s,2) = 0
D(asin(sin(s)),s,2) = 0
D(atan(tan(s)),s) = 1
D(arg(exp(I*s)),s) = 1
D(log(exp(I*s)),s) = I
D(sqrt(1-cos(s)),s,2) = -sqrt(1-cos(s))/4
D(atan(1/t),t) = -1/(1+t**2)
D(atan2(t,s),t) = s/(s**2+t**2)
D(tanh(1/t),t) = -(1-tanh(1/t)**2)/t**2
D(asin(2*t/(1+t**2)),t,2) = -4*t*sign(1-t**2)/(1+t**2)**2
"""

PROVED = """
D(s/Abs(s),s) = 2*delta(s)
D((s-a)/Abs(s-a),s) = 2*delta(s-a)
D(s**2/Abs(s),s,2) = 2*delta(s)
D(Max(s,0)/s,s) = delta(s)
D(Abs(s)*cot(s),s) = sign(s)*cot(s) - Abs(s)/sin(s)**2 + 2*delta(s)
D(s*besselk(1,Abs(s)),s) = -Abs(s)*besselk(0,Abs(s)) + 2*delta(s)
Integral(D(s/Abs(s),s),(s,-1,1)) = 2
s*cot(s)*delta(s) = delta(s)
Integral(r**2,(r,0,w)) = w**3/3
D(acos(cos(x)),x,2) = 0 | x < pi
D(acos(cos(s)),s,2) = 0 | Ne(sin(s),0)
D(atan(1/t),t) = -1/(1+t**2) | Ne(t,0)
D(atan2(t,x),t) = x/(x**2+t**2)
D(log(t),t) = 1/t
D(sqrt(t),t,2) = -1/(4*t**Rational(3,2))
D(asin(t),t,2) = t/(1-t**2)**Rational(3,2)
D(sqrt(t**2+s**2),t,2) = s**2/(t**2+s**2)**Rational(3,2) | Ne(s,0)
D(P(n,m,cos(theta)),theta,2)+cot(theta)*D(P(n,m,cos(theta)),theta)+(n*(n+1)-m**2/sin(theta)**2)*P(n,m,cos(theta)) = 0
diff(I*exp(I*k*Abs(t))/(2*k),t,2)+k**2*I*exp(I*k*Abs(t))/(2*k)+delta(t) = 0
Integral(sqrt(k**2),(k,s,1)) = (1-s**2)/2 | s >= 0
"""

AT_ONE_POINT = """
D(f(t),t,4) = k**4*f(t) | Eq(D(f(t),t,2),-k**2*f(t))
f(2*t) = f(-2*t) | Eq(f(t),f(-t))
D(y,x) = 2*x | Eq(y,x**2)
D(f(t),t) = 0 | Eq(f(t),0)
"""

CONTRADICTED = """
Sum((2-KroneckerDelta(n,0))*I**n*J(n,a)*cos(n*x),(n,0,oo)) = exp(I*a*cos(x))
Integral(sqrt(k**2)*exp(-k**2),(k,-oo,oo)) = 0
Integral(sin(pi*n),(n,0,1)) = 0
Sum(Abs(m),(m,-2,2)) = 0
Sum(KroneckerDelta(n,0),(n,0,3)) = 0
Sum(Abs(n),(n,3,-3)) = 0
Product(sign(n),(n,-1,1)) = 1
Integral(conjugate(t),(t,0,I)) = -Rational(1,2)
Sum(cos(2*pi*p),(p,Rational(1,2),Rational(3,2))) = 2
"""


@pytest.mark.parametrize("claim", cases(UNWRITTEN_JUMPS))
def test_an_unwritten_kink_or_jump_counts(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "undecided", verdict
    assert "kink or a jump" in verdict.reason


@pytest.mark.parametrize("claim", cases(PROVED))
def test_proved(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "proved", verdict


@pytest.mark.parametrize(
    "claim", ["D(s/Abs(s),s) = 0", "D(sin(s)/Abs(sin(s)),s) = 0", "D((s**2-1)/Abs(s**2-1),s) = 0"]
)
def test_a_zero_over_a_kink_is_a_jump(decide, claim):
    assert not decide(claim)


def test_sign_keeps_its_value_at_zero_where_there_is_no_delta(decide):
    assert decide("sign(t)**2 = 1").status == "refuted"
    assert decide("diff(exp(-Abs(t)),t,2) = exp(-Abs(t)) - delta(t)").status == "refuted"


@pytest.mark.parametrize("claim", cases(AT_ONE_POINT))
def test_a_law_in_given_refutes_nothing(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "undecided", verdict
    assert "at one point only" in verdict.reason


def test_a_claim_that_fails_under_either_reading_is_refuted(decide):
    assert decide("D(f(t),t,2) = k**2*f(t) | Eq(D(f(t),t,2),-k**2*f(t))").status == "refuted"
    assert decide("D(y*x,x) = 2*y | Eq(y,x**2)").status == "refuted"
    assert decide("D(sin(x-a),x) = 0 | Eq(x,a)").status == "refuted"


@pytest.mark.parametrize("claim", cases(CONTRADICTED))
def test_a_range_keeps_to_its_variable(decide, parse, claim):
    with pytest.raises(sg.InputError, match="contradicts the assumption"):
        decide(claim)
    side = parse(claim.split(" = ")[0])
    with pytest.raises(sg.InputError, match="contradicts the assumption"):
        sg.evaluate(side, dict.fromkeys(side.free_symbols, 1))


@pytest.mark.parametrize(
    "claim",
    [
        "Subs(sqrt(a**2),a,-1) = -1",
        "Subs(Abs(a),a,s) = s",
        "Subs(re(t),t,w) = w",
        "Subs(x**n*sign(n),n,0) = 1",
        "Subs(sin(pi*n)+n,n,t) = t",
    ],
)
def test_a_substitution_keeps_to_its_symbol(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "undecided", verdict
    assert "break the assumptions" in verdict.reason


def test_limits_are_of_their_variables_kind(decide):
    assert decide("Sum(cos(2*pi*p),(p,s,s+2)) = 3").status == "undecided"
    assert "Taken as real" in decide("Integral(conjugate(t),(t,0,w)) = w**2/2").notes[0]
    with pytest.raises(sg.InputError, match="sits on the limit"):
        decide("Integral(delta(r)*exp(-r),(r,0,oo)) = 0")


def test_rounding_alone_refutes_nothing():
    x = sp.Symbol("x", positive=True)
    assert "rounding" in sg.verify(5 * (1 / 3) * x, 5 * x / 3).reason
    assert "rounding" in sg.verify(sp.sqrt(4 / 3 * x), 2 * sp.sqrt(x / 3)).reason
    assert "rounding" in sg.verify(sp.gamma(1 / 2) * x, sp.sqrt(sp.pi) * x).reason
    assert sg.verify(5 * (1 / 3) * x, 4 * x / 3).status == "refuted"


def test_a_range_that_may_break_an_assumption_holds_only_where_it_does_not(decide, parse):
    assert decide("Integral(sqrt(k**2),(k,s,1)) = (1-s**2)/2").status == "undecided"
    area, s = parse("Integral(sqrt(k**2),(k,s,1))"), parse("s")
    assert sg.evaluate(area, {s: 0.5}) == pytest.approx(0.375)
    with pytest.raises(sg.ConvergenceError, match="assumption"):
        sg.evaluate(area, {s: -1})


@pytest.mark.parametrize(
    ("top", "bottom"), [(4, 3), (-5, 12), (22, 7), (1, 377), (1000, 3), (1, 10), (10**12, 7)]
)
def test_a_quotient_of_floats_is_that_fraction(top, bottom):
    x = sp.Symbol("x", positive=True)
    assert sg.verify(top / bottom * x, sp.Rational(top, bottom) * x).status == "proved"


@pytest.mark.parametrize(
    ("typed", "meant"), [(0.333333333333, sp.Rational(1, 3)), (math.pi, sp.pi), (1.33, sp.Rational(4, 3))]
)
def test_another_float_is_the_decimal_typed(typed, meant):
    assert sg.verify(sp.Float(typed), meant).status == "refuted"
    assert sg.verify(sp.Float(typed), sp.Rational(repr(typed))).status == "proved"
