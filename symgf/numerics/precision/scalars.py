"""Elementary functions for code that runs on doubles, compiled or in arrays, and also on Arb balls.

Balls serve here as long floats: a recurrence would inflate their radii, so only midpoints count. Arb's
division spends no more digits than a radius warrants, so take the midpoint of the result of a long
recurrence, or of a cancellation, before dividing it.

Code that is shared this way must never divide two Python integers, since that rounds to a double.
"""

import cmath
import math
from collections.abc import Callable

import numpy as np
from flint import acb, arb

from .. import balls
from .jit import compiled_as, jitable_inline
from .number_types import Array, Number, Real

# It takes a number, or an array of numbers entry by entry.
_Elementwise = Callable[[Number], Number]

_I = acb(0, 1)
# Arbitrary: a little above the subnormal doubles, on which the processor is slow.
_NEGLIGIBLE = 1e-300
# Arbitrary: far below rounding, and far inside the range that `inverse` takes.
_OFF_AXIS = 1e-100


def _is_ball(value: Number | Array) -> bool:
    return isinstance(value, acb | arb) or getattr(value, "dtype", None) == np.object_


def _elementwise(
    on_doubles: _Elementwise, on_ball: _Elementwise, compiled: _Elementwise | None = None
) -> _Elementwise:
    """One function from its forms for each kind of number. Compiled code can call it if it has the third."""
    on_balls = np.frompyfunc(on_ball, 1, 1)

    def function(value: Number | Array) -> Number | Array:
        if type(value) is np.ndarray:
            return on_balls(value) if value.dtype.hasobject else on_doubles(value)
        if isinstance(value, acb | arb):
            return on_ball(value)
        return on_balls(value) if _is_ball(value) else on_doubles(value)

    return compiled_as(function, compiled) if compiled else function


def _reciprocal(value: complex) -> complex:
    # Several times quicker than a complex division, and safe for moduli between 1e-150 and 1e150.
    scale = 1.0 / (value.real * value.real + value.imag * value.imag)
    return complex(value.real * scale, -value.imag * scale)


def _digamma(value: Number) -> Number:
    from scipy.special import digamma

    return digamma(value)


def _l1_norm(value: Number) -> Real:
    return abs(value.real) + abs(value.imag)


def _l1_norm_of_doubles(value: Number | Array) -> Real | Array:
    # NumPy would make an array of zeros for a real array's imaginary part.
    return abs(value) if type(value) is np.ndarray and value.dtype.kind == "f" else _l1_norm(value)


def _unchanged(value: Number) -> Number:
    return value


def _flushed(value: complex) -> complex:
    return 0j if abs(value.real) + abs(value.imag) <= _NEGLIGIBLE else value


inverse = _elementwise(lambda value: 1 / value, lambda ball: 1 / ball.mid(), _reciprocal)
times_i = _elementwise(
    lambda value: 1j * value, lambda ball: _I * ball, lambda value: complex(-value.imag, value.real)
)
exp = _elementwise(np.exp, lambda ball: ball.mid().exp(), lambda value: cmath.exp(value))
# |Re| + |Im|, which is within √2 of the modulus and cannot underflow.
l1_modulus = _elementwise(_l1_norm_of_doubles, lambda ball: _l1_norm(ball.mid()).mid(), _l1_norm)
# A ball without its radius.
midpoint = _elementwise(_unchanged, lambda ball: ball.mid(), _unchanged)
# The same; and in compiled code, zero for a complex number that is about to be subnormal.
flush_subnormal = _elementwise(_unchanged, lambda ball: ball.mid(), _flushed)
as_double = _elementwise(complex, complex, lambda value: complex(value))

# In compiled code, these take real numbers only.
sqrt = _elementwise(np.sqrt, lambda ball: ball.mid().sqrt(), lambda value: math.sqrt(value))
real_exp = _elementwise(np.exp, lambda ball: ball.mid().exp(), lambda value: math.exp(value))
cos = _elementwise(np.cos, lambda ball: ball.mid().cos(), lambda value: math.cos(value))
compiled_as(balls.erfc, lambda value: math.erfc(value))
erfc_window = jitable_inline(balls.erfc_window)

# Compiled code cannot call these.
expm1 = _elementwise(np.expm1, lambda ball: ball.mid().expm1())
log = _elementwise(np.log, lambda ball: ball.mid().log())
gamma = _elementwise(np.vectorize(math.gamma, otypes=[float]), lambda ball: ball.mid().gamma())
digamma = _elementwise(_digamma, lambda ball: ball.mid().digamma())
sin = _elementwise(np.sin, lambda ball: ball.mid().sin())
real = _elementwise(np.real, lambda ball: ball.real)
imaginary = _elementwise(np.imag, lambda ball: ball.imag)
conjugate = _elementwise(np.conj, lambda ball: acb(ball).conjugate())
is_finite = _elementwise(np.isfinite, lambda ball: ball.mid().is_finite())
_log_l1_norm = _elementwise(
    lambda value: np.log(_l1_norm(value)),
    lambda ball: -math.inf if ball.mid() == 0 else float(_l1_norm(ball.mid()).mid().log()),
)


def log_l1_modulus(values: Array) -> np.ndarray:
    """ln(|Re| + |Im|) in doubles, which hold the logarithm of any ball."""
    return np.asarray(_log_l1_norm(values), float)


def powers_of_i(exponents: np.ndarray | int) -> Array:
    """They are exact, so that they may multiply balls too."""
    return np.array([1, 1j, -1, -1j])[exponents % 4]


def squared_modulus(value: Number | Array) -> Real | Array:
    return real(value * conjugate(value))


def scaled(factor: Real, value: Number) -> Number:
    """A real number times a complex one. Numba would make the factor complex first."""
    return factor * value


def quotient(top: Number, bottom: Number) -> Number:
    """In compiled code, the divisor's modulus must lie between 1e-150 and 1e150."""
    return top * inverse(bottom)


def _compiled_quotient(top: complex, bottom: complex) -> complex:
    # The product need not wait for the division.
    scale, product = 1.0 / (bottom.real * bottom.real + bottom.imag * bottom.imag), top * bottom.conjugate()
    return complex(product.real * scale, product.imag * scale)


def off_axis(value: Real) -> Number:
    """A partial denominator of a continued fraction. Compiled code moves it a hair off the real axis.

    At a zero of the function, doubles can cancel exactly. This does what the tiny number in Lentz's method
    does (Thompson and Barnett 1986), with no test in the loop.
    """
    return value


def pi_like(value: Number | Array) -> Real:
    """π, at the precision of `value`."""
    return arb.pi() if _is_ball(value) else math.pi


def zeros_like(number: Number, shape: tuple[int, ...]) -> Array:
    """An array of zeros of the type of `number`."""
    return np.full(shape, type(number)(0), object if _is_ball(number) else type(number))


def _compiled_zeros(number: Number, shape: tuple[int, ...]) -> Array:
    # `np.zeros` would compile two more functions for each type and rank.
    array = np.empty(shape, type(number))
    for index in range(array.size):
        array.flat[index] = 0
    return array


compiled_as(scaled, lambda factor, value: complex(factor * value.real, factor * value.imag))
compiled_as(quotient, _compiled_quotient)
compiled_as(off_axis, lambda value: complex(value, _OFF_AXIS))
compiled_as(pi_like, lambda value: math.pi)
compiled_as(zeros_like, _compiled_zeros, inline=False)
