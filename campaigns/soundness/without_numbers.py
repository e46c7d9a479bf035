"""The prover with its numeric checks off. They refute most false claims before any method sees them."""

from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from symgf.proof.sampling import CounterexampleSearch, Inconclusive


@contextmanager
def without_numeric_checks() -> Iterator[None]:
    with (
        patch("symgf.proof.decide.witness.compare_at", return_value=None),
        patch("symgf.proof.methods.goals.looks_nonzero", return_value=False),
        patch.object(CounterexampleSearch, "quick_check", return_value=None),
        patch.object(CounterexampleSearch, "outcome", Inconclusive("it was not sampled")),
    ):
        yield
