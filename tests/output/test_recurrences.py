"""A loop carries its functions from term to term. The true values are closed forms, or Arb's."""

import ast

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import acb, arb, ctx
from scipy import special
from sympy import I, Sum, cos, exp, factorial, oo, sin

import symgf as sg
from symgf.output.compiler import Settings, compiled
from symgf.output.evaluation import formula_of
from symgf.output.targets import NumpyKernel

n, m, N = sp.symbols("n m N", integer=True)
x, z = sp.Symbol("x", positive=True), sp.Symbol("z")
t, u = sp.symbols("t u", real=True)
P, PI = sg.ferrers_p, np.pi


def kernel_of(args, expr):
    formula = formula_of(args, expr, regular=False, side=None, allow_refuted=False, theory=None)
    types = tuple("whole" if a.is_integer else "real" if a.is_real else "complex" for a in args)
    return NumpyKernel(compiled(formula, types), Settings(1200, 1e-11))


def columns(args, points):
    return [
        np.array(c, float if a.is_real else complex)
        for a, c in zip(args, zip(*points, strict=True), strict=True)
    ]


def gap(x, t):
    return np.sqrt((1 - x) ** 2 + 4 * x * np.sin(t / 2) ** 2)


def j(order, x):
    return mpmath.sqrt(mpmath.pi / 2 / x) * mpmath.besselj(order + 0.5, x)


NEUMANN = 2 - sp.KroneckerDelta(n, 0)
HARMONICS = factorial(n - m) / factorial(n + m) * P(n, m, cos(t)) * P(n, m, cos(u)) * exp(I * m)
# Each has its arguments, its sum, its closed form, and points at zeros, on axes and far from the real axis.
SUMS = {
    "plane wave": (
        (z, t), Sum((2 * n + 1) * I**n * sp.jn(n, z) * sp.legendre(n, cos(t)), (n, 0, oo)),
        lambda z, t: np.exp(1j * z * np.cos(t)),
        [(0, 1), (1e-5, 0), (PI, PI / 2), (4.493409457909064, PI), (130, 1), (50j, PI), (30 - 90j, 0)],
    ),
    "point source": (
        (z, x, t), Sum((2 * n + 1) * sp.jn(n, z * x) * sp.hn1(n, z) * sp.legendre(n, cos(t)), (n, 0, oo)),
        lambda z, x, t: np.exp(1j * z * gap(x, t)) / (1j * z * gap(x, t)),
        [(1.3, 0, 1), (1e-6, 0.8, 0.3), (60, 0.7, 1), (5 + 60j, 0.5, 0), (3 - 2j, 0.5, 1), (-3, 0.5, 1)],
    ),
    "line source": (
        (z, x, t), Sum(sp.besselj(n, z * x) * sp.hankel2(n, z) * exp(I * n * t), (n, -oo, oo)),
        lambda z, x, t: special.hankel2(0, z * gap(x, t)),
        [(1e-6, 0.7, 0.3), (40, 0.6, 1), (3 + 2j, 0.5, 1), (2 * 2.404825557695773, 0.5, PI)],
    ),
    "screened line": (
        (z, x, t), Sum(NEUMANN * sp.besseli(n, z * x) * sp.besselk(n, z) * cos(n * t), (n, 0, oo)),
        lambda z, x, t: special.kv(0, z * gap(x, t)),
        [(1e-6, 0.7, 0.3), (80, 0.5, 0), (1 + 20j, 0.5, 1), (-1 + 2j, 0.5, 1)],
    ),
    "falling order": (
        (u, x), Sum(sp.hankel1(u - n, 3 * x) * sp.besselj(n, x), (n, -oo, oo)),
        lambda u, x: special.hankel1(u, 4 * x), [(0.3, 1.1), (-2.5, 5), (1e-9, 0.7)],
    ),
    "odd orders": (
        (z, t), 2 * Sum(sp.besselj(2 * n + 1, z) * sin((2 * n + 1) * t), (n, 0, oo)),
        lambda z, t: np.sin(z * np.sin(t)), [(3, 1), (100, 1e-9), (1e-9, 1), (2 + 9j, 1.5)],
    ),
    "both signs": (
        (z, N), Sum(sp.besselj(n + 1, z) * sp.besselj(-n, z), (n, -N, N)),
        lambda z, N: special.jv(1, 2 * z), [(3, 40), (20 + 1j, 70)],
    ),
    "off the cut": (
        (x, z), Sum(sp.legendre(n, z) * x**n, (n, 0, oo)),
        lambda x, z: (1 - 2 * x * z + x * x) ** -0.5,
        [(0.01, 30), (0.3, 1 + 1j), (1e-8, 1e7), (0.5, 0), (0.8, -1)],
    ),
    "second kind": (
        (x, t), Sum(sg.ferrers_q(n, 0, cos(t)) * x**n, (n, 0, oo)),
        lambda x, t: np.log((np.cos(t) - x + gap(x, t)) / np.sin(t)) / gap(x, t), [(0.5, 1.2), (0.7, 0.01)],
    ),
    "all orders": (
        (x, t, u), Sum(Sum(HARMONICS * x**n, (m, -n, n)), (n, 0, oo)),
        lambda x, t, u: 1 / gap(x, np.arccos(np.cos(t) * np.cos(u) + np.sin(t) * np.sin(u) * np.cos(1))),
        [(0.2, 1, 2), (0.1, 0, 1), (0.1, 1e-7, 3)],
    ),
    "terms past the last": (
        (N, z), Sum(factorial(N) / factorial(n) / factorial(N - n) * z**n, (n, 0, N + 3)),
        lambda N, z: (1 + z) ** N, [(0, 2), (300, 0.7), (7, 0)],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", SUMS)
def test_plain_doubles_alone_reach_the_closed_form(name):
    args, expr, closed, points = SUMS[name]
    kernel, arrays = kernel_of(args, expr), columns(args, points)
    values, status = kernel._run(kernel.compiled.entries.fast_path, arrays)
    assert not status.any()
    assert values[:, 0] == pytest.approx(closed(*arrays), rel=2e-12, abs=0)


def test_wide_numbers_take_over_beyond_a_window_and_at_a_limit():
    args, expr, closed, _ = SUMS["point source"]
    arrays = columns(args, [(1e-30, 0.3, 1)])
    assert kernel_of(args, expr)(arrays)[0][:, 0] == pytest.approx(closed(*arrays), rel=1e-12)
    on_axis = kernel_of((t,), Sum(P(n, 1, cos(t)) / sin(t) / 3**n, (n, 1, oo)))
    assert on_axis([np.zeros(1)])[0][0, 0] == pytest.approx(-9 / 8, rel=1e-12)


def test_a_zero_weight_does_not_set_the_scale_of_a_sum():
    term = (u * sp.hn1(n, x) + sp.jn(n, x)) * sp.hn1(n, 3 * x) * (2 * n + 1)
    kernel = kernel_of((u, x), Sum(term, (n, 0, 150)))
    values, status = kernel._run(kernel.compiled.entries.fast_path, [np.zeros(1), np.array([0.2])])
    assert (status[0], values[0, 0]) == (0, pytest.approx(np.exp(0.4j) / 0.4j, rel=1e-13))


@pytest.mark.parametrize("function", [sp.besselj, sp.hankel1, sp.besseli])
def test_the_estimate_of_rounding_covers_the_last_term(function):
    rng = np.random.default_rng(3)
    orders = rng.integers(1, 60, 24).astype(float)
    points = (
        orders * rng.uniform(0.5, 3, 24) * np.exp(1j * rng.choice([1, 0.02], 24) * rng.uniform(-1, 1, 24))
    )
    kernel = kernel_of((N, z), Sum(sp.KroneckerDelta(n, N) * function(n, z), (n, 0, N)))
    direct = kernel.compiled.entries.direct
    with np.errstate(all="ignore"):
        values, errors, status = kernel._function(direct)(*kernel._taken_by(direct, [orders, points]))
    exact = {
        sp.besselj: acb.bessel_j,
        sp.hankel1: lambda z, order: z.bessel_j(order) + 1j * z.bessel_y(order),
        sp.besseli: acb.bessel_i,
    }[function]
    with ctx.workprec(900):
        true = np.array([complex(exact(acb(p), arb(k))) for p, k in zip(points, orders, strict=True)])
    assert not np.any(status)
    assert (abs(values - true) <= 3 * errors).all()
    assert np.median(errors / abs(true)) < 1e-13


def test_no_term_computes_a_single_value_but_to_start_a_recurrence():
    routines = kernel_of(*SUMS["all orders"][:2]).compiled
    loops = [part for part in ast.walk(ast.parse(routines.sources["direct"])) if isinstance(part, ast.While)]
    always = "".join(
        ast.unparse(part) for loop in loops for part in loop.body if isinstance(part, ast.Assign)
    )
    assert "legendre_pair" in routines.sources["direct"]
    assert not any(name in always for name in ("legendre_pair", "gamma(", "wide_power"))


def test_a_pattern_stays_in_doubles_where_its_terms_cancel(monkeypatch):
    f = sg.lambdify(t, sg.formulas.sphere.ring_slot_pattern(t, 0.5, 6.25, 5, 5.125, 4 + 0.1j))
    monkeypatch.setattr(f, "_by_arb", lambda point: pytest.fail("Arb was needed"))
    angles = np.linspace(2.6, 3.1, 20)
    expected = sg.LayeredSphere(6.25, [5, 5.125], ["pec", 4 + 0.1j, 1]).far_field(sg.RingSlot(0.5), angles)
    assert f(angles) == pytest.approx(expected[0], rel=1e-10)


def test_nested_divisors_are_followed_to_a_resonance_past_the_negligible_terms(monkeypatch):
    """The divisor is about i × 1e-9 at n = 40, where the other terms have fallen to 1e-16."""
    slope = x * sp.hn1(n - 1, x) / sp.hn1(n, x) - n
    term = sp.jn(n, 0.4 * x) / sp.jn(n, x) / (slope + z)
    f = sg.lambdify((x, z), Sum(term, (n, 1, oo)))
    monkeypatch.setattr(f, "_by_arb", lambda point: pytest.fail("Arb was needed"))
    k, size = np.arange(1, 70), 0.9

    def h(order):
        return special.spherical_jn(order, size) + 1j * special.spherical_yn(order, size)

    slopes = size * h(k - 1) / h(k) - k
    load = 1e-9j - slopes[39].real
    terms = special.spherical_jn(k, 0.4 * size) / special.spherical_jn(k, size) / (slopes + load)
    assert abs(terms[39]) > 1e-6 * abs(terms.sum())
    assert f(size, load) == pytest.approx(terms.sum(), rel=1e-9)


@pytest.mark.slow
def test_in_each_language(exported, language):
    """One formula with every kind of recurrence, in degree and in order."""
    waves = sp.jn(n, z) * sp.hn1(n, 4 * z) * (2 * n + 1) * Sum(HARMONICS, (m, -n, n))
    f = exported((z, t, u), Sum(waves, (n, 0, 30)), language, ranges={z: 0.7, t: 1.0, u: 2.0}).load()
    k, first, second = np.array([0.01, 1.5 + 0.2j, 1.5 + 0.2j, PI]), np.array([0.3, 0, 2.5, 1]), 1.9
    angle = np.arccos(np.cos(first) * np.cos(second) + np.sin(first) * np.sin(second) * np.cos(1))
    phase = 4j * k * gap(0.25, angle)
    assert f(k, first, second) == pytest.approx(np.exp(phase) / phase, rel=1e-12)


def test_a_second_hump_beside_nested_divisors_is_not_lost(monkeypatch):
    """The coefficient is 1. The second term is negligible at the order 20, and has its peak at 100."""
    ratio = sp.hn1(n + 1, 2) / sp.hn1(n, 2)
    waves = sp.jn(n, 1) + sp.jn(n, 5) * sp.jn(n, 2) / sp.jn(n, x) / 10**50
    f = sg.lambdify(x, Sum((2 * ratio + 6) / (ratio + 3) / 2 * waves, (n, 0, oo)))
    monkeypatch.setattr(f, "_by_arb", lambda point: pytest.fail("Arb was needed"))
    with mpmath.workdps(30):
        terms = (j(k, 1) + j(k, 5) * j(k, 2) / j(k, 0.05) / 10**50 for k in range(220))
        assert f(0.05) == pytest.approx(float(sum(terms)), rel=1e-11)
