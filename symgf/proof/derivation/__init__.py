"""A paper as a list of numbered steps, and their run."""

from . import running
from .paper import (
    STATED,
    Derivation,
    add_step,
    require_known_labels,
    stated_steps,
    with_present_theory,
    written_steps,
)

__all__ = [
    "STATED", "Derivation", "add_step", "require_known_labels", "running", "stated_steps",
    "with_present_theory", "written_steps",
]  # fmt: skip
