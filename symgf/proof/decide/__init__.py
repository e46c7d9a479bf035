"""Decide one claim: prove it, refute it, check it, or say why none of these could be done."""

from .claim import INFINITY, Claim, Component, conditions_of, laws_of, read, sides_of
from .correction import Correction
from .decision import Decision
from .expansions import limit, series
from .explanation import brief_hints
from .numeric_conditions import by_differences, guarded_value
from .obligations import Analysis, Obligation
from .reduced_claim import are_smooth
from .side_conditions import SideConditions
from .simplification import readable_normal_form, simplify
from .time_limit import TimeIsUp, within
from .verdict import SIMPLE_DENOMINATOR, Status, Verdict
from .verification import DEFAULT_TIMEOUT, decide, guarded, judge, require_timeout, verify

__all__ = [
    "DEFAULT_TIMEOUT", "INFINITY", "SIMPLE_DENOMINATOR", "Analysis", "Claim", "Component", "Correction",
    "Decision", "Obligation", "SideConditions", "Status", "TimeIsUp", "Verdict", "are_smooth",
    "brief_hints",
    "by_differences", "conditions_of", "decide", "guarded", "guarded_value", "judge", "laws_of", "limit",
    "read", "readable_normal_form", "require_timeout", "series", "sides_of", "simplify", "verify", "within",
]  # fmt: skip
