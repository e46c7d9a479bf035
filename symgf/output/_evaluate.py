"""`evaluate`, and the reading of exact numbers."""

from collections.abc import Mapping
from fractions import Fraction
from numbers import Complex, Integral
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from .._errors import InputError
from ..algebra._expansion import exact_decimal
from ..algebra._trees import rewrite
from ._arguments import PI_ROUNDED_UP, require_allowed
from ._formula import formula_of
from ._precise import Precise

MOST_DIGITS = 10_000


def evaluate(
    expr: Any,
    values: Mapping[sp.Symbol, Any] | None = None,
    digits: int = 15,
    *,
    regular: bool = False,
    side: str | None = None,
    allow_refuted: bool = False,
) -> Any:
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
    formula = formula_of(tuple(values), expr, regular=regular, side=side, allow_refuted=allow_refuted)
    point = [
        exact(v, value, as_typed=True) for v, value in zip(formula.variables, values.values(), strict=True)
    ]
    result = np.array(Precise(formula).numbers(point, digits), dtype=object)
    return result.reshape(formula.shape)[()]


def require_digits(digits: Any) -> None:
    if not isinstance(digits, Integral) or not 1 <= int(digits) <= MOST_DIGITS:
        raise InputError(f"digits = {digits!r} must be a whole number from 1 to {MOST_DIGITS}")


def exact(symbol: sp.Symbol, value: Any, as_typed: bool = False) -> sp.Expr:
    """A number with no rounding in it, which the symbol's assumptions allow."""

    def part(number: Any) -> sp.Expr:
        if not mpmath.isfinite(number):
            raise InputError(f"{symbol} = {value} is not allowed: {symbol} must be finite")
        if hasattr(number, "_mpf_"):
            return sp.Rational(*mpmath.libmp.to_rational(number._mpf_))
        return sp.Rational(repr(float(number)) if as_typed else float(number))

    if (
        isinstance(value, sp.Expr)
        and value.is_number
        and value.is_finite is not False
        and value is not sp.nan
    ):
        result = rewrite(value, lambda node: exact_decimal(node) if node.is_Float else None)
    elif isinstance(value, Integral | Fraction):
        result = sp.Rational(int(value.numerator), int(value.denominator))
    elif isinstance(value, Complex | mpmath.mpf | mpmath.mpc) or hasattr(value, "_mpf_"):
        result = part(value.real) + sp.I * part(value.imag)
    else:
        raise InputError(f"{symbol} must be a finite number, not {value!r:.60}")
    if symbol.is_real:
        require_allowed(symbol, np.array([result], dtype=object), _as_stand_in(result))
    return result


def _as_stand_in(value: sp.Expr) -> Any:
    """A double of the same sign, realness, wholeness and parity, on the same side of π."""
    if value.is_Integer:
        return np.array([float(sp.sign(value) * min(abs(value), 4 + value % 2))])
    real, imaginary = value.as_real_imag()
    size = 0.5 if abs(real) <= PI_ROUNDED_UP else 3.5
    return np.array([complex(sp.sign(real) * size, sp.sign(imaginary))])
