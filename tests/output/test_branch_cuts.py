"""Rounding may erase the imaginary part that says on which side of a cut an argument lies."""

import mpmath as mp
import pytest
import sympy as sp
from sympy import I, exp, log, sqrt, tanh

import symgf as sg

z = sp.Symbol("z")


@pytest.mark.parametrize(
    ("expr", "point", "digits"),
    [
        (sqrt(tanh(z)), -400 - 1j, 500),
        (log(exp(z) - 1), -800 - 1j, 500),
        (sp.bessely(1, tanh(z)), -25 - 1j, 60),
        (log(z**2 * (1 + I / z) / (z + I)), -2 - 1e-18j, 60),
    ],
)
def test_the_side_is_the_true_one(expr, point, digits):
    with mp.workdps(digits):
        true = complex(sp.lambdify(z, expr, "mpmath")(mp.mpmathify(point)))
    assert sg.lambdify((z,), expr)(point) == pytest.approx(true, rel=1e-13)


def test_a_branch_point_is_no_loss_of_digits(tmp_path):
    k, h = sp.symbols("k h", positive=True)
    assert (
        sg.export((k, h), sqrt(k**2 - h**2), "python", name="grazing", directory=tmp_path).load()(2.0, 2.0)
        == 0
    )


def test_a_real_factor_that_cancels_keeps_its_sign():
    a = sp.Symbol("a", positive=True)
    assert sg.lambdify((a,), sqrt(-1 + I * (exp(-a) - 1)))(1e-20) == pytest.approx(-1j, rel=1e-14)
    assert sg.lambdify((a,), sqrt(-1 - I * exp(-a)))(800) == pytest.approx(-1j, rel=1e-14)
    assert sg.lambdify((a,), sp.atan2(sp.cos(a) - 1, -1))(1e-9) == pytest.approx(-mp.pi, rel=1e-14)


def test_exported_code_reports_a_doubtful_side(exported, language):
    function = exported(z, sqrt(tanh(z)), language).load()
    assert function(-2.0) == pytest.approx(1j * mp.sqrt(mp.tanh(2)), rel=1e-14)
    with pytest.raises(sg.ConvergenceError):
        function(-400 - 1j)
