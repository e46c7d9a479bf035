"""Helpers for balls, wide balls, roots and shared weights."""

import math
import subprocess
import sys

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx

from symgf.numerics.balls import (
    NAN,
    accurate_midpoint,
    at_precision,
    digits_of,
    erfc_window,
    find_root,
    from_mpmath,
    gauss_legendre,
    is_nonzero,
    largest_modulus,
    log2,
    meets_cut,
    precision,
    to_mpmath,
    whole_power,
    widened,
)
from symgf.numerics.balls.arb_process import packed, unpacked


def test_the_precision_comes_back_after_an_error():
    with pytest.raises(ZeroDivisionError), precision(999):
        at_precision(77, lambda zero: ctx.prec / zero, 0)
    assert ctx.prec == 128 and at_precision(77, lambda _: ctx.prec, None) == 77


def test_sizes_and_digits():
    assert log2(arb(2) ** -(10**9) * 3) == pytest.approx(math.log2(3) - 10**9, abs=1e-6)
    assert [log2(arb(0)), log2(arb.nan())] == [-math.inf, math.inf]
    assert digits_of(acb(arb(5, 1e-7)), arb(1000)) == pytest.approx(10)
    assert [digits_of(acb(5), arb(1)), digits_of(NAN, arb(1))] == [math.inf, -math.inf]
    assert largest_modulus([acb(3, -4), acb(arb(1, 99))]) == 5 and largest_modulus([]) == 0
    assert [is_nonzero(value) for value in (acb(1e-300), acb(arb(1, 2)), NAN)] == [True, False, False]


def test_digits_of_an_enormous_ball():
    huge = acb(arb(0, 1)) * (arb(10) ** 70).exp()
    assert digits_of(huge, huge.rad() / 3) < 0


def test_a_widened_real_ball_keeps_its_side_of_a_cut():
    assert widened(acb(-4), arb(0.01)).sqrt().imag > 1.9
    assert widened(acb(1, 1), arb(-0.5)).contains(acb(1.49, 0.51))


def test_conversions_are_exact():
    value = (acb(-1, 2) / 7 * arb(2) ** 5000).mid()
    with mpmath.workprec(128):
        assert from_mpmath(to_mpmath(value)) == value
    assert to_mpmath(acb(3, arb(1e-9, 1e-8))) == 3 and not from_mpmath(mpmath.inf).is_finite()
    (copy,), missing = unpacked(packed([[acb(1, 2) / 7], NAN]))
    assert copy.contains(acb(1, 2) / 7) and copy.mid() == (acb(1, 2) / 7).mid() and not missing.is_finite()


def test_more_bits_are_spent_until_a_value_is_accurate():
    tiny = acb(2) ** -700
    assert abs(accurate_midpoint(lambda: (tiny.exp() - 1) / tiny) - 1) < 2.0**-126
    assert not accurate_midpoint(lambda: acb.pi().sin()).is_finite()


@pytest.mark.parametrize("power", [-5, -1, 2, 3, 8])
@pytest.mark.parametrize("centre", [1.3 - 0.9j, -1.1 + 0.05j, 0.1 + 0.1j, -0.7, 0.1])
def test_a_power_of_a_wide_ball_holds_every_value(centre, power):
    spread = 0.25 if centre.imag else 0
    found = whole_power(acb(arb(centre.real, 0.25), arb(centre.imag, spread)), power)
    assert found.is_finite() == (power > 0 or abs(centre) > 0.5)
    for x in np.linspace(-0.2499, 0.2499, 4):
        for y in np.linspace(-0.999, 0.999, 4) * spread:
            assert found.contains(acb(centre + complex(x, y)) ** power) or not found.is_finite()


def test_a_high_power_of_a_wide_ball_stays_away_from_zero():
    ball = acb(arb(1, 0.03), arb(1, 0.03))
    assert is_nonzero(whole_power(ball, 20))


@pytest.mark.parametrize(
    ("centre", "point", "meets"),
    [
        (-3, 0, True),
        (3, 0, False),
        (-3 + 1j, 0, False),
        (2, 1, True),
        (0.5, 1, False),
        (-2j, -1j, True),
        (2j, -1j, False),
    ],
)
def test_cuts(centre, point, meets):
    assert meets_cut(acb(arb(centre.real, 0.1), arb(centre.imag, 0.1)), point) == meets


@precision(320)
def test_roots():
    (root,) = find_root(lambda x: [x[0].sin()], [arb(3)])
    assert root.overlaps(arb.pi()) and root.rad() < 1e-60
    x, y = find_root(lambda v: [v[0] ** 2 + v[1] ** 2 - 4, v[0] - v[1], v[0] * v[1] - 2], [arb(9), arb(0.3)])
    assert x.overlaps(arb(2).sqrt()) and y.overlaps(x)
    assert find_root(lambda x: [(-x[0]).exp()], [arb(3)]) is None
    assert find_root(lambda x: [x[0] - 1, x[0] - 1.001], [arb(3)]) is None


def test_gauss_rule_is_exact_to_its_degree_at_its_own_precision():
    rule = gauss_legendre(7, 400)
    with precision(400):
        twelfth, fourteenth = (sum(weight * x**power for x, weight in rule) for power in (12, 14))
        assert abs(twelfth - arb(2) / 13) < 2.0**-390 and abs(fourteenth - arb(2) / 15) > 1e-5


@pytest.mark.parametrize("number", [float, arb])
def test_the_window_falls_from_one_to_zero(number):
    first, middle, last = (erfc_window(number(fraction), number(30)) for fraction in (0, 0.5, 1))
    assert 0 < 1 - first < math.exp(-30) and middle == 0.5 and 0 < last < math.exp(-30)


def test_proofs_need_neither_numba_nor_numpy():
    script = "import sys, symgf.numerics.enclosed; print('numba' in sys.modules, 'numpy' in sys.modules)"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout.split() == ["False", "False"]
