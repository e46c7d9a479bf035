"""Each paper's file verifies the paper's own steps, and test_solver_steps.py verifies the solvers'."""

from functools import cache

import pytest

from symgf.cli.loading import load
from symgf.proof.derivation import stated_steps


@cache
def _paper(name):
    return load(name)[0].derivation


def _is_solvers(label):
    return label.startswith(("solver", "conversion"))


@pytest.fixture(scope="session")
def stated():
    """A bundled derivation's steps by label, unverified."""
    return cache(lambda name: stated_steps(_paper(name)))


@pytest.fixture(scope="session")
def equations(stated):
    """The numbers of the equations that have a step of one of these kinds."""

    def numbers(name, kinds=("claim", "reading", "erratum", "approximation")):
        return {label.split(".")[0] for label, step in stated(name).items() if step.kind in kinds}

    return numbers


@pytest.fixture(scope="session")
def solver_report():
    return cache(lambda name: _paper(name).run(filter(_is_solvers, _paper(name).labels), timeout=300))


@pytest.fixture(params=["quick", pytest.param("slow", marks=pytest.mark.slow)])
def paper_claims(request):
    """Verifies a paper's `slow` steps in one case and all its others in the other, and returns the claims.

    Each is proved, or else named in `checked`, and each erratum is refuted as transcribed.
    """

    def verify(name, slow, checked=()):
        own = [label for label in _paper(name).labels if not _is_solvers(label)]
        assert {*slow, *checked} <= set(own)
        wanted = [label for label in own if (label in slow) == (request.param == "slow")]
        report = _paper(name).run(wanted, timeout=300)
        assert report.ok, report
        claims = [step for step in report if step.kind != "definition"]
        for step in claims:
            assert step.status == ("checked" if step.label in checked else "proved"), step.label
            if step.kind == "erratum":
                assert step.printed_status == "refuted" and "transcri" in step.note, step.label
        return claims

    return verify
