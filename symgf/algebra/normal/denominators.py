"""Show that a nested fraction is zero without multiplying out its denominators.

The ring finds common factors by gcds, and rules such as (√ε)² = ε or i² = −1 hide those. A sum of fractions
over one long denominator would then get its square or its cube. Here denominators stay as written.
"""

from collections import Counter
from functools import lru_cache, reduce
from operator import or_

import sympy as sp

from ..functions import Tabulated, holds_member, is_member, member_of
from ..tree import contains, walk
from .normal_form import NormalForm
from .ring import RationalFunction, TooLarge, Undefined

# A numerator, and the power of each sum that it is divided by.
_Fraction = tuple[RationalFunction, Counter[sp.Expr]]
# Arbitrary: a higher power is left to the ring.
_MAX_POWER = 8


def vanishes_over_denominators(form: NormalForm, expr: sp.Expr) -> bool:
    """False also where the ring needs no help, and where a part has no value."""
    if not _divides_by_functions(expr):
        return False
    try:
        return bool(form.ring.reduce(_Fractions(form).of(expr)[0]).numerator.is_zero())
    except (TooLarge, Undefined):
        return False


def _is_arithmetic(node: sp.Basic) -> bool:
    return bool(
        node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer and abs(node.exp) <= _MAX_POWER)
    )


def _is_sum(node: sp.Basic) -> bool:
    """To the ring, a Hankel function is one."""
    return bool(node.is_Add or (is_member(node.func) and member_of(node.func).solution.combination))


def _is_division(node: sp.Basic) -> bool:
    return bool(node.is_Pow and node.exp.is_negative)


@lru_cache(maxsize=2**14)
def _divides_by_functions(node: sp.Expr) -> bool:
    """It divides by a sum of special functions."""
    if not (_is_arithmetic(node) and (holds_member(node) or contains(node, Tabulated))):
        return False
    if _is_division(node) and any(map(_is_sum, walk(node.base, enter=_is_arithmetic))):
        return True
    return any(map(_divides_by_functions, node.args))


class _Fractions:
    def __init__(self, form: NormalForm) -> None:
        self._form, self._ring = form, form.ring
        self._memo: dict[sp.Expr, _Fraction] = {}
        self._sums: dict[sp.Expr, RationalFunction] = {}

    def of(self, node: sp.Expr) -> _Fraction:
        if node not in self._memo:
            is_nested = _divides_by_functions(node)
            self._memo[node] = self._nested(node) if is_nested else (self._form.reduced(node), Counter())
        return self._memo[node]

    def _nested(self, node: sp.Expr) -> _Fraction:
        if node.is_Pow:
            base = self._inverse(node.base) if _is_division(node) else self.of(node.base)
            return self._product([base] * abs(int(node.exp)))
        parts = [*map(self.of, node.args)]
        if node.is_Mul:
            return self._product(parts)
        common = reduce(or_, (bottom for _, bottom in parts))
        tops = (self._times(top, common - bottom) for top, bottom in parts)
        return self._ring.reduce(reduce(self._ring.add, tops)), common

    def _inverse(self, node: sp.Expr) -> _Fraction:
        if node.is_Mul:
            return self._product([*map(self._inverse, node.args)])
        top, bottom = self.of(node)
        if len(top.numerator) <= 1:
            return self._times(self._ring.inverse(top), bottom), Counter()
        self._sums[node] = top
        return self._times(self._ring.one, bottom), Counter([node])

    def _product(self, parts: list[_Fraction]) -> _Fraction:
        return reduce(self._mul, (top for top, _ in parts)), sum((bottom for _, bottom in parts), Counter())

    def _times(self, value: RationalFunction, powers: Counter[sp.Expr]) -> RationalFunction:
        return reduce(self._mul, (self._sums[node] for node in powers.elements()), value)

    def _mul(self, first: RationalFunction, second: RationalFunction) -> RationalFunction:
        return self._ring.reduce(self._ring.mul(first, second))
