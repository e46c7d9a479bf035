import pytest
import sympy as sp

import symgf as sg


def test_a_step_that_was_not_established_is_not_evaluated_quietly():
    x, n = sp.Symbol("x", positive=True), sp.Symbol("n", integer=True)
    paper = sg.Derivation("A step")
    paper.claim("1", sp.Sum(x**n, (n, 0, sp.oo)), 1 / (1 - x), "It diverges beyond 1.")
    step = paper.run()["1"]
    with pytest.warns(UserWarning, match="step 1 is undecided"):
        assert sg.lambdify((x,), step)(0.5) == pytest.approx(2)
    assert sg.evaluate(step, {x: 0.75}, allow_refuted=True) == pytest.approx(4)
