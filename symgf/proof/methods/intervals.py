"""The interval of a real variable on which a goal is worked, and the points that it may be started from."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, REAL, Domain, Undefined, linear_root
from ...algebra.tree import MINUS_ONE, ONE, ZERO, free, substitute, walk
from ..asymptotics import Singularity, singularities
from ..series import NeedsCases, deepened, place_of
from .goals import Goals


class Start(NamedTuple):
    """`point`, approached from `side`, is in the closure of the variable's interval in `domain`."""

    point: sp.Expr
    side: sp.Expr
    domain: Domain


def starts(goals: Goals, x: sp.Symbol, domain: Domain) -> Iterator[Start]:
    """Each interval holds the variable's own, but for an end. Conditions in the way are dropped."""
    if not domain.is_real(x) or domain.is_integer(x) or any(x in free(e) for e in domain.equations):
        return
    own = [(x, domain.sign(x)), *(fact for fact in domain.facts if x in free(fact[0]))]
    bounds = [
        (e, signs & ~NIL)
        for e, signs in own
        if signs & REAL & ~NIL in (POSITIVE, NEGATIVE) and linear_root(e, x, domain)
    ]
    ends = [linear_root(expr, x, domain)[0] for expr, _ in bounds]  # type: ignore[index]
    outside = domain.bind(x, "real")
    for point in dict.fromkeys([ZERO, *(end for end in ends if not free(end)), sp.oo, *ends]):
        for side in (ONE,) if point is sp.oo else (ONE, MINUS_ONE):
            kept = [fact for fact in bounds if _holds_near(goals, *fact, {x: place_of(point, side)}, outside)]
            # From the far side of a bound, the interval would hold the point itself.
            if len(kept) == len(bounds) or point not in ends or (point is ZERO and side is ONE):
                interval: Domain | None = outside
                for fact in kept:
                    interval = interval and interval.assume(*fact)
                yield from [Start(point, side, interval)] if interval else []
                if len(kept) == len(bounds):
                    break


def _holds_near(
    goals: Goals, expr: sp.Expr, signs: int, place: dict[sp.Symbol, sp.Expr], domain: Domain
) -> bool:
    near = substitute(expr, place)
    try:
        return bool(signs & deepened(lambda expander: expander.eventual_sign(near), domain, goals.prover))
    except (NeedsCases, Unsupported, Undefined):
        return False


def obstacles(expr: sp.Expr, x: sp.Symbol, domain: Domain) -> Iterator[Singularity]:
    """What keeps a closed form from being meromorphic in x. Its outermost denominators may vanish."""
    outermost = walk(expr, enter=lambda node: x in free(node) and _is_rational_operation(node))
    for node in outermost:
        if not _is_rational_operation(node):
            yield from singularities(node, frozenset([x]), domain)


def _is_rational_operation(node: sp.Basic) -> bool:
    return bool(node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer))
