"""An integral that reaches the origin or the axis sees the δ there."""

import math

import pytest
import sympy as sp
from sympy import I, Integral, cos, exp, log, oo, pi, sin

import symgf as sg

S, C, X = sg.Spherical(), sg.Cylindrical(), sg.Cartesian()
(r, theta, phi), (rho, _, z) = S.coords, C.coords
a, k, s = sp.symbols("a k s", positive=True)
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
COULOMB = S.basis[0] / r**2


def ball(field, inner=0, outer=a):
    return Integral(field * r**2 * sin(theta), (r, inner, outer), (theta, 0, pi), (phi, 0, 2 * pi))


def disc(field):
    return Integral(field * rho, (phi, 0, 2 * pi), (rho, 0, a))


def helmholtz(system, wave):
    return system.laplacian(wave) + k**2 * wave


SOURCES = {
    "Gauss": (ball(S.div(COULOMB)), 4 * pi),
    "radius last": (Integral(S.div(COULOMB) * r**2 * sin(theta), (phi, 0, 2 * pi), (theta, 0, pi), (r, 0, 1)), 4 * pi),
    "backwards": (ball(S.div(COULOMB), a, 0), -4 * pi),
    "shell": (ball(S.div(COULOMB), a, 2 * a), 0),
    "all space": (ball(S.laplacian(1 / r), outer=oo), -4 * pi),
    "Cartesian operator": (ball(X.laplacian(1 / r)), -4 * pi),
    "renamed radius": (Integral(sp.Subs(S.div(COULOMB), r, s) * s**2, (s, 0, 1)), 1),
    "spherical wave": (ball(helmholtz(S, exp(I * k * r) / r)), -4 * pi),
    "Hankel": (ball(helmholtz(S, sp.hn1(0, k * r))), 4 * pi * I / k),
    "weighted": (ball(exp(-r) * S.div(COULOMB)), 4 * pi),
    "dipole": (ball(r * cos(theta) * S.laplacian(cos(theta) / r**2)), -4 * pi),
    "regular": (ball(S.div(r * S.basis[0])), 4 * pi * a**3),
    "regular wave": (ball(helmholtz(S, sp.jn(n, k * r) * sg.ferrers_p(n, m, cos(theta)) * cos(m * phi))), 0),
    "line charge": (disc(C.laplacian(log(rho))), 2 * pi),
    "line source": (disc(helmholtz(C, sp.hankel1(0, k * rho))), 4 * I),
    "Ampère": (disc(sg.dot(C.curl(C.basis[1] / rho), C.basis[2])), 2 * pi),
    "line through a ball": (ball(S.laplacian(log(r * sin(theta)))), 4 * pi * a),
    "Dirac's string": (
        Integral(sg.dot(S.curl(S.basis[2] * (1 - cos(theta)) / (r * sin(theta))), S.basis[0]) * r**2 * sin(theta), (theta, 0, pi)),
        0,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", SOURCES)
def test_the_source_is_counted(name):
    integral, value = SOURCES[name]
    verdict = sg.verify(integral, value)
    assert verdict, verdict
    assert sg.verify(integral, value + 1).status == "refuted"


def test_a_limit_that_may_be_the_origin():
    b = sp.Symbol("b", nonnegative=True)
    assert sg.verify(ball(S.div(COULOMB), b), 0).status == "undecided"
    assert sg.verify(ball(S.div(COULOMB), b), 0, [b > 0]).status == "proved"


def test_the_axis_of_another_system():
    xi, eta, psi = sp.symbols("xi eta psi", real=True)
    ring = a * sp.sqrt((xi**2 - 1) * (1 - eta**2))
    position = ring * cos(psi), ring * sin(psi), a * xi * eta
    prolate = sg.Orthogonal((xi, eta, psi), position, ranges=[xi > 1, eta > -1, eta < 1])
    density = prolate.laplacian(log((xi + 1) / (xi - 1))) * a**3 * (xi**2 - eta**2)
    assert sg.verify(Integral(density, (xi, 1, 2), (eta, -1, 1)), -4 * a).status == "proved"


def test_its_value():
    assert sg.evaluate(ball(S.div(COULOMB)), {a: 0.7}) == pytest.approx(4 * math.pi, rel=1e-14)


@pytest.mark.parametrize(
    "integral",
    [
        Integral(C.laplacian(1 / sp.sqrt(rho**2 + z**2)) * rho, (rho, 0, 1), (z, -1, 1)),
        Integral(C.laplacian(1 / sp.sqrt(rho**2 + z**2)) * rho, (rho, 0, 1), (z, 0, 1)),
        pytest.param(Integral(X.laplacian(1 / r), *((q, -1, 1) for q in X.coords)), marks=pytest.mark.slow),
        Integral(S.div(COULOMB), (r, 0, 1)),
    ],
)
def test_a_source_that_no_rule_gives_is_not_dropped(integral):
    assert not sg.verify(integral, 0)


@pytest.mark.parametrize(
    "field",
    [
        X.laplacian(1 / r),
        S.laplacian(1 / sp.sqrt(r**2 + a**2 - 2 * r * a * cos(theta))),
        S.div(COULOMB),
        C.laplacian(log(rho)),
        helmholtz(S, sp.hn1(0, k * r)),
    ],
)
def test_a_pointwise_claim_says_what_it_leaves_out(field):
    verdict = sg.verify(field, 0)
    assert verdict.status == "proved"
    assert "origin and the axis" in verdict.notes[0]


def test_a_delta_that_is_stated_there_is_not_taken_for_zero():
    assert sg.verify(S.laplacian(1 / r), 7 * sp.DiracDelta(r) / r**2).status == "undecided"
    on_axis = S.laplacian(1 / sp.sqrt(r**2 + a**2 - 2 * r * a * cos(theta)))
    assert sg.verify(on_axis, sp.DiracDelta(r - a) * sp.DiracDelta(cos(theta) - 1)).status == "undecided"
    with pytest.raises(sg.InputError, match="sits on the limit"):
        sg.verify(Integral(sp.DiracDelta(cos(theta) - 1) * sin(theta), (theta, 0, pi)), 0)


def test_a_regular_field_needs_no_note():
    assert sg.verify(helmholtz(S, sp.jn(0, k * r)), 0).notes == ()
    assert sg.verify(S.laplacian(r**2), 6).notes == ()
