import re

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


def uses(step, expression):
    nodes = step.lhs.atoms(sp.Subs) | step.rhs.atoms(sp.Subs) if step.label.startswith("solver") else ()
    return [node for node in nodes if node.expr == expression]


@pytest.mark.parametrize("name", SOURCES)
def test_each_kernel_is_in_a_claim_that_holds_and_would_fail_without_it(name, verified):
    report = verified("cone" if name.startswith("cone.") else "sphere")
    steps = [step for step in report if step.ok and uses(step, SOURCES[name])]
    assert steps

    def survives_a_slip(step):
        slip = {node: 2 * node for node in uses(step, SOURCES[name])}
        return bool(sg.verify(step.lhs.xreplace(slip), step.rhs.xreplace(slip), step.given, timeout=300))

    assert not all(map(survives_a_slip, sorted(steps, key=lambda step: step.seconds)))
