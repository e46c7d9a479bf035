import pytest


@pytest.fixture
def sampling_only(monkeypatch):
    """A test of sampling needs true claims that stay unproved, whatever the methods learn to prove."""
    monkeypatch.setattr("symgf.proof.decide.decision.METHODS", ())
