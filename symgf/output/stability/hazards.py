"""Find where an expression may be 0/0, and where it may lose digits."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import sympy as sp

from ...algebra.functions import ALIAS_OF, BUILTIN_MEMBERS, ferrers_p, ferrers_q, is_member
from ...algebra.tree import ONE, Switch, bound, free, split_jet, walk
from .calls import Calls
from .like_terms import is_coefficient
from .nodes import LEGENDRE, LegendreQ, Side, factors_of

FERRERS = (ferrers_p, ferrers_q, sp.assoc_legendre, sp.legendre, sp.Ynm)
_TAME = (*FERRERS, *LEGENDRE, Side, sp.Abs, sp.re, sp.im, sp.conjugate, sp.log, sp.atan2, sp.acos)
_SINGULAR_AT_ZERO: tuple[Any, ...] = (sp.log, sp.atan2, sp.arg, sp.gamma, sp.Ci, sp.polygamma, LegendreQ)
_SINGULAR_AT_ZERO += tuple(f for f, m in BUILTIN_MEMBERS.items() if m.position and 0 in m.branch_points)


def orders_in(components: Sequence[sp.Expr]) -> frozenset[sp.Symbol]:
    """The symbols in orders and degrees, and in the limits of sums."""
    found: list[sp.Expr] = []
    for node in walk(*components):
        if is_member(node.func) or node.func in ALIAS_OF:
            found += node.args[: 2 if node.func is sp.Ynm else -1]
        elif isinstance(node, sp.Sum | sp.Product):
            found += node.args[1]
        elif isinstance(node, sp.polygamma):
            found.append(node.args[0])
    return frozenset().union(*map(free, found))


def counts_in(components: Sequence[sp.Expr]) -> frozenset[sp.Symbol]:
    """The symbols that must be whole numbers, whatever they were declared to be."""
    limits = (
        end for node in walk(*components) if isinstance(node, sp.Sum | sp.Product) for end in node.args[1]
    )
    return frozenset(end for end in limits if end.is_Symbol)


def real_in(components: Sequence[sp.Expr]) -> frozenset[sp.Symbol]:
    """The symbols that stand, as they are, where only a real number has a meaning."""
    functions = (sp.atan2, sp.floor, sp.ceiling, sp.frac, sp.Mod)
    calls = [node for node in walk(*components) if isinstance(node, functions)]
    inside = walk(*calls, enter=lambda node: node.func not in (sp.re, sp.im, sp.Abs, sp.arg))
    return frozenset(node for node in inside if node.is_Symbol)


def divisors_in(components: Sequence[sp.Expr]) -> Iterator[sp.Expr]:
    """What makes the expression singular if it vanishes."""
    for node in walk(*components):
        function_call = split_jet(node)[0]
        if node.is_Pow and not (node.exp.is_Rational and node.exp > 0):
            yield node.base
        elif isinstance(function_call, _SINGULAR_AT_ZERO):
            yield from function_call.args[-2 if isinstance(function_call, sp.atan2) else -1 :]


def vanishing_factors(components: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The divisors, taken apart into their factors."""
    return list(dict.fromkeys(base for divisor in divisors_in(components) for base in _factors(divisor)))


def _factors(node: sp.Expr) -> Iterator[sp.Expr]:
    if node.is_Mul or node.is_Pow or isinstance(node, sp.Abs):
        for part in node.args if node.is_Mul else node.args[:1]:
            yield from _factors(part)
    elif free(node) and not isinstance(node, Side):
        yield node


def essential_divisors(components: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Those inside an exponential or its like, as in exp(−1/z²), whose limit depends on the direction."""
    calls = (
        node
        for node in walk(*components)
        if (node.is_Pow and free(node.exp)) or (node.is_Function and node.func not in _TAME)
    )
    return vanishing_factors([node.args[-1] for node in calls])


def singular_exponents(components: Sequence[sp.Expr]) -> Iterator[sp.Expr]:
    """Such as y²/x⁴ in exp(−y²/x⁴), which vanishes faster than any power except along a curve."""
    for node in walk(*components):
        if node.is_Pow or isinstance(node, sp.exp):
            parts = walk(node.args[-1], enter=lambda part: not part.is_Function)
            if any(part.is_Pow and part.exp.is_negative and free(part) for part in parts):
                yield node.args[-1]


def is_definite(total: sp.Expr) -> bool:
    """A sum of squares of linear forms, such as r², which is of one size in every direction."""

    def is_square(term: sp.Expr) -> bool:
        number, powers = factors_of(term)
        varying = [
            (b, n) for b, n in powers.items() if len(powers) == 1 or not (b.is_positive or b.is_integer)
        ]
        if number <= 0 or len(varying) != 1 or not all(symbol.is_real for symbol in free(term)):
            return False
        base, count = varying[0]
        return is_linear(base) if count == 2 else count == 1 and is_definite(base)

    return bool(total.is_Add) and all(map(is_square, total.args))


def has_pole(node: sp.Expr) -> bool:
    return any(map(free, divisors_in([node])))


def is_linear(node: sp.Basic) -> bool:
    terms = [factors_of(term)[1] for term in node.args] if node.is_Add else [{node: 1}]
    return all(len(t) <= 1 and all(base.is_Symbol and count == 1 for base, count in t.items()) for t in terms)


def movable(components: Sequence[sp.Expr], parameters: frozenset[sp.Symbol]) -> list[sp.Expr]:
    """The continuous symbols, and the linear forms in divisors. Where one is zero, the limit is taken in it.

    Their zeros are all simple, so along any line through the point they vanish at the same rate.
    """
    inside = walk(*divisors_in(components), enter=lambda node: not isinstance(node, Side))
    linear = [node for node in inside if free(node) and is_linear(node)]
    found = dict.fromkeys([*linear, *(node for node in walk(*components) if node.is_Symbol)])
    is_singular = any(free(node).isdisjoint(parameters) for node in linear)
    return [node for node in found if is_singular and free(node).isdisjoint(parameters)]


def degree_in(components: Sequence[sp.Expr], parameters: frozenset[sp.Symbol]) -> int:
    """The most factors of the arguments that any product has."""

    @cache
    def degree(node: sp.Basic) -> float:
        if node.is_Mul:
            return sum(map(degree, node.args))
        if node.is_Pow:
            return (
                degree(node.base) * abs(float(node.exp)) if node.exp.is_Rational and abs(node.exp) <= 8 else 0
            )
        if node.is_Add or isinstance(node, Switch | sp.Sum | sp.sin | sp.Abs | sp.conjugate | sp.re | sp.im):
            return max(map(degree, node.args))
        return float(node.is_Symbol and node not in parameters)

    return math.ceil(max(map(degree, walk(*components))))


def is_one_sided(quantity: sp.Expr, components: Sequence[sp.Expr]) -> bool:
    """A radius, an angle and 1 ± x all stand at the edge of their range when they are zero."""
    if not quantity.is_Symbol:
        roots = (
            node.base
            for node in walk(*components)
            if node.is_Pow and node.exp.is_Rational and node.exp.q == 2
        )
        is_edge = len(free(quantity)) == 1 and any(
            abs(term) == 1 for term in quantity.args if term.is_Rational
        )
        return is_edge and any(quantity in factors_of(base)[1] for base in roots)
    is_angle = any(
        isinstance(node, sp.sin) and quantity in free(node)
        for parent in walk(*components)
        if isinstance(parent, (Side, *LEGENDRE))
        for node in walk(parent.args[-1])
    )
    return bool(quantity.is_nonnegative or quantity.is_nonpositive or is_angle)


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
