"""Series of Legendre's functions and of the classical polynomials, and limits under sums."""

import pytest
import sympy as sp

import symgf as sg
from tests.proof.methods.test_sums import claim, is_proved
from tests.proof.tables import cases

TRUE = """
S(rf(h, k)/factorial(k)*cos(k*x)), cos((pi - x)/4)/sqrt(2*sin(x/2)), x < pi
S(rf(h, k)*rf(nu + 1, k)/rf(nu + 3*h, k)/factorial(k)*cos((nu + 2*k + 1)*x)), FQ(nu, 0, cos(x))*gamma(nu + 3*h)/gamma(nu + 1)/sqrt(pi), x < pi # slow
S(LQ(k - h, 0, cosh(x))*cos(k*phi), 1), pi/sqrt(8*(cosh(x) - cos(phi))) - LQ(-h, 0, cosh(x))/2
S(P(k, v)*t**k), 1/sqrt(1 - 2*v*t + t**2), v > 1, Abs(t) < v - sqrt(v**2 - 1)
S((a**2/(u*v))**k*P(k, cos(t))), u/sqrt(u**2 - 2*u*a**2*cos(t)/v + a**4/v**2), u > a, v > a
S(P(k, cos(x))/(k + 1)), log(1 + 1/sin(x/2)), x < pi
S(gegenbauer(k, a, cos(t))*z**k), (1 - 2*z*cos(t) + z**2)**-a, Abs(z) < 1
S((u/v)**(k*a)*cos(k*t)/k, 1), -log(1 - 2*(u/v)**a*cos(t) + (u/v)**(2*a))/2, u < v
S(exp(-Abs(x - k)), -oo), cosh(h - x)/sinh(h), x < 1
S(P(k, t)*exp(-(k + h)*u)), 1/sqrt(2*(cosh(u) - t)), t > -1, t < 1
Integral(P(2*n, t)/sqrt(1 - t**2), (t, -1, 1)), (gamma(n + h)/factorial(n))**2
Integral(cos(n*t)/sqrt(v - cos(t)), (t, 0, pi)), sqrt(2)*LQ(n - h, 0, v), v > 1
Integral(1/((t**2 - 1)*LP(n, 0, t)**2), (t, v, oo)), LQ(n, 0, v)/LP(n, 0, v), v > 1
Integral(exp(-t)*assoc_laguerre(n, 0, t)*assoc_laguerre(m, 0, t), (t, 0, oo)), 0, n > m # slow
Limit((z*J(1, z*x) - J(1, x))/(z*J(1, z*x) + 2*J(1, x)), x, 0), (z**2 - 1)/(z**2 + 2)
hn1(n, x), (-I)**(n + 1)*exp(I*x)/x*(1 + I*n*(n + 1)/(2*x)) + O(x**-3, (x, oo))
S((2*k + 1)*P(k, t)/(k*(k + 1)), 1), -1 - log((1 - t)/2), t > -1, t < 1
S((2*k + 1)*P(k, t)/((z - k)*(z + k + 1))), pi*FP(z, 0, -t)/sin(pi*z), t > -1, t < 1 # slow
S((2*k + 1)*I**k*jn(k, a)*P(k, arc)), exp(I*a*arc)
S(hermite(k, t)*hermite(k, phi)*(x/2)**k/factorial(k)), exp((2*t*phi*x - (t**2 + phi**2)*x**2)/(1 - x**2))/sqrt(1 - x**2), x < 1
hermite(2*n, z), (-4)**n*factorial(n)*assoc_laguerre(n, -h, z**2)
S(binomial(n, k)*hermite(k, t)*(2*x)**(n - k), 0, n), hermite(n, t + x)
Integral(hermite(n, t)*hermite(m, t)*exp(-t**2), (t, -oo, oo)), sqrt(pi)*2**n*factorial(n)*KroneckerDelta(n, m)
Integral(FQ(z, 0, t)**2, (t, -1, 1)), (pi**2/2 - (1 + cos(pi*z)**2)*polygamma(1, z + 1))/(2*z + 1)
Subs(Derivative(FQ(nu, t, 0), t), t, 0), (digamma(nu + 1))*FQ(nu, 0, 0) - pi**2/4*FP(nu, 0, 0)
FP(n, m, cos(x)), (-sin(x))**m*Subs(Derivative(P(n, t), (t, m)), t, cos(x)), x < pi
P(n, 0), cos(n*pi/2)*factorial(n)/(2**n*gamma(n/2 + 1)**2)
nu*expint(nu + 1, x) + x*expint(nu, x), exp(-x)
uppergamma(n + 1, x), factorial(n)*exp(-x)*S(x**k/factorial(k), 0, n)
conjugate(asin(z)), asin(conjugate(z)), im(z) > 0
Limit(LQ(nu, a, t - I*x), x, 0), exp(I*pi*a/2)*(FQ(nu, a, t) + I*pi*FP(nu, a, t)/2), t > -1, t < 1
Limit(n*J(n, x)*H(n, x), n, oo), -I/pi
Limit(n**2*(2*n*besseli(n, x)*besselk(n, x) - 1), n, oo), -x**2/2
Limit(S((2*k + 1)*Abs(wall)**2, 1)/x**6, x, 0), R(4, 3)
Limit(sqrt(x)*exp(-I*x)*S(J(k, a)/H(k, a)*H(k, x), -oo), x, oo), sqrt(2/pi)*exp(-I*pi/4)*S((-I)**k*J(k, a)/H(k, a), -oo)
S(J(k, (a + I*b)*u)*H(k, (a + I*b)*v)*cos(k*phi), -oo), H(0, (a + I*b)*d), u < v # slow
S((-1)**k*LP(nu, -k, cosh(u))*LQ(nu, k, cosh(v))*cos(k*phi), 1)*2, LQ(nu, 0, cosh(u)*cosh(v) - sinh(u)*sinh(v)*cos(phi)) - LP(nu, 0, cosh(u))*LQ(nu, 0, cosh(v)), u < v # slow
S(besseli(k, u)*besselk(k, v)*sin(k*t)*sin(k*phi), 1)*4, besselk(0, d.subs(phi, phi - t)) - besselk(0, d.subs(phi, phi + t)), u < v # slow
S(a**k*Sum((-1)**q*FP(k, q, cos(x))*FP(k, -q, cos(y))*cos(q*phi), (q, -k, k))), 1/sqrt(1 - 2*a*arc + a**2), a < 1, x < pi, y < pi # slow
"""
# Each is false somewhere in its range, or has a sum with no value there.
FALSE = """
S(rf(h, k)/factorial(k)*cos(k*x)), cos((pi - x)/4)/sqrt(2*sin(x/2))
S(rf(3*h, k)/factorial(k)*cos(k*x)), cos(3*(pi - x)/4)/(2*sin(x/2))**(3*h), x < pi
S(P(k, v)*t**k), 1/sqrt(1 - 2*v*t + t**2), v > 1, Abs(t) < v + sqrt(v**2 - 1)
S((a**2/(u*v))**k*P(k, cos(t))), u/sqrt(u**2 - 2*u*a**2*cos(t)/v + a**4/v**2), u > a
S(P(k, cos(x))/(k + 1)), log(1 + 1/sin(x/2)), x < 4*pi
S((2*k + 1)*P(k, t)/(k*(k + 1)), 1), -log((1 - t)/2), t > -1, t < 1
S((2*k + 1)*P(k, t)/(k*(k + 1)), 1), -1 - log((1 - t)/2), t < 1
S((u/v)**(k*a)*cos(k*t)/k, 1), -log(1 - 2*(u/v)**a*cos(t) + (u/v)**(2*a))/2
S(exp(-Abs(x - k)), -oo), cosh(h - x)/sinh(h), x < 2
S((2*k + 1)*P(k, t)), 0, t > -1, t < 1
S(hermite(k, t)*x**k/factorial(k)), exp(2*x*t + x**2)
P(n, 0), factorial(n)/(2**n*gamma(n/2 + 1)**2)
conjugate(asin(z)), asin(conjugate(z))
S(k, 1, q), q*(q + 1)/2 + 1/(gamma(q + 3)*gamma(-q - 1))
lowergamma(nu, x) + uppergamma(nu, y), gamma(nu)
S((-1)**k*LP(nu, -k, cosh(u))*LQ(nu, k, cosh(v))*cos(k*phi), 1)*2, LQ(nu, 0, cosh(u)*cosh(v) - sinh(u)*sinh(v)*cos(phi)) - LP(nu, 0, cosh(u))*LQ(nu, 0, cosh(v))
S(besseli(k, u)*besselk(k, v)*sin(k*t)*sin(k*phi), 1)*4, besselk(0, d.subs(phi, phi - t)) - besselk(0, d.subs(phi, phi + t))
"""
# The limit of each term gives the right side, or that of the power series does.
EXCHANGED = """
Limit(J(n, n)*factorial(n)*(2/n)**n, n, oo), 1
Limit(S(1/(sg.riccati_j(k, x)*factorial(k)**3), 1)*x**2, x, 0), 3
Limit(sqrt(x)*exp(-I*x)*S(H(k, x)/2**k), x, oo), sqrt(2/pi)*exp(-I*pi/4)/(1 + I/2)
"""


@pytest.mark.parametrize("line", cases(TRUE))
def test_a_true_claim_is_proved(line):
    assert is_proved(line)


@pytest.mark.parametrize("line", cases(FALSE))
def test_a_false_claim_has_no_proof(line):
    assert not is_proved(line)


@pytest.mark.parametrize("line", cases(EXCHANGED))
def test_a_limit_beyond_its_conditions_is_not_accepted(line):
    assert not sg.verify(*claim(line))


def test_the_far_field_of_a_kernel_goes_through_its_derivatives():
    system, k = sg.Spherical(), sp.Symbol("k", positive=True)
    r, radial = system.coords[0], system.basis[0]
    kernel = sp.exp(sp.I * k * system.distance) / system.distance
    far = sp.Limit(sg.dot(radial, system.grad(sp.diff(kernel, r))) / kernel, r, sp.oo)
    assert sg.verify(far, -(k**2)).status == "proved"
