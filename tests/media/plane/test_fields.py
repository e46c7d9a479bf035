"""Plane layers against reference values, their own laws, and integrals along the real axis."""

import json
import pickle
import re
from pathlib import Path

import mpmath
import numpy as np
import pytest

import symgf as sg
from campaigns.routes.plane import dipoles

CASES = json.loads((Path(__file__).parents[2] / "data" / "buried.json").read_text())["cases"]
K0, K_100_HZ = 2 * np.pi, sg.wavenumber(frequency=100)
SEA, SEABED = (eps + 1j * sigma * 376.73 / K_100_HZ for eps, sigma in ((80, 3.3), (10, 1)))
# Each with the wavelength that its distances are measured in.
HARD = {
    "guiding slab": (sg.LayeredPlane(K0, [0, -0.5], [1, 12, 2.25]), 1),
    "grounded slab": (sg.LayeredPlane(K0, [0, -0.3], [1, 4, "pec"]), 1),
    "silver": (sg.LayeredPlane(K0, [0], [1, -18 + 0.5j]), 1),
    "lossless film": (sg.LayeredPlane(K0, [0, -0.03], [1, -10, 2.25]), 1),
    "copper": (sg.LayeredPlane(K0, [0, -0.01], [1, 4.4, 1 + 1e8j]), 1),
    "sea": (sg.LayeredPlane(K_100_HZ, [0, -100], [1, SEA, SEABED]), 174),
    "sea, by the air's wavelength": (sg.LayeredPlane(K_100_HZ, [0], [1, SEA]), 3e6),
}
STACK = sg.LayeredPlane(3.0, [0.2, -0.4, -1], [1.2, 4 + 0.3j, -3 + 1j, 2.5], [1, 1.5 + 0.1j, 1, 1.2])


def material(pair):
    return pair if pair == "pec" else complex(*pair)


def random_plane(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 6)
    eps = [*(rng.uniform(1, 12, count) + 1j * rng.choice([0, 0.05, 3], count))]
    eps[rng.integers(1, count)] = rng.choice([eps[-1], -rng.uniform(0.3, 20) + 0.4j])
    eps[0], mu = eps[0].real, rng.choice([1, 1, 2 + 0.1j], count)
    eps[-1], mu[0] = "pec" if seed % 3 == 0 else eps[-1], 1
    interfaces = 0.3 - np.cumsum(rng.uniform(0.02, 0.6, count - 1))
    points = rng.uniform([-2, -2, interfaces[-1] - 0.4 * (seed % 3 > 0)], [2, 2, 0.6], (2, 8, 3))
    return sg.LayeredPlane(rng.uniform(1, 8), interfaces, eps, mu), *points


def value_at(plane, name, points):
    values = np.broadcast_to(np.array(getattr(plane, name), object), len(plane.eps))
    return values[np.searchsorted(-plane.interfaces, -np.asarray(points)[..., 2])].astype(complex)


@pytest.mark.parametrize("case", CASES[:4], ids=lambda case: case["id"])
@pytest.mark.parametrize("rtol", [1e-8, 1e-11])
def test_reference(case, rtol, tools):
    inputs = case["inputs"]
    plane = sg.LayeredPlane(inputs["k0"], inputs["interfaces"], list(map(material, inputs["eps"])))
    got = plane.green(inputs["r"], inputs["r_src"], rtol=rtol)
    assert tools.error(got, np.array(case["expected"]) @ [1, 1j]) < rtol


@pytest.mark.parametrize("seed", range(6))
def test_reciprocity(seed, tools):
    plane, a, b = random_plane(seed)
    forth, back = (plane.green(p, q) * value_at(plane, "mu", q)[:, None, None] for p, q in ((a, b), (b, a)))
    assert tools.error(forth, back.swapaxes(1, 2), axis=(1, 2)) < 2e-8
    electric, magnetic = sg.ElectricDipole(a[0], [1, 2j, -1]), sg.MagneticDipole(b[0], [0.3, 1, 1j])
    reaction = plane.fields(magnetic, a[0]).E @ electric.moment
    assert plane.fields(electric, b[0]).H @ magnetic.moment == pytest.approx(-reaction, rel=1e-7)


# With the seed 19, doubles do not suffice on the last interface.
@pytest.mark.parametrize(
    ("seed", "count"), [(12, 8), (13, 8), (14, 8), pytest.param(19, 1, marks=pytest.mark.slow)]
)
def test_continuity(seed, count, tools):
    plane, points, (position, *_) = random_plane(seed)
    points = points[:count]
    wave = sg.PlaneWave([0.6, 0, -0.8], [0.8, 1j, 0.6])
    for source in (sg.ElectricDipole(position, [1, 2j, -1]), sg.MagneticDipole(position, [1, 0, 1]), wave):
        for index, height in enumerate(plane.interfaces):
            on, under = (points * [1, 1, 0] + [0, 0, height - drop] for drop in (0, 1e-12))
            upper, lower = plane.fields(source, on), plane.fields(source, under)
            if isinstance(plane.eps[index + 1], str):
                assert not np.any(lower)
                assert abs(upper.E[:, :2]).max() < 1e-8 * tools.Z0 * abs(upper.H).max()
                continue
            for above, below, name in zip(upper, lower, ("eps", "mu"), strict=True):
                below[:, 2] *= value_at(plane, name, under) / value_at(plane, name, on)
                assert tools.error(below, above, axis=1) < 1e-7


def test_the_magnetic_dyadic_is_the_curl_of_the_electric(tools):
    source = [0.1, -0.2, -0.1]
    for point in np.array([[0.5, 0.3, 0.6], [0.4, 0.4, -0.2], [0.1, -0.2, -0.7], [-1, 0.3, -1.4]]):
        curl = tools.curl(lambda r: STACK.green(r, source), point, 1e-3)
        assert tools.error(STACK.green(point, source, "magnetic"), curl) < 1e-8


@pytest.mark.parametrize("field", ["electric", "magnetic"])
def test_image_theory(field, tools):
    rng = np.random.default_rng(1)
    points = 10 ** rng.uniform(-3, 1.7, (60, 3)) * [1, -1, 0.02]
    sources = 10 ** rng.uniform(-3, 0, (60, 3))
    sources[:6, 2] = points[:6, 2] = 0
    image = sg.FreeSpace(K0, 2).green(points, sources * [1, 1, -1], field) * [-1, -1, 1]
    got = sg.LayeredPlane(K0, [0], [2, "pec"]).green(points, sources, field, "scattered")
    assert tools.error(got, image, axis=(1, 2)) < 1e-8


def test_image_theory_in_thirty_digits():
    point, source = [0.75, -0.5, 0.125], np.array([0, 0.25, 0.25])
    got = sg.LayeredPlane(K0, [0], [2, "pec"]).green(point, source, part="scattered", digits=30)
    with mpmath.workdps(40):
        image = sg.FreeSpace(K0, 2).green(point, source * [1, 1, -1], digits=35) * [-1, -1, 1]
        assert abs(got - image).max() < 1e-30 * abs(image).max()


@pytest.mark.parametrize(
    ("interfaces", "eps", "mu"),
    [
        ([0, -0.03], [1 + 0.01j, -0.6 + 0.02j, 1 + 0.01j], 1),
        ([0, -0.02, -0.04], [1 + 0.01j, -1.8 + 0.05j, 2.25, -1.8 + 0.05j], 1),
        ([0], [1 + 0.01j, -1.05 + 0.01j], 1),
        ([0], [1 + 0.01j, -2 + 0.05j], [1, -1.5 + 0.05j]),
        ([0, -0.2], [1 + 0.01j, -1 + 0.01j, 1 + 0.01j], [1, -1 + 0.01j, 1]),
        ([0, -0.1], [1 + 0.01j, 0.01 + 0.01j, -50 + 2j], 1),
    ],
    ids=["backward film", "backward gap", "slow plasmon", "negative index", "lens", "epsilon near zero"],
)
def test_the_path_passes_each_pole_on_its_proper_side(interfaces, eps, mu):
    plane = sg.LayeredPlane(K0, interfaces, eps, mu)
    for offset in (0, 0.05, 0.7, 3):
        ends = np.array([[offset, 0, 0.03], [0, 0, 0.02]])
        got, expected = plane.green(*ends, part="scattered"), dipoles(plane, *ends, False, 0.9)
        assert abs(got - expected[:3, :3] / (1j * K0)).max() < 1e-8 * abs(got).max()


@pytest.mark.parametrize(
    "name",
    [
        "guiding slab",
        "grounded slab",
        "silver",
        pytest.param("lossless film", marks=pytest.mark.slow),
        pytest.param("copper", marks=pytest.mark.slow),
        pytest.param("sea", marks=pytest.mark.slow),
        pytest.param("sea, by the air's wavelength", marks=pytest.mark.slow),
    ],
)
def test_hard_cases_are_reciprocal_and_continuous(name, tools):
    plane, wavelength = HARD[name]
    offsets = np.array([0, 1e-3, 0.1, 2, 50])[:, None] * [0.6, 0.8, 0] * wavelength
    above, below = np.array([[0, 0, 1e-3], [0, 0, -1e-3 if wavelength < 1e3 else -1e-5]]) * wavelength
    # Reciprocity goes both ways, so one pair across the interface serves for both.
    for source, points in ((above * 1.5, (above, below)), (below * 1.5, (below,))):
        for point in points:
            back = plane.green(source, offsets + point).swapaxes(1, 2)
            assert tools.error(plane.green(offsets + point, source), back, axis=(1, 2)) < 2e-8
        upper, lower = (plane.green(offsets - [0, 0, drop], source, "magnetic") for drop in (0, 1e-200))
        assert tools.error(lower, upper, axis=(1, 2)) < 2e-8


@pytest.mark.parametrize("name", [pytest.param("guiding slab", marks=pytest.mark.slow), "sea"])
def test_doubles_agree_with_more_digits_at_fifty_wavelengths(name, tools):
    plane, wavelength = HARD[name]
    ends = np.array([[30, 40, -1e-3], [0, 0, 1e-3]]) * wavelength
    assert tools.error(plane.green(*ends), plane.green(*ends, digits=12).astype(complex)) < 1e-8


def test_a_point_gets_the_same_value_alone_and_among_others(tools):
    rng = np.random.default_rng(5)
    scattered = rng.uniform(-2, 2, (120, 3))
    level = np.column_stack([rng.uniform(0, 6, (900, 2)), np.full(900, 0.21)])
    for points in (scattered, level):
        together = STACK.green(points, [0, 0, 0.19])
        alone = [STACK.green(point, [0, 0, 0.19]) for point in points[:: len(points) // 6]]
        assert tools.error(together[:: len(points) // 6], alone, axis=(1, 2)) < 1e-10


def test_lossless_layers_are_the_limit_of_slight_loss_and_slight_gain(tools):
    def green(loss):
        plane = sg.LayeredPlane(K0, [0, -0.5], [1, 12 + 1j * loss, 2.25 + 1j * loss], allow_gain=True)
        return plane.green([[4, 1, 0.1], [0.3, 0, -0.6]], [0, 0, -0.2])

    steps = [green(loss) for loss in (-2e-3, -1e-3, 1e-3, 2e-3)]
    assert tools.error(np.tensordot([-1, 4, 4, -1], steps, 1) / 6, green(0), axis=(1, 2)) < 1e-8


def test_a_faint_induction_matches_its_closed_form():
    """Wait's low-induction limit for a vertical loop: H_s/H_p → γ²ρ²/4, with γ² = −k²."""
    eps = 1 + 1e-7j * 376.73 / K_100_HZ
    plane, loop = sg.LayeredPlane(K_100_HZ, [0], [1, eps]), sg.MagneticDipole([0, 0, 0], [0, 0, 1])
    secondary = plane.fields(loop, [1, 0, 0], "scattered").H[2]
    ratio = secondary / sg.FreeSpace(K_100_HZ).fields(loop, [1, 0, 0]).H[2]
    assert ratio == pytest.approx(-(K_100_HZ**2) * (eps - 1) / 4, rel=1e-4, abs=0)


def test_what_a_dipole_gives_is_what_reaches_the_two_half_spaces(tools):
    plane = sg.LayeredPlane(K0, [0, -0.2], [1, 1.7, 4], [1, 1, 1.3])
    for position in ([0.2, 0, 0.1], [0, 0, -0.05]):
        dipole, eps = sg.ElectricDipole(position, [1, 1j, 2]), plane.eps[position[2] < 0]
        work = -(plane.fields(dipole, position, "scattered").E @ dipole.moment.conj()).real / 2
        assert plane.radiated_power(dipole) == pytest.approx(
            work + sg.FreeSpace(K0, eps).radiated_power(dipole), rel=1e-8
        )


def test_directivity_weighs_each_half_space_by_its_impedance():
    monopole = sg.ElectricDipole([0, 0, 0], [0, 0, 1])
    assert sg.LayeredPlane(K0, [0], [1, "pec"]).directivity(monopole, [np.pi / 2, 2]) == pytest.approx([3, 0])
    theta = np.linspace(0, np.pi, 20001)
    values = sg.LayeredPlane(K0, [0], [1, 2.25]).directivity(monopole, theta)
    assert np.trapezoid(values * np.sin(theta), theta) / 2 == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize(
    ("kind", "height"),
    [
        (sg.MagneticDipole, -0.1),
        pytest.param(sg.ElectricDipole, 0.5, marks=pytest.mark.slow),
        pytest.param(sg.ElectricDipole, -1.3, marks=pytest.mark.slow),
    ],
)
def test_the_far_field_is_the_limit_of_the_near_field(kind, height, tools):
    dipole, theta = kind([0.2, -0.1, height], [1, 2j, -1]), np.array([0, 0.4, 1.2, 2.8])
    k = 3 * np.sqrt(np.where(theta < np.pi / 2, 1.2, 2.5 * 1.2))
    near = [
        STACK.fields(dipole, tools.point(r, theta, 0.7)).E * (r * np.exp(-1j * k * r))[:, None]
        for r in (2000, 4000)
    ]
    limit = [((2 * near[1] - near[0]) * unit).sum(axis=1) for unit in tools.tangents(theta, 0.7)]
    assert tools.error(STACK.far_field(dipole, theta, 0.7), limit, axis=0) < 1e-3


def test_reflection_follows_fresnel(tools):
    theta, eps = np.linspace(0, np.pi / 2, 7), 15 + 1.5j
    c, root = np.cos(theta), np.sqrt(eps - np.sin(theta) ** 2)
    expected = (c - root) / (c + root), (eps * c - root) / (eps * c + root)
    assert tools.error(sg.LayeredPlane(K0, [3], [1, eps]).reflection(theta), expected, axis=()) < 1e-12
    assert sg.LayeredPlane(K0, [0, -0.125], [1, 1, "pec"]).reflection(0) == pytest.approx((-1j, 1j))
    assert abs(sg.LayeredPlane(K0, [0], [1, 4]).reflection(np.arctan(2)).tm) < 1e-15
    assert np.abs(sg.LayeredPlane(K0, [0, -1 / 6], [1, 2.25, 2.25**2]).reflection()).max() < 1e-15


def test_a_gap_at_its_critical_angle_tunnels_as_it_should():
    plane, depth = sg.LayeredPlane(K0, [0, -0.3], [2, 1, 2]), 0.3 * K0
    field = plane.fields(sg.PlaneWave([1, 0, -1], [0, 1, 0]), [0, 0, -0.3]).E[1]
    assert field == pytest.approx(1 / (1 - 0.5j * depth), rel=1e-8)


def test_an_oblique_wave_is_the_incident_plus_the_reflected(tools):
    theta, points = 0.9, np.array([[0.3, 0.1, 0.2], [-2, 1, 1.5]])
    down, k = np.array([np.sin(theta), 0, -np.cos(theta)]), 3 * np.sqrt(1.2)
    mirrored = np.exp(1j * k * (points * [1, 1, -1] + [0, 0, 0.4]) @ down)
    te, tm = STACK.reflection(theta)
    assert STACK.fields(sg.PlaneWave(down, [0, 1, 0]), points, "scattered").E[:, 1] == pytest.approx(
        te * mirrored
    )
    wave = sg.PlaneWave(down, np.cross([0, 1, 0], down))
    expected = (np.exp(1j * k * points @ down) + tm * mirrored) * np.sqrt(1.2) / tools.Z0
    assert STACK.fields(wave, points).H[:, 1] == pytest.approx(expected)


def test_a_wave_from_below_is_the_mirror_image_of_one_from_above(tools):
    flipped = sg.LayeredPlane(3.0, -STACK.interfaces[::-1], STACK.eps[::-1], STACK.mu[::-1])
    points, flip = np.random.default_rng(2).uniform(-2, 2, (12, 3)), np.array([1, 1, -1])
    direction, polarization = np.array([2, 1, 2]), np.array([1, 2j, -1 - 1j])
    mirrored = flipped.fields(sg.PlaneWave(direction * flip, polarization * flip), points * flip).E * flip
    assert (
        tools.error(STACK.fields(sg.PlaneWave(direction, polarization), points).E, mirrored, axis=1) < 1e-12
    )


def test_like_layers_are_free_space_but_keep_their_scattered_part(tools):
    plane, points = sg.LayeredPlane(K0, [0, -1], [2 + 0.1j] * 3), [[1, 0, 0.5], [1, 0, -0.5]]
    free = sg.FreeSpace(K0, 2 + 0.1j).green(points, [0, 0, 0.2])
    assert tools.error(plane.green(points, [0, 0, 0.2]), free) < 1e-14
    assert tools.error(plane.green(points, [0, 0, 0.2], part="scattered"), free * [[[0]], [[1]]]) < 1e-14


def test_a_point_within_rounding_of_an_interface_is_above_it(tools):
    on, near, under = (
        STACK.green([1, 0, z], [0, 0, 0.5]) for z in (-0.4, np.nextafter(-0.4, -1), -0.4 - 1e-12)
    )
    assert np.array_equal(on, near)
    assert tools.error(under, on) > 0.1


def test_a_sweep_in_the_engineering_convention_survives_pickling(tools):
    plane = sg.LayeredPlane([2.0, 3.0], [0], [1, lambda k0: 4 - 1j / k0], convention="engineering")
    got = plane.green([1, 0, -0.2], [0, 0, 0.3]), plane.reflection([0, 0.3]).tm
    single = pickle.loads(pickle.dumps(sg.LayeredPlane(3.0, [0], [1, 4 + 1j / 3])))
    assert tools.error(got[0][1], single.green([1, 0, -0.2], [0, 0, 0.3]).conj()) < 1e-14
    assert tools.error(got[1][1], single.reflection([0, 0.3]).tm.conj()) < 1e-14


GROUND, METAL = sg.LayeredPlane(K0, [0], [1, 15 + 1.5j]), sg.LayeredPlane(K0, [0], [1, "pec"])
DIPOLE = sg.ElectricDipole([0, 0, 1], [1, 0, 0])
BAD = [
    (
        lambda: sg.LayeredPlane(K0, [-1, 0], [1, 2, 3]),
        "interfaces[1] = 0.0 is not below interfaces[0] = -1.0",
    ),
    (lambda: sg.LayeredPlane(K0, [0, 0], [1, 2, 3]), "from the top down"),
    (lambda: sg.LayeredPlane(K0, [], [1]), "one or more heights"),
    (lambda: sg.LayeredPlane(K0, [0], [1, 2, 3]), "eps has 3 entries, and interfaces has 1; give 2"),
    (lambda: sg.LayeredPlane(K0, [0], ["pec", 1]), "only the last layer may conduct"),
    (lambda: sg.LayeredPlane(K0, [0], [1, 15 - 1.5j]), "eps[1] = (15-1.5j) means gain"),
    (lambda: METAL.green([0, 0, 1], [0, 0, -1]), "r_src = [0.0, 0.0, -1.0] is inside the conductor"),
    (lambda: METAL.fields(sg.PlaneWave([0, 0, 1], [1, 0, 0]), [0, 0, 1]), "comes out of the conductor"),
    (lambda: GROUND.fields(sg.PlaneWave([1, 0, 0], [0, 1, 0]), [0, 0, 1]), "runs along the interfaces"),
    (lambda: GROUND.fields(sg.PlaneWave([1, 0, 1], [0, 1, 0]), [0, 0, 1]), "comes obliquely from the lower"),
    (lambda: GROUND.far_field(sg.PlaneWave([0, 0, -1], [1, 0, 0]), 0.3), "use reflection()"),
    (lambda: GROUND.far_field(DIPOLE, [1, 2]), "(2.0, 0.0) lies in the lower half-space"),
    (lambda: GROUND.reflection(30), "theta = 30.0 is past π/2"),
    (lambda: GROUND.fields(sg.RingSlot(1), [0, 0, 1]), "must be one of these in a LayeredPlane"),
    (lambda: METAL.directivity(sg.ElectricDipole([0, 0, 0], [1, 0, 0]), 0), "shorted by metal"),
]


@pytest.mark.parametrize(("call", "message"), BAD, ids=[message for _, message in BAD])
def test_bad_input_is_refused_with_the_mend(call, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        call()


def test_what_has_no_value_is_refused():
    with pytest.raises(sg.InputError, match="meets its own image"):
        GROUND.green([0, 0, 0], [0, 0, 0], part="scattered")
    with pytest.raises(sg.ConvergenceError, match="backward wave with no loss"):
        sg.LayeredPlane(K0, [0], [1, -2], [1, -1.5]).green([1, 0, 0.1], [0, 0, 0.1])
