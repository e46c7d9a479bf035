"""Bessel functions in exported C, with their checks on rounding, beside scipy.special. It needs cc."""

import tempfile
from functools import cache, partial

import numpy as np

from .definitions import Benchmark, Tool

COUNT, CHECKED = 100_000, np.s_[::500]
_random = np.random.default_rng(0)
REAL = _random.uniform(0.1, 90, COUNT)
COMPLEX = _random.uniform(0.1, 40, COUNT) + 1j * _random.uniform(-1, 3, COUNT)
# Half are whole.
ORDERS = np.where(_random.random(COUNT) < 0.5, _random.integers(0, 20, COUNT), _random.uniform(0, 20, COUNT))
# The title, the arguments, SciPy's function, and how many times faster than that we must be.
CASES = {
    "hankel": ("H₀⁽¹⁾ of complex argument", [COMPLEX], lambda special: partial(special.hankel1, 0), 2),
    "hankel-orders": (
        "H⁽¹⁾ of real order and complex argument",
        [ORDERS, COMPLEX],
        lambda special: special.hankel1,
        2,
    ),
    "j0": ("J₀ of real argument", [REAL], lambda special: special.j0, None),
}


def formula(name):
    import sympy as sp

    nu, x, z = sp.Symbol("nu", real=True), sp.Symbol("x", real=True), sp.Symbol("z")
    return {
        "hankel": ([z], sp.hankel1(0, z)),
        "hankel-orders": ([nu, z], sp.hankel1(nu, z)),
        "j0": ([x], sp.besselj(0, x)),
    }[name]


@cache
def built(name, tool):
    if tool == "scipy":
        from scipy import special

        return CASES[name][2](special)
    import symgf as sg

    with tempfile.TemporaryDirectory() as folder:
        return sg.export(*formula(name), "c", directory=folder).load()


def run(name, tool, stretch):
    *orders, places = CASES[name][1]
    return built(name, tool)(*orders, stretch * places)


def exact(name, _):
    import symgf as sg

    columns = [column[CHECKED] for column in CASES[name][1]]
    return sg.lambdify(*formula(name), "mpmath", digits=20)(*columns).astype(complex)


JOBS = tuple(
    Benchmark(
        name,
        f"{title}, at 10⁵ points",
        (
            Tool("Exported C", partial(run, name, "c")),
            Tool("`scipy.special`", partial(run, name, "scipy"), target=target),
        ),
        Tool("Arb", partial(exact, name)),
        lambda values: values[CHECKED],
        is_default=False,
    )
    for name, (title, _, _, target) in CASES.items()
)
