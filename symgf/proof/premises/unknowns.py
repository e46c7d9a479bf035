"""Which symbols of a statement about unknown functions are its variables, and which are fixed.

f″(x) = −k² f(x) holds at every x, but for one k. So does f(x + L) = f(x) for one L, and f(a) = 0 at one a.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.fields import Chart, Coordinate, Declaration, Unknown, component_of
from ...algebra.theory import Theory, function_in
from ...algebra.tree import ordered, walk


class Application(NamedTuple):
    """An undefined function, an indexed coefficient or an unknown field, at its arguments."""

    name: str
    arguments: tuple[sp.Expr, ...]
    field: Declaration | None = None


class _Use(NamedTuple):
    """`symbol` is the only one in an argument, and the function is differentiated by it `order` times."""

    slot: tuple[str, int]
    symbol: sp.Symbol
    order: int


def application_of(node: sp.Basic) -> Application | None:
    if isinstance(node, Unknown):
        return Application(node.declaration.label, tuple(node.args[2]), node.declaration)
    if isinstance(node, sp.Indexed):
        return Application(node.base.name, tuple(node.indices))
    if not isinstance(node, AppliedUndef):
        return None
    part = component_of(node.func)
    return Application(part.field.label, node.args, part.field) if part else Application(node.name, node.args)


def name_of(function: str) -> str:
    """A function may share its name with a symbol."""
    return f"{function}()"


def names_in(*nodes: sp.Basic) -> set[str]:
    """Those of the symbols, and of the unknown functions."""
    parts = list(walk(*nodes))
    found = {node.name for node in parts if node.is_Symbol}
    found |= {symbol.name for node in parts if isinstance(node, Chart) for symbol in node.symbols}
    return found | {name_of(each.name) for each in map(application_of, parts) if each is not None}


def unknowns_in(statement: sp.Basic, theory: Theory) -> dict[sp.Basic, Application]:
    """The function of a user's family is not unknown."""
    nodes = (node for node in walk(statement) if function_in(theory, node.func) is node.func)
    return {node: found for node in nodes if (found := application_of(node)) is not None}


def evident_variables(statement: sp.Basic, theory: Theory) -> set[sp.Symbol]:
    """The coordinates of the field point, and those that each unknown field was declared to depend on."""
    nodes = list(walk(statement))
    found = {node for node in nodes if isinstance(node, Coordinate) and not node.is_primed}
    found |= {symbol for node in nodes if isinstance(node, Chart) for symbol in node.at(False).coords}
    for _, arguments, field in unknowns_in(statement, theory).values():
        declared = {*field.chart.coords, *field.chart.twin.coords, *field.also} if field else set()
        symbols = (symbol for argument in arguments for symbol in argument.free_symbols)
        found |= {symbol for symbol in symbols if symbol in declared or isinstance(symbol, Coordinate)}
    return found


def variables_of(
    statement: sp.Basic, laws: Sequence[sp.Basic], others: Sequence[sp.Basic], theory: Theory
) -> list[sp.Symbol]:
    """The symbols for all of whose values it is meant, by the `laws` and `others` that stand beside it.

    A symbol that fills an argument alone is one, unless the function is differentiated by another there,
    or the statement only gives one value.
    """
    found = evident_variables(statement, theory)
    uses = list(_uses(statement, theory))
    for use in uses:
        order = max(other.order for other in uses if other[:2] == use[:2])
        beside = [*laws, *(other for other in others if use.symbol in other.free_symbols)]
        rivals = (rival for other in beside for rival in _uses(other, theory) if rival.slot == use.slot)
        is_place = _is_place(use.symbol, statement, laws, theory)
        if use.symbol.is_integer or not (is_place or _is_outranked(use._replace(order=order), rivals)):
            found.add(use.symbol)
    return ordered(found & statement.free_symbols)


def _is_place(symbol: sp.Symbol, statement: sp.Basic, laws: Sequence[sp.Basic], theory: Theory) -> bool:
    """f(a) = 0 is not meant to say that f is constant, nor is f′(a) = 1 beside it meant for every a.

    Only a differential equation in a says otherwise. A claim about f′(a) does not: it would prove itself.
    """
    values = {law: _lone_value(law, symbol) for law in (statement, *laws)}
    equations = (law for law, value in values.items() if value is None)
    is_varied = any(use.symbol == symbol and use.order for law in equations for use in _uses(law, theory))
    is_plain = any(value is not None and application_of(value) for value in values.values())
    return values[statement] is not None and is_plain and not is_varied


def _lone_value(statement: sp.Basic, symbol: sp.Symbol) -> sp.Basic | None:
    """The call, or its derivative, if the symbol stands in that alone."""
    plain = walk(statement, enter=lambda node: node.is_Add or node.is_Mul or node.is_Pow or node is statement)
    holders = [node for node in plain if node is not statement and symbol in node.free_symbols]
    leaves = [node for node in holders if not (node.is_Add or node.is_Mul or node.is_Pow)]
    calls = [leaf.expr if isinstance(leaf, sp.Derivative) else leaf for leaf in leaves]
    return leaves[0] if len(leaves) == 1 and application_of(calls[0]) is not None else None


def _is_outranked(use: _Use, rivals: Iterator[_Use]) -> bool:
    """SymPy writes f′(a) as a derivative by a. So the highest derivative decides, or else the first."""
    ranks = [(isinstance(rival.symbol, Coordinate), rival.order, rival.symbol) for rival in rivals]
    is_coordinate, order, symbol = max(ranks, key=lambda rank: rank[:2], default=(False, 0, use.symbol))
    return symbol != use.symbol and (is_coordinate or order >= max(use.order, 1))


def _uses(statement: sp.Basic, theory: Theory) -> Iterator[_Use]:
    unknowns = {node: each for node, each in unknowns_in(statement, theory).items() if each.field is None}
    derivatives = [node for node in walk(statement) if isinstance(node, sp.Derivative)] if unknowns else []
    for node, (name, arguments, _) in unknowns.items():
        about = [derivative for derivative in derivatives if derivative.expr.has(node)]
        for position, argument in enumerate(arguments):
            if len(symbols := argument.free_symbols) == 1 and not (symbol := min(symbols)).is_Dummy:
                counts = (n for d in about for v, n in d.variable_count if v == symbol and n.is_Integer)
                yield _Use((name, position), symbol, int(max(counts, default=0)))
