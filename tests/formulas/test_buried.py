"""The symbolic conversions against the waves themselves, and as exported code."""

from functools import cache

import numpy as np
import pytest
import sympy as sp
from scipy.special import gammaln, jv

import symgf as sg
from symgf.formulas import buried

S, Z = sg.Spherical(), sg.Cylindrical()
n, m = sp.Symbol("n", integer=True, nonnegative=True), sp.Symbol("m", integer=True)
lam, h, k = sp.symbols("lambda h k")
ARGUMENTS = (n, m, lam, h, k)
PROGRAMS = {"c": "cc", "fortran": "gfortran", "octave": "octave-cli", "python": None}
OPPOSITE = {"even": "odd", "odd": "even", None: None}
# The quick cases have each parity, convention and direction once or more.
CASES = [
    ("even", "physics", "up", 2),
    pytest.param("even", "engineering", "down", 0, marks=pytest.mark.slow),
    pytest.param("odd", "physics", "down", 1, marks=pytest.mark.slow),
    ("odd", "engineering", "up", 3),
    (None, "physics", "down", -3),
    pytest.param(None, "engineering", "up", -2, marks=pytest.mark.slow),
]
RADIUS, PHI = 0.9, 0.7


def in_convention(value, convention):
    return np.conj(value) if convention == "engineering" else value


def polar_angle(direction):
    return 0.5 if direction == "up" else 2.7


@cache
def spherical(kind, parity, convention):
    """M and Ñ, in cylindrical components."""
    M, N = (
        sg.waves.spherical(S, n, m, k, kind, p, convention)[j]
        for j, p in ((1, parity), (2, OPPOSITE[parity]))
    )
    function = sg.lambdify((n, m, k, *S.coords), sp.Matrix.hstack(M.components, N.components).T)

    def at(degree, order, wavenumber, theta):
        turn = np.array([[np.sin(theta), 0, np.cos(theta)], [np.cos(theta), 0, -np.sin(theta)], [0, 1, 0]])
        return function(degree, order, wavenumber, RADIUS, theta, PHI) @ turn

    return at


@cache
def cylindrical(parity, convention):
    M, N = (
        sg.waves.cylindrical(Z, m, h, k, "j", p, convention, lam=lam)[j]
        for j, p in ((1, parity), (2, OPPOSITE[parity]))
    )
    function = sg.lambdify((m, lam, h, k, *Z.coords), sp.Matrix.hstack(M.components, N.components).T)
    return lambda *wave, theta: function(*wave, RADIUS * np.sin(theta), PHI, RADIUS * np.cos(theta))


def path(convention):
    """Nodes and weights from 0 to where the waves have died out, beside the branch point."""
    x, w = np.polynomial.legendre.leggauss(24)
    ends = np.array([0, *(np.arange(1, 5) - 0.6j), 6, 10, 16, 24, 36, 50, 70])
    half = np.diff(ends)[:, None] / 2
    return (in_convention(part.ravel(), convention) for part in (ends[:-1, None] + half * (x + 1), half * w))


@cache
def axial_wavenumber(convention):
    return sg.lambdify((lam, k), buried.axial_wavenumber(lam, k, convention))


def root(radial, wavenumber, convention):
    return axial_wavenumber(convention)(radial + 0j, wavenumber + 0j)


@pytest.mark.parametrize(("parity", "convention", "direction", "order"), CASES)
def test_the_series_sums_to_the_cylindrical_wave(parity, convention, direction, order):
    formulas = buried.cylindrical_to_spherical(*ARGUMENTS, direction, parity, convention)
    coefficients, degrees = sg.lambdify(ARGUMENTS, list(formulas)), np.arange(max(abs(order), 1), 30)
    theta, wavenumber = polar_angle(direction), in_convention(1.7 + 0.2j, convention)
    waves = spherical("j", parity, convention)(degrees, order, wavenumber, theta)
    for radial in in_convention(np.array([0.6, 3.1, 2.2 - 0.5j]), convention):
        axial = root(radial, wavenumber, convention)
        total = np.einsum("nw,nwc->c", coefficients(degrees, order, radial, axial, wavenumber), waves)
        signed = axial if direction == "up" else -axial
        expected = cylindrical(parity, convention)(order, radial, signed, wavenumber, theta=theta)[0]
        assert np.linalg.norm(total - expected) < 1e-12 * np.linalg.norm(expected)


@pytest.mark.parametrize(("parity", "convention", "direction", "order"), CASES)
def test_the_spectrum_integrates_to_the_spherical_wave(parity, convention, direction, order):
    formulas = buried.spherical_to_cylindrical(*ARGUMENTS, direction, parity, convention)
    coefficients = sg.lambdify(ARGUMENTS, list(formulas))
    (nodes, weights), theta = path(convention), polar_angle(direction)
    for wavenumber in (1.7, in_convention(1.7 + 0.2j, convention)):
        axial = root(nodes, wavenumber, convention)
        spectra = coefficients(4, order, nodes, axial, wavenumber)
        signed = axial if direction == "up" else -axial
        waves = cylindrical(parity, convention)(order, nodes, signed, wavenumber, theta=theta)
        total = np.einsum("p,pw,pwc->c", weights, spectra, waves)
        expected = spherical("outgoing", parity, convention)(4, order, wavenumber, theta)[0]
        assert np.linalg.norm(total - expected) < 1e-11 * np.linalg.norm(expected)


@pytest.mark.parametrize(
    ("convention", "direction", "order"),
    [("physics", "down", -3), ("engineering", "up", 0), ("physics", "up", 1)],
)
def test_the_scalar_conversions(convention, direction, order):
    theta, wavenumber = polar_angle(direction), in_convention(1.7 + 0.2j, convention)
    nodes, weights = path(convention)
    axial, unit = root(nodes, wavenumber, convention), in_convention(1j, convention)
    waves = jv(order, nodes * RADIUS * np.sin(theta)) * np.exp(unit * axial * RADIUS * abs(np.cos(theta)))
    radial = [sp.jn(n, k * RADIUS), (sp.hn1 if convention == "physics" else sp.hn2)(n, k * RADIUS)]
    psi = sg.lambdify((n, k), [z * sg.ferrers_p(n, order, np.cos(theta)) for z in radial])
    series, spectrum = (
        sg.lambdify(ARGUMENTS, formula(*ARGUMENTS, direction, convention))
        for formula in (buried.scalar_to_spherical, buried.scalar_to_cylindrical)
    )
    degrees = np.arange(abs(order), 30)
    total = series(degrees, order, nodes[60], axial[60], wavenumber) @ psi(degrees, wavenumber)[:, 0]
    assert total == pytest.approx(waves[60], rel=1e-12)
    total = (weights * waves) @ spectrum(3, order, nodes, axial, wavenumber)
    assert total == pytest.approx(psi(3, wavenumber)[1], rel=1e-11)


# n, m, λ and k. The root of 1 − cos²α would have the wrong sign for the negative and the imaginary λ.
EXPORTED = {
    "travelling": (5, 2, 0.9, 1.3),
    "evanescent": (7, -3, 40.0, 1.3),
    "off the axis, in a lossy medium": (6, 1, 2.5 - 0.4j, 1.3 + 0.6j),
    "negative λ": (4, 3, -0.9, 1.3),
    "cos α > 1": (5, 1, -2j, 1.3),
    "sea water": (3, 1, 1e-4, 0.04 + 0.04j),
    "λ = 0": (4, 1, 0.0, 1.3),
    "λ = 0 and m = 0": (4, 0, 0.0, 1.3),
    "cos α rounds to 1": (4, 0, 1e-9, 1.3),
    "high degree": (150, 3, 1.1, 1.3),
    "high order": (90, -41, 2.0 - 0.1j, 1.3 + 0.1j),
}


@pytest.mark.parametrize(
    "language",
    ["python", *(pytest.param(name, marks=pytest.mark.slow) for name in ("c", "fortran", "octave"))],
)
def test_exported_coefficients_are_those_of_the_tables(language, need, tmp_path):
    if PROGRAMS[language]:
        need(PROGRAMS[language])
    conversions = (buried.cylindrical_to_spherical, buried.spherical_to_cylindrical)
    formulas = [part for conversion in conversions for part in conversion(*ARGUMENTS, "down", None)]
    ranges = {n: (4, 9), m: (-3, 3)}
    code = sg.export(ARGUMENTS, formulas, language, name="convert", directory=tmp_path, ranges=ranges)
    assert "flint" not in code.build
    code.check()
    arguments, expected = [], []
    for degree, order, radial, wavenumber in EXPORTED.values():
        regular, outgoing = (
            table(degree, wavenumber, radial, "down", order=order, rtol=1e-14)
            for table in (sg.cylindrical_to_spherical, sg.spherical_to_cylindrical)
        )
        ratio = np.exp((gammaln(degree - order + 1) - gammaln(degree + order + 1)) / 2)
        norm = np.sqrt((2 * degree + 1) / (4 * np.pi)) * ratio
        arguments.append((degree, order, radial, regular.h, wavenumber))
        expected.append(
            [[t.same[-1] * s, t.crossed[-1] * s] for t, s in ((regular, norm), (outgoing, 1 / norm))]
        )
    got = code.load()(*map(np.array, zip(*arguments, strict=True))).reshape(-1, 2, 2)
    for name, values, pairs in zip(EXPORTED, got, np.array(expected), strict=True):
        assert (abs(values - pairs).max(axis=1) <= 1e-12 * abs(pairs).max(axis=1)).all(), name


@pytest.mark.parametrize("language", PROGRAMS)
def test_exported_fresnel_coefficients_conserve_power_and_reflect_all_past_the_critical_angle(
    language, need, tmp_path
):
    if PROGRAMS[language]:
        need(PROGRAMS[language])
    k1, k2, mu1, mu2 = 2.3, 1.1, 1.4, 0.8
    h1, h2 = (buried.axial_wavenumber(lam, wavenumber) for wavenumber in (k1, k2))
    formulas = [
        h1,
        h2,
        *(part for wave in ("TE", "TM") for part in buried.fresnel(wave, h1, h2, k1, k2, mu1, mu2)),
    ]
    code = sg.export((lam,), formulas, language, name="fresnel", directory=tmp_path)
    h1, h2, *coefficients = code.load()(np.array([0, 0.4, 1.0, 1.9])).T
    assert h2[-1].imag > 0
    for R, T in (coefficients[:2], coefficients[2:]):
        assert np.allclose(
            abs(R) ** 2 + abs(T) ** 2 * (h2.real / mu2) / (h1.real / mu1), 1, rtol=1e-13, atol=0
        )


def test_only_a_tm_wave_has_a_brewster_angle():
    k1, k2 = sp.symbols("k_1 k_2", positive=True)
    h1, h2 = (wavenumber**2 / sp.sqrt(k1**2 + k2**2) for wavenumber in (k1, k2))
    assert sg.verify(buried.fresnel("TM", h1, h2, k1, k2).R).status == "proved"
    assert sg.verify(buried.fresnel("TE", h1, h2, k1, k2).R).status == "refuted"


def test_a_whole_order_of_zero_has_a_value_on_the_axis():
    assert buried.spherical_to_cylindrical(2, 0, 0, k, k) == (0, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 0, lam, h, k), "at least 1"),
        ((2, -3, lam, h, k), "no wave of n = 2 and m = -3"),
        ((sp.Symbol("nu"), 1, lam, h, k), "integer=True"),
        ((2, 0.5, lam, h, k), "must be an integer"),
        ((2, 1, lam, h, 0), "nonzero wavenumber"),
        ((*ARGUMENTS, "sideways"), "'up', 'down'"),
        ((*ARGUMENTS, "up", "both"), "'even', 'odd', None"),
        ((*ARGUMENTS, "up", None, "optics"), "'physics', 'engineering'"),
    ],
)
@pytest.mark.parametrize("conversion", [buried.cylindrical_to_spherical, buried.spherical_to_cylindrical])
def test_bad_input(conversion, arguments, message):
    with pytest.raises(sg.InputError, match=message):
        conversion(*arguments)


def test_an_unknown_polarisation():
    with pytest.raises(sg.InputError, match="'TE', 'TM'"):
        buried.fresnel("s", 1, 2, 3, 4)
