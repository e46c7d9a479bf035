"""Debye's expansions of I_ν(x) and K_ν(x) for a complex order, in doubles (DLMF 10.41).

They hold to rounding where w = √(ν² + x²) has a positive real part and a modulus of 50 or more, away from the
turning points w = 0. Elsewhere they give NaN.
"""

import cmath
import math
from functools import cache

import numpy as np
from flint import fmpq, fmpq_poly

from ..integrate import bessel_cutoff
from ..precision import Array, inverse, jit_entry, l1_modulus, scaled, zeros_like

# The rows of a table: w; K's series, which multiplies √(π/2w) exp(−η); xK′/K; and IK.
ROOT, K_SERIES, K_LOG_SLOPE, PRODUCT = range(4)
# Fitted: with this many terms the series reach rounding from 56 orders past the order at which J_ν has fallen
# by 30 nepers. tests/numerics/special/test_modified_bessel.py would catch too low a value.
_TERMS, _TURNING_NEPERS, _EXTRA_ORDERS = 30, 30, 56
# Arbitrary: a series stops at a term under a fifth of a rounding, unless the term before shows, by being over
# 1000 times that after division by w, that this one is small by chance.
_NEGLIGIBLE, _CHANCE = 2e-17, 1e3
# Derived: a ratio that has fallen by more nepers than this is near underflow once it is squared.
_UNDERFLOW = 300


def first_debye_order(modulus: float) -> int:
    """The order from which the expansions hold for every argument up to this modulus."""
    return math.ceil(bessel_cutoff(modulus, _TURNING_NEPERS)) + _EXTRA_ORDERS


def debye_tables(orders: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """[row, order, column], where `squares` holds x² for each column."""
    return np.asarray(_summed(orders.astype(complex), squares, _coefficients()))


@jit_entry
def debye_k_ratios(orders: Array, squares: Array, relative_step: float, inner: Array, outer: Array) -> Array:
    """K_ν(x(1 + relative_step))/K_ν(x), from the tables at both. Nothing cancels if the step is small."""
    table, log_stretch = zeros_like(0j, (len(orders), len(squares))), math.log1p(relative_step)
    for row in range(len(orders)):
        for column in range(len(squares)):
            w, w_1 = inner[ROOT, row, column], outer[ROOT, row, column]
            if min(w.real, w_1.real) * log_stretch > _UNDERFLOW:
                continue
            w_step = scaled(relative_step * (2 + relative_step), squares[column]) * inverse(w + w_1)
            step = w_step * inverse(orders[row] + w)
            # The real part of log1p(step).
            log_modulus = math.log1p(step.real * (2 + step.real) + step.imag**2) / 2
            exponent = w_step + orders[row] * complex(
                log_stretch - log_modulus, -math.atan2(step.imag, 1 + step.real)
            )
            series = outer[K_SERIES, row, column] * inverse(inner[K_SERIES, row, column])
            table[row, column] = cmath.sqrt(w * inverse(w_1)) * series * cmath.exp(-exponent)
    return table


@cache
def _coefficients() -> np.ndarray:
    """[k, j, U or V]: the coefficient of p^(k + 2j) in Debye's polynomials U_k(p) and V_k(p)."""
    table, p = np.zeros((_TERMS, _TERMS, 2)), fmpq_poly([0, 1])
    u = v = fmpq_poly([1])
    for k in range(_TERMS):
        for column, polynomial in enumerate((u, v)):
            table[k, : k + 1, column] = [float(c) for c in polynomial.coeffs()[k::2]]
        following = p**2 * (1 - p**2) * u.derivative() / 2 + ((1 - 5 * p**2) * u).integral() * fmpq(1, 8)
        u, v = following, following + p * (p**2 - 1) * (u / 2 + p * u.derivative())
    return table


@jit_entry
def _summed(orders: Array, squares: Array, coefficients: Array) -> Array:
    tables = np.empty((4, len(orders), len(squares)), np.complex128)
    for row in range(len(orders)):
        order_2 = orders[row] * orders[row]
        for column in range(len(squares)):
            w = cmath.sqrt(order_2 + squares[column])
            over_w = inverse(w)
            p_2 = order_2 * over_w * over_w
            power, regular, outgoing, slope, last = 1 + 0j, 0j, 0j, 0j, 1.0
            for k in range(1, _TERMS):
                u, v = 0j, 0j
                for j in range(k, -1, -1):
                    u, v = u * p_2 + coefficients[k, j, 0], v * p_2 + coefficients[k, j, 1]
                power *= over_w
                u, v, sign = u * power, v * power, 1.0 - 2 * (k % 2)
                regular, outgoing, slope = regular + u, outgoing + scaled(sign, u), slope + scaled(sign, v)
                term = l1_modulus(u) + l1_modulus(v)
                if term < _NEGLIGIBLE and last * l1_modulus(over_w) < _CHANCE * _NEGLIGIBLE:
                    break
                last = term
            else:
                outgoing = complex(math.nan)
            tables[ROOT, row, column], tables[K_SERIES, row, column] = w, 1 + outgoing
            tables[K_LOG_SLOPE, row, column] = -w * (1 + slope) * inverse(1 + outgoing)
            tables[PRODUCT, row, column] = scaled(0.5, over_w * (1 + regular) * (1 + outgoing))
    return tables
