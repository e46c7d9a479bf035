"""Each estimate must enclose the exact value, or raise."""

import pytest
from flint import acb, arb

from symgf import ConvergenceError
from symgf.numerics.balls.basics import digits_of, precision
from symgf.numerics.balls.roots import find_root
from symgf.numerics.enclosed.series import sum_series

DIGITS = 22


@pytest.fixture(autouse=True)
def working_precision():
    with precision(320):
        yield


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


def test_digits_of_an_enormous_ball():
    huge = acb(arb(0, 1)) * (arb(10) ** 70).exp()
    assert digits_of(huge, huge.rad() / 3) < 0


def test_roots():
    (root,) = find_root(lambda x: [x[0].sin()], [arb(3)])
    assert root.overlaps(arb.pi()) and root.rad() < 1e-60
    assert find_root(lambda x: [(-x[0]).exp()], [arb(3)]) is None
    assert find_root(lambda x: [x[0] - 1, x[0] - 1.001], [arb(3)]) is None
