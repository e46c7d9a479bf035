"""A sweep, whose frequencies run side by side, gives what each frequency gives by itself."""

import numpy as np
import pytest

import symgf as sg
from symgf.media.core import Request

WAVE = sg.PlaneWave([1, 2, -2], [2 + 2j, -1 + 1j, 2j])
SIZES = np.array([7, 0.003, 31, 1.1, 2.9, 0.4, 12, 5.5, 0.07, 19, 3.3])
SPHERES = {
    "coated": ([0.4, 0.9, 1.1], ["pec", 4 + 0.1j, -3 + 0.4j, 1.3], [1, 1.5, 1, 1]),
    # Neighbouring frequencies recur in opposite directions.
    "a metal at some frequencies": ([1.1], [lambda k0: 1e18j if k0 % 1 else 2.2, 1], 1),
    "absent at one frequency": ([0.3, 1.1], [lambda k0: 1 + abs(k0 - 7), 1, 1], 1),
    "in a lossy host": ([0.7], [3, 1.5 + 0.2j], 1),
    "in a host of negative index": ([0.7], [3, -1.5], [1, -1.2]),
}


@pytest.mark.parametrize("name", SPHERES)
def test_a_pattern_is_that_of_the_general_dyadic(name):
    sphere = sg.LayeredSphere(SIZES, *SPHERES[name])
    ahead = np.arccos(-2 / 3), np.arctan2(2, 1)
    angles = np.array([ahead, (np.pi - ahead[0], ahead[1] - np.pi), (0, 0), (0.3, 4), (2, 1), (5, -1)])
    got = np.stack(sphere.far_field(WAVE, *angles.T, rtol=1e-10), axis=-1)
    accuracy = Request(sphere, 1e-11).accuracy
    for index, own in enumerate(got):
        expected = sphere.solver(index).far_field(accuracy, angles, WAVE)[:, 0]
        assert (abs(own - expected).max(axis=1) <= 1e-10 * abs(expected).max(axis=1)).all()


@pytest.mark.parametrize("name", list(SPHERES)[:3])
def test_each_frequency_has_its_own_coefficients_and_cross_sections(name):
    sphere = sg.LayeredSphere(SIZES, *SPHERES[name])
    for method, arguments in (("cross_sections", ()), ("mie", ([1, 2, 9],))):
        alone = np.stack([getattr(sphere.at(k0), method)(*arguments) for k0 in SIZES], axis=1)
        floor = 0 if arguments else 2e-12 * alone[1]
        assert np.allclose(getattr(sphere, method)(*arguments), alone, rtol=2e-8, atol=floor)


def test_a_pattern_takes_more_bits_where_it_must():
    sphere, theta = sg.LayeredSphere([0.6, 2.5], [0.9], [2.2, 1], convention="engineering"), [0.2, 1.9]
    precise = np.array(sphere.far_field(WAVE, theta, 0.4, digits=20)).astype(complex)
    for rtol in (1e-8, 2e-14, 1e-15):
        error = abs(np.array(sphere.far_field(WAVE, theta, 0.4, rtol=rtol)) - precise)
        assert (error.max(axis=0) <= rtol * abs(precise).max(axis=0)).all()
