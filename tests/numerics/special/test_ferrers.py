"""Ferrers functions of real degree, against Arb."""

import numpy as np
import pytest
from flint import acb, arb

from symgf.numerics.precision import cos, sin
from symgf.numerics.special import (
    U_SLOPE,
    V_SLOPE,
    FerrersLimits,
    U,
    V,
    advance_order,
    angle_rows,
    new_ferrers_tables,
)
from symgf.numerics.special import nodes_at as nodes_of
from tests.numerics.references import assert_close, exact, ferrers

FRACTIONS = [-0.4375, 0.3125]


def tables_at(arithmetic, theta, order, last, has_v=True):
    nodes, thetas = nodes_of(arithmetic, arithmetic.real(FRACTIONS)), arithmetic.real([theta])
    tables, angle = new_ferrers_tables(nodes, last), angle_rows(cos(thetas), sin(thetas))[0]
    for m in range(order + 1):
        first = advance_order(tables, nodes, FerrersLimits.of(arithmetic), angle, m, last, m == order, has_v)
    return first, tables.table


def u_and_v(n, f, m, theta):
    """Each with its slope. Q comes from P at ±x, where Arb is quicker."""
    alpha = arb(theta) if theta < np.pi / 2 else arb.pi() - theta
    nu, g = acb(n + f), arb(n - m + 1).rising(2 * m).sqrt()
    (p, p_slope), (far, far_slope) = ferrers(nu, -m, alpha), ferrers(nu, -m, arb.pi() - alpha)
    factor, turn = (nu - m + 1).rising(2 * m) / ((nu - m).sin_pi() * g), (nu - m).cos_pi()
    return g * p, g * p_slope, factor * (turn * p - far), factor * (turn * p_slope + far_slope)


@pytest.mark.parametrize(
    ("theta", "m", "last"),
    [
        pytest.param(0.83, 0, 40, id="order 0"),
        pytest.param(0.83, 1, 40, id="order 1"),
        pytest.param(0.83, 17, 40, id="past the turning point"),
        pytest.param(1.5707, 6, 40, id="equator"),
        pytest.param(2.6, 3, 12, id="south"),
        pytest.param(1e-9, 0, 40, id="beside the axis"),
        pytest.param(1e-9, 2, 12, id="beside the axis, order 2"),
        pytest.param(0.02, 1, 400, id="high degree"),
        pytest.param(0.05, 40, 220, id="below the limit at first"),
    ],
)
def test_tables(arithmetic, theta, m, last):
    first, table = tables_at(arithmetic, theta, m, last)
    assert m <= first < last
    for node, f in enumerate(FRACTIONS):
        for n in (first, last):
            u, u_slope, v, v_slope = expected = exact(lambda n=n, f=f: u_and_v(n, f, m, theta))
            found = table[[U, U_SLOPE, V, V_SLOPE], n, node]
            found[0] *= sin(arithmetic.real(theta)) if m else 1
            rate = max(n + 1, m / np.sin(theta))
            of_u, of_v = abs(u) * rate + abs(u_slope), abs(v) * rate + abs(v_slope)
            scales = of_u / rate, of_u, of_v / rate, of_v
            assert_close(arithmetic, found, expected, 20 + 2 * n + 2 * m, scales)
    if first > m:
        (left_out, *_) = exact(lambda: u_and_v(first - 1, FRACTIONS[0], m, theta))
        assert abs(left_out) < arb(2) ** -(arithmetic.bits + 15)


def test_on_the_axis(arithmetic):
    (_, zeroth), (_, first), (start, _) = (tables_at(arithmetic, 0.0, m, 9, has_v=False) for m in range(3))
    half_root = exact(lambda: [arb(90).sqrt() / 2])
    assert_close(arithmetic, zeroth[[U, U_SLOPE], 9, 0], [acb(1), acb(0)], 2)
    assert_close(arithmetic, first[[U, U_SLOPE], 9, 1], 2 * half_root, 10)
    assert start > 9
