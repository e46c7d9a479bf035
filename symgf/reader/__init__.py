"""Read LaTeX and Markdown: a formula as SymPy, and a file as a derivation."""

from .formula import from_latex
from .paper import read

__all__ = ["from_latex", "read"]
