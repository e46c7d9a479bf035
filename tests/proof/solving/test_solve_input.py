"""What `solve` refuses, what it says of whole values, and that it returns nothing unproved."""

import pytest
import sympy as sp
from sympy import Eq, cos, sin

import symgf as sg
from symgf.proof.solving import solver

X = sg.Cartesian()
(x, y, _), phi = X.coords, sg.Cylindrical().coords[1]
A, B, D = sp.symbols("A B D")
a, t = sp.symbols("a t", positive=True)
n = sp.Symbol("n", integer=True, nonnegative=True)
c, f, first = sp.IndexedBase("c"), sp.Function("f"), sp.KroneckerDelta(n, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([A + B, A * B - 1], [A, B]), "condition 2 is not linear in A and B"),
        ((Eq((1 + A) / (1 - A), a), A), "not linear in A.*Multiply by the denominator"),
        ((sp.conjugate(A) - 1, A), "not linear"),
        (([A + B - 1, 2 * A + 2 * B - 2, D], [A, B, D]), "too few: they leave A, B free"),
        ((A * (sin(x) ** 2 + cos(x) ** 2) + B - 1, [A, B]), "too few"),
        (((A - 1) * sp.Heaviside(a - t), A), "near a = .*too few.*Restrict the range"),
        (([], A), "too few"),
        (([A - 1, A + B, B - 2], [A, B]), "inconsistent: condition 3"),
        ((Eq(X.vector(A, A, 0), X.vector(1, 2, 0)), A), r"inconsistent: condition 1 \(component y\)"),
        ((A * sin(x) - sin(2 * x), A), "inconsistent.*for every x.*given"),
        (([A - 1, first * A], A), "inconsistent: condition 2 fails at n=0"),
        ((t + 1, t), "declared"),
        ((A == 1, A), "Python's False"),
        ((A > 1, A), "no equation"),
        ((A - 1, 2 * A), "must be a symbol"),
        ((A - x, x), "coordinate"),
        ((A - 1, A, [sp.Ne(A, 0)]), "given holds the unknown A"),
        ((A * x - 1, A, [Eq(x**2 + y**2, 1)]), "cannot be solved for a coordinate"),
        ((f(x).diff(x) - f(x), f(x)), "differentiates"),
        ((sp.Sum(c[n] * x**n, (n, 0, sp.oo)) - 1, c[n]), "for one term"),
    ],
)
def test_errors_say_which(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        sg.solve(*arguments)


def test_a_whole_value_with_another_answer_gets_a_case():
    value = sg.solve([(1 - first) * (A - 1), first * (A - 2)], A)[A]
    assert [value.subs(n, j) for j in (0, 1, 5)] == [2, 1, 1]


def test_whole_values_with_many_answers_or_none_are_noted():
    values = sg.solve(Eq(A * cos(n * phi) + B * sin(n * phi), cos(n * (phi - a))), [A, B])
    assert values == {A: cos(n * a), B: sin(n * a)}
    assert values.verdict.notes == ("At n = 0 the conditions leave B free.",)
    assert sg.solve((n - 3) * A - 1, A).verdict.notes == ("At n = 3 the conditions have no solution.",)
    assert sg.solve((n + 1) * A - 1, A).verdict.notes == ()


def test_neumanns_factor_keeps_its_delta():
    assert sg.solve((1 + first) * A - 1, A) == {A: 1 / (1 + first)}


def test_unknowns_of_other_kinds():
    assert sg.solve(2 * c[n] - n, c[n]) == {c[n]: n / 2}
    assert sg.solve(x * f(x) - 1, f(x)) == {f(x): 1 / x}
    vector = X.vector(A, B, 0)
    values = sg.solve(Eq(sg.cross(X.basis[2], vector) + a * vector, X.basis[0]), vector)
    assert values == {A: a / (a**2 + 1), B: -1 / (a**2 + 1)}


def test_other_variables_are_separated_on_request():
    condition = Eq(A * cos(t) + B * sin(t), cos(t + a))
    assert sg.solve(condition, [A, B], variables=t) == {A: cos(a), B: -sin(a)}


def test_given_places_the_coordinate_whatever_the_names():
    late = sp.Symbol("zeta", real=True)
    assert sg.solve(A * sp.exp(x) - 1, A, Eq(late, x)) == {A: sp.exp(-late)}


def test_a_wrong_answer_is_not_returned(monkeypatch):
    right = solver.back_substituted
    monkeypatch.setattr(solver, "back_substituted", lambda *a: [2 * value for value in right(*a)])
    with pytest.raises(sg.InputError, match="condition 1 fails"):
        sg.solve([Eq(A * sin(a) + B, 1), Eq(A, B * t)], [A, B])
