"""Fill the templates. Each format escapes everything that its template does not mark as its own."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from importlib import metadata
from typing import Any

import jinja2
from markupsafe import Markup, escape

from ...algebra.latex import Printer
from ...algebra.typesetting import aligned
from ...proof.decide import Verdict
from ...proof.derivation import Derivation
from ...proof.reports import Report, Step
from .latex_text import cleaned, prose, standalone_math
from .mathml import mathml
from .outline import Display, Document, report_document, step_entry, unverified_document
from .prose import Math, Prose, details, mentioned_by
from .summary import summarise


class _Source(str):
    """Already in the format's own language."""


def _parts(value: object) -> Prose:
    return value if isinstance(value, list) else [str(value)]


def _html(value: object) -> str:
    if isinstance(value, Markup):
        return value
    source = "".join(mathml(p.tex) if isinstance(p, Math) else escape(cleaned(p)) for p in _parts(value))
    # A browser would start a line with the comma that follows a formula.
    return Markup(
        re.sub(r"<math>(?:(?!</math>).)*</math>[,.:;]", r'<span class="whole">\g<0></span>', source)
    )


def _tex(value: object) -> str:
    return value if isinstance(value, _Source) else prose(_parts(value))


def markdown_text(text: str) -> str:
    marked = re.sub(r"[\\`*_{}\[\]#|~$^]|^[-+=]|(?<=\d)[.)](?= |$)|:(?=\S)|@", r"\\\g<0>", cleaned(text))
    return marked.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _without_bars(tex: str) -> str:
    """One would end a table's cell."""
    return tex.replace(r"\|", r"\Vert{}").replace("|", r"\vert{}")


def _markdown(value: object) -> str:
    if isinstance(value, _Source):
        return value
    return "".join(
        f"${_without_bars(p.tex)}$" if isinstance(p, Math) else markdown_text(p) for p in _parts(value)
    )


def markdown_math(formula: Display, width: float, newline: str = "\n") -> str:
    return _Source(_without_bars(aligned(formula.lines(width), newline)))


# Braces and percent signs are LaTeX's own.
_TEX_DELIMITERS: dict[str, Any] = {
    f"{kind}_{end}_string": mark
    for kind, marks in {"block": "((* *))", "variable": "((( )))", "comment": "((= =))"}.items()
    for end, mark in zip(("start", "end"), marks.split(), strict=True)
}
_WRITERS: dict[str, Callable[[object], str]] = {"html": _html, "tex": _tex, "md": _markdown}


def _version() -> str:
    try:
        return metadata.version("symgf")
    except metadata.PackageNotFoundError:
        return "(not installed)"


@cache
def _template(name: str) -> jinja2.Template:
    language = name.split(".")[1]
    environment = jinja2.Environment(
        **(_TEX_DELIMITERS if language == "tex" else {}),
        loader=jinja2.PackageLoader("symgf.output.documents"),
        autoescape=language == "html",
        finalize=_WRITERS[language],
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(summarise=summarise, version=_version())
    environment.filters.update(
        source=_Source,
        mathml=lambda tex: Markup(mathml(tex, display=True)),
        tex_math=lambda tex: _Source(standalone_math(tex)),
        markdown_math=markdown_math,
    )
    return environment.get_template(name)


def rendered(documents: Sequence[Document], language: str) -> str:
    """The source of a report in "html", "tex" or "md"."""
    return _template(f"report.{language}.jinja").render(documents=documents)


def notebook_html(obj: Report | Derivation | Step | Verdict) -> str:
    template = _template("notebook.html.jinja")
    if isinstance(obj, Report | Derivation):
        return template.render(
            document=report_document(obj) if isinstance(obj, Report) else unverified_document(obj)
        )
    if isinstance(obj, Step):
        return template.render(entry=step_entry(obj))
    return template.render(status=str(obj.status), rows=details(obj, Printer(mentioned_by(obj))))
