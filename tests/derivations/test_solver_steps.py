"""The solvers' steps are proved, and every expression of every kernel is needed by one of them."""

from collections import defaultdict
from pathlib import Path

import pytest
import sympy as sp

import symgf as sg
from symgf.algebra.tree import walk
from symgf.cli.loading import BUNDLED
from symgf.numerics.special import riccati
from symgf.proof.decide import decide

EXPRESSIONS = {
    f"{group}.{kernel.name}[{index}]": (kernel, expression)
    for group, kernels in sg.formulas.KERNELS.items()
    for kernel in kernels.values()
    for index, expression in enumerate(kernel.expressions)
}


@pytest.mark.parametrize("name", ["cone", "buried", "cylinder", "sphere"])
def test_the_solvers_steps_are_proved_under_their_time_factor(name, solver_report):
    report = solver_report(name)
    assert report.ok and report.steps, report
    for step in report:
        assert step.convention == "physics", step.label
        if step.kind != "definition":
            assert step.status == "proved", step.label
            assert set(step.verdict.axioms) <= ({"completeness"} if name != "buried" else set()), step.label


def test_each_generated_module_is_a_group_of_kernels():
    generated = {path.stem for path in (Path(sg.__file__).parent / "kernels").glob("[!_]*.py")}
    assert generated == set(sg.formulas.KERNELS)


def test_the_claimed_recurrences_are_those_that_run(stated):
    """They are no kernel, so the loops' own steps are run on the exact ratios, and proved."""
    step, x, degree = stated("sphere")["solver.recurrences"], sp.Symbol("x"), 3
    n = sp.Symbol("n", integer=True, positive=True)
    w, t = x * sg.riccati_h1(n - 1, x) / sg.riccati_h1(n, x), x * sg.riccati_j(n + 1, x) / sg.riccati_j(n, x)
    t_below, w_above = riccati._step_both_ways(x**2, t, w, n - 1, n + 1, sp.oo, {})
    assert sg.verify(sp.Matrix([w_above, t_below]), step.rhs[:2, :]).status == "proved"

    rows = {riccati.W: w, riccati.Q: t}
    table = {(row, i): ratio.subs(n, i) for row, ratio in rows.items() for i in range(1, degree + 1)}
    riccati._normalise(degree, table)
    products = sp.Matrix([table[riccati.P, degree], table[riccati.Q, degree]])
    assert sg.verify(products, step.rhs[2:, :].subs(n, degree)).status == "proved"


def entries(side):
    return list(side) if isinstance(side, sp.MatrixBase) else [side]


@pytest.fixture(scope="module")
def calls(solver_report):
    """By the expression that is called: each entry of a proved claim that holds it, and those calls."""
    found = defaultdict(list)
    for step in (step for name in BUNDLED for step in solver_report(name) if step.status == "proved"):
        for sides in zip(entries(step.lhs), entries(step.rhs), strict=True):
            substitutions = [node for node in walk(*sides) if isinstance(node, sp.Subs)]
            for expression in {node.expr for node in substitutions}:
                found[expression].append((step, sides, [n for n in substitutions if n.expr == expression]))
    return found


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_a_proved_claim_is_refuted_once_the_expression_is_doubled(name, calls):
    kernel, expression = EXPRESSIONS[name]

    def statuses():
        for step, sides, nodes in calls[expression]:
            if doubled := {node: 2 * node for node in nodes if set(node.variables) <= set(kernel.arguments)}:
                lhs, rhs = (side.xreplace(doubled) for side in sides)
                # Unlike `verify`, this stops at the counterexample and seeks no hint.
                yield decide(lhs, rhs, step.given, step.theory, 300).status

    assert "refuted" in statuses()
