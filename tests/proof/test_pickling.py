"""A derivation, a report and a step keep their trees as stated, through pickle and copy."""

import copy
import pickle

import cloudpickle
import pytest
import sympy as sp

import symgf as sg

x, t, f = sp.Symbol("x", positive=True), sp.Dummy("t", real=True), sp.Function("f", real=True)
S = sg.Spherical()
TWICE = sp.Add(x, x, evaluate=False)
SIDES = [
    TWICE,
    sp.sin(sp.pi, evaluate=False),
    sp.Integral(f(TWICE) * t, (t, 0, 1)),
    sp.ImmutableMatrix([[TWICE, 1]]),
    sp.Matrix([[TWICE, 1]]),
    sp.Max(x, 2 * x, evaluate=False),
    sp.legendre(2, x, evaluate=False),
    S.curl(sp.cos(TWICE, evaluate=False) * S.basis[1]),
]
WAYS = {
    "pickle": lambda value: pickle.loads(pickle.dumps(value)),
    "protocol 2": lambda value: pickle.loads(pickle.dumps(value, 2)),
    "cloudpickle": lambda value: pickle.loads(cloudpickle.dumps(value)),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
}


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_trees_stay_as_stated(way):
    paper = sg.Derivation("Notes", convention="engineering")
    for index, side in enumerate(SIDES):
        paper.define(f"d{index}", "A", side)
    paper.erratum("e", (TWICE, x), (TWICE, 2 * x), given=[sp.Gt(TWICE, 0, evaluate=False)])
    twin, report = way(paper), paper.run()
    for steps in (twin.run(), way(report), [*map(way, report)]):
        *definitions, erratum = steps
        assert [sp.srepr(step.rhs) for step in definitions] == [*map(sp.srepr, SIDES)]
        assert [step.rhs for step in definitions] == SIDES
        assert erratum.lhs.args == erratum.printed[0].args == erratum.given[0].lhs.args == (x, x)
        assert erratum.ok and erratum.convention == "engineering"
    assert way(report) == report
    twin.claim("more", x, x)
    assert "more" not in paper.labels


def test_a_local_function_is_left_to_a_pickler_that_can_take_it():
    class Local(sp.Function):
        pass

    paper = sg.Derivation("Notes")
    paper.define("1", "A", Local(TWICE))
    assert WAYS["cloudpickle"](paper).run()["1"].rhs.args[0].args == (x, x)
