"""What lies nearer an end, or further out, than any panel: there an integrand may follow a power law."""

from ..primitives import NAN, Number, Real, log
from ..wide import EPSILON, norm1
from .guards import NO_LOGARITHM

# An end is sampled at this share of a step, and then nearer by this ratio. A tail is sampled inwards by the
# second, from as far as it has got or else from the third. Arbitrary.
END_RATIO = 1e-40
TAIL_RATIO = 1e-20
POWER_DISTANCE = 1e60
# The next ratio is this power of the first, so that the phase of a complex power cannot wrap unseen.
SECOND_RATIO = 1.273
# The modulus times the distance must fall by more than this between two samples. Arbitrary: above rounding.
LEAST_NEPERS = 1e-9
# Derived: what falls with a higher power of the distance leaves less than 1e-17 beyond END_RATIO.
SLOW_POWER = 0.45
# Two samples of a slower power must agree so well. Arbitrary.
POWER_AGREEMENT = 1e-13


def is_divergent(first: Real, second: Real, ratio: Real, side: Real) -> bool:
    """From the logarithms of the modulus at two samples, so that it shows however faint it is."""
    return min(first, second) > NO_LOGARITHM and side * (second - first + log(ratio)) > -LEAST_NEPERS


def power_remainder(
    first: Number, second: Number, third: Number, doubt: Real, distance: Real, ratio: Real, side: Real
) -> tuple[Number, Real, Real]:
    """The integral beyond the first sample, its error, and the power with which it falls there.

    `side` is 1 towards an end and -1 towards infinity. The power is NaN if it is slow, and not steady.
    """
    if first == 0 or second == 0:
        return 0, 0, 1 if first == second and second == third else NAN
    power = log(second / first) / log(ratio)
    gap = norm1(power - log(third / second) / (SECOND_RATIO * log(ratio)))
    fall = side * (power + 1)
    value = first * distance / fall
    error = norm1(value) * ((gap + 4 * EPSILON) / abs(fall) + doubt / norm1(first))
    return value, error, fall.real if fall.real > SLOW_POWER or gap < POWER_AGREEMENT else NAN
