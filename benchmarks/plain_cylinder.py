"""A mutual admittance on Zheng and Yang's cylinder, by SciPy's quadrature of the plain spectral formula."""

from itertools import pairwise

import numpy as np
from scipy.constants import c, mu_0
from scipy.integrate import quad_vec
from scipy.special import ive, kve

from .cylinder import DPHI, DZ, EPS, LENGTH, WIDTH, A, B


def with_slopes(function, sign, n, gamma, radius):
    """exp(∓γρ) times I_n or K_n, and times its derivative in ρ."""
    table = function(np.append(n, len(n)), gamma * radius)
    return table[:-1], sign * gamma * table[1:] + n / radius * table[:-1]


def spectrum(k0, n, h):
    """g(n, h), with κ = iγ. The Bessel functions are scaled, since γa runs into the thousands."""
    inside, outside = EPS * k0**2 - h**2, k0**2 - h**2
    gamma = np.sqrt(-inside)
    (Ia, dIa), (Ib, dIb) = (with_slopes(ive, 1, n, gamma, radius) for radius in (A, B))
    (Ka, dKa), (Kb, dKb) = (with_slopes(kve, -1, n, gamma, radius) for radius in (A, B))
    echo = np.exp(-(gamma + gamma.real) * (B - A))
    e, de = Ka * Ib - echo * Ia * Kb, Ka * dIb - echo * Ia * dKb
    f, df = echo * dIa * Kb - dKa * Ib, echo * dIa * dKb - dKa * dIb
    K, dK = with_slopes(kve, -1, n, np.sqrt(-outside), B)
    D, Q = dK / K, n * h / B * (1 / inside - 1 / outside)
    W = D / outside + Q**2 / (k0**2 * (EPS * de / (inside * e) - D / outside))
    return 1j * inside / (k0 * c * mu_0) * (de - inside * W * e) / (df - inside * W * f)


def coupling(k0, orders, end, rtol):
    """Y_11, on a path that dips under the poles and then follows the real axis to `end`."""
    n, beta = np.arange(orders), np.pi / LENGTH
    weights = (2 - (n == 0)) * np.cos(n * DPHI) * np.sinc(n * WIDTH / (2 * np.pi * A)) ** 2

    def integrand(t, start, stop):
        h = start + t * (stop - start)
        modes = (2 * beta * np.cos(h * LENGTH / 2) / (beta**2 - h**2)) ** 2
        return weights @ spectrum(k0, n, h) * modes * 2 * np.cos(h * DZ) * (stop - start)

    dip, back = 2 / DZ, 1.5 * k0 * np.sqrt(EPS)
    total = 0
    for ends in pairwise([0j, dip - 1j * dip, back - 1j * dip, back + dip + 0j, end + 0j]):
        total += quad_vec(integrand, 0, 1, args=ends, epsabs=rtol * abs(total), epsrel=rtol)[0]
    return WIDTH / (2 * np.pi**2 * A * LENGTH) * total
