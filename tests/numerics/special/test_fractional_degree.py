"""Interpolation in the fraction of a degree, its roots, and the window that sums a slow series."""

import numpy as np
import pytest
from flint import acb, arb

from symgf.numerics.precision import cos, exp, midpoint, sin
from symgf.numerics.special import chebyshev_nodes, fill_kaiser_window, fill_lagrange_basis, node_count
from symgf.numerics.special.fractional_degree import root_after
from tests.numerics.references import assert_close, exact


@pytest.fixture
def nodes(arithmetic):
    return chebyshev_nodes(arithmetic, node_count(arithmetic))


def interpolated(arithmetic, nodes, values, fraction):
    basis = arithmetic.real_zeros(len(values))
    low, high = fill_lagrange_basis(nodes, fraction, basis)
    return sum(basis[low:high] * values[low:high])


def test_the_nodes_hold_zero_and_the_halves(arithmetic, nodes):
    chosen = nodes.fractions[[nodes.edge, len(nodes.fractions) // 2, -1 - nodes.edge]]
    assert_close(arithmetic, chosen, [acb(-0.5), acb(0), acb(0.5)], 2)
    assert np.diff(nodes.fractions.astype(float)).max() < 0.1


@pytest.mark.parametrize("fraction", [-0.4999, 0.0, 1e-30, 0.2371])
def test_the_nodes_resolve_a_wave_a_growth_and_a_pole(arithmetic, nodes, fraction):
    f, x = nodes.fractions, arb(fraction)
    found = [
        interpolated(arithmetic, nodes, values, arithmetic.real(fraction))
        for values in (cos(arithmetic.pi * f + 1), exp(8 * f), 1 / (4 + f))
    ]
    expected = exact(lambda: [(arb.pi() * x + 1).cos(), (8 * x).exp(), 1 / (4 + x)])
    assert_close(arithmetic, found, expected, 20, [1, 55, 0.25])


def test_integrals_from_each_node(arithmetic, nodes):
    expected = exact(lambda: [(arb(1.5).sin() - (3 * arb(f).mid()).sin()) / 3 for f in nodes.fractions[:-9]])
    found = nodes.integrals @ cos(3 * nodes.fractions)
    assert_close(arithmetic, found[:-9], expected, 20, [1] * len(expected))


@pytest.mark.parametrize("root", [0.2371, 1e-30, -1e-30])
def test_a_root_keeps_its_digits_beside_a_node(arithmetic, nodes, root):
    values = midpoint(sin(3 * midpoint(nodes.fractions - arithmetic.real(root))))
    below = np.searchsorted(nodes.fractions.astype(float), root) - 1
    assert_close(arithmetic, root_after(nodes, values, below, arithmetic.unit), [acb(root), acb(3)], 60)


@pytest.mark.parametrize(("decay", "frequency"), [(0.0, 2.0), (0.25, 1.25)])
def test_a_window_sums_a_series_that_hardly_falls(arithmetic, nodes, decay, frequency):
    start, end, depth = 2, 21, 10 * (decay + abs(complex(decay, frequency)))
    table = arithmetic.real_zeros(end + 3, len(nodes.fractions))
    fill_kaiser_window(nodes, start, end, *arithmetic.real([decay, frequency]), end + 2, table)
    assert (table[:start].astype(float) == 1).all() and not table[end + 1 :].astype(float).any()
    for omega in (frequency, 2.9):
        ratio, weights = np.exp(complex(-decay, omega)), table[:, nodes.edge + 3].astype(float)
        error = abs(weights @ ratio ** np.arange(end + 3) - 1 / (1 - ratio))
        assert error < 4 * depth * np.exp(-depth)


def test_a_window_of_no_length_is_a_sharp_cut(arithmetic, nodes):
    table = arithmetic.real_zeros(5, len(nodes.fractions))
    fill_kaiser_window(nodes, 3, 2, *arithmetic.real([0, 0]), 4, table)
    assert (table.astype(float).T == [1, 1, 1, 0, 0]).all()
