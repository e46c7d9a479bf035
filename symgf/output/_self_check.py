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
# A point is used if the formula's own rounding there is below the first. The check allows the second.
_CONDITION, _TOLERANCE = 2e-13, 1e-12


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
        found = (
            _case(formula, precise, point) for point in _well_conditioned(formula, types, points, most_terms)
        )
        if cases := list(islice(filter(None, found), _CASES)):
            return cases
    raise InputError(
        "no point was found for the self-check: at each one tried, the expression has no value, or its terms "
        "cancel, or a series converges too slowly. Give ranges={symbol: (low, high)} where it is well "
        "behaved (--range on the command line)."
    )


def _well_conditioned(
    formula: Formula, types: list[Type], points: list[Point], most_terms: int
) -> list[Point]:
    """A value of zero says little, so such points come last."""
    kernel = NumpyKernel(
        compiled(formula, types, Python().names(), most_terms, _CONDITION), len(formula.components)
    )
    columns = zip(zip(*points, strict=True), types, strict=True)
    values, status = kernel.thorough(
        [np.array(c, complex if kind == "complex" else float) for c, kind in columns]
    )
    zeros = np.broadcast_to(np.count_nonzero(values == 0, axis=-1), len(points))
    return [
        points[j] for j in np.argsort(zeros, kind="stable") if np.broadcast_to(status, len(points))[j] == 0
    ]


def _case(formula: Formula, precise: Precise, point: Point) -> Case | None:
    try:
        balls = precise.balls([*map(exact, formula.variables, point)], 20, -330)
    except ConvergenceError:
        return None
    expected = [complex(to_mpmath(ball)) for ball in balls]
    return Case(list(point), expected, _TOLERANCE * max(1e-290, *map(abs, expected)))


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
