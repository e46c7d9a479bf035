"""Solve a large sparse ansatz over the normal form: modulo a prime for its support, then exactly on that."""

import random
from collections import defaultdict
from collections.abc import Sequence
from itertools import count, islice
from math import prod

from flint import fmpz, nmod_mat, nmod_poly

from ...algebra.normal import Polynomial, RationalFunction, Ring, rows_by_monomial
from .elimination import USUAL_BUDGET, Budget, solved

# Derived: modulo a prime that is 1 more than a multiple of this, −1 and every prime up to 13 are squares,
# and there are roots of unity of the orders that the normal form uses.
_PERIOD = 16 * 9 * 5 * 7 * 11 * 13
_PRIMES = tuple(islice((p for p in count(2**32 * _PERIOD + 1, _PERIOD) if fmpz(p).is_prime()), 8))
# Arbitrary: the draws of the parameters, and their size. An unlucky one only loses a proof.
_DRAWS, _LARGEST = 64, 10**5


def solution(
    ring: Ring,
    lines: Sequence[Sequence[RationalFunction]],
    varying: Sequence[Sequence[int]],
    budget: Budget = USUAL_BUDGET,
) -> dict[int, RationalFunction] | None:
    """The nonzero c in line[-1] = Σ c[j] line[j], for all the lines at once. Earlier columns are preferred.

    No c holds a generator that is listed in `varying` for some line.
    """
    numerators = [_over_one_denominator(ring, line) for line in lines]
    present = {j for line in numerators for entry in line for part in entry for j in ring.generators_in(part)}
    point = _random_point(ring, frozenset().union(*varying), present)
    if point is None:
        return None
    rows = [row for line, own in zip(numerators, varying, strict=True) for row in point.rows(line, own)]
    if not rows:
        return {}
    reduced, rank = nmod_mat(rows, point.prime).rref()
    last, support = len(rows[0]) - 1, []
    column = 0
    for i in range(rank):
        column = next(j for j in range(column, last + 1) if reduced[i, j] != 0)
        if column == last:
            return None
        support += [column] if reduced[i, last] != 0 else []
    exact = [
        row
        for line, own in zip(numerators, varying, strict=True)
        for row in rows_by_monomial(ring, [line[j] for j in (*support, last)], own)
    ]
    values = solved(ring, point.independent(exact, len(support)), budget)
    return None if values is None or len(values) < len(support) else dict(zip(support, values, strict=True))


def _over_one_denominator(ring: Ring, line: Sequence[RationalFunction]) -> list[RationalFunction]:
    common = ring.one.numerator
    for bottom in {str(entry.denominator): entry.denominator for entry in line}.values():
        common *= bottom / common.gcd(bottom)
    support = ring.from_polynomial(common).support
    return [
        ring.reduce(
            RationalFunction(
                entry.numerator * (common / entry.denominator), ring.one.numerator, entry.support | support
            )
        )
        for entry in line
    ]


class _Point:
    """Whole numbers for the free generators, and residues for those that a rule ties to them."""

    def __init__(self, ring: Ring, prime: int, free: dict[int, int]) -> None:
        self.prime, self.tied = prime, dict[int, int]()
        self._free = {ring.context.name(j): value for j, value in free.items()}

    def grouped(self, polynomial: Polynomial, kept: Sequence[int]) -> dict[tuple[int, ...], int]:
        """Its coefficient for each monomial in the generators that are kept."""
        found, prime = defaultdict[tuple[int, ...], int](int), self.prime
        for exponents, c in polynomial.subs(self._free).terms():
            tied = prod(
                pow(value, int(exponents[j]), prime) for j, value in self.tied.items() if exponents[j]
            )
            found[tuple(exponents[j] for j in kept)] += int(c.p) * pow(int(c.q), -1, prime) * tied
        return {monomial: value % prime for monomial, value in found.items()}

    def rows(self, line: Sequence[RationalFunction], varying: Sequence[int]) -> list[list[int]]:
        rows = defaultdict[tuple[int, ...], list[int]](lambda: [0] * len(line))
        for column, entry in enumerate(line):
            # A rule may have left a denominator.
            scale = pow(sum(self.grouped(entry.denominator, ()).values()) or 1, -1, self.prime)
            for monomial, value in self.grouped(entry.numerator, varying).items():
                rows[monomial][column] = value * scale % self.prime
        return list(rows.values())

    def independent(self, rows: list[list[RationalFunction]], count: int) -> list[list[RationalFunction]]:
        """The smallest rows that are independent in their first `count` entries, which are polynomials."""
        rows = sorted(rows, key=lambda row: sum(len(entry.numerator) for entry in row))
        values = [[sum(self.grouped(row[j].numerator, ()).values()) for row in rows] for j in range(count)]
        reduced, rank = nmod_mat(count, len(rows), [v for line in values for v in line], self.prime).rref()
        return [next(row for j, row in enumerate(rows) if reduced[i, j] != 0) for i in range(rank)]


def _random_point(ring: Ring, varying: frozenset[int], present: set[int]) -> _Point | None:
    """Only the rules of the generators that are present need hold there, since few primes have every root."""
    tied: dict[int, tuple[Polynomial, RationalFunction, int]] = {}
    for rule in reversed(ring.rules):
        own = ring.generators_in(rule.monomial)
        if varying.isdisjoint(own) and not present.isdisjoint(own):
            tied = {own[-1]: rule, **tied}
            present = present | {j for part in rule.value for j in ring.generators_in(part)}
    free = [j for j in range(len(ring.generators)) if j not in varying and j not in tied]
    draw = random.Random(0)
    for attempt in range(_DRAWS):
        point = _Point(ring, _PRIMES[attempt % len(_PRIMES)], {j: draw.randint(2, _LARGEST) for j in free})
        for j, (monomial, value, _) in tied.items():
            terms = point.grouped(monomial * value.denominator - value.numerator, [j])
            equation = nmod_poly([terms.get((i,), 0) for i in range(int(max(terms)[0]) + 1)], point.prime)
            roots = [int(root) for root, _ in equation.roots() if root != 0] if equation.degree() > 0 else []
            if not roots:
                break
            point.tied[j] = max(roots)
        else:
            return point
    return None
