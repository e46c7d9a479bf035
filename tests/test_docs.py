"""Every example in the manual runs, and the README shows the real output."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import symgf as sg

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def python(*arguments):
    environment = {**os.environ, "PYTHONUTF8": "1", "COLUMNS": "100"}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=ROOT, env=environment, capture_output=True, encoding="utf-8", check=False
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_examples(page):
    result = python("-c", "\n".join(blocks(page, "python")))
    assert result.returncode == 0, result.stderr


def test_the_readme_shows_the_example_file_and_its_output():
    assert blocks(PAGES[0], "python") == [(ROOT / "examples" / "notes.py").read_text(encoding="utf-8")]
    command, shown = blocks(PAGES[0], "console")[0].split("\n", 1)
    assert python("-m", *command.split()[1:]).stdout.split() == shown.split()


def test_the_readmes_solver_prints_what_it_shows():
    (transcript,) = blocks(PAGES[0], "pycon")
    example = doctest.DocTestParser().get_doctest(transcript, {"sg": sg}, "README", None, 0)
    assert tuple(doctest.DocTestRunner().run(example)) == (0, 3)
