"""Weights that rigorous sums and the solvers share: Gauss's rule and a smooth window."""

import math
from functools import lru_cache
from typing import Any, TypeAlias

from flint import arb

from .basics import precision

# Of the same kind as the argument.
_FloatOrBall: TypeAlias = Any


@lru_cache(maxsize=256)
def gauss_legendre(count: int, bits: int) -> list[tuple[arb, arb]]:
    """Each node on (−1, 1), descending, with its weight."""
    with precision(bits):
        return [arb.legendre_p_root(count, j, weight=True) for j in range(count)]


def erfc(value: float | arb) -> _FloatOrBall:
    """Of a double, or of a ball's midpoint."""
    return value.mid().erfc() if isinstance(value, arb) else math.erfc(value)


def erfc_window(fraction: float | arb, depth: float | arb) -> _FloatOrBall:
    """A smooth step down from 1 to 0 as `fraction` runs from 0 to 1, within exp(−depth) at either end.

    Its slope is a Gaussian, and so is the slope's spectrum. So the error that it leaves in the sum of an
    oscillating series falls exponentially with its length.
    """
    return erfc(depth**0.5 * (2 * fraction - 1)) / 2
