"""One spherical N wave from each back end, beside the same formula typed with scipy.special.

It needs cc and gfortran.
"""

import tempfile
from functools import cache, partial

import numpy as np

from . import waves
from .definitions import Benchmark, Tool

PLACES, CHECKED = waves.random_places(100_000), np.s_[::500]


def with_scipy(n, m, k, r, theta, phi):
    from scipy.special import lpmv, spherical_jn, spherical_yn

    x, cosine, sine = k * r, np.cos(theta), np.sin(theta)
    h = spherical_jn(n, x) + 1j * spherical_yn(n, x)
    radial = h / x + spherical_jn(n, x, derivative=True) + 1j * spherical_yn(n, x, derivative=True)
    P = lpmv(m, n, cosine)
    slope = lpmv(m + 1, n, cosine) + m * cosine / sine * P
    even, odd = np.cos(m * phi), np.sin(m * phi)
    return np.stack(
        [n * (n + 1) * P * even / x * h, slope * even * radial, -m * P / sine * odd * radial], axis=-1
    )


@cache
def built(backend):
    if backend == "scipy":
        return with_scipy
    import symgf as sg

    if backend in ("numpy", "numba"):
        return sg.lambdify(*waves.symgf_wave(), backend)
    with tempfile.TemporaryDirectory() as folder:
        return sg.export(*waves.symgf_wave(), backend, directory=folder).load()


def run(backend, stretch):
    return built(backend)(*waves.ONE_MODE, stretch * waves.K, *PLACES)


def exact(_):
    return np.array(waves.sympy_mode(1.0, digits=30, places=PLACES[:, CHECKED]), complex)


JOBS = (
    Benchmark(
        "generated",
        "One N wave at 10⁵ points, by generated code",
        (
            Tool("Exported C", partial(run, "c")),
            Tool("Exported Fortran", partial(run, "fortran")),
            Tool("The Numba back end", partial(run, "numba")),
            Tool("The NumPy back end", partial(run, "numpy")),
            Tool("`scipy.special`", partial(run, "scipy")),
        ),
        Tool("mpmath", exact),
        lambda values: values[CHECKED],
        is_default=False,
    ),
)
