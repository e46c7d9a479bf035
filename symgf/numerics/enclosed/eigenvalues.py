"""The roots of a wall's equation, in order. Sturm's oscillation theorem counts them, so none is missed."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Protocol

from flint import arb, ctx

from ..._errors import ConvergenceError
from ..balls import precision

# Arbitrary: the most roots, the fewest that are counted together, and the most samples of one scan.
_MOST_ROOTS, _FIRST_BATCH, _MOST_SAMPLES = 2**14, 8, 2**17
# Arbitrary: samples to the asymptotic distance of two roots, and how often a scan is made four times finer.
_SAMPLES, _MOST_REFINEMENTS = 2.37, 4
# Arbitrary: the bits at which a sign is first sought, and the most.
_SIGN_BITS, _MOST_BITS = 64, 2**13
# Arbitrary: the bits that a root is worked out with beyond its own, and the most steps.
_GUARD_BITS, _MOST_STEPS = 24, 400
# Arbitrary: the earlier roots from which the next is predicted.
_PREDICTORS = 6


class Oscillation(Protocol):
    """A Sturm–Liouville problem in s, the root of its eigenvalue. Functions work at the current precision."""

    # Below every root, and the distance that the roots tend to keep.
    lowest: arb
    spacing: float

    def wall(self, s: arb) -> arb:
        """It changes sign at the roots, and nowhere else."""

    def count(self, s: arb) -> int:
        """The eigenvalues below s²."""


def sign_of(function: Callable[[], arb]) -> int:
    bits = _SIGN_BITS
    while bits <= _MOST_BITS:
        with precision(bits):
            value = function()
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
        bits *= 3
    raise ConvergenceError("the sign of a mode is not found")


class Roots:
    """They are isolated in batches as they are asked for, and each is refined to the precision in use."""

    def __init__(self, problem: Oscillation) -> None:
        self._problem, self._end = problem, problem.lowest
        self._below = problem.count(problem.lowest)
        self._brackets: list[tuple[arb, arb]] = []
        self._refined: dict[int, tuple[int, arb]] = {}

    def __getitem__(self, number: int) -> arb:
        if number >= _MOST_ROOTS:
            raise ConvergenceError("it needs too many modes")
        while number >= len(self._brackets):
            self._extend(max(_FIRST_BATCH, len(self._brackets) // 2))
        bits, root = self._refined.get(number, (0, None))
        if root is None or bits < ctx.prec:
            root = self._refine(
                *self._brackets[number], self._predicted(number) if root is None else root.mid()
            )
            self._refined[number] = ctx.prec, root
        return root

    def about(self, number: int) -> arb:
        """A root near this one, without those before it. It shows how large far terms are."""
        if number < len(self._brackets):
            return self[number]
        start = self._end + (number - len(self._brackets)) * self._problem.spacing
        ((low, high), *_), _ = self._scan(start.mid(), 1, _SAMPLES)
        return self._refine(low, high, None)

    def _extend(self, wanted: int) -> None:
        for refinement in range(_MOST_REFINEMENTS):
            found, end = self._scan(self._end, wanted, _SAMPLES * 4**refinement)
            if self._problem.count(end) - self._below == len(self._brackets) + len(found):
                self._brackets += found
                self._end = end
                return
        raise ConvergenceError("the roots that were found are not as many as the zeros of the last mode")

    def _scan(self, start: arb, wanted: int, samples: float) -> tuple[list[tuple[arb, arb]], arb]:
        found, step = [], arb(self._problem.spacing / samples)
        low, sign = start, sign_of(partial(self._problem.wall, start))
        for _ in range(_MOST_SAMPLES):
            with precision(_SIGN_BITS):
                high = (low + step).mid()
            if sign_of(partial(self._problem.wall, high)) != sign:
                found.append((low, high))
                sign = -sign
            if len(found) == wanted:
                return found, high
            low = high
        raise ConvergenceError("its first mode is too far out")

    def _predicted(self, number: int) -> arb | None:
        """By a polynomial through the last few."""
        last = [self._refined.get(j) for j in range(number - _PREDICTORS, number)]
        values = [each[1].mid() for each in last if each is not None]
        if len(values) < _PREDICTORS:
            return None
        total = arb(0)
        while values:
            total, values = total + values[-1], [b - a for a, b in pairwise(values)]
        return total.mid()

    def _refine(self, low: arb, high: arb, guess: arb | None) -> arb:
        """A ball across which the sign changes. Parameters that are themselves balls make it wider."""
        bits, wall = ctx.prec, self._problem.wall
        for extra in (_GUARD_BITS, 2 * bits, 8 * bits):
            with precision(bits + extra):
                root = _secant(wall, low, high, guess, bits)
                for lost in (0, bits // 4, bits // 2) if extra > _GUARD_BITS else (0,):
                    radius = (root * arb(2) ** (lost - bits)).mid()
                    if wall((root - radius).mid()) * wall((root + radius).mid()) < 0:
                        return arb(root, 2 * radius)
        raise ConvergenceError("a root of the wall's equation is not found to the precision")


def _secant(function: Callable[[arb], arb], low: arb, high: arb, guess: arb | None, bits: int) -> arb:
    """A step that would leave the bracket halves it instead: its logarithm, if it spans decades."""

    def middle() -> arb:
        return ((low * high).sqrt() if high > 16 * low else (low + high) / 2).mid()

    point = guess if guess is not None and low < guess < high else middle()
    previous = (point * (1 + arb(2) ** -(bits // 3))).mid()
    before, is_rising = function(previous).mid(), None
    for _ in range(_MOST_STEPS):
        value = function(point)
        if value.contains(0):
            return point
        step = (value.mid() * (point - previous) / (value.mid() - before)).mid()
        following = (point - step).mid()
        if abs(step) < point * arb(2) ** -(bits + _GUARD_BITS // 3):
            return following
        if not (low < following < high and abs(step) < point / 4):
            is_rising = sign_of(partial(function, low)) < 0 if is_rising is None else is_rising
            low, high = (low, point) if (value > 0) == is_rising else (point, high)
            following = middle()
        previous, before, point = point, value.mid(), following
    return point
