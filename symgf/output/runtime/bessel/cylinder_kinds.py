"""Bessel functions of real order, on their principal sheets. `a` and `b` are the weights in a*J + b*Y.

In the upper half-plane J and H1 never cancel, so every other function is built from those two.
"""

from ..elementary import cos_pi, exp_pi_i, is_whole, principal, sin_pi
from ..polar import turned
from ..primitives import NAN, PI, Complex, Number, Real, Wide, conjugate, sqrt
from ..wide import multiple, plus, times, wide_conjugate, wide_imag, wide_real, widen
from .recurrences import i_on_right, is_stable_upwards, k_on_right
from .spherical_kinds import spherical_whole


def hankel_by_k(order: Real, z: Complex, side: Real) -> Wide:
    """H1 for the side 1, and H2 for -1 (DLMF 10.27.8)."""
    phase = exp_pi_i(-side * order / 2) * (-2j * side / PI)
    return turned(phase, k_on_right(order, -1j * side * z))


def cylindrical_upper(order: Real, z: Complex, a: Complex, b: Complex) -> Wide:
    if z == 0:
        return widen((a if order == 0 else 0) if b == 0 else NAN)
    is_real = z.imag == 0 and z.real > 0
    if a + 1j * b == 0 and not is_real:
        return turned(a, hankel_by_k(order, z, 1))
    if a - 1j * b == 0 and z.imag > 0 and z.real > 0 and is_stable_upwards(order, 1j * z, abs(z)):
        return turned(a, hankel_by_k(order, z, -1))
    if is_real and (a == 0 or z.real > order + 1):
        outgoing = hankel_by_k(order, z, 1)
        both = a * outgoing.mantissa.real + b * outgoing.mantissa.imag
        return Wide(both, outgoing.exponent, outgoing.error * max(abs(a), abs(b)))
    # DLMF 10.27.6
    regular = turned(exp_pi_i(order / 2), i_on_right(order, -1j * z))
    regular = wide_real(regular) if is_real or (z.imag == 0 and is_whole(order)) else regular
    if b == 0:
        return turned(a, regular)
    outgoing = hankel_by_k(order, z, 1)
    if is_real:
        return plus(multiple(a, regular), multiple(b, wide_imag(outgoing)))
    return plus(multiple(a + 1j * b, regular), multiple(-1j * b, outgoing))


def cylindrical(order: Real, z: Complex, a: Complex, b: Complex) -> Wide:
    """a*J(order, z) + b*Y(order, z)."""
    first = a
    second = b
    if order < 0:
        # A negative order turns the pair (DLMF 10.4.7).
        first = a * cos_pi(order) - b * sin_pi(order)
        second = b * cos_pi(order) + a * sin_pi(order)
    if z.imag < 0:
        return wide_conjugate(
            cylindrical_upper(abs(order), conjugate(z), conjugate(first), conjugate(second))
        )
    return cylindrical_upper(abs(order), z, first, second)


def spherical(order: Real, z: Number, a: Complex, b: Complex) -> Wide:
    """a*j(order, z) + b*y(order, z) for any real order."""
    if is_whole(order):
        return spherical_whole(order, z, a, b)
    if z == 0:
        return widen(0 if order > 0 and b == 0 else NAN)
    return times(widen(sqrt(PI / 2) / sqrt(principal(z))), cylindrical(order + 0.5, z, a, b))


def modified_i(order: Real, z: Number) -> Wide:
    if z == 0:
        return widen(1 if order == 0 else 0 if order > 0 or is_whole(order) else NAN)
    w = -z if z.real < 0 else z
    value = i_on_right(abs(order), w)
    if order < 0 and not is_whole(order):
        # DLMF 10.27.2
        value = plus(value, multiple(-2 / PI * sin_pi(order), k_on_right(-order, w)))
    value = wide_real(value) if z.imag == 0 else value
    if z.real < 0:
        # DLMF 10.34.1
        return turned(exp_pi_i(-order if z.imag < 0 else order), value)
    return value


def modified_k(order: Real, z: Number) -> Wide:
    if z == 0:
        return widen(NAN)
    if z.real < 0:
        # DLMF 10.34.2
        side = -1 if z.imag < 0 else 1
        falling = turned(exp_pi_i(-side * abs(order)), k_on_right(abs(order), -z))
        return plus(falling, turned(-1j * PI * side, i_on_right(abs(order), -z)))
    return k_on_right(abs(order), z)
