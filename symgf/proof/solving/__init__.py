"""Find the coefficients that linear conditions on fields determine, and prove them."""

from .conditions import sides_of_conditions
from .solver import Solved, solve

__all__ = ["Solved", "sides_of_conditions", "solve"]
