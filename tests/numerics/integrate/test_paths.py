"""Gauss rules on complex paths, against closed forms."""

import numpy as np
import pytest
from flint import acb

from symgf.numerics.integrate import Path, forked_path, gauss_nodes, gauss_rule, graded_edges, graded_rule
from symgf.numerics.precision import DOUBLE, Arithmetic, exp, midpoint

LONG = Arithmetic(160)
each_precision = pytest.mark.parametrize("arithmetic", [DOUBLE, LONG], ids=["double", "long"])


@each_precision
@pytest.mark.parametrize("count", [1, 7, 32])
def test_gauss_nodes_ascend_and_are_exact_to_their_degree(arithmetic, count):
    nodes, weights = gauss_nodes(arithmetic, count)
    assert (np.diff(nodes.astype(float)) > 0).all()
    with arithmetic.active():
        for degree in (0, 2 * count - 2):
            error = abs(midpoint(weights @ nodes**degree * (degree + 1) - 2))
            assert float(error) < (4 * degree + count + 4) * float(arithmetic.unit)
    with pytest.raises(ValueError, match="read-only"):
        nodes[0] = 0


def test_a_path_keeps_its_legs_when_it_is_halved():
    path = Path.through([0, 2], [2, 2 + 2j], [2, 2 - 4j]).halved()
    assert path.legs.tolist() == [0, 1, -1] * 2
    assert path.stops.tolist() == [1, 2 + 1j, 2 - 2j, 2, 2 + 2j, 2 - 4j]
    assert path.lengths.tolist() == [1, 1, 2] * 2


def test_graded_edges_take_their_steps_and_end_at_the_stop():
    assert graded_edges(1j, 10j, abs) == pytest.approx([2j, 4j, 8j, 10j])


@each_precision
def test_each_panel_may_have_its_own_count(arithmetic):
    with arithmetic.active():
        rule = gauss_rule(arithmetic, Path.through([0.5, 1 - 1j, 2, 1.5j]), np.array([22, 22, 27]))
        expected = exp(arithmetic.complex(1.5j)) - exp(arithmetic.complex(0.5))
        assert float(abs(midpoint(rule.weights @ exp(rule.nodes) - expected))) < 2 * len(rule.nodes) * float(
            arithmetic.unit
        )
    assert len(rule.nodes) == 71


@pytest.mark.parametrize(("arithmetic", "nepers"), [(DOUBLE, 12), (DOUBLE, 33), (LONG, 90)])
def test_a_graded_rule_nears_its_target_on_each_leg(arithmetic, nepers):
    """∫ exp(±ix)/(x + 1) dx from 0, along the body and then one leg."""
    path = forked_path([0, 1.5, 4], 0.45, nepers / 0.45, 2, 4)
    with arithmetic.active():
        rule = graded_rule(arithmetic, path, nepers)
        for leg in (1, -1):
            own, turn = rule.of(rule.legs != -leg), acb(0, leg)
            got = own.weights @ (exp(own.nodes * 1j * leg) / (own.nodes + 1))
            assert float(abs(got - (-turn).exp() * (-turn).expint(1))) < np.exp(-0.85 * nepers)


def test_an_algebraic_tail_needs_fewer_nodes_past_its_knee():
    path = forked_path([1], 0.45, 1e7, 0.5, 1)
    full, thinned = (graded_rule(DOUBLE, path, 30, knee) for knee in (np.inf, 2))
    assert len(thinned.nodes) < 0.7 * len(full.nodes)
    upper = thinned.of(thinned.legs == 1)
    assert abs(upper.weights @ upper.nodes**-3 - 0.5) < np.exp(-30)
