"""Limits and O terms: what is proved, what is refuted, and what must not be accepted."""

import mpmath
import pytest
import sympy as sp

import symgf as sg

PROVED = """
Limit(x*exp(-I*x)*hn1(m, x), x, oo) = (-I)**(m + 1)
Limit(sin(x)/x, x, oo) = 0
Limit(sin(t)/t, t, 0, '+-') = 1
Limit(Abs(t)/t, t, 0, '-') = -1
Limit((1 + z/x)**x, x, oo) = exp(z)
Limit(x**x, x, 0) = 1
Limit(x*log(x)**3, x, 0) = 0
Limit(Y(0, k*x)/log(x), x, 0) = 2/pi
Limit(1/hankel1(0, x), x, 0) = 0
Limit(x**(m + 1)*Y(m, x), x, 0) = 0
Limit(x**n*Y(n, x), x, 0) = -2**n*factorial(n - 1)/pi
Limit(x**a*besselk(a, x), x, 0) = 2**(a - 1)*gamma(a)
Limit(J(m, x), x, 0) = KroneckerDelta(m, 0)
Limit(x**nu, x, 0) = 0 | nu > 0
Limit(exp(I*z*x), x, oo) = 0 | im(z) > 0
Limit(exp(I*z*x)/x, x, oo) = 0 | im(z) >= 0
Limit(1/(t + x), x, 0) = 1/t
Limit(P(n, 1, cos(theta))/sin(theta), theta, 0) = -n*(n + 1)/2
Limit(D(P(n, 1, cos(theta)), theta), theta, 0) = -n*(n + 1)/2
Limit(P(n, 1, cos(theta))/sin(theta), theta, pi, '-') = (-1)**n*n*(n + 1)/2
Limit(P(a, 0, -cos(theta))/log(theta), theta, 0) = 2*sin(pi*a)/pi
Limit(J(0, x)/(x - a), x, a) = -J(1, a) | Eq(J(0, a), 0)
Limit((f(t + x) - f(t))/x, x, 0) = D(f(t), t)
Limit(gamma(n + a)/(gamma(n)*n**a), n, oo) = 1
Limit(factorial(n)*exp(n)/n**(n + 1/2), n, oo) = sqrt(2*pi)
Limit(x*gamma(x - m), x, 0) = (-1)**m/factorial(m)
Limit(sqrt(-1 - I*x), x, 0) = -I
Limit(sqrt(k**2 - x**2)/x, x, oo) = I
Limit(Limit(x/(x + y), x, 0), y, 0) = 0
Limit(Limit(x/(x + y), y, 0), x, 0) = 1
Limit(1/x, x, 0) = oo
Limit((a**x + b**x)**(1/x), x, oo) = Max(a, b)
Limit(z**n, n, oo) = 0 | Abs(z) < 1
Limit(fresnels(x), x, oo) = 1/2
Limit(Y(n, x), x, 0) = -oo
Limit(exp(x)/x**a, x, oo) = oo
Limit(atan(t), t, -oo) = -pi/2
Limit(x*sin(1/x), x, 0) = 0
Limit(floor(x)/x, x, oo) = 1
Limit(Sum(cos(p*x), (p, 0, m)), x, 0) = Sum(1, (p, 0, m))
jn(1, x) = x/3 - x**3/30 + O(x**5)
jn(1, z) = z/3 + O(z**3)
Y(0, x) = 2/pi*(log(x/2) + EulerGamma) + O(x**2*log(x))
J(nu, x) = sqrt(2/(pi*x))*cos(x - nu*pi/2 - pi/4) + O(x**(-3/2), (x, oo))
hn1(m, x) = (-I)**(m + 1)*exp(I*x)/x*(1 + O(1/x, (x, oo)))
sqrt(r**2 + a**2 - 2*a*r*cos(phi)) = r - a*cos(phi) + O(1/r, (r, oo))
Abs(t) = O(t)
log(x) = x - 1 + O((x - 1)**2, (x, 1))
"""
REFUTED = """
Limit(x*exp(-I*x)*hn1(m, x), x, oo) = (-I)**m
Limit(J(m, x), x, 0) = 0
Limit(x**nu, x, 0) = 0 | nu >= 0
Limit(x**(m - 1/2), x, 0) = 0
Limit(x/(t + x), x, 0) = 0
Limit(Abs(t)**x, x, 0) = 1
Limit(sqrt(-1 - I*x), x, 0) = I
Limit(1/x, x, 0) = -oo
Limit(a**x, x, oo) = 0 | a <= 1
Limit(1/x, x, 0) = 7
Limit(sin(x)/x, x, 0) = oo
Limit(x*gamma(x - m), x, 0) = 0
Limit(exp(-t**2*x), x, oo) = 0
jn(1, x) = x/3 - x**3/30 + O(x**6)
jn(1, x) = x/3 + x**3/30 + O(x**5)
Y(0, x) = 2/pi*(log(x/2) + EulerGamma) + O(x**2)
J(nu, x) = sqrt(2/(pi*x))*cos(x - nu*pi/2 + pi/4) + O(x**(-3/2), (x, oo))
sqrt(t**2) = t + O(t**2)
exp(-1/t) = O(t**3)
"""
# Each is false, or true only in another sense. The reason names what is missing.
UNDECIDED = {
    "Limit(sin(x), x, oo) = 0": "oscillates",
    "Limit(exp(I*z*x), x, oo) = 0 | im(z) >= 0": "oscillates",
    "Limit(Abs(t)/t, t, 0, '+-') = 1": "two sides differ",
    "Limit(sqrt(z - I*x), x, 0) = sqrt(z)": "branch cut",
    "Limit(besselk(1, -a - I*x), x, 0) = besselk(1, -a)": "on its cut",
    "Limit(hankel1(0, -a - I*exp(-1/x)), x, 0) = hankel1(0, -a)": "on its cut",
    "Limit(x*f(x), x, 0) = 0": "may be singular",
    "Limit(x/(t**2 + x**2), x, 0) = pi*delta(t)": "may hold a δ",
    "1 + Limit(x**(m - 1/2), x, 0) = 1": "where 1/2 - m > 0: it is infinite",
    "Limit(x*gamma(x + nu), x, 0) = 0": "may have a pole",
    "Limit(Integral(exp(-x*y)*x, (y, 0, oo)), x, 0) = 0": "",
    "exp(-1/z**2) = O(z**3)": "direction",
}


@pytest.mark.parametrize("claim", PROVED.strip().splitlines())
def test_proved(decide, claim):
    verdict = decide(claim)
    assert verdict.status == "proved", verdict
    assert "series expansion" in verdict.relations


@pytest.mark.parametrize("claim", REFUTED.strip().splitlines())
def test_refuted(decide, claim):
    assert decide(claim).status == "refuted"


@pytest.mark.parametrize(("claim", "reason"), UNDECIDED.items())
def test_not_accepted(decide, claim, reason):
    verdict = decide(claim)
    assert verdict.status == "undecided" and reason in verdict.reason, verdict


def test_a_range_without_end_is_a_limit(decide):
    assert decide("Limit(Integral(exp(-y), (y, 0, x)), x, oo) = 1").status == "proved"
    assert not decide("Limit(Sum(1/p, (p, 1, n)), n, oo) = 1")


def test_an_infinite_limit_is_shown_as_such(decide):
    verdict = decide("Limit(-a/x, x, 0) = 7")
    assert (verdict.lhs_value, verdict.rhs_value) == (-mpmath.inf, 7)
    assert [str(symbol) for symbol in verdict.point] == []


@pytest.mark.parametrize(
    ("expr", "point", "expected"),
    [
        ("jn(m, x)/x**m", "0", "1/factorial2(2*m + 1)"),
        ("1/(t + x)", "0", "Piecewise((oo, Eq(t, 0)), (1/t, True))"),
        ("x**m", "0", "KroneckerDelta(m, 0)"),
        ("x*exp(-I*k*x)*hn1(2, k*x)", "oo", "I/k"),
    ],
)
def test_limit(parse, expr, point, expected):
    found, t, m = sg.limit(parse(expr), parse("x"), parse(point)), parse("t"), parse("m")
    for values in ({t: 0, m: 0}, {t: -3, m: 4}):
        assert found.subs(values) == parse(expected).subs(values)


@pytest.mark.parametrize(
    ("expr", "point", "order", "terms", "size"),
    [
        ("jn(1, z)", "0", 5, "z/3 - z**3/30", "z**5"),
        ("J(a, z)", "0", 3, "(z/2)**a*(1 - z**2/(4*a + 4))/gamma(a + 1)", "z**(a + 3)"),
        ("besselk(0, x)", "0", 2, "-log(x/2) - EulerGamma + x**2*(1 - EulerGamma - log(x/2))/4", "x**2"),
        ("hn1(m, k*x)", "oo", 3, "(-I)**(m + 1)*exp(I*k*x)/(k*x)*(1 + I*m*(m + 1)/(2*k*x))", "x**-3"),
        ("besselk(nu, x)", "oo", 1, "sqrt(pi/(2*x))*exp(-x)", "exp(-x)/x"),
        ("1/sin(t)", "pi", 2, "-1/(t - pi) - (t - pi)/6", "(t - pi)**2"),
    ],
)
def test_series(parse, expr, point, order, terms, size):
    expr, point = parse(expr), parse(point)
    (x,) = expr.free_symbols & {*map(parse, "xzt")}
    found = sg.series(expr, x, point, order)
    assert sg.verify(found.removeO(), parse(terms)).status == "proved"
    assert found.getO().expr == parse(size)
    assert sg.verify(expr, found).status == "proved"


def test_fields():
    S, X, k = sg.Spherical(), sg.Cartesian(), sp.Symbol("k", positive=True)
    (r, theta, phi), (er, e_theta, _) = S.coords, S.basis
    wave = sp.exp(sp.I * k * r) / (4 * sp.pi * r)
    field = X.basis[2] * wave + S.grad(S.div(X.basis[2] * wave)) / k**2
    pattern = -sp.sin(theta) * e_theta
    far = [r > 0, theta > 0]
    assert sg.verify(sp.Limit(field / wave, r, sp.oo), pattern, far).status == "proved"
    assert sg.verify(sg.limit(field / wave, r, sp.oo), pattern).status == "proved"
    assert sg.verify(field, sg.series(field, r, sp.oo, 3)).status == "proved"
    assert sg.verify(sp.Limit(e_theta, theta, sp.pi), -sp.cos(phi) * X.basis[0] - sp.sin(phi) * X.basis[1])
    assert sg.verify(sp.Limit(er, theta, 0), er).status == "refuted"


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda p: sg.limit(p("sin(x)"), p("x"), sp.oo), "oscillates"),
        (lambda p: sg.limit(p("1/t"), p("t"), 0), "two sides differ"),
        (lambda p: sg.limit(p("x"), p("x"), -1), "by its own assumptions"),
        (lambda p: sg.limit(p("n"), p("n"), 2), "is an integer"),
        (lambda p: sg.limit(p("x"), 2, 0), "must be a SymPy symbol"),
        (lambda p: sg.series(p("x"), p("x"), 0, p("n")), "whole number"),
        (lambda p: sg.verify(p("x*y"), p("O(x) + O(y)")), "one variable"),
        (lambda p: sg.evaluate(p("Limit(1/x, x, 0)")), "infinite"),
    ],
)
def test_bad_input(parse, action, message):
    with pytest.raises(sg.InputError, match=message):
        action(parse)


def test_a_limit_has_a_value(parse):
    assert sg.evaluate(parse("Limit(jn(1, k*x)/x, x, 0)"), {parse("k"): 6}) == 2


@pytest.mark.parametrize(
    ("function", "value"),
    [
        ("(J(0, x - I) - J(0, -I))/x", "I*besseli(1, 1)"),
        ("(besseli(2, x - 1) - besseli(2, 1))/x", "-(besseli(1, 1) + besseli(3, 1))/2"),
        ("airyaiprime(x)", "airyaiprime(0)"),
        ("x**2*hyper([-2, -3], [1], 1/x)", "3"),
        ("hyper([-2, 2], [1], 1 - x)/x", "-2"),
    ],
)
def test_a_limit_where_sympy_or_a_pole_would_change_a_coefficient(decide, function, value):
    assert decide(f"Limit({function}, x, 0) = {value}")
    assert decide(f"Limit({function}, x, 0) = 0").status == "refuted"


def test_two_poles_in_a_local_form_do_not_make_it_zero(decide):
    assert not decide("Limit(x**l*hyper([-l, -l], [1], 1/x), x, 0) = 0")


def test_the_order_of_stirlings_series_is_in_the_variable(parse):
    assert sg.series(parse("gamma(x)"), parse("x"), sp.oo, 1).free_symbols == {parse("x")}


def test_a_zero_at_a_pole_of_gamma_is_no_empty_case(decide):
    assert not decide("Limit(P(2*x, a, x)/x, x, 0) = 0 | Eq(P(0, a, 0), 0)")
