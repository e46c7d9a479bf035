"""Documents, numeric functions and exported code. `symgf` imports this on first use of one of its names."""

from .documents import latex, write_report
from .evaluation import Accuracy, evaluate
from .exporting import Code, export
from .numeric_function import NumericFunction, lambdify

__all__ = ["Accuracy", "Code", "NumericFunction", "evaluate", "export", "lambdify", "latex", "write_report"]
