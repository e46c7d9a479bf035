"""Rewrite an expression so that doubles lose few digits in it, and find where they still may."""

from . import hazards
from .calls import BESSEL, LOOPING, Call, Calls
from .family_formulas import with_family_formulas
from .hazards import is_arithmetic
from .like_terms import is_coefficient
from .nodes import LEGENDRE, LegendreP, LegendreQ, NextOrder, Side, factors_of, is_whole
from .removable import with_values_at_zero
from .stable_forms import stabilised

__all__ = [
    "BESSEL", "LEGENDRE", "LOOPING", "Call", "Calls", "LegendreP", "LegendreQ", "NextOrder", "Side",
    "factors_of", "hazards", "is_arithmetic", "is_coefficient", "is_whole", "stabilised",
    "with_family_formulas", "with_values_at_zero",
]  # fmt: skip
