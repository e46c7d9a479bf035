"""Integrals by antiderivatives, Beta integrals, changes of variable and differential equations."""

import pytest

from tests.proof.tables import cases

# Each line ends in a relation that its verdict cites.
TRUE = """
Integral(t**z,(t,b,a)) = (a**(z+1)-b**(z+1))/(z+1) :: antiderivative
Integral(t**2*J(1,t),(t,s,u)) = u**2*J(2,u)-s**2*J(2,s) :: antiderivative
Integral(Abs(t-1)**(-S(1)/3),(t,0,2)) = 3 :: antiderivative
Integral(sinh(t)*exp(-a*cosh(t)),(t,0,oo)) = exp(-a)/a :: antiderivative
Integral(t*J(x,a*t)*J(x,b*t),(t,0,r)) = KroneckerDelta(a,b)*r**2*J(x+1,a*r)**2/2 | Eq(J(x,a*r),0); Eq(J(x,b*r),0) :: antiderivative # slow
Integral((t-a)**(z-1)*(b-t)**(w-1),(t,a,b)) = (b-a)**(z+w-1)*beta(z,w) | re(z) > 0; re(w) > 0; a < b :: Beta integral
Integral(t**2*(1-t**2)**x,(t,-1,1)) = beta(S(3)/2,x+1) :: Beta integral
Integral(tan(t)**nu,(t,0,pi/2)) = pi/(2*cos(pi*nu/2)) | nu > -1; nu < 1 :: Beta integral
Integral(sin(t)**x*exp(z*t),(t,0,pi)) = pi*exp(pi*z/2)*gamma(x+1)/(2**x*gamma(1+(x+I*z)/2)*gamma(1+(x-I*z)/2)) :: Beta integral
Integral(log(cos(t))*cos(2*t),(t,0,pi/2)) = pi/4 :: Beta integral
Integral(log(t)/sqrt(1-t**2),(t,0,1)) = -pi*log(2)/2 :: Beta integral
Integral(t**(a-1)*(1-t)**(b-1)/(t+k)**(a+b),(t,0,1)) = beta(a,b)/((1+k)**a*k**b) :: Beta integral
Integral(sqrt(1-k**2*sin(t)**2),(t,0,pi/2)) = pi/2*hyper([-S(1)/2,S(1)/2],[1],k**2) | k < 1 :: Beta integral
Integral(cos((nu+S(1)/2)*t)/sqrt(cos(t)-cos(theta)),(t,0,theta)) = pi/sqrt(2)*P(nu,0,cos(theta)) | theta < pi :: Beta integral # slow
Integral(J(x,a*t)**2/t,(t,0,oo)) = 1/(2*x) :: limit of meeting degrees
Integral(P(x,0,t)**2,(t,-1,1)) = (2-4*sin(pi*x)**2*polygamma(1,x+1)/pi**2)/(2*x+1) :: limit of meeting degrees # slow
Integral(P(l,m,cos(t))**2*sin(t),(t,0,pi)) = 2*factorial(l+m)/factorial(l-m)/(2*l+1) | m <= l :: antiderivative # slow
Integral(1/(t**2+t+1),(t,0,1)) = pi/sqrt(27) :: antiderivative
Integral(1/(5+3*cos(t)),(t,0,3*pi)) = 3*pi/4 :: antiderivative
Integral(sqrt(t**2+9),(t,0,4)) = 10+9*log(3)/2 :: antiderivative
Integral(tan(t),(t,0,a)) = -log(cos(a)) | a < pi/2 :: derivative by a limit of integration
Integral(cos(t)/t,(t,x,oo)) = -Ci(x) :: derivative by a limit of integration
Integral(f(t),(t,0,a))+Integral(f(t),(t,a,b)) = Integral(f(t),(t,0,b)) :: derivative by a limit of integration
Integral(g(t)*D(f(t),t,2)-f(t)*D(g(t),t,2),(t,a,b)) = g(b)*D(f(b),b)-f(b)*D(g(b),b)-g(a)*D(f(a),a)+f(a)*D(g(a),a) :: fundamental theorem of calculus
Integral(f(t)**2*D(f(t),t),(t,0,1)) = (f(1)**3-f(0)**3)/3 :: fundamental theorem of calculus
Integral(f(cos(t))*sin(t),(t,0,pi)) = Integral(f(t),(t,-1,1)) :: change of variable
Integral(f(sin(t)**2),(t,0,pi)) = 2*Integral(f(cos(t)**2),(t,0,pi/2)) :: change of variable
Integral(sin(t)*f(cos(t)),(t,-2,2)) = 0 :: change of variable
Integral(exp(x*cos(t-phi)),(t,0,2*pi)) = 2*pi*besseli(0,x) :: change of variable
1/Integral(t**2*J(1,t),(t,0,a)) = 1/(a**2*J(2,a)) :: antiderivative
Integral(t**(a-1)*s**(b-1),(s,0,1-t),(t,0,1)) = gamma(a)*gamma(b)/gamma(a+b+1) :: Beta integral
Integral(exp(x*cos(t))*sin(t)**(2*y),(t,0,pi)) = sqrt(pi)*gamma(y+S(1)/2)*besseli(y,x)/(x/2)**y :: Beta integral
Integral(J(0,t)*J(0,x-t),(t,0,x)) = sin(x) :: differential equation and initial values
Integral(Y(0,2*x*cos(t)),(t,0,pi/2)) = pi/2*J(0,x)*Y(0,x) :: differential equation and initial values
Integral(J(0,sqrt(a**2+b**2-2*a*b*cos(t))),(t,0,pi)) = pi*J(0,a)*J(0,b) | b < a :: differential equation and initial values # slow
Integral(t*exp(-t**2)*J(x,a*t)*J(x,b*t),(t,0,oo)) = exp(-(a**2+b**2)/4)*besseli(x,a*b/2)/2 :: differential equation and initial values # slow
"""

SLIPS = """
Integral(t**2*(1-t**2)**x,(t,-1,1)) = beta(S(3)/2,x+1)/2
Integral(1/(5+3*cos(t)),(t,0,3*pi)) = pi/4
Integral(f(sin(t)),(t,0,2*pi)) = 4*Integral(f(sin(t)),(t,0,pi/2))
Integral(J(0,t)*J(0,x-t),(t,0,x)) = x*cos(x)
"""

BEYOND_CONDITIONS = """
Integral(t**z,(t,0,a)) = a**(z+1)/(z+1) :: converges at 0
Integral(t**(z-1)*(1-t)**(w-1),(t,0,1)) = beta(z,w) | re(z) > 0 :: converges at 1
Integral(tan(t)**nu,(t,0,pi/2)) = pi/(2*cos(pi*nu/2)) | nu > -1; nu < 1.001 :: converges at pi/2 # slow
Integral(1/t**3,(t,-1,1)) = 0 :: converges at 0
Integral(t/(1+t**2),(t,-oo,oo)) = 0 :: converges at
Integral(J(nu,t)**2/t,(t,0,oo)) = 1/(2*nu) | nu > -0.001 :: converges at 0
"""

# Each fails at a single point or on a narrow range, or would follow if one side condition were skipped.
FALSE_SOMEWHERE = """
Integral(s/(s**2+t**2),(t,0,s)) = pi/4 | s >= 0
Integral(s/(s**2+t**2),(t,0,oo)) = pi/2 | s >= 0
Integral(t*J(0,a*t)*J(0,b*t),(t,0,1)) = Piecewise((0,Eq(a,b)),((a*J(1,a)*J(0,b)-b*J(0,a)*J(1,b))/(a**2-b**2),True))
Integral(1/(2+cos(t)),(t,0,2*pi)) = 0
Integral(1/t,(t,x,2*x)) = 0
Integral(1/t**2,(t,s,1)) = 1/s-1
Integral(2*t*f(t**2),(t,-1,1)) = Integral(f(t),(t,0,1))
Integral(exp(cos(t-phi)),(t,0,pi)) = Integral(exp(cos(t)),(t,0,pi))
Integral(sin(t)**x*cos(y*t),(t,0,pi/2)) = pi*cos(pi*y/2)*gamma(x+1)/(2**(x+1)*gamma(1+(x+y)/2)*gamma(1+(x-y)/2))
Integral(t**2*D(f(t),t)+2*t*f(t),(t,0,a)) = a**2*f(a)
"""

# The integrand tends to zero at each point, and the integral does not.
NOT_UNIFORM = """
Integral(x/(x**2+t**2),(t,0,1))
Integral(exp(-t/x)/x,(t,0,1))
Integral(x*exp(-x*t),(t,0,oo))
Integral(x*t**(x-1),(t,0,1))
Integral(sin(x*t)/t,(t,0,oo))
Integral(x/(x+sqrt(t))**3,(t,0,1))
Integral(x/(1+x-cos(t))**(S(3)/2),(t,0,pi))
x*Integral(1/t,(t,0,x))
"""


@pytest.mark.parametrize("line", cases(TRUE))
def test_proved_with_no_axiom(decide, line):
    claim, relation = line.split(" :: ")
    verdict = decide(claim)
    assert (verdict.status, verdict.axioms) == ("proved", ()), verdict
    assert relation in verdict.relations


@pytest.mark.parametrize("claim", cases(SLIPS))
def test_a_slip_is_refuted(decide, claim):
    assert decide(claim).status == "refuted"


@pytest.mark.parametrize("line", cases(BEYOND_CONDITIONS))
def test_a_dropped_condition_is_named(decide, line):
    claim, condition = line.split(" :: ")
    verdict = decide(claim)
    assert verdict.status == "undecided", verdict
    assert condition in verdict.reason


@pytest.mark.parametrize("claim", cases(FALSE_SOMEWHERE))
def test_no_method_proves_a_false_claim(decide, without_samples, claim):
    assert decide(claim).status != "proved"


@pytest.mark.parametrize("integral", cases(NOT_UNIFORM))
def test_a_limit_stays_outside_unless_it_is_uniform(decide, integral):
    assert decide(f"Limit({integral},x,0) = 0").status in ("undecided", "refuted")


def test_a_uniform_limit_goes_under_the_sign(decide):
    assert (
        decide(
            "Limit(Integral(J(y,x*sqrt(t))*exp(x*t),(t,0,1))/x**y,x,0) = 2**(1-y)/((y+2)*gamma(y+1))"
        ).status
        == "proved"
    )
