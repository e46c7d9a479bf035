"""Integrals as routines of their own, which the formula calls as it does a special function."""

from .extraction import Integrals
from .limits import with_plain_limits
from .side_conditions import with_plain_side_conditions

__all__ = ["Integrals", "with_plain_limits", "with_plain_side_conditions"]
