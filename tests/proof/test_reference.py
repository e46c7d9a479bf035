import json
from pathlib import Path

import pytest

import symgf as sg

CASES = json.loads((Path(__file__).parents[1] / "data" / "identities.json").read_text())["cases"]
ALLOWED = {
    "proved": {"proved"},
    "holds": {"proved", "checked"},
    "refuted": {"refuted"},
    "rejected": {"refuted", "undecided"},
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_reference_identity(parse, case):
    verdict = sg.verify(parse(case["lhs"]), parse(case["rhs"]))
    assert verdict.status in ALLOWED[case["expect"]], verdict
    if "mutant" in case["id"] and not case["id"].startswith("delta"):
        assert verdict.hint is not None
