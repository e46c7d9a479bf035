"""No command replaces a file that symgf did not write, or that was edited since."""

import errno
import os
from pathlib import Path

import pytest
import sympy as sp
from typer.testing import CliRunner

import symgf as sg
from symgf.cli.commands import app

x = sp.Symbol("x", real=True)
RELEASED = Path(__file__).parents[1] / "data" / "released"
SOURCE = "import symgf as sg\npaper = sg.Derivation('Notes')\npaper.claim('1', 1, 1)\n"


def titled(title):
    paper = sg.Derivation(title)
    paper.claim("1", 2 * x, x + x)
    return paper.run()


@pytest.mark.parametrize("suffix", ["html", "tex", "md", pytest.param("pdf", marks=pytest.mark.slow)])
def test_a_report_replaces_only_its_own_unedited_file(suffix, tmp_path, need):
    if suffix == "pdf":
        need("pdflatex")
    first = sg.write_report(titled("First θ"), path := tmp_path / f"paper.{suffix}").read_bytes()
    own = sg.write_report(report := titled("Second"), path).read_bytes()
    assert own != first
    middle = len(own) // 2
    for foreign in (b"Years of work\n", b"", own + b"More\n", own[:middle] + b"!" + own[middle:]):
        path.write_bytes(foreign)
        with pytest.raises(sg.InputError, match="overwrite=True"):
            sg.write_report(report, path)
        assert path.read_bytes() == foreign
    assert b"Checksum" in sg.write_report(report, path, overwrite=True).read_bytes()
    assert os.listdir(tmp_path) == [path.name]


def test_a_report_is_still_its_own_with_other_line_endings_and_behind_a_link(tmp_path):
    path = sg.write_report(titled("First"), tmp_path / "paper.md")
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    path.chmod(0o640)
    (link := tmp_path / "link.md").symlink_to(path)
    sg.write_report(titled("Second"), link)
    assert link.is_symlink() and b"Second" in path.read_bytes() and path.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_write_loses_nothing(step, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "paper.tex").write_text("Years of work")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(sg.InputError, match="No space left"):
        sg.write_report(titled("First"), path, overwrite=True)
    assert path.read_text() == "Years of work" and os.listdir(tmp_path) == [path.name]


@pytest.mark.parametrize(
    ("arguments", "name"),
    [(["report", "notes.py", "-o", "a.md", "-o", "paper.tex"], "paper.tex"), (["new", "own.py"], "own.py")],
)
def test_the_commands(arguments, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("notes.py").write_text(SOURCE)
    Path(name).write_text("Years of work")
    refusal = CliRunner().invoke(app, arguments)
    assert refusal.exit_code == 2 and "--overwrite" in refusal.stderr
    assert Path(name).read_text() == "Years of work" and set(os.listdir()) == {name, "notes.py"}
    assert CliRunner().invoke(app, [*arguments, "--overwrite"]).exit_code == 0
    assert "symgf" in Path(name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("language", "suffix"), [("c", "[ch]"), ("fortran", "f90"), ("octave", "m"), ("python", "py")]
)
def test_files_that_the_first_release_exported_are_recognised(language, suffix, tmp_path):
    (stored,) = RELEASED.glob(f"*.{suffix}.txt")
    path = tmp_path / stored.stem
    path.write_bytes(stored.read_bytes().replace(b"square", b"Square", 1))
    with pytest.raises(sg.InputError, match="edited since"):
        sg.export((x,), x**3, language, name="square", directory=tmp_path)
    path.write_bytes(stored.read_bytes())
    sg.export((x,), x**3, language, name="square", directory=tmp_path)
    assert path.read_bytes() != stored.read_bytes()
