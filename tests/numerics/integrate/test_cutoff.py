"""The rule for cutting a series of Bessel functions, against Arb."""

import math

import numpy as np
import pytest
from flint import arb

from symgf.numerics.balls import precision
from symgf.numerics.integrate import bessel_cutoff


def fall(order, size):
    """In nepers, of J from the turning point to this order."""
    with precision(int(2 * size) + 200):
        ratio = arb(size).bessel_j(order) / arb(size).bessel_j(size)
        assert ratio.rel_accuracy_bits() > 20
        return -float(ratio.log())


@pytest.mark.parametrize(("size", "nepers"), [(3.3, 3), (21.7, 18), (41.3, 37), (613.9, 8), (613.9, 120)])
def test_a_large_arguments_function_has_fallen_by_the_nepers_and_by_little_more(size, nepers):
    assert nepers < fall(bessel_cutoff(size, nepers) + nepers / 25, size) < 1.1 * nepers + 2


@pytest.mark.parametrize("nepers", [2, 18, 37, 700])
def test_a_quarter_of_the_nepers_covers_every_size(nepers):
    sizes = np.geomspace(1e-8, 300, 40)
    assert min(map(fall, bessel_cutoff(sizes, nepers) + nepers / 4, sizes)) > nepers


def test_the_published_rules_are_cases_of_it():
    size, digits = 57.3, 6
    assert bessel_cutoff(size, 7.7) - size == pytest.approx(4.05 * size ** (1 / 3), rel=2e-3)
    excess_bandwidth = 1.8 * digits ** (2 / 3) * size ** (1 / 3)
    assert bessel_cutoff(size, digits * math.log(10)) - size == pytest.approx(excess_bandwidth, rel=1e-2)
