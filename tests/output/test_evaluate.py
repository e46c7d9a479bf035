from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

import symgf as sg

x, z, nu = sp.Symbol("x", positive=True), sp.Symbol("z"), sp.Symbol("nu", real=True)
n, m = sp.symbols("n m", integer=True)
THIRD = sp.Rational(1, 3)


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(150):
        yield


def hankel_through_k(order, value):
    return 2 / (mpmath.pi * 1j ** (order + 1)) * mpmath.besselk(order, -1j * value)


@pytest.mark.parametrize(
    ("expr", "values", "expected"),
    [
        (sp.besselj(nu, z), {nu: THIRD, z: 2 - 1j}, lambda: mpmath.besselj(mpmath.mpf(1) / 3, 2 - 1j)),
        (sp.hankel1(THIRD, z), {z: 2 + 100j}, lambda: hankel_through_k(mpmath.mpf(1) / 3, 2 + 100j)),
        (sp.jn(0, z), {z: -3}, lambda: mpmath.sin(3) / 3),
        (
            sg.ferrers_p(nu, 3, z),
            {nu: 200.3, z: 0.3},
            lambda: mpmath.legenp(mpmath.mpf("200.3"), 3, mpmath.mpf("0.3")),
        ),
        (sp.legendre(60, z), {z: Fraction(99, 100)}, lambda: mpmath.legendre(60, mpmath.mpf("0.99"))),
        ((sp.exp(x) - 1 - x) / x**2, {x: sp.Rational(1, 10**200)}, lambda: mpmath.mpf(1) / 2),
        (sp.sin(x), {x: 10**40}, lambda: mpmath.sin(10**40)),
        (sp.sin(x), {x: sp.pi + sp.exp(-500)}, lambda: -mpmath.exp(-500)),
        (sp.Derivative(sp.bessely(nu, x), nu), {nu: 0, x: 2}, lambda: -mpmath.pi / 2 * mpmath.besselj(0, 2)),
        (sp.Sum((-x) ** n / sp.factorial(n), (n, 0, sp.oo)), {x: 60}, lambda: mpmath.exp(-60)),
        (sp.Sum(x**n / sp.factorial(n), (n, 0, sp.oo)), {x: 800}, lambda: mpmath.exp(800)),
        pytest.param(
            sp.Sum(sp.besselj(n, x) * sp.exp(sp.I * n), (n, -sp.oo, sp.oo)),
            {x: 700},
            lambda: mpmath.expj(700 * mpmath.sin(1)),
            marks=pytest.mark.slow,
        ),
        (sp.Sum(sp.binomial(n, m) * x**n, (n, 0, sp.oo)), {m: 200, x: 0.5}, lambda: 2),
        (
            sp.Sum(x**n * sp.assoc_legendre(n, m, x), (n, 0, sp.oo)),
            {m: 80, x: 0.5},
            lambda: mpmath.fac2(159) / mpmath.mpf(3) ** 40 / mpmath.sqrt(0.75),
        ),
        (sp.Integral(sp.exp(-z * x**2), (x, 0, sp.oo)), {z: 3}, lambda: mpmath.sqrt(mpmath.pi / 12)),
        (sp.besselj(1, z) / z, {z: 0}, lambda: mpmath.mpf(1) / 2),
        (sp.assoc_legendre(n, 1, sp.cos(nu)) / sp.sin(nu), {n: 4, nu: sp.pi}, lambda: 10),
        (sp.Derivative(sp.Ynm(1, m, nu, 0), nu), {m: 1, nu: 0}, lambda: -mpmath.sqrt(3 / (8 * mpmath.pi))),
        (sp.sin(z - x) / (z - x), {z: 2, x: 2}, lambda: 1),
        (x + 0.1, {x: np.float64(0.2)}, lambda: mpmath.mpf(3) / 10),
    ],
)
def test_every_digit_is_right(expr, values, expected):
    found = sg.evaluate(expr, values, digits=50)
    assert isinstance(found, mpmath.mpf | mpmath.mpc)
    assert abs(found / expected() - 1) < mpmath.mpf(10) ** -50


def test_it_neither_needs_nor_changes_the_working_precision():
    with mpmath.workdps(5):
        found = sg.evaluate(sp.sqrt(x), {x: 2}, digits=100)
        assert mpmath.mp.dps == 5
    assert abs(found**2 - 2) < mpmath.mpf(10) ** -99


@pytest.mark.parametrize(
    ("expr", "values"),
    [
        (sp.assoc_legendre(n, m, z), {n: 3, m: 1, z: 1}),
        (sp.assoc_legendre(n, m, z), {n: 4, m: 1, z: 0}),
        (sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1, {x: 0.7}),
        (sp.jn(n, z) * sp.yn(n + 1, z) - sp.jn(n + 1, z) * sp.yn(n, z) + 1 / z**2, {n: 3, z: 1 + 2j}),
        (sp.jn(0, x), {x: 3 * sp.pi}),
        (sp.besselj(nu, x).diff(x), {nu: 0, x: 0}),
        (sg.ferrers_p(nu, 0, z), {nu: 2, z: 1 / sp.sqrt(3)}),
        (sp.Integral(sp.cos(3 * nu), (nu, 0, x)), {x: sp.pi}),
    ],
)
def test_exact_zeros(expr, values):
    assert sg.evaluate(expr, values, digits=50) == 0


def test_a_tiny_value_is_not_taken_for_zero():
    found = sg.evaluate(sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1 + sp.exp(-3000 * x), {x: 1})
    assert abs(found / mpmath.exp(-3000) - 1) < 1e-15
    with pytest.raises(sg.ConvergenceError, match="could not be proved to be zero"):
        sg.evaluate(sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1 + sp.exp(-(10**7) * x), {x: 1})


def test_a_wave_against_its_textbook_form():
    S = sg.Spherical()
    r, theta, phi = S.coords
    found = sg.evaluate(
        sg.waves.conical(S, nu, m, z, "j").N, {nu: 2.5, m: 1, z: 2, r: 1.5, theta: 0.75, phi: 0.25}, 40
    )

    def j(value):
        return mpmath.sqrt(mpmath.pi / (2 * value)) * mpmath.besselj(3, value)

    def P(angle):
        return mpmath.legenp(2.5, 1, mpmath.cos(angle))

    radial = mpmath.diff(lambda value: value * j(value), 3) / 3
    mpmath.mp.dps = 45
    expected = (
        8.75 * j(mpmath.mpf(3)) / 3 * P(0.75) * mpmath.cos(0.25),
        radial * mpmath.diff(P, 0.75) * mpmath.cos(0.25),
        -radial * P(0.75) / mpmath.sin(0.75) * mpmath.sin(0.25),
    )
    assert max(abs(a / b - 1) for a, b in zip(found, expected, strict=True)) < mpmath.mpf(10) ** -40


@pytest.mark.parametrize(
    ("expr", "values", "message"),
    [
        (1 / z, {z: 0}, "no finite value"),
        (sp.conjugate(z) / z, {z: 0}, "no finite value"),
        (sp.sqrt(1 - sp.cos(nu)) / nu, {nu: 0}, "no finite value"),
        (sp.gamma(n), {n: -2}, "no finite value"),
        (sp.Sum(z / n, (n, 1, sp.oo)), {z: 1}, "diverge"),
        (sp.besselj(n, z), {n: 10**6, z: 1}, "an order above 5000"),
    ],
)
def test_what_cannot_be_had_raises(expr, values, message):
    with pytest.raises(sg.ConvergenceError, match=message):
        sg.evaluate(expr, values)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((x + z, {x: 1}), "also depends on z"),
        ((x, {"x": 1}), "must be a SymPy symbol"),
        ((x, {sp.Symbol("x"): 1}), "two different symbols are named x"),
        ((x, {x: -1}), "x must be at least 0"),
        ((x, {x: 1j}), "x must be real"),
        ((n, {n: 2.5}), "n must be a whole number"),
        ((z, {z: float("nan")}), "finite"),
        ((z, {z: "1"}), "finite number"),
        ((z, {z: x}), "finite number"),
        ((z, [1]), "must map"),
        ((z, {z: 1}, 0), "digits = 0"),
        ((sp.Function("f")(z), {z: 1}), "f is an undefined function"),
        ((sp.DiracDelta(nu), {nu: 1}), "regular=True"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        sg.evaluate(*arguments)


def test_the_elliptic_integral_of_the_second_kind_beside_its_branch_point():
    m = 1 - sp.I / 10**200
    assert complex(sg.evaluate(sp.elliptic_e(m))) == pytest.approx(1, rel=1e-14)
    assert complex(sg.evaluate(sp.elliptic_e(2, m))) == pytest.approx(float(2 - sp.sin(2)), rel=1e-14)
