"""Identities that are in no reference file. The names of the symbols are explained in conftest.py."""

import pytest

from tests.proof.tables import cases

PROVED = """
J(nu,z)*J(-nu+1,z) + J(-nu,z)*J(nu-1,z) = 2*sin(pi*nu)/(pi*z)
J(nu+40,z) + J(nu+42,z) = 2*(nu+41)/z*J(nu+41,z)
J(Rational(-1,3),z) + J(Rational(5,3),z) = 4/(3*z)*J(Rational(2,3),z)
J(Rational(1,2),x) = sqrt(2/(pi*x))*sin(x)
J(n+Rational(1,2),x) = sqrt(2*x/pi)*jn(n,x)
Y(nu,z)*sin(pi*nu) = J(nu,z)*cos(pi*nu) - J(-nu,z)
hankel1(-nu,z) = exp(I*pi*nu)*hankel1(nu,z)
hankel1(nu,I*x) = 2/(pi*I)*exp(-I*pi*nu/2)*besselk(nu,x)
J(nu,I*x) = exp(I*pi*nu/2)*besseli(nu,x)
besselk(nu,z)*sin(pi*nu) = pi/2*(besseli(-nu,z) - besseli(nu,z))
besselk(Rational(3,2),x) = sqrt(pi/(2*x))*exp(-x)*(1 + 1/x)
D(z**nu*besselk(nu,z),z) = -z**nu*besselk(nu-1,z)
D(J(nu,sqrt(k**2-w**2)*r),w) = -w*r/sqrt(k**2-w**2)*(J(nu-1,sqrt(k**2-w**2)*r) - J(nu+1,sqrt(k**2-w**2)*r))/2
hn1(0,z) = -I*exp(I*z)/z
hn2(2,z) = -I*exp(-I*z)/z*(1 - 3*I/z - 3/z**2)
jn(n,-z) = (-1)**n*jn(n,z)
hn1(n,-z) = (-1)**n*hn2(n,z)
yn(n,x) = (-1)**(n+1)*jn(-n-1,x)
jn(n+2,z)*yn(n,z) - jn(n,z)*yn(n+2,z) = (2*n+3)/z**3
spherical_k(0,z) = pi*exp(-z)/(2*z)
spherical_i(1,z) = cosh(z)/z - sinh(z)/z**2
D(riccati_h1(nu,z),z,2) = (nu*(nu+1)/z**2 - 1)*riccati_h1(nu,z)
riccati_j(n,z).diff(z) = riccati_j(n-1,z) - n*riccati_j(n,z)/z
riccati_i(n,z)*D(riccati_k(n,z),z) - D(riccati_i(n,z),z)*riccati_k(n,z) = -pi/2 # slow
(n-m+1)*assoc_legendre(n+1,m,t) = (2*n+1)*t*assoc_legendre(n,m,t) - (n+m)*assoc_legendre(n-1,m,t)
(nu-mu+2)*Q(nu+2,mu,z) = (2*nu+3)*z*Q(nu+1,mu,z) - (nu+mu+1)*Q(nu,mu,z)
P(nu,m+2,t) + 2*(m+1)*t/sqrt(1-t**2)*P(nu,m+1,t) = -(nu-m)*(nu+m+1)*P(nu,m,t)
2*D(P(n,m,cos(theta)),theta) = P(n,m+1,cos(theta)) - (n+m)*(n-m+1)*P(n,m-1,cos(theta)) | theta < pi
-2*m*P(n,m,cos(theta))/sin(theta) = P(n-1,m+1,cos(theta)) + (n+m)*(n+m-1)*P(n-1,m-1,cos(theta)) | theta < pi
P(n,m,-t) = (-1)**(n+m)*P(n,m,t)
P(-nu-1,m,t) = P(nu,m,t)
P(n,-m,t) = (-1)**m*factorial(n-m)/factorial(n+m)*P(n,m,t) | m <= n
P(n,n+m+1,t) = 0
P(n,n,cos(theta)) = (-1)**n*factorial2(2*n-1)*sin(theta)**n | theta < pi
P(3,2,t) = 15*t*(1-t**2)
Q(1,0,t) = t*atanh(t) - 1
P(x,m,-cos(theta)) = cos(pi*(x+m))*P(x,m,cos(theta)) - 2/pi*sin(pi*(x+m))*Q(x,m,cos(theta))
D(legendre(n+1,z) - legendre(n-1,z),z) = (2*n+1)*legendre(n,z)
D(Ynm(n,m,theta,phi),phi) = I*m*Ynm(n,m,theta,phi)
D(sin(theta)*D(Ynm(n,m,theta,phi),theta),theta)/sin(theta) = (m**2/sin(theta)**2 - n*(n+1))*Ynm(n,m,theta,phi)
Ynm(1,1,theta,phi) = -sqrt(3/(8*pi))*sin(theta)*exp(I*phi) | theta < pi
Ynm(n,m,pi-theta,phi+pi) = (-1)**n*Ynm(n,m,theta,phi)
gamma(z)*gamma(1-z) = pi/sin(pi*z)
gamma(2*z) = 2**(2*z-1)*gamma(z)*gamma(z+Rational(1,2))/sqrt(pi)
gamma(n+Rational(1,2)) = factorial(2*n)*sqrt(pi)/(4**n*factorial(n))
gamma(Rational(1,3))*gamma(Rational(2,3)) = 2*pi/sqrt(3)
binomial(n+1,m+1) = binomial(n,m) + binomial(n,m+1)
rf(z,n+1) = z*rf(z+1,n)
beta(x+1,y) = beta(x,y)*x/(x+y)
sqrt(x*y) = sqrt(x)*sqrt(y)
sqrt(t**2+2*t+1) = Abs(t+1)
(sqrt(z)+1)*(sqrt(z)-1) = z-1
1/(sqrt(x+1)-sqrt(x)) = sqrt(x+1)+sqrt(x)
(x**Rational(1,3)+1)**3 = x + 3*x**Rational(2,3) + 3*x**Rational(1,3) + 1
sqrt(a**2-b**2) = I*sqrt(b**2-a**2) | a < b
sqrt(1-cos(theta)**2) = Abs(sin(theta))
sqrt((1-cos(theta))/2) = sin(theta/2) | theta < pi
(z*w)**n = z**n*w**n
(-z)**p = (-1)**p*z**p
x**(nu+mu) = x**nu*x**mu
log(x**2*y) = 2*log(x) + log(y)
log(-x) = log(x) + I*pi
cos(pi*(n+m)/2)**2 = (1+(-1)**(n+m))/2
I**(2*n) = (-1)**n
cosh(z)**2 - sinh(z)**2 = 1
tanh(z+w) = (tanh(z)+tanh(w))/(1+tanh(z)*tanh(w))
sin(z+I*w) = sin(z)*cosh(w) + I*cos(z)*sinh(w)
cos(t+pi/3) + cos(t-pi/3) = cos(t)
sin(2*asin(z)) = 2*z*sqrt(1-z**2)
acos(cos(theta)) = theta | theta < pi
D(atan2(t,x),t) = x/(x**2+t**2)
Abs(z*w)**2 = z*conjugate(z)*w*conjugate(w)
Abs(exp(z)+1)**2 = exp(2*re(z)) + 2*exp(re(z))*cos(im(z)) + 1
Abs(hn1(n,x))**2 = jn(n,x)**2 + yn(n,x)**2
im(conjugate(hankel1(n,x))*D(hankel1(n,x),x)) = 2/(pi*x)
conjugate(riccati_h1(n,x)) = riccati_h2(n,x)
Max(t,s) + Min(t,s) = t+s
Max(t,s) = (t+s+Abs(t-s))/2
Piecewise((t,t>0),(-t,True)) = Abs(t)
KroneckerDelta(m,l)*(m-l) = 0
KroneckerDelta(m,l)*J(m,x) = KroneckerDelta(m,l)*J(l,x)
t*sinc(t) = sin(t)
D(f(x*y)*g(x),x) = y*Subs(D(f(u),u),u,x*y)*g(x) + f(x*y)*D(g(x),x)
f(sin(t)**2) = f(1-cos(t)**2)
D(erf(z),z,2) = -2*z*D(erf(z),z)
J(nu-1,x) = -J(nu+1,x) | Eq(J(nu,x),0)
D(J(nu,x),x)*Y(nu,x) = -2/(pi*x) | Eq(J(nu,x),0)
x**2 + y**2 = k**2 | Eq(y,sqrt(k**2-x**2))
(t**2+s**2)**2 = k**4 | Eq(t**2+s**2,k**2)
cos(2*t) = 1 | Eq(sin(t),0)
f(a)*g(a) = 0 | Eq(f(a),0)
z**3 = 1 | Eq(z**2+z+1,0)
Abs(n-m) = n-m | m <= n
hermite(n+1,z) = 2*z*hermite(n,z) - 2*n*hermite(n-1,z)
"""

CHECKED = """
atan(x) + atan(1/x) = pi/2
cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) = Rational(1,2)
sqrt(3+2*sqrt(2)) = 1 + sqrt(2)
log(exp(I*t)) = I*t | t > -pi; t <= pi
fibonacci(n+2) = fibonacci(n+1) + fibonacci(n)
chebyshevt(n,cos(t)) = cos(n*t) # slow
airyai(x) = sqrt(x/3)/pi*besselk(Rational(1,3),2*x**Rational(3,2)/3)
P(nu,Rational(1,2),cos(theta)) = sqrt(2/(pi*sin(theta)))*cos((nu+Rational(1,2))*theta) | theta < pi # slow
"""

REFUTED = """
sqrt(z*w) = sqrt(z)*sqrt(w)
sqrt(t*s) = sqrt(t)*sqrt(s)
sqrt(1/z) = 1/sqrt(z)
sqrt(z**2-1) = sqrt(z-1)*sqrt(z+1)
conjugate(sqrt(z)) = sqrt(conjugate(z))
conjugate(log(t)) = log(t)
log(z*w) = log(z) + log(w)
log(t**2) = 2*log(t)
log(exp(z)) = z
(z**w)**2 = (z**2)**w
(t**3)**Rational(1,3) = t
exp(I*t)**nu = exp(I*nu*t)
asin(sin(x)) = x
acos(cos(x/10**30)) = x/10**30
atan(t) + atan(1/t) = pi/2
atan(x) + atan(y) = atan((x+y)/(1-x*y))
acosh(z) = log(z+sqrt(z**2-1))
sqrt(1-cos(theta)**2) = sin(theta)
Abs(x-10**9) = 10**9 - x
sqrt((x-10**40)**2) = 10**40 - x
H(x-1)*H(1+Rational(1,10**40)-x) = 0
sqrt(x-1)*sqrt(1/(x-1)) = 1
sign(t)**2 = 1
sign(m) = 1
H(p)**2 = H(p)
0**m = 0
floor(x/10**6) = 0
KroneckerDelta(n,137) = 0
KroneckerDelta(n,3*m+1000) = 0
Piecewise((1,Eq(t,s)),(0,True)) = 0
(-1)**(2*nu) = 1
sin(pi*n/2) = 0
(-1)**(n*(n+1)/2) = (-1)**n
J(-nu,x) = (-1)**nu*J(nu,x)
jn(nu,-x) = (-1)**nu*sqrt(pi/(2*x))*Y(nu,x)
jn(0,t) = sqrt(pi/(2*t))*J(Rational(1,2),t)
Y(n,-x) = (-1)**n*Y(n,x)
conjugate(hankel1(n,t)) = hankel2(n,t)
conjugate(J(nu,z)) = J(nu,conjugate(z))
P(nu,m,-t) = (-1)**(nu+m)*P(nu,m,t)
P(n,-m,-t) = (-1)**(n+m)*P(n,-m,t)
P(n,m+1,cos(theta)) = D(P(n,m,cos(theta)),theta) - m*cot(theta)*P(n,m,cos(theta))
P(n,m,t)*KroneckerDelta(m,n) = 0
binomial(p,m) = binomial(p,p-m)
1/gamma(p) = 0
gamma(2*z) = 2**(2*z-1)*gamma(z)*gamma(z+Rational(1,2))/sqrt(pi) + Rational(1,10**200)
atan(x) + atan(1/x) = pi/2 + exp(-300)
atan(x) + atan(1/x) = pi/2*(1+Rational(1,10**90))
sin(t)**2 + cos(t)**2 = 1 + exp(-1000-x)
tanh(x+1000) = 1
erf(x+20) = 1
cos(x/10**100) = 1
f(t) = f(-t)
conjugate(f(t)) = f(t)
D(f(t)*g(t),t) = D(f(t),t)*D(g(t),t)
D(J(nu,x),x) = 0 | Eq(J(nu,x),0)
D(t**2,t) = D(s**2,t) | Eq(t,s)
J(n-1,z) = -J(n+1,z) | Eq(J(n,z),0)
t = 0 | Eq(t*s,0)
t = 1 | Eq(t**2,1)
cos(t) = 1 | Eq(sin(t),0)
conjugate(sqrt(z+2)) = sqrt(conjugate(z)+2)
sqrt(1/(z+20)) = 1/sqrt(z+20)
log(1/(z-I)) = -log(z-I)
conjugate(Y(0,z+I)) = Y(0,conjugate(z)-I) # slow
sqrt(1/(t+I*(s-3))) = 1/sqrt(t+I*(s-3)) # slow
log(exp(I*t)) = I*t | t >= -pi; t <= pi
atan2(sin(t),cos(t)) = t | t >= -pi; t < pi
log(exp(z)) = z | Abs(z) < Rational(16,5)
conjugate(z) = z | z*conjugate(z) < 1
binomial(t,s) = binomial(t,t-s)
"""

# False, but by less than can be shown.
NEVER_ACCEPTED = """
erf(x+1000) = 1
sin(t)**2 + cos(t)**2 = 1 + exp(-10**9-x)
atan(x) + atan(1/x) = pi/2 + exp(-10**6) # slow
H(Rational(2,10**80) - (x-1)**2) = 0
floor(t) + floor(-t) = -1
conjugate(sqrt(z**2+7*z+I)) = sqrt(conjugate(z)**2+7*conjugate(z)-I)
H(z*conjugate(z)-1)*im(z) = 0
atan(x) + atan(1/x) + H(log(log(x))-9) = pi/2
CRootOf(z**5-z-1,0) = 1
"""


@pytest.mark.parametrize("claim", cases(PROVED))
def test_proved(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "proved", verdict


@pytest.mark.parametrize("claim", cases(CHECKED))
def test_checked_and_not_proved(decide, sampling_only, claim):
    verdict = decide(claim)
    assert verdict.status == "checked", verdict
    assert verdict.digits >= 50


@pytest.mark.parametrize("claim", cases(REFUTED))
def test_refuted(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "refuted", verdict
    assert verdict.difference != 0


@pytest.mark.parametrize("claim", cases(NEVER_ACCEPTED))
def test_never_accepted(decide, claim):
    assert not decide(claim)
