"""A sum or an integral is compared in every region of its symbols. Symbols are as in conftest.py."""

import pytest
import sympy as sp

from tests.proof.tables import cases

# Each holds where all its symbols are near 1, or on most of its range.
REFUTED = """
Integral(sin((1 + cos(t))*x)/x, (x, 0, oo)) = pi/2
Integral((1 + cos(t))*exp(-(1 + cos(t))*x), (x, 0, oo)) = 1
Integral(exp(-z*x)*J(0, x), (x, 0, oo)) = 1/sqrt(z**2 + 1) | re(z) >= 0
Sum(J(p,a)**2,(p,-200,200)) = 1 # slow
Sum(a**m/factorial(m),(m,0,300)) = exp(a)
Integral(t**2*exp(-t**2*w),(t,0,oo)) = sqrt(pi)/4*sqrt(w**-3) | re(w) > 0
Sum(sin(n*a/2)/n,(n,1,oo)) = (pi-a/2)/2
Sum(sin(n*a/50)/n,(n,1,oo)) = (pi-a/50)/2
Sum(cos(n*a/1000)/n**2,(n,1,oo)) = pi**2/6-pi*a/2000+a**2/4000000
Sum(sin(n*a*b)/n**3,(n,1,oo)) = pi**2*a*b/6-pi*(a*b)**2/4+(a*b)**3/12 | a < 3; b < Rational(22,10) # slow
Sum(sin(n*a)*sin(n*b)/n**2,(n,1,oo)) = a*(pi-b)/2 | a < b; b < Rational(32,10)
Sum((-1)**n*J(0,n*a/7),(n,1,oo)) = -Rational(1,2)
Sum(sinc(n)**m,(n,1,oo)) = Integral(sinc(t)**m,(t,0,oo))-Rational(1,2) | m > 1 # slow
Integral(Product(sinc(t/(2*p+1)),(p,0,n)),(t,0,oo)) = pi/2 # slow
Integral(sinc(t)*sinc(t/20)**n,(t,0,oo)) = pi/2 # slow
Integral(sinc(t)*sinc(t/40)**n,(t,0,oo)) = pi/2 # slow
Integral(sinc(t)*cos(n*t/41),(t,0,oo)) = pi/2
Integral(sin(100*t)*cos(a*t)/t,(t,0,oo)) = pi/2
Integral(sin(a*t)*cos(b*t)**2/t,(t,0,oo)) = pi/2 | a > Rational(19,10)*b
Integral(sin(a*t)*sin(b*t)*sin(k*t)/t**3,(t,0,oo)) = pi*a*b/2 | k > a+Rational(9,10)*b; k > b # slow
Integral(J(0,a*t)*J(1,30*b*t),(t,0,oo)) = 1/(30*b) # slow
Integral(sin(s*t)/t,(t,0,oo))**2 = pi**2/4
Integral(1/(1-a*exp(I*t)/100),(t,0,2*pi)) = 2*pi
Integral(exp(I*t)/(exp(I*t)-z/300),(t,0,2*pi)) = 2*pi # slow
Integral(log(10000-200*a*cos(t)+a**2),(t,0,pi)) = 2*pi*log(100)
Integral(sin(t)/sqrt(a**2+(70*b)**2-140*a*b*cos(t)),(t,0,pi)) = 1/(35*b)
Integral(1/((t-I)*(t+I*(100-a))),(t,-oo,oo)) = 2*pi/(101-a)
Integral(Abs(t-a/100),(t,0,1)) = (a/100)**2-a/100+Rational(1,2)
Integral(sqrt((t-a)**2),(t,0,100)) = a**2-100*a+5000
Integral(exp(-t)*sin(a*t/100)/t,(t,0,oo)) = atan(2*(a/100)/(1-a**2/10000))/2
Integral(cos(n*t)*cos(7*t)*cos(11*t)*cos(19*t)/(sin(t)**2+cos(t)**2),(t,0,2*pi)) = 0 | n > 24 # slow
Sum(Abs(m-a/100)/2**m,(m,0,oo)) = 2
Integral(legendre(n,t)*legendre(20,t)*legendre(21,t),(t,-1,1)) = 0 | n > 40 # slow
Sum(sin(n*sqrt(a)/300)/n,(n,1,oo)) = (pi-sqrt(a)/300)/2
Sum(sin(n*log(1+a)/10)/n,(n,1,oo)) = (pi-log(1+a)/10)/2
Sum(sin((2*m+1)*pi*x/a)/(2*m+1),(m,0,oo)) = pi/4 | x < Rational(101,100)*a
Sum(legendre(m,cos(a/30))/(m+1),(m,0,oo)) = log(1+1/sin(a/60)) # slow
Integral(J(2,t)*J(1,a*t/200),(t,0,oo)) = a/200 # slow
Integral(sinc(t)*sinc(t/40)**41,(t,0,oo)) = pi/2 # slow
Integral(sinc(200*t)*Product(sinc(p*t),(p,1,n)),(t,0,oo)) = pi/400
Integral(atan(tan(t/50)),(t,0,a)) = a**2/100
Integral(cos(t)**n*cos(45*t),(t,0,pi)) = 0
"""

# Beyond a threshold a side diverges, has no value, or differs by less than a sample can show.
UNDECIDED = """
Integral(2*cos(t)*Product(sinc(t/(2*p+1)),(p,0,n)),(t,0,oo)) = pi/2 # slow
Integral(Product(sinc(t/(100*p+1)),(p,0,n)),(t,0,oo)) = pi/2 # slow
Sum((a/100)**m,(m,0,oo)) = 100/(100-a)
Sum(binomial(2*m,m)*(a/500)**m,(m,0,oo)) = 1/sqrt(1-a/125)
Sum(n**(a/100-3),(n,1,oo)) = zeta(3-a/100)
Integral(exp((a-100)*t)*J(0,t),(t,0,oo)) = 1/sqrt(1+(a-100)**2)
Integral(t**(-a/100)*exp(-t),(t,0,oo)) = gamma(1-a/100)
Sum((2*m+1)*jn(m,a)*hn1(m,100),(m,0,oo)) = exp(I*(100-a))/(I*(100-a))
Sum(1/(p-1),(p,0,m)) = -1+m
"""

CHECKED = """
Sum(hermite(m,t)*a**m/factorial(m),(m,0,oo)) = exp(2*t*a-a**2)
Sum(cos(2*n*x)/(4*n**2-1),(n,1,oo)) = Rational(1,2)-pi*Abs(sin(x))/4 # slow
Sum(sin(n*a/50)/n,(n,1,oo)) = (pi-a/50)/2 | a < 100*pi
Sum(cos(n*x)/n,(n,1,oo)) = -log(Abs(2*sin(x/2)))
Sum((-1)**(n+1)*sin(n*x)/n,(n,1,oo)) = atan(tan(x/2)) # slow
Sum(sin(n*a)*sin(n*b)/n**2,(n,1,oo)) = a*(pi-b)/2 | a < b; b < pi
Integral(sin(a*t)*cos(b*t)/t,(t,0,oo)) = pi/2 | a > b # slow
Integral(sin(a*t)*sin(b*t)/t**2,(t,0,oo)) = pi/2*Min(a,b) # slow
Integral(Product(sinc(t/(2*p+1)),(p,0,n)),(t,0,oo)) = pi/2 | n < 7 # slow
Integral(Product(sinc(t/2**p),(p,0,n)),(t,0,oo)) = pi/2 # slow
Integral(J(0,a*t)*J(2,b*t)/t,(t,0,oo)) = (1 - a**2/b**2)/2 | a < b # slow
Integral(log(1-2*a*cos(t)+a**2),(t,0,pi)) = 2*pi*log(Max(1,a))
Integral(sin(t)/sqrt(a**2+b**2-2*a*b*cos(t)),(t,0,pi)) = 2/Max(a,b)
Integral(1/(a+b*cos(t)),(t,0,pi)) = pi/sqrt(a**2-b**2) | a > b
Integral(exp(-a*t)*J(0,b*t),(t,0,oo)) = 1/sqrt(a**2+b**2) # slow
Integral(t**(a-1)/(1+t),(t,0,oo)) = pi/sin(pi*a) | a < 1 # slow
Integral(t**(a-1)*(1-t)**(b-1),(t,0,1)) = gamma(a)*gamma(b)/gamma(a+b)
Sum(z**m/factorial(m),(m,0,oo)) = exp(z)
Sum((2*m+1)*jn(m,a)*hn1(m,b),(m,0,oo)) = exp(I*(b-a))/(I*(b-a)) | a < b # slow
Integral(t**m*exp(-t**2),(t,0,oo)) = gamma((m+1)/2)/2
Integral(sin(t)**n,(t,0,pi)) = sqrt(pi)*gamma((n+1)/2)/gamma(n/2+1)
"""


@pytest.mark.parametrize("claim", cases(REFUTED))
def test_refuted(decide, claim):
    assert decide(claim, timeout=120).status == "refuted"


@pytest.mark.parametrize("claim", cases(UNDECIDED))
def test_undecided_for_a_reason(decide, claim):
    assert decide(claim, timeout=None).status == "undecided"


@pytest.mark.parametrize("claim", cases(CHECKED))
def test_checked(sampling_only, decide, claim):
    assert decide(claim, timeout=120).status == "checked"


@pytest.mark.parametrize("integrand", ["sqrt(1-cos(t))", "sqrt(2-2*cos(t/2)**2)"])
def test_a_root_that_touches_zero_ends_a_region(decide, integrand):
    claim = f"Integral({integrand},(t,0,x/3)) = 2*sqrt(2)*(1-cos(x/6))"
    assert not decide(claim, timeout=None)
    assert decide(f"{claim} | x < 6*pi", timeout=None)


def test_the_sawtooth_is_refuted_with_its_true_value(decide, parse):
    verdict = decide("Sum(sin(n*a/50)/n,(n,1,oo)) = (pi-a/50)/2")
    angle = sp.Mod(verdict.point[parse("a")] / 50, 2 * sp.pi)
    assert float(verdict.lhs_value) == pytest.approx(float((sp.pi - angle) / 2), rel=1e-8)
