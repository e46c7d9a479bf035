"""Integrals in closed form: as Beta integrals, as limits of others, and from the inside out."""

from .beta import by_beta_integral
from .confluence import by_confluence
from .nested import from_the_inside

__all__ = ["by_beta_integral", "by_confluence", "from_the_inside"]
