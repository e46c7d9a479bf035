"""Riccati–Bessel ratios, and the spherical Bessel functions that are made of them, against Arb."""

import numpy as np
import pytest
from flint import acb
from scipy.optimize import brentq
from scipy.special import spherical_jn

from symgf.numerics.precision import DOUBLE
from symgf.numerics.special import (
    STEP,
    P,
    Q,
    W,
    fill_outgoing,
    fill_riccati,
    fill_riccati_pair,
    spherical_bessel,
)
from tests.numerics.references import assert_close, exact, psi, xi


def assert_ratios(arithmetic, table, z, count):
    x = acb(z)
    for n in {1, count // 2 + 1, count}:

        def ratios(n=n):
            below, here = xi(n - 1, x), xi(n, x)
            return x * here / below, x * below / here, psi(n, x) * here / x, psi(n + 1, x) * here

        step, w, p, q = exact(ratios)
        # Beside a zero of one ψ, the other gives the scale.
        scales = abs(step), abs(w), abs(p) + abs(q / z), abs(q) + abs(p * z) * min(1, abs(z) / n)
        # z² is rounded, which turns the phase of an undamped wave.
        roundings = (20 + (2 * abs(z) if z.imag < 20 else n)) * np.exp(2 * max(0, -z.imag))
        assert_close(arithmetic, table[[STEP, W, P, Q], n], [step, w, p, q], roundings, scales)


@pytest.mark.parametrize(
    ("z", "count"),
    [
        pytest.param(3.7 + 0.4j, 12, id="generic"),
        pytest.param(1.3e-100 + 0j, 5, id="tiny"),
        pytest.param(0.7 + 0.1j, 1500, id="high degree"),
        pytest.param(np.pi + 0j, 6, id="zero of the sine"),
        pytest.param(290.3 + 0j, 291, id="turning point"),
        pytest.param(290.3 + 0j, 294, id="just past it"),
        pytest.param(1900.7 + 0.01j, 7, id="large"),
        pytest.param(700.1 + 31j, 40, id="lossy"),
        pytest.param(900.1 + 950j, 300, id="metal"),
        pytest.param(3.1e8 + 3.3e8j, 50, id="huge metal"),
        pytest.param(25.3j, 30, id="evanescent"),
        pytest.param(-6.1 + 0.2j, 9, id="negative index"),
        pytest.param(5.2 - 0.8j, 9, id="gain"),
    ],
)
def test_ratios(arithmetic, z, count):
    table = arithmetic.zeros(4, count + 1)
    fill_riccati(arithmetic.complex(z), count, arithmetic.nepers, table)
    assert_ratios(arithmetic, table, z, count)


def test_ratios_at_the_origin(arithmetic):
    table = arithmetic.zeros(4, 4)
    fill_riccati(arithmetic.complex(0), 3, arithmetic.nepers, table)
    assert_close(arithmetic, table[[STEP, W, P, Q], 3], exact(lambda: [5, 0, acb(0, -1) / 7, 0]), 2)


@pytest.mark.parametrize("other", [61.3 + 0.2j, 4e3 + 5e3j])
def test_two_tables_at_once_and_the_outgoing_rows_alone(arithmetic, other):
    z, (table, other_table, outgoing) = 2.1 + 0.3j, arithmetic.zeros(3, 4, 9)
    fill_riccati_pair(*arithmetic.complex([z, other]), 8, arithmetic.nepers, table, other_table)
    assert_ratios(arithmetic, table, z, 8)
    assert_ratios(arithmetic, other_table, other, 8)
    fill_outgoing(arithmetic.complex(z), 8, outgoing)
    assert (outgoing[[STEP, W]].astype(complex) == table[[STEP, W]].astype(complex)).all()


RICCATI = {
    "j": psi,
    "y": lambda n, x: acb(0, -1) * (xi(n, x) - psi(n, x)),
    "h1": xi,
    "outgoing": xi,
    "h2": lambda n, x: xi(n, x.conjugate()).conjugate(),
}


def assert_spherical(arithmetic, found, kind, n, z):
    def pair():
        x = acb(z)
        value = RICCATI[kind](n, x)
        return value / x**2, (RICCATI[kind](n - 1, x) - n * value / x) / x

    value, slope = exact(pair)
    envelope = abs(value) * (abs(z) + n) + abs(slope)
    assert_close(
        arithmetic, found, [value, slope], 20 + 2 * abs(z) + 2 * n, [envelope / (abs(z) + n), envelope]
    )


@pytest.mark.parametrize("kind", RICCATI)
@pytest.mark.parametrize("k", [1.25 + 0j, 1.25 + 0.5j, 1.25 - 0.5j])
def test_spherical_functions(arithmetic, kind, k):
    radii = [2.0**-20, 2.875, 83.5]
    table = spherical_bessel(arithmetic, arithmetic.complex(k), arithmetic.real(radii), 30, kind)
    for point, radius in enumerate(radii):
        for n in (1, 30):
            assert_spherical(arithmetic, table[:, point, n], kind, n, k * radius)


def test_the_regular_function_at_the_origin(arithmetic):
    table = spherical_bessel(arithmetic, arithmetic.complex(1.3 + 0.1j), arithmetic.real([0]), 2, "j")
    assert_close(arithmetic, table[:, 0, 1:].ravel(), exact(lambda: [acb(n) / 3 for n in (1, 0, 2, 0)]), 2)


def test_the_doubles_nearest_to_a_zero():
    """There a denominator of the continued fraction can cancel exactly."""
    grid, zeros = np.arange(1.0, 30), []
    for n in range(1, 8):
        signs = np.sign(spherical_jn(n, grid))
        zeros += [brentq(lambda x, n=n: spherical_jn(n, x), a, a + 1) for a in grid[:-1][np.diff(signs) != 0]]
    radii = np.concatenate([zeros + steps * np.spacing(zeros) for steps in range(-3, 4)])
    table = spherical_bessel(DOUBLE, DOUBLE.complex(1), radii, 8, "j")
    expected = spherical_jn(np.arange(1, 9), radii[:, None]) / radii[:, None]
    assert abs(table[0, :, 1:] - expected).max() < 1e-15
