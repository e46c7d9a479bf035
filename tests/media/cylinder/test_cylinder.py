"""A layered cylinder's fields against their own laws, closed forms and the other media."""

import pickle
import re

import mpmath
import numpy as np
import pytest
from scipy import special

import symgf as sg

COATED = sg.LayeredCylinder(3.0, [0.5, 0.7, 0.9], ["pec", 4 + 0.3j, 2.1, 1.3], [1, 1.5 + 0.1j, 1, 1.1])
ROD = sg.LayeredCylinder(3.0, [0.4, 0.7], [6 + 0.2j, 2.5, 1], [1.2, 1, 1])
WAVE = sg.PlaneWave([2, 1, -2], [1, 2j, 1 + 1j])
SLOT = sg.AxialSlot(0.4, 0.1, 0.8, 0.15, voltage=2 - 1j, mode=2)


def slow(*values):
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]


def at(rho, phi, z):
    return np.stack(np.broadcast_arrays(rho * np.cos(phi), rho * np.sin(phi), z), axis=-1)


def random_cylinder(seed):
    """Its core is a conductor, a dielectric or a plasmonic metal, by the seed's remainder of 3."""
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 5)
    eps = [*(rng.uniform(1, 9, count) + 1j * rng.choice([0, 0.05, 2], count))]
    eps[0] = ["pec", eps[0], -rng.uniform(2, 20) + 0.5j][seed % 3]
    eps[-1], mu = eps[-1].real / 4 + 1, np.append(rng.choice([1, 1, 2 + 0.1j], count - 1), 1)
    radii = np.cumsum(rng.uniform(0.03, 0.5, count - 1))
    low = [radii[0] * (seed % 3 == 0), -np.pi, -1]
    points = at(*np.moveaxis(rng.uniform(low, [radii[-1] + 0.5, np.pi, 1], (2, 4, 3)), -1, 0))
    return sg.LayeredCylinder(rng.uniform(1, 6), radii, eps, mu), *points


def value_at(cylinder, name, points):
    values = np.broadcast_to(np.array(getattr(cylinder, name), object), len(cylinder.eps))
    return values[np.searchsorted(cylinder.radii, np.hypot(*points.T[:2]))].astype(complex)


def dipoles_at(position):
    return sg.ElectricDipole(position, [1, 2j, -1]), sg.MagneticDipole(position, [0.3, 1, 1j])


@pytest.mark.parametrize("seed", [1, 6, *slow(8)])
def test_reciprocity(seed, tools):
    cylinder, a, b = random_cylinder(seed)
    forth, back = (
        cylinder.green(p, q) * value_at(cylinder, "mu", q)[:, None, None] for p, q in ((a, b), (b, a))
    )
    assert tools.error(forth, back.swapaxes(1, 2), axis=(1, 2)) < 2e-8
    electric, magnetic = dipoles_at(a[0])[0], dipoles_at(b[0])[1]
    reaction = cylinder.fields(magnetic, a[0]).E @ electric.moment
    assert cylinder.fields(electric, b[0]).H @ magnetic.moment == pytest.approx(-reaction, rel=1e-7, abs=0)


@pytest.mark.parametrize("seed", [11, 12, *slow(10)])
def test_continuity(seed, tools):
    cylinder, points, (position, *_) = random_cylinder(seed)
    phi, z = np.arctan2(points[:, 1], points[:, 0]), points[:, 2]
    normals, is_metal = at(1, phi, 0), isinstance(cylinder.eps[0], str)
    slots = [sg.AxialSlot(0.3, 2, 0.4, 0.05, mode=2)] * is_metal
    for source in (*dipoles_at(position), WAVE, *slots):
        for index, radius in enumerate(cylinder.radii):
            places = np.array([at(radius * factor, phi, z) for factor in (1, 1 - 1e-12)])
            E, H = cylinder.fields(source, places)
            if is_metal and index == 0:
                assert not E[1].any()
                assert abs(np.cross(E[0], normals)).max() < 1e-8 * tools.Z0 * abs(H[0]).max()
                continue
            for (outer, inner), name in ((E, "eps"), (H, "mu")):
                ratio = value_at(cylinder, name, places[1]) / value_at(cylinder, name, places[0] * (1 + 1e-9))
                inner = inner + normals * ((ratio - 1) * (inner * normals).sum(axis=1))[:, None]
                assert tools.error(inner, outer, axis=1) < 1e-7


@pytest.mark.parametrize(("host", "field"), [(2.0, "electric"), (2 + 0.5j, "magnetic")])
@pytest.mark.slow
def test_layers_of_the_least_contrast_are_free_space(host, field, tools):
    cylinder = sg.LayeredCylinder(3, [0.4, 0.7], [host * (1 + 1e-14), host, host * (1 - 1e-14)], 1.3)
    free, rng = sg.FreeSpace(3, host, 1.3), np.random.default_rng(0)
    inside = np.vstack([at(*rng.uniform([0, -3, -2], [0.4, 3, 2], (3, 3)).T), [[0, 0, 0.3], [0.399, 0, 0]]])
    outside = np.vstack([at(*rng.uniform([0.4, -3, -9], [2, 3, 9], (4, 3)).T), [[0.4, 0.02, 0]]])
    for ends in ((inside, outside), (outside, inside)):
        assert tools.error(cylinder.green(*ends, field), free.green(*ends, field), axis=(1, 2)) < 1e-8
    if np.isreal(host):
        assert (
            tools.error(cylinder.fields(WAVE, inside).H, sg.FreeSpace(3, host, 1.3).fields(WAVE, inside).H)
            < 1e-8
        )
        for dipole in dipoles_at(inside[0]):
            angles = [0.01, 1, 2.5, 4], [0, 2, -1, 0.3]
            assert (
                tools.error(cylinder.far_field(dipole, *angles), free.far_field(dipole, *angles), axis=0)
                < 1e-8
            )


def test_the_magnetic_dyadic_is_the_curl_of_the_electric(tools):
    for point in at(np.array([0.1, 0.55, 1.2]), 2.0, 0.4):
        curl = tools.curl(lambda r: ROD.green(r, [0.5, 0.1, 0]), point, 1e-3)
        assert tools.error(ROD.green(point, [0.5, 0.1, 0], "magnetic"), curl) < 1e-7


@pytest.mark.slow
def test_a_coat_split_in_two_gives_the_same(tools):
    whole = sg.LayeredCylinder(3, [0.5, 0.8], ["pec", 3 + 0.1j, 1])
    points = at(np.array([0.5, 0.55, 0.7, 1.5]), np.array([2, 1, -1, 0.2]), 0.3)
    # With the least contrast, the interface stays in the calculation.
    merged, split = (
        sg.LayeredCylinder(3, [0.5, 0.62, 0.8], ["pec", 3 + 0.1j, 3 + step + 0.1j, 1]) for step in (0, 1e-13)
    )
    for source in (*dipoles_at([0.6, 0, 0]), WAVE, SLOT):
        expected = whole.fields(source, points)
        for cylinder in (merged, split):
            assert tools.error(cylinder.fields(source, points), expected, axis=2) < 2e-8
    expected = whole.coupling_matrix([SLOT], 2)
    for cylinder in (merged, split):
        assert tools.error(cylinder.coupling_matrix([SLOT], 2), expected) < 2e-8


def test_a_slot_is_the_sum_of_its_dipoles(tools):
    (across, across_weights), (along, along_weights) = map(np.polynomial.legendre.leggauss, (6, 14))
    places = at(0.5, SLOT.phi + across[:, None] * SLOT.width, SLOT.z + along * SLOT.length / 2)
    currents = (
        np.sin(np.pi * (1 + along)) * along_weights * across_weights[:, None] * SLOT.voltage * SLOT.length / 4
    )
    for point in at(np.array([0.5, 0.8, 1.4]), np.array([2.5, -1, 0.4]), np.array([0.2, -1, 0.3])):
        # By reciprocity, from dipoles at the point whose moments have every component.
        dipoles = (kind(point, [1, 2j, -1.3]) for kind in (sg.ElectricDipole, sg.MagneticDipole))
        for field, dipole, sign in zip(COATED.fields(SLOT, point), dipoles, (-1, 1), strict=True):
            felt = sign * (COATED.fields(dipole, places).H[..., 2] * currents).sum()
            assert abs(field @ dipole.moment - felt) < 1e-7 * abs(field).max()


def test_the_field_in_a_slot_is_the_given_one():
    phi, z = np.array([0.4, 0.3, 0.6, 0.45]), np.array([0.3, -0.29, 0.2, 0.51])
    E = COATED.fields(SLOT, at(0.5, phi, z)).E
    given = -SLOT.voltage / SLOT.width * np.sin(2 * np.pi * (z + 0.3) / 0.8) * [1, 1, 0, 0]
    assert abs((E * at(1, phi + np.pi / 2, 0)).sum(axis=1) - given).max() < 1e-7


@pytest.mark.parametrize(
    "source", [*slow(*dipoles_at([0.6, 0.1, 0.2]), dipoles_at([1.2, 0, 0])[0]), SLOT], ids=range(4)
)
def test_the_far_field_is_the_limit_of_the_near_field(source, tools):
    theta, k = np.array([1.45, 1.7]), 3 * np.sqrt(1.3 * 1.1)
    near = [
        COATED.fields(source, tools.point(r, theta, 2), rtol=1e-6).E * r * np.exp(-1j * k * r)
        for r in (150, 300)
    ]
    limit = [((2 * near[1] - near[0]) * unit).sum(axis=1) for unit in tools.tangents(theta, 2)]
    assert tools.error(COATED.far_field(source, theta, 2), limit, axis=0) < 3e-3


@pytest.mark.parametrize("size", [1e-3, 1, 200])
def test_the_echo_width_of_bare_metal_at_any_incidence(size):
    cylinder, phi, n = (
        sg.LayeredCylinder(size, [1], ["pec", 1]),
        np.array([0, 1, np.pi]),
        np.arange(int(1.2 * size) + 25),
    )
    for tilt in (np.pi / 2, 0.6):
        x, direction = size * np.sin(tilt), np.array([np.sin(tilt), 0, np.cos(tilt)])
        tm, te = special.jv(n, x) / special.hankel1(n, x), special.jvp(n, x) / special.h1vp(n, x)
        for terms, polarization in ((tm, np.cross(direction, [0, 2, 0])), (te, [0, 1j, 0])):
            expected = 4 / x * abs(np.cos(np.outer(phi, n)) @ (terms * np.where(n, 2, 1))) ** 2
            assert cylinder.echo_width(sg.PlaneWave(direction, polarization), phi) == pytest.approx(
                expected, rel=1e-8, abs=0
            )


def test_a_lossless_rod_scatters_all_that_it_takes_from_an_oblique_wave(tools):
    rod, phi = sg.LayeredCylinder(3, [0.4, 0.7], [6, 2.5, 1], [1.2, 1, 1]), np.arange(48) * np.pi / 24

    def flux(part):
        E, H = rod.fields(WAVE, at(1.1, phi, 0), part)
        return (np.cross(E, H.conj()).real * at(1, phi, 0)).sum(axis=1).mean() * 2 * np.pi * 1.1

    assert abs(flux("total")) < 1e-8 * flux("scattered")
    intensity = (abs(WAVE.polarization) ** 2).sum() / tools.Z0 * np.sqrt(5) / 3
    assert rod.echo_width(WAVE, phi).mean() == pytest.approx(flux("scattered") / intensity, rel=1e-8)


def test_a_wave_at_a_layers_critical_angle(tools):
    def field(tilt):
        return (
            sg.LayeredCylinder(2, [0.3, 0.6], [4, 1, 2])
            .fields(sg.PlaneWave([1, 0, tilt], [0, 1, 0]), [0.4, 0.1, 0])
            .E
        )

    assert tools.error(field(1), (field(1 + 1e-5) + field(1 - 1e-5)) / 2) < 1e-8


def test_a_large_lossy_cylinder_tends_to_the_plane(tools):
    eps, ends = [1, 3 + 1j, "pec"], np.array([[0.3, 0.2, 0.05], [0, 0, 0.15]])
    expected, values = sg.LayeredPlane(4, [0.1, 0], eps).green(*ends), []
    for radius in (12, 24, 48):
        cylinder, turned = sg.LayeredCylinder(4, [radius, radius + 0.1], eps[::-1]), [1, 2, 0]
        points = ends[:, [2, 0, 1]] + [radius, 0, 0]
        values.append(cylinder.green(*points)[np.ix_(turned, turned)])
    assert 1e-3 < tools.error(values[2], expected) < 0.02
    assert tools.error(np.tensordot([1, -6, 8], values, 1) / 3, expected) < 1e-5


@pytest.mark.parametrize(
    "cylinder",
    [
        sg.LayeredCylinder(6, [0.02], [-18 + 0.5j, 1]),
        *slow(
            sg.LayeredCylinder(6, [1e-4], ["pec", 1]),
            sg.LayeredCylinder(6, [0.05, 0.06], [1 + 1e8j, 2.2, 1]),
            sg.LayeredCylinder(6, [0.01, 0.0102], ["pec", 2.2, 80 + 3000j]),
            sg.LayeredCylinder(6, [0.2, 0.3, 0.31], [40, 1, -5 + 0.3j, 1]),
            sg.LayeredCylinder(1e-4, [0.1, 0.2], [3, 8 + 1j, 1]),
        ),
    ],
    ids=["silver", "thin wire", "copper", "insulated", "film", "static"],
)
def test_hard_cylinders_are_reciprocal_and_continuous(cylinder, tools):
    radius = cylinder.radii[-1]
    points, source = at(radius, np.array([0, 0.3, 3]), radius * np.array([0.2, 0, 8])), [1.01 * radius, 0, 0]
    back = cylinder.green(source, points).swapaxes(1, 2)
    assert tools.error(cylinder.green(points, source), back, axis=(1, 2)) < 2e-8
    if len(cylinder.eps) > 2:
        outer, inner = (
            cylinder.green(points * factor, source, "magnetic") for factor in (1, [1 - 4e-15] * 3)
        )
        assert tools.error(inner, outer, axis=(1, 2)) < 2e-8


def test_the_scattered_part_at_the_source_gives_the_power_that_it_radiates(tools):
    """A hollow in a denser medium guides nothing."""
    hole, dipole = sg.LayeredCylinder(2, [0.3], [1, 2.25]), sg.MagneticDipole([0.1, 0.05, 0], [1, 1j, 2])
    work = -(hole.fields(dipole, dipole.position, "scattered").H @ dipole.moment.conj()).real / 2
    assert hole.radiated_power(dipole) == pytest.approx(
        work + sg.FreeSpace(2).radiated_power(dipole), rel=1e-8
    )


@pytest.mark.parametrize("dipole", [*dipoles_at([0.55, 0.1, 0]), dipoles_at([2, 1, 0])[0]], ids=range(3))
def test_the_power_is_the_integral_of_the_pattern(dipole, tools):
    cylinder = sg.LayeredCylinder(3, [0.5, 0.6], [4 + 1j, 2 + 0.2j, 1.5])
    t, phi = np.arange(-11, 11, 0.06), np.arange(36) * np.pi / 18
    # Next to the axis the field counts for little, and doubles give it few digits.
    total = sum(
        np.linalg.norm(
            cylinder.far_field(dipole, 2 * np.arctan(np.exp(part)), phi, rtol=rtol) / np.cosh(part)
        )
        ** 2
        for part, rtol in ((t[abs(t) < 6, None], 1e-8), (t[abs(t) >= 6, None], 1e-2))
    )
    expected = total * 0.06 * np.pi / 18 * np.sqrt(1.5) / (2 * tools.Z0)
    assert cylinder.radiated_power(dipole) == pytest.approx(expected, rel=1e-8)


def test_the_power_that_clings_to_a_bare_wire_is_counted():
    wire, dipole = sg.LayeredCylinder(2, [0.01], ["pec", 1]), sg.ElectricDipole([0.05, 0.02, 0], [1, 1j, 2])
    work = -(wire.fields(dipole, dipole.position, "scattered").E @ dipole.moment.conj()).real / 2
    assert wire.radiated_power(dipole) == pytest.approx(
        work + sg.FreeSpace(2).radiated_power(dipole), rel=1e-7
    )


@pytest.mark.parametrize(
    "source", [SLOT, dipoles_at([0.55, 0.1, 0])[0], dipoles_at([2, 1, 0])[1]], ids=range(3)
)
def test_the_power_with_no_loss_is_the_limit_of_that_with_some(source):
    """The one comes from the source's work, and the other from its pattern."""
    clear, lossy = (
        sg.LayeredCylinder(3, [0.5, 0.6, 0.7], ["pec", 1.1, eps, 1.5], [1, 1.3, 1, 1.2]).radiated_power(
            source
        )
        for eps in (3, 3 + 1e-14j)
    )
    assert clear == pytest.approx(lossy, rel=2e-8, abs=0)


@pytest.mark.slow
def test_sharp_lobes_are_not_missed():
    def rod(k0, loss):
        return sg.LayeredCylinder(k0, [1], [6 + loss, 1])

    dipole = sg.ElectricDipole([0.9, 0, 0], [0, 0, 1])
    assert rod(5, 0).radiated_power(dipole) == pytest.approx(rod(5, 1e-20j).radiated_power(dipole), rel=2e-8)
    with pytest.raises(sg.ConvergenceError, match="slight loss"):
        rod(8, 1e-20j).radiated_power(dipole)
    # Guided waves take the rest of the work.
    work = -rod(8, 0).fields(dipole, dipole.position, "scattered").E[2].real / 2
    assert 0.3 < rod(8, 0).radiated_power(dipole) / (work + sg.FreeSpace(8, 6).radiated_power(dipole)) < 1


@pytest.mark.parametrize(("k0", "distance"), [(6e4, 2), (1, 1e9)])
def test_a_pattern_with_too_many_lobes_is_refused_before_any_work(k0, distance):
    with pytest.raises(sg.ConvergenceError, match="too many lobes"):
        sg.LayeredCylinder(k0, [1], ["pec", 1]).radiated_power(dipoles_at([distance, 0, 0])[0])


def test_nulls_by_symmetry_on_metal(tools):
    for point in ([0.501, 0, 0], [-0.5, 0, 0], at(1.2, np.pi, 0)):
        E, H = COATED.fields(sg.ElectricDipole([0.5, 0, 0], [1, 0, 0]), point)
        assert tools.Z0 * abs(H).max() < 1e-12 * abs(E).max()
    assert not np.any(COATED.fields(SLOT, at(0.5, SLOT.phi + np.pi, SLOT.z)))
    E, H = COATED.fields(SLOT, at(0.6, SLOT.phi, SLOT.z))
    assert abs(E).max() < 1e-12 * tools.Z0 * abs(H).max()


@pytest.mark.parametrize("kind", [sg.LayeredCylinder, sg.LayeredSphere])
def test_in_many_digits_a_point_within_rounding_of_metal_is_on_it(kind):
    E = kind(3, [0.5], ["pec", 1]).fields(WAVE, [0.3, 0.4, 0], digits=30).E
    assert abs(E[2]) < 1e-30 * abs(E[0])


@pytest.mark.slow
def test_more_digits(tools):
    cylinder, a, b = sg.LayeredCylinder(1, [0.3], [3 + 1j, 1]), [0.002, 0.001, 0.25], [2.5, -0.5, 0]
    forth, back = cylinder.green(a, b, digits=18), cylinder.green(b, a, digits=18)
    assert tools.error(cylinder.green(a, b, rtol=1e-11), forth.astype(complex)) < 1e-11
    with mpmath.workdps(35):
        assert abs(forth - back.T).max() < 1e-18 * abs(forth).max()


def test_a_sweep_in_the_engineering_convention_survives_pickling(tools):
    """Both sides sum the same terms, so they agree to rounding at any tolerance."""

    def results(cylinder, turned):
        slot = sg.AxialSlot(0.4, 0.1, 0.3, 0.05, turned(1 + 2j))
        return (
            cylinder.green([1, 0, -0.2], [0, 0.6, 0.3], rtol=1e-3),
            cylinder.far_field(slot, [1, 2], 0.3).phi,
            cylinder.echo_width(sg.PlaneWave(WAVE.direction, turned(WAVE.polarization)), [0, 1]),
            cylinder.surface_waves(0),
            cylinder.surface_green(1.0, [0.3, 0.5], rtol=1e-3),
            cylinder.slot_coupling(slot, sg.AxialSlot(2, 1, 0.2, 0.05), 1, 2, rtol=1e-3),
            cylinder.coupling_matrix([slot], 2, rtol=1e-3),
        )

    swept = sg.LayeredCylinder(
        [2.0, 3.0], [0.5, 0.8], ["pec", lambda k0: 4 - 0.3j / k0, 1], convention="engineering"
    )
    single = pickle.loads(pickle.dumps(sg.LayeredCylinder(3.0, [0.5, 0.8], ["pec", 4 + 0.1j, 1])))
    for got, expected in zip(results(swept, np.conj), results(single, complex_array), strict=True):
        assert len(got) == 2
        assert tools.error(got[1], np.conj(expected)) < 1e-12


def complex_array(value):
    return np.asarray(value, complex)


BAD = [
    (lambda: sg.LayeredCylinder(3, [0.5, 0.4], [1, 2, 1]), "list them from the core outwards"),
    (lambda: sg.LayeredCylinder(3, [0.5], [1, "pec"]), "only the core may conduct"),
    (lambda: COATED.green([1, 0, 0], [0.1, 0, 5]), "r_src = [0.1, 0.0, 5.0] is inside the conducting core"),
    (lambda: COATED.far_field(WAVE, 1), "use echo_width()"),
    (lambda: COATED.far_field(SLOT, [1, np.pi]), "has no far field there"),
    (lambda: COATED.fields(sg.PlaneWave([0, 0, 1], [1, 0, 0]), [1, 0, 0]), "runs along the cylinder's axis"),
    (lambda: sg.LayeredCylinder(3, [0.5], [2, 1 + 1j]).fields(WAVE, [1, 0, 0]), "send it at right angles"),
    (lambda: COATED.echo_width(SLOT, 0), "must be a PlaneWave"),
    (lambda: COATED.fields(SLOT, at(0.5, 0.55, 0)), "on the slot's edge"),
    (lambda: ROD.fields(SLOT, [1, 0, 0]), 'make the core "pec"'),
    (lambda: COATED.fields(sg.RingSlot(1), [1, 0, 0]), "must be one of these in a LayeredCylinder"),
]


@pytest.mark.parametrize(("call", "message"), BAD, ids=[message for _, message in BAD])
def test_bad_input_is_refused_with_the_mend(call, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        call()


def test_what_has_no_value_is_refused():
    with pytest.raises(sg.InputError, match="meets its own image"):
        ROD.green([0.4, 0, 1], [0.4, 0, 1], part="scattered")
    with pytest.raises(sg.ConvergenceError, match="negative index"):
        sg.LayeredCylinder(3, [0.5], [-2 + 0.1j, 1], [-1.5 + 0.1j, 1]).green([1, 0, 0], [0, 1, 0])
