"""A plane wave's reflection over a sweep, against Abelès' characteristic matrices in mpmath."""

import mpmath as mp
import numpy as np
import pytest

import symgf as sg


@mp.workdps(120)
def by_matrices(k0, heights, eps, mu, theta):
    """TE and TM."""
    is_grounded = eps[-1] == "pec"
    eps, mu = ([mp.mpc(value) for value in values[: len(eps) - is_grounded]] for values in (eps, mu))
    k_z = [k0 * mp.sqrt(e * m - eps[0] * mu[0] * mp.sin(theta) ** 2) for e, m in zip(eps, mu, strict=True)]
    k_z, found = [-value if value.imag < 0 else value for value in k_z], []
    for chi, on_metal in ((mu, (0, 1)), (eps, (1, 0))):
        value, slope = on_metal if is_grounded else (1, k_z[-1] / chi[-1])
        for layer in range(len(heights) - 1, 0, -1):
            phase, Y = k_z[layer] * (mp.mpf(heights[layer - 1]) - heights[layer]), k_z[layer] / chi[layer]
            c, s = mp.cos(phase), -1j * mp.sin(phase)
            value, slope = c * value + s * slope / Y, s * Y * value + c * slope
        found.append(complex((value * k_z[0] / chi[0] - slope) / (value * k_z[0] / chi[0] + slope)))
    return found


def assert_meets(k0, heights, eps, mu, thetas, rtol):
    got = np.stack(sg.LayeredPlane(k0, heights, eps, mu).reflection(thetas, rtol=rtol), axis=-1)
    for own, k in zip(got, k0, strict=True):
        at_k = [value(k) if callable(value) else value for value in eps]
        expected = np.array([by_matrices(k, heights, at_k, mu, theta) for theta in thetas])
        floor = rtol / 1000 * abs(expected).max(axis=1, keepdims=True)
        assert (abs(own - expected) <= np.maximum(rtol * abs(expected), floor)).all()


@pytest.mark.parametrize("seed", range(12))
def test_a_random_sweep_meets_its_tolerance(seed):
    random = np.random.default_rng(seed)
    count = random.integers(1, 7)
    heights = -np.cumsum(10 ** random.uniform(-6, 0.7, count))
    kinds = [2.3, 1.0, 11 + 0.3j, -9 + 0.4j, 1e-3, lambda k0: 1 - 30 / (k0 * (k0 + 0.1j))]
    eps = [1.7, *(kinds[index] for index in random.integers(len(kinds), size=count))]
    eps[-1] = "pec" if seed % 4 == 0 else eps[-1]
    mu = [1, *random.choice([1, 1, 2.5 + 0.1j], count)]
    thetas = [0, random.uniform(0, 1.5), np.arcsin(1.7**-0.5), np.pi / 2 - 1e-7]
    assert_meets(10 ** random.uniform(-2, 1, 3), heights, eps, mu, thetas, [1e-8, 1e-12, 1e-14][seed % 3])


def test_only_some_frequencies_need_more_bits():
    """A film that is very thin cancels its own reflection, and one that is very thick loses its phase."""
    assert_meets([1e-9, 1.3, 1e9, 2e-7], [0.1, -0.9], [1, 2.2, 1], [1, 1, 1], [0, 0.4], 1e-9)


def test_a_sweep_of_several_tasks_keeps_its_order():
    k0, thetas = np.linspace(1, 9, 7), np.linspace(0, 1.5, 900).reshape(2, -1)
    plane = sg.LayeredPlane(k0, [0, -0.3], [1, lambda k: 2 + k * 0.1j, 4])
    alone = np.stack([plane.at(k).reflection(thetas) for k in k0], axis=1)
    assert np.allclose(plane.reflection(thetas), alone, rtol=1e-12, atol=0)
    assert plane.reflection([]).te.shape == (7, 0)


def test_an_oblique_wave_is_refused_if_the_top_has_loss_at_any_frequency():
    plane = sg.LayeredPlane([1, 2], [0], [lambda k: 1 + 0.1j * (k > 1), 4])
    with pytest.raises(sg.InputError, match="comes obliquely"):
        plane.reflection(0.3)
