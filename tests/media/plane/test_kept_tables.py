"""`green` builds tables where they pay, and keeps them. That changes no result beyond its tolerance."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import symgf as sg
from symgf.media.plane import PlaneSolver
from symgf.media.plane.tables import automatic


def ground(k0=4.1, **options):
    return sg.LayeredPlane(k0, [0.07], [1, 5 + (-0.6j if options else 0.6j)], **options)


def cloud(count, seed, heights=(-0.5, -0.2)):
    return np.random.default_rng(seed).uniform([0, 0, heights[0]], [0.6, 0.5, heights[1]], (count, 3))


R, R_SRC = cloud(60, 1)[:, None], cloud(50, 2)


def worst(found, expected):
    return (abs(found - expected).max(axis=(-2, -1)) / abs(expected).max(axis=(-2, -1))).max()


@pytest.fixture
def work(monkeypatch):
    """The number of tables that were built, and of pairs that went to the solver."""
    counts, built, green = {"tables": 0, "pairs": 0}, automatic.built, PlaneSolver.green

    def counted(name, function, size):
        def call(*given):
            counts[name] += size(given)
            return function(*given)

        return call

    monkeypatch.setattr(automatic, "built", counted("tables", built, lambda _: 1))
    monkeypatch.setattr(PlaneSolver, "green", counted("pairs", green, lambda given: len(given[2])))
    return counts


@pytest.mark.parametrize(
    ("field", "options"), [("electric", {}), ("magnetic", {"k0": [3, 4.1], "convention": "engineering"})]
)
def test_a_large_call_takes_a_table_and_a_small_one_does_not(field, options, work):
    expected = ground(**options).green(R[:3], R_SRC, field, rtol=1e-10)
    assert work["tables"] == 0
    work["pairs"] = 0
    found = ground(**options).green(R, R_SRC, field)
    assert work["tables"] == np.size(options.get("k0", 1)) and work["pairs"] < 10
    assert worst(found[..., :3, :, :, :], expected) < 1e-8


def test_a_repeated_call_builds_nothing_and_gives_the_same_bits(work):
    medium, reports = ground(), []
    first = medium.green(R, R_SRC)
    with ThreadPoolExecutor(2) as pool:
        second = medium.green(R, R_SRC, executor=pool, progress=lambda *report: reports.append(report))
    assert np.array_equal(first, second) and work["tables"] == 1 and reports == [(0, 1), (1, 1)]


def test_a_coarse_table_does_not_serve_a_finer_call_nor_one_field_the_other():
    medium = ground()
    medium.green(R, R_SRC, rtol=1e-3)
    for options in {"rtol": 1e-9}, {"field": "magnetic", "rtol": 1e-3}, {"digits": 8}:
        found, fresh = (each.green(R[0, 0], R_SRC[0], **options) for each in (medium, ground()))
        assert np.array_equal(found, fresh)


def test_points_outside_a_kept_table_go_to_the_solver(work):
    medium, others = ground(), np.array([R[0, 0], [9, 0, -0.3], [0.1, 0.1, 0.3], [0.1, 0.1, -0.9]])
    medium.green(R, R_SRC)
    work["pairs"] = 0
    found = medium.green(others, R_SRC[0])
    assert work == {"tables": 1, "pairs": 3}
    assert worst(found, ground().green(others, R_SRC[0], rtol=1e-10)) < 1e-8


def test_one_distant_point_does_not_stretch_the_table(work):
    ground().green(np.vstack([R, [[[40, 0, -0.3]]]]), R_SRC[:25], rtol=1e-4)
    assert work["tables"] == 1 and 25 <= work["pairs"] < 200


def test_a_matrix_that_is_filled_by_columns_soon_shares_one_table(work):
    medium, points = ground(), cloud(1000, 3)
    for source in R_SRC:
        medium.green(points, source, rtol=1e-4)
    assert work["tables"] < 15 and work["pairs"] < 2000


def test_a_bad_pair_among_many_is_still_an_error():
    points = cloud(3000, 4, (0.07, 0.07))
    with pytest.raises(sg.InputError, match="meets its own image"):
        ground().green(points, points[7], part="scattered", rtol=1e-3)


def test_what_is_kept_is_bounded_and_is_not_pickled(monkeypatch):
    monkeypatch.setattr(automatic, "KEPT_BYTES", 100_000)
    medium = ground(np.linspace(1, 2, 8))
    medium.green(R, R_SRC, rtol=1e-4)
    assert 50_000 < medium._tables.nbytes <= 100_000 and len(pickle.dumps(medium)) < 5000


def test_the_memory_beyond_the_result_is_less_than_the_result():
    medium, points = ground(), cloud(500, 5)
    medium.green(R, R_SRC, rtol=1e-3)
    tracemalloc.start()
    result = medium.at(4.1).green(points[:, None], points, part="scattered", rtol=1e-3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * result.nbytes
