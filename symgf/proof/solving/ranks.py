"""Ranks of the equations, in ball arithmetic, at one value of the parameters and several of the coordinates.

A pivot whose ball excludes zero is not zero. So a full rank here proves that the solution is unique for
generic parameters, whatever the algebra assumed about the independence of the angular factors.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import sympy as sp
from flint import acb

from ...algebra.balls import Evaluator
from ...algebra.normal import NIL, Domain
from ...algebra.tree import Switch, free, ordered, rewrite, walk
from ...numerics.balls import is_nonzero, midpoint_modulus, precision
from ..sampling import Point, Sampler, sign_of, with_test_functions
from .conditions import Equation, Problem
from .roots import is_root

# Arbitrary: a ball that holds zero at this precision is taken for zero. That can lose an answer, but
# cannot make a wrong one.
BITS = 192
# Arbitrary: the points that are drawn for the parameters, and how many of them are tried.
_DRAWS, _TRIES = 40, 12
# Arbitrary: places that add nothing, after which the rank is final. Steps cut the range into many parts.
_IDLE_PLACES, _IDLE_PLACES_WITH_STEPS = 2, 16
# Arbitrary: the value of every parameter where all media are alike.
_ALIKE = sp.Rational(13, 10)


class Echelon:
    """Rows in reduced echelon form. The last column holds the terms without an unknown."""

    def __init__(self) -> None:
        self.pivots: dict[int, list[acb]] = {}

    def add(self, row: list[acb]) -> bool | None:
        """True if the row is independent of the others, False if it follows, None if it contradicts them."""
        for column, pivot in self.pivots.items():
            row = _cleared(row, column, pivot)
        columns = [column for column, entry in enumerate(row[:-1]) if is_nonzero(entry)]
        if not columns:
            return None if is_nonzero(row[-1]) else False
        lead = max(columns, key=lambda column: midpoint_modulus(row[column]))
        row = [acb(1) if column == lead else entry / row[lead] for column, entry in enumerate(row)]
        self.pivots = {column: _cleared(pivot, lead, row) for column, pivot in self.pivots.items()}
        self.pivots[lead] = row
        return True

    def value(self, column: int) -> acb:
        """Of an unknown, once all are determined."""
        return -self.pivots[column][-1]

    def undetermined(self, count: int) -> list[int]:
        """The unknowns that differ between two solutions."""
        spare = [column for column in range(count) if column not in self.pivots]
        tied = [column for column, row in self.pivots.items() if any(is_nonzero(row[j]) for j in spare)]
        return sorted(spare + tied)


def _cleared(row: list[acb], column: int, pivot: list[acb]) -> list[acb]:
    factor = row[column]
    if factor.is_zero():
        return row
    return [
        acb(0) if j == column else a - factor * b for j, (a, b) in enumerate(zip(row, pivot, strict=True))
    ]


class Rank(NamedTuple):
    point: Point
    echelon: Echelon
    # The first equation that contradicts those before it.
    conflict: Equation | None

    @property
    def size(self) -> int:
        return len(self.echelon.pivots)


class Ranks:
    """The ranks of a problem whose equations hold for all values of `varying`."""

    def __init__(self, problem: Problem, varying: frozenset[sp.Symbol]) -> None:
        self.problem, self.varying = problem, varying
        self._rows = [[*map(with_test_functions, e.coefficients)] for e in problem.equations]
        entries = [entry for row in self._rows for entry in row]
        self.sampler = Sampler(problem.domain, entries, seed=0)
        self._steps = [node.args[0] for node in walk(*entries) if isinstance(node, Switch)]
        stepping = frozenset().union(*map(free, self._steps))
        self._idle_places = _IDLE_PLACES if stepping.isdisjoint(varying) else _IDLE_PLACES_WITH_STEPS
        # The continuous parameters in which the equations have steps.
        self.step_symbols = ordered(stepping.intersection(self.sampler.continuous) - varying)

    def generic(self) -> Rank | None:
        """The greatest rank that is found. None if no point gives the equations a value."""
        best = None
        for point in islice(self._points(), _TRIES):
            rank = self.at(point)
            if rank is not None and (best is None or rank.size > best.size):
                best = rank
                if best.size == len(self.problem.unknowns):
                    break
        return best

    def _points(self) -> Iterator[Point]:
        """Those whose integers are neither small nor equal come first."""
        special = []
        for _ in range(_DRAWS):
            point = self.sampler.search_point()
            if point is None:
                break
            sizes = [abs(point.values[symbol]) for symbol in self.sampler.integers]
            if len({0, 1, *sizes}) == len(sizes) + 2:
                yield point
            else:
                special.append(point)
        yield from special

    def beyond_steps(self, point: Point) -> Iterator[Rank]:
        """The rank on the other sides of those steps: a determinant may vanish on a whole range there."""
        steps = [step for step in self._steps if self.varying.isdisjoint(free(step))]
        integers = {symbol: point.values[symbol] for symbol in self.sampler.integers}
        seen = {tuple(map(sign_of, value_at(point, steps)))} if self.step_symbols else set()
        for other in filter(None, (self.sampler.draw(0, integers) for _ in range(_DRAWS if seen else 0))):
            sides = tuple(map(sign_of, value_at(other, steps)))
            if sides not in seen and NIL not in sides and (rank := self.at(other)) is not None:
                seen.add(sides)
                yield rank

    def at_integers(self, values: Mapping[sp.Symbol, int]) -> Rank | None:
        point = self.sampler.moderate_point(_TRIES, values)
        return None if point is None else self.at(point)

    def at(self, point: Point) -> Rank | None:
        count, idle = len(self.problem.unknowns), 0
        places: list[list[list[acb]]] = []
        rank = Rank(point, Echelon(), None)
        with precision(BITS):
            for rows in self._places(point):
                places.append(rows)
                outcomes = [rank.echelon.add(row) for row in rows]
                if None in outcomes:
                    rank = rank._replace(conflict=self.problem.equations[0])
                idle = 0 if any(outcomes) else idle + 1
                if idle >= (1 if rank.size == count else self._idle_places):
                    break
            if rank.conflict is not None:
                rank = rank._replace(conflict=self._first_conflict(places) or rank.conflict)
        return rank if places else None

    def _places(self, point: Point) -> Iterator[list[list[acb]]]:
        """The rows at the point, and then with other values of the coordinates alone."""
        evaluator, failures = point.evaluator(BITS // 6), 0
        held = {s: point.values[s] for s in self.sampler.symbols if s not in self.varying}
        while failures < _TRIES:
            rows = [[evaluator.ball(entry) for entry in row] for row in self._rows]
            if all(entry.is_finite() for row in rows for entry in row):
                yield rows
            else:
                failures += 1
            if not self.varying:
                return
            moved = self._moved(point, held)
            if moved is None:
                return
            for symbol, value in moved.items():
                evaluator = evaluator.bind(symbol, value)

    def _moved(self, point: Point, held: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, acb] | None:
        if point.unknowns:
            # The root of the equations in `given` must stay the same, and they hold no coordinate.
            facts = tuple(fact for fact in self.problem.domain.facts if free(fact[0]) & self.varying)
            sampler = Sampler(Domain(facts), self.varying, self.sampler.generator.getrandbits(32))
        else:
            sampler = self.sampler
        other = sampler.moderate_point(_DRAWS, held)
        return None if other is None else {s: other.evaluator().ball(s) for s in self.varying}

    def _first_conflict(self, places: Sequence[list[list[acb]]]) -> Equation | None:
        echelon = Echelon()
        for index, equation in enumerate(self.problem.equations):
            if None in [echelon.add(rows[index]) for rows in places]:
                return equation
        return None


def value_at(point: Point, exprs: Sequence[sp.Expr]) -> list[acb]:
    with precision(BITS):
        evaluator = point.evaluator(BITS // 6)
        return [evaluator.ball(with_test_functions(expr)) for expr in exprs]


def is_fragile(expr: sp.Expr, domain: Domain) -> bool:
    """It vanishes where users are sure to look: with no contrast, at normal incidence or at order zero."""

    def value(symbol: sp.Symbol) -> sp.Expr:
        if domain.is_real(symbol) and not domain.is_nonzero(symbol):
            return sp.S.Zero
        return sp.S.One if domain.is_integer(symbol) else _ALIKE

    plain = rewrite(with_test_functions(expr), lambda node: _ALIKE if is_root(node) else None)
    with precision(BITS):
        return not is_nonzero(Evaluator({symbol: value(symbol) for symbol in free(plain)}).ball(plain))
