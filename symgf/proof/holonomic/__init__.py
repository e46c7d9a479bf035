"""Find linear differential and difference equations, with their certificates. Nothing here is trusted."""

from .elimination import Budget
from .linear_systems import solution
from .operators import Operator, Step
from .telescoping import Telescoper, annihilator, telescoper

__all__ = ["Budget", "Operator", "Step", "Telescoper", "annihilator", "solution", "telescoper"]
