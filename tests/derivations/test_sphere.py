def test_all_but_the_far_field_are_proved_with_no_axiom(paper_claims):
    for step in paper_claims("sphere", slow={"3", "3.2", "23.3"}, checked={"23.2", "23.3"}):
        assert not step.verdict.axioms, step.label


def test_it_has_every_equation(equations):
    assert {int(number) for number in equations("sphere") if number.isdigit()} == set(range(1, 31))


def test_each_fault_has_an_erratum(stated):
    errata = [label for label, step in stated("sphere").items() if step.kind == "erratum"]
    assert errata == ["3", "11", "12", "14", "16", "18", "24", "29", "30"]
