CHECKED = {"orthogonality.4", "orthogonality.5"}
SLOW = CHECKED | {"addition.1", "free-space.6"}


def test_all_but_the_legendre_norms_are_proved(paper_claims):
    paper_claims("identities", SLOW, CHECKED)
