"""Measure a numeric function against 50-digit values."""

import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from numbers import Integral
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp

from ..._errors import ConvergenceError, InputError
from ...numerics.balls import precision, to_mpmath
from ...proof.sampling import is_estimated
from ..stability import hazards
from .arguments import as_doubles, described
from .formula import Formula
from .precise import Precise
from .values import exact

_MOST_CORNERS, _ROUNDS, _PER_ROUND = 32, 3, 8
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
    point: dict[sp.Symbol, Any] = field(hash=False)
    value: Any
    reference: Any
    points: int
    skipped: int

    def __repr__(self) -> str:
        where = described(list(self.point), list(self.point.values()))
        skipped = f", and {self.skipped} skipped" if self.skipped else ""
        return f"worst error {self.error:.2g}{where} ({self.points} points{skipped})"


class Range(NamedTuple):
    low: Any
    high: Any
    is_whole: bool

    def at(self, position: complex, is_logarithmic: bool) -> Any:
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
    return float(end * 1e-9 ** (1 - abs(2 * share - 1)))


def ranges_of(
    formula: Formula, ranges: Any, default: Callable[[sp.Symbol], Any] | None = None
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
    orders, found = hazards.orders_in(formula.components), []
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


def reference_at(formula: Formula, precise: Precise, point: Sequence[Any]) -> list[Any] | None:
    """To 50 digits, or to 20 where a sum or an integral gives no more. None if there is no such value."""
    for digits in (50, 20) if is_estimated(*formula.components) else (50,):
        try:
            return [*map(to_mpmath, precise.balls([*map(exact, formula.variables, point)], digits, -400))]
        except ConvergenceError:
            continue
    return None


def worst_error(
    formula: Formula,
    precise: Precise,
    function: Callable[[list[Any]], Any],
    ranges: Any,
    points: int,
    seed: int,
) -> Accuracy:
    if not isinstance(points, Integral) or points < 1:
        raise InputError(f"points = {points!r} must be a positive whole number")
    spans, generator = ranges_of(formula, ranges), random.Random(seed)
    seen: dict[tuple[Any, ...], tuple[float, Any, Any, Any] | None] = {}

    def compare(places: list[list[tuple[complex, bool]]]) -> None:
        fresh = {
            tuple(span.at(*place) for span, place in zip(spans, row, strict=True)): row for row in places
        }
        references = {point: reference_at(formula, precise, point) for point in fresh if point not in seen}
        seen.update(dict.fromkeys(references))
        usable = {point: found for point, found in references.items() if found is not None}
        if usable:
            values = function([np.array(column) for column in zip(*usable, strict=True)])
            for (point, reference), value in zip(
                usable.items(), values.reshape(len(usable), -1), strict=True
            ):
                error = _error(value, reference)
                seen[point] = None if error is None else (error, fresh[point], value, reference)

    def worst() -> tuple[Any, ...]:
        compared = [(*found, point) for point, found in seen.items() if found is not None]
        if not compared:
            raise InputError(
                "the expression has no value that a double can hold at any point tried in the ranges"
            )
        return max(compared, key=lambda found: found[0])

    def draw() -> complex:
        return complex(generator.random(), generator.random())

    corners = list(product(*([(0j, False), (1 + 1j, False)] for _ in spans[:12])))
    corners = generator.sample(corners, min(len(corners), _MOST_CORNERS, points))
    compare(
        [[*corner, *((draw(), False) for _ in spans[12:])] for corner in corners]
        + [[(draw(), generator.random() < 0.5) for _ in spans] for _ in range(points)]
    )
    for width in (0.1**level for level in range(1, _ROUNDS + 1)):
        row = worst()[1]
        compare(
            [
                [(at + width * (draw() - 0.5 - 0.5j), is_log) for at, is_log in row]
                for _ in range(min(points, _PER_ROUND))
            ]
        )
    error, _, value, reference, point = worst()
    skipped = sum(found is None for found in seen.values())
    value, reference = (
        np.array(list(v), dtype=getattr(v, "dtype", object)).reshape(formula.shape)[()]
        for v in (value, reference)
    )
    return Accuracy(
        error, dict(zip(formula.symbols, point, strict=True)), value, reference, len(seen) - skipped, skipped
    )


def _error(values: Any, reference: list[Any]) -> float | None:
    # mpmath's precision belongs to the process too, so it changes only under Arb's lock.
    with precision(200), mpmath.workprec(200):
        scale, is_double = max(map(abs, reference)), values.dtype.kind != "O"
        if is_double and scale > _LARGEST / 4:
            return None
        if not all(map(mpmath.isfinite, values)):
            return math.inf
        gap = max(abs(mpmath.mpmathify(value) - true) for value, true in zip(values, reference, strict=True))
        return float(gap / (max(scale, _SMALLEST if is_double else 0) if scale else 1))
