"""Remove sums and integrals: term by term, in closed form, or by an axiom."""

from .termwise import Termwise, linear_parts

__all__ = ["Termwise", "linear_parts"]
