"""Choose the points of an export's self-check, and compute its values in high precision."""

import math
import random
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp

from .._errors import ConvergenceError, InputError
from ..numerics._balls import to_mpmath
from ._accuracy import Range, ranges_of
from ._arguments import Type, requirements_of
from ._backends import NumpyKernel
from ._compiling import compiled
from ._evaluate import exact
from ._formula import Formula
from ._languages.language import Case
from ._languages.python import Python
from ._precise import Precise

Point = tuple[Any, ...]

_CASES, _DRAWN = 5, 24
# Points where a series is short are tried first.
_MOST_TERMS = (60, 600)
# The check allows this relative error, or if it must, a few times the formula's own rounding.
_TOLERANCE, _SAFETY, _MOST_ROUNDING = 1e-12, 4, 1e-10


def cases_for(formula: Formula, types: list[Type], ranges: Any) -> list[Case]:
    def default(variable: sp.Symbol) -> tuple[Any, Any]:
        kind, sign = types[formula.variables.index(variable)], -1 if variable.is_nonpositive else 1
        low, high = (1, 7) if kind == "whole" else (0.1, 2.9) if kind == "real" else (0.1 - 0.4j, 2.9 + 0.6j)
        return sign * low, sign * high

    points = list(
        dict.fromkeys(_points(formula, ranges_of(formula, {} if ranges is None else ranges, default)))
    )
    precise = Precise(formula)
    for most_terms in _MOST_TERMS:
        trials = _best_first(formula, types, points, most_terms)
        found = (_case(formula, precise, point, rounding) for point, rounding in trials)
        if cases := list(islice(filter(None, found), _CASES)):
            return cases
    raise InputError(
        "no point was found for the self-check: at each one tried, the expression has no value, "
        "or a series converges too slowly. Give ranges={symbol: (low, high)} where it is well "
        "behaved (--range on the command line)."
    )


def _best_first(
    formula: Formula, types: list[Type], points: list[Point], most_terms: int
) -> list[tuple[Point, float]]:
    """The points that have a value, each with its rounding. Those where it is large come last."""
    routines = compiled(formula, types, Python().names(), most_terms, _MOST_ROUNDING)
    kernel = NumpyKernel(routines, len(formula.components))
    pairs = zip(zip(*points, strict=True), types, strict=True)
    columns = [np.array(column, complex if kind == "complex" else float) for column, kind in pairs]
    values, status = kernel(columns)
    rounding, size, zeros, status = (
        np.broadcast_to(array, len(points))
        for array in (
            kernel.rounding(columns),
            abs(values).max(axis=-1),
            np.sum(values == 0, axis=-1),
            status,
        )
    )
    usable = [j for j in range(len(points)) if status[j] == 0 and np.isfinite(rounding[j])]
    usable.sort(key=lambda j: (_SAFETY * rounding[j] > _TOLERANCE * size[j], zeros[j]))
    return [(points[j], float(rounding[j])) for j in usable]


def _case(formula: Formula, precise: Precise, point: Point, rounding: float) -> Case | None:
    try:
        balls = precise.balls([*map(exact, formula.variables, point)], 20, -330)
    except ConvergenceError:
        return None
    expected = [complex(to_mpmath(ball)) for ball in balls]
    return Case(list(point), expected, max(_TOLERANCE * max(map(abs, expected)), _SAFETY * rounding, 1e-300))


def _points(formula: Formula, spans: list[Range]) -> Iterator[Point]:
    generator = random.Random(0)

    def draw(variable: sp.Symbol, span: Range, reach: float) -> Any:
        while True:
            value = span.at(complex(reach * generator.random(), generator.random()), False)
            if span.low != span.high and not span.is_whole:
                digits = 3 - math.floor(math.log10(abs(span.high - span.low)))
                value = np.round(value, digits).item()
            if all(requirement.holds(value.real) for requirement in requirements_of(variable)):
                return value
            reach = 1

    for count in range(_DRAWN):
        # Many series converge only where a symbol is below 1.
        yield tuple(
            draw(v, span, 0.25 if count % 3 == 2 else 1)
            for v, span in zip(formula.variables, spans, strict=True)
        )
