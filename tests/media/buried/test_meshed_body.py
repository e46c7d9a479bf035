"""A buried body of revolution against the exact ball, and against itself about another origin."""

import pickle
import re

import numpy as np
import pytest

import symgf as sg

Body = sg.BodyOfRevolution
SLAB = sg.LayeredPlane(2.3, [0.1, -1.1], [1, 3 + 0.4j, "pec"], [1, 1.2, 1])
CENTER = np.array([0.2, -0.1, -0.5])
SPECK = Body.spheroid(0.03, 0.05, 7)
# In the air, on the surface, beside the body and under it.
POINTS = np.array([[0.9, 0.3, 0.6], [0.1, 0.2, 0.1], [-0.5, 0.1, -0.4], [0.6, 0.3, -1]])
WAVE = sg.PlaneWave([2, 1, -2], [1, 2j, 1 + 1j])
SOURCES = sg.ElectricDipole([0, 0.3, 0.4], [1, 2j, -1]), sg.MagneticDipole([1, 0, -0.3], [0.3, 1, 1j]), WAVE


@pytest.mark.slow
def test_the_papers_sphere(tools):
    ground = sg.LayeredPlane(2 * np.pi, [0], [1, 15 - 1.5j], convention="engineering")
    dipole, points = sg.ElectricDipole([0, 0, 0.3], [1, 0, 0]), np.linspace([-1, -0.3, 0], [1, 0.4, 0], 3)
    got, exact = (
        sg.Buried(ground, body, [0, 0, -0.5]).fields(dipole, points, "scattered")
        for body in (Body.spheroid(0.2, 0.2, 3), sg.Ball(0.2, 3))
    )
    assert tools.error(got, exact, axis=2) < 1e-3


@pytest.mark.parametrize(
    ("eps", "axis", "options"), [(["pec", 6 + 1j], [-2, 3, -6], {}), ([9, 1], [0, 0, 7], {"rtol": 1e-4})]
)
@pytest.mark.slow
def test_a_ball_off_its_origin(eps, axis, options, tools):
    radii, mu, rtol = [0.05, 0.09], [1, 1.5 + 0.1j], options.get("rtol", 1e-3)
    meshed = sg.Buried(SLAB, Body.spheroid(radii, radii, eps, mu, z=0.04, axis=axis), CENTER)
    exact = sg.Buried(SLAB, sg.Ball(radii, eps, mu), CENTER + 0.04 / 7 * np.array(axis))
    for source in SOURCES:
        got = meshed.fields(source, POINTS, "scattered", **options)
        assert tools.error(got, exact.fields(source, POINTS, "scattered"), axis=2) < rtol
    got = meshed.green(POINTS[1:3], POINTS[1:3], part="scattered", **options)
    assert tools.error(got, exact.green(POINTS[1:3], POINTS[1:3], part="scattered"), axis=(1, 2)) < rtol
    got = meshed.far_field(WAVE, [0, 0.7], 2, **options)
    assert tools.error(got, exact.far_field(WAVE, [0, 0.7], 2), axis=0) < rtol


def test_a_tilted_cylinder_and_its_t_matrix_about_another_origin(tools):
    axis = np.array([2, -3, 6]) / 7
    centred = sg.Buried(SLAB, Body.cylinder(0.06, 0.1, 8, axis=axis), CENTER)
    tmatrix = Body.cylinder(0.06, 0.1, 8, z=0.02, axis=-axis).tmatrix(2.3, 3 + 0.4j, 5, mu_outside=1.2)
    got, expected = (
        buried.fields(WAVE, POINTS, "scattered")
        for buried in (sg.Buried(SLAB, tmatrix, CENTER + 0.02 * axis), centred)
    )
    assert tools.error(got, expected, axis=2) < 1e-3


def test_a_body_keeps_its_own_convention_and_a_sweep_pickles(tools):
    plane = sg.LayeredPlane([1.1, 2.3], [0.1], [1, 3 + 0.4j])
    swept = sg.Buried(plane, Body.spheroid(0.03, 0.03, 7 - 2j, convention="engineering"), CENTER)
    got = pickle.loads(pickle.dumps(swept)).fields(WAVE, POINTS[0], "scattered")
    exact = sg.Buried(plane, sg.Ball(0.03, 7 + 2j), CENTER).fields(WAVE, POINTS[0], "scattered")
    assert tools.error(got, exact, axis=2) < 1e-3


def test_a_body_that_matches_its_ground_scatters_nothing():
    buried = sg.Buried(SLAB, Body.spheroid(0.03, 0.05, 3 + 0.4j, 1.2), CENTER)
    assert not np.any(buried.fields(WAVE, POINTS, "scattered"))


def test_progress_counts_the_elements_which_are_solved_only_once():
    buried, first, second = sg.Buried(SLAB, SPECK, CENTER), [], []
    for reports in (first, second):
        buried.fields(WAVE, POINTS, progress=lambda *pair, reports=reports: reports.append(pair))
    done, totals = np.transpose(first)
    assert len(first) > 10 and done.tolist() == list(range(totals[-1] + 1)) and (done < totals)[:-1].all()
    assert second == [(0, 1), (1, 1)]


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        (SPECK, {"rtol": 1e-10}, "reach rtol = 1e-08 at best"),
        (SPECK, {"digits": 5}, "leave out digits"),
        pytest.param(Body.cylinder(0.02, 0.04, -6 + 0.01j), {}, "Round that corner", marks=pytest.mark.slow),
    ],
)
def test_what_cannot_converge_says_why(body, options, message):
    with pytest.raises(sg.ConvergenceError, match=message):
        sg.Buried(SLAB, body, CENTER).fields(WAVE, POINTS[0], "scattered", **options)


ROD = Body.cylinder(0.3, 0.8, 2)
BAD = [
    # The rod itself stays under the surface.
    (lambda: sg.Buried(SLAB, ROD, [0, 0, -0.35]), "the sphere that encloses the body, of radius 0.5"),
    (lambda: sg.Buried(SLAB, ROD, CENTER).fields(WAVE, [0.6, -0.1, -0.5]), "outgoing waves do not hold"),
    (lambda: sg.Buried(SLAB, ROD, CENTER).green([0, 0, 1], [0.6, -0.1, -0.5]), "put the source 0.5 m or"),
    (lambda: sg.Buried(SLAB, Body.spheroid(0.1, 0.2, 3 - 1j), CENTER), "means gain"),
    (lambda: sg.Buried(SLAB.at(200), ROD, CENTER), "Check that k0 is in rad/m"),
    (lambda: sg.Buried(SLAB, SPECK, CENTER).fields(WAVE, POINTS, progress=True), "function of (done, total)"),
]


@pytest.mark.parametrize(("call", "message"), BAD, ids=[message for _, message in BAD])
def test_bad_input_is_refused_with_advice(call, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        call()
