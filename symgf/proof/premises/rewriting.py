"""Rewrite a claim by instances of the steps that it uses, at its top and inside its sums and integrals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._caching import cached_property
from ...algebra.tree import (
    ZERO,
    At,
    Jet,
    add,
    contains,
    free,
    rebuild,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..decide import Analysis, Claim, Component, Obligation
from .elimination import Elimination, Known
from .instances import Finder, Search, Use
from .nests import RANGED
from .schemas import Form, Schema, is_open
from .scope import Scope, domain_of
from .unification import size

# Arbitrary: the most instances in one scope, the most times that their own parts are looked up in turn, and
# the size of a value at which that stops.
_MOST_INSTANCES, _MOST_ROUNDS, _LARGEST_VALUE = 80, 12, 300
# A sum or an integral costs far more to look up than a call does.
_MOST_RANGE_ROUNDS = 3


class Strategy(Enum):
    """Where a step has several hard parts, which is it solved for?"""

    # For those that the claim lacks, so that what is left is a relation between the claim's own.
    INWARD = auto()
    # For the claim's, since the prover may know the others.
    OUTWARD = auto()
    # As INWARD, and cited sums and integrals are differentiated term by term too.
    TERMWISE = auto()


@dataclass
class Rewriter:
    """One attempt on one claim, and what it has used and lacked."""

    schemas: Sequence[Schema]
    strategy: Strategy
    search: Search
    most_rounds: int = _MOST_ROUNDS
    uses: dict[Use, None] = field(default_factory=dict)
    is_constrained: bool = False

    @cached_property
    def fixed(self) -> frozenset[str]:
        return frozenset().union(*(schema.premise.fixed for schema in self.schemas))

    @cached_property
    def _functions(self) -> frozenset[type]:
        forms = (schema.stated for schema in self.schemas)
        outer = (Form(tuple(map(_without_derivatives, form.gaps))) for form in forms if form is not None)
        return frozenset(anchor.func for form in outer for anchor in form.anchors)

    def scope_of(self, analysis: Analysis, obligation: Obligation | None = None) -> Scope:
        """With no obligation, it knows no equation, since derivatives are yet to act."""
        scope = Scope(
            analysis.tabulator,
            analysis.tabulator.domain if obligation is None else obligation.domain,
            self.fixed,
        )
        return scope if obligation is None or obligation.key else scope.dividing_by(analysis.denominators)

    def as_stated(self, claim: Claim) -> Claim:
        """Before any derivative or limit is taken. So a cited sum is differentiated in its closed form."""
        sides = self.rewritten(claim.sides, self.scope_of(domain_of(claim)), is_tabulated=False)
        pairs = zip(claim.components, sides[::2], sides[1::2], strict=True)
        # A range must keep to its variable's assumptions, though it is gone.
        gone = (n for n in walk(*claim.sides, enter=is_open) if isinstance(n, sp.Sum | sp.Integral))
        return replace(
            claim,
            components=[Component(old.label, left, right) for old, left, right in pairs],
            zeroed_ranges=(*claim.zeroed_ranges, *(rebuild(node, [sp.S.One, node.args[1]]) for node in gone)),
            notes=list(claim.notes),
        )

    def rewritten(
        self, exprs: list[sp.Expr], scope: Scope, is_tabulated: bool, is_stated: bool = True
    ) -> list[sp.Expr]:
        """A sum or an integral that a step brings in is looked into, but none that this brings in turn."""
        scope, stated = scope.about(exprs), set(walk(*exprs))
        outer = self._at_top(exprs, scope, is_tabulated)
        # The values that have been put in may have derivatives of their own.
        scope = scope if is_tabulated else replace(scope, moving=scope.about(outer).moving)

        def inside(node: sp.Basic) -> sp.Basic | None:
            if not isinstance(node, (*RANGED, At)):
                return None if _is_entered(node) else node
            if not is_stated and node not in stated:
                return node
            (term,) = self.rewritten(
                [node.args[0]], scope.under(node), is_tabulated, is_stated and node in stated
            )
            return rebuild(node, [term, *node.args[1:]])

        inner = [rewrite(expr, inside) if contains(expr, *RANGED, At) else expr for expr in outer]
        return outer if inner == outer else self._at_top(inner, scope, is_tabulated)

    def _at_top(self, exprs: list[sp.Expr], scope: Scope, is_tabulated: bool) -> list[sp.Expr]:
        system = Elimination(scope, self._functions)
        parts = [node for node in walk(*exprs, enter=_is_entered) if system.is_part(node)]
        symbols = {part: system.symbol_of(part) for part in parts}
        if not symbols or self.search.work.left <= 0:
            return exprs
        is_termwise = is_tabulated and self.strategy is Strategy.TERMWISE
        finder = Finder(self.schemas, scope, is_tabulated, is_termwise, self.search)
        goal = system.abstracted(add(*exprs) if is_tabulated else sp.Tuple(*symbols))
        self._saturate(system, finder, goal)
        for label, unmet in system.lacking.items():
            self.search.lacking.setdefault(label, unmet)
        if is_tabulated:
            results = [self._collected(system, expr) for expr in exprs]
        else:
            results = [self._replaced(system, symbols, expr) for expr in exprs]
        self.is_constrained |= system.is_constrained
        return results

    def _saturate(self, system: Elimination, finder: Finder, goal: sp.Expr) -> None:
        """Look up each part, and then the parts that its instances bring, until the goal has none."""
        is_outward = self.strategy is Strategy.OUTWARD
        system.preferred = set(system.parts) if is_outward else set()
        highest = max(map(_order, system.parts.values())) + finder.highest_order
        stated, done = frozenset(system.parts), set[sp.Symbol]()
        count = 0
        for number in range(1 if is_outward else self.most_rounds):
            atoms = list(system.parts.values())
            for symbol, part in [item for item in system.parts.items() if item[0] not in done]:
                done.add(symbol)
                if not isinstance(part, RANGED):
                    instances = list(finder.at_call(part, atoms, _order(part) <= highest))
                elif number < _MOST_RANGE_ROUNDS:
                    instances, value = finder.at_range(part)
                    own = free(system.abstracted(value)) & system.parts.keys()
                    system.preferred |= own if is_outward else set()
                    done, stated = done | own, stated | own if symbol in stated else stated
                    system.add(sub(part, value), tuple(each.use for each in instances[:1]), symbol)
                else:
                    continue
                for instance in instances:
                    for gap in instance.gaps:
                        system.add(gap, (instance.use,))
                count += len(instances)
                if count > _MOST_INSTANCES and number:
                    break
            system.retry(frozenset(system.parts) if is_outward else stated)
            left = (
                system.reduced(Known(goal, ())).expr
                if isinstance(goal, sp.Expr)
                else substitute(goal, {s: r.expr for s, r in system.rules.items()})
            )
            if (
                count > _MOST_INSTANCES
                or free(left).isdisjoint(system.parts)
                or any(size(r.expr) > _LARGEST_VALUE for r in system.rules.values())
            ):
                return

    def _collected(self, system: Elimination, expr: sp.Expr) -> sp.Expr:
        stated = system.abstracted(expr)
        reduced, uses = system.reduced(Known(stated, ()))
        if (further := system.by_relations(reduced)) is not None:
            reduced, uses = ZERO, (*uses, *further)
        self.uses.update(dict.fromkeys(uses))
        return expr if reduced is stated else system.restored(reduced)

    def _replaced(self, system: Elimination, symbols: dict[sp.Expr, sp.Symbol], expr: sp.Expr) -> sp.Expr:
        def rule(node: sp.Basic) -> sp.Basic | None:
            if (known := system.rules.get(symbols.get(node))) is None:
                return None if _is_entered(node) else node
            self.uses.update(dict.fromkeys(known.uses))
            return system.restored(known.expr)

        return rewrite(expr, rule)


class RewrittenAnalysis(Analysis):
    """Its obligations are rewritten too: after the derivatives, and where the claim's equations hold."""

    def __init__(self, claim: Claim, rewriter: Rewriter) -> None:
        super().__init__(claim)
        self.rewriter = rewriter

    def of(self, claim: Claim) -> "RewrittenAnalysis":
        return RewrittenAnalysis(claim, self.rewriter)

    def obligations(self) -> Iterator[Obligation]:
        return iter(self._obligations)

    @cached_property
    def _obligations(self) -> list[Obligation]:
        return [self._rewritten(obligation) for obligation in super().obligations()]

    def _rewritten(self, obligation: Obligation) -> Obligation:
        domain = obligation.domain
        stated = domain.without_settled_steps(substitute(obligation.difference, domain.solved))
        (difference,) = self.rewriter.rewritten(
            [stated], self.rewriter.scope_of(self, obligation), is_tabulated=True
        )
        if difference is stated:
            return obligation
        if not contains(
            reduced := self.termwise.reduce(difference, domain), sp.DiracDelta, sp.Heaviside, sp.Derivative
        ):
            difference = reduced
        left, right = obligation.sides
        if _is_plain(right):
            sides = add(right, difference), right
        else:
            sides = (left, sub(left, difference)) if _is_plain(left) else (difference, ZERO)
        return replace(obligation, difference=difference, sides=sides, stated=None)


def _without_derivatives(gap: sp.Expr) -> sp.Expr:
    def rule(node: sp.Basic) -> sp.Basic | None:
        return _without_derivatives(node.args[0]) if isinstance(node, sp.Derivative | At) else None

    return rewrite(gap, rule)


def _is_entered(node: sp.Basic) -> bool:
    return is_open(node) or isinstance(node, sp.Derivative | AppliedUndef)


def _is_plain(side: sp.Expr) -> bool:
    return not contains(side, *RANGED, AppliedUndef)


def _order(part: sp.Expr) -> int:
    return sum(split_jet(part)[1]) if isinstance(part, Jet) else 0
