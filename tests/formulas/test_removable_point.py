"""A coat's spectral function is 0/0 at the coat's own wavenumber, and smooth through it."""

import numpy as np
import pytest
import sympy as sp

import symgf as sg


def test_parameters_that_are_floats_leave_no_pole():
    h, k = sp.Symbol("h"), 201.2 * np.sqrt(2.55)
    g = sg.lambdify((h,), sg.formulas.cylinder.spectral_function(30, h, 201.2, 0.310, 0.312, 2.55, 376.73))
    mean = (g(k * (1 + 1e-6)) + g(k * (1 - 1e-6))) / 2
    assert [g(k), g(k * (1 + 1e-13))] == pytest.approx([mean, mean], rel=1e-8)
