"""The components of a formula, their values in Arb, and the accuracy of a numeric function."""

from .accuracy import Accuracy, Range, Ranges, ranges_of, worst_error
from .arguments import (
    LAST_WHOLE,
    Doubles,
    NumberType,
    Requirement,
    Value,
    as_doubles,
    common_shape,
    described,
    in_order,
    require_allowed,
    requirements_of,
    typed,
    unchecked_doubles,
)
from .ball_evaluation import BELOW_DOUBLES, BallEvaluation, NoFiniteValue, without_zeros
from .conditions import StepCondition
from .formula import (
    Evaluable,
    Formula,
    Refuted,
    Symbols,
    formula_of,
    symbols_in,
    with_conditions,
    with_steps_outside,
)
from .values import evaluate, exact, require_digits

__all__ = [
    "BELOW_DOUBLES",
    "LAST_WHOLE",
    "Accuracy",
    "BallEvaluation",
    "Doubles",
    "Evaluable",
    "Formula",
    "NoFiniteValue",
    "NumberType",
    "Range",
    "Ranges",
    "Refuted",
    "Requirement",
    "StepCondition",
    "Symbols",
    "Value",
    "as_doubles",
    "common_shape",
    "described",
    "evaluate",
    "exact",
    "formula_of",
    "in_order",
    "ranges_of",
    "require_allowed",
    "require_digits",
    "requirements_of",
    "symbols_in",
    "typed",
    "unchecked_doubles",
    "with_conditions",
    "with_steps_outside",
    "without_zeros",
    "worst_error",
]  # fmt: skip
