"""What is built on Arb's special functions, against mpmath."""

import mpmath
import pytest
from flint import acb, arb

from symgf.numerics.balls import (
    MAX_ORDER,
    differentiate_numerically,
    from_mpmath,
    special_functions,
    through_mpmath,
    widened,
)

KINDS = [
    (special_functions.bessel_j, mpmath.besselj),
    (special_functions.bessel_y, mpmath.bessely),
    (special_functions.hankel_1, mpmath.hankel1),
    (special_functions.hankel_2, mpmath.hankel2),
]


def assert_holds(ball, reference, bits=70):
    with mpmath.workprec(400):
        expected = from_mpmath(reference())
    assert widened(ball, abs(expected) * 2.0**-150).contains(expected) and ball.rel_accuracy_bits() > bits


@pytest.mark.parametrize(("function", "reference"), KINDS[2:])
@pytest.mark.parametrize("z", [1.3 + 0.4j, 2.1 + 70j, 2.1 - 70j, -1.7, -1.7 + 0.2j, -1.7 - 0.2j])
def test_hankel_functions_keep_their_digits_where_j_and_y_cancel(function, reference, z):
    assert_holds(function(acb(1.25), acb(z)), lambda: reference(1.25, z))


@pytest.mark.parametrize(("function", "reference"), [*KINDS, (special_functions.bessel_k, mpmath.besselk)])
@pytest.mark.parametrize("z", [45.5, 40 + 9j, 12 - 44j, -30 + 35j])
def test_no_digits_are_lost_where_the_power_series_cancels(function, reference, z):
    assert_holds(function(acb(1.25 + 0.5j), acb(z)), lambda: reference(1.25 + 0.5j, z), bits=45)


@pytest.mark.parametrize(("cylindrical", "reference"), KINDS)
@pytest.mark.parametrize(
    ("order", "z"), [(0, 1e-20), (3, 7.3 + 0.4j), (3, -7.3), (9, 3.1), (40, 0.3), (1.25, -2.1), (120, 300.7)]
)
def test_spherical_functions(cylindrical, reference, order, z):
    found = special_functions.spherical(cylindrical)(acb(order), acb(z))
    assert_holds(found, lambda: mpmath.sqrt(mpmath.pi / 2) * reference(order + 0.5, z) / mpmath.sqrt(z), 40)


def test_the_regular_function_at_the_origin_and_on_the_negative_axis():
    j = special_functions.spherical(special_functions.bessel_j, regular=True)
    assert j(acb(0), acb(0)) == 1 and j(acb(2.5), acb(0)) == 0 and not j(acb(-1), acb(0)).is_finite()
    assert j(acb(9), acb(-3.1)).imag.is_zero()


@pytest.mark.parametrize(
    ("degree", "order", "x"), [(2.3, 1, 0.4), (2.3, 0, 1 - 1e-12), (1.7, 0.6, 0.3 + 0.2j)]
)
def test_ferrers_functions(degree, order, x):
    arguments, numbers = [*map(acb, (degree, order, x))], [*map(mpmath.mpmathify, (degree, order, x))]
    assert_holds(special_functions.ferrers_p(*arguments), lambda: mpmath.legenp(*numbers, type=2))
    assert_holds(special_functions.ferrers_q(*arguments), lambda: mpmath.legenq(*numbers, type=2))


def test_ferrers_q_of_a_whole_degree():
    assert_holds(
        special_functions.ferrers_q(acb(1), acb(0), acb(-0.625)), lambda: 0.625 * mpmath.atanh(0.625) - 1
    )


def test_derivatives_of_legendre_polynomials():
    derivative, x = special_functions.legendre_derivative, acb(0.375, 2)
    assert derivative(acb(4), acb(2), x).overlaps((105 * x**2 - 15) / 2)
    assert derivative(acb(2), acb(3), x) == 0
    assert not any(derivative(acb(n), acb(m), x).is_finite() for n, m in [(2.5, 1), (2, -1)])


def test_an_order_out_of_reach_has_no_value():
    assert not special_functions.bessel_j(acb(MAX_ORDER), acb(1)).is_finite()


def test_an_mpmath_function_on_a_ball():
    function = through_mpmath(mpmath.gamma)
    assert_holds(function(acb(2.5, 1)), lambda: mpmath.gamma(2.5 + 1j), 120)
    assert function(acb(arb(2.5, 1e-9))).contains(acb(2.5 - 0.9e-9).gamma())
    assert not function(acb(-2)).is_finite()


def test_numerical_derivatives():
    x, y = acb(0.75), acb(1.25, 0.5)
    found = differentiate_numerically(lambda a, b: (a * b).exp(), [x, y], [2, 1])
    assert found.overlaps((2 * y + x * y**2) * (x * y).exp()) and found.rel_accuracy_bits() > 100
    assert not differentiate_numerically(acb.sqrt, [acb(0)], [1]).is_finite()
