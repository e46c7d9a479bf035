"""This manual's Sphinx extension: maths as MathML, which needs no download; the API; the navigation."""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any

from docutils import nodes

import symgf as sg
from symgf.media.core.medium import Medium
from symgf.output.documents.mathml import mathml

# Their methods are listed once, and not again under each subclass.
BASES = (Medium, sg.CoordinateSystem, sg.formulas.cone.ConicalModes)
METHODS = (FunctionType, property, cached_property, classmethod, staticmethod)


def _inline(writer: Any, node: nodes.math) -> None:
    writer.body.append(f'<span class="symgf">{mathml(node.astext())}</span>')
    raise nodes.SkipNode


def _display(writer: Any, node: nodes.math_block) -> None:
    formula = mathml(" ".join(node.astext().split()), display=True)
    writer.body.append(f'<div class="symgf"><div class="formula"><div>{formula}</div></div></div>')
    raise nodes.SkipNode


def _members(kind: type) -> list[str]:
    shared = {base for listed in BASES if listed is not kind for base in listed.__mro__}
    own = [base for base in kind.__mro__ if base.__module__.startswith("symgf.") and base not in shared]
    found = ((name, value) for base in own for name, value in vars(base).items() if not name.startswith("_"))
    return list({name: None for name, value in found if isinstance(value, METHODS) and value.__doc__})


def _entries(module: str, names: list[str]) -> Iterator[str]:
    yield f".. currentmodule:: {module}\n"
    for name in names:
        value = getattr(import_module(module), name)
        if inspect.isclass(value):
            members = ", ".join(_members(value))
            yield f".. autoclass:: {name}\n" + (f"   :members: {members}\n" if members else "")
        elif callable(value):
            yield f".. autofunction:: {name}\n"


def _listing(match: re.Match[str]) -> str:
    groups = {"output": sg._OUTPUT, "solvers": sg._NUMERIC}
    groups["symbolic"] = tuple(name for name in sg.__all__ if name not in (*sg._OUTPUT, *sg._NUMERIC))
    if match[1] in groups:
        lines = list(_entries("symgf", sorted(groups[match[1]])))
    elif match[1] == "medium":
        lines = list(_entries(Medium.__module__, ["Medium"]))
    else:
        lines = [f".. automodule:: {match[1]}\n", *_entries(match[1], import_module(match[1]).__all__)]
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
    source[0] = re.sub(r"<!-- api: (\S+) -->", _listing, source[0])


def _as_text(app: Any, what: str, name: str, value: Any, options: Any, lines: list[str]) -> None:
    """In our docstrings a bar is a modulus."""
    lines[:] = [line.replace("|", r"\|") for line in lines]


def setup(app: Any) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_inline, None), (_display, None))
    app.connect("source-read", _fill)
    app.connect("autodoc-process-docstring", _as_text)
    return {"parallel_read_safe": True}
