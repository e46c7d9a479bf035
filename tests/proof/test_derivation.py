import json

import pytest
import sympy as sp

import symgf as sg

x = sp.Symbol("x", positive=True)
TRUE, FALSE = (sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x)), (sp.sin(2 * x), sp.sin(x) * sp.cos(x))


@pytest.fixture
def paper():
    return sg.Derivation("Title", source="Author, 2020")


def test_each_kind_of_step(paper):
    assert paper.define("1", sp.Symbol("s"), sp.sin(x), "A definition.") == sp.sin(x)
    paper.claim("2", *TRUE, "A claim.")
    paper.reading("3", *TRUE)
    paper.erratum("4", printed=FALSE, corrected=TRUE, note="A factor.")
    paper.approximation("5", sp.sin(x), x, over={x: (1e-6, 0.1)}, rtol=2e-3)
    calls = []
    report = paper.run(progress=lambda done, total: calls.append((done, total)))
    assert report.ok
    assert [step.status for step in report.steps] == ["defined", "proved", "proved", "proved", "checked"]
    assert (report["2"].lhs, report["2"].rhs) == TRUE
    assert report["4"].printed_verdict.hint == "the left side is 2 times the right"
    assert json.loads(json.dumps(report.as_dict()))["steps"][3]["printed_status"] == "refuted"
    assert calls == [(done, 5) for done in range(6)]
    assert report.summary() == "3 proved, 1 checked, 1 defined; 1 erratum confirmed"


@pytest.mark.parametrize(("printed", "corrected"), [(TRUE, TRUE), (FALSE, FALSE), ((sp.nan, 0), TRUE)])
def test_an_erratum_must_be_false_as_printed_and_true_as_corrected(paper, printed, corrected):
    paper.erratum("1", printed, corrected)
    assert not paper.run().ok


def test_an_approximation_fails_where_its_error_is_too_large(paper):
    paper.approximation("1", sp.sin(x), x, over={x: (1e-6, 0.12)}, rtol=2e-3)
    paper.approximation("2", sp.exp(-((20 * x - 7) ** 2)), 0, over={x: (0, 1)}, atol=0.99)
    paper.approximation("3", sp.sin(x), x, over={}, rtol=1)
    edge, peak, unbounded = (step.verdict for step in paper.run())
    assert edge.status == peak.status == "refuted"
    assert edge.point[x] > 0.109 and abs(peak.point[x] - 0.35) < 0.01
    assert "range for x" in unbounded.reason


def test_a_bad_step_says_where_it_is_and_the_run_goes_on(paper):
    paper.claim("1", sg.Spherical().basis[0], 1)
    paper.claim("2", *TRUE)
    report = paper.run()
    assert not report.ok
    assert "compared with a scalar" in report["1"].verdict.reason
    assert "test_derivation.py, line" in report["1"].verdict.reason
    assert report["2"].status == "proved"


def test_misuse(paper):
    paper.claim("1", *TRUE)
    for action, message in [
        (lambda: paper.claim("1", *TRUE), "two steps"),
        (lambda: paper.claim(*TRUE), "starts with its label"),
        (lambda: paper.claim("2", x, "A note."), "right side of step 2 is text"),
        (lambda: paper.erratum("2", x, TRUE), "printed must be"),
        (lambda: paper.approximation("2", x, x, over={x: (0, 1)}), "rtol"),
        (lambda: paper.run(["9"]), "no step"),
    ]:
        with pytest.raises(sg.InputError, match=message):
            action()
    with pytest.raises(KeyError, match="labels are 1"):
        paper.run()["9"]
