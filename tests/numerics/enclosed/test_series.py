"""Each estimate must enclose the exact value, or raise."""

import pytest
from flint import acb, arb

from symgf import ConvergenceError
from symgf.numerics.balls import BallEstimate
from symgf.numerics.enclosed import NoFiniteTerm, sum_series, window_length, windowed_sum

DIGITS = 22


def assert_encloses(estimate, exact):
    assert estimate.value.overlaps(acb(exact))
    assert estimate.digits >= 20


@pytest.mark.parametrize(
    ("term", "exact"),
    [
        (lambda n: acb(-7) ** n * acb(n + 1).rgamma(), lambda: arb(-7).exp()),
        (lambda n: acb(0.96875) ** n, lambda: 32),
        (lambda n: acb(n + 1) ** -1.5, lambda: arb(1.5).zeta()),
        (lambda n: acb(-1) ** n / (n + 1), lambda: arb(2).log()),
        (lambda n: (acb(0.75) * (n + 1)).sin() / (n + 1), lambda: (arb.pi() - 0.75) / 2),
        (lambda n: (acb(n + 1).sin() / (n + 1)) ** 2, lambda: (arb.pi() - 1) / 2),
    ],
)
def test_series(term, exact):
    assert_encloses(sum_series(term, DIGITS), exact())


@pytest.mark.parametrize("term", [lambda n: acb(-1) ** n, lambda n: acb(n), lambda n: 1 / acb(n + 1)])
def test_a_divergent_series_raises(term):
    with pytest.raises(ConvergenceError, match="diverge"):
        sum_series(term, DIGITS)


def test_an_asymptotic_series_and_an_undefined_term_raise():
    with pytest.raises(ConvergenceError, match="asymptotic"):
        sum_series(lambda n: acb(n + 1).gamma() * acb(-1e6) ** -n, DIGITS)
    with pytest.raises(NoFiniteTerm):
        sum_series(lambda n: 1 / acb(n - 3), DIGITS)


def test_terms_that_switch_on_late():
    found = sum_series(lambda n: acb(2) ** -n + (n == 700), DIGITS, onset=701)
    assert_encloses(found, 3)


def test_a_window_of_the_stated_length():
    value = windowed_sum(lambda n: (acb(1.5) * (n + 1)).cos() / (n + 1), window_length(1.5, DIGITS), DIGITS)
    assert_encloses(BallEstimate(value, arb(1)), -(2 * arb(0.75).sin()).log())


def test_an_oscillation_that_is_too_slow_to_extrapolate_raises():
    """From its first period or two, Levin's transformation is sure of 14 digits, and wrong."""
    with pytest.raises(ConvergenceError, match="not settled"):
        sum_series(lambda n: (acb(n + 1) / 256).cos() / (n + 1) ** 2, DIGITS, period=1609)


def test_a_term_that_passes_slowly_through_zero_does_not_end_the_sum():
    """Levin's transformation gave the partial sum at that zero, in both of the runs that test it."""
    x, y, t = acb(-13) / 1000, acb(-57) / 100, acb(-9) / 10
    mehler = sum_series(lambda n: x.hermite_h(n) * y.hermite_h(n) * (t / 2) ** n * acb(n + 1).rgamma(), 6)
    assert mehler.value.overlaps(
        ((2 * x * y * t - (x**2 + y**2) * t**2) / (1 - t**2)).exp() / (1 - t**2).sqrt()
    )
