"""Rewrite an expression so that doubles lose few digits in it, and find where they still may."""

from . import hazards, singularities
from .calls import BESSEL, LOOPING, Call, Calls, Integrated
from .family_formulas import with_family_formulas
from .like_terms import is_coefficient
from .nodes import (
    EXPONENTS,
    LEGENDRE,
    Alignment,
    Exponent,
    Larger,
    LegendreP,
    LegendreQ,
    Mantissa,
    Moderate,
    NextOrder,
    PowerOfTwo,
    RootSign,
    UnlessZero,
    factors_of,
    is_complex_number,
    is_whole,
    product_of,
)
from .regrouping import regrouped
from .removable import is_excluded_by, with_values_at_zero
from .special_calls import OFF_CUT, SPECIAL_FUNCTIONS, as_stated, routine_name
from .stable_forms import stabilised
from .symbol_roles import orders_in, real_symbols_in, whole_symbols_in

__all__ = [
    "BESSEL", "EXPONENTS", "LEGENDRE", "LOOPING", "OFF_CUT", "SPECIAL_FUNCTIONS", "Alignment", "Call",
    "Calls", "Exponent", "Integrated", "Larger", "LegendreP", "LegendreQ", "Mantissa", "Moderate",
    "NextOrder", "PowerOfTwo", "RootSign", "UnlessZero", "as_stated", "factors_of", "hazards",
    "is_coefficient", "is_complex_number", "is_excluded_by", "is_whole", "orders_in", "product_of",
    "real_symbols_in", "regrouped", "routine_name", "singularities", "stabilised", "whole_symbols_in",
    "with_family_formulas", "with_values_at_zero",
]  # fmt: skip
