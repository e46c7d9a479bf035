import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from flint import acb, acb_mat, ctx
from scipy.special import erfc

import symgf as sg
from symgf.formulas import cylinder

CASES = {
    case["id"]: case
    for case in json.loads((Path(__file__).parents[1] / "data" / "cylinder.json").read_text())["cases"]
}
PROGRAMS = {"c": "cc", "fortran": "gfortran", "octave": "octave-cli", "python": None}
Z0 = 1.25663706212e-6 * 299792458
ARGUMENTS = n, h, k0, a, b, eps = (
    sp.Symbol("n", integer=True),
    sp.Symbol("h"),
    *sp.symbols("k_0 a b", positive=True),
    sp.Symbol("epsilon"),
)


def geometry(name):
    inputs = CASES[name]["inputs"]
    wavenumber = sg.wavenumber(frequency=inputs["frequency"])
    return wavenumber, inputs["radius"], inputs["outer_radius"], complex(*inputs["eps"])


PAPER = geometry("paper_green")
POINTS = {
    "radiating": (30, 150, *PAPER),
    "mirrored": (-30, -150, *PAPER),
    "order 0": (0, 150, *PAPER),
    "on the path": (5, 205 - 2j, *PAPER),
    "on the path's mirror": (5, -205 + 2j, *PAPER),
    "bound": (5, 260, *PAPER),
    "bound and backwards": (5, -260, *PAPER),
    "evanescent in the coat": (5, 1000, *PAPER),
    "an order at which H overflows": (600, 150, *PAPER),
    "lossy": (3, 90, 104.8, 0.04, 0.043, 3.2 + 0.08j),
    "plasmonic": (2, 0.7, 3.1, 0.7, 0.8, -3 + 0.5j),
    "a thin wire": (1, 0.4, 1.3, 1e-4, 3e-4, 2.2),
    "a coat of no thickness": (4, 1.1, 1.7, 2.3, 2.3, 2.2),
}


@cache
def by_linear_solve(n, h, k0, a, b, eps):
    """The six boundary conditions, for the amplitudes of J and Y in the coat and of H outside it."""
    with ctx.workdps(200 + int(3 * abs(h) * b)):
        h, k0, a, b, eps = map(acb, (h, k0, a, b, eps))

        def tangential(kind, relative, rho):
            """E_z, E_φ, Z₀H_z and Z₀H_φ of a TM wave and of a TE wave."""
            kappa = (relative * k0**2 - h**2).sqrt()
            value, below = (kind(kappa * rho, order) for order in (n, n - 1))
            slope = 1j * k0 * (below / kappa - n * value / (kappa**2 * rho))
            twist = -n * h * value / (rho * kappa**2)
            return [value, twist, 0, relative * slope], [0, -slope, value, twist]

        def hankel(x, order):
            return x.bessel_j(order) + 1j * x.bessel_y(order)

        kinds = acb.bessel_j, acb.bessel_y
        columns = [
            on_metal[:2] + on_rim
            for kind in kinds
            for on_metal, on_rim in zip(tangential(kind, eps, a), tangential(kind, eps, b), strict=True)
        ] + [[0, 0, *(-x for x in wave)] for wave in tangential(hankel, 1, b)]
        # M = E × ρ̂ on the metal, so E_φ = −M_z.
        amplitudes = acb_mat(columns).transpose().solve(acb_mat(6, 1, [0, -1, 0, 0, 0, 0]), algorithm="lu")
        of_J, of_Y = (tangential(kind, eps, a)[1][2] for kind in kinds)
        return complex(of_J * amplitudes[1, 0] + of_Y * amplitudes[3, 0]) / Z0


@cache
def spectral(convention="physics"):
    return sg.lambdify(ARGUMENTS, cylinder.spectral_function(*ARGUMENTS, Z0, convention))


@pytest.fixture(scope="module", params=PROGRAMS)
def exported(request, need, tmp_path_factory):
    if PROGRAMS[request.param]:
        need(PROGRAMS[request.param])
    formula = cylinder.spectral_function(*ARGUMENTS, Z0)
    code = sg.export(ARGUMENTS, formula, request.param, name="g", directory=tmp_path_factory.mktemp("g"))
    return code.load()


def path(k, gap):
    """A rule on h > 0, below the poles. A smooth window ends an integrand that turns as exp(ih·gap)."""
    width = 10 / gap
    middle = 2 * k + 5 * width
    depth = min(k / 4, 2 / gap)
    dip = np.linspace(depth, 1.5 * k, int(1.5 * k / depth) + 1) - 1j * depth
    ends = np.array([0, *dip, *np.linspace(2 * k, middle + 5 * width, 17)])
    x, w = np.polynomial.legendre.leggauss(20)
    half = np.diff(ends)[:, None] / 2
    nodes = (ends[:-1, None] + half * (x + 1)).ravel()
    return nodes, (half * w).ravel() * erfc((nodes - middle) / width) / 2


def assert_solves_the_boundary_conditions(function):
    values = function(*map(np.array, zip(*POINTS.values(), strict=True)))
    for (name, point), value in zip(POINTS.items(), values, strict=True):
        assert value == pytest.approx(by_linear_solve(*point), rel=1e-11, abs=0), name


def test_the_spectrum_solves_the_boundary_conditions():
    assert_solves_the_boundary_conditions(spectral())


@pytest.mark.slow
def test_the_exported_spectrum_solves_the_boundary_conditions(exported):
    assert_solves_the_boundary_conditions(exported)


def test_the_spectrum_sums_to_the_reference_greens_function():
    case, shape = CASES["thick_coat_green"], geometry("thick_coat_green")
    dphi, dz = case["inputs"]["dphi"], case["inputs"]["dz"]
    orders, (nodes, weights) = np.arange(10), path(2 * shape[0], dz)
    integrals = spectral()(orders[:, None], nodes, *shape) @ (2 * weights * np.cos(nodes * dz))
    green = (2 - (orders == 0)) * np.cos(orders * dphi) @ integrals / (4 * np.pi**2 * shape[1])
    assert green == pytest.approx(complex(*case["expected"]), rel=case["rtol"], abs=0)


@pytest.mark.slow
def test_the_exported_spectrum_says_where_it_cancels(exported):
    with pytest.raises(sg.ConvergenceError):
        exported(3, PAPER[0] * np.sqrt(2.55) * (1 + 1e-7), *PAPER)


@pytest.mark.parametrize("name", ["paper_waves_order5", "thick_coat_waves_order0"])
def test_the_reference_guided_modes_are_poles_unless_they_are_tm(name):
    case = CASES[name]
    near = np.outer(case["expected"], [1 - 1e-8, 1 + 1e-8])
    below, above = spectral()(case["inputs"]["order"], near, *geometry(name)).imag.T
    assert list(below * above < 0) == ([True] if case["inputs"]["order"] else [False, True])


def coupling(p, q, dphi, dz, length, width, shape, convention="physics"):
    orders, (nodes, weights) = np.arange(40), path(2 * shape[0], abs(dz) - length)
    unit = sp.I if convention == "physics" else -sp.I
    if convention == "engineering":
        nodes, weights = nodes.conj(), weights.conj()
    test, source = (
        cylinder.mode_transform(mode, rate, length, convention) for mode, rate in ((p, h), (q, -h))
    )
    along = sg.lambdify(h, test * source * sp.exp(-unit * h * dz))
    across = sg.lambdify(n, cylinder.width_transform(n, width, shape[1]) ** 2 * sp.cos(n * dphi))
    integrals = spectral(convention)(orders[:, None], nodes, *shape) @ (
        weights * (along(nodes) + along(-nodes))
    )
    return (2 - (orders == 0)) * across(orders) @ integrals * width / (2 * np.pi**2 * shape[1] * length)


@pytest.mark.slow
def test_the_transforms_give_the_reference_coupling():
    case = CASES["lossy_collinear_11"]
    inputs = [case["inputs"][name] for name in ("p", "q", "dphi", "dz", "length", "width")]
    value = coupling(*inputs, geometry("lossy_collinear_11"))
    assert value == pytest.approx(complex(*case["expected"]), rel=case["rtol"], abs=0)


@pytest.mark.parametrize(("convention", "coat"), [("physics", 3.2 + 0.3j), ("engineering", 3.2 - 0.3j)])
@pytest.mark.slow
def test_modes_of_unlike_parity_couple_as_in_the_solver(convention, coat):
    medium = sg.LayeredCylinder(83.0, [0.021, 0.026], ["pec", coat, 1], convention=convention)
    slots = sg.AxialSlot(0.2, 0.01, 0.017, 0.003), sg.AxialSlot(0.9, 0.06, 0.017, 0.003)
    value = coupling(1, 2, 0.7, 0.05, 0.017, 0.003, (83.0, 0.021, 0.026, coat), convention)
    assert value == pytest.approx(medium.slot_coupling(*slots, 1, 2), rel=1e-8, abs=0)


def test_the_papers_spectrum_is_the_conjugate_over_the_radius():
    terms = cylinder.paper_spectrum(30, 150, *PAPER[:3], 2.55, Z0)
    assert complex(sg.evaluate(terms.with_cut, {})) == pytest.approx(-8.848e-3 + 3.853e-3j, abs=1e-6)
    whole = complex(sg.evaluate(terms.with_cut + terms.without_cut, {}))
    assert whole == pytest.approx(by_linear_solve(30, 150, *PAPER).conjugate() / PAPER[1], rel=1e-12, abs=0)


@pytest.mark.parametrize("order", [-4, 0, 4])
def test_the_bare_spectrum(order):
    value = complex(sg.evaluate(cylinder.bare_spectral_function(order, 1.1, 1.7, 2.3, Z0), {}))
    assert value == pytest.approx(by_linear_solve(order, 1.1, 1.7, 2.3, 2.9, 1), rel=1e-12, abs=0)


@pytest.mark.parametrize(("p", "q"), [(1, 1), (3, 3), (1, 3), (1, 2), (4, 1)])
@pytest.mark.parametrize("shift", [-0.9, 0.4])
def test_the_weight_is_the_overlap_of_two_modes(p, q, shift):
    x, length = sp.Symbol("x", real=True), 1.3
    product = sg.lambdify(x, cylinder.slot_mode(p, x + shift, length) * cylinder.slot_mode(q, x, length))
    nodes, weights = np.polynomial.legendre.leggauss(30)
    half = (length - abs(shift)) / 2
    overlap = 2 * np.pi / length * half * weights @ product(half * nodes - shift / 2)
    assert complex(cylinder.coupling_weight(p, q, shift, length)) == pytest.approx(overlap, rel=1e-12, abs=0)


def test_bad_input_is_refused():
    with pytest.raises(sg.InputError, match="not its thickness"):
        cylinder.spectral_function(n, h, k0, 0.31, 0.002, eps, Z0)
    with pytest.raises(sg.InputError, match="convention"):
        cylinder.spectral_function(*ARGUMENTS, Z0, "jwt")
    with pytest.raises(sg.InputError, match="0 or 1"):
        cylinder.hankel_cross(n, a, b, 2)
