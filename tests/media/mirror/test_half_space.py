"""A new geometry gets every call and figure from the base classes, with no edit outside this folder."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pickle import dumps, loads

import matplotlib.pyplot as plt
import mpmath
import numpy as np
import pytest

import symgf as sg
from tests.media.mirror.half_space import FLIP, HalfSpace, ImageSolver

K0, EPS, MU = 2.3, 1.7, 1.2
TOY, PLANE = HalfSpace(K0, EPS, MU), sg.LayeredPlane(K0, [0], [EPS, "pec"], MU)
SOURCE = np.array([0.2, -0.1, 0.45])
# In the open, beside the source, on the metal, in it, and at the source's image.
POINTS = np.array([[0.9, 0.3, 0.6], [0.21, -0.1, 0.44], [-0.4, 0.7, 0], [0.1, 0.2, -0.3], SOURCE * FLIP])
DIPOLE, WAVE = sg.ElectricDipole(SOURCE, [1, 2j, -1]), sg.PlaneWave([2, 1, -2], [1, 2j, 1 + 1j])
SOURCES = DIPOLE, sg.MagneticDipole(SOURCE, [0.3, 1, 1j]), WAVE


@pytest.mark.parametrize("part", ["total", "scattered"])
def test_its_fields_are_those_of_the_sommerfeld_integrals(part, tools):
    for field in ("electric", "magnetic"):
        got = TOY.green(POINTS, SOURCE, field, part)
        assert tools.error(got[:3], PLANE.green(POINTS[:3], SOURCE, field, part), (1, 2)) < 1e-8
        assert not got[3:].any()
    for source in SOURCES:
        assert (
            tools.error(TOY.fields(source, POINTS, part), PLANE.fields(source, POINTS, part), (1, 2)) < 1e-8
        )


def test_its_far_field_and_its_decay_rate(tools):
    for source in SOURCES[:2]:
        angles = [0, 0.7, 1.5, 2.2], 0.4
        assert tools.error(TOY.far_field(source, *angles), PLANE.far_field(source, *angles)) < 1e-8
    # Im G is 1e-22 of Re G here, so the base class must add bits. A mirror doubles the rate.
    place, k = [0, 0, 1e-8], K0 * np.sqrt(EPS * MU)
    assert 6 * np.pi / k * TOY.green(place, place, part="scattered")[2, 2].imag == pytest.approx(1, rel=1e-8)


def test_it_gives_digits():
    G, in_metal = HalfSpace(K0).green([[0, 0, 0.25], [0, 0, -1]], [0, 0, 0.5], part="scattered", digits=30)
    with mpmath.workdps(40):
        x = K0 * mpmath.mpf(0.75)
        assert abs(G[2, 2] / (2 * (1 - 1j * x) * mpmath.expj(x) / (3 * mpmath.pi * x**2)) - 1) < 1e-30
    assert not in_metal.any()


def test_it_sweeps_under_either_convention_on_an_executor():
    sweep, steps = loads(dumps(HalfSpace([1.1, K0], 1.7 - 0.2j, convention="engineering"))), []
    with ThreadPoolExecutor(2) as pool:
        G = sweep.green(POINTS, SOURCE, executor=pool, progress=lambda *step: steps.append(step))
    assert steps == [(0, 2), (1, 2), (2, 2)] and np.array_equal(G[1], sweep.at(K0).green(POINTS, SOURCE))
    assert np.array_equal(G[1].conj(), HalfSpace(K0, lambda k0: 1.7 + 0.2j).green(POINTS, SOURCE))


def test_it_draws_with_every_function(tools):
    assert sg.plot.__all__ == ["field_map", "pattern"]
    ax = sg.plot.pattern(TOY, DIPOLE, 0.4, samples=9)
    assert (
        tools.error(
            ax.lines[0].get_data(), sg.plot.pattern(PLANE, DIPOLE, 0.4, samples=9).lines[0].get_data()
        )
        < 1e-4
    )
    assert ax.patches[0].get_x() == ax.patches[0].get_width() / 2 == np.pi / 2
    ax = sg.plot.field_map(TOY, sg.ElectricDipole([0, 0, 0.4], [0, 0, 1]), 1, samples=5)
    image, (metal, surface) = ax.images[0].get_array(), (shape.get_paths()[0] for shape in ax.collections)
    assert np.argwhere(image.mask).tolist() == [[3, 2]] and not image[:2].any() and image[4].all()
    assert metal.contains_point((0.3, -0.01)) and not metal.contains_point((0.3, 0.01))
    assert abs(surface.vertices[:, 1]).max() < 1e-12
    plt.close("all")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: HalfSpace(-1), "k0 = -1.0 must be positive"),
        (lambda: HalfSpace(K0, 2 - 1j).green(POINTS, SOURCE), r"eps = \(2-1j\) means gain"),
        (lambda: TOY.green(SOURCE, POINTS[2:]), r"r_src\[1\] = .* is inside the metal"),
        (lambda: TOY.fields(sg.PlaneWave([1, 0, 1], [0, 1, 0]), POINTS), "from inside the metal"),
        (lambda: TOY.far_field(WAVE, 0.3), "no far field on an endless HalfSpace"),
        (lambda: TOY.fields(sg.RingSlot(1), POINTS), "one of these in a HalfSpace"),
    ],
)
def test_it_refuses_bad_input(call, message):
    with pytest.raises(sg.InputError, match=message):
        call()


def medium_with(eps=1, **methods):
    """One whose solver has these methods in place of the toy's. None leaves one out."""
    own = {"dyadics": ImageSolver.dyadics, "clearances": ImageSolver.clearances} | methods
    solver = type("Mine", (sg.Solver,), {name: method for name, method in own.items() if method})
    return type("Forgetful", (sg.Medium,), {"solver": lambda self, index: solver(K0, eps)})(K0)


def in_doubles(shape):
    return lambda *_: sg.Estimate(np.ones(shape, complex), np.zeros((1, 2)), np.zeros((1, 2)))


@dataclass(frozen=True, eq=False)
class WithoutSolver(sg.Medium):
    pass


class WithOwnInit(HalfSpace):
    def __init__(self, k0, height=0, **options):
        super().__init__(k0, **options)
        self.height = height


ENDS = POINTS[0], SOURCE
UNIT_POWER = {"power_estimate": lambda *_: sg.Estimate(np.ones((1, 1, 1)), *np.zeros((2, 1, 1)))}
SLIPS = [
    (lambda: WithoutSolver(K0), TypeError, "abstract class WithoutSolver .*solver"),
    (lambda: medium_with(dyadics=None).green(*ENDS), TypeError, "abstract class Mine .*dyadics"),
    (lambda: medium_with(clearances=None).green(*ENDS), TypeError, "abstract class Mine .*clearances"),
    (lambda: medium_with([1, 2]).green(*ENDS), NotImplementedError, "Mine has 2 layers.* define layers"),
    (lambda: TOY.directivity(DIPOLE, 1), NotImplementedError, "ImageSolver must define power_estimate"),
    (
        lambda: medium_with(
            [2, 1], layers=lambda _, places: np.zeros(len(places), int), **UNIT_POWER
        ).directivity(DIPOLE, 1),
        NotImplementedError,
        "define relative_admittances",
    ),
    (lambda: medium_with(dyadics=lambda *_: np.eye(3)).green(*ENDS), TypeError, "must return an Estimate"),
    (lambda: medium_with(dyadics=in_doubles((1, 2, 3, 3))).green(*ENDS), TypeError, r"not \[\(1, 2, 9\)"),
    (
        lambda: medium_with(dyadics=in_doubles((1, 2, 9))).green(*ENDS, digits=20),
        sg.ConvergenceError,
        "gave doubles",
    ),
    (lambda: WithOwnInit(K0, 3).at(1), TypeError, "make it a dataclass"),
]


@pytest.mark.parametrize(("call", "error", "message"), SLIPS, ids=[slip[2] for slip in SLIPS])
def test_a_subclass_that_breaks_the_contract_is_told_how(call, error, message):
    with pytest.raises(error, match=message):
        call()
