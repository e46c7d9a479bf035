"""A step has no value outside the inequalities of its `given`, or outside its `over`."""

import math

import numpy as np
import pytest
import sympy as sp

import symgf as sg

x, y = sp.symbols("x y", real=True)
a, b = sp.symbols("a b", positive=True)
n, m = sp.symbols("n m", integer=True)
w = sp.Symbol("w")
S, C = sg.Spherical(), sg.Cartesian()


@pytest.fixture(scope="module")
def report():
    paper = sg.Derivation("Steps that hold in places")
    paper.claim("series", sp.Sum(x**n, (n, 0, sp.oo)), 1 / (1 - x), given=[x > -1, x < 1])
    paper.claim("disc", sp.Sum(w**n, (n, 0, sp.oo)), 1 / (1 - w), given=[sp.Abs(w) < 1])
    paper.claim("untyped", sp.sqrt(w**2), w, given=[w >= 0])
    paper.claim("ordered", sp.Abs(a - b), b - a, given=[a <= b, b > 100])
    paper.claim("apart", sp.KroneckerDelta(n, m) + n, n, given=[sp.Ne(n, m)])
    paper.claim("inside", sp.Abs(S.coords[0] - 1), 1 - S.coords[0], given=[S.coords[0] < 1])
    paper.erratum("sign", printed=(sp.Abs(x), 2 * x, [x > 0]), corrected=(sp.Abs(x), -x, [x < 0]))
    paper.approximation("small", sp.sin(x), x, over={x: (0.001, 0.1)}, rtol=0.01)
    return paper.run()


def test_given(numeric, report):
    f = numeric(x, report["series"])
    assert f(0.5) == 2
    for outside in (2, -1, [0.5, -3]):
        with pytest.raises(sg.InputError, match=r"only where x [<>] -?1|status 1"):
            f(outside)


def test_over_includes_its_ends(numeric, report):
    f = numeric(x, report["small"])
    assert np.array(f([0.001, 0.1]), float).tolist() == [0.001, 0.1]
    for outside in (0.1000001, 0.0009):
        with pytest.raises(sg.InputError, match=r"only where x [<>]= 0\.|status 1"):
            f(outside)


@pytest.mark.parametrize(
    ("label", "args", "inside", "value", "outside"),
    [
        ("disc", [w], [0.5j], 0.8 + 0.4j, [0.8 + 0.8j]),
        ("untyped", [w], [0], 0, [-2]),
        ("untyped", [w], [3], 3, [1 + 1j]),
        ("ordered", [a, b], [200, 200], 0, [201, 200]),
        ("ordered", [a, b], [1, 101], 100, [1, 100]),
        ("apart", [n, m], [2, 3], 2, [2, 2]),
        ("sign", [x], [-2], 2, [2]),
    ],
)
def test_kinds_of_condition(numeric, report, label, args, inside, value, outside):
    f = numeric(args, report[label])
    assert complex(f(*inside)) == pytest.approx(value)
    with pytest.raises(sg.InputError, match=r"holds only where|status 1"):
        f(*outside)


def test_evaluate(report):
    assert sg.evaluate(report["small"], {x: 0.1}) == pytest.approx(0.1)
    assert sg.evaluate(report["sign"], {x: 2}, side="printed_rhs", allow_refuted=True) == 4
    with pytest.raises(sg.InputError, match=r"only where x <= 0\.1"):
        sg.evaluate(report["small"], {x: sp.Rational(1, 10) + sp.Rational(1, 10**30)})
    with pytest.raises(sg.InputError, match="only where x < 1"):
        sg.evaluate(report["series"], {x: 2})


def test_a_condition_on_a_symbol_that_is_no_argument_is_not_tested(report):
    assert sg.evaluate(report["apart"], {n: 2}) == 2


def test_a_map_has_nan_outside(backend, report):
    found = np.array(sg.lambdify(x, report["series"], backend, errors="nan")([-2, 0, 2]), float)
    assert math.isnan(found[0]) and found[1] == 1 and math.isnan(found[2])
