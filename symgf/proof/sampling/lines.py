"""The places along one symbol at which regions are looked for."""

import math
from collections.abc import Iterable
from fractions import Fraction

import sympy as sp

from .sampler import Sampler, shortened

# Arbitrary: a line runs so many decades beyond the claim's own numbers, and an integer up to so much.
_DECADES, LAST_INTEGER = 5, 1024


def line_grid(sampler: Sampler, symbol: sp.Symbol, own: sp.Expr, is_summed: bool) -> list[Fraction]:
    """The first places to look at along one symbol. `is_summed` if a breakpoint holds a finite sum."""
    low, high = sampler.bounds[symbol]
    if symbol in sampler.integers:
        sizes = [Fraction(j) for j in (0, 1, 2, 3, 5, 8, 13, 21, 34, 50, 100, 200, 400, LAST_INTEGER)]
        sizes += [] if is_summed else [Fraction(10**j) for j in range(4, 10)]
        ends = [Fraction(math.floor(end) + j) for end in (low, high) if end is not None for j in (0, 1)]
    else:
        reach = _DECADES + math.ceil(math.log10(min(max(sampler.scales, default=1), 10**15)))
        sizes = [Fraction(m, 100) * Fraction(10) ** j for j in range(-reach, reach) for m in (137, 431)]
        sizes = [size for j, size in enumerate(sizes) if j % 4 == 0 or 0.01 < size < 1000]
        ends = [end for end in (low, high) if end is not None and end != 0]
    places = {sign * size for size in sizes for sign in (1, -1)} | {*ends}
    places |= {Fraction(own.p, own.q)} if own.is_Rational else set()
    return sorted(p for p in places if (low is None or p >= low) and (high is None or p <= high))


def midpoint(low: Fraction, high: Fraction) -> Fraction:
    """The geometric mean, where they are decades apart."""
    if low * high > 0 and not Fraction(1, 20) < high / low < 20:
        product = low * high
        return Fraction(2) ** ((product.numerator.bit_length() - product.denominator.bit_length()) // 2) * (
            1 if low > 0 else -1
        )
    return shortened((low + high) / 2, (high - low) / 9)


def interior_places(run: list[Fraction], grid: set[Fraction], is_integer: bool) -> Iterable[Fraction]:
    """The places of one stretch of a line that are not near its ends, and three more between them."""
    low, high = run[0], run[-1]
    if is_integer:
        return run
    inner = [p for p in run if p in grid and min(p - low, high - p) > abs(p) / 5]
    between = (shortened(low + (high - low) * Fraction(j, 100), (high - low) / 50) for j in (29, 47, 68))
    return [*inner, *between]
