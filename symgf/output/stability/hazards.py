"""Which parts of an expression may overflow or lose digits in doubles, and which cannot."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import sympy as sp

from ...algebra.tree import ONE, Switch, bound, contains, free, walk
from .calls import Calls
from .like_terms import is_coefficient
from .nodes import PowerOfTwo, factors_of
from .singularities import is_linear


def degree_in(components: Sequence[sp.Expr], parameters: frozenset[sp.Symbol]) -> int:
    """The most factors of the arguments that any product has."""
    return math.ceil(max(map(degrees(parameters), walk(*components))))


def is_scaled_sum(node: sp.Basic) -> bool:
    """Its terms have exponents, and its loop tests the range of its total."""
    return isinstance(node, sp.Sum) and contains(node.args[0], PowerOfTwo)


def degrees(parameters: frozenset[sp.Symbol]) -> Callable[[sp.Basic], float]:
    """A function that counts the factors of the arguments in a node's value."""

    @cache
    def degree(node: sp.Basic) -> float:
        if is_scaled_sum(node):
            return 0
        if node.is_Mul:
            return sum(map(degree, node.args))
        if node.is_Pow:
            return (
                degree(node.base) * abs(float(node.exp)) if node.exp.is_Rational and abs(node.exp) <= 8 else 0
            )
        if isinstance(node, Switch):
            return max(map(degree, node.args[1:]))
        if node.is_Add or isinstance(node, sp.Sum | sp.sin | sp.Abs | sp.conjugate | sp.re | sp.im):
            return max(map(degree, node.args))
        return float(node.is_Symbol and node not in parameters)

    return degree


def is_arithmetic(node: sp.Expr, parameters: frozenset[sp.Symbol]) -> bool:
    """A rational function of the orders."""
    return free(node) <= parameters and all(
        n.is_Rational or n.is_Symbol or n.is_Add or n.is_Mul or (n.is_Pow and n.exp.is_Integer)
        for n in walk(node)
    )


def is_exact_multiple(node: sp.Expr) -> bool:
    """A symbol times a power of two, or times i."""
    number, powers = factors_of(node) if node.is_Mul else (ONE, {})
    rest = [(base.is_Symbol, count) for base, count in powers.items() if base is not sp.I]
    return rest == [(True, 1)] and (abs(number.p) * number.q).bit_count() == 1


def may_cancel(node: sp.Expr, parameters: frozenset[sp.Symbol]) -> bool:
    """Its sign may be lost in rounding that the arguments' own does not explain."""
    return bool(node.args) and not is_linear(node) and not is_coefficient(node, parameters)


def is_product_of_calls(node: sp.Expr) -> bool:
    """It is no sum, and holds no sum with i in it, so that arguments on the axes keep it there."""
    is_mixed = any(part.is_Add and sp.I in set(walk(part)) for part in walk(node))
    return not is_mixed and not any(n.is_Add or bound(n) for n in walk(node, enter=lambda n: n.is_Mul))


def harmless_arguments(
    components: Sequence[sp.Expr], parameters: frozenset[sp.Symbol], calls: Calls
) -> set[sp.Expr]:
    """Such as kr in exp(ikr)/r. To round it is to round k, since k enters every function through it."""
    nodes = list(walk(*components))
    indices = {symbol for node in nodes for symbol in bound(node)}
    arguments: set[sp.Expr] = set()
    for node in nodes:
        if node.func in (sp.exp, sp.sin, sp.cos):
            arguments.update(calls.of(node).arguments)
        elif node.is_Function or isinstance(node, Switch) or (node.is_Pow and not node.exp.is_Rational):
            arguments.update(node.args)
        elif node.is_Pow and node.exp < 0:
            arguments.update(part for part in walk(node.base) if part.is_Add)

    def bare_in(node: sp.Expr) -> set[sp.Expr]:
        return set(walk(node, enter=lambda n: n.is_Add or n.is_Mul or (n.is_Pow and n.exp.is_Rational)))

    def rounded_part(node: sp.Expr) -> tuple[object, ...]:
        """A sign, i or a power of two does not change how a product is rounded."""
        number, powers = factors_of(node)
        odd = (part // (part & -part or 1) for part in (abs(number.p), number.q))
        return (*odd, *(item for item in powers.items() if item[0] is not sp.I))

    found: set[sp.Expr] = set()
    bare = {argument: bare_in(argument) for argument in arguments}
    for symbol in frozenset().union(*map(free, components)) - parameters:
        through = [argument for argument in arguments if symbol in bare[argument]]
        if len(set(map(rounded_part, through))) == 1 and indices.isdisjoint(free(through[0])):
            holders = [base for base in factors_of(through[0])[1] if symbol in free(base)]
            found.update(through if holders == [symbol] else ())
    return found
