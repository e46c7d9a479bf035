"""Fourier integrals and series of 1/(x² + a²), whose tails are algebraic, against closed forms."""

import numpy as np
import pytest

from symgf.numerics.integrate import (
    Profile,
    forked_path,
    graded_rule,
    integral_weights,
    profile_transform,
    series_weights,
)
from symgf.numerics.precision import DOUBLE

A, WHOLE = 1.3, 9
AXIS = graded_rule(DOUBLE, forked_path([0, 0.7, 1.7, 3.5], 0.45, 1e16, 0.5, 2), 36)
TAIL = graded_rule(DOUBLE, forked_path([WHOLE - 0.5], 0.45, 1e16, 1, 4), 36)
ORDERS = np.append(np.arange(WHOLE), TAIL.nodes)


@pytest.fixture(autouse=True)
def as_in_a_solver():
    with DOUBLE.active():
        yield


def box(half, count):
    """Uniform, with an integral of 1."""
    halves = np.full((count, 1), half)
    return Profile(halves, np.full((count, 1), -1), halves, lambda x, half: 1j / (2 * x * half), -1)


def test_the_transform_of_a_box():
    x = np.array([0.3, 7.1 - 0.2j])
    assert profile_transform(x, [box(0.4, 1)])[0] == pytest.approx(np.sin(0.4 * x) / (0.4 * x), rel=1e-14)


def test_one_rule_serves_every_offset_of_an_integral():
    offsets, x = np.array([0, 1e-9, -0.03, 0.7, -4.1])[:, None], AXIS.nodes
    decay = np.pi * np.exp(-A * abs(offsets[:, 0]))
    assert integral_weights(AXIS, offsets, [], 1) @ (1 / (x**2 + A**2)) == pytest.approx(decay / A, abs=1e-14)
    odd = integral_weights(AXIS, offsets, [], -1) @ (x / (x**2 + A**2))
    assert odd == pytest.approx(1j * np.sign(offsets[:, 0]) * decay, abs=1e-13)


def test_one_rule_serves_every_offset_of_a_series():
    angles = np.array([0, 1e-9, -0.03, 0.7, -3, np.pi])
    rest, terms = A * (np.pi - abs(angles)), 1 / (ORDERS**2 + A**2)
    even, odd = (series_weights(DOUBLE, WHOLE, TAIL, angles[:, None], [], parity) for parity in (1, -1))
    assert even @ terms == pytest.approx(np.pi * np.cosh(rest) / (A * np.sinh(A * np.pi)), abs=1e-14)
    expected = 1j * np.pi * np.sign(angles) * np.sinh(rest) / np.sinh(A * np.pi)
    assert odd @ (ORDERS * terms) == pytest.approx(expected, abs=1e-13)


def box_mean(offsets, half):
    """Of π exp(−a|z|)/a."""
    upper, lower = (-np.sign(z) * np.expm1(-A * abs(z)) for z in (offsets + half, offsets - half))
    return np.pi * (upper - lower) / (2 * half * A**2)


@pytest.mark.parametrize("half", [0.4, 2.9])
def test_a_profile_may_cover_the_point_or_end_at_it_or_reach_round(half):
    offsets = np.array([0, 0.1, half, -half, -3.1])
    profiles = [box(half, len(offsets))]
    integral = integral_weights(AXIS, offsets[:, None], profiles, 1) @ (1 / (AXIS.nodes**2 + A**2))
    assert integral == pytest.approx(box_mean(offsets, half), abs=1e-13)
    series = series_weights(DOUBLE, WHOLE, TAIL, offsets[:, None], profiles, 1) @ (1 / (ORDERS**2 + A**2))
    # By Poisson's summation formula.
    images = offsets + 2 * np.pi * np.arange(-6, 7)[:, None]
    assert series == pytest.approx(box_mean(images, half).sum(axis=0), abs=1e-13)
