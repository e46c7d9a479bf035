"""Airy's functions, by the Bessel functions of orders 1/3 and 2/3 (DLMF 9.6.2 to 9.6.9).

`count` is 0 for the function, and 1 for its derivative.
"""

from ..bessel import cylindrical, modified_i, modified_k
from ..primitives import PI, Complex, Number, Real, Wide, sqrt
from ..wide import EPSILON, multiple, norm1, plus, rescaled

# Ai and its derivative at 0.
AI_VALUE = 0.3550280538878172
AI_SLOPE = -0.2588194037928068
# Derived: below this, the cube of the argument is lost in the rounding.
AIRY_SERIES_END = 1e-6


def airy_tiny(count: Real, z: Complex, value: Real, slope: Real) -> Wide:
    return rescaled(value + slope * z if count == 0 else slope + value * z * z / 2, 0, EPSILON)


def with_phase_error(a: Wide, phase: Complex) -> Wide:
    """The Bessel function's argument is rounded. Its own error is a few units of its amplitude."""
    return rescaled(
        a.mantissa, a.exponent, a.error + norm1(phase) * max(a.error / 4, EPSILON * norm1(a.mantissa))
    )


def airy_ai(count: Real, z: Number) -> Wide:
    if norm1(z) < AIRY_SERIES_END:
        return airy_tiny(count, z, AI_VALUE, AI_SLOPE)
    u = -z if z.real < 0 else z
    phase = 2 / 3 * u * sqrt(u)
    if z.real < 0:
        value = cylindrical((1 + count) / 3, phase, 0.5, (count - 0.5) / sqrt(3))
        return with_phase_error(multiple(sqrt(u) if count == 0 else u, value), phase)
    value = modified_k((1 + count) / 3, phase)
    return with_phase_error(multiple((sqrt(u) if count == 0 else -u) / (PI * sqrt(3)), value), phase)


def airy_bi(count: Real, z: Number) -> Wide:
    if norm1(z) < AIRY_SERIES_END:
        return airy_tiny(count, z, sqrt(3) * AI_VALUE, -sqrt(3) * AI_SLOPE)
    u = -z if z.real < 0 else z
    phase = 2 / 3 * u * sqrt(u)
    factor = sqrt(u) if count == 0 else u
    if z.real < 0:
        value = cylindrical((1 + count) / 3, phase, (count - 0.5) / sqrt(3), -0.5)
        return with_phase_error(multiple(factor, value), phase)
    growing = multiple(2 / sqrt(3), modified_i((1 + count) / 3, phase))
    value = plus(growing, multiple(1 / PI, modified_k((1 + count) / 3, phase)))
    return with_phase_error(multiple(factor, value), phase)
