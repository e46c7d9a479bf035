"""Remove sums and integrals: term by term, in closed form, or by an axiom."""

from .exact_integrals import exact_integral, exponential_terms
from .termwise import Termwise, linear_parts

__all__ = ["Termwise", "exact_integral", "exponential_terms", "linear_parts"]
