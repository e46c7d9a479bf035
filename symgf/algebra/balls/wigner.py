"""The value of a 3j symbol: the root of a rational number that is found exactly."""

from collections.abc import Sequence

from flint import acb, arb, fmpq

from ...numerics.balls import NAN
from ..functions import wigner
from .plans import Value


def wigner_value(arguments: Sequence[Value]) -> Value:
    doubled = [acb(2 * argument) for argument in arguments]
    if not all(each.imag.is_zero() and each.real.is_integer() for each in doubled):
        return NAN
    exact = [fmpq(each.real.unique_fmpz(), 2) for each in doubled]
    if sum(exact[:3]) > wigner.MAX_PERIMETER:
        return NAN
    square = wigner.signed_square(exact)
    return acb(arb(abs(square)).sqrt() * (1 if square > 0 else -1)) if square else square
