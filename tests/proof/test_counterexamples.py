"""A counterexample has small exact values and sides of an ordinary size, and still is one."""

import pytest
import sympy as sp
from sympy import Derivative as D

import symgf as sg

X, S = sg.Cartesian(), sg.Spherical()
r, theta, phi = S.coords
n, m = sp.symbols("n m", integer=True, nonnegative=True)
a, b, k = sp.symbols("a b k", positive=True)
t, w = sp.Symbol("t", real=True), sp.Symbol("w")
f = sp.Function("f")


def is_simple(value):
    parts = (value / sp.pi if value.has(sp.pi) else value).as_real_imag()
    return all(part.is_Rational and abs(part.p) <= 5 and part.q <= 6 for part in parts)


@pytest.mark.parametrize(
    ("lhs", "rhs", "given"),
    [
        (sp.hn1(n, k * r) * sp.legendre(n, sp.cos(theta)), sp.yn(n, k * r) * sp.cos(m * phi), []),
        (sp.exp(10 * a * b), sp.exp(9 * a * b) + k, []),
        (sp.besselj(1, a) / (a - b), sp.cos(k), [b < a, k > a + b]),
        (sp.sqrt(w**2), w, []),
        (sp.conjugate(w), w, []),
        (sp.Heaviside(t - a), 1, []),
        (sp.Integral(sp.exp(-a * t**2), (t, 0, b)), sp.tanh(a * b), []),
    ],
)
def test_the_point_is_simple_and_the_values_are_the_sides_there(lhs, rhs, given):
    verdict = sg.verify(lhs, rhs, given)
    assert all(map(is_simple, verdict.point.values())), verdict
    assert all(condition.subs(verdict.point) for condition in given)
    left, right = (complex(sp.sympify(side).subs(verdict.point).evalf(20)) for side in (lhs, rhs))
    assert complex(verdict.lhs_value) == pytest.approx(left, rel=1e-11)
    assert complex(verdict.rhs_value) == pytest.approx(right, rel=1e-11)
    assert 1e-3 < max(abs(left), abs(right)) < 1e3 and abs(left - right) > max(abs(left), abs(right)) / 100


def test_fractions_and_angles_print_exactly():
    text = str(sg.verify(sp.sin(theta) * a * b * k, sp.erf(theta) + a))
    assert "theta=pi/3" in text and "=1/2" in text


def test_a_claim_that_fails_only_at_special_values_keeps_those():
    point = sg.verify(a * sp.KroneckerDelta(n, 17) * sp.Heaviside(b - 500), 0).point
    assert point[n] == 17 and point[b] >= 500 and is_simple(point[a])


def test_a_simple_point_is_no_pole_that_has_cancelled():
    point = sg.verify(D((a - 1) / sp.UnevaluatedExpr(a - 1) * t, t), 2 * sp.erf(t)).point
    assert point[a] != 1


def test_only_the_root_of_an_equation_is_a_float():
    verdict = sg.verify(sp.besselj(n + 1, k * a), sp.cos(b), [sp.Eq(sp.besselj(n, k * a), 0)])
    assert sum(not is_simple(value) for value in verdict.point.values()) == 1
    assert abs(sp.besselj(n, k * a).subs(verdict.point).evalf()) < 1e-14


@pytest.mark.parametrize("function", [f, sp.Function("p", positive=True), sp.Function("q", negative=True)])
def test_an_undefined_function_is_a_low_polynomial_of_its_own_sign(function):
    lhs, rhs = D(function(t) ** 2, t, 2), 2 * function(t) * D(function(t), t, 2)
    verdict = sg.verify(lhs, rhs)
    body = verdict.point[function](t)
    assert all(c.is_Integer and abs(c) < 20 for c in sp.Poly(body, t).all_coeffs()) and sp.degree(body) <= 6
    assert (body.is_positive, body.is_negative) == (
        function(t).is_positive,
        function(t).is_negative,
    ) or function is f
    assert float(verdict.lhs_value) == pytest.approx(float((body**2).diff(t, 2).subs(t, verdict.point[t])))


def test_most_components_of_an_unknown_field_are_zero():
    A, B = X.unknown("A"), X.unknown("B")
    point = sg.verify(X.div(sg.cross(A, B)), sg.dot(B, X.curl(A)) + sg.dot(A, X.curl(B))).point
    bodies = [value.expr for value in point.values() if isinstance(value, sp.Lambda)]
    assert len(bodies) == 6 and sum(body != 0 for body in bodies) == 2
