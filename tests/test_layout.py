"""Imports point down the layers and go through interfaces, and no subpackages form a cycle."""

import ast
import subprocess
import sys
from collections import defaultdict
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import pytest

import symgf as sg

ROOT = Path(__file__).parents[1]
LAYERS = [
    {"testing"},
    {"cli", "plot", "__main__"},
    {"derivations"},
    {"__init__", "_symbolic"},
    {"media"},
    {"kernels"},
    {"output", "reader"},
    {"proof"},
    {"formulas"},
    {"algebra"},
    {"numerics"},
    {"parallel"},
    {"_sympy", "_import_hook", "_files"},
    {"_errors", "_caching", "_locks", "_public"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
MOST_FILES = 24


def sources():
    """The text of each module, by the parts of its name. A package's own ends in `__init__`."""
    found = {}
    for prefix, folder in ((), "symgf"), (("symgf",), "derivations"):
        for path in (ROOT / folder).rglob("*.py"):
            found[(*prefix, *path.relative_to(ROOT).with_suffix("").parts)] = path.read_text(encoding="utf-8")
    return found


@cache
def parsed(text):
    return ast.parse(text)


@cache
def imports(module, text):
    """Each (source, name), also inside functions and for types only."""
    found = []
    for node in ast.walk(parsed(text)):
        if isinstance(node, ast.Import):
            found += [(tuple(alias.name.split(".")), "") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), ".".join(module[:-1]))
            found += [(tuple(source.split(".")), alias.name) for alias in node.names]
    return found


def interface(text):
    listed = (node.value for node in parsed(text).body if ast.unparse(node).startswith("__all__ = "))
    return next(map(ast.literal_eval, listed), [])


def faults(modules):
    packages = {module[:-1] for module in modules}
    offered = {package: interface(modules.get((*package, "__init__"), "")) for package in packages}
    edges = defaultdict(set)
    for module, text in modules.items():
        for source, name in imports(module, text):
            if source[0] != "symgf":
                continue
            where = f"{'.'.join(module)} imports {'.'.join(source)}: {name}"
            target = (*source, name) if (*source, name) in {*modules, *packages} else source
            target = (*target, "__init__") if target in packages else target
            if DEPTH[target[1]] < DEPTH[module[1]]:
                yield f"upwards: {where}"
            home = source if source in packages else source[:-1]
            is_inside, is_public = module[: len(home)] == home, home == ("symgf", "formulas")
            if not (is_inside or is_public or (source == home and name in ("*", *offered[home]))):
                yield f"past an interface: {where}"
            if name.startswith("_") and not name.endswith("__"):
                yield f"a private name: {where}"
            if module[1] == "derivations" and target[1] not in ("__init__", "formulas", "derivations"):
                yield f"not public: {where}"
            fork = next((i for i, (a, b) in enumerate(zip(module, target, strict=False)) if a != b), 0)
            # A package's `__init__` only gathers what is in it.
            if fork > 1 and module[fork] != "__init__":
                edges[module[: fork + 1]].add(target[: fork + 1])
    for package in packages:
        reached, front = set(), edges[package]
        while front:
            reached |= front
            front = {following for each in front for following in edges[each]} - reached
        if package in reached:
            yield f"a cycle through {'.'.join(package)}"


def test_the_tree_keeps_its_rules():
    assert list(faults(sources())) == []


@pytest.mark.parametrize(
    ("module", "line", "fault"),
    [
        ("numerics.balls.new", "from ...algebra.tree import add", "upwards"),
        ("proof.new", "from ..algebra.tree.nodes import add", "past an interface"),
        ("proof.new", "from ..algebra.tree import nodes", "past an interface"),
        ("proof.new", "import symgf.algebra.tree.nodes", "past an interface"),
        ("algebra.tree.new", "from .nodes import _hidden", "a private name"),
        ("algebra.tree.new", "def f():\n    from ..latex import Printer", "a cycle"),
        ("media.core.new", "from ..sphere import LayeredSphere", "a cycle"),
        ("derivations.new", "from symgf.algebra.tree import add", "not public"),
    ],
)
def test_a_broken_rule_is_noticed(module, line, fault):
    found = faults({**sources(), ("symgf", *module.split(".")): line})
    assert any(each.startswith(fault) for each in found)


def test_no_folder_is_crowded():
    folders = [folder for top in ("symgf", "derivations") for folder in (ROOT / top).glob("**/")]
    counts = {str(folder.relative_to(ROOT)): len([*folder.glob("*.py")]) for folder in folders}
    assert {folder: count for folder, count in counts.items() if count > MOST_FILES} == {}


def test_no_name_of_an_interface_hides_a_module():
    modules = sources()
    for module, text in modules.items():
        if module[-1] == "__init__":
            package = module[:-1]
            names = [name for source, name in imports(module, text) if source != package]
            assert [name for name in names if (*package, name) in modules] == []


def test_libraries_stay_in_their_layers():
    for module, text in sources().items():
        for source, name in imports(module, text):
            assert source[0] != "sympy" or module[1] not in ("numerics", "kernels", "media"), module
            assert (*source, name) != ("functools", "cached_property"), "it can deadlock; use symgf._caching"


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


def test_a_proof_does_not_import_numba():
    script = "import sys, sympy, symgf; symgf.verify(sympy.jn(0, 1), 1); print('numba' in sys.modules)"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout.split() == ["False"]
