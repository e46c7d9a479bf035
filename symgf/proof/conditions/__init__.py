"""The side conditions of a claim: its ranges, its exchanges of limits, and its unwritten jumps."""

from .collection import Finding, Slope, Survey, moved
from .exchange import Need, Proviso
from .existence import passes, tests_of_convergence
from .hidden_jumps import hidden_jump, may_hide_a_jump, with_sums_opened

__all__ = [
    "Finding", "Need", "Proviso", "Slope", "Survey", "hidden_jump", "may_hide_a_jump", "moved", "passes",
    "tests_of_convergence", "with_sums_opened",
]  # fmt: skip
