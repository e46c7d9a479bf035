"""A paper as a list of numbered steps, and their run."""

from . import paper
from .paper import STATED, Derivation, fix_families, stated_steps

__all__ = ["STATED", "Derivation", "fix_families", "paper", "stated_steps"]
