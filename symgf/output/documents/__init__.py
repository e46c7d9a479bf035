"""Derivations as LaTeX, HTML, Markdown and PDF."""

from .formats import notebook_html, rendered
from .latex_snippets import equations, latex, notebook_latex, require_options
from .outline import report_document, unverified_document
from .python_steps import python_source
from .report import require_writable, write_report

__all__ = [
    "equations", "latex", "notebook_html", "notebook_latex", "python_source", "rendered", "report_document",
    "require_options", "require_writable", "unverified_document", "write_report",
]  # fmt: skip
