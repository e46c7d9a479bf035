"""Measure a numeric function against 50-digit values."""

import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from numbers import Integral
from typing import NamedTuple

import mpmath
import numpy as np
import sympy as sp

from ..._errors import ConvergenceError, InputError
from ...numerics.balls import precision, to_mpmath
from ...proof.sampling import is_estimated
from ..stability import orders_in
from .arguments import Value, as_doubles, described
from .ball_evaluation import BallEvaluation
from .formula import Formula
from .values import exact

# For each argument, a pair (low, high) or one value.
Ranges = Mapping[sp.Symbol, Value]

# All of these are arbitrary. The corners that are tried, among those of the first so many arguments.
_MOST_CORNERS, _CORNER_ARGUMENTS = 32, 12
# The search near the worst point: its rounds, each ten times narrower, and the points in each.
_ROUNDS, _PER_ROUND = 3, 8
# A logarithmic scale on a range that reaches zero goes down to this share of its end.
_NEAREST_TO_ZERO = 1e-9
_SMALLEST, _LARGEST = np.finfo(float).tiny, np.finfo(float).max


@dataclass(frozen=True, repr=False)
class Accuracy:
    """What `check` found.

    Attributes
    ----------
    error
        The worst error, relative to the largest component at its point; infinite if the function gave no
        value where there is one. Where the true value is zero, it is the absolute error.
    point
        The value of each argument there.
    value, reference
        The function's value there, and the true one.
    points, skipped
        How many points were compared, and how many had no true value, or one beyond the range of a double.
    """

    error: float
    point: dict[sp.Symbol, complex] = field(hash=False)
    value: Value
    reference: Value
    points: int
    skipped: int

    def __repr__(self) -> str:
        where = described(list(self.point), list(self.point.values()))
        skipped = f", and {self.skipped} skipped" if self.skipped else ""
        return f"worst error {self.error:.2g}{where} ({self.points} points{skipped})"


class Range(NamedTuple):
    """An interval, or a rectangle in the complex plane."""

    low: complex
    high: complex
    is_whole: bool

    def at(self, position: complex, is_logarithmic: bool) -> complex:
        """Each part of `position` runs from 0 to 1."""
        low, high = complex(self.low), complex(self.high)
        real = _between(low.real, high.real, position.real, is_logarithmic)
        imaginary = _between(low.imag, high.imag, position.imag, is_logarithmic)
        return round(real) if self.is_whole else complex(real, imaginary) if imaginary else real


def _between(low: float, high: float, share: float, is_logarithmic: bool) -> float:
    if share <= 0 or share >= 1:
        return low if share <= 0 else high
    if not is_logarithmic:
        return low + (high - low) * share
    if low * high > 0:
        return float(low * (high / low) ** share)
    # Towards zero, wherever that lies.
    end = high if (share > 0.5 and high) or not low else low
    return float(end * _NEAREST_TO_ZERO ** (1 - abs(2 * share - 1)))


def ranges_of(
    formula: Formula, ranges: Ranges, default: Callable[[sp.Symbol], Value] | None = None
) -> list[Range]:
    if not isinstance(ranges, Mapping):
        raise InputError(f"ranges must map each argument to (low, high) or to a value, not {ranges!r}")
    strays = [repr(key) for key in ranges if key not in formula.symbols]
    missing = [str(symbol) for symbol in formula.symbols if symbol not in ranges and default is None]
    if strays or missing:
        fault = (
            f"{', '.join(strays)} is not one of those SymPy symbols"
            if strays
            else f"{', '.join(missing)} has none"
        )
        raise InputError(f"give a range for each of the symbols {formula.symbols}; {fault}")
    orders, found = orders_in(formula.components), []
    for symbol, variable in zip(formula.symbols, formula.variables, strict=True):
        given = ranges[symbol] if symbol in ranges or default is None else default(variable)
        ends = tuple(given) if isinstance(given, tuple | list) else (given, given)
        if len(ends) != 2:
            raise InputError(f"the range of {symbol} must be (low, high) or one value, not {given!r}")
        low, high = (as_doubles(variable, end).item() for end in ends)
        is_whole = variable.is_integer or (
            variable in orders and all(isinstance(end, Integral) for end in ends)
        )
        found.append(Range(low, high, bool(is_whole)))
    return found


class _Place(NamedTuple):
    """The arguments of `Range.at`."""

    position: complex
    is_logarithmic: bool


class _Comparison(NamedTuple):
    error: float
    point: tuple[complex, ...]
    places: list[_Place]
    value: Value
    reference: list[Value]


def _reference_at(
    formula: Formula, evaluation: BallEvaluation, point: Sequence[complex]
) -> list[Value] | None:
    """To 50 digits, or to 20 where a sum or an integral gives no more. None if there is no such value."""
    for digits in (50, 20) if is_estimated(*formula.components) else (50,):
        try:
            return [*map(to_mpmath, evaluation.balls([*map(exact, formula.variables, point)], digits, -400))]
        except ConvergenceError:
            continue
    return None


def worst_error(
    formula: Formula,
    evaluation: BallEvaluation,
    function: Callable[[list[Value]], Value],
    ranges: Ranges,
    points: int,
    seed: int,
) -> Accuracy:
    """Among the corners, random points, and more points ever nearer to the worst so far."""
    if not isinstance(points, Integral) or points < 1:
        raise InputError(f"points = {points!r} must be a positive whole number")
    spans, generator = ranges_of(formula, ranges), random.Random(seed)
    # None for a point that is skipped.
    seen: dict[tuple[complex, ...], _Comparison | None] = {}

    def compare(rows: list[list[_Place]]) -> None:
        places = {tuple(span.at(*place) for span, place in zip(spans, row, strict=True)): row for row in rows}
        references = {
            point: _reference_at(formula, evaluation, point) for point in places if point not in seen
        }
        seen.update(dict.fromkeys(references))
        usable = {point: found for point, found in references.items() if found is not None}
        if usable:
            values = function([np.array(column) for column in zip(*usable, strict=True)])
            for (point, reference), value in zip(
                usable.items(), values.reshape(len(usable), -1), strict=True
            ):
                if (error := _error(value, reference)) is not None:
                    seen[point] = _Comparison(error, point, places[point], value, reference)

    def worst() -> _Comparison:
        if not any(seen.values()):
            raise InputError(
                "the expression has no value that a double can hold at any point tried in the ranges"
            )
        return max(filter(None, seen.values()), key=lambda found: found.error)

    def draw() -> complex:
        return complex(generator.random(), generator.random())

    corners = list(product([_Place(0j, False), _Place(1 + 1j, False)], repeat=len(spans[:_CORNER_ARGUMENTS])))
    corners = generator.sample(corners, min(len(corners), _MOST_CORNERS, points))
    compare(
        [[*corner, *(_Place(draw(), False) for _ in spans[_CORNER_ARGUMENTS:])] for corner in corners]
        + [[_Place(draw(), generator.random() < 0.5) for _ in spans] for _ in range(points)]
    )
    for width in (0.1**level for level in range(1, _ROUNDS + 1)):
        centre = worst().places
        compare(
            [
                [place._replace(position=place.position + width * (draw() - 0.5 - 0.5j)) for place in centre]
                for _ in range(min(points, _PER_ROUND))
            ]
        )
    found, skipped = worst(), sum(found is None for found in seen.values())
    value, reference = (
        np.array(list(v), dtype=getattr(v, "dtype", object)).reshape(formula.shape)[()]
        for v in (found.value, found.reference)
    )
    point = dict(zip(formula.symbols, found.point, strict=True))
    return Accuracy(found.error, point, value, reference, len(seen) - skipped, skipped)


def _error(values: Value, reference: list[Value]) -> float | None:
    """None if the true value is too large for a double."""
    # mpmath's precision belongs to the process too, so it changes only under Arb's lock.
    with precision(200), mpmath.workprec(200):
        scale, is_double = max(map(abs, reference)), values.dtype.kind != "O"
        if is_double and scale > _LARGEST / 4:
            return None
        if not all(map(mpmath.isfinite, values)):
            return math.inf
        gap = max(abs(mpmath.mpmathify(value) - true) for value, true in zip(values, reference, strict=True))
        return float(gap / (max(scale, _SMALLEST if is_double else 0) if scale else 1))
