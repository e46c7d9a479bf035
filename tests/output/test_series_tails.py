"""A series in doubles ends on a bound of its tail. The true values are closed forms, or plain long sums."""

import math

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from scipy import special
from sympy import I, Sum, cos, exp, factorial, oo, pi, sin, sqrt

import symgf as sg

x = sp.Symbol("x", positive=True)
n, j = sp.symbols("n j", integer=True)
HALF, TENTH = sp.S.Half, sp.Rational(1, 10)


def summed(term, stop=600, start=0):
    with mp.workdps(30):
        return complex(mp.fsum(term(mp.mpf(k)) for k in range(start, stop)))


def poisson(mean):
    return exp(-mean) * mean**n / factorial(n)


def mie(size, index):
    """The extinction series of a sphere."""
    inside, outside, outgoing = (
        sg.riccati_j(n + 1, index * x),
        sg.riccati_j(n + 1, x),
        sg.riccati_h1(n + 1, x),
    )
    top, bottom = (
        index**2 * inside * sp.Derivative(f, x) - f * sp.Derivative(inside, x) for f in (outside, outgoing)
    )
    k, w = np.arange(1, 40), complex(index) * size
    J, H = (
        special.spherical_jn,
        lambda *given: special.spherical_jn(*given) + 1j * special.spherical_yn(*given),
    )
    ratio = (J(k, w) + w * J(k, w, True)) / (J(k, w) * complex(index) ** 2)
    above, below = (f(k, size) + size * f(k, size, True) - ratio * f(k, size) for f in (J, H))
    return (2 * n + 3) * top / bottom, size, np.sum((2 * k + 1) * above / below)


RING = Sum(cos(2 * pi * n * j / 12), (j, 0, 11)) ** 2 / 144
# Each is the term from n = 0, a value of x, and the sum.
RETURNING = {
    "two humps": (poisson(1 + x / 10**9) + poisson(x), 200, 2),
    "three humps": ((exp(-1) + exp(-x) * x**n + exp(-3 * x) * (3 * x) ** n) / factorial(n), 200, 3),
    "ring": (sp.besselj(n, x) * RING, 30, special.jv(np.arange(0, 120, 12), 30).sum()),
    "comb of 50": (sp.KroneckerDelta(sp.Mod(n, 50), 0) * x**n, 0.9, 1 / (1 - 0.9**50)),
    "high power of a cosine": (cos(pi * n / 40) ** 400 * x**n, 0.9, summed(lambda k: mp.cospi(k / 40) ** 400 * mp.mpf(0.9) ** k)),
    "exponential of a cosine": (exp(300 * (cos(pi * n / 30) - 1)) * x**n, 0.9, summed(lambda k: mp.exp(300 * (mp.cospi(k / 30) - 1)) * mp.mpf(0.9) ** k)),
    "expanded Gaussian": (2**-n + exp((2 * n * x - n**2 - x**2) / 10), 130, 2 + (10 * math.pi) ** 0.5),
    "two-sided pulse": (2**-n + exp(-sp.Abs(n - x)), 300, 2 + 1 / math.tanh(0.5)),
    "sech pulse": (2**-n + 1 / sp.cosh(n - x), 300, summed(lambda k: 2**-k + mp.sech(k - 300))),
    "Fermi step": (x**n * (10**-n + 1 / (1 + exp(200 - n))), 0.9, summed(lambda k: mp.mpf(0.9) ** k * (10**-k + 1 / (1 + mp.exp(200 - k))), 900)),
    "late Bessel hump": (2**-n + sp.besselj(n - 200, x), 3, 3),
    "late binomial": (10**-n + sp.binomial(n, 100) * x**n, 0.5, 2 + 10 / 9),
    "inner humps": (Sum(poisson(1 + j * x), (j, 0, 2)), 150, 3),
    "resonance": (x**n / ((n - 70) ** 2 + TENTH**30), 0.5, summed(lambda k: 2**-k / ((k - 70) ** 2 + mp.mpf(10) ** -30))),
}  # fmt: skip
ORDINARY = {
    "Mie": mie(5.0, 3 * HALF + I / 10),
    "Mie, metal": mie(3.0, 1 + 40 * I),
    "power": (x / (n + 1) ** 10, 1, math.pi**10 / 93555),
    "theta": (x ** (n**2), 0.9, summed(lambda k: mp.mpf(0.9) ** (k * k), 50)),
    "central binomial": (sp.binomial(2 * n, n) * x**n, 0.2, 5**0.5),
    "binomial series": (sp.binomial(HALF, n) * x**n, 0.7, 1.7**0.5),
    "hypergeometric": (sp.rf(HALF, n) ** 2 / factorial(n) ** 2 * x**n, 0.8, 2 / math.pi * special.ellipk(0.8)),
    "waveguide modes": (exp(I * sqrt(x**2 - n**2)) * sin(n) / sqrt(x**2 - n**2), 7.5, summed(lambda k: mp.expj(mp.sqrt(56.25 - k * k)) * mp.sin(k) / mp.sqrt(56.25 - k * k), 80)),
    "plates": (sin(n + 1) / sp.sinh((n + 1) * x), 0.4, summed(lambda k: mp.sin(k) / mp.sinh(k * 0.4), 150, 1)),
    "images": (sp.besselk(0, (n + 1) * x), 0.7, special.k0(0.7 * np.arange(1, 90)).sum()),
    "Ewald": (sp.erfc((n + 1) * x) / (n + 1), 0.3, summed(lambda k: mp.erfc(k * 0.3) / k, 50, 1)),
    "Airy": (sp.airyai(n - x), 9.5, special.airy(np.arange(40) - 9.5)[0].sum()),
    "Lambert": (sp.log(1 + x ** (n + 1)) + x**n / (1 - x ** (n + 1)), 0.5, summed(lambda k: mp.log1p(2 ** -(k + 1)) + 2**-k / (1 - 2 ** -(k + 1)), 90)),
    "Legendre": (sp.legendre(n, cos(1)) * x**n, 0.8, (1.64 - 1.6 * math.cos(1)) ** -0.5),
    "wedge": (sp.besselj(2 * n / 3, x) * sp.hankel1(2 * n / 3, 2 * x), 3, sum(special.jv(k / 1.5, 3) * special.hankel1(k / 1.5, 6) for k in range(120))),
    "far field": ((2 * n + 1) * sp.jn(n, 2) * sp.hn1(n, x), 1e5, np.exp(99998j) / 99998j),
    "triangle": (Sum(sp.binomial(n, j) * x**j / 4**n, (j, 0, n)), 1, 2),
    "sophomore": (x / (n + 1) ** (n + 1), 1, 1.2912859970626636),
    "q-product": (x**n / sp.Product(1 - HALF**j, (j, 1, n)), 0.3, 1 / float(mp.qp(0.3, 0.5))),
    "no term": (x**n * sin(n * (x - HALF)), 0.5, 0),
}  # fmt: skip
CASES = RETURNING | ORDINARY


@pytest.mark.parametrize("name", CASES)
def test_doubles_alone_reach_the_sum(name, monkeypatch):
    term, value, expected = CASES[name]
    f = sg.lambdify(x, Sum(term, (n, 0, oo)))
    monkeypatch.setattr(f, "_by_arb", lambda point: pytest.fail("Arb was needed"))
    assert f(value) == pytest.approx(expected, rel=2e-11, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["three humps", "comb of 50", "Mie"])
def test_in_each_language(exported, language, name):
    term, value, expected = CASES[name]
    f = exported(x, Sum(term, (n, 0, oo)), language, ranges={x: (0.01, 0.2)}).load()
    assert f([value, 0.1])[0] == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize(
    "term", [factorial(n) * (-x) ** n, sp.factorial2(2 * n - 1) * (-x) ** n, x**n * sp.yn(n, 5)]
)
def test_an_asymptotic_series_has_no_value(term, monkeypatch, short_series):
    """Its terms are negligible from the tenth on."""
    f = sg.lambdify(x, Sum(term, (n, 0, oo)))
    monkeypatch.setattr(f, "_by_arb", lambda point: np.array([np.nan]))
    assert np.isnan(f(0.001))


def test_export_refuses_a_series_that_it_cannot_bound(tmp_path):
    with pytest.raises(sg.InputError, match="tail cannot be bounded"):
        sg.export(x, Sum(x**n * sp.gamma(sqrt(n + 1)), (n, 0, oo)), directory=tmp_path)
