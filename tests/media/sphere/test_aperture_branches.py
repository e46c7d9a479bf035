"""A mask on a smooth background is refused, however small its opening is."""

import math

import numpy as np
import pytest

import symgf as sg
from symgf.media.sphere.aperture_branches import narrow_axis

SPHERE = sg.LayeredSphere(2 * np.pi, [0.7], ["pec", 1])


def pattern(function, **ranges):
    return np.array(SPHERE.far_field(sg.Aperture(function, **ranges), [0.5, 1.5, 2.5], 1.0))


def is_narrow(function):
    return narrow_axis(function, [(0, np.pi), (0, 2 * np.pi)], [True, True]) is not None


def nested(theta, phi):
    if 1 < theta < 1.03 and 2 < phi < 2.00001:
        return 1
    return 0


@pytest.mark.parametrize(
    "mask",
    [
        lambda theta, phi: (abs(theta - 1.003) < 0.002) & (abs(phi - 1.003) < 0.002),
        lambda theta, phi: np.where(np.hypot(theta - 2, phi - 4) <= 1e-5, 1, 0),
        lambda theta, phi: (theta > 1) & (theta < 1.00001),
        lambda theta, phi: np.heaviside(theta - 1, 0) - np.heaviside(theta - 1.00001, 0),
        lambda theta, phi: np.exp(-((theta - 1.003) ** 2 + (phi - 1.003) ** 2) / 3e-4**2),
        lambda theta, phi: np.exp(1e8 * (np.sin(theta) * np.cos(phi - 2) - 1)),
        nested,
    ],
)
def test_an_opening_between_the_samples(mask):
    assert is_narrow(lambda theta, phi: (1e-9 * np.sin(theta) + mask(theta, phi), 0))


@pytest.mark.parametrize("convention", [None, "engineering"])
def test_the_solver_refuses_it_under_either_convention(convention):
    with pytest.raises(sg.InputError, match=r"has a mask or a narrow spot .* Give the ranges"):
        pattern(lambda theta, phi: (1e-9 * np.sin(theta) + (abs(theta - 1) < 1e-5), 0), convention=convention)


@pytest.mark.parametrize(
    "sine",
    [
        lambda theta, phi: np.where(theta > 0, np.sin(theta), 0),
        lambda theta, phi: np.where(abs(np.sin(theta)) < 1e-12, 0, np.sin(theta)),
        lambda theta, phi: np.where(np.isclose(theta, 0), theta, np.sin(theta)),
        lambda theta, phi: np.sin(theta) * np.cos(np.where(phi > np.pi, phi - 2 * np.pi, phi) - phi),
        lambda theta, phi: math.sin(theta if theta < np.pi / 2 else np.pi - theta),
    ],
)
def test_a_guard_or_a_wide_branch_is_no_opening(sine):
    assert not is_narrow(lambda theta, phi: (sine(theta, phi), 0))


def test_the_solver_accepts_a_guard():
    guarded = pattern(lambda theta, phi: (np.where(theta > 0, np.sin(theta), 0), 0))
    assert np.allclose(guarded, pattern(lambda theta, phi: (np.sin(theta), 0)), rtol=1e-9, atol=1e-12)


def test_a_mask_may_repeat_the_ranges():
    ranges = {"theta": (0.999, 1.001), "phi": (1.9, 2.1)}
    masked = pattern(lambda theta, phi: ((abs(theta - 1) <= 0.001) & (abs(phi - 2) <= 0.1), 0), **ranges)
    assert np.allclose(masked, pattern(lambda theta, phi: (1, 0), **ranges), rtol=1e-9, atol=1e-15)
