"""Read the conditions of `solve` as scalar equations that are linear in the unknowns."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from ..._caching import cached_property
from ..._errors import InputError
from ...algebra.fields import ComponentExpander, Coordinate, Explicit, require_distinct_names
from ...algebra.functions import evaluated
from ...algebra.normal import NIL, Domain, equate, linear_root, solve
from ...algebra.theory import Theory
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Jet,
    Switch,
    abridged,
    add,
    bound,
    flattened,
    free,
    mul,
    ordered,
    rebuild,
    substitute,
    walk,
)
from ..decide import Analysis, Claim, conditions_of, read, sides_of

Sides = tuple[sp.Basic, sp.Basic]


class Equation(NamedTuple):
    """Σ coefficient × unknown = 0, for one component of one condition. The last unknown is 1."""

    condition: int
    component: str | None
    coefficients: list[sp.Expr]


@dataclass
class Problem:
    """The equations, at the places that `given` names."""

    unknowns: list[sp.Expr]
    equations: list[Equation]
    domain: Domain
    # The free coordinates of the field point, with the user's other variables; and of the source point.
    variables: frozenset[sp.Symbol]
    sources: list[sp.Symbol]
    # What `given` makes zero, besides the equations that were substituted.
    constraints: list[sp.Expr]
    # Whether `given` fixes a coordinate.
    is_placed: bool
    # The user's symbol for each one that had to be read as real, and c[n] for what was read as c(n).
    originals: dict[sp.Expr, sp.Expr]


def _listed(items: Any) -> list[Any]:
    is_many = isinstance(items, Iterable) and not isinstance(items, str | sp.MatrixBase | sp.Expr)
    return list(items) if is_many else [items]


def sides_of_conditions(conditions: Any) -> tuple[Sides, ...]:
    found: list[Sides] = []
    for item in _listed(conditions):
        for condition in item.args if isinstance(item, sp.And) else [item]:
            name = f"condition {len(found) + 1}"
            if isinstance(condition, bool):
                raise InputError(f"{name} is Python's {condition}. Write sp.Eq(a, b): == compares at once.")
            if condition is sp.false:
                raise InputError(
                    f"the conditions are inconsistent: SymPy has found {name} false, by its symbols' "
                    "assumptions"
                )
            if isinstance(condition, sp.Eq):
                found.append(sides_of(*condition.args))
            elif condition is sp.true:
                found.append((ZERO, ZERO))
            elif isinstance(condition, Relational):
                raise InputError(f"{name}, {abridged(condition)}, is no equation. Put it in `given`.")
            elif isinstance(condition, sp.Expr | sp.MatrixBase | int | float):
                found.append(sides_of(condition, 0))
            else:
                raise InputError(
                    f"{name} must be an sp.Eq, or an expression that is zero, not {abridged(condition)}"
                )
    if not found:
        raise InputError("the conditions are too few: there are none")
    return tuple(found)


def unknowns_of(unknowns: Any) -> list[sp.Expr]:
    """A vector, a dyadic or a matrix of unknowns stands for its components."""
    found: dict[sp.Expr, None] = {}
    for item in _listed(unknowns):
        is_array = isinstance(item, Explicit | sp.MatrixBase)
        parts = item.args[1] if isinstance(item, Explicit) else item if is_array else [item]
        for part in parts:
            if isinstance(part, Coordinate):
                raise InputError(f"{part} is a coordinate, and so cannot be an unknown")
            if isinstance(part, sp.Symbol | sp.Indexed | AppliedUndef):
                found[part] = None
            elif not (is_array and part == 0):
                raise InputError(
                    f"an unknown must be a symbol, or a coefficient such as a[n], not {abridged(part)}"
                )
    if not found:
        raise InputError("there are no unknowns")
    return list(found)


class _Placed(Analysis):
    """Each equation of `given` is solved for a coordinate, or for the symbol that is one of its sides.

    The prover may solve it for any symbol, but the answer must be in the symbols that the user expects.
    """

    def __init__(self, claim: Claim, preferred: list[sp.Symbol], coordinates: frozenset[sp.Symbol]) -> None:
        self._preferred, self._coordinates = preferred, coordinates
        self.constraints: list[sp.Expr] = []
        super().__init__(claim)

    @cached_property
    def cases(self) -> list[Domain]:
        cases = [self.tabulator.domain]
        for expr in dict.fromkeys(expr for expr, signs in self.claim.conditions if signs == NIL):
            equation = self.tabulator.function(expr, "a condition")
            cases = [part for case in cases for part in self._where_zero(case, equation)]
        return cases

    def _where_zero(self, case: Domain, equation: sp.Expr) -> list[Domain]:
        equation = substitute(equation, case.solved)
        has_coordinate = not self._coordinates.isdisjoint(free(equation))
        for symbol in self._preferred:
            root = linear_root(equation, symbol, case)
            if root is not None and (symbol in self._coordinates or not has_coordinate):
                return solve(case, symbol, root[0])
        if not has_coordinate:
            self.constraints.append(equation)
            return [case]
        parts = equate(case, equation)
        if any(part.equations or not self._coordinates >= part.solved.keys() - case.solved for part in parts):
            raise InputError(
                f"given has {abridged(evaluated(equation))} = 0, which cannot be solved for a coordinate. "
                "State the conditions in a system in which that surface is one value of a coordinate."
            )
        return parts


def _merged(claims: list[Claim]) -> Claim:
    """One claim, in which each component's label starts with the number of its condition."""
    originals = {real: symbol for claim in claims for real, symbol in claim.originals.items()}
    as_real = {symbol: real for real, symbol in originals.items() if symbol.is_Symbol}
    components = [
        c._replace(
            label=f"{j}:{c.label or ''}", left=substitute(c.left, as_real), right=substitute(c.right, as_real)
        )
        for j, claim in enumerate(claims)
        for c in claim.components
    ]
    return replace(
        claims[0],
        components=components,
        conditions=list(dict.fromkeys((substitute(e, as_real), s) for c in claims for e, s in c.conditions)),
        charts=max((claim.charts for claim in claims), key=len),
        spatial=frozenset().union(*(claim.spatial for claim in claims)),
        originals=originals,
    )


def read_problem(
    conditions: tuple[Sides, ...], unknowns: list[sp.Expr], given: Any, variables: Any, theory: Theory
) -> Problem:
    relations, others = conditions_of(given), _listed(variables)
    nodes = list(walk(*(side for sides in conditions for side in sides)))
    require_distinct_names([*nodes, *walk(*unknowns, *relations)])
    for unknown in unknowns:
        if any(relation.has(unknown) for relation in relations):
            raise InputError(
                f"given holds the unknown {unknown}. An equation in it belongs to the conditions."
            )
        if any(
            free(unknown) & set(bound(n)) and n.args[0].has(unknown) for n in nodes if isinstance(n, BINDERS)
        ):
            raise InputError(
                f"a condition sums or integrates over the index of {unknown}. State it for one term, with a "
                "symbol for the index."
            )
    for symbol in others:
        if not isinstance(symbol, sp.Symbol) or symbol in unknowns:
            raise InputError(f"variables takes symbols that are not unknowns, not {abridged(symbol)}")
    claims = [read(*sides, relations, theory) for sides in conditions]
    claim = _merged(claims)
    as_real = {symbol: real for real, symbol in claim.originals.items()}
    charts = [chart for each in claims for chart in each.charts]
    here = {*(s for chart in charts for s in chart.coords), *(as_real.get(s, s) for s in others)}
    there = {s for chart in charts for s in chart.twin.coords}
    named = [side for r in relations if isinstance(r, sp.Eq) for side in r.args if side.is_Symbol]
    preferred = [*ordered(here), *ordered(there), *(as_real.get(s, s) for s in named)]
    analysis = _Placed(claim, preferred, frozenset(here | there))
    domains = analysis.cases[:1]
    for constraint in analysis.constraints:
        domains = [part for domain in domains for part in equate(domain, constraint)]
    if not domains:
        raise InputError("the conditions in given contradict each other or the symbols' assumptions")

    def as_tree(node: sp.Expr) -> sp.Expr:
        return substitute(ComponentExpander([], exact=True).scalar(node), as_real)

    trees = [*map(as_tree, unknowns)]
    equations = list(_equations(analysis, trees))
    present = frozenset().union(*(free(c) for equation in equations for c in equation.coefficients))
    # An unknown f(x) may depend on x.
    present -= frozenset().union(*map(free, trees))
    constraints = [substitute(constraint, analysis.cases[0].solved) for constraint in analysis.constraints]
    return Problem(
        unknowns,
        equations,
        domains[0],
        present & here,
        ordered(present & there),
        constraints,
        not here.isdisjoint(domains[0].solved),
        {
            **claim.originals,
            **{evaluated(as_tree(node)): node for node in nodes if isinstance(node, sp.Indexed)},
        },
    )


def _equations(analysis: Analysis, unknowns: list[sp.Expr]) -> Iterator[Equation]:
    linear = _LinearParts(unknowns)
    for obligation in analysis.obligations():
        number, _, component = str(obligation.label).partition(":")
        parts, domain = linear.of(obligation.difference, int(number)), obligation.domain
        coefficients = [
            domain.without_settled_steps(substitute(parts.get(column, ZERO), domain.solved))
            for column in range(len(unknowns) + 1)
        ]
        if any(coefficient is not ZERO for coefficient in coefficients):
            yield Equation(int(number), component.removeprefix("; ") or None, coefficients)


class _LinearParts:
    """The coefficient of each unknown in a tree, by its position. The last position is for the rest."""

    def __init__(self, unknowns: list[sp.Expr]) -> None:
        self._unknowns, self._rest = unknowns, len(unknowns)
        self._memo = {unknown: {column: ONE} for column, unknown in enumerate(unknowns)}
        self._are_symbols = all(unknown.is_Symbol for unknown in unknowns)

    def _held(self, node: sp.Basic) -> list[sp.Expr]:
        inside = free(node) if self._are_symbols else set(walk(node))
        return [unknown for unknown in self._unknowns if unknown in inside]

    def of(self, node: sp.Expr, condition: int) -> dict[int, sp.Expr]:
        if node not in self._memo:
            self._memo[node] = self._split(node, condition) if self._held(node) else {self._rest: node}
        return self._memo[node]

    def _split(self, node: sp.Expr, condition: int) -> dict[int, sp.Expr]:
        slots = [slot for slot, argument in enumerate(node.args) if self._held(argument)]
        if node.is_Add:
            terms = defaultdict(list)
            for term in node.args:
                for column, value in self.of(term, condition).items():
                    terms[column].append(value)
            return {column: add(*values) for column, values in terms.items()}
        if isinstance(node, Switch) and 0 not in slots:
            parts = [self.of(branch, condition) for branch in node.args[1:]]
            return {
                column: Switch(
                    node.args[0],
                    *(
                        b if b is sp.nan else p.get(column, ZERO)
                        for b, p in zip(node.args[1:], parts, strict=True)
                    ),
                )
                for column in set().union(*parts)
            }
        held = self._held(node)
        names = " and ".join(str(evaluated(unknown)) for unknown in held)
        if (node.is_Mul and len(slots) == 1) or (isinstance(node, BINDERS) and slots == [0]):
            before, after = node.args[: slots[0]], node.args[slots[0] + 1 :]
            join = mul if node.is_Mul else lambda *arguments: rebuild(node, arguments)
            inner = self.of(node.args[slots[0]], condition)
            return {column: join(*before, value, *after) for column, value in inner.items()}
        if isinstance(node, Jet) and node.args[0] in held:
            raise InputError(f"condition {condition + 1} differentiates {names}, and solve is only algebraic")
        divides = any(f.is_Pow and f.exp.is_negative and self._held(f) for f in flattened(node))
        advice = " Multiply by the denominator." if divides else ""
        raise InputError(
            f"condition {condition + 1} is not linear in {names}: "
            f"it holds {abridged(evaluated(node))}.{advice}"
        )
