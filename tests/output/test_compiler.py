"""A formula is compiled once, for every back end and language."""

import ast
import re
from pathlib import Path

import sympy as sp

import symgf as sg
from symgf.output.compiler import Names, compiled, constants, runtime

x, end = sp.symbols("x end", positive=True)


def test_every_target_shares_one_compilation(tmp_path):
    expr = sp.sin(end) / x + sp.Rational(3, 17)
    compiled.cache_clear()
    value = sg.lambdify((x, end), expr)(2.0, 1.0)
    codes = {key: sg.export((x, end), expr, key, directory=tmp_path) for key in ("c", "octave", "python")}
    assert compiled.cache_info().misses == 1
    assert codes["python"].load()(2.0, 1.0) == value
    # Only the language that keeps a word for itself replaces it.
    assert "f(x, end, &result)" in codes["c"].files[0].read_text()
    assert "f(x, end_)" in codes["octave"].files[0].read_text()


def test_formulas_that_differ_only_in_their_assumptions_are_compiled_apart():
    assert sg.lambdify(x, x + 1)(2) == 3
    real = sp.Symbol("x", real=True)
    assert sg.lambdify(real, real + 1)(-2) == -1


def test_a_replacement_takes_no_name_that_is_in_use():
    names = Names(["end"], ignore_case=True)
    assert names.replacements(["end", "end_", "k", "K"]) == {"end": "end_2", "K": "K_"}


def test_no_name_of_the_runtime_hides_another_in_any_language():
    """Fortran ignores case, and the Octave printer has a variable of its own."""
    texts = [path.read_text("utf-8") for path in Path(sg.__file__).parent.glob("output/runtime/**/*.py")]
    defined = [name.lower() for text in texts for name in re.findall(r"(?m)^(?:def )?(\w+)(?:\(| = )", text)]
    assert {name for name in defined if defined.count(name) > 1} <= {"__all__"}
    for name, definition in runtime().items():
        names = [node for node in ast.walk(definition) if isinstance(node, ast.Name)]
        variables = {node.id for node in names if isinstance(node.ctx, ast.Store)}
        variables |= {argument.arg for argument in definition.args.args}
        used = {node.id.lower() for node in names if node.id in constants()}
        used |= {node.func.id for node in ast.walk(definition) if isinstance(node, ast.Call)}
        assert variables.isdisjoint({*used, "branch"}), name


def test_a_search_finds_a_caller_of_every_routine_of_the_runtime():
    folder, words = Path(sg.__file__).parent, set()
    for path in [*folder.glob("output/**/*.py"), *folder.glob("algebra/functions/*.py")]:
        text = path.read_text(encoding="utf-8")
        if "runtime" in path.relative_to(folder).parts:
            words |= {node.id for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name)}
        else:
            words |= set(re.findall(r'(\w+)(?=[("])', text))
    assert set(runtime()) - words == set()
