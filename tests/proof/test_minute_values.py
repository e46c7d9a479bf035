"""A ball about zero is no agreement where oscillation could have hidden a value in it."""

import pytest
import sympy as sp

import symgf as sg

t, a = sp.Symbol("t", real=True), sp.Symbol("a", positive=True)
n = sp.Symbol("n", integer=True)
pytestmark = pytest.mark.usefixtures("sampling_only")


@pytest.mark.parametrize(
    "minute",
    [
        sp.Integral(sp.exp(-(t**2)) * sp.cos(30 * t), (t, -sp.oo, sp.oo)),
        sp.Integral(a * sp.exp(sp.cos(t)) * sp.cos(40 * t), (t, 0, sp.pi)),
        sp.Sum((-1) ** n * sp.exp(-(n**2) / 400), (n, -sp.oo, sp.oo)),
    ],
)
def test_a_minute_value_is_not_zero(minute):
    assert sg.verify(minute, 0).status in ("refuted", "undecided")


@pytest.mark.parametrize(
    "zero",
    [
        sp.Integral(sp.log(2 * sp.sin(t)), (t, 0, sp.pi)),
        sp.Integral(sp.legendre(12, sp.cos(t)) * sp.legendre(14, sp.cos(t)) * sp.sin(t), (t, 0, sp.pi)),
        sp.Integral(sp.sin(3 * a * t) * sp.exp(-(t**2)), (t, -sp.oo, sp.oo)),
        sp.Integral(sp.sin(t) / (1 + t**2), (t, -sp.oo, sp.oo)),
        sp.Integral(sp.besselj(1, t) * sp.besselj(3, t) / t, (t, 0, sp.oo)),
    ],
)
def test_a_zero_with_few_oscillations_is_checked(zero):
    assert sg.verify(zero, 0).status in ("checked", "proved")


def test_a_component_is_judged_beside_the_others():
    waves = sp.Sum(sp.cos(n) / n, (n, 1, sp.oo)) + sp.log(2 * sp.sin(sp.S.Half))
    assert sg.verify(sp.Matrix([1, waves]), sp.Matrix([1, 0])).status == "checked"
