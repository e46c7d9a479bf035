"""Find the coefficients that linear conditions on fields determine, and prove them."""

from .solver import Solved, solve

__all__ = ["Solved", "solve"]
