"""Values, printing and export of the functions off the cut, of Mathieu's and Meijer's, and of `prime`."""

import mpmath
import pytest
import sympy as sp

import symgf as sg

R = sp.Rational
x, k, nu = sp.symbols("x k nu", positive=True)
n = sp.Symbol("n", integer=True, nonnegative=True)
OFF_CUT = [(sg.legendre_p, mpmath.legenp), (sg.legendre_q, mpmath.legenq)]


@pytest.mark.parametrize(("ours", "theirs"), OFF_CUT, ids=["P", "Q"])
@pytest.mark.parametrize("z", [R(17, 10), R(101, 100), R(3, 10), R(-3, 10), -2, 2 * sp.I, -3 - sp.I], ids=str)
def test_legendre_functions_off_the_cut(ours, theirs, z):
    for degree, order in ((R(13, 10), 1), (3, 2), (R(2, 3), R(1, 4))):
        above = mpmath.mpc(complex(z).real, complex(z).imag or 1e-25)
        expected = complex(theirs(float(degree), float(order), above, type=3))
        assert complex(ours(degree, order, z).evalf()) == pytest.approx(expected, rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(("ours", "theirs"), OFF_CUT, ids=["P", "Q"])
def test_they_are_exported_with_their_derivatives(ours, theirs, tmp_path):
    code = sg.export((nu, x), sg.prime(ours(nu, 1, x)), "python", name="slope", directory=tmp_path).load()
    expected = mpmath.diff(lambda z: theirs(1.3, 1, z, type=3), 1.7)
    assert complex(code(1.3, 1.7)) == pytest.approx(complex(expected), rel=1e-12)


@pytest.mark.parametrize(("a", "end"), [(R(3, 2), 2), (R(-1, 3), (1 + sp.I) / 2)], ids=str)
def test_mathieu_functions_solve_their_equation_from_their_start(a, end):
    u, value = mpmath.mpmathify(complex(end)), mpmath.mpf(a.p) / a.q

    def solved(*start):
        return mpmath.odefun(
            lambda s, y: [u * y[1], u * (4 * mpmath.cos(2 * u * s) - value) * y[0]], 0, start
        )(1)

    functions = (sp.mathieuc, sp.mathieucprime, sp.mathieus, sp.mathieusprime)
    for function, expected in zip(functions, [*solved(1, 0), *solved(0, mpmath.sqrt(value))], strict=True):
        assert complex(sg.evaluate(function(a, 2, end))) == pytest.approx(complex(expected), rel=1e-12)


def test_mathieu_functions_have_any_precision():
    value = sg.evaluate(sp.mathieuc(R(9, 4), R(1, 10**150), 5), digits=120)
    with mpmath.workdps(130):
        assert abs(value - mpmath.cos(7.5)) < mpmath.mpf(10) ** -118


@pytest.mark.parametrize(
    ("upper", "lower", "z"),
    [
        ([[R(1, 3)], []], [[0, R(2, 5)], []], R(7, 5)),
        ([[], []], [[0, 1], []], R(7, 5)),
        ([[R(1, 3), R(1, 2)], []], [[R(1, 5)], []], 1 + sp.I),
        ([[R(1, 3)], [R(3, 4)]], [[R(1, 5)], [R(-1, 2)]], R(2, 5)),
        ([[R(1, 3)], [R(3, 4)]], [[R(1, 5)], [R(-1, 2)]], R(5, 2)),
    ],
)
def test_meijer_g(upper, lower, z):
    expr = sp.meijerg(upper, lower, z)
    assert complex(sg.evaluate(expr)) == pytest.approx(complex(expr.evalf(20)), rel=1e-12)


def test_a_prime_prints_proves_and_evaluates():
    slope = sg.prime(sp.besselj(n, k * x))
    assert [sg.latex(slope), sg.latex(sg.prime(slope))] == ["J_{n}'(k x)", "J_{n}''(k x)"]
    assert sg.verify(2 * slope, sp.besselj(n - 1, k * x) - sp.besselj(n + 1, k * x)).status == "proved"
    assert sg.verify(slope, sp.besselj(n, k * x).diff(x)).status == "refuted"
    assert sg.lambdify((n, k, x), slope)(2, 1.5, 2.0) == pytest.approx(
        float(mpmath.besselj(2, 3, 1)), rel=1e-13
    )
    assert sg.prime(sp.airyai(k * x)) == sp.airyaiprime(k * x)


def test_a_prime_leaves_the_order_alone():
    slope = sg.prime(sp.besselj(nu, nu))
    assert sg.verify(slope, sp.besselj(nu - 1, nu) - sp.besselj(nu, nu)).status == "proved"


@pytest.mark.parametrize("expr", [x, 3, 2 * sp.besselj(n, x), sp.besselj(1, 0)], ids=str)
def test_a_prime_needs_a_call(expr):
    with pytest.raises(sg.InputError, match="call of a function"):
        sg.prime(expr)
