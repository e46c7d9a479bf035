"""A table meets its tolerance at every pair of points in its ranges, and gives nothing outside them."""

import pickle

import numpy as np
import pytest

import symgf as sg
from campaigns.routes import plane as route
from symgf.media.plane import PlaneSolver
from symgf.media.plane.tables import patches, regions

K0 = 5.3
GROUND = sg.LayeredPlane(K0, [0.13], [1.1, 7 + 0.9j], [1, 1.2])
BOARD = sg.LayeredPlane(K0, [0.02, -0.03], [1, 4.4 + 0.08j, "pec"])
FILM = sg.LayeredPlane(K0, [0.31, 0.26], [1, -11.7 + 1.3j, 2.25], [1, 1, 1.3])
GUIDE = sg.LayeredPlane(K0, [0.2, -0.1], [1, 12, 2.1])
# A medium, and the ranges of ρ, z and z′.
CASES = {
    "to the interface": (GROUND, (0, 0.6), (-0.2, 0.13), (-0.1, 0.12)),
    "on a board": (BOARD, (0, 2), 0.02, 0.02),
    "from a board into its substrate and its metal": (BOARD, (0, 0.5), (-0.05, 0.1), 0.02),
    "a lossless guide": (GUIDE, (0.3, 4), (-0.09, 0.19), (0, 0.1)),
    "through a metal": (FILM, (0, 0.7), (0.1, 0.25), (0.33, 0.4)),
    "one distance": (GROUND, 0.07, (0, 0.3), (0.1, 0.2)),
    "on the axis": (GROUND, 0, (0, 0.3), 0.13),
    "a contrast of mu alone": (sg.LayeredPlane(K0, [0.1], [2, 2], [1, 3]), (0, 0.4), (0.1, 0.2), 0.1),
    "an interface that is none": (sg.LayeredPlane(K0, [0.2, 0], [2, 2, 5]), (0, 0.4), (0.1, 0.3), (0.1, 0.3)),
    "a good conductor": (sg.LayeredPlane(K0, [0.1], [1, 1e7j]), (0, 0.5), (0.1, 0.3), 0.1),
    "deep in a conductor": (sg.LayeredPlane(K0, [0.1], [1, 1e8j]), (0.02, 0.3), (0.07, 0.1), 0.15),
    "engineering": (
        sg.LayeredPlane(K0, [0.13], [1, 7 - 2j], [1.4 - 0.1j, 1], convention="engineering"),
        *[(0.05, 0.3), (0.1, 0.2), (0.1, 0.2)],
    ),
}
SLOW_CASES = {
    "every pair of layers": (BOARD, (0, 0.1), (0, 0.04), (0, 0.04)),
    "inside a metal": (FILM, (0, 0.2), (0.25, 0.3), (0.27, 0.31)),
}


def pairs(medium, ranges, count, seed=0):
    """Half are near an image. Others are at the ends of a range, or where halving it puts a panel's edge."""
    generator = np.random.default_rng(seed)
    low, high = np.array([np.broadcast_to(each, 2) for each in ranges]).T
    shares = generator.random((count, 3))
    shares = np.where(generator.random((count, 3)) < 0.3, np.round(8 * shares) / 8, shares)
    images = np.outer(generator.choice(medium.interfaces, count), [0, 1, 1])
    scales = 10 ** -(7 * generator.random((count, 1)) * (generator.random((count, 1)) < 0.5))
    rho, z, z_src = (images + scales * (low + shares * (high - low) - images)).clip(low, high).T
    angles, is_apart = generator.uniform(0, 7, count), (rho > 0) | (z != z_src)
    r, r_src = np.column_stack([rho * np.cos(angles), rho * np.sin(angles), z]), np.outer(z_src, [0, 0, 1])
    return r[is_apart], r_src[is_apart]


def errors(found, expected):
    return abs(found - expected).max(axis=(-2, -1)) / (abs(expected).max(axis=(-2, -1)) + 1e-250)


@pytest.fixture
def solved(monkeypatch):
    """The points that go to the solver."""
    points, green = [], PlaneSolver.green
    monkeypatch.setattr(PlaneSolver, "green", lambda *given: points.extend(given[2]) or green(*given))
    return points


@pytest.fixture(scope="module")
def table():
    return GROUND.tabulate(rho=(0.1, 0.5), z=(-0.3, -0.1), z_src=(0.2, 0.3), rtol=1e-6)


@pytest.mark.parametrize(
    "name", [*CASES, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW_CASES)]
)
@pytest.mark.parametrize(
    ("field", "part", "rtol"),
    [("electric", "total", 1e-8), pytest.param("magnetic", "scattered", 1e-5, marks=pytest.mark.slow)],
)
def test_the_tolerance_holds_at_every_point(name, field, part, rtol, solved):
    medium, *ranges = (CASES | SLOW_CASES)[name]
    r, r_src = pairs(medium, ranges, 30)
    # Beside its source, Im G is judged by itself, and that is the solver's work.
    is_kept = ~medium.solver(0).is_beside_source(r, r_src)
    r, r_src = r[is_kept], r_src[is_kept]
    found = medium.tabulate(*ranges, rtol=rtol).green(r, r_src, field, part)
    assert len(r) > 10 and not solved
    assert errors(found, medium.green(r, r_src, field, part, rtol=rtol / 10)).max() < rtol


def test_it_agrees_with_a_route_that_shares_no_code():
    r, r_src = np.array([0.21, -0.1, 0.15]), np.array([0.03, 0.05, 0.37])
    table, exact = (
        FILM.tabulate((0.2, 0.3), (0.1, 0.2), (0.35, 0.4)),
        route.dipoles(FILM, r, r_src, True, 1.0),
    )
    assert errors(table.green(r, r_src), exact[:3, :3] / (1j * K0)) < 1e-8
    assert errors(table.green(r, r_src, "magnetic"), exact[3:, :3] * 1.3) < 1e-8


def test_the_imaginary_part_beside_the_source_meets_the_tolerance_by_itself():
    medium, source = sg.LayeredPlane(0.02, [0], [1, 3]), np.array([0, 0, 0.11])
    points = source + np.array([[0, 0, 0], [0.01, 0.02, -0.03]])
    found = medium.tabulate((0, 0.3), (0.05, 0.2), rtol=1e-4).green(points, source, part="scattered")
    assert errors(found.imag, medium.green(points, source, part="scattered", rtol=1e-6).imag).max() < 1e-4


def test_where_terms_cancel_the_solver_takes_the_point(solved):
    lossy, points = sg.LayeredPlane(K0, [0], [4 + 3j, 9 + 5j]), [[0.5, 0, 0.1], [3.6, 0, 0.1]]
    found = lossy.tabulate((0.4, 4), 0.1, rtol=1e-10).green(points, [0, 0, 0.1], part="scattered")
    assert np.array_equal(solved, points[1:])
    assert errors(found, lossy.green(points, [0, 0, 0.1], part="scattered", rtol=1e-10)).max() < 2e-10


def test_a_spectrum_that_doubles_cannot_hold_ends_the_search():
    plasmon = sg.LayeredPlane(K0, [0], [1, -1])
    found = plasmon.tabulate((0, 0.3), 0, rtol=1e-4).green([0.2, 0, 0], [0, 0, 0])
    assert errors(found, plasmon.green([0.2, 0, 0], [0, 0, 0], rtol=1e-6)) < 1e-4


def test_points_broadcast_as_in_green(table):
    r, r_src = np.array([[[0.2, 0, -0.2]], [[0, 0.3, -0.1]]]), np.array([[0, 0, 0.2], [0.05, 0, 0.3]] * 2)
    whole = table.green(r, r_src)
    assert whole.shape == (2, 4, 3, 3) and table.green(r[:0], r_src).shape == (0, 4, 3, 3)
    assert np.array_equal(whole[1, 1], table.green(r[1, 0], r_src[1]))
    assert np.array_equal(whole, table.green(*np.broadcast_arrays(r, r_src)))
    assert np.array_equal(whole, pickle.loads(pickle.dumps(table)).green(r, r_src))


@pytest.mark.parametrize(
    ("r", "z_src", "name"),
    [
        ([0.3, 0.4 + 1e-12, -0.2], 0.2, "rho"),
        ([0.05, 0, -0.2], 0.2, "rho"),
        ([0.2, 0, -0.3 - 1e-12], 0.2, "z"),
        ([0.2, 0, 0.25], 0.2, "z"),
        ([0.2, 0, -0.2], 0.3 + 1e-12, "z_src"),
        ([0.2, 0, -0.2], -0.2, "z_src"),
    ],
)
def test_nothing_is_extrapolated(table, r, z_src, name):
    with pytest.raises(sg.InputError, match=rf"the pair \[1\], .* has {name} = .* outside the table's"):
        table.green([[0.3, 0.4, -0.3], r], [[0, 0, 0.1 + 0.2], [0, 0, z_src]])


def test_a_point_on_an_interface_is_not_in_a_range_that_ends_just_below_it():
    table = GROUND.tabulate(0.2, (0.1, 0.13 - 1e-14), 0.2, rtol=1e-3)
    with pytest.raises(sg.InputError, match="outside"):
        table.green([0.2, 0, 0.13], [0, 0, 0.2])


@pytest.mark.parametrize("rho", [0, (0, 0.1)])
def test_a_source_that_meets_itself_or_its_image_is_refused(rho):
    table = BOARD.tabulate(rho, 0.02, rtol=1e-3)
    for part, message in ("total", "is the source point"), ("scattered", "meets its own image"):
        with pytest.raises(sg.InputError, match=message):
            table.green([0, 0, 0.02], [0, 0, 0.02], part=part)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"rho": (-1, 1)}, "must not be negative"),
        ({"rho": (1, 0)}, "least value first"),
        ({"z": (0, 1, 2)}, "must be a pair"),
        ({"z": (0, np.inf)}, "not finite"),
        ({"z_src": (-1, 0)}, "reaches into the conductor"),
        ({"rtol": 0}, "between 0 and 1"),
        ({"max_bytes": "much"}, "max_bytes"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(sg.InputError, match=message):
        BOARD.tabulate(**{"rho": (0, 1), "z": 0.02, **given})


def test_a_sweep_too_many_layers_and_too_fine_a_tolerance_are_refused():
    with pytest.raises(sg.InputError, match=r"medium\.at"):
        BOARD.at([1, 2]).tabulate(1, 1)
    with pytest.raises(sg.InputError, match="pairs of layers"):
        sg.LayeredPlane(1, -np.arange(60), 1 + np.arange(61) % 2).tabulate(1, (-70, 0))
    with pytest.raises(sg.ConvergenceError, match="finer than a table"):
        BOARD.tabulate(1, 1, rtol=1e-14)


def test_the_memory_is_stated_and_refused_before_anything_is_sampled(table, monkeypatch):
    built = GROUND.tabulate(table.rho, table.z, table.z_src, rtol=1e-6)
    monkeypatch.setattr(patches, "Sampler", None)
    assert 1 / 3 < GROUND.table_bytes(table.rho, table.z, table.z_src, rtol=1e-6) / built.nbytes < 3
    with pytest.raises(sg.InputError, match="past the limit of 500 MB"):
        GROUND.tabulate((0, 300), (-30, 30))
    with pytest.raises(sg.InputError, match=r"past the limit of 0\.01 MB"):
        GROUND.tabulate((0, 1), (0, 1), max_bytes=1e4)


def test_a_table_that_outgrows_its_forecast_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr("symgf.media.plane.tables.forecast._words", lambda *_: 0)
    with pytest.raises(sg.ConvergenceError, match="outgrown its limit"):
        GROUND.tabulate((0, 1), (0.2, 1), max_bytes=1e4)


def test_slanted_boxes_keep_every_pair_of_heights():
    pair = regions.LayerPair(GROUND.stack(0), regions.DOUBLE, 0, 1, False)
    ((box,),) = regions.first_boxes(pair, (0, 0.01), (0.13, 0.2), (0.1, 0.13))
    for z, z_src in np.random.default_rng(1).uniform([0, -0.03], [0.07, 0], (50, 2)):
        own = box.graded_cut()[0]
        place = np.append(0, np.dot(own.frame, [z, z_src]))
        for axis in (1, 2) * 4:
            own = own.halves(axis, cut := own.bounds[axis].mean())[int(place[axis] >= cut)]
        assert own.frame != box.frame and ((own.bounds[:, 0] <= place) & (place <= own.bounds[:, 1])).all()
