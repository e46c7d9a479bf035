"""Check that one side approximates the other, to a stated error over a stated range."""

import math
import random
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import sympy as sp

from .._errors import InputError, Unsupported
from ..algebra._ball_evaluation import Evaluator
from ..algebra._expansion import exact_decimal
from ..algebra._fields import as_expression
from ..algebra._trees import free, ordered
from ..numerics._balls import precision, size, to_mpmath
from ._claim import read
from ._comparison import is_estimated
from ._obligations import Analysis
from ._verdict import Status, Verdict

# A point is how far along each range it lies, from 0 to 1.
Place = tuple[float, ...]


def approximate(
    lhs: Any, rhs: Any, over: Mapping[Any, Any], rtol: float, atol: float, seed: int = 0
) -> Verdict:
    """|lhs − rhs| ≤ atol + rtol |lhs|, with each | | taken over the largest component."""
    claim = read(lhs, rhs, ())
    tabulator = Analysis(claim).tabulator
    sides = [[tabulator.function(side, "an approximation") for side in c[1:]] for c in claim.components]
    twins = {original: twin for twin, original in claim.originals.items()}
    ranges = {twins.get(symbol, symbol): _checked_range(symbol, ends) for symbol, ends in over.items()}
    missing = frozenset().union(*(free(side) for pair in sides for side in pair)) - set(ranges)
    if missing:
        raise InputError(f"over must give a range for {', '.join(map(str, ordered(missing)))}")
    errors: dict[Place, float] = {}
    count = 12 if is_estimated(*(side for pair in sides for side in pair)) else 200
    for place in _places(len(ranges), count, errors, random.Random(seed)):
        point = {symbol: _along(symbol, *ranges[symbol], t) for symbol, t in zip(ranges, place, strict=True)}
        for bits in (192, 1024, 8192):
            with precision(bits):
                evaluator = Evaluator(point, 15)
                values = [[evaluator.ball(side) for side in pair] for pair in sides]
                if not all(value.is_finite() for pair in values for value in pair):
                    continue
                allowed = atol + rtol * max(size(a) for a, _ in values)
                component, (a, b) = max(
                    zip(claim.components, values, strict=True), key=lambda item: size(item[1][0] - item[1][1])
                )
                if abs(a - b) > allowed:
                    return Verdict(
                        Status.REFUTED,
                        point={claim.originals.get(symbol, symbol): value for symbol, value in point.items()},
                        lhs_value=to_mpmath(a),
                        rhs_value=to_mpmath(b),
                        difference=to_mpmath(a - b),
                        component=component.label,
                        seed=seed,
                    )
                if abs(a - b) <= allowed:
                    errors[place] = float(size(a - b) / allowed) if allowed > 0 else 0.0
                    break
    if len(errors) < (count // 2 if ranges else 1):
        raise Unsupported("the sides have a value at too few points of the range")
    note = (
        f"The worst error found is {max(errors.values()):.0%} of what rtol = {rtol:g}, atol = {atol:g} allow."
    )
    digits = max(0, math.floor(-math.log10(rtol))) if rtol else 0
    return Verdict(Status.CHECKED, points=len(errors), digits=digits, seed=seed, notes=(*claim.notes, note))


def _checked_range(symbol: Any, ends: Any) -> tuple[sp.Expr, sp.Expr]:
    if isinstance(symbol, sp.Symbol) and isinstance(ends, tuple | list) and len(ends) == 2:
        low, high = (as_expression(end, f"a bound of {symbol}") for end in ends)
        low, high = (end.xreplace({f: exact_decimal(f) for f in end.atoms(sp.Float)}) for end in (low, high))
        if all(end.is_number and end.is_real for end in (low, high)) and low <= high:
            return low, high
    raise InputError(f"over must map each symbol to finite real bounds (low, high), not {symbol}: {ends}")


def _along(symbol: sp.Symbol, low: sp.Expr, high: sp.Expr, t: float) -> sp.Expr:
    if t in (0, 1):
        value = high if t else low
    else:
        spans_decades = low > 0 and high > 20 * low
        value = low * (high / low) ** t if spans_decades else low + (high - low) * t
        value = min(high, max(low, sp.Rational(str(value.evalf(8)))))
    return min(sp.floor(high), sp.ceiling(value)) if symbol.is_integer else value


def _places(axes: int, count: int, errors: dict[Place, float], generator: random.Random) -> Iterator[Place]:
    """The corners, then points spread inside, then points ever nearer the worst so far."""
    yield from product((0.0, 1.0), repeat=axes)
    for j in range(count if axes else 0):
        yield ((j + generator.random()) / count, *(generator.random() for _ in range(axes - 1)))
    for j in range(count // 4 if axes and errors else 0):
        worst = max(errors, key=errors.__getitem__)
        yield tuple(min(1.0, max(0.0, t + generator.gauss(0, 0.1 * 0.9**j))) for t in worst)
