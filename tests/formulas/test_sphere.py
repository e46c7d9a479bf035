from functools import cache

import mpmath
import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.formulas import sphere

ARGUMENTS = (
    *sp.symbols("theta theta_0", real=True),
    *sp.symbols("k_0 a b", positive=True),
    *sp.symbols("epsilon V"),
)
PROGRAMS = {"c": "cc", "fortran": "gfortran", "octave": "octave-cli", "python": None}
ANGLES = np.array([0, 1e-7, 1.1, 2.9, np.pi])
# The slot's angle, k₀, a, b, ε and the voltage, under exp(−iωt).
COATS = {
    "k₁a = 4π": (np.pi / 6, 2 * np.pi, 1.0, 1.125, 4.0, 1.0),
    "resonant": (np.pi / 6, 2 * np.pi, 1.0, 1.15985, 4.0, 1.0),
    "lossy": (1.2, 50.0, 0.08, 0.095, 6 + 0.3j, 2 - 1j),
    "nearly a metal": (0.5, 2.0, 1.0, 1.05, 1 + 1e4j, 1.0),
    "plasmonic": (2.0, 3.1, 0.7, 0.8, -3 + 0.5j, 1j),
    "plasmonic without loss": (2.0, 3.1, 0.7, 0.8, -3.0, 1.0),
    "ka = 0.001": (0.9, 1e-3, 1.0, 1.5, 2.5, 1.0),
    "ka = 40": (np.pi / 2, 40.0, 1.0, 1.02, 2.2 + 0.01j, 1.0),
}


def in_convention(name, convention):
    return [x.conjugate() if convention == "engineering" else x for x in COATS[name]]


@cache
def solved(name, convention):
    theta_slot, k0, a, b, eps, voltage = in_convention(name, convention)
    medium = sg.LayeredSphere(k0, [a, b], ["pec", eps, 1], convention=convention)
    return medium.far_field(sg.RingSlot(theta_slot, voltage), ANGLES, rtol=1e-12).theta


@pytest.mark.parametrize(
    ("name", "convention"), [("k₁a = 4π", "physics"), ("lossy", "physics"), ("plasmonic", "engineering")]
)
def test_the_ring_slot_pattern_is_the_solvers(name, convention):
    series = sphere.ring_slot_pattern(*ARGUMENTS, convention)
    assert isinstance(series, sp.Sum) and series.free_symbols == set(ARGUMENTS)
    values = dict(zip(ARGUMENTS, (ANGLES[2], *in_convention(name, convention)), strict=True))
    assert complex(sg.evaluate(series, values, digits=15)) == pytest.approx(
        solved(name, convention)[2], rel=1e-11, abs=0
    )


# A small sphere has a short series, which makes the self-check quick.
SMALL = dict(zip(ARGUMENTS[2:6], [(0.2, 0.3), (0.8, 1), (1.1, 1.2), (2, 3)], strict=True))


@pytest.mark.parametrize(
    ("language", "convention", "ranges", "coats"),
    [
        ("c", "physics", None, COATS),
        ("fortran", "engineering", SMALL, COATS),
        ("python", "physics", SMALL, COATS),
        # Octave runs the same routines, but takes seconds for a long series.
        ("octave", "physics", SMALL, ["plasmonic", "ka = 0.001"]),
    ],
    ids=["c", "fortran", "python", "octave"],
)
@pytest.mark.slow
def test_the_exported_pattern_is_the_solvers(language, convention, ranges, coats, need, tmp_path):
    if PROGRAMS[language]:
        need(PROGRAMS[language])
    series = sphere.ring_slot_pattern(*ARGUMENTS, convention)
    code = sg.export(ARGUMENTS, series, language, "ring", tmp_path, convention=convention, ranges=ranges)
    code.check()
    pattern = code.load()
    for name in coats:
        # Each angle is held to its own size. On the axis the pattern is zero.
        assert pattern(ANGLES, *in_convention(name, convention)) == pytest.approx(
            solved(name, convention), rel=1e-10, abs=0
        ), name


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
    with pytest.raises(sg.InputError, match="not its thickness"):
        sphere.ring_slot_pattern(1, 2, 3, 1, 0.125, 4)
