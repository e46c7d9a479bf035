"""Humps inside inner sums, poles of far terms, and errors that a flat function hides."""

import math

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from sympy import I, KroneckerDelta, Sum, cos, exp, factorial, oo, pi, sin, sqrt

import symgf as sg

a, b = sp.symbols("a b", positive=True)
n, m = sp.symbols("n m", integer=True)
POISSON = a**n * exp(-a) / factorial(n)
# It is b/2 for a large a, where doubles give 0.
LOST = a * (sqrt(a**2 + b) - a)


def in_doubles(expr, monkeypatch):
    f = sg.lambdify(a, expr)
    monkeypatch.setattr(f, "_by_arb", lambda point: pytest.fail("Arb was needed"))
    return f


def addition(first, order, weight):
    pair = sp.assoc_legendre(n, order, cos(1)) * sp.assoc_legendre(n, order, cos(2))
    inner = Sum(weight * factorial(n - order) / factorial(n + order) * pair, (m, first, n))
    return (2 * n + 1) * sp.jn(n, a) * sp.hn1(n, 5) * inner


COSINE = math.cos(1) * math.cos(2) + math.sin(1) * math.sin(2) * math.cos(3)
DISTANCE = math.sqrt(29 - 20 * COSINE)
WAVE = np.exp(1j * DISTANCE) / (1j * DISTANCE)
LATTICE = np.exp(-np.hypot(*np.ogrid[:60, 1:60])).sum()
# Each is the term from n = 0, a value of a, and the sum.
DOUBLE_SUMS = {
    "ridge": (2**-n + Sum(exp(-((m - n / 3) ** 2)) * POISSON, (m, 0, n)), 200, 2 + math.pi**0.5),
    "every third": (exp(-n) + Sum(KroneckerDelta(3 * m, n) * exp(-((n - a) ** 2)), (m, 0, n)), 300, 1 / (1 - 1 / math.e) + 1 + 2 * math.exp(-9) + 2 * math.exp(-36)),
    "nodes at the ends": (2**-n + Sum(m * (n - m) * (n - 2 * m) ** 2 * exp(-100 * (n - a) ** 2), (m, 0, n)), 200, 2 + sum(k * (200 - k) * (200 - 2 * k) ** 2 for k in range(201))),
    "Cauchy product": (Sum(a**m * 2 ** (n - m) / factorial(m) / factorial(n - m), (m, 0, n)), 3, math.exp(5)),
    "binomial": (Sum(sp.binomial(n, m) * a**m * (1 - a) ** (n - m), (m, 0, n)) * sp.Rational(3, 5) ** n, 0.1, 2.5),
    "rising binomial": (Sum(sp.binomial(n + m, m) * a**m, (m, 0, n)) / 8**n, 0.3, sum(math.comb(i + j, j) * 0.3**j / 8**i for i in range(60) for j in range(i + 1))),
    "partial sums": (Sum(a**m / factorial(m), (m, 0, n)) / 2**n, 9, 2 * math.exp(4.5)),
    "addition theorem": (addition(0, m, (2 - KroneckerDelta(m, 0)) * cos(3 * m)), 2, WAVE),
    "two-sided": (addition(-n, m, exp(3 * I * m)), 2, WAVE),
    "by the modulus": (addition(-n, abs(m), exp(3 * I * m)), 2, WAVE),
    "lattice": (Sum(exp(-a * sqrt(n**2 + m**2)), (m, 1, oo)), 1, LATTICE),
    "late inner series": (10**-n + Sum(POISSON.subs(n, m) / 2**n, (m, 0, oo)), 90, 2 + 10 / 9),
}  # fmt: skip


@pytest.mark.parametrize("name", DOUBLE_SUMS)
def test_doubles_alone_reach_a_double_sum(name, monkeypatch):
    term, value, expected = DOUBLE_SUMS[name]
    assert in_doubles(Sum(term, (n, 0, oo)), monkeypatch)(value) == pytest.approx(expected, rel=2e-11)


def test_a_divisor_that_dips_far_out_is_reached():
    x = math.pi / 64
    with mp.workdps(80):
        true = mp.fsum(mp.exp(-k) / (mp.cos(k * mp.mpf(x)) + 1 + mp.mpf(10) ** -30) for k in range(300))
    f = sg.lambdify(a, Sum(exp(-n) / (cos(n * a) + 1 + sp.Rational(1, 10**30)), (n, 0, oo)))
    assert f(x) == pytest.approx(float(true), rel=1e-10)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (exp(-n) / (n - a), 500),
        (exp(-(n**2)) / (n**2 - a**2), 100),
        (exp(-a * n) / cos(n * pi / 1200), 1),
        (exp(-a * n) / cos(7 * n * pi / 1200), 1),
        (exp(-n) / cos(pi * n * a), 1 / 1024),
        (Sum(exp(-(n**2) - m**2) / (n + m - a), (m, 0, n)), 40),
        (exp(-n) * sp.tan(pi * n * a), 1 / 1024),
        (exp(-(n**2)) / (2**n - a), 2**40),
        (exp(-n) / (sqrt(n) - a), 20),
        (exp(-(n**2)) / sqrt(a**2 - n**2), 50),
    ],
)
def test_a_pole_of_a_far_term_leaves_no_value(term, value):
    series = Sum(term, (n, 0, oo))
    with pytest.raises(sg.ConvergenceError):
        sg.evaluate(series, {a: value})
    with pytest.raises(sg.ConvergenceError):
        sg.lambdify(a, series)(value)


def test_a_far_term_that_has_a_limit_keeps_it():
    value = sg.evaluate(Sum(exp(-n) * sin(n - a) / (n - a), (n, 0, oo)), {a: 200})
    assert float(value) == pytest.approx(sum(math.exp(-k) * math.sin(k - 200) / (k - 200) for k in range(60)))


@pytest.mark.parametrize(
    ("expr", "point", "expected"),
    [
        (1 / (1 + exp(LOST - 100)), (1e10, 200), 0.5),
        (1 + exp(-((LOST - 10) ** 2)), (1e10, 20), 2),
        (sp.erf(30 - LOST), (1e10, 59), math.erf(0.5)),
        (sp.tanh(30 - LOST), (1e10, 59), math.tanh(0.5)),
        (1 + sp.besselk(0, 60 - LOST), (1e10, 118), 1 + float(mp.besselk(0, 1))),
        (1 + sp.airyai(30 - LOST), (1e10, 60), 1 + float(mp.airyai(0))),
        (1 + 1 / sp.gamma(40 - LOST), (1e10, 76), 2),
        (1 + (11 - LOST) ** -50, (1e10, 20), 2),
        (1 + 2 ** (LOST - 100), (1e10, 200), 2),
        (KroneckerDelta(a + 1, a + 2 * b), (1e17, 1), 0),
        (KroneckerDelta(cos(a), 1), (1e-9, 1), 0),
        (KroneckerDelta(a**2, b), (3, 9), 1),
        (sp.acot(cos(a) - 1), (1e-9, 1), -math.pi / 2),
        (sp.acot((cos(a) - 1) * (1 + I)), (1e-9, 1), -math.pi / 2),
        (sp.acot(a - b), (1, 1), math.pi / 2),
        (sp.acot(a - b), (1, 1e20), -1e-20),
        (Sum(sqrt(-n + I * (cos(a) - 1)), (n, 1, 2)), (1e-9, 1), -1j * (1 + 2**0.5)),
        (Sum(sp.log(-1 + I * (cos(a / n) - 1)) / 2**n, (n, 1, 9)), (1e-9, 1), -1j * math.pi * 511 / 512),
    ],
)
def test_a_large_error_in_an_argument_is_seen(expr, point, expected):
    assert sg.lambdify((a, b), expr)(*point) == pytest.approx(expected, rel=1e-11, abs=0)


def test_a_finite_sum_has_no_value_at_a_faint_pole():
    with pytest.raises(sg.ConvergenceError):
        sg.evaluate(Sum(exp(-(n**2)) / (n - a), (n, 0, 60)), {a: 50})


@pytest.mark.parametrize("singular", [1 / sqrt(b), sp.log(b) / sp.cbrt(b)])
def test_a_weak_pole_is_seen_beside_an_integrable_singularity(singular):
    with pytest.raises(sg.ConvergenceError, match="diverges"):
        sg.evaluate(sp.Integral(singular + 1 / (10**30 * b), (b, 0, 1)))
