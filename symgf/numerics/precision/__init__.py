"""One source for each loop: Numba compiles it for doubles, and Python runs it on Arb balls."""

from .arithmetic import DOUBLE, DOUBLE_BITS, Arithmetic, as_mpmath
from .jit import jit_entry, jitable, jitable_inline, jitable_no_refcount
from .lanes import ALL_LANES, ONE_LANE, Width, lane_count, lane_of, spread, with_lane
from .number_types import Array, Number, Real
from .scalars import (
    as_double,
    conjugate,
    cos,
    digamma,
    erfc_window,
    exp,
    expm1,
    flush_subnormal,
    gamma,
    imaginary,
    inverse,
    is_finite,
    l1_modulus,
    log,
    log_l1_modulus,
    midpoint,
    off_axis,
    pi_like,
    powers_of_i,
    quotient,
    real,
    real_exp,
    scaled,
    sin,
    sqrt,
    squared_modulus,
    times_i,
    zeros_like,
)

__all__ = [
    "ALL_LANES", "DOUBLE", "DOUBLE_BITS", "ONE_LANE", "Arithmetic", "Array", "Number", "Real", "Width",
    "as_double", "as_mpmath", "conjugate", "cos", "digamma", "erfc_window", "exp", "expm1", "flush_subnormal",
    "gamma", "imaginary", "inverse", "is_finite", "jit_entry", "jitable", "jitable_inline",
    "jitable_no_refcount", "l1_modulus", "lane_count", "lane_of", "log", "log_l1_modulus", "midpoint",
    "off_axis", "pi_like", "powers_of_i", "quotient", "real", "real_exp", "scaled", "sin", "spread", "sqrt",
    "squared_modulus", "times_i", "with_lane", "zeros_like",
]  # fmt: skip
