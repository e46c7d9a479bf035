"""A call at a single point has a path of its own, which must agree with that of arrays."""

import ast
import inspect
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.output.runtime import libraries
from symgf.output.targets import NumpyKernel
from symgf.output.targets.one_point import ScalarPrinter, scalar_libraries

n, nu = sp.Symbol("n", integer=True), sp.Symbol("nu", real=True)
x, t, z = sp.Symbol("x", positive=True), sp.Symbol("t", real=True), sp.Symbol("z")
IN_DOUBLES = pytest.mark.parametrize("backend", ["numpy", pytest.param("numba", marks=pytest.mark.slow)])


@IN_DOUBLES
def test_no_array_is_made(backend, monkeypatch):
    f = sg.lambdify((n, x, z), sp.Matrix([[x**n, z, 1], [sp.exp(z), 0, x]]), backend)
    monkeypatch.setattr(NumpyKernel, "__call__", lambda *_: pytest.fail("it took the general path"))
    for point in [(2, 1.5, 1j), (np.int64(2), np.float32(1.5), np.complex128(1j)), (2.0, 1.5 + 0j, 1j)]:
        assert f(*point) == pytest.approx(np.array([[2.25, 1j, 1], [np.exp(1j), 0, 1.5]]), rel=1e-15)
    assert f(2, z=1j, x=3)[0, 0] == pytest.approx(9)


def test_the_type_of_a_result_does_not_depend_on_earlier_calls():
    f = sg.lambdify((nu, z), sp.sqrt(z) * sp.jn(nu, z))
    points = [(1, 2.0), (1, 2j), (1, 2 + 0j), (1.5, 2), (1.0, -2.0), (1.5, -2), (True, Fraction(1, 2))]
    first = [f(*point) for point in points]
    for point, value in [*zip(points, first, strict=True)][::-1] * 2:
        in_array = f(*([number] for number in point))[0]
        assert f(*point) == value == pytest.approx(in_array, rel=1e-14)
        assert type(f(*point)) is type(value) is type(in_array)


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ((1, -1.0), "x must be at least 0"),
        ((1, np.nan), "x must be finite"),
        ((1, 1j), "x must be real"),
        ((1, complex(1, np.nan)), "x must be finite"),
        ((1.5, 1.0), "n must be a whole number"),
        ((np.inf, 1.0), "n must be finite"),
        ((2**53 + 1, 1.0), "too large for a double"),
        ((1, 10**400), "must be a number"),
        ((1, "1"), "must be a number"),
        ((1,), "takes .n, x."),
        ((1, 1.0, 1.0), "takes .n, x."),
        (([], -1.0), "x must be at least 0"),
        (([1, 2], [1.0, np.inf]), "x must be finite"),
    ],
)
@pytest.mark.parametrize("errors", ["raise", "nan"])
def test_bad_input_after_a_good_call(point, message, errors):
    f = sg.lambdify((n, x), (-1) ** n * x, errors=errors)
    assert f(1, 2.0) == -2
    with pytest.raises(sg.InputError, match=message):
        f(*point)


@pytest.mark.parametrize(
    "expr",
    [
        *(sp.sin(t) / t, sp.exp(t) / (1 + sp.exp(t)), sp.log(t), t**t, t ** sp.Rational(1, 3), 1 - sp.cos(t)),
        *(sp.atan(1 / t), sp.acosh(t), sp.atanh(t), sp.gamma(t), sp.floor(1 / t), sp.besselk(1, t)),
    ],
)
def test_where_python_raises_and_numpy_does_not(expr):
    f, points = sg.lambdify(t, expr, errors="nan"), [0.0, -0.0, 1.0, -1.0, -2.5, 1e-9, 1e-320, 800.0, -800.0]
    assert [*map(f, points)] == pytest.approx(f(points).tolist(), rel=1e-13, abs=0, nan_ok=True)


def test_it_can_be_pickled_after_a_call():
    f = sg.lambdify(x, x**2)
    assert f(3.0) == pickle.loads(pickle.dumps(f))(3.0) == 9


@pytest.mark.parametrize("name", sorted(ScalarPrinter.provided))
def test_scipys_scalar_functions_are_its_ufuncs(name):
    function = getattr(libraries, name)
    parameters = ast.parse(inspect.getsource(function)).body[0].args.args
    for number in (0.7, 0.7 + 0.2j):
        point = [0.6 if parameter.annotation.id == "Real" else number for parameter in parameters]
        assert scalar_libraries()[name](*point) == pytest.approx(function(*point), rel=1e-15, nan_ok=True)
