"""T-matrices of balls and from arrays: their basis, rotation, cross-sections and checks."""

import dataclasses
import pickle

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import symgf as sg
from symgf.media.tmatrix import at_frequency

K0, HOST = 2.3, 1.7
BALL = sg.Ball([0.31, 0.52], [4 + 0.6j, 2.2], [1.3, 1])
DIRECTION = np.array([0.3, -0.5, 0.8])
WAVE = sg.PlaneWave(DIRECTION, np.cross(DIRECTION, [1, 0.7j, 0.1]))


def lopsided(degree=3, **options):
    """A matrix that couples every mode to every other."""
    parts = np.random.default_rng(5).normal(size=(2, *(2 * degree * (degree + 2),) * 2))
    return sg.TMatrix(0.02 * (parts[0] + 1j * parts[1]), K0, HOST, **options)


def scattered_field(tmatrix, wave, points, tools):
    """From the documented basis alone: fit the regular waves to the plane wave, and sum the outgoing ones."""
    k = tmatrix.k0 * np.sqrt(tmatrix.eps_outside)

    def basis(degree, places, kind):
        waves = sg.spherical_waves(degree, k, places, kind)
        both = np.stack([waves.N, waves.M], axis=2) * (1j / np.sqrt(waves.n * (waves.n + 1)))[:, None, None]
        return both.reshape(len(places), -1, 3).swapaxes(1, 2)

    samples = tools.point(1.1, *tools.directions(17)[:2]).reshape(-1, 3)
    incident = sg.FreeSpace(tmatrix.k0, tmatrix.eps_outside).fields(wave, samples).E
    regular = basis(15, samples, "j").reshape(incident.size, -1)
    amplitudes = np.linalg.lstsq(regular, incident.ravel())[0][: len(tmatrix.matrix)]
    return basis(tmatrix.degree, points, "outgoing") @ tmatrix.matrix @ amplitudes


def test_a_balls_matrix_scatters_as_the_layered_sphere_does(tools):
    host, points = 1.7 + 0.3j, np.array([[0.9, -0.4, 0.7], [-0.2, 0.1, -1.4]])
    sphere = sg.LayeredSphere(K0, BALL.radii, [*BALL.eps, host], [*BALL.mu, 1])
    got = scattered_field(BALL.tmatrix(K0, host, 12), WAVE, points, tools)
    assert tools.error(got, sphere.fields(WAVE, points, "scattered").E) < 1e-8


def test_the_order_of_the_modes():
    tmatrix = sg.Ball(0.4, "pec").tmatrix(K0, HOST, 2, mu_outside=1.2)
    a, b = sg.LayeredSphere(K0, [0.4], ["pec", HOST], 1.2).mie([1, 2])
    assert np.array_equal(tmatrix.matrix, -np.diag([a[0], b[0]] * 3 + [a[1], b[1]] * 5))
    assert (tmatrix.degree, tmatrix.radius, tmatrix.eps_outside, tmatrix.mu_outside) == (2, 0.4, HOST, 1.2)


def test_a_sweep_leads_with_the_frequency():
    ball = sg.Ball(0.4, lambda k0: 2 + k0)
    sweep = ball.tmatrix([1.1, K0], lambda k0: 1 + k0 / 10, 3)
    assert sweep.matrix.shape == (2, 30, 30) and sweep.cross_sections().extinction.shape == (2,)
    matrix, k0, eps, mu = at_frequency(sweep, 1)
    assert (k0, eps, mu) == (K0, 1 + K0 / 10, 1)
    assert np.array_equal(matrix, sg.Ball(0.4, 2 + K0).tmatrix(K0, eps, 3).matrix)


def test_the_engineering_convention_conjugates(tools):
    physics = sg.Ball(0.4, 3 + 1j).tmatrix(K0, 2 + 0.5j, 2)
    other = sg.Ball(0.4, 3 - 1j, convention="engineering").tmatrix(K0, 2 - 0.5j, 2)
    assert other.eps_outside == 2 - 0.5j and np.array_equal(other.matrix, physics.matrix.conj())
    assert all(map(np.array_equal, at_frequency(other, 0), at_frequency(physics, 0)))
    mirrored = sg.TMatrix(lopsided().matrix.conj(), K0, HOST, convention="engineering").rotated(0.4, 1.1, 2)
    got = mirrored.cross_sections(sg.PlaneWave(DIRECTION, WAVE.polarization.conj()))
    assert tools.error(got, lopsided().rotated(0.4, 1.1, 2).cross_sections(WAVE), ()) < 1e-12


@pytest.mark.parametrize("wave", [None, WAVE, sg.PlaneWave([0, 0, -2], [3, 0, 0])])
def test_a_balls_cross_sections(wave, tools):
    expected = sg.LayeredSphere(K0, BALL.radii, [*BALL.eps, HOST], [*BALL.mu, 1.4]).cross_sections()
    assert tools.error(BALL.tmatrix(K0, HOST, 12, mu_outside=1.4).cross_sections(wave), expected, ()) < 1e-8


def test_rounding_does_not_swamp_the_extinction_of_a_speck(tools):
    got = sg.Ball(1e-7, 3).tmatrix(K0, HOST, 2).rotated(0.3, 0.9).cross_sections(WAVE)
    assert tools.error(got.extinction, sg.LayeredSphere(K0, [1e-7], [3, HOST]).cross_sections()[0]) < 1e-8


def test_the_echo_is_that_of_the_distant_field(tools):
    distance, body = 1e6, lopsided()
    field = scattered_field(body, WAVE, -distance * DIRECTION[None] / np.linalg.norm(DIRECTION), tools)
    echo = 4 * np.pi * (distance * np.linalg.norm(field) / np.linalg.norm(WAVE.polarization)) ** 2
    assert body.cross_sections(WAVE).backscattering == pytest.approx(echo, rel=1e-4)


def test_the_average_is_the_mean_over_plane_waves(tools):
    body, total = lopsided(2), np.zeros(4)
    for theta, phi, weight in np.broadcast(*tools.directions(5)):
        for polarization in tools.tangents(theta, phi):
            wave = sg.PlaneWave(tools.point(1, theta, phi), polarization)
            total += weight / (8 * np.pi) * np.array(body.cross_sections(wave))
    assert tools.error(body.cross_sections(), total, ()) < 1e-12


def test_a_turned_body_scatters_a_turned_wave_into_the_turned_field(tools):
    angles, points = (0.7, 2.1, -1.2), np.array([[0.9, -0.4, 0.7]])
    turn = Rotation.from_euler("ZYZ", angles).as_matrix()
    wave = sg.PlaneWave(turn @ DIRECTION, turn @ WAVE.polarization)
    got = scattered_field(lopsided().rotated(*angles), wave, points @ turn.T, tools)
    assert tools.error(got, scattered_field(lopsided(), WAVE, points, tools) @ turn.T) < 1e-9


def test_rotation_keeps_the_tiny_entries_of_high_degree():
    ball = BALL.tmatrix(K0, HOST, 20)
    scale = np.sqrt(abs(np.diag(ball.matrix)))
    scale = np.maximum(scale[0::2], scale[1::2]).repeat(2)
    assert scale.min() < 1e-20
    assert (abs(ball.rotated(0.3, 1.9, 4).matrix - ball.matrix) / np.outer(scale, scale)).max() < 1e-13


def test_it_is_immutable_and_picklable():
    source = np.eye(6, dtype=complex)
    tmatrix = sg.TMatrix(source, K0, lambda k0: 2 + 1j, 0.3, error=1e-3, truncation=1e-5)
    source[0, 0] = 7
    for each in (tmatrix, pickle.loads(pickle.dumps(tmatrix))):
        assert (each.matrix[0, 0], each.eps_outside, each.radius, each.error) == (1, 2 + 1j, 0.3, 1e-3)
        with pytest.raises(ValueError, match="read-only"):
            each.matrix[0, 0] = 2
        with pytest.raises(dataclasses.FrozenInstanceError):
            each.k0 = 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sg.TMatrix(np.eye(7), 1, 1), "7 modes"),
        (lambda: sg.TMatrix(np.ones((6, 16)), 1, 1), "one square matrix"),
        (lambda: sg.TMatrix(np.eye(6), [1, 2], 1), "2 square matrices"),
        (lambda: sg.TMatrix(np.full((6, 6), np.nan), 1, 1), r"matrix\[0, 0\] = nan"),
        (lambda: sg.TMatrix(np.eye(6), 1 + 1j, 1), "loss in eps_outside"),
        (lambda: sg.TMatrix(np.eye(6), 1, 2 - 1j), "eps_outside.*gain"),
        (lambda: sg.TMatrix(np.eye(6), 1, "pec"), "eps_outside = 'pec'"),
        (lambda: sg.TMatrix([np.eye(6)] * 2, [1, 2], [1, 2, 3]), "one per k0"),
        (lambda: sg.TMatrix(np.eye(6), 1, 1, -2), "radius = -2"),
        (lambda: sg.TMatrix(np.eye(6), 1, 1, error=-1), "error = -1"),
        (lambda: sg.TMatrix(np.eye(6), 1, 2 + 1j).cross_sections(), "without loss"),
        (lambda: lopsided().cross_sections([0, 0, 1]), "PlaneWave"),
        (lambda: lopsided().cross_sections(sg.PlaneWave([0, 0, 1], [0, 0, 0])), "is zero"),
        (lambda: lopsided().rotated(0, 45), "beta = 45.*radians"),
        (lambda: sg.Ball([0.5, 0.3], [2, 3]), "from the core outwards"),
        (lambda: sg.Ball(0.5, [2, 1]), "none for the medium"),
        (lambda: sg.Ball(0.5, 2, convention="radio"), "convention"),
        (lambda: sg.Ball([0.3, 0.5], [2, "pec"]).tmatrix(1, 1, 2), "only the core"),
        (lambda: sg.Ball(0.5, 2 - 1j).tmatrix(1, 1, 2), "gain"),
        (lambda: BALL.tmatrix(1, 1, 0), "degree = 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(sg.InputError, match=message):
        call()
