"""Slots on a cylinder, and its guided modes."""

import json
import re
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy import optimize, special

import symgf as sg
from campaigns.routes.cylinder import rod_modes, slot_rule

CASES = json.loads((Path(__file__).parents[2] / "data" / "cylinder.json").read_text())["cases"]
K0 = 2 * np.pi
COATED = sg.LayeredCylinder(K0, [0.4, 0.47], ["pec", 3 + 0.1j, 1])
SLOT = sg.AxialSlot(0, 0, 0.4, 0.04)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_reference(case):
    given, k0 = case["inputs"], sg.wavenumber(frequency=case["inputs"]["frequency"])
    cylinder = sg.LayeredCylinder(
        k0, [given["radius"], given["outer_radius"]], ["pec", complex(*given["eps"]), 1]
    )
    if case["kind"] == "surface_waves":
        assert cylinder.surface_waves(given["order"]).tolist() == pytest.approx(case["expected"], rel=1e-11)
        return
    if case["kind"] == "slot_coupling":
        slots = (
            sg.AxialSlot(*place, given["length"], given["width"])
            for place in ((0, 0), (given["dphi"], given["dz"]))
        )
        got = cylinder.slot_coupling(*slots, given["p"], given["q"])
    else:
        got = cylinder.surface_green(given["dphi"], given["dz"])
    assert got == pytest.approx(complex(*case["expected"]), rel=case["rtol"], abs=0)


def random_array(seed):
    rng = np.random.default_rng(seed)
    radii = np.cumsum(rng.uniform([0.1, 0.005, 0.005], [0.8, 0.2, 0.1]))
    eps = ["pec", *(rng.uniform(1, 6, 2) + 1j * rng.choice([0, 0.3], 2)), 1]
    places = np.column_stack([np.arange(3) * rng.uniform(0.7, 2), rng.uniform(-0.4, 0.4, 3)])
    sizes = rng.uniform([0.2, 0.005], [0.6, 0.05], (3, 2))
    return sg.LayeredCylinder(K0, radii, eps), [sg.AxialSlot(*row) for row in np.hstack([places, sizes])]


def test_symmetries_and_the_matrix():
    cylinder, slots = random_array(0)
    matrix, (a, _, b) = cylinder.coupling_matrix(slots, 3), slots
    assert np.array_equal(matrix, matrix.T)
    assert np.linalg.eigvalsh(matrix.real).max() < 0
    assert matrix[0, 1] == 0
    for p, q in ((1, 2), (3, 2), (1, 3)):
        mirrored, turned = (
            sg.AxialSlot(phi, z, b.length, b.width)
            for phi, z in ((b.phi, 2 * a.z - b.z), (4 * np.pi - b.phi, b.z))
        )
        values = (
            cylinder.slot_coupling(a, b, p, q),
            cylinder.slot_coupling(b, a, q, p),
            cylinder.slot_coupling(a, turned, p, q),
            cylinder.slot_coupling(a, mirrored, p, q) * (-1) ** (p + q),
        )
        assert values == pytest.approx([matrix[p - 1, 5 + q]] * 4, rel=2e-8, abs=0)


@pytest.mark.parametrize("place", [(0.9, 0), (0.9, 0.13), (0, 0.7), (np.pi, -0.5)])
def test_a_coupling_is_the_integral_of_the_green_function(place):
    other = sg.AxialSlot(*place, 0.3, 0.02)
    (phi, z, test), (phi_1, z_1, source) = (
        slot_rule(SLOT, 0.4, 2, (4, 11)),
        slot_rule(other, 0.4, 3 if place[1] else 2, (3, 11)),
    )
    expected = test @ COATED.surface_green(phi_1 - phi[:, None], z_1 - z[:, None]) @ source
    assert COATED.slot_coupling(SLOT, other, 2, 3 if place[1] else 2) == pytest.approx(
        expected, rel=1e-7, abs=0
    )


def test_a_slot_is_the_sum_of_parts_that_touch():
    """Side by side, and end to end, where the second mode is two first ones."""
    whole = COATED.coupling_matrix([SLOT], 2)
    strips = COATED.coupling_matrix([sg.AxialSlot(-0.0375, 0, 0.4, 0.01), sg.AxialSlot(0.0125, 0, 0.4, 0.03)])
    shares = np.sqrt([0.25, 0.75])
    assert shares @ strips @ shares == pytest.approx(whole[0, 0], rel=2e-8, abs=0)
    halves = COATED.coupling_matrix([sg.AxialSlot(0, z, 0.2, 0.04) for z in (-0.1, 0.1)])
    assert halves[0, 0] - halves[0, 1] == pytest.approx(whole[1, 1], rel=2e-8, abs=0)


def test_slots_that_reach_round_the_cylinder():
    ring = sg.AxialSlot(0, 0, 0.3, 0.8 * np.pi)
    parts = COATED.coupling_matrix(
        [sg.AxialSlot(phi, 0, 0.3, share * ring.width) for phi, share in ((1, 0.75), (1 + np.pi, 0.25))]
    )
    shares = np.sqrt([0.75, 0.25])
    assert shares @ parts @ shares == pytest.approx(COATED.slot_coupling(ring, ring), rel=2e-8, abs=0)


@pytest.mark.slow
def test_a_narrow_self_term_grows_as_the_logarithm_of_its_width(tools):
    narrow, narrower = (
        COATED.slot_coupling(slot, slot) / slot.width
        for slot in (sg.AxialSlot(0, 0, 0.4, w) for w in (1e-6, 1e-7))
    )
    slope = 1j * (K0**2 * (3 + 0.1j) - (np.pi / 0.4) ** 2) / (np.pi * K0 * tools.Z0)
    assert (narrower - narrow) / np.log(10) == pytest.approx(slope, rel=1e-4)


@pytest.mark.parametrize("radius", [1e-3, 0.4, 200 / K0])
def test_a_bare_slot_radiates_the_power_that_its_self_term_takes(radius):
    bare, slot = sg.LayeredCylinder(K0, [radius], ["pec", 1]), sg.AxialSlot(0, 0, 0.45, 2e-3)
    amplitude_2 = slot.length / (2 * slot.width)
    assert bare.radiated_power(slot) == pytest.approx(
        -bare.slot_coupling(slot, slot).real * amplitude_2 / 2, rel=2e-8
    )


@pytest.mark.slow
def test_a_large_lossy_cylinder_tends_to_the_grounded_slab():
    eps, dipole = [1, 3 + 1j, "pec"], sg.MagneticDipole([0, 0, 0], [0, 1, 0])
    along, across = np.array([0.3, 0, 0.2]), np.array([0, 0.3, 0.25])
    expected = (
        sg.LayeredPlane(4, [0.1, 0], eps).fields(dipole, np.column_stack([across, along, 0 * along])).H[:, 1]
    )
    values = [
        sg.LayeredCylinder(4, [a, a + 0.1], eps[::-1]).surface_green(across / a, along) for a in (12, 24, 48)
    ]
    assert np.tensordot([1, -6, 8], values, 1) / 3 == pytest.approx(expected, rel=1e-5)


def creeping_waves(size, dphi, dz):
    """G_zz Z₀ of bare metal of radius 1, with the sum over orders turned into residues at H′_ν(κ) = 0."""

    def slope(order, x):
        return mpmath.hankel1(order - 1, x) - order / x * mpmath.hankel1(order, x)

    total, (nodes, weights) = 0, np.polynomial.hermite.hermgauss(10)
    turn = np.exp(-0.25j * np.pi) * np.sqrt(2 * size / dphi)
    for h, weight in zip(turn * nodes[5:], 2 * turn * weights[5:] * np.exp(nodes[5:] ** 2), strict=True):
        x = np.sqrt(size**2 - h**2)
        order = mpmath.findroot(
            lambda order, x=x: slope(order, x),
            x + 1.0188 * (x / 2) ** (1 / 3) * np.exp(1j * np.pi / 3),
            tol=1e-22,
        )
        residue = (
            x
            * mpmath.hankel1(order, x)
            / mpmath.diff(lambda order, x=x: slope(order, x), order)
            / (1j * size)
        )
        total -= (
            weight
            * np.cos(h * dz)
            * 2
            * np.pi
            * residue
            * mpmath.cos(order * (np.pi - dphi))
            / mpmath.sin(np.pi * order)
        )
    return complex(total) / (4 * np.pi**2)


def test_deep_shadow_is_right_relative_to_itself(tools):
    got = sg.LayeredCylinder(200, [1], ["pec", 1]).surface_green([0.05, 3], 0.02)
    assert abs(got[1]) < 1e-6 * abs(got[0])
    with mpmath.workdps(20):
        assert got[1] * tools.Z0 == pytest.approx(creeping_waves(200, 3, 0.02), rel=1e-8, abs=0)


def test_a_shadow_that_is_too_deep_says_what_it_reached():
    with pytest.raises(sg.ConvergenceError, match=r"reached .*, short of rtol"):
        sg.LayeredCylinder(1500, [1, 1.002], ["pec", 3 + 2j, 1]).surface_green(3, 0)


@pytest.mark.parametrize(
    ("v", "eps", "order"), [(1, 2, 1), (2.4048, 2.1, 0), (30, 2.1, 0), (20, 1.05, 1), (40, 12, -3)]
)
def test_the_modes_of_a_rod(v, eps, order):
    got = sg.LayeredCylinder(v / np.sqrt(eps - 1), [1], [eps, 1]).surface_waves(order)
    assert got.tolist() == pytest.approx(rod_modes(v, eps, abs(order)).tolist(), rel=1e-11)


@pytest.mark.parametrize(
    ("order", "zero", "below"), [(0, special.jn_zeros(0, 1)[0], 0), (1, special.jn_zeros(1, 1)[0], 1)]
)
def test_modes_are_found_just_past_their_cut_off(order, zero, below):
    modes = [
        sg.LayeredCylinder(zero * (1 + step), [1], [2, 1]).surface_waves(order) for step in (-1e-9, 1e-9)
    ]
    assert list(map(len, modes)) == [below, below + 2]
    assert modes[1].min() > zero * (1 + 1e-9)


def test_a_rod_with_too_many_modes_is_refused_before_any_work():
    with pytest.raises(sg.ConvergenceError, match="past the limit of 20000"):
        sg.LayeredCylinder(7e4, [1], [2, 1]).surface_waves(1)


def coated_wire_modes(radii, eps, n):
    """From real transfer matrices of (E_z, H_z, E_φ, H_φ), in vacuum."""

    def waves(h, eps, r):
        q = eps * K0**2 - h**2
        x, columns = np.sqrt(abs(q)), []
        for ordinary, modified, slope, modified_slope, factor in (
            (special.jv, special.iv, special.jvp, special.ivp, 1),
            (special.yv, special.kv, special.yvp, special.kvp, -2 / np.pi),
        ):
            value = np.where(q > 0, ordinary(n, x * r), factor * modified(n, x * r))
            rate = K0 * x / q * np.where(q > 0, slope(n, x * r), factor * modified_slope(n, x * r))
            turn = h * n * value / (r * q)
            columns += [[value, 0 * h, turn, eps * rate], [0 * h, value, rate, turn]]
        return np.transpose(columns)

    def residual(h):
        h = np.atleast_1d(h)
        fields = np.broadcast_to(np.eye(4)[:, 1::2], (len(h), 4, 2))
        for inner, outer, own in zip(radii, radii[1:], eps, strict=False):
            fields = waves(h, own, outer) @ np.linalg.solve(waves(h, own, inner), fields)
        return np.linalg.det(np.concatenate([fields, waves(h, 1, radii[-1])[..., 2:]], axis=2)).squeeze()

    h = K0 * np.sqrt(1 + (max(eps) - 1) * np.linspace(2e-4, 1 - 1e-7, 1500) ** 2)
    changes = np.flatnonzero(np.diff(np.sign(residual(h))))
    return [optimize.brentq(residual, h[i], h[i + 1]) for i in changes[::-1]]


@pytest.mark.parametrize("order", [0, 1, 3])
@pytest.mark.parametrize("eps", [[1, 4], [6, 2.2]])
def test_the_modes_of_a_wire_with_two_coats(eps, order):
    expected = coated_wire_modes([0.2, 0.3, 0.6], eps, order)
    assert expected
    got = sg.LayeredCylinder(K0, [0.2, 0.3, 0.6], ["pec", *eps, 1]).surface_waves(order)
    assert got.tolist() == pytest.approx(expected, rel=1e-10)


def test_modes_with_loss_and_behind_an_air_gap(tools):
    def modes(loss, gap=1):
        return sg.LayeredCylinder(K0, [0.2, 0.3, 0.6], ["pec", gap, 4 + 1j * loss, 1]).surface_waves(1)

    assert len(modes(0)) == 3
    assert (modes(0.01).imag > 0).all()
    assert tools.error(modes(1e-5).real, modes(0)) < 1e-9
    assert tools.error((modes(0, 1.001) + modes(0, 0.999)) / 2, modes(0)) < 1e-7
    assert not sg.LayeredCylinder(K0, [0.2, 0.3], ["pec", 1, 1]).surface_waves(0).size


def test_the_plasmon_of_a_silver_wire():
    (h,) = sg.LayeredCylinder(K0, [0.01], [-18 + 0.5j, 1]).surface_waves(0)
    inner, outer = (0.01 * np.sqrt(h**2 - K0**2 * eps) for eps in (-18 + 0.5j, 1))
    assert (18 - 0.5j) * special.iv(1, inner) / (inner * special.iv(0, inner)) == pytest.approx(
        special.kv(1, outer) / (outer * special.kv(0, outer)), rel=1e-10
    )


BAD = [
    (lambda: COATED.slot_coupling(SLOT, sg.AxialSlot(0.05, 0.3, 0.4, 0.04)), "slot and other partly cover"),
    (lambda: COATED.slot_coupling(SLOT, sg.AxialSlot(2 * np.pi, 0, 0.3, 0.04)), "partly cover"),
    (
        lambda: COATED.coupling_matrix([SLOT, sg.AxialSlot(1, 0, 1, 0.1), SLOT]),
        "slots[0] and slots[2] are the same",
    ),
    (lambda: COATED.slot_coupling(SLOT, sg.AxialSlot(0, 1, 0.3, 2.6)), "more than the core's circumference"),
    (lambda: sg.LayeredCylinder(K0, [0.4], [3, 1]).slot_coupling(SLOT, SLOT), 'make the core "pec"'),
    (lambda: sg.LayeredCylinder(K0, [0.4], [3, 1]).surface_green(1, 0), 'make the core "pec"'),
    (lambda: COATED.surface_green([1, 2 * np.pi], 0), "is the source point"),
    (lambda: COATED.slot_coupling(SLOT, SLOT, 0, 1), "p = 0 must be an integer from 1"),
    (lambda: COATED.slot_coupling(SLOT, (0, 1)), "other = (0, 1) must be an AxialSlot"),
    (lambda: COATED.coupling_matrix([], 2), "one or more AxialSlots"),
    (lambda: COATED.surface_waves(1.5), "order = 1.5 must be an integer"),
    (lambda: sg.AxialSlot(0, 0, 0.4, 0), "width = 0.0 must be positive"),
]


@pytest.mark.parametrize(("call", "message"), BAD, ids=[message for _, message in BAD])
def test_bad_input_is_refused_with_the_mend(call, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        call()
