"""Elementary functions for code that runs on doubles, compiled or in arrays, and also on Arb balls.

Balls serve here as long floats: a recurrence would inflate their radii, so only midpoints count. Arb's
division spends no more digits than a radius warrants, so the result of a long recurrence or of a cancellation
must be `settled` before it is divided.
Code that is shared this way must never divide two Python integers, since that rounds to a double.
"""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from flint import acb, arb
from numba.extending import overload

from .jit import INLINE_OPTIONS, OPTIONS, inlined

_I = acb(0, 1)


def _is_ball(value: Any) -> bool:
    return isinstance(value, acb | arb) or getattr(value, "dtype", None) == np.object_


def _either(on_doubles: Callable[..., Any], on_ball: Callable[..., Any]) -> Callable[[Any], Any]:
    on_balls = np.frompyfunc(on_ball, 1, 1)

    def function(value: Any) -> Any:
        if isinstance(value, acb | arb):
            return on_ball(value)
        return on_balls(value) if _is_ball(value) else on_doubles(value)

    return function


def _compiled_as(function: Callable[[Any], Any], body: Callable[[Any], Any]) -> Callable[[Any], Any]:
    overload(function, jit_options=INLINE_OPTIONS, strict=False)(lambda value: body)
    return function


def _reciprocal(value: Any) -> Any:
    # Several times quicker than a complex division, and safe for moduli between 1e-150 and 1e150.
    scale = 1.0 / (value.real * value.real + value.imag * value.imag)
    return complex(value.real * scale, -value.imag * scale)


def _digamma(value: Any) -> Any:
    from scipy.special import digamma

    return digamma(value)


def _taxicab(value: Any) -> Any:
    return abs(value.real) + abs(value.imag)


inverse = _compiled_as(_either(lambda value: 1 / value, lambda ball: 1 / ball.mid()), _reciprocal)
times_i = _compiled_as(
    _either(lambda value: 1j * value, lambda ball: _I * ball), lambda value: complex(-value.imag, value.real)
)
exp = _compiled_as(_either(np.exp, lambda ball: ball.mid().exp()), lambda value: cmath.exp(value))
erfc = _compiled_as(_either(math.erfc, lambda ball: ball.mid().erfc()), lambda value: math.erfc(value))
# In compiled code, of a real number only.
sqrt = _compiled_as(_either(np.sqrt, lambda ball: ball.mid().sqrt()), lambda value: math.sqrt(value))
# |Re| + |Im|, which is within √2 of the modulus and cannot underflow.
size = _compiled_as(_either(_taxicab, lambda ball: _taxicab(ball.mid()).mid()), _taxicab)
settled = _compiled_as(_either(lambda value: value, lambda ball: ball.mid()), lambda value: value)
as_double = _compiled_as(_either(complex, complex), lambda value: complex(value))
real_exp = _compiled_as(_either(np.exp, lambda ball: ball.mid().exp()), lambda value: math.exp(value))
cos = _compiled_as(_either(np.cos, lambda ball: ball.mid().cos()), lambda value: math.cos(value))

# Subnormal doubles are slow.
flushed = _compiled_as(
    _either(lambda value: value, lambda ball: ball.mid()),
    lambda value: value if abs(value.real) + abs(value.imag) > 1e-300 or value != value else 0j,
)

expm1 = _either(np.expm1, lambda ball: ball.mid().expm1())
log = _either(np.log, lambda ball: ball.mid().log())
gamma = _either(np.vectorize(math.gamma, otypes=[float]), lambda ball: ball.mid().gamma())
digamma = _either(_digamma, lambda ball: ball.mid().digamma())
sin = _either(np.sin, lambda ball: ball.mid().sin())
real = _either(np.real, lambda ball: ball.real)
imaginary = _either(np.imag, lambda ball: ball.imag)
conjugate = _either(np.conj, lambda ball: acb(ball).conjugate())
is_finite = _either(np.isfinite, lambda ball: ball.mid().is_finite())


_log_size = _either(
    lambda value: np.log(_taxicab(value)),
    lambda ball: -math.inf if ball.mid() == 0 else float(_taxicab(ball.mid()).mid().log()),
)


def log_size(values: Any) -> np.ndarray:
    """In doubles, which hold the logarithm of any ball."""
    return np.asarray(_log_size(values), float)


def powers_of_i(exponents: Any) -> Any:
    """They are exact, so that they may multiply balls too."""
    return np.array([1, 1j, -1, -1j])[exponents % 4]


def squared_modulus(value: Any) -> Any:
    return real(value * conjugate(value))


def scaled(factor: Any, value: Any) -> Any:
    """A real number times a complex one."""
    return factor * value


@overload(scaled, jit_options=INLINE_OPTIONS, strict=False)
def _compiled_scaled(factor: Any, value: Any) -> Any:
    # Numba would make the factor complex first.
    return lambda factor, value: complex(factor * value.real, factor * value.imag)


def quotient(top: Any, bottom: Any) -> Any:
    return top * inverse(bottom)


@overload(quotient, jit_options=INLINE_OPTIONS, strict=False)
def _compiled_quotient(top: Any, bottom: Any) -> Any:
    def body(top: Any, bottom: Any) -> Any:
        # The product need not wait for the division.
        scale, product = 1.0 / (bottom.real**2 + bottom.imag**2), top * bottom.conjugate()
        return complex(product.real * scale, product.imag * scale)

    return body


@inlined
def window(fraction: Any, depth: Any) -> Any:
    """A smooth step down from 1 to 0 as `fraction` runs from 0 to 1, within exp(−depth) at either end."""
    return erfc(sqrt(depth) * (2 * fraction - 1)) / 2


def pi_like(value: Any) -> Any:
    return arb.pi() if _is_ball(value) else math.pi


_compiled_as(pi_like, lambda value: math.pi)


def zeros_like(number: Any, shape: tuple[int, ...]) -> Any:
    """An array of zeros of the type of `number`."""
    return np.full(shape, type(number)(0), object if _is_ball(number) else type(number))


@overload(zeros_like, jit_options=OPTIONS, strict=False)
def _compiled_zeros(number: Any, shape: Any) -> Any:
    return lambda _, shape: np.zeros(shape, number)
