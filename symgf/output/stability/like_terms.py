"""Collect like terms, so that poles that cancel do so exactly.

The second derivative of P^m(cos θ) has the terms m² cos²θ/sin²θ and −m/sin²θ. Collected, the pole has the
coefficient m(m − 1), which is exactly zero where the function does not vanish fast enough to absorb it.
"""

from collections import defaultdict
from math import comb
from typing import NamedTuple

import sympy as sp

from ...algebra.functions import holds_member
from ...algebra.normal import factorise
from ...algebra.tree import ONE, ZERO, Switch, add, call, contains, free, mul, power, walk
from .nodes import LEGENDRE, Powers, RootSign, factors_of, product_of, reduced

# The terms that a sum may have while it is multiplied out, and once it is collected. Arbitrary.
_MOST_EXPANDED, _MOST_KEPT = 1500, 120


class _Monomial(NamedTuple):
    """A polynomial in the orders, times powers of everything else."""

    coefficient: sp.Expr
    powers: Powers


class _TooLong(Exception):
    """Multiplying out is given up."""


def is_coefficient(expr: sp.Expr, parameters: frozenset[sp.Symbol]) -> bool:
    """A polynomial in the orders, which doubles evaluate exactly where those are whole."""
    return free(expr) <= parameters and all(
        node.is_Rational
        or node.is_Symbol
        or node.is_Add
        or node.is_Mul
        or isinstance(node, Switch | RootSign)
        or (node.is_Pow and node.exp.is_Integer and 0 < node.exp <= 8)
        for node in walk(expr)
    )


def _is_special(expr: sp.Expr) -> bool:
    """It holds a special function."""
    return contains(expr, *LEGENDRE) or holds_member(expr)


def _divides_by_special(expr: sp.Expr) -> bool:
    return any(node.is_Pow and node.exp.is_negative and _is_special(node.base) for node in walk(expr))


def collected(total: sp.Expr, parameters: frozenset[sp.Symbol]) -> sp.Expr:
    """`total` multiplied out, if that brings like terms together; else as it is."""
    try:
        terms = _expanded(total, parameters) if _is_special(total) else []
    except _TooLong:
        return total
    groups: dict[frozenset[tuple[sp.Expr, sp.Expr]], list[sp.Expr]] = defaultdict(list)
    terms = [part for term in terms for part in _without_cosines_over_sines(term)]
    for coefficient, powers in terms:
        groups[frozenset(powers.items())].append(coefficient)
    if len(groups) == len(terms) or len(groups) > _MOST_KEPT:
        return total
    kept = []
    for powers in {frozenset(powers.items()): powers for _, powers in terms}.values():
        number, factors = factorise(add(*groups[frozenset(powers.items())]))
        if number != 0:
            kept.append((mul(number, *(power(factor, count) for factor, count in factors)), powers))
    if not kept:
        return ZERO
    common = {base: count for base, count in kept[0][1].items() if all(p.get(base) == count for _, p in kept)}
    rest = (
        product_of(c, {base: n for base, n in powers.items() if base not in common}) for c, powers in kept
    )
    return mul(product_of(ONE, common), add(*rest))


def with_poles_cancelled(product: sp.Expr) -> sp.Expr:
    """The chain rule's sin θ goes into a sum all of whose terms divide by it."""
    number, powers = factors_of(product)
    for total in [base for base, count in powers.items() if base.is_Add and count == 1 and _is_special(base)]:
        terms = [_Monomial(*factors_of(term)) for term in total.args]
        shared = {b: n for b, n in powers.items() if n > 0 and all(p.get(b, ZERO) < 0 for _, p in terms)}
        if shared:
            powers = {base: count for base, count in powers.items() if base != total and base not in shared}
            total = add(*(product_of(*_product(term, _Monomial(ONE, shared))) for term in terms))
            powers[total] = powers.get(total, ZERO) + 1
    return product_of(number, powers)


def _expanded(expr: sp.Expr, parameters: frozenset[sp.Symbol]) -> list[_Monomial]:
    if expr.is_Add and _is_special(expr):
        return [term for part in expr.args for term in _expanded(part, parameters)]
    number, powers = factors_of(expr)
    coefficients = {b: n for b, n in powers.items() if is_coefficient(power(b, n), parameters)}
    sums = [base for base, count in powers.items() if base.is_Add and count == 1 and _is_special(base)]
    # A coefficient such as a layer's reflection has no pole to cancel, and would grow with each level.
    sums = [total for total in sums if not _divides_by_special(total)]
    others = {base: count for base, count in powers.items() if base not in coefficients and base not in sums}
    terms = [_Monomial(product_of(number, coefficients), others)]
    for factor in sums:
        parts = _expanded(factor, parameters)
        if len(terms) * len(parts) > _MOST_EXPANDED:
            raise _TooLong
        terms = [_product(term, part) for term in terms for part in parts]
    return terms


def _product(first: _Monomial, second: _Monomial) -> _Monomial:
    powers = dict(first.powers)
    for base, count in second.powers.items():
        powers[base] = powers.get(base, ZERO) + count
    sign, powers = reduced(ONE, powers)
    return _Monomial(mul(sign, first.coefficient, second.coefficient), powers)


def _without_cosines_over_sines(term: _Monomial) -> list[_Monomial]:
    """By cos² = 1 − sin², so that like poles look alike."""
    for base, count in term.powers.items():
        if isinstance(base, sp.sin) and count < 0:
            cosine = call(sp.cos, *base.args)
            pairs = int(term.powers.get(cosine, ZERO) // 2)
            if pairs > 0:
                parts = (
                    _Monomial(
                        sp.Integer((-1) ** j * comb(pairs, j)),
                        {cosine: sp.Integer(-2 * pairs), base: sp.Integer(2 * j)},
                    )
                    for j in range(pairs + 1)
                )
                return [t for part in parts for t in _without_cosines_over_sines(_product(term, part))]
    return [term]
