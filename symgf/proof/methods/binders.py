"""An expression as a closed part and one term under each range, and what telescoping makes of those."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ...algebra.normal import Domain, NormalForm
from ...algebra.tree import BINDERS, ZERO, Binder, add, contains
from ..holonomic import Operator, Step, telescoper
from ..sums import linear_parts
from . import integrals, sums
from .goals import Goals, require_generic_divisors
from .ranges import Ranged


class Parts(NamedTuple):
    closed: sp.Expr
    ranges: list[Ranged]

    @classmethod
    def of(cls, expr: sp.Expr) -> "Parts | None":
        """None unless it is linear in its sums and integrals, and they are not nested."""
        found = linear_parts(expr)
        closed, parts = found.get(None, ZERO), {key: term for key, term in found.items() if key is not None}
        if contains(sp.Tuple(closed, *parts.values()), *BINDERS, sp.Product) or contains(expr, Binder):
            return None
        return cls(closed, [Ranged(extent.func, term, *extent.args[1]) for extent, term in parts.items()])


class Telescoped(NamedTuple):
    """`operator`, applied under each sum and integral, leaves `ends` in all."""

    operator: Operator
    ends: sp.Expr


def telescoped(
    goals: Goals, ranges: Sequence[Ranged], outer: Step, order: int, domain: Domain
) -> Telescoped | None:
    """Each certificate is proved. That the operator may go under is for the caller to show.

    At isolated values of continuous parameters, and of the operator's variable, it holds only by continuity.
    """
    inside = domain
    for each in ranges:
        inside = each.inside(inside) if len(ranges) == 1 else inside.bind(each.variable, each.kind)
    found = telescoper([(each.term, each.step) for each in ranges], outer, order, NormalForm(inside))
    if found is None:
        return None
    variables = frozenset([outer.variable, *(each.variable for each in ranges)])
    require_generic_divisors([*found.operator.coefficients, *found.certificates], variables, domain)
    ends = []
    for each, certificate in zip(ranges, found.certificates, strict=True):
        rules = sums if each.is_sum else integrals
        ends.append(rules.between_ends(goals, each, found.operator, certificate, domain))
    return Telescoped(found.operator, add(*ends))
