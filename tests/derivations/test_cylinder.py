def test_all_but_the_approximation_is_proved(paper_claims):
    paper_claims("cylinder", slow={"5.residue", "6", "10", "10.3"}, checked={"2"})


def test_it_has_every_equation(equations):
    assert equations("cylinder") >= {*map(str, range(1, 12)), "A0", "A1", "s_pq", "spectrum"}


def test_each_fault_has_an_erratum(stated):
    errata = [label for label, step in stated("cylinder").items() if step.kind == "erratum"]
    assert errata == ["A0", "5", "s_pq", "6", "8", "10", "10.3"]
