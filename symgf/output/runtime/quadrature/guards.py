"""Guards: quantities that are rough wherever the integrand may hide a feature, however faint it is there.

Each is the logarithm of something that vanishes at the feature, and a panel must resolve it too.
"""

from ..primitives import NAN, Complex, Number, Real, Wide, exp, is_complex, is_finite, log, sqrt
from ..rounding import relative
from ..wide import EPSILON, LN2, UNDERFLOW, narrow, norm1, rescaled, squared_modulus, widen

# An exponent may change by about this much between nodes. Arbitrary.
PEAK_WIDTH = 8
# A guard beyond this, or below its reciprocal, sends its node to wide numbers. So does an integrand below
# FAINT_VALUE while all of the integral is. Arbitrary: products of two stay within a double's range.
GUARD_RANGE = 1e100
FAINT_VALUE = 1e-130
# Derived: the logarithm of GUARD_RANGE.
GUARD_NEPERS = 230
# Derived: the spacing of the doubles below UNDERFLOW.
LEAST_SPACING = 5e-324
# Derived: the exponential of this is below the least double.
LEAST_EXPONENT = -750
# Below this `cut_guard` is constant. Derived: it is above the square of FAINT_LOSS, and above UNDERFLOW.
ON_THE_CUT = 1e-250
# Stands for the logarithm of zero. Arbitrary.
NO_LOGARITHM = -1e300


def zero_guard(z: Number) -> Real:
    square = squared_modulus(z)
    is_plain = square < GUARD_RANGE * GUARD_RANGE and square * GUARD_RANGE * GUARD_RANGE > 1
    return log(square) if is_plain else 0 if z == 0 else NAN


def wide_zero_guard(a: Wide) -> Real:
    value = log(squared_modulus(a.mantissa)) + 2 * LN2 * a.exponent
    return value if is_finite(value) else 0


def cut_guard(z: Complex) -> Real:
    """The logarithm of 1 + cos(arg z), which vanishes on the negative axis."""
    inverse = 1 / sqrt(squared_modulus(z) + UNDERFLOW)
    rest = 1 + abs(z.real) * inverse
    sine = z.imag * inverse
    share = rest if z.real > 0 else sine * sine / rest
    return log(share) if share > ON_THE_CUT else 0


def peak_guard(exponent: Real) -> Real:
    return log(PEAK_WIDTH * PEAK_WIDTH + exponent * exponent)


def wide_peak_guard(a: Wide) -> Real:
    value = peak_guard(narrow(a).real)
    return value if is_finite(value) else wide_zero_guard(a)


def wide_polynomial(value: Complex, error: Real) -> Wide:
    """One that has overflowed must not pass for a large number, whose reciprocal would be 0."""
    return rescaled(value, 0, error) if is_finite(value + error) else widen(NAN)


def is_vanishing(z: Number, error: Real) -> bool:
    """Zero to within its rounding, or infinite."""
    return not (norm1(z) > 4 * error and is_finite(z))


def is_on_cut(z: Complex, error: Real) -> bool:
    return not (z.real > 4 * error or abs(z.imag) > 4 * error)


def snapped_root(z: Number, error: Real, terms: Real, is_level: bool) -> tuple[Number, Real]:
    """A polynomial's value at the anchor, and its error. Within rounding, the anchor is its root.

    If `is_level` its other coefficients are real, and the least loss says on which side of a cut it runs.
    """
    least = min(2 * error, 32 * EPSILON * terms)
    # A part far below the rounding is the loss of k + i0.
    keeps_loss = is_level or abs(z.imag) < 1e-8 * error
    is_root = abs(z.real) <= least and (keeps_loss or abs(z.imag) <= least)
    if is_complex(z):
        loss = z.imag if keeps_loss else 0
        return 1j * loss if is_root else z, min(4 * EPSILON * abs(loss), error) if is_root else error
    return 0 if is_root else z, 0 if is_root else error


def in_range_or_faint(a: Wide) -> Complex:
    """As `in_range`, but an integrand may die away. An overflow in it shows in its value or in a guard."""
    if a.exponent == 0:
        return a.mantissa
    value = narrow(a)
    return value if norm1(value) < GUARD_RANGE else NAN


def faint_exp(z: Number) -> Number:
    return exp(z) if z.real < GUARD_NEPERS else NAN


def faint_exponential_error(exponent: Real, error: Real, modulus: Real) -> Real:
    """One that is far below the least double is 0, whatever the error of its exponent."""
    return 0 if exponent + error < LEAST_EXPONENT else relative(error, 1) * modulus


def narrowed_error(a: Wide) -> Real:
    error = narrow(rescaled(a.error, a.exponent, 0)).real
    return error + LEAST_SPACING if narrow(a) != 0 else error


def trusted_height(a: Wide) -> Real:
    """The logarithm of its modulus, unless rounding is all that there is."""
    return log(abs(a.mantissa)) + LN2 * a.exponent if abs(a.mantissa) > 4 * a.error else NO_LOGARITHM


def narrowed_guard(a: Wide) -> Real:
    return narrow(a).real if is_finite(narrow(a)) else 0
