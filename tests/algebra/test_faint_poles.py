"""A pole on the path makes an integral diverge, however small its residue is."""

import math

import pytest
import sympy as sp
from sympy import Integral, exp, oo

import symgf as sg

t, a = sp.Symbol("t", real=True), sp.Symbol("a", positive=True)


@pytest.mark.parametrize(
    "body",
    [
        exp(-(t**2)) * (1 + exp(-(t**2)) / (t - a) ** 2),
        exp(-(t**2)) / (t**2 - a**2),
        exp(-(t**2)) / (a - 2 * t),
    ],
)
def test_it_has_no_value(body):
    with pytest.raises(sg.ConvergenceError, match="diverges"):
        sg.evaluate(Integral(body, (t, -oo, oo)), {a: 30})


def test_a_removable_one_does_no_harm():
    body = exp(-(t**2)) * (t**2 - a**2) / (t - a)
    assert sg.evaluate(Integral(body, (t, -oo, oo)), {a: 30}) == pytest.approx(
        30 * math.sqrt(math.pi), rel=1e-14
    )
    assert sg.evaluate(Integral(sp.sin(t - a) / (t - a), (t, -oo, oo)), {a: 3}) == pytest.approx(
        math.pi, rel=1e-14
    )


def test_no_claim_rests_on_one():
    faint = exp(-(t**2)) / (t - 30) ** 2
    whole, parts = exp(-(t**2)) * (1 + faint), exp(-(t**2)) + exp(-(t**2)) * faint
    assert sg.verify(Integral(whole, (t, -oo, oo)), Integral(parts, (t, -oo, oo))).status == "undecided"
