"""Apertures in a sphere's core: their fields, and the functions that must be refused."""

import math
import pickle

import mpmath
import numpy as np
import pytest

import symgf as sg

THETA = np.linspace(0, np.pi, 7)
POINTS = np.array([[0.5, 0.5, 0.4], [0, 0, 1.0], [1, 2, -1.0]])


def smooth(theta, phi):
    return np.cos(theta) * np.cos(phi) + np.sin(theta) * np.exp(np.cos(theta)), -np.sin(phi) + 2j * np.sin(
        theta
    )


def mode(theta, phi):
    return np.cos((phi - 2) * np.pi / 0.8), 0.3j * (theta - 1)


SLOT = sg.Aperture(mode, theta=(0.95, 1.05), phi=(1.6, 2.4))


def by_reciprocity(sphere, point, tools):
    """E as the integral over the slot of its magnetic current times the magnetic dyadic."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    theta, phi = np.meshgrid(1 + 0.05 * nodes, 2 + 0.4 * nodes, indexing="ij")
    (along_theta, along_phi), (E_theta, E_phi) = tools.tangents(theta, phi), mode(theta, phi)
    areas = np.outer(0.05 * weights, 0.4 * weights) * np.sin(theta) * 0.7**2
    current = (E_phi * areas)[..., None] * along_theta - (E_theta * areas)[..., None] * along_phi
    H = sphere.green(tools.point(0.7, theta, phi), point, "magnetic", rtol=1e-9)
    layer = np.searchsorted(sphere.radii, np.linalg.norm(point) * (1 + 1e-12))
    return -np.einsum("abi,abij->j", current, H) * sphere.mu[layer] / sphere.mu[1]


@pytest.mark.parametrize("place", [(0.8, 1.4, 1.0), (1.0, 1.0, 2.0), (2.5, 2.0, -1.0), (0.7, 2.0, 1.0)])
def test_a_slot_is_the_sum_of_its_magnetic_dipoles(place, coated, tools):
    point = tools.point(*place)
    assert tools.error(coated.fields(SLOT, point).E, by_reciprocity(coated, point, tools)) < 1e-8


def test_the_field_on_the_core_is_the_one_given(coated, tools):
    theta, phi = np.array([0.3, 1.0, 2.5]), np.array([0.2, 3, 5.0])
    E = coated.fields(sg.Aperture(smooth), tools.point(0.7, theta, phi)).E
    assert tools.error((np.array(tools.tangents(theta, phi)) * E).sum(axis=-1), smooth(theta, phi)) < 1e-8


@pytest.mark.slow
def test_a_fine_ripple_is_not_filtered_away(coated, tools):
    """Even at one of its nodes, where it leaves only a normal field."""

    def ripple(theta, phi):
        return 0, np.sin(theta) ** 150 * np.sin(150 * phi)

    def both(theta, phi):
        return np.sin(theta), ripple(theta, phi)[1]

    point, plain = tools.point(0.701, np.pi / 2, 0), sg.Aperture(lambda theta, phi: (np.sin(theta), 0))
    difference = coated.fields(sg.Aperture(both), point, rtol=1e-5).E - coated.fields(plain, point).E
    # So fine a ripple is nearly static: its normal field equals its peak, and falls as r^-152.
    assert abs(difference[0]) == pytest.approx((0.7 / 0.701) ** 152, rel=0.02)


BAND = sg.Aperture(lambda theta, phi: (2j / 0.7e-5, 0), theta=(1 - 5e-6, 1 + 5e-6))
RING = sg.RingSlot(1.0, 2j)


@pytest.mark.parametrize("part", [pytest.param("total", marks=pytest.mark.slow), "scattered"])
def test_a_narrow_band_is_a_ring_slot(part, coated, tools):
    assert tools.error(*(coated.fields(each, POINTS[::2], part) for each in (BAND, RING)), -1) < 1e-8


def test_a_narrow_band_radiates_as_a_ring_slot(coated, tools):
    assert tools.error(coated.far_field(BAND, THETA, 0.3), coated.far_field(RING, THETA, 0.3)) < 1e-8
    assert coated.radiated_power(BAND) == pytest.approx(coated.radiated_power(RING), rel=1e-8)


def test_power_and_far_field(coated, tools):
    assert coated.radiated_power(SLOT) == pytest.approx(tools.flux(coated, SLOT, 2.9, 24), rel=1e-8)
    theta, phi, weights = tools.directions(24)
    assert (coated.directivity(SLOT, theta, phi) * weights).sum() == pytest.approx(4 * np.pi, rel=1e-8)
    k, radius = 3.1 * np.sqrt(1.3 * 1.1), 3e7
    E = coated.fields(SLOT, tools.point(radius, 1.2, 0.4), rtol=1e-6).E * radius * np.exp(-1j * k * radius)
    assert tools.error(np.array(tools.tangents(1.2, 0.4)) @ E, coated.far_field(SLOT, 1.2, 0.4)) < 1e-5


def test_a_function_may_take_single_numbers(coated, tools):
    def by_numbers(theta, phi):
        if abs(theta - 1) < 0.05 and abs(phi - 2) < 0.4:
            return math.cos((phi - 2) * math.pi / 0.8), 0.3j * (theta - 1)
        return 0, 0

    got = coated.far_field(sg.Aperture(by_numbers, SLOT.theta, SLOT.phi), THETA, 0.3)
    assert tools.error(got, coated.far_field(SLOT, THETA, 0.3)) < 1e-8


def hole(theta, phi, center, half):
    return (abs(theta - center) < half) & (abs(phi - center) < half)


def spot(theta, phi, center, width):
    return np.exp((np.cos(theta - center) + np.cos(phi - center) - 2) / width**2)


HIDING = {
    "two unseen holes": lambda u, v: hole(u, v, 1, 1e-5) + hole(u, v, 2, 1e-5),
    "one seen and one unseen": lambda u, v: hole(u, v, 1, 0.3) + 1e9 * hole(u, v, 2, 1e-5),
    "a smooth spot and a hole": lambda u, v: spot(u, v, 1, 0.02) + 1e6 * hole(u, v, 2, 1e-5),
    "a thin ring in a smooth field": lambda u, v: np.sin(u) + 1e3 * (abs(u - 1) < 3e-4),
    "a thin slit in a smooth field": lambda u, v: np.sin(u) + (abs(v - 1) < 3e-4),
    "a hole in a smooth field": lambda u, v: np.sin(u) + hole(u, v, 1, 0.01),
    "a step at the middle": lambda u, v: np.sign(np.round(2 * u / np.pi - 0.5) - 0.5),
    "a slanted edge": lambda u, v: 1 + (u > 0.4 * v),
}


@pytest.mark.parametrize("name", HIDING)
@pytest.mark.parametrize("ranges", [{}, {"theta": (0.5, 2.5), "phi": (0.5, 2.5)}], ids=["whole", "loose"])
def test_a_field_with_edges_is_refused(name, ranges, coated):
    with pytest.raises(sg.InputError, match=r"Give the ranges.*list of apertures"):
        coated.far_field(sg.Aperture(lambda theta, phi: (HIDING[name](theta, phi), 0), **ranges), 1.0)


def test_a_list_is_the_sum_of_its_apertures(coated, tools):
    other = sg.Aperture(
        lambda theta, phi: (3j, 1), theta=(2, 2.004), phi=(-1, -0.996), convention="engineering"
    )
    apertures = [SLOT, other, sg.Aperture(lambda theta, phi: (1e-3 * np.sin(theta), 0))]
    for call, where in ((coated.far_field, THETA), (coated.fields, POINTS[1:])):
        assert (
            tools.error(call(apertures, where), sum(np.array(call(each, where)) for each in apertures)) < 1e-8
        )
    theta, phi, weights = tools.directions(24)
    assert (coated.directivity(tuple(apertures), theta, phi) * weights).sum() == pytest.approx(
        4 * np.pi, rel=1e-8
    )
    for wrong in ([], [SLOT, sg.RingSlot(1.0)]):
        with pytest.raises(sg.InputError, match="one or more of Aperture"):
            coated.far_field(wrong, 1.0)


@pytest.mark.parametrize("feed", [2, 2.13])
def test_a_kink_needs_a_range(feed, coated, tools):
    def fed(theta, phi):
        return np.exp(-3 * abs(phi - feed)), 0

    halves = [sg.Aperture(fed, SLOT.theta, phi) for phi in ((1.6, feed), (feed, 2.4))]
    got = coated.far_field(sg.Aperture(fed, SLOT.theta, SLOT.phi), THETA, 0.3)
    assert tools.error(got, coated.far_field(halves, THETA, 0.3)) < 1e-8
    with pytest.raises(sg.InputError, match="rough near theta"):
        coated.far_field(sg.Aperture(lambda theta, phi: (1 + abs(theta - feed), 0)), 1.0)


def test_a_narrow_smooth_field_needs_none(coated, tools):
    def field(theta, phi):
        return spot(theta, phi, 1.5, 0.08), 0

    expected = coated.far_field(sg.Aperture(field, (0.9, 2.1), (0.9, 2.1)), THETA, 0.3)
    assert tools.error(coated.far_field(sg.Aperture(field), THETA, 0.3), expected) < 1e-8


@pytest.mark.parametrize("square", [lambda x: (x - 0.9) * (1.1 - x), lambda x: 0.01 - (x - 1) ** 2])
def test_a_field_that_is_singular_at_its_edges(square, coated, tools):
    singular = sg.Aperture(lambda theta, phi: (1 / np.sqrt(square(theta)), 0), theta=(0.9, 1.1))
    rings = [sg.RingSlot(1 + 0.1 * x, 0.7 * np.pi / 12) for x in np.polynomial.chebyshev.chebpts1(12)]
    expected = sum(coated.far_field(ring, THETA).theta for ring in rings)
    assert tools.error(coated.far_field(singular, THETA).theta, expected) < 1e-8


@pytest.mark.slow
def test_many_digits(tools):
    """E_θ = sin θ is the degree 1 alone: a dipole's pattern, with a closed form."""
    sphere = sg.LayeredSphere(0.3, [0.7], ["pec", 1])
    dipolar = sg.Aperture(
        lambda theta, phi: ((mpmath if isinstance(theta, mpmath.mpf) else np).sin(theta), 0)
    )
    F = sphere.far_field(dipolar, 1.1, 0.3, digits=20).theta
    with mpmath.workdps(30):
        x = mpmath.mpf(0.3) * 0.7
        assert abs(F * mpmath.expj(x) * (1 + 1j / x - 1 / x**2) / (0.7 * mpmath.sin(1.1)) - 1) < 1e-20
    for in_doubles in (smooth, lambda theta, phi: (math.sin(theta), 0)):
        with pytest.raises(sg.InputError, match="mpmath"):
            sphere.far_field(sg.Aperture(in_doubles), 1.1, digits=20)


def test_sweeps_conventions_and_pickling(coated, tools):
    engineering = sg.LayeredSphere(
        [2.0, 3.1], coated.radii, ["pec", 4 - 0.2j, 2.1, 1.3], np.conj(coated.mu), convention="engineering"
    )
    conjugated = sg.Aperture(lambda theta, phi: np.conj(mode(theta, phi)), SLOT.theta, SLOT.phi)
    expected = np.conj(coated.far_field(pickle.loads(pickle.dumps(SLOT)), THETA, 0.3))
    assert tools.error(np.array(engineering.far_field(conjugated, THETA, 0.3))[:, 1], expected) < 1e-8


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda theta, phi: np.sin(theta), r"return \(E_theta, E_phi\)"),
        (lambda theta, phi: (1, 2, 3), r"return \(E_theta, E_phi\)"),
        (lambda theta, phi: (np.nan * theta, 0), "not finite"),
        (lambda theta, phi: (abs(theta - 1) < 1e-5, 0), "zero at all.*ranges"),
    ],
)
def test_a_bad_function_is_refused(function, message, coated):
    with pytest.raises(sg.InputError, match=message):
        coated.far_field(sg.Aperture(function), 1.0)


def test_a_slot_across_phi_0_is_not_halved(coated):
    def slot(theta, phi):
        return np.exp(-12 * phi**2) * np.sin(theta), 0

    with pytest.raises(sg.InputError, match=r"phi=\(-numpy.pi, numpy.pi\)"):
        coated.far_field(sg.Aperture(slot), 1.2)
    given = coated.far_field(sg.Aperture(slot, phi=(-np.pi, np.pi)), 1.2, 0.3)
    turned = coated.far_field(sg.Aperture(lambda theta, phi: slot(theta, phi - np.pi)), 1.2, 0.3 + np.pi)
    assert given == pytest.approx(turned, rel=1e-8)


def test_a_spot_at_a_negative_azimuth_is_not_lost(coated):
    spots = sg.Aperture(lambda theta, phi: (1 + np.exp(-60 * (phi + 1.5) ** 2), 0), theta=(1, 1.1))
    with pytest.raises(sg.InputError, match="range of phi matters"):
        coated.far_field(spots, 1.2)


def test_a_function_need_not_take_negative_angles(coated):
    def profile(theta, phi):
        if (phi < 0).any():
            raise KeyError(phi)
        return np.sin(theta) * np.sin(phi / 2) ** 2, 0

    expected = coated.far_field(sg.Aperture(profile, phi=(0, 2 * np.pi)), 1.2, 0.3)
    assert coated.far_field(sg.Aperture(profile), 1.2, 0.3) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    "function",
    [
        lambda theta: (1, 0),
        lambda theta, phi: (np.sin(theta), None),
        lambda theta, phi: ("1", 0),
        lambda theta, phi: (1 if theta < 1 else "0", 0),
        lambda theta, phi: ([1, 2] if theta < 1 else [3, 4], 0),
    ],
)
def test_a_function_that_gives_no_numbers_is_refused(function, coated):
    with pytest.raises(sg.InputError, match="the aperture's"):
        coated.far_field(sg.Aperture(function), 1.2)
