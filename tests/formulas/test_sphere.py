import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.special import lpmv

import symgf as sg
from symgf.formulas import sphere

ARGUMENTS = sp.symbols("theta theta_0 k_0 a b epsilon V")


def riccati(cylindrical):
    return lambda n, z: mpmath.sqrt(mpmath.pi / 2) * cylindrical(n + 0.5, z) * mpmath.sqrt(z)


IN_MPMATH = {
    "riccati_j": riccati(mpmath.besselj),
    "riccati_h1": riccati(mpmath.hankel1),
    "riccati_h2": riccati(mpmath.hankel2),
    "ferrers_p": lambda n, m, x: float(lpmv(m, int(n), float(x))),
}


def value(series, numbers, terms):
    ((n, first, last),) = series.limits
    assert (first, last) == (1, sp.oo)
    term = sp.lambdify((n, *ARGUMENTS), series.function, [IN_MPMATH, "mpmath"], cse=True)
    with mpmath.workdps(25):
        return complex(sum(term(*map(mpmath.mpmathify, (degree, *numbers))) for degree in range(1, terms)))


@pytest.mark.parametrize(
    ("numbers", "convention"),
    [
        ((np.pi / 3, np.pi / 6, 2 * np.pi, 1.0, 1.125, 4.0, 1.0), "physics"),
        ((2.6, 1.2, 50.0, 0.08, 0.095, 6 + 0.3j, 2 - 1j), "physics"),
        ((0.4, 2.0, 3.1, 0.7, 0.8, -3 - 0.5j, 1j), "engineering"),
    ],
)
def test_the_ring_slot_pattern_is_the_solvers(numbers, convention):
    theta, theta_slot, k0, a, b, eps, voltage = numbers
    medium = sg.LayeredSphere(k0, [a, b], ["pec", eps, 1], convention=convention)
    expected = medium.far_field(sg.RingSlot(theta_slot, voltage), theta, rtol=1e-12).theta
    series = sphere.ring_slot_pattern(*ARGUMENTS, convention)
    assert isinstance(series, sp.Sum) and series.free_symbols == set(ARGUMENTS)
    assert value(series, numbers, 32) == pytest.approx(expected, rel=1e-11)


def test_the_index_does_not_capture_a_symbol_named_n():
    n = sp.Symbol("n", integer=True, positive=True)
    assert sphere.ring_slot_pattern(1, 2, 3, 1, 2, n**2).free_symbols == {n}


def test_the_recursion_gives_the_solvers_mie_coefficient():
    k0, (a, b), index = sp.Rational(31, 10), (sp.Rational(3, 4), sp.Rational(5, 4)), sp.Rational(3, 2)
    core = sphere.conductor_reflection(2, index * k0 * a, "TM")
    reflection, _ = sphere.interface(2, index * k0 * b, k0 * b, index).inward(core)
    expected = sg.LayeredSphere(3.1, [0.75, 1.25], ["pec", 2.25, 1]).mie(2, digits=20).a
    assert mpmath.almosteq(-complex(reflection.evalf(25)), expected, 1e-13)


def test_bad_choices_are_refused():
    with pytest.raises(sg.InputError, match="wave"):
        sphere.conductor_reflection(1, 2, "tm")
    with pytest.raises(sg.InputError, match="convention"):
        sphere.interface(1, 2, 3, 4, "jwt")
