"""Which parts of an expression doubles compute with no rounding at all."""

from collections.abc import Collection
from functools import cache

import sympy as sp

from ...algebra.functions import evaluated
from ...algebra.normal import Domain
from ...algebra.tree import free, walk
from ..stability import (
    RootSign,
    factors_of,
    hazards,
    is_coefficient,
    is_whole,
)
from .operations import Operation, constant_code, operation_of


class Exactness:
    """`parameters` are the orders and degrees. The `displaced` symbols may become infinitesimals."""

    def __init__(
        self, parameters: frozenset[sp.Symbol], domain: Domain, displaced: Collection[sp.Expr]
    ) -> None:
        self._parameters, self._domain, self._displaced = parameters, domain, displaced
        self.whole_ratio, self.is_exact = cache(self._whole_ratio), cache(self._is_exact)

    def operation_of(self, node: sp.Expr) -> Operation:
        return Operation.WHOLE_RATIO if node.args and self.whole_ratio(node) else operation_of(node)

    def _is_exact(self, node: sp.Expr) -> bool:
        if node.is_Rational:
            return not constant_code(node)[1] and sp.Rational(float(node)) == node
        if node.is_Symbol or node is sp.I:
            return node not in self._displaced
        if not is_coefficient(node, self._parameters):
            return False
        parts = walk(node, enter=lambda part: not isinstance(part, RootSign))
        return hazards.is_exact_multiple(node) or all(map(self._keeps_exact, parts))

    def _keeps_exact(self, part: sp.Expr) -> bool:
        """Of one node of a polynomial in the orders."""
        if part.is_Symbol:
            return bool(part.is_integer)
        return self.is_exact(part) if part.is_Rational else not _is_nonlinear_sum(part)

    def _whole_ratio(self, node: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """As two exact whole numbers. Divided last, n/49 is exactly 1 at 49."""
        has_whole_symbols = free(node) and all(symbol.is_integer for symbol in free(node))
        if not (has_whole_symbols and hazards.is_arithmetic(node, self._parameters)) or self.is_exact(node):
            return None
        top, bottom = sp.fraction(sp.together(evaluated(node)))
        return (top, bottom) if bottom != 1 and self.is_exact(top) and self.is_exact(bottom) else None

    def is_small_whole(self, node: sp.Expr) -> bool:
        """A whole number that is no sum of products, and so is taken to fit a double's mantissa."""
        return is_whole(node, self._domain) and not _is_nonlinear_sum(node)

    def is_whole_sum(self, node: sp.Expr) -> bool:
        """Such as n² − m², which is exact while its terms are."""
        return node.is_Add and is_whole(node, self._domain) and all(map(self.is_exact, node.args))

    def may_select_wrongly(self, switch: sp.Expr) -> bool:
        """Rounding may select the wrong case. A test for zero of whole numbers is exact."""
        u, below, on, above = switch.args
        is_step = below != above or (on != above and not is_whole(u, self._domain))
        return is_step and not isinstance(u, RootSign) and hazards.may_cancel(u, self._parameters)


def _is_nonlinear_sum(node: sp.Expr) -> bool:
    """Its terms may be too large to be exact."""
    return node.is_Add and any(
        sum(count for base, count in factors_of(term)[1].items() if not isinstance(base, RootSign)) > 1
        for term in node.args
    )
