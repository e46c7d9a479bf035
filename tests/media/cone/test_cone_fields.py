"""Each test here can see one of the faults that a cone's series may have."""

import json
from pathlib import Path

import mpmath
import numpy as np
import pytest

import symgf as sg
from campaigns.routes.cone import walls_of
from symgf.media.cone import series

CASES = json.loads((Path(__file__).parents[2] / "data" / "cone.json").read_text())["cases"]
FIELDS = ("electric", "magnetic")
MIRROR = np.array([1, 1, -1])
MEDIA = {
    "needle": sg.Cone(2.3, np.radians(1)),
    "cone": sg.Cone(2.3, 0.9, 2 + 0.3j, mu=1.4),
    "horn": sg.Cone(14.0, np.radians(170)),
    "open": sg.Bicone(2.3, 0.5, 1.8, 1.5 + 0.1j),
    "short": sg.Bicone(2.3, 0.02, 2.9, apex="short"),
    "north": sg.Bicone(4.1, 0.4, 1.0, apex="short"),
    "south": sg.Bicone(4.1, 2.0, 2.9),
}
each_medium = pytest.mark.parametrize("medium", MEDIA.values(), ids=MEDIA)


def across(medium, share):
    low, high = [*walls_of(medium), np.pi][:2]
    return low + share * (high - low)


def from_case(case, convention="physics", **options):
    inputs, turned = dict(case["inputs"]), np.conj if convention == "engineering" else np.asarray
    eps = turned(complex(*inputs.get("k", (1, 0))) ** 2)
    if "theta0" in inputs:
        medium = sg.Cone(1, inputs["theta0"], eps, convention=convention)
    else:
        apex = inputs.get("apex", "open")
        medium = sg.Bicone(1, inputs["theta1"], inputs["theta2"], eps, apex, convention=convention)
    if case["kind"].endswith("degrees"):
        return abs(medium.degrees(inputs["m"], 8, inputs["boundary"]) / case["expected"] - 1).max()
    got = turned(np.array(medium.green(inputs["r"], inputs["r_src"], inputs["field"], **options), complex))
    expected = np.array(case["expected"]) @ [1, 1j]
    return np.linalg.norm(got - expected) / np.linalg.norm(expected)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_the_reference(case):
    is_degrees = case["kind"].endswith("degrees")
    assert from_case(case) < (1e-13 if is_degrees else 1e-8)
    assert from_case(case, "engineering") < 1e-8
    assert from_case(case, rtol=1e-11) < 1e-11


def image(k, r, r_src, field):
    """What a conducting plane z = 0 scatters."""
    return -sg.FreeSpace(1, k * k).green(r, r_src * MIRROR, field, rtol=1e-13) * MIRROR


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("k", [0.01, 2.5, 3 + 1j, 40])
def test_a_plane_obeys_image_theory(tools, k, field):
    plane, source = sg.Cone(1, np.pi / 2, k * k), tools.point(0.8, 2.1, 0.4)
    radii, thetas = np.array([1e-6, 0.3, 0.8, 0.8 + 1e-9, 0.85, 3])[:, None], [np.pi / 2, 1.9, 2.1, np.pi]
    points = np.vstack([tools.point(radii, thetas, 1.3).reshape(-1, 3), source + 1e-7, source + 0.02])
    scattered = image(k, points, source, field)
    total = scattered + sg.FreeSpace(1, k * k).green(points, source, field)
    assert tools.error(plane.green(points, source, field), total, (1, 2)) < 1e-8
    assert tools.error(plane.green(points, source, field, "scattered"), scattered, (1, 2)) < 1e-8


@pytest.mark.parametrize("theta", [np.radians(95), 2.0, np.pi])
def test_a_plane_scatters_its_image_at_the_source_itself(tools, theta):
    source = tools.point(0.7, theta, 0.3)
    for field in FIELDS:
        got = sg.Cone(2.5, np.pi / 2).green(source, source, field, "scattered")
        assert tools.error(got, image(2.5, source, source, field)) < 1e-8


def test_a_slot_in_a_plane_radiates_twice_its_free_field(tools):
    plane, free = sg.Cone(3.3, np.pi / 2), sg.FreeSpace(3.3)
    slot = sg.MagneticDipole(tools.point(0.7, np.pi / 2, 0.3), [1, 2j, 0])
    points = tools.point(np.array([0.2, 0.7, 1.1])[:, None], [np.pi / 2, 1.7, 3], 0.6)
    for got, expected in zip(plane.fields(slot, points), free.fields(slot, points), strict=True):
        assert tools.error(got, 2 * expected, -1) < 1e-8
    thetas = np.array([np.pi / 2, 2, np.pi, -2.2])
    assert (
        tools.error(plane.far_field(slot, thetas, 1), 2 * np.array(free.far_field(slot, thetas, 1)), 0) < 1e-8
    )
    assert plane.radiated_power(slot) == pytest.approx(2 * free.radiated_power(slot), rel=1e-8, abs=0)
    assert not np.any(plane.far_field(slot, [0, 1.5]))


@pytest.mark.parametrize("direction", [[0, 0, 1.0], [0.6, 0, 0.8], [1.0, 0, 0]])
def test_a_plane_reflects_a_plane_wave(tools, direction):
    k, polarization = 5.2, np.cross(direction, [0.3, 1, 0.2j])
    points = tools.point(np.array([1e-4, 1, 20])[:, None], [1.6, 2.2, np.pi], 0.7)
    wave = sg.PlaneWave(direction, polarization)
    reflected = -polarization * MIRROR * np.exp(1j * k * points @ (direction * MIRROR))[..., None]
    incident = polarization * np.exp(1j * k * points @ direction)[..., None]
    assert tools.error(sg.Cone(k, np.pi / 2).fields(wave, points).E, incident + reflected, -1) < 1e-8
    assert tools.error(sg.Cone(k, np.pi / 2).fields(wave, points, "scattered").E, reflected, -1) < 1e-8


@pytest.mark.slow
def test_a_plane_in_thirty_digits():
    plane, point, source = sg.Cone(1.5, np.pi / 2), np.array([1e-4, 2e-4, 0]), np.array([0.3, 0.5, -0.6])
    cone = sg.Cone(1.5, 1.1)
    with mpmath.workdps(40):
        got, back = cone.green(point, source, digits=30), cone.green(source, point, digits=35)
        assert abs(got - back.T).max() < 1e-30 * abs(got).max()
        # The plane's angle is π/2 only to a double's rounding.
        free = sg.FreeSpace(1.5)
        expected = (
            free.green(point, source, digits=20) - free.green(point, source * MIRROR, digits=20) * MIRROR
        )
        assert abs(plane.green(point, source, digits=20) - expected).max() < 2e-15 * abs(expected).max()


@each_medium
def test_the_walls_conduct(tools, medium):
    position, moment = tools.point(0.9, across(medium, 0.45), 0.3), [1, 2j, -1.5]
    sources = [sg.ElectricDipole(position, moment), sg.MagneticDipole(position, moment)]
    sources.append(sg.PlaneWave(-position, np.cross(position, moment)))
    for wall in walls_of(medium):
        points, normal = tools.point(np.array([0.5, 0.9, 1.4]), wall, 1.1), tools.tangents(wall, 1.1)[0]
        for source in sources:
            E, H = medium.fields(source, points)
            assert (abs(np.cross(E, normal)).max(axis=1) < 1e-8 * abs(E).max(axis=1)).all()
            assert (abs(H @ normal) < 1e-8 * abs(H).max(axis=1)).all()


@each_medium
def test_reciprocity(tools, medium):
    first, second = tools.point(0.9, across(medium, 0.3), 0.3), tools.point(0.9, across(medium, 0.8), 2.3)
    for other in (second, 1.3 * second):
        assert tools.error(medium.green(first, other), medium.green(other, first).T) < 2e-8
        electric, magnetic = sg.ElectricDipole(first, [1, 2j, 3]), sg.MagneticDipole(other, [2, -1, 1j])
        E, H = medium.fields(magnetic, first).E, medium.fields(electric, other).H
        assert E @ electric.moment == pytest.approx(-H @ magnetic.moment, rel=1e-7, abs=0)


@each_medium
def test_maxwells_equations(tools, medium):
    source, point = tools.point(0.9, across(medium, 0.3), 0.3), tools.point(0.6, across(medium, 0.6), 1.3)
    curl = tools.curl(lambda at: medium.green(at, source, rtol=1e-11), point, 2e-4)
    assert tools.error(curl, medium.green(point, source, "magnetic")) < 1e-7
    curl = tools.curl(lambda at: medium.green(at, source, "magnetic", rtol=1e-11), point, 2e-4)
    assert tools.error(curl, medium.k0**2 * medium.eps * medium.mu * medium.green(point, source)) < 1e-7


@each_medium
def test_the_field_is_continuous_across_the_sources_radius(tools, medium):
    """Without its TEM wave, a bicone's H jumps there."""
    source = tools.point(0.9, across(medium, 0.3), 0.3)
    points = tools.point(0.9 * np.array([1 - 1e-11, 1 + 1e-11]), across(medium, 0.7), 1.9)
    for dipole in (sg.ElectricDipole, sg.MagneticDipole):
        for inside, outside in medium.fields(dipole(source, [1, 2j, -1]), points):
            assert tools.error(inside, outside) < 2e-8


@pytest.mark.parametrize("apex", ["open", "short"])
@pytest.mark.parametrize("field", FIELDS)
def test_large_loss_hides_the_walls(tools, apex, field):
    """The series must then sum to the free dyadic, which it does only with the TEM wave."""
    eps, point, source = (2 + 14j) ** 2, tools.point(1.2, 1.5, 0.2), tools.point(1.6, 1.6, 0.3)
    expected = sg.FreeSpace(1, eps).green(point, source, field)
    assert tools.error(sg.Bicone(1, 0.4, 2.7, eps, apex).green(point, source, field), expected) < 1e-8


@pytest.mark.slow
def test_where_loss_makes_the_terms_cancel_the_precision_rises(tools, monkeypatch):
    k, point, source = 2 + 10j, tools.point(0.8, 2.0, 0), tools.point(8, 2.0, 3)
    bits, nodes = [], series.node_count
    monkeypatch.setattr(series, "node_count", lambda own: bits.append(own.bits) or nodes(own))
    expected = image(k, point, source, "electric") + sg.FreeSpace(1, k * k).green(point, source)
    assert tools.error(sg.Cone(1, np.pi / 2, k * k).green(point, source, rtol=1e-10), expected) < 1e-10
    assert bits[0] == 53 < bits[-1]


@pytest.mark.parametrize(
    ("medium", "here", "there", "rtol", "expected"),
    [
        (sg.Bicone(1e-5, 1.5, 1.55, apex="short"), (0.62, 1.5, 0), (1, 1.5, 0), 1e-8, -0.0197405043),
        (sg.Cone(1e-3, np.radians(179)), (0.5, 3.13, 0), (1, 3.135, 0), 1e-4, -3.889e-31),
    ],
)
def test_a_narrow_regions_late_tm_modes_count_near_the_tip(tools, medium, here, there, rtol, expected):
    """The values are from a spectral-element solution of the angular problem."""
    got = medium.green(tools.point(*here), tools.point(*there), rtol=rtol)[0, 0].real
    assert got == pytest.approx(expected, rel=3 * rtol, abs=0)


@pytest.mark.parametrize("walls", [(1.5, 1.55), (0.3, 0.4), (3.1,)])
def test_a_loose_tolerance_is_met_at_every_frequency(tools, walls):
    medium = (sg.Cone if len(walls) == 1 else sg.Bicone)([1e-6, 1e-3, 0.1], *walls)
    source = tools.point(1, across(medium, 0.2), 0)
    points = tools.point(np.array([0.1, 0.4, 0.62, 0.72, 0.85])[:, None], across(medium, 0.3), [0, 0.1])
    for dipole in (sg.ElectricDipole, sg.MagneticDipole):
        loose, tight = (medium.fields(dipole(source, [1, 2, 3]), points, rtol=rtol) for rtol in (1e-3, 1e-8))
        assert tools.error(loose, tight, -1) < 1e-3


@pytest.mark.slow
def test_many_digits_on_the_axis_need_few_orders(tools):
    cone, place, source = sg.Cone(20.0, 0.4), tools.point(1, np.pi, 0), tools.point(1.2, 2, 1)
    assert tools.error(cone.green(place, source, digits=20).astype(complex), cone.green(place, source)) < 1e-8


def test_the_apex_has_no_current_if_open_and_no_voltage_if_shorted(tools):
    source, radii = sg.ElectricDipole(tools.point(1, 1.2, 0), [0, 0, 1]), np.array([1e-6, 1e-7])
    for apex, steady in (("open", 0), ("short", 1)):
        fields = sg.Bicone(2.0, 0.5, 1.9, apex=apex).fields(source, tools.point(radii, 1.0, 1.5))
        line = np.linalg.norm(fields, axis=-1) * radii
        assert line[steady, 1] == pytest.approx(line[steady, 0], rel=1e-3)
        assert line[1 - steady, 1] < 0.3 * line[1 - steady, 0]


@pytest.mark.parametrize("theta0", [0.3, 1.2, 2.9])
def test_the_field_at_the_tip_has_the_lowest_degrees_power(tools, theta0):
    cone, radii = sg.Cone(2.0, theta0), np.array([1e-12, 1e-13])
    E = cone.fields(sg.ElectricDipole(tools.point(1, 3.05, 0), [1, 0, 1]), tools.point(radii, 3.0, 1)).E
    power = np.log10(np.linalg.norm(E[0]) / np.linalg.norm(E[1]))
    assert power == pytest.approx(min(cone.degrees(0, 1)[0] - 1, cone.degrees(1, 1, "neumann")[0]), abs=1e-3)


@pytest.mark.parametrize(
    "name", ["horn", *(pytest.param(name, marks=pytest.mark.slow) for name in ("needle", "short", "south"))]
)
@pytest.mark.parametrize("dipole", [sg.ElectricDipole, sg.MagneticDipole])
def test_the_power_given_is_the_power_radiated(tools, name, dipole):
    medium = MEDIA[name]
    source = dipole(tools.point(1.3, across(medium, 0.6), 0.3), [1, 2j, -1])
    echo = medium.fields(source, source.position, "scattered")[dipole is sg.MagneticDipole]
    given = sg.FreeSpace(medium.k0).radiated_power(source) - (source.moment.conj() @ echo).real / 2
    assert medium.radiated_power(source) == pytest.approx(given, rel=1e-7, abs=0)
    nodes, weights = np.polynomial.legendre.leggauss(120 if name == "needle" else 40)
    thetas = across(medium, (nodes + 1) / 2)
    pattern = medium.directivity(source, thetas[:, None], np.linspace(0, 2 * np.pi, 24, endpoint=False))
    mean = (weights * np.sin(thetas)) @ pattern.mean(axis=1) * (across(medium, 1) - across(medium, 0)) / 4
    assert mean == pytest.approx(1, rel=1e-7)


@pytest.mark.parametrize("name", ["cone", "horn", "short"])
def test_the_far_field_is_the_limit_of_the_field(tools, name):
    medium = sg.Cone(2.3, 0.9) if name == "cone" else MEDIA[name]
    source, theta, far = (
        sg.ElectricDipole(tools.point(1, across(medium, 0.4), 0), [1, 2j, 1]),
        across(medium, 0.7),
        2.0**21,
    )
    E = medium.fields(source, tools.point(far, theta, 0.8), rtol=1e-6).E * far * np.exp(-1j * medium.k0 * far)
    assert tools.error(medium.far_field(source, theta, 0.8), np.array(tools.tangents(theta, 0.8)) @ E) < 2e-5


def test_the_axis_is_the_limit_of_its_neighbours(tools):
    cone, source = MEDIA["cone"], np.array([0, 0, -0.8])
    points = tools.point(np.array([0.3, 0.79, 2])[:, None], np.pi - np.array([0, 1e-10]), 0.7) * [
        [0, 0, 1],
        [1, 1, 1],
    ]
    E, H = cone.fields(sg.ElectricDipole(source, [0, 0, 1]), points)
    assert tools.error(E[:, 0], E[:, 1], -1) < 1e-7 and not H[:, 0].any()


def test_a_sweep_is_its_frequencies_one_by_one(tools):
    medium, ends = (
        sg.Bicone([1.0, 3.0], 0.5, 2.0, lambda k0: 2 + 0.1j / k0),
        tools.point(np.array([0.5, 1]), 1, [0, 1]),
    )
    assert (medium.green(*ends) == [medium.at(k0).green(*ends) for k0 in (1.0, 3.0)]).all()


def test_the_metal_and_the_bottom_of_a_horn_have_no_field():
    source = sg.ElectricDipole([0.05, 0, -1], [1, 0, 0])
    for part in ("total", "scattered"):
        assert not np.any(MEDIA["horn"].fields(source, [[0, 0, 1], [1, 0, -1]], part))
    assert not np.any(MEDIA["horn"].fields(source, [0, 0, 0]))
    expected = -sg.FreeSpace(14.0).fields(source, [0, 0, 0]).E
    assert pytest.approx(expected) == MEDIA["horn"].fields(source, [0, 0, 0], "scattered").E


def test_beside_a_slot_the_error_says_what_was_reached(tools, monkeypatch):
    monkeypatch.setattr(series, "_MAX_DEGREE", 200)
    cone = sg.Cone(1.0, np.radians(178))
    slot = sg.MagneticDipole(tools.point(1, cone.theta0, 0), [0, 1, 0])
    with pytest.raises(sg.ConvergenceError, match=r"reached .* one spot of a wall"):
        cone.fields(slot, tools.point(1, cone.theta0, 1e-3))


CONE, DIPOLE = MEDIA["cone"], sg.ElectricDipole([0, 0, -1], [1, 0, 0])
ON_WALL = [np.sin(0.9), 0, np.cos(0.9)]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: sg.Cone(1, 30), r"radians, so for 30° give 0.523599"),
        (lambda: sg.Cone(1, 0), "between 0 and π"),
        (lambda: sg.Cone(1, np.pi), "between 0 and π"),
        (lambda: sg.Cone(1, np.nan), "not finite"),
        (lambda: sg.Cone(1, 3.141), "narrower"),
        (lambda: sg.Cone(1, 1, 2 - 1j), "gain"),
        (lambda: sg.Bicone(1, 2, 1), "must exceed theta1"),
        (lambda: sg.Bicone(1, 30, 100), "radians"),
        (lambda: sg.Bicone(1, 1, 2, apex="closed"), "apex"),
        (lambda: CONE.green([0, 0, -1], [0, 0, 1]), "inside the metal"),
        (lambda: CONE.green([0, 0, -1], [0, 0, 0]), "the tip"),
        (lambda: CONE.fields(DIPOLE, [[1, 0, 0], [0, 0, 0]]), r"points\[1\].* the tip"),
        (lambda: CONE.green([0, 0, -1e-200], [0, 0, -1]), "the tip"),
        (lambda: CONE.green(ON_WALL, ON_WALL, part="scattered"), "meets its own image"),
        (lambda: CONE.directivity(sg.ElectricDipole(ON_WALL, ON_WALL), 2), "shorted"),
        (lambda: CONE.fields(DIPOLE, DIPOLE.position), "source point"),
        (lambda: CONE.fields(sg.PlaneWave([0, 0, -1], [1, 0, 0]), [1, 0, 0]), "from inside the metal"),
        (lambda: CONE.far_field(sg.PlaneWave([0, 0, 1], [1, 0, 0]), 2), "no far field"),
        (lambda: CONE.far_field(sg.RingSlot(1), 2), "must be one of"),
        (lambda: CONE.at(1e6).green([1, 0, 0], [0, 2, 0]), "past the limit"),
        (lambda: CONE.at(1e6).far_field(DIPOLE, 2), "past the limit"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(sg.InputError, match=message):
        action()
