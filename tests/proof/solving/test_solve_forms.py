"""Conditions and answers in the forms in which users write them."""

import pytest
import sympy as sp

import symgf as sg

n = sp.Symbol("n", integer=True, nonnegative=True)
a, k, x, y = sp.symbols("a k x y", positive=True)
A, B = sp.symbols("A B")


@pytest.mark.parametrize(
    ("green", "values"),
    [
        (A * sp.exp(sp.I * k * abs(x - y)), {A: sp.I / (2 * k)}),
        (A * sp.sin(k * sp.Min(x, y)) * sp.exp(sp.I * k * sp.Max(x, y)), {A: 1 / k}),
        (
            sp.Piecewise((A * sp.sin(k * x), x < y), (B * sp.exp(sp.I * k * x), True)),
            {A: sp.exp(sp.I * k * y) / k, B: sp.sin(k * y) / k},
        ),
    ],
)
def test_a_source_fixes_a_function_with_two_cases(green, values):
    found = sg.solve(sp.Derivative(green, x, 2) + k**2 * green + sp.DiracDelta(x - y), values, variables=[x])
    assert all(sg.verify(found[unknown], value) for unknown, value in values.items())


def test_an_answer_keeps_indexed_coefficients_and_signs():
    incident = sp.IndexedBase("q")
    assert sg.solve(A * (1 + a * (-1) ** n) - incident[n], [A])[A] == incident[n] / (1 + a * (-1) ** n)


@pytest.mark.slow
def test_a_cylinder_at_oblique_incidence_has_a_short_answer():
    C, h = sg.Cylindrical(), sp.Symbol("h", real=True)
    (rho, phi, z), (normal, _, axis) = C.coords, C.basis
    unknowns, ks, etas = sp.symbols("a_n b_n c_n d_n"), sp.symbols("k_0 k_1"), sp.symbols("eta_0 eta_1")

    def waves(function, medium):
        first = C.curl(function(n, etas[medium] * rho) * sp.exp(sp.I * (n * phi + h * z)) * axis)
        return [first, C.curl(first) / ks[medium]]

    others = waves(sp.hankel1, 0) + waves(sp.besselj, 1)
    gap = sum((c * wave for c, wave in zip(unknowns, others, strict=True)), waves(sp.besselj, 0)[1])
    conditions = [sg.cross(normal, field).subs(rho, a) for field in (gap, C.curl(gap))]
    given = [sp.Eq(k**2, eta**2 + h**2) for k, eta in zip(ks, etas, strict=True)]
    found = sg.solve(conditions, unknowns, given)
    assert max(sg.latex(value).count("\n") for value in found.values()) < 16
