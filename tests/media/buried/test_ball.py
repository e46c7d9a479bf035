"""A buried body against reference values and its own laws."""

import json
import pickle
import re
from pathlib import Path

import mpmath
import numpy as np
import pytest

import symgf as sg

CASES = json.loads((Path(__file__).parents[2] / "data" / "buried.json").read_text())["cases"]
K0 = 2 * np.pi
GROUND = sg.LayeredPlane(K0, [0], [1, 15 + 1.5j])
PAPER = sg.Buried(GROUND, sg.Ball(0.2, 3), [0, 0, -0.5])
WAVE = sg.PlaneWave([2, 1, -2], [1, 2j, 1 + 1j])


def random_case(seed):
    """A ball in any layer of three, and points about it."""
    rng = np.random.default_rng(seed)
    eps, mu = [1.3, rng.uniform(2, 6) + 0.2j * (seed % 2), "pec" if seed % 4 == 1 else 2.5], [1, 1.4, 1.1]
    plane = sg.LayeredPlane(rng.uniform(1, 5), [0.1, -0.9], eps, mu)
    center = [*rng.uniform(-1, 1, 2), [0.6, -0.35, -1.4][seed % 3 if seed % 4 != 1 else 1]]
    ball = sg.Ball([0.15, 0.25], [["pec", 8 + 1j][seed % 2], rng.uniform(1, 9)], [1, 1.7 + 0.1j])
    points = rng.uniform([-1, -1, -0.9 - (seed % 4 != 1)], [1, 1, 1], (40, 3))
    points = points[np.linalg.norm(points - center, axis=1) > 0.3]
    return sg.Buried(plane, ball, center), points[:4], points[4:8]


def sources_at(position):
    return sg.ElectricDipole(position, [1, 2j, -1]), sg.MagneticDipole(position, [0.3, 1, 1j]), WAVE


def normals(count, seed=0):
    vectors = np.random.default_rng(seed).normal(size=(count, 3))
    return np.vstack([vectors / np.linalg.norm(vectors, axis=1)[:, None], [[0, 0, 1], [0, 0, -1]]])


@pytest.mark.parametrize("case", CASES[4:], ids=lambda case: case["id"])
@pytest.mark.parametrize(("rtol", "convention"), [(1e-8, "physics"), (1e-11, "engineering")])
def test_reference(case, rtol, convention, tools):
    inputs, turned = case["inputs"], np.conj if convention == "engineering" else np.asarray
    ground, eps = turned(complex(*inputs["eps_ground"])), inputs["eps_sphere"]
    plane = sg.LayeredPlane(inputs["k0"], [0], [1, ground], convention=convention)
    ball = sg.Ball([inputs["radius"]], [eps if eps == "pec" else complex(*eps)])
    buried, source = sg.Buried(plane, ball, [0, 0, -inputs["depth"]]), inputs["source"]
    if source["type"] == "dipole":
        got = (
            buried.green(inputs["points"], source["position"], part="scattered", rtol=rtol) @ source["moment"]
        )
    else:
        wave = sg.PlaneWave(source["direction"], source["polarization"])
        got = buried.fields(wave, inputs["points"], "scattered", rtol=rtol).E
    assert tools.error(got, turned(np.array(case["expected"]) @ [1, 1j]), axis=1) < rtol


@pytest.mark.parametrize(
    "seed", [3, pytest.param(1, marks=pytest.mark.slow), pytest.param(2, marks=pytest.mark.slow)]
)
def test_reciprocity(seed, tools):
    """The seeds put the ball in each layer, and one of them puts metal under it."""
    buried, a, b = random_case(seed)
    a, b = a[:2], b[:2]
    mu_a, mu_b = (
        np.array(buried.plane.mu)[np.searchsorted([-0.1, 0.9], -p[:, 2]), None, None] for p in (a, b)
    )
    forth, back = buried.green(a, b, part="scattered") * mu_b, buried.green(b, a, part="scattered") * mu_a
    assert tools.error(forth, back.swapaxes(1, 2), axis=(1, 2)) < 2e-8
    electric, magnetic = sources_at(a[0])[0], sources_at(b[0])[1]
    reaction = buried.fields(magnetic, a[0], "scattered").E @ electric.moment
    assert buried.fields(electric, b[0], "scattered").H @ magnetic.moment == pytest.approx(
        -reaction, rel=1e-7
    )


@pytest.mark.parametrize("seed", [6, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (8, 9))])
def test_tangential_fields_are_continuous_on_the_ball_and_the_interfaces(seed, tools):
    (buried, points, (position, *_)), around = random_case(seed), normals(4, seed)
    places = np.vstack([buried.center + 0.25 * around, points * [1, 1, 0] + [0, 0, 0.1]])
    outwards = np.vstack([around, [[0, 0, 1]] * len(points)])
    for source in sources_at(position):
        outer, inner = (
            np.cross(buried.fields(source, places - gap * outwards), outwards) for gap in (0, 1e-12)
        )
        assert tools.error(inner, outer, axis=2) < 1e-7


@pytest.mark.parametrize(
    "source",
    [
        WAVE,
        *(
            pytest.param(dipole, marks=pytest.mark.slow)
            for dipole in (sources_at([0.05, 0, 0.05])[1], sources_at([0.3, 0.1, -0.3])[0])
        ),
    ],
)
def test_tangential_e_is_zero_on_a_conducting_ball_near_the_surface(source):
    buried, around = sg.Buried(GROUND, sg.Ball(0.2, "pec"), [0, 0, -0.24]), normals(5)
    E = buried.fields(source, buried.center + 0.2 * around).E
    assert (np.linalg.norm(np.cross(E, around), axis=1) < 2e-8 * np.linalg.norm(E, axis=1)).all()
    assert not np.any(buried.fields(source, buried.center + 0.1 * around))


def test_a_dipole_just_over_a_shallow_ball():
    buried, around = sg.Buried(GROUND, sg.Ball(0.2, "pec"), [0, 0, -0.24]), normals(3)
    G = buried.green(buried.center + 0.2 * around, [0, 0, 0.001])
    across = np.cross(G.swapaxes(1, 2), around[:, None])
    assert (abs(across).max(axis=(1, 2)) < 2e-8 * abs(G).max(axis=(1, 2))).all()


@pytest.mark.slow
def test_a_small_ball_in_sea_water(tools):
    k0 = sg.wavenumber(frequency=100)
    sea = sg.LayeredPlane(k0, [0], [1, 80 + 3.3j * tools.Z0 / k0])
    buried, around = sg.Buried(sea, sg.Ball(1, "pec"), [0, 0, -1.2]), normals(1)
    for source in (sg.ElectricDipole([20, 0, -3], [1, 0, 1]), sg.MagneticDipole([3, 0, 2], [0, 0, 1])):
        E, H = buried.fields(source, buried.center + around)
        assert abs(np.cross(E, around)).max() < 2e-8 * abs(E).max()
        assert abs((H * around).sum(axis=1)).max() < 2e-8 * abs(H).max()
    ends = np.array([[[8700, 0, 0.2], [0, 0, -0.1]], [[0.5, 0, -0.17], [0, 0.3, 0.17]]])
    back = buried.green(ends[1], ends[0], part="scattered").swapaxes(1, 2)
    assert tools.error(buried.green(*ends, part="scattered"), back, axis=(1, 2)) < 2e-8


def test_a_ball_that_matches_its_ground_scatters_nothing_and_a_faint_one_in_proportion(tools):
    points = [[0.3, 0.1, 0.2], [0.3, 0, -0.4], [0.05, 0, -0.45]]

    def scattered(contrast):
        buried = sg.Buried(GROUND, sg.Ball(0.2, 15 + 1.5j + contrast), [0, 0, -0.5])
        return np.array(buried.fields(WAVE, points, "scattered", rtol=1e-6))

    assert not scattered(0).any()
    assert tools.error(scattered(2**-14), 2 * scattered(2**-15), axis=2) < 2e-5


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_like_layers_give_the_sphere_alone(seed, tools):
    rng = np.random.default_rng(seed)
    center, host, inside = rng.uniform(-0.3, 0.3, 3), 2 + 0.3j * (seed == 1), ["pec" if seed else 6 + 1j, 3]
    # The least contrast keeps the interfaces, and so the Sommerfeld integrals, in the calculation.
    for eps in ([host] * 3, [host * (1 + 1e-13), host, host * (1 - 1e-13)]):
        buried = sg.Buried(sg.LayeredPlane(4, [0.8, -0.8], eps), sg.Ball([0.2, 0.4], inside, [1, 2]), center)
        sphere = sg.LayeredSphere(4, [0.2, 0.4], [*inside, host], [1, 2, 1])
        points = normals(6, seed) * np.array([0.25, 0.35, 0.4, 0.5, 0.9, 1.5, 2, 1.4])[:, None]
        # Each kind of dipole is in the ball's layer for one seed, and above it for the other.
        for kind, position in zip((seed, 1 - seed), np.array([[0.1, 0.2, 1.3], [0.5, 0, 0.1]]), strict=True):
            moved, own = sources_at(position + center)[kind], sources_at(position)[kind]
            assert tools.error(buried.fields(moved, points + center), sphere.fields(own, points), 2) < 2e-8
        if seed != 1:
            theta, k = np.linspace(0, np.pi, 6), 4 * np.sqrt(2)
            shift = np.exp(1j * k * (WAVE.direction / 3 - tools.point(1, theta, 0.4)) @ center)
            assert (
                tools.error(buried.far_field(WAVE, theta, 0.4), sphere.far_field(WAVE, theta, 0.4) * shift)
                < 2e-8
            )


def test_the_scattered_part_inside_the_ball_is_the_total_less_the_bare_ground(tools):
    buried, _, (position, *_) = random_case(2)
    points = buried.center + np.array([[0.05, 0, 0], [0, 0.2, 0]])
    for source in sources_at(position):
        difference = np.subtract(buried.fields(source, points), buried.plane.fields(source, points))
        assert tools.error(buried.fields(source, points, "scattered"), difference, axis=2) < 1e-7
    curl = tools.curl(lambda r: buried.green(r, position, part="scattered", rtol=1e-11), points[1], 5e-4)
    assert tools.error(buried.green(points[1], position, "magnetic", "scattered"), curl) < 1e-7


@pytest.mark.slow
def test_energy_is_conserved_with_a_lossless_ball():
    buried = sg.Buried(sg.LayeredPlane(3, [0], [1, 2.25]), sg.Ball(0.12, 7), [0.1, 0.05, -0.3])
    dipole = sg.ElectricDipole([0, 0, 0.2], [1, 1j, 2])
    work = -(buried.fields(dipole, dipole.position, "scattered").E @ dipole.moment.conj()).real / 2
    assert buried.radiated_power(dipole) == pytest.approx(
        work + buried.plane.radiated_power(dipole), rel=2e-8
    )


def test_the_far_field_is_the_limit_of_the_near_field(tools):
    theta = np.array([0, 0.5, 1.1])
    near = [
        PAPER.fields(WAVE, tools.point(r, theta, 2), "scattered").E * r * np.exp(-1j * K0 * r)
        for r in (500, 1000)
    ]
    limit = [((2 * near[1] - near[0]) * unit).sum(axis=1) for unit in tools.tangents(theta, 2)]
    assert tools.error(PAPER.far_field(WAVE, theta, 2), limit, axis=0) < 1e-4


def test_a_ball_may_rest_on_an_interface(tools):
    buried = sg.Buried(sg.LayeredPlane(K0, [0], [1, 2.25]), sg.Ball(0.1, 2.5), [0, 0, 0.1])
    close = buried.far_field(WAVE, [0.3, 2.5], rtol=1e-6)
    assert tools.error(buried.far_field(WAVE, [0.3, 2.5], rtol=1e-3), close, axis=0) < 1e-3


def test_a_ball_that_is_too_large_is_refused_before_any_work():
    with pytest.raises(sg.ConvergenceError, match="in its ground, and its waves stop at the degree 260"):
        PAPER.at(400).far_field(WAVE, 0.3)


def test_many_sources_share_one_factorisation_and_get_their_own_values(tools, monkeypatch):
    buried, line = sg.Buried(GROUND, PAPER.body, PAPER.center), np.linspace([-1, 0.1, 0.3], [1, 0.1, 0.3], 6)
    scan = buried.green(line, line, part="scattered")
    monkeypatch.setattr(np.linalg, "inv", None)
    assert tools.error(scan, [buried.green(point, point, part="scattered") for point in line], (1, 2)) < 1e-9


@pytest.mark.slow
def test_more_digits(tools):
    plane = sg.LayeredPlane(2, [0], [1, 3 + 1j])
    buried, a, b = sg.Buried(plane, sg.Ball(1e-5, 9), [0.1, 0, -0.7]), [0.1, 0, 0.3], [0.3, 0.1, -0.9]
    forth, back = (buried.green(*ends, part="scattered", digits=20) for ends in ((b, a), (a, b)))
    assert tools.error(buried.green(b, a, part="scattered", rtol=1e-11), forth.astype(complex)) < 1e-11
    with mpmath.workdps(30):
        assert abs(forth - back.T).max() < 1e-20 * abs(forth).max()


def test_a_sweep_pickles(tools):
    swept = pickle.loads(pickle.dumps(PAPER.at([3.0, K0])))
    got = swept.fields(WAVE, [0.2, 0, 0.1]).E
    assert tools.error(got[1], PAPER.fields(WAVE, [0.2, 0, 0.1]).E) < 1e-12


@pytest.mark.slow
def test_a_ball_and_its_t_matrix_agree(tools):
    buried, points, (position, *_) = random_case(4)
    tmatrix = buried.body.tmatrix(buried.k0, buried.plane.eps[1], 22, mu_outside=1.4, rtol=1e-12)
    for source in sources_at(position):
        got = sg.Buried(buried.plane, tmatrix, buried.center).fields(source, points, "scattered", rtol=1e-7)
        assert tools.error(got, buried.fields(source, points, "scattered"), axis=2) < 1e-7


def displaced_matrix(ball, k0, eps, shift, degree, tools):
    """The T-matrix of a ball about another origin, by projecting its field for each regular wave."""
    k, (theta, phi, weights) = k0 * np.sqrt(eps), tools.directions(degree + 9)

    def waves(points, kind, top=degree):
        table = sg.spherical_waves(top, k, points, kind)
        both = np.stack([table.N, table.M], axis=-2) / np.sqrt(table.n * (table.n + 1))[:, None, None]
        return np.moveaxis(both.reshape(*theta.shape, -1, 3) * np.sqrt(weights)[..., None, None], 2, -1)

    def fitted(basis, targets):
        columns, sides = (part.reshape(-1, part.shape[-1]) for part in (basis, targets))
        norms = np.linalg.norm(columns, axis=0)
        return np.linalg.lstsq(columns / norms, sides, rcond=None)[0] / norms[:, None]

    near, far = tools.point(0.05, theta, phi), tools.point(0.6, theta, phi)
    inwards = fitted(waves(near, "j", 9), waves(near + shift, "j"))
    outwards = fitted(waves(far, "h1"), waves(far - shift, "h1", 9))
    return outwards @ ball.tmatrix(k0, eps, 9).matrix @ inwards


@pytest.mark.slow
def test_a_t_matrix_that_couples_orders(tools):
    plane, ball, shift = (
        sg.LayeredPlane(3, [0], [1, 4 + 0.5j]),
        sg.Ball(0.1, "pec"),
        np.array([0.04, -0.03, 0.02]),
    )
    tmatrix = sg.TMatrix(displaced_matrix(ball, 3, 4 + 0.5j, shift, 9, tools), 3, 4 + 0.5j, radius=0.16)
    center, points = np.array([0.1, 0, -0.35]), [[0.3, 0.2, 0.1], [-0.5, 0.3, -0.6]]
    for source in sources_at([0.2, -0.4, 0.2]):
        expected = sg.Buried(plane, ball, center + shift).fields(source, points, "scattered")
        assert (
            tools.error(sg.Buried(plane, tmatrix, center).fields(source, points, "scattered"), expected, 2)
            < 1e-6
        )


TMATRIX = sg.TMatrix(-0.1 * np.eye(6), K0, 15 + 1.5j, radius=0.2)
BAD = [
    (lambda: sg.Buried(GROUND, PAPER.body, [0, 0, -0.1]), "cuts interfaces[0] = 0.0; move it by 0.1 m"),
    (lambda: sg.Buried(GROUND, TMATRIX, [0, 0, 0.19]), "the sphere that encloses the body, of radius 0.2"),
    (lambda: sg.Buried(sg.LayeredPlane(K0, [0], [1, "pec"]), PAPER.body, [0, 0, -1]), "inside the conductor"),
    (lambda: sg.Buried(sg.FreeSpace(K0), PAPER.body, [0, 0, 0]), "must be a LayeredPlane"),
    (lambda: sg.Buried(GROUND, sg.FreeSpace(K0), [0, 0, -1]), "must be a Ball, a TMatrix or"),
    (lambda: sg.Buried(GROUND, PAPER.body, [0, -1]), "must be one Cartesian vector"),
    (lambda: sg.Buried(GROUND, sg.Ball(0.2, 3 - 1j), [0, 0, -1]), "means gain"),
    (lambda: PAPER.green([0, 0, 1], [0, 0, -0.4]), "r_src = [0.0, 0.0, -0.4] is inside the ball"),
    (lambda: PAPER.far_field(WAVE, 2), "lies in the lower half-space"),
    (lambda: sg.Buried(GROUND, sg.TMatrix(np.eye(6), K0, 15 + 1.5j), [0, 0, -1]), "has no radius"),
    (lambda: sg.Buried(GROUND.at(6), TMATRIX, [0, 0, -1]), "the plane has k0 = 6.0"),
    (lambda: sg.Buried(GROUND, TMATRIX, [0, 0, 1]), "the TMatrix has eps_outside = (15+1.5j)"),
    (lambda: sg.Buried(GROUND, TMATRIX, [0, 0, -1]).fields(WAVE, [0, 0, -0.9]), "outgoing waves do not hold"),
]


@pytest.mark.parametrize(("call", "message"), BAD, ids=[message for _, message in BAD])
def test_bad_input_is_refused_with_advice(call, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        call()
