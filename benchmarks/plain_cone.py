"""A cone's dyadic as one would sum it in mpmath: the peer, and with more digits and terms the reference."""

from itertools import pairwise

import mpmath as mp
import numpy as np
from scipy.optimize import brentq


def angular(nu, m, theta):
    return mp.legenp(nu, -m, -mp.cos(theta))


def angular_slope(nu, m, theta):
    above, own = angular(nu + 1, m, theta), angular(nu, m, theta)
    return -((nu + m + 1) * above + (nu + 1) * mp.cos(theta) * own) / mp.sin(theta)


def modes(theta0, last_degree):
    step = mp.mpf(2) ** -(mp.mp.prec // 3)
    for m in range(last_degree + 1):
        for on_wall, other in ((angular, angular_slope), (angular_slope, angular)):

            def condition(nu, m=m, on_wall=on_wall):
                return on_wall(nu, m, theta0)

            grid = [(nu, condition(nu)) for nu in np.arange(max(m - 0.45, 0.05), last_degree + 0.5, 0.5)]
            for (low, before), (high, after) in pairwise(grid):
                if before * after < 0:
                    nu = mp.mpf(brentq(lambda nu: float(condition(nu)), low, high, xtol=1e-13))
                    slope = (condition(nu + step) - condition(nu - step)) / (2 * step)
                    norm = mp.sin(theta0) * abs(other(nu, m, theta0) * slope) / (2 * nu + 1)
                    yield m, nu, norm, on_wall is angular


def waves(nu, m, is_tm, k, bessel, r, theta, phi):
    """Even and odd M or N."""
    x = k * r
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


def dyadic(k, theta0, field, source, last_degree):
    """In spherical components, for a field point nearer the tip than the source."""
    total = mp.zeros(3)
    for m, nu, norm, is_tm in modes(theta0, last_degree):
        ends = waves(nu, m, is_tm, k, mp.besselj, *field), waves(nu, m, is_tm, k, mp.hankel1, *source)
        for here, there in zip(*ends, strict=True):
            total += 1j * k * (2 - (m == 0)) / (2 * mp.pi * nu * (nu + 1) * norm) * here * there.T
    return np.array(total.tolist(), complex)
