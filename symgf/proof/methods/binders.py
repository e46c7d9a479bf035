"""An expression as a closed part and one term under each range, and what telescoping makes of those."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import POSITIVE, Domain, NormalForm
from ...algebra.tree import BINDERS, ZERO, Binder, add, contains, free, sub, substitute
from ..holonomic import Operator, Step, telescoper
from ..series import Expander, NeedsCases, Series
from ..sums import linear_parts
from . import integrals, sums
from .goals import Goals, Lacks, require_generic_divisors
from .ranges import Ranged

# Arbitrary: how near to its limit a variable is taken to be.
_NEAR = sp.Rational(1, 1000)
_small = sp.Dummy("t", positive=True)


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


def expansion(goals: Goals, node: sp.Expr, expander: Expander) -> Series:
    """Of a sum or an integral in `SMALL`. The caller shows that an integral converges."""
    if not isinstance(node, sp.Sum | sp.Integral):
        raise Unsupported(f"a limit is not taken under a {type(node).__name__}")
    ranged = Ranged(node.func, node.args[0], *node.args[1])
    return (sums if ranged.is_sum else integrals).expansion(goals, ranged, expander)


def expansion_in_a_limit(goals: Goals, node: sp.Expr, expander: Expander) -> Series:
    """The rule of `Limit` and `O`, for which a side condition that is not shown is the reason to give up."""
    try:
        if isinstance(node, sp.Integral):
            near = expander.domain.assume(sub(_NEAR, _small), POSITIVE) or expander.domain
            moved = substitute(node, {expander.variable: _small})
            fixed = integrals.with_fixed_ends(
                Ranged(sp.Integral, moved.args[0], *moved.args[1]), _small, near
            )
            integrals.require_convergence(goals, fixed, near)
        return expansion(goals, node, expander)
    except Lacks as condition:
        raise Unsupported(f"to go under a sum or an integral, it needs that {condition}") from None
    except NeedsCases as needed:
        if _small in free(needed.split.argument):
            raise Unsupported("the integral is not shown to converge near that point") from None
        raise
