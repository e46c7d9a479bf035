import json
from pathlib import Path

import numpy as np
import sympy as sp

import symgf as sg

EQUATIONS = "1 2 3 4a 4b 5 6 recurrence 7a 7b 8 9a 9b f 10 11 12a 12b 13 14a 14b F1 F2 F3 F4 F5 fresnel"
CHECKED = {"3", "f", "8", "F2"}
SLOW = CHECKED - {"8"} | {"1", "F5.image"}


def test_all_but_its_values_at_a_point_are_proved_and_those_are_checked_to_20_digits(paper_claims):
    for step in paper_claims("buried", SLOW, CHECKED):
        assert not step.verdict.axioms, step.label
        assert step.status == "proved" or step.verdict.digits >= 20, step.label


def test_it_has_every_equation(equations):
    assert equations("buried") == {*EQUATIONS.split(), "waves", "uniform", "conversion", "solver"}


def test_each_fault_has_an_erratum(equations):
    assert equations("buried", ["erratum"]) == {"3", "4a", "4b", "6", "8", "9b", "10", "14a", "14b"}


def test_13_and_14_give_the_reference_field_of_a_dipole_in_the_ground(stated):
    cases = json.loads((Path(__file__).parents[1] / "data" / "buried.json").read_text())["cases"]
    case = next(case for case in cases if case["id"] == "halfspace_air_to_ground")
    inputs, depth, degrees = case["inputs"], 0.5, np.arange(1, 31)
    k1, k2 = inputs["k0"], inputs["k0"] * np.sqrt(complex(*inputs["eps"][1])).conjugate()
    x, w = np.polynomial.legendre.leggauss(32)
    ends = np.array([0, *(np.arange(4, 40, 4) + 3j), *range(40, 200, 20)])
    half = np.diff(ends)[:, None] / 2
    nodes, weights = (ends[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()
    values = {
        "k_1": k1,
        "k_2": k2,
        "d": depth,
        "z_0": inputs["r_src"][2],
        "omega": 1,
        "mu_0": 1,
        "epsilon_0": 1,
    }
    n, lam = sp.Symbol("n", integer=True, positive=True), sp.Symbol("lambda")
    integrands = sp.Matrix([stated("buried")[label].rhs.doit() for label in ("14a", "14b")])
    known = {**values, "n": n, "lambda": lam}
    integrands = integrands.xreplace(
        {symbol: sp.sympify(known[symbol.name]) for symbol in integrands.free_symbols}
    )
    g = np.einsum("npg,p->ng", sg.lambdify((n, lam), list(integrands))(degrees[:, None], nodes), weights)
    S, point = sg.Spherical(), np.add(inputs["r"], [0, 0, depth])
    M, N = sg.waves.spherical(S, n, 1, k2, "j", "odd").M, sg.waves.spherical(S, n, 1, k2, "j", "even").N
    waves = [
        sg.lambdify((n, *sg.Cartesian().coords), wave.to(sg.Cartesian()))(degrees, *point) for wave in (M, N)
    ]
    # The paper's waves lack the Condon–Shortley sign, and its dipole makes E = −4πk₁² G·x̂.
    column = (g[:, 0] @ waves[0] + g[:, 1] @ waves[1]).conj() / (4 * np.pi * k1**2)
    expected = np.array(case["expected"])[:, 0] @ [1, 1j]
    assert np.linalg.norm(column - expected) < 1e-10 * np.linalg.norm(expected)
