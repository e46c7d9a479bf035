import mpmath
import numpy as np
import pytest
import sympy as sp

import symgf as sg

POINT = np.array([0.4, -0.7, 0.9])


@pytest.mark.parametrize(
    ("kind", "k", "convention"),
    [
        ("j", 1.7 + 0.4j, "physics"),
        ("y", 1.7 - 0.4j, "physics"),
        ("h2", 2.3 + 9j, "physics"),
        ("outgoing", 2.3 + 9j, "physics"),
        ("outgoing", 2.3 - 0.2j, "engineering"),
        ("h1", -2.3 - 0.2j, "engineering"),
    ],
)
def test_against_the_symbolic_waves(kind, k, convention, tools):
    S, table = sg.Spherical(), sg.spherical_waves(3, k, POINT, kind, convention=convention)
    r = np.linalg.norm(POINT)
    angles = np.arccos(POINT[2] / r), np.arctan2(POINT[1], POINT[0])
    frame, at = (
        np.array([POINT / r, *tools.tangents(*angles)]),
        dict(zip(S.coords, (r, *angles), strict=True)),
    )
    for n, m in ((1, 0), (2, -1), (3, 2)):
        norm = np.sqrt(float((2 * n + 1) * sp.factorial(n - m) / sp.factorial(n + m)) / (4 * np.pi))
        waves, index = sg.waves.spherical(S, n, m, k, kind, None, convention), table.mode(n, m)
        assert (table.n[index], table.m[index]) == (n, m)
        for got, wave in zip((table.L, table.M, table.N), waves, strict=True):
            components = [complex(part) for part in sg.evaluate(list(wave.components), at)]
            assert tools.error(got[index], norm * np.array(components) @ frame) < 1e-10


def test_hard_values_of_the_scalar_wave(tools):
    def radial(n, x, kind):
        table = sg.spherical_waves(n, x, [0, 0, 1], kind)
        return table.psi[table.mode(n, 0)] / np.sqrt((2 * n + 1) / (4 * np.pi))

    assert radial(10, 0.5, "j") == pytest.approx(7.064e-14, rel=1e-4, abs=0)
    assert radial(1, 2 + 25j, "h1") == pytest.approx((-5.019 - 2.821j) * 1e-13, rel=1e-3, abs=0)
    table = sg.spherical_waves(700, 750.0, tools.point(1, 1.3, 0), "j")
    j = float(mpmath.sqrt(mpmath.pi / 1500) * mpmath.besselj(700.5, 750))
    assert table.psi[table.mode(700, 3)] / j == pytest.approx(-0.301709013873, rel=1e-10)


def test_overflow_is_reported_and_digits_mend_it():
    with pytest.raises(sg.ConvergenceError, match="too large for a double"):
        sg.spherical_waves(30, 1e-10, [0, 0, 1])
    j, y = (sg.spherical_waves(30, 1e-10, [0, 0, 1], kind, digits=15).psi[-31] for kind in "jy")
    assert complex(j * y) * 4 * np.pi / 61 == pytest.approx(-1 / (61 * 1e-10), rel=1e-9)


@pytest.mark.parametrize("point", [[0, 0, 0], [0, 0, 0.8], [0, 0, -0.8]])
def test_at_the_origin_and_on_the_axis(point, tools):
    offsets = 1e-6 * np.array([[1, 2, 3], [-1, -2, -3]])
    on, beside = (sg.spherical_waves(4, 2.3, points, "j") for points in (point, point + offsets))
    assert tools.error(np.array(on[3:]), np.array(beside[3:]).mean(axis=1)) < 1e-9


def test_the_waves_add_up_to_the_dyadic(tools):
    k, source = 2.3, np.array([0.1, 0.15, -0.2])
    out, regular = sg.spherical_waves(30, k, POINT), sg.spherical_waves(30, k, source, "j")
    pairs = np.einsum("wki,wkj,k->ij", out[4:], np.conj(regular[4:]), 1 / (out.n * (out.n + 1)))
    assert tools.error(1j * k * pairs, sg.FreeSpace(k).green(POINT, source)) < 1e-12


def test_shapes_digits_and_bad_input(tools):
    table = sg.spherical_waves(2, [1.3, 2.1], np.ones((5, 1, 3)))
    assert table.M.shape == (2, 5, 1, 8, 3) and table.psi.shape == (2, 5, 1, 8)
    exact = sg.spherical_waves(2, 2.1, [1, 1, 1], digits=30)
    assert tools.error(table.N[1, 0, 0], exact.N) < 1e-14
    with mpmath.workdps(40):
        x = 2.1 * mpmath.sqrt(3)
        expected = -mpmath.expj(x) * (x + 1j) / x**2 / mpmath.sqrt(4 * mpmath.pi)
        assert abs(exact.psi[exact.mode(1, 0)] / expected - 1) < 1e-30
    for arguments, message in (
        ((2, 1, [0, 0, 0]), "origin"),
        ((0, 1, POINT), "degree"),
        ((2, 0, POINT), "k = "),
    ):
        with pytest.raises(sg.InputError, match=message):
            sg.spherical_waves(*arguments)


@pytest.mark.parametrize(("k", "options"), [(1e-3, {}), (2000, {"digits": 20}), (2000, {"rtol": 1e-15})])
def test_a_table_of_long_numbers_that_would_not_fit_is_refused(k, options):
    with pytest.raises(sg.ConvergenceError, match="lower degree = 600"):
        sg.spherical_waves(600, k, [0.3, 0.4, 1], **options)
