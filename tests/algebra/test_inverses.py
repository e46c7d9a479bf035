"""The determinant and the inverse of a dyadic."""

import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf import cross, dot, outer

X, S = sg.Cartesian(), sg.Spherical()
e_z, e_r = X.basis[2], S.basis[0]
a, b, k = sp.symbols("a b k", positive=True)
u, v, w = sp.symbols("u v w", real=True)
K = X.vector(u, v, w)
WAVE = dot(K, K) * X.identity - outer(K, K) - k**2 * X.identity
MIXED = S.identity + a * outer(e_r, e_z) + b * cross(e_r, S.identity)


def test_the_spectral_dyadic_is_the_inverse_of_the_wave_operator():
    gap = dot(K, K) - k**2
    assert sg.verify(WAVE.inv(), (X.identity - outer(K, K) / k**2) / gap).status == "proved"
    assert sg.verify(WAVE.inv(), (X.identity + outer(K, K) / k**2) / gap).status == "refuted"
    assert sg.verify(sg.det(WAVE), -(k**2) * gap**2).status == "proved"


def test_they_are_the_same_in_every_system():
    assert sg.verify(dot(MIXED, MIXED.inv()), X.identity)
    assert sg.verify(sg.det(MIXED), sg.det(MIXED.to(X)))


def test_each_index_may_have_its_own_frame():
    two_points = sum(c * outer(*pair) for c, *pair in zip((1, a, b), S.basis, S.primed.basis, strict=True))
    assert sg.verify(dot(two_points.inv(), two_points), X.identity)
    left_handed = sg.Orthogonal((u, v, w), (v, u, w))
    swap = sum(outer(*pair) for pair in zip(left_handed.basis, left_handed.basis[::-1], strict=True))
    assert sg.verify(sg.det(swap), -1) and sg.verify(sg.det(left_handed.identity), 1)


def test_numbers_and_print():
    values, inverse = (
        sg.lambdify((a, b, *S.coords[1:]), d)(0.3, 0.4, 0.5, 0.6) for d in (MIXED, MIXED.inv())
    )
    assert values @ inverse == pytest.approx(np.eye(3))
    named = sg.named("W", WAVE)
    assert sg.latex(named.inv()) == r"\bar{\mathbf{W}}^{-1}"
    assert sg.latex(sg.det(named)) == r"\det(\bar{\mathbf{W}})"


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: outer(e_r, e_z).inv(), "no inverse"),
        (lambda: (X.identity - outer(e_r, e_r)).inv(), "no inverse"),
        (lambda: (X.identity + u * outer(e_z, e_z)).inv().subs(u, -1), "no inverse"),
        (lambda: e_r.inv(), "is a vector"),
        (lambda: sg.det(k), "is a scalar"),
        (lambda: sg.det(sp.eye(3)), "matrix"),
    ],
)
def test_errors(build, message):
    with pytest.raises(sg.InputError, match=message):
        build()
