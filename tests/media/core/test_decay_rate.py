"""Im G meets the tolerance by itself at the source and beside it, where Re G is far larger."""

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import spherical_jn, spherical_yn

import symgf as sg

K0 = 2 * np.pi
FREE = K0 / (6 * np.pi)
GLASS = sg.LayeredPlane(K0, [0], [1, 2.25])


def direct(k, offset):
    """The textbook's form, with digits to spare."""
    with mpmath.workdps(80):
        R = mpmath.norm(offset)
        x, unit = k * R, np.array([each / R for each in offset])
        dyadic = (1 + 1j / x - 1 / x**2) * np.eye(3) + (3 / x**2 - 3j / x - 1) * np.outer(unit, unit)
        return np.array(dyadic * mpmath.expj(x) / (4 * mpmath.pi * R), complex)


def rate_over_glass(height, eps=2.25):
    """Of a vertical dipole. Only the waves that travel in the glass carry power."""

    def integrand(s, along):
        below = np.sqrt(eps - s * s + 0j)
        return (s**2 * (eps * along - below) / (eps * along + below) * np.exp(2j * K0 * height * along)).real

    def evanescent(u):
        below = np.sqrt(eps - 1 - u * u)
        return (
            (1 + u * u)
            * ((1j * eps * u - below) / (1j * eps * u + below)).imag
            * np.exp(-2 * K0 * height * u)
        )

    running = quad(lambda c: integrand(np.sqrt(1 - c * c), c), 0, 1, epsabs=1e-12)[0]
    return 1 + 1.5 * (running + quad(evanescent, 0, np.sqrt(eps - 1), epsabs=1e-12, epsrel=1e-12)[0])


@pytest.mark.parametrize("eps", [1, 2.7, 2.7 + 1e-20j, 2.7 + 1e-9j])
@pytest.mark.parametrize("distance", [1e-12, 1e-7, 3e-4, 0.09, 0.2])
def test_in_a_uniform_medium(eps, distance, tools):
    offset = distance * np.array([0.36, -0.48, 0.8])
    with mpmath.workdps(80):
        expected = direct(K0 * mpmath.sqrt(eps), offset)
    got = sg.FreeSpace(K0, eps).green(offset, [0, 0, 0], rtol=1e-12)
    assert tools.error(got.imag, expected.imag) < 1e-12 and tools.error(got, expected) < 1e-12


def test_at_a_whole_number_of_wavelengths(tools):
    got = sg.FreeSpace(K0).green([0, 0, 1e5], [0, 0, 0])
    assert tools.error(got.imag, direct(K0, [0, 0, 1e5]).imag) < 1e-8


def test_a_medium_without_waves_has_none():
    assert not sg.FreeSpace(K0, -2.0).green([0, 1e-6, 1e-6], [0, 0, 0]).imag.any()


def test_over_glass():
    places = np.outer([0.3, 1e-7, 1e-3], [0, 0, 1])
    rates = 1 + GLASS.green(places, places, part="scattered")[:, 2, 2].imag / FREE
    assert rates == pytest.approx([rate_over_glass(z) for z in places[:, 2]], rel=1e-8)


@pytest.mark.parametrize("height", [0.1, 1e-6])
def test_the_total_beside_the_source(height):
    total = GLASS.green([1e-9, 0, height], [0, 0, height])
    assert total[2, 2].imag / FREE == pytest.approx(rate_over_glass(height), rel=1e-8)


def test_the_work_on_a_dipole():
    """By duality, a magnetic dipole over μ = 2.25 is an electric one over glass."""
    place, dual = [0, 0, 1e-7], sg.LayeredPlane(K0, [0], [1, 1], [1, 2.25])
    for medium, kind, field in ((GLASS, sg.ElectricDipole, 0), (dual, sg.MagneticDipole, 1)):
        dipole = kind(place, [0, 0, 2j])
        work = -(dipole.moment.conj() @ medium.fields(dipole, place, "scattered")[field]).real / 2
        rate = 1 + work / sg.FreeSpace(K0).radiated_power(dipole)
        assert rate == pytest.approx(rate_over_glass(1e-7), rel=1e-8)


def radial_rate_by_a_sphere(radius, distance, eps):
    """From the power that each degree radiates."""
    n, index = np.arange(1, 25), np.sqrt(eps)

    def riccati(function, z):
        return z * function(n, z), function(n, z) + z * function(n, z, True)

    def hankel(n, z, derivative=False):
        return spherical_jn(n, z, derivative) + 1j * spherical_yn(n, z, derivative)

    inside, x, y = riccati(spherical_jn, index * K0 * radius), K0 * radius, K0 * distance
    top, bottom = (
        index * inside[0] * slope - value * inside[1]
        for value, slope in (riccati(f, x) for f in (spherical_jn, hankel))
    )
    return (
        1.5
        * (n * (n + 1) * (2 * n + 1) * abs(spherical_jn(n, y) - top / bottom * hankel(n, y)) ** 2).sum()
        / y**2
    )


@pytest.mark.parametrize(("radius", "gap"), [(0.3, 3e-4), (1e-5, 1e-6)])
def test_beside_a_sphere(radius, gap):
    outward = np.array([0.36, -0.48, 0.8])
    place = (radius + gap) * outward
    echo = sg.LayeredSphere(K0, [radius], [2.25, 1]).green(place, place, part="scattered")
    assert 1 + outward @ echo.imag @ outward / FREE == pytest.approx(
        radial_rate_by_a_sphere(radius, radius + gap, 2.25), rel=2e-8
    )


@pytest.mark.slow
def test_beside_a_ball_in_uniform_ground():
    site, place = sg.Buried(sg.LayeredPlane(K0, [-1], [1, 1]), sg.Ball(0.3, 2.25), [0, 0, 0]), [0, 0, 0.301]
    rate = 1 + site.green(place, place, part="scattered")[2, 2].imag / FREE
    assert rate == pytest.approx(radial_rate_by_a_sphere(0.3, 0.301, 2.25), rel=2e-8)


@pytest.mark.parametrize("size", [1e-6, 2e-3])
@pytest.mark.parametrize("offset", [0, 0.04])
def test_beside_a_flat_cone(size, offset, tools):
    source = size * np.array([2, 1, -1])
    point = source + size * offset * np.array([1, -1, 1])
    image = direct(K0, point - source * [1, 1, -1]) * [-1, -1, 1]
    assert tools.error(sg.Cone(K0, np.pi / 2).green(point, source, part="scattered").imag, image.imag) < 1e-8


@pytest.mark.parametrize("offset", [0, 0.03])
def test_the_far_zone_of_a_bicone_gives_what_its_near_series_does(offset, tools):
    """With a trace of loss, only the near series serves."""
    source = tools.point(0.003, 1.5, 0.3)
    point = source + offset * 0.003 * np.array([0.6, 0.5, 0.3])
    for apex in ("open", "short"):
        far, near = (
            sg.Bicone(K0, 0.6, 2.4, eps, apex=apex).green(point, source, part="scattered", rtol=rtol)
            for eps, rtol in ((1, 1e-8), (1 + 1e-20j, 1e-3))
        )
        assert tools.error(far.imag, near.imag) < 1e-3


def test_beside_a_cylinder_it_is_met_or_refused():
    place, wire = [0, 1.1e-6, 0], sg.LayeredCylinder(K0, [1e-6], [2.25, 1])
    with pytest.raises(sg.ConvergenceError, match="imaginary part"):
        wire.green(place, place, part="scattered")
    assert wire.green(place, place, part="scattered", atol=1e7)[1, 1].real > 1e15
