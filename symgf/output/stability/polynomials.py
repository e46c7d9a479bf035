"""Write a long polynomial as a product over its roots.

SymPy expands legendre(60, x) as soon as it is typed, and in doubles its terms cancel to nothing. A product
cannot cancel.
"""

from collections import defaultdict

import sympy as sp
from flint import fmpq, fmpq_poly

from ...algebra.normal import rational
from ...algebra.tree import ONE, ZERO, add, mul, power, sub
from ...numerics.balls import precision
from .nodes import Powers, factors_of, one_minus_square, product_of
from .singularities import is_definite

# Below the first, little cancels; above the second, finding the roots takes too long. Both are arbitrary.
_LEAST_DEGREE, _MOST_DEGREE = 5, 1000
_ENDS_OF_CUT = (fmpq_poly([-1, 1]), fmpq_poly([1, 1]))


def by_roots(total: sp.Expr) -> sp.Expr:
    """The sum, with each long polynomial in it as a product."""
    terms = [factors_of(term) for term in total.args]
    unit = _variable_of([powers for _, powers in terms])
    if unit is None:
        return total
    lead, variable = next(iter(unit)), product_of(ONE, unit)
    groups: dict[frozenset[tuple[sp.Expr, sp.Expr]], list[tuple[int, sp.Rational]]] = defaultdict(list)
    cofactors = {}
    for number, powers in terms:
        degree = max(0, int(powers.get(lead, ZERO) // unit[lead]))
        rest = {base: powers.get(base, ZERO) - degree * unit.get(base, ZERO) for base in {**powers, **unit}}
        key = frozenset(item for item in rest.items() if item[1] != 0)
        groups[key].append((degree, number))
        cofactors[key] = product_of(ONE, rest)
    parts, is_changed = [], False
    for key, monomials in groups.items():
        product = _factored(monomials, variable)
        is_changed |= product is not None
        plain = add(*(mul(number, power(variable, degree)) for degree, number in monomials))
        parts.append(mul(cofactors[key], plain if product is None else product))
    return add(*parts) if is_changed else total


def _variable_of(terms: list[Powers]) -> Powers | None:
    """The quantity whose powers the terms run through, such as x, kx or z/r."""
    highest = [
        (count, base, powers) for powers in terms for base, count in powers.items() if count.is_Integer
    ]
    top, lead, powers = max(highest, key=lambda item: item[0], default=(ZERO, ONE, Powers()))
    if not 2 <= top <= _MOST_DEGREE:
        return None
    lower = [other for other in terms if other.get(lead, ZERO) < top]
    candidates = [{lead: ONE}]
    for other in sorted(lower, key=lambda other: -other.get(lead, ZERO))[:1]:
        gap = top - other.get(lead, ZERO)
        steps = {base: (count - other.get(base, ZERO)) / gap for base, count in powers.items()}
        # The root of anything else would bring in a branch cut.
        has_root = {base: not powers[base].is_Integer or is_definite(base) for base in steps}
        if all((2 * step if has_root[base] else step).is_Integer for base, step in steps.items()) and (
            gap == 1 or top > 2 or len(terms) == 2
        ):
            candidates.append({lead: ONE, **{base: step for base, step in steps.items() if step != 0}})

    def count_groups(unit: Powers) -> int:
        def rest(p: Powers) -> frozenset[tuple[sp.Expr, sp.Expr]]:
            items = ((b, p.get(b, ZERO) - p.get(lead, ZERO) * unit.get(b, ZERO)) for b in {**p, **unit})
            return frozenset(item for item in items if item[1] != 0)

        return len({rest(p) for p in terms})

    return min(candidates, key=count_groups)


def _factored(monomials: list[tuple[int, sp.Rational]], x: sp.Expr) -> sp.Expr | None:
    """None if the polynomial is better left as it is."""
    polynomial = sum((fmpq_poly([0] * degree + [fmpq(c.p, c.q)]) for degree, c in monomials), fmpq_poly(0))
    if polynomial.degree() < 2 or len(monomials) < 2:
        return None
    number, factors = polynomial.factor()
    counts = [sum(count for factor, count in factors if factor == root) for root in _ENDS_OF_CUT]
    if not min(counts) and (polynomial.degree() < _LEAST_DEGREE or len(monomials) < 3):
        return None
    parts = [rational(number) * (-1) ** min(counts), power(one_minus_square(x), min(counts))]
    for factor, count in factors:
        count -= min(counts) * (factor in _ENDS_OF_CUT)
        parts.append(power(_irreducible(factor, x), count))
    return product_of(*factors_of(mul(*parts)))


def _irreducible(factor: fmpq_poly, x: sp.Expr) -> sp.Expr:
    coefficients = [rational(c) for c in factor.coeffs()]
    if factor.degree() <= 2:
        return add(*(mul(c, power(x, degree)) for degree, c in enumerate(coefficients)))
    with precision(80):
        roots = [complex(root) for root, _ in factor.complex_roots()]
    parts = [coefficients[-1]]
    for root in roots:
        gap = sub(x, sp.Rational(root.real))
        if root.imag >= 0:
            parts.append(add(power(gap, 2), sp.Rational(root.imag**2)) if root.imag else gap)
    return mul(*parts)
