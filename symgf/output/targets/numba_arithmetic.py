"""Complex arithmetic for Numba's code. Its own raises at a zero divisor, and widens a real operand first."""

import math

# A sum of squares within this and its reciprocal has lost nothing to the range of a double. Arbitrary.
_MOST_SQUARE = 1e280


def divide(top: complex, bottom: complex) -> complex:
    return top / bottom if bottom != 0 else complex(math.nan, math.nan)


def divide_by_real(top: complex, bottom: float) -> complex:
    return complex(top.real / bottom, top.imag / bottom)


def times_real(number: complex, factor: float) -> complex:
    return complex(number.real * factor, number.imag * factor)


def complex_abs(number: complex) -> float:
    square = number.real * number.real + number.imag * number.imag
    return math.sqrt(square) if 1 / _MOST_SQUARE < square < _MOST_SQUARE else abs(number)


ARITHMETIC = (divide, divide_by_real, times_real, complex_abs)
