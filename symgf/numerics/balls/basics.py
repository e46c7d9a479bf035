"""Working precision, and small helpers for Arb balls."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, TypeVar

import mpmath
from flint import acb, arb, ctx

from ..._locks import fork_safe_lock

_Argument = TypeVar("_Argument")
_Result = TypeVar("_Result")

BITS_PER_DIGIT = math.log2(10)
NAN = acb(arb.nan(), arb.nan())
# Arbitrary: the precisions that are tried in turn, as multiples of the one wanted, and bits added to each.
_RETRY_FACTORS, _GUARD_BITS = (1.25, 3, 7, 21, 61, 128), 20
# Arbitrary: a binary exponent is clipped here, where a double still holds it exactly.
_MAX_EXPONENT = 10**15

# Arb keeps one precision for the whole process, so threads take turns.
_precision_lock = fork_safe_lock(recover=partial(setattr, ctx, "prec", ctx.prec))


class BallEstimate(NamedTuple):
    """A sum or an integral. The ball includes an estimated, not a rigorous, truncation error."""

    value: acb
    magnitude: arb  # of the terms before they cancel

    @property
    def digits(self) -> float:
        return digits_of(self.value, self.magnitude)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Let Arb work at so many bits in this block. Other threads wait to enter theirs."""
    with _precision_lock:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


def at_precision(bits: int, function: Callable[[_Argument], _Result], argument: _Argument) -> _Result:
    """As a `precision` block, for an inner loop, where entering one would cost as much as the work."""
    with _precision_lock:
        before = ctx.prec
        try:
            ctx.prec = bits
            return function(argument)
        finally:
            ctx.prec = before


def accurate_midpoint(evaluate: Callable[[], acb]) -> acb:
    """A value good to the working precision, or NaN. Arb's series cancel, so more bits are tried in turn."""
    bits = ctx.prec
    for factor in _RETRY_FACTORS:
        with precision(int(bits * factor) + _GUARD_BITS):
            value = evaluate()
        if value.is_finite() and value.rel_accuracy_bits() >= bits:
            return value.mid()
    return NAN


def bits_for(digits: float) -> int:
    return math.ceil(digits * BITS_PER_DIGIT)


def midpoint_modulus(value: acb) -> arb:
    """The modulus of the midpoint, exact, so that sizes can be ordered."""
    return abs(value.mid()).mid()


def largest_modulus(values: Iterable[acb]) -> arb:
    """The largest modulus of their midpoints."""
    return max((midpoint_modulus(value) for value in values), default=arb(0))


def log2(value: arb) -> float:
    """The binary exponent of a number, which may lie far outside the range of a float."""
    if not value.is_finite():
        return math.inf
    mantissa, exponent = value.mid().man_exp()
    if mantissa == 0:
        return -math.inf
    if abs(exponent) > _MAX_EXPONENT:
        return float(_MAX_EXPONENT if exponent > 0 else -_MAX_EXPONENT)
    return int(exponent) + math.log2(abs(int(mantissa)))


def digits_of(value: acb, scale: arb) -> float:
    """How many decimal digits of `scale` the ball's radius leaves intact."""
    if not value.is_finite():
        return -math.inf
    if value.is_exact():
        return math.inf
    return log2(scale / value.rad()) / BITS_PER_DIGIT


def widened(value: acb, error: arb) -> acb:
    """Add an error bound. A real ball stays real, and so keeps its side of a branch cut."""
    spread = arb(0, error.abs_upper())
    return value + acb(spread, 0 if value.imag.is_zero() else spread)


def is_nonzero(value: acb) -> bool:
    """The ball proves it."""
    return bool(value.is_finite() and not value.contains(0))


def raw_midpoint(ball: arb) -> tuple[int, int, int, int]:
    """Sign, mantissa, exponent and bit count, as mpmath holds them. Arb's mantissa is odd already."""
    mantissa, exponent = map(int, ball.mid().man_exp())
    return int(mantissa < 0), mpmath.libmp.MPZ(abs(mantissa)), exponent, mantissa.bit_length()


def to_mpmath(value: acb) -> mpmath.mpf | mpmath.mpc:
    """The midpoint, exactly. A part that the ball cannot tell from zero is zero."""

    def part(ball: arb) -> tuple[int, int, int, int]:
        return mpmath.libmp.fzero if ball.contains(0) else raw_midpoint(ball)

    if value.imag.contains(0):
        return mpmath.mp.make_mpf(part(value.real))
    return mpmath.mp.make_mpc((part(value.real), part(value.imag)))


def from_mpmath(value: mpmath.mpf | mpmath.mpc) -> acb:
    """A ball of no radius, or NaN if the value is not finite."""

    def part(number: mpmath.mpf) -> arb:
        sign, mantissa, exponent, _ = mpmath.mpf(number)._mpf_
        return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))

    if not mpmath.isfinite(value):
        return NAN
    return acb(part(value.real), part(value.imag))
