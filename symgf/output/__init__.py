"""Documents, numeric functions and exported code. `symgf` imports this on first use of one of its names."""

from .documents import latex, write_report
from .evaluation import Accuracy, evaluate
from .exporting import Code, export
from .numeric_function import NumericFunction, lambdify
from .tables import TableCode

__all__ = [
    "Accuracy", "Code", "NumericFunction", "TableCode", "evaluate", "export", "lambdify", "latex",
    "write_report",
]  # fmt: skip
