"""When a derivative may go under a sum or an integral, by Leibniz's integral rule.

Under an integral the kernel must be analytic, in both variables, all along the range. At an infinite end,
and at an end where the kernel is singular, the differentiated term must also converge uniformly.
"""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import cache, partial
from typing import NamedTuple

import sympy as sp

from ...algebra.functions import differentiate, shown
from ...algebra.normal import POSITIVE, Domain, Undefined, factorise
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Binder,
    Switch,
    bound,
    call,
    contains,
    flattened,
    free,
    is_infinite,
    mul,
    split_jet,
    walk,
)
from ..asymptotics import (
    BESSEL,
    Singularity,
    Tail,
    all_of,
    has_undefined_summand,
    has_waves,
    is_shown_positive,
    of_node,
    singularities,
    tails,
)
from ..distributions import inner_domain


class RequiredFor(Enum):
    """What is lost where a side condition is not shown to hold."""

    # Every verdict.
    ANY_VERDICT = auto()
    # Its values at points. A proof term by term stands, as one about distributions.
    POINT_VALUES = auto()
    # Nothing: it is taken for granted of undefined functions, as their smoothness is.
    NOTHING = auto()


class SideCondition(NamedTuple):
    """A condition that holds where `margin` is positive.

    An `Integral` about the margin is not evaluated: it stands for "all over this range".
    """

    margin: sp.Expr
    required_for: RequiredFor
    reason: str
    # The variable of the derivative, if there is one.
    variable: sp.Symbol | None = None

    def over(self, node: sp.Expr) -> "SideCondition":
        """The condition for every value of the variable of a sum or an integral."""
        if free(self.margin).isdisjoint(bound(node)):
            return self
        return self._replace(
            margin=ZERO if isinstance(node, Binder) else call(sp.Integral, self.margin, node.args[1])
        )

    def where(self, u: sp.Expr, branches: tuple[bool, bool, bool]) -> "SideCondition":
        """The condition only for those signs of u, negative, zero and positive, that are marked."""
        return self._replace(margin=_restricted_to_signs(self.margin, u, branches))

    def is_shown(self, domain: Domain) -> bool:
        margin = self.margin
        while isinstance(margin, sp.Integral):
            margin, domain = margin.args[0], domain.over(*margin.args[1])
        return is_shown_positive(margin, domain)


class PendingCondition(NamedTuple):
    """A condition for point values alone. Its margin is costly, and a proof term by term does not ask."""

    resolved: Callable[[], SideCondition]
    variable: sp.Symbol

    def then(self, change: Callable[[SideCondition], SideCondition]) -> "PendingCondition":
        return self._replace(resolved=cache(lambda: change(self.resolved())))

    def over(self, node: sp.Expr) -> "PendingCondition":
        return self.then(lambda condition: condition.over(node))

    def where(self, u: sp.Expr, branches: tuple[bool, bool, bool]) -> "PendingCondition":
        return self.then(lambda condition: condition.where(u, branches))


Condition = SideCondition | PendingCondition


def _restricted_to_signs(margin: sp.Expr, u: sp.Expr, branches: tuple[bool, bool, bool]) -> sp.Expr:
    if isinstance(margin, sp.Integral):
        return call(sp.Integral, _restricted_to_signs(margin.args[0], u, branches), margin.args[1])
    return Switch(u, *(margin if is_marked else ONE for is_marked in branches))


def exchange_conditions(
    expr: sp.Expr, x: sp.Symbol, domain: Domain, typical: bool, in_mode_sum: bool = False
) -> Iterator[Condition]:
    """The conditions for taking ∂/∂x under each sum and integral. For `typical`, see `Growth.is_typical`."""
    outermost = walk(expr, enter=lambda node: contains(node, *BINDERS) and not isinstance(node, BINDERS))
    for node in outermost:
        if isinstance(node, BINDERS) and x in free(node.args[0]) and x not in bound(node):
            is_integral = isinstance(node, sp.Integral)
            inner = domain.over(*node.args[1]) if is_integral else inner_domain(domain, node)
            # A mode sum is a distribution by its definition.
            is_formal = in_mode_sum or isinstance(node, Binder)
            yield from (p.over(node) for p in exchange_conditions(node.args[0], x, inner, typical, is_formal))
            if is_integral:
                yield from _kernel_conditions(node, x, domain)
            if not is_formal:
                yield from _tail_conditions(node, x, domain, typical)


def _tail_conditions(node: sp.Expr, x: sp.Symbol, domain: Domain, typical: bool) -> Iterator[Condition]:
    term, (index, *_) = node.args
    name = f"{'sum' if isinstance(node, sp.Sum) else 'integral'} over {index}"
    reason = f"the {name} is not shown to converge uniformly when it is differentiated by {x}"

    def of_waves(tail: Tail) -> SideCondition:
        margin = _uniform_convergence_margin(tail, term, x, typical)
        return SideCondition(margin, RequiredFor.POINT_VALUES, reason, x)

    for tail in tails(node, domain):
        if has_undefined_summand(term, index):
            note = "Sums and integrals of undefined functions are taken to converge, with their derivatives."
            yield SideCondition(ONE, RequiredFor.NOTHING, note, x)
        elif has_waves(term, index, domain):
            yield PendingCondition(cache(partial(of_waves, tail)), x)
        elif (margin := _uniform_convergence_margin(tail, term, x, typical)) is not ONE:
            # Such a point may hide a jump or a δ.
            parts = term, differentiate(term, x)
            is_isolated_failure = any(map(tail.fails_at_isolated_points, parts))
            yield SideCondition(
                margin,
                RequiredFor.ANY_VERDICT if is_isolated_failure else RequiredFor.POINT_VALUES,
                reason,
                x,
            )


def _uniform_convergence_margin(tail: Tail, term: sp.Expr, x: sp.Symbol, typical: bool) -> sp.Expr:
    return all_of(tail.margin(part, typical) for part in (term, differentiate(term, x)))


def _kernel_conditions(node: sp.Integral, x: sp.Symbol, domain: Domain) -> Iterator[SideCondition]:
    kernel, (t, start, stop) = node.args
    closed, inside = domain.over(t, start, stop), domain.over(t, start, stop, signs=POSITIVE)
    nested = {symbol for part in walk(kernel) for symbol in bound(part)}
    at_ends: sp.Expr | None = None
    for singularity in dict.fromkeys(_obstructing_singularities(kernel, x, t, closed)):
        offset = singularity.offset
        if offset is not ZERO and (t not in free(offset) or not nested.isdisjoint(free(offset))):
            continue
        is_on_cut = singularity.has_cut and not closed.is_real(offset)
        place = "" if offset is ZERO else f" where {shown(offset)} {'≤' if is_on_cut else '='} 0"
        reason = (
            f"the kernel of the integral over {t} may have a kink, a jump or a singularity{place}, so a "
            f"derivative by {x} cannot go under it"
        )
        condition = SideCondition(singularity.margin(closed), RequiredFor.ANY_VERDICT, reason, x).over(node)
        if _is_only_at_ends(singularity, t, inside):
            if at_ends is None:
                finite = (Tail(node, end, domain) for end in (start, stop) if not is_infinite(end))
                at_ends = all_of(_uniform_convergence_margin(tail, kernel, x, False) for tail in finite)
            if at_ends is not ZERO:
                condition = condition._replace(margin=at_ends)
        if condition.margin is not ONE:
            yield condition


def _obstructing_singularities(
    kernel: sp.Expr, x: sp.Symbol, t: sp.Symbol, domain: Domain
) -> Iterator[Singularity]:
    """A singularity in t alone is harmless in a factor, but not inside a function of x, as in sin(x/t)."""
    for node in walk(kernel, enter=lambda node: x in free(node)):
        if x not in free(node) or node.is_Add or node.is_Mul or isinstance(node, BINDERS):
            continue
        if isinstance(node, Switch) or (node.is_Pow and node.exp.is_Integer and node.exp > 0):
            continue
        if not _only_scales(node, x, domain):
            yield from (s for s in of_node(node, domain) if not s.is_avoided(domain))
        for argument in node.args if isinstance(node, sp.Expr) and not node.is_Pow else node.args[1:]:
            yield from (
                s for s in singularities(argument, frozenset([t]), domain) if _is_unbounded_in_t(s, x)
            )


def _only_scales(node: sp.Basic, x: sp.Symbol, domain: Domain) -> bool:
    """x is a positive factor in the argument of a Bessel function, whose singularities then stay put."""
    bessel = split_jet(node)[0]
    if bessel.func not in BESSEL or x in free(bessel.args[0]):
        return False
    return all(
        domain.is_positive(factor) and free(factor) == {x}
        for factor in flattened(bessel.args[1])
        if x in free(factor)
    )


def _is_unbounded_in_t(singularity: Singularity, x: sp.Symbol) -> bool:
    return not singularity.is_continuous_there and x not in free(singularity.offset)


def _is_only_at_ends(singularity: Singularity, t: sp.Symbol, inside: Domain) -> bool:
    """A factor without t does not count: where it vanishes, the whole kernel is singular."""
    try:
        number, factors = factorise(singularity.offset)
    except Undefined:
        return False
    moving = [factor for factor, _ in factors if t in free(factor)]
    if singularity.has_cut and not inside.is_real(singularity.offset):
        return singularity.is_avoided(inside) or (number != 0 and inside.is_positive(mul(*moving)))
    return number != 0 and all(map(inside.is_nonzero, moving))
