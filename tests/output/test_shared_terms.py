"""What the points of one call have in common is computed once, and no value depends on the other points."""

import ast

import numpy as np
import pytest
import sympy as sp

from symgf.output.compiler import compiled, sharing
from symgf.output.evaluation import formula_of

NUMBA, FORTRAN = (pytest.param(key, marks=pytest.mark.slow) for key in ("numba", "fortran"))
n = sp.Symbol("n", integer=True)
r, source, a = sp.symbols("r s a", positive=True)
theta, k = sp.Symbol("theta", real=True), sp.Symbol("k")
ARGS, TYPES = (r, theta, source, a, k), ("real", "real", "real", "real", "complex")
RANGES = {r: 2.0, theta: 1.0, source: 3.0, a: 0.5, k: 1.0}
# A point source beside a soft sphere. Inside it the series has other terms.
WAVE = sp.Piecewise((sp.hn1(n, k * r) / sp.hn1(n, k * a), r > a), (sp.jn(n, k * r) / sp.jn(n, k * a), True))
TERM = (2 * n + 1) * sp.jn(n, k * a) * sp.hn1(n, k * source) * WAVE * sp.legendre(n, sp.cos(theta))
SERIES = sp.Sum(TERM, (n, 0, sp.oo))


def points():
    """Runs of each length in each argument, and radii that need ever more terms."""
    rng = np.random.default_rng(5)

    def runs(choices, length):
        return np.repeat(rng.choice(choices, 120 // length), length)

    radii = np.concatenate([np.linspace(3, 1.21, 40), runs([0.4, 1.1, 1.7], 3)[:80]])
    return (
        radii,
        rng.uniform(0, 3, 120),
        runs([1.3, 2.2], 10),
        runs([1.2, 0.9], 40),
        runs([3 + 0.1j, 2j + 1], 30),
    )


@pytest.mark.parametrize(("target", "entries"), [("c", 2**19), ("c", 2500)])
def test_a_point_has_one_value_whatever_else_is_in_the_call(numeric, monkeypatch, entries):
    """The small store is full after a few terms."""
    monkeypatch.setattr(sharing, "_MOST_ENTRIES", entries)
    compiled.cache_clear()
    f = numeric(ARGS, SERIES, ranges=RANGES)
    compiled.cache_clear()
    together = f(*points())
    assert np.array_equal(together, [f(*point) for point in zip(*points(), strict=True)])
    assert np.array_equal(together[::-1], f(*(column[::-1] for column in points())))


@pytest.mark.parametrize("target", ["numpy", "c", NUMBA, FORTRAN])
def test_on_the_sphere_the_series_is_the_wave_of_the_source(numeric):
    f = numeric(ARGS, SERIES, ranges=RANGES)
    _, angles, sources, radii, waves = points()
    distance = np.sqrt(radii**2 + sources**2 - 2 * radii * sources * np.cos(angles))
    expected = np.exp(1j * waves * distance) / (1j * waves * distance)
    is_lit = (abs(expected) > 1e-3) & (sources > 1.1 * radii)
    found = f(*(column[is_lit] for column in (radii, angles, sources, radii, waves)))
    assert is_lit.sum() > 20
    assert found == pytest.approx(expected[is_lit], rel=1e-10)


def test_each_function_of_the_sphere_alone_is_behind_a_table():
    formula = formula_of(ARGS, SERIES, regular=False, side=None, allow_refuted=False, theory=None)
    routines = compiled(formula, TYPES).sharing
    (loop,) = (part for part in routines.program.routine("direct").body if isinstance(part, ast.While))
    tabled = [
        part for part in loop.body if isinstance(part, ast.If) and ">= filled" in ast.unparse(part.test)
    ]
    assert (
        ast.unparse(loop).count("next_window")
        == sum(ast.unparse(p).count("next_window") for p in tabled)
        == 5
    )
    assert routines.store.size * 16 <= 2**23


def test_a_formula_with_nothing_to_share_takes_no_store():
    for expr in (sp.jn(2, r), sp.Sum(r / (n + r) ** 9, (n, 1, 5))):
        formula = formula_of(r, expr, regular=False, side=None, allow_refuted=False, theory=None)
        assert compiled(formula, ("real",)).sharing.store is None
