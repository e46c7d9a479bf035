"""The components of a formula, their values in Arb, and the accuracy of a numeric function."""

from .accuracy import Accuracy, Range, ranges_of, worst_error
from .arguments import (
    Requirement,
    Type,
    as_doubles,
    common_shape,
    described,
    in_order,
    requirements_of,
    typed,
)
from .conditions import Condition
from .formula import Formula, Refuted, formula_of, symbols_in, with_steps_outside
from .precise import NoValue, Precise, without_zeros
from .values import evaluate, exact, require_digits

__all__ = [
    "Accuracy", "Condition", "Formula", "NoValue", "Precise", "Range", "Refuted", "Requirement", "Type",
    "as_doubles", "common_shape", "described", "evaluate", "exact", "formula_of", "in_order", "ranges_of",
    "require_digits", "requirements_of", "symbols_in", "typed", "with_steps_outside", "without_zeros",
    "worst_error",
]  # fmt: skip
