"""A claim with its laws used up: what is left of it is about arbitrary functions."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

import sympy as sp

from ..._caching import cached_property
from ..._errors import Unsupported
from ...algebra.fields import Coordinate
from ...algebra.functions import shown
from ...algebra.normal import (
    NIL,
    NONZERO,
    Domain,
    Fact,
    TooLarge,
    Undefined,
    equate,
    factorise,
    linear_root,
    tidy,
)
from ...algebra.tree import (
    BINDERS,
    ZERO,
    Switch,
    add,
    bound,
    contains,
    flattened,
    free,
    ordered,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..distributions import as_expression
from ..laws import (
    Elimination,
    FormalSolution,
    Laws,
    Reducer,
    Stokes,
    curved_chart,
    explicit_solutions,
    has_formal_solution,
    has_unknowns,
    in_cartesian_form,
    jets_in,
    needs_cartesian_form,
)
from ..methods import is_roomy
from .claim import Claim, Component
from .obligations import Analysis

NO_SOLUTION = "no solution of the laws was found, so they may contradict each other or the assumptions"


def has_point_equations(claim: Claim) -> bool:
    """Equations in `given` hold undefined functions, and no sum or integral could bring out more of those."""
    equations = [expr for expr, signs in claim.conditions if signs == NIL and has_unknowns(expr)]
    return bool(equations) and not any(contains(expr, *BINDERS) for expr in (*claim.sides, *equations))


def has_integral_over_a_box(claim: Claim) -> bool:
    """An unknown stands under two integrals, or a field that may be periodic under one."""
    integrals = (
        n for n in walk(*claim.sides, enter=has_unknowns) if isinstance(n, sp.Integral) and has_unknowns(n)
    )
    return any(
        contains(node.args[0], sp.Integral) or any(curved_chart(split_jet(j)[0].func) for j in jets_in(node))
        for node in integrals
    )


def with_smooth_fields(analysis: Analysis) -> Claim | None:
    """The claim in Cartesian components, if it may depend on its fields' being smooth in space."""
    claim = analysis.claim
    trees = [*claim.sides, *(expr for expr, _ in claim.conditions)]
    if not any(curved_chart(split_jet(node)[0].func) for node in jets_in(*trees)):
        return None
    values = [value for tree in trees for value in analysis.table(tree).values()]
    pinned = [free(expr) for expr, signs in claim.conditions if signs & NIL]
    pinned += [frozenset(bound(node)) for node in walk(*values)]
    if not needs_cartesian_form(values, frozenset().union(*pinned)):
        return None
    return replace(
        claim,
        components=[Component(c.label, *map(in_cartesian_form, c[1:])) for c in claim.components],
        conditions=[(in_cartesian_form(expr), signs) for expr, signs in claim.conditions],
        denominators=[*map(in_cartesian_form, claim.denominators)],
    )


def parameter_cases(analysis: Analysis) -> dict[Domain, Claim]:
    """The region in each case of the equations between parameters, with the claim in that case alone."""
    claim, tabulator = analysis.claim, analysis.tabulator
    arguments = (split_jet(node)[0] for node in jets_in(*claim.laws))
    variables = frozenset().union(*map(free, arguments))

    def is_about_parameters(expr: sp.Expr) -> bool:
        is_placed = (s in variables or (isinstance(s, Coordinate) and not s.is_primed) for s in free(expr))
        return bool(claim.laws) and not has_unknowns(expr) and not any(is_placed)

    equations = [expr for expr, signs in claim.conditions if signs == NIL and is_about_parameters(expr)]
    cases = [_region(tabulator.domain)]
    for equation in equations:
        cases = [part for case in cases for part in equate(case, tabulator.function(equation, "a condition"))]
    others = [(expr, signs) for expr, signs in claim.conditions if signs != NIL or expr not in equations]

    def conditions(case: Domain) -> list[Fact]:
        solved = (sub(symbol, value) for symbol, value in case.solved.items())
        return [*others, *((expr, NIL) for expr in (*solved, *case.equations))]

    return {case: replace(claim, conditions=conditions(case)) for case in cases}


class ReducedClaim:
    """The reduction of a claim that has one of `parameter_cases`."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, claim = analysis, analysis.claim
        (region,) = parameter_cases(analysis)
        tabulator = analysis.tabulator
        self.conditions = [
            (tabulator.function(expr, "a condition"), signs) for expr, signs in claim.conditions
        ]
        tables = [analysis.table(side) for side in claim.sides]
        parts = [*(v for table in tables for v in table.values()), *(expr for expr, _ in self.conditions)]
        self.laws = Laws(claim.laws, parts, tabulator.inside(_region(tabulator.domain)), region)
        _require_interior(region, self.laws.variables)
        self._has_deltas = any(any(table) for table in tables)
        self.is_local = len(self.laws.places_in(*parts)) <= 1 and not any(
            contains(p, *BINDERS) for p in parts
        )
        pinned = (expr for expr, signs in self.conditions if signs == NIL)
        is_continuous = (
            is_roomy(region)
            and all(substitute(expr, region.solved) is ZERO or self._vanishes(expr) for expr in pinned)
            and not any(contains(part, Switch) for part in parts)
        )
        self.reducer = Reducer(self.laws, self.is_local, is_continuous)

    def _vanishes(self, expr: sp.Expr) -> bool:
        return self._analysis.prover.vanishes(expr, self.laws.domain)

    @cached_property
    def _domain(self) -> Domain:
        """What is known at the claim's own point. No denominator vanishes there."""
        domain = self.laws.domain
        divisors = (f for d in self._analysis.denominators for f, count in factorise(d)[1] if count > 0)
        facts = [*(fact for fact in self.conditions if fact[1] != NIL), *((d, NONZERO) for d in divisors)]
        for expr, signs in facts:
            domain = domain.assume(expr, signs) or domain
        return domain

    def require_compatible_sources(self) -> None:
        """The δ terms of each integrability condition must cancel, and the claim's δ's avoid the poles."""
        analysis = self._analysis
        for node in walk(*analysis.claim.sides):
            if node.is_Mul and has_unknowns(node):
                for delta in (factor for factor in flattened(node) if isinstance(factor, sp.DiracDelta)):
                    self.laws.require_smooth_on(delta.args[0])
        for deltas in self.laws.sources_of_identities():
            for key, value in analysis.table(as_expression(deltas)).items():
                if not all(
                    analysis.prover.vanishes(value, d) for d in analysis.on_support(key, self.laws.domain)
                ):
                    raise Unsupported(
                        f"the laws may contradict each other at their sources, since they imply "
                        f"{shown(as_expression({key: value}))} = 0 there{self.laws.unshared_variable()}"
                    )

    def _by_laws(self, expr: sp.Expr) -> sp.Expr:
        plain = substitute(expr, self.laws.domain.solved)
        reduced = self.reducer.reduced(plain, self._domain)
        return expr if reduced is plain else reduced

    @cached_property
    def _reduced_conditions(self) -> list[Fact]:
        """Those in which the laws leave no δ."""
        found = [(self._by_laws(expr), signs) for expr, signs in self.conditions]
        if any(contains(expr, sp.DiracDelta) for expr, _ in found):
            raise Unsupported("a condition in `given` takes a derivative that the laws give a δ")
        return found

    @cached_property
    def _at_the_point(self) -> Mapping[sp.Symbol, sp.Expr] | None:
        """The symbols that the equations fix. None if no equation is to be solved for a jet."""
        if self._has_deltas or self.laws.is_singular or not has_point_equations(self._analysis.claim):
            return None
        cases = [self._analysis.tabulator.domain]
        for expr, signs in self.conditions:
            if signs == NIL and not has_unknowns(expr):
                cases = [part for case in cases for part in equate(case, expr)]
        return cases[0].solved if len(cases) == 1 else None

    @cached_property
    def elimination(self) -> Elimination:
        if (solved := self._at_the_point) is None:
            return Elimination([], self._domain)
        equations = (expr for expr, signs in self._reduced_conditions if signs == NIL and has_unknowns(expr))
        return Elimination([substitute(expr, solved) for expr in equations], self._domain)

    def _eliminated(self, expr: sp.Expr) -> sp.Expr:
        if not (self.elimination.solved and has_unknowns(expr)):
            return expr
        return self.elimination.applied(substitute(expr, self._at_the_point or {}))

    def value_of(self, expr: sp.Expr) -> sp.Expr:
        """A function that the tables have made, in the derivatives that are left free."""
        return self._eliminated(self._by_laws(substitute(expr, self._wall)))

    @cached_property
    def _wall(self) -> dict[sp.Symbol, sp.Expr]:
        """The variables that `given` fixes, where a law may hold that holds nowhere else."""
        laws, values = self.laws, dict[sp.Symbol, sp.Expr]()
        symbols = frozenset().union(*(free(expr) for expr, signs in self.conditions if signs == NIL))
        variables = ordered(s for s in symbols if s in laws.variables or isinstance(s, Coordinate))
        if (
            variables
            and not self._has_deltas
            and not laws.is_singular
            and (laws.side or laws.doubtful_leads or laws.denominators)
        ):
            for (expr, signs), variable in product(self.conditions, variables):
                found = (
                    linear_root(expr, variable, laws.domain)
                    if signs == NIL and not has_unknowns(expr)
                    else None
                )
                if found is not None and free(found[0]).isdisjoint(variables):
                    values[variable] = found[0]
        return values

    @cached_property
    def claim(self) -> Claim:
        """Each left side has gained what is zero by the laws, so that its side conditions stay."""
        claim = self._analysis.claim
        conditions = [
            stated if not has_unknowns(stated[0]) else (self._condition(expr), signs)
            for stated, (expr, signs) in zip(claim.conditions, self._reduced_conditions, strict=True)
        ]
        return replace(
            self._without_laws, components=[*map(self._component, claim.components)], conditions=conditions
        )

    def _condition(self, expr: sp.Expr) -> sp.Expr:
        """An equation that was solved becomes an exact zero, which no ball could show."""
        return tidy(self._eliminated(expr)) if self.elimination.solved else expr

    @cached_property
    def _without_laws(self) -> Claim:
        denominators = [
            d for d in map(self.value_of, self._analysis.denominators) if not contains(d, sp.DiracDelta)
        ]
        if any(self._vanishes(factor) for factor in map(self._by_laws, self.laws.denominators)):
            raise Undefined("the laws make one of their own denominators vanish")
        return replace(self._analysis.claim, denominators=denominators, laws=[], is_reduced=True)

    def _component(self, component: Component) -> Component:
        label, left, right = component
        # The δ's of the laws may take further derivatives at their sources.
        for _ in range(2 if self.laws.is_singular else 1):
            changes = {}
            for key, value in self._analysis.table(sub(left, right)).items():
                moves_a_parameter = any(delta.order and delta.pivot in self.laws.parameters for delta in key)
                if not moves_a_parameter and (reduced := self.value_of(value)) is not value:
                    changes[key] = sub(reduced, value)
            left = add(left, as_expression(changes))
        return Component(label, left, right)

    def on_the_faces(self, encloses: bool) -> Claim | None:
        """The claim with its integrals moved to their faces, if any can be. Its side conditions are lost."""
        stokes, components = Stokes(self.reducer, self._domain, encloses), []
        for label, left, right in self._analysis.claim.components:
            table = self._analysis.table(sub(left, right))
            if any(delta.order for key in table for delta in key):
                return None
            try:
                moved = {
                    key: stokes.on_the_faces(substitute(v, self.laws.domain.solved))
                    for key, v in table.items()
                }
            except (Unsupported, Undefined, TooLarge):
                return None
            components.append(Component(label, as_expression(moved), ZERO))
        if not stokes.is_used:
            return None
        conditions = [
            *self._analysis.claim.conditions,
            *(f for f in self._reduced_conditions if has_unknowns(f[0])),
        ]
        return replace(self._without_laws, components=components, conditions=conditions)

    def has_solution(self, seed: int) -> bool:
        """Whether the laws are shown to be consistent: by zero, a formal solution or an explicit one."""
        laws = self.laws
        with suppress(Unsupported):
            if (not laws.is_singular and laws.allows_zero()) or has_formal_solution(laws, seed):
                return True
        return not laws.is_singular and self._has_explicit_solution(seed)

    def allows_smooth_fields(self, seed: int) -> bool:
        """The laws agree with what is assumed of a turn and of the axis. E = r̂/r² does not, nor ∂U/∂φ = 1."""
        laws = self.laws
        is_at_stake = any(curved_chart(split_jet(node)[0].func) for node in jets_in(*laws.all))
        if not is_at_stake or laws.allows_zero() or self._has_explicit_solution(seed):
            return True
        self.reducer.lacking["the laws have a solution that is single-valued, and smooth on the axis"] = None
        return False

    def _has_explicit_solution(self, seed: int) -> bool:
        spaces = explicit_solutions(self.laws, [], self.laws.domain, seed)
        return any(solutions.holds(solutions.member({})) for _, solutions in spaces)

    @property
    def relations(self) -> list[str]:
        used = {"the laws": self.reducer.is_used, "the given equations": bool(self.elimination.solved)}
        return [*(name for name, is_used in used.items() if is_used), *self._analysis.prover.relations]

    @property
    def notes(self) -> list[str]:
        if not (names := ", ".join(map(str, self.laws.vanishing_functions()))):
            return []
        but = ", but perhaps for special values of their parameters" if self.laws.doubtful_leads else ""
        return [f"The laws force {names} to vanish{but}."]

    def solution_for(
        self, exprs: Sequence[sp.Expr], solved: Mapping[sp.Symbol, sp.Expr], other_root: bool
    ) -> FormalSolution | None:
        """None unless these take each function at one point, and those of the laws all at the same."""
        eliminated = {
            substitute(node, solved): substitute(value, solved)
            for node, value in self.elimination.solved.items()
        }
        exprs = [*exprs, *eliminated, *eliminated.values()]
        calls = {split_jet(node)[0] for node in jets_in(*exprs)}
        places = self.laws.places_in(*exprs) or [{variable: variable for variable in self.laws.variables}]
        is_nested = any(has_unknowns(argument) for function_call in calls for argument in function_call.args)
        if len(places) > 1 or len({c.func for c in calls}) < len(calls) or is_nested:
            return None
        if any(contains(expr, *BINDERS) for expr in exprs):
            return None
        place = {variable: substitute(value, solved) for variable, value in places[0].items()}
        return FormalSolution(self.laws, place, eliminated, other_root)


def are_smooth(claim: Claim, under_limits: bool) -> bool:
    """Whether its laws leave the unknowns as smooth as a theorem about all functions takes them to be.

    Gauss's theorem holds of distributions too, but one with a limit does not.
    """
    with suppress(Unsupported, Undefined, TooLarge):
        analysis = Analysis(replace(claim, components=[], notes=[]))
        reduced = [ReducedClaim(analysis.of(case)) for case in parameter_cases(analysis).values()]
        return all(
            each.allows_smooth_fields(seed=0) and not (under_limits and each.laws.is_singular)
            for each in reduced
        )
    return False


def reduced_throughout(analysis: Analysis) -> Claim:
    """One reduced claim for all cases. Raises `Unsupported` if the laws do not give one."""
    if len(analysis.cases) > 1 and len(parameter_cases(analysis)) > 1:
        raise Unsupported("the equations in `given` leave several cases of the laws' parameters")
    reduced = ReducedClaim(analysis)
    if (constraint := reduced.reducer.constraint()) is not None:
        raise Unsupported(f"the laws contradict each other unless {shown(constraint)} = 0")
    reduced.require_compatible_sources()
    claim = reduced.claim
    # At a pole of the result nothing is claimed.
    tables = (analysis.table(component.left) for component in claim.components)
    poles = {
        f for table in tables for value in table.values() for f, count in factorise(value)[1] if count < 0
    }
    if (divisor := next((d for d in reduced.reducer.exceptions if d not in poles), None)) is not None:
        raise Unsupported(f"to use the laws, it needs that {shown(divisor)} is not zero. Say so in `given`")
    if not reduced.has_solution(seed=0):
        raise Unsupported(NO_SOLUTION)
    return claim


def _require_interior(region: Domain, variables: Sequence[sp.Symbol]) -> None:
    """A law that holds at one point, or on a surface alone, may not be differentiated."""
    continuous = [variable for variable in variables if not region.is_integer(variable)]
    bounds = tuple(fact for fact in region.facts if not free(fact[0]).isdisjoint(continuous))
    if not is_roomy(Domain(bounds, kinds=region.kinds)):
        raise Unsupported("the inequalities in `given` may leave the laws no open region. Make them strict")


def _region(domain: Domain) -> Domain:
    """An inequality that holds an unknown is about the claim's point alone."""
    facts = tuple(fact for fact in domain.facts if not has_unknowns(fact[0]))
    return domain if facts == domain.facts else Domain(facts, kinds=domain.kinds)
