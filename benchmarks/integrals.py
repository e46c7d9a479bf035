"""Integrals in `lambdify`, with their checks, beside scipy.integrate at the same accuracy."""

import cmath
import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from .definitions import Benchmark, Tool

COUNT, CHECKED = 1000, np.s_[::50]
PARAMETERS = np.random.default_rng(0).uniform(0.5, 3, COUNT)
# SciPy's tolerance. It reaches about what `lambdify` does.
ACCURACY = {"epsabs": 0, "epsrel": 1e-11, "limit": 500}
WAVENUMBER, HEIGHT = 2 + 0.25j, 0.5


class Case(NamedTuple):
    """`integrand(x, a, f)` takes its functions from `f`, and `exact(a)` is the closed form."""

    title: str
    integrand: Callable[[Any, Any, Any], Any]
    stop: float
    exact: Callable[[Any], Any]
    # With this, `quad` takes the integrand as the amplitude of cos(ax), and uses its rule for Fourier tails.
    is_fourier: bool = False


def _sommerfeld(x, a, f):
    root = f.complex_sqrt(x * x - WAVENUMBER**2)
    return x * f.j0(a * x) * f.complex_exp(-HEIGHT * root) / root


CASES = {
    "smooth": Case(
        "∫ exp(−ax) cos 3x over (0, 4)",
        lambda x, a, f: f.exp(-a * x) * f.cos(3 * x),
        4,
        lambda a: ((1 - np.exp(-4 * (a - 3j))) / (a - 3j)).real,
    ),
    "singular": Case(
        "∫ exp(−ax)/√x over (0, ∞)",
        lambda x, a, f: f.exp(-a * x) / f.sqrt(x),
        math.inf,
        lambda a: np.sqrt(np.pi / a),
    ),
    "fourier": Case(
        "∫ cos(ax)/(1 + x²) over (0, ∞)",
        lambda x, a, f: 1 / (1 + x * x),
        math.inf,
        lambda a: np.pi / 2 * np.exp(-a),
        is_fourier=True,
    ),
    "sommerfeld": Case(
        "Sommerfeld's identity in a lossy medium",
        _sommerfeld,
        math.inf,
        lambda a: np.exp(1j * WAVENUMBER * np.hypot(a, HEIGHT)) / np.hypot(a, HEIGHT),
    ),
}


class Functions(NamedTuple):
    exp: Any
    cos: Any
    sqrt: Any
    complex_exp: Any
    complex_sqrt: Any
    j0: Any


@cache
def built(name, backend):
    import sympy as sp

    import symgf as sg

    case, (x, a) = CASES[name], sp.symbols("x a", positive=True)
    body = case.integrand(x, a, Functions(sp.exp, sp.cos, sp.sqrt, sp.exp, sp.sqrt, partial(sp.besselj, 0)))
    body *= sp.cos(a * x) if case.is_fourier else 1
    return sg.lambdify(a, sp.Integral(body, (x, 0, case.stop)), backend)


def by_symgf(name, backend, stretch):
    return built(name, backend)(stretch * PARAMETERS)


def by_quad(name, stretch):
    from scipy import integrate, special

    case, f = CASES[name], Functions(math.exp, math.cos, math.sqrt, cmath.exp, cmath.sqrt, special.j0)

    def at(a):
        # The rule for Fourier tails takes only an absolute tolerance.
        options = {"weight": "cos", "wvar": a, "epsabs": 1e-12} if case.is_fourier else ACCURACY
        is_complex = isinstance(case.integrand(1.0, a, f), complex)
        return integrate.quad(case.integrand, 0, case.stop, (a, f), complex_func=is_complex, **options)[0]

    return np.array([*map(at, (stretch * PARAMETERS).tolist())])


def by_quad_vec(name, stretch):
    from scipy import integrate, special

    case, f = CASES[name], Functions(np.exp, np.cos, np.sqrt, np.exp, np.sqrt, special.j0)
    return integrate.quad_vec(case.integrand, 0, case.stop, args=(stretch * PARAMETERS, f), **ACCURACY)[0]


def _job(name, case):
    peers = [Tool("`quad`", partial(by_quad, name), target=2)]
    # It has no rule for a tail that oscillates.
    peers += [Tool("`quad_vec`", partial(by_quad_vec, name))] * (not case.is_fourier)
    return Benchmark(
        f"integral-{name}",
        f"{case.title}, at 1000 points",
        (
            Tool("Numba", partial(by_symgf, name, "numba")),
            Tool("NumPy", partial(by_symgf, name, "numpy")),
            *peers,
        ),
        Tool("Closed form", lambda _: case.exact(PARAMETERS[CHECKED])),
        lambda values: values[CHECKED],
        is_default=False,
    )


JOBS = tuple(_job(name, case) for name, case in CASES.items())
