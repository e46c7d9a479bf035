"""Find where an expression may be 0/0, and where it may lose digits on the way there."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import sympy as sp

from ..algebra._families import ALIAS_OF, MEMBERS
from ..algebra._functions import ferrers_p, ferrers_q
from ..algebra._trees import Switch, bound, contains, free, split_jet, walk
from ..proof._domain import Domain
from ._nodes import LEGENDRE, Side, factors_of

# Nearer than this to a pole, the rounding is measured.
NEAR = 1 / 32
FERRERS = (ferrers_p, ferrers_q, sp.assoc_legendre, sp.legendre, sp.Ynm)
_SINGULAR_AT_ZERO = (sp.log, sp.atan2, sp.arg, sp.gamma, sp.Ci, sp.yn, sp.hn1, sp.hn2, sp.bessely, sp.besselk)


def orders_in(components: Sequence[sp.Expr]) -> frozenset[sp.Symbol]:
    """The symbols in orders and degrees, and in the limits of sums."""
    found: list[sp.Expr] = []
    for node in walk(*components):
        if node.func in MEMBERS or node.func in ALIAS_OF:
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
        elif isinstance(function_call, (*_SINGULAR_AT_ZERO, sp.hankel1, sp.hankel2)):
            yield from function_call.args[-2 if isinstance(function_call, sp.atan2) else -1 :]


def _is_linear(node: sp.Basic) -> bool:
    terms = [factors_of(term)[1] for term in node.args] if node.is_Add else [{node: 1}]
    return all(len(t) <= 1 and all(base.is_Symbol and count == 1 for base, count in t.items()) for t in terms)


def movable(components: Sequence[sp.Expr], parameters: frozenset[sp.Symbol]) -> list[sp.Expr]:
    """The continuous symbols, and the linear forms in divisors. Where one is zero, the limit is taken in it.

    Their zeros are all simple, so along any line through the point they vanish at the same rate.
    """
    inside = walk(*divisors_in(components), enter=lambda node: not isinstance(node, Side))
    linear = [node for node in inside if free(node) and _is_linear(node)]
    found = dict.fromkeys([*linear, *(node for node in walk(*components) if node.is_Symbol)])
    is_singular = any(free(node).isdisjoint(parameters) for node in linear)
    return [node for node in found if is_singular and free(node).isdisjoint(parameters)]


def cancelling_divisors(
    components: Sequence[sp.Expr], parameters: frozenset[sp.Symbol], domain: Domain
) -> set[sp.Expr]:
    """The sums that are divided by. Where one is small, what it divides may be no more than rounding."""
    bases = (node.base for node in walk(*components) if node.is_Pow and node.exp.is_Rational and node.exp < 0)
    sums = {base for base in bases if base.is_Add and free(base) - parameters}
    return {total for total in sums if not all(map(domain.is_nonnegative, total.args))}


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


def _poles(expr: sp.Expr, memo: dict[sp.Expr, dict[sp.Expr, None]]) -> dict[sp.Expr, None]:
    if expr not in memo:
        own = expr.is_Pow and expr.exp.is_Rational and expr.exp < 0
        memo[expr] = dict.fromkeys(b for b, n in factors_of(expr.base)[1].items() if n > 0) if own else {}
        for part in expr.args if not isinstance(expr, sp.Function) else ():
            memo[expr] |= _poles(part, memo)
    return memo[expr]


def perilous(components: Sequence[sp.Expr], parameters: frozenset[sp.Symbol]) -> list[sp.Expr]:
    """Dimensionless quantities. Where one is small, a sum may cancel and a pole magnify what is left."""
    memo: dict[sp.Expr, dict[sp.Expr, None]] = {}
    indices = {symbol for node in walk(*components) for symbol in bound(node)}
    found: dict[sp.Expr, None] = {}

    def functions_of(expr: sp.Expr, pole: sp.Expr) -> list[sp.Expr]:
        calls = (n for n in walk(expr) if isinstance(n, sp.Function) and not isinstance(n, Side))
        return [node for node in calls if not (free(node) - parameters).isdisjoint(free(pole))]

    def suspect(total: sp.Expr, pole: sp.Expr) -> None:
        calls = functions_of(total, pole)
        if isinstance(pole, sp.sin | sp.cos) or (pole.is_Add and any(t in (1, -1) for t in pole.args)):
            found[pole] = None
            return
        for node in calls:
            if isinstance(node, LEGENDRE):
                found[node.args[3]] = None
            else:
                found[node.args[-1]] = None

    for node in walk(*components):
        if node.is_Add:
            for pole in _poles(node, memo):
                if sum(pole in _poles(term, memo) for term in node.args) > 1:
                    suspect(node, pole)
        elif node.is_Mul:
            powers = factors_of(node)[1]
            for pole in (base for base, count in powers.items() if count < 0):
                for total in (part for base in powers for part in _sums_in(base) if functions_of(part, pole)):
                    suspect(total, pole)
                for factor in (
                    base for base, count in powers.items() if count > 0 and _may_be_rounding(base, pole)
                ):
                    if not (free(factor) - parameters).isdisjoint(free(pole)):
                        found[pole if isinstance(pole, sp.sin | sp.cos) else factor] = None
    return [
        quantity
        for quantity in found
        if free(quantity) - parameters
        and indices.isdisjoint(free(quantity))
        and not contains(quantity, sp.Sum)
    ]


def _may_be_rounding(factor: sp.Expr, pole: sp.Expr) -> bool:
    """Where the pole vanishes this may too, and then hold only the rounding of its argument."""
    is_periodic = isinstance(pole, sp.sin | sp.cos)
    if not isinstance(factor, sp.Function) or isinstance(factor, (Side, *LEGENDRE)) or pole.is_Add:
        return is_periodic and factor.is_Add and not contains(factor, sp.Function)
    return factor.args != pole.args if is_periodic else contains(factor.args[-1], sp.Add, sp.Function)


def _sums_in(expr: sp.Expr) -> list[sp.Expr]:
    outside = walk(expr, enter=lambda node: not node.is_Add and not isinstance(node, sp.Function))
    return [node for node in outside if node.is_Add]
