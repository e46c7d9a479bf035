"""Write a term as a combination of others, on the roots of a wall's equation. Callers prove the result."""

from collections.abc import Callable, Sequence

import sympy as sp

from ....algebra.normal import (
    Domain,
    NormalForm,
    Polynomial,
    RationalFunction,
    Ring,
    eliminated,
    rows_by_monomial,
)


def plain(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """The normal form, as a tree."""
    form = NormalForm(domain)
    return form.run(lambda: form.ring.expr(form.reduced(expr)))


def combination(
    target: sp.Expr,
    columns: Sequence[sp.Expr],
    varies: Callable[[sp.Expr], bool],
    form: NormalForm,
    wall: sp.Expr | None = None,
) -> list[sp.Expr] | None:
    """Weights that hold no generator which `varies`. Early columns are preferred."""

    def solve() -> list[sp.Expr] | None:
        line = [form.reduced(each) for each in (*columns, target)]
        equation = None if wall is None else form.reduced(wall).numerator
        ring = form.ring
        varying = [j for j, generator in enumerate(ring.generators) if varies(generator)]
        if equation is not None:
            ring = _quotient(ring, equation, varying)
        *line, goal = (ring.reduce(each.with_parts(*each)) for each in line)
        # Kept aside, since elimination would multiply a complex pole by its conjugate.
        poles = ring.from_polynomial(goal.denominator / _varying_part(ring, goal.denominator, varying))
        rows = rows_by_monomial(ring, [*line, ring.reduce(ring.mul(goal, poles))], varying)
        if any(all(entry.numerator.is_zero() for entry in row[:-1]) for row in rows):
            return None
        weights = eliminated(ring, rows, len(line))
        scale = ring.inverse(poles)
        return weights and [ring.expr(ring.reduce(ring.mul(weight, scale))) for weight in weights]

    return form.run(solve)


def _varying_part(ring: Ring, polynomial: Polynomial, varying: list[int]) -> Polynomial:
    """Without the factors that hold no varying generator."""
    if polynomial.is_zero():
        return polynomial
    content = ring.zero.numerator
    for row in rows_by_monomial(ring, [ring.from_polynomial(polynomial)], varying):
        content = content.gcd(row[0].numerator)
    return polynomial / content


def _quotient(ring: Ring, equation: Polynomial, varying: list[int]) -> Ring:
    """The ring in which the equation holds too. A rule that it touches is solved afresh."""
    quotient = Ring(ring.capacity)
    quotient.generators = ring.generators
    # Wronskians go first: each eliminates a generator at little cost.
    present = ring.from_polynomial(equation).support
    wronskians = [rule for rule in ring.rules if rule.support.bit_count() > 1 and rule.support & present]
    untouched = [rule for rule in ring.rules[1:] if not any(rule is other for other in wronskians)]
    pending = [
        equation,
        *(monomial * value.denominator - value.numerator for monomial, value, _ in wronskians),
    ]
    while pending:
        reduced = quotient.reduce(quotient.from_polynomial(pending.pop())).numerator
        relation = _varying_part(quotient, reduced, varying)
        taken = sum(rule.support for rule in quotient.rules)
        options = [j for j in ring.generators_in(relation) if j in varying and not taken >> j & 1]
        if not options:
            continue
        rules = {j: _solved_for(quotient, relation, j) for j in options}
        chosen = min(options, key=lambda j: (relation.degrees()[j], rules[j][1].denominator.total_degree()))
        quotient.add_rule(*rules[chosen])
        touched = [rule for rule in untouched if (rule.support | rule.value.support) >> chosen & 1]
        untouched = [rule for rule in untouched if not (rule.support | rule.value.support) >> chosen & 1]
        pending += [monomial * value.denominator - value.numerator for monomial, value, _ in touched]
    quotient.rules += untouched
    return quotient


def _solved_for(ring: Ring, relation: Polynomial, j: int) -> tuple[Polynomial, RationalFunction]:
    monomial = ring.context.gen(j) ** relation.degrees()[j]
    lead, tail = divmod(relation, monomial)
    return monomial, ring.mul(ring.from_polynomial(-tail), ring.inverse(ring.from_polynomial(lead)))
