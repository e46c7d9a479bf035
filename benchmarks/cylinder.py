"""Slots on Zheng and Yang's coated cylinder, beside SciPy's quadrature, in processor time on one thread.

python benchmarks/cylinder.py

Each of symgf's turns is in a process of its own, so that nothing is remembered and its memory shows.
"""

import multiprocessing
import os
import resource
import time
from itertools import pairwise

os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import numpy as np
from scipy.constants import c, mu_0
from scipy.integrate import quad_vec
from scipy.special import ive, kve

import symgf as sg

K0, A, B, EPS, LENGTH, WIDTH = sg.wavenumber(frequency=9.6e9), 0.310, 0.312, 2.55, 0.010, 0.001
DPHI, DZ = 0.1, 0.03
ROUNDS = 3
# The orders, the path's end in rad/m, and the tolerance. The first is about the cheapest that gives eight
# digits, found by trial. The second is as far as it goes, since more orders overflow.
PLAIN = {"SciPy, 8 digits": (310, 4e4, 1e-6), "SciPy, at its best": (380, 5e5, 1e-11)}


def with_slopes(function, sign, n, gamma, radius):
    """exp(∓γρ) times I_n or K_n, and times its derivative in ρ."""
    table = function(np.append(n, len(n)), gamma * radius)
    return table[:-1], sign * gamma * table[1:] + n / radius * table[:-1]


def plain_spectrum(n, h):
    """g(n, h), with κ = iγ. The Bessel functions are scaled, since γa runs into the thousands."""
    inside, outside = EPS * K0**2 - h**2, K0**2 - h**2
    gamma = np.sqrt(-inside)
    (Ia, dIa), (Ib, dIb) = (with_slopes(ive, 1, n, gamma, radius) for radius in (A, B))
    (Ka, dKa), (Kb, dKb) = (with_slopes(kve, -1, n, gamma, radius) for radius in (A, B))
    echo = np.exp(-(gamma + gamma.real) * (B - A))
    e, de = Ka * Ib - echo * Ia * Kb, Ka * dIb - echo * Ia * dKb
    f, df = echo * dIa * Kb - dKa * Ib, echo * dIa * dKb - dKa * dIb
    K, dK = with_slopes(kve, -1, n, np.sqrt(-outside), B)
    D, Q = dK / K, n * h / B * (1 / inside - 1 / outside)
    W = D / outside + Q**2 / (K0**2 * (EPS * de / (inside * e) - D / outside))
    return 1j * inside / (K0 * c * mu_0) * (de - inside * W * e) / (df - inside * W * f)


def plain_coupling(orders, end, rtol):
    """Y_11, on a path that dips under the poles and then follows the real axis to `end`."""
    n, beta = np.arange(orders), np.pi / LENGTH
    weights = (2 - (n == 0)) * np.cos(n * DPHI) * np.sinc(n * WIDTH / (2 * np.pi * A)) ** 2

    def integrand(t, start, stop):
        h = start + t * (stop - start)
        modes = (2 * beta * np.cos(h * LENGTH / 2) / (beta**2 - h**2)) ** 2
        return weights @ plain_spectrum(n, h) * modes * 2 * np.cos(h * DZ) * (stop - start)

    dip, back = 2 / DZ, 1.5 * K0 * np.sqrt(EPS)
    total = 0
    for ends in pairwise([0j, dip - 1j * dip, back - 1j * dip, back + dip + 0j, end + 0j]):
        total += quad_vec(integrand, 0, 1, args=ends, epsabs=rtol * abs(total), epsrel=rtol)[0]
    return WIDTH / (2 * np.pi**2 * A * LENGTH) * total


def slot(phi, z):
    return sg.AxialSlot(phi, z, LENGTH, WIDTH)


def mutual(cylinder, rtol=1e-8):
    return cylinder.slot_coupling(slot(0, 0), slot(DPHI, DZ), rtol=rtol)


def self_block(cylinder):
    return cylinder.coupling_matrix([slot(0, 0)], 5)


def array(cylinder):
    """Half a wavelength apart, each way."""
    steps = np.pi / K0 * np.arange(10)
    return cylinder.coupling_matrix([slot(arc / A, z) for arc in steps for z in steps], 3)


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return time.process_time() - start, result


def ours(job, *arguments):
    """The times of the first call on a cylinder and of a second, the result, and the peak memory in MB."""
    # Another cylinder loads the compiled kernels.
    self_block(sg.LayeredCylinder(K0, [A / 10, B / 10], ["pec", EPS, 1]))
    cylinder = sg.LayeredCylinder(K0, [A, B], ["pec", EPS, 1])
    (first, result), (second, _) = (timed(job, cylinder, *arguments) for _ in range(2))
    return first, second, result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def turn(*arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(ours, arguments)


def best(rounds):
    """Each entrant's quickest turn."""
    return {name: min((turns[name] for turns in rounds), key=lambda row: row[0]) for name in rounds[0]}


def mutual_round():
    first, second, value, _ = turn(mutual)
    fine, _, fine_value, _ = turn(mutual, 1e-11)
    turns = {
        "symgf": (first, value),
        "symgf, again": (second, value),
        "symgf, rtol=1e-11": (fine, fine_value),
    }
    return turns | {name: timed(plain_coupling, *settings) for name, settings in PLAIN.items()}


if __name__ == "__main__":
    exact, turns = turn(mutual, 1e-12)[2], best([mutual_round() for _ in range(ROUNDS)])
    print(f"Y_11 at dphi = {DPHI}, dz = {DZ}\n{'':20}{'time':>10}{'ratio':>8}{'error':>8}")
    for name, (seconds, value) in turns.items():
        print(f"{name:20}{seconds:8.3f} s{seconds / turns['symgf'][0]:8.1f}{abs(value / exact - 1):8.0e}")
    jobs = {"5 × 5 self block": self_block, "10 × 10 slots, 3 modes": array}
    turns = best([{name: turn(job) for name, job in jobs.items()} for _ in range(ROUNDS)])
    print(f"\n{'':24}{'time':>10}{'ratio':>8}{'memory':>10}")
    for name, (seconds, _, _, memory) in turns.items():
        print(f"{name:24}{seconds:8.3f} s{seconds / turns['5 × 5 self block'][0]:8.1f}{memory:7.0f} MB")
