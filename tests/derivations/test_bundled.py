import re

import pytest
from symgf.derivations import cone, identities

EQUATIONS = (
    "1 2a 2b 3a 3b 3c 4 5a 5b 5c 6a 6b 7a 7b 8 9 10a 10b 11 12 13 14 15a 15b 16 17 18a 18b 18c 19a 19b "
    "20a 20b 21a 21b 22 23 24a 24b 25"
)
FAULTS = "3b 3c 4 6a 6b 7a 7b 9 12 15b 20a 20b 21a 21b 24a 24b 25"


@pytest.fixture(scope="module")
def cone_report():
    return cone.paper.run(timeout=300)


def equation(step):
    return step.label.split(".")[0]


def proved_share(report):
    claims = [step for step in report if step.kind != "definition"]
    return sum(step.status == "proved" for step in claims) / len(claims)


def test_identities():
    report = identities.paper.run(timeout=300)
    assert report.ok, report
    assert all(step.status == "proved" for step in report if not step.label.startswith(("addition", "ortho")))


def test_cone_holds(cone_report):
    assert cone_report.ok, cone_report
    assert proved_share(cone_report) >= 0.8


def test_cone_has_every_equation_and_a_consequence_of_each_definition(cone_report):
    assert {equation(step) for step in cone_report if step.kind != "definition"} == set(EQUATIONS.split())


def test_cone_refutes_each_fault_as_transcribed(cone_report):
    errata = [step for step in cone_report if step.kind == "erratum"]
    assert {equation(step) for step in errata} == set(FAULTS.split())
    assert all(step.printed_status == "refuted" and "transcri" in step.note for step in errata)


def test_cone_needs_only_completeness_from_13_on(cone_report):
    for step in cone_report:
        if int(re.match(r"\d+", step.label).group()) >= 13:
            assert step.status == "proved", step.label
            assert set(step.verdict.axioms) <= {"completeness"}, step.label
