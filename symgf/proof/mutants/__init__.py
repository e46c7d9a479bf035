"""One slip in a claim as it was stated: where it can stand, what it does there, and how to say so."""

from .description import brief, change_of, place_of, readable, squared_distances
from .mends import mends_of, other_kinds, weights
from .operators import Path, Role, parts, times, variables, with_arguments, with_functions
from .statement import LEFT, RIGHT, Site, Statement, is_plain_zero, part_at, with_parts
from .trivial import triviality

__all__ = [
    "LEFT", "RIGHT", "Path", "Role", "Site", "Statement", "brief", "change_of", "is_plain_zero", "mends_of",
    "other_kinds", "part_at", "parts", "place_of", "readable", "squared_distances", "times", "triviality",
    "variables", "weights", "with_arguments", "with_functions", "with_parts",
]  # fmt: skip
