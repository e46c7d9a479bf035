"""Recognise a claim that holds by its form alone."""

from collections import Counter
from collections.abc import Hashable
from functools import lru_cache

import sympy as sp

from ...algebra.fields import Combination, Named, exact_decimal
from .operators import replaced
from .statement import Statement, is_plain_zero

# Each factor of a term, with its power.
_Factors = frozenset[tuple[Hashable, int]]
# Each term's factors, with its rational coefficient.
_Terms = frozenset[tuple[_Factors, sp.Rational]]


def triviality(statement: Statement) -> str | None:
    """Why the claim says nothing, if its form shows it."""
    lhs, rhs = statement.roots[:2]
    difference = _difference(lhs, rhs)
    if is_plain_zero(lhs) and is_plain_zero(rhs):
        return "it is 0 = 0, as typed or once SymPy had evaluated it"
    if not difference:
        return "both sides are the same expression, as typed or once SymPy had evaluated them"
    for equation in statement.equations:
        a, b = equation.args
        if difference in (_difference(a, b), _difference(b, a)):
            return "it is one of its own given equations"
        # That a side vanishes with one of its factors is worth saying.
        swaps = [{old: new} for old, new in ((a, b), (b, a)) if not old.is_Number and not is_plain_zero(new)]
        if any(not _difference(replaced(lhs, swap), replaced(rhs, swap)) for swap in swaps):
            return "both sides are the same expression once a given equation is put in"
    return None


def _difference(left: sp.Basic, right: sp.Basic) -> _Terms:
    first, second = (_terms(_unnamed(side)) for side in (left, right))
    return _collected([*first, *((factors, -number) for factors, number in second)])


def _unnamed(side: sp.Basic) -> sp.Basic:
    """A name for a whole side adds nothing. Putting in the definitions of its parts is a step of its own."""
    return _unnamed(side.field) if isinstance(side, Named) else side


def _collected(terms: list[tuple[_Factors, sp.Rational]]) -> _Terms:
    totals: Counter[_Factors] = Counter()
    for factors, number in terms:
        totals[factors] += number
    return frozenset(item for item in totals.items() if item[1] != 0)


@lru_cache(maxsize=2**12)
def _terms(node: sp.Basic) -> _Terms:
    """The same for two trees that differ only in order, and in like terms that are not collected."""
    if isinstance(node, Combination | sp.UnevaluatedExpr):
        return _terms(node.args[0])
    if node.is_Rational or node.is_Float:
        return _collected([(frozenset(), exact_decimal(node) if node.is_Float else node)])
    if node.is_Add:
        return _collected([term for part in node.args for term in _terms(part)])
    if node.is_Mul:
        return _product([*map(_terms, node.args)])
    form = (type(node), *map(_terms, node.args)) if node.args else node
    return frozenset([(frozenset([(form, 1)]), sp.S.One)])


def _product(factors: list[_Terms]) -> _Terms:
    """Nothing is multiplied out."""
    coefficient, powers = sp.S.One, Counter[Hashable]()
    for terms in factors:
        if len(terms) > 1:
            powers[terms] += 1
        else:
            inner, number = next(iter(terms), (frozenset(), sp.S.Zero))
            coefficient *= number
            powers.update(dict(inner))
    sums = [terms for terms in factors if len(terms) > 1]
    if sums and powers.total() == 1:
        return _collected([(inner, coefficient * number) for inner, number in sums[0]])
    return _collected([(frozenset(powers.items()), coefficient)])
