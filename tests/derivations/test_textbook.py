"""Every step is proved from Maxwell's laws and completeness, and the results agree with other routes."""

import itertools

import numpy as np
import pytest
import sympy as sp
from scipy import special

import symgf as sg
from symgf.derivations.textbook import paper, part3_guide, part4_wedge, part5_cavity, part6_scattering

QUICK = {"1.4", "1.8", "2.5", "3.1", "3.8", "3.13", "4.1", "4.5", "4.8", "5.4", "5.14", "5.15", "6.2", "6.6"}
LAWS = ("1.1", "1.2")


@pytest.mark.parametrize("is_quick", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_every_claim_is_proved(is_quick):
    report = paper.run([label for label in paper.labels if (label in QUICK) == is_quick], timeout=300)
    assert report.ok, report
    for step in report:
        expected = "assumed" if step.label in LAWS else "defined" if step.kind == "definition" else "proved"
        assert step.status == expected, step.label
        assert set(step.verdict.axioms) <= {"completeness"} and set(step.verdict.assumptions) <= set(LAWS)


@pytest.mark.slow
def test_the_source_term_of_the_wedge_lies_along_rho():
    C, wedge = part4_wedge.C, part4_wedge
    moved = (
        (sg.outer(C.basis[0], C.primed.basis[0]) - sg.outer(C.basis[2], C.basis[2])) * C.delta / wedge.k**2
    )
    assert sg.verify(wedge.G_spectral, wedge.G + moved, wedge.inside + wedge.lossy).status == "refuted"


def cartesian(system, components, point, source):
    """From components in the bases of the two points."""
    X = sg.Cartesian()
    rows = sp.Matrix([[sg.dot(unit, axis) for axis in X.basis] for unit in system.basis])
    basis = sg.lambdify(system.coords, rows)
    return basis(*point).T @ components @ basis(*source)


def in_space(rho, phi, z):
    return np.array([rho * np.cos(phi), rho * np.sin(phi), z])


def term_of(dyadic, indices, values):
    """The term of its one series, as a function of the indices."""
    (series,) = dyadic.field.atoms(sp.Sum)
    return numeric(series.function, indices, values)


def numeric(term, indices, values):
    function = sg.lambdify((*values, *indices), term)
    return lambda *arrays: function(*values.values(), *arrays)


def at(system, point, source):
    return dict(zip((*system.coords, *system.primed.coords), (*point, *source), strict=True))


@pytest.mark.slow
def test_a_right_angled_wedge_has_three_images():
    wedge, k, point, source = part4_wedge, 2.3 + 0.9j, (1.7, 0.4, 0.3), (0.5, 1.1, -0.2)
    values = {wedge.k: k, wedge.phi0: np.pi / 2, **at(wedge.C, point, source)}
    h = np.arange(-25, 25, 0.125)
    terms = term_of(wedge.G, (wedge.n, wedge.h), values)(np.arange(14)[:, None], h)
    found = cartesian(wedge.C, terms.sum(axis=(0, 1)) * 0.125, point, source)
    space = sg.FreeSpace(1.0, eps=k**2)
    # A face reverses the two components of a current that lie along it.
    expected = sum(
        space.green(in_space(*point), in_space(*source) * (sx, sy, 1)) * (sy, sx, sx * sy)
        for sx, sy in itertools.product((1, -1), repeat=2)
    )
    assert abs(found - expected).max() < 1e-8 * abs(expected).max()


@pytest.mark.slow
def test_a_very_lossy_guide_is_free_space():
    guide, k, point, source = part3_guide, sp.Symbol("k"), (0.15, 0.4, 0.3), (0.25, 1.5, -0.2)
    values, total = {k: 3 + 9j, guide.a: 1.3, **at(guide.C, point, source)}, 0
    n, parity = np.arange(14)[:, None], np.arange(2)[:, None, None]
    for modes, zeros in ((guide.TE, special.jnp_zeros), (guide.TM, special.jn_zeros)):
        (series,) = (node for node in sp.preorder_traversal(guide.G.field) if modes in node.args)
        term = numeric(series.args[0].xreplace({guide.k: k}), (guide.sigma, guide.n, modes.index), values)
        roots = np.array([zeros(order, 22) for order in n.flat]) / 1.3
        total += term(parity, n, roots).sum(axis=(0, 1, 2))
    expected = sg.FreeSpace(1.0, eps=values[k] ** 2).green(in_space(*point), in_space(*source))
    assert abs(cartesian(guide.C, total, point, source) - expected).max() < 1e-6 * abs(expected).max()


@pytest.mark.slow
def test_a_very_lossy_cavity_is_free_space():
    cavity, k, point, source = part5_cavity, sp.Symbol("k"), (0.1, 0.7, 0.4), (0.4, 1.9, 2.0)
    values = {k: 3 + 9j, cavity.a: 1.3, **at(cavity.S, point, source)}
    parity, (n, m) = np.arange(2)[:, None], np.tril_indices(18)
    term = term_of(cavity.G.xreplace({cavity.k: k}), (cavity.sigma, cavity.m, cavity.n), values)
    found = cartesian(cavity.S, 1j * values[k] * term(parity, m[1:], n[1:]).sum(axis=(0, 1)), point, source)
    ends = (in_space(r * np.sin(theta), phi, r * np.cos(theta)) for r, theta, phi in (point, source))
    expected = sg.FreeSpace(1.0, eps=values[k] ** 2).green(*ends)
    assert abs(found - expected).max() < 1e-6 * abs(expected).max()


@pytest.mark.slow
def test_the_coefficients_are_those_of_the_solvers():
    own, report = part6_scattering, paper.run(["6.1", "6.3", "6.5"])
    solved = {unknown: value for step in report for unknown, value in step.values}
    eps, mu, k0, angle = 3.1 + 0.4j, 1.2, 1.7, 0.6
    plane = {own.omega: k0, own.k_x: k0 * np.sin(angle), own.eps1: 1, own.mu1: 1, own.eps2: eps, own.mu2: mu}
    fresnel = [complex(sg.evaluate(solved[R], plane)) for R in (own.R_te, own.R_tm)]
    assert np.allclose(fresnel, sg.LayeredPlane(k0, [0], [1, eps], [1, mu]).reflection(angle), rtol=1e-12)
    sphere = {own.k: k0, own.a: 0.8, own.m: np.sqrt(eps), own.n: 2}
    mie = [complex(sg.evaluate(solved[c], sphere)) for c in (own.a_n, own.b_n)]
    assert np.allclose(mie, sg.LayeredSphere(k0, [0.8], [eps, 1]).mie(2), rtol=1e-12)
