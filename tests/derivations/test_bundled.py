import json
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import symgf as sg

EQUATIONS = (
    "1 2a 2b 3a 3b 3c 4 5a 5b 5c 6a 6b 7a 7b 8 9 10a 10b 11 12 13 14 15a 15b 16 17 18a 18b 18c 19a 19b "
    "20a 20b 21a 21b 22 23 24a 24b 25"
)
FAULTS = "3b 3c 4 6a 6b 7a 7b 9 12 15b 20a 20b 21a 21b 24a 24b 25"


@pytest.fixture(scope="module")
def cone_report(verified):
    return verified("cone")


def equation(step):
    return step.label.split(".")[0]


def proved_share(report):
    claims = [step for step in report if step.kind != "definition"]
    return sum(step.status == "proved" for step in claims) / len(claims)


def test_identities(verified):
    report = verified("identities")
    assert report.ok, report
    assert all(step.status == "proved" for step in report if not step.label.startswith(("addition", "ortho")))


def test_cone_holds(cone_report):
    assert cone_report.ok, cone_report
    assert proved_share(cone_report) >= 0.8


def test_cone_has_every_equation_and_a_consequence_of_each_definition(cone_report):
    stated = {equation(step) for step in cone_report if step.kind != "definition"}
    assert stated == {*EQUATIONS.split(), "solver"}


def test_cone_refutes_each_fault_as_transcribed(cone_report):
    errata = [step for step in cone_report if step.kind == "erratum"]
    assert {equation(step) for step in errata} == set(FAULTS.split())
    assert all(step.printed_status == "refuted" and "transcri" in step.note for step in errata)


def test_cone_needs_only_completeness_from_13_on(cone_report):
    for step in cone_report:
        if equation(step) == "solver" or int(re.match(r"\d+", step.label).group()) >= 13:
            assert step.status == "proved", step.label
            assert set(step.verdict.axioms) <= {"completeness"}, step.label


BURIED_EQUATIONS = (
    "1 2 3 4a 4b 5 6 recurrence 7a 7b 8 9a 9b f 10 11 12a 12b 13 14a 14b F1 F2 F3 F4 F5 fresnel"
)


@pytest.fixture(scope="module")
def buried_report(verified):
    return verified("buried")


@pytest.fixture(scope="module")
def buried_steps(buried_report):
    return [step for step in buried_report if step.kind != "definition"]


def test_buried_holds_and_has_every_equation(buried_report, buried_steps):
    assert buried_report.ok, buried_report
    assert {equation(step) for step in buried_steps} == {
        *BURIED_EQUATIONS.split(),
        "waves",
        "uniform",
        "conversion",
        "solver",
    }


def test_buried_proves_all_but_its_series_and_integrals_and_checks_those_to_20_digits(buried_steps):
    sampled = {step.label: step for step in buried_steps if step.status != "proved"}
    assert list(sampled) == ["1", "3", "f", "f.2", "8", "F2", "uniform", "F5.image", "solver.azimuth"]
    assert all(step.verdict.digits >= 20 for step in sampled.values())
    assert not any(step.verdict.axioms for step in buried_steps)


def test_buried_refutes_each_fault_as_transcribed(buried_steps):
    errata = [step for step in buried_steps if step.kind == "erratum"]
    assert {equation(step) for step in errata} == {"3", "4a", "4b", "6", "8", "9b", "10", "14a", "14b"}
    assert all(step.printed_status == "refuted" and "transcri" in step.note for step in errata)


def test_buried_13_and_14_give_the_reference_field_of_a_dipole_in_the_ground(buried_report):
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
    integrands = sp.Matrix([buried_report[label].rhs.doit() for label in ("14a", "14b")])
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


def test_cylinder_holds_and_has_every_equation(verified):
    report = verified("cylinder")
    assert report.ok, report
    assert proved_share(report) >= 0.8
    stated = {equation(step) for step in report if step.kind != "definition"}
    assert stated >= {*map(str, range(1, 12)), "A0", "A1", "s_pq", "spectrum"}


def test_cylinder_proves_its_spectrum_weights_jump_term_and_symmetries(verified):
    for step in verified("cylinder"):
        if equation(step) in ("spectrum", "A0", "A1", "Gzz1", "s_pq", "8", "10", "11"):
            assert step.status == "proved", step.label


def test_cylinder_refutes_each_fault_as_transcribed(verified):
    errata = [step for step in verified("cylinder") if step.kind == "erratum"]
    assert [step.label for step in errata] == ["A0", "5", "s_pq", "6", "8", "10", "10.3"]
    assert all(step.printed_status == "refuted" and "transcri" in step.note for step in errata)


@pytest.fixture(scope="module")
def sphere_report(verified):
    return verified("sphere")


def test_sphere_holds(sphere_report):
    assert sphere_report.ok, sphere_report
    assert proved_share(sphere_report) >= 0.8


def test_sphere_has_every_equation_and_proves_the_coat_and_the_slot(sphere_report):
    numbered = [step for step in sphere_report if equation(step).isdigit()]
    assert {int(equation(step)) for step in numbered} == set(range(1, 31))
    for step in numbered:
        if int(equation(step)) in (*range(14, 23), *range(25, 31)):
            assert step.status == "proved" and not step.verdict.axioms, step.label
    for step in sphere_report:
        if equation(step) in ("conductor", "interface", "uncoated", "layers"):
            assert step.status == "proved", step.label


def test_sphere_refutes_each_fault_as_transcribed(sphere_report):
    errata = [step for step in sphere_report if step.kind == "erratum"]
    assert [step.label for step in errata] == ["3", "11", "12", "14", "16", "18", "24", "29", "30"]
    assert all(step.printed_status == "refuted" and "transcri" in step.note for step in errata)


SOURCES = {
    f"{group}.{kernel.name}[{index}]": expression
    for group, kernels in sg.formulas.KERNELS.items()
    for kernel in kernels.values()
    for index, expression in enumerate(kernel.expressions)
}
DERIVATION_OF = {
    "cone": "cone",
    "conversions": "buried",
    "cylinder": "cylinder",
    "cylinder_paper": "cylinder",
    "plane": "buried",
    "sphere": "sphere",
    "waves": "sphere",
}


def test_each_generated_module_is_a_group_with_a_derivation():
    generated = {path.stem for path in (Path(sg.__file__).parent / "kernels").glob("[!_]*.py")}
    assert generated == set(sg.formulas.KERNELS) == set(DERIVATION_OF)


def uses(step, expression):
    nodes = (
        step.lhs.atoms(sp.Subs) | step.rhs.atoms(sp.Subs)
        if equation(step) in ("solver", "conversion")
        else ()
    )
    return [node for node in nodes if node.expr == expression]


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.slow_cases(but=r"(sphere|waves|plane)\..*\[0\]")
def test_each_kernel_is_in_a_claim_that_holds_and_would_fail_without_it(name, verified):
    report = verified(DERIVATION_OF[name.split(".")[0]])
    steps = [step for step in report if step.ok and uses(step, SOURCES[name])]
    assert steps

    def survives_a_slip(step):
        slip = {node: 2 * node for node in uses(step, SOURCES[name])}
        return bool(sg.verify(step.lhs.xreplace(slip), step.rhs.xreplace(slip), step.given, timeout=300))

    assert not all(map(survives_a_slip, sorted(steps, key=lambda step: step.seconds)))


@pytest.mark.slow
def test_the_manuals_errata_are_those_of_the_derivations():
    tool = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "_tools" / "errata.py"))
    assert tool["PAGE"].read_text(encoding="utf-8") == tool["page"](), "run python docs/_tools/errata.py"
