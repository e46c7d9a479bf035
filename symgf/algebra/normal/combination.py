"""Write terms as one linear combination of known terms, with coefficients free of some variables."""

from collections import defaultdict
from collections.abc import Sequence

import sympy as sp

from ..tree import free
from .normal_form import NormalForm
from .ring import Polynomial, RationalFunction, Ring, TooLarge, Undefined


def coefficients(
    targets: list[sp.Expr], columns: list[list[sp.Expr]], variables: frozenset[sp.Symbol], form: NormalForm
) -> list[sp.Expr] | None:
    """A proposal for c in targets[i] = Σ_j c[j] columns[j][i]. The caller must still prove it."""
    domain = form.domain

    def solve() -> list[sp.Expr] | None:
        ring = form.ring
        table = [
            [form.reduced(e) for e in (*(column[i] for column in columns), t)] for i, t in enumerate(targets)
        ]
        varying = [
            j for j, generator in enumerate(ring.generators) if not variables.isdisjoint(free(generator))
        ]
        rows = [row for line in table for row in rows_by_monomial(ring, line, varying)]
        solution = eliminated(ring, rows, len(columns))
        if solution is None:
            return None
        divisors = (
            ring.polynomial_expr(f) for value in solution for f, _ in ring.factors(value.denominator)[1]
        )
        if not all(domain.is_nonzero(divisor) or domain.is_continuous(divisor) for divisor in divisors):
            return None
        return [ring.expr(value) for value in solution]

    try:
        return form.run(solve)
    except (TooLarge, Undefined):
        return None


def rows_by_monomial(
    ring: Ring, line: list[RationalFunction], varying: Sequence[int]
) -> list[list[RationalFunction]]:
    """One equation for each monomial in the generators that vary."""
    common = ring.one.numerator
    for entry in line:
        common *= entry.denominator / common.gcd(entry.denominator)
    grouped: dict[tuple[int, ...], list[dict[tuple[int, ...], Polynomial]]] = defaultdict(
        lambda: [{} for _ in line]
    )
    for column, entry in enumerate(line):
        for exponents, coefficient in ring.reduce(
            ring.from_polynomial(entry.numerator * (common / entry.denominator))
        ).numerator.terms():
            fixed = list(exponents)
            for j in varying:
                fixed[j] = 0
            grouped[tuple(exponents[j] for j in varying)][column][tuple(fixed)] = coefficient
    return [
        [ring.from_polynomial(ring.context.from_dict(terms)) for terms in row] for row in grouped.values()
    ]


def eliminated(
    ring: Ring, rows: list[list[RationalFunction]], unknowns: int, is_solvable: bool = False
) -> list[RationalFunction] | None:
    """Gauss–Jordan elimination. Unknowns that the equations leave free are zero."""
    pivots: dict[int, list[RationalFunction]] = {}

    def cleared(
        row: list[RationalFunction], column: int, pivot: list[RationalFunction]
    ) -> list[RationalFunction]:
        if row[column].numerator.is_zero():
            return row
        return [ring.reduce(ring.sub(a, ring.mul(row[column], b))) for a, b in zip(row, pivot, strict=True)]

    for row in sorted(rows, key=lambda row: sum(len(entry.numerator) for entry in row)):
        if is_solvable and len(pivots) == unknowns:
            break
        for column, pivot in pivots.items():
            row = cleared(row, column, pivot)
        lead = next((j for j, entry in enumerate(row) if not entry.numerator.is_zero()), None)
        if lead == unknowns:
            return None
        if lead is not None:
            scale = ring.with_real_denominator(ring.inverse(row[lead]))
            row = [ring.reduce(ring.mul(entry, scale)) for entry in row]
            pivots = {**{column: cleared(pivot, lead, row) for column, pivot in pivots.items()}, lead: row}
    return [pivots[j][-1] if j in pivots else ring.zero for j in range(unknowns)]
