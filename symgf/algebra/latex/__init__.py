"""The LaTeX printer."""

from .definitions import needs_definition
from .fields import without_indices
from .functions import OPERATORS
from .printer import PAGE_WIDTH, Printer, for_notebook, for_sympy, imaginary_unit, where_clause

__all__ = [
    "OPERATORS", "PAGE_WIDTH", "Printer", "for_notebook", "for_sympy", "imaginary_unit", "needs_definition",
    "where_clause", "without_indices",
]  # fmt: skip
