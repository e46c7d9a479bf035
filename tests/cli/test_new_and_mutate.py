import ast
import json
import os

import pytest
from typer.testing import CliRunner

from symgf.cli.commands import app

WEAK = """import sympy as sp
import symgf as sg

x, y = sp.symbols("x y")
paper = sg.Derivation("Weak")
paper.claim("1", sp.Derivative(x**2 + y, x), 2 * x)
paper.claim("2", sp.sin(x) - sp.sin(x))
"""


@pytest.fixture
def symgf(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "weak.py").write_text(WEAK)
    return lambda *arguments: CliRunner(env={"COLUMNS": "200"}).invoke(app, arguments, catch_exceptions=False)


def test_a_new_file_verifies_and_notices_every_slip_tried(symgf):
    assert "symgf verify papers/derivation_notes.py" in symgf("new", "papers/derivation_notes.py").stdout
    result = symgf("verify", "papers/derivation_notes.py", "--mutate")
    assert result.exit_code == 0
    assert "60 killed" in result.stdout and "--mutants all" in result.stdout and "still" not in result.stdout


@pytest.mark.parametrize("stem", ['a"); raise SystemExit("', "it's {title} \\N", '\'"""\nb', "锥 [red]θ"])
def test_a_new_files_name_is_text(symgf, tmp_path, stem):
    assert symgf("new", f"{stem}.py").exit_code == 0
    tree = ast.parse((tmp_path / f"{stem}.py").read_bytes())
    (call,) = [
        node for node in ast.walk(tree) if getattr(getattr(node, "func", 0), "attr", 0) == "Derivation"
    ]
    assert call.args[0].value == stem[0].upper() + stem[1:]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("weak.py", "exists"),
        ("link.py", "exists"),
        ("weak.py/inside.py", "cannot write"),
        ("notes.txt", "must end in .py"),
        ("sympy.py", "would hide"),
    ],
)
def test_new_replaces_nothing(symgf, tmp_path, name, message):
    (tmp_path / "link.py").symlink_to("nowhere.py")
    result = symgf("new", name)
    assert result.exit_code == 2 and message in result.stderr
    assert (
        sorted(os.listdir(tmp_path)) == ["link.py", "weak.py"] and (tmp_path / "weak.py").read_text() == WEAK
    )


def test_only_mutation_fails_a_claim_that_says_nothing(symgf):
    assert symgf("verify", "weak.py").exit_code == 0
    result = symgf("verify", "weak.py", "--mutate")
    assert result.exit_code == 1
    assert all(
        text in result.stdout for text in ("still holds: y is doubled", "weak.py, line 7", "FAILED at 2")
    )
    assert "--mutants all" not in result.stdout


def test_one_step_with_survivors_passes(symgf):
    result = symgf("verify", "weak.py", "--mutate", "--step", "1", "--mutants", "all")
    assert result.exit_code == 0 and "still holds: y changes sign" in result.stdout


def test_json_is_the_same_in_other_processes(symgf):
    command = ["verify", "weak.py", "--mutate", "--mutants=7", "--json"]
    here, there = (json.loads(symgf(*command, f"--jobs={jobs}").stdout) for jobs in (1, 2))
    (first, second), theirs = (document["derivations"][0]["steps"] for document in (here, there))
    assert [step["mutation"] for step in theirs] == [first["mutation"], second["mutation"]]
    assert first["ok"] and sum(first["mutation"]["counts"].values()) == first["mutation"]["tried"] == 7
    assert not second["ok"] and second["status"] == "proved" and "0 = 0" in second["mutation"]["vacuous"]


@pytest.mark.parametrize("options", ["--mutants=5", "--mutate --mutants=0", "--mutate --mutants=some"])
def test_a_bad_count_of_mutants(symgf, options):
    result = symgf("verify", "weak.py", *options.split())
    assert result.exit_code == 2 and "--mutants" in result.stderr
