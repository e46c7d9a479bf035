"""Rebuild an unevaluated tree as ordinary SymPy, for a user to read or to go on with."""

from collections.abc import Callable, Mapping

import sympy as sp

from ..tree import Approach, At, Binder, HigherDerivative, Jet, Switch, call, split_jet
from .special_functions import ferrers_p

Differentiate = Callable[[sp.Expr, sp.Symbol], sp.Expr]


def evaluated(
    expr: sp.Basic,
    replaced: Mapping[sp.Expr, sp.Expr] | None = None,
    differentiate: Differentiate = sp.diff,
) -> sp.Expr:
    memo: dict[sp.Basic, sp.Basic] = dict(replaced or {})

    def visit(node: sp.Basic) -> sp.Basic:
        if node not in memo:
            memo[node] = build(node) if node.args else node
        return memo[node]

    def build(node: sp.Basic) -> sp.Basic:
        if isinstance(node, Jet):
            function_call, orders = split_jet(node)
            return _jet(function_call.func, [visit(argument) for argument in function_call.args], orders)
        if isinstance(node, Binder):
            term, modes = node.args
            return node.func(visit(term), call(type(modes), *map(visit, modes.args)))
        arguments = [visit(argument) for argument in node.args]
        if isinstance(node, sp.Derivative):
            result = arguments[0]
            for variable in node.variables:
                result = differentiate(result, variable)
            return result
        if isinstance(node, At):
            return arguments[0].subs(dict(zip(arguments[1], arguments[2], strict=True)), simultaneous=True)
        if isinstance(node, HigherDerivative):
            body, (variable, point, order) = arguments
            if point.is_Symbol and not body.has(point):
                return sp.Derivative(body.xreplace({variable: point}), (point, order))
            return sp.Subs(sp.Derivative(body, (variable, order)), variable, point)
        if isinstance(node, Approach):
            return sp.Limit(arguments[0], *arguments[1][:2], ("+-", "+", "-")[arguments[1][2]])
        if isinstance(node, Switch):
            return _switch(*arguments)
        if isinstance(node, sp.assoc_legendre | sp.legendre) and not _sympy_is_right(*arguments[:-1]):
            return ferrers_p(*arguments[:-1], *[0] * (3 - len(arguments)), arguments[-1])
        if isinstance(node, sp.hermite | sp.assoc_laguerre) and arguments[0].is_Number and arguments[0] < 0:
            return call(node.func, *arguments)  # SymPy would raise
        return node.func(*arguments)

    return visit(expr)


def shown(expr: sp.Expr) -> str:
    return str(evaluated(expr))


def _sympy_is_right(degree: sp.Expr, order: sp.Expr = sp.S.Zero) -> bool:
    """SymPy mistreats non-integer degrees, and raises where the order exceeds the degree."""
    if degree.is_Number:
        return bool(degree.is_Integer and not (order.is_Number and abs(order) > degree))
    return bool(degree.is_integer or order != 0)


def _jet(function: type, arguments: list[sp.Expr], orders: tuple[int, ...]) -> sp.Expr:
    slots = [sp.Dummy("xi") if order else value for value, order in zip(arguments, orders, strict=True)]
    counts = [(slot, order) for slot, order in zip(slots, orders, strict=True) if order]
    values = {slot: value for slot, value in zip(slots, arguments, strict=True) if slot is not value}
    return function(*slots).diff(*counts).subs(values)


def _switch(argument: sp.Expr, below: sp.Expr, on: sp.Expr, above: sp.Expr) -> sp.Expr:
    if below == above:
        return above if on is sp.nan else sp.Piecewise((on, sp.Eq(argument, 0)), (above, True))
    if on == above == argument == -below:
        return sp.Abs(argument)
    if (below, on, above) == (-1, 0, 1):
        return sp.sign(argument)
    if on is sp.nan and sp.nan not in (below, above):
        return above * sp.Heaviside(argument) + below * sp.Heaviside(-argument)
    return sp.Piecewise((below, argument < 0), (on, sp.Eq(argument, 0)), (above, True))
