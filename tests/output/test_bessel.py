"""The runtime's Bessel functions against Arb: their accuracy, and their own estimate of it."""

import itertools
import re

import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.numerics.balls import special_functions as arb
from symgf.output import fit_generator
from symgf.output.compiler import source_of
from tests.output.routines import EPSILON, around, called, errors, spread

nu, x, z = sp.Symbol("nu", real=True), sp.Symbol("x", real=True), sp.Symbol("z")
KINDS = {
    "J": ("cylindrical", (1, 0), arb.bessel_j),
    "Y": ("cylindrical", (0, 1), arb.bessel_y),
    "H1": ("cylindrical", (1, 1j), arb.hankel_1),
    "H2": ("cylindrical", (1, -1j), arb.hankel_2),
    "I": ("modified_i", (), arb.bessel_i),
    "K": ("modified_k", (), arb.bessel_k),
}


def sample(region):
    rng, count = np.random.default_rng(7), 60
    if region == "low orders":
        orders = np.where(rng.random(count) < 0.4, rng.integers(-6, 7, count) / 2, rng.uniform(-4, 4, count))
        return orders, around(rng, spread(rng, 0.1, 60, count))
    if region == "any size":
        return rng.uniform(-3, 30, count), around(rng, spread(rng, 1e-300, 1e15, count))
    orders = spread(rng, 3, 200, count) if region == "turning points" else spread(rng, 1000, 4999, 3)
    return orders, around(rng, orders * spread(rng, 0.3, 3, len(orders)))


@pytest.mark.parametrize(
    ("kind", "region"),
    [
        *itertools.product(KINDS, ["low orders", "any size", "turning points"]),
        *(pytest.param(kind, "high orders", marks=pytest.mark.slow) for kind in ("J", "H1")),
    ],
)
def test_our_own_routines(kind, region):
    (routine, weights, reference), point = KINDS[kind], sample(region)
    true, estimate = errors(called(routine, *point, *weights), reference, *point)
    assert np.all(true < 3 * estimate + 4 * EPSILON)
    assert np.median(true) < 1e-14 and np.median(estimate) < 3e-14


@pytest.mark.parametrize("kind", ["J", "K"])
@pytest.mark.parametrize("region", ["low orders", "turning points"])
def test_the_estimate_covers_scipys_error(kind, region):
    (routine, weights, reference), point = KINDS[kind], sample(region)
    true, estimate = errors(called(routine, *point, *weights, with_scipy=True), reference, *point)
    assert np.all(true < 6 * estimate)


@pytest.mark.parametrize(
    ("routine", "side", "reference"),
    [
        ("bessel_j_low", (), arb.bessel_j),
        ("bessel_y_low", (), arb.bessel_y),
        ("hankel_low", (1,), arb.hankel_1),
        ("hankel_low", (-1,), arb.hankel_2),
    ],
)
def test_the_lowest_orders(routine, side, reference):
    rng = np.random.default_rng(8)
    points = around(rng, np.concatenate([spread(rng, 0.3, 50, 100), spread(rng, 1e-300, 1e15, 20)]))
    for order, value in enumerate(called(routine, points, *side)):
        true, estimate = errors(value, reference, order, points)
        assert np.all(true < 2 * estimate + 4 * EPSILON) and np.median(estimate) < 3e-15


@pytest.mark.parametrize(
    "target", ["numpy", "c", *(pytest.param(key, marks=pytest.mark.slow) for key in ("fortran", "octave"))]
)
def test_every_target_on_each_axis_and_beside_it(numeric):
    kinds = (sp.besselj, sp.bessely, sp.hankel1, sp.hankel2, sp.besseli, sp.besselk)
    functions = [*(kind(nu, z) for kind in kinds), sp.besselj(2, z), sp.bessely(1, z), sp.hankel2(0, z)]
    orders, points = np.array([[-1.3], [12.0]]), [0.7, -5.5, 31j, -2j, -9 - 1e-9j, 4 + 3j]
    found = numeric((nu, z), functions)(orders, points)
    expected = sg.lambdify((nu, z), functions, "mpmath")(orders, points)
    np.testing.assert_allclose(found.astype(complex), expected.astype(complex), rtol=2e-13)


def test_an_export_of_j0_holds_no_other_bessel_function(tmp_path):
    code = sg.export(x, sp.besselj(0, x), "c", directory=tmp_path)
    assert re.findall(r"-l\w+", code.build) == ["-lm"]
    assert not re.search("temme|miller|hankel_low|k0_fit", code.files[0].read_text(encoding="utf-8"))


@pytest.mark.slow
def test_the_fits_are_those_that_their_generator_writes():
    assert fit_generator.source() == source_of("fits")
