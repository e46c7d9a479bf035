"""Imports point down the list of layers, and derivations use public names only."""

import ast
import subprocess
import sys
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

import symgf as sg

ROOT = Path(__file__).parents[1]
LAYERS = [
    {"cli", "plot", "testing", "_plugin", "__main__"},
    {"derivations"},
    {"__init__", "_symbolic", "_printing_and_running"},
    {"media"},
    {"kernels"},
    {"output"},
    {"proof"},
    {"formulas"},
    {"algebra"},
    {"numerics"},
    {"_executors", "_performing", "_shipping"},
    {"_sympy_corrections", "_import_hook"},
    {"_errors", "_caching", "_locks"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
FILES = sorted([*(ROOT / "symgf").rglob("*.py"), *(ROOT / "derivations").glob("*.py")])


def module_parts(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return parts if parts[0] == "symgf" else ("symgf", *parts)


def imported_by(path):
    package = ".".join(module_parts(path)[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*base.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(ROOT)))
def test_imports_point_down(path):
    layer = module_parts(path)[1]
    for package, *inside in imported_by(path):
        if package == "symgf":
            target = inside[0] if inside and inside[0] in DEPTH else "__init__"
            assert DEPTH[target] >= DEPTH[layer], inside
            if layer == "derivations":
                is_public = target in ("__init__", "formulas") and not any(part[0] == "_" for part in inside)
                assert is_public or target == "derivations"
        assert (package, layer) != ("sympy", "numerics")
        assert [package, *inside] != ["functools", "cached_property"], "it can deadlock; use symgf._caching"


def test_help_does_not_import_sympy():
    command = [sys.executable, "-X", "importtime", "-m", "symgf", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "verify" in result.stdout
    assert "typer" in result.stderr and "sympy" not in result.stderr


def test_public_names():
    assert all(getattr(sg, name) is not None for name in dir(sg))
    assert {"verify", "Spherical", "InputError"} <= set(sg.__all__)
    with pytest.raises(AttributeError):
        _ = sg.no_such_name


def test_the_lazy_names_are_those_of_their_modules():
    assert sorted(sg._NUMERIC) == sorted(sg.media.__all__)
    assert sorted(sg._OUTPUT) == sorted(import_module("symgf._printing_and_running").__all__)


def test_a_pattern_does_not_import_sympy():
    script = """
import sys, symgf as sg
sphere = sg.LayeredSphere(sg.wavenumber(wavelength=1), [1, 1.1], ["pec", 4, 1])
sg.plot.pattern(sphere, sg.RingSlot(0.5))
print("numba" in sys.modules, "sympy" in sys.modules)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout.split() == ["True", "False"]


def test_a_proof_does_not_import_the_exporters_but_still_shows_in_a_notebook():
    script = """
import sys, symgf as sg
verdict = sg.verify(1, 2)
print("symgf.output" in sys.modules, "refuted" in verdict._repr_html_(), "refuted" in verdict._repr_latex_())
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout.split() == ["False", "True", "True"]
