"""Digits that the conditioning does not explain are not lost quietly. The true values are mpmath's."""

import math

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from sympy import I, cos, exp, log, pi, sin, sqrt

import symgf as sg

x, y, nu, mu = sp.symbols("x y nu mu", real=True)
a, b = sp.symbols("a b", positive=True)
n, m = sp.symbols("n m", integer=True)
z = sp.Symbol("z")
GAP = sqrt(a + 1) - sqrt(a)


def spherical(function):
    return lambda order, value: mp.sqrt(mp.pi / 2) / mp.sqrt(value) * function(order + mp.mpf(0.5), value)


FUNCTIONS = {
    "jn": spherical(mp.besselj),
    "yn": spherical(mp.bessely),
    "ferrers_p": mp.legenp,
    "ferrers_q": mp.legenq,
}


def true_value(expr, point):
    with mp.workdps(120):
        return complex(
            sp.lambdify(list(point), expr, [FUNCTIONS, "mpmath"])(*map(mp.mpmathify, point.values()))
        )


LOST = [
    (GAP, {a: 1e17}),
    (1 - cos(x), {x: 1e-9}),
    (1 - cos(x), {x: 2 * math.pi + 1e-7}),
    ((1 - cos(x)) ** 2, {x: 1e-9}),
    (sp.Abs(1 - cos(x)), {x: 1e-9}),
    (sp.sign(GAP), {a: 1e17}),
    (sp.floor(cos(x)) + 2, {x: 1e-9}),
    (log(1 + x), {x: 1e-13}),
    (log(cos(x)), {x: 1e-6}),
    (exp(z) - 1, {z: 1e-12 + 1e-13j}),
    ((1 + a) ** b, {a: 1e-12, b: 1e12}),
    (sp.acos(exp(-(x**2))) + sp.asin(x), {x: 1e-7}),
    (sp.acosh(1 + a), {a: 1e-14}),
    (sqrt(b**2 - 4 * a) - b, {a: 1.0, b: 1e8}),
    (sp.cosh(x) - sp.sinh(x), {x: 19.0}),
    (1 - sp.tanh(x), {x: 17.0}),
    (1 - sp.erf(x), {x: 5.5}),
    (pi / 2 - sp.atan(x), {x: 1e12}),
    (sp.jn(1, GAP), {a: 1e17}),
    (sp.besselj(1, GAP) + sp.erf(GAP), {a: 1e15}),
    (sp.gamma(GAP), {a: 1e13}),
    (sp.gamma(a + sp.S.Half) / sp.gamma(a), {a: 1e12}),
    (sp.loggamma(a + 1) - sp.loggamma(a), {a: 1e13}),
    (sp.gamma(x - 1), {x: 1e-13}),
    (sp.polygamma(0, a + 1) - sp.polygamma(0, a), {a: 1e12}),
    (log(a / 3) / (a - 3), {a: 3 + 1e-12}),
    (sin(pi * x / 3) / (x - 3), {x: 3 + 1e-12}),
    (exp(I * sqrt(a**2 + 1)) * exp(-I * a), {a: 1e9 + 0.3}),
    (sp.jn(1, z) + I * sp.yn(1, z), {z: 2 + 25j}),
    (sp.besselj(0, z) + I * sp.bessely(0, z), {z: 1 + 20j}),
    (sp.besseli(-nu, a) - sp.besseli(nu, a), {nu: 0.3, a: 20.0}),
    (sp.besselj(nu - 1, a), {nu: 1e-13, a: 1e-8}),
    (sg.ferrers_p(nu, mu, x), {nu: 3.0, mu: 1e-14, x: 1e-16}),
    (GAP * exp(GAP) + sin(GAP) ** 2, {a: 1e13}),
    (sp.floor(cos(x)) + cos(x), {x: 1e-9}),
    (sp.im(sp.jn(n, z)), {n: 0, z: 3e-12 - 4e-11j}),
    (sp.besselj(0, a) - 1, {a: 1e-6}),
    (sp.besselj(sp.S.Half, a) / sin(a), {a: math.pi}),
    (sp.expand_func(sp.jn(10, x)), {x: 0.5}),
    (sp.re(1 / (1 + z)) - 1, {z: 1e-7j}),
    ((x + y) ** 2 - x**2 - 2 * x * y, {x: 1e9, y: 0.7}),
    ((n + 1) ** 3 - n**3 - 3 * n**2, {n: 10**9 + 7}),
]
# Doubles get these right, with no help from Arb.
KEPT = [
    (sin(x), {x: math.pi}),
    (exp(a) * sp.besselk(sp.Rational(23, 10), a), {a: 1e12}),
    (exp(a) * sp.besselk(sp.Rational(23, 10), a), {a: 1e15}),
    (sg.ferrers_p(nu, mu, x), {nu: 1e-14, mu: 2.0, x: 0.9}),
    (sg.ferrers_p(nu, mu, x), {nu: -1e-17, mu: 3.0, x: -0.4}),
    (sg.ferrers_p(nu, mu, x), {nu: 1e-14, mu: -2.0, x: -0.9}),
    (sg.ferrers_p(nu, mu, x), {nu: 2.0, mu: 1e-13, x: -0.5}),
    (sg.ferrers_q(nu, mu, x), {nu: 1e-14, mu: -1.0, x: 0.6}),
    (sg.ferrers_q(nu, mu, x), {nu: -1.0, mu: 1e-13, x: 0.6}),
    (sg.ferrers_q(nu, mu, x), {nu: -3.0, mu: 1e-13, x: 0.6}),
    (sp.floor(n / 49) + sp.floor((n + 1) / 5), {n: 49}),
    (sp.im(sqrt(z)), {z: 4}),
    (sin(x**2 - y**2) / (x**2 - y**2), {x: 1.1, y: 1.1 + 1e-9}),
    (sp.besselj(1, sqrt(z**2 - 2)) / sqrt(z**2 - 2), {z: 1.41421356}),
    (sp.tanh(a * x), {a: 1.1e9, x: -0.7}),
    (exp(-a * b) * sp.besseli(1, a * b), {a: 1.1e7, b: 3.7}),
    (sp.arg(sp.cosh(z)), {z: 900 + 0.3j}),
    (x - y, {x: 1 + 2**-52, y: 1.0}),
]
# Rounding the arguments would cost these as many digits as they lose.
EXPLAINED = [
    (sp.besselj(0, a), {a: 2.404825557695773}),
    (sp.jn(n, a * b), {n: 1, a: 4.493409457909064, b: 1.0}),
    (sin(3 * x) + cos(x / 2), {x: math.pi}),
    (sp.legendre(n, cos(x)), {n: 3, x: math.acos(math.sqrt(0.6))}),
    (sg.ferrers_p(nu, 0, x), {nu: 0.6015093093912537, x: math.cos(2 * math.pi / 3)}),
    (cos(a * b) + cos(a * x), {a: 1e7, b: 1.1, x: 0.7}),
    (x**2 - 2, {x: math.sqrt(2)}),
    (sp.Heaviside(x**2 + y**2 - 25) - sp.S.Half, {x: 3.0, y: 4.0}),
]


@pytest.mark.parametrize(("expr", "point"), LOST, ids=str)
def test_lambdify_turns_to_arb(expr, point):
    found = sg.lambdify(list(point), expr)(*point.values())
    assert found == pytest.approx(true_value(expr, point), rel=1e-11, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize(("expr", "point"), LOST, ids=str)
def test_exported_code_has_the_status_4(exported, expr, point):
    with pytest.raises(sg.ConvergenceError, match=r"status [24]"):
        exported(list(point), expr, "python").load()(*point.values())


def test_in_every_back_end_and_language(numeric):
    f = numeric(a, [GAP, a])
    assert np.array(f([3.0, 8.0])[:, 0], float) == pytest.approx([2 - 3**0.5, 3 - 8**0.5], rel=1e-14)
    if f.backend in ("numpy", "numba", "mpmath"):
        assert float(f([3.0, 1e17])[1, 0]) == pytest.approx(0.5 / math.sqrt(1e17), rel=1e-14, abs=0)
    else:
        with pytest.raises(sg.ConvergenceError, match=r"status 4 at a = 1e\+17"):
            f([3.0, 1e17])
    assert abs(numeric(x, sin(3 * x) + cos(x / 2))([1.0, math.pi])[1]) < 1e-15


@pytest.mark.parametrize(("expr", "point"), KEPT, ids=str)
def test_doubles_keep_their_digits(exported, expr, point):
    found = exported(list(point), expr, "python").load()(*point.values())
    assert found == pytest.approx(true_value(expr, point), rel=1e-12, abs=0)


@pytest.mark.parametrize(("expr", "point"), EXPLAINED, ids=str)
def test_a_loss_that_the_conditioning_explains_is_no_failure(exported, expr, point):
    found = exported(list(point), expr, "python").load()(*point.values())
    assert found == pytest.approx(true_value(expr, point), rel=1e-7, abs=1e-14)


def test_a_formula_that_is_zero_everywhere_is_proved_so_once(monkeypatch):
    f = sg.lambdify(x, [sin(x) ** 2 + cos(x) ** 2 - 1, x])
    assert f(0.7).tolist() == [0, 0.7]
    monkeypatch.setattr(f, "_by_arb", lambda point: pytest.fail(f"Arb was needed at {point}"))
    assert not f(np.linspace(0, 1, 50))[:, 0].any()
