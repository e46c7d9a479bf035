"""A table as a file of data, and its evaluator as code."""

from .exporting import TableCode, export_table
from .translation import Evaluator

__all__ = ["Evaluator", "TableCode", "export_table"]
