"""The layer recursion on its own, and the perturbed second run."""

import numpy as np
import pytest

from symgf.numerics.layers import INWARD, OUTWARD, Operations, RecursiveMultilayer, Waves, coupling
from symgf.numerics.precision import DOUBLE, Arithmetic
from symgf.numerics.rounding import alternating, perturbed, with_scattered_phases


class Line(RecursiveMultilayer):
    """A transmission line of sections, each one metre long. `k` is an array of frequencies."""

    operations, first = Operations(), 0

    def __init__(self, impedances, k):
        self.impedances, self.k, self.last = impedances, k, len(impedances) - 1

    def propagation(self, layer):
        return Waves(np.exp(1j * self.k), np.exp(1j * self.k))

    def conductor(self, direction):
        return None

    def interface(self, layer, beyond, round_trip):
        own, other, back = (
            self.impedances[layer],
            self.impedances[beyond],
            0 if round_trip is None else round_trip,
        )
        r = (other - own) / (other + own)
        return (r + back) / (1 + r * back), (1 + r) / (1 + r * back)


def test_a_new_geometry_with_frequency_on_an_axis():
    k, impedances = np.linspace(0.1, 3, 7), np.random.default_rng(0).uniform(1, 3, 40)
    line, seen = Line(impedances, k), impedances[-1]
    for own in impedances[-2:0:-1]:
        seen = own * (seen - 1j * own * np.tan(k)) / (own - 1j * seen * np.tan(k))
    reflection, transmission = coupling(line, 0, 0)[INWARD, OUTWARD], coupling(line, 39, 0)[OUTWARD, OUTWARD]
    assert reflection == pytest.approx((seen - impedances[0]) / (seen + impedances[0]), rel=1e-12)
    power = abs(reflection) ** 2 + abs(transmission) ** 2 * impedances[0] / impedances[-1]
    assert power == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("arithmetic", [DOUBLE, Arithmetic(200)])
def test_one_step_moves_every_number_and_no_step_moves_none(arithmetic):
    with arithmetic.active():
        values = arithmetic.real([1, 1, 1.999, 1.999, -3e-200, -3e-200])
        moves = (perturbed(arithmetic, values, alternating(6, 0, 1)) - values) / values / arithmetic.unit
    assert not moves.astype(float)[::2].any()
    assert moves.astype(float)[1::2] == pytest.approx(2, abs=1)


def test_scattered_phases_keep_the_sizes_and_add_as_a_random_walk():
    errors = with_scattered_phases(DOUBLE, np.ones((400, 2)))
    assert abs(errors) == pytest.approx(1)
    assert 20 / 3 < abs(errors.sum(axis=0)[0]) < 20 * 3
