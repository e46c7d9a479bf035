"""Claims about a whole number: by a recurrence that holds on the whole range, and its first values."""

import pytest
import sympy as sp
from sympy import Derivative as D
from sympy import Integral, KroneckerDelta, Sum, binomial, cos, exp, factorial, floor, legendre, pi, sin, sqrt
from sympy.physics.quantum.cg import CG, Wigner3j

import symgf as sg
from symgf import wigner_3j
from symgf.proof.decide.claim import read
from symgf.proof.decide.obligations import Analysis
from symgf.proof.methods import METHODS, Goals

n, m, j = sp.symbols("n m j", integer=True, nonnegative=True)
N = sp.Symbol("N", integer=True, positive=True)
k, p, q = sp.symbols("k p q", integer=True)
even = sp.Symbol("e", even=True, nonnegative=True)
x, y = sp.symbols("x y", real=True)
r, s = sp.symbols("r s", positive=True)
a, b, z = sp.symbols("a b z")
f, g = sp.Function("f"), sp.Function("g")
half, between = sp.S.Half, (x > -1, x < 1)

ALTERNATING = Sum((-1) ** k * binomial(n, k), (k, 0, n))
INVERSION = Sum((-1) ** k * binomial(n, k) * binomial(k, m), (k, m, n))
MOMENT = Integral(x**m * legendre(n, x), (x, -1, 1))
DIRICHLET = Integral(sin((2 * q + 1) * x) / sin(x), (x, 0, pi))
EVEN_TERMS = Sum(binomial(n, 2 * k), (k, 0, floor(n / 2)))
RODRIGUES = D((x**2 - 1) ** n, (x, n)) / (2**n * factorial(n))
LEIBNIZ = Sum(binomial(n, k) * D(f(x), (x, k)) * D(g(x), (x, n - k)), (k, 0, n))
SINGLET = wigner_3j(n, n, 0, q, -q, 0), (-1) ** (n - q) / sqrt(2 * n + 1)
GAUNT = Integral(legendre(n, x) * legendre(m, x) * legendre(j, x), (x, -1, 1))
COUPLED = (2 * k + 1) * wigner_3j(n, m, k, 0, 0, 0) ** 2
HARMONICS = sp.conjugate(sp.Ynm(n, m, x, y)) * sp.Ynm(j, m, x, y) * sin(x)

TRUE = {
    "squares of binomials": (Sum(binomial(n, k) ** 2, (k, 0, n)), binomial(2 * n, n)),
    "Vandermonde": (Sum(binomial(a, k) * binomial(b, n - k), (k, 0, n)), binomial(a + b, n)),
    "Dixon": (
        Sum((-1) ** k * binomial(2 * n, k) ** 3, (k, 0, 2 * n)),
        (-1) ** n * factorial(3 * n) / factorial(n) ** 3,
    ),
    "two sums": (Sum((-1) ** (k - 1) * binomial(n, k) / k, (k, 1, n)), Sum(1 / k, (k, 1, n))),
    "a first value that differs": (ALTERNATING, KroneckerDelta(n, 0)),
    "a first value that is a symbol": (INVERSION, (-1) ** n * KroneckerDelta(n, m), m <= n),
    "both limits move": (Sum(binomial(2 * n, n + k) * a**k, (k, -n, n)), (1 + a) ** (2 * n) / a**n),
    "a limit by parity": (EVEN_TERMS, 2 ** (n - 1), n > 0),
    "a limit by cases": (Sum(binomial(n, k), (k, 0, sp.Min(n, m))), 2**n, m >= n),
    "a range that may run backwards": (Sum(k * 2**k, (k, 3, q)), (q - 1) * 2 ** (q + 1) - 8),
    "terms beyond the support": (
        Sum(binomial(n, k) * binomial(n, k - 1), (k, -5, n + 7)),
        binomial(2 * n, n + 1),
    ),
    "a finite support": (Sum(binomial(N, 2 * k), (k, -sp.oo, sp.oo)), 2 ** (N - 1)),
    "a conjugate": (Sum(z.conjugate() ** k, (k, 0, n)), (z.conjugate() ** (n + 1) - 1) / (z.conjugate() - 1)),
    "a pole that only seems one": (Sum((-1) ** k / (factorial(k) * factorial(n + 6 - k)), (k, 0, n + 6)), 0),
    "an even symbol": (Sum((-1) ** k, (k, 0, even)), 1),
    "Wallis": (Integral(sin(x) ** (2 * n), (x, 0, pi / 2)), pi / 2 * binomial(2 * n, n) / 4**n),
    "a bound above": (MOMENT, 0, m < n),
    "either sign": (DIRICHLET, pi * sp.sign(2 * q + 1)),
    "a plane wave": (Integral(exp(sp.I * r * x) * legendre(n, x), (x, -1, 1)), 2 * sp.I**n * sp.jn(n, r)),
    "Rodrigues": (legendre(n, x), RODRIGUES),
    "Rayleigh": (sp.jn(n, r), (-2 * r) ** n * sp.Subs(D(sin(sqrt(s)) / sqrt(s), (s, n)), s, r**2)),
    "an order of Q": (
        sg.ferrers_q(a, m, x),
        (-1) ** m * (1 - x**2) ** (m / 2) * D(sg.ferrers_q(a, 0, x), (x, m)),
        *between,
    ),
    "a pole": (D(1 / (1 - x), (x, n)), factorial(n) / (1 - x) ** (n + 1)),
    "at a point": (
        sp.Subs(D(legendre(n, x), (x, m)), x, 1),
        factorial(n + m) / (2**m * factorial(m) * factorial(n - m)),
        m <= n,
    ),
    "Leibniz": (D(f(x) * g(x), (x, n)), LEIBNIZ),
    "one more derivative": (D(x * D(f(x), (x, n)), x), D(x * f(x), (x, n + 1)) - n * D(f(x), (x, n))),
    "columns": (wigner_3j(n, m, j, q, k, -q - k), (-1) ** (n + m + j) * wigner_3j(m, n, j, k, q, -q - k)),
    "a singlet": (*SINGLET, q <= n, q >= -n),
    "spin one half": (
        CG(n, q, half, half, n + half, q + half),
        sqrt((n + q + 1) / (2 * n + 1)),
        q <= n,
        q >= -n,
    ),
    "an odd perimeter": (Wigner3j(n, 0, m, 0, n + m - 2 * j - 1, 0), 0),
}
SLOW = {
    "Gaunt": (GAUNT, 2 * wigner_3j(n, m, j, 0, 0, 0) ** 2),
    "a sum over degrees": (Sum(COUPLED, (k, abs(n - m), n + m)), 1),
    "harmonics": (Integral(HARMONICS, (x, 0, pi), (y, 0, 2 * pi)), KroneckerDelta(n, j), m <= n, m <= j),
}
# Most of these hold at all whole numbers but a few.
FALSE = {
    "the first value": (ALTERNATING, 0),
    "the first value, by parity": (EVEN_TERMS, 2 ** (n - 1)),
    "the first value, a symbol": (INVERSION, 0, m <= n),
    "the last value": (MOMENT, 0, m <= n),
    "one sign": (DIRICHLET, pi),
    "a zero of the leading coefficient": (Sum((-1) ** k * binomial(n, k) * binomial(k, 9), (k, 0, n)), 0),
    "such a zero, in an integral": (Integral(legendre(n, x) * legendre(9, x), (x, -1, 1)), 0),
    "such a zero, at a symbol": (Integral(cos(n * x) * cos(x) ** m, (x, 0, pi)), 0, n >= m),
    "such a zero, in a closed form": (1 / sp.gamma(n - 40), 0),
    "such a zero, in a derivative": (sp.Subs(D(x**12, (x, n)), x, 0), 0),
    "past a value that is left out": (binomial(n, 9), 0, sp.Ne(n, 9)),
    "past a pole": (Sum(binomial(n, k), (k, 0, n)) / (n - 9), 2**n / (n - 9) + binomial(n, 10)),
    "a step in a continuous symbol": (
        Sum(binomial(n, k) * x**k, (k, 0, n)),
        (1 + x) ** n + n * KroneckerDelta(x, 3),
    ),
    "a range that runs backwards": (Sum(2**k, (k, 3, q)), (2 ** (q + 1) - 8) * sp.Heaviside(q - 2)),
    "the support of a negative top": (
        Sum(binomial(q, k), (k, 0, q + 9)),
        Sum(binomial(q, k), (k, 0, q)),
        q > -5,
    ),
    "a derivative's factor": (D(exp(r * x), (x, n)), r * exp(r * x)),
    "no room to differentiate": (D(x * KroneckerDelta(m, 0), (x, n)), 0, x >= 0, x <= m),
    "a derivative of low order": (D(x**3, (x, n + 3)), 0),
    "columns": (wigner_3j(n, m, j, q, k, p), wigner_3j(m, n, j, k, q, p)),
    "outside the selection rules": SINGLET,
}


def is_proved(lhs, rhs, *given):
    """By the prover alone, so that no sample can catch a false proof."""
    analysis = Analysis(read(lhs, rhs, given, sg.Theory()))
    goals = Goals(analysis.prover, METHODS)
    return all(goals.proves(each.difference, each.domain) for each in analysis.obligations())


@pytest.mark.parametrize("name", [*TRUE, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW)])
def test_a_true_claim_is_proved(name):
    lhs, rhs, *given = (TRUE | SLOW)[name]
    verdict = sg.verify(lhs, rhs, given, timeout=None)
    assert (verdict.status, verdict.axioms) == ("proved", ())


@pytest.mark.parametrize("name", [name for name in FALSE if name != "columns"])
def test_a_false_claim_has_no_proof(name):
    assert not is_proved(*FALSE[name])


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_is_refuted(name):
    lhs, rhs, *given = FALSE[name]
    assert sg.verify(lhs, rhs, given, timeout=None).status == "refuted"


def test_the_verdict_names_the_induction():
    assert "induction on n" in sg.verify(*TRUE["Rodrigues"]).relations


@pytest.mark.parametrize(
    ("lhs", "rhs", "reason"),
    [
        (D(abs(x), (x, n + 2)), 0, "no δ, step"),
        (D(sp.log(x), (x, N)), (-1) ** (N - 1) * factorial(N - 1) / x**N, "also where x is zero"),
        (D(sp.atan(1 / x) + sp.atan(x), (x, N)), 0, "also where x is zero"),
        (D(exp(x), (x, q)), exp(x), "whole and not negative"),
        (D(exp(x), (x, r)), exp(x), "whole and not negative"),
    ],
)
def test_a_derivative_of_symbolic_order_needs_a_smooth_function_and_a_whole_order(lhs, rhs, reason):
    verdict = sg.verify(lhs, rhs)
    assert verdict.status == "undecided"
    assert reason in verdict.reason


@pytest.mark.parametrize("order", [0, 1, 6])
def test_a_derivative_of_symbolic_order_has_a_value(order):
    body = sp.besselj(2, x) * (x**2 - 1) ** 3 + exp(sin(x)) / sqrt(2 + x**2)
    for point in (sp.Rational(3, 7), 1):
        expected = body.diff(x, order).subs(x, point).evalf(25)
        assert abs(sg.evaluate(D(body, (x, n)), {n: order, x: point}) / expected - 1) < 1e-14


@pytest.mark.parametrize(
    "arguments",
    [
        (2, 6, 4, 0, 0, 0),
        (3, 2, 4, 1, -2, 1),
        (3 * half, 2, 5 * half, -half, 2, -3 * half),
        (40, 33, 21, 7, -9, 2),
    ],
)
def test_a_3j_symbol_agrees_with_sympys(arguments):
    expected = sp.physics.wigner.wigner_3j(*arguments)
    assert wigner_3j(*arguments) == expected
    symbols = sp.symbols("j1:4 m1:4", real=True)
    value = sg.evaluate(wigner_3j(*symbols), dict(zip(symbols, arguments, strict=True)))
    assert float(value) == pytest.approx(float(expected), rel=1e-14)


@pytest.mark.parametrize(
    "arguments",
    [(1, 1, 3, 0, 0, 0), (1, 1, 1, 0, 0, 0), (2, 2, 2, 1, 1, 1), (1, 1, 2, 2, -2, 0), (half, 1, 1, 0, 0, 0)],
)
def test_a_3j_symbol_is_zero_outside_the_selection_rules(arguments):
    assert wigner_3j(*arguments) == 0


def test_a_3j_symbol_takes_no_other_numbers():
    with pytest.raises(sg.InputError, match="halves"):
        wigner_3j(sp.Rational(1, 3), n, n, 0, 0, 0)


def test_a_3j_symbol_runs_in_doubles_where_racahs_sum_cancels():
    function = sg.lambdify((n, m, j, q), wigner_3j(n, m, j, q, -q, 0))
    for j1, j2, j3, order in [(3, 2, 4, 1), (3, 2, 9, 1), (60, 70, 80, 5)]:
        expected = float(wigner_3j(j1, j2, j3, order, -order, 0))
        assert function(j1, j2, j3, order) == pytest.approx(expected, rel=1e-12, abs=0)


def test_a_derivative_of_symbolic_order_is_not_exported():
    with pytest.raises(sg.InputError, match="derivative of symbolic order"):
        sg.export((n, x), RODRIGUES, "c")


def test_both_print():
    assert sg.latex(wigner_3j(n, m, j, q, -q, 0)) == r"\begin{pmatrix} n & m & j \\ q & -q & 0 \end{pmatrix}"
    assert r"\mathrm{d}x^{n}" in sg.latex(RODRIGUES)
