"""Public classes and functions pickle under their public names, and can still be inspected."""

import inspect
import pickle
import subprocess
import sys
import typing
from importlib import import_module

import pytest
import sympy as sp

import symgf as sg

FORMULAS = [f"symgf.formulas.{name}" for name in sg.formulas.__all__ if name.islower()]
MODULES = ["symgf", "symgf.plot", "symgf.testing", *FORMULAS]


def public(module):
    values = {name: getattr(import_module(module), name) for name in import_module(module).__all__}
    return {
        name: value for name, value in values.items() if inspect.isclass(value) or inspect.isfunction(value)
    }


@pytest.mark.parametrize("module", MODULES)
def test_every_class_and_function_pickles_under_its_public_name(module):
    for name, value in public(module).items():
        # `formulas.layers` passes on the solvers' own recursion, which they must load without SymPy.
        if module.endswith(".layers") and value.__module__.startswith("symgf.numerics."):
            continue
        home = "symgf" if name in sg.__all__ and getattr(sg, name) is value else module
        assert pickle.dumps(value, 0).split(b"\n")[:2] == [f"c{home}".encode(), name.encode()]
        assert pickle.loads(pickle.dumps(value)) is value


def test_objects_name_only_their_public_classes():
    x = sp.Symbol("x")
    for value, name in [
        (sg.verify(x, 2 * x), "Verdict"),
        (sg.verify(x, 2 * x), "Correction"),
        (sg.ferrers_p(x, 1, x), "ferrers_p"),
        (sg.Ball(0.5, 4), "Ball"),
        (sg.InputError("Why."), "InputError"),
    ]:
        data = pickle.dumps(value, 2)
        # One private function, and no class, rebuilds an expression as it was stated.
        private = data.replace(b"symgf._sympy.pickling\n_unpickled", b"")
        assert f"csymgf\n{name}\n".encode() in data and b"symgf." not in private
        assert repr(pickle.loads(data)) == repr(value)


def test_signatures_annotations_and_the_sources_of_functions_are_found():
    for name, value in public("symgf").items():
        if inspect.isfunction(value):
            assert f"def {name}(" in inspect.getsource(value)
        elif not issubclass(value, sp.Basic):  # SymPy's own annotations cannot be resolved
            assert set(vars(value).get("__annotations__", ())) <= set(typing.get_type_hints(value))
    assert "def claim(" in inspect.getsource(sg.Derivation.claim)
    assert [*inspect.signature(sg.Derivation).parameters][:2] == ["title", "source"]


def test_a_solver_is_unpickled_without_sympy():
    script = """
import pickle, sys
medium = pickle.load(sys.stdin.buffer)
print(type(medium), hasattr(sys.modules["symgf"], "no_such_name"), "sympy" in sys.modules)
"""
    result = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(sg.FreeSpace(2)), capture_output=True
    )
    assert result.stdout.split() == b"<class 'symgf.FreeSpace'> False False".split(), result.stderr
