CHECKED = {"orthogonality.4", "orthogonality.5", "addition.1", "addition.2", "addition.3"}
SLOW = CHECKED | {"free-space.6"}


def test_all_but_the_sums_and_the_legendre_norms_are_proved(paper_claims):
    paper_claims("identities", SLOW, CHECKED)
