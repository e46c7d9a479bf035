"""Special functions of complex balls, on their principal branches."""

import math
from collections.abc import Callable, Sequence
from functools import wraps
from math import comb

import mpmath
from flint import acb, arb, ctx

from .basics import NAN, from_mpmath, midpoint_modulus, precision, to_mpmath, widened
from .time_limit import interruptible

BallFunction = Callable[..., acb]

# Arbitrary: Arb's cost grows with the order.
MAX_ORDER = 5000
_MAX_ORDER = arb(MAX_ORDER)
# Arbitrary: the moduli between which Hankel's expansion may take the place of Arb's choice.
_LEAST_ASYMPTOTIC, _MOST_ASYMPTOTIC = 10, 384
# Arbitrary: the longest recurrence for a spherical function, and the most bits that it may lose.
_MAX_RECURRENCE, _MAX_LOST_BITS = 100, 40
# Arbitrary: an error is taken to be this many times the difference between a rough and a fine value.
_SAFETY = 16
# Arbitrary: the bits that mpmath gets, and that differences get, beyond those that they need.
_MPMATH_GUARD_BITS, _DIFFERENCE_GUARD_BITS = 20, 64


def _with_bounded_orders(function: BallFunction) -> BallFunction:
    """Give NaN at once where a parameter (any argument but the last) is out of reach."""

    @wraps(function)
    def guarded(*arguments: acb) -> acb:
        for order in arguments[:-1]:
            if not abs(order) < _MAX_ORDER:
                return NAN
        return function(*arguments) if arguments[-1].is_finite() else NAN

    return guarded


def arb_method(name: str) -> BallFunction:
    """Arb's method `name`, with the variable last as in SymPy."""
    method = interruptible(name)
    return _with_bounded_orders(lambda *arguments: method(arguments[-1], *arguments[:-1]))


_arb_j, _arb_y, _arb_k = map(arb_method, ("bessel_j", "bessel_y", "bessel_k"))
bessel_i = arb_method("bessel_i")


def _is_asymptotic_better(order: acb, z: acb, lost_nepers: float) -> bool:
    """Arb keeps to the power series until |z| is half the bits, though that cancels from far earlier."""
    size = abs(complex(z))
    is_open = (
        _LEAST_ASYMPTOTIC < size <= ctx.prec / 2 <= _MOST_ASYMPTOTIC and abs(complex(order)) ** 2 < 4 * size
    )
    return is_open and (2 * size + lost_nepers) / math.log(2) > ctx.prec


def _asymptotic_k(order: acb, z: acb) -> acb:
    """DLMF 10.39.6, with Arb's rigorous bound on the series of U."""
    series = (2 * z).hypgeom_u(order + 0.5, 2 * order + 1, asymp=True)
    return arb.pi().sqrt() * (2 * z) ** order * (-z).exp() * series


def bessel_k(order: acb, z: acb) -> acb:
    if _is_asymptotic_better(order, z, abs(w := complex(z)) + w.real) and (
        z.real > 0 or not z.imag.contains(0)
    ):
        value = _asymptotic_k(order, z)
        if value.is_finite():
            return acb(value.real) if z.imag.is_zero() and order.imag.is_zero() else value
    return _arb_k(order, z)


def _hankel_by(function_k: BallFunction, sign: int, order: acb, z: acb) -> acb:
    """DLMF 10.27.8, for Re z > 0 or on the side where it falls."""
    unit = acb(0, sign)
    return 2 * (-sign * order / 2).exp_pi_i() * function_k(order, -unit * z) / (unit * arb.pi())


def _cylinder(by_arb: BallFunction, weights: tuple[complex, complex]) -> BallFunction:
    def function(order: acb, z: acb) -> acb:
        if _is_asymptotic_better(order, z, abs(w := complex(z)) - abs(w.imag)) and z.real > 0:
            value = weights[0] * _hankel_by(_asymptotic_k, 1, order, z)
            if z.imag.is_zero() and order.imag.is_zero():
                value = acb(2 * value.real)
            else:
                value += weights[1] * _hankel_by(_asymptotic_k, -1, order, z)
            if value.is_finite():
                return value
        return by_arb(order, z)

    return function


_any_j, bessel_y = _cylinder(_arb_j, (0.5, 0.5)), _cylinder(_arb_y, (-0.5j, 0.5j))


def bessel_j(order: acb, z: acb) -> acb:
    # At a whole order Arb raises its own precision.
    return (_arb_j if order.is_exact() and order.contains_integer() else _any_j)(order, z)


ferrers_p = arb_method("legendre_p")
_legendre_q = arb_method("legendre_q")


_arb_p, _arb_q, _gauss = map(interruptible, ("legendre_p", "legendre_q", "hypgeom_2f1"))
# Arb's name for the Legendre functions whose cut is (−∞, 1].
_OFF_CUT = 3


@_with_bounded_orders
def legendre_p(degree: acb, order: acb, z: acb) -> acb:
    # At 1 both kinds are 0, 1 or infinite alike.
    return ferrers_p(degree, order, z) if z == 1 else _arb_p(z, degree, order, _OFF_CUT)


@_with_bounded_orders
def legendre_q(degree: acb, order: acb, z: acb) -> acb:
    value = _arb_q(z, degree, order, _OFF_CUT)
    if value.is_finite() or not (order.imag.is_zero() and order.real.is_integer()):
        return value
    if z.imag.contains(0) and z.real < 0 and not z.real < -1:
        return NAN
    # DLMF 14.3.7. Arb must be told that a + b − c is whole, which it cannot see of an inexact degree.
    total = degree + order + 1
    series = _gauss(z**-2, (total + 1) / 2, total / 2, degree + 1.5, True, False, False, False, True)
    roots = (z - 1) ** (order / 2) * (z + 1) ** (order / 2)
    return (
        order.exp_pi_i() * arb.pi().sqrt() * total.gamma() * roots * series / (2 ** (degree + 1) * z**total)
    )


def ferrers_q(degree: acb, order: acb, x: acb) -> acb:
    half_turns = degree + order
    if half_turns.contains_integer() or not (abs(x.real) < 1 or not x.imag.contains(0)):
        return _legendre_q(degree, order, x)
    # DLMF 14.9.10. At integer order Arb's own Q is slow, and NaN near x = ±1 if the degree is inexact.
    mirrored = half_turns.cos_pi() * ferrers_p(degree, order, x) - ferrers_p(degree, order, -x)
    return arb.pi() / 2 * mirrored / half_turns.sin_pi()


@_with_bounded_orders
def legendre_derivative(degree: acb, order: acb, x: acb) -> acb:
    """dᵐP_n/dxᵐ as a Gegenbauer polynomial (DLMF 18.11.1). NaN unless n and m are whole and not negative."""
    if not all(
        count.is_exact() and count.contains_integer() and count.real >= 0 for count in (degree, order)
    ):
        return NAN
    if order.real > degree.real:
        return acb(0)
    return 2**order * acb(0.5).rising(order) * x.gegenbauer_c(degree - order, order + 0.5)


def _hankel(sign: int) -> BallFunction:
    def hankel(order: acb, z: acb) -> acb:
        # J and Y cancel on one side of the axis, and on the other one K costs less than they do.
        if sign * z.imag > 0 or (z.real > 0 and not z.imag.contains(0)):
            return _hankel_by(bessel_k, sign, order, z)
        return bessel_j(order, z) + acb(0, sign) * bessel_y(order, z)

    return hankel


hankel_1 = _hankel(1)
hankel_2 = _hankel(-1)


def _by_recurrence(cylindrical: BallFunction, order: int, z: acb) -> acb:
    """Upwards from orders −1 and 0. Far from the origin this is much quicker than the general function."""
    if order > _MAX_RECURRENCE:
        return NAN
    if cylindrical in (hankel_1, hankel_2):
        unit = acb(0, 1 if cylindrical is hankel_1 else -1)
        previous = (unit * z).exp() / z
        current = -unit * previous
    else:
        sine, cosine = z.sin_cos()
        previous, current = (cosine / z, sine / z) if cylindrical is bessel_j else (sine / z, -cosine / z)
    factor, step = 1 / z, 2 / z
    for _ in range(order):
        previous, current, factor = current, factor * current - previous, factor + step
    return current


def spherical(cylindrical: BallFunction, regular: bool = False) -> BallFunction:
    """√(π/2) Z_{ν+1/2}(z) / √z. With √(π/2z) the sign would be wrong on the negative axis."""

    def function(order: acb, z: acb) -> acb:
        if regular and z.is_zero():
            return acb(1) if order.is_zero() else acb(0) if order.real > 0 else NAN
        # Past |z| a Hankel function still keeps its digits, but its part j soon loses them.
        reach = 2 * abs(z) + 4 if cylindrical in (hankel_1, hankel_2) else abs(z)
        if order.is_exact() and order.imag.is_zero() and order.real.is_integer() and 0 <= order.real < reach:
            value = _by_recurrence(cylindrical, int(order.real.unique_fmpz()), z)
            parts = (value,) if order.real < abs(z) else (value.real, value.imag)
            if value.is_finite() and all(
                part.rel_accuracy_bits() > ctx.prec - _MAX_LOST_BITS for part in parts
            ):
                return value
        value = (arb.pi() / 2).sqrt() * cylindrical(order + 0.5, z) / z.sqrt()
        is_real = z.imag.is_zero() and order.imag.is_zero() and order.real.is_integer()
        return acb(value.real) if is_real and cylindrical in (bessel_j, bessel_y) else value

    return function


def through_mpmath(function: Callable[..., mpmath.mpf | mpmath.mpc]) -> BallFunction:
    """Make a ball function of an mpmath one. Its error is estimated from two precisions."""

    def ball_function(*arguments: acb) -> acb:
        if not all(value.is_finite() for value in arguments):
            return NAN
        bits = ctx.prec
        nudged = [value.mid() + value.rad() for value in arguments]
        results = []
        for extra, point in ((0, nudged), (bits // 2, arguments)):
            try:
                with mpmath.workprec(bits + _MPMATH_GUARD_BITS + extra):
                    results.append(from_mpmath(mpmath.mpmathify(function(*map(to_mpmath, point)))))
            except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
                return NAN
        rough, fine = results
        return widened(fine, _SAFETY * abs(rough - fine) + midpoint_modulus(fine) * arb(2) ** -bits)

    return ball_function


def differentiate_numerically(function: BallFunction, arguments: Sequence[acb], orders: Sequence[int]) -> acb:
    """A mixed partial derivative by central differences at raised precision, with its error estimated."""
    bits = ctx.prec

    def difference(point: list[acb], step: arb, axis: int = 0) -> acb:
        if axis == len(point):
            return function(*point)
        order, total = orders[axis], acb(0)
        for j in range(order + 1):
            moved = [*point[:axis], point[axis] + (order - 2 * j) * step, *point[axis + 1 :]]
            total += (-1) ** j * comb(order, j) * difference(moved, step, axis + 1)
        return total / (2 * step) ** order

    with precision(bits * (sum(orders) + 3) // 2 + _DIFFERENCE_GUARD_BITS):
        step = arb(2) ** -(bits // 2)
        fine = difference([value.mid() for value in arguments], step)
        rough = difference([(value.mid() + value.rad()).mid() for value in arguments], 2 * step)
        if abs(fine) > abs(rough) * (1 + step.sqrt()):
            return NAN  # it grows as the step shrinks, as at a branch point
        return widened(fine, _SAFETY * abs(rough - fine))
