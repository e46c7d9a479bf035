"""Bessel and Hankel functions of whole orders, against Arb."""

import numpy as np
import pytest
from flint import acb

from symgf.numerics.special import cylinder_functions, hankel_threshold
from tests.numerics.references import assert_close, exact, hankel

FUNCTIONS = {
    0: lambda m, z: z.bessel_j(m),
    1: lambda m, z: hankel(m, z) / 2,
    -1: lambda m, z: hankel(m, z.conjugate()).conjugate() / 2,
}


def assert_table(arithmetic, nodes, kinds, order, distances=(1.0,)):
    table = cylinder_functions(
        arithmetic, arithmetic.complex(nodes), np.array(kinds), arithmetic.real(distances), order
    )
    for point, distance in enumerate(distances):
        for column, (node, kind) in enumerate(zip(nodes, kinds, strict=True)):
            z = acb(node * distance)
            for m in {0, 1, order}:
                value, above = exact(lambda f=FUNCTIONS[kind], m=m, z=z: [f(m, z), f(m + 1, z)])
                roundings, scale = 30 + 2 * order, abs(value) + abs(above)
                assert_close(arithmetic, [table[m, point, column]], [value], roundings, [scale])


@pytest.mark.parametrize("order", [2, 45])
def test_bessel_functions_on_both_sides_of_the_threshold(arithmetic, order):
    edge = hankel_threshold(arithmetic, order)
    nodes = [
        1e-5,
        0.3 - 0.1j,
        2.404825557695773,
        7.3 - 1.4j,
        0.999 * edge,
        1.001 * edge,
        edge - 1.5j,
        3e6 - 1j,
    ]
    assert_table(arithmetic, nodes, [0] * len(nodes), order)


@pytest.mark.parametrize("order", [2, 45])
def test_hankel_functions_from_the_threshold_on(arithmetic, order):
    edge = hankel_threshold(arithmetic, order)
    rising = [edge + 0j, edge - 1.5j, edge * (0.8 + 0.6j), edge + 300j, 3e6 + 7j]
    nodes = rising + [node.conjugate() for node in rising]
    assert_table(arithmetic, nodes, [1] * 5 + [-1] * 5, order)


def test_each_node_meets_each_distance_and_the_axis(arithmetic):
    assert_table(arithmetic, [0.75 - 0.125j, 9.5 + 0j], [0, 0], 2, distances=(0.0, 0.375, 11.0))
