"""The adaptive rule, against closed forms."""

import numpy as np
import pytest

import symgf as sg
from symgf.numerics.integrate import Path, adaptive_rule, adaptive_samples, longest_panel, require_node_limit
from symgf.numerics.precision import DOUBLE, Arithmetic, log, midpoint

UNIT = Path.through([0, 1])


@pytest.fixture(autouse=True)
def as_in_a_solver():
    with DOUBLE.active():
        yield


def exact(*functions):
    """Probes with no noise."""
    return lambda x: np.array([[function(x) for function in functions]] * 2)


@pytest.mark.parametrize(("arithmetic", "gap"), [(DOUBLE, 0.3), (DOUBLE, 1e-3), (Arithmetic(120), 0.03)])
def test_every_probe_is_integrated_to_rounding_however_small(arithmetic, gap):
    with arithmetic.active():
        near, far = arithmetic.complex([0.37 + gap * 1j, 0.81 - gap * 1j])
        functions = (lambda x: 1 / (x - near), lambda x: 2.0**-200 / (x - far))
        rule = adaptive_rule(arithmetic, UNIT, exact(*functions))
        for function, pole, scale in zip(functions, (near, far), (1, 2.0**200), strict=True):
            error = abs(midpoint(scale * (rule.weights @ function(rule.nodes)) - log(1 - pole) + log(-pole)))
            assert float(error) < (3 * len(rule.nodes) + 1 / gap) * float(arithmetic.unit)


def test_the_longest_panel_also_integrates_the_oscillation_that_the_probes_leave_out():
    frequency, rate = 83.0, -1.7 + 6j
    path = Path.through(np.arange(4) * longest_panel(DOUBLE, frequency))
    rule, both = adaptive_rule(DOUBLE, path, exact(lambda x: np.exp(rate * x))), rate + 1j * frequency
    assert len(rule.nodes) == 3 * 32
    assert abs(rule.weights @ np.exp(both * rule.nodes) - np.expm1(both * path.stops[-1]) / both) < 2e-15


def test_noise_that_the_second_run_shows_is_not_chased():
    rng = np.random.default_rng(0)
    rule = adaptive_rule(DOUBLE, UNIT, lambda x: np.exp(x) + 1e-7 * rng.normal(size=(2, 1, len(x))))
    assert len(rule.nodes) == 32


def test_a_leg_is_resolved_only_as_far_as_its_decay_leaves_it():
    path, probes = Path.through([0, 1], [1, 1 + 1j, 1 + 2j]), exact(lambda x: 1 / (x - 1.01 - 1.5j))
    plain, damped = (adaptive_rule(DOUBLE, path, probes, decay) for decay in (0, 60))
    assert np.bincount(damped.legs).tolist() == [32, 64]
    assert (plain.legs == 1).sum() > 200 and (plain.legs == 0).sum() == 32


def test_the_levels_follow_the_terms():
    rule = adaptive_rule(DOUBLE, Path.through([0, 1, 2, 3]), exact(lambda x: np.exp(-7 * x), np.zeros_like))
    assert rule.levels[::32] == pytest.approx([0, -7, -14])


def test_samples_are_those_at_the_nodes_and_are_taken_once():
    asked = []

    def probes(x):
        asked.extend(x)
        return np.array([1 / (x - 0.3 - 0.01j), 1 / (x - 0.3 - 0.01j), abs(x - 0.7)])

    rule, samples = adaptive_samples(UNIT, probes)
    assert len(set(asked)) == len(asked) > len(rule.nodes) > 32
    assert np.array_equal(samples, probes(rule.nodes))


def test_what_cannot_be_resolved_is_refused():
    with pytest.raises(sg.ConvergenceError, match="singular on the path"):
        adaptive_rule(DOUBLE, UNIT, exact(lambda x: 1.0 + (x.real > 0.37)))
    with pytest.raises(sg.ConvergenceError, match="more than 1000000 nodes"):
        require_node_limit(DOUBLE, 40_000)
