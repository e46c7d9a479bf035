"""Arb balls: working precision, special functions, and calls that keep to a time limit. No Numba."""

from . import special_functions
from .basics import (
    BITS_PER_DIGIT,
    NAN,
    BallEstimate,
    accurate_midpoint,
    at_precision,
    bits_for,
    digits_of,
    from_mpmath,
    is_nonzero,
    largest_modulus,
    log2,
    midpoint_modulus,
    precision,
    raw_midpoint,
    to_mpmath,
    widened,
)
from .mathieu import mathieu_c, mathieu_s
from .roots import find_root
from .special_functions import (
    MAX_ORDER,
    BallFunction,
    arb_method,
    differentiate_numerically,
    ferrers_p,
    through_mpmath,
)
from .time_limit import TimeIsUp, deadline, interruptible
from .weights import erfc, erfc_window, gauss_legendre
from .wide import disc, meets_cut, whole_power

__all__ = [
    "BITS_PER_DIGIT", "MAX_ORDER", "NAN", "BallEstimate", "BallFunction", "TimeIsUp", "accurate_midpoint",
    "arb_method", "at_precision", "bits_for", "deadline", "differentiate_numerically", "digits_of", "disc",
    "erfc", "erfc_window", "ferrers_p", "find_root", "from_mpmath", "gauss_legendre", "interruptible",
    "is_nonzero", "largest_modulus", "log2", "mathieu_c", "mathieu_s", "meets_cut", "midpoint_modulus",
    "precision", "raw_midpoint", "special_functions", "through_mpmath", "to_mpmath", "whole_power", "widened",
]  # fmt: skip
