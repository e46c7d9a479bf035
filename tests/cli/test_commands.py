import json
import os
import subprocess
import sys
from typing import NamedTuple

import pytest
from typer.testing import CliRunner

from symgf.cli.commands import app

HEADER = """import sympy as sp
import symgf as sg

x = sp.Symbol("x", positive=True)
paper = sg.Derivation("Über θ [bold]锥[/bold]")
"""
TRUE = HEADER + 'paper.claim("1", sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x), "∇ and θ \\x1b[31m")\n'
FALSE = TRUE + 'paper.claim("2.1", sp.sin(x).diff(x), -sp.cos(x))\npaper.claim("2.2", x, x)\n'


class Result(NamedTuple):
    returncode: int
    stdout: str
    stderr: str


@pytest.fixture
def symgf(tmp_path, monkeypatch):
    """Writes the files and runs the command: here, or in a new process if the terminal has an `encoding`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, encoding=None, **files):
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / f"{name}.py").write_bytes(data)
        if encoding is None:
            here = CliRunner().invoke(app, arguments, catch_exceptions=False)
            return Result(here.exit_code, here.stdout, here.stderr)
        there = subprocess.run(
            [sys.executable, "-m", "symgf", *arguments],
            env={**os.environ, "PYTHONIOENCODING": encoding},
            capture_output=True,
            encoding=encoding,
            check=False,
        )
        assert "Traceback" not in there.stderr
        return Result(there.returncode, there.stdout, there.stderr)

    return run


@pytest.mark.slow
def test_list(symgf):
    result = symgf("list")
    assert result.returncode == 0
    assert "identities" in result.stdout and "Pan Shenggen" in result.stdout


def test_a_true_file(symgf):
    result = symgf("verify", "a.py", a=TRUE)
    assert result.returncode == 0
    assert "Über θ [bold]锥[/bold]" in result.stdout
    assert "OK: 1 proved" in result.stdout
    assert "\x1b" not in result.stdout


def test_a_false_claim_shows_its_counterexample(symgf):
    result = symgf("verify", "a.py", a=FALSE)
    assert result.returncode == 1
    assert all(text in result.stdout for text in ("refuted", "at x=", "a sign is wrong", "FAILED at 2.1"))


def test_json_is_all_that_stdout_holds(symgf):
    erratum = (
        'print("noise")\npaper.erratum("3", (x, 2 * x), (x + x, 2 * x))\nsecond = sg.Derivation("Empty")\n'
    )
    result = symgf("verify", "a.py", "missing.py", "--json", a=FALSE + erratum)
    document = json.loads(result.stdout)
    first, second = document["derivations"]
    assert (first["name"], first["ok"], second["name"]) == ("a:paper", False, "a:second")
    assert [step["status"] for step in first["steps"]] == ["proved", "refuted", "proved", "proved"]
    assert first["steps"][3]["printed_status"] == "refuted"
    assert "x" in first["steps"][1]["point"]
    assert result.returncode == 2 and "missing.py" in document["errors"][0]


@pytest.mark.slow
def test_one_step_in_full(symgf):
    result = symgf("verify", "cone", "--step", "15b")
    assert result.returncode == 0
    assert all(text in result.stdout for text in ("printed", "refuted", "corrected", "Bessel: Wronskian"))
    parts = json.loads(symgf("verify", "a.py", "--step", "2", "--json", a=FALSE).stdout)
    assert [step["label"] for step in parts["derivations"][0]["steps"]] == ["2.1", "2.2"]


def test_several_processes_give_what_one_does(symgf):
    many = FALSE + 'f = sp.Function("f")\nfor j in range(12):\n    paper.claim(f"n{j}", f(x) ** j, f(x))\n'
    reports = [json.loads(symgf("verify", "a.py", "--json", "--jobs", jobs, a=many).stdout) for jobs in "12"]
    one, two = ([{**step, "seconds": 0} for step in report["derivations"][0]["steps"]] for report in reports)
    assert one == two and len(one) == 15


def test_a_timeout_leaves_the_other_steps_alone(symgf):
    endless = """
class endless(sp.Function):
    def _eval_evalf(self, prec):
        while True:
            pass
paper.claim("0", endless(x), 1, timeout=0.3)
paper.claim("1", x, x)
"""
    result = symgf("verify", "a.py", "--json", a=HEADER + endless)
    assert [step["status"] for step in json.loads(result.stdout)["derivations"][0]["steps"]] == [
        "undecided",
        "proved",
    ]
    assert result.returncode == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x = 1\n", "bad.py holds no derivation"),
        (HEADER + "1 / 0\n", "bad.py, line 6: ZeroDivisionError"),
        (HEADER + "def f():\n    return sg.Spherical().basis[0] + 1\nf()\n", "bad.py, line 7: InputError"),
        (HEADER + "raise SystemExit(0)\n", "bad.py, line 6: SystemExit"),
        ("x = 1\nif x\n", "bad.py, line 2: SyntaxError"),
        (HEADER.encode("utf-16")[:-1], "null bytes"),
    ],
)
def test_a_bad_file_is_named_and_the_others_still_run(symgf, content, message):
    result = symgf("verify", "bad.py", "good.py", bad=content, good=TRUE)
    assert result.returncode == 2
    assert message in result.stderr
    assert "OK: 1 proved" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere.py"], "no such file"),
        (["."], "is a directory"),
        (["a.py", "--step", "9"], "no step is labelled '9'"),
        (["a.py", "--timeout", "0"], "positive"),
    ],
)
def test_misuse(symgf, arguments, message):
    result = symgf("verify", *arguments, a=TRUE)
    assert result.returncode == 2 and message in result.stderr


def test_files_as_windows_saves_them(symgf, tmp_path):
    (tmp_path / "我的 文件").mkdir()
    (tmp_path / "我的 文件" / "neighbour.py").write_text("")
    text = "import neighbour\r\n" + TRUE.replace("\n", "\r\n")
    files = {f"我的 文件/锥 {name}": text.encode(name) for name in ("utf-8-sig", "utf-16")}
    files["declared"] = ("# coding: gbk\r\n" + HEADER.replace("Ü", "ü")).encode("gbk")
    files["western"] = HEADER.replace("θ", "µ–").replace("锥", "").encode("cp1252")
    result = symgf("verify", *(f"{name}.py" for name in files), **files)
    assert result.returncode == 0
    assert result.stdout.count("Über θ") == 2
    assert "über θ [bold]锥" in result.stdout and "Über µ–" in result.stdout


@pytest.mark.parametrize("encoding", ["ascii", pytest.param("cp1252", marks=pytest.mark.slow)])
def test_a_terminal_that_cannot_print_greek(symgf, encoding):
    result = symgf("verify", "a.py", "θ.py", encoding=encoding, a=TRUE)
    assert r"\u2207 and \u03b8" in result.stdout
    assert r"\u03b8.py: no such file" in result.stderr


def test_one_files_family_does_not_prove_anothers_claim(symgf, tmp_path):
    claim = 'paper.claim("1", f(x).diff(x, 2), -f(x))\n'
    family = (
        'import mpmath\nf = sp.Function("f")\n'
        'sg.register_family(sg.Family("sine", (x,), (1, 0, 1), [sg.Solution(f, mpmath.sin)]))\n'
    )
    (tmp_path / "library").mkdir()
    (tmp_path / "library" / "sines.py").write_text(HEADER + family, encoding="utf-8")
    generic, borrower = (
        HEADER + 'f = sp.Function("f")\n' + claim,
        HEADER + "from library.sines import f\n" + claim,
    )
    files = {"a": generic, "b": HEADER + family + claim, "c": generic, "d": borrower, "e": borrower}
    result = json.loads(
        symgf("verify", "--json", *(f"{name}.py" for name in files), encoding="utf-8", **files).stdout
    )
    statuses = [derivation["steps"][0]["status"] for derivation in result["derivations"]]
    assert statuses == ["refuted", "proved", "refuted", "proved", "proved"]
