"""Counterexamples that obey the laws: Taylor polynomials at one point, or else explicit solutions."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import ConvergenceError, Unsupported
from ...algebra.normal import NIL, NONZERO, Domain, Fact, NormalForm, TooLarge, Undefined, equate
from ...algebra.tree import BINDERS, ZERO, contains, is_infinite, rebuild, rewrite, sub, substitute, walk
from ..laws import (
    ExplicitSolution,
    Solutions,
    explicit_solutions,
    has_unknowns,
    meets,
    simple_point,
    with_fewest,
)
from ..sampling import Counterexample, Point, compare_at
from .obligations import Obligation
from .reduced_claim import ReducedClaim
from .refutation import Refutation
from .verdict import Status, Verdict

if TYPE_CHECKING:
    from .decision import Decision

# Arbitrary: the digits at which closed forms are compared, and those for what has to be integrated.
_DIGITS, _ESTIMATED_DIGITS = 30, 8
# Fitted: quadrature of more integrals inside each other takes many seconds.
MOST_NESTED = 2


def depth_of_integrals(expr: sp.Basic) -> int:
    integrals = walk(
        expr, enter=lambda node: contains(node, sp.Integral) and not isinstance(node, sp.Integral)
    )
    return max(
        (1 + depth_of_integrals(n.args[0]) for n in integrals if isinstance(n, sp.Integral)), default=0
    )


def by_series(decision: "Decision", reduced: ReducedClaim, base: "Decision") -> Verdict | None:
    """For a claim that takes the unknowns at one point. `base` has it reduced, with no condition on them."""
    conditions = [fact for fact in reduced.claim.conditions if has_unknowns(fact[0])]
    unproved: set[str | None] = set()
    for obligation in base.analysis.obligations():
        # What is left of the unknowns may hold any δ.
        if obligation.key and obligation.component in unproved:
            continue
        if not base.analysis.prover.vanishes(obligation.difference, obligation.domain):
            unproved |= set() if obligation.key else {obligation.component}
            for other_root in (False, True)[: 1 + reduced.laws.is_nonlinear]:
                with suppress(Unsupported):
                    verdict = _series_verdict(decision, reduced, base, obligation, conditions, other_root)
                    if verdict is not None:
                        return verdict
    return None


def _series_verdict(
    decision: "Decision",
    reduced: ReducedClaim,
    base: "Decision",
    obligation: Obligation,
    conditions: list[Fact],
    other_root: bool,
) -> Verdict | None:
    solved = obligation.domain.solved
    facts = [(base.analysis.tabulator.function(expr, "a condition"), signs) for expr, signs in conditions]
    if not obligation.key:
        facts += [(expr, NONZERO) for expr in (*base.analysis.denominators, *reduced.laws.supports)]
    facts = [(substitute(expr, solved), signs) for expr, signs in facts]
    sides = [substitute(side, solved) for side in obligation.sides]
    solution = reduced.solution_for([*sides, *(expr for expr, _ in facts)], solved, other_root)
    if solution is None:
        return None
    left, right = map(solution.in_symbols, sides)
    facts = [(solution.in_symbols(expr), signs) for expr, signs in facts]
    # A δ's coefficient may be the same for every solution, and there is no Taylor series at a source.
    if not obligation.key or solution.is_needed:
        facts += solution.requirements()
    elif not reduced.has_solution(base.seed):
        return None

    def counterexample(point: Point) -> Counterexample | None:
        found = compare_at(point, left, right, _DIGITS)
        return found if isinstance(found, Counterexample) and base.is_usable(obligation, point) else None

    shown = [left, right, *decision.claim.sides, *decision.claim.laws]
    point = simple_point(
        solution, obligation.domain, shown, facts, lambda p: bool(counterexample(p)), base.seed
    )
    if point is None or (found := counterexample(point)) is None:
        return None
    verdict = base.refuted_at(obligation, found)
    if verdict.status != Status.REFUTED or base.refutation is None:
        return verdict
    decision.refutation = replace(base.refutation, analysis=decision.analysis, solution=solution)
    return decision.refutation.shown_in(verdict)


def by_explicit_solution(decision: "Decision", reduced: ReducedClaim) -> Verdict | None:
    """For any claim without a δ or an infinite range."""
    analysis, laws = decision.analysis, reduced.laws
    tables = [analysis.table(side) for side in decision.claim.sides]
    parts = [table.get((), ZERO) for table in tables]
    ranges = (node.args[1] for node in walk(*parts) if isinstance(node, sp.Sum | sp.Integral))
    if laws.is_singular or any(any(table) for table in tables) or any(map(is_infinite, walk(*ranges))):
        return None
    if decision.side_conditions.unmet_condition(is_sampled=False) or len(cases := _plain_cases(reduced)) != 1:
        return None
    facts = [fact for fact in reduced.conditions if has_unknowns(fact[0])]
    facts += [(denominator, NONZERO) for denominator in analysis.denominators]
    exprs = [*parts, *(expr for expr, _ in facts)]
    for point, solutions in explicit_solutions(laws, exprs, cases[0], decision.seed):
        test = partial(_explicit_refutation, decision, point, parts, facts)
        weights = solutions.general_weights(decision.seed)
        if (refutation := test(member := solutions.member(weights))) and solutions.holds(member):
            decision.refutation = replace(refutation, shortened=partial(_shortened, solutions, weights, test))
            return refutation.shown_in(Verdict(Status.REFUTED, seed=decision.seed))
    return None


def _shortened(
    solutions: Solutions, weights: dict[int, int], test: Callable[[ExplicitSolution], Refutation | None]
) -> Refutation | None:
    member = solutions.member(with_fewest(weights, lambda trial: test(solutions.member(trial)) is not None))
    return test(member) if solutions.holds(member) else None


def _plain_cases(reduced: ReducedClaim) -> list[Domain]:
    """The cases of the conditions that hold no unknown."""
    cases = [reduced.laws.domain]
    for expr, signs in reduced.conditions:
        if signs == NIL and not has_unknowns(expr):
            cases = [part for case in cases for part in equate(case, expr)]
    return cases


def _explicit_refutation(
    decision: "Decision", point: Point, parts: list[sp.Expr], facts: list[Fact], solution: ExplicitSolution
) -> Refutation | None:
    values = {symbol: value for symbol, value in point.values.items() if symbol not in point.solved}
    closed = partial(_closed_form, decision, solution.in_symbols, point.solved, values)
    if not meets(point, [(closed(expr), signs) for expr, signs in facts]):
        return None
    for component, *sides in zip(decision.claim.components, parts[::2], parts[1::2], strict=True):
        try:
            left, right = map(closed, sides)
            if max(map(depth_of_integrals, (left, right))) > MOST_NESTED:
                continue
            is_closed = not contains(sub(left, right), *BINDERS)
            found = compare_at(point, left, right, _DIGITS if is_closed else _ESTIMATED_DIGITS)
        except (ConvergenceError, Unsupported, Undefined, TooLarge):
            continue
        if isinstance(found, Counterexample):
            stated = sides[0], sides[1]
            obligation = Obligation(
                component.label, (), point.domain, sub(*stated), stated, stated, [], False
            )
            return Refutation(decision.analysis, obligation, found, lambda other: other is point, solution)
    return None


def _closed_form(
    decision: "Decision",
    with_functions: Callable[[sp.Expr], sp.Expr],
    solved: Mapping[sp.Symbol, sp.Expr],
    values: Mapping[sp.Symbol, sp.Expr],
    expr: sp.Expr,
) -> sp.Expr:
    """Its integrals are taken exactly where they can be, since nested quadrature is slow."""
    explicit = substitute(substitute(with_functions(expr), solved), values)
    form = NormalForm(Domain())

    def collected(node: sp.Basic) -> sp.Basic | None:
        """Most of the sines of a rotated field cancel."""
        if isinstance(node, sp.Integral) and not contains(node.args[0], *BINDERS):
            return rebuild(node, [form.run(lambda: form.argument(node.args[0])), node.args[1]])
        return None if contains(node, sp.Integral) else node

    return decision.analysis.termwise.reduce(rewrite(explicit, collected), Domain())
