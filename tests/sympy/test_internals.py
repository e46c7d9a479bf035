"""Each use of SymPy's private names does what it says, and no other module has one."""

import ast
import re
from pathlib import Path

import pytest
import sympy as sp
from sympy.core.assumptions import StdFactKB
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from symgf._sympy import internals

x, n, f = sp.Symbol("x", positive=True), sp.Symbol("n", integer=True), sp.Function("f", real=True)


def test_a_bare_node_is_not_evaluated_and_equals_sympys_own():
    node = internals.bare_node(sp.sin, sp.pi)
    assert node.args == (sp.pi,) and node == sp.sin(sp.pi, evaluate=False) and node.doit() == 0
    assert hash(internals.bare_node(sp.Pow, x, n)) == hash(x**n)


def test_a_bare_integral_does_not_ask_its_integrand():
    class Asked(sp.Function):
        def _eval_Integral(self, *limits):
            return sp.S.One

    assert sp.Integral(Asked(x), (x, 0, 2)) == 1
    assert internals.bare_integral(Asked(x), (x, 0, 2)).args == (Asked(x), (x, 0, 2))


def test_one_substitution_respects_a_bound_variable():
    integral = sp.Integral(x, (x, 0, 1))
    assert internals.subs_one(x * integral, x, n) == n * integral


def test_declared_assumptions():
    assert internals.declared_assumptions(x).keys() - {"commutative"} == {"positive"}
    assert sp.Function("f", **internals.declared_assumptions(f)) == f != sp.Function("f")


def test_dummies_are_counted_upwards_and_equal_by_their_index():
    first, second = sp.Dummy("t", real=True), sp.Dummy("t", real=True)
    index = internals.dummy_index(first)
    assert internals.dummy_index(x) == 0 < index < internals.dummy_index(second) < 2**40
    assert internals.renumbered_dummy(sp.Dummy, "t", index, {"real": True}) == first
    assert internals.renumbered_dummy(sp.Dummy, "t", -index, {"real": True}) != first


def test_the_precision_of_a_float():
    assert internals.has_double_precision(sp.sympify(0.1))
    assert not any(internals.has_double_precision(sp.Float("0.1", digits)) for digits in (5, 30))


def test_the_imaginary_unit_of_a_printer():
    assert internals.latex_imaginary_unit(LatexPrinter()) == "i"
    assert internals.latex_imaginary_unit(LatexPrinter({"imaginary_unit": "rj"})) == r"\mathrm{j}"


def test_a_printer_knows_its_root():
    class Depth(sp.Function):
        def _latex(self, printer):
            return "root" if internals.is_printing_root(printer) else "inner"

    assert (sp.latex(Depth(x)), sp.latex(2 * Depth(x))) == ("root", "2 inner")


def test_a_new_handler_of_an_assumption_is_asked():
    class Late(sp.Function):
        pass

    internals.set_assumption_handler(Late, "even", lambda call: call.args[0].is_integer)
    assert Late(n).is_even and f(n).is_even is None


def test_a_recent_call_is_found_in_the_cache_with_its_result():
    result = sp.legendre(2, x + 17)
    (found,) = (cached for cached in internals.cached_calls() if cached == (sp.legendre, 2, x + 17))
    assert internals.applied(*found) is result


@pytest.mark.parametrize(
    "node",
    [
        sp.Add(x, x, evaluate=False),
        sp.Max(1, 2, evaluate=False),
        sp.Subs(f(x), x, 0),
        sp.IndexedBase("c", positive=True)[n],
    ],
    ids=str,
)
def test_a_node_is_restored_from_its_state(node):
    copy = internals.restored(internals.state_of(node))
    assert copy is not node and copy == node and sp.srepr(copy) == sp.srepr(node)
    assert (copy.is_commutative, copy.is_positive) == (node.is_commutative, node.is_positive)
    assert copy.assumptions0 == node.assumptions0 and internals.state_of(x) is None


# What SymPy's manual tells a subclass to define or call, and mpmath's protocol for numbers.
HOOKS = re.compile(
    r"__\w+__|_eval_\w+|_print(_[A-Z]\w*)?|_repr_\w+_|_(latex|sympystr|pretty|hashable_content|op_priority|mpf_)"
)
SAMPLES = [x, sp.Dummy(), sp.Float(1), x + n, x * n, x**n, f, f(x), f(x).diff(x), sp.Sum(n, (n, 0, 1))]
PRIVATE = {"dummy_index"} | {
    name
    for sample in (*SAMPLES, StdFactKB(), LatexPrinter(), StrPrinter())
    for name in dir(sample)
    if name.startswith("_") and not HOOKS.fullmatch(name)
}


def private_uses(text):
    nodes = list(ast.walk(ast.parse(text))) if "sympy" in text else []
    # A class of ours may have a member that is spelt as one of SymPy's.
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.attr for node in nodes if isinstance(node, ast.Attribute) and type(node.ctx) is ast.Store}
    owners = {"self"} | {node.name for node in nodes if isinstance(node, ast.ClassDef)}
    for node in nodes:
        match node:
            case ast.Attribute(attr="__new__") if ast.unparse(node.value) not in ("super()", "object"):
                yield ast.unparse(node)
            case ast.Attribute(value=ast.Name(owner), attr=name) if owner in owners and name in own:
                pass
            case ast.Attribute(attr=name) | ast.Call(args=[_, ast.Constant(name), *_]) if name in PRIVATE:
                yield ast.unparse(node)
            case ast.ImportFrom(module=str(module)) if module.startswith("sympy"):
                yield from (alias.name for alias in node.names if alias.name.startswith("_"))


def test_no_other_module_uses_a_private_name_of_sympy():
    home = Path(internals.__file__)
    root = home.parents[2]
    paths = {*root.glob("symgf/**/*.py"), *root.glob("derivations/**/*.py")} - {home}
    found = [(path.name, use) for path in paths for use in private_uses(path.read_text(encoding="utf-8"))]
    assert len(paths) > 100 and found == []


@pytest.mark.parametrize(
    "line",
    [
        "node._args",
        "self._settings",
        "node._assumptions = 1",
        "getattr(f, '_kwargs', {})",
        "sympy.Basic.__new__(kind)",
        "from sympy.core.sympify import _sympify",
    ],
)
def test_a_private_name_is_noticed(line):
    assert list(private_uses(f"import sympy\n{line}"))
