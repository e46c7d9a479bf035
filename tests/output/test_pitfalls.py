"""Inputs that other libraries get wrong, on each back end and in each language."""

import numpy as np
import pytest
import sympy as sp

import symgf as sg

n, m = sp.symbols("n m", integer=True)
nu, theta, phi = sp.symbols("nu theta phi", real=True)
z = sp.Symbol("z")


def close(found, expected, digits):
    return abs(complex(found) - expected) <= 10.0**-digits * abs(expected)


def test_spherical_bessel(numeric):
    found = numeric((nu, z), sp.jn(nu, z))([0, 2.5, 10], [-3, 1.5, 0.5])
    assert all(map(close, found, (0.0470400, 0.0623860, 7.064e-14), (5, 5, 4)))


def test_numeric_orders(numeric):
    f = numeric(z, [sp.jn(10, z), sp.jn(200, 4 * z) * sp.yn(200, 4 * z), sp.jn(2.5, 3 * z)])
    assert all(map(close, f(0.5), (7.064e-14, -0.00124694483, 0.0623860), (4, 8, 5)))


def test_lossy_hankel(numeric):
    assert close(numeric(z, sp.hankel1(0, z))(2 + 100j), (2.68290836763 + 1.26036660292j) * 1e-45, 11)
    assert close(numeric((n, z), sp.hn1(n, z))(1, 2 + 25j), (-5.019 - 2.821j) * 1e-13, 3)


def test_legendre(numeric):
    P = numeric((nu, m, z), sp.assoc_legendre(nu, m, z))
    found = P([3, 4, 40.3, 200.3, 100.3], [1, 1, 20, 3, 30], [1, 0, -0.9, 0.3, -0.9])
    assert found[0] == found[1] == 0
    # From mpmath's legenp at 60 digits.
    assert all(map(close, found[2:], (-3.45465865e31, 396217.02291703, 1.1262397029869e59), (8, 11, 11)))


def test_a_polynomial_that_sympy_has_expanded(numeric):
    assert close(numeric(z, sp.legendre(60, z))(0.99), 0.0247012, 5)


def test_spherical_harmonic(numeric):
    assert close(numeric((n, m, theta, phi), sp.Ynm(n, m, theta, phi))(700, 3, 1.3, 0), -0.301709013873, 11)


def test_plain_powers_beyond_the_range(numeric):
    x, y = sp.symbols("x y", positive=True)
    assert close(numeric((x, y), x**7 / y**8)(1e39, 1e39), 1e-39, 13)
    assert close(numeric((x, y), x / sp.sqrt(x**2 + y**2))(3e170, 4e170), 0.6, 13)


def test_a_limit_whose_order_depends_on_a_parameter(backend):
    f = sg.lambdify((n, theta), (n * sp.sin(theta) + 2 * theta**2) / (n * theta + theta**2), backend)
    assert f([0, 1], 0).astype(float) == pytest.approx([2, 1])


def test_limits(numeric):
    x = sp.Symbol("x", real=True)
    f = numeric(
        x,
        [
            sp.sin(x) / x,
            sp.jn(1, x) / x,
            x * sp.log(x**2),
            (1 - sp.cos(x)) / x**2,
            (sp.sin(x) - x * sp.cos(x)) / x**3,
        ],
    )
    assert np.array(f(0), complex) == pytest.approx([1, 1 / 3, 0, 1 / 2, 1 / 3], rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("formula", "point"),
    [
        (lambda x, y: y / x, (0, 1)),
        (lambda x, y: sp.yn(1, x) * y, (0, 1)),
        (lambda x, y: x * y / (x**2 + y**2), (0, 0)),
        (lambda x, y: y * sp.Abs(x) / x, (0, 1)),
        (lambda x, y: y * sp.log(x**2), (0, 1)),
        (lambda x, y: x * y / sp.Abs(x * y), (0, 0)),
        (lambda x, y: sp.atan(y / x), (0, 1)),
        (lambda x, y: y * sp.sqrt(x**2 + x**4) / x, (0, 1)),
        (lambda x, y: sp.Heaviside(x) * sp.sin(x) / x + y, (0, 0)),
        (lambda x, y: (1 - sp.cos(x)) / x**3 + y, (0, 1)),
        (lambda x, y: sp.Piecewise((y, x > 0), (2, x < 0)), (0, 1)),
        (lambda x, y: sp.Sum(y * x**n, (n, 0, sp.oo)), (1.5, 1)),
    ],
)
def test_no_value_is_an_error(numeric, formula, point, short_series):
    x, y = sp.symbols("x y", real=True)
    with pytest.raises(sg.ConvergenceError, match="x = "):
        numeric((x, y), formula(x, y))(*point)
