"""A pole on the path that k + i0 marks."""

import pytest
import sympy as sp
from sympy import DiracDelta, I, Integral, besselj, exp, hankel1, oo, pi, sqrt

import symgf as sg

k, lam, nu, x, y = sp.symbols("k lambda nu x y", positive=True)
h, z, t = sp.symbols("h z t", real=True)
marked, guided, slant = sg.outgoing(k), sqrt(k**2 - lam**2), sqrt(x**2 + y**2)


def axial(amplitude):
    return Integral(amplitude * exp(I * h * z), (h, -oo, oo))


def radial(pole):
    return Integral(lam * besselj(nu, lam * x) * besselj(nu, lam * y) / (lam**2 - pole**2), (lam, 0, oo))


def line(wavenumber):
    return I * pi * exp(I * wavenumber * abs(z)) / wavenumber


def sommerfeld(decay):
    return Integral(lam * besselj(0, lam * x) * exp(-decay * y) / decay, (lam, 0, oo))


CLAIMS = {
    "line": (axial(1 / (h**2 - marked**2)), line(k)),
    "engineering": (axial(1 / (h**2 - sg.outgoing(k, "engineering") ** 2)), line(-k)),
    "either side of cutoff": (axial(1 / (h**2 + lam**2 - marked**2)), line(guided)),
    "marked root": (axial(1 / (h**2 - sg.outgoing(guided) ** 2)), line(guided)),
    "double pole": (axial(1 / (h**2 - marked**2) ** 2), line(k).diff(k) / (2 * k)),
    "Hankel": (radial(marked), I * pi / 2 * besselj(nu, k * x) * hankel1(nu, k * y)),
    "branch point": (sommerfeld(-I * sqrt(marked**2 - lam**2)), exp(I * k * slant) / slant),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_the_outgoing_wave_is_proved_and_is_the_value(name):
    lhs, rhs = CLAIMS[name]
    assert sg.verify(lhs, rhs, [x < y]).status == "proved"
    point = {k: 1.3, lam: 0.6, nu: 0.4, x: 0.7, y: 1.2, z: -0.9}
    assert sg.evaluate(lhs, point) == pytest.approx(sg.evaluate(rhs, point), rel=1e-13)


def test_the_other_side_is_refuted():
    assert sg.verify(axial(1 / (h**2 - marked**2)), line(-k)).status == "refuted"
    assert (
        sg.verify(axial(1 / (h**2 + lam**2 - marked**2)), line(I * sqrt(lam**2 - k**2))).status == "refuted"
    )


def test_a_term_that_does_not_decay_has_its_delta():
    assert (
        sg.verify(axial(h**2 / (h**2 - marked**2)), 2 * pi * DiracDelta(z) + k**2 * line(k)).status
        == "proved"
    )


def test_a_root_is_taken_on_the_side_of_its_loss():
    assert sg.verify(sqrt(-(marked**2)), -I * k).status == "proved"
    assert sg.verify(sqrt(-(marked**2)), I * k).status == "refuted"
    value = sg.evaluate(sommerfeld(sqrt(lam**2 - marked**2)), {k: 1.3, x: 0.6, y: 0.8})
    assert value == pytest.approx(complex(exp(1.3 * I)), rel=1e-13)


def test_a_function_is_not_continued_across_its_cut(without_samples):
    assert not sg.verify(hankel1(0, -marked), hankel1(0, -k))


def test_the_loss_vanishes_before_any_other_limit():
    assert sg.verify(sp.Limit(k / marked, k, 0), 0).status == "undecided"


def test_each_term_has_its_own_path():
    jump = Integral(exp(-(h**2)) * (1 / (h - marked) - 1 / (h - sp.conjugate(marked))), (h, -oo, oo))
    assert sg.evaluate(jump, {k: 1}) == pytest.approx(complex(2 * pi * I / sp.E), rel=1e-13)


def test_an_unmarked_pole_is_undecided():
    verdict = sg.verify(axial(1 / (h**2 - k**2)), line(k))
    assert verdict.status == "undecided" and "sg.outgoing" in verdict.reason


def test_a_pinched_path_has_no_value():
    with pytest.raises(sg.ConvergenceError, match="pinch"):
        sg.evaluate(axial(1 / ((h - marked) * (h - sp.conjugate(marked)))), {k: 1.3, z: 0.4})


def test_the_mark_prints_last():
    assert sg.latex(sg.outgoing(k * x, "engineering"), convention="engineering") == r"k x - \mathrm{j}0"
