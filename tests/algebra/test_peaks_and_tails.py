"""Sums and integrals with a feature that nodes or a few quiet terms would miss, against closed forms."""

# ruff: noqa: E501

import mpmath
import pytest
import sympy as sp

import symgf as sg
from symgf._errors import Divergence
from symgf.algebra.balls.evaluator import Evaluator
from symgf.algebra.tree.nodes import call
from symgf.numerics.balls.basics import from_mpmath, midpoint_modulus, precision, widened

t, y = sp.symbols("t y", real=True)
n, j = sp.symbols("n j", integer=True)
NAMES = {
    **vars(sp),
    **{str(symbol): symbol for symbol in (t, y, n, j)},
    "R": sp.Rational,
    "J": sp.besselj,
    "H": sp.Heaviside,
    "e": lambda power: sp.Integer(10) ** power,
    "In": lambda body, start=0, stop=sp.oo: call(sp.Integral, body, sp.Tuple(t, start, stop)),
    "Su": lambda body, start=1, stop=sp.oo: call(sp.Sum, body, sp.Tuple(n, start, stop)),
}

PEAKS = """
In(1 + e(4)*exp(-e(8)*(t - R(7,10))**2), 0, 1) = 1 + sqrt(pi)
In(1 + e(4)*exp(expand(-e(8)*(t - R(7,10))**2)), 0, 1) = 1 + sqrt(pi)
In(log(t) + e(9)*exp(-e(18)*(t - R(7,10))**2), 0, 1) = sqrt(pi) - 1
In(2*log(t) + e(40)*exp(-e(40)*t), 0, 1) = -1
In(1 + e(6)*sech(e(6)*(t - R(1,3))), 0, 1) = 1 + pi
In(1 + e(-12)/((t - R(1,3))**2 + e(-24)), 0, 1) = 1 + atan(e(12)/3) + atan(2*e(12)/3)
In(1 + e(6)*exp(-e(12)*(sqrt(t) - R(1,2))**2), 0, 1) = 1 + sqrt(pi)
In(1/sqrt(t) + exp(-e(6)*(log(t) + 30)**2)/t, 0, 1) = 2 + sqrt(pi)/1000
In(1 + e(5)*(erf(e(5)*t - 30000) - erf(e(5)*t - 30001)), 0, 1) = 3
In(1 + e(6)*besselk(0, e(6)*Abs(t - R(1,3))), 0, 1) = 1 + pi
In(1 + e(10)*t**e(10), 0, 1) = 1 + e(10)/(e(10) + 1)
In(1 + 2000*exp(-e(6)*(t**2 + R(1,4)))*cosh(e(6)*t), 0, 1) = 1 + sqrt(pi)
In(sin(t)**2 + cos(t)**2 - 1 + exp(-e(8)*(t - R(3,10))**2), 0, 1) = sqrt(pi)/e(4)
In(Sum(exp(-(t - 50*j)**2), (j, 0, 12)), -oo) = 13*sqrt(pi)
In(exp(-t**2) + exp(-(t - e(9))**2), -oo) = 2*sqrt(pi)
In(exp(-t) + exp(-100*(log(t) - 20)**2)/t) = 1 + sqrt(pi)/10
In(exp(-t) + sech(t - 5000)) = 1 + pi
In(exp(-t) + exp(-Abs(t - e(5)))) = 3
In(exp(-t) + e(20)*exp(-e(20)/t)/t**2) = 2
In(exp(-t**2)*(1 + cosh(60*t)*exp(-900)), -oo) = 2*sqrt(pi)
"""

CUTS_AND_ENDS = """
In(t**R(-99,100), 0, 1) = 100
In(log(sin(t)), 0, pi) = -pi*log(2)
In(sqrt(tan(t)), 0, pi/2) = pi/sqrt(2)
In(elliptic_k(t), 0, 1) = 2
In(exp(-t)*besseli(0,t), 0, e(5)) = e(5)*exp(-e(5))*(besseli(0, e(5)) + besseli(1, e(5)))
In(1 + e(4)*exp(-e(8)*t**2)*exp(e(8)*(t - R(1,4))), 0, 1) = 1 + sqrt(pi)
In(asinh(1/t), 0, 1) = 2*asinh(1)
In(acos(cos(t)), 0, 5) = pi**2 - (2*pi - 5)**2/2
In(arg(exp(I*t)), 0, 4) = 8 - 2*pi*(4 - pi)
In(sqrt(exp(I*t)), 0, 5) = 2*(2*I - 1 - exp(5*I/2))/I
In(floor(t), 0, R(21,2)) = 50
In(Abs(1/(t + I))**3) = 1
In(t**3/(exp(t) - 1)) = pi**4/15
In(I*t*J(0,t)/sqrt(4 - t**2)) = exp(2*I)
In(I*t*J(0,t)/sqrt((2 + I/10)**2 - t**2)) = exp(2*I - R(1,10))
"""

WAVES_AND_POWERS = """
In(cos(t**2)) = sqrt(2*pi)/4
In(cos(e(6)*t**2)) = sqrt(2*pi)/4000
In(cos(t**3/3 - 5*t)) = pi*airyai(-5)
In(exp(I*(t**2 + 3*t)), -oo) = sqrt(pi)*exp(I*pi/4 - 9*I/4)
In(t*J(0,t)*sin(t**2)) = cos(R(1,4))/2
In(cos(2*cosh(t))) = -pi/2*bessely(0, 2)
In(sin(1/t), 0, 1) = sin(1) - Ci(1)
In(sin(e(6)*t)/t) = pi/2
In(sin(t/e(10))/t) = pi/2
In(jn(2,t)**2, -oo) = pi/5
In(exp(cos(t))*sin(sin(t))/t) = pi/2*(E - 1)
In(t**R(-1001,1000), 1) = 1000
In(1/(t*log(t)**2), 2) = 1/log(2)
In(exp(-2*cosh(t))) = besselk(0, 2)
In(prod(sinc(t/(2*k + 1)) for k in range(8))) = pi/2 - pi*R(6879714958723010531, 935615849440640907310521750000)
"""

SERIES = """
Su((exp(-1) + exp(-200)*200**n)/factorial(n), 0) = 2
Su(laguerre(n, 2)/2**n + exp(-300)*300**n/factorial(n), 0) = 2*exp(-2) + 1
Su(2**-n + 2**-Abs(n - 7000), 0) = 5
Su(2**-n + KroneckerDelta(n, 5000), 0) = 3
Su(Max(0, n - 500)*R(9,10)**n, 0) = 90*R(9,10)**500
Su(2**-n + e(-30)*(1 - e(-30))**n, 0) = 3
Su(J(n,30)*Sum(cos(pi*n*j/6), (j, 0, 11))**2/144, 0) = sum(J(12*k, 30) for k in range(12))
Su(J(n,30)*KroneckerDelta(Mod(n, 25), 0), 0) = sum(J(25*k, 30) for k in range(8))
Su(cos(n/e(10))/n**2) = pi**2/6 - pi/2/e(10) + e(-20)/4
Su(sin(n*(2*pi + e(-6)))/n) = (pi - e(-6))/2
Su(sin(n)*sin(n*(1 + e(-9)))/n**2) = (pi - 1 - e(-9))/2
Su(n**-2 + n**R(-7,3)) = zeta(2) + zeta(R(7,3))
Su(1/(n**2 + e(12))) = (pi*e(6) - 1)/(2*e(12))
Su(1/((n - e(6))**2 + 1), -oo) = pi*coth(pi)
Su(cos(n/3)/((n - e(7))**2 + 1), -oo) = cos(e(7)/3)*pi*cosh(pi - R(1,3))/sinh(pi)
Su(1/n - log(1 + 1/n)) = EulerGamma
Su(harmonic(n)/n**2) = 2*zeta(3)
Su(coth(pi*n)/n**3) = 7*pi**3/180
Su(binomial(2*n, n)/4**n/(n + 1), 0) = 2
Su(binomial(n, 200)/2**n, 0) = 2
Su(legendre(n, cos(R(1,10)))/(n + 1), 0) = log(1 + 1/sin(R(1,20)))
Su(J(n, n/2)) = R(1,2)
"""

NESTED = """
In(Integral(1 + e(4)*exp(-e(4)*((t - R(3,10))**2 + (y - R(3,5))**2)), (y, 0, 1)), 0, 1) = 1 + pi
In(Integral(1 + e(6)*exp(-e(6)*((t + y - 1)**2 + (t - y - R(1,5))**2)), (y, 0, 1)), 0, 1) = 1 + pi/2
In(Integral(1 + exp(e(6)*(cos(t - 1) + cos(y - 1) - 2)), (y, 0, 2)), 0, 2) = 4 + (2*pi*besseli(0, e(6))*exp(-e(6)))**2
In(Integral(exp(-(t - 100)**2 - y**2), (y, -oo, oo)), -oo) = pi
In(Sum(exp(-e(4)*(t - j)**2), (j, -oo, oo)) + 1, R(1,2), R(5,2)) = 2 + sqrt(pi)/50
Su(Sum((exp(-2) + exp(-200)*100**n)/factorial(j)/factorial(n - j), (j, 0, n)), 0) = 2
"""

DIVERGENT = """
Su((-1)**n)
Su(n)
Su(2**n)
Su(1/(n*log(n)), 2)
Su(2**-n + e(-50)/n)
Su((-1)**n*(1 + e(9)/n))
Su(factorial(n)*(-e(-3))**n)
Su(Sum(factorial(j)*factorial(n - j), (j, 0, n))*(-e(-3))**n, 0)
Su(n*legendre(n, R(1,3)))
Su(cos(log(n))/n)
In(sin(t))
In(t*cos(t**2))
In(t*J(0,t))
In(exp(-t) + e(-40)*sin(t))
In(exp(-t) + exp(t - e(4)))
In(1 + e(-30)/t, 0, 1)
"""


def lines(*tables):
    return [line for table in tables for line in table.strip().splitlines()]


def ball(text):
    with precision(300):
        return Evaluator({}, 22).ball(eval(text, NAMES))


def assert_encloses(claim):
    left, right = claim.split(" = ")
    value = ball(left)
    with mpmath.workdps(50), precision(300):
        exact = from_mpmath(mpmath.mpc(*sp.N(eval(right, NAMES), 50).as_real_imag()))
        assert widened(value, midpoint_modulus(exact) * 1e-45).overlaps(exact)
        assert value.rad() < midpoint_modulus(exact) * 1e-18


@pytest.mark.parametrize("claim", lines(PEAKS, CUTS_AND_ENDS, WAVES_AND_POWERS, SERIES))
def test_the_ball_is_narrow_and_holds_the_value(claim):
    assert_encloses(claim)


@pytest.mark.slow
@pytest.mark.parametrize("claim", lines(NESTED))
def test_nested(claim):
    assert_encloses(claim)


@pytest.mark.parametrize("text", lines(DIVERGENT))
def test_what_diverges_has_no_value(text):
    with pytest.raises(Divergence):
        ball(text)


@pytest.mark.parametrize("text", ["In(1/t, -1, 1)", "In(tan(t), 0, 2)", "In(cos(t**2)*exp(sin(t)))"])
def test_what_does_not_settle_is_refused(text):
    with pytest.raises(sg.ConvergenceError):
        ball(text)


def test_a_slow_beat_of_bessel_functions_is_integrated_along_rays():
    """Far along a ray Arb is less accurate at a higher precision. The real axis needs thousands of values."""
    with precision(203):
        evaluator = Evaluator({}, 12)
        value = evaluator.ball(eval("In(J(0, 457*t/160)*J(1, 143*t/50))", NAMES))
        assert abs(143 * value - 50) < 1e-12 and evaluator.spent < 1000


def test_a_chirp_to_many_digits_and_as_a_verdict():
    chirp = sp.Integral(sp.cos(t**2), (t, 0, sp.oo))
    with mpmath.workdps(70):
        assert abs(sg.evaluate(chirp, digits=60) - mpmath.sqrt(2 * mpmath.pi) / 4) < 1e-60
    assert sg.verify(chirp, sp.sqrt(2 * sp.pi) / 4)
    assert sg.verify(chirp, sp.sqrt(sp.pi) / 4).status == "refuted"
