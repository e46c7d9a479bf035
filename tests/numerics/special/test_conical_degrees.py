"""The degrees and norms of the modes of a cone and of a bicone, against Arb."""

import numpy as np
import pytest
from flint import acb, arb

from symgf.numerics.balls import precision
from symgf.numerics.precision import cos, gamma, midpoint, sin
from symgf.numerics.special import (
    BOUNDARY,
    DIRICHLET,
    FRACTION,
    WEIGHTS,
    WHOLE,
    DegreeSearch,
    FerrersLimits,
    Walls,
    angle_rows,
    chebyshev_nodes,
    empty_labels,
    find_degrees,
    node_count,
)
from tests.numerics.references import assert_close, ferrers


def modes(arithmetic, low, high, m, last):
    """Labels and rows, from two searches in a row. `high` is None for the axis."""
    angles = arithmetic.real([low, high or 0])
    rows, sides = angle_rows(cos(angles), sin(angles)), (low > np.pi / 2, (high or np.pi) > np.pi / 2)
    walls = Walls(rows if sides[1] else rows[::-1].copy(), *map(int, sides))
    counts, found = np.zeros((1, 2), np.int64), []
    # At low degrees, poles in the degree are near.
    for search, factor in (DegreeSearch(m, m, 0, 3), 2), (DegreeSearch(m, m, 4, last), 1):
        nodes = chebyshev_nodes(arithmetic, factor * (node_count(arithmetic) - 1) + 1)
        turns, labels = arithmetic.pi * nodes.fractions, empty_labels(search, 1.0)
        seeds = midpoint(np.stack([gamma(1 + nodes.fractions), sin(turns), cos(turns)]))
        rows = find_degrees(seeds, nodes, FerrersLimits.of(arithmetic), walls, search, counts, labels)
        found += zip(labels, rows, strict=False)
    return found


def solution(nu, m, theta, of_u, of_v, n):
    """of_u·u + of_v·v about the south pole, and its slope in θ, for a degree that is not whole."""
    g, (p, p_slope) = arb(n - m + 1).rising(2 * m).sqrt(), ferrers(nu, -m, arb.pi() - theta)
    of_near, of_far, (far, far_slope) = of_u * g, 0, (0, 0)
    if of_v != 0:
        factor = of_v * (nu - m + 1).rising(2 * m) / ((nu - m).sin_pi() * g)
        of_near, of_far, (far, far_slope) = (
            of_near + factor * (nu - m).cos_pi(),
            -factor,
            ferrers(nu, -m, theta),
        )
    return of_near * p + of_far * far, of_far * far_slope - of_near * p_slope


def degrees_by_differences(low, high, m, is_dirichlet, cells=400):
    """Rough ones, from finite volumes, which cannot miss a mode."""
    from scipy.linalg import eigvalsh_tridiagonal

    edges, step = np.linspace(low, high or np.pi, cells + 1, retstep=True)
    flux, sines = np.sin(edges) / step**2, np.sin(edges[1:] - step / 2)
    flux[[0, -1]] *= 2 if is_dirichlet else 0
    diagonal = (flux[1:] + flux[:-1]) / sines + m**2 / sines**2
    values = eigvalsh_tridiagonal(diagonal, -flux[1:-1] / np.sqrt(sines[1:] * sines[:-1]))
    return np.sqrt(values + 0.25)[int(m == 0 and not is_dirichlet) :] - 0.5


@pytest.mark.parametrize(
    ("low", "high", "m", "last"),
    [
        pytest.param(0.37, None, 0, 6, id="cone"),
        pytest.param(0.37, None, 2, 6, id="cone, order 2"),
        pytest.param(2.6, None, 1, 12, id="horn"),
        pytest.param(0.5, 1.9, 1, 7, id="bicone across the equator"),
        pytest.param(1.8, 2.7, 0, 9, id="bicone in the south"),
    ],
)
def test_every_degree_is_found_and_meets_its_condition_with_unit_norm(arithmetic, low, high, m, last):
    found = modes(arithmetic, low, high, m, last)
    for is_dirichlet in (True, False):
        own = [(label, row) for label, row in found if (label[BOUNDARY] == DIRICHLET) == is_dirichlet]
        rough = degrees_by_differences(low, high, m, is_dirichlet)
        degrees = [label[WHOLE] + float(row[FRACTION]) for label, row in own]
        assert degrees == pytest.approx(rough[rough < last + 0.5], rel=2e-3)
        for label, row in own[0], own[-1]:
            assert_mode(arithmetic, low, high, m, int(label[WHOLE]), row, is_dirichlet)


def assert_mode(arithmetic, low, high, m, n, row, is_dirichlet):
    with precision(400):
        nu, nudge, norm = acb(row[FRACTION]).mid() + n, arb(2) ** -150, 0
        of_u, of_v = (arb(weight).mid() for weight in row[WEIGHTS + 2 :])
        for wall, sign in [(low, -1), (high, 1)] if high else [(low, -1)]:
            (value, slope), moved = (solution(x, m, arb(wall), of_u, of_v, n) for x in (nu, nu + nudge))
            scale = abs(value) * (n + 1) + abs(slope)
            assert_close(
                arithmetic, [value * (n + 1) if is_dirichlet else slope], [acb(0)], 30 * (n + 2), [scale]
            )
            # Green's identity, for the functions of two nearby degrees.
            norm += sign * arb(wall).sin() * (slope * moved[0] - value * moved[1]) / (nudge * (2 * nu + 1))
        assert_close(arithmetic, [norm], [acb(1)], 100 * (n + 10))


def test_the_degrees_of_a_thin_cone_keep_their_distance_from_the_integers(arithmetic):
    (label, row), *_ = (
        mode for mode in modes(arithmetic, 1e-6, None, 2, 4) if mode[0][BOUNDARY] == DIRICHLET
    )
    with precision(400):
        fraction = acb(row[FRACTION]).mid()
        at_root, at_integer = (ferrers(x, -2, arb.pi() - 1e-6)[0] for x in (2 + fraction, 2))
        assert label[WHOLE] == 2 and 0 < fraction.real < 1e-20
        assert_close(arithmetic, [at_root], [acb(0)], 100, [abs(at_integer)])
