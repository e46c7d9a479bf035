import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import special

import symgf as sg
from symgf.formulas import free_space

x, t, z = sp.Symbol("x", positive=True), sp.Symbol("t", real=True), sp.Symbol("z")
n, m = sp.symbols("n m", integer=True, nonnegative=True)
S, C = sg.Spherical(), sg.Cartesian()
r, theta, phi = S.coords
EVERY_TARGET = pytest.mark.parametrize(
    "target", ["numpy", "numba", "mpmath", "c", "fortran", "octave", "python"]
)
# For what is settled before any code is written.
ONE_OF_EACH_KIND = pytest.mark.parametrize("target", ["numpy", "mpmath", "python"])


def test_arguments_broadcast(numeric):
    f = numeric((n, x), sp.jn(n, x))
    orders, values = np.arange(4)[:, None], np.array([0.5, 3.0, 20.0])
    assert f(orders, values).astype(float) == pytest.approx(special.spherical_jn(orders, values), rel=1e-13)
    assert np.ndim(f(2, 1.5)) == 0
    assert f(2, []).shape == (0,)
    assert f(x=1.5, n=2) == f(2, 1.5)


@EVERY_TARGET
def test_a_dyadic_keeps_its_rows_and_columns(numeric):
    f = numeric((t, z), S.dyadic([[1, t, 0], [0, 2, 3], [z, 0, 0]]))
    values = f(np.full((2, 1), 5.0), np.array([7j, 8, 9]))
    assert values.shape == (2, 3, 3, 3)
    assert values[1, 0].tolist() == f(5, 7j).tolist() == [[1, 5, 0], [0, 2, 3], [7j, 0, 0]]


@EVERY_TARGET
def test_a_matrix_keeps_its_shape(numeric):
    assert numeric(t, sp.Matrix([[1, t, 3], [4, 5, 6]]))([2, 0])[0].tolist() == [[1, 2, 3], [4, 5, 6]]


def test_a_real_formula_gives_reals():
    f = sg.lambdify((t, z), sp.besselj(t, z))
    assert f(0.5, [1.0, 2.0]).dtype == float
    assert f(0.5, [-1.0, 2.0]).dtype == complex
    assert sg.lambdify(z, sp.sqrt(z))(-4) == 2j


def test_mpmath_follows_the_working_precision():
    f = sg.lambdify(x, sp.exp(x), "mpmath")
    with mpmath.workdps(80):
        assert abs(f(mpmath.mpf(1) / 3) ** 3 - mpmath.e) < mpmath.mpf(10) ** -78


@pytest.mark.parametrize(
    ("expr", "value", "expected"),
    [
        (sp.bernoulli(t), 2.0, 1 / 6),
        (sp.Integral(sp.exp(-t * x), (x, 0, sp.oo)), 4.0, 0.25),
        (sp.Sum(t / n**2, (n, 1, sp.oo)), 6.0, math.pi**2),
        (sp.Sum(t**n / sp.factorial(n), (n, 0, sp.oo)), -40.0, math.exp(-40)),
        ((sp.sin(t) - t) / t**3, 1e-9, -1 / 6),
        (sp.sin(11 * t / 2) / sp.sin(t / 2), 2 * math.pi, 11.0),
        (sp.cos(sp.pi / 2 * sp.cos(t)) / sp.sin(t) ** 2, math.pi, math.pi / 4),
        (sp.sin(t) / (t**2 - 9 * sp.pi**2), 3 * math.pi, -1 / (6 * math.pi)),
        (sp.log(1 + t) / t, 1e-13, 1 - 5e-14),
        ((sp.sin(t) - sp.sin(1)) / (t - 1), 1 + 1e-15, math.cos(1)),
        # Off the cut this one is the recessive solution. The value is mpmath's.
        (sg.ferrers_q(20, 30, t), 10.0, -2.7193918778285545e18),
        (sp.erfc(t) * sp.exp(t**2), 30.0, special.erfcx(30.0)),
    ],
)
def test_arb_takes_over_where_doubles_fail(expr, value, expected):
    assert sg.lambdify(t, expr)(value) == pytest.approx(expected, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("expr", "value", "expected"),
    [
        (sp.bernoulli(t), 2.0, 1 / 6),
        ((sp.sin(t) - t) / t**3, 1e-9, -1 / 6),
        pytest.param(sp.Sum(t / n**2, (n, 1, sp.oo)), 6.0, math.pi**2, marks=pytest.mark.slow),
    ],
    ids=["no routine", "cancellation", "slow series"],
)
def test_arb_takes_over_from_numba_too(expr, value, expected):
    assert sg.lambdify(t, expr, "numba")(value) == pytest.approx(expected, rel=1e-14, abs=0)


# Each is a term that is zero or tiny at first, and the sum from n = 0 at x = 1/2.
LATE_TERMS = [
    (sp.KroneckerDelta(n, 40) * x, 0.5),
    (sp.Heaviside(n**2 - 401 * x) * x**n, 2.0**-14),
    (sp.floor(n / 10) * x**n, 2 / 1023),
    (sp.Sum(sp.binomial(n, m) * x**n, (m, 10, 11)), 4.0),
    (
        sp.assoc_legendre(n, 30, x) * x ** (4 * n),
        sum(special.lpmv(30, j, 0.5) / 16.0**j for j in range(30, 120)),
    ),
    (x**n / sp.factorial(n - sp.Abs(sp.floor(-40 * x))), 2.0**-20 * math.exp(0.5)),
    (sp.exp(-n) + x * sp.exp(-((n - 150) ** 2)), 1 / (1 - math.exp(-1)) + 0.886318602413326),
    ((1600 * x) ** n / sp.factorial(n) * sp.exp(-1600 * x), 1.0),
]
SLOW_TARGETS = [pytest.param(key, marks=pytest.mark.slow) for key in ("numba", "fortran", "octave")]


# Exported Python has the routines of the NumPy back end.
@pytest.mark.parametrize("target", ["numpy", "mpmath", "c", *SLOW_TARGETS])
@pytest.mark.parametrize(("term", "expected"), LATE_TERMS)
def test_a_series_is_not_cut_short(numeric, term, expected):
    f = numeric(x, sp.Sum(term, (n, 0, sp.oo)), ranges={x: (0.01, 0.02)})
    assert complex(f(0.5)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.slow
def test_numba_bounds_a_series_of_hankel_functions():
    f = sg.lambdify(x, sp.Sum((2 * n + 1) * sp.jn(n, x) * sp.hn1(n, 5), (n, 0, sp.oo)), "numba")
    assert f(0.5) == pytest.approx(np.exp(4.5j) / 4.5j, rel=1e-12)


def test_a_registered_family():
    a, U = sp.Symbol("a"), sp.Function("U_of_lambdify")
    family = sg.Family("U of lambdify", (a, z), (1, 0, -(z**2 / 4 + a)), [sg.Solution(U, mpmath.pcfu)])
    theory = sg.Theory([family])
    for backend in ("numpy", "numba", "mpmath"):
        found = sg.lambdify(z, U(0.5, z).diff(z), backend, theory=theory)(1.25)
        assert complex(found) == pytest.approx(special.pbdv(-1, 1.25)[1], rel=1e-12)


def test_a_delta_is_refused_with_the_way_out(numeric):
    with pytest.raises(sg.InputError, match=r"δ term.*regular=True"):
        numeric(t, sp.Derivative(sp.exp(t) * sp.Heaviside(t), t))
    f = numeric(t, sp.Derivative(sp.exp(t) * sp.Heaviside(t), t), regular=True)
    assert f([-1, 0, 1]).astype(float) == pytest.approx([0, 0.5, math.e])


def test_a_hidden_delta_is_refused_and_one_that_vanishes_is_not():
    g, args = free_space.scalar(C, t), (t, *C.coords, *C.primed.coords)
    with pytest.raises(sg.InputError, match="δ term"):
        sg.lambdify(args, C.grad(C.grad(g)))
    assert sg.lambdify(args, C.grad(g))(0, 2, 0, 0, 0, 0, 0) == pytest.approx([-1 / (16 * math.pi), 0, 0])
    assert sg.lambdify(t, t * sp.DiracDelta(t) + sp.Integral(x * sp.DiracDelta(x - 2), (x, 0, 3)))(1.0) == 2


def test_errors_can_be_nan():
    assert np.isnan(sg.lambdify(t, 1 / t, errors="nan")([0, 1])).tolist() == [True, False]
    with pytest.raises(sg.ConvergenceError, match="too large for a double"):
        sg.lambdify((n, x), sp.yn(n, x))(200, 2.0)


def test_it_can_be_pickled():
    f = sg.lambdify((z, *S.coords), sg.waves.spherical(S, 2, 1, z).N)
    before = f(1.3, 0.7, 0.4, 0.2)
    assert np.array_equal(pickle.loads(pickle.dumps(f))(1.3, 0.7, 0.4, 0.2), before)


def test_check(backend):
    found = sg.lambdify((n, x), sp.jn(n, x) * sp.hn1(n, x), backend).check(
        {n: (0, 200), x: (1e-3, 1e3)}, points=40
    )
    assert found.error < 1e-11
    assert isinstance(found.point[n], int) and 0 <= found.point[n] <= 200 and 1e-3 <= found.point[x] <= 1e3


def test_check_finds_a_loss_and_says_where():
    f = sg.lambdify(x, sp.exp(sp.I * x / 3))
    found = f.check({x: (1, 1e12)})
    value = found.point[x]
    assert value > 1e10 and found.error > 1e-6
    with mpmath.workdps(40):
        assert found.error == pytest.approx(
            float(abs(f(value) - mpmath.expj(mpmath.mpf(value) / 3))), rel=1e-6
        )
    assert f"x = {value}" in str(found)


def test_check_over_a_rectangle_skips_what_a_double_cannot_hold():
    found = sg.lambdify(z, sp.exp(z)).check({z: (-1 - 1j, 1000 + 1j)})
    assert found.error < 1e-14 and found.skipped > 0 and found.points > 0


@pytest.fixture(scope="module")
def report():
    paper = sg.Derivation("Steps")
    slope, J1 = sp.Derivative(sp.besselj(0, x), x), sp.besselj(1, x)
    paper.define("1", "w", 2 * x)
    paper.claim("2", slope, J1)
    paper.erratum("3", printed=(slope, J1), corrected=(slope, -J1))
    return paper.run()


@ONE_OF_EACH_KIND
def test_steps(numeric, report):
    J1 = special.j1(1.5)
    assert numeric(x, report["1"])(1.5) == 3
    assert float(numeric(x, report["3"])(1.5)) == pytest.approx(-J1)
    for step, options in ((report["2"], {}), (report["3"], {"side": "printed_rhs"})):
        with pytest.raises(sg.InputError, match=r"refuted.*allow_refuted=True"):
            numeric(x, step, **options)
        assert float(numeric(x, step, **options, allow_refuted=True)(1.5)) == pytest.approx(J1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sg.lambdify(x, x, "jax"), "backend = 'jax'"),
        (lambda: sg.lambdify(x, x, digits=30), "needs backend='mpmath'"),
        (lambda: sg.lambdify(x, x, side="lhs"), "only to a step"),
        (lambda: sg.lambdify(x, x + t), "also depends on t"),
        (lambda: sg.lambdify((x, x), x), "listed twice"),
        (lambda: sg.lambdify({x, t}, x), "need an order"),
        (lambda: sg.lambdify("x", x), "must be a SymPy symbol"),
        (lambda: sg.lambdify(x, "x + 1"), "sympify"),
        (lambda: sg.lambdify(S.coords, list(S.basis)), "each vector or dyadic alone"),
        (lambda: sg.lambdify((n, x), n * x)(1), r"takes \(n, x\)"),
        (lambda: sg.lambdify((n, x), n * x)([1, 2], [1, 2, 3]), "do not broadcast"),
        (lambda: sg.lambdify(n, n)([1, 2.5]), "n = 2.5 is not allowed"),
        (lambda: sg.lambdify(x, x)(1 + 1j), "x must be real"),
        (lambda: sg.lambdify(theta, theta)(4.0), "theta must be at most pi"),
        (lambda: sg.lambdify(n, (-1) ** n)(2**53 + 1), "too large for a double"),
        (lambda: sg.lambdify(z, z)(math.nan), "z must be finite"),
        (lambda: sg.lambdify(z, z)("1"), "must be a number"),
        (lambda: sg.lambdify(z, z)([1, None]), "must be a number"),
        (lambda: sg.lambdify((n, x), n * x).check({n: (0, 3)}), "x has none"),
        (lambda: sg.lambdify(x, x).check({x: (1, 2, 3)}), "range of x"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(sg.InputError, match=message):
        make()
