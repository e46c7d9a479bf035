"""Where an expression may be infinite or 0/0, and from which side a limit is taken there."""

from collections.abc import Iterator, Sequence
from itertools import islice

import sympy as sp

from ...algebra.functions import BUILTIN_MEMBERS, ferrers_p, ferrers_q
from ...algebra.tree import free, split_jet, walk
from .nodes import LEGENDRE, LegendreQ, RootSign, factors_of

# SymPy is asked for the sign of no larger expression, since it visits shared parts anew. Arbitrary.
_MOST_NODES = 40
FERRERS = (ferrers_p, ferrers_q, sp.assoc_legendre, sp.legendre, sp.Ynm)
# A pole in the argument of one of these is no essential singularity.
_TAME = (*FERRERS, *LEGENDRE, RootSign, sp.Abs, sp.re, sp.im, sp.conjugate, sp.log, sp.atan2, sp.acos)
_SINGULAR_AT_ZERO: tuple[sp.FunctionClass, ...] = (
    sp.log,
    sp.atan2,
    sp.arg,
    sp.gamma,
    sp.Ci,
    sp.Chi,
    sp.Ei,
    sp.expint,
    sp.uppergamma,
    sp.polygamma,
    LegendreQ,
)
_SINGULAR_AT_ZERO += tuple(f for f, m in BUILTIN_MEMBERS.items() if m.position and 0 in m.branch_points)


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
    elif free(node) and not isinstance(node, RootSign):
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

    def is_weight(factor: sp.Expr) -> bool:
        is_small = next(islice(walk(factor), _MOST_NODES, None), None) is None
        return bool(is_small and (factor.is_positive or factor.is_integer))

    def is_square(term: sp.Expr) -> bool:
        number, powers = factors_of(term)
        varying = [(b, n) for b, n in powers.items() if len(powers) == 1 or not is_weight(b)]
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
    inside = walk(*divisors_in(components), enter=lambda node: not isinstance(node, RootSign))
    linear = [node for node in inside if free(node) and is_linear(node)]
    found = dict.fromkeys([*linear, *(node for node in walk(*components) if node.is_Symbol)])
    is_singular = any(free(node).isdisjoint(parameters) for node in linear)
    return [node for node in found if is_singular and free(node).isdisjoint(parameters)]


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
        if isinstance(parent, (RootSign, *LEGENDRE))
        for node in walk(parent.args[-1])
    )
    return bool(quantity.is_nonnegative or quantity.is_nonpositive or is_angle)
