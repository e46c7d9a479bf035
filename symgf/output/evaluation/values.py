"""`evaluate`, and the reading of exact numbers."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from numbers import Complex, Integral

import mpmath
import numpy as np
import sympy as sp

from ..._errors import InputError
from ...algebra.fields import exact_decimal
from ...algebra.theory import Theory
from ...algebra.tree import require_depth, rewrite
from .arguments import PI_ROUNDED_UP, Value, require_allowed, requirements_of
from .ball_evaluation import BallEvaluation
from .formula import Evaluable, formula_of

# Arbitrary: it keeps a slip from running for hours.
MOST_DIGITS = 10_000


def evaluate(
    expr: Evaluable,
    values: Mapping[sp.Symbol, Value] | None = None,
    digits: int = 15,
    *,
    regular: bool = False,
    side: str | None = None,
    allow_refuted: bool = False,
    theory: Theory | None = None,
) -> Value:
    """The value of an expression as an mpmath number, right to `digits` digits.

    A vector, dyadic, matrix or list gives a NumPy array of such numbers. Where the expression is 0/0, as on
    the axis, the value is its limit. The other parameters are those of `lambdify`.

    Parameters
    ----------
    values
        A number for each symbol. A float is read as the decimal that was typed.

    Raises
    ------
    ConvergenceError
        If the digits cannot be had. A value is 0 only if that is proved.
    """
    require_digits(digits)
    values = {} if values is None else values
    if not isinstance(values, Mapping):
        raise InputError(f"values must map each symbol to a number, as in {{x: 2}}, not {values!r}")
    require_depth([*values.values()], "a value")
    formula = formula_of(
        tuple(values), expr, regular=regular, side=side, allow_refuted=allow_refuted, theory=theory
    )
    point = [
        exact(v, value, as_typed=True) for v, value in zip(formula.variables, values.values(), strict=True)
    ]
    result = np.array(BallEvaluation(formula).numbers(point, digits), dtype=object)
    return result.reshape(formula.shape)[()]


def require_digits(digits: int) -> None:
    if not isinstance(digits, Integral) or not 1 <= int(digits) <= MOST_DIGITS:
        raise InputError(f"digits = {digits!r} must be a whole number from 1 to {MOST_DIGITS}")


def exact(symbol: sp.Symbol, value: Value, as_typed: bool = False) -> sp.Expr:
    """A number with no rounding in it, which the symbol's assumptions allow."""

    def part(number: Value) -> sp.Expr:
        is_long = hasattr(number, "_mpf_")
        if not (mpmath.isfinite(number) if is_long else math.isfinite(number)):
            raise InputError(f"{symbol} = {value} is not allowed: {symbol} must be finite")
        if as_typed and not is_long:
            return sp.Rational(repr(float(number)))
        ratio = mpmath.libmp.to_rational(number._mpf_) if is_long else float(number).as_integer_ratio()
        return sp.Rational.from_coprime_ints(*map(int, ratio))

    if isinstance(value, float | mpmath.mpf):
        result = part(value)
    elif (
        isinstance(value, sp.Expr)
        and value.is_number
        and value.is_finite is not False
        and value is not sp.nan
    ):
        result = rewrite(value, lambda node: exact_decimal(node) if node.is_Float else None)
    elif isinstance(value, Integral | Fraction):
        result = sp.Rational.from_coprime_ints(int(value.numerator), int(value.denominator))
    elif isinstance(value, Complex | mpmath.mpc) or hasattr(value, "_mpf_"):
        result = part(value.real) + sp.I * part(value.imag)
    else:
        raise InputError(f"{symbol} must be a finite number, not {value!r:.60}")
    if symbol.is_real and not _allows(symbol, stand_in := _stand_in(result)):
        require_allowed(symbol, np.array([result], dtype=object), np.array([stand_in]))
    return result


@lru_cache(maxsize=1024)
def _allows(symbol: sp.Symbol, stand_in: complex) -> bool:
    return not stand_in.imag and all(needed.holds(stand_in.real) for needed in requirements_of(symbol))


def _stand_in(value: sp.Expr) -> complex:
    """A double of the same sign, realness, wholeness and parity, on the same side of π."""
    if value.is_Rational:
        (top, bottom), sign = PI_ROUNDED_UP.as_integer_ratio(), -1.0 if value.p < 0 else 1.0
        if value.q == 1:
            return sign * min(abs(value.p), 4 + value.p % 2)
        return sign * (0.5 if abs(value.p) * bottom <= top * value.q else 3.5)
    real, imaginary = value.as_real_imag()
    size = 0.5 if abs(real) <= PI_ROUNDED_UP else 3.5
    return complex(sp.sign(real) * size, sp.sign(imaginary))
