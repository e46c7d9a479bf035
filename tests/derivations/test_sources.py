"""A bundled derivation can be read from top to bottom, and each step is where it says it is."""

import ast
import re
import runpy
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from symgf.cli.loading import BUNDLED, load

ROOT = Path(__file__).parents[2]
SCOPES = ast.FunctionDef, ast.ClassDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp
STEP_METHODS = "claim", "define", "reading", "erratum", "approximation", "assume", "solve"


def module_level(node):
    for child in ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, SCOPES):
            yield from module_level(child)


def stored(*nodes):
    names = (node for root in nodes for node in (root, *module_level(root)) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store) and name.id != "_"]


def loop_variables(tree):
    return set(stored(*(node.target for node in module_level(tree) if isinstance(node, ast.For))))


@cache
def label_patterns(source):
    """By line, what the label of a step that is written out there must match."""
    tree, patterns = ast.parse(source), {}
    from_a_table = loop_variables(tree)
    for node in module_level(tree):
        if isinstance(node, ast.Call) and getattr(node.func, "attr", None) in STEP_METHODS:
            label, *sides = node.args[:3]
            parts = label.values if isinstance(label, ast.JoinedStr) else [label]
            pattern = "".join(re.escape(p.value) if isinstance(p, ast.Constant) else ".*" for p in parts)
            is_forwarded = sides and all(ast.unparse(side) in from_a_table for side in sides)
            if re.search(r"\w", pattern) and not is_forwarded:
                patterns[node.lineno] = pattern
    return patterns


def rebound(source):
    """Names that take two meanings. Several loops may share a variable."""
    tree = ast.parse(source)
    names = Counter(loop_variables(tree))
    for node in module_level(tree):
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign):
            names.update(stored(node))
        elif isinstance(node, ast.FunctionDef | ast.ClassDef | ast.alias):
            names[getattr(node, "asname", None) or node.name] += 1
    return [name for name, count in names.items() if count > 1]


@pytest.mark.parametrize("name", BUNDLED)
def test_each_step_reports_the_line_that_states_it(name, stated):
    for label, step in stated(name).items():
        file, _, line = step.location.rpartition(", line ")
        assert Path(file).parent.name == name, step.location
        pattern = label_patterns(Path(file).read_text(encoding="utf-8")).get(int(line))
        assert pattern and re.fullmatch(pattern, label), f"{label}: {step.location}"


@pytest.mark.parametrize(
    "source",
    [
        "for name, lhs, rhs in CLAIMS: paper.claim(f'solver.{name}', lhs, rhs)",
        "for label in LABELS: paper.claim(label, x, y)",
        "def state(lhs, rhs): paper.claim('1', lhs, rhs)",
    ],
)
def test_a_table_or_a_helper_does_not_count_as_stating_a_step(source):
    assert label_patterns(source) == {}


def test_no_letter_is_rebound():
    assert rebound("from m import j\nT = 1\nfor j in J: T = 2\nfor w in W: pass\nfor w in W: pass") == [
        "j",
        "T",
    ]
    files = (ROOT / "derivations").rglob("*.py")
    assert {file: names for file in files if (names := rebound(file.read_text(encoding="utf-8")))} == {}


def test_a_section_is_a_derivation_file_of_its_own():
    (section,) = load(str(ROOT / "derivations" / "cone" / "part1_potential.py"))
    assert section.derivation.labels == ["1", "1.2", "1.3", "2a", "2a.2", "2b", "2b.2"]


@pytest.mark.slow
def test_the_manuals_errata_are_those_of_the_derivations():
    tool = runpy.run_path(str(ROOT / "docs" / "_tools" / "errata.py"))
    assert tool["PAGE"].read_text(encoding="utf-8") == tool["page"](), "run python docs/_tools/errata.py"
