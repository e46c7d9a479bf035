"""The power from a buried body's wave coefficients, against its pattern and against energy's balance."""

import numpy as np
import pytest

import symgf as sg

Z0 = 376.730313412
WAVE = sg.PlaneWave([2, 1, -2], [1, 2j, 1 + 1j])
FROM_BELOW = sg.PlaneWave([3, 0, 1], [1j, 1, -3j])
ELECTRIC = sg.ElectricDipole([1.9, -0.8, 0.5], [1, 2j, -1])
MAGNETIC = sg.MagneticDipole([-0.7, 0.6, -0.2], [0.3, 1, 1j])
BALL = sg.Ball([0.1, 0.15], ["pec", 5 + 1j], [1, 1.3])


def summed_pattern(site, source, rtol, azimuths=24):
    """Gauss's rule on each side of the critical angle, in a variable that smooths its square root."""
    eps, mu = site.plane.eps, np.broadcast_to(site.plane.mu, len(site.plane.eps))
    ends = [(eps[end], mu[end]) if eps[end] != "pec" else (1j, 1) for end in (0, -1)]
    nodes, weights = np.polynomial.legendre.leggauss(40)
    t, total = np.pi * (nodes + 1) / 2, 0
    for side, (own, other) in enumerate([ends, ends[::-1]]):
        if np.imag(own).any():
            continue
        sine = np.sqrt(complex(np.prod(other) / np.prod(own))).real
        edges = [0, np.arcsin(sine), np.pi / 2] if sine < 1 else [0, np.pi / 2]
        for start, width in zip(edges, np.diff(edges), strict=False):
            theta = start + width * np.sin(t / 2) ** 2
            phi = 2 * np.pi * np.arange(azimuths) / azimuths
            F = site.far_field(source, (np.pi - theta if side else theta)[:, None], phi, rtol=rtol)
            rings = (abs(np.array(F)) ** 2).sum(axis=0).mean(axis=1) * np.sin(theta) * np.sin(t)
            total += abs(own[0] / own[1]) ** 0.5 * np.pi**2 * width / (4 * Z0) * rings @ weights
    return total


@pytest.mark.parametrize(
    ("eps", "mu", "height", "source"),
    [
        pytest.param([1, 4, 2.25], [1, 1.2, 1.5], 0.5, MAGNETIC, id="over a guide"),
        pytest.param([1, 4, 2.25], 1, -0.4, FROM_BELOW, id="in a guide, lit past the critical angle"),
        pytest.param([3, 2 + 0.5j, 1.2], [1, 1, 1.4], -1.3, ELECTRIC, id="under a lossy layer"),
        pytest.param([1.5, 3 + 0.3j, "pec"], 1, -0.4, MAGNETIC, id="over a conductor"),
        pytest.param([1, 2, 5 + 2j], 1, -1.3, WAVE, id="in lossy ground"),
        pytest.param([2, 2, 2], 1, -0.4, ELECTRIC, id="with no interface"),
    ],
)
def test_the_power_is_that_of_the_pattern(eps, mu, height, source):
    site = sg.Buried(sg.LayeredPlane(1.4, [0, -0.8], eps, mu), BALL, [0.3, -0.2, height])
    assert site.radiated_power(source) == pytest.approx(summed_pattern(site, source, 1e-8), rel=2e-8, abs=0)


def test_a_body_that_couples_its_orders():
    matrix = np.zeros((48, 48), complex)
    matrix[:16, :16] = np.random.default_rng(1).normal(size=(16, 16, 2)) @ [1e-3, 1e-3j]
    site = sg.Buried(sg.LayeredPlane(2, [0], [1, 2.25]), sg.TMatrix(matrix, 2, 1, radius=0.3), [0.2, 0, 0.9])
    for source in WAVE, MAGNETIC:
        assert site.radiated_power(source) == pytest.approx(
            summed_pattern(site, source, 1e-3), rel=1e-7, abs=0
        )


def test_a_distant_dipole_in_a_uniform_medium_is_as_beside_a_sphere():
    site = sg.Buried(sg.LayeredPlane(3, [-5], [1, 1]), sg.Ball(0.6, 6), [0, 0, 0])
    dipole = sg.ElectricDipole([30, -20, 2], [1, 0.5j, 2])
    exact = sg.LayeredSphere(3, [0.6], [6, 1]).radiated_power(dipole, rtol=1e-12)
    assert site.radiated_power(dipole, rtol=1e-10) == pytest.approx(exact, rel=1e-10)
    assert abs(exact / site.plane.radiated_power(dipole) - 1) > 1e-6
    with pytest.raises(sg.ConvergenceError, match="too far from the body"):
        site.radiated_power(sg.ElectricDipole([1e5, 0, 2], [1, 0, 0]))


@pytest.mark.parametrize("rtol", [1e-3, pytest.param(1e-5, marks=pytest.mark.slow)])
def test_a_ball_that_rests_on_glass_meets_each_tolerance(rtol):
    glass = sg.LayeredPlane(sg.wavenumber(wavelength=600e-9), [0], [1, 2.25])
    site = sg.Buried(glass, sg.Ball(40e-9, -9.4 + 1.5j), [0, 0, 40e-9])
    wave = sg.PlaneWave([np.sin(1), 0, -np.cos(1)], [np.cos(1), 0, np.sin(1)])
    exact = summed_pattern(site, wave, rtol / 10, azimuths=8)
    assert site.radiated_power(wave, rtol=rtol) == pytest.approx(exact, rel=rtol, abs=0)


def test_what_scatters_nothing_has_no_power():
    plane = sg.LayeredPlane(2, [0], [1, 2.25])
    unseen = sg.Buried(plane, sg.Ball(0.2, 2.25), [0, 0, -1])
    assert unseen.radiated_power(WAVE) == 0
    assert unseen.radiated_power(ELECTRIC) == plane.radiated_power(ELECTRIC)
    assert sg.Buried(plane, BALL, [0, 0, -1]).radiated_power(sg.ElectricDipole([0, 0, 1], [0, 0, 0])) == 0


@pytest.mark.parametrize("excess", [4e-16, 1e-12])
def test_half_spaces_that_are_nearly_alike(excess):
    """The critical angle is then a hair from the horizon."""
    alike, nearly = (
        sg.Buried(sg.LayeredPlane(1.4, [0, -0.8], [1, 3, below]), BALL, [0, 0, -0.4])
        for below in (1, 1 + excess)
    )
    assert nearly.radiated_power(MAGNETIC) == pytest.approx(alike.radiated_power(MAGNETIC), rel=2e-8)
