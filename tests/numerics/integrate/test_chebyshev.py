"""Interpolation of sums of Bessel functions in their distance."""

import numpy as np
import pytest
from scipy import special

from symgf.numerics.integrate import QuadratureRule, interpolation, sample_count

POINTS = np.linspace(0.8, 3.1, 57)


@pytest.mark.parametrize(
    ("leg", "nodes", "function"),
    [
        (0, np.linspace(0.1, 40, 30) - 0.3j, special.jv),
        (1, 6 + np.linspace(0, 50, 30) * (1 + 0.58j), special.hankel1),
        (-1, 6 + np.linspace(0, 50, 30) * (1 - 0.58j), special.hankel2),
    ],
)
@pytest.mark.parametrize("decay", [0, 2])
def test_the_count_reaches_rounding_and_a_third_of_it_shows_its_error(leg, nodes, function, decay):
    levels = -decay * (nodes - nodes[0]).real
    rule = QuadratureRule(nodes, np.exp(levels), np.full(len(nodes), leg), levels)

    def errors(count):
        samples, matrix, last = interpolation(POINTS, count)
        sampled, expected = (function(1, np.outer(x, nodes)) @ rule.weights for x in (samples, POINTS))
        return abs(matrix @ sampled - expected).max(), abs(last @ sampled).sum()

    count = sample_count(rule, 1, POINTS[0], POINTS[-1])
    assert max(errors(count)) < 1e-14
    error, shown = errors(count // 3)
    assert 1e-14 < error < 10 * shown
