import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.output.evaluation import BallEvaluation

S, (n, m), k = sg.Spherical(), sp.symbols("n m", integer=True), sp.Symbol("k")
x = sp.Symbol("x")


@pytest.mark.parametrize("wavenumber", [1.3, -2.1 + 0.4j, 0.01 - 30j])
def test_a_wave_needs_no_walk_of_its_tree_and_agrees_with_one(wavenumber, monkeypatch):
    wave = sg.lambdify((n, m, k, *S.coords), sg.waves.spherical(S, n, m, k, "h1").N, "mpmath", digits=40)
    point = 7, np.array([[-3], [2]]), wavenumber, [0.4, 9.1], 2.2, 0.7
    with monkeypatch.context() as patch:
        patch.delattr(BallEvaluation, "_at_rising_precision")
        quick = wave(*point)
    walker = pickle.loads(pickle.dumps(wave))
    monkeypatch.setattr(BallEvaluation, "_straight_line", lambda *_: None)
    assert quick.shape == (2, 2, 3) and abs(quick / walker(*point) - 1).max() < 1e-40


def test_what_cancels_or_has_a_pole_is_left_to_the_careful_way():
    f = sg.lambdify(x, [sp.exp(x) - 1 - x, sp.sin(x) / x, sp.cos(x)], "mpmath", digits=30)
    assert list(f(0)) == [0, 1, 1]
    with mpmath.workdps(40):
        assert abs(f(2.0**-200)[0] / mpmath.mpf(2) ** -401 - 1) < 1e-30


@pytest.mark.parametrize("z", [3.5, 6.25, 9.5])
def test_past_the_turning_point_a_hankel_function_keeps_its_small_part(z):
    with mpmath.workdps(40):
        j = mpmath.sqrt(mpmath.pi / (2 * z)) * mpmath.besselj(10.5, z)
        assert abs(sg.evaluate(sp.hn1(10, x), {x: z}, digits=30).real / j - 1) < 1e-30
