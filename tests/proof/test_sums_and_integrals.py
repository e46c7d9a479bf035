import pytest

from tests.proof.tables import cases

PROVED = """
Sum((2*m+1)*jn(m,x)/x,(m,1,oo)) = Sum(jn(l-1,x)+jn(l+1,x),(l,1,oo))
D(Sum(f(m)*J(m,x),(m,0,oo)),x) = Sum(f(m)*(J(m-1,x)-J(m+1,x))/2,(m,0,oo))
Sum(x**m/factorial(m),(m,0,oo)) = 1 + Sum(x**m/factorial(m),(m,1,oo))
Sum(x**m/factorial(m-1),(m,1,oo)) = x*Sum(x**m/factorial(m),(m,0,oo))
Sum(m**2,(m,0,n)) = n*(n+1)*(2*n+1)/6
(1-z)*Sum(z**m,(m,0,n)) = 1 - z**(n+1)
(t-s)*Sum((2*m+1)*legendre(m,t)*legendre(m,s),(m,0,n)) = (n+1)*(legendre(n+1,t)*legendre(n,s) - legendre(n,t)*legendre(n+1,s))
Sum(KroneckerDelta(m,n)*f(m),(m,0,oo)) = f(n)
Sum(cos(m*t),(m,1,3)) = sin(3*t/2)*cos(2*t)/sin(t/2)
Integral(cos(m*phi)*cos(n*phi),(phi,0,2*pi)) = pi*KroneckerDelta(m,n)
Integral(cos(m*phi)*cos(n*phi),(phi,0,2*pi)) = 0 | Ne(m,n)
Integral(cos(m*phi)*sin(l*phi),(phi,-pi,pi)) = 0
Integral(sin(n*pi*t/a)**2,(t,0,a)) = a/2
Integral(cos(s*t),(t,0,1)) = sinc(s)
Integral(t**2*exp(-a*t)*cos(b*t),(t,0,oo)) = 2*a*(a**2-3*b**2)/(a**2+b**2)**3
Integral(P(2,1,cos(theta))**2*sin(theta),(theta,0,pi)) = Rational(12,5)
Integral(D(f(t)*exp(t),t),(t,0,x)) = f(x)*exp(x) - f(0)
D(Integral(f(t)*sin(x-t),(t,0,x)),x,2) + Integral(f(s)*sin(x-s),(s,0,x)) = f(x)
Integral(f(t)*(J(0,t)+J(2,t)),(t,1,2)) = 2*Integral(f(s)*J(1,s)/s,(s,1,2))
"""

BY_AXIOM = """
Integral(exp(I*u*(t-s)),(u,-oo,oo)) = 2*pi*delta(t-s) # completeness
Integral(u*exp(-I*u*t),(u,-oo,oo)) = 2*pi*I*delta(t,1) # completeness
Integral(k*J(m,k*a)*J(m,k*b),(k,0,oo)) = delta(a-b)/b # completeness
Sum((2*m+1)*legendre(m,t)*legendre(m,s),(m,0,oo)) = 2*delta(t-s) | t > -1; t < 1; s > -1; s < 1 # completeness
"""

CHECKED = """
Sum(J(p,x)*exp(I*p*t),(p,-oo,oo)) = exp(I*x*sin(t)) # slow
J(0,x)**2 + 2*Sum(J(n,x)**2,(n,1,oo)) = 1 # slow
Sum((2*m+1)*jn(m,z)**2,(m,0,oo)) = 1 # slow
Sum(J(p,x)*J(n-p,y),(p,-oo,oo)) = J(n,x+y) # slow
Sum(legendre(m,cos(theta))*(x/(1+x))**m,(m,0,oo)) = 1/sqrt(1-2*x/(1+x)*cos(theta)+(x/(1+x))**2) # slow
Sum(x**m,(m,0,oo)) = 1/(1-x) | x < 1 # slow
Sum(1/n**2,(n,1,oo)) = pi**2/6
Sum((-1)**m/(2*m+1),(m,0,oo)) = pi/4
Sum(1/(n**2+a**2),(n,1,oo)) = (pi*a*coth(pi*a)-1)/(2*a**2) # slow
Sum(1/n**(1+x),(n,1,oo)) = zeta(1+x)
Sum(sin(n*x)/n,(n,1,oo)) = (pi-x)/2 | x < 2*pi # slow
Sum(binomial(n,m)**2,(m,0,n)) = binomial(2*n,n)
Integral(exp(I*x*cos(t))*cos(m*t),(t,0,2*pi)) = 2*pi*I**m*J(m,x) # slow
Integral(exp(-a*t**2)*cos(s*t),(t,-oo,oo)) = sqrt(pi/a)*exp(-s**2/(4*a)) # slow
Integral(J(0,k*t),(t,0,oo)) = 1/k # slow
Integral(sin(s*t)/t,(t,0,oo)) = pi/2*sign(s) # slow
Integral(jn(m,t)**2,(t,0,oo)) = pi/(2*(2*m+1)) # slow
Integral(cos(a*t)/sqrt(1+t**2)**3,(t,0,oo)) = a*besselk(1,a) # slow
Integral(t**(x-1)*exp(-t),(t,0,oo)) = gamma(x) # slow
Integral(log(t)/sqrt(t),(t,0,1)) = -4
Integral(Abs(cos(t)),(t,0,5)) = 4 + sin(5)
Integral(t*J(m,a*t)**2,(t,0,1)) = J(m+1,a)**2/2 | Eq(J(m,a),0) # slow
Integral(t*J(m,a*t)*J(m,b*t),(t,0,1)) = 0 | Eq(J(m,a),0); Eq(J(m,b),0); a < b # slow
Integral(legendre(m,t)*legendre(l,t),(t,-1,1)) = 2*KroneckerDelta(m,l)/(2*m+1)
I*Integral(u*J(0,u*r)*exp(I*sqrt(k**2-u**2)*x)/sqrt(k**2-u**2),(u,0,oo)) = exp(I*k*sqrt(r**2+x**2))/sqrt(r**2+x**2) # slow
"""

REFUTED = """
Integral(sin(x),(t,a,a),(x,0,b)) = 1
Integral(cos(m*phi)*cos(n*phi),(phi,0,2*pi)) = 0
Integral(cos(m*phi)**2,(phi,0,2*pi)) = pi
Integral(exp(I*(p-1234)*phi),(phi,0,2*pi)) = 0
Integral(cos(nu*phi)*sin(mu*phi),(phi,0,2*pi)) = 0
Integral(legendre(m,t)*legendre(l,t),(t,-1,1)) = 0
Integral(legendre(m,t)*legendre(7,t),(t,-1,1)) = 0
Integral(legendre(m,t)*legendre(l+5,t),(t,-1,1)) = 0
Integral(sin(s*t)/t,(t,0,oo)) = pi/2
Integral(J(0,a*t)*J(1,b*t),(t,0,oo)) = 1/b # slow
Integral(exp(-t)+exp(-10**6*(t-5)**2),(t,0,oo)) = 1
Sum(sin(n*x)/n,(n,1,oo)) = (pi-x)/2
Sum((-1)**(n+1)*sin(n*x)/n,(n,1,oo)) = x/2 | x < 4
Sum((-1)**(n+1)*sin(n*x)/n,(n,1,oo)) = x/2 | x <= pi
Sum(cos(n*x)/n**2,(n,1,oo)) = pi**2/6 - pi*x/2 + x**2/4 | x < Rational(13,2)
Sum(x**m*(1-x),(m,0,oo)) = 1 | x <= 1
Integral(sin(a*t)*cos(t)/t,(t,0,oo)) = pi/2 | a >= 1
Integral(log(1-2*a*cos(t)+a**2),(t,0,pi)) = 0 | a < Rational(101,100)
Integral(legendre(n,t)*legendre(m+l+3,t),(t,-1,1)) = 0
Integral(legendre(m,t)*legendre(30,t),(t,-1,1)) = 0 # slow
Integral(legendre(m,t)*legendre(3*l+20,t),(t,-1,1)) = 0 # slow
Integral(cos(n*t)/(2+cos(7*t)**2),(t,0,2*pi)) = 0
Integral(H(sin(t)-Rational(9999,10000)),(t,0,3)) = 0
Integral(1+exp(-10**6*sin(t-1)**2),(t,0,3)) = 3
Integral(exp(-t**2)+exp(-(t**3-1000)**2),(t,-oo,oo)) = sqrt(pi)
Sum(x**m/factorial(m),(m,1,oo)) = exp(x)
Sum(x**m/factorial(m),(m,0,oo)) = exp(x) + Rational(1,10**30) # slow
Sum(x**m/factorial(m),(m,0,oo)) = Sum(x**m/factorial(m),(m,1,oo))
Sum(2**(-m)+exp(-(m-300)**2),(m,0,oo)) = 2
Sum(m**2,(m,0,n)) = n*(n+1)*(2*n+1)/6 + (n-1)*(n-2)*(n-3)
Sum(KroneckerDelta(m,p)*m,(m,0,oo)) = p
Integral(exp(I*u*t),(u,-oo,oo)) = delta(t)
"""

# A side diverges, though acceleration or a formal step would give it the value claimed.
NEVER_ACCEPTED = """
Sum(x**m,(m,0,oo)) = 1/(1-x)
Sum((-1)**m,(m,0,oo)) = Rational(1,2)
Sum(n,(n,1,oo)) = Rational(-1,12)
Sum(1/sqrt(n),(n,1,oo)) = zeta(Rational(1,2)) # slow
Sum((-1)**n*(1+100/n),(n,1,oo)) = -Rational(1,2) - 100*log(2)
Sum(2**m,(m,0,oo)) = 1 + 2*Sum(2**(m-1),(m,1,oo)) - 1 + Sum(2**m,(m,0,oo)) - Sum(2**(m+1),(m,0,oo))
Integral(sin(t),(t,0,oo)) = 1
Integral(exp(-s*t),(t,0,oo)) = 1/s
Integral(1/t,(t,-1,1)) = 0
Integral(1/t**2,(t,-1,1)) = -2
Integral(D(1/t,t),(t,-1,1)) = 2
Integral(exp(I*u*t),(u,-oo,oo)) = 0
"""


@pytest.mark.parametrize("claim", cases(PROVED))
def test_proved_with_no_axiom(decide, claim):
    verdict = decide(claim)
    assert (verdict.status, verdict.axioms) == ("proved", ()), verdict


@pytest.mark.parametrize("line", cases(BY_AXIOM))
def test_an_axiom_is_named(decide, line):
    claim, axiom = line.split(" # ")
    verdict = decide(claim)
    assert (verdict.status, verdict.axioms) == ("proved", (axiom,)), verdict


@pytest.mark.parametrize("claim", cases(CHECKED))
def test_checked(decide, sampling_only, claim):
    verdict = decide(claim, timeout=60)
    assert verdict.status == "checked", verdict
    assert verdict.digits >= 20


@pytest.mark.parametrize("claim", cases(REFUTED))
def test_refuted(decide, claim):
    verdict = decide(claim, timeout=60)
    assert verdict.status == "refuted", verdict


@pytest.mark.parametrize("claim", cases(NEVER_ACCEPTED))
def test_never_accepted(decide, claim):
    assert not decide(claim)
