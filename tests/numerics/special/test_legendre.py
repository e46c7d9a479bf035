"""Legendre polynomials and spherical harmonics, against Arb."""

import numpy as np
import pytest
from flint import acb, arb

from symgf.numerics.precision import cos, sin
from symgf.numerics.special import harmonics, harmonics_of_order, legendre_polynomials
from tests.numerics.references import assert_close, exact


@pytest.mark.parametrize("versine", [0.0, 3e-19, 2.7e-7, 0.37, 1.0])
@pytest.mark.parametrize("sign", [1, -1])
def test_polynomials(arithmetic, versine, sign):
    table = legendre_polynomials(arithmetic.real([versine]), sign, 700)
    for n in (1, 2, 7, 700):

        def pair(n=n):
            x = sign * (1 - arb(versine))
            return x.legendre_p(n, 0), x.gegenbauer_c(n - 1, 1.5)

        value, slope = exact(pair)
        rate = min(n * n, n / max(versine, 1e-300) ** 0.5)
        envelope = abs(value) + abs(slope) / rate
        roundings = 8 + (4 * n**0.5 if arithmetic.is_double else n / 2)
        assert_close(arithmetic, table[:, n], [value, slope], roundings, [envelope, envelope * rate])


def harmonic(n, m, cosine, sine):
    """T, dT/dθ and mT/sin θ, from the derivatives of P_n."""

    def derivative(order):
        if order > n:
            return 0
        return 2**order * arb(0.5).rising(order) * cosine.gegenbauer_c(n - order, order + 0.5)

    norm = (-1) ** m * ((2 * n + 1) / arb(n - m + 1).rising(2 * m)).sqrt()
    over_sine = m * norm * sine ** (m - 1) * derivative(m) if m else 0
    return (
        norm * sine**m * derivative(m),
        cosine * over_sine - norm * sine ** (m + 1) * derivative(m + 1),
        over_sine,
    )


def assert_harmonic(arithmetic, found, n, evaluate):
    value, slope, over_sine = expected = exact(evaluate)
    envelope = abs(value) * (n + 1) + abs(slope) + abs(over_sine)
    roundings = 10 + (5 * n if arithmetic.is_double else n * n / 2)
    assert_close(arithmetic, found, expected, roundings, [envelope / (n + 1), envelope, envelope])


@pytest.mark.parametrize(("m", "degree"), [(0, 60), (1, 60), (2, 9), (25, 60), (60, 60)])
def test_harmonics(arithmetic, m, degree):
    angles = [0.0, 1e-9, 0.83, 1.5707, 2.9]
    table = harmonics(cos(arithmetic.real(angles)), sin(arithmetic.real(angles)), m, degree)
    assert not table[:, :m].astype(float).any()
    for column, angle in enumerate(map(acb, angles)):
        for n in {m, degree} if m < 30 or column != 1 else ():
            assert_harmonic(
                arithmetic, table[:, n, column], n, lambda n=n, t=angle: harmonic(n, m, t.cos(), t.sin())
            )


def test_an_order_above_every_degree(arithmetic):
    assert not harmonics(*arithmetic.real([[0.6], [0.8]]), 4, 3).astype(float).any()


@pytest.mark.parametrize("m", [0, 3])
def test_scaled_harmonics_stay_in_range_at_a_complex_angle(arithmetic, m):
    angle, degree, step = arithmetic.complex([1.5 - 13.75j]), 70, 2.0**-20
    table = harmonics_of_order(cos(angle), sin(angle), m, arithmetic.real(np.full(degree + 1, step)))

    def scaled():
        sine, cosine = acb(angle[0]).sin_cos()
        return [value * arb(step) ** degree for value in harmonic(degree, m, cosine, sine)]

    assert_harmonic(arithmetic, table[:, degree, 0], degree, scaled)
