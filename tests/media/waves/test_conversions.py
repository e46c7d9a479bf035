"""The numeric conversions, against waves that are built without them."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.special import jv

import symgf as sg

TABLES = {"to spherical": sg.cylindrical_to_spherical, "to cylindrical": sg.spherical_to_cylindrical}
each_table = pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
SIGNS = {"up": 1, "down": -1}


def cylindrical_waves(m, k, lam, h, point, unit=1j):
    """M and N of J_m(λρ) exp(imφ + ihz), with Cartesian components last."""
    rho, phi = np.hypot(*point[:2]), np.arctan2(point[1], point[0])
    below, psi, above = (
        jv(m + j, lam * rho) * np.exp(unit * ((m + j) * phi + h * point[2])) for j in (-1, 0, 1)
    )
    along_x, along_y = lam / 2 * (below - above), unit * lam / 2 * (below + above)
    M, N = (along_y, -along_x, 0 * psi), (unit * h * along_x / k, unit * h * along_y / k, lam**2 * psi / k)
    return np.stack(M, axis=-1), np.stack(N, axis=-1)


def assert_close(got, expected, rtol):
    assert np.linalg.norm(got - expected) <= rtol * np.linalg.norm(expected)


@pytest.mark.parametrize(
    ("k", "lam"),
    [
        (1.7, 0.6),
        (1.7, 1.7),
        (1.7, 4.0),
        (1.7, -0.6),
        (1.7, 2j),
        (1.7 + 0.4j, 2.1 - 0.5j),
        (-1.2 + 0.1j, 0.5),
        (3j, 1),
    ],
)
@pytest.mark.parametrize("direction", SIGNS)
@pytest.mark.parametrize("convention", ["physics", "engineering"])
def test_the_series_sums_to_the_cylindrical_wave(k, lam, direction, convention):
    point, unit = np.array([0.4, -0.7, 0.3]), 1j
    if convention == "engineering":
        k, lam, unit = np.conj([k, lam, unit])
    waves = sg.spherical_waves(30, k, point, "j", convention=convention)
    for m in (-3, -2, 0, 1, 4):
        table = sg.cylindrical_to_spherical(30, k, lam, direction, order=m, convention=convention)
        spherical_M, spherical_N = waves.M[waves.m == m], waves.N[waves.m == m]
        M, N = cylindrical_waves(m, k, lam, SIGNS[direction] * table.h, point, unit)
        assert_close(table.same @ spherical_M + table.crossed @ spherical_N, M, 1e-12)
        assert_close(table.same @ spherical_N + table.crossed @ spherical_M, N, 1e-12)


def test_a_wave_of_high_order_far_from_the_origin():
    k, lam, m, point = 1.3 + 0.001j, 1.1, -75, np.array([70.0, 55.0, -30.0])
    table, waves = sg.cylindrical_to_spherical(190, k, lam, order=m), sg.spherical_waves(190, k, point, "j")
    total = table.same @ waves.M[waves.m == m] + table.crossed @ waves.N[waves.m == m]
    assert_close(total, cylindrical_waves(m, k, lam, table.h, point)[0], 1e-11)


@pytest.mark.parametrize(
    ("k", "depth"), [(1.7, 0.6), (1.7 + 0.9j, 0.6), (1.7 + 0.9j, 0), (2j, 0), (-1.5 + 0.9j, 0), (-1.7, -0.6)]
)
@pytest.mark.parametrize("direction", SIGNS)
@pytest.mark.parametrize("convention", ["physics", "engineering"])
def test_the_spectrum_integrates_to_the_spherical_wave(k, depth, direction, convention):
    point, unit = np.array([0.2, -0.3, 1.1 * SIGNS[direction]]), 1j
    x, w = np.polynomial.legendre.leggauss(24)
    ends = np.array([0, *(np.arange(1, 5) - 1j * depth), 6, 10, 16, 24, 36, 50, 70, 95])
    half = np.diff(ends)[:, None] / 2
    lam, weights = (ends[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()
    if convention == "engineering":
        k, lam, weights, unit = map(np.conj, (k, lam, weights, unit))
    table = sg.spherical_to_cylindrical(12, k, lam, direction, convention=convention)
    waves = sg.spherical_waves(12, k, point, convention=convention)
    for n, m in ((1, 0), (1, -1), (2, 1), (5, -4), (12, 3)):
        mode = waves.mode(n, m)
        same, crossed = weights * table.same[:, mode], weights * table.crossed[:, mode]
        M, N = cylindrical_waves(m, k, lam, SIGNS[direction] * table.h, point, unit)
        assert_close(same @ M + crossed @ N, waves.M[mode], 1e-11)
        assert_close(same @ N + crossed @ M, waves.N[mode], 1e-11)


@pytest.mark.parametrize(
    ("name", "n", "m", "k", "lam"),
    [
        ("to spherical", 600, 1, 1.3 + 0.7j, 1e-3),
        ("to spherical", 1500, -400, 1.3, 0.9),
        ("to spherical", 40, 7, 1.3, 3e4),
        ("to spherical", 1500, 420, 1.0, 0.15),  # the recurrence starts below the least double
        ("to cylindrical", 300, 0, 1.3, 1.3 + 1e-13),
        ("to cylindrical", 9, 0, 1.3, 1e-12),
        ("to cylindrical", 80, -5, 0.04 + 0.04j, 1 - 0.01j),
    ],
)
def test_hard_coefficients_are_the_symbolic_ones(name, n, m, k, lam):
    k_exact, lam_exact = (sp.Rational(z.real) + sp.I * sp.Rational(z.imag) for z in (k, lam))
    h = sg.formulas.buried.axial_wavenumber(lam_exact, k_exact)
    degree = sp.Symbol("n", integer=True)
    formulas = getattr(sg.formulas.buried, TABLES[name].__name__)(
        degree, m, lam_exact, h, k_exact, parity=None
    )
    norm = sp.sqrt((2 * n + 1) * sp.factorial(degree - m) / (4 * sp.pi * sp.factorial(degree + m)))
    scaled = [formula / norm if name == "to spherical" else formula * norm for formula in formulas]
    expected = sg.evaluate(scaled, {degree: n}, digits=35)
    for options, rtol in (({}, 1e-8), ({"rtol": 1e-14}, 1e-14), ({"digits": 30}, 1e-30)):
        table = TABLES[name](n, k, lam, order=m, **options)
        with mpmath.workdps(40):
            errors = (
                abs(got[-1] - value) for got, value in zip((table.same, table.crossed), expected, strict=True)
            )
            assert max(errors) <= rtol * max(map(abs, expected))


@pytest.mark.parametrize(
    ("k", "lam", "h"),
    [(5, 3, 4), (3, 5, 4j), (3, complex(5, -0.0), 4j), (-5, 3, -4), (-3, 5, 4j), (4j, 3, 5j)],
)
def test_the_root_travels_or_decays_upwards(k, lam, h):
    assert sg.cylindrical_to_spherical(1, k, lam).h == pytest.approx(h, rel=1e-15)
    assert complex(sg.cylindrical_to_spherical(1, k, lam, digits=20).h) == pytest.approx(h, rel=1e-15)


@each_table
def test_arguments_broadcast_and_an_order_selects_its_modes(table):
    k, lam = np.array([[1.3], [2 + 0.1j]]), np.array([0, 0.4, 3 - 0.2j])
    whole, one = table(4, k, lam), table(4, 2 + 0.1j, 3 - 0.2j, order=-2)
    assert whole.same.shape == whole.crossed.shape == (2, 3, 24) and whole.h.shape == (2, 3)
    waves = sg.spherical_waves(4, 1.3, [0, 0, 1])
    assert np.array_equal(whole.n, waves.n) and np.array_equal(whole.m, waves.m)
    assert one.n.tolist() == [2, 3, 4] and one.m.tolist() == [-2] * 3
    assert_close(whole.crossed[1, 2, whole.m == -2], one.crossed, 1e-15)
    assert table(4, 1.3, []).same.shape == (0, 24)


@each_table
def test_a_coefficient_past_the_range_of_a_double_needs_digits(table):
    with pytest.raises(sg.ConvergenceError, match="digits="):
        table(200, 1.3, 500, order=2)
    assert abs(table(200, 1.3, 500, order=2, digits=16).same[-1]) > mpmath.mpf(10) ** 500


@each_table
@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((0, 1, 0.5), {}, "degree = 0"),
        ((3, 0, 0.5), {}, "nonzero wavenumber"),
        ((3, 1, [0.5, np.nan]), {}, r"lam\[1\] = .* is not finite"),
        ((3, [1, 2], [0.1, 0.2, 0.3]), {}, "do not broadcast"),
        ((3, 1, 0.5, "+z"), {}, "'up', 'down'"),
        ((3, 1, 0.5), {"order": 4}, "from -3 to 3"),
        ((3, 1 - 0.1j, 0.5), {}, r'gain under exp\(-iωt\).*convention="engineering"'),
        ((3, 1 + 0.1j, 0.5), {"convention": "engineering"}, r'gain under exp\(\+jωt\).*convention="physics"'),
        ((1500, 1, np.linspace(0, 0.5, 1000)), {}, "split it among calls"),
    ],
)
def test_bad_input(table, arguments, options, message):
    with pytest.raises(sg.InputError, match=message):
        table(*arguments, **options)


def test_the_spectrum_is_refused_at_its_branch_point():
    with pytest.raises(sg.InputError, match=r"lam = -1\.3 with k = 1\.3 is a branch point"):
        sg.spherical_to_cylindrical(3, 1.3, [0.2, -1.3])
