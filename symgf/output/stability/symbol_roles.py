"""What the place of a symbol in an expression says about its values."""

from collections.abc import Sequence

import sympy as sp

from ...algebra.functions import ALIAS_OF, is_member
from ...algebra.tree import free, walk
from .special_calls import special_of


def orders_in(components: Sequence[sp.Expr]) -> frozenset[sp.Symbol]:
    """The symbols in orders and degrees, and in the limits of sums."""
    found: list[sp.Expr] = []
    for node in walk(*components):
        if is_member(node.func) or node.func in ALIAS_OF:
            found += node.args[: 2 if node.func is sp.Ynm else -1]
        elif isinstance(node, sp.Sum | sp.Product):
            found += node.args[1]
        elif isinstance(node, sp.hyper):
            found += node.args[:2]
        elif special := special_of(node):
            found += node.args[: special.orders + special.parameters]
        elif isinstance(node, sp.polygamma):
            found.append(node.args[0])
    return frozenset().union(*map(free, found))


def whole_symbols_in(components: Sequence[sp.Expr]) -> frozenset[sp.Symbol]:
    """The symbols that must be whole numbers, whatever they were declared to be."""
    limits = (
        end for node in walk(*components) if isinstance(node, sp.Sum | sp.Product) for end in node.args[1]
    )
    return frozenset(end for end in limits if end.is_Symbol)


def real_symbols_in(components: Sequence[sp.Expr]) -> frozenset[sp.Symbol]:
    """The symbols that stand, as they are, where only a real number has a meaning."""
    functions = (sp.atan2, sp.floor, sp.ceiling, sp.frac, sp.Mod)
    calls = [node for node in walk(*components) if isinstance(node, functions)]
    inside = walk(*calls, enter=lambda node: node.func not in (sp.re, sp.im, sp.Abs, sp.arg))
    return frozenset(node for node in inside if node.is_Symbol)
