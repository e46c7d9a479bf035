"""The public names of `output`. The package imports this on first use."""

from .output._accuracy import Accuracy
from .output._evaluate import evaluate
from .output._export import Code, export
from .output._lambdify import NumericFunction, lambdify
from .output._latex import latex
from .output._report import write_report

__all__ = ["Accuracy", "Code", "NumericFunction", "evaluate", "export", "lambdify", "latex", "write_report"]
