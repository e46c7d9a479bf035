import pytest
import sympy as sp

import symgf as sg


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        ("jn(n-1,x) + jn(n+1,x)", "(2*n+1)*jn(n,x)/x"),
        ("J(n,z)*D(Y(n,z),z) - Y(n,z)*D(J(n,z),z)", "2/(pi*z)"),
        ("jn(n,x) + I*yn(n,x)", "hn1(n,x)"),
        ("D(J(0,z),z)", "-J(1,z)"),
        ("factorial(n+2)/factorial(n)", "(n+1)*(n+2)"),
        ("D(exp(I*k*r)/r,r)", "(I*k*r-1)*exp(I*k*r)/r**2"),
        ("1 - sin(t)**2", "cos(t)**2"),
        ("t*delta(t,1) + delta(t)", "0"),
        ("sin(t)*delta(t-s)", "sin(s)*delta(t-s)"),
        ("D(Abs(t),t,2) + Abs(t)", "Abs(t) + 2*delta(t)"),
        ("Integral(cos(m*t),(t,0,pi))", "Piecewise((pi,Eq(m,0)),(0,True))"),
        ("sin(x/50) + cos(x)", "sin(x/50) + cos(x)"),
        ("2*Sum(x**m,(m,0,oo))", "2*Sum(x**m,(m,0,oo))"),
    ],
)
def test_normal_forms(parse, expr, expected):
    assert sg.simplify(parse(expr)) == parse(expected)


@pytest.mark.parametrize(
    "text",
    [
        "D(hn1(n,k*r),r,2)",
        "D(P(n,m,cos(t)),t)",
        "sqrt(z**2)*log(x*z)",
        "Max(t,s)*H(t)",
        "D(f(x*y),x)",
        "I**n",
    ],
)
def test_the_normal_form_equals_its_input(parse, text):
    assert sg.verify(sg.simplify(parse(text)), parse(text)).status == "proved"


def test_fields_and_conditions(parse):
    S, k = sg.Spherical(), parse("k")
    _, M, N = sg.waves.spherical(S, parse("n"), parse("m"), k)
    assert sg.simplify(S.curl(N) - k * M).components == sp.zeros(3, 1)
    assert sg.simplify(parse("sqrt(t**2)"), given=[parse("t < 0")]) == parse("-t")
