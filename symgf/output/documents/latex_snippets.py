"""`symgf.latex`: formulas, verdicts and derivations, ready to paste."""

import re
import textwrap
from collections.abc import Iterator

import sympy as sp

from ..._errors import InputError
from ...algebra.fields import Abbreviation
from ...algebra.latex import PAGE_WIDTH, Printer, imaginary_unit, where_clause
from ...algebra.theory import Theory
from ...algebra.tree import contains
from ...algebra.typesetting import UNLIMITED, Line, aligned, broken, rows_of, width_of
from ...proof.decide import Verdict
from ...proof.derivation import Derivation
from ...proof.reports import Report, Step
from ...proof.solving import Solved
from .latex_text import escaped, in_math
from .outline import (
    Display,
    Document,
    Entry,
    Statement,
    printable,
    report_document,
    step_entry,
    unverified_document,
)
from .prose import Math, details, mentioned_by

# In ems. Arbitrary.
_NARROWEST = 12
# A longer equation may break across pages. Arbitrary.
_LINES_KEPT_TOGETHER = 8


def latex(
    obj: object,
    convention: str | None = None,
    *,
    width: float | None = PAGE_WIDTH,
    where: bool | None = None,
    theory: Theory | None = None,
) -> str:
    """LaTeX as an author would write it, for a document that uses amsmath and amssymb.

    Parameters
    ----------
    obj
        An expression, relation, vector, dyadic, matrix, verdict or step gives one formula, for math mode.
        A derivation or a report gives one displayed equation for each step.
    convention
        "physics" prints the imaginary unit as i, and "engineering" as j. No sign changes. By default it is
        a derivation's own, and otherwise "physics".
    width
        Lines are broken to this many ems. None keeps each formula on one line.
    where
        Add the definitions of named quantities. By default a derivation or a report has them, and so
        has what `solve` returns.
    theory
        Its families give the names of their functions. A step, a derivation or a report has its own.
    """
    require_options(convention, width)
    limit = UNLIMITED if width is None else float(width)
    if isinstance(obj, Report | Derivation):
        document = (
            report_document(obj, convention)
            if isinstance(obj, Report)
            else unverified_document(obj, None, convention)
        )
        return equations(document, limit, where is not False)
    if isinstance(obj, Step):
        entry = step_entry(obj, convention)
        is_defined = obj.kind == "solution" if where is None else where
        return aligned([*_in_full(entry, limit), *(_definitions(entry, limit) if is_defined else ())])
    if isinstance(obj, Verdict):
        return aligned(list(_verdict(obj, convention or "physics", limit)))
    if isinstance(obj, Solved):
        values = [sp.Eq(*item, evaluate=False) for item in obj.items()]
        printer = Printer(values, convention or "physics", limit, theory=theory)
        lines = [line for value in values for line in broken(printer.box(value), limit)]
        return aligned(lines + printer.where_lines() * (where is not False))
    try:
        node = printable(obj)
    except InputError as error:
        mend = " Parse it with sympy.sympify first." if isinstance(obj, str) else ""
        raise InputError(f"latex cannot print this: {str(error).rstrip('.')}.{mend}") from None
    printer = Printer([node], convention or "physics", limit, theory=theory)
    if where is None:
        where = contains(node, Abbreviation)
    return aligned(printer.with_definitions(node) if where else broken(printer.box(node), limit))


def require_options(convention: str | None, width: float | None) -> None:
    if convention is not None:
        imaginary_unit(convention)
    if width is not None and not (isinstance(width, int | float) and width >= _NARROWEST):
        raise InputError(f"width = {width!r} must be a number of ems, at least {_NARROWEST}")


def _verdict(verdict: Verdict, convention: str, width: float) -> Iterator[Line]:
    yield Line(0, rf"\textbf{{{verdict.status}}}")
    printer = Printer(mentioned_by(verdict), convention)
    for heading, prose in details(verdict, printer):
        line, indent = in_math(f"{heading}: "), 1
        for part in prose:
            texts = (
                [part.tex] if isinstance(part, Math) else map(in_math, re.findall(r"\S{1,30}\s*|\s+", part))
            )
            for tex in texts:
                if width_of(line + tex) + indent > width and not tex.startswith(r"\text{,"):
                    yield Line(indent, line)
                    line, indent = "", 2
                is_text = re.search(r"\\text\{[^{}]*\}$", line) and tex.startswith(r"\text{")
                line = line[:-1] + tex.removeprefix(r"\text{") if is_text else line + tex
        yield Line(indent, line)


def _stated(form: Statement, width: float, problem: Display | None = None) -> list[Line]:
    """An equation that is not known to hold says so, where a reader will see it."""
    lines = (problem or form.equation).lines(width)
    if form.conditions:
        lines += [Line(indent + 2, tex) for indent, tex in form.conditions.lines(width - 2)]
    return lines + [Line(2, rf"\textbf{{({form.status})}}")] * (form.status in ("refuted", "undecided"))


def _in_full(entry: Entry, width: float) -> list[Line]:
    """A solution follows its conditions, and a claim's laws follow it."""
    lines = _stated(entry.form, width, entry.problem)
    solution = entry.form.equation if entry.step.values else None
    for words, formula in (("so that", solution), ("under the laws", entry.laws)):
        if formula is not None:
            lines += [
                Line(0, rf"\text{{{words}}}"),
                *(Line(n + 1, tex) for n, tex in formula.lines(width - 1)),
            ]
    return lines


def _definitions(entry: Entry, width: float) -> list[Line]:
    return where_clause([line for formula in entry.where for line in formula.lines(width - 1)])


def _display(lines: list[Line], tag: str | None = None) -> str:
    label = "" if tag is None else rf" \tag{{{escaped(tag)}}}"
    if len(lines) == 1:
        return f"\\begin{{equation*}}\n{lines[0].tex}{label}\n\\end{{equation*}}"
    end = r" \displaybreak[0]" * (len(lines) > _LINES_KEPT_TOGETHER) + " \\\\\n"
    return f"\\begin{{align*}}\n{end.join(rows_of(lines))}{label}\n\\end{{align*}}"


def _comment(text: str) -> str:
    return textwrap.indent(text, "% ")


def equations(document: Document, width: float, where: bool) -> str:
    """Each step's verdict and sentence are a comment, as is the form that an erratum refutes."""
    blocks = [_comment(escaped(document.title))]
    for entry in document.entries:
        step = entry.step
        parts = [_comment(escaped(f"({step.label}) {entry.form.status}. {step.note}".strip()))]
        for word, citations in (("Uses", entry.uses), ("Assumes", entry.assumptions)):
            labels = ", ".join(f"({citation.label})" for citation in citations)
            parts += [_comment(escaped(f"{word} {labels}."))] * bool(citations)
        if entry.time_factor:
            parts.append(f"With the time factor ${entry.time_factor.tex}$,")
        if entry.printed:
            printed = _display(_stated(entry.printed, width))
            parts.append(_comment(f"As printed ({entry.printed.status}):\n{printed}\nCorrected:"))
        if step.source is not None and step.lhs is None:
            parts.append(_comment(escaped(f"{step.location}. {step.verdict.reason or ''}")))
        else:
            parts.append(_display(_in_full(entry, width), step.label))
        if where and entry.where:
            parts += ["where", _display([line for item in entry.where for line in item.lines(width)])]
        blocks.append("\n".join(parts))
    return "\n\n".join(blocks)


def notebook_latex(obj: object) -> str:
    return latex(obj) if isinstance(obj, Report | Derivation) else rf"$\displaystyle {latex(obj)}$"
