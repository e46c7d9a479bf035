"""Turn a claim into equations between functions: one for each component, and each product of δ's in it."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ..._caching import cached_property
from ..._errors import InputError, Unsupported
from ...algebra.fields import Modes
from ...algebra.functions import STAIRCASES, is_unknown, shown
from ...algebra.normal import NIL, NONZERO, Domain, equate, solve
from ...algebra.tree import (
    BINDERS,
    ZERO,
    Approach,
    Binder,
    Loss,
    add,
    contains,
    free,
    is_infinite,
    neg,
    sub,
    substitute,
    walk,
)
from ...numerics.balls import is_nonzero, precision
from ..distributions import (
    DeltaProduct,
    Setting,
    Table,
    Tabulator,
    as_expression,
    collect,
    root_of,
    without_potentials,
)
from ..prover import Prover
from ..sampling import SIGN_BITS, Point, lacks_value
from ..sums import Termwise, with_pole_sources
from .claim import Claim, Component
from .limits import LIMIT_WITH_LOSS, Limits

Sides = tuple[sp.Expr, sp.Expr]
# Arbitrary: how often sums are removed and the table is built again.
_MAX_ROUNDS = 4


@dataclass
class Obligation:
    """One equation between functions to prove: the coefficient of `key` in one component, in one case."""

    component: str | None
    key: DeltaProduct
    domain: Domain
    difference: sp.Expr
    # The two sides after removing what sums and integrals could be removed, and as they were stated.
    sides: Sides
    stated: Sides | None
    # The other products of δ's in this component.
    rivals: list[DeltaProduct]
    # A sum or an integral that was not resolved may hold more of this δ.
    may_hide_in_sums: bool

    def can_fail_at(self, point: Point) -> bool:
        """Whether a difference here counts. Another product of δ's with the same support might cancel it."""
        own = {delta.argument for delta in self.key}
        if self._is_zero_times_pole(point):
            return False
        with precision(SIGN_BITS):
            evaluator = point.evaluator()
            return not self.may_hide_in_sums and all(
                any(not free(u) <= point.values.keys() or is_nonzero(evaluator.ball(u)) for u in arguments)
                for arguments in ({delta.argument for delta in key} for key in self.rivals)
                if arguments != own
            )

    def _is_zero_times_pole(self, point: Point) -> bool:
        """To put in a symbol that is 0 in this case would drop n Q_{n−1}, which has no value there."""
        zeros = {symbol for symbol, value in point.solved.items() if value is ZERO}
        others = {symbol: value for symbol, value in point.solved.items() if symbol not in zeros}
        known = (
            s for s in self.sides if free(s) <= point.values.keys() and not any(map(is_unknown, walk(s)))
        )
        return bool(zeros) and not self.key and lacks_value(point, known, others)

    @property
    def label(self) -> str | None:
        deltas = [f"δ{chr(39) * d.order}({shown(d.argument)})" for d in self.key]
        coefficient = f"coefficient of {' '.join(sorted(deltas))}" if deltas else None
        return "; ".join(part for part in (self.component, coefficient) if part) or None


class Analysis:
    """A claim with its domain, its cases and its tables, from which the obligations follow."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.prover = claim, Prover()
        self.setting = Setting(self.prover, claim.charts, claim.spatial, claim.notes)
        self.termwise = Termwise(self.setting, claim.theory, _stepped_symbols(claim))
        self._supports: dict[tuple[DeltaProduct, Domain], list[Domain]] = {}
        domain: Domain | None = Domain()
        self._equations = [expr for expr, signs in claim.conditions if signs == NIL]
        for expr, signs in claim.conditions:
            if domain is not None and signs != NIL:
                domain = domain.assume(Tabulator(self.setting, domain).function(expr, "a condition"), signs)
        self.tabulator = Tabulator(self.setting, _consistent([domain] if domain else [])[0])
        self.limits = Limits(self)
        if any(contains(side, Approach, sp.Order) for c in claim.components for side in c[1:]):
            if contains(sp.Tuple(*claim.sides), Loss):
                raise Unsupported(LIMIT_WITH_LOSS)
            claim.components = [*map(self.limits.taken, claim.components)]
        claim.components = [
            Component(c.label, *without_potentials(self.tabulator, c.left, c.right))
            for c in map(self._with_pole_sources, claim.components)
        ]

    def _with_pole_sources(self, component: Component) -> Component:
        """Beside an integral a closed form is a value, and has no δ. Nor does what holds with a loss."""
        sides, domain = sp.Tuple(*component[1:]), self.tabulator.domain
        if not contains(sides, Loss) or contains(sides, *BINDERS):
            return component
        if all(self.prover.vanishes(gap, domain) for gap in self.table(sub(*sides)).values()):
            return component
        return Component(component.label, *(with_pole_sources(side, domain) for side in sides))

    def of(self, claim: Claim) -> "Analysis":
        """An analysis of the same kind, for another form of the claim."""
        return Analysis(claim)

    @cached_property
    def cases(self) -> list[Domain]:
        """The domain with its equations: one case for each way in which they can hold."""
        cases = [self.tabulator.domain]
        for equation in self._equations:
            expr = self.tabulator.function(equation, "a condition")
            cases = [part for case in cases for part in equate(case, expr)]
        return _consistent(cases)

    @cached_property
    def denominators(self) -> list[sp.Expr]:
        return [self.tabulator.function(expr, "a denominator") for expr in self.claim.denominators]

    def table(self, expr: sp.Expr) -> Table:
        """The table of `expr`, with each product of δ's in normal form."""
        return self.tabulator.normal_table(expr)

    def obligations(self) -> Iterator[Obligation]:
        for component in self.claim.components:
            for case in self.cases:
                yield from self._of_component(component, case)

    def _of_component(self, component: Component, case: Domain) -> Iterator[Obligation]:
        left, right = self.table(component.left), self.table(component.right)
        stated = collect([*left.items(), *((key, neg(value)) for key, value in right.items())])
        difference = self.without_sums(stated, case)
        keys = list({(): None, **left, **right, **difference})
        for key in keys:
            a, b, gap = (table.get(key, ZERO) for table in (left, right, difference))
            sides = a, b
            if gap is not stated.get(key, ZERO) and not contains(gap, *BINDERS):
                if not contains(b, *BINDERS):
                    sides = add(b, gap), b
                elif not contains(a, *BINDERS):
                    sides = a, sub(a, gap)
                elif contains(a, Binder) or contains(b, Binder):
                    sides = gap, ZERO
            elif contains(add(a, b), Binder) and not contains(gap, Binder):
                sides = gap, ZERO
            elif gap is not stated.get(key, ZERO) and _may_contain_delta(key, stated):
                sides = add(b, gap), b
            # An axiom may have brought this δ out of a sum that stands elsewhere in the table.
            is_whole = sides == (a, b) or (
                contains(add(a, b), *BINDERS) and not _may_contain_delta(key, stated)
            )
            original = (a, b) if is_whole else None
            rivals = [other for other in keys if other != key and len(other) == len(key)]
            may_hide_in_sums = _may_contain_delta(key, difference)
            for domain in self.on_support(key, case) if key else [_away_from_deltas(component, case)]:
                yield Obligation(component.label, key, domain, gap, sides, original, rivals, may_hide_in_sums)

    def without_sums(self, table: Table, case: Domain) -> Table:
        """Remove sums and integrals repeatedly: an axiom's value may hold δ's that reduce an outer sum."""
        for _ in range(_MAX_ROUNDS):
            reduced = {}
            for key, value in table.items():
                domains = self.on_support(key, case) if contains(value, *BINDERS, Loss) else []
                if len(domains) == 1:
                    value = self.termwise.reduce(substitute(value, case.solved), domains[0])
                reduced[key] = value
            if not any(
                contains(value, sp.DiracDelta, sp.Heaviside, sp.Derivative) for value in reduced.values()
            ):
                return reduced
            table = self.table(as_expression(reduced))
        return table

    def on_support(self, key: DeltaProduct, case: Domain) -> list[Domain]:
        """The parts of `case` on which every δ of `key` has its support."""
        if (key, case) not in self._supports:
            self._supports[key, case] = self._support_cases(key, case)
        return self._supports[key, case]

    def _support_cases(self, key: DeltaProduct, case: Domain) -> list[Domain]:
        domains = [case]
        for delta in key:
            narrowed = []
            for domain in domains:
                root = substitute(root_of(delta), domain.solved)
                is_free = delta.pivot not in domain.solved and delta.pivot not in root.free_symbols
                narrowed += solve(domain, delta.pivot, root) if is_free else equate(domain, delta.argument)
            domains = narrowed
        return [domain for domain in domains if not (key and self._breaks_a_condition(domain))]

    def _breaks_a_condition(self, domain: Domain) -> bool:
        """A strict condition fails throughout the domain, as |R−R′| > 0 does on the support of δ(R−R′)."""
        strict = (
            expr for expr, signs in domain.facts if not signs & NIL and contains(expr, sp.Pow, sp.Function)
        )
        return any(Prover().vanishes(expr, Domain(kinds=domain.kinds)) for expr in strict)


def _stepped_symbols(claim: Claim) -> frozenset[sp.Symbol]:
    """Those on which a step or a case depends. Only a sum over modes asks for them."""
    sides = sp.Tuple(*claim.sides)
    steps = sp.Heaviside, sp.KroneckerDelta, sp.sign, sp.core.relational.Relational, *STAIRCASES
    nodes = walk(sides, enter=lambda node: not isinstance(node, Modes)) if contains(sides, Binder) else ()
    return free(sp.Tuple(*(node for node in nodes if isinstance(node, steps))))


def _away_from_deltas(component: Component, case: Domain) -> Domain:
    """Exclude the supports of stated δ's where the claim holds `sign`.

    SymPy's own second derivative of |x| has sign²x beside its δ, and does not intend sign 0 = 0.
    """
    sides = sp.Tuple(component.left, component.right)
    if contains(sides, sp.sign) and contains(sides, sp.DiracDelta):
        for delta in walk(sides, enter=lambda node: not isinstance(node, BINDERS)):
            if isinstance(delta, sp.DiracDelta) and case.is_continuous(delta.args[0]):
                case = case.assume(delta.args[0], NONZERO) or case
    return case


def _may_contain_delta(key: DeltaProduct, table: Table) -> bool:
    """An entry with fewer δ's has an infinite sum or integral, whose value may hold this product."""
    with_fewer_deltas = (value for other, value in table.items() if len(other) < len(key))
    nodes = walk(*with_fewer_deltas, enter=lambda node: contains(node, *BINDERS))
    return any(isinstance(node, Binder) or _is_unbounded(node) for node in nodes)


def _is_unbounded(node: sp.Basic) -> bool:
    return isinstance(node, sp.Sum | sp.Integral) and any(map(is_infinite, node.args[1][1:]))


def _consistent(cases: list[Domain]) -> list[Domain]:
    if not cases:
        raise InputError(
            "the conditions in given contradict each other or the symbols' assumptions, "
            "and a contradiction proves nothing"
        )
    return cases
