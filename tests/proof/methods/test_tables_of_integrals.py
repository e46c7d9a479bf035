"""Integrals from Watson, from Gradshteyn and Ryzhik, and from derivations of Green's functions."""

import pytest

from tests.proof.tables import cases

# Each line ends in a relation that its verdict cites.
TRUE = """
Integral(exp(cos(t)),(t,0,pi)) = pi*besseli(0,1) :: residues
Integral(exp(a*cos(t)+b*sin(t)),(t,-pi,pi)) = 2*pi*besseli(0,sqrt(a**2+b**2)) :: residues
Integral(cos(sin(t)),(t,0,pi/2)) = pi*J(0,1)/2 :: residues
Integral(Integral(t*exp(I*t*r*cos(phi)-a*sqrt(t**2+k**2))/sqrt(t**2+k**2),(phi,0,2*pi)),(t,0,oo)) = 2*pi*exp(-k*sqrt(r**2+a**2))/sqrt(r**2+a**2) :: mixture of Gaussians
Integral(Integral(exp(I*(t*x+s*y)-a*sqrt(t**2+s**2))/sqrt(t**2+s**2),(t,-oo,oo)),(s,-oo,oo)) = 2*pi/sqrt(x**2+y**2+a**2) :: mixture of Gaussians
Integral(exp(I*k*sqrt(r**2+t**2))/sqrt(r**2+t**2),(t,-oo,oo)) = I*pi*hankel1(0,k*r) :: mixture of Gaussians
Integral(exp(I*w*sqrt(r**2+t**2))/sqrt(r**2+t**2)*cos(u*t),(t,0,oo)) = I*pi/2*hankel1(0,r*sqrt(w**2-u**2)) | im(w) > 0; re(w) > 0 :: mixture of Gaussians
Integral(exp(-a*t)*J(0,b*sqrt(t**2+2*x*t)),(t,0,oo)) = exp(x*(a-sqrt(a**2+b**2)))/sqrt(a**2+b**2) :: mixture of Gaussians
Integral(t**3/(exp(t)-1),(t,0,oo)) = pi**4/15 :: series of exponentials
Integral(sin(a*t)/sinh(b*t),(t,0,oo)) = pi/(2*b)*tanh(a*pi/(2*b)) :: series of exponentials
Integral((1-t**(z-1))/(1-t),(t,0,1)) = polygamma(0,z)+EulerGamma | re(z) > 0 :: series of exponentials
Integral(log(1+t)/t,(t,0,1)) = pi**2/12 :: series of exponentials
Integral(J(0,t*r)*exp(-a*t)/(1-x*exp(-2*b*t)),(t,0,oo)) = Sum(x**l/sqrt(r**2+(a+2*l*b)**2),(l,0,oo)) | x < 1 :: series of exponentials
Integral(t*J(0,t*r)/(sqrt(t**2+a**2)+sqrt(t**2+b**2)),(t,0,oo)) = ((1+b*r)*exp(-b*r)-(1+a*r)*exp(-a*r))/((a**2-b**2)*r**3) :: Mellin transform
Integral(t**2*jn(0,a*t)*jn(0,b*t)*jn(0,r*t),(t,0,oo)) = pi/(4*a*b*r) | Abs(b-r) < a; a < b+r :: Mellin transform
Integral(J(x,t)*J(x-1,t),(t,0,oo)) = S(1)/2 :: Mellin transform
Integral(exp(-a*t)*Si(b*t),(t,0,oo)) = atan(b/a)/a :: Mellin transform
Integral((1-cos(b*t))*exp(-a*t)/t,(t,0,oo)) = log(1+b**2/a**2)/2 :: Mellin transform
Integral(cos(x*sinh(t)),(t,0,oo)) = Integral(cos(x*t)/sqrt(t**2+1),(t,0,oo)) :: Mellin transform
8*Integral(cosh(2*nu*t)*besselk(0,2*x*sinh(t)),(t,0,oo)) = pi**2*(J(nu,x)**2+Y(nu,x)**2) :: differential equation of a Mellin–Barnes integral
Integral(J(0,t)/t,(t,x,oo))+EulerGamma+log(x/2) = Integral((1-J(0,t))/t,(t,0,x)) :: derivative by a limit of integration
Integral(cos(t)/t**2,(t,x,oo)) = cos(x)/x+Si(x)-pi/2 :: derivative by a limit of integration
Integral(exp(-z*t)*J(0,w*t),(t,0,oo)) = 1/sqrt(z**2+w**2) | re(z) > Abs(im(w)) :: analytic continuation
Integral(cos(z*t)*besselk(0,t),(t,0,oo)) = pi/(2*sqrt(1+z**2)) | Abs(im(z)) < 1 :: analytic continuation
Integral(t*hankel1(m,w*t)**2,(t,a,oo)) = a**2/2*(hankel1(m-1,w*a)*hankel1(m+1,w*a)-hankel1(m,w*a)**2) | im(w) > 0 :: antiderivative
Integral(log(1-2*a*cos(t)+a**2),(t,0,pi)) = 0 | a < 1 :: differential equation and initial values
Integral(1/sqrt(a**2+b**2+r**2-2*a*b*cos(t)),(t,0,pi)) = 2*elliptic_k(4*a*b/((a+b)**2+r**2))/sqrt((a+b)**2+r**2) :: differential equation and initial values # slow
Integral(exp(-a*t)*J(x,2*sqrt(b*t))*J(x,2*sqrt(r*t)),(t,0,oo)) = exp(-(b+r)/a)*besseli(x,2*sqrt(b*r)/a)/a :: differential equation and initial values # slow
Integral(cos(x*sin(t)-nu*t),(t,0,pi))-sin(nu*pi)*Integral(exp(-x*sinh(t)-nu*t),(t,0,oo)) = pi*J(nu,x) :: differential equation and initial values # slow
"""

# Each is false, or diverges, somewhere in its range.
FALSE_SOMEWHERE = """
Integral(exp(sin(t)),(t,0,pi)) = pi*besseli(0,1)
Integral(exp(cos(t)),(t,0,pi/2)) = pi*besseli(0,1)/2
Integral(exp(x*cos(t)+I*nu*t),(t,-pi,pi)) = 2*pi*besseli(nu,x)
Integral(exp(I*x*sin(t)+I*t),(t,0,2*pi)) = 2*pi*J(1,x)
Integral(Integral(exp(I*t*x-a*sqrt(t**2+s**2))/sqrt(t**2+s**2)**3,(t,-oo,oo)),(s,-oo,oo)) = -2*pi*sqrt(x**2+a**2)
Integral(exp(-t)/(1-x*exp(-t)),(t,0,oo)) = Sum(x**l/(l+1),(l,0,oo))
Integral(sinh(a*t)/sinh(b*t),(t,0,oo)) = pi/(2*b)*tan(a*pi/(2*b))
Integral((1-t**(s-1))/(1-t),(t,0,1)) = polygamma(0,s)+EulerGamma
Integral(J(0,t)**2,(t,0,oo)) = 0
Integral(J(0,t)/t,(t,x,oo))+log(x/2) = Integral((1-J(0,t))/t,(t,0,x))
Integral(cos(t)/t**2,(t,x,oo)) = cos(x)/x+Si(x)
Integral(exp(-z*t)*J(0,w*t),(t,0,oo)) = 1/sqrt(z**2+w**2) | re(z) > im(w)
Integral(cos(z*t)*besselk(0,t),(t,0,oo)) = pi/(2*sqrt(1+z**2)) | Abs(im(z)) < 2
Integral(t*hankel1(0,w*t),(t,a,oo)) = -a*hankel1(1,w*a)/w | im(w) < 0
"""


@pytest.mark.parametrize("line", cases(TRUE))
def test_proved_with_no_axiom(decide, line):
    claim, relation = line.split(" :: ")
    verdict = decide(claim)
    assert (verdict.status, verdict.axioms) == ("proved", ()), verdict
    assert relation in verdict.relations


@pytest.mark.parametrize("claim", cases(FALSE_SOMEWHERE))
def test_no_method_proves_a_false_claim(decide, without_samples, claim):
    assert decide(claim).status != "proved"


@pytest.mark.parametrize(
    "claim",
    [
        "Integral(exp(I*s*t)/(t-I),(t,-oo,oo)) = 2*pi*I*exp(-s) | s >= 0",
        pytest.param("Integral(1/(1+z*cos(t)),(t,0,pi)) = pi/sqrt(1-z**2)", marks=pytest.mark.slow),
    ],
)
def test_a_divergence_on_a_thin_part_of_the_range_bars_acceptance(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "undecided", verdict
    assert "verges" in verdict.reason


@pytest.mark.slow
def test_a_slope_that_is_read_far_out_makes_no_region(decide, sampling_only):
    claim = "Integral(exp(-t-x**2/t)/sqrt(t),(t,0,oo)) = sqrt(pi)*exp(-2*x)"
    assert decide(claim).status == "checked"
