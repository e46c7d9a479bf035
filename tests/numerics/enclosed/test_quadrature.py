"""Each integral must enclose the exact value, or raise."""

import math

import pytest
from flint import acb, arb

from symgf import ConvergenceError
from symgf.numerics.balls import NAN
from symgf.numerics.enclosed import (
    LINEAR,
    LOG,
    AsymptoticTerm,
    along_axis,
    along_ray,
    integrate,
    panel_series,
    plana_correction,
)

DIGITS = 12


def assert_encloses(estimate, exact):
    assert estimate.value.overlaps(acb(exact))
    assert estimate.digits >= DIGITS - 1


class AnalyticPiece:
    """Of a function that is NaN wherever it is not analytic, but for a singularity at 0."""

    def __init__(self, f, start, stop):
        self.enclosure, self._segment = f, acb(start.union(stop))

    def on_axis(self):
        return self.enclosure(self._segment)

    typical = on_axis

    def drop_below(self, limit):
        return arb(0)

    def model(self, box):
        is_singular = self._segment.contains(0) and not self.enclosure(acb(0)).is_finite()
        return self.enclosure(self._segment.mid() if is_singular else box)


class ModelledPiece(AnalyticPiece):
    """With no rigorous bound, so that the rules must estimate their error."""

    def __init__(self, f, start, stop):
        super().__init__(lambda box: NAN, start, stop)
        self.model = f


def integral(f, points, piece=AnalyticPiece):
    return integrate(lambda x: f(acb(x)), lambda *ends: piece(f, *ends), [*map(arb, points)], DIGITS)


@pytest.mark.parametrize("piece", [AnalyticPiece, ModelledPiece])
@pytest.mark.parametrize(
    ("f", "points", "exact"),
    [
        pytest.param(lambda z: (40j * z).exp(), [0, 1, 3], lambda: (acb(120j).exp() - 1) / 40j, id="wave"),
        pytest.param(
            lambda z: 1 / (1 + 10**6 * z * z),
            [-1, 2],
            lambda: (arb(1000).atan() + arb(2000).atan()) / 1000,
            id="near a pole",
        ),
        pytest.param(
            lambda z: 1 + (-((10**4 * (z - 0.3)) * (10**4 * (z - 0.3)))).exp(),
            [0, 1],
            lambda: 1 + arb.pi().sqrt() / 10**4,
            id="a peak between the nodes",
        ),
    ],
)
def test_integrals(f, points, exact, piece):
    assert_encloses(integral(f, points, piece), exact())


def test_an_integrable_singularity_at_an_end():
    found = integral(lambda z: z.log(analytic=True) * z.rsqrt(analytic=True), [0, 1])
    assert_encloses(found, -4)


def test_a_real_integral_is_real():
    assert integral(acb.cos, [0, 1]).value.imag.is_zero()


@pytest.mark.parametrize("strength", [1, 1e-40])
def test_a_pole_at_an_end_is_refused_however_faint(strength):
    with pytest.raises(ConvergenceError, match="diverge"):
        integral(lambda z: 1 + strength / z, [0, 1])


@pytest.mark.parametrize(
    ("f", "growth", "exact"),
    [
        (lambda z: (2j * z).exp() / z, {LINEAR: 2j, LOG: -1}, lambda: acb(-16j).expint(1)),
        (lambda z: (-z / 64).exp(), {LINEAR: -1 / 64}, lambda: 64 * arb(-0.125).exp()),
        (lambda z: 1 / (1 + z * z), {LOG: -2}, lambda: arb(0.125).atan()),
        (lambda z: z**-1.0625, {LOG: -1.0625}, lambda: 16 * arb(8) ** -0.0625),
    ],
)
def test_a_tail_of_known_growth(f, growth, exact):
    terms = (AsymptoticTerm(acb(1), {basis: acb(rate) for basis, rate in growth.items()}),)
    assert_encloses(along_ray(f, terms, arb(8), DIGITS, arb(0)), exact())


@pytest.mark.parametrize(
    ("f", "exact"),
    [(lambda t: acb(-t).exp(), lambda: arb(-8).exp()), (lambda t: acb(t) ** -3, lambda: 2**-7)],
)
def test_a_tail_of_unknown_growth(f, exact):
    assert_encloses(along_axis(f, arb(8), DIGITS, arb(0)), exact())


def test_the_difference_between_a_sum_and_its_integral():
    found = plana_correction(lambda z: z**-2, arb(8), DIGITS, arb(0))
    assert_encloses(found, arb(2).zeta(8.5) - 0.125)


def test_an_oscillating_tail_by_panels():
    def f(z):
        return acb(z).sin() / z

    found = panel_series(f, lambda a, b, _: integral(f, [a, b]), arb(8), DIGITS, 2 * math.pi)
    assert_encloses(found, arb.pi() / 2 - arb(8).si())
