"""Remove sums and integrals: term by term, in closed form, or by an axiom."""

from .termwise import Termwise

__all__ = ["Termwise"]
