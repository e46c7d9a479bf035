"""Where SymPy, Arb, mpmath, SciPy and Octave differ in their conventions, or fail without raising."""

import itertools
import threading

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import acb

import symgf as sg
from symgf.algebra.functions.elementary import ELEMENTARY
from symgf.numerics.balls.basics import _precision_lock, precision

nu, z = sp.Symbol("nu", real=True), sp.Symbol("z")
# One on each branch cut that the table has.
PLACES = [
    sp.Rational(-5, 2),
    sp.Rational(3, 8),
    sp.Rational(3, 2),
    2 * sp.I,
    -2 * sp.I,
    sp.I - sp.Rational(5, 4),
]
PARAMETERS = [sp.Integer(2), sp.Rational(1, 2), sp.Rational(5, 4)]


@pytest.mark.parametrize("function", [f for f in ELEMENTARY if "mathieu" not in f.__name__], ids=str)
def test_arb_has_sympys_order_of_arguments_and_side_of_each_cut(function):
    """SymPy has no values for Mathieu's functions."""
    count = {sp.log: 1, sp.zeta: 2}.get(function) or max(itertools.islice(function.nargs, 2))
    places = [sp.Integer(n) for n in (-3, 4, 5)] if function is sp.factorial2 else PLACES
    for arguments in ([*PARAMETERS[: count - 1], place] for place in places):
        with precision(100):
            value = ELEMENTARY[function].evaluate(*(acb(complex(argument)) for argument in arguments))
        assert complex(value) == pytest.approx(complex(function(*arguments).evalf()), rel=1e-12), arguments


@pytest.mark.parametrize("language", ["python", "octave"])
def test_a_false_underflow_in_the_bessel_library(exported, language):
    f = exported((nu, z), sp.hankel1(nu, z), language).load()
    expected = sg.evaluate(sp.hankel1(nu, z), {nu: 90.25, z: 10**9})
    assert f(90.25, 1e9) == pytest.approx(complex(expected), rel=1e-12, abs=0)


def test_airys_function_where_its_phase_is_lost(exported):
    with pytest.raises(sg.ConvergenceError):
        exported(z, sp.airyai(z), "python").load()(-1e12)


def test_mpmaths_precision_changes_only_while_other_threads_wait(monkeypatch):
    is_free = []

    def try_the_lock():
        is_free.append(_precision_lock.acquire(blocking=False))
        if is_free[-1]:
            _precision_lock.release()

    def watched(change):
        def watching(amount):
            thread = threading.Thread(target=try_the_lock)
            thread.start()
            thread.join()
            return change(amount)

        return watching

    for name in ("workprec", "workdps"):
        monkeypatch.setattr(mpmath, name, watched(getattr(mpmath, name)))
    sg.evaluate(sp.elliptic_e(z), {z: 0.3}, digits=30)
    sg.lambdify(z, sp.sin(z)).check({z: (0.1, 1)}, points=3)
    assert is_free and not any(is_free)


def test_a_users_low_precision_does_not_round_a_counterexample():
    verdict = sg.verify(sp.sqrt(2), 1)
    with mpmath.workdps(3):
        assert "1.41421" in sg.latex(verdict)


@pytest.mark.parametrize("function", [sp.gegenbauer, sp.assoc_laguerre])
def test_a_polynomial_of_fractional_degree(function):
    """SymPy cuts a numeric degree to a whole number, so the manual says to keep it a symbol."""
    expected = {sp.gegenbauer: mpmath.gegenbauer, sp.assoc_laguerre: mpmath.laguerre}[function](0.5, 2, 0.375)
    assert np.isclose(float(sg.evaluate(function(nu, 2, z), {nu: 0.5, z: 0.375})), float(expected))


@pytest.mark.parametrize("place", [-4.5 - 2.5j, -40.0, 0.75, 30.0])
def test_a_series_that_ends_before_the_pole_of_a_lower_parameter(place):
    """Arb's own value is Kummer's transformation of it, which is false there."""
    functions = [sp.hyper([nu], [2 * nu], z), sp.hyper([nu, sp.S.Half], [2 * nu], z)]
    expected = [1 + place / 2 + place**2 / 12, 1 + place / 4 + place**2 / 16]
    for backend in ("mpmath", "numpy"):
        assert np.allclose(sg.lambdify((nu, z), functions, backend)(-2, place).astype(complex), expected)
