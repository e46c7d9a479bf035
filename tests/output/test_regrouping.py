"""Constants are computed beforehand and shared products once, and neither hides a loss of digits."""

import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.output.compiler import compiled
from symgf.output.evaluation import formula_of

x, y = sp.symbols("x y", real=True)


def direct(expr):
    return compiled(formula_of((x, y), expr), ("real", "real")).sources["direct"]


def test_a_constant_is_one_number():
    expr = x / sp.sqrt(2 + sp.I / 10) + y * sp.exp(sp.Rational(1, 3))
    assert "sqrt" not in direct(expr) and "exp" not in direct(expr)
    assert np.isclose(
        sg.lambdify((x, y), expr)(0.7, 0.2), complex(expr.subs({x: 0.7, y: 0.2})), rtol=1e-15, atol=0
    )


def test_a_constant_that_rounds_to_a_double_still_counts_as_rounded():
    nearly_one = sp.sqrt(1 + sp.Rational(1, 10**30))
    assert sg.lambdify(x, sp.sin(x) * (nearly_one - 1))(1.0) == pytest.approx(
        np.sin(1) * 5e-31, rel=1e-9, abs=0
    )
    assert sg.lambdify(x, sp.sin(x) * nearly_one - sp.sin(x))(1.0) == pytest.approx(
        np.sin(1) * 5e-31, rel=1e-9, abs=0
    )


def test_a_product_that_several_entries_share_is_taken_once():
    shared = sp.exp(sp.I * x) * (y + sp.I * x) * (x + sp.I * y)
    source = direct([shared * f(y) for f in (sp.cos, sp.sin, sp.atan)])
    assert [line.count("*") for line in source.split("\n") if line.strip().startswith("value")] == [1, 1, 1]
