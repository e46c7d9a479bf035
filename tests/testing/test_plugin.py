"""`assert_identity`, and the pytest plugin in a project of its own."""

import shutil
import tomllib
from importlib import metadata
from inspect import signature
from pathlib import Path
from unittest.mock import Mock

import pytest
import sympy as sp

import symgf as sg

pytest_plugins = ["pytester"]

x = sp.Symbol("x", positive=True)
HEADER = 'import sympy as sp\nimport symgf as sg\n\nx = sp.Symbol("x")\npaper = sg.Derivation("Notes")\n'
NOTES = (
    HEADER
    + """paper.claim("1", sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x))
paper.claim("15b.2", sp.Derivative(sp.cos(x), x), sp.sin(x), "The slope.")
paper.erratum("3", printed=(x, x), corrected=(x, x))
paper.claim("a::b", x, x)
"""
)
WITH_NEIGHBOUR = HEADER + 'from common import FACTOR\npaper.claim("1", FACTOR * x, {} * x)\n'


def test_assert_identity_returns_the_verdict():
    assert sg.testing.assert_identity(sp.sqrt(x**2 - 2 * x + 1), x - 1, given=[x > 1]).status == "proved"


def test_assert_identity_shows_the_counterexample_and_the_hint():
    with pytest.raises(AssertionError, match=r"(?s)refuted.*left side: Der.*at: x=.*hint: .*a sign is wrong"):
        sg.testing.assert_identity(sp.Derivative(sp.cos(x), x), sp.sin(x))


def test_assert_identity_fails_on_what_is_undecided():
    with pytest.raises(AssertionError, match=r"(?s)undecided.*reason: .*no limits"):
        sg.testing.assert_identity(sp.Integral(x, x), x**2 / 2)


def test_assert_identity_can_insist_on_a_proof():
    sides = sp.Integral(sp.exp(-(x**2)), (x, 0, 1)), sp.sqrt(sp.pi) * sp.erf(1) / 2
    assert sg.testing.assert_identity(*sides).status == "checked"
    with pytest.raises(AssertionError, match="checked, but not proved"):
        sg.testing.assert_identity(*sides, proved=True)


@pytest.fixture
def project(pytester, monkeypatch):
    """Runs pytest in a process of its own, with this plugin alone."""
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv("COLUMNS", "200")

    def run(files, *arguments):
        for name, text in files.items():
            (pytester.path / name).parent.mkdir(exist_ok=True)
            (pytester.path / name).write_text(text, encoding="utf-8")
        return pytester.runpytest_subprocess("-p", "symgf.testing", "--strict-markers", "-rA", *arguments)

    return run


def test_installing_symgf_installs_the_plugin():
    assert metadata.entry_points(group="pytest11", name="symgf")


def test_a_project_with_every_kind_of_file_under_xdist(project):
    files = {
        "derivation_notes.py": NOTES,
        "one/derivation_same.py": WITH_NEIGHBOUR.format(2),
        "one/common.py": "FACTOR = 2",
        "two/derivation_same.py": WITH_NEIGHBOUR.format(3),
        "two/common.py": "FACTOR = 3",
        "package/__init__.py": "",
        "package/common.py": "FACTOR = 4",
        "package/derivation_inside.py": WITH_NEIGHBOUR.format(4).replace("from common", "from .common"),
        "derivation_pair.py": HEADER
        + 'other = sg.Derivation("B")\nfor p in paper, other: p.claim("1", x, x)',
        "derivation_broken.py": HEADER + "1 / 0",
        "derivation_helpers.py": "import symgf",
        "derivation_test.py": "def test_ordinary(): assert 1 + 1 == 2",
        "notes.py": "raise SystemExit",
    }
    result = project(files, "--continue-on-collection-errors", "-p", "xdist.plugin", "-n", "1")
    result.assert_outcomes(passed=8, failed=2, errors=1, skipped=1)
    result.stdout.fnmatch_lines(
        [
            "*derivation_broken.py, line 6: ZeroDivisionError*",
            "the claim is refuted",
            "  at: x=*",
            "  hint: *a sign is wrong",
            "*derivation_notes.py, line 7: step 15b.2. The slope.",
            "the printed form is proved, though it should be refuted",
            "PASSED derivation_pair.py::other-1",
            "SKIPPED*derivation_helpers.py has no Derivation*",
        ]
    )


def test_node_ids_and_keywords_and_mutation(project):
    files = {"one/derivation_same.py": NOTES + 'print("ran")', "two/derivation_same.py": NOTES}
    chosen = ["one/derivation_same.py", "two/derivation_same.py::1", "two/derivation_same.py::a:b"]
    result = project(files, *chosen, "-s", "-k", "not 15b.2 and not erratum", "--symgf-mutate")
    result.assert_outcomes(passed=2, failed=2, deselected=2)
    result.stdout.fnmatch_lines(["the claim says nothing: both sides are the same expression*"])
    assert result.errlines.count("ran") == 1 and "ran" not in result.outlines


def test_a_project_without_derivations_imports_nothing(pytester, monkeypatch):
    """The plugin is loaded from where pyproject.toml would install it."""
    root = Path(__file__).parents[2]
    settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
    name = settings["project"]["entry-points"]["pytest11"]["symgf"]
    shutil.copytree(root / settings["tool"]["setuptools"]["package-dir"][name], pytester.path / name)
    test = """import sys

def test_modules():
    assert not {"symgf", "sympy", "numpy", "mpmath", "flint", "numba", "scipy", "typer"} & set(sys.modules)
"""
    pytester.makepyfile(test_own=test, derivation_rules="raise SystemExit", derivation_notes=NOTES)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    pytester.runpytest_subprocess("-p", name, "--ignore=derivation_notes.py").assert_outcomes(passed=1)
    pytester.runpytest_subprocess("-p", name, "derivation_notes.py::1").assert_outcomes(passed=1)


def test_no_step_and_no_ordinary_test_is_lost_and_other_files_are_left_alone(project):
    rebound = HEADER + 'paper.claim("1", x, 2)\npaper = sg.Derivation("B")\npaper.claim("1", x, x)\n'
    mixed = """paper.claim("1", x, x)
if x.is_symbol:
    def test_under_an_if(): assert 1 + 1 == 3
test_assigned = lambda: None
from shared import Inherited
"""
    files = {
        "derivation_mixed.py": HEADER + mixed,
        "shared.py": "import unittest\nclass Inherited(unittest.TestCase):\n    def test_it(self): pass\n",
        "rest/derivation_rebound.py": rebound,
        "rest/derivation_rules.py": "# Nothing to do with symgf.\nimport os\nraise SystemExit(3)",
        "rest/derivation_indirect.py": 'from prelude import *\npaper.claim("1", x, x)',
        "rest/prelude.py": HEADER,
        "package/__init__.py": "",
        "package/derivation_inside.py": rebound,
        "conftest.py": "import package.derivation_inside",
    }
    result = project(files, "derivation_mixed.py", "rest", "package")
    result.assert_outcomes(passed=6, failed=3)
    names = ("derivation_mixed.py::test_under_an_if", "*rebound.py::line5-1", "*inside.py::line5-1")
    result.stdout.fnmatch_lines([f"FAILED {name}*" for name in names])
    result.stdout.fnmatch_lines(["E*assert (1 + 1) == 3"])


def test_the_hooks_for_pytest_6_take_only_the_arguments_that_it_has(monkeypatch):
    monkeypatch.delattr(pytest, "version_tuple")
    config = Mock(getoption=lambda name: None)
    sg.testing.pytest_configure(config)
    for plugin in (sg.testing, *config.pluginmanager.register.call_args.args):
        for name in (name for name in dir(plugin) if name.startswith("pytest_")):
            assert set(signature(getattr(plugin, name)).parameters) <= {"path", "parent", "parser", "config"}
