"""The spherical N wave at n = 10, m = 3 on 10⁵ points, beside the same formula typed with scipy.special.

The contenders take turns on one thread, and each keeps its best time. It needs cc and gfortran.
"""

import sys
import tempfile
import time

import numpy as np
import sympy as sp
from scipy.special import lpmv, spherical_jn, spherical_yn

import symgf as sg

POINTS, TURNS, TARGET = 100_000, 15, 5


def with_scipy(n, m, k, r, theta, phi):
    x, cosine, sine = k * r, np.cos(theta), np.sin(theta)
    h = spherical_jn(n, x) + 1j * spherical_yn(n, x)
    radial = h / x + spherical_jn(n, x, derivative=True) + 1j * spherical_yn(n, x, derivative=True)
    P = lpmv(m, n, cosine)
    slope = lpmv(m + 1, n, cosine) + m * cosine / sine * P
    even, odd = np.cos(m * phi), np.sin(m * phi)
    return np.stack(
        [n * (n + 1) * P * even / x * h, slope * even * radial, -m * P / sine * odd * radial], axis=-1
    )


def main():
    S, (n, m), k = sg.Spherical(), sp.symbols("n m", integer=True), sp.Symbol("k", positive=True)
    args, wave = (n, m, k, *S.coords), sg.waves.spherical(S, n, m, k, "h1", "even").N
    generator = np.random.default_rng(0)
    point = (
        10,
        3,
        1.3,
        *(generator.uniform(*ends, POINTS) for ends in ((0.5, 25), (0, np.pi), (0, 2 * np.pi))),
    )
    sample = slice(0, POINTS, 500)
    true = sg.lambdify(args, wave, "mpmath", digits=30)(*point[:3], *(a[sample] for a in point[3:])).astype(
        complex
    )
    with tempfile.TemporaryDirectory() as folder:
        makers = {
            "scipy.special": lambda: with_scipy,
            "numpy": lambda: sg.lambdify(args, wave),
            "numba": lambda: sg.lambdify(args, wave, "numba"),
            "c": lambda: sg.export(args, wave, "c", directory=folder).load(),
            "fortran": lambda: sg.export(args, wave, "fortran", directory=folder).load(),
        }
        functions, cold, errors = {}, {}, {}
        for name, make in makers.items():
            start = time.perf_counter()
            functions[name] = make()
            found = functions[name](*point)[sample]
            cold[name] = time.perf_counter() - start
            errors[name] = (abs(found - true).max(axis=-1) / abs(true).max(axis=-1)).max()
    best = dict.fromkeys(functions, np.inf)
    for _ in range(TURNS):
        for name, function in functions.items():
            start = time.perf_counter()
            function(*point)
            best[name] = min(best[name], time.perf_counter() - start)
    ratios = {name: best["scipy.special"] / seconds for name, seconds in best.items()}
    print(f"{'':<14}{'first call':>12}{'later calls':>13}{'ratio':>7}{'error':>9}")
    for name in functions:
        times = f"{cold[name]:10.2f} s{1000 * best[name]:10.1f} ms"
        print(f"{name:<14}{times}{ratios[name]:7.1f}{errors[name]:9.0e}")
    return 0 if min(ratios["numba"], ratios["c"]) >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
