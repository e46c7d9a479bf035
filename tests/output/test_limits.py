"""A point has a value only if the formula has one limit there, along every path."""

import numpy as np
import pytest
import sympy as sp
from sympy import cos, exp, log, sin, sqrt

import symgf as sg

x, y, z = sp.symbols("x y z", real=True)
a, b = sp.symbols("a b", positive=True)
w = sp.Symbol("w")
rho, r = sqrt(x**2 + y**2), sqrt(x**2 + y**2 + z**2)

NONE = [
    x**2 / y,
    x**20 / y,
    1 + x**9 / y,
    1 + y * log(a),
    x**2 * sp.cot(y),
    x * sp.polygamma(0, y),
    y * exp(-(y**2) / x**4) / x**2,
    exp(-((y / x**2 - 1) ** 2)),
    1 + x**5 / sin(y),
    x**2 * y / (x**4 + y**2),
    x**3 * y / (x**6 + y**2),
    x**3 * y**2 / (x**6 + y**4),
    x**2 * (y - x) / (x**4 + (y - x) ** 2),
    x * y / (x + y),
    (x**3 + y**3) / (x - y),
    x**4 / (y - x**2),
    x**4 / (sin(y) - x),
    x * z / (r + z),
    z**2 / rho,
    a**2 / b,
    a**2 / (a**2 + b),
    y * log(x**2),
    exp(-1 / x),
    y * exp(-1 / x),
    exp(-1 / (x * y)),
    1 / (1 + exp(1 / x)),
    sp.tanh(1 / x),
    sp.erf(1 / x),
    2 ** (-1 / x),
    sin(1 / x),
    exp(-1 / w**2),
    exp(-1 / w**4),
    w * sin(1 / w),
]
LIMITS = [
    (x**2 * y / (x**2 + y**2), 0),
    (x * z / rho, 0),
    (x * y / r, 0),
    (sin(rho) / rho, 1),
    (sin(x) * sin(y) / (x * y), 1),
    (sin(x - y) / (x - y), 1),
    (sp.besselj(1, rho) / rho * cos(z), 0.5),
    (x * log(rho), 0),
    (exp(-1 / a), 0),
    (exp(-1 / x**2), 0),
    (sin(w) / w, 1),
]
# Exported code has a status at these.
LIMITS_IN_ARB = [
    (x**3 * y / (x**4 + y**2), 0),
    (a * b / (a + b), 0),
    ((x**2 - y**2) / (x - y), 0),
    ((sin(x) - sin(y)) / (x - y), 1),
    (sin(y - x**2) / (y - x**2), 1),
    (x * sin(1 / x), 0),
    (x * sin(1 / y), 0),
    (x * sp.cot(x) * cos(y), 1),
    (x * exp(-(y**2) / x**4), 0),
    (x * sp.Abs(y) / y, 0),
    (exp(sin(w) / w), np.e),
]


def at_origin(make, expr):
    symbols = sorted(expr.free_symbols, key=str)
    return make(symbols, expr)(*[0] * len(symbols))


@pytest.mark.parametrize("expr", NONE, ids=str)
@pytest.mark.parametrize("backend", ["numpy", "mpmath"])
def test_no_limit(backend, expr):
    with pytest.raises(sg.ConvergenceError, match="no finite value or limit"):
        at_origin(lambda *given: sg.lambdify(*given, backend), expr)


@pytest.mark.parametrize(("expr", "limit"), LIMITS + LIMITS_IN_ARB, ids=str)
@pytest.mark.parametrize("backend", ["numpy", "mpmath"])
def test_a_true_limit(backend, expr, limit):
    assert complex(at_origin(lambda *given: sg.lambdify(*given, backend), expr)) == pytest.approx(
        limit, rel=1e-14, abs=0
    )


@pytest.mark.parametrize(
    "language", ["python", *(pytest.param(key, marks=pytest.mark.slow) for key in ("c", "fortran", "octave"))]
)
def test_exported_code_has_no_false_limit(language, exported):
    for expr in (x**2 / y, x**2 * y / (x**4 + y**2), x * y / (x + y), exp(-1 / x), 1 / (1 + exp(1 / x))):
        with pytest.raises(sg.ConvergenceError, match="status 2"):
            at_origin(lambda *given: exported(*given, language).load(), expr)


@pytest.mark.parametrize(("expr", "limit"), LIMITS, ids=str)
def test_exported_code_keeps_a_true_limit(exported, expr, limit):
    assert at_origin(lambda *given: exported(*given, "python").load(), expr) == pytest.approx(
        limit, rel=1e-14, abs=0
    )


def test_away_from_the_origin():
    with pytest.raises(sg.ConvergenceError):
        sg.evaluate((x - 2) ** 2 / log(y), {x: 2, y: 1})
    with pytest.raises(sg.ConvergenceError):
        sg.lambdify((x, y), x**2 / (log(y) + x**2))(0, 1)
    assert sg.evaluate((x**2 - y**2) / (x - y), {x: 3, y: 3}) == 6
