"""Numeric values that are right to the digits asked."""

import mpmath
import sympy as sp

from ..._errors import ConvergenceError, Unsupported
from ...numerics.balls import BITS_PER_DIGIT, digits_of, midpoint_modulus, precision, to_mpmath
from ..tree import rewrite
from .evaluator import Evaluator


def as_sympy_number(expr: sp.Expr, bits: int) -> sp.Expr | None:
    """For `evalf`: a SymPy number, or None if there is none."""
    if expr.free_symbols:
        return None
    exact = rewrite(expr, lambda node: sp.Rational(node) if node.is_Float else None)
    for factor in (2, 8, 32, 128):
        try:
            with precision(factor * max(bits, 64)):
                value = Evaluator({}).ball(exact)
        except (Unsupported, ConvergenceError):
            return None
        if digits_of(value, midpoint_modulus(value)) > bits / BITS_PER_DIGIT + 1:
            return as_floats(to_mpmath(value), bits)
    return None


def as_floats(number: mpmath.mpf | mpmath.mpc, bits: int) -> sp.Expr:
    """An mpmath number in SymPy."""
    parts = ((number.real, sp.S.One), (number.imag, sp.I))
    return sp.Add(*(sp.Float(part, precision=bits) * unit for part, unit in parts if part))
