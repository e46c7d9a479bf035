"""A derivative of symbolic order is taken only of a function that is smooth, so that it holds no δ."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import NON_ANALYTIC, shown
from ...algebra.normal import Domain
from ...algebra.tree import BINDERS, HigherDerivative, Switch, contains, free, substitute, walk
from ..asymptotics import Singularity, singularities
from .tables import Table

if TYPE_CHECKING:
    from .tabulator import Tabulator


def higher_derivative_table(tabulator: "Tabulator", expr: HigherDerivative) -> Table:
    variable, *rest = expr.args[1]
    point, order = (tabulator.function(part, "a derivative's order or place") for part in rest)
    domain = tabulator.domain
    if not (domain.is_integer(order) and domain.is_nonnegative(order)):
        raise Unsupported(
            f"the order {shown(order)} of a derivative must be known to be whole and not negative: declare "
            "its symbols so, or say so in `given`"
        )
    table = tabulator.inside(domain.bind(variable, "complex")).table(expr.args[0])
    if not table:
        return {}
    body = table.get((), sp.S.Zero)
    moving = (node for node in walk(body) if variable in free(node))
    if any(table) or any(map(_may_have_kink, moving)):
        raise Unsupported("a derivative of symbolic order needs a function with no δ, step, sum or integral")
    others = tabulator.setting.spatial - free(point)
    for found in _singularities(body, variable, others, domain) if domain.is_real(point) else ():
        placed = found._replace(offset=substitute(found.offset, {variable: point}))
        if not placed.is_avoided(domain):
            raise Unsupported(
                f"a derivative of symbolic order needs a smooth function, also where {shown(placed.offset)} "
                "is zero. Leave that place out with `given`"
            )
    return {(): HigherDerivative(body, sp.Tuple(variable, point, order))}


def _may_have_kink(node: sp.Basic) -> bool:
    return isinstance(node, Switch) or node.func in NON_ANALYTIC or contains(node, *BINDERS, sp.Product)


def _singularities(
    expr: sp.Expr, variable: sp.Symbol, other_coordinates: frozenset[sp.Symbol], domain: Domain
) -> Iterator[Singularity]:
    """But for plain poles on a line. There neither side has a value, and there is no point source."""
    if expr.is_Add or expr.is_Mul:
        for part in expr.args:
            yield from _singularities(part, variable, other_coordinates, domain)
    elif expr.is_Pow and domain.is_integer(expr.exp) and other_coordinates.isdisjoint(free(expr.base)):
        yield from _singularities(expr.base, variable, other_coordinates, domain)
    else:
        yield from singularities(expr, frozenset([variable]), domain)
