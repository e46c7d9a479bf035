"""A registered family that brings its own routine."""

import cmath
import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.output.numeric_function import _InDoubles

nu, z, x = sp.Symbol("nu"), sp.Symbol("z"), sp.Symbol("x", real=True)
H, E, TINY = sp.Function("H"), sp.Function("E"), 1e-17


def leading(order: float, w: complex):
    return cmath.exp((order + 1) * cmath.log(w / 2)) / (math.gamma(1.5) * math.gamma(order + 1.5))


def struve(order, w):
    """With each kind of statement that is translated."""
    if abs(w) > 40 or order < -1:
        return math.nan
    elif w == 0:  # noqa: RET505
        return 0
    total = term = leading(order, w)
    size, w = abs(term), w**2 / 4
    for k in range(1, 200):
        term *= -w / ((k + 0.5) * (k + order + 0.5))
        total, size = total + term, size + abs(term)
        if abs(term) < TINY * size:
            return total, (4 + 2 * order) * 1e-15 * size
    return math.nan


def exponential(t: float) -> float:
    """The squaring is in a loop within a loop, which points leave at different times."""
    halvings, is_small = 0, 0
    while True:
        if abs(t) <= 0.5:
            break
        t /= 2
        halvings += 1
    total, count = 1, 0
    for k in range(20, 0, -1):
        total = 1 + total * t / k
    while count < halvings:
        for _ in range(2 if halvings - count > 1 and count % 2 == 0 else 1):
            total *= total
            count += 1
    return total + is_small


def struve_theory(routine=struve, **fields):
    step = (z / 2) ** nu / (sp.sqrt(sp.pi) * sp.gamma(nu + sp.Rational(3, 2)))
    fields = {"recurrences": {nu: (nu / z, -1, step)}, "routine": routine, **fields}
    ode = (z**2, z, z**2 - nu**2, (2 * nu + 1) * z * step)
    return sg.Theory([sg.Family("Struve", (nu, z), ode, [sg.Solution(H, mpmath.struveh, **fields)])])


def growth(routine):
    return sg.Family("growth", (z,), (1, 0, -1), [sg.Solution(E, mpmath.exp, routine=routine)])


@pytest.fixture(scope="module")
def theory():
    return struve_theory().with_family(growth(exponential))


@pytest.mark.parametrize(
    "target",
    [
        "numpy",
        "c",
        *(pytest.param(key, marks=pytest.mark.slow) for key in ("numba", "fortran", "octave", "julia")),
    ],
)
def test_it_runs_on_each_target(numeric, theory, monkeypatch):
    functions = [H(nu, z), H(nu, z).diff(z, 2), E(3 * x)]
    points = [0.3, 2.0, 1.5], [2.5, -1.2 + 0j, 0.4 + 6j], [0.1, -7.0, 2.2]
    expected = sg.lambdify((nu, z, x), functions, "mpmath", theory=theory)(*points).astype(complex)
    monkeypatch.setattr(_InDoubles, "_by_arb", lambda self, point: pytest.fail(f"Arb was needed at {point}"))
    np.testing.assert_allclose(numeric((nu, z, x), functions, theory=theory)(*points), expected, rtol=1e-12)


@pytest.mark.parametrize("place", [30.0, 55.0], ids=["it cancels", "it gives NaN"])
def test_where_it_fails_there_is_the_evaluator_or_a_status(exported, theory, place):
    assert sg.lambdify(z, H(1, z), theory=theory)(place) == pytest.approx(
        float(mpmath.struveh(1, place)), 1e-13
    )
    with pytest.raises(sg.ConvergenceError):
        exported(z, H(1, z), "python", theory=theory).load()(place)


def test_an_overflow_inside_it_does_not_become_zero(theory):
    assert sg.lambdify((nu, z), H(nu, z), theory=theory)(175, 35.0) == pytest.approx(
        float(mpmath.struveh(175, 35)), rel=1e-12, abs=0
    )


def test_a_real_routine_has_a_real_result_and_no_complex_argument(exported, theory):
    assert "double *result" in exported(x, E(x), "c", theory=theory).files[1].read_text()
    assert sg.lambdify(z, E(z), theory=theory)(2j) == pytest.approx(cmath.exp(2j))
    with pytest.raises(sg.InputError, match="E of a complex argument"):
        exported(z, E(z), "c", theory=theory)


def test_a_routine_may_be_text_and_travels_with_its_theory():
    theory = pickle.loads(pickle.dumps(sg.Theory([growth("import cmath\ndef e(w): return cmath.exp(w)")])))
    assert sg.lambdify(z, E(z), theory=theory)([1j, 2])[0] == pytest.approx(cmath.exp(1j))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("def e(w): return sum(w**k / math.factorial(k) for k in range(30))", "gives .* and its evaluator"),
        ("def e(w): return cmath.exp(w) * (1 + 1e-10), 1e-16 * abs(cmath.exp(w))", "and its evaluator"),
        ("def e(w): return math.exp(w)", "TypeError.*annotated float"),
        ("def e(w): return math.nan", "only 0 of"),
        ("def e(a, w): return w", "must take 1 arguments"),
        ("def e(w): return [w]", "not a number"),
        ("def e(w:", "must be Python"),
        ("def e(w): return [cmath.exp(w)][0]", r"line 2 .* `\[cmath.exp\(w\)\]\[0\]`"),
        ("def f(w): return cmath.exp(w)\ndef e(w): return f(w)", "annotated float or complex"),
        ("def e(w): return e(w / 2) ** 2 if abs(w) > 100 else cmath.exp(w)", "calls itself"),
    ],
)
def test_a_bad_routine_is_refused(text, message):
    with pytest.raises(sg.InputError, match=message):
        sg.lambdify(z, E(z), theory=sg.Theory([growth(f"import cmath, math\n{text}")]))(1.0)
