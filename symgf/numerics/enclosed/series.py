"""The sum of a series whose terms fall too slowly to be bounded, or have no known bound."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

from flint import acb, arb

from ..._errors import ConvergenceError, Divergence
from ..balls import (
    BallEstimate,
    bits_for,
    erfc_window,
    is_nonzero,
    largest_modulus,
    log2,
    midpoint_modulus,
    precision,
    widened,
)

SeriesTerm = Callable[[int], acb]

# Arbitrary: the most terms that are extrapolated, and the fewest.
MAX_ACCELERATED, _FIRST_ACCELERATED = 4096, 128
# Arbitrary: terms are taken, and judged, in blocks of this many.
_BLOCK = 8
# Fitted: with fewer periods of an oscillation than this, two extrapolations can agree and both be wrong.
# tests/numerics/enclosed/test_series.py has such a series.
LEAST_PERIODS = 10
# Arbitrary: terms that grow as a higher power of n! than this are seen to do so.
_FACTORIAL_POWER = 0.2
# Derived: an erfc window needs 4 depth/frequency terms, and this is a tenth more.
_WINDOW_FACTOR = 4.4
# Arbitrary: a window falls by this many digits more than are asked for.
_WINDOW_GUARD_DIGITS = 4
# Arbitrary: an error is this many times the change between two runs, or this many times the last terms.
_CHANGE_FACTOR, _TAIL_FACTOR = 10, 100
# Arbitrary: a sum with fewer digits says nothing.
_LEAST_DIGITS = 6
# Arbitrary: to count as falling, terms must shrink by these factors: from block to block, between two far
# indices, and over the nodes of an extrapolation.
_BLOCK_FALL, _FAR_FALL, _REMAINDER_FALL = 0.9, 0.75, 0.98
# Arbitrary: the pairs of far indices, of which the first with finite terms is used.
_FAR_INDICES = (2**20, 2**26), (2**9, 2**12)
# Arbitrary: the order of Levin's transformation on plain partial sums.
_LEVIN_ORDER = 24


class NoFiniteTerm(ConvergenceError):
    """A term of a series is undefined. `term` is its formula, for a caller that knows it."""

    term: Any = None  # a SymPy expression


def window_length(frequency: float, digits: int) -> int:
    """The terms of a window whose weights fall by `digits` digits, as its spectrum does at `frequency`."""
    return math.ceil(_WINDOW_FACTOR * math.log(10) * (digits + _WINDOW_GUARD_DIGITS) / frequency)


def windowed_sum(term: SeriesTerm, length: int, digits: int) -> acb:
    """For terms that oscillate with a settled amplitude. The error comes from a second window further out."""
    shift = length // 8 + 1
    terms, weights = [term(n) for n in range(length + shift)], _window(length, digits)
    first, second = (
        sum(terms[:start], acb(0))
        + sum((w * t for w, t in zip(weights, terms[start:], strict=False)), acb(0))
        for start in (0, shift)
    )
    return widened(
        second, _CHANGE_FACTOR * abs(second - first) + largest_modulus(terms) * arb(10) ** -(digits + 2)
    )


def sum_series(
    term: SeriesTerm, digits: int, onset: float = 0, steady_from: float = 0, period: float = 0
) -> BallEstimate:
    """Sum term(0) + term(1) + ... to `digits` digits of the largest term, or as near as it can.

    The caller vouches that no term switches on after `onset`, that the terms keep one pattern from
    `steady_from` on, and that no oscillation has a longer period than `period`. The last two may be infinite.
    """
    terms: list[acb] = []
    best: BallEstimate | None = None
    scale = arb(0)
    least = max(_FIRST_ACCELERATED, 4 * steady_from, LEAST_PERIODS * period)
    least_run = int(period) if period < MAX_ACCELERATED / 4 else 0
    while len(terms) < MAX_ACCELERATED + onset:
        terms += [term(len(terms) + j) for j in range(_BLOCK)]
        if not all(value.is_finite() for value in terms[-_BLOCK:]):
            if best is not None:
                break
            raise NoFiniteTerm(f"a term among the first {len(terms)} has no finite value")
        scale = max(scale, largest_modulus(terms[-_BLOCK:]))
        if len(terms) < onset:
            continue
        direct = _direct_sum(terms, term, scale * arb(10) ** -(digits + 2), least_run)
        if direct is not None:
            return BallEstimate(direct, scale)
        if len(terms) < _FIRST_ACCELERATED or len(terms).bit_count() > 1:
            continue
        is_growing = largest_modulus(terms[len(terms) // 2 :]) >= scale
        if len(terms) < least or is_growing:
            if len(terms) == MAX_ACCELERATED // 4 and not _terms_vanish(term):
                raise Divergence("it seems to diverge, since its terms do not tend to zero")
            continue
        if best is None and not _terms_vanish(term):
            raise Divergence("it seems to diverge, since its terms do not tend to zero")
        before = best
        for value in _accelerated(terms, digits):
            # The window's own bias is the same at every length, so no comparison shows it.
            estimate = BallEstimate(widened(value, scale * arb(10) ** -(digits + 1)), scale)
            if best is None or estimate.digits > best.digits:
                best = estimate
            if best.digits >= digits:
                return best
        if before is not None and best is not None and before.digits + 1 > best.digits > digits / 2:
            break
    if best is None or best.digits < _LEAST_DIGITS:
        raise ConvergenceError(f"it has not settled after {len(terms)} terms, and may diverge")
    return best


def _direct_sum(terms: list[acb], term: SeriesTerm, tolerance: arb, least_run: int) -> acb | None:
    """The last third of the terms, and at least `least_run` of them, must be negligible."""
    count = len(terms)
    run = max(_BLOCK, count // 3, least_run)
    if count < max(3 * _BLOCK, run + 1) or largest_modulus(terms[-_BLOCK:]) > tolerance:
        return None
    last, previous = largest_modulus(terms[-_BLOCK:]), largest_modulus(terms[-2 * _BLOCK : -_BLOCK])
    rounding = max(value.rad() for value in terms[-_BLOCK:])
    if largest_modulus(terms[-run:]) > tolerance or (last > _BLOCK_FALL * previous and last > rounding):
        return None
    # Terms that have died out can come back.
    ahead = [2 * count, 4 * count, *([MAX_ACCELERATED // 4, MAX_ACCELERATED] if tolerance == 0 else [])]
    # The terms fall, so the largest of a block is its first.
    moduli = {count - _BLOCK: last}
    for index in ahead:
        probes = [value for j in range(3) if (value := term(index + j)).is_finite()]
        if any(abs(value) > tolerance for value in probes):
            return None
        moduli[index] = largest_modulus(filter(is_nonzero, probes))
        if index >= 4 * count and index == ahead[-1] and _is_levelling_off(moduli):
            if not probes or index > max(MAX_ACCELERATED // 4, 4 * count):
                raise Divergence("it seems to be an asymptotic series, whose terms grow in the end")
            ahead.append(2 * index)
    return widened(sum(terms, acb(0)), _TAIL_FACTOR * last)


def _is_levelling_off(moduli: dict[int, arb]) -> bool:
    """The ratio of the terms still grows with the index, as it does for ever in an asymptotic series."""
    points = [(index, log2(modulus)) for index, modulus in moduli.items() if modulus > 0][-3:]
    slopes = [(b - a) / (j - i) for (i, a), (j, b) in pairwise(points)]
    return len(slopes) == 2 and slopes[1] - slopes[0] > _FACTORIAL_POWER


def _terms_vanish(term: SeriesTerm) -> bool:
    """Acceleration gives a finite value to divergent series too, so look far out first."""
    for near, far in _FAR_INDICES:
        try:
            blocks = [[term(start + j * j) for j in range(5)] for start in (near, far)]
        except ConvergenceError:
            continue
        if all(value.is_finite() for block in blocks for value in block):
            return bool(largest_modulus(blocks[1]) <= _FAR_FALL * largest_modulus(blocks[0]))
    raise ConvergenceError("its terms fall slowly, and cannot be followed far enough")


def _accelerated(terms: list[acb], digits: int) -> Iterator[acb]:
    """Limits by Levin's transformation, by a window, and by both. Each error comes from a shorter run."""
    count = len(terms)
    partial = [acb(0), *accumulate(terms)]

    def window_sum(length: int, wanted: int = digits) -> acb:
        return sum((w * t for w, t in zip(_window(length, wanted), terms, strict=False)), acb(0))

    methods: Sequence[Callable[[int], acb]] = (
        lambda length: _extrapolated(partial.__getitem__, length, _LEVIN_ORDER),
        window_sum,
        lambda length: _extrapolated(lambda n: window_sum(n, digits + 16), length, max(6, digits // 2)),
    )
    for method in methods if count <= MAX_ACCELERATED // 4 else methods[:2]:
        full, shorter = method(count), method(3 * count // 4)
        if full.is_finite() and shorter.is_finite():
            yield widened(full, _CHANGE_FACTOR * abs(full - shorter))


@lru_cache(maxsize=256)
def _window(length: int, digits: int) -> list[arb]:
    """The weight of each term under a smooth cut-off."""
    with precision(bits_for(digits + 12)):
        depth = arb(10).log() * (digits + _WINDOW_GUARD_DIGITS)
        return [erfc_window(arb(n) / length, depth).mid() for n in range(length)]


def _extrapolated(partial: Callable[[int], acb], length: int, order: int) -> acb:
    """Levin's (1973) transformation, for a remainder that is a power of n times a series in 1/n."""
    spacing = 2 * max(1, length // (4 * order))
    nodes = [length - spacing * j for j in range(order)]
    sums = [partial(n) for n in nodes]
    remainders = [n * (value - partial(n - 2)) for n, value in zip(nodes, sums, strict=True)]
    if not midpoint_modulus(remainders[0]) < _REMAINDER_FALL * midpoint_modulus(remainders[-1]):
        return acb(arb.nan())
    # A remainder that passes near zero outweighs all the others, in every run that has its node.
    if not all(
        midpoint_modulus(later) < midpoint_modulus(earlier) for later, earlier in pairwise(remainders)
    ):
        return acb(arb.nan())
    top = bottom = acb(0)
    for n, value, remainder in zip(nodes, sums, remainders, strict=True):
        weight = arb(n) ** (order - 2) / remainder
        for other in nodes:
            weight /= n - other or 1
        top += weight * value
        bottom += weight
    return top / bottom
