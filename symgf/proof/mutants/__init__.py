"""One slip in a claim as it was stated: where it can stand, what it does there, and how to say so."""

from .description import brief, change_of, place_of
from .operators import variables, with_arguments, with_functions
from .statement import RIGHT, Site, Statement
from .trivial import triviality

__all__ = [
    "RIGHT", "Site", "Statement", "brief", "change_of", "place_of", "triviality", "variables",
    "with_arguments", "with_functions",
]  # fmt: skip
