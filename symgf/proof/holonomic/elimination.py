"""Sparse Gaussian elimination over the constants of a normal form, with Markowitz's choice of pivots."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ...algebra.normal import Polynomial, RationalFunction, Ring, TooLarge

Row = dict[int, RationalFunction]


class Budget(NamedTuple):
    """The most terms in one entry, and in all the products together."""

    terms: int
    work: int


# Fitted: Legendre's addition theorem needs 203 and 161,000. The bound is reached in 0.2 to 1 s.
USUAL_BUDGET = Budget(250, 200_000)


class _Field(Ring):
    """A ring that counts its work. It has sin² = 1 − cos², so that what is even in an angle needs no sine."""

    def __init__(self, ring: Ring, budget: Budget) -> None:
        super().__init__(ring.capacity)
        self._budget = budget
        self.generators, self.rules, self._work = ring.generators, [], 0
        for monomial, value, _ in ring.rules:
            if isinstance(ring.generators[ring.generators_in(monomial)[-1]], sp.cos):
                monomial, value = 1 - value.numerator, ring.from_polynomial(1 - monomial)
            self.add_rule(monomial, _fresh(self, *value))

    def mul(self, a: RationalFunction, b: RationalFunction) -> RationalFunction:
        self._work += _size(a) * _size(b)
        if self._work > self._budget.work or max(_size(a), _size(b)) > self._budget.terms:
            raise TooLarge
        return super().mul(a, b)


def solved(
    ring: Ring, equations: Sequence[Sequence[RationalFunction]], budget: Budget
) -> list[RationalFunction] | None:
    """Of a square system, whose last column is its right side. None if it is singular."""
    field, count = _Field(ring, budget), len(equations)
    rows = [
        {j: _moved(field, entry) for j, entry in enumerate(row) if not entry.numerator.is_zero()}
        for row in equations
    ]
    pivots: list[tuple[int, Row]] = []
    while rows:
        heights = Counter(j for row in rows for j in row)
        costs = [
            ((len(row) - 1) * (heights[j] - 1) * _size(entry) ** 2, _size(entry), i, j)
            for i, row in enumerate(rows)
            for j, entry in row.items()
            if j != count
        ]
        if not costs:
            return None
        *_, i, column = min(costs)
        row = rows.pop(i)
        scale = _rationalised(field, field.inverse(row.pop(column)))
        pivot = {j: field.reduce(field.mul(entry, scale)) for j, entry in row.items()}
        pivots.append((column, pivot))
        for other in (other for other in rows if column in other):
            _subtract(field, other, other.pop(column), pivot)
    values: Row = {}
    for column, pivot in reversed(pivots):
        for j in [j for j in pivot if j != count]:
            _subtract(field, pivot, pivot.pop(j), {count: values[j]})
        values[column] = pivot.get(count, field.zero)
    return [_moved(ring, values[j]) for j in range(count)]


def _size(entry: RationalFunction) -> int:
    return len(entry.numerator) + len(entry.denominator) - 1


def _subtract(field: Ring, row: Row, weight: RationalFunction, pivot: Row) -> None:
    for j, entry in pivot.items():
        row[j] = field.reduce(field.sub(row.get(j, field.zero), field.mul(weight, entry)))
        if row[j].numerator.is_zero():
            del row[j]


def _fresh(ring: Ring, numerator: Polynomial, denominator: Polynomial) -> RationalFunction:
    support = ring.from_polynomial(numerator).support | ring.from_polynomial(denominator).support
    return RationalFunction(numerator, denominator, support)


def _moved(ring: Ring, value: RationalFunction) -> RationalFunction:
    return ring.reduce(_fresh(ring, *value))


def _rationalised(field: Ring, value: RationalFunction) -> RationalFunction:
    """With no square root below the line, for only then does a common factor cancel."""
    for monomial, _, _ in reversed(field.rules):
        present = field.generators_in(monomial)
        if len(present) == 1 and monomial.total_degree() == 2:
            root = field.context.gen(present[0])
            odd, even = divmod(value.denominator, root)
            partner = field.from_polynomial(even - odd * root)
            below = None if odd.is_zero() else field.mul(field.from_polynomial(value.denominator), partner)
            if below is not None and not field.reduce(below).numerator.is_zero():
                value = _moved(field, value.with_parts(value.numerator * partner.numerator, below.numerator))
    return value
