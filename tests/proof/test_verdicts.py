"""What a verdict carries, and how bad input and time limits are met."""

import cProfile
import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
import sympy as sp

import symgf as sg
from symgf._caching import cached_property

S = sg.Spherical()
r, theta, phi = S.coords
x, k = sp.symbols("x k", positive=True)


def test_only_proved_and_checked_are_truthy():
    assert [str(status) for status in sg.Status if sg.Verdict(status)] == ["proved", "checked"]


def test_a_proof_lists_its_relations(decide):
    verdict = decide("J(nu+1,z)*Y(nu,z) - J(nu,z)*Y(nu+1,z) = 2/(pi*z)")
    assert {"Bessel: recurrence", "Bessel: Wronskian"} <= set(verdict.relations)


def test_a_check_gives_points_digits_and_seed(decide, sampling_only):
    verdict = decide("atan(x) + atan(1/x) = pi/2", seed=7)
    assert verdict.points >= 12 and verdict.digits >= 50 and verdict.seed == 7


def test_a_counterexample_meets_the_conditions_and_gives_both_values(decide, parse):
    verdict = decide("J(m+1,x) = J(m-1,x) | Eq(J(m,x),0); x > 9; m > 2")
    order, root = (verdict.point[parse(name)] for name in "mx")
    assert order.is_Integer and order > 2 and root > 9
    with mpmath.workdps(50):
        assert abs(mpmath.besselj(order, root)) < 1e-40
        assert mpmath.almosteq(verdict.lhs_value, mpmath.besselj(order + 1, root), 1e-20)
        assert mpmath.almosteq(verdict.rhs_value, mpmath.besselj(order - 1, root), 1e-20)
    assert json.loads(json.dumps(verdict.as_dict()))["status"] == "refuted"


def test_orthogonality_is_refuted_on_the_diagonal(decide, parse):
    point = decide("Integral(cos(m*phi)*cos(n*phi),(phi,0,2*pi)) = 0").point
    assert point[parse("m")] == point[parse("n")]


def test_a_counterexample_names_its_undefined_function(decide, parse):
    verdict = decide("D(f(t)**2,t) = 2*f(t)")
    f, t = parse("f"), parse("t")
    value = (verdict.point[f](t) ** 2).diff(t).subs(t, verdict.point[t])
    assert complex(value) == pytest.approx(complex(verdict.lhs_value), rel=1e-12)


def test_the_component_that_differs_is_named():
    assert (
        sg.verify(S.grad(r * sp.cos(theta)), S.vector(sp.cos(theta), sp.sin(theta), 0)).component == "theta"
    )
    delta = sp.DiracDelta(r - k)
    assert sg.verify(r * delta, 2 * r * delta).component == "coefficient of δ(r - k)"
    assert sg.verify(sp.Matrix([x, k]), sp.Matrix([x, x])).component == "(1, 0)"


@pytest.mark.parametrize(
    ("claim", "hint"),
    [
        ("D(sin(k*x),x) = cos(k*x)", "the left side is k times the right"),
        ("D(J(0,x),x) = J(1,x)", "the left side is minus the right: a sign is wrong"),
        ("hankel1(n,x) = hankel2(n,x)", "the left side is the complex conjugate of the right"),
        ("Sum(1/n**2,(n,1,oo)) = pi/6", "the left side is pi times the right"),
        ("J(0,x) = J(1,x)", None),
    ],
)
def test_hints(decide, claim, hint):
    assert decide(claim).hint == hint


def test_a_hint_must_mend_every_component():
    _, M, N = sg.waves.spherical(S, 2, 1, k)
    assert sg.verify(S.curl(M), N).hint == "the left side is k times the right"
    assert sg.verify(S.vector(k, k, 0), S.vector(1, 2, 0)).hint is None


def test_coordinates_have_ranges_and_look_alikes_do_not(decide):
    assert sg.verify(sp.sqrt(1 - sp.cos(theta) ** 2), sp.sin(theta)).status == "proved"
    assert decide("sqrt(1-cos(theta)**2) = sin(theta)").status == "refuted"


def test_a_float_is_the_decimal_that_was_typed():
    verdict = sg.verify(0.1 * x, x / 10)
    assert verdict.status == "proved"
    assert "0.1 as 1/10" in str(verdict)
    assert sg.verify(3.141592653589793, sp.pi).status == "refuted"
    assert sg.verify(1.0000000000000002 * x, x).status == "refuted"
    assert sg.verify(sp.Float("0.333333333333333333333333", 24), sp.Rational(1, 3)).status == "refuted"


def test_an_equation_will_do_for_the_two_sides():
    assert sg.verify(sp.Eq(sp.tan(x) * sp.cos(x), sp.sin(x))).status == "proved"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((S.basis[0], 1), "a vector cannot be compared with a scalar"),
        ((S.identity, S.basis[0]), "a dyadic cannot be compared with a vector"),
        ((sp.eye(2), x), "2×2 matrix cannot be compared"),
        ((x, sp.Symbol("x")), "two different symbols are named x: one with positive=True, and one with no"),
        ((x, x, [sp.Symbol("x", real=True) > 1]), "two different symbols are named x"),
        ((sp.Function("f")(x), sp.Function("f", real=True)(x)), "two different functions"),
        ((r, sp.Symbol("r", positive=True)), "system's coords"),
        ((sp.nan, sp.nan), "NaN"),
        ((float("nan") * x, 0), "NaN"),
        ((x / 0, x / 0), "division by zero"),
        ((sp.oo, sp.oo), "infinite"),
        (("x", x), "not the str"),
        ((x == x,), "truth value"),
        ((x, x, [x == k]), "sp.Eq"),
        ((x, k, [x > 2, x < 1]), "contradict"),
        ((x, k, [x < 0]), "assumptions make false"),
        ((x, k, [sp.Eq(x, 1), sp.Eq(x, 2)]), "contradict"),
        ((x, x, [x]), "equations and inequalities"),
        ((x, x, (), -1), "timeout"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        sg.verify(*arguments)


@pytest.mark.parametrize(
    "zero",
    [
        "sin(x)**2 + cos(x)**2 - 1",
        "J(0,x) + J(2,x) - 2*J(1,x)/x",
        "sin(pi*(n**2+n)) + (x+1)**2 - x**2 - 2*x - 1",
    ],
)
def test_a_denominator_that_is_identically_zero(decide, zero):
    for claim in (
        f"1/({zero}) = 1/({zero})",
        f"D(1/({zero}),t) = 0",
        f"delta(t)/({zero}) = delta(t)/({zero})",
    ):
        with pytest.raises(sg.InputError, match="identically zero"):
            decide(claim)


def test_a_zero_denominator_that_the_normal_form_cannot_see(decide):
    zero = "atan(x) + atan(1/x) - pi/2"
    assert decide(f"sin(2*x)/({zero}) = 2*sin(x)*cos(x)/({zero})").status == "undecided"


def test_a_denominator_may_vanish_in_a_case_that_is_not_taken(decide):
    assert decide("Piecewise((1,Eq(t,0)),(sin(t)/t,True)) = cos(t) | Eq(t,0)").status == "proved"


def test_conditions_that_nothing_meets_prove_nothing(decide):
    assert decide("sin(2*x) = 2*sin(x)*cos(x) | Eq(J(0,x),2)").status == "undecided"
    assert decide("sin(2*x) = 2*sin(x)*cos(x) | exp(x) < x").status == "undecided"


class endless(sp.Function):
    def _eval_evalf(self, prec):
        while True:
            time.sleep(0.001)


def test_a_claim_that_runs_past_its_timeout_is_undecided_in_any_thread():
    def run():
        return sg.verify(endless(x), 1, timeout=0.2), sg.verify(sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x))

    with ThreadPoolExecutor(1) as pool:
        for late, next_one in (run(), pool.submit(run).result(timeout=60), cProfile.Profile().runcall(run)):
            assert late.status == "undecided" and "time limit" in late.reason
            assert next_one.status == "proved"


def test_threads_do_not_disturb_each_other(decide, sampling_only):
    claims = ["atan(x) + atan(1/x) = pi/2", "J(0,x) = J(1,x)", "Sum(1/n**2,(n,1,oo)) = pi**2/6"] * 4
    with ThreadPoolExecutor(4) as pool:
        assert [v.status for v in pool.map(decide, claims)] == ["checked", "refuted", "checked"] * 4


def test_a_huge_normal_form_gives_way_to_sampling(decide):
    assert decide("(x+y+a+b+k+1)**900 = (x+y+a+b+k)**900").status == "refuted"


def test_a_cached_value_is_computed_without_a_lock():
    both_inside = threading.Barrier(2, timeout=30)

    class Slow:
        @cached_property
        def place(self):
            return both_inside.wait()

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(lambda slow: slow.place, [Slow(), Slow()])) == {0, 1}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (sg.named("g", sp.Symbol("a")), sg.named("g", sp.Symbol("b"))),
        (sp.Symbol("I"), sp.I),
        (sp.Symbol("pi") / 2, sp.pi / 2),
        (sp.Function("sin")(1), sp.sin(1)),
    ],
)
def test_points_that_print_alike_are_not_the_same(first, second):
    x, y = sp.symbols("x y")
    assert sg.verify(sp.Subs(x**2, x, first), sp.Subs(x**2, x, second)).status == "refuted"
    assert sg.verify(sp.Subs(x**2, x, first) - sp.Subs(y**2, y, second)).status == "refuted"
    swapped = (sp.Subs(x - y, (x, y), points) for points in ((first, second), (second, first)))
    assert sg.verify(*swapped).status == "refuted"
    assert sp.Subs(x**2, x, first) == sp.Subs(y**2, y, first)
    slope = sp.Function("f")
    assert sp.Subs(slope(x).diff(x), x, first) == sp.Subs(slope(y).diff(y), y, first)
