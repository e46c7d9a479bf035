"""Integrals in doubles: each is right with the status 0, or has another status."""

from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, special
from sympy import Derivative, Heaviside, I, Integral, Rational, Sum, cos, exp, log, oo, pi, sin, sqrt
from sympy import besselj as J

import symgf as sg
from symgf.output.compiler import Settings, compiled
from symgf.output.evaluation import formula_of
from symgf.output.runtime.quadrature import rule
from symgf.output.targets import NumpyKernel

from .conftest import FORTRAN, JULIA, NUMBA, OCTAVE

x, y = sp.symbols("x y", real=True)
a, b = sp.symbols("a b", positive=True)
n, z = sp.Symbol("n", integer=True), sp.Symbol("z")
k, k_j, lossy = sg.outgoing(a), sg.outgoing(a, "engineering"), a + I / 10
A, B = np.array([1.3, 0.71, 1.17]), np.array([2.1, 1.43, 2.87])
NOT_CONVERGED, INACCURATE = 3, 4


def program(expr):
    return compiled(formula_of((a, b), expr), ("real", "real"))


def in_doubles(expr, first=A, second=B, most_terms=1200):
    """The value and the status, with no help from Arb."""
    kernel = NumpyKernel(program(expr), Settings(most_terms, 5e-10))
    values, status = kernel([np.asarray(first, float), np.asarray(second, float)])
    return values[..., 0], status


def sommerfeld(wavenumber, rho, height, power=1):
    decay = sqrt(x**2 - wavenumber**2)
    return Integral(x**power * J(0, rho * x) * exp(-decay * height) / decay, (x, 0, oo))


def point_source(wavenumber, rho, height):
    return exp(I * wavenumber * sqrt(rho**2 + height**2)) / sqrt(rho**2 + height**2)


KNOWN = {
    "smooth": (Integral(exp(-a * x), (x, b, 3 * a)), (exp(-a * b) - exp(-3 * a**2)) / a),
    "rounded ends": (Integral(x**2, (x, a - b, sqrt(a) + b)), ((sqrt(a) + b) ** 3 - (a - b) ** 3) / 3),
    "roots at both ends": (Integral(b / sqrt(a**2 - x**2), (x, -a, a)), pi * b),
    "powers at both ends": (
        Integral(x ** (-a / 2) * (1 - x) ** (-b / 4), (x, 0, 1)),
        sp.beta(1 - a / 2, 1 - b / 4),
    ),
    "a root just beyond an end": (
        Integral(1 / sqrt(b - x + a / 10**18), (x, 0, b)),
        2 * (sqrt(b + a / 10**18) - sqrt(a / 10**18)),
    ),
    "logarithms": (Integral(log(a * sin(x)), (x, 0, pi)), pi * log(a / 2)),
    "pendulum": (Integral(1 / sqrt(cos(x) - cos(a)), (x, 0, a)), sqrt(2) * sp.elliptic_k(sin(a / 2) ** 2)),
    "root of a quotient": (Integral(a * sqrt(sp.tan(x)), (x, 0, pi / 2)), a * pi / sqrt(2)),
    "removable": (Integral(sin(a * x) / x, (x, -b, b)), 2 * sp.Si(a * b)),
    "kink": (Integral(abs(cos(a * x)), (x, 0, pi / a)), 2 / a),
    "step": (Integral(Heaviside(sin(x) - a / 2), (x, 0, 3)), pi - 2 * sp.asin(a / 2)),
    "Gaussian peak": (Integral(1 + 10**9 * exp(-((10**9 * (x - a / 3)) ** 2)), (x, 0, 1)), 1 + sqrt(pi)),
    "Lorentzian peak": (Integral(1 + 1e-20 / ((x - a) ** 2 + 1e-40), (x, 0, 2)), 2 + pi),
    "curved peak": (
        Integral(1 + 10**4 * exp(-(10**8) * sin(x - a) ** 2), (x, 0, 2)),
        2 + sqrt(pi) * (1 + Rational(1, 4 * 10**8)),
    ),
    "peak of a product": (
        Integral(1 + 100 * x ** (3000 * a) * exp(-x) / sp.gamma(3000 * a + 1), (x, 0, 10**7)),
        10**7 + 100,
    ),
    "two humps": (
        Integral(
            10**9 * exp(-(10**9) * a * x) + (x / 10**3) ** 300 * exp(-x / 10**3) / sp.factorial(300) / 10**3,
            (x, 0, oo),
        ),
        1 + 1 / a,
    ),
    "two scales": (Integral(exp(-a * x) + 1e-30 * exp(-1e-30 * x), (x, 0, oo)), 1 + 1 / a),
    "far peak": (Integral(exp(-((x - 1000 * a) ** 2)), (x, -oo, oo)), sqrt(pi)),
    "slow tail": (Integral(x ** Rational(-1, 3) / (a + x), (x, 0, oo)), 2 * pi / sqrt(3) / sp.cbrt(a)),
    "barely at an end": (Integral(x ** (a / 1000 - 1) * exp(-x), (x, 0, oo)), sp.gamma(a / 1000)),
    "barely at infinity": (Integral(x ** (-a / 1000) / (1 + x), (x, 0, oo)), pi / sin(pi * a / 1000)),
    "twice exponential": (Integral(exp(-a * sp.cosh(x)) * sp.cosh(b * x), (x, 0, oo)), sp.besselk(b, a)),
    "SI units": (Integral(x**3 / (exp(1e21 * a * x) - 1), (x, 0, oo)), pi**4 / 15 / (10**21 * a) ** 4),
    "periodic divisor": (
        Integral(exp(-a * x) * sin(x) ** 2 / (1 + cos(x) ** 2), (x, 0, oo))
        + Integral(2 * exp(-a * x) * cos(x) ** 2 / (1 + cos(x) ** 2), (x, 0, oo)),
        1 / a,
    ),
    "Fourier": (Integral(exp(I * a * x) / (x**2 + b**2), (x, -oo, oo)), pi / b * exp(-a * b)),
    "beats": (Integral(J(1, b * x) * J(0, a * x), (x, 0, oo)), 1 / b),
    "high order": (Integral(J(12, b * x) / x, (x, 0, oo)), Rational(1, 12)),
    "a mean and a wave": (Integral(sin(a * x) ** 2 / x**2, (x, 0, oo)), pi * a / 2),
    "chirp": (Integral(cos(a * x**2), (x, 0, oo)), sqrt(pi / 8 / a)),
    "stationary phase": (Integral(cos(x**3 / 3 - 40 * a * x), (x, 0, oo)), pi * sp.airyai(-40 * a)),
    "lossy": (sommerfeld(lossy, b, a / 3), point_source(lossy, b, a / 3)),
    "least loss": (sommerfeld(a + I / 10**17, b, 1), point_source(a, b, 1)),
    "marked": (sommerfeld(k, b, a / 3), point_source(a, b, a / 3)),
    "far": (sommerfeld(k, 100 * b, 0), point_source(a, 100 * b, 0)),
    "on the axis": (sommerfeld(k, sp.Max(a - 2, 0), b), point_source(a, 0, b)),
    "engineering": (sommerfeld(k_j, b, 1), point_source(-a, b, 1)),
    "on a marked cut": (
        Integral(x * J(0, b * x) * exp(-I * sqrt(k_j**2 - x**2)) / sqrt(k_j**2 - x**2), (x, 0, oo)),
        I * point_source(-a, b, 1),
    ),
    "real and unmarked": (
        Integral(I * x * J(0, b * x) * exp(I * sqrt(a**2 - x**2)) / sqrt(a**2 - x**2), (x, 0, oo)),
        point_source(a, b, 1),
    ),
    "on the plane": (
        sommerfeld(k, b, sp.Max(a - 2, 0), power=3),
        -(b * point_source(a, b, 0).diff(b)).diff(b) / b,
    ),
    "marked poles": (
        Integral(exp(I * b * x) / (x**4 - k**4), (x, -oo, oo)),
        pi / (2 * a**3) * (I * exp(I * a * b) - exp(-a * b)),
    ),
    "segment": (Integral(exp(z) / z, (z, a, b + I)), sp.Ei(b + I) - sp.Ei(a)),
    "across a cut": (
        Integral(sqrt(z), (z, -a + I, -a - I * b)),
        2 * (sqrt(-a - I * b) ** 3 - sqrt(-a + I) ** 3 - 2 * I * sqrt(a) ** 3) / 3,
    ),
    "in a sum": (Sum(Integral(a * x**n, (x, 0, 1)), (n, 0, 5)), a * sp.harmonic(6)),
    "of a series": (Integral(Sum(cos(n * x) * a**n / sp.factorial(n), (n, 0, oo)), (x, 0, pi)), pi),
    "double": (Integral(exp(-a * x), (x, 0, y), (y, 0, b)), b / a - (1 - exp(-a * b)) / a**2),
    "derivative": (Derivative(Integral(1 / (x**2 + b - a), (x, 0, oo)), a), pi / 4 / sqrt(b - a) ** 3),
}
DIVERGENT = [
    Integral(sin(a * x), (x, 0, oo)),
    Integral(x * J(0, a * x), (x, 0, oo)),
    Integral(exp(-sp.Max(a - 2, 0) * x) * sin(x), (x, 0, oo)),
    Integral(cos(x) * (1 / (x + 1) + a / 10**6), (x, 0, oo)),
    Integral(exp(x / 1000) * sin(a * x) / x, (x, 0, oo)),
    Integral(sin(a * x) ** 2 / x, (x, 0, oo)),
    Integral(x / (a + x**2), (x, -oo, oo)),
    Integral(x ** (-a / 2), (x, 1, oo)),
    Integral(x ** (-a), (x, 0, 1)),
    Integral(1 + a / 10**20 / x, (x, 0, 1)),
    Integral(1 / (x - a), (x, 0, 2)),
    Integral(1 / (x - k), (x, a, 3)),
    Integral(1 / sqrt(x - k) / sqrt(x - k_j), (x, 0, 3)),
    Integral(1 / (x - sg.outgoing(0)), (x, 0, a)),
    Integral(1 / ((x - k) * (x - k_j)), (x, 0, oo)),
    Integral(sp.tan(a * x), (x, 0, 3)),
    Integral(exp(-(x**2)) / (x - 40 * a), (x, 0, oo)),
    Integral(sin(a * x) / x / (x**3 - x - 10**7), (x, 0, oo)),
    Integral(x * J(0, b * x) / (x**2 - a**2), (x, 0, oo)),
]


def values_of(expr, first=A, second=B):
    function = sp.lambdify((a, b), expr, "mpmath")
    with mpmath.workdps(25):
        return np.array(
            [complex(function(*map(mpmath.mpf, point))) for point in zip(first, second, strict=True)]
        )


@pytest.mark.parametrize("name", KNOWN)
def test_known_values(name):
    values, status = in_doubles(KNOWN[name][0])
    assert not status.any()
    assert np.allclose(values, values_of(KNOWN[name][1]), rtol=2e-11, atol=0)


@pytest.mark.parametrize("expr", DIVERGENT, ids=str)
def test_what_diverges_has_no_value(expr):
    values, status = in_doubles(expr, 1.3, 2.1, most_terms=200)
    assert status == NOT_CONVERGED and np.isnan(values)


def test_what_cancels_goes_to_arb():
    transform = Integral(cos(12 * a * x) * exp(-(x**2)), (x, 0, oo))
    assert in_doubles(transform, 1.25, 1)[1] == INACCURATE
    assert np.isclose(
        sg.lambdify(a, transform)(1.25), np.sqrt(np.pi) / 2 * np.exp(-56.25), rtol=1e-12, atol=0
    )


def test_a_derivative_does_not_pass_a_singularity():
    slope = Derivative(Integral(log(x**2 + (a - b) ** 2), (x, -1, 1)), a)
    _, status = in_doubles(slope, [1.5, 1.25], [1.5, 2.0])
    assert status[0] and not status[1]


def test_a_guided_pole_is_passed_as_a_stated_path_passes_it():
    """A grounded slab, whose divisor is no polynomial."""

    def integrand(wavenumber):
        above, inside = (sqrt(z**2 - eps * wavenumber**2) for eps in (1, 4))
        return z * J(0, b * z) * exp(-above) / (above + inside * sp.coth(inside))

    marked = Integral(integrand(k), (z, 0, oo))
    stated = Integral(integrand(a), (z, 0, 1 - I / 2)) + Integral(integrand(a), (z, 1 - I / 2, 4))
    stated += Integral(integrand(a), (z, 4, oo))
    values, status = in_doubles(marked, 1.25, 2)
    assert not status
    assert np.isclose(values, in_doubles(stated, 1.25, 2)[0], rtol=1e-12, atol=0)
    assert np.isclose(values, complex(sg.evaluate(marked, {a: 1.25, b: 2}, digits=12)), rtol=1e-11, atol=0)


def test_the_path_crosses_no_pole_below_the_axis():
    """A backward wave's lies just under the forward one's, where a path would go."""
    backward = 2 * a - I / 1000
    integral = Integral(1 / (x**3 - backward**3) + 1 / (x**3 - k**3), (x, 0, oo))

    def each(pole):
        return 2 * pi / (3 * sqrt(3)) / (-(pole**3)) ** Rational(2, 3)

    values, status = in_doubles(integral)
    assert not status.any()
    assert np.allclose(values, values_of(each(backward) + each(a + I / 10**20)), rtol=1e-11, atol=0)


def test_evaluate_agrees_on_the_path_and_on_the_plane():
    for name in ("segment", "on the plane", "marked poles"):
        integral, closed = KNOWN[name]
        found = complex(sg.evaluate(integral, {a: 1.25, b: 2}, digits=12))
        assert np.isclose(found, values_of(closed, [1.25], [2])[0], rtol=1e-11, atol=0)


def test_one_pass_serves_a_range_and_none_a_case_that_does_not_apply():
    shared = [Integral(J(order, b * x) * exp(-a * x), (x, 0, oo)) for order in range(3)]
    assert sum(name.endswith("_panel") for name in program(shared).sources) == 1
    cases = sp.Piecewise((Integral(1 / (x - a), (x, 0, 1)), a > 1), (0, True))
    kernel = NumpyKernel(program(cases), Settings(0, 5e-10))
    # It is allowed no panel, and so fails wherever it is run.
    assert kernel([np.array([0.5, 1.5]), np.array(1.0)])[1].tolist() == [0, NOT_CONVERGED]


@pytest.mark.parametrize("target", ["numpy", NUMBA, "c", FORTRAN, OCTAVE, "python", JULIA])
def test_every_target(numeric):
    names = ["pendulum", "marked", "a mean and a wave", "double"]
    function = numeric((a, b), [KNOWN[name][0] for name in names], ranges={a: (0.7, 1.4), b: (1, 3)})
    expected = np.stack([values_of(KNOWN[name][1]) for name in names], axis=-1)
    assert np.allclose(function(A, B), expected, rtol=2e-11, atol=0)
    assert np.allclose(function(A[0], B[0]), expected[0], rtol=2e-11, atol=0)


def test_exported_code_checks_itself_gives_a_status_and_keeps_no_state(exported):
    code = exported((a, b), Integral(J(0, x) * x**a / (b + x**2), (x, 0, oo)), "c", ranges={a: (0.1, 1.5)})
    assert "OK" in code.check()
    function = code.load()
    with pytest.raises(sg.ConvergenceError, match="status 3"):
        function(2.75, 1.0)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(function, [1.0] * 40, np.linspace(1, 3, 40) ** 2))
    assert np.allclose(found, special.k0(np.linspace(1, 3, 40)), rtol=1e-11, atol=0)


def test_the_tables_of_the_rule():
    nodes, weights, nulls = np.transpose([rule.gauss_node(j) for j in range(rule.GAUSS_NODES)])
    legendre = np.polynomial.legendre.legvander(2 * nodes - 1, 63)
    assert np.allclose(weights @ legendre, np.eye(64)[0], atol=3e-15)
    assert np.allclose(nulls @ legendre[:, :31], 0, atol=3e-15)
    assert abs(nulls * (4 * nodes - 2 + rule.LOG_NULL_SHARE) @ np.log(nodes)) < 1e-15

    def area(stop):
        return integrate.quad(lambda t: special.i0(66 * np.sqrt(t * (1 - t))), 0, stop, epsrel=1e-13)[0]

    for t in (0.05, 0.3, 0.45, 0.8):
        assert abs(rule.kaiser_step(t) - area(t) / area(1)) < 1e-14
