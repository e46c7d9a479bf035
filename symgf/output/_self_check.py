"""Choose the points of an export's self-check, and compute its values in high precision."""

import math
import random
from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy as sp

from .._errors import ConvergenceError, InputError
from ..numerics._balls import to_mpmath
from ._accuracy import Range, ranges_of
from ._arguments import Type, requirements_of
from ._backends import NumpyKernel
from ._compiling import compiled
from ._formula import Formula
from ._languages.language import Case
from ._languages.python import Python
from ._precise import Precise, exact

_CASES, _DRAWN, _MOST_TERMS = 5, 24, 300
# A point is used if the formula's own rounding there is below the first. The check allows the second.
_CONDITION, _TOLERANCE = 2e-13, 1e-12


def cases_for(formula: Formula, types: list[Type], ranges: Any) -> list[Case]:
    def default(variable: sp.Symbol) -> tuple[Any, Any]:
        kind, sign = types[formula.variables.index(variable)], -1 if variable.is_nonpositive else 1
        low, high = (1, 7) if kind == "whole" else (0.1, 2.9) if kind == "real" else (0.1 - 0.4j, 2.9 + 0.6j)
        return sign * low, sign * high

    spans, precise, cases = ranges_of(formula, {} if ranges is None else ranges, default), Precise(formula), []
    rounding = NumpyKernel(compiled(formula, types, Python().names(), _MOST_TERMS, _CONDITION), len(formula.components))
    points = list(dict.fromkeys(_points(formula, spans)))
    columns = [np.array(column, complex if kind == "complex" else float) for column, kind in zip(zip(*points, strict=True), types, strict=True)]
    values, status = (np.broadcast_to(a.reshape(-1, *a.shape[a.ndim - d :]), (len(points), *a.shape[a.ndim - d :])) for a, d in zip(rounding.thorough(columns), (1, 0), strict=True))
    # A value of zero says little, so such points come last.
    for position in sorted(np.flatnonzero(status == 0), key=lambda j: np.count_nonzero(values[j] == 0)):
        try:
            balls = precise.balls([*map(exact, formula.variables, points[position])], 20, -330)
        except ConvergenceError:
            continue
        expected = [complex(to_mpmath(ball)) for ball in balls]
        cases.append(Case(list(points[position]), expected, _TOLERANCE * max(1e-290, *map(abs, expected))))
        if len(cases) == _CASES:
            break
    if not cases:
        raise InputError(
            "no point was found for the self-check: at each one tried, the expression has no value, or its terms "
            "cancel, or a series converges too slowly. Give ranges={symbol: (low, high)} where it is well behaved "
            "(--range on the command line)."
        )
    return cases


def _points(formula: Formula, spans: list[Range]) -> Iterator[tuple[Any, ...]]:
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
        yield tuple(draw(v, span, 0.25 if count % 3 == 2 else 1) for v, span in zip(formula.variables, spans, strict=True))
