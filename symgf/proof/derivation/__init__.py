"""A paper as a list of numbered steps, and their run."""

from . import paper
from .paper import STATED, Derivation, stated_steps, with_present_theory

__all__ = ["STATED", "Derivation", "paper", "stated_steps", "with_present_theory"]
