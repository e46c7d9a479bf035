"""The elementary functions and the working precisions, against Arb."""

import math

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx

from symgf.numerics import precision as scalars
from symgf.numerics.precision import (
    DOUBLE,
    Arithmetic,
    as_mpmath,
    cos,
    erfc_window,
    exp,
    flush_subnormal,
    inverse,
    is_finite,
    jit_entry,
    l1_modulus,
    log_l1_modulus,
    midpoint,
    pi_like,
    powers_of_i,
    quotient,
    real_exp,
    scaled,
    sqrt,
    squared_modulus,
    times_i,
    zeros_like,
)
from tests.numerics.references import assert_close, exact

COMPLEX, REAL = [0.7 - 1.3j, -2.1e-20 + 3e-21j, -31.7 + 0.01j], [0.7, 2.1e-20, 31.7]


@pytest.mark.parametrize(
    ("function", "reference", "points"),
    [
        (inverse, lambda z: 1 / z, COMPLEX),
        (times_i, lambda z: z * 1j, COMPLEX),
        (exp, acb.exp, COMPLEX),
        (scalars.expm1, acb.expm1, COMPLEX),
        (scalars.log, acb.log, COMPLEX),
        (sqrt, acb.sqrt, COMPLEX),
        (cos, acb.cos, COMPLEX),
        (scalars.sin, acb.sin, COMPLEX),
        (scalars.real, lambda z: z.real, COMPLEX),
        (scalars.imaginary, lambda z: z.imag, COMPLEX),
        (scalars.conjugate, acb.conjugate, COMPLEX),
        (l1_modulus, lambda z: abs(z.real) + abs(z.imag), COMPLEX),
        (squared_modulus, lambda z: abs(z) ** 2, COMPLEX),
        (real_exp, acb.exp, REAL),
        (scalars.gamma, acb.gamma, REAL),
        (scalars.digamma, acb.digamma, REAL),
    ],
)
def test_arrays_and_single_numbers(arithmetic, function, reference, points):
    values = arithmetic.real(points) if points is REAL else arithmetic.complex(points)
    expected = exact(lambda: [reference(acb(point)) for point in points])
    assert_close(arithmetic, function(values), expected, 6)
    assert_close(arithmetic, [np.asarray(function(values[0]))[()]], expected[:1], 6)


@jit_entry
def each_compiled_function(numbers, reals):
    z, x, found = numbers[0], reals[0], zeros_like(numbers[0], (11,))
    found[0], found[1], found[2], found[3] = inverse(z), quotient(numbers[1], z), times_i(z), exp(times_i(z))
    found[4], found[5], found[6] = l1_modulus(z), scaled(x, z), sqrt(x) * real_exp(x) * cos(x) * pi_like(x)
    found[7], found[8], found[9] = (
        erfc_window(x, reals[1]),
        flush_subnormal(z),
        flush_subnormal(scaled(reals[2], z)),
    )
    return found


@pytest.mark.parametrize("z", [0.7 - 1.3j, 3e-140 - 1e-141j, 3e140 + 0.5j])
def test_in_a_loop(arithmetic, z):
    top, x, depth, tiny = 2.3 + 0.4j, 0.625, 30.25, 1e-305 / max(abs(z), 1e-3)
    found = each_compiled_function(arithmetic.complex([z, top]), arithmetic.real([x, depth, tiny]))

    def references(w=acb(z), t=arb(x)):  # noqa: B008
        yield from (1 / w, top / w, 1j * w, (1j * w).exp(), abs(w.real) + abs(w.imag), t * w)
        yield t.sqrt() * t.exp() * t.cos() * arb.pi()
        yield from (arb(1.375).erfc() / 2, w, 0 if arithmetic.is_double else tiny * w, 0)

    assert_close(arithmetic, found, exact(references), 8)
    assert arithmetic.is_double or all(value.is_exact() for value in found)


def test_a_nan_is_not_flushed():
    assert np.isnan(each_compiled_function(np.array([complex(math.nan), 1]), np.ones(3))[8])


def test_only_the_midpoint_of_a_ball_counts():
    wide = acb(arb(2, 5), 0)
    assert midpoint(wide) == 2 and inverse(wide) == 0.5 and l1_modulus(wide) == 2 and is_finite(wide)
    assert not is_finite(acb("nan"))


def test_logarithms_of_sizes_beyond_doubles():
    balls = np.array([acb(2) ** 5000 * acb(1, -1), acb(0)])
    assert log_l1_modulus(balls) == pytest.approx([5001 * math.log(2), -math.inf])
    assert log_l1_modulus(np.array([3 - 4j])) == pytest.approx([math.log(7)])
    assert list(powers_of_i(np.array([-1, 0, 6]))) == [-1j, 1, -1]


def test_matrices(arithmetic):
    matrix = arithmetic.complex([[1.5, 2j], [0.25 - 1j, 3]])
    product = arithmetic.product(matrix, arithmetic.inverse(matrix))
    assert_close(arithmetic, product.ravel(), [*map(acb, (1, 0, 0, 1))], 10, [1] * 4)
    assert not is_finite(arithmetic.inverse(arithmetic.complex([[1, 2], [2, 4]]))).any()


def test_a_precision_holds_only_in_its_block_and_converts_exactly():
    before, long = (ctx.prec, mpmath.mp.prec), Arithmetic(300)
    with long.active_in_mpmath():
        third, turned = as_mpmath(np.array([1 / long.real(3), long.complex(1j) * long.pi]))
        assert abs(3 * third - 1) < 2.0**-298 and abs(turned - 1j * mpmath.pi) < 2.0**-297
    assert (ctx.prec, mpmath.mp.prec) == before
    assert DOUBLE.unit == np.finfo(float).eps / 2 == pytest.approx(math.exp(-DOUBLE.nepers), rel=1e-12, abs=0)
