"""Claims that fail only where ordinary samples and the normal form do not look. Symbols are as in conftest.py."""

import pytest

import symgf as sg
from tests.proof.tables import cases

# Zero, but only by sampling.
UNPROVED = "atan(x) + atan(1/x) - pi/2"

REFUTED = f"""
J(p**2-1369,0,evaluate=False) = 0
J(p-3*l-40,0) + {UNPROVED} = 0
0**((p-123457)**2) = 0
0**((t-Rational(7,3))**2) = 0
acot(t-Rational(7,3)) + acot(Rational(7,3)-t,evaluate=False) = 0
acoth(t-Rational(7,3)) + acoth(Rational(7,3)-t,evaluate=False) = 0
Sum(exp(2*pi*I*p*n/23),(p,0,22)) = 0 | n > 30
Product(m-p,(p,0,300)) = 0
1/(gamma(p**2-1368)*gamma(1370-p**2)) + {UNPROVED} = 0
binomial(t+Rational(7,3),u+Rational(1,7)) = binomial(t+Rational(7,3),t-u+Rational(46,21))
Sum(KroneckerDelta(t,Rational(7,3))/(p**2+1),(p,0,m)) = 0
im(zeta(Rational(5,2),t),evaluate=False) = 0
im(polygamma(p,t),evaluate=False) = 0
D(t*KroneckerDelta(p*t,0),t) = 0
D(t*KroneckerDelta(u*t,0),t) = 0 | Eq(u,0)
D(Max(n*t,m*t),t) = Piecewise((n,n*t>m*t),(m,n*t<m*t),(777,True))
conjugate(hankel1(n,t),evaluate=False) = hankel2(n,t) | t > -Rational(1,10**60)
conjugate(besselk(n,-x)) = besselk(n,-x) | n > 150; x < 1
airybi(x) = 2*exp(I*pi/6)*airyai(x*exp(2*I*pi/3)) | x > 100
Chi(x) = Shi(x) | x > 1000
Integral(exp(x*(cos(t)-1)),(t,0,pi)) = Integral(exp(x*(cos(t)-1)),(t,0,pi/2)) | x > 100
Integral(exp(-t**2),(t,0,x)) = sqrt(pi)/2 | x > 11
((w+z)/(w*z))**m = (1/(w*z))**m*(w+z)**m + Max(0,1-Abs(m))
"""

# False, or without a meaning.
NEVER_ACCEPTED = f"""
J(p**2+l**2-1378,0) = 0
Integral(exp(-t**2),(t,-50,50)) = sqrt(pi)
Sum(1/(n**2+x**2),(n,1,oo)) = (pi*x-1)/(2*x**2) | x > 9
0**((t**2-7)**2) = 0
Piecewise((1,Eq(1/gamma(t),0)),(0,True)) = 0
Abs(sign(1/gamma(t))) = 1
Piecewise((1,Eq(binomial(t,m),0)),(0,True)) = 0
Piecewise((1,Eq(1/(gamma(t)*gamma(u)),0)),(0,True)) = 0
t = 1 | Eq((t-1)/gamma(t),0)
Sum(Max(0,p-54321),(p,0,m)) = 0
Sum(binomial(p,777),(p,0,m)) = 0
Sum(KroneckerDelta(t,p+Rational(1,3)),(p,0,m)) = 0
{UNPROVED} + Piecewise((m*(m**2-4),(n**2-2*m**2-1)**2<1),(0,True)) = 0
{UNPROVED} + Max(0,sin(t)+sin(11*t+1)+sin(17*t+2)+sin(29*t)+sin(31*t+5)-Rational(9,2)) = 0
delta(t)*sqrt(I*t-1) = I*delta(t)
delta(t)*Y(0,I*t-1) = Y(0,-1)*delta(t)
delta(t)*acot(t) = pi/2*delta(t)
delta(t)*sign(t+u) = 0 | Eq(u,0)
D(Piecewise((1,t>n),(0,True))*Piecewise((1,t>m),(0,True)),t) = delta(t-n)*Piecewise((1,n>m),(0,True)) + delta(t-m)*Piecewise((1,m>n),(0,True))
"""

PROVED = """
P(2*m+1,0,0) = 0
J(m-1,0) = 0 | Eq(m,0)
J(p,0) = KroneckerDelta(p,0)
delta(t-u)*sign(t-s) = delta(t-u)*sign(u-s)
delta(t-n)*Abs(t-m) = delta(t-n)*Abs(n-m)
delta(exp(t)-exp(Rational(1,2))) = exp(-Rational(1,2))*delta(t-Rational(1,2))
delta(sinh(t-1)) = delta(t-1)
D(Abs(u*t),t) = u*sign(u*t)
D(Max(u*t,s*t),t) = u | Eq(u,s)
floor(p/2) + ceiling(p/2) = p
floor(t) + ceiling(-t) = 0
Mod(t,x) = t - x*floor(t/x)
Abs(pi-Rational(314159265358979323846264338327950288419716939937510,10**50),evaluate=False) = pi - Rational(314159265358979323846264338327950288419716939937510,10**50)
"""


@pytest.mark.parametrize("claim", cases(REFUTED))
def test_refuted(decide, claim):
    assert decide(claim).status == "refuted"


@pytest.mark.parametrize("claim", cases(NEVER_ACCEPTED))
def test_never_accepted(decide, claim):
    assert not decide(claim)


@pytest.mark.parametrize("claim", cases(PROVED))
def test_proved(decide, claim):
    assert decide(claim).status == "proved"


@pytest.mark.parametrize(
    "claim", ["fibonacci(m+2) - fibonacci(m+1) - fibonacci(m) = 0", "Sum((-1)**p*binomial(n,p),(p,0,n)) = 0"]
)
def test_what_is_truly_zero_throughout_is_still_checked(decide, sampling_only, claim):
    assert decide(claim).status == "checked"


@pytest.mark.parametrize("product", ["delta(t-pi)*sign(sin(t))", "delta(t)*sign(exp(t)-1)"])
def test_a_jump_is_seen_on_the_support_of_a_delta_however_it_is_written(decide, product):
    with pytest.raises(sg.InputError, match="δ times a jump"):
        decide(f"{product} = 0")


def test_a_counterexample_is_no_zero_of_a_denominator(decide, parse):
    assert decide("u/Abs(u) = sign(u) + exp(-115)").point[parse("u")] != 0
    assert decide("u/Abs(u) = Piecewise((sign(u),Ne(u,0)),(7,True))").status != "refuted"


def test_a_counterexample_is_not_zero_times_a_pole(decide):
    verdict = decide("p*Q(p - 1, 0, z) + (p + 1)*Q(p + 1, 0, z) = (1 + S(10)**-54)*(2*p + 1)*z*Q(p, 0, z)")
    assert verdict.status == "refuted"
    assert all(value > 0 for symbol, value in verdict.point.items() if symbol.is_integer)
