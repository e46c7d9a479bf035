"""The methods by which SymPy and Jupyter print and evaluate our nodes.

They are attached here, so that no node knows the printer or the evaluator. Those load on first use.
"""

from typing import Any

from .fields import Coordinate, Field, ModeSum
from .functions import Tabulated


def _latex(node: Any, printer: Any, exp: str | None = None) -> str:
    from .latex import for_sympy

    return for_sympy(node, printer, exp)


def _repr_latex(node: Any) -> str:
    from .latex import for_notebook

    return for_notebook(node)


def _eval_evalf(node: Any, prec: int) -> Any:
    from .balls import as_sympy_number

    return as_sympy_number(node, prec)


def attach() -> None:
    for node_type in (Coordinate, Field, ModeSum, Tabulated):
        node_type._latex = _latex
    Field._repr_latex_ = _repr_latex
    Tabulated._eval_evalf = _eval_evalf
