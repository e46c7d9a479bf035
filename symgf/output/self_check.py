"""Choose the points of an export's self-check, and compute its values in high precision."""

import math
import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp

from .._errors import ConvergenceError, InputError
from ..algebra.functions import evaluated
from ..algebra.tree import free
from ..numerics.balls import to_mpmath
from .compiler import compiled
from .evaluation import Formula, Precise, Range, Type, exact, ranges_of, requirements_of
from .targets import Case, NumpyKernel, Python

Point = tuple[Any, ...]

_CASES, _DRAWN = 5, 24
# For each point drawn, so many are tried against a step's conditions. Arbitrary.
_TRIES = 200
# Arbitrary, but powers of two keep the points short and exact.
_SCALES = (16, 256, 1 / 16)
# Points where a series is short are tried first.
_MOST_TERMS = (60, 600)
# The check allows this relative error, or if it must, a few times the formula's own rounding.
_TOLERANCE, _SAFETY, _MOST_ROUNDING = 1e-12, 4, 1e-10


class NoPoint(InputError):
    """The self-check has nothing to compare."""


def cases_for(formula: Formula, types: list[Type], ranges: Any) -> list[Case]:
    def default(variable: sp.Symbol) -> tuple[Any, Any]:
        kind, sign = types[formula.variables.index(variable)], -1 if variable.is_nonpositive else 1
        low, high = (1, 7) if kind == "whole" else (0.1, 2.9) if kind == "real" else (0.1 - 0.4j, 2.9 + 0.6j)
        return sign * low, sign * high

    spans = ranges_of(formula, {} if ranges is None else ranges, default)
    is_free = [ranges is None or symbol not in ranges for symbol in formula.symbols]
    points = list(dict.fromkeys(_points(formula, spans)))
    if formula.conditions:
        points = _within_conditions(formula, types, points, is_free)
    precise = Precise(formula)
    # Terms that cancel throughout the usual range may not do so at another scale.
    rescaled = [
        tuple(
            v * scale if is_moved and kind != "whole" else v
            for v, kind, is_moved in zip(point, types, is_free, strict=True)
        )
        for scale in _SCALES
        for point in points
    ]
    rounds = [*((points, most_terms) for most_terms in _MOST_TERMS), (rescaled, _MOST_TERMS[0])]
    for tried, most_terms in rounds if points else ():
        trials = _best_first(formula, types, tried, most_terms)
        found = (_case(formula, precise, point, rounding) for point, rounding in trials)
        if cases := list(islice(filter(None, found), _CASES)):
            return cases
    raise NoPoint(
        "no point was found for the self-check: at each one tried, the expression has no value, its terms "
        "cancel, or a series converges too slowly. Give ranges={symbol: (low, high)} where it is well "
        "behaved (--range on the command line)."
    )


def _columns(points: list[Point], types: list[Type]) -> list[Any]:
    pairs = zip(zip(*points, strict=True), types, strict=True)
    return [np.array(column, complex if kind == "complex" else float) for column, kind in pairs]


def _within_conditions(
    formula: Formula, types: list[Type], points: list[Point], is_free: list[bool]
) -> list[Point]:
    """Where no range was given, values are also sought beside the conditions' own numbers."""
    generator = random.Random(0)
    terms = [term for condition in formula.conditions for term in sp.Add.make_args(condition.margin)]
    marks = [abs(complex(evaluated(term))) for term in terms if not free(term)]

    def varied(kind: Type, value: Any) -> Any:
        low, high = (generator.choice([0, abs(value), *marks]) for _ in range(2))
        size = (low + generator.random() * (high - low)) * generator.choice([1, 1, 1, 3])
        drawn = generator.choice([value, float(f"{size:.8g}") * generator.choice([1, 1, -1])])
        return round(drawn) if kind == "whole" else drawn

    def draw(point: Point) -> Point:
        parts = zip(types, point, is_free, strict=True)
        return tuple(varied(kind, value) if is_varied else value for kind, value, is_varied in parts)

    points = list(dict.fromkeys([*points, *map(draw, points * _TRIES)]))
    routines = compiled(replace(formula, components=(sp.S.Zero,), axes=()), types, Python().names(), 0, 0)
    status = np.broadcast_to(NumpyKernel(routines, 1)(_columns(points, types))[1], len(points))
    return [point for point, outcome in zip(points, status, strict=True) if not outcome][:_DRAWN]


def _best_first(
    formula: Formula, types: list[Type], points: list[Point], most_terms: int
) -> list[tuple[Point, float]]:
    """The points that have a value, each with its rounding. Those where it is large come last."""
    routines = compiled(formula, types, Python().names(), most_terms, _MOST_ROUNDING)
    kernel = NumpyKernel(routines, len(formula.components))
    columns = _columns(points, types)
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
