import json
from math import cos, sin
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.formulas import cone

CASES = json.loads((Path(__file__).parents[1] / "data" / "cone.json").read_text())["cases"]
S = sg.Spherical()
m = sp.Symbol("m", integer=True, nonnegative=True)
mu, lam, theta0, k = sp.symbols("mu lambda theta0 k", positive=True)
TM, TE = cone.ConeModes(m, mu, theta0), cone.ConeModes(m, lam, theta0, "neumann")
INSIDE = [theta0 < S.coords[1], theta0 < S.primed.coords[1]]


@pytest.mark.parametrize("case", [c for c in CASES if c["kind"].endswith("degrees")], ids=lambda c: c["id"])
def test_the_wall_condition_changes_sign_at_each_reference_degree(case):
    inputs = dict(case["inputs"])
    order, boundary = inputs.pop("m"), inputs.pop("boundary")
    family = cone.ConeModes if case["kind"] == "cone_degrees" else cone.BiconeModes
    wall = family(m, mu, boundary=boundary, **inputs).wall_condition.lhs
    for degree in case["expected"]:
        below, above = (wall.subs({m: order, mu: degree * (1 + side * 1e-10)}).evalf() for side in (-1, 1))
        assert below * above < 0


def test_a_wrong_source_term_is_refuted():
    G = cone.electric(TM, TE, k)
    wrong = G + sg.outer(S.basis[0], S.basis[0]) * S.delta / k**2
    assert sg.verify(S.div(G), -S.div(S.identity * S.delta) / k**2, INSIDE).axioms == ("completeness",)
    assert sg.verify(S.div(wrong), -S.div(S.identity * S.delta) / k**2, INSIDE).status == "refuted"


def test_completeness_is_not_assumed_inside_the_metal():
    verdict = sg.verify(S.div(cone.electric(TM, TE, k)), -S.div(S.identity * S.delta) / k**2)
    assert verdict.status == "undecided"
    assert "inside the region" in verdict.reason


def test_mode_sums_that_differ_are_not_accepted():
    term = cone.mode_term(TE, k)
    assert not sg.verify(sg.mode_sum(term, TE), sg.mode_sum(term.subs(lam, mu), TM), INSIDE)
    assert not sg.verify(sg.mode_sum(term, TE), 2 * sg.mode_sum(term, TE), INSIDE)
    renamed = cone.ConeModes(m, mu, theta0, "neumann")
    assert (
        sg.verify(sg.mode_sum(term, TE), sg.mode_sum(cone.mode_term(renamed, k), renamed)).status == "proved"
    )


def test_the_indices_of_a_mode_sum_are_its_own():
    series = sg.mode_sum(k * mu, TM)
    assert series.free_symbols == {k, theta0}
    assert series.subs(mu, 1) == series
    assert series.subs(k, mu).free_symbols == {mu, theta0}
    assert series.diff(k) == sg.mode_sum(mu, TM)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: cone.ConeModes(m, mu, 30), "radians"),
        (lambda: cone.ConeModes(1, mu, theta0), "order"),
        (lambda: cone.ConeModes(m, m, theta0), "degree"),
        (lambda: cone.ConeModes(m, mu, theta0, "soft"), "boundary"),
        (lambda: cone.BiconeModes(m, mu, 2, 1), "less than"),
        (lambda: cone.electric(TE, TM, k), "Dirichlet modes, then"),
        (lambda: sg.mode_sum(k, (m, 0, 1)), "set of modes"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(sg.InputError, match=message):
        action()


@pytest.mark.parametrize(
    ("walls", "language", "tool"),
    [
        ((0.9,), "python", None),
        pytest.param((0.9,), "fortran", "gfortran", marks=pytest.mark.slow),
        pytest.param((0.9,), "octave", "octave", marks=pytest.mark.slow),
        pytest.param((0.6, 1.7), "c", "gcc", marks=pytest.mark.slow),
    ],
)
def test_exported_terms_sum_to_the_solvers_dyadic(walls, language, tool, need, tmp_path):
    if tool:
        need(tool)
    is_cone, norm = len(walls) == 1, sp.Symbol("I", positive=True)
    medium = sg.Cone(1.7, *walls) if is_cone else sg.Bicone(1.7, *walls)
    place, wave_k = (0.05, 1.2, 0.4, 1.1, 1.5, 2.0), sp.Symbol("k")
    angles = sp.symbols("theta1 theta2", positive=True)[: len(walls)]
    coords, total = (*S.coords, *S.primed.coords), np.zeros((3, 3), complex)
    family = cone.ConeModes if is_cone else cone.BiconeModes
    modes = [family(m, mu, *angles, boundary) for boundary in ("dirichlet", "neumann")]
    # One file for both terms, since its Bessel and Legendre routines take most of the time to build.
    both = sp.Matrix.vstack(*(cone.mode_term(each, wave_k, norm=norm).components for each in modes))
    terms = sg.export((m, mu, norm, wave_k, *angles, *coords), both, language, "terms", tmp_path).load()
    for boundary, own in (("dirichlet", slice(0, 3)), ("neumann", slice(3, 6))):
        tables = [
            (order, medium.degrees(order, 9, boundary), medium.norms(order, 9, boundary))
            for order in range(11)
        ]
        rows = np.array(
            [(order, nu, size) for order, *both in tables for nu, size in zip(*both, strict=True) if nu < 11]
        )
        total += terms(rows[:, 0].astype(int), *rows.T[1:], 1.7, *walls, *place).sum(axis=0)[own]
    if not is_cone:
        total += sg.lambdify((wave_k, *angles, *coords), cone.tem_electric(modes[0], wave_k))(
            1.7, *walls, *place
        )
    here, there = (
        np.array(
            [
                [sin(t) * cos(p), sin(t) * sin(p), cos(t)],
                [cos(t) * cos(p), cos(t) * sin(p), -sin(t)],
                [-sin(p), cos(p), 0],
            ]
        )
        for t, p in (place[1:3], place[4:])
    )
    expected = here @ medium.green(place[0] * here[0], place[3] * there[0], rtol=1e-11) @ there.T
    assert abs(total - expected).max() < 1e-10 * abs(expected).max()
