"""Metals that are all but perfect. Their surface impedance 1/√ε sets how far they are from "pec"."""

import mpmath
import numpy as np
import pytest

import symgf as sg
from symgf.numerics.integrate.winding import zero_count

K0 = 2 * np.pi
DIPOLE = sg.ElectricDipole([0.1, 0, 0.6], [1, 0, 1])


def buried(ground, ball, height):
    site = sg.Buried(sg.LayeredPlane(K0, [0], [1, ground]), sg.Ball(0.1, ball), [0, 0, height])
    return site.fields(DIPOLE, [0.3, 0.1, 0.2], "scattered").E


FIELDS = {
    "plane": lambda eps: sg.LayeredPlane(K0, [0], [1, eps]).green([0.3, 0.1, 0.2], [0, 0, 0.1]),
    "on the plane": lambda eps: sg.LayeredPlane(K0, [0], [1, eps]).green([3, 0.1, 0], [0, 0, 0]),
    "coat": lambda eps: sg.LayeredPlane(K0, [0.2, 0], [1, 4, eps]).green([3, 0.1, 0.1], [0, 0, 0.3]),
    "sphere": lambda eps: sg.LayeredSphere(K0, [0.3], [eps, 1]).green([0.3, 0.1, 0.2], [0, 0, 0.5]),
    "cylinder": lambda eps: sg.LayeredCylinder(K0, [0.3], [eps, 1]).green([0.5, 0.1, 0.2], [0, 0.6, 0.5]),
    "under a ball": lambda eps: buried(eps, 4, 0.3),
    "buried ball": lambda eps: buried(4, eps, -0.3),
}


@pytest.mark.parametrize("name", FIELDS)
def test_they_give_the_field_of_a_perfect_conductor(name, tools):
    perfect = FIELDS[name]("pec")
    for eps in (-3e18, -1e20, 1e20j, -1e29):
        assert tools.error(FIELDS[name](eps), perfect) < 3e-8


def test_a_superconductor_has_its_image_plane_one_london_depth_down(tools):
    k0, depth = sg.wavenumber(frequency=1e5), 9e-8
    coil, point = sg.MagneticDipole([0, 0, 1e-3], [0, 0, 1]), [2e-3, 1e-3, 1.5e-3]
    got = sg.LayeredPlane(k0, [0], [1, -1 / (k0 * depth) ** 2]).fields(coil, point, "scattered").H
    assert (
        tools.error(got, sg.LayeredPlane(k0, [-depth], [1, "pec"]).fields(coil, point, "scattered").H) < 1e-8
    )


@pytest.mark.parametrize("eps", [-900, 3e3j, -1e7 + 1e6j, -1e20])
def test_mie_coefficients_of_an_opaque_sphere(eps):
    def riccati(function, n, z):
        value, before = (mpmath.sqrt(z) * function(order + 0.5, z) for order in (n, n - 1))
        return value, before - n * value / z

    got = sg.LayeredSphere(K0, [0.3], [eps, 1]).mie(range(1, 6), rtol=1e-12)
    with mpmath.workdps(50):
        x, index = mpmath.mpf(K0) * 0.3, mpmath.sqrt(eps)
        for n in range(1, 6):
            psi, xi = riccati(mpmath.besselj, n, x), riccati(mpmath.hankel1, n, x)
            inside = riccati(mpmath.besselj, n, index * x)
            for own, factor in zip(got, (1 / index, index), strict=True):
                slope = factor * inside[1] / inside[0]
                assert abs(own[n - 1] * (slope * xi[0] - xi[1]) / (slope * psi[0] - psi[1]) - 1) < 1e-12


def test_zeros_are_counted_across_thirty_decades():
    def logarithms(z):
        return np.log([z - 3e-10 + 1e-11j, z - 2e15 + 1e14j, z - 5 - 1j])

    assert zero_count(logarithms, [1e-12, 1e-12 * (1 - 1j), 1e18 * (1 - 1j), 1e18]) == 2


@pytest.mark.parametrize("eps", [-1e20, 1e13j])
def test_a_body_of_revolution_whose_skin_no_mesh_can_follow(eps, tools):
    got = sg.BodyOfRevolution.spheroid(0.1, 0.1, eps).tmatrix(K0, 1, 2)
    assert tools.error(got.matrix, sg.Ball(0.1, eps).tmatrix(K0, 1, 2).matrix) < got.entry_error < 1e-3
