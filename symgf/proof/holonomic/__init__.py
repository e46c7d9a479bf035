"""Find linear differential and difference equations, with their certificates. Nothing here is trusted."""

from .operators import Operator, Step
from .telescoping import Telescoper, annihilator, telescoper

__all__ = ["Operator", "Step", "Telescoper", "annihilator", "telescoper"]
