"""The power of a wave is the integral of a squared modulus, which is smooth through the wave's zeros."""

import math

import pytest
import sympy as sp
from sympy import Abs, Integral, cos, oo, pi, sin

import symgf as sg

t, n = sp.Symbol("t", real=True), sp.Symbol("n", integer=True, positive=True)
theta = sg.Spherical().coords[1]


@pytest.mark.parametrize(
    ("integral", "value"),
    [
        (Integral(Abs(sp.assoc_legendre(n, 1, cos(theta))) ** 2 / sin(theta), (theta, 0, pi)), 12),
        (Integral(Abs(sp.besselj(1, t) / t) ** 2 * t, (t, 0, oo)), 1 / 2),
        (Integral(sp.conjugate(sp.besselj(1, t)) * sp.besselj(1, t) / t, (t, 0, oo)), 1 / 2),
        (Integral(Abs(sp.jn(1, t)) ** 2, (t, 0, oo)), math.pi / 6),
        (Integral(Abs(sp.hn1(1, t)) ** 2, (t, 1, oo)), 4 / 3),
    ],
)
def test_its_value(integral, value):
    assert complex(sg.evaluate(integral, dict.fromkeys(integral.free_symbols, 3))) == pytest.approx(
        value, rel=1e-14
    )


def test_a_norm_is_checked():
    assert sg.verify(
        Integral(Abs(sp.legendre(n, cos(theta))) ** 2 * sin(theta), (theta, 0, pi)), 2 / (2 * n + 1)
    )
