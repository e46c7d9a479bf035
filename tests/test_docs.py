"""Every example in the README and the manual runs, and what they show is the real output.

A page's blocks run in order, in one namespace and one new folder. A block whose first line is a comment that
names a file is also added to that file. In shown output, ... stands for any text.
"""

import doctest
import linecache
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from click.testing import CliRunner
from nbclient import NotebookClient
from traitlets.config import Config

import symgf as sg
from symgf.algebra.theory import set_default_theory
from symgf.cli import main

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
CI = (ROOT / ".ci" / "run").read_text(encoding="utf-8")
# These install or take long. .ci/run does each.
LEFT_TO_CI = {
    "pip install -e .": 'pip install -e ".[dev]"',
    'pip install -e ".[dev]"': 'pip install -e ".[dev]"',
    'pip install -e ".[docs]"': 'pip install -e ".[dev]"',
    "symgf verify": 'symgf" verify |',
    "pytest": "\npytest",
    "sphinx-build -W docs build/site": "sphinx-build -W",
}
# These time the machine, take hours, or rewrite the checkout.
SCRIPT = re.compile(r"(?:\w+=\S+ )*python (?:-m )?((?:benchmarks|campaigns|docs|symgf\.)\S*)")


def blocks(page):
    found = re.findall(
        r"^```([^\n]*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )
    return [(language, text) for language, text in found if not language.startswith("{")]


class Reader:
    """Has a method for each language that a block may be in."""

    def __init__(self, page, capfd, monkeypatch, need):
        self.page, self.capfd, self.monkeypatch, self.need = page, capfd, monkeypatch, need
        self.names = {"__name__": "__main__"}

    def read(self, language, text):
        if named := re.match(r"[#!] (\w+\.\w+)\n", text):
            with open(named[1], "a", encoding="utf-8") as file:
                file.write(text)
        if not (named and language == "fortran"):
            getattr(self, language)(text)

    def tex(self, text):
        named = re.match(r"% (\w+\.\w+)\n", text)
        if named:
            Path(named[1]).write_text(text, encoding="utf-8")
        else:
            assert text in (ROOT / "examples" / "paper.tex").read_text(encoding="utf-8")

    def python(self, text):
        # As in a notebook, the source of each block can be found.
        name = f"<{self.page.name}, block {len(linecache.cache)}>"
        self.monkeypatch.setitem(linecache.cache, name, (len(text), None, text.splitlines(True), name))
        exec(compile(text, name, "exec"), self.names)

    def pycon(self, text):
        session = doctest.DocTestParser().get_doctest(text, self.names, self.page.name, None, 0)
        failed, tried = doctest.DocTestRunner(verbose=False, optionflags=FLAGS).run(
            session, clear_globs=False
        )
        assert tried and not failed
        self.names = session.globs

    def sh(self, text):
        for line in text.splitlines():
            for command in re.sub(r"\s+# .*", "", line).split(" && "):
                if command in LEFT_TO_CI and (command != "pytest" or self.page == README):
                    assert LEFT_TO_CI[command] in CI
                elif script := SCRIPT.match(command):
                    module = script[1].replace(".", "/")
                    assert any((ROOT / path).exists() for path in (script[1], module, f"{module}.py"))
                elif re.match("dask |.* --scheduler ", command):
                    # tests/parallel has the cluster. An unknown option fails even with --help.
                    assert self._run(f"{command} --help") == 0, command
                else:
                    # One step of the README's example is false.
                    has_slip = "notes.py" in command or "examples/paper.tex" in command
                    assert self._run(command) in ((0, 1) if has_slip else (0,)), command

    def console(self, text):
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
            self.capfd.readouterr()
            self._run(command)
            printed = self.capfd.readouterr().out
            assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed

    def _run(self, command):
        if command.startswith("dask "):
            name, *arguments = shlex.split(command)[1:]
            return CliRunner().invoke(import_module(f"distributed.cli.dask_{name}").main, arguments).exit_code
        if not command.startswith("symgf "):
            if (program := command.split()[0]) == "pytest":
                command = f"{shlex.quote(sys.executable)} -m {command}"
            else:
                self.need(program)
            return subprocess.run(command, shell=True, check=False).returncode
        if "fortran" in command and "--check" in command:
            self.need("gfortran")
        # In this process, which has already imported SymPy.
        self.monkeypatch.setattr(sys, "argv", shlex.split(command))
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code or 0


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.stem in ("sphere", "families")))
        for page in filter(blocks, PAGES)
    ],
)
@pytest.mark.full_hints
def test_examples(page, tmp_path, capfd, monkeypatch, need):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv("PYTEST_PLUGINS", "symgf.testing")
    reader = Reader(page, capfd, monkeypatch, need)
    try:
        for language, text in blocks(page):
            reader.read(language, text)
    finally:
        set_default_theory(sg.Theory())
        plt.close("all")


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("sh", "symgf verify no_such_file.py\n"),
        ("sh", "python benchmarks/no_such_file.py\n"),
        ("console", "$ symgf --version\nsymgf 0.0.0\n"),
        ("pycon", ">>> 1 + 1\n3\n"),
        ("", "symgf verify\n"),
    ],
)
def test_a_wrong_example_fails(language, text, capfd, monkeypatch, need):
    with pytest.raises((AssertionError, AttributeError)):
        Reader(README, capfd, monkeypatch, need).read(language, text)


def test_the_readme_shows_its_example_file_and_links_every_page():
    assert ("python", (ROOT / "examples" / "notes.py").read_text(encoding="utf-8")) in blocks(README)
    linked = set(re.findall(r"\(docs/([\w-]+)\.md\)", README.read_text(encoding="utf-8")))
    assert linked == {page.stem for page in PAGES[1:]} - {"index"}


def test_the_api_page_is_fresh_and_has_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    refreshed = runpy.run_path(ROOT / "docs" / "_tools" / "api.py")["refreshed"]
    assert refreshed(page) == page, "run: python docs/_tools/api.py"
    assert all(f"formulas.{name} -->" in page for name in sg.formulas.__all__ if name.islower())
    assert {name for name in sg.__all__ if callable(getattr(sg, name))} <= set(
        re.findall(r"\*\*`(\w+)", page)
    )


def test_each_picture_is_shown_and_has_an_example_that_draws_it():
    shown = {name for page in PAGES for name in re.findall(r"figures/(\w+)\.png", page.read_text("utf-8"))}
    assert shown == {path.stem for path in (ROOT / "docs" / "figures").iterdir()}
    assert shown <= {path.stem for path in (ROOT / "examples").glob("*.py")}


@pytest.mark.slow
def test_the_notebook_runs_in_a_kernel_and_its_results_display_themselves(tmp_path, monkeypatch):
    for variable in ("JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "examples" / "tutorial.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600, config=Config(KernelManager={"ip": "127.0.0.1"})).execute(
        cwd=tmp_path
    )
    outputs = {cell.id: cell.outputs for cell in notebook.cells if cell.cell_type == "code"}
    assert not [
        output.text for listed in outputs.values() for output in listed if output.get("name") == "stderr"
    ]
    assert r"\nabla \times \mathbf{N}" in outputs["field"][0].data["text/latex"]
    assert "times the right" in outputs["verdict"][0].data["text/html"]
    assert "<math" in outputs["report"][0].data["text/html"]
    assert "image/png" in outputs["plot"][-1].data
