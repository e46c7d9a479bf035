"""Elementary functions on SymPy's branches, and over a wide range."""

from .primitives import (
    NAN,
    PI,
    Complex,
    Number,
    Real,
    Wide,
    acos,
    acosh,
    asin,
    atan2,
    atanh,
    cos,
    exp,
    floor,
    is_complex,
    log,
    sin,
    sqrt,
)
from .wide import EPSILON, LARGE, LN2, SMALL, bits_in, multiple, norm1, rescaled, shifted, widen

# The parts of log 2, for the range reduction of Cody and Waite (1980).
# The first three have 26 bits, so that their multiples by 26 bits are exact.
LN2_FIRST = 0.6931471675634384
LN2_SECOND = 1.2996506759677118e-08
LN2_THIRD = 1.3421276753913791e-16
LN2_REST = 3.061840736018652e-24
# Up to here exp gives a mantissa. Derived: exp(60) is below LARGE.
MOST_PLAIN_EXPONENT = 60
# Derived: 2**26, at which a whole exponent is split; and just below 2**52.
SPLIT_BITS = 67108864
MOST_EXACT_BITS = 4e15
# Derived: a modulus within sqrt(2) of 1 to this power is below 2**750.
MOST_PLAIN_POWER = 1500


def is_whole(x: Real) -> bool:
    return x == floor(x)


def alternating(whole: Real) -> Real:
    """-1 to a whole power."""
    return 1 - 2 * (whole - 2 * floor(whole / 2))


def sin_pi(x: Real) -> Real:
    """sin(pi x), with exact zeros."""
    whole = floor(x + 0.5)
    return alternating(whole) * sin(PI * (x - whole))


def sin_pi_of_sum(a: Real, b: Real) -> Real:
    """Their sum would round away a small part beside a whole number."""
    whole = floor(a + 0.5)
    other = floor(b + 0.5)
    return alternating(whole + other) * sin_pi((a - whole) + (b - other))


def cos_pi(x: Real) -> Real:
    whole = floor(x + 0.5)
    return alternating(whole) * sin(PI * (0.5 - abs(x - whole)))


def exp_pi_i(x: Real) -> Complex:
    whole = floor(x + 0.5)
    rest = x - whole
    sign = alternating(whole)
    return sign * sin(PI * (0.5 - abs(rest))) + 1j * (sign * sin(PI * rest))


def exp_i(x: Real) -> Complex:
    return cos(x) + 1j * sin(x)


def principal(z: Complex) -> Complex:
    """A negative zero would select the lower side of a branch cut."""
    return z.real if z.imag == 0 else z


def side_of(z: Number) -> Real:
    """The sign that makes z a principal square root."""
    if is_complex(z):
        return -1 if z.real < 0 or (z.real == 0 and z.imag < 0) else 1
    return -1 if z < 0 else 1


def angle_of(y: Real, x: Real) -> Real:
    return NAN if x == 0 and y == 0 else atan2(0 if y == 0 else y, x)


def wide_angle(y: Wide, x: Wide) -> Real:
    exponent = max(y.exponent, x.exponent)
    return angle_of(
        shifted(y.mantissa.real, y.exponent - exponent), shifted(x.mantissa.real, x.exponent - exponent)
    )


def wide_exp(z: Number) -> Wide:
    if not abs(z.real) > MOST_PLAIN_EXPONENT:
        return Wide(exp(z), 0, 0)
    bits = floor(z.real / LN2)
    high = floor(bits / SPLIT_BITS + 0.5) * SPLIT_BITS
    low = bits - high
    rest = z.real - high * LN2_FIRST - low * LN2_FIRST - high * LN2_SECOND - low * LN2_SECOND
    value = exp(max(min(rest - bits * LN2_THIRD - bits * LN2_REST, 2), -2))
    # Beyond this, the exponent itself is rounded.
    error = 0 if abs(bits) < MOST_EXACT_BITS else value / 4
    if is_complex(z):
        return Wide(value * exp_i(z.imag), bits, error)
    return Wide(value, bits, error)


def real_sinh(x: Real) -> Real:
    """Below 1 by its series, since the exponentials cancel."""
    if abs(x) < 1:
        u = x * x
        series = 1 + u * (1 / 156) * (1 + u * (1 / 210) * (1 + u * (1 / 272)))
        series = 1 + u * (1 / 42) * (1 + u * (1 / 72) * (1 + u * (1 / 110) * series))
        return x + x * u / 6 * (1 + u * (1 / 20) * series)
    rising = exp(abs(x))
    return (-0.5 if x < 0 else 0.5) * (rising - 1 / rising)


def wide_sin(z: Complex) -> Wide:
    if z.real == 0 and abs(z.imag) <= MOST_PLAIN_EXPONENT:
        return widen(1j * real_sinh(z.imag))
    if not abs(z.imag) > MOST_PLAIN_EXPONENT:
        return widen(sin(z))
    unit = 1j * side_of(z.imag)
    return multiple(unit / 2, wide_exp(-unit * z))


def wide_cos(z: Complex) -> Wide:
    if z.real == 0 and abs(z.imag) <= MOST_PLAIN_EXPONENT:
        rising = exp(abs(z.imag))
        return Wide(max(0.5 * (rising + 1 / rising), 1), 0, 0)
    if not abs(z.imag) > MOST_PLAIN_EXPONENT:
        return widen(cos(z))
    return multiple(0.5, wide_exp(-1j * side_of(z.imag) * z))


def wide_log(a: Wide) -> Complex:
    if a.mantissa.imag == 0 and a.mantissa.real > 0:
        return log(a.mantissa.real) + a.exponent * LN2
    return log(principal(a.mantissa)) + a.exponent * LN2


def wide_sqrt(a: Wide) -> Wide:
    half = floor(a.exponent / 2)
    return rescaled(sqrt(principal(a.mantissa)) * (1 if a.exponent == 2 * half else sqrt(2)), half, 0)


def wide_power(a: Wide, p: Number) -> Wide:
    if a.exponent == 0 and a.mantissa.imag == 0 and a.mantissa.real > 0:
        plain = a.mantissa.real**p.real
        if SMALL < plain < LARGE:
            if p.imag == 0:
                return Wide(plain, 0, 0)
            angle = p.imag * log(a.mantissa.real)
            return Wide(plain * exp_i(angle), 0, 2 * abs(angle) * EPSILON * plain)
    if a.mantissa == 0:
        return widen(1 if p == 0 else 0 if p.real > 0 else NAN)
    # The power of two is split off exactly, since exp(p log a) would lose digits in proportion to its size.
    bits = bits_in(abs(a.mantissa))
    modulus = shifted(abs(a.mantissa), -bits)
    bits = bits + a.exponent
    whole = floor(p.real)
    fraction = bits * (p.real - whole)
    turns = angle_of(a.mantissa.imag, a.mantissa.real) / PI
    factor = 2 ** (fraction - floor(fraction)) * exp_pi_i(p.real * turns)
    scale = Wide(modulus**p.real, 0, 0) if abs(p.real) < MOST_PLAIN_POWER else wide_exp(p.real * log(modulus))
    units = abs(fraction) + (0 if abs(p.real) < MOST_PLAIN_POWER else abs(p.real * log(modulus)))
    # Off the real axis, the modulus and the angle are rounded before they are raised.
    units = units + abs(p.real) * (abs(turns) * PI + 1 if a.mantissa.imag != 0 else 0)
    value = factor * scale.mantissa
    exponent = scale.exponent + bits * whole + floor(fraction)
    if is_complex(p):
        twist = 1j * p.imag * wide_log(a)
        rest = wide_exp(twist)
        turned = value * rest.mantissa
        return rescaled(turned, exponent + rest.exponent, (units + norm1(twist)) * EPSILON * norm1(turned))
    return rescaled(value, exponent, units * EPSILON * norm1(value))


def principal_asin(z: Complex) -> Complex:
    if z.imag == 0 and abs(z.real) > 1:
        return side_of(z.real) * (PI / 2 - 1j * acosh(abs(z.real)))
    return asin(z)


def principal_acos(z: Complex) -> Complex:
    if z.imag == 0 and abs(z.real) > 1:
        return (PI if z.real < 0 else 0) + 1j * side_of(z.real) * acosh(abs(z.real))
    return acos(z)


def principal_acosh(z: Complex) -> Complex:
    return (-1j if z.imag < 0 or (z.imag == 0 and z.real > 1) else 1j) * principal_acos(z)


def principal_atanh(z: Complex) -> Complex:
    if z.imag == 0 and abs(z.real) > 1:
        return atanh(1 / z.real) - 0.5j * PI * side_of(z.real)
    return atanh(z)


def principal_asinh(z: Complex) -> Complex:
    return -1j * principal_asin(1j * z)


def principal_atan(z: Complex) -> Complex:
    return -1j * principal_atanh(1j * z)
