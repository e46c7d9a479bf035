"""Integrals over infinite ranges: Mellin's method, mixtures of Gaussians, and residues."""

import pytest

from tests.proof.tables import cases

MELLIN = """
Integral(t**(z-1)*exp(-w*t),(t,0,oo)) = gamma(z)/w**z | re(z) > 0; re(w) > 0
Integral(t**m*exp(-a*t**2),(t,0,oo)) = gamma((m+1)/2)/(2*a**((m+1)/2))
Integral(t**(x-1)*exp(I*a*t),(t,0,oo)) = gamma(x)*exp(I*pi*x/2)/a**x | x < 1
Integral(exp(I*t**2),(t,-oo,oo)) = sqrt(pi)*exp(I*pi/4)
Integral(exp(-a*t**2+z*t),(t,-oo,oo)) = sqrt(pi/a)*exp(z**2/(4*a))
Integral(t**2*exp(-a*t**2)*cos(s*t),(t,-oo,oo)) = sqrt(pi/a)*(2*a-s**2)/(4*a**2)*exp(-s**2/(4*a))
Integral(exp(-a*t-b/t)/sqrt(t),(t,0,oo)) = sqrt(pi/a)*exp(-2*sqrt(a*b))
Integral(sin(s*t)/t,(t,0,oo)) = pi/2*sign(s)
Integral(sin(a*t)**2/t**2,(t,-oo,oo)) = pi*a
Integral((1-cos(a*t))/t**2,(t,0,oo)) = pi*a/2
Integral((exp(-a*t)-exp(-b*t))/t,(t,0,oo)) = log(b/a)
Integral(log(t)*exp(-a*t),(t,0,oo)) = -(EulerGamma+log(a))/a
Integral(exp(-a*t)*sin(b*t)/sqrt(t),(t,0,oo)) = Integral(2*exp(-a*t**2)*sin(b*t**2),(t,0,oo)) # slow
Integral(exp(-a*t)*J(0,b*t),(t,0,oo)) = 1/sqrt(a**2+b**2)
Integral(t*exp(-Abs(s)*t)*J(0,b*t),(t,0,oo)) = Abs(s)/(s**2+b**2)**Rational(3,2) | Ne(s,0)
Integral(exp(-a*t)*besseli(0,b*t),(t,0,oo)) = 1/sqrt(a**2-b**2) | b < a
Integral(J(0,a*t)*cos(b*t),(t,0,oo)) = Piecewise((1/sqrt(a**2-b**2), b < a), (0, True)) | Ne(a,b)
Integral(J(0,a*t)*exp(I*b*t),(t,0,oo)) = I/sqrt(b**2-a**2) | a < b
Integral(J(x,a*t)*J(x+1,b*t),(t,0,oo)) = a**x/b**(x+1) | a < b
Integral(J(x,a*t)*J(x+1,b*t),(t,0,oo)) = 0 | a > b
Integral(J(x,t)*J(y,t)/t,(t,0,oo)) = 2/pi*sin(pi*(x-y)/2)/(x**2-y**2)
Integral(jn(m,t)**2,(t,0,oo)) = pi/(2*(2*m+1))
Integral(besselk(0,a*t)**2,(t,0,oo)) = pi**2/(4*a)
Integral(t*J(0,r*t)/(t**2+a**2),(t,0,oo)) = besselk(0,a*r)
Integral(t*J(0,r*t)/(t**2-z**2),(t,0,oo)) = I*pi/2*hankel1(0,z*r) | im(z) > 0
Integral(cos(a*t)/sqrt(t**2+b**2),(t,0,oo)) = besselk(0,a*b)
Integral(t*besselk(0,a*t)*J(0,b*t),(t,0,oo)) = 1/(a**2+b**2)
Integral(t*sin(r*t)/(t**2+a**2),(t,0,oo)) = pi/2*exp(-a*r)
Integral(sin(a*t)/(t*(t**2+b**2)),(t,-oo,oo)) = pi*(1-exp(-a*b))/b**2
Integral(t**x*(1-t**2)**(y/2)*P(nu,-y,t),(t,0,1)) = sqrt(pi)*gamma(x+1)/(2**(x+y+1)*gamma(1+(x-nu+y)/2)*gamma((x+nu+y+3)/2))
Integral(sin(a*t)/sqrt(t**2-1),(t,1,oo)) = pi/2*J(0,a)
Integral(exp(I*x*cosh(t)),(t,-oo,oo)) = I*pi*hankel1(0,x)
Integral(cos(x*sinh(t)),(t,0,oo)) = besselk(0,x)
Integral(exp(I*s*t)/cosh(a*t),(t,-oo,oo)) = pi/(a*cosh(pi*s/(2*a)))
Integral(exp(-x*cosh(t))*sinh(t)**(2*y),(t,0,oo)) = gamma(y+S(1)/2)/sqrt(pi)*(2/x)**y*besselk(y,x)
Integral(J(p,a*t)*exp(-t**2)*t**(Abs(p)+1),(t,0,oo)) = (a/2)**Abs(p)*exp(-a**2/4)/2*(-1)**p | p < 0
Integral(erfc(a*t),(t,0,oo)) = 1/(a*sqrt(pi))
Integral(gamma(x+I*t)*z**(-x-I*t),(t,-oo,oo)) = 2*pi*exp(-z) | re(z) > 0
Integral(gamma(a+I*t)*gamma(b-I*t)*x**(-I*t),(t,-oo,oo)) = 2*pi*gamma(a+b)*x**a/(1+x)**(a+b)
Integral(gamma(a-I*t)*(x/2)**(y-2*a+2*I*t)/gamma(y-a+I*t+1),(t,-oo,oo)) = 2*pi*J(y,x) | y > 2*a
Integral(exp(x*t)/(1+exp(t)),(t,-oo,oo)) = pi/sin(pi*x) | x < 1
Integral(exp(-a*t)*J(y,b*t),(t,0,oo)) = (sqrt(a**2+b**2)-a)**y/(b**y*sqrt(a**2+b**2))
Integral(exp(-a*t)*Y(0,b*t),(t,0,oo)) = -2/pi*asinh(a/b)/sqrt(a**2+b**2)
Integral(J(0,a*t)/sqrt(t**2+b**2),(t,0,oo)) = besseli(0,a*b/2)*besselk(0,a*b/2)
Integral(t*exp(-a*t**2)*J(x,b*t)**2,(t,0,oo)) = exp(-b**2/(2*a))*besseli(x,b**2/(2*a))/(2*a)
Integral(t*exp(-t**2)*J(0,b*t)*Y(0,b*t),(t,0,oo)) = -exp(-b**2/2)*besselk(0,b**2/2)/(2*pi)
Integral(t*exp(-t**2)*besseli(0,b*t)*besselk(0,b*t),(t,0,oo)) = exp(b**2/2)*besselk(0,b**2/2)/4
"""

MIXTURES = """
Integral(u*J(0,u*r)*exp(-x*sqrt(u**2+a**2))/sqrt(u**2+a**2),(u,0,oo)) = exp(-a*sqrt(r**2+x**2))/sqrt(r**2+x**2)
I*Integral(u*J(0,u*r)*exp(I*sqrt(k**2-u**2)*Abs(s))/sqrt(k**2-u**2),(u,0,oo)) = exp(I*k*sqrt(r**2+s**2))/sqrt(r**2+s**2)
I*Integral(u*J(0,u*r)*exp(I*sqrt(z**2-u**2)*x)/sqrt(z**2-u**2),(u,0,oo)) = exp(I*z*sqrt(r**2+x**2))/sqrt(r**2+x**2) | re(z) > 0; im(z) > 0
Integral(u*J(0,u*r)*exp(-sqrt(u**2-z**2)*x)/sqrt(u**2-z**2),(u,0,oo)) = exp(I*z*sqrt(r**2+x**2))/sqrt(r**2+x**2) | im(z) > 0
Integral(u*J(0,u*r)*exp(-sqrt(u**2-k**2)*x)/sqrt(u**2-k**2),(u,0,oo)) = exp(-I*k*sqrt(r**2+x**2))/sqrt(r**2+x**2)
Integral(u*J(0,u*r)*exp(I*sqrt(k**2-u**2)*x),(u,0,oo)) = -D(exp(I*k*sqrt(r**2+x**2))/sqrt(r**2+x**2),x)
I*Integral(u**2*J(1,u*r)*exp(I*sqrt(k**2-u**2)*x)/sqrt(k**2-u**2),(u,0,oo)) = -D(exp(I*k*sqrt(r**2+x**2))/sqrt(r**2+x**2),r)
Integral(exp(I*u*s+I*sqrt(k**2-u**2)*x)/sqrt(k**2-u**2),(u,-oo,oo)) = pi*hankel1(0,k*sqrt(s**2+x**2))
Integral(hankel1(0,r*sqrt(k**2-u**2))*exp(I*u*s),(u,-oo,oo)) = -2*I*exp(I*k*sqrt(r**2+s**2))/sqrt(r**2+s**2)
I/(2*pi)*Integral(exp(I*(u*s+t*phi+sqrt(k**2-u**2-t**2)*x))/sqrt(k**2-u**2-t**2),(u,-oo,oo),(t,-oo,oo)) = exp(I*k*sqrt(s**2+phi**2+x**2))/sqrt(s**2+phi**2+x**2)
Integral(t**(x+1)*J(x,b*t)*besselk(nu,a*sqrt(t**2+r**2))/(t**2+r**2)**(nu/2),(t,0,oo)) = b**x/a**nu*(sqrt(a**2+b**2)/r)**(nu-x-1)*besselk(nu-x-1,r*sqrt(a**2+b**2))
Integral(t**(x+1)*J(x,b*t)*J(y,a*sqrt(t**2+r**2))/(t**2+r**2)**(y/2),(t,0,oo)) = 0 | a < b; y > x
Integral(t**(x+1)*J(x,b*t)*J(y,a*sqrt(t**2+r**2))/(t**2+r**2)**(y/2),(t,0,oo)) = b**x/a**y*(sqrt(a**2-b**2)/r)**(y-x-1)*J(y-x-1,r*sqrt(a**2-b**2)) | a > b; y > x
Integral(u*hankel1(0,r*u)*exp(I*a*sqrt((k+I*b)**2-u**2))/sqrt((k+I*b)**2-u**2),(u,-oo,oo)) = -2*I*exp(I*(k+I*b)*sqrt(a**2+r**2))/sqrt(a**2+r**2)
Integral(exp(I*(t*s+u*phi+nu*x))/(t**2+u**2+nu**2-z**2),(nu,-oo,oo),(t,-oo,oo),(u,-oo,oo)) = 2*pi**2*exp(I*z*sqrt(s**2+x**2+phi**2))/sqrt(s**2+x**2+phi**2) | im(z) > 0
Integral(u**2*J(3,r*u)*exp(-x*sqrt(u**2+a**2))/sqrt(u**2+a**2),(u,0,oo)) = r**2*D(D((exp(-a*x)-exp(-a*sqrt(r**2+x**2)))/(a*r**2),r)/r,r)
"""

RESIDUES = """
Integral(exp(I*u*s)/(u**2-z**2),(u,-oo,oo)) = I*pi*exp(I*z*Abs(s))/z | im(z) > 0
Integral(exp(I*u*s)/(u**2-(k-I*b)**2),(u,-oo,oo)) = -I*pi*exp(-I*(k-I*b)*Abs(s))/(k-I*b)
Integral(exp(-I*u*t)/(u-z),(u,-oo,oo)) = -2*pi*I*H(t)*exp(-I*z*t) | im(z) < 0
Integral(u*exp(I*u*s)/(u**2+a**2),(u,-oo,oo)) = I*pi*sign(s)*exp(-a*Abs(s))
Integral(cos(u*s)/(u**2+a**2)**2,(u,0,oo)) = pi*(1+a*Abs(s))*exp(-a*Abs(s))/(4*a**3)
Integral(exp(I*u*x)/((u**2+a**2)*(u**2+b**2)),(u,-oo,oo)) = pi*(exp(-a*x)/a-exp(-b*x)/b)/(b**2-a**2)
Integral(exp(-I*u*t)/(a**2+k**2-u**2-2*I*a*u),(u,-oo,oo)) = 2*pi*H(t)*exp(-a*t)*sin(k*t)/k
Integral(1/(u**4+a**4),(u,-oo,oo)) = pi/(sqrt(2)*a**3)
Integral(k*J(m,k*a)*J(m,k*b)/(k**2-z**2),(k,0,oo)) = I*pi/2*J(m,z*a)*hankel1(m,z*b) | a < b; im(z) > 0
Integral(k*J(x,k*a)*J(x,k*b)/(k**2+r**2),(k,0,oo)) = besseli(x,r*Min(a,b))*besselk(x,r*Max(a,b))
Integral(jn(m,k*a)*jn(m,k*b)/(k**2-z**2),(k,0,oo)) = (I*pi*z/2*jn(m,z*a)*hn1(m,z*b)-pi/(2*(2*m+1))*a**m/b**(m+1))/z**2 | a < b; im(z) > 0
Integral(J(3,k*b)*J(0,k*a)/(k**2+r**2),(k,0,oo)) = besseli(0,a*r)*besselk(3,b*r)/r+(1-2*a**2/b**2)/(b*r**2)-8/(b**3*r**4) | a < b
Integral(exp(z*exp(I*t)-3*I*t),(t,-pi,pi)) = pi*z**3/3
"""

SLIPS = """
Integral(t**(x-1)*exp(-a*t),(t,0,oo)) = gamma(x)/a**(x-1)
Integral(exp(-a*t)*J(0,b*t),(t,0,oo)) = 1/sqrt(a**2+2*b**2)
Integral(exp(-a*t**2+I*s*t),(t,-oo,oo)) = sqrt(pi/a)*exp(s**2/(4*a))
Integral(exp(I*u*s)/(u**2+a**2),(u,-oo,oo)) = pi*exp(-a*s)/a
Integral(exp(I*u*s)/(u**2-z**2),(u,-oo,oo)) = I*pi*exp(I*z*Abs(s))/z | im(z) < 0
Integral(exp(-I*u*t)/(u-z),(u,-oo,oo)) = -2*pi*I*H(t)*exp(-I*z*t) | im(z) > 0
Integral(u**2*exp(I*u*s)/(u**2+a**2),(u,-oo,oo)) = -pi*a*exp(-a*Abs(s))
Integral(k*J(m,k*a)*J(m,k*b)/(k**2-z**2),(k,0,oo)) = I*pi/2*J(m,z*a)*hankel1(m,z*b) | im(z) > 0
Integral(u*J(0,u*r)*exp(-sqrt(u**2-k**2)*x)/sqrt(u**2-k**2),(u,0,oo)) = exp(I*k*sqrt(r**2+x**2))/sqrt(r**2+x**2) # slow
Integral(u*sin(u*s)/(u**2+a**2),(u,0,oo)) = pi/2*exp(-a*s) | s >= 0
Integral(exp(-a*t)*Y(0,b*t),(t,0,oo)) = (1-2/pi*asinh(a/b))/sqrt(a**2+b**2) # slow
Integral(exp(-x*cosh(t)+y*t),(t,0,oo)) = besselk(y,x)
"""

# Each lacks the condition that its reason must name.
BEYOND_CONDITIONS = """
Integral(t**(z-1)*exp(-t),(t,0,oo)) = gamma(z) # converges at 0
Integral(exp(-a*t)*besseli(0,b*t),(t,0,oo)) = 1/sqrt(a**2-b**2) # grow exponentially
Integral(J(0,a*t)*cos(a*t),(t,0,oo)) = 0 # converges
Integral(J(nu,t),(t,0,oo)) = 1 # converges at 0
Integral(t**(x-1)*sin(t),(t,0,oo)) = gamma(x)*sin(pi*x/2) # converges at oo
Integral(besselk(nu,t),(t,0,oo)) = pi/(2*cos(pi*nu/2)) | Abs(nu) < 2 # converges at 0 # slow
Integral((1-J(0,t))/t**x,(t,0,oo)) = -pi/(cos(pi*x/2)*2**x*gamma(x/2+S(1)/2)**2) | x < 3 # converges at oo
Integral(exp(-s*t)*J(0,t),(t,0,oo)) = 1/sqrt(s**2+1) # converges at oo
Integral(t**(x+1)*J(x,a*t)/(t**2+b**2),(t,0,oo)) = b**x*besselk(x,a*b) # converges at oo # slow
Integral(exp(-x*cosh(t))*sinh(t)**(2*nu),(t,0,oo)) = gamma(nu+S(1)/2)/sqrt(pi)*(2/x)**nu*besselk(nu,x) # converges at # slow
"""


@pytest.mark.parametrize("claim", [*cases(MELLIN), *cases(MIXTURES), *cases(RESIDUES)])
def test_proved_with_no_axiom(decide, claim):
    verdict = decide(claim)
    assert (verdict.status, verdict.axioms) == ("proved", ()), verdict


def test_a_term_that_does_not_decay_gives_a_delta(decide):
    verdict = decide(
        "Integral(u**3*exp(I*u*s)/(u**2+a**2),(u,-oo,oo)) = -2*pi*I*delta(s,1)-I*pi*a**2*sign(s)*exp(-a*Abs(s))"
    )
    assert (verdict.status, verdict.axioms) == ("proved", ("completeness",)), verdict


@pytest.mark.parametrize("claim", cases(SLIPS))
def test_a_slip_is_refuted(decide, claim):
    assert decide(claim).status == "refuted"


@pytest.mark.parametrize("line", cases(BEYOND_CONDITIONS))
def test_a_dropped_condition_is_named(decide, line):
    claim, condition = line.split(" # ")
    verdict = decide(claim)
    assert verdict.status == "undecided", verdict
    assert condition in verdict.reason


@pytest.mark.parametrize(
    "claim",
    [
        "Integral(x*J(0, pi*m*x)/sqrt(1 - x**2), (x, 0, 1)) = 0",
        "Integral(cos(u)**l*cos((l + 2*m)*u), (u, 0, pi/2)) = 0",
        "Integral(x*J(0, t*x), (x, 0, 1)) = 0 | Eq(J(1, t), 0)",
        "Integral(t**2*exp(I*t**2*u)/(u - I), (u, -oo, oo))"
        " = 2*pi*I*t**2*exp(-t**2) + Piecewise((1, Eq(t, 0)), (0, True))",
    ],
)
def test_a_point_where_only_the_formula_has_no_value_is_not_exempt(decide, claim):
    assert decide(claim).status == "refuted"
