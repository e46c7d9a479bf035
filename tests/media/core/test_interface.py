"""Shapes, sweeps, conventions, executors and bad input."""

import dataclasses
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
from scipy import constants

import symgf as sg

HERE, THERE = np.array([0.3, -0.7, 0.4]), np.array([1.1, 0.6, -0.8])
DIPOLE = sg.ElectricDipole(THERE, [1, 2j, -0.5])
WAVE = sg.PlaneWave([1, 2, 2], [2j, 1 - 1j, -1])


def drude(k0):
    return 3 - 40 / (k0 * (k0 + 0.2j))


def every_result(medium, turned=np.asarray, **options):
    sources = [
        sg.ElectricDipole(THERE, turned([1, 2j, -0.5])),
        sg.MagneticDipole(HERE, turned([1j, 0.3, 1])),
        *(
            [sg.PlaneWave([1, 2, 2], turned([2j, 1 - 1j, -1])), sg.RingSlot(0.8, turned(1 + 2j))]
            * hasattr(medium, "radii")
        ),
    ]
    results = [medium.green([HERE, 2 * THERE], THERE, field, **options) for field in ("electric", "magnetic")]
    for source in sources:
        results += medium.fields(source, [[1, 2, 0.3], [0.5, 0.5, 0.6]], **options)
        results += [medium.far_field(source, [0.3, 2], 0.4, **options).theta]
        results += [
            medium.radiated_power(source, **options),
            medium.directivity(source, [0.3, 2], 0.4, **options),
        ]
    if hasattr(medium, "radii"):
        results += [*medium.mie([1, 3], **options), *medium.cross_sections(**options)]
    return results


MEDIA = {
    "free space": lambda k0, turned=np.asarray, **options: sg.FreeSpace(k0, lambda k: 1 + k, 1.2, **options),
    "sphere": lambda k0, turned=np.asarray, **options: sg.LayeredSphere(
        k0,
        [0.7, 0.9, 1.2],
        ["pec", lambda k: turned(drude(k)), 2.1, 1.3],
        [1, 1, turned(2 + 0.1j), 1],
        **options,
    ),
}
media = pytest.mark.parametrize("make", MEDIA.values(), ids=MEDIA)


@media
def test_a_sweep_leads_with_the_axis_of_k0(make, tools):
    sweep = make([0.9, 3.1, 2.2])
    for swept, single in zip(every_result(sweep), every_result(sweep.at(3.1)), strict=True):
        assert swept.shape == (3, *np.shape(single))
        assert tools.error(swept[1], single) < 1e-8


@media
def test_the_engineering_convention_conjugates_everything(make, tools):
    engineering = every_result(make(3.1, np.conj, convention="engineering"), np.conj)
    for got, expected in zip(engineering, every_result(make(3.1)), strict=True):
        assert tools.error(np.conj(got), expected) < 1e-12


@media
def test_digits_with_a_sweep_and_the_other_convention(make, tools):
    medium = make([0.4, 0.9], np.conj, convention="engineering")
    for exact, double in zip(every_result(medium, digits=18), every_result(medium), strict=True):
        assert isinstance(exact.flat[0], mpmath.mpc if np.iscomplexobj(double) else mpmath.mpf)
        assert tools.error(double, exact) < 1e-8


def test_a_source_may_name_its_own_convention(coated):
    other = sg.ElectricDipole(THERE, DIPOLE.moment.conj(), convention="engineering")
    assert np.array_equal(coated.fields(other, HERE), coated.fields(DIPOLE, HERE))


def test_free_space_against_the_closed_forms(tools):
    k0, eps, mu = 2.3, 2 + 0.3j, 1.4
    space, k, gap = sg.FreeSpace(k0, eps, mu), k0 * np.sqrt(eps * mu), HERE - THERE
    R = np.linalg.norm(gap)
    g, x, unit = np.exp(1j * k * R) / (4 * np.pi * R), k * R, gap / R
    G = g * ((1 + 1j / x - 1 / x**2) * np.eye(3) + (3 / x**2 - 3j / x - 1) * np.outer(unit, unit))
    assert tools.error(space.green(HERE, THERE), G) < 1e-14
    E, H = space.fields(DIPOLE, HERE)
    assert tools.error(E, 1j * k0 * constants.c * constants.mu_0 * mu * G @ DIPOLE.moment) < 1e-9
    assert tools.error(H, (1j * k - 1 / R) * g * np.cross(unit, DIPOLE.moment)) < 1e-14
    E, H = space.fields(WAVE, HERE)
    assert tools.error(E, WAVE.polarization * np.exp(1j * k * HERE @ WAVE.direction / 3)) < 1e-14
    assert tools.error(H, np.cross(WAVE.direction / 3, E) / (tools.Z0 * np.sqrt(mu / eps))) < 1e-14
    assert not space.green(HERE, HERE, part="scattered").any()


def test_a_short_dipole_has_its_textbook_resistance_and_directivity(tools):
    space, dipole = sg.FreeSpace(sg.wavenumber(wavelength=0.3)), sg.ElectricDipole(HERE, [0, 0, 0.01])
    assert 2 * space.radiated_power(dipole) == pytest.approx(2 * np.pi / 3 * tools.Z0 * (0.01 / 0.3) ** 2)
    assert space.directivity(dipole, [0, 0.7, np.pi / 2]) == pytest.approx(
        1.5 * np.sin([0, 0.7, np.pi / 2]) ** 2
    )
    assert sg.wavenumber(frequency=constants.c / 0.3) == pytest.approx(space.k0)


@pytest.mark.parametrize("eps", [[2.0, 2.0, 2.0], [2.0, 2.0, 1.0], [3.0, 2.0, 2.0]])
def test_the_direct_wave_exists_only_in_the_sources_own_layer(eps, tools):
    sphere, source = sg.LayeredSphere(2.3, [0.5, 1.0], eps), np.array([0.6, 0.3, 0.2])
    points = [[0.1, 0.2, 0.1], HERE, THERE]
    direct = sg.FreeSpace(2.3, 2.0).green(points, source) * np.array([0, 1, 0])[:, None, None]
    assert (
        tools.error(sphere.green(points, source, part="scattered") + direct, sphere.green(points, source))
        < 1e-8
    )


def test_a_point_within_rounding_of_an_interface_is_outside_it(coated, tools):
    for radius in (0.7, 0.9):
        on, below, inside = (
            coated.fields(DIPOLE, [0, radius - ulps * np.spacing(radius), 0]).E for ulps in (0, 7, 20)
        )
        assert tools.error(below, on) < 1e-12 < 0.1 < tools.error(inside, on)


def test_shapes_broadcast(coated):
    points = np.random.default_rng(0).normal(size=(4, 1, 3))
    G = coated.green(points, [THERE, HERE])
    assert G.shape == (4, 2, 3, 3) and G[2, 1] == pytest.approx(coated.green(points[2, 0], HERE), rel=1e-7)
    assert coated.fields(DIPOLE, np.empty((0, 5, 3))).H.shape == (0, 5, 3)
    assert coated.far_field(WAVE, [[0.1], [0.2]], [0, 1, 2]).phi.shape == (2, 3)
    assert np.shape(coated.mie(2).a) == () and coated.mie([[1, 2]]).b.shape == (1, 2)
    assert isinstance(coated.radiated_power(DIPOLE), float) and isinstance(
        coated.cross_sections().extinction, float
    )


def test_atol_spares_a_field_too_small_to_matter(coated, tools, short_series):
    place = tools.point(0.9 * (1 + 2e-3), 0.7, 0.3)
    with pytest.raises(sg.ConvergenceError, match="reached a relative error of"):
        coated.green(place, place, part="scattered")
    assert np.isfinite(coated.green(place, place, part="scattered", atol=1e6)).all()


@pytest.mark.parametrize("kind", [sg.LayeredPlane, sg.LayeredCylinder])
def test_a_power_in_doubles_only_says_what_it_reached(kind):
    medium, dipole = kind(1, [0.1], [2, 1]), sg.ElectricDipole([0.3, 0, 0.3], [1, 0, 1])
    with pytest.raises(sg.ConvergenceError, match="reached a relative error"):
        medium.radiated_power(dipole, rtol=1e-15, atol=0)
    with pytest.raises(sg.ConvergenceError, match="leave out digits"):
        medium.radiated_power(dipole, digits=20)


def test_gain_is_accepted_when_it_is_meant(tools):
    sphere = sg.LayeredSphere(9.0, [0.7, 1.2], [2.1 - 1.5j, -4 - 0.1j, 1], allow_gain=True)
    here, there = [0.1, 0.3, 0.2], [0.2, -0.4, 0.1]
    assert tools.error(sphere.green(here, there), sphere.green(there, here, digits=20).T) < 1e-8
    assert sg.LayeredSphere(2.0, [0.7], [2.1 - 0.01j, 1], allow_gain=True).cross_sections().absorption < 0


def test_media_are_immutable_and_picklable():
    radii = np.array([0.7, 1.2])
    sphere = sg.LayeredSphere([2.0, 3.0], radii, [2, drude, 1])
    radii[0] = 0.1
    assert sphere.radii[0] == 0.7
    with pytest.raises(dataclasses.FrozenInstanceError):
        sphere.k0 = 1
    with pytest.raises(ValueError, match="read-only"):
        sphere.radii[0] = 0.1
    assert np.array_equal(pickle.loads(pickle.dumps(sphere)).green(HERE, THERE), sphere.green(HERE, THERE))


@pytest.mark.parametrize(
    "pool",
    [
        ThreadPoolExecutor,
        pytest.param(
            lambda _: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")), marks=pytest.mark.slow
        ),
    ],
)
def test_an_executor_gives_the_serial_result(pool):
    sweep, points = MEDIA["sphere"]([2.0, 3.0]), np.random.default_rng(1).normal(size=(4100, 3))
    serial, steps = sweep.fields(WAVE, points), []
    with pool(2) as executor:
        parallel = sweep.fields(WAVE, points, executor=executor, progress=lambda *step: steps.append(step))
        assert np.array_equal(sweep.mie([1, 2], digits=20, executor=executor), sweep.mie([1, 2], digits=20))
        with pytest.raises(sg.InputError, match=r"at k0\[0\] = 2.0"):
            sweep.green([0, 0.9, 0], [0, 0.9, 0], part="scattered", executor=executor)
    assert np.array_equal(parallel, serial) and steps == [(done, 4) for done in range(5)]


SPHERE = sg.LayeredSphere(3.1, [0.7, 1.2], ["pec", 4, 1])
LOSSY_OUTSIDE = sg.LayeredSphere(3.1, [0.7], [4, 1 + 0.1j])
BAD = [
    (
        lambda: sg.LayeredSphere(3, [1.2, 0.7], [2, 3, 1]),
        r"radii\[1\] = 0.7 does not exceed radii\[0\].*outwards",
    ),
    (lambda: sg.LayeredSphere(3, [0.7, 0.7], [2, 3, 1]), "does not exceed"),
    (lambda: sg.LayeredSphere(3, [-0.7], [2, 1]), r"radii\[0\] = -0.7 must be positive"),
    (lambda: sg.LayeredSphere(3, 0.7, [2, 1]), "must be a list"),
    (lambda: sg.LayeredSphere(3, [0.7, 1.2], [2, 3]), "eps has 2 entries.*give 3.*exterior"),
    (lambda: sg.LayeredSphere(3, [0.7], "pec"), "eps = 'pec' is no list"),
    (lambda: sg.LayeredSphere(3, [0.7], [2, 1], [1, 1, 1]), "mu has 3 entries"),
    (lambda: sg.LayeredSphere(3, [0.7], [2, "pec"]), "only the core"),
    (lambda: sg.LayeredSphere(3, [0.7], ["gold", 1]), r"eps\[0\] = 'gold' must be a number"),
    (lambda: sg.LayeredSphere(3, [0.7], [None, 1]), "must be a number"),
    (lambda: sg.LayeredSphere(3, [0.7], [0, 1]), "small nonzero"),
    (lambda: sg.LayeredSphere(np.nan, [0.7], [2, 1]), "k0 = nan is not finite"),
    (lambda: sg.LayeredSphere(3, [np.nan], [2, 1]), r"radii\[0\] = nan"),
    (lambda: sg.LayeredSphere(3, [0.7], [complex(2, np.nan), 1]), r"eps\[0\].*not finite"),
    (lambda: sg.LayeredSphere([3, 4], [0.7], [lambda k: np.inf, 1]), r"eps\[0\]\(3.0\) = .*not finite"),
    (lambda: sg.LayeredSphere(3 + 1j, [0.7], [2, 1]), "put the loss in eps"),
    (lambda: sg.LayeredSphere([[3]], [0.7], [2, 1]), "k0 has the shape"),
    (lambda: sg.LayeredSphere([[3], 4], [0.7], [2, 1]), "rectangular"),
    (lambda: sg.LayeredSphere(3, [0.7], [2, 1], convention="jwt"), "'physics', 'engineering'"),
    (
        lambda: sg.LayeredSphere(3, [0.7, 1], [2, 15 - 1.5j, 1]),
        r'eps\[1\] = \(15-1.5j\) means gain under exp\(-iωt\).*\(15\+1.5j\).*"engineering"',
    ),
    (
        lambda: sg.FreeSpace(3, 15 + 1.5j, convention="engineering"),
        r'gain under exp\(\+jωt\).*"physics" for exp\(-iωt\)',
    ),
    (lambda: sg.LayeredSphere(3, [0.7], [2, 1], 2 - 1j), r"mu = \(2-1j\) means gain"),
    (lambda: sg.LayeredSphere(1e9, [0.7], [2, 1]), "past the limit of 100000"),
    (lambda: SPHERE.at([3, 1e9]), "past the limit"),
    (lambda: sg.LayeredSphere(3, np.arange(1, 2000), [2] * 2000), "limit of 1000"),
    (lambda: SPHERE.mie(10**9), "integer from 1 to"),
    (lambda: SPHERE.mie(range(1, 10**12)), "integers from 1 to"),
    (lambda: SPHERE.mie([0, 1]), r"orders\[0\] = 0"),
    (lambda: SPHERE.mie(1.5), "must be an integer"),
    (lambda: SPHERE.green(np.ones((10**5, 1, 3)), 2 * np.ones((10**5, 3))), "split it"),
    (lambda: SPHERE.fields(DIPOLE, np.broadcast_to(HERE, (10**10, 3))), "split it"),
    (
        lambda: SPHERE.green(HERE, [0.1, 0, 0.2]),
        r"r_src = \[0.1, 0.0, 0.2\] is inside the conducting core.*0.7",
    ),
    (lambda: SPHERE.far_field(sg.MagneticDipole([0, 0, 0], [1, 0, 0]), 1), "position.*inside the conducting"),
    (lambda: SPHERE.green([THERE, HERE], HERE), r'r\[1\] = .* is the source point.*part="scattered"'),
    (lambda: sg.FreeSpace(3).fields(DIPOLE, THERE), "is the source point"),
    (lambda: SPHERE.fields(sg.RingSlot(np.pi / 2), [0, 0.7, 0]), "on the ring slot"),
    (lambda: SPHERE.green([1, np.nan, 0], HERE), r"r\[1\] = nan"),
    (lambda: SPHERE.green([1, 2], HERE), r"\(\.\.\., 3\)"),
    (lambda: SPHERE.green([1j, 2, 0], HERE), "must be real"),
    (lambda: SPHERE.green(np.ones((2, 3)), np.ones((4, 3))), "do not broadcast"),
    (lambda: SPHERE.green(HERE, THERE, "E"), "'electric', 'magnetic'"),
    (lambda: SPHERE.green(HERE, THERE, part="direct"), "'total', 'scattered'"),
    (lambda: SPHERE.green(HERE, THERE, rtol=0), "rtol = 0"),
    (lambda: SPHERE.green(HERE, THERE, atol=-1), "atol = -1"),
    (lambda: SPHERE.green(HERE, THERE, digits=2.5), "digits = 2.5"),
    (lambda: SPHERE.green(HERE, THERE, executor=4), "concurrent.futures"),
    (lambda: SPHERE.green(HERE, THERE, progress="yes"), "done, total"),
    (lambda: SPHERE.fields(HERE, DIPOLE), "source = .*ElectricDipole"),
    (lambda: SPHERE.far_field(DIPOLE, 30), "radians"),
    (lambda: SPHERE.directivity(sg.ElectricDipole([0, 0, 0.7], [1, 0, 0]), 1), "radiates no power"),
    (lambda: SPHERE.directivity(sg.MagneticDipole([0.42, 0, 0.56], [3, 0, 4]), 1, digits=15), "no power"),
    (lambda: sg.LayeredSphere(3, [1], [2 - 1j, 1], allow_gain="no"), "True or False"),
    (lambda: LOSSY_OUTSIDE.fields(sg.RingSlot(1), HERE), 'make the core "pec"'),
    (lambda: LOSSY_OUTSIDE.radiated_power(DIPOLE), "has loss"),
    (lambda: LOSSY_OUTSIDE.cross_sections(), "has loss"),
    (lambda: sg.FreeSpace(3).far_field(WAVE, 1), "no far field"),
    (lambda: sg.FreeSpace(3).fields(sg.RingSlot(1), HERE), "in a FreeSpace"),
    (lambda: sg.PlaneWave([0, 0, 1], [1, 0, 1]), "right angles"),
    (lambda: sg.PlaneWave([0, 0, 0], [1, 0, 0]), "direction.*is zero"),
    (lambda: sg.ElectricDipole([0, 0], [1, 0, 0]), "position.*three numbers"),
    (lambda: sg.MagneticDipole(HERE, [np.inf, 0, 0]), r"moment\[0\]"),
    (lambda: sg.RingSlot(30), "radians"),
    (lambda: sg.Aperture(3), "function of"),
    (lambda: sg.Aperture(max, theta=(20, 40)), "radians"),
    (lambda: sg.Aperture(max, phi=(2, 1)), "low < high"),
    (lambda: sg.wavenumber(), "one of"),
    (lambda: sg.wavenumber(frequency=-1), "must be positive"),
]


@pytest.mark.parametrize(("call", "message"), BAD, ids=range(len(BAD)))
def test_bad_input_is_refused_with_advice(call, message):
    with pytest.raises(sg.InputError, match=message):
        call()
