"""Claims in a complex symbol hold where they are continued to, and never across a cut."""

from functools import partial

import pytest
import sympy as sp
from sympy import Abs, I, arg, besseli, besselj, besselk, bessely, exp, im, log, pi, re, sqrt

import symgf as sg
from symgf.proof.decide.claim import read
from symgf.proof.decide.obligations import Analysis
from symgf.proof.methods import METHODS, Goals

z, w, nu = sp.symbols("z w nu")
slow = partial(pytest.param, marks=pytest.mark.slow)
n = sp.Symbol("n", integer=True, nonnegative=True)
t, x = sp.Symbol("t", real=True), sp.Symbol("x", positive=True)

HALF_TURN = besselj(nu, -z), exp(I * pi * nu) * besselj(nu, z)
QUARTER_TURN = besselk(nu, z), I * pi / 2 * exp(I * pi * nu / 2) * sp.hankel1(nu, I * z)
RECIPROCAL_ROOT = sqrt(1 / z), 1 / sqrt(z)
DIFFERENCE_OF_SQUARES = sqrt(z**2 - 1), sqrt(z - 1) * sqrt(z + 1)
LOG_OF_CUBE = log(z**3), 3 * log(z)
TANGENT_OF_SUM = sp.atan(t) + sp.atan(x), sp.atan((t + x) / (1 - t * x))
SERIES_WITH_A_CUT = (
    besseli(nu, z),
    sp.Sum((z / 2) ** (nu + 2 * n) / (sp.factorial(n) * sp.gamma(nu + n + 1)), (n, 0, sp.oo)),
)
SERIES_OF_A_LOGARITHM = sp.Sum(z ** (n + 1) / (n + 1), (n, 0, sp.oo)), -log(1 - z)
SUM_OF_SQUARES = sqrt(z**2 + w**2), sqrt(z + I * w) * sqrt(z - I * w)
LAPLACE = sp.Integral(t * exp(-z * t), (t, 0, sp.oo)), z**-2


def is_proved(claim, given):
    """By the prover alone, so that no sample can catch a false proof."""
    analysis = Analysis(read(*claim, given, sg.Theory()))
    goals = Goals(analysis.prover, METHODS)
    return all(goals.proves(each.difference, each.domain) for each in analysis.obligations())


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (HALF_TURN, [im(z) < 0]),
        (HALF_TURN, [arg(z) <= 0]),
        (HALF_TURN, [im(z) < -1, re(z) < 0]),
        (QUARTER_TURN, [re(z) > 0]),
        (QUARTER_TURN, [arg(z) <= pi / 2]),
        (QUARTER_TURN, [Abs(z - 2) < 1]),
        (RECIPROCAL_ROOT, [Abs(arg(z)) < pi]),
        (DIFFERENCE_OF_SQUARES, [re(z) > 1]),
        (DIFFERENCE_OF_SQUARES, [re(z) > 0, im(z) > 0]),
        (LOG_OF_CUBE, [Abs(arg(z)) < pi / 3]),
        (LOG_OF_CUBE, [arg(z) > -pi / 3, arg(z) <= pi / 3]),
        (LAPLACE, [re(z) > 0]),
        ((sqrt(z**2), -z), [re(z) < 0]),
        (SERIES_WITH_A_CUT, []),
        (SUM_OF_SQUARES, [re(z) > Abs(im(w))]),
        (SERIES_OF_A_LOGARITHM, [Abs(z) < 1]),
        ((sp.cos(sqrt(z)), sp.Sum((-z) ** n / sp.factorial(2 * n), (n, 0, sp.oo))), []),
        ((log(exp(z)), z), [Abs(im(z)) < pi]),
        ((sp.asin(sp.sin(z)), z), [Abs(re(z)) < pi / 2]),
        ((sp.acosh(z), I * sp.acos(z)), [im(z) > 0]),
        ((Abs(z**t), Abs(z) ** t), []),
        ((log(z), log(Abs(z)) + I * arg(z)), []),
        (TANGENT_OF_SUM, [t * x < 1]),
        ((sp.atan(sp.S.Half) + sp.atan(sp.Rational(1, 3)), pi / 4), []),
        ((sp.asinh(t), sp.atanh(t / sqrt(1 + t**2))), []),
        ((x * sp.cos(sp.atan(sqrt(x))), sqrt(x - sp.sin(sp.atan(sqrt(x)), evaluate=False) ** 2)), []),
        ((sqrt(z * w), sqrt(z) * sqrt(w)), [re(z) > 0, re(w) >= 0]),
        ((besseli(n, I * z), I**n * besselj(n, z)), []),
        ((sg.spherical_i(n, z), I**-n * sp.jn(n, I * z)), []),
        ((besselj(nu, -z) * (-z) ** -nu, besselj(nu, z) * z**-nu), []),
        ((besselk(0, -z), besselk(0, z) - I * pi * besseli(0, z)), [arg(z) <= 0]),
    ],
)
def test_true_in_its_region(claim, given):
    assert is_proved(claim, given)
    assert sg.verify(*claim, given).status == "proved"


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (HALF_TURN, []),
        (HALF_TURN, [im(z) <= 0]),
        slow(HALF_TURN, [im(z) < sp.Rational(1, 1000)]),
        slow(HALF_TURN, [re(z) > 0]),
        slow(HALF_TURN, [arg(z) < pi / 1000]),
        (QUARTER_TURN, [re(z) > -sp.Rational(1, 1000)]),
        slow(QUARTER_TURN, [Abs(arg(z)) < 501 * pi / 1000]),
        (QUARTER_TURN, [Abs(z - 2) < 3]),
        (RECIPROCAL_ROOT, []),
        (RECIPROCAL_ROOT, [im(z) >= 0]),
        (RECIPROCAL_ROOT, [re(z) < 0]),
        (DIFFERENCE_OF_SQUARES, [re(z) >= 0]),
        (DIFFERENCE_OF_SQUARES, [Abs(z) > 2]),
        (LOG_OF_CUBE, [Abs(arg(z)) <= pi / 3]),
        (LAPLACE, [re(z) >= 0]),
        (SUM_OF_SQUARES, [re(z) > im(w)]),
        (SERIES_OF_A_LOGARITHM, [Abs(z) < 2]),
        (SERIES_OF_A_LOGARITHM, [Abs(re(z)) < 1]),
        ((SERIES_WITH_A_CUT[0] * (2 / z) ** nu * (z / 2) ** nu, SERIES_WITH_A_CUT[1]), []),
        (LAPLACE, [Abs(arg(z)) < pi]),
        ((sqrt(z**2), z), [re(z) >= 0]),
        ((sqrt(z**2), z), [re(z**2) > 0]),
        ((sqrt(z * w), sqrt(z) * sqrt(w)), [re(z) >= 0, re(w) >= 0]),
        ((sqrt(z * w), sqrt(z) * sqrt(w)), [im(z) > 0, im(w) > 0]),
        ((bessely(n, sp.conjugate(z)), sp.conjugate(bessely(n, z))), []),
        ((sp.sin(sp.conjugate(z)), sp.sin(z)), []),
        ((sp.cos(Abs(z)), sp.cos(z)), [re(z) > 0]),
        ((sp.sin(sqrt(z**2)), sp.sin(z)), []),
        ((log(exp(z)), z), []),
        ((log(exp(z)), z), [Abs(im(z)) <= pi]),
        ((sp.asin(sp.sin(z)), z), [Abs(re(z)) <= pi / 2]),
        ((sp.acosh(z), I * sp.acos(z)), []),
        ((sp.conjugate(sqrt(z)), sqrt(sp.conjugate(z))), []),
        ((arg(z * w), arg(z) + arg(w)), []),
        ((arg(1 / z), -arg(z)), []),
        (TANGENT_OF_SUM, []),
        ((log(w), log(x)), []),
        ((sp.atan(x) + sp.atan(1 / x) + n * (n - 1), pi / 2), []),
        ((besselj(0, x) + n * (n - 1), sp.hyper([], [1], -(x**2) / 4)), []),
        (TANGENT_OF_SUM, [t * x > 1]),
        ((sp.atan(2) + sp.atan(3), -pi / 4), []),
        ((sp.acos(t), sp.asin(sqrt(1 - t**2))), [Abs(t) < 1]),
        ((exp(z) ** nu, exp(nu * z)), [re(z) > 0]),
        ((sp.asin(sp.sin(z)), z), [re(z) > 0]),
        ((sp.atan(z) + sp.atan(1 / z), pi / 2), [im(z) > 0]),
    ],
)
def test_false_in_a_part_of_its_region(claim, given):
    assert not is_proved(claim, given)


def test_a_claim_that_fails_only_on_its_cut_is_refuted_there():
    verdict = sg.verify(*RECIPROCAL_ROOT)
    assert verdict.status == "refuted" and verdict.point[z].is_negative


@pytest.mark.parametrize("eighths", range(-3, 5))
@pytest.mark.parametrize("function", [besselj, bessely, besseli, besselk, sp.jn, sp.yn])
def test_each_turn_of_an_argument_keeps_its_value(function, eighths):
    value = function(nu, x * exp(I * pi * eighths / 4))
    point = {nu: sp.Rational(3, 7) + I / 5, x: sp.Rational(13, 10)}
    before, after = (complex(sg.evaluate(form, point)) for form in (value, sg.simplify(value)))
    assert after == pytest.approx(before, rel=1e-12)
