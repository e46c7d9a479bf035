"""Riccati–Bessel ratios of real degree, against Arb."""

import pytest
from flint import acb, arb

from symgf.numerics.special import (
    INNER_T,
    INNER_W,
    OUTER_W,
    PROPAGATION,
    fill_real_degree_ratios,
    outgoing_seeds,
)
from tests.numerics.references import assert_close, exact, psi, xi

# At ±1/2 the Bessel order is whole, and beside that Arb's series cancel.
FRACTIONS = [-0.5, -0.3125, 0.0, 0.5 - 2.0**-40]


def test_seeds(arithmetic):
    arguments = [2.3 + 0.4j, 1e-9, 2.3 + 0.4j, 41.7, 3e5 + 2e5j]
    scaled, w = outgoing_seeds(arithmetic, arithmetic.complex(arguments), arithmetic.real(FRACTIONS))
    for row, x in enumerate(map(acb, arguments)):
        for column, f in enumerate(map(arb, FRACTIONS)):

            def pair(x=x, f=f):
                return xi(f, x) / (acb(0, 1) * (x - arb.pi() * (f + 1) / 2)).exp(), xi(f - 1, x) / xi(f, x)

            assert_close(arithmetic, [scaled[row, column], w[row, column]], exact(pair), 200)


@pytest.mark.parametrize(
    ("k", "inner", "outer", "last"),
    [
        pytest.param(1.75 + 0.25j, 1.5, 2.0, 9, id="generic"),
        pytest.param(1.75 + 0j, 2.0**-30, 4.0, 9, id="at the apex"),
        pytest.param(1.75 + 0j, 1.9375, 2.0, 300, id="high degree"),
        pytest.param(33.25 + 0j, 3.0, 4.0, 20, id="large"),
        pytest.param(9.5 + 11.25j, 3.0, 4.0, 60, id="lossy"),
        pytest.param(1.75 + 0j, 1.5, None, 9, id="far zone"),
    ],
)
def test_ratios(arithmetic, k, inner, outer, last):
    def ratios(nu):
        x = acb(k) * inner
        near = x * xi(nu - 1, x) / xi(nu, x), x * psi(nu + 1, x) / psi(nu, x)
        if outer is None:
            return *near, acb(0, 1) * k, (-(nu + 1) / 2).exp_pi_i() / xi(nu, x)
        y = acb(k) * outer
        return *near, k * xi(nu - 1, y) / xi(nu, y), xi(nu, y) / xi(nu, x)

    rows, table = [INNER_W, INNER_T, OUTER_W, PROPAGATION], arithmetic.zeros(4, last + 1, 2)
    for node, f in enumerate(FRACTIONS[:2]):
        table[rows, 0, node] = [value.mid() for value in exact(lambda f=f: ratios(acb(f)))]
    radii = arithmetic.real([inner, 1 / outer if outer else 0])
    fill_real_degree_ratios(
        table, arithmetic.real(FRACTIONS[:2]), arithmetic.complex(k), *radii, last, arithmetic.nepers
    )
    for node, f in enumerate(FRACTIONS[:2]):
        for n in (0, 1, last):
            w, t, outer_w, factor = expected = exact(lambda nu=n + f: ratios(acb(nu)))
            # Beside a zero of ψ, it is 1/t that is accurate.
            scales = abs(w), abs(t) * (1 + abs(t / k) / inner), abs(outer_w), abs(factor)
            assert_close(arithmetic, table[rows, n, node], expected, 20 + 2 * n + 6 * abs(k * inner), scales)
