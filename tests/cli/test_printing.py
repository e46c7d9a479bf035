import os
import sys

import pytest
from typer.testing import CliRunner

from symgf.cli.commands import app

TRUE = """import sympy as sp
import symgf as sg

x = sp.Symbol("x", positive=True)
paper = sg.Derivation("Über θ")
paper.claim("1", sp.exp(sp.I * x), sp.cos(x) + sp.I * sp.sin(x), "Euler's formula.")
"""
FALSE = TRUE + 'paper.claim("2", x, 2 * x)\n'


@pytest.fixture
def symgf(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, source=TRUE):
        (tmp_path / "a.py").write_text(source, encoding="utf-8")
        return CliRunner().invoke(app, arguments, catch_exceptions=False)

    return run


def test_latex_prints_one_step_of_a_bundled_derivation(symgf):
    result = symgf("latex", "cone", "--step", "15b")
    assert result.exit_code == 0
    pasted = [line for line in result.stdout.splitlines() if line and not line.startswith("%")]
    assert len(pasted) == 3 and pasted[1].endswith(r"= \frac{2}{\pi x} \tag{15b}")
    assert r"J_{\nu + 1}" not in pasted[1] and "% As printed (refuted)" in result.stdout


def test_latex_marks_a_false_step(symgf):
    result = symgf("latex", "a.py", "--convention", "engineering", source=FALSE)
    assert result.exit_code == 1 and "these steps fail, and are marked: 2" in result.stderr
    assert r"\mathrm{e}^{\mathrm{j} x}" in result.stdout and result.stdout.count(r"\textbf{(refuted)}") == 1
    unverified = symgf("latex", "a.py", "--no-verify", source=FALSE)
    assert unverified.exit_code == 0 and "(2) not verified" in unverified.stdout


def test_report_writes_every_derivation_of_a_file_in_each_format(symgf, tmp_path):
    source = FALSE + 'second = sg.Derivation("Appendix")\n'
    result = symgf("report", "a.py", "-o", "a.html", "-o", "a.MD", "-o", "a.tex", source=source)
    assert result.exit_code == 1
    for name in ("a.html", "a.MD", "a.tex"):
        text = (tmp_path / name).read_text(encoding="utf-8")
        assert "1 of 2 steps fails" in text and "Appendix" in text


def test_report_writes_a_pdf(symgf, tmp_path, need):
    need("pdflatex")
    assert symgf("report", "a.py", "-o", "a.pdf").exit_code == 0
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert sorted(os.listdir(tmp_path)) == ["a.pdf", "a.py"]


def test_steps_verified_in_other_processes_keep_their_equations(symgf):
    many = TRUE + "for j in range(2, 14):\n    paper.erratum(str(j), (x**j, x), (x**j, x**j), given=x > j)\n"
    one, two = (symgf("latex", "a.py", "--jobs", jobs, source=many).stdout for jobs in "12")
    assert one == two and "x^{13} = x^{13}" in two and "x > 13" in two


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("report a.py -o a.docx", "must end in one of .html, .tex, .pdf, .md"),
        ("report a.py -o nowhere/a.md", "there is no folder nowhere"),
        ("report a.py -o folder.md", "it is a folder"),
        ("report a.py -o a.pdf", "needs LaTeX"),
        ("report b.py -o a.md", "no such file"),
        ("latex a.py --step 9", "no step is labelled '9'"),
        ("latex a.py --convention j", "'physics', 'engineering'"),
        ("latex a.py --width 1", "at least 12"),
    ],
)
def test_misuse(symgf, tmp_path, monkeypatch, arguments, message):
    (tmp_path / "folder.md").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path))
    result = symgf(*arguments.split())
    assert result.exit_code == 2 and message in result.stderr and not result.stdout
    assert sorted(os.listdir(tmp_path)) == ["a.py", "folder.md"]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for LaTeX is a shell script")
def test_a_latex_that_fails_leaves_the_old_pdf(symgf, tmp_path, monkeypatch):
    (tmp_path / "pdflatex").write_text('#!/bin/sh\necho "! Stopped with $1."\nexit 1\n')
    (tmp_path / "pdflatex").chmod(0o755)
    (tmp_path / "a.pdf").write_text("old")
    monkeypatch.setenv("PATH", str(tmp_path))
    result = symgf("report", "a.py", "-o", "a.pdf", "--overwrite")
    assert result.exit_code == 2 and "pdflatex failed: Stopped with -no-shell-escape." in result.stderr
    assert (tmp_path / "a.pdf").read_text() == "old"
