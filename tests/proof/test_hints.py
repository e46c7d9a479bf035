"""A refutation points at the slip, and its corrected claim holds."""

import pickle

import pytest
import sympy as sp
from sympy import Derivative as D
from sympy import DiracDelta, Eq, I, Integral, Limit, Sum, cos, exp, oo, pi, sin
from sympy import besselj as J

import symgf as sg
from symgf.proof.decide import brief_hints, decide

pytestmark = pytest.mark.full_hints
X, S = sg.Cartesian(), sg.Spherical()
(x, y, z), (r, theta, phi) = X.coords, S.coords
n, m = sp.symbols("n m", integer=True, nonnegative=True)
a, b, k, k1, k2, u, nu = sp.symbols("a b k k_1 k_2 u nu", positive=True)
t = sp.Symbol("t", real=True)
f, g = sp.Function("f"), sp.Function("g")
E, H, current = (X.unknown(name) for name in "EHJ")
MAXWELL = [Eq(X.curl(E), I * k * H), Eq(X.curl(H), current - I * k * E)]


def mended(lhs, rhs, *given, laws=()):
    verdict = sg.verify(lhs, rhs, given, laws=laws)
    assert verdict.status == "refuted" and verdict.corrected is not None, verdict
    mend = verdict.corrected
    assert sg.verify(mend.lhs, mend.rhs, mend.given, laws=mend.laws)
    return verdict


def jumps_at_a_face(reflected):
    jump = exp(I * k1 * z) + reflected * exp(-I * k1 * z) - (1 + reflected) * exp(I * k2 * z)
    return sp.Matrix([jump, D(jump, z)]), 0, Eq(z, 0)


def beltrami(first, second):
    field = first * X.vector(cos(k1 * z), -sin(k1 * z), 0) + second * X.vector(cos(k2 * z), -sin(k2 * z), 0)
    return X.curl(field), k1 * k2 * X.vector(cos(k1 * z) + cos(k2 * z), -sin(k1 * z) - sin(k2 * z), 0)


@pytest.mark.parametrize(
    ("claim", "kind", "words"),
    [
        (
            (D(J(nu, u), u), J(nu - 1, u) + nu / u * J(nu, u)),
            "sign",
            "right side, nu*besselj(nu, u)/u should be -nu",
        ),
        ((S.laplacian(f(r)), D(f(r), r, 2) + D(f(r), r) / r), "factor", "should be 2*Derivative(f(r), r)/r"),
        (
            (D(sin(k * t) * cos(t), t), cos(k * t) * cos(t) - sin(k * t) * sin(t)),
            "factor",
            "be k*cos(t)*cos(k*t)",
        ),
        (
            (D(exp(-(t**2) / 4), t), -t / 2 * exp(-(t**2) / 7)),
            "factor",
            "should be exp(-t**2/4)",
        ),
        ((Integral(cos(m * t) ** 2, (t, 0, 2 * pi)), pi), "factor", "(KroneckerDelta(0, m) + 1) times"),
        ((Integral(J(0, k * u), (u, 0, a)), a * J(1, k * a) / k), "factor", "should be u*besselj(0, k*u)"),
        (
            (D(u**nu * J(nu, u), u), u**nu * J(nu - 2, u)),
            "index",
            "besselj(nu - 2, u) should be besselj(nu - 1, u)",
        ),
        ((D(sp.hankel1(0, u), u), -sp.hankel2(1, u)), "conjugate", "the complex conjugate of the right"),
        ((D(sp.besseli(0, u), u), sp.besselk(1, u)), "function", "besselk(1, u) should be besseli(1, u)"),
        ((D(J(n, k * r), r), 0, Eq(r, a), Eq(J(n, k * a), 0)), "condition", "should be besselj'(n, a*k)"),
        (
            (D(exp(k1 * t) + sin(k2 * t), t), k1 * exp(k1 * t) + k2 * cos(k1 * t)),
            "symbol",
            "should be k_2*cos(k_2*t)",
        ),
        ((Sum(u**n / sp.factorial(n), (n, 1, oo)), exp(u)), "limit", "(n, 1, oo) should be (n, 0, oo)"),
        ((Limit(sp.jn(2, u) / u, u, 0), sp.Rational(1, 15)), "factor", "in the left side"),
        ((J(nu - 1, u), 2 * nu / u * J(nu, u)), "term", "the right side lacks the term -besselj(nu + 1, u)"),
        ((D(sin(t) ** 2, t), sin(2 * t) + k * cos(t)), "term", "the term k*cos(t) should not be there"),
        ((X.curl(X.curl(E)), -X.laplacian(E)), "term", "lacks the term grad(div(E))"),
        (
            (D(sp.Abs(t) * f(t), t, 2), sp.Abs(t) * D(f(t), t, 2) + 2 * sp.sign(t) * D(f(t), t)),
            "term",
            "δ term 2*f(t)*DiracDelta(t)",
        ),
        ((D(sp.Abs(t), t, 2), DiracDelta(t)), "factor", "the left side is 2 times the right"),
        ((sp.sqrt((t - a) ** 2), t - a, t < a), "sign", "minus the right"),
        ((sp.Max(t, a) + t, 2 * t, t < a), "condition", "the condition t < a should be t > a"),
        ((sp.sqrt(t**2), t), "condition", "it holds with t > 0 in `given`"),
    ],
)
def test_one_slip_is_found_and_named(claim, kind, words):
    verdict = mended(*claim)
    assert verdict.corrected.kind == kind and words in verdict.hint, verdict


def test_a_coefficient_that_is_used_twice_is_mended_at_both_places():
    verdict = mended(*jumps_at_a_face((k1 - 2 * k2) / (k1 + k2)))
    assert verdict.corrected.lhs == jumps_at_a_face((k1 - k2) / (k1 + k2))[0]
    assert "k_1 - 2*k_2 should be k_1 - k_2 (at 4 places)" in verdict.hint


def test_two_weights_change_places():
    assert mended(*beltrami(k1, k2)).corrected.lhs == beltrami(k2, k1)[0]


def test_a_wave_of_the_wrong_parity_loses_its_name():
    C = sg.Cylindrical()
    wave = sg.waves.cylindrical(C, n, t, k, "j", "odd").M
    verdict = mended(sg.cross(C.basis[1], wave), 0, Eq(C.coords[1], pi))
    assert "sin(phi*n) should be cos(phi*n)" in verdict.hint and "M_o" in verdict.hint
    assert "M_o" not in str(verdict.corrected.lhs)


def test_the_source_term_of_a_dyadic_is_found():
    R = X.position - X.primed.position
    classical = 3 * sg.outer(R, R) / X.distance**5 - X.identity / X.distance**3
    verdict = mended(X.grad(X.grad(1 / X.distance)), classical)
    assert verdict.hint == "the right side lacks the δ term -4*pi*Id*delta(R - R')/3"


@pytest.mark.slow
def test_a_term_is_found_under_laws():
    verdict = mended(X.curl(X.curl(E)), k**2 * E, laws=MAXWELL)
    assert verdict.hint == "the right side lacks the term I*k*J" and list(verdict.corrected.laws) == MAXWELL


def test_a_slip_in_a_law_is_found():
    laws = [Eq(D(f(x), x, 2), a**2 * f(x)), Eq(D(g(y), y, 2), (a**2 - k**2) * g(y))]
    verdict = mended(X.laplacian(f(x) * g(y)), -(k**2) * f(x) * g(y), laws=laws)
    assert verdict.corrected.laws == (Eq(D(f(x), x, 2), -(a**2) * f(x)), laws[1])
    assert verdict.hint.startswith("in the law") and verdict.corrected.kind == "condition"


@pytest.mark.parametrize(
    "claim",
    [
        # The same expression on both sides.
        (sin(t) * J(1, u), cos(t) * J(1, u)),
        # The one side over the other.
        (sp.gamma(u) + sp.erf(u), 1),
        (sp.tan(u), u),
        (sp.tan(u), 1),
        # Both sides zero.
        (Limit(sin(a * u), u, 0), J(0, a) - J(2, b) * sp.erf(a)),
        # Two slips.
        (D(J(nu, u), u), J(nu - 2, u) + nu / u * sp.bessely(nu, u)),
    ],
)
def test_a_mend_that_says_nothing_is_no_hint(claim):
    verdict = sg.verify(*claim)
    assert verdict.status == "refuted" and verdict.hint is None and verdict.corrected is None, verdict


@pytest.mark.slow
def test_a_mend_that_holds_only_where_it_is_sampled_is_no_hint():
    rhs = J(1, u) + sp.Heaviside(u - 1000) * sp.erf(u) * sp.gamma(u + k)
    assert sg.verify(D(J(0, u), u), rhs).hint is None


def test_the_search_is_bounded_by_its_work():
    claim = (
        Integral(J(n, k * u) ** 2, (u, 0, a)),
        a**2 / 2 * (J(n, k * a) ** 2 - J(n - 1, k * a) * J(n + 1, k * a)),
    )
    assert sg.verify(*claim).corrected.kind == "factor"
    with brief_hints():
        assert sg.verify(*claim).hint is None
        assert sg.verify(D(J(0, u), u), J(1, u)).corrected.kind == "sign"


def test_an_inner_caller_gets_no_hint():
    verdict = decide(D(J(0, u), u), J(1, u), (), sg.Theory(), None)
    assert verdict.status == "refuted" and verdict.hint is None


def test_a_correction_goes_to_another_process_and_into_json():
    verdict = mended(D(J(n, k * r), r), 0, Eq(r, a), Eq(J(n, k * a), 0))
    copy = pickle.loads(pickle.dumps(verdict))
    assert copy.corrected.given == verdict.corrected.given and copy.hint == verdict.hint
    assert len(verdict.as_dict()["corrected"]["given"]) == 2
