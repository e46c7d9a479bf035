"""The routes that real or moderate arguments take through the runtime, against Arb."""

import numpy as np
import pytest

from symgf.output.compiler import Kind
from symgf.output.runtime.primitives import Wide
from tests.output.routines import EPSILON, around, called, errors, spread, translated

COUNT = 150


@pytest.fixture
def rng():
    return np.random.default_rng(5)


def assert_honest(wide, reference, *arguments, most):
    """The error is below `most` units, and within the estimate and the two units that each function gets."""
    error, estimate = errors(wide, reference, *arguments)
    assert error.max() < most * EPSILON
    assert (error / (estimate + 2.5 * EPSILON)).max() < 1


@pytest.mark.parametrize("with_scipy", [False, True])
def test_real_gamma(rng, with_scipy):
    x = np.concatenate([spread(rng, 1e-29, 1, 30), rng.uniform(0, 50, COUNT), np.arange(1, 99) / 2])
    assert_honest(called("wide_gamma", x, with_scipy=with_scipy), lambda z: z.gamma(), x, most=12)


def test_complex_gamma(rng):
    z = around(rng, spread(rng, 0.01, 35, 2 * COUNT))
    z = abs(z.real) + 1e-9 + 1j * z.imag
    assert_honest(called("wide_gamma", z), lambda z: z.gamma(), z, most=200)


@pytest.mark.parametrize(("routine", "name"), [("wide_sin", "sin"), ("wide_cos", "cos")])
def test_hyperbolic_functions(rng, routine, name):
    y = np.concatenate([spread(rng, 1e-300, 1, 30), rng.uniform(-2, 2, COUNT), rng.uniform(-70, 70, 50)])
    assert errors(called(routine, 1j * y), lambda z: getattr(z, name)(), 1j * y)[0].max() < 3 * EPSILON


@pytest.mark.parametrize("imaginary", [0, 5j])
def test_powers_of_a_positive_number(rng, imaginary):
    x, p = spread(rng, 1e-8, 1e8, COUNT), rng.uniform(-3, 3, COUNT) + imaginary * rng.random(COUNT)
    kind = Kind.COMPLEX if imaginary else Kind.REAL
    assert_honest(
        translated("wide_power", (Kind.WIDE, kind), False)(Wide(x, 0.0, 0.0), p),
        lambda x, p: x**p,
        x,
        p,
        most=200,
    )


@pytest.mark.parametrize(("degree", "order"), [(2.3, 1), (0.4, 0), (17.6, 3), (6.1, -2.4)])
def test_points_that_share_their_taylor_steps(rng, degree, order):
    x = np.concatenate([rng.uniform(-1, 1, 40), [-0.99999, -0.5, 0, 0.5, 0.99999]])
    square = (1 - x) * (1 + x)
    wide = called("legendre_p", np.float64(degree), np.float64(order), x, square, np.sqrt(square))
    error, estimate = errors(wide, lambda x, n, m: x.legendre_p(n, m), x, degree, order)
    assert np.median(error) < 1e-14 and (error < 10 * estimate + 1e-14).all()
