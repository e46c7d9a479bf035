"""The whole dyadics as SymPy expressions. `tests/output/test_dyadic_export.py` has their exported values."""

import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.algebra.tree import walk
from symgf.formulas import plane, sphere

C = sg.Cartesian()
COORDINATES = (*C.coords, *C.primed.coords)


def test_a_value_may_be_put_in_for_a_symbol():
    eps, r, r_src = sp.Symbol("lambda"), (0.3, 0.1, -0.2), (0, 0.2, 0.4)
    dyadic = plane.electric(2, [0], [1, eps])
    assert dyadic.free_symbols == {*COORDINATES, eps}
    found = sg.lambdify(COORDINATES, dyadic.subs(eps, 3 + 0.5j))(*r, *r_src)
    assert np.allclose(found, sg.LayeredPlane(2, [0], [1, 3 + 0.5j]).green(r, r_src), rtol=0, atol=1e-10)


@pytest.mark.parametrize(("formula", "sign"), [(sphere.electric, 1), (plane.magnetic, -1)])
def test_a_formula_grows_with_the_number_of_layers_and_not_faster(formula, sign):
    sizes = [
        len(list(walk(formula(2, [sign * j for j in range(1, count)], list(range(1, count + 1))))))
        for count in (3, 6, 9)
    ]
    assert sizes[2] - sizes[1] < 1.2 * (sizes[1] - sizes[0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sphere.electric(-1, [1], [2, 1]), "k0 = -1 must be positive"),
        (lambda: sphere.electric(1, 1, [2, 1]), "radii = 1 must be a list"),
        (lambda: sphere.magnetic(1, [1], [2, 0]), r"eps\[1\] = 0 carries no wave"),
        (lambda: sphere.electric(1, [1], [C.coords[0], 1]), "depends on the position"),
        (lambda: sphere.electric(1, list(range(1, 41)), [2] * 41), "41 layers"),
        (lambda: plane.electric(1, [0, 1], [1, 2, 3]), "from the top down"),
        (lambda: plane.electric(1, [0], ["pec", 1]), "only the last layer"),
        (lambda: plane.magnetic(1, [0], [1, 2 + 1j], convention="engineering"), "gain"),
        (lambda: plane.magnetic(1, [0], [1, 2], part="direct"), "'total', 'scattered'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(sg.InputError, match=message):
        call()
