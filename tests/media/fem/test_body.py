"""The finite-element T-matrix against exact answers and its own laws."""

import os
import pickle
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

import symgf as sg
from campaigns.routes.mie import displaced, labels
from symgf.media.fem import regions_of
from symgf.media.fem.discretisation import Discretisation
from symgf.media.fem.unimoment import log_scales, scaled_block

Body = sg.BodyOfRevolution
K0, HOST, DEGREE = 2.3, 1.7, 3
# So small that the field is static to 1e-10.
STATIC = 1e-6
CYLINDER = Body.cylinder(0.4, 0.9, 3)


def polarizabilities(body, **options):
    """Across the axis and along it, in units of 4π m³; and the error claimed."""
    tmatrix = body.tmatrix(STATIC, 1, 1, **options)
    return np.diag(tmatrix.matrix)[[0, 2]] / (2j / 3 * STATIC**3), tmatrix.entry_error


@pytest.mark.parametrize(
    ("radii", "eps", "mu", "host", "height"),
    [
        ([0.53], [4 + 0.3j], [1], HOST, 0),
        ([0.53], ["pec"], [1], HOST + 0.6j, 0.27),
        ([0.31, 0.53], [7, 2.6 + 0.1j], [1.8, 1.2 + 0.1j], HOST, 0.27),
        ([0.31, 0.53], ["pec", 3], [1, 1], HOST, 0.27),
    ],
    ids=["dielectric", "conductor", "two layers", "coated conductor"],
)
def test_a_sphere(radii, eps, mu, host, height, tools):
    got = Body.spheroid(radii, radii, eps, mu, z=height).tmatrix(K0, host, DEGREE, rtol=1e-4)
    exact = displaced(sg.Ball(radii, eps, mu), K0, host, height, DEGREE)
    assert tools.error(got.matrix, exact) < got.entry_error <= 1e-4
    assert (got.radius, got.k0, got.eps_outside) == (pytest.approx(0.53 + height), K0, host)


@pytest.mark.parametrize(
    ("eps", "k0"),
    [(1 + 1e6j, K0), (-2.1 + 0.02j, 0.1), (80 + 1j, K0), (1 + 1e-6, K0), (3, 1e-9), ("pec", 1e-9)],
    ids=["skin", "plasmon", "water", "faint", "speck", "metal speck"],
)
@pytest.mark.parametrize("rtol", [1e-2, pytest.param(1e-5, marks=pytest.mark.slow)])
def test_the_claimed_error_holds_for_hard_materials(eps, k0, rtol, tools):
    got = Body.spheroid(0.45, 0.45, eps, z=-0.2).tmatrix(k0, 1, 2, rtol=rtol)
    assert tools.error(got.matrix, displaced(sg.Ball(0.45, eps), k0, 1, -0.2, 2)) < got.entry_error <= rtol


def lens(half_angle):
    """Two spherical caps on a circle of unit radius."""

    def top(t):
        return np.array([np.sin(half_angle * t), np.cos(half_angle * t) - np.cos(half_angle)]) / np.sin(
            half_angle
        )

    return [top, lambda t: (top(1 - t)[0], -top(1 - t)[1])]


@pytest.mark.parametrize(
    ("degrees", "rtol"),
    [
        (45, 1e-2),
        (45, 1e-3),
        pytest.param(45, 1e-5, marks=pytest.mark.slow),
        (4, 1e-3),
        pytest.param(4, 1e-5, marks=pytest.mark.slow),
        (120, 1e-4),
    ],
)
def test_the_claimed_error_holds_at_a_conductors_sharp_edge(degrees, rtol, tools):
    """Toroidal coordinates give a conducting lens's polarizabilities as Mehler–Fock integrals."""
    inner = np.radians(degrees)
    outer = np.pi - inner
    across = quad(
        lambda t: (4 * t**2 + 1) * np.cosh(inner * t) / np.cosh(np.pi * t) / np.cosh(outer * t), 0, 40
    )
    along = quad(lambda t: 8 * t**2 * np.sinh(inner * t) / np.cosh(np.pi * t) / np.sinh(outer * t), 0, 40)
    got, error = polarizabilities(Body(lens(inner), "pec"), rtol=rtol)
    assert tools.error(got, [across[0], along[0]]) < error <= rtol


@pytest.mark.parametrize(
    ("across", "along", "eps"),
    [pytest.param(0.03, 0.9, "pec", marks=pytest.mark.slow), (0.8, 0.03, 5), (0.2, 0.7, -9 + 1j)],
)
def test_a_slender_or_flat_spheroid(across, along, eps, tools):
    axial = quad(lambda s: across**2 * along / 2 / ((s + along**2) ** 1.5 * (s + across**2)), 0, np.inf)[0]
    factors = np.array([(1 - axial) / 2, axial])
    exact = across**2 * along / 3 / (factors + (0 if eps == "pec" else 1 / (eps - 1)))
    got, error = polarizabilities(Body.spheroid(across, along, eps))
    assert tools.error(got, exact) < error <= 1e-3


@pytest.mark.parametrize(
    "eps", [5, pytest.param("pec", marks=pytest.mark.slow), pytest.param(-11 + 1.2j, marks=pytest.mark.slow)]
)
def test_a_cylinders_cross_sections_do_not_depend_on_its_place(eps, tools):
    centred, raised = (Body.cylinder(0.3, 0.5, eps, z=z).tmatrix(0.5, HOST, 3) for z in (0, 0.13))
    assert tools.error(raised.cross_sections(), centred.cross_sections()) < 1e-3


@pytest.mark.parametrize("order", [2, 3])
def test_the_error_falls_as_the_mesh_size_to_twice_the_order(order):
    k, body = K0 * 0.6, Body.spheroid(0.6, 0.6, 3)
    discretisation = Discretisation(regions_of(body, 1, 1, "physics", False), 0.6, k, 1, 1e-8)
    exact = sg.Ball(0.6, 3).tmatrix(K0, 1, 1, rtol=1e-13).matrix[4:, 4:] * np.exp(2 * log_scales(k, 1))
    coarse, fine = (
        abs(scaled_block(discretisation.problem(order, halvings).problem, 1).squeeze() - exact).max()
        for halvings in (1, 2)
    )
    assert np.log2(coarse / fine) == pytest.approx(2 * order, abs=0.5)


def test_a_graded_sphere_matches_50_thin_layers(tools):
    radius, edges = 0.6, np.linspace(0, 1, 51)
    lens = Body.spheroid(radius, radius, lambda rho, z: 2 + 0.1j - (rho**2 + z**2) / radius**2)
    means = 2 + 0.1j - 0.6 * np.diff(edges**5) / np.diff(edges**3)
    layers = sg.Ball(radius * edges[1:], means.tolist()).tmatrix(K0, 1, DEGREE)
    assert tools.error(lens.tmatrix(K0, 1, DEGREE, rtol=1e-4).matrix, layers.matrix) < 2e-4


@pytest.mark.parametrize("eps", [HOST, np.nextafter(HOST, 2), lambda rho, z: HOST * np.exp(z) / np.exp(z)])
def test_a_body_that_matches_its_host_scatters_nothing(eps):
    assert abs(Body.spheroid(37.0, 21.0, eps).tmatrix(0.04, HOST, 3, rtol=1e-4).matrix).max() < 1e-12


def test_a_region_of_the_hosts_own_material_changes_nothing(tools):
    wrapped = Body([Body.spheroid(0.3, 0.3, 1).outline, CYLINDER.outline], ["pec", HOST]).tmatrix(K0, HOST, 2)
    assert tools.error(wrapped.matrix, sg.Ball(0.3, "pec").tmatrix(K0, HOST, 2).matrix) < wrapped.entry_error


LOPSIDED = {
    "cone": Body([(0, 0.4), (0.3, -0.2), (0, -0.2)], 4),
    "ring": Body(lambda t: (0.3 + 0.1 * np.cos(2 * np.pi * t), 0.1 + 0.1 * np.sin(2 * np.pi * t)), "pec"),
    "graded": Body.spheroid(0.25, 0.4, lambda rho, z: 4 + 3 * z + 5 * rho**2, 1.5),
    "lossy": Body.cylinder([0.1, 0.3], [0.2, 0.5], ["pec", 3 + 2j], z=[0.1, 0]),
}


@pytest.mark.parametrize("name", LOPSIDED)
def test_reciprocity_and_energy(name, tools):
    tmatrix = LOPSIDED[name].tmatrix(1.3, 1.2, 4)
    T, (_, m, _) = tmatrix.matrix, labels(4)
    opposite = np.arange(len(m)) - 4 * m
    assert tools.error(T[np.ix_(opposite, opposite)].T * (-1.0) ** (m[:, None] + m), T) < 1e-3
    absorbed = np.linalg.eigvalsh(-(T + T.conj().T) / 2 - T.conj().T @ T) / abs(T).max()
    assert absorbed.min() > -1e-3 and (absorbed.max() > 0.1 if name == "lossy" else absorbed.max() < 1e-3)


def test_a_speck_without_loss_takes_out_what_it_scatters():
    sections = Body.spheroid(1e-3, 2e-3, 3).tmatrix(1.0, HOST, 1).cross_sections()
    assert sections.extinction / sections.scattering == pytest.approx(1, abs=1e-3)


@pytest.mark.slow
def test_the_gold_spheroid_of_smarties(tools):
    if not (folder := os.environ.get("SYMGF_TMAT_SAMPLES")):
        pytest.skip("set SYMGF_TMAT_SAMPLES to a folder that has the public smarties_simple.tmat.h5")
    import h5py

    published = sg.TMatrix.load(path := Path(folder) / "smarties_simple.tmat.h5")
    with h5py.File(path) as file:
        gold = file["scatterer/material/relative_permittivity"][()].ravel()
    for k0, eps, matrix in zip(published.k0, gold, published.matrix, strict=True):
        got = Body.spheroid(20e-9, 40e-9, eps).tmatrix(k0, published.eps_outside, published.degree)
        assert tools.error(got.matrix, matrix) < 5e-3


def test_a_sweep_reports_progress_and_runs_on_an_executor():
    body, reports = pickle.loads(pickle.dumps(Body.spheroid(0.2, 0.3, 3))), []
    with ThreadPoolExecutor(2) as pool:
        sweep = body.tmatrix(
            [1.1, K0], [1, HOST], 1, executor=pool, progress=lambda *pair: reports.append(pair)
        )
    assert np.allclose(sweep.matrix[1], body.tmatrix(K0, HOST, 1).matrix, rtol=0, atol=1e-12)
    done, totals = np.transpose(reports)
    assert done.tolist() == list(range(totals[-1] + 1)) and (done <= totals).all()


def test_the_engineering_convention_conjugates_a_tilted_body():
    upright = Body.spheroid(0.2, 0.3, lambda rho, z: 3 + 1j + z, 1 + 0.2j).tmatrix(K0, 2 + 0.5j, 1)
    physics, options = upright.rotated(np.pi / 2, np.pi / 4), {"axis": [0, 1, 1], "convention": "engineering"}
    other = Body.spheroid(0.2, 0.3, lambda rho, z: 3 - 1j + z, 1 - 0.2j, **options)
    assert np.allclose(other.tmatrix(K0, 2 - 0.5j, 1).matrix, physics.matrix.conj(), rtol=0, atol=1e-12)


def test_an_outline_may_run_either_way_and_a_function_may_take_only_numbers(tools):
    backwards = Body(CYLINDER.outline[::-1], lambda rho, z: 3 if rho >= 0 else 1)
    assert tools.error(polarizabilities(backwards)[0], polarizabilities(CYLINDER)[0]) < 1e-3


@pytest.mark.parametrize(
    ("body", "rtol", "message"),
    [
        (Body.cylinder(0.4, 0.9, -2), 0.1, "Round that corner"),
        (Body.cylinder(0.4, 0.9, -2 + 0.2j), 0.02, "Round that corner"),
        (CYLINDER, 1e-9, "finer than the finite elements"),
        (Body.spheroid(0.5, 0.5, 1e6), 1e-3, "too many wavelengths"),
    ],
)
def test_what_cannot_converge_says_why(body, rtol, message):
    with pytest.raises(sg.ConvergenceError, match=message):
        body.tmatrix(0.9, 1, 1, rtol=rtol)


SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
BAD = [
    (lambda: Body([(0, 0), (1, 1), (1, 0), (0, 1)], 2), "crosses or touches itself at (rho, z) = (0.5, 0.5)"),
    (lambda: Body(lambda t: (2 + np.sin(4 * np.pi * t), np.cos(2 * np.pi * t + 0.1)), 2), "crosses"),
    (lambda: Body([(0, 0), (1, 0), (-0.1, 1)], 2), "(-0.1, 1), with rho < 0"),
    (lambda: Body(lambda t: (np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)), 2), "with rho < 0"),
    (lambda: Body([(0, 0), (1, 1), (2, 2)], 2), "encloses nothing"),
    (lambda: Body([(0, 0), (1, np.nan), (0, 1)], 2), "is not finite"),
    (lambda: Body([(0, 0, 0), (1, 0, 0), (0, 0, 1)], 2), "must be one point (rho, z)"),
    (lambda: Body(lambda t: (1 + t + (t > 0.4), t**2), 2), "jumps at t = 0.4"),
    (lambda: Body(lambda t: t, 2), "must be a function of (t) that returns (rho, z)"),
    (lambda: Body([SQUARE, SQUARE + 0.5], [2, 3]), "outline[0] crosses outline[1]"),
    (lambda: Body([SQUARE, SQUARE / 2], [2, 3]), "from the innermost outwards"),
    (lambda: Body(SQUARE, [2, 3]), "one eps for each region"),
    (lambda: Body(SQUARE, "gold"), 'must be a number, "pec", or a function of (rho, z)'),
    (lambda: Body(SQUARE, lambda k0: 2), "must be a function of (rho, z)"),
    (lambda: Body(SQUARE, 2, [1, 2]), "mu has 2 entries"),
    (lambda: Body.spheroid(1, -1, 2), "radius_z = -1.0 must be positive"),
    (lambda: Body.spheroid(1, 2, 2, axis=[0, 0, 0]), "axis = [0.0, 0.0, 0.0] is zero"),
    (lambda: Body.spheroid(1, 2, 2, axis="x"), "axis = 'x'"),
    (lambda: Body.cylinder([1, 2], 1, 2), "does not match eps"),
    (lambda: Body(SQUARE, 2 - 1j).tmatrix(1, 1), "means gain"),
    (lambda: Body(SQUARE, lambda rho, z: 2 + 1j * (z - 0.1)).tmatrix(1, 1), "means gain"),
    (lambda: Body(SQUARE, lambda rho, z: 2 + np.sqrt(z - 0.1)).tmatrix(1, 1), "is not finite"),
    (lambda: CYLINDER.tmatrix(1e7, 1), "Check that k0 is in rad/m"),
    (lambda: CYLINDER.tmatrix(1, 1, 0), "degree = 0"),
    (lambda: CYLINDER.tmatrix(1, 1, rtol=2), "rtol = 2.0"),
]


@pytest.mark.parametrize(("call", "message"), BAD, ids=[message for _, message in BAD])
def test_bad_input_is_refused_with_advice(call, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        call()


@pytest.mark.parametrize("library", ["shapely", "netgen.geom2d", "basix"])
def test_a_missing_library_names_its_extra(library, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ImportError, match=re.escape('pip install "symgf[fem]"')):
        Body.spheroid(0.2, 0.3, 3).tmatrix(1, 1, 1)
