"""Tables of I and K, with Debye's expansions for large complex orders, against Arb."""

import numpy as np
import pytest
from flint import acb
from scipy.special import jn_zeros, jv, kv

from symgf.numerics.precision import DOUBLE
from symgf.numerics.special import ModifiedBessel, Orders, first_debye_order
from symgf.numerics.special.debye import K_SERIES, debye_tables
from tests.numerics.references import assert_close, exact


def tables(arithmetic, orders, gammas, radius):
    gammas = arithmetic.complex(gammas)
    return ModifiedBessel(arithmetic, orders, gammas, gammas * gammas, arithmetic.real(radius))


def assert_tables(arithmetic, orders, gamma, rows, stretch=1.125):
    here, there = (tables(arithmetic, orders, [gamma], radius) for radius in (1, stretch))
    found = np.stack([*here.basis, here.propagation(there)])
    for row, nu in rows.items():

        def functions(x=acb(gamma), nu=acb(nu)):  # noqa: B008
            i, k = x.bessel_i(nu), x.bessel_k(nu)
            log_slope, propagation = nu - x * x.bessel_k(nu + 1) / k, (x * stretch).bessel_k(nu) / k
            return log_slope, i * k, 1 + log_slope * i * k, propagation

        log_slope, product, slope, propagation = expected = exact(functions)
        # Beside a zero of I or of I′, the other gives the scale.
        rate = min(abs(log_slope).mid(), abs(gamma) + abs(nu))
        envelope = abs(product * rate) + abs(slope)
        scales = abs(log_slope), abs(product) + abs(slope / log_slope), envelope, abs(propagation)
        assert_close(arithmetic, found[:, row, 0], expected, 30 + 2 * abs(gamma) + 2 * abs(nu), scales)


@pytest.mark.parametrize(
    ("gamma", "count"),
    [
        pytest.param(1.7 - 2.3j, 8, id="generic"),
        pytest.param(1e-30 - 2e-30j, 8, id="tiny"),
        pytest.param(0.4 + 0j, 400, id="high order"),
        pytest.param(-90.7j, 3, id="propagating"),
        pytest.param(-90.7j, 110, id="past the turning point"),
        pytest.param(-0.3 - 12.1j, 20, id="leaky"),
        pytest.param(151.0 - 260j, 3, id="lossy, with the lowest start"),
        pytest.param(26.0 - 44.9j, 1, id="the same, nearer the origin"),
    ],
)
def test_whole_orders(arithmetic, gamma, count):
    assert_tables(arithmetic, Orders(count), gamma, {n: n for n in (0, count // 2, count - 1)})


@pytest.mark.parametrize("gamma", [7e6 - 7e6j, 8e6 - 8e6j, 3e11 - 2e11j])
def test_huge_arguments(arithmetic, gamma):
    here = tables(arithmetic, Orders(3), [gamma], 1)

    def functions(x=acb(gamma)):  # noqa: B008
        return 2 - x * x.bessel_k(3) / x.bessel_k(2), x.bessel_i(2) * x.bessel_k(2)

    assert_close(arithmetic, [here.log_slope[2, 0], here.regular[0][2, 0]], exact(functions), 30)


def test_the_reciprocal_the_logarithm_and_the_downward_ratio(arithmetic):
    x = acb(1.75 - 2.25j)
    here = tables(arithmetic, Orders(7), [complex(x)], 1)
    expected = exact(lambda: [1 / x.bessel_k(0), 1 / x.bessel_k(6), x * x.bessel_k(5) / x.bessel_k(6)])
    assert_close(arithmetic, [*here.reciprocal()[[0, 6], 0], here.falls[6, 0]], expected, 30)
    if arithmetic.is_double:
        assert_close(arithmetic, np.exp(-here.logarithm()), expected[1:2], 30)


def test_the_doubles_nearest_to_a_zero():
    """There a denominator of the continued fraction can cancel exactly."""
    zeros = np.concatenate([jn_zeros(n, 8) for n in range(6)])
    y = np.concatenate([zeros + steps * np.spacing(zeros) for steps in range(-2, 3)])
    product, _ = tables(DOUBLE, Orders(6), -1j * y, 1).regular
    n = np.arange(6)[:, None]
    assert abs(product - (-1j) ** n * jv(n, y) * kv(n, -1j * y)).max() < 1e-14


@pytest.mark.parametrize("gamma", [1e-3 + 0j, 1.7 - 2.3j, -60.3j, 45.1 + 0j])
@pytest.mark.parametrize("stretch", [1.125, 1 + 2.0**-30])
def test_complex_orders_from_the_first_at_which_debye_holds(gamma, stretch):
    foot = first_debye_order(abs(gamma) * stretch)
    others = np.array([foot - 0.5, foot + 20.25 + 35.5j, foot + 300.25 - 500.5j])
    assert_tables(DOUBLE, Orders(2, others), gamma, dict(enumerate([0, 1, *others])), stretch)


@pytest.mark.parametrize("modulus", [0.0, 1.0, 30.0, 1e3, 1e5])
def test_debye_converges_on_the_whole_disc_and_is_nan_at_a_turning_point(modulus):
    order, squares = first_debye_order(modulus), modulus**2 * np.exp(1j * np.linspace(0, np.pi, 7))
    assert np.isfinite(debye_tables(np.array([order]), squares)).all()
    assert np.isnan(debye_tables(np.array([order]), np.array([-((order - 1.0) ** 2) + 0j]))[K_SERIES]).all()
