"""Integrals in closed form, by a change of variable or a moving end, and from the inside out."""

from .beta import by_beta_integral
from .confluence import by_confluence
from .elementary import by_elementary_antiderivative
from .lossless import by_small_loss
from .moving_ends import by_moving_end
from .nested import from_the_inside
from .separation import by_separation
from .substitution import by_period, by_substitution
from .undefined import by_parts

__all__ = [
    "by_beta_integral",
    "by_confluence",
    "by_elementary_antiderivative",
    "by_moving_end",
    "by_parts",
    "by_period",
    "by_separation",
    "by_small_loss", "by_substitution",
    "from_the_inside",
]  # fmt: skip
