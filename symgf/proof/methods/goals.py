"""Prove that an expression is zero, by methods that may ask for further proofs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias, TypeVar

import sympy as sp

from ..._errors import ConvergenceError, Unsupported
from ...algebra.normal import (
    NEGATIVE,
    NIL,
    NONZERO,
    POSITIVE,
    REAL,
    Domain,
    Split,
    TooLarge,
    Undefined,
    equate,
    factorise,
    linear_form,
    varies_freely,
)
from ...algebra.tree import BINDERS, ZERO, contains, free, fresh, substitute
from ..prover import Prover, looks_nonzero
from ..series import RESERVED, BinderRule, Expander, NeedsCases, deepened
from .summands import Finiteness

Result = TypeVar("Result")
# True only if the expression is zero throughout the domain, wherever its closed parts are defined, and each
# of its sums and integrals converges there. It may raise `NeedsCases`, `Lacks` or `Unsupported`.
Method: TypeAlias = Callable[["Goals", sp.Expr, Domain], bool]
# Arbitrary: how deep goals may nest, and how many one claim may have. They bound the time, and keep the
# verdict the same on every machine.
_MOST_DEPTH, _MOST_GOALS = 6, 60
# Fitted: most closed forms that the methods prove need fewer goals.
_FEW_GOALS = 6


class Lacks(Exception):
    """A side condition is not shown. The message names it, as a clause."""


class Violates(Lacks):
    """A side condition fails in a part of the domain, so that no sample may accept the claim."""


class Goals:
    def __init__(self, prover: Prover, methods: Sequence[Method]) -> None:
        self.prover, self._methods = prover, methods
        # The side conditions that stopped a method which had otherwise found its way.
        self.lacking: list[Lacks] = []
        # Whole numbers at whose zeros a proof had to go another way. A claim may fail only there.
        self.exceptions: dict[sp.Expr, None] = {}
        # The variables that the goals above this one work in. To use one again could go in a circle.
        self.busy: tuple[sp.Symbol, ...] = ()
        self._depth = self._count = 0
        self._failed: set[tuple[sp.Expr, Domain]] = set()
        # With the relations that each proof used.
        self._proved: dict[tuple[object, ...], dict[str, None]] = {}
        self._doubt: tuple[int, Callable[[], bool]] | None = None

    def unless_false(self, expr: sp.Expr, domain: Domain, is_false: Callable[[], bool]) -> bool:
        """As `by_methods`. If the proof grows long, `is_false` is asked once, and may end it."""
        self._doubt = self._count + _FEW_GOALS, is_false
        try:
            return self.by_methods(expr, domain)
        finally:
            self._doubt = None

    @property
    def is_outermost(self) -> bool:
        """The goal at hand is a case of the claim itself."""
        return self._depth == 1

    def proves(self, expr: sp.Expr, domain: Domain) -> bool:
        """By the normal form, and by the methods in each case that it leaves."""
        try:
            cases = [case.domain for case in self.prover.unproved_cases(expr, domain)]
        except Undefined:
            return False
        if not contains(expr, *BINDERS) and any(looks_nonzero(expr, case) for case in cases):
            return False
        return all(self.by_methods(expr, case) for case in cases)

    def by_methods(self, expr: sp.Expr, domain: Domain) -> bool:
        key = expr, domain.facts, domain.equations, *domain.solved.items(), *domain.kinds.items()
        if key in self._proved:
            self.prover.relations |= self._proved[key]
            return True
        self._count += 1
        if self._doubt and self._count == self._doubt[0] and self._doubt[1]():
            self._count = _MOST_GOALS + 1
        if self._depth == _MOST_DEPTH or self._count > _MOST_GOALS or (expr, domain) in self._failed:
            return False
        settled = domain.without_settled_steps(substitute(expr, domain.solved))
        settled = substitute(settled, {symbol: fresh(symbol) for symbol in RESERVED & free(settled)})
        self._depth += 1
        earlier, self.prover.relations = self.prover.relations, {}
        try:
            if settled is ZERO or any(self._tried(method, settled, domain) for method in self._methods):
                self._proved[key] = self.prover.relations
                return True
        finally:
            self.prover.relations = earlier | self.prover.relations
            self._depth -= 1
        self._failed.add((expr, domain))
        return False

    def _tried(self, method: Method, expr: sp.Expr, domain: Domain) -> bool:
        """It leaves no trace in the verdict unless it succeeds."""
        relations, holds = dict(self.prover.relations), False
        try:
            holds = method(self, expr, domain)
        except NeedsCases as needed:
            holds = self._in_cases(expr, domain, needed.split)
        except Lacks as condition:
            self.lacking.append(condition)
        except (Unsupported, Undefined, TooLarge, ConvergenceError):
            pass
        self.prover.relations = self.prover.relations if holds else relations
        return holds

    def _in_cases(self, expr: sp.Expr, domain: Domain, split: Split) -> bool:
        if NIL in split.cases and all(map(domain.is_integer, free(split.argument))):
            self.exceptions[split.argument] = None
        for signs in split.cases:
            try:
                cases = (
                    equate(domain, split.argument) if signs == NIL else [domain.assume(split.argument, signs)]
                )
            except Unsupported:
                return False
            for case in filter(None, cases):
                is_same = case is domain or (
                    domain.sign(split.argument) == NIL and case.solved == domain.solved
                )
                if is_same or not (self._has_no_value(expr, case) or self.proves(expr, case)):
                    return False
        self.prover.note("cases taken apart")
        return True

    def _has_no_value(self, expr: sp.Expr, domain: Domain) -> bool:
        try:
            Prover().unproved_cases(expr, domain, stop_early=True)
        except Undefined:
            return True
        return False

    @contextmanager
    def working_in(self, variable: sp.Symbol) -> Iterator[None]:
        before, self.busy = self.busy, (*self.busy, variable)
        try:
            yield
        finally:
            self.busy = before

    def expanding(
        self, question: Callable[[Expander], Result], domain: Domain, binders: BinderRule | None = None
    ) -> Result:
        """Parameters are generic where they can move freely, so the caller must show continuity in them."""
        return deepened(question, domain, self.prover, is_generic=is_roomy(domain), binders=binders)


def is_roomy(domain: Domain) -> bool:
    """Generic values of its continuous symbols lie arbitrarily near each of its points."""
    is_flat = any(domain.sign(expr) == NIL for expr, _ in domain.facts)
    return not (domain.equations or is_flat or _may_pinch(domain))


def _may_pinch(domain: Domain) -> bool:
    """At some whole numbers it may leave a continuous symbol no room, as 0 ≤ x ≤ m does at m = 0."""

    def is_lower_bound(x: sp.Symbol, expr: sp.Expr, signs: int) -> bool | None:
        terms = linear_form(expr).terms
        is_linear = terms.get(x) and not any(x in free(atom) for atom in terms if atom != x)
        is_one_sided = signs & ~NIL in (POSITIVE, NEGATIVE)
        return (terms[x] > 0) == bool(signs & POSITIVE) if is_linear and is_one_sided else None

    def has_way_out(x: sp.Symbol) -> bool:
        facts = ((x, domain.sign(x)), *(fact for fact in domain.facts if x in free(fact[0])))
        sides = {is_lower_bound(x, expr, signs) for expr, signs in facts if signs & NIL and signs != REAL}
        return None not in sides and len(sides) == 1

    for expr, signs in domain.facts:
        if signs & NIL and signs != REAL and domain.sign(expr) & NIL:
            whole, continuous = sp.sift(free(expr), domain.is_integer, binary=True)
            if whole and continuous and not any(map(has_way_out, continuous)):
                return True
    return False


def require_generic_divisors(
    exprs: Iterable[sp.Expr], variables: frozenset[sp.Symbol], domain: Domain
) -> None:
    """A denominator that is free of the variables may vanish only where continuity reaches."""
    is_generic = is_roomy(domain)
    for expr in exprs:
        for factor, count in factorise(expr)[1]:
            if count >= 0 or not variables.isdisjoint(free(factor)):
                continue
            if not (
                Finiteness(domain, is_generic).is_nonzero(factor)
                or (is_generic and varies_freely(domain, factor))
            ):
                raise NeedsCases(Split(factor.base if factor.is_Pow else factor, (NONZERO, NIL)))
