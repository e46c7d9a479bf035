"""Counts of zeros, for functions whose zeros are known."""

import numpy as np
import pytest

from symgf.numerics.integrate import first_zero_free, zero_count

SQUARE = [1 - 1j, 3 - 1j, 3 + 1j, 1 + 1j]


def with_zeros(*zeros):
    return lambda z: np.log(np.prod(z - np.array(zeros, complex)[:, None], axis=0))[None]


@pytest.mark.parametrize(
    ("zeros", "count"),
    [
        ([0.5, 4j], 0),
        ([2, 2, 2.5 + 0.3j, 5], 3),
        ([1.7 + 1j * (1 - 1e-11), 2.3 + 1j * (1 + 1e-11)], 1),
        ([2.11 - 0.999j, 2.111 - 0.999j], 2),
    ],
    ids=["outside", "double", "beside a side", "a close pair"],
)
def test_zeros_are_counted(zeros, count):
    assert zero_count(with_zeros(*zeros), SQUARE) == count


def test_the_counts_of_several_functions_add_up_and_a_pole_counts_against_them():
    assert zero_count(lambda z: np.log([np.sin(20 * z), 1 / (z - 2.2)]), SQUARE) == 13 - 1


def test_a_zero_on_a_side_gives_no_count():
    with np.errstate(divide="ignore"):
        assert zero_count(with_zeros(3 + 0.3j), SQUARE) is None


def test_the_search_stops_at_the_first_free_region_or_at_its_limit():
    counts = {1: 2, 2: None, 4: 0, 0.5: 1}.__getitem__
    assert first_zero_free(counts, 1, 2, 100) == 4
    assert first_zero_free(counts, 1, 2, 2) == 2
    assert first_zero_free(counts, 1, 0.5, 0.3) == 0.25
