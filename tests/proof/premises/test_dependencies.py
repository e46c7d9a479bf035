"""What a step inherits from those that it uses, and how runs, reports and commands show it."""

import json
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
import sympy as sp
from sympy import Derivative as D
from sympy import Eq
from typer.testing import CliRunner

import symgf as sg
from symgf.cli.commands import app

x, a, k, w = sp.symbols("x a k w", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
A, B = sp.symbols("A B")
f, g = sp.symbols("f g", cls=sp.Function)


def chain():
    paper = sg.Derivation("Oscillator")
    paper.claim("3", D(f(x), x, 4), k**4 * f(x), "Twice.", using="2")
    paper.assume("1a", D(f(x), x), k * g(x), "A <first> law.")
    paper.assume("1b", D(g(x), x), -k * f(x))
    paper.claim("2", D(f(x), x, 2), -(k**2) * f(x), using=["1a", "1b"])
    return paper


def statuses(report):
    return {step.label: step.status for step in report}


def test_assumptions_are_inherited_and_listed_once():
    report = chain().run()
    assert report.ok and report.summary() == "2 proved, 2 assumed"
    assert report["3"].verdict.assumptions == ("1a", "1b")
    assert [step.label for step in report.assumptions] == report.as_dict()["assumptions"] == ["1a", "1b"]
    assert report["3"].as_dict()["using"] == ["2"] and report["1a"].for_all == (x,)


def test_some_labels_bring_what_they_rest_on():
    calls = []
    report = chain().run(["3"], progress=lambda *counts: calls.append(counts))
    assert statuses(report) == {"3": "proved"} and calls == [(0, 1), (1, 1)]
    assert [step.label for step in report.rests_on] == ["1a", "1b", "2"] and report["2"].status == "proved"


def test_a_step_that_uses_a_failed_one_fails():
    paper = sg.Derivation("Notes")
    paper.assume("1", k**2, w**2)
    paper.claim("2", x, x, using=[1])
    paper.erratum("3", (x, 1), (x, x), using=["2"])
    paper.approximation("4", sp.sin(x), x, over={x: (1e-4, 1e-2)}, rtol=1e-3)
    paper.claim("5", sp.sin(x), x, using=["4"])
    report = paper.run()
    assert [step.ok for step in report] == [False, False, False, True, False]
    assert report["1"].status == "refuted" and "define" in report["1"].verdict.notes[-1]
    assert report["2"].verdict.reason == "it uses step 1, which is refuted"
    assert report["3"].printed_status == "undecided" and "approximation" in report["5"].verdict.reason
    assert not paper.run(["3"]).ok


def test_strength_and_axioms_are_inherited():
    paper, h, y = sg.Derivation("Notes"), *sp.symbols("h y", real=True)
    paper.claim("1", sp.zeta(3, x + 1), sp.zeta(3, x) - x**-3)
    paper.claim("2", sp.Integral(sp.exp(sp.I * h * y), (h, -sp.oo, sp.oo)), 2 * sp.pi * sp.DiracDelta(y))
    paper.claim("3", x, x, using=["1", "2"])
    paper.claim("4", x, x, using=["3"])
    report = paper.run()
    assert report["1"].status == report["4"].status == "checked"
    assert report["4"].verdict.axioms == ("completeness",)


@pytest.mark.parametrize(
    ("uses", "message"),
    [
        ({"1": "2", "2": "3", "3": "2"}, "circle: 2 uses 3 uses 2"),
        ({"1": "1"}, "circle"),
        ({"1": "7"}, "uses '7'"),
    ],
)
def test_a_circle_or_an_unknown_label_is_bad_input(uses, message):
    paper = sg.Derivation("Notes")
    for label, used in uses.items():
        paper.claim(label, x, x, using=used)
    with pytest.raises(sg.InputError, match=message):
        paper.run()


def test_bad_arguments():
    paper = sg.Derivation("Notes")
    with pytest.raises(sg.InputError, match=r"takes labels.*laws"):
        paper.claim("1", x, x, using=[Eq(f(x), 0)])
    with pytest.raises(sg.InputError, match="for_all takes"):
        paper.assume("1", f(x), 0, for_all=["x"])
    paper.assume("1", sg.Cartesian().basis[0], 1)
    assert "bad input" in paper.run()["1"].verdict.reason


def test_a_counterexample_obeys_the_assumptions_behind_a_step():
    paper = chain()
    paper.claim("4", D(f(x), x), k * g(x), using=["2"])
    paper.claim("5", D(f(x), x, 2), k**2 * f(x), using=["2"])
    report = paper.run(["4", "5"])
    assert statuses(report) == {"4": "undecided", "5": "refuted"} and "1a" in report["4"].verdict.reason


def test_a_step_holds_only_under_its_laws():
    paper, law = sg.Derivation("Notes"), Eq(D(f(x), x), k * f(x))
    paper.claim("1", D(f(x), x, 2), k**2 * f(x), laws=[law])
    paper.claim("2", D(f(x), x, 3), k**2 * D(f(x), x), using="1")
    paper.claim("3", D(f(x), x, 3), k**2 * D(f(x), x), using="1", laws=law)
    report = paper.run()
    assert statuses(report) == {"1": "proved", "2": "refuted", "3": "proved"}
    assert "Step 1 was not used" in report["2"].verdict.notes[-1]


def test_definitions_are_put_in():
    paper = chain()
    paper.define("k", "k", w * a)
    paper.define("g", g(x), sp.cos(w * a * x))
    paper.define("c", sp.IndexedBase("c")[n], 1 / n)
    paper.define("wrong", k, -w)
    paper.claim("4", D(f(x), x, 2), -(w**2) * a**2 * f(x), using=["2", "k"])
    paper.claim("5", f(2 * x), sp.sin(2 * k * x), using=["1b", "k", "g"])
    paper.claim("6", sp.IndexedBase("c")[n + 1], 1 / (n + 1), using="c")
    paper.claim("7", sp.sqrt(k**2), -w, using="wrong")
    paper.claim("8", k, k, using=["k", "wrong"])
    paper.claim("9", k, w * a)
    report = paper.run(["4", "5", "6", "7", "8", "9"])
    assert [*statuses(report).values()] == [*["proved"] * 3, "undecided", "undecided", "refuted"]
    assert "-w > 0" in report["7"].verdict.reason and "both define k" in report["8"].verdict.reason


@pytest.mark.parametrize(
    ("subject", "value", "assumed", "claimed"),
    [
        (A, x + a, (f(A), f(x)), (f(x + 2 * a), f(x + 3 * a / 2))),
        (A, f(a), (A, 0), (f(w), 0)),
        (k, 2 * w, (f(x + k), f(x)), (f(x + 1), f(x))),
    ],
)
def test_what_a_definition_brings_into_an_assumption_is_fixed(subject, value, assumed, claimed):
    paper = sg.Derivation("Notes")
    paper.assume("1", g(w + 1), g(w))
    paper.define("2", subject, value)
    paper.assume("3", *assumed, using="2")
    paper.claim("4", *assumed, using="3")
    paper.claim("5", *claimed, using=["1", "3"])
    assert [step.ok for step in paper.run(["4", "5"])] == [True, False]


def test_a_constant_of_a_used_step_does_not_become_a_function():
    paper = chain()
    paper.define("k", k, 2 * x)
    paper.claim("4", D(f(x), x, 2), -4 * x**2 * f(x), using=["2", "k"])
    assert "step 2 is refuted" in paper.run("4")["4"].verdict.reason


def matching(**options):
    paper, y = sg.Derivation("A junction"), sp.Symbol("y", real=True)
    jump = sp.exp(sp.I * k * y) + A * sp.exp(-sp.I * k * y) - B * sp.exp(sp.I * w * y)
    values = paper.solve("1", [Eq(jump, 0), Eq(D(jump, y), 0)], [A, B], given=[Eq(y, 0)], **options)
    paper.claim("2", k * (1 - A**2), w * B**2, using="1")
    return paper, values


def test_a_solution_is_a_step():
    paper, values = matching()
    assert sg.verify(values[A], (k - w) / (k + w))
    report = paper.run()
    assert statuses(report) == {"1": "proved", "2": "proved"} and dict(report["1"].values) == values
    assert r"\text{so that}" in sg.latex(report["1"])
    assert sg.lambdify([k, w], report["1"])(3.0, 1.0).ravel().tolist() == pytest.approx([0.5, 1.5])


def test_a_deferred_solution_is_sought_when_it_is_run():
    paper, values = matching(deferred=True)
    paper.solve("3", [Eq(A**2, 1)], [A], deferred=True)
    report = pickle.loads(pickle.dumps(paper)).run()
    assert values is None and statuses(report) == {"1": "proved", "2": "proved", "3": "undecided"}
    with pytest.raises(sg.InputError, match="not linear"):
        paper.solve("4", [Eq(A**2, 1)], [A])
    assert "4" not in paper.labels


def test_a_solution_uses_steps_and_keeps_its_conditions():
    paper, y = sg.Derivation("Notes"), sp.Symbol("y", real=True)
    paper.assume("1", sp.Integral(f(n, x) ** 2, (x, 0, 1)), n)
    assert paper.solve("2", Eq(sp.Integral(A * f(2, x) ** 2, (x, 0, 1)), k), A, using="1") == {A: k / 2}
    paper.solve("3", Eq(B * abs(y), y), B, given=y > 0)
    paper.claim("4", B * abs(y), y, using="3")
    report = paper.run()
    assert report["2"].verdict.assumptions == ("1",) and "y > 0" in report["4"].verdict.reason


@pytest.mark.parametrize(
    "pool", [ThreadPoolExecutor, pytest.param(ProcessPoolExecutor, marks=pytest.mark.slow)]
)
def test_parallel_runs_agree(pool):
    paper = sg.Derivation("Both")
    paper.include(chain())
    paper.claim("4", 1, 2, using="3")
    paper.claim("5", x, x, using="4")
    with pool(2) as executor:
        assert [step.verdict for step in paper.run(executor=executor)] == [
            step.verdict for step in paper.run()
        ]


@pytest.mark.slow
def test_mutants_are_judged_by_the_used_steps():
    report = chain().run(["3", "1a"], mutate=True, mutants=6)
    assert report.ok and report["3"].mutation.killed and report["1a"].mutation is report["2"].mutation is None


def test_a_consequence_of_a_law_is_not_vacuous():
    paper, X = sg.Derivation("Notes"), sg.Cartesian()
    paper.assume("1", X.curl(X.unknown("E")), X.unknown("H"))
    paper.claim("2", X.div(X.unknown("H")), 0, using="1")
    assert paper.run(mutate=True).ok


@pytest.mark.parametrize("suffix", ["html", "md", "tex"])
def test_reports_show_what_each_step_rests_on(tmp_path, suffix):
    paper = chain()
    paper.claim("4", D(f(x), x, 2), 0, laws=[Eq(D(f(x), x), a)])
    text = sg.write_report(paper, tmp_path / f"report.{suffix}").read_text().lower()
    assert text.count("assumptions") == 1 and text.count("assumed in") == 2
    assert text.count("assumes") == 2 and text.count("under the laws") == 1 and "<first>" not in text


FILE = """import sympy as sp
import symgf as sg

x, paper = sp.Symbol("x", positive=True), sg.Derivation("Notes")
paper.assume("1", sp.zeta(3, x + 1), sp.zeta(3, x) - x**-3)
paper.claim("2", sp.zeta(3, x + 2) - sp.zeta(3, x + 1), -((x + 1) ** -3), using={})
"""


def test_the_command_line(tmp_path):
    def run(using, command, *options):
        (tmp_path / "notes.py").write_text(FILE.format(using))
        return CliRunner().invoke(
            app, [command, str(tmp_path / "notes.py"), *options], catch_exceptions=False
        )

    assert "Taken on trust: 1" in run(1, "verify").stdout
    (found,) = json.loads(run(1, "verify", "--step", "2", "--json").stdout)["derivations"]
    assert found["steps"][0]["assumptions"] == ["1"] and found["rests_on"][0]["status"] == "assumed"
    assert run(1, "export", "--step", "2", "-o", str(tmp_path)).exit_code == 0
    assert "Assumed steps: 1" in " ".join((tmp_path / "step_2.c").read_text().replace(" * ", " ").split())
    assert run(2, "verify").exit_code == 2
