"""The ends of the range, against textbook formulas in many digits and against digits=."""

import mpmath
import numpy as np
import pytest

import symgf as sg
from campaigns.routes import mie

WAVE = sg.PlaneWave([0.3, -0.5, 0.8], np.cross([0.3, -0.5, 0.8], [1, 2j, 0.5]))


def resonant_size(eps=4.0, n=30):
    """The double that is nearest to the peak of b_n, where Q is near 1e10."""
    size = 17.46
    sizes = np.linspace(17, 18.2, 2001)
    for _ in range(5):
        inverse = (1 / sg.LayeredSphere(sizes / 0.73, [0.73], [eps, 1]).mie(n, rtol=1e-2).b).imag
        index = np.flatnonzero((inverse[:-1] > 0) & (inverse[1:] <= 0))[0]
        size, sizes = sizes[index], np.linspace(sizes[index], sizes[index + 1], 101)
    return size


FIFTY = np.linspace(0.3, 1.3, 50), [*[2.1 + 0.01j, 4.3, -3 + 0.4j, 1.4, 3.3] * 10, 1]
STACKS = {
    "tiny": (1e-3 / 1.3, [0.6, 1.3], [2.25, 4, 1], [1, 2, 5]),
    "tiny conductor": (1e-3 / 1.3, [0.6, 1.3], ["pec", 2 + 1e-6j, 1], [1, 2, 5]),
    "huge": (1000 / 1.3, [0.9, 1.3], [2.25, 1.77 + 1e-4j, 1], [1, 500, 1001, 1040]),
    "huge conductor": (1000 / 1.3, [1.3], ["pec", 1], [1, 500, 1001, 1040]),
    "fifty layers": (7.3, *FIFTY, [1, 9, 20]),
    "thick lossy shell": (3.1, [0.6, 1.3], [2.25, 1 + 1e4j, 1], [1, 4, 15]),
    "a zero of sin ka": (2 * np.pi, [1.0, 1.125], ["pec", 4, 1], [1, 9, 16]),
    "a zero of j_1": (4.493409457909064 / 2, [1.0], [4, 1], [1, 2]),
    "nearly matched": (2.3, [0.6, 1.3], [1 + 1e-12, 1 + 2e-12, 1], [1, 3]),
    "static plasmon": (1e-5, [1.3], [-1.5, 1], [1, 2, 3]),
}


@pytest.mark.parametrize("name", STACKS)
def test_mie_against_the_textbook(name):
    k0, radii, eps, orders = STACKS[name]
    sphere = sg.LayeredSphere(k0, radii, eps)
    expected = np.array([mie.coefficients(k0, radii, eps, n) for n in orders]).T
    with mpmath.workdps(40):
        for options, allowed in (({}, 1e-8), ({"rtol": 1e-13}, 1e-13), ({"digits": 30}, 1e-30)):
            assert abs(np.array(sphere.mie(orders, **options)) / expected - 1).max() < allowed


@pytest.mark.parametrize("name", STACKS)
def test_cross_sections_against_the_sums_of_the_coefficients(name):
    k0, radii, eps, _ = STACKS[name]
    sphere, n = sg.LayeredSphere(k0, radii, eps), np.arange(1, int(1.1 * k0 * radii[-1]) + 25)
    a, b = sphere.mie(n, digits=45)
    with mpmath.workdps(45):
        sums = [sum(x.real for x in (2 * n + 1) * (a + b)), ((2 * n + 1) * (abs(a) ** 2 + abs(b) ** 2)).sum()]
        expected = [float(2 * mpmath.pi * total / k0**2) for total in sums]
    assert sphere.cross_sections()[:2] == pytest.approx(expected, rel=1e-8, abs=0)


def test_rayleighs_limit():
    k0, radius, eps = 1e-4 / 0.3, 0.3, 2.25
    sections = sg.LayeredSphere(k0, [radius], [eps, 1]).cross_sections()
    expected = 8 * np.pi / 3 * k0**4 * radius**6 * ((eps - 1) / (eps + 2)) ** 2
    assert sections == pytest.approx([expected, expected, 0, 1.5 * expected], rel=1e-7, abs=0)


def test_on_a_sharp_resonance(tools):
    k0 = resonant_size() / 0.73
    sphere, expected = sg.LayeredSphere(k0, [0.73], [4.0, 1]), mie.coefficients(k0, [0.73], [4.0, 1], 30)[1]
    assert abs(expected) > 0.99 > 1e-3 > abs(sphere.at(k0 * (1 + 1e-6)).mie(30).b)
    assert abs(sphere.mie(30).b / expected - 1) < 1e-8
    points = tools.point(np.array([0.68, 0.75, 3.0]), 1.1, 0.4)
    E = sphere.fields(WAVE, points).E
    # The degree 30 is far past the usual count of ka + 4(ka)^⅓ terms, and it rules the field.
    assert abs(E[0]).max() > 1e3
    assert tools.error(E, sphere.fields(WAVE, points, digits=20).E, -1) < 1e-8
    assert sphere.cross_sections().scattering == pytest.approx(
        float(sphere.cross_sections(digits=20).scattering), rel=1e-8
    )


def test_a_plasmon_of_high_degree_is_not_missed(tools):
    """At ε = −(n+1)/n the degree n resonates, long after the terms before it have died out."""
    sphere, place = sg.LayeredSphere(1e-4, [1.3], [-61 / 60, 1]), tools.point(1.3 * 1.28, 0.8, 0.3)
    exact = sphere.green(place, place, part="scattered", digits=40)
    detuned = sg.LayeredSphere(1e-4, [1.3], [-61 / 60 + 1e-9, 1]).green(place, place, part="scattered")
    assert tools.error(detuned, exact) > 1e-3
    assert tools.error(sphere.green(place, place, part="scattered", rtol=1e-4), exact) < 1e-4


FIELDS = {
    "tiny": (1e-3 / 1.3, [0.6, 1.3], [2.25, 4, 1]),
    "large": (300 / 1.3, [0.6, 1.3], [2.25, 1.77 + 1e-3j, 1]),
    "large conductor": (300 / 1.3, [1.3], ["pec", 1]),
    "thick lossy shell": (3.1, [0.6, 1.3], [2.25, 1 + 1e4j, 1]),
    "a zero of sin ka": (2 * np.pi, [1.0, 1.125], ["pec", 4, 1]),
}


@pytest.mark.parametrize(
    "name", [name if "conductor" in name else pytest.param(name, marks=pytest.mark.slow) for name in FIELDS]
)
def test_one_percent_from_an_interface(name, tools):
    sphere = sg.LayeredSphere(*FIELDS[name])
    source, side = tools.point(1.01 * sphere.radii[-1], 0.9, 0.4), 1.01 if len(sphere.radii) == 1 else 0.99
    points = tools.point(
        sphere.radii[-1] * np.array([side, side, 1.01]), np.array([0.9, 1.7, 2.24]), [0.41, 2, 3.5]
    )
    dipole = sg.ElectricDipole(source, [1, 0.7j, -0.8])
    assert tools.error(sphere.fields(dipole, points), sphere.fields(dipole, points, digits=13), -1) < 1e-8


def test_fifty_layers(tools):
    sphere = sg.LayeredSphere(7.3, *FIFTY)
    here, there = tools.point(0.1, 0.4, 1.0), tools.point(1.5, 2.0, -1.0)
    assert tools.error(sphere.green(here, there), sphere.green(there, here, digits=20).T) < 1e-8


def test_through_a_shell_that_doubles_cannot_cross(tools):
    sphere, here, there = sg.LayeredSphere(31.0, [0.6, 1.3], [2.25, 1 + 1e4j, 1]), [0.1, 0.2, 0], [1, 1, 0.5]
    exact = sphere.green(here, there, digits=20)
    assert mpmath.mpf("1e-700") < abs(exact).max() < mpmath.mpf("1e-600")
    assert not sphere.green(here, there).any()
    with mpmath.workdps(30):
        assert tools.error(sphere.green(there, here, digits=20).T, exact) < 1e-20


@pytest.mark.parametrize("scale", [0, 1e-300, 1e-30])
def test_at_the_centre(scale, tools):
    sphere = sg.LayeredSphere(3.1, [0.6, 1.3], [2.25 + 0.1j, 4, 1])
    centre, beside = scale * np.array([0.3, -0.5, 0.2]), 1e-6 * np.array([[1, 2, 3], [-1, -2, -3]])
    for other in ([0.1, 0.3, -0.2], [1, 1, 0.5]):
        for field in ("electric", "magnetic"):
            assert (
                tools.error(sphere.green(centre, other, field), sphere.green(beside, other, field).mean(0))
                < 1e-8
            )
            assert (
                tools.error(sphere.green(other, centre, field), sphere.green(other, beside, field).mean(0))
                < 1e-8
            )
    echo = sphere.green(centre, centre, part="scattered")
    assert tools.error(echo, echo[0, 0] * np.eye(3)) < 1e-12
    assert tools.error(echo, sphere.green(beside, beside, part="scattered").mean(0)) < 1e-8


@pytest.mark.parametrize(
    ("axis", "along"),
    [
        ((0, 0, 1), 2.0),
        pytest.param((0, 0, -1), -1.25, marks=pytest.mark.slow),
        pytest.param((0.25, 0.5, -0.75), 1.25, marks=pytest.mark.slow),
        pytest.param((0.25, 0.5, -0.75), -2.0, marks=pytest.mark.slow),
    ],
)
def test_on_the_axis_through_the_source(axis, along, coated, tools):
    source, offsets = 0.875 * np.array(axis), 1e-7 * np.array([[1, 2, 0], [-1, -2, 0]])
    point = along * np.array(axis)
    G = coated.green(point, source, digits=30)
    assert tools.error(coated.green(point, source), G) < 1e-8
    assert tools.error(coated.green(point + offsets, source).mean(0), G) < 1e-8
    with mpmath.workdps(60):
        assert tools.error(G, coated.green(point, source, digits=45)) < 1e-30


@pytest.mark.slow
def test_many_digits_survive_a_long_series(tools):
    sphere = sg.LayeredSphere(3.1, [0.6, 1.3], [2.25 + 0.1j, 4, 1], [1, 2, 1])
    here, there = tools.point(1.25, 0.9, 0.4), tools.point(1.34, 0.93, 0.41)
    with mpmath.workdps(40):
        assert (
            tools.error(sphere.green(here, there, digits=30) / 2, sphere.green(there, here, digits=30).T)
            < 2e-30
        )


def test_both_points_on_one_interface(coated, tools):
    """The plain series diverges there. The limit is that of points which approach from either side."""
    here, there = tools.point(0.9, 0.7, 0.3), tools.point(0.9, 1.0, 0.5)
    on = coated.green(here, there)
    steps = np.arange(1, 8) * 1e-3
    nearby = coated.green(here * (1 + steps[:, None]), there, rtol=1e-12).reshape(len(steps), 9)
    assert tools.error(np.polynomial.polynomial.polyfit(steps, nearby, 6)[0], on.ravel()) < 1e-8
    normal = here / 0.9
    assert (
        tools.error(np.cross(normal, coated.green(here * (1 - 1e-13), there).T), np.cross(normal, on.T))
        < 1e-7
    )


@pytest.mark.parametrize("mismatch", [0, 1e-14])
def test_a_matched_sphere_leaves_the_wave_alone(mismatch, tools):
    """Ten wavelengths across, at 0.998 of the radius, where a far field's count of terms is too short."""
    sphere, points = (
        sg.LayeredSphere(2 * np.pi / 1.3, [6.5], [1 + mismatch, 1]),
        tools.point(6.487, np.linspace(0, 3, 9), 0.7),
    )
    unit = WAVE.direction / np.linalg.norm(WAVE.direction)
    incident = np.exp(1j * sphere.k0 * points @ unit)[:, None] * WAVE.polarization
    assert tools.error(sphere.fields(WAVE, points).E, incident, -1) < 1e-8
    assert tools.error(sphere.fields(WAVE, points, rtol=1e-11).E, incident, -1) < 1e-11


def test_a_limit_is_reported_with_what_was_reached(coated, tools, short_series):
    place = tools.point(0.9 * (1 + 1e-9), 0.7, 0.3)
    with pytest.raises(sg.ConvergenceError, match=r"reached no correct digit, short of rtol = 1e-08.*terms"):
        coated.green(place, place, part="scattered")
    with pytest.raises(sg.ConvergenceError, match="very distant dipole"):
        coated.radiated_power(sg.ElectricDipole([1e12, 0, 0], [0, 0, 1]))
    with pytest.raises(sg.InputError, match="meets its own image"):
        coated.green([0, 0.9, 0], [0, 0.9, 0], part="scattered")
    with pytest.raises(sg.ConvergenceError, match="digits=20"):
        coated.green([0, 1, 0], [1, 0, 0], rtol=1e-20)


def test_a_table_of_too_many_digits_is_refused(coated):
    with pytest.raises(sg.ConvergenceError, match="fewer digits"):
        coated.mie(200_000, digits=1000)


@pytest.mark.parametrize(("height", "rtol"), [(0, 1e-8), (1e-14, 1e-8), (1e-13, 1e-2), (1e-12, 1e-2)])
def test_a_huge_direct_wave_does_not_hide_an_image_as_huge(height, rtol, short_series):
    """The image is 3/5 of the source here, yet all the terms that can be summed are small beside either."""
    sphere, step = sg.LayeredSphere(3, [1], [4, 1]), height or 1e-16
    with pytest.raises(sg.ConvergenceError, match="terms"):
        sphere.green([0, 0, 1 + height], [step, 0, 1 + height], rtol=rtol)
