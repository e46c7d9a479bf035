"""Each lane is rounded as one number by itself is."""

import numpy as np

from symgf.numerics import precision as p


@p.jit_entry
def _mixed(values, width):
    z, results = p.spread(values[0], width), p.zeros_like(values[0], (len(values),))
    table = p.zeros_like(z, (2,))
    for low in range(0, len(values), p.lane_count(z)):
        for lane in range(p.lane_count(z)):
            z = p.with_lane(z, lane, values[low + lane])
        table[0] = p.quotient(p.exp(-z) - 3, (0.5 + 2j) * z + p.times_i(z * z)) + table[1]
        table[0] *= 1.5 - p.l1_modulus(z)
        for lane in range(p.lane_count(z)):
            results[low + lane] = p.lane_of(table[0], lane)
    return results


def test_lanes_give_the_bits_of_single_numbers():
    z = np.random.default_rng(3).normal(size=(16, 2)) @ [1, 1j]
    expected = (np.exp(-z) - 3) / ((0.5 + 2j) * z + 1j * z * z) * (1.5 - abs(z.real) - abs(z.imag))
    assert np.allclose(_mixed(z, p.ALL_LANES), expected, rtol=1e-14, atol=0)
    assert (_mixed(z, p.ALL_LANES) == _mixed(z, p.ONE_LANE)).all()
