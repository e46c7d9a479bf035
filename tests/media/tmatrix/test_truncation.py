"""A T-matrix owns to the degrees that it lacks, in its `error` and once it is buried."""

import pickle

import numpy as np
import pytest

import symgf as sg
from campaigns.routes.mie import displaced

K0, SOIL = 2 * np.pi, 4 + 0.2j
GROUND, STONE = sg.LayeredPlane(K0, [0], [1, SOIL]), sg.Ball(0.1, 9)
WAVE = sg.PlaneWave([0.6, 0, -0.8], [0, 1, 0])


def extinction_error(tmatrix, radius, eps):
    exact = sg.LayeredSphere(K0, [radius], [eps, 1]).cross_sections().extinction
    return abs(tmatrix.cross_sections(WAVE).extinction / exact - 1)


@pytest.mark.parametrize(
    ("radius", "eps", "degree"), [(1, 4, 2), (1, 4, 9), (0.02, 3 + 1j, 1), (0.1, "pec", 2), (0.3, -9 + 1j, 4)]
)
def test_the_error_of_a_ball_of_its_array_and_of_its_file(radius, eps, degree, tmp_path):
    tmatrix = sg.Ball(radius, eps).tmatrix(K0, 1, degree)
    true = extinction_error(tmatrix, radius, eps)
    assert true <= tmatrix.error < max(1e4 * true, 1e-3)
    tmatrix.save(tmp_path / "ball.tmat.h5")
    for other in (
        sg.TMatrix(tmatrix.matrix, K0, 1),
        sg.TMatrix(tmatrix.matrix, K0, 1, radius, error=1e-8),
        sg.TMatrix.load(tmp_path / "ball.tmat.h5"),
    ):
        assert other.error > min(true, 0.5)
    assert tmatrix.rotated(1, 2).error == pickle.loads(pickle.dumps(tmatrix)).error == tmatrix.error


def test_a_resonance_past_the_degree_counts():
    radius, k0 = 0.1, np.linspace(5, 7, 20001)
    sweep = sg.LayeredSphere(k0, [radius], [82 + 0.01j, 1])
    radius, resonant = radius * k0[abs(sweep.mie([3]).b[:, 0]).argmax()] / K0, 82 + 0.01j
    tmatrix = sg.Ball(radius, resonant).tmatrix(K0, 1, 2)
    assert 1e-3 < extinction_error(tmatrix, radius, resonant) <= tmatrix.error


@pytest.mark.parametrize(("radius", "eps"), [(1, 4), (1e-3, "pec"), (0.3, -9 + 1j)])
def test_the_default_degree_of_a_ball_meets_rtol(radius, eps):
    tmatrix = sg.Ball(radius, eps).tmatrix(K0, 1)
    assert tmatrix.error == 1e-8 and extinction_error(tmatrix, radius, eps) < 2e-8


@pytest.mark.parametrize("degree", [2, 3, 5, 8])
def test_a_matrix_that_couples_degrees(degree):
    tmatrix = sg.TMatrix(displaced(STONE, K0, 1, 0.08, degree), K0, 1)
    assert extinction_error(tmatrix, 0.1, 9) < tmatrix.error < (1e-5 if degree == 8 else 1)


def test_a_body_of_revolution_owns_to_its_degree():
    body = sg.BodyOfRevolution.spheroid(0.2, 0.2, 3)
    short, default = body.tmatrix(K0, 1, 1, rtol=1e-2), body.tmatrix(K0, 1, rtol=1e-2)
    assert 1e-2 < extinction_error(short, 0.2, 3) < short.error
    assert extinction_error(default, 0.2, 3) < default.error <= 1e-2


PLACES = {
    "apart": (0.5, [0, 0.1, 0.3], [0.2, 0, 0.1]),
    "source": (0.4, [0, 0, -0.29], [0.3, 0, 0.2]),
    "point": (0.4, [0.3, 0, 0.2], [0.07, 0, -0.32]),
    "both": (0.12, [0, 0, 0.04], [0, 0.01, 0.04]),
    "interface": (0.102, [1, 0, 1], [0, -1, 2]),
}


@pytest.mark.parametrize("name", PLACES)
@pytest.mark.parametrize("shift", [0, 0.03])
def test_a_buried_matrix_is_refused_until_its_degree_meets_the_tolerance(name, shift, tools):
    (depth, source, point), ball = PLACES[name], sg.Ball(0.1 - shift, 9)
    dipole = sg.ElectricDipole(source, [0.3, 1j, 1])
    exact = sg.Buried(GROUND, ball, [0, 0, shift - depth]).fields(dipole, point, "scattered", rtol=1e-5)
    errors = {}
    for degree in (1, 2, 4, 7, 20):
        matrix = displaced(ball, K0, SOIL, shift, degree) if shift else ball.tmatrix(K0, SOIL, degree).matrix
        site = sg.Buried(GROUND, sg.TMatrix(matrix, K0, SOIL, 0.1), [0, 0, -depth])
        try:
            errors[degree] = tools.error(site.fields(dipole, point, "scattered"), exact, axis=1)
        except sg.ConvergenceError as error:
            assert "Ball or BodyOfRevolution itself" in str(error)
        if errors:
            break
    assert errors and 2 not in errors and max(errors.values()) < 1e-3


def test_the_error_of_the_entries_is_in_the_tolerance():
    rough = sg.TMatrix(STONE.tmatrix(K0, SOIL).matrix, K0, SOIL, 0.1, error=1e-4)
    site = sg.Buried(GROUND, rough, [0, 0, -0.5])
    site.far_field(WAVE, 0.3)
    with pytest.raises(sg.ConvergenceError, match=r"itself has error = 1.0e-04"):
        site.far_field(WAVE, 0.3, rtol=1e-6)


def test_a_matrix_that_ends_in_zeros_is_complete(tools):
    dipolar = np.diag([-0.2 + 0.1j, 0] * 3 + [0] * 24)
    tmatrix = sg.TMatrix(dipolar, K0, SOIL, 0.1)
    site, point = sg.Buried(GROUND, tmatrix, [0, 0, -0.1]), [0, 0, 0.01]
    assert tmatrix.error == 0
    assert tools.error(site.fields(WAVE, point, rtol=1e-10).E, site.fields(WAVE, point, digits=15).E) < 1e-10
