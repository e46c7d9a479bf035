"""The value of a tree at a point, as an Arb ball that encloses it."""

from .branch_cuts import as_complex
from .derivatives import FiniteDifference, Otherwise
from .evaluator import Evaluator
from .modes import first_roots
from .range_conditions import Throughout
from .straight_line_code import straight_line
from .values import as_floats, as_sympy_number

__all__ = [
    "Evaluator", "FiniteDifference", "Otherwise", "Throughout", "as_complex", "as_floats", "as_sympy_number",
    "first_roots", "straight_line",
]  # fmt: skip
