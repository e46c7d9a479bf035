import numpy as np
import pytest
import sympy as sp

import symgf as sg

D = sg.legendre_derivative
n, m = sp.symbols("n m", integer=True, nonnegative=True)
x, theta = sp.Symbol("x"), sg.Spherical().coords[1]
# On the cuts of the Ferrers functions, at their branch points, and off the real axis.
POINTS = [
    sp.Rational(3, 10),
    sp.S.One,
    sp.S.NegativeOne,
    sp.Rational(17, 10),
    sp.Rational(-5, 2),
    2 - 3 * sp.I,
]


@pytest.mark.parametrize(("degree", "order"), [(0, 0), (3, 1), (6, 3), (5, 5), (2, 4)])
def test_it_is_the_derivative_of_the_polynomial(degree, order):
    polynomial = sp.legendre(degree, x).diff(x, order)
    assert sg.verify(D(degree, order, x), polynomial).status == "proved"
    in_doubles = sg.lambdify((n, m, x), [D(n, m, x), sp.Derivative(D(n, m, x), x)])
    for point in POINTS:
        value, slope = (complex(form.subs(x, point)) for form in (polynomial, polynomial.diff(x)))
        assert complex(sg.evaluate(D(degree, order, x), {x: point})) == pytest.approx(value, rel=1e-14)
        assert np.allclose(in_doubles(degree, order, complex(point)), [value, slope], rtol=1e-13, atol=0)


@pytest.mark.parametrize(("degree", "order"), [(4, -1), (4, -2), (2, -3)])
def test_a_negative_order_integrates_from_1(degree, order):
    integral, signed = sp.legendre(degree, x), sp.Symbol("p", integer=True)
    for _ in range(-order):
        integral = sp.integrate(integral, (x, 1, x))
    in_doubles = sg.lambdify((n, signed, x), D(n, signed, x))
    for point in (POINTS[0], *POINTS[3:]):
        value = complex(integral.subs(x, point))
        assert in_doubles(degree, order, complex(point)) == pytest.approx(value, rel=1e-13)
        assert complex(sg.evaluate(D(degree, order, x), {x: point})) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("lhs", "true", "false"),
    [
        (sp.Derivative(D(n, m, x), x), D(n, m + 1, x), -D(n, m + 1, x)),
        (D(n, m, -x), (-1) ** (n + m) * D(n, m, x), (-1) ** n * D(n, m, x)),
        (
            sg.ferrers_p(n, m, sp.cos(theta)),
            (-sp.sin(theta)) ** m * D(n, m, sp.cos(theta)),
            sp.sin(theta) ** m * D(n, m, sp.cos(theta)),
        ),
    ],
)
def test_its_identities_are_proved_and_their_slips_refuted(lhs, true, false):
    assert sg.verify(lhs, true).status == "proved"
    assert sg.verify(lhs, false).status == "refuted"


def test_at_a_complex_angle_the_sine_is_not_the_principal_root():
    verdict = sg.verify(sg.ferrers_p(n, m, sp.cos(x)), (-sp.sin(x)) ** m * D(n, m, sp.cos(x)))
    assert verdict.status == "refuted"
