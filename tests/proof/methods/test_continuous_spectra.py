"""Fourier's and Hankel's closure relations, as the eigenfunction expansion of an open region meets them."""

import pytest
import sympy as sp
from sympy import Derivative, DiracDelta, Heaviside, I, Integral, Sum, besselj, cos, exp, hankel1, oo, pi, sin

import symgf as sg

K, a, b, nu = sp.symbols("K a b nu", positive=True)
h, x, y, mu = sp.symbols("h x y mu", real=True)
n, q = sp.Symbol("n", integer=True, nonnegative=True), sp.Symbol("q", integer=True)
k = sp.Symbol("k")
phi, phi_p = (system.coords[1] for system in (sg.Cylindrical(), sg.Cylindrical().primed))
LOSSY, eta = [sp.re(k) > 0, sp.im(k) > 0], sp.sqrt(k**2 - h**2)


def pair(order, function=besselj):
    return function(order, K * a) * function(order, K * b)


def spectrum(term):
    return Integral(term, (K, 0, oo))


def radial(order, wavenumber):
    inner, outer = sp.Min(a, b), sp.Max(a, b)
    return I * pi / 2 * besselj(order, wavenumber * inner) * hankel1(order, wavenumber * outer)


def nested(sign):
    wave = exp(sign * I * h * x - h**2)
    return Integral(Sum(wave * sin(n * y) / (1 + n**2 + h**2), (n, 0, oo)), (h, -oo, oo))


static = Heaviside(b - a) * (a / b) ** nu + Heaviside(a - b) * (b / a) ** nu
slopes = spectrum(Derivative(pair(nu), a, b) / K)
# Each is (lhs, rhs, given).
CLOSURES = {
    "sine transform": (spectrum(sin(K * a) * sin(K * b)), pi / 2 * DiracDelta(a - b), []),
    "cosine transform": (
        spectrum(cos(K * x) * cos(K * y)),
        pi / 2 * (DiracDelta(x - y) + DiracDelta(x + y)),
        [],
    ),
    "its derivative": (spectrum(K * sin(K * x)), -pi * DiracDelta(x, 1), []),
    "over the line": (
        Integral(cos(h * x) * exp(I * h * y), (h, -oo, oo)),
        pi * (DiracDelta(x - y) + DiracDelta(x + y)),
        [],
    ),
    "cosines from 1": (Sum(cos(n * (phi - phi_p)), (n, 1, oo)), pi * DiracDelta(phi - phi_p) - sp.S.Half, []),
    "order from -1": (spectrum(K * pair(mu)), DiracDelta(a - b) / a, [mu >= -1]),
    "any whole order": (spectrum(K * pair(q)), DiracDelta(a - b) / a, []),
    "two slopes": (slopes, DiracDelta(a - b) / a - nu * static / (2 * a * b), []),
    "slopes over a pole": (
        spectrum(K * Derivative(pair(nu), a, b) / (K**2 + h**2 - k**2)),
        Derivative(radial(nu, eta), a, b),
        LOSSY,
    ),
    "spherical slopes": (
        spectrum(Derivative(pair(n, sp.jn), a, b) + n * (n + 1) * pair(n, sp.jn) / (a * b)),
        pi / 2 * DiracDelta(a - b) / a**2,
        [],
    ),
    "a series from the order 0": (
        Sum(
            spectrum((Derivative(pair(n), a, b) + n**2 * pair(n) / (a * b)) * K / (K**2 - k**2)) / 2**n,
            (n, 0, oo),
        ),
        Sum((Derivative(radial(n, k), a, b) + n**2 * radial(n, k) / (a * b)) / 2**n, (n, 0, oo)),
        LOSSY,
    ),
}


@pytest.mark.parametrize("name", CLOSURES)
def test_a_closure_is_proved_from_completeness(name):
    verdict = sg.verify(*CLOSURES[name])
    assert verdict.status == "proved" and verdict.axioms == ("completeness",)


@pytest.mark.parametrize("name", [name for name in CLOSURES if "series" not in name])
def test_twice_its_value_is_refuted(name):
    lhs, rhs, given = CLOSURES[name]
    assert sg.verify(lhs, 2 * rhs, given).status == "refuted"


@pytest.mark.slow
def test_two_slopes_have_a_delta():
    assert sg.verify(slopes, -nu * static / (2 * a * b)).status == "refuted"


@pytest.mark.parametrize(
    ("lhs", "rhs", "given", "condition"),
    [
        (spectrum(K * pair(mu)), DiracDelta(a - b) / a, [mu > -2], "converges at 0"),
        (spectrum(sin(K * x)), 0, [], "converges at oo"),
        (spectrum(cos(K * n)), 0, [n > 0], "converges at oo"),
        (spectrum(cos(K * a)), 0, [sp.Eq(a, 1)], "converges at oo"),
    ],
)
def test_a_closure_beyond_its_conditions_is_not_accepted(lhs, rhs, given, condition):
    verdict = sg.verify(lhs, rhs, given)
    assert verdict.status == "undecided" and condition in verdict.reason


@pytest.mark.slow
def test_one_slope_has_its_mean_value_at_the_jump():
    slope = spectrum(K * Derivative(pair(nu), a) / (K**2 - k**2))
    inside = I * pi / 2 * Derivative(besselj(nu, k * a), a) * hankel1(nu, k * b)
    verdict = sg.verify(slope, inside, [*LOSSY, a < b])
    assert verdict.status == "proved" and not verdict.axioms
    assert not sg.verify(slope, inside, [*LOSSY, a <= b])


def test_a_nested_integral_equals_its_mirror_image():
    assert sg.verify(nested(1), nested(-1)).status == "proved"


def test_a_root_is_turned_only_on_a_known_side_of_the_axis():
    turned = I * sp.sqrt(h**2 - k**2)
    assert sg.verify(besselj(nu, eta), besselj(nu, turned), LOSSY).status == "proved"
    assert sg.verify(eta, -turned, [sp.re(k) < 0, sp.im(k) > 0]).status == "proved"
    assert sg.verify(eta, turned, [sp.im(k) > 0]).status == "refuted"
