"""Cone beside a plain mpmath sum of the same series, in processor time on one thread.

python benchmarks/cone.py
"""

import resource
import time
from itertools import pairwise

import mpmath as mp
import numpy as np
from scipy.optimize import brentq

import symgf as sg

K, THETA0 = 2.0, 1.1
FIELD, SOURCE = (0.75, 1.9, 0.4), (1.5, 1.6, 1.5)
# The least that gives the plain sum eight digits.
LAST_DEGREE = 32
ROUNDS = 7


def frame(theta, phi):
    return np.array([
        [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)],
        [np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)],
        [-np.sin(phi), np.cos(phi), 0 * phi],
    ])  # fmt: skip


def cartesian(r, theta, phi):
    return (r * frame(theta, phi)[0]).T


def angular(nu, m, theta):
    return mp.legenp(nu, -m, -mp.cos(theta))


def angular_slope(nu, m, theta):
    above, own = angular(nu + 1, m, theta), angular(nu, m, theta)
    return -((nu + m + 1) * above + (nu + 1) * mp.cos(theta) * own) / mp.sin(theta)


def plain_modes():
    for m in range(LAST_DEGREE + 1):
        for on_wall, other in ((angular, angular_slope), (angular_slope, angular)):

            def condition(nu, m=m, on_wall=on_wall):
                return float(on_wall(nu, m, THETA0))

            grid = [(nu, condition(nu)) for nu in np.arange(max(m - 0.45, 0.05), LAST_DEGREE + 0.5, 0.5)]
            for (low, before), (high, after) in pairwise(grid):
                if before * after < 0:
                    nu = brentq(condition, low, high, xtol=1e-13)
                    slope = (condition(nu + 1e-5) - condition(nu - 1e-5)) / 2e-5
                    norm = mp.sin(THETA0) * abs(other(nu, m, THETA0) * slope) / (2 * nu + 1)
                    yield m, nu, norm, on_wall is angular


def plain_waves(nu, m, is_tm, bessel, r, theta, phi):
    """Even and odd M or N."""
    x = K * r
    z, below = (mp.sqrt(mp.pi / (2 * x)) * bessel(nu + shift, x) for shift in (0.5, -0.5))
    T, slope = angular(nu, m, theta), angular_slope(nu, m, theta)
    for wave, turned in ((mp.cos(m * phi), -mp.sin(m * phi)), (mp.sin(m * phi), mp.cos(m * phi))):
        across = slope * wave, m * T / mp.sin(theta) * turned
        if is_tm:
            yield mp.matrix(
                [nu * (nu + 1) * z / x * T * wave, *((below - nu * z / x) * part for part in across)]
            )
        else:
            yield mp.matrix([0, z * across[1], -z * across[0]])


def plain_dyadic():
    total = mp.zeros(3)
    for m, nu, norm, is_tm in plain_modes():
        ends = plain_waves(nu, m, is_tm, mp.besselj, *FIELD), plain_waves(nu, m, is_tm, mp.hankel1, *SOURCE)
        for here, there in zip(*ends, strict=True):
            total += 1j * K * (2 - (m == 0)) / (2 * mp.pi * nu * (nu + 1) * norm) * here * there.T
    return frame(*FIELD[1:]).T @ np.array(total.tolist(), complex) @ frame(*SOURCE[1:])


def timed(function, *arguments, **options):
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def ours():
    """A new cone, whose spectrum goes with it: one dyadic, then more at the same ratio of radii."""
    cone, source = sg.Cone(K, THETA0), cartesian(*SOURCE)
    first, dyadic = timed(cone.green, cartesian(*FIELD), source)
    random = np.random.default_rng(0)
    points = cartesian(FIELD[0], random.uniform(THETA0, np.pi, 500), random.uniform(0, 2 * np.pi, 500))
    alone, _ = timed(cone.green, points[0], source)
    return (first, alone, timed(cone.green, points, source)[0] / len(points)), dyadic


def field_map(name, source):
    x, z = np.meshgrid(*2 * [np.linspace(-3, 3, 100)])
    seconds, _ = timed(sg.Cone(K, THETA0).fields, source, np.stack([x, 0 * x, z], axis=-1), rtol=1e-4)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"A 100 × 100 map of {name} across r = r′, at rtol = 1e-4: {seconds:.1f} s, {memory:.0f} MB in all")


if __name__ == "__main__":
    loading, _ = timed(sg.Cone(K, 1.0).green, cartesian(*FIELD), cartesian(*SOURCE))
    print(f"Loading or compiling the kernels, once in a process: {loading:.2f} s")
    rounds = [ours() for _ in range(ROUNDS)]
    plain_seconds, plain = timed(plain_dyadic)
    rounds += [ours() for _ in range(ROUNDS)]
    (first, alone, each), dyadic = np.median([times for times, _ in rounds], axis=0), rounds[0][1]
    exact = sg.Cone(K, THETA0).green(cartesian(*FIELD), cartesian(*SOURCE), digits=16).astype(complex)
    print("One dyadic at r/r′ = 0.5, with its spectrum")
    for name, seconds, value in (("mpmath", plain_seconds, plain), ("symgf", first, dyadic)):
        error = abs(value - exact).max() / abs(exact).max()
        print(f"  {name:8}{seconds:9.4f} s, error {error:.0e}, ratio {seconds / first:.0f}")
    print(f"A further point: {each * 1e3:.3f} ms among 500, or {each / first:.1%} of symgf's first")
    print(f"                 {alone * 1e3:.3f} ms in a call of its own, or {alone / first:.1%}")
    field_map("a dipole", sg.ElectricDipole(cartesian(1.5, 1.6, 0), [1, 1, 1]))
    field_map("a slot", sg.MagneticDipole(cartesian(1.5, THETA0, 0.1), [0, 1, 0]))
