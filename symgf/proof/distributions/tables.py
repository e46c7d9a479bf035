"""A table is a distribution in normal form: a function, plus a coefficient for each product of δ's."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import Chart, ExcludedSurface, SingularKernel
from ...algebra.normal import Domain
from ...algebra.tree import (
    ONE,
    ZERO,
    Switch,
    add,
    bound,
    call,
    contains,
    free,
    mul,
)
from ..prover import Prover


class Delta(NamedTuple):
    """δ(argument), differentiated `order` times."""

    argument: sp.Expr
    order: int
    # Once set, the argument is pivot − root, and nothing else in the term depends on the pivot.
    pivot: sp.Symbol | None = None


DeltaProduct = tuple[Delta, ...]
Table = dict[DeltaProduct, sp.Expr]


def collect(terms: Iterable[tuple[DeltaProduct, sp.Expr]]) -> Table:
    """The table with these terms, added up by their products of δ's."""
    grouped = defaultdict(list)
    for key, coefficient in terms:
        if coefficient is not ZERO:
            grouped[tuple(sorted(key, key=hash))].append(coefficient)
    return {key: add(*parts) for key, parts in grouped.items()}


def as_expression(table: Table) -> sp.Expr:
    return add(
        *(
            mul(coefficient, *(call(sp.DiracDelta, d.argument, sp.Integer(d.order)) for d in key))
            for key, coefficient in table.items()
        )
    )


class Differentiation(NamedTuple):
    """A derivative that was taken with no δ term. It may have missed an unwritten jump."""

    expr: sp.Expr
    variable: sp.Symbol
    domain: Domain


class Sifting(NamedTuple):
    """A derivative of δ(variable − root) has differentiated its coefficient, `expr`."""

    expr: sp.Expr
    variable: sp.Symbol
    root: sp.Expr
    domain: Domain


@dataclass
class Setting:
    """What the tables of one claim share."""

    prover: Prover
    charts: list[Chart]
    # The coordinates, and every symbol that the claim differentiates by.
    spatial: frozenset[sp.Symbol]
    # The conventions and assumptions that the verdict must state.
    notes: list[str] = field(default_factory=list)
    # What the derivatives have met, for the caller to examine.
    kernels: dict[SingularKernel, sp.Expr] = field(default_factory=dict)
    differentiated: dict[Differentiation, None] = field(default_factory=dict)
    unrecognised: dict[sp.Expr, Domain] = field(default_factory=dict)
    sifted: dict[Sifting, None] = field(default_factory=dict)
    # Why the derivatives could not go under a potential.
    potential_lacks: str | None = None
    # The singular value on which each excluded surface closes.
    excluded_surfaces: dict[ExcludedSurface, sp.Expr] = field(default_factory=dict)

    def add_note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


def first_switch(expr: sp.Expr, wanted: Callable[[sp.Expr], bool]) -> Switch | None:
    """A step whose argument is `wanted`, and holds no other such step."""
    found = None
    for node, is_moving in _switches(expr).items():
        if wanted(node.args[0]):
            if is_moving:
                raise Unsupported(
                    "a step that moves with the variable of a sum or an integral is differentiated"
                )
            found = found or first_switch(node.args[0], wanted) or node
    return found


@lru_cache(maxsize=2**15)
def _switches(expr: sp.Basic) -> dict[Switch, bool]:
    """Each step, with True if its argument holds the variable of a sum or an integral around it."""
    found = {expr: False} if isinstance(expr, Switch) else {}
    for argument in expr.args if contains(expr, Switch) else ():
        for node, is_moving in _switches(argument).items():
            found[node] = is_moving or found.get(node) or not free(node.args[0]).isdisjoint(bound(expr))
    return found


def table_product(tables: Iterable[Table]) -> Table:
    result: Table = {(): ONE}
    for table in tables:
        result = collect((a + b, mul(x, y)) for a, x in result.items() for b, y in table.items())
    return result


def piecewise_table(argument: sp.Expr, below: Table, on: Table, above: Table) -> Table:
    """The table that is `below`, `on` or `above`, by the sign of `argument`."""
    keys = {**below, **on, **above}
    return collect((key, Switch(argument, *(t.get(key, ZERO) for t in (below, on, above)))) for key in keys)
