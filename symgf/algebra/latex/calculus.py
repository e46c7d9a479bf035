"""Print derivatives, sums and integrals, so that the reach of each is plain."""

from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from ..fields import Coordinate, Modes, ModeSum, Node, rank_of
from ..tree import BINDERS, call, contains, substitute, walk
from ..typesetting import (
    Box,
    Break,
    Level,
    Name,
    at_least,
    bracketed,
    conditions,
    fenced,
    literal,
    parse_name,
    row,
)
from .definitions import body_of
from .functions import jet

if TYPE_CHECKING:
    from .printer import Printer

# In these, a value cannot simply be written in the place of a symbol.
_NOT_POINTWISE = (sp.Derivative, sp.Subs, sp.Limit, sp.Product, sp.Lambda, sp.Piecewise, Node, *BINDERS)
_BEFORE_OPERAND = Break(7, " ")


def _orders(expr: sp.Derivative) -> list[int] | None:
    """The order of the derivative in each argument of a call, if it can be written with primes."""
    arguments = expr.expr.args
    orders = [0] * len(arguments)
    for variable, order in expr.variable_count:
        slots = [slot for slot, argument in enumerate(arguments) if argument.has(variable)]
        if len(slots) != 1 or arguments[slots[0]] != variable or not sp.sympify(order).is_Integer:
            return None
        orders[slots[0]] += int(order)
    return orders


def derivative(printer: "Printer", expr: sp.Derivative) -> Box:
    orders = _orders(expr)
    primed = jet(printer, expr.expr, orders) if orders else None
    if primed is not None and r"\partial_" not in primed.tex:
        return primed
    variables = {variable for variable, _ in expr.variable_count}
    varied = {v for node in printer.notation.nodes if node.is_Derivative for v, _ in node.variable_count}
    held = expr.expr.free_symbols - variables
    is_partial = (
        len(variables) > 1
        or any(isinstance(symbol, Coordinate) or symbol in varied for symbol in held)
        or rank_of(expr.expr)
        or any(isinstance(node, AppliedUndef) and len(node.args) > 1 for node in walk(expr.expr))
        or bool(orders and any(orders[:-1]))
    )
    sign = r"\partial " if is_partial else r"\mathrm{d}"

    def exponent(order: sp.Expr) -> str:
        return "" if order == 1 else f"^{{{printer.script(order)}}}"

    below = r"\,".join(
        sign + at_least(Level.ATOM, printer.box(variable)).tex + exponent(order)
        for variable, order in reversed(expr.variable_count)
    )
    order = exponent(sp.Add(*(order for _, order in expr.variable_count)))
    above, operand = sign.strip() + order + " ", printer.box(expr.expr)
    if not operand.is_tall and operand.width < min(12, printer.room - 2):
        return Box((rf"\frac{{{above}{at_least(Level.CALL, operand).tex}}}{{{below}}}",), Level.PRODUCT)
    return row(rf"\frac{{{above.strip()}}}{{{below}}}", bracketed(operand), level=Level.OPEN)


def substitution(printer: "Printer", expr: sp.Subs) -> Box:
    body, values = expr.expr, dict(zip(expr.variables, expr.point, strict=True))
    while isinstance(body, sp.Subs) and not sp.Tuple(*body.variables, *body.point).has(*values):
        body, values = body.expr, values | dict(zip(body.variables, body.point, strict=True))
    if isinstance(body, sp.Derivative) and (orders := _orders(body)):
        arguments = body.expr.args
        is_slotwise = all(argument in values or not argument.has(*values) for argument in arguments)
        if is_slotwise and isinstance(body.expr, sp.Function) and not expr.point.has(*values):
            placed = call(body.expr.func, *(values.get(argument, argument) for argument in arguments))
            if (box := jet(printer, placed, orders)) is not None:
                return box
    if all(symbol.is_Dummy for symbol in expr.variables) and not contains(expr.expr, *_NOT_POINTWISE):
        return printer.box(substitute(expr.expr, dict(zip(expr.variables, expr.point, strict=True))))
    inner = printer.box(expr.expr)
    is_one_fraction = isinstance(expr.expr, sp.Derivative) and inner.level == Level.PRODUCT
    return at(printer, inner if is_one_fraction else at_least(Level.CALL, inner), expr.variables, expr.point)


def at(printer: "Printer", box: Box, symbols: sp.Tuple, values: sp.Tuple) -> Box:
    """An evaluation bar. It binds as loosely as a sum: after a factor it would seem to apply to both."""
    places = (
        f"{printer.script(old)} = {printer.script(new)}" for old, new in zip(symbols, values, strict=True)
    )
    bar = r"\bigg\vert" if box.is_tall else r"\big\vert"
    mark = Box((rf"{bar}_{{{', '.join(places)}}}",))
    if mark.width < printer.room:
        return row(box, mark, level=Level.SUM)
    pairs = zip(map(printer.box, symbols), map(printer.box, values), strict=True)
    listing = conditions(printer.equation(old, "=", new) for old, new in pairs)
    return bracketed(row(box, Break(1), r"\;\text{at}\;", listing, level=Level.RELATION))


def series(printer: "Printer", expr: sp.Sum | sp.Product) -> Box:
    sign = r"\sum" if isinstance(expr, sp.Sum) else r"\prod"
    signs = ["{}_{{{} = {}}}^{{{}}}".format(sign, *map(printer.script, limit)) for limit in expr.limits[::-1]]
    return row(
        " ".join(signs), _BEFORE_OPERAND, at_least(Level.OPEN, printer.box(expr.function)), level=Level.OPEN
    )


def integral(printer: "Printer", expr: sp.Integral) -> Box:
    signs = []
    for _, *ends in expr.limits[::-1]:
        scripts = zip(("_", "^")[2 - len(ends) :], ends, strict=True)
        signs.append(r"\int" + "".join(f"{sign}{{{printer.script(end)}}}" for sign, end in scripts))
    measures = [rf"\,\mathrm{{d}}{at_least(Level.ATOM, printer.box(limit[0])).tex}" for limit in expr.limits]
    integrand = at_least(Level.OPEN, printer.box(expr.function))
    return row(" ".join(signs), _BEFORE_OPERAND, integrand, *measures, level=Level.OPEN)


def limit(printer: "Printer", expr: sp.Limit) -> Box:
    operand, variable, point, direction = expr.args
    target = printer.script(point)
    if str(direction) != "+-" and not point.is_infinite:
        target = f"{at_least(Level.ATOM, printer.box(point)).tex}^{{{direction}}}"
    sign = rf"\lim_{{{printer.script(variable)} \to {target}}} "
    return row(sign, at_least(Level.OPEN, printer.box(operand)), level=Level.OPEN)


def _index_list(printer: "Printer", modes: Modes) -> str:
    text = ", ".join(map(printer.script, modes.indices))
    return f"({text})" if len(modes.indices) > 1 else text


def mode_set(printer: "Printer", modes: Modes) -> Box:
    """The name of a set of modes, such as 𝒟(θ₀)."""
    letter, parameters = modes._symbol()
    name = parse_name(rf"\mathcal{{{letter}}}") if len(letter) == 1 else Name(literal(letter))
    tex = name.variant(printer.notation.variant(modes)).tex
    return Box((tex + f"({', '.join(map(printer.script, parameters))})" * bool(parameters),))


def mode_sum(printer: "Printer", expr: ModeSum) -> Box:
    term, modes = expr.args
    sign = rf"\sum_{{{_index_list(printer, modes)} \in {mode_set(printer, modes).tex}}}"
    return row(sign, _BEFORE_OPERAND, at_least(Level.OPEN, printer.box(term)), level=Level.OPEN)


def members(printer: "Printer", modes: Modes) -> Box:
    """The set, written out."""
    whole = [rf"{printer.box(index).tex} \in \mathbb{{Z}}" for index in modes.indices if index.is_integer]
    listing = conditions([*(Box((text,)) for text in whole), *map(printer.box, body_of(modes))])
    return fenced(row(_index_list(printer, modes) + " : ", listing, level=Level.RELATION), r"\{", r"\}")
