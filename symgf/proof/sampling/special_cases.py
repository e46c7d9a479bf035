"""Where a claim can fail although it holds at every ordinary point: at one value, or far along a sum."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations

import sympy as sp

from ...algebra.functions import ALIAS_OF, is_member
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, REAL, Domain, factorise, linear_form, tidy
from ...algebra.tree import (
    BINDERS,
    MINUS_ONE,
    ONE,
    Switch,
    bound,
    contains,
    free,
    mul,
    split_jet,
    sub,
    substitute,
    walk,
)
from ...numerics.balls import precision
from .sampler import SIGN_BITS, Point, constants_in

# Arbitrary, and stated in the manual: a sum with a symbolic limit is sampled to about this many terms.
_TERMS_SAMPLED = 150
_COUNTING = (sp.gamma, sp.factorial, sp.binomial, sp.rf, sp.ff)


def isolated_values(expr: sp.Expr, domain: Domain) -> Iterator[tuple[sp.Expr, int]]:
    """The argument of each step that has a value of its own at zero, as a Kronecker δ has."""
    inner = {symbol for node in walk(expr) for symbol in bound(node)}
    for node in walk(expr, enter=lambda node: contains(node, Switch)):
        if isinstance(node, Switch) and inner.isdisjoint(free(node.args[0])):
            argument, below, on, above = node.args
            signs = domain.sign(argument)
            sides = [branch for bit, branch in ((NEGATIVE, below), (POSITIVE, above)) if signs & bit]
            if on is not sp.nan and on not in sides:
                yield argument, NIL


def vanishing_thresholds(exprs: Iterable[sp.Expr], points: Iterable[Point]) -> Iterator[tuple[sp.Expr, int]]:
    """Quantities at whose zeros a part that vanished at all `points` may stop vanishing.

    For binomial(n, 500) that is n − 500.
    """
    nodes = walk(*exprs, enter=lambda node: not bound(node))
    always_zero = [
        node
        for node in nodes
        if isinstance(node, sp.Expr) and node.args and free(node) and not contains(node, *BINDERS)
    ]
    with precision(SIGN_BITS):
        for evaluator in (point.evaluator() for point in points if always_zero):
            always_zero = [node for node in always_zero if evaluator.ball(node).is_zero()]
    for node in always_zero:
        if not any(argument in always_zero for argument in node.args):
            yield from ((quantity, REAL) for quantity in _thresholds(node) if free(quantity))


def _thresholds(node: sp.Expr) -> Iterator[sp.Expr]:
    function_call = split_jet(node)[0]
    if node.is_Mul or node.is_Pow:
        for factor in node.args:
            yield from _thresholds(factor)
    elif isinstance(node, sp.Product):
        body, (index, *ends) = node.args
        yield from (substitute(body, {index: end}) for end in ends)
    elif isinstance(node, sp.gamma):
        yield sub(node.args[0], ONE)
    elif isinstance(function_call, sp.Function):
        orders = _orders(function_call)
        yield from orders
        yield from (tidy(sub(a, b)) for a, b in combinations(orders, 2))


def _orders(function_call: sp.Expr) -> tuple[sp.Expr, ...]:
    """The arguments at whose whole values a function may be identically zero."""
    if is_member(function_call.func) or function_call.func in ALIAS_OF:
        return function_call.args[:2] if function_call.func is sp.Ynm else function_call.args[:-1]
    return function_call.args if isinstance(function_call, _COUNTING) else ()


def has_unreachable_term(expr: sp.Expr, domain: Domain) -> bool:
    """A part of a sum's term may switch on later than samples go, or for one value of a real symbol."""
    for total in walk(expr, enter=lambda node: contains(node, sp.Sum, sp.Product)):
        if not isinstance(total, sp.Sum | sp.Product):
            continue
        index, is_ranged = total.args[1][0], bool(free(sub(*total.args[1][1:])))
        for node in walk(total.args[0]):
            is_step = isinstance(node, Switch)
            arguments = node.args[:1] if is_step else _orders(split_jet(node)[0])
            if not any(index in free(argument) for argument in arguments):
                continue
            is_far = any(max(c.numerator, c.denominator) > _TERMS_SAMPLED for c in constants_in(*arguments))
            if is_ranged and (is_far or (is_step and not _is_linear(node.args[0]))):
                return True
            is_isolated = is_step and node.args[2] not in (sp.nan, node.args[1], node.args[3])
            if is_isolated and not domain.bind(index, "integer").is_integer(node.args[0]):
                return True
    return False


def _is_linear(expr: sp.Expr) -> bool:
    return all(atom.is_Symbol or not free(atom) for atom in linear_form(expr).terms)


def nonlinear_integer_condition(domain: Domain) -> sp.Expr | None:
    """A condition, such as |n² − 2m²| < 2, that integers may meet only rarely and far out."""
    for condition, _ in domain.facts:
        symbols = free(condition)
        is_whole = (
            len(symbols) > 1 and all(map(domain.is_integer, symbols)) and not contains(condition, Switch)
        )
        if is_whole and not all(_is_linear(factor) for factor, _ in factorise(condition)[1]):
            return condition
    return None


def period(exprs: Iterable[sp.Expr], symbol: sp.Symbol, domain: Domain) -> int:
    """After how many steps of an integer symbol all the roots of unity in a claim recur."""
    steps = 1
    for node in walk(*exprs, enter=lambda node: symbol in free(node)):
        if symbol not in free(node):
            continue
        if node.is_Pow and node.base is MINUS_ONE:
            half_turns = node.exp
        elif isinstance(node, sp.exp | sp.sin | sp.cos | sp.tan | sp.cot) and node.has(sp.pi):
            half_turns = mul(node.args[0], (-sp.I if isinstance(node, sp.exp) else ONE) / sp.pi)
        else:
            continue
        for atom, rate in linear_form(tidy(half_turns)).terms.items():
            if symbol in free(atom) and domain.is_integer(atom):
                steps = math.lcm(steps, int((rate / 2).q))
    return steps
