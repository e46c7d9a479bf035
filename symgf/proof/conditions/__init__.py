"""The side conditions of a claim: its ranges, its exchanges of limits, and its unwritten jumps."""

from .collection import ConditionCollector, Finding, PossibleJump, substituted
from .exchange import PendingCondition, RequiredFor, SideCondition
from .existence import convergence_tests, passes_test
from .hidden_jumps import hidden_jump, possible_jump_places, with_sums_as_terms
from .parameter_jumps import jumping_parameter

__all__ = [
    "ConditionCollector", "Finding", "PendingCondition", "PossibleJump", "RequiredFor", "SideCondition",
    "convergence_tests", "hidden_jump", "jumping_parameter", "passes_test", "possible_jump_places",
    "substituted", "with_sums_as_terms",
]  # fmt: skip
