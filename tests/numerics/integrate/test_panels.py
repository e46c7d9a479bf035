"""Panels and rules for functions with kinks and singular ends, against closed forms."""

import numpy as np
import pytest
from flint import arb

from symgf.numerics.integrate import NotSmoothError, panel_rule, smooth_panels
from symgf.numerics.precision import DOUBLE, Arithmetic, cos, sqrt


def edges_of(function, ends, is_periodic=False):
    scan = np.linspace(*ends, 203)[1:-1]
    return smooth_panels(
        lambda x: function(x)[:, None], scan, function(scan)[:, None], ends, 1e-12, 1e-9, is_periodic
    )


def test_a_kink_gets_an_edge():
    edges = edges_of(lambda x: abs(x - 0.37), (0, 1))
    nodes, weights = panel_rule(DOUBLE, np.array(edges), 0, 30, 1)
    assert weights @ abs(nodes - 0.37) == pytest.approx((0.37**2 + 0.63**2) / 2, rel=1e-11)


def test_singular_ends_and_a_smooth_period_need_one_panel():
    assert edges_of(lambda x: np.exp(x) / np.sqrt((x - 0.2) * (1.1 - x)), (0.2, 1.1)) == [0.2, 1.1]
    assert edges_of(np.cos, (0, 2 * np.pi), is_periodic=True) == [0, 2 * np.pi]


def test_a_jump_is_refused_and_placed():
    with pytest.raises(NotSmoothError) as caught:
        edges_of(lambda x: 1.0 + (x > 0.37), (0, 1))
    assert caught.value.place == pytest.approx(0.37, abs=1e-8)


@pytest.mark.parametrize(
    ("arithmetic", "frequency", "nepers"),
    [(DOUBLE, 0.3, 25), (DOUBLE, 140.3, 22), (Arithmetic(200), 21.7, 100)],
)
def test_an_oscillation_between_inverse_square_roots(arithmetic, frequency, nepers):
    with arithmetic.active():
        x, weights = panel_rule(arithmetic, arithmetic.real([-1, 1]), frequency, nepers, 1)
        got = weights @ (cos(x * frequency) / sqrt((1 - x) * (1 + x)))
        assert float(abs(got - arb.pi() * arb(frequency).bessel_j(0))) < np.exp(-nepers)
