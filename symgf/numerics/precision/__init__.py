"""One source for each loop: Numba compiles it for doubles, and Python runs it on Arb balls."""

from .arithmetic import DOUBLE, DOUBLE_BITS, Arithmetic, as_mpmath
from .jit import Loop, inlined, shared, uncounted
from .number_types import Array, Number, Real
from .scalars import (
    as_double,
    conjugate,
    cos,
    digamma,
    exp,
    expm1,
    flushed,
    gamma,
    imaginary,
    inverse,
    is_finite,
    log,
    log_size,
    off_axis,
    pi_like,
    powers_of_i,
    quotient,
    real,
    real_exp,
    scaled,
    settled,
    sin,
    size,
    sqrt,
    squared_modulus,
    times_i,
    window,
    zeros_like,
)

__all__ = [
    "DOUBLE", "DOUBLE_BITS", "Arithmetic", "Array", "Loop", "Number", "Real", "as_double", "as_mpmath",
    "conjugate", "cos", "digamma", "exp", "expm1", "flushed", "gamma", "imaginary", "inlined", "inverse",
    "is_finite", "log", "log_size", "off_axis", "pi_like", "powers_of_i", "quotient", "real", "real_exp",
    "scaled", "settled", "shared", "sin", "size", "sqrt", "squared_modulus", "times_i", "uncounted", "window",
    "zeros_like",
]  # fmt: skip
