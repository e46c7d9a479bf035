"""Functions of a number whose modulus `size` is known. A library's own would each find it again."""

from .elementary import exp_i
from .primitives import Complex, Number, Real, Wide, atan2, conjugate, is_complex, log, sqrt
from .wide import EPSILON, norm1

# Derived: 2**27, which leaves 26 bits in the head of a double.
SPLITTER = 134217728


def head_of(z: Number) -> Number:
    """The leading 26 bits of each part, whose products are exact (Veltkamp). A fused product does no harm."""
    return (z + z * SPLITTER) - z * SPLITTER


def polar_inverse(z: Number, size: Real) -> Number:
    if is_complex(z):
        return conjugate(z) * (1 / size) * (1 / size)
    return (1 if z > 0 else -1) / size


def polar_root(z: Number, size: Real) -> Number:
    if is_complex(z):
        large = sqrt(size / 2 + abs(z.real) / 2)
        small = abs(z.imag) / (2 * large)
        side = -1 if z.imag < 0 else 1
        return (small if z.real < 0 else large) + 1j * (side * (large if z.real < 0 else small))
    return sqrt(size) if z > 0 else 0


def polar_angle(z: Complex) -> Real:
    """A negative zero would select the lower side of the cut."""
    return atan2(0 if z.imag == 0 else z.imag, z.real)


def polar_log(z: Number, size: Real) -> Number:
    if is_complex(z):
        return log(size) + 1j * polar_angle(z)
    return log(size if z > 0 else 0)


def polar_power(z: Number, size: Real, p: Real) -> Number:
    """Unlike exp(p log z), it loses no digits at a tiny z."""
    if is_complex(z):
        return size**p * exp_i(p * polar_angle(z))
    return (size if z > 0 else 0) ** p


def turned(factor: Complex, a: Wide) -> Wide:
    """Times a factor whose modulus is near 1."""
    value = factor * a.mantissa
    return Wide(value, a.exponent, norm1(factor) * a.error + EPSILON * norm1(value))
