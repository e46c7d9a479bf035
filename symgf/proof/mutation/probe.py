"""Refute most mutants at once. The claim holds, so a slip that changes the value of a side breaks it."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import sympy as sp

from ..._errors import ConvergenceError
from ...algebra.balls import Evaluator
from ...algebra.normal import Domain
from ...algebra.tree import BINDERS, ZERO, Binder, add, contains, free, power, substitute, walk
from ...numerics.balls import precision
from ..asymptotics import may_jump
from ..decide import Analysis, Claim, Obligation, Status, Verdict
from ..distributions import DeltaProduct
from ..sampling import (
    Counterexample,
    Point,
    Sampler,
    compare_at,
    is_estimated,
    with_sample_terms,
    with_test_functions,
)

# Arbitrary: the points at which a mutant is tried, and the precision.
_POINTS, _BITS = 4, 160
# At this one of the points every integer is 1, so that orthogonal modes meet.
_EQUAL_INTEGERS = 1
_REFUTED = Verdict(Status.REFUTED)
_IN_A_MODE_SUM = Verdict(
    Status.UNDECIDED, reason="it changes the terms of a mode sum, which has no value to compare"
)


class _Change(NamedTuple):
    """What a mutant changes in one component: its function, or the coefficient of a product of δ's."""

    key: DeltaProduct
    rivals: list[DeltaProduct]
    old: sp.Expr
    new: sp.Expr
    other_side: sp.Expr


class NumericProbe:
    """Compares mutants with their claim at points. They share its tables, points and cached values."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.analysis = claim, Analysis(claim)
        self._points: dict[tuple[Domain, int], tuple[Point, Evaluator] | None] = {}
        self._closed = cache(self.analysis.termwise.reduce)
        self._without_value: set[tuple[sp.Expr, Point]] = set()

    def verdict(self, mutant: Claim) -> Verdict | None:
        """Refuted or undecided, if values at points show it. None if the mutant needs the prover."""
        changes = sorted(self._changes(mutant), key=lambda change: len(change.key))
        has_sums = any(contains(side, *BINDERS) for change in changes for side in (change.old, change.new))
        divisors = [
            power(self.analysis.tabulator.function(d, "a denominator"), -1) for d in mutant.denominators
        ]
        tries = _EQUAL_INTEGERS + 1 if has_sums else math.inf
        for number in range(_POINTS):
            for change in changes:
                for domain, point in self._where_terms_differ(change, divisors, number):
                    if contains(change.old, Binder):
                        # On a wall, the terms vanish only at the modes' own degrees.
                        is_on_wall = any(case.solved or case.equations for case in self.analysis.cases)
                        return None if is_on_wall else _IN_A_MODE_SUM
                    if not change.key or (not has_sums and self._deltas_tell(change, point)):
                        verdict = self._compared(change, domain, point)
                        tries -= 1
                        if verdict is not None or not tries:
                            return verdict
        return None

    def loses_a_value(self, mutant: Claim) -> bool:
        """Whether the mutant has no value where the claim has one, as when a sum's last term meets a pole."""
        changes = [change for change in self._changes(mutant) if not change.key]
        for change, case, number in product(changes, self.analysis.cases, range(_POINTS)):
            sides, found = (
                (with_test_functions(change.old), with_test_functions(change.new)),
                self._point(case, number),
            )
            if found is not None and free(add(*sides)) <= found[0].values.keys() and not is_estimated(*sides):
                with precision(_BITS):
                    if [found[1].ball(side).is_finite() for side in sides] == [True, False]:
                        return True
        return False

    def _changes(self, mutant: Claim) -> Iterator[_Change]:
        own, its = (
            (claim.conditions, claim.charts, [c.label for c in claim.components])
            for claim in (self.claim, mutant)
        )
        if own != its:
            return
        for before, after in zip(self.claim.components, mutant.components, strict=True):
            left, right = (before.left, after.left), (before.right, after.right)
            for (old, new), (other, other_after) in ((left, right), (right, left)):
                if old != new and other == other_after:
                    tables = [*map(self.analysis.table, (old, new, other))]
                    keys = list({**tables[0], **tables[1]})
                    for key in keys:
                        rivals = [rival for rival in keys if rival != key and len(rival) == len(key)]
                        change = _Change(key, rivals, *(table.get(key, ZERO) for table in tables))
                        yield from [change] * (change.old != change.new)

    def _where_terms_differ(
        self, change: _Change, divisors: list[sp.Expr], number: int
    ) -> Iterator[tuple[Domain, Point]]:
        needed = [change.old, change.new, change.other_side, *(() if change.key else divisors)]
        needed = [with_test_functions(with_sample_terms(expr)) for expr in needed]
        for case in self.analysis.cases:
            for domain in self.analysis.on_support(change.key, case):
                found = self._point(domain, number)
                if found is not None and all(free(expr) <= found[0].values.keys() for expr in needed):
                    with precision(_BITS):
                        values = [*map(found[1].ball, needed)]
                    if all(value.is_finite() for value in values) and not values[0].overlaps(values[1]):
                        yield domain, found[0]

    def _point(self, domain: Domain, number: int) -> tuple[Point, Evaluator] | None:
        if (domain, number) not in self._points:
            tables = (self.analysis.table(side) for side in self.claim.sides)
            stated = [
                with_test_functions(with_sample_terms(value)) for table in tables for value in table.values()
            ]
            symbols = (s for side in self.claim.sides for s in free(side))
            sampler = Sampler(domain, [*stated, *set(symbols)], number)
            point = sampler.moderate_point(
                fixed=dict.fromkeys(sampler.integers, 1) if number == _EQUAL_INTEGERS else None
            )
            with precision(_BITS):
                self._points[domain, number] = None if point is None else (point, point.evaluator())
        return self._points[domain, number]

    def _deltas_tell(self, change: _Change, point: Point) -> bool:
        """No other δ, stated or unseen, can make up for this one."""
        setting, sides = self.analysis.setting, (change.old, change.new)
        obligation = Obligation(None, change.key, Domain(), ZERO, sides, None, change.rivals, False)
        is_plain = not setting.kernels and not any(may_jump(*item) for item in setting.differentiated)
        return is_plain and obligation.can_fail_at(point)

    def _compared(self, change: _Change, domain: Domain, point: Point) -> Verdict | None:
        """Compare whole sums and integrals, at a point where their terms are known to differ."""
        old, new = change.old, change.new
        if not contains(old, *BINDERS) and not contains(new, *BINDERS):
            return _REFUTED
        if is_nested(old):
            # Quadrature within quadrature is too slow, so only closed forms will do.
            whole = {symbol: value for symbol, value in point.values.items() if symbol.is_integer}
            placed = (substitute(substitute(side, domain.solved), whole) for side in (old, new))
            old, new = (self._closed(side, domain) for side in placed)
            if any(contains(side, sp.DiracDelta, sp.Derivative) or is_nested(side) for side in (old, new)):
                return None
        old, new = with_test_functions(old), with_test_functions(new)
        if (old, point) in self._without_value:
            return None
        try:
            return _REFUTED if isinstance(compare_at(point, old, new, 8), Counterexample) else None
        except ConvergenceError as error:
            try:
                compare_at(point, old, ZERO, 8)
            except ConvergenceError:
                self._without_value.add((old, point))
                return None
            return Verdict(Status.UNDECIDED, reason=f"after the change, {error}")


def is_nested(expr: sp.Expr) -> bool:
    """One sum or integral stands within another."""
    return any(isinstance(node, BINDERS) and contains(node.args[0], *BINDERS) for node in walk(expr))
