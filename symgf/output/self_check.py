"""Choose the points of an export's self-check, and compute its values in high precision."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import numpy as np
import sympy as sp

from .._errors import ConvergenceError, InputError
from ..algebra.functions import evaluated
from ..algebra.tree import free, walk
from ..numerics.balls import to_mpmath
from .compiler import Settings, compiled
from .evaluation import (
    BELOW_DOUBLES,
    BallEvaluation,
    Doubles,
    Formula,
    NumberType,
    Range,
    Ranges,
    exact,
    ranges_of,
    requirements_of,
)
from .targets import Case, NumpyKernel

# A value for each argument.
Arguments = tuple[complex, ...]

# All of these are arbitrary. So many points are kept, of so many that are drawn from these ranges.
_CASES, _DRAWN = 5, 24
_USUAL_RANGES = {"whole": (1, 7), "real": (0.1, 2.9), "complex": (0.1 - 0.4j, 2.9 + 0.6j)}
# For each point drawn, so many are tried against a step's conditions.
_TRIES = 200
# Powers of two keep the points short and exact.
_SCALES = (16, 256, 1 / 16)
# Points where a series is short are tried first.
_SHORT_SERIES, _LONG_SERIES = 60, 600
# The check allows this relative error, or if it must, a few times the formula's own rounding.
_TOLERANCE, _SAFETY, _MOST_ROUNDING = 1e-12, 4, 1e-10
_REFERENCE_DIGITS = 20
# Arb takes seconds over a layered integral. So it is asked for fewer digits; and the integrands of all
# the points, and of as many that have no value, have about so many nodes.
_INTEGRAL_DIGITS, _INTEGRAND_NODES = 13, 600


class NoPointToCheck(InputError):
    """The self-check has nothing to compare."""


def cases_for(formula: Formula, types: tuple[NumberType, ...], ranges: Ranges | None) -> tuple[Case, ...]:
    def usual(variable: sp.Symbol) -> tuple[complex, complex]:
        low, high = _USUAL_RANGES[types[formula.variables.index(variable)]]
        return (-low, -high) if variable.is_nonpositive else (low, high)

    spans = ranges_of(formula, {} if ranges is None else ranges, usual)
    is_free = tuple(ranges is None or symbol not in ranges for symbol in formula.symbols)
    return _cases(formula, types, tuple(spans), is_free)


# One formula is often exported to several languages.
@lru_cache(maxsize=64)
def _cases(
    formula: Formula, types: tuple[NumberType, ...], spans: tuple[Range, ...], is_free: tuple[bool, ...]
) -> tuple[Case, ...]:
    """An argument `is_free` if the user gave it no range, so that it may leave its span."""
    points = list(dict.fromkeys(_drawn(formula, spans)))
    if formula.conditions:
        points = _within_conditions(formula, types, points, is_free)
    reference = BallEvaluation(formula)
    count, most_tried, digits = _CASES, None, _REFERENCE_DIGITS
    if integrals := [node for node in walk(*formula.components) if isinstance(node, sp.Integral)]:
        count = max(1, min(_CASES, _INTEGRAND_NODES // sum(1 for node in integrals for _ in walk(node))))
        most_tried, digits = 2 * count, _INTEGRAL_DIGITS
    # Terms that cancel throughout the usual range may not do so at another scale.
    is_scaled = [is_varied and kind != "whole" for kind, is_varied in zip(types, is_free, strict=True)]
    rescaled = [
        tuple(
            value * scale if is_varied else value for value, is_varied in zip(point, is_scaled, strict=True)
        )
        for scale in _SCALES
        for point in points
    ]
    rounds = [(points, _SHORT_SERIES), (points, _LONG_SERIES), (rescaled, _SHORT_SERIES)]
    for tried, most_terms in rounds if points else ():
        trials = _best_first(formula, types, tried, most_terms)
        found = (_case(formula, reference, *trial, digits) for trial in trials[:most_tried])
        if cases := tuple(islice(filter(None, found), count)):
            return cases
    raise NoPointToCheck(
        "no point was found for the self-check: at each one tried, the expression has no value, its terms "
        "cancel, or a series or an integral converges too slowly. Give ranges={symbol: (low, high)} where "
        "it is well behaved (--range on the command line)."
    )


def _drawn(formula: Formula, spans: Sequence[Range]) -> Iterator[Arguments]:
    generator = random.Random(0)
    requirements = {variable: [*requirements_of(variable)] for variable in formula.variables}

    def draw(variable: sp.Symbol, span: Range, reach: float) -> complex:
        while True:
            value = span.at(complex(reach * generator.random(), generator.random()), False)
            if span.low != span.high and not span.is_whole:
                digits = 3 - math.floor(math.log10(abs(span.high - span.low)))
                value = np.round(value, digits).item()
            if all(requirement.holds(value.real) for requirement in requirements[variable]):
                return value
            reach = 1

    for count in range(_DRAWN):
        # Many series converge only where a symbol is below 1.
        reach = 0.25 if count % 3 == 2 else 1
        yield tuple(
            draw(variable, span, reach) for variable, span in zip(formula.variables, spans, strict=True)
        )


def _columns(points: list[Arguments], types: Sequence[NumberType]) -> list[Doubles]:
    pairs = zip(zip(*points, strict=True), types, strict=True)
    return [np.array(column, complex if kind == "complex" else float) for column, kind in pairs]


def _within_conditions(
    formula: Formula, types: tuple[NumberType, ...], points: list[Arguments], is_free: Sequence[bool]
) -> list[Arguments]:
    """Where no range was given, values are also sought beside the conditions' own numbers."""
    generator = random.Random(0)
    terms = [term for condition in formula.conditions for term in sp.Add.make_args(condition.margin)]
    marks = [abs(complex(evaluated(term))) for term in terms if not free(term)]

    def varied(kind: NumberType, value: complex) -> complex:
        low, high = (generator.choice([0, abs(value), *marks]) for _ in range(2))
        size = (low + generator.random() * (high - low)) * generator.choice([1, 1, 1, 3])
        drawn = generator.choice([value, float(f"{size:.8g}") * generator.choice([1, 1, -1])])
        return round(drawn.real) if kind == "whole" else drawn

    def draw(point: Arguments) -> Arguments:
        parts = zip(types, point, is_free, strict=True)
        return tuple(varied(kind, value) if is_varied else value for kind, value, is_varied in parts)

    points = list(dict.fromkeys([*points, *map(draw, points * _TRIES)]))
    conditions_alone = compiled(replace(formula, components=(sp.S.Zero,), axes=()), types)
    _, status = NumpyKernel(conditions_alone, Settings(0, 0))(_columns(points, types))
    outcomes = np.broadcast_to(status, len(points))
    return [point for point, outcome in zip(points, outcomes, strict=True) if not outcome][:_DRAWN]


def _best_first(
    formula: Formula, types: tuple[NumberType, ...], points: list[Arguments], most_terms: int
) -> list[tuple[Arguments, float]]:
    """The points that have a value, each with its rounding. Those where it is large come last."""
    kernel = NumpyKernel(compiled(formula, types), Settings(most_terms, _MOST_ROUNDING))
    columns = _columns(points, types)
    values, status = kernel(columns)
    size, zeros, status = (
        np.broadcast_to(array, len(points))
        for array in (abs(values).max(axis=-1), np.sum(values == 0, axis=-1), status)
    )
    has_value = status == 0
    if not has_value.any():
        return []
    rounding = np.full(len(points), np.nan)
    rounding[has_value] = kernel.rounding([column[has_value] for column in columns])
    usable = np.flatnonzero(np.isfinite(rounding)).tolist()
    usable.sort(key=lambda j: (_SAFETY * rounding[j] > _TOLERANCE * size[j], zeros[j]))
    return [(points[j], float(rounding[j])) for j in usable]


def _case(
    formula: Formula, reference: BallEvaluation, point: Arguments, rounding: float, digits: int
) -> Case | None:
    try:
        balls = reference.balls([*map(exact, formula.variables, point)], digits, BELOW_DOUBLES)
    except ConvergenceError:
        return None
    expected = [complex(to_mpmath(ball)) for ball in balls]
    return Case(list(point), expected, max(_TOLERANCE * max(map(abs, expected)), _SAFETY * rounding, 1e-300))
