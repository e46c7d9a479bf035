"""This manual's Sphinx extension: maths as MathML, which needs no download; the API; the navigation."""

import inspect
import re
from pathlib import Path
from typing import Any

import api
from docutils import nodes

from symgf.output.documents.mathml import mathml


def _inline(writer: Any, node: nodes.math) -> None:
    writer.body.append(f'<span class="symgf">{mathml(node.astext())}</span>')
    raise nodes.SkipNode


def _display(writer: Any, node: nodes.math_block) -> None:
    formula = mathml(" ".join(node.astext().split()), display=True)
    writer.body.append(f'<div class="symgf"><div class="formula"><div>{formula}</div></div></div>')
    raise nodes.SkipNode


def _docstrings(block: re.Match[str]) -> str:
    """Autodoc's directives for a group of the API page."""
    module, entries = api.listing(block[1])
    lines = [f".. {'currentmodule' if module == 'symgf' else 'automodule'}:: {module}\n"]
    for name, value, members in entries:
        option = f"   :members: {', '.join(members)}\n" if members else ""
        lines.append(f".. auto{'class' if inspect.isclass(value) else 'function'}:: {name}\n{option}")
    return "```{eval-rst}\n" + "\n".join(lines) + "```"


def _navigation() -> str:
    """From the README's table, in which a bold row starts a group."""
    table = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8").partition("## Manual")[2]
    trees = []
    for caption, rows in re.findall(r"\*\*(.+?)\*\*([^*]*)", table):
        pages = "\n".join(re.findall(r"\(docs/([\w-]+)\.md\)", rows))
        trees.append(f"```{{toctree}}\n:hidden:\n:caption: {caption}\n{pages}\n```")
    return "\n\n".join(trees)


def _fill(app: Any, page: str, source: list[str]) -> None:
    """Comments mark the places, so that the pages stay plain Markdown."""
    source[0] = re.sub("<!-- navigation -->", lambda _: _navigation(), source[0])
    source[0] = api.BLOCK.sub(_docstrings, source[0])


def _as_text(app: Any, what: str, name: str, value: Any, options: Any, lines: list[str]) -> None:
    """In our docstrings a bar is a modulus."""
    lines[:] = [line.replace("|", r"\|") for line in lines]


def setup(app: Any) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_inline, None), (_display, None))
    app.connect("source-read", _fill)
    app.connect("autodoc-process-docstring", _as_text)
    return {"parallel_read_safe": True}
