"""Arithmetic that cannot overflow, and that keeps an estimate of its rounding."""

from .primitives import NAN, Complex, Number, Real, Wide, conjugate, floor, is_complex, is_finite, log

# The unit roundoff, 2**-53.
EPSILON = 1.1102230246251565e-16
LN2 = 0.6931471805599453
# A mantissa outside these is rescaled. Arbitrary: a product of several still fits a double.
SMALL = 1e-30
LARGE = 1e30
# Just above the least normal double.
UNDERFLOW = 1e-307
# The relative error at which a routine gives up. Arbitrary, and equal to the tolerance of lambdify.
MOST_CANCELLATION = 1e-11
# An error above this share of its number is not carried to first order. Arbitrary.
FIRST_ORDER_SHARE = 0.01


def norm1(z: Number) -> Real:
    """Within a factor sqrt(2) of the modulus, and cheaper."""
    if is_complex(z):
        return abs(z.real) + abs(z.imag)
    return abs(z)


def squared_modulus(z: Number) -> Real:
    if is_complex(z):
        return z.real * z.real + z.imag * z.imag
    return z * z


def bits_in(magnitude: Real) -> Real:
    return floor(log(max(magnitude, UNDERFLOW)) / LN2 + 0.5)


def shifted(z: Number, bits: Real) -> Number:
    """z times 2 to the power bits."""
    if bits == 0:
        return z
    # Past these, any double overflows or underflows.
    half = max(min(bits, 2040), -2140) / 2
    return z * 2 ** floor(half) * 2 ** (2 * half - floor(half))


def rescaled(mantissa: Complex, exponent: Real, error: Real) -> Wide:
    """With its mantissa between SMALL and LARGE."""
    magnitude = norm1(mantissa) + error
    if SMALL < magnitude < LARGE:
        return Wide(mantissa, exponent, error)
    if magnitude == 0:
        # The least exponent, so that zero never sets the scale of a sum.
        return Wide(0, -1e300, 0)
    bits = bits_in(magnitude)
    return Wide(shifted(mantissa, -bits), exponent + bits, shifted(error, -bits))


def widen(z: Complex) -> Wide:
    return rescaled(z, 0, 0)


def rounded(z: Complex) -> Wide:
    return rescaled(z, 0, EPSILON * norm1(z))


def narrow(a: Wide) -> Complex:
    return shifted(a.mantissa, a.exponent)


def in_range(a: Wide, most: Real) -> Complex:
    """A plain number, or NaN if a product of such numbers might overflow or underflow."""
    if a.exponent == 0 and most > LARGE:
        return a.mantissa
    value = narrow(a)
    is_zero = a.mantissa == 0 and a.error == 0
    return value if is_zero or (norm1(value) < most and norm1(value) * most > 1) else NAN


def unless_infinite(z: Number) -> Number:
    return z if is_finite(z) else NAN


def is_extreme(z: Number, most: Real) -> bool:
    """A product of such numbers might overflow or underflow."""
    magnitude = norm1(z)
    return magnitude > most or 0 < magnitude < 1 / most


def plus(a: Wide, b: Wide) -> Wide:
    exponent = max(a.exponent, b.exponent)
    first = shifted(a.mantissa, a.exponent - exponent)
    second = shifted(b.mantissa, b.exponent - exponent)
    error = shifted(a.error, a.exponent - exponent) + shifted(b.error, b.exponent - exponent)
    total = first + second
    # A sum that comes to zero might not at a point beside this one, where a limit is taken.
    return rescaled(total, exponent, error + EPSILON * norm1(first if total == 0 else total))


def minus(a: Wide, b: Wide) -> Wide:
    return plus(a, Wide(-b.mantissa, b.exponent, b.error))


def times(a: Wide, b: Wide) -> Wide:
    value = a.mantissa * b.mantissa
    error = a.error * (abs(b.mantissa) + b.error) + b.error * abs(a.mantissa)
    return rescaled(value, a.exponent + b.exponent, error + EPSILON * norm1(value))


def over(a: Wide, b: Wide) -> Wide:
    least = abs(b.mantissa) - b.error
    if not least > 0:
        return widen(NAN)
    value = a.mantissa / b.mantissa
    error = (a.error + b.error * abs(value)) / least
    return rescaled(value, a.exponent - b.exponent, error + EPSILON * norm1(value))


def multiple(factor: Complex, a: Wide) -> Wide:
    return times(widen(factor), a)


def wide_real(a: Wide) -> Wide:
    return rescaled(a.mantissa.real, a.exponent, a.error)


def wide_imag(a: Wide) -> Wide:
    return rescaled(a.mantissa.imag, a.exponent, a.error)


def wide_abs(a: Wide) -> Wide:
    return Wide(abs(a.mantissa), a.exponent, a.error)


def wide_conjugate(a: Wide) -> Wide:
    return Wide(conjugate(a.mantissa), a.exponent, a.error)


def nan_if_inaccurate(a: Wide) -> Wide:
    return a if a.error <= MOST_CANCELLATION * norm1(a.mantissa) else widen(NAN)


def moved_by_error(a: Wide) -> Wide:
    """An argument moved by its error, to see what that does to a function."""
    return Wide(a.mantissa + 2 * a.error, a.exponent, 0)


def base_moved_by_error(a: Wide) -> Wide:
    """A negative power of a number that may be zero has no bound."""
    return moved_by_error(a) if 4 * a.error <= norm1(a.mantissa) else widen(NAN)


def argument_moved_by_error(a: Wide) -> Complex:
    """Below the range of a double, a number must not pass for an exact zero."""
    value = narrow(moved_by_error(a))
    if shifted(a.error, a.exponent) > FIRST_ORDER_SHARE * (1 + norm1(narrow(a))):
        # A function may be flat at both places, and not between them.
        return NAN
    return value if norm1(a.mantissa) + a.error == 0 or norm1(value) > UNDERFLOW else UNDERFLOW


def with_propagated_error(value: Wide, nearby: Wide) -> Wide:
    """A function's value, with its error taken from the value at arguments that were moved by theirs."""
    if value.mantissa == 0 or value.exponent + 1100 < min(nearby.exponent, 0):
        return rescaled(0, nearby.exponent, norm1(nearby.mantissa) + nearby.error)
    change = norm1(value.mantissa - shifted(nearby.mantissa, nearby.exponent - value.exponent))
    return rescaled(
        value.mantissa, value.exponent, value.error + change + 4 * EPSILON * norm1(value.mantissa)
    )
