"""Solve a square system one block at a time, as one works outwards through the faces of a layered body.

A block is a set of rows with the fewest columns to spare. Cramer's rule gives some of its unknowns as
multiples of the rest. Each multiple gets a name before it enters the other rows, so the work and the answer
grow only linearly with the number of layers.
"""

from collections.abc import Sequence
from itertools import combinations, islice
from typing import NamedTuple

import sympy as sp

from ...algebra.functions import Tabulated, holds_member
from ...algebra.normal import Domain, Polynomial, Restart, TooLarge
from ...algebra.tree import contains, free
from ...numerics.balls import is_nonzero
from ..sampling import Point
from .basis import bases
from .conditions import Problem
from .factors import Factors
from .ranks import is_fragile, value_at
from .roots import Roots
from .separation import Row

Matrix = list[list[Polynomial]]
# Arbitrary: the most choices of what a block eliminates, and the most pairs of terms in a product.
_MAX_CHOICES, _MAX_PRODUCT = 20, 2_000_000
# Arbitrary: the generators that a ring first has room for, and how many more for each unknown.
_CAPACITY, _CAPACITY_PER_UNKNOWN = 24, 8


class Block(NamedTuple):
    # The positions of its rows in the system.
    rows: list[int]
    determinant: sp.Expr
    # For each unknown that it eliminates, the multiple of each column that is left.
    multiples: dict[int, dict[int, sp.Expr]]
    # The named quotients that came in from earlier blocks.
    inherited: frozenset[sp.Symbol]
    # The names of the sums that its unknowns became in the back substitution.
    totals: set[sp.Symbol]


def eliminated(problem: Problem, rows: list[Row], point: Point) -> tuple[Factors, list[Block]]:
    """Solve the rows, which are independent at `point`, in the basis that gives them the fewest terms."""
    roots = Roots([entry for row in rows for entry in row.coefficients], problem.domain)
    table = [[*map(roots.replaced, row.coefficients)] for row in rows]
    equations = [*map(roots.replaced, problem.constraints), *roots.equations]
    capacity = _CAPACITY + _CAPACITY_PER_UNKNOWN * len(rows)
    while True:
        rings = [
            Factors(b, roots, capacity) for b in bases([e for row in table for e in row], problem.domain)
        ]
        try:
            options = [(factors, factors.matrix(table, equations)) for factors in rings]
            factors, matrix = min(options, key=lambda option: sum(len(e) for row in option[1] for e in row))
            return factors, _Elimination(factors, point, problem.domain).blocks(matrix)
        except Restart:
            capacity *= 2


class _Elimination:
    def __init__(self, factors: Factors, point: Point, domain: Domain) -> None:
        self._factors, self._point, self._domain = factors, point, domain

    def blocks(self, matrix: Matrix) -> list[Block]:
        """The last column holds the terms without an unknown."""
        rows, found = dict(enumerate(matrix)), []
        while rows:
            supports = {
                i: frozenset(j for j, e in enumerate(row) if not e.is_zero()) for i, row in rows.items()
            }
            chosen = _next_rows(supports, len(matrix))
            columns = sorted(frozenset().union(*(supports[i] for i in chosen)))
            shared = frozenset().union(*(supports[i] for i in rows if i not in chosen))
            block = self._solved(chosen, [rows.pop(i) for i in chosen], columns, shared)
            rows = {i: self._substituted(row, block) for i, row in rows.items()}
            found.append(block)
        return found

    def _solved(
        self, positions: list[int], rows: Matrix, columns: list[int], shared: frozenset[int]
    ) -> Block:
        factors = self._factors
        symbols = {symbol for row in rows for entry in row for symbol in factors.symbols_in(entry)}
        inherited = frozenset(symbols.intersection(factors.quotients))
        named = [[self._named(row[j], inherited) for j in columns] for row in rows]
        entries = {s for row in named for entry in row for s in factors.symbols_in(entry)} - symbols
        # Unknowns that no other row has go first. Of the others, the user's first stay longest.
        unknowns = sorted((j for j in columns if j < len(rows[0]) - 1), key=lambda j: (j in shared, -j))
        options: list[tuple[tuple[int, ...], Matrix, sp.Expr]] = []
        for gone in islice(combinations(unknowns, len(rows)), _MAX_CHOICES):
            if options and len(shared.intersection(gone)) > len(shared.intersection(options[0][0])):
                continue
            reduced = _gauss_jordan(named, [columns.index(j) for j in gone])
            determinant = reduced and self._minor(reduced[0][columns.index(gone[0])], entries)
            if reduced and is_nonzero(*value_at(self._point, [factors.tree(determinant)])):
                options.append((gone, reduced, determinant))
                if not is_fragile(factors.tree(determinant), self._domain):
                    options = options[-1:]
                    break
        if not options:
            raise TooLarge
        gone, reduced, determinant = options[0]
        multiples: dict[int, dict[int, sp.Expr]] = {j: {} for j in gone}
        for j, row in zip(gone, reduced, strict=True):
            for column, entry in zip(columns, row, strict=True):
                if column not in gone and (multiple := -self._minor(entry, entries) / determinant) != 0:
                    multiples[j][column] = factors.named_quotient(multiple) if j in shared else multiple
        return Block(positions, determinant, multiples, inherited, set())

    def _named(self, entry: Polynomial, inherited: frozenset[sp.Symbol]) -> Polynomial:
        """A standing wave such as ψₙ − A χₙ becomes one symbol. A plane wave is shorter written out."""
        factors = self._factors
        symbols = factors.symbols_in(entry)
        meanings = sp.Tuple(*(factors.basis.meanings.get(symbol, symbol) for symbol in symbols))
        if inherited.isdisjoint(symbols) or not (holds_member(meanings) or contains(meanings, Tabulated)):
            return entry
        value = factors.fraction(factors.product(entry))
        return value.numerator if value.denominator.is_one() else entry

    def _minor(self, minor: Polynomial, entries: set[sp.Symbol]) -> sp.Expr:
        """With the names of its entries, unless they hide a Wronskian."""
        factors, ring = self._factors, self._factors.ring
        options = [factors.product(minor)]
        rules = [
            (ring.known[name].numerator, ring.from_polynomial(factors.sums[name]))
            for name in factors.symbols_in(minor)
            if name in entries and name in factors.sums
        ]
        if rules and len(minor) > 1:
            options.insert(0, factors.product(ring.reduce_with(ring.from_polynomial(minor), rules).numerator))
        return min(options, key=lambda product: sum(len(factors.sums.get(s, ())) for s in free(product)))

    def _substituted(self, row: list[Polynomial], block: Block) -> list[Polynomial]:
        factors, ring = self._factors, self._factors.ring
        if all(row[j].is_zero() for j in block.multiples):
            return row
        values = [ring.zero if j in block.multiples else ring.from_polynomial(e) for j, e in enumerate(row)]
        for j, multiples in block.multiples.items():
            for column, multiple in multiples.items():
                term = ring.mul(ring.from_polynomial(row[j]), factors.fraction(multiple))
                values[column] = ring.add(values[column], term)
        return factors.primitive([*map(ring.reduce, values)])


def _next_rows(supports: dict[int, frozenset[int]], constant: int) -> list[int]:
    """All rows within the columns of one row. Of blocks with as few to spare, the larger cancels more."""
    blocks = {columns: [i for i, own in supports.items() if own <= columns] for columns in supports.values()}
    return blocks[min(blocks, key=lambda c: (len(c) - len(blocks[c]), -len(blocks[c]), constant in c))]


def _gauss_jordan(matrix: Matrix, columns: Sequence[int]) -> Matrix | None:
    """Row i has the determinant of these columns in the ith of them, and a minor in each column outside.

    Every division is exact (Bareiss, Math. Comp. 22, 1968). None if the determinant is zero.
    """
    rows, previous = list(matrix), None
    for i, column in enumerate(columns):
        candidates = [j for j in range(i, len(rows)) if not rows[j][column].is_zero()]
        if not candidates:
            return None
        rows.insert(i, rows.pop(min(candidates, key=lambda j: len(rows[j][column]))))
        pivot = rows[i]
        if max(map(len, pivot)) * max(len(entry) for row in rows for entry in row) > _MAX_PRODUCT:
            raise TooLarge
        for j, row in enumerate(rows):
            if j != i:
                crossed = (pivot[column] * a - row[column] * b for a, b in zip(row, pivot, strict=True))
                rows[j] = [entry if previous is None else entry / previous for entry in crossed]
        previous = pivot[column]
    return rows


def back_substituted(factors: Factors, blocks: list[Block]) -> list[sp.Expr]:
    """The value of each unknown, as a product of names."""
    count = sum(len(block.rows) for block in blocks)
    values = {count: sp.S.One}
    for block in reversed(blocks):
        for column, multiples in block.multiples.items():
            value = sp.factor_terms(sp.Add(*(multiple * values[j] for j, multiple in multiples.items())))
            names = {part: sp.Dummy() for part in sp.Mul.make_args(value) if part.is_Add}
            factors.totals.update({name: part for part, name in names.items()})
            block.totals.update(names.values())
            values[column] = sp.Mul(*(names.get(part, part) for part in sp.Mul.make_args(value)))
    return [values[column] for column in range(count)]
