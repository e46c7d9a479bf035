"""Debye's expansions of I_ν(x) and K_ν(x) for a complex order, in doubles (DLMF 10.41).

They hold to rounding where w = √(ν² + x²) has a positive real part and a modulus of 50 or more, away from the
turning points w = 0. Elsewhere they give NaN.
"""

import cmath
import math
from functools import cache
from typing import Any

import numpy as np
from flint import fmpq, fmpq_poly

from ..precision import Loop, inverse, scaled, size

_TERMS = 30
_SMALL = 2e-17
_UNDERFLOW = 300  # nepers, of a factor that is squared


def first_order(modulus: float) -> int:
    """The order from which they hold for every argument up to this modulus."""
    return math.ceil(modulus + 10 * modulus ** (1 / 3)) + 56


def debye(orders: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """Four tables [order, x²]: w; K's series, which multiplies √(π/2w) exp(−η); xK′/K; and IK."""
    return np.asarray(_sums(orders.astype(complex), squares, _coefficients()))


@Loop
def debye_passages(orders: Any, squares: Any, growth: float, inner: Any, outer: Any) -> Any:
    """K_ν(x(1 + growth))/K_ν(x), from the tables at both. Nothing cancels if the growth is small."""
    table, stretch = np.zeros((len(orders), len(squares)), np.complex128), math.log1p(growth)
    for row in range(len(orders)):
        for column in range(len(squares)):
            w, w_1 = inner[0, row, column], outer[0, row, column]
            if min(w.real, w_1.real) * stretch > _UNDERFLOW:
                continue
            gain = scaled(growth * (2 + growth), squares[column]) * inverse(w + w_1)
            step = gain * inverse(orders[row] + w)
            length = math.log1p(step.real * (2 + step.real) + step.imag**2) / 2
            exponent = gain + orders[row] * complex(stretch - length, -math.atan2(step.imag, 1 + step.real))
            series = outer[1, row, column] * inverse(inner[1, row, column])
            table[row, column] = cmath.sqrt(w * inverse(w_1)) * series * cmath.exp(-exponent)
    return table


@cache
def _coefficients() -> np.ndarray:
    """[k, j, U or V]: of p²ʲ in the polynomial over pᵏ."""
    table, p = np.zeros((_TERMS, _TERMS, 2)), fmpq_poly([0, 1])
    u = v = fmpq_poly([1])
    for k in range(_TERMS):
        for column, polynomial in enumerate((u, v)):
            table[k, : k + 1, column] = [float(c) for c in polynomial.coeffs()[k::2]]
        following = p**2 * (1 - p**2) * u.derivative() / 2 + ((1 - 5 * p**2) * u).integral() * fmpq(1, 8)
        u, v = following, following + p * (p**2 - 1) * (u / 2 + p * u.derivative())
    return table


@Loop
def _sums(orders: Any, squares: Any, coefficients: Any) -> Any:
    tables = np.empty((4, len(orders), len(squares)), np.complex128)
    for row in range(len(orders)):
        order_2 = orders[row] * orders[row]
        for column in range(len(squares)):
            w = cmath.sqrt(order_2 + squares[column])
            over = inverse(w)
            p_2 = order_2 * over * over
            power, regular, outgoing, slope, last = 1 + 0j, 0j, 0j, 0j, 1.0
            for k in range(1, _TERMS):
                u, v = 0j, 0j
                for j in range(k, -1, -1):
                    u, v = u * p_2 + coefficients[k, j, 0], v * p_2 + coefficients[k, j, 1]
                power *= over
                u, v, sign = u * power, v * power, 1.0 - 2 * (k % 2)
                regular, outgoing, slope = regular + u, outgoing + scaled(sign, u), slope + scaled(sign, v)
                term = size(u) + size(v)
                if term < _SMALL and last * size(over) < 1e3 * _SMALL:
                    break
                last = term
            else:
                outgoing = complex(math.nan)
            tables[0, row, column], tables[1, row, column] = w, 1 + outgoing
            tables[2, row, column] = -w * (1 + slope) * inverse(1 + outgoing)
            tables[3, row, column] = scaled(0.5, over * (1 + regular) * (1 + outgoing))
    return tables
