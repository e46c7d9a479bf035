import re

EQUATIONS = (
    "1 2a 2b 3a 3b 3c 4 5a 5b 5c 6a 6b 7a 7b 8 9 10a 10b 11 12 13 14 15a 15b 16 17 18a 18b 18c 19a 19b "
    "20a 20b 21a 21b 22 23 24a 24b 25"
)
FAULTS = "3b 3c 4 6a 6b 7a 7b 9 12 15b 20a 20b 21a 21b 24a 24b 25"
SLOW = "1 7b.2 9.2 11 19b 20a 20b 20b.2 21a 21a.2 21a.5 21a.7 21a.8 21a.9 21b.3 24a 24a.3 24b.2 24b.3 25.2"


def test_it_holds_and_needs_only_completeness_from_13_on(paper_claims):
    for step in paper_claims("cone", SLOW.split()):
        if int(re.match(r"\d+", step.label).group()) >= 13:
            assert set(step.verdict.axioms) <= {"completeness"}, step.label


def test_it_has_every_equation_and_a_consequence_of_each_definition(equations):
    assert equations("cone") == {*EQUATIONS.split(), "solver"}


def test_each_fault_has_an_erratum(equations):
    assert equations("cone", ["erratum"]) == set(FAULTS.split())
