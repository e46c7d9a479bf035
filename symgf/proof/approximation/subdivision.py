"""Interval branch and bound (Moore 1966): bisect a box until a bound holds on every part."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from flint import arb, fmpq

from ...numerics.balls import log2

# Arbitrary: how often one range may be halved, and by how many halvings one may lag behind another.
_MAX_DEPTH, _MAX_LAG = 240, 8
# Arbitrary: after so many boxes that have no bound at all, the search for a counterexample is given up.
_MAX_UNBOUNDED = 3
# Arbitrary: so few integers are taken one by one, since a function of a whole order has a far better bound.
_FEW_INTEGERS = 64
# Arbitrary: a range whose ends are in a larger ratio is cut at their geometric mean.
_WIDE = 16
# Arbitrary: one whose ends are in a smaller ratio is narrow.
_NARROW = 8
# Arbitrary: after so many halvings every method is tried again, and not only the best so far.
_REVIEW = 4


class SearchBox(NamedTuple):
    """A product of ranges, with how often each was bisected and the working precision for it."""

    ends: tuple[tuple[fmpq, fmpq], ...]
    depths: tuple[int, ...]
    bits: int
    # The binary logarithm of how far the bound is from holding, and which method gave it.
    excess: float = math.inf
    method: int | None = None


class BoundingProblem(Protocol):
    def bounded(self, box: SearchBox, only: int | None) -> SearchBox:
        """The box with its excess: 0 where the bound holds, and −∞ where nothing is claimed."""

    def probe(self, box: SearchBox) -> int | None:
        """Try a point of it, and raise if that fails. The precision that it needed, or None for no answer."""


def cover(
    problem: BoundingProblem, whole: SearchBox, is_integer: Sequence[bool]
) -> tuple[int, list[SearchBox]]:
    """How many boxes were bounded, and those that could not be.

    The worse half is taken first, which leads down to a pole, a zero or a peak.
    """
    stack, count, unbounded = [problem.bounded(whole, None)], 0, list[SearchBox]()
    while stack and len(unbounded) < _MAX_UNBOUNDED:
        box = stack.pop()
        if box.excess <= 0:
            count += box.excess == 0
            continue
        bits, is_point = problem.probe(box), all(low == high for low, high in box.ends)
        if is_point and bits is not None:
            count += 1
        elif bits is not None and bits > box.bits:
            stack.append(problem.bounded(box._replace(bits=bits), None))
        elif is_point or max(box.depths) == _MAX_DEPTH:
            unbounded.append(box)
        else:
            stack += sorted(_best_halves(problem, box, is_integer), key=lambda half: half.excess)
    return count, unbounded


def _best_halves(problem: BoundingProblem, box: SearchBox, is_integer: Sequence[bool]) -> list[SearchBox]:
    axes = sorted((j for j, (low, high) in enumerate(box.ends) if low < high), key=box.depths.__getitem__)
    few = [j for j in axes if is_integer[j] and box.ends[j][1] - box.ends[j][0] < _FEW_INTEGERS]
    # Where there is no bound at all, nothing tells the axes apart, but a ball serves many octaves badly.
    wide = [j for j in axes if box.excess == math.inf and _ratio(*box.ends[j]) > _NARROW]
    axes = few[:1] or wide or [j for j in axes if box.depths[j] < box.depths[axes[0]] + _MAX_LAG]
    is_settled = box.excess < math.inf and (sum(box.depths) + 1) % _REVIEW and not few
    options = []
    for axis in axes:
        halves = _halves(box, axis, is_integer[axis])
        options.append([problem.bounded(half, box.method if is_settled else None) for half in halves])
        if all(half.excess <= 0 or half.excess + 1 < box.excess for half in options[-1]):
            break
    return min(options, key=lambda halves: sum(min(h.excess, _MAX_DEPTH) + 1 for h in halves if h.excess > 0))


def _ratio(low: fmpq, high: fmpq) -> fmpq:
    return max(high / low, low / high) if low * high > 0 else fmpq(1)


def _halves(box: SearchBox, axis: int, is_integer: bool) -> Iterator[SearchBox]:
    low, high = box.ends[axis]
    cut = middle(low, high)
    if _ratio(low, high) > _WIDE:
        cut = fmpq(2) ** round(log2(arb(low * high)) / 2) * (1 if low > 0 else -1)
    elif low < 0 < high:
        cut = fmpq(0)
    cut = min(fmpq(cut.floor()), high - 1) if is_integer else cut
    depths = tuple(depth + (j == axis) for j, depth in enumerate(box.depths))
    for part in ((low, cut), (cut + 1 if is_integer else cut, high)):
        yield box._replace(ends=(*box.ends[:axis], part, *box.ends[axis + 1 :]), depths=depths)


def middle(low: fmpq, high: fmpq) -> fmpq:
    """A number with few digits near the middle, so that a counterexample is easy to read."""
    if low == high:
        return low
    unit = fmpq(10) ** math.floor(log2(arb(high - low)) * math.log10(2) - 1)
    return ((low + high) / 2 / unit + fmpq(1, 2)).floor() * unit
