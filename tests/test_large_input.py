"""Deep nesting works up to its limit and is refused beyond it, and no message is longer than a screen."""

import pickle
import sys

import mpmath
import pytest
import sympy as sp
from typer.testing import CliRunner

import symgf as sg
from symgf.algebra.tree.nesting import MAX_DEPTH
from symgf.cli.commands import app

a, S = sp.Symbol("a", positive=True), sg.Cartesian()
WIDE = sp.Add(*(sp.sin(j * a) / (j + a**2) for j in range(1, 200)))


@pytest.fixture(autouse=True)
def _usual_recursion_limit():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(1000)
    yield
    sys.setrecursionlimit(before)


def fraction(terms):
    """1/(1 + 1/(1 + ... a)), of two levels a term."""
    value = a
    for _ in range(terms):
        value = sp.Pow(sp.Add(1, value, evaluate=False), -1, evaluate=False)
    return value


def stated(expr):
    paper = sg.Derivation("Deep")
    paper.claim("1", expr, 1)
    return paper


TERMS = MAX_DEPTH // 2
VALUES = {
    "evaluate": lambda expr, _: sg.evaluate(expr, {a: 0.75}),
    "lambdify": lambda expr, _: sg.lambdify(a, expr)(0.75),
    "export": lambda expr, folder: sg.export(a, expr, "python", directory=folder).load()(0.75),
    "simplify": lambda expr, _: sg.simplify(expr).subs(a, sp.Rational(3, 4)),
    "verify": lambda expr, _: sg.verify(expr, 7, given=[sp.Eq(4 * a, 3)]).lhs_value,
}
OTHERS = {
    "latex": lambda expr, _: sg.latex(expr),
    "derivation": lambda expr, _: stated(expr),
    "matrix": lambda expr, _: sg.verify(sp.Matrix([expr]), 0),
    "given": lambda expr, _: sg.verify(a, a, given=[sp.Gt(expr, 0, evaluate=False)]),
    "value": lambda expr, _: sg.evaluate(a, {a: expr}),
    "multiple": lambda expr, _: expr * S.basis[0],
    "gradient": lambda expr, _: S.grad(expr),
}


@pytest.mark.parametrize(
    "name",
    [
        "evaluate",
        "lambdify",
        "verify",
        pytest.param("export", marks=pytest.mark.slow),
        pytest.param("simplify", marks=pytest.mark.slow),
    ],
)
def test_at_the_limit_the_value_is_right(name, tmp_path):
    assert complex(VALUES[name](fraction(TERMS), tmp_path)) == pytest.approx((5**0.5 - 1) / 2, rel=1e-14)


def test_a_deep_step_is_printed_and_pickled():
    paper = stated(fraction(60))
    assert pickle.loads(pickle.dumps(paper)).run()["1"].status == "refuted"
    assert sg.latex(paper, width=None).count(r"\frac") == 60


def test_a_deep_field():
    field = a * S.basis[0]
    for _ in range(401):
        field = sg.cross(S.basis[2], field)
    assert list(field.components) == [0, a, 0]


@pytest.mark.parametrize("terms", [TERMS + 1, 3000])
@pytest.mark.parametrize("name", VALUES | OTHERS)
def test_past_the_limit(name, terms, tmp_path):
    with pytest.raises(sg.InputError, match=r"^.{,50} is nested more than 500 levels deep.{,90}$"):
        (VALUES | OTHERS)[name](fraction(terms), tmp_path)


def test_an_ordinary_input_leaves_the_recursion_limit_alone():
    assert mpmath.almosteq(sg.evaluate(fraction(2), {a: 1}), 2 / 3) and sys.getrecursionlimit() == 1000


@pytest.mark.parametrize("call", [sg.simplify, lambda expr: sg.evaluate(expr, {a: 1})])
def test_a_tree_that_grows_too_deep(call):
    with pytest.raises(sg.InputError, match="too deeply nested"):
        call(sp.Derivative(sp.exp(sp.sin(a)), (a, 2000)))


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (
            lambda: sg.simplify(WIDE * sp.Integral(a, a)),
            "there is no normal form: the integral over a has no",
        ),
        (lambda: S.div(WIDE), "div needs a vector"),
        (lambda: (WIDE * S.basis[0]).T, "only a dyadic has a transpose"),
        (lambda: sg.verify(a, a, given=[WIDE]), "given takes equations"),
        (lambda: sg.verify([WIDE] * 50, a), "the left side must be"),
    ],
)
def test_an_error_is_short_and_starts_with_its_reason(call, reason):
    with pytest.raises(sg.InputError, match=f"^{reason}") as caught:
        call()
    assert len(str(caught.value)) <= 1000


def test_a_verdict_is_short():
    class noisy(sp.Function):
        def _eval_evalf(self, precision):
            raise KeyError("word " * 5000)

    assert len(str(sg.verify(sp.Add(*sp.symbols("x:300")), 0))) < 1200
    assert len(stated(noisy(a)).run()["1"].verdict.reason) <= 1000


def test_the_command_is_brief_about_a_file_that_raises(tmp_path):
    (tmp_path / "a.py").write_text("raise ValueError('a line\\n' * 5000)")
    result = CliRunner().invoke(app, ["verify", str(tmp_path / "a.py")])
    assert result.exit_code == 2 and "line 1: ValueError" in result.stderr and result.stderr.count("\n") < 15
