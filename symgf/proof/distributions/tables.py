"""An expression as a table: a function, plus a coefficient for each product of δ's.

Building the table carries out every derivative. A derivative adds a δ for each jump and for each point
source; an integral takes the δ's of its variable away.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import Chart, Kernel, Rim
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
    argument: sp.Expr
    order: int
    # Once set, the argument is pivot − root, and nothing else in the term depends on the pivot.
    pivot: sp.Symbol | None = None


Key = tuple[Delta, ...]
Table = dict[Key, sp.Expr]


def collect(terms: Iterable[tuple[Key, sp.Expr]]) -> Table:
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


@dataclass
class Setting:
    """What the tables of one claim share."""

    prover: Prover
    charts: list[Chart]
    # The coordinates, and every symbol that the claim differentiates by.
    spatial: frozenset[sp.Symbol]
    # What the derivatives have met, for the caller to examine.
    kernels: dict[Kernel, sp.Expr] = field(default_factory=dict)
    differentiated: dict[tuple[sp.Expr, sp.Symbol, Domain], None] = field(default_factory=dict)
    unrecognised: dict[sp.Expr, Domain] = field(default_factory=dict)
    # What a derivative of a δ has differentiated: with its variable, the δ's place, and the domain.
    sifted: dict[tuple[sp.Expr, sp.Symbol, sp.Expr, Domain], None] = field(default_factory=dict)
    # The end that each rim closes on.
    rims: dict[Rim, sp.Expr] = field(default_factory=dict)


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
    keys = {**below, **on, **above}
    return collect((key, Switch(argument, *(t.get(key, ZERO) for t in (below, on, above)))) for key in keys)
