"""The regions into which a claim's breakpoints cut its domain, and the easiest points of each.

Within a region the sides are analytic, so that one point represents all of it. The breakpoints are closed
forms, and cheap: regions are found by following them along lines, on each of which one symbol varies.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

import sympy as sp
from flint import acb, fmpq

from ...algebra.balls import Evaluator
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, tidy
from ...algebra.tree import ZERO, contains, free, is_infinite, mul, sub, walk
from ...numerics.balls import precision
from ..asymptotics import FAR
from .breakpoints import QUARTER_TURN, Breakpoint, breakpoints, digits_of_breakpoint, resonances
from .lines import LAST_INTEGER, interior_places, line_grid, midpoint
from .sampler import Point, Sampler, constants_in, sign_of

# Derived: enough for slopes that are taken at `FAR` to cancel.
BITS = 400
# Arbitrary: below this a quantity is zero but for such cancellation. Above that a phase is a chirp's.
_NEGLIGIBLE, _CHIRP = 1e-30, 1e14
# Arbitrary: periods are told apart this far to each side of the first point's, and quarter turns so far.
_PERIODS, _QUARTERS = 2, 5
# Arbitrary: beyond its ends a line is looked at only in these decades.
_REMOTE_DECADES = (13, 29, 100, 290, -13, -29, -100, -290)
# Arbitrary: how often a step along a line is halved, to place one breakpoint and to part two.
_BISECTIONS, _MAX_BISECTIONS = 8, 40
# Arbitrary: from how many regions lines are drawn, and above how many only pairs of sides are covered.
_MAX_ORIGINS, _MAX_REGIONS = 16, 48
# Arbitrary: the further draws for each complex symbol.
_PHASES = 60
# Fitted: a point that is slower by this much than the easiest of its region is not worth its cost.
# It changes which point of a region is taken, and never which regions.
_MUCH_HARDER = 0.7
# Arbitrary: a frequency that is this fraction of the fastest is no harder to integrate.
_WIDE_GAP = 0.3

# For each breakpoint: the side or the period that a point is in, ON it, or None where it does not count.
Region = tuple[float | None, ...]
ON = 0.5
Values = dict[sp.Symbol, sp.Expr]


class Candidate(NamedTuple):
    """A point of a region, with an estimate of how hard it is to compare there."""

    values: Values
    # About the decimal logarithm of the cost of comparing there.
    difficulty: float
    # The digits by which a smooth break may hide the change that it makes.
    masked: float
    # The part of the difficulty that is due to slow beats and slow decay.
    slowness: float


class Regions:
    """Finds the regions of one expression, and ranks candidate points in each."""

    def __init__(self, sampler: Sampler, expr: sp.Expr, first: Point) -> None:
        self.sampler, self._expr = sampler, expr
        self._candidates: dict[Region, list[Candidate]] = defaultdict(list)
        self._origins: list[Values] = []
        self._used: set[int] = set()
        with precision(BITS):
            found = breakpoints(expr, sampler.domain, first.evaluator())
            self.breakpoints = [point for point in found if not _is_factorial(point, first.evaluator())]
            self._is_without_far = [not _has_far(point.quantity) for point in self.breakpoints]
            self._first_periods: list[int] = [0] * len(self.breakpoints)
            self._first_periods = [self._period(b, first.evaluator()) or 0 for b in self.breakpoints]
            if self.breakpoints:
                self._explore(first)

    def of(self, point: Point) -> Region:
        """The region in which a point lies."""
        with precision(BITS):
            return self._region(point.evaluator())

    def candidate_at(self, point: Point) -> Candidate:
        with precision(BITS):
            return self._candidate(self._values(point), point.evaluator())

    def required(self) -> list[Region]:
        """The regions that the samples must cover, the cheapest first.

        One that lies on a breakpoint is not.
        """
        regions = sorted(self._candidates, key=lambda region: self._ranked(region)[0].difficulty)
        movable = [any(region[j] != ON for region in regions) for j in range(len(self.breakpoints))]
        regions = [
            r for r in regions if not any(side == ON and m for side, m in zip(r, movable, strict=True))
        ]
        chosen, seen = [], set[object]()
        for region in regions:
            sides = list(enumerate(region))
            is_near = all(side is None or abs(side) < _PERIODS for side in region)
            features = {*sides, *([region] if len(regions) <= _MAX_REGIONS else combinations(sides, 2))}
            if not (features if is_near else set(sides)) <= seen:
                chosen.append(region)
                seen |= features
        return chosen

    def points(self, region: Region) -> Iterator[tuple[Point, float]]:
        """Points of a region that were not given out yet, the easiest first, with their hidden digits."""
        for candidate in self._ranked(region):
            if id(candidate) not in self._used:
                self._used.add(id(candidate))
                point = self.sampler.draw(fixed=candidate.values)
                if point is not None and self.of(point) == region:
                    yield point, candidate.masked

    def cheaper_point(self, point: Point) -> Point | None:
        """A point to take the place of one at which, for instance, a series oscillates very slowly."""
        region = self.of(point)
        if region not in self._candidates:
            return None
        if self.candidate_at(point).slowness < self._ranked(region)[0].slowness + _MUCH_HARDER:
            return None
        return next((found for found, _ in self.points(region)), None)

    def boundaries(self, first: Point) -> list[sp.Expr]:
        """What is zero on a breakpoint, where the value may be that of neither side, as at a jump."""
        found = []
        for point, first_period in zip(self.breakpoints, self._first_periods, strict=True):
            if point.period is not None:
                found += [
                    sub(point.quantity, mul(sp.Integer(first_period + j), point.period)) for j in (0, 1)
                ]
            elif point.frequency is None or point.power is not None:
                found.append(point.quantity)
                # An imaginary frequency is a rate of decay.
                found += [tidy(mul(sp.I, point.quantity))] if point.power is not None else []
        with precision(BITS):
            found += resonances(self._expr, first.evaluator()) if self.sampler.integers else []
        is_real = self.sampler.domain.is_real
        return [q for q in dict.fromkeys(found) if not contains(q, sp.Sum, sp.Integral) and is_real(q)]

    def out_of_reach(self, first: Point) -> sp.Expr | None:
        """A frequency that sums ever more rates, and still heads for a breakpoint where lines end."""
        for point in (b for b in self.breakpoints if b.power is not None and contains(b.quantity, sp.Sum)):
            for symbol in (s for s in self.sampler.integers if s in free(point.quantity)):
                high = self.sampler.bounds[symbol][1]
                if high is not None and high <= LAST_INTEGER:
                    continue
                with precision(BITS):
                    evaluators = [
                        Evaluator({**first.values, symbol: fmpq(LAST_INTEGER // j)}) for j in (4, 2, 1)
                    ]
                    a, b, c = (complex(e.ball(point.quantity)).real for e in evaluators)
                    period = point.period and complex(evaluators[0].ball(point.period)).real
                # Each doubling adds a like fraction of what the last one did.
                ratio = (c - b) / (b - a) if b != a else 0
                limit = c + (c - b) * (ratio / (1 - ratio) if ratio < 0.95 else _CHIRP) * 1.05
                if (a // period == c // period != limit // period) if period else (a * c > 0 > c * limit):
                    return point.quantity
        return None

    def _ranked(self, region: Region) -> list[Candidate]:
        return sorted(self._candidates[region], key=lambda candidate: candidate.difficulty)

    def _values(self, point: Point) -> Values:
        return {s: point.values[s] for s in self.sampler.symbols if s not in point.unknowns}

    def _explore(self, first: Point) -> None:
        sampler = self.sampler
        moving = frozenset().union(*(free(point.quantity) for point in self.breakpoints))
        symbols = [symbol for symbol in sampler.symbols if symbol in moving]
        count = 4 if sampler.equations else 0 if len(sampler.symbols) == 1 and sampler.integers else 12
        draws = [first, *(sampler.draw() for _ in range(count * len(symbols)))]
        # A line keeps the phase of a complex symbol, so its phases must come from draws.
        phases = _PHASES * sum(not sampler.domain.is_real(symbol) for symbol in symbols)
        draws += [sampler.draw(j % 2) for j in range(0 if sampler.equations else phases)]
        for point in filter(None, draws):
            self._record(self._values(point), point.evaluator())
        if sampler.equations:
            return  # a line would leave the surface on which they hold
        is_one_line = len(sampler.symbols) == 1 and sampler.domain.is_real(sampler.symbols[0])
        followed, corners = 0, self._corners() if not is_one_line else iter(())
        while followed < (1 if is_one_line else _MAX_ORIGINS):
            if followed < len(self._origins):
                for symbol in symbols:
                    self._scan_line(self._origins[followed], symbol)
                followed += 1
            elif (corner := next(corners, None)) is not None:
                self._record(self._values(corner), corner.evaluator())
            else:
                break
        for corner in corners:
            self._record(self._values(corner), corner.evaluator())

    def _corners(self) -> Iterator[Point]:
        """A point on each side of a breakpoint that no line has reached, as in a corner of the domain."""
        domain = self.sampler.domain
        for j, (point, first_period) in enumerate(zip(self.breakpoints, self._first_periods, strict=True)):
            quantity = point.quantity
            if contains(quantity, sp.Sum, sp.Integral, sp.Abs, sp.arg) or not domain.is_real(quantity):
                continue
            # Such a quantity would change its sign only out at `FAR`.
            if not self._is_without_far[j]:
                continue
            sides = [(0, quantity, NEGATIVE), (1, quantity, POSITIVE)]
            if point.period is not None:
                low, high = (
                    sub(quantity, mul(sp.Integer(first_period + step), point.period)) for step in (0, 1)
                )
                sides = [(-1, low, NEGATIVE), (1, high, POSITIVE)]
            for side, expr, sign in sides:
                seen = {region[j] for region in self._candidates}
                part = domain.assume(expr, sign) if side not in seen and seen != {None} else None
                # Only a bounded domain has corners that lines miss.
                if part is not None and domain.facts and (found := self.sampler.point_in(part)):
                    yield found

    def _record(self, values: Values, evaluator: Evaluator) -> None:
        region = self._region(evaluator)
        if region not in self._candidates:
            if self._is_due_to_far(region, values):
                return
            self._origins.append(values)
        if all(candidate.values != values for candidate in self._candidates[region]):
            self._candidates[region].append(self._candidate(values, evaluator))

    def _is_due_to_far(self, region: Region, values: Values) -> bool:
        """What was taken at `FAR` says nothing where a symbol's square is as large, or as small."""
        if all(1 / FAR < value**2 < FAR for value in values.values() if value.is_Rational and value):
            return False
        # A remote constant of the claim's own may well put a breakpoint there.
        if _is_remote(self._expr):
            return False
        exact = [j for j, point in enumerate(self.breakpoints) if not _is_remote(*filter(None, point))]
        return any(all(region[j] == old[j] for j in exact) for old in self._candidates)

    def _scan_line(self, origin: Values, symbol: sp.Symbol) -> None:
        """Record points well inside each stretch of the line through `origin` along `symbol`."""
        sampler = self.sampler
        is_integer, is_real = symbol in sampler.integers, sampler.domain.is_real(symbol)
        known: dict[Fraction, Region | None] = {}
        fixed = Evaluator(origin)

        # A complex symbol keeps its phase.
        unit = fmpq(1) if is_real else fixed.value(symbol)

        def at(place: Fraction) -> Evaluator:
            return Evaluator({symbol: unit * fmpq(*place.as_integer_ratio()), **sampler.solved}, parent=fixed)

        def region(place: Fraction) -> Region | None:
            if place not in known:
                evaluator = at(place)
                known[place] = self._region(evaluator) if self._is_inside(evaluator, symbol) else None
            return known[place]

        def bisect(low: Fraction, high: Fraction, depth: int) -> None:
            left, right = region(low), region(high)
            if left == right or (is_integer and high - low == 1) or depth == _MAX_BISECTIONS:
                return
            if depth >= _BISECTIONS and not is_integer and left and right and _are_neighbours(left, right):
                return
            if depth < 3 * _BISECTIONS or (left and right) or is_integer:
                middle = Fraction((low + high) // 2) if is_integer else midpoint(low, high)
                bisect(low, middle, depth + 1)
                bisect(middle, high, depth + 1)

        is_summed = any(contains(point.quantity, sp.Sum) for point in self.breakpoints)
        grid = line_grid(sampler, symbol, origin[symbol], is_summed)
        # A root or a logarithm takes many more decades to reach its breakpoint.
        seen = {side for found in map(region, grid) for side in enumerate(found or ())}
        for place in (sign * Fraction(10) ** j for j in _REMOTE_DECADES for sign in (1, -1)):
            sides = {(j, side) for j, side in enumerate(region(place) or ()) if self._is_without_far[j]}
            if any(side not in (None, ON) for _, side in sides - seen) and not (
                is_integer and abs(place) < 1
            ):
                grid, seen = sorted([*grid, place]), seen | sides
            else:
                known.pop(place)
        for low, high in pairwise(grid):
            bisect(low, high, 0)
        for found, run in groupby(sorted(known), key=known.__getitem__):
            for place in interior_places(list(run), set(grid), is_integer) if found is not None else ():
                if region(place) is not None:
                    number = sp.Rational(*place.as_integer_ratio())
                    value = number if is_real else sp.expand(number * origin[symbol])
                    self._record({**origin, symbol: value}, at(place))

    def _is_inside(self, evaluator: Evaluator, symbol: sp.Symbol) -> bool:
        """A quick test. The sampler's own is made of the points that are used."""
        sampler = self.sampler
        conditions = [*sampler.facts, *((s, sampler.own_signs(s)) for s in (symbol, *sampler.solved))]
        return all(
            signs == NIL or _is_expensive(expr) or sign_of(evaluator.ball(expr)) & signs
            for expr, signs in conditions
        )

    def _value(self, point: Breakpoint, evaluator: Evaluator) -> float | None:
        """The breakpoint's quantity, in periods if it has one. None where the breakpoint does not count."""
        if _is_expensive(point.quantity):
            return None
        if (
            point.frequency is not None
            and not abs(complex(evaluator.ball(point.frequency)).imag) < _NEGLIGIBLE
        ):
            return None
        ball = evaluator.ball(point.quantity)
        value = complex(ball if point.period is None else ball / evaluator.ball(point.period)).real
        if not ball.is_finite() or (point.period is not None and not abs(value) < _CHIRP):
            return None
        return 0.0 if abs(value) < _NEGLIGIBLE or ball.real.contains(0) else value

    def _period(self, point: Breakpoint, evaluator: Evaluator) -> int | None:
        value = self._value(point, evaluator)
        return None if value is None else math.floor(value) if point.period is not None else 0

    def _region(self, evaluator: Evaluator) -> Region:
        sides: list[float | None] = []
        for point, first_period in zip(self.breakpoints, self._first_periods, strict=True):
            value = self._value(point, evaluator)
            if value is None:
                sides.append(None)
            elif point.period is None:
                sides.append(ON if value == 0 else int(value > 0))
            else:
                reach = _QUARTERS if point.period == QUARTER_TURN else _PERIODS
                side = max(-reach, min(reach, math.floor(value) - first_period))
                sides.append(ON if value.is_integer() else side)
        return tuple(sides)

    def _candidate(self, values: Values, evaluator: Evaluator) -> Candidate:
        """Near a breakpoint the terms beat slowly, and a smooth break has changed little."""
        active = [
            (b, v) for b in self.breakpoints if b.frequency is not None and (v := self._value(b, evaluator))
        ]
        fastest = max((abs(v) for b, v in active if b.power is not None and b.period is None), default=1.0)
        slowness = masked = 0.0
        for point, value in active:
            if point.period is not None:
                gap = 2 * abs(value - round(value))
            else:
                gap = min(1.0, abs(value) / (fastest if point.power is not None else 1))
            if gap:
                slowness = max(slowness, -math.log10(gap / _WIDE_GAP))
            if gap and point.power is not None:
                order = -complex(evaluator.ball(point.power)).real - 1
                masked = max(masked, digits_of_breakpoint(gap, order))
        sizes = [abs(complex(acb(evaluator.value(symbol)))) for symbol in values]
        remoteness = sum(abs(math.log10(size)) if size else 0 for size in sizes)
        return Candidate(values, slowness + remoteness / 4 + masked / 10, masked, slowness)


def _has_far(expr: sp.Expr) -> bool:
    return max(constants_in(expr), default=0) > _CHIRP


def _is_remote(*exprs: sp.Expr) -> bool:
    return not all(1 / _CHIRP < size < _CHIRP for size in constants_in(*exprs))


def _is_factorial(point: Breakpoint, evaluator: Evaluator) -> bool:
    """Whether it belongs to a term that grows or falls as a factorial does, whatever the symbols are."""
    rate = point.quantity if point.frequency is ZERO else point.frequency
    if rate is None or not contains(rate, sp.log) or not _has_far(rate):
        return False
    value = complex(evaluator.ball(rate))
    # Each factorial adds log FAR to the rate, and a Gaussian far more.
    return 0.6 < abs(value.real if point.frequency is ZERO else value.imag) / math.log(FAR) < 20


def _is_expensive(expr: sp.Expr) -> bool:
    return contains(expr, sp.Integral) or (
        contains(expr, sp.Sum) and any(is_infinite(node) for node in walk(expr))
    )


def _are_neighbours(first: Region, second: Region) -> bool:
    """Whether two regions are one breakpoint apart, so that no other need lie between them."""
    steps = [
        1 if a is None or b is None else abs(a - b) for a, b in zip(first, second, strict=True) if a != b
    ]
    return sum(steps) <= 1
