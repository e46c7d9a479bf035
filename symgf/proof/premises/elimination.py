"""Solve the instances of used steps for their hardest parts, by Gauss–Jordan elimination."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import InputError, Unsupported
from ...algebra.functions import differentiate, shown
from ...algebra.normal import Undefined, tidy
from ...algebra.tree import (
    ZERO,
    contains,
    div,
    free,
    in_standard_order,
    is_infinite,
    neg,
    rewrite,
    split_jet,
    substitute,
    walk,
    with_standard_variables,
)
from ...numerics.balls import is_nonzero, precision
from ..prover import Prover
from ..sampling import QUICK_BITS, Sampler
from .instances import Use, described
from .nests import RANGED
from .schemas import CALL, hardness, is_open
from .scope import Scope, Unmet
from .unification import canonical

Uses = tuple[Use, ...]
# Arbitrary: the points at which a consequence of the steps is tried for being false, and the most equations
# that go into an ideal.
_POINTS, _MOST_RELATIONS = 4, 8


class Known(NamedTuple):
    """An expression in the symbols that stand for the hard parts, and the steps that went into it."""

    expr: sp.Expr
    uses: Uses


class Elimination:
    """Each hard part is a symbol here. `preferred` are those to be rid of; else the latest go first."""

    def __init__(self, scope: Scope, functions: frozenset[type]) -> None:
        self._scope, self._functions = scope, functions
        self.parts: dict[sp.Symbol, sp.Expr] = {}
        self._symbols: dict[sp.Expr, sp.Symbol] = {}
        self.preferred: set[sp.Symbol] = set()
        self.rules: dict[sp.Symbol, Known] = {}
        # Equations that could not be solved, and why not.
        self.relations: list[Known] = []
        self.lacking: dict[str, Unmet] = {}
        # The steps hold only for some values of their fixed parameters.
        self.is_constrained = False

    def is_part(self, node: sp.Basic) -> bool:
        level = hardness(node)
        return level > CALL or (level > 0 and split_jet(node)[0].func in self._functions)

    def symbol_of(self, part: sp.Expr) -> sp.Symbol:
        key = (
            in_standard_order(with_standard_variables(part)) if isinstance(part, RANGED) else canonical(part)
        )
        if key not in self._symbols:
            self._symbols[key] = symbol = sp.Dummy("part")
            self.parts[symbol] = part if isinstance(part, RANGED) else key
        return self._symbols[key]

    def abstracted(self, expr: sp.Expr) -> sp.Expr:
        return rewrite(expr, lambda n: self.symbol_of(n) if self.is_part(n) else None if is_open(n) else n)

    def restored(self, expr: sp.Expr) -> sp.Expr:
        return substitute(expr, self.parts)

    def reduced(self, known: Known) -> Known:
        """Parts that cancel are gone from it."""
        rules = {symbol: self.rules[symbol] for symbol in self.rules if symbol in free(known.expr)}
        expr = substitute(known.expr, {symbol: rule.expr for symbol, rule in rules.items()})
        if (present := free(expr) & self.parts.keys()) and not present <= free(plain := tidy(expr)):
            expr = plain
        return Known(expr, _joined(known.uses, *(rule.uses for rule in rules.values())))

    def add(self, gap: sp.Expr, uses: Uses, first: sp.Symbol | None = None) -> None:
        """Take in that `gap` is zero. It is solved for `first`, or else for its hardest part."""
        self._take(Known(self.abstracted(gap), uses), first)

    def retry(self, own: frozenset[sp.Symbol]) -> None:
        """An equation that could not be solved for its hardest part is solved for any, if all are `own`."""
        pending, self.relations = self.relations, []
        for known in pending:
            self._take(known, own=own)

    def _take(
        self, known: Known, first: sp.Symbol | None = None, own: frozenset[sp.Symbol] = frozenset()
    ) -> None:
        with suppress(Undefined):
            expr, uses = known = self.reduced(known)
            ranged = (part for s, part in self.parts.items() if s in free(expr) and isinstance(part, RANGED))
            inner = {node.func for node in walk(*ranged) if isinstance(node, AppliedUndef)}
            symbols = sorted(
                (s for s in self.parts if s in free(expr)), key=lambda s: (s == first, *self._rank(s, inner))
            )
            if not symbols:
                self._add_closed(known)
                return
            for symbol in symbols[::-1] if own.issuperset(symbols) else symbols[-1:]:
                try:
                    if self._solve(symbol, expr, uses):
                        return
                except Unmet as unmet:
                    if own.issuperset(symbols):
                        self.lacking.setdefault(uses[0].label, unmet)
            self.relations.append(known)

    def _rank(self, symbol: sp.Symbol, inner: set[sp.FunctionClass]) -> tuple[bool, int, int]:
        """An integral equation is solved for its integral, since that holds the `inner` function again."""
        part = self.parts[symbol]
        function_call, orders = split_jet(part)
        return symbol in self.preferred, CALL if function_call.func in inner else hardness(part), sum(orders)

    def _solve(self, symbol: sp.Symbol, expr: sp.Expr, uses: Uses) -> bool:
        try:
            slope = tidy(differentiate(expr, symbol))
        except Unsupported:
            return False
        if symbol in free(slope) or slope is ZERO:
            return False
        if any(node.is_Pow and symbol in free(node) for node in walk(expr)):
            expr = tidy(expr)
        if any(
            symbol in free(node) and not (node.is_Add or node.is_Mul or node == symbol) for node in walk(expr)
        ):
            return False
        # A distribution may have all its weight on the zeros of its factor, as x δ(x) = 0 shows.
        part = self.parts[symbol]
        is_function = not contains(expr, sp.DiracDelta) and not any(_is_unbounded(n) for n in walk(part))
        thin = self._scope.thin_zeros(self.restored(slope), is_function)
        if thin and isinstance(part, RANGED):
            uses = (*uses, Use(uses[0].label, left_out=tuple(thin)))
        rule = Known(neg(div(substitute(expr, {symbol: ZERO}), slope)), uses)
        self.rules[symbol] = rule
        for other, known in self.rules.items():
            if symbol in free(known.expr):
                self.rules[other] = self.reduced(known)
        return True

    def _add_closed(self, known: Known) -> None:
        """The hard parts have cancelled. What is left must be true, or the steps contradict each other."""
        expr, domain = known.expr, self._scope.domain
        with suppress(InputError, Unsupported):
            expr = self._scope.tabulator.inside(domain).function(expr, "a step")
        if Prover().vanishes(expr, domain):
            return
        symbols = {symbol.name for symbol in free(expr)}
        if domain.is_nonzero(expr) or (self._scope.fixed.isdisjoint(symbols) and self._is_false(expr)):
            raise Contradiction(
                f"the steps contradict each other, and prove nothing: {shown(tidy(expr))} = 0 follows from "
                + described(known.uses)
            )
        self.is_constrained = True

    def _is_false(self, expr: sp.Expr) -> bool:
        with suppress(Unsupported), precision(QUICK_BITS):
            sampler = Sampler(self._scope.domain, [expr], seed=0)
            points = filter(None, (sampler.generic_point() for _ in range(_POINTS)))
            return any(is_nonzero(point.evaluator().ball(expr)) for point in points)
        return False

    def _live_relations(self) -> Iterator[Known]:
        for known in map(self.reduced, self.relations):
            if free(known.expr).isdisjoint(self.parts):
                self._add_closed(known)
            else:
                yield known

    def by_relations(self, expr: sp.Expr) -> Uses | None:
        """The steps by which it is zero, if it lies in the ideal of the equations that were not solved."""
        live = list(self._live_relations())
        relations = sorted(live, key=lambda known: len(free(known.expr) - free(expr)))[:_MOST_RELATIONS]
        if not relations or free(expr).isdisjoint(self.parts):
            return None
        domain, uses = self._scope.domain, _joined(*(known.uses for known in relations))
        inner = replace(
            domain, equations=(*domain.equations, *(self.restored(known.expr) for known in relations))
        )
        if not Prover().vanishes(self.restored(expr), inner):
            return None
        if Prover().vanishes(sp.Dummy(), inner):
            raise Contradiction(f"the steps contradict each other, and prove nothing: {described(uses)}")
        return uses


class Contradiction(InputError):
    """The steps that a claim rests on cannot all hold."""


def _joined(*groups: Uses) -> Uses:
    return tuple({use: None for uses in groups for use in uses})


def _is_unbounded(node: sp.Basic) -> bool:
    if isinstance(node, sp.Sum | sp.Integral):
        return any(map(is_infinite, node.args[1][1:]))
    return isinstance(node, (*RANGED, sp.Derivative))
