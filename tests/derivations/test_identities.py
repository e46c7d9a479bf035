def test_every_claim_is_proved(paper_claims):
    paper_claims("identities", slow={"addition.1", "free-space.6"})
