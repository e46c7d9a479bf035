"""Every other special function in doubles: each routine against Arb, and each call on every target."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import acb

import symgf as sg
from symgf.algebra.functions.elementary import ELEMENTARY
from symgf.numerics.balls import special_functions as arb
from symgf.numerics.balls import through_mpmath
from symgf.output.numeric_function import _InDoubles
from tests.output.routines import EPSILON, around, called, errors, spread

a, b, x = sp.symbols("a b x", real=True)
(n, k), z, half = sp.symbols("n k", integer=True), sp.Symbol("z"), sp.S.Half
COUNT = 40


def of(function):
    return ELEMENTARY[function].evaluate


def real(low, high):
    """A third are whole or half numbers, where formulas degenerate."""
    return lambda rng: np.where(
        rng.random(COUNT) < 1 / 3, rng.integers(2 * low, 2 * high, COUNT) / 2, rng.uniform(low, high, COUNT)
    )


def whole(low, high):
    return lambda rng: rng.integers(low, high, COUNT)


def plane(low, high, centre=0):
    return lambda rng: centre + around(rng, spread(rng, low, high, COUNT))


# The routine, its fixed arguments, the reference, and how each other argument is drawn.
ROUTINES = [
    ("wide_erf", (), acb.erf, plane(1e-3, 25)),
    ("wide_erfc", (), acb.erfc, plane(1e-3, 300)),
    ("fresnel_integral", (1,), acb.fresnel_s, plane(0.01, 20)),
    ("sine_integral", (), acb.si, plane(0.01, 300)),
    ("cosine_integral", (), acb.ci, plane(0.01, 300)),
    ("hyperbolic_cosine_integral", (), acb.chi, plane(0.01, 300)),
    ("exponential_integral", (), acb.ei, plane(0.01, 900)),
    ("upper_gamma", (), of(sp.uppergamma), real(-30, 30), plane(0.01, 200)),
    ("lower_gamma", (), of(sp.lowergamma), real(1, 60), plane(0.01, 200)),
    ("airy_ai", (0,), acb.airy_ai, plane(1e-8, 100)),
    ("airy_bi", (1,), lambda w: w.airy_bi(1), plane(1e-8, 100)),
    ("hypergeometric_0f1", (), lambda c, w: w.hypgeom_0f1(c), real(1, 9), plane(0.1, 300)),
    ("hypergeometric_1f1", (), lambda p, c, w: w.hypgeom_1f1(p, c), real(-6, 6), plane(1, 6), plane(0.1, 900)),
    ("hypergeometric_2f1", (), lambda *v: v[3].hypgeom_2f1(*v[:3]), *[real(-4, 4)] * 2, real(1, 5), plane(1e-4, 90, 1)),
    ("legendre_p_off_cut", (), arb.legendre_p, real(4, 20), real(-4, 4), plane(0.1, 30)),
    ("legendre_q_off_cut", (), arb.legendre_q, real(4, 20), real(-4, 4), plane(0.1, 30)),
    ("chebyshev_t", (), of(sp.chebyshevt), whole(-50, 200), plane(1e-6, 2, 1)),
    ("hermite_function", (), of(sp.hermite), real(-3, 40), plane(1e-6, 5)),
    ("laguerre_function", (), of(sp.assoc_laguerre), whole(3, 90), real(-3, 5), plane(0.01, 90)),
    ("gegenbauer_function", (), of(sp.gegenbauer), whole(0, 30), real(1, 5), plane(0.01, 2)),
    ("jacobi_function", (), of(sp.jacobi), real(0, 40), real(0, 5), real(-3, 5), plane(1e-4, 2, 1)),
    ("elliptic_complete_k", (), acb.elliptic_k, plane(1e-14, 1e9, 1)),
    ("elliptic_complete_e", (), acb.elliptic_e, plane(1e-14, 1e9, 1)),
    ("elliptic_incomplete", (2, 0), through_mpmath(mpmath.ellipe), plane(0.1, 7), plane(0.1, 9)),
    ("riemann_zeta", (), acb.zeta, plane(0.1, 100)),
    ("hurwitz_zeta", (), acb.zeta, real(2, 9), plane(0.1, 90)),
    ("wide_polylog", (), of(sp.polylog), whole(-3, 7), plane(0.1, 30)),
    ("complex_loggamma", (), acb.lgamma, plane(0.01, 300)),
    ("lambert_w", (), lambda w, k: w.lambertw(int(k.real.unique_fmpz())), plane(1e-6, 90, -1 / np.e), whole(-1, 3)),
]  # fmt: skip


@pytest.mark.parametrize("case", ROUTINES, ids=lambda case: case[0])
def test_each_routine_and_its_estimate(case):
    routine, fixed, reference, *draws = case
    rng = np.random.default_rng(3)
    point = [draw(rng) for draw in draws]
    true, estimate = errors(called(routine, *fixed, *point), reference, *point)
    assert np.all(true < 8 * estimate + 8 * EPSILON)
    assert np.median(estimate) < 1e-13


@pytest.mark.parametrize(
    ("routine", "fixed", "reference", "low", "high"),
    [
        ("wide_erfc", (), acb.erfc, -6, 30),
        ("cosine_integral", (), acb.ci, 0, 50),
        ("exponential_integral", (), acb.ei, -45, 45),
        ("scaled_upper_gamma", (0,), lambda w: w.expint(1), 0, 3),
        ("upper_gamma", (0.03,), lambda w: w.gamma_upper(0.03), 0, 5),
        ("upper_gamma", (17.3,), lambda w: w.gamma_upper(17.3), 0, 45),
        ("fresnel_integral", (1,), acb.fresnel_s, -4, 4),
        ("fresnel_integral", (0,), acb.fresnel_c, 0, 2e4),
        ("wide_polylog", (2,), lambda w: w.polylog(2), -9, 1),
        ("riemann_zeta", (), acb.zeta, 1, 9),
        ("elliptic_complete_e", (), acb.elliptic_e, -1, 1),
    ],
)
def test_the_estimate_covers_scipys_error(routine, fixed, reference, low, high):
    points = np.random.default_rng(4).uniform(low, high, 200)
    true, estimate = errors(called(routine, *fixed, points, with_scipy=True), reference, points)
    assert np.all(true < 4 * estimate + 4 * EPSILON)


GROUPS = {
    "integrals": [
        *(f(z) for f in (sp.Ei, sp.Shi, sp.Chi, sp.li, sp.fresnels, sp.fresnelc, sp.loggamma, sp.LambertW)),
        *(f(a, z) for f in (sp.expint, sp.uppergamma, sp.lowergamma)),
        *(sp.expint(n, x), sp.LambertW(x, -1), sp.erfinv(x / 4), sp.asech(x), sp.harmonic(n)),
    ],
    "elliptic and zeta": [
        *(f(v) for f in (sp.elliptic_k, sp.elliptic_e, sp.zeta) for v in (z, x)),
        *(sp.elliptic_f(x, a / 4), sp.elliptic_e(z, a / 4), sp.elliptic_pi(-a, x, a / 4), sp.zeta(a + 1, x)),
        *(sp.polylog(2, x), sp.polylog(a, z), sp.dirichlet_eta(z)),
    ],
    "polynomials": [
        *(f(n, x) for f in (sp.chebyshevt, sp.chebyshevu, sp.hermite, sp.hermite_prob, sp.laguerre)),
        *(sp.gegenbauer(n, a, z), sp.gegenbauer(n, -half, z), sp.assoc_laguerre(a, n, x)),
        sp.jacobi(n, a, half, x).diff(x),
    ],
    "hypergeometric": [
        *(sp.hyper([], [a], z), sp.hyper([sp.I * a], [n + 1], z), sp.hyper([a, n], [half], x / 3 + 1)),
        *(sp.hyper([1], [a, half], z), sp.hyper([a], [], z), sp.meijerg([], [], [a / 5, 0], [], z)),
        *(sp.betainc(a, n + half, 0, z), sp.mathieuc(a, x, z), sp.mathieusprime(x, a, z)),
        sp.Sum(sp.hyper([a, k], [3], z) / k, (k, 1, 3)),
        *(sg.legendre_p(a, n, z), sg.legendre_q(n - half, 1, x).diff(x)),
    ],
}
POINTS = [(0, 1.3, 0.6, 0.3 + 0.4j), (3, 2.0, -2.7, -1.9 + 0j), (5, 0.7, 3.1, 2.2 - 0.3j)]


# Each group in one language that works point by point and in one that works on arrays.
@pytest.mark.parametrize(
    ("language", "group"),
    [
        *(("python", group) for group in ("integrals", "polynomials")),
        *(
            pytest.param("octave", group, marks=pytest.mark.slow)
            for group in ("elliptic and zeta", "hypergeometric")
        ),
        *(
            pytest.param("fortran", group, marks=pytest.mark.slow)
            for group in ("polynomials", "hypergeometric")
        ),
        *(pytest.param("c", group, marks=pytest.mark.slow) for group in ("integrals", "elliptic and zeta")),
    ],
)
def test_each_function_is_exported(exported, language, group):
    arguments, columns = (n, a, x, z), [*zip(*POINTS, strict=True)]
    expected = sg.lambdify(arguments, GROUPS[group], "mpmath")(*columns).astype(complex)
    found = exported(arguments, GROUPS[group], language).load()(*columns)
    np.testing.assert_allclose(found, expected, rtol=1e-11)


@pytest.fixture
def in_doubles(monkeypatch):
    """sg.lambdify, which must not turn to Arb."""
    monkeypatch.setattr(_InDoubles, "_by_arb", lambda self, point: pytest.fail(f"Arb was needed at {point}"))
    return sg.lambdify


t, count = sp.Symbol("t", positive=True), (n, 0, sp.oo)
SERIES = {
    "Chebyshev": (sp.chebyshevu(n, x) * t**n, 1 / (1 - 2 * x * t + t**2)),
    "Gegenbauer": (sp.gegenbauer(n, a, x) * t**n, (1 - 2 * x * t + t**2) ** -a),
    "Laguerre": (sp.assoc_laguerre(n, a, x) * t**n, sp.exp(x * t / (t - 1)) / (1 - t) ** (a + 1)),
    "Hermite": (sp.hermite(n, x) * t**n / sp.factorial(n), sp.exp(2 * x * t - t**2)),
    "Heine": ((2 * n + 1) * sg.legendre_p(n, 0, x + 1) * sg.legendre_q(n, 0, 1 / t), 1 / (1 / t - x - 1)),
    "Ewald": (
        sp.expint(n + 1, x) * t**n / sp.factorial(n),
        sp.Integral(sp.exp(t / b - x * b) / b, (b, 1, sp.oo)),
    ),
}


@pytest.mark.parametrize("name", SERIES)
def test_a_series_of_them_ends(in_doubles, name):
    (term, closed), point = SERIES[name], {a: 1.7, x: 1.2, t: 0.3}
    found = in_doubles(list(point), sp.Sum(term, count))(*point.values())
    assert found == pytest.approx(complex(sg.evaluate(closed, point)), rel=1e-12)


@pytest.mark.parametrize(
    ("expr", "place"),
    [
        (sp.elliptic_k(1 - t**2), 1e-7),
        (sp.hyper([half, 1], [1 + half], 1 - t**2), 3e-8),
        (sp.hyper([sp.Rational(4, 3)], [sp.Rational(-2, 3)], -t), 90.0),
        (sp.zeta(1 + t), 1e-9),
        (sp.expint(1 + t, 1), 1e-9),
        (sp.hermite(t - 9 - half, t), 9.0),
    ],
    ids=str,
)
def test_lost_digits_are_noticed(expr, place):
    expected = complex(sg.lambdify(t, expr, "mpmath")(place))
    assert sg.lambdify(t, expr)(place) == pytest.approx(expected, rel=1e-11, abs=0)
