"""What a domain knows in a half-plane, a sector or a disc, and where it is sampled there."""

import cmath
from fractions import Fraction
from itertools import product

import pytest
import sympy as sp
from sympy import Abs, I, arg, exp, im, log, pi, re, sqrt

import symgf as sg
from symgf.algebra.normal import sectors

z, w, nu = sp.symbols("z w nu")
SOME = [
    sectors.ray(1),
    sectors.ray(Fraction(-1, 4)),
    sectors.between(0, Fraction(1, 3), with_high=True),
    sectors.between(Fraction(2, 7), Fraction(3, 7)),
    sectors.between(Fraction(5, 6), Fraction(7, 6)),
    sectors.between(-1, 0),
]


def angles_in(sector):
    angles = (Fraction(j, 72) for j in range(-71, 73))
    return [angle for angle in angles if sectors.ray(angle) & sector]


@pytest.mark.parametrize(("first", "second"), [*product(SOME, repeat=2)])
def test_a_product_and_a_sum_lie_in_their_sectors(first, second):
    for a, b in product(angles_in(first), angles_in(second)[::5]):
        assert sectors.ray(a + b) & sectors.product(first, second)
        total = cmath.exp(1j * cmath.pi * a) + 1.7 * cmath.exp(1j * cmath.pi * b)
        angle = Fraction(cmath.phase(total) / cmath.pi).limit_denominator(10**6)
        assert sectors.ray(angle) & sectors.sum_of(first, second)


@pytest.mark.parametrize(("sector", "exponent"), [*product(SOME, map(Fraction, ("-1", "1/2", "-5/3", "2")))])
def test_a_power_lies_in_its_sector(sector, exponent):
    assert all(
        sectors.ray(angle * exponent) & sectors.raised(sector, exponent) for angle in angles_in(sector)
    )


def cosine_integral(u):
    """A true equation for the sampler, with the cuts of log u."""
    return sp.Ci(u) - log(u), sp.EulerGamma - u**2 / 4 * sp.hyper(
        [1, 1], [2, 2, sp.Rational(3, 2)], -(u**2) / 4
    )


@pytest.mark.parametrize(
    ("argument", "given"),
    [
        (z, [Abs(arg(z)) < pi]),
        (I * z, [arg(z) > -pi / 2, arg(z) < pi / 2]),
        (z, [arg(z) > pi / 3, arg(z) < pi / 3 + pi / 500]),
        (z**2, [re(z**2) > 0]),
        (1 - z**2, [Abs(z) < 1]),
        (1 - w / z, [Abs(w) < Abs(z)]),
        (z**2 + 1, [re(z) > 0]),
        (1 - nu, [Abs(re(nu)) < 1]),
        (exp(z), [Abs(im(z)) < pi, Abs(re(z)) < 1]),
        (z * w, [re(z) > 0, re(w) >= 0]),
    ],
)
def test_no_sample_is_sought_on_a_cut_that_the_conditions_exclude(sampling_only, argument, given):
    assert sg.verify(*cosine_integral(argument), given).status == "checked"


@pytest.mark.parametrize(
    ("lhs", "rhs", "given"),
    [
        (sqrt(z**2), z, [Abs(arg(z)) <= pi / 2]),
        (log(I * z), log(z) + I * pi / 2, [arg(z) < 51 * pi / 100]),
        (sqrt(z * w), sqrt(z) * sqrt(w), [re(z) > 0, Abs(arg(w)) < 5 * pi / 8]),
    ],
)
def test_a_claim_that_fails_at_the_edge_of_its_sector_is_refuted(lhs, rhs, given):
    assert sg.verify(lhs, rhs, given).status == "refuted"


def test_sectors_that_do_not_meet_are_a_contradiction():
    with pytest.raises(sg.InputError, match="contradict"):
        sg.verify(z, 0, [Abs(arg(z)) < pi / 4, re(z) < 0])
