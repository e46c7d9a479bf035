import pytest

from campaigns.soundness.without_numbers import without_numeric_checks


@pytest.fixture
def sampling_only(monkeypatch):
    """A test of sampling needs true claims that stay unproved, whatever the methods learn to prove."""
    monkeypatch.setattr("symgf.proof.decide.decision.METHODS", ())


@pytest.fixture
def without_samples():
    """So that a sample does not hide a false proof."""
    with without_numeric_checks():
        yield


@pytest.fixture
def without_hints(monkeypatch):
    """They take longer than the verdicts, and have tests of their own."""
    monkeypatch.setattr("symgf.proof.decide.explanation.hint", lambda *_: None)
