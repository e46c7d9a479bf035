"""Left − right of an edited claim, as a tree that has a value at a point. Edits share all that they can."""

import random
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ...._caching import cached_property
from ...._errors import Unsupported
from ....algebra.fields import ComponentExpander, Flux
from ....algebra.functions import differentiate, is_unknown
from ....algebra.normal import Domain
from ....algebra.theory import applied
from ....algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Approach,
    At,
    Binder,
    HigherDerivative,
    Switch,
    add,
    as_switch,
    contains,
    derivative,
    flattened,
    free,
    mul,
    rewriter,
    sub,
    substitute,
    walk,
)
from ...distributions import DeltaProduct, Table, collect, without_potentials
from ...laws import FormalSolution
from ...sampling import with_test_functions
from ..claim import INFINITY, Component
from ..obligations import Analysis, Obligation
from .places import Roots
from .work import Work, new_nodes, size

# Fitted: the work for each node of a table, of a sum or an integral that is reduced, and of a limit; and for
# each index of each component of a field.
_TABLE_WORK, _REDUCTION_WORK, _LIMIT_WORK, _COMPONENT_WORK = 1.5, 2.0, 18.0, 3.0


class Entry(NamedTuple):
    """One function that a claim says is zero: the coefficient of a product of δ's in one component."""

    component: int
    key: DeltaProduct


class Differences:
    """With a `solution`, the undefined functions obey the laws. Otherwise they are test functions."""

    def __init__(
        self,
        analysis: Analysis,
        obligation: Obligation,
        solution: FormalSolution | None,
        roots: Roots,
        work: Work,
    ) -> None:
        self.analysis, self.obligation, self.solution, self.roots = analysis, obligation, solution, roots
        self.claim, self._work = analysis.claim, work
        self._expander = ComponentExpander(self.claim.charts, exact=True)
        self._as_real = rewriter(
            {own: real for real, own in self.claim.originals.items() if own.is_Symbol}.get
        )
        self._classical, self._without_limits = rewriter(self._classically), rewriter(self._limit)
        self._with_values = rewriter(self._value_of_unknown)
        self._generator = random.Random(0)
        self._sides: dict[tuple[sp.Basic, int], sp.Expr] = {}
        self._terms: dict[sp.Expr, list[tuple[sp.Expr, sp.Expr]]] = {}
        self._tables: dict[sp.Expr, Table] = {}
        self._built: set[sp.Basic] = set()
        self._supports: dict[int, set[sp.Expr]] = {}

    def of(self, lhs: sp.Basic, rhs: sp.Basic, entry: Entry) -> sp.Expr:
        """The claim's own sides must come first. An edit may make this raise anything."""
        left, right = (self._without_limits(self._side(side, entry.component)) for side in (lhs, rhs))
        if contains(sub(left, right), sp.Order):
            self._work.charge(_LIMIT_WORK * size(left, right))
            _, left, right = self.analysis.limits.taken(Component(None, left, right))
        if entry.key or contains(sub(left, right), *BINDERS, HigherDerivative, Flux):
            return self._with_functions(self._by_tables(left, right, entry))
        difference = self._classical(sub(left, right))
        self._work.charge(len(new_nodes(difference, self._built)) / 2)
        return self._with_functions(difference)

    def of_part(self, scalar: sp.Basic) -> sp.Expr:
        """A part of the claim that holds no δ, sum or limit."""
        return self._with_functions(self._classical(self._as_read(self._expander.scalar(scalar))))

    @cached_property
    def symbols(self) -> list[sp.Symbol]:
        """All that an edited claim may need a value for, though they have dropped out of this one."""
        components = range(len(self.claim.components))
        sides = [self._side(side, i) for side in self.roots[:2] for i in components]
        named = [self._as_read(self._expander.scalar(symbol)) for root in self.roots for symbol in free(root)]
        calls = () if self.solution else (node for node in walk(*sides) if isinstance(node, AppliedUndef))
        exprs = [*sides, *named, *map(with_test_functions, calls), *self.claim.spatial]
        return [
            *frozenset().union(*map(free, exprs)),
            *[INFINITY] * any(contains(side, Approach) for side in sides),
        ]

    def _as_read(self, expr: sp.Expr) -> sp.Expr:
        return applied(self.claim.theory, self._as_real(expr))

    def _side(self, side: sp.Basic, component: int) -> sp.Expr:
        if side is ZERO:
            return ZERO
        if (side, component) not in self._sides:
            if (model := self.claim.model) is None:
                value = self._expander.scalar(side[component])
            else:
                value = self._expander.tensor(side).in_frames(model.frames)[model.indices[component]]
                self._work.charge(_COMPONENT_WORK * len(model.indices) * model.rank)
            self._sides[side, component] = self._as_read(value)
        return self._sides[side, component]

    def _limit(self, node: sp.Basic) -> sp.Basic | None:
        if not contains(node, Approach):
            return node
        if not isinstance(node, (Approach, *BINDERS)):
            return None
        self._work.charge(_LIMIT_WORK * size(node))
        return self.analysis.limits.taken(Component(None, node, ZERO)).left

    def _classically(self, node: sp.Basic) -> sp.Basic | None:
        """The function away from every δ. It is several times faster than a table."""
        if isinstance(node, sp.Derivative):
            return differentiate(self._classical(node.expr), node.variables[0])
        if isinstance(node, At):
            body, symbols, values = node.args
            placed = dict(zip(symbols, map(self._classical, values), strict=True))
            return substitute(self._classical(body), placed)
        if isinstance(node, sp.DiracDelta):
            return ZERO
        switch = None if isinstance(node, Switch) or not node.args else as_switch(node)
        return None if switch is None else self._classical(switch)

    def _by_tables(self, left: sp.Expr, right: sp.Expr, entry: Entry) -> sp.Expr:
        difference = sub(*without_potentials(self.analysis.tabulator, left, right))
        has_binders = contains(difference, *BINDERS)
        terms = [(ONE, difference)] if has_binders else self._linear_terms(difference)
        table = collect((key, mul(c, value)) for c, term in terms for key, value in self._table(term).items())
        supports = {delta.argument for key in table for delta in key}
        if not supports <= self._supports.setdefault(entry.component, supports) and entry.key:
            raise Unsupported("the edit has moved a δ, and not mended it")
        is_reduced = bool(entry.key) or self.obligation.sides != self.obligation.stated
        if has_binders and (is_reduced or contains(difference, Binder)):
            self._work.charge(_REDUCTION_WORK * size(*table.values()))
            table = self.analysis.without_sums(table, self._case)
        return table.get(entry.key, ZERO)

    def _table(self, expr: sp.Expr) -> Table:
        if expr not in self._tables:
            table = self._tables[expr] = self.analysis.table(expr)
            self._work.charge(_TABLE_WORK * len(new_nodes(sp.Tuple(*table.values()), self._built)))
        return self._tables[expr]

    def _linear_terms(self, expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
        """Constants, and what they multiply. An edit of a constant then needs no new table."""
        if expr not in self._terms:
            self._terms[expr] = list(self._split(expr))
        return self._terms[expr]

    def _split(self, expr: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        if expr.is_Add:
            yield from (pair for term in expr.args for pair in self._linear_terms(term))
        elif isinstance(expr, sp.Derivative):
            yield from ((c, derivative(term, expr.variables[0])) for c, term in self._linear_terms(expr.expr))
        elif expr.is_Mul:
            factors = list(flattened(expr))
            constant = mul(*filter(self._is_constant, factors))
            moving = [factor for factor in factors if not self._is_constant(factor)]
            inner = self._linear_terms(moving[0]) if len(moving) == 1 else [(ONE, mul(*moving))]
            yield from ((mul(constant, c), term) for c, term in inner)
        else:
            yield ONE, expr

    def _is_constant(self, factor: sp.Expr) -> bool:
        return self.claim.spatial.isdisjoint(free(factor)) and not contains(
            factor, sp.DiracDelta, sp.Heaviside, sp.Piecewise, sp.Min, sp.Max, At
        )

    @cached_property
    def _case(self) -> Domain:
        cases, solved = self.analysis.cases, self.obligation.domain.solved
        return next((case for case in cases if case.solved.items() <= solved.items()), cases[0])

    def _with_functions(self, expr: sp.Expr) -> sp.Expr:
        placed = substitute(expr, self.obligation.domain.solved) if self.solution else expr
        return self._with_values(placed)

    def _value_of_unknown(self, node: sp.Basic) -> sp.Basic | None:
        """A derivative that the laws leave free is a number that is special for nothing."""
        if self.solution and node.is_Dummy and node in self.solution.free.values():
            real, imaginary = (sp.Rational(self._generator.randint(5000, 20_000), 10_007) for _ in range(2))
            return real if node.is_real else add(real, mul(imaginary, sp.I))
        if not is_unknown(node):
            return None if self.solution or contains(node, AppliedUndef) else node
        return (
            self._with_values(self.solution.in_symbols(node)) if self.solution else with_test_functions(node)
        )
