"""Derivations as LaTeX, HTML, Markdown and PDF."""

from .formats import notebook_html
from .latex_snippets import equations, latex, notebook_latex, require_options
from .outline import of_report, of_stated
from .report import require_writable, write_report

__all__ = [
    "equations", "latex", "notebook_html", "notebook_latex", "of_report", "of_stated", "require_options",
    "require_writable", "write_report",
]  # fmt: skip
