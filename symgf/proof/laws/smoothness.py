"""A field made by `unknown` is smooth in space: its Cartesian components are smooth in x, y and z.

That says what its components in other coordinates do after a full turn, on the axis and at the origin.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import product

import sympy as sp

from ...algebra.fields import BUILTIN, Chart, Declaration, component_function, component_of
from ...algebra.functions import instantiate, is_unknown
from ...algebra.normal import Domain, tidy
from ...algebra.tree import add, call, free, jet, mul, rewrite, split_jet, sub, substitute
from ..prover import Prover
from .ranking import has_unknowns, jets_in

CARTESIAN = BUILTIN[0]
# A function's own variables, and its value in them.
Body = tuple[tuple[sp.Symbol, ...], sp.Expr]


def curved_chart(function: sp.FunctionClass) -> Chart | None:
    """The system in which it is a component of an unknown field, unless that is the Cartesian one."""
    component = component_of(function)
    return None if component is None or component.field.chart == CARTESIAN else component.field.chart


def in_cartesian(field: Declaration) -> Declaration:
    return Declaration(field.label, CARTESIAN, field.tensor_rank, field.also, field.assumed)


def from_cartesian(function: sp.FunctionClass, value_of: Callable[[sp.FunctionClass], sp.Expr]) -> Body:
    """A component, from the values of its field's Cartesian components in x, y and z."""
    component = component_of(function)
    assert component is not None
    field, chart = component.field, component.field.chart
    position = dict(zip(CARTESIAN.coords, chart.position, strict=True))
    terms = (
        mul(
            *(chart.rotation[i, j] for i, j in zip(component.axes, axes, strict=True)),
            substitute(value_of(component_function(in_cartesian(field), axes)), position),
        )
        for axes in product(range(3), repeat=field.tensor_rank)
    )
    return (*chart.coords, *field.also), add(*terms)


@lru_cache(maxsize=2**8)
def _cartesian_form(function: sp.FunctionClass) -> Body | None:
    if curved_chart(function) is None:
        return None
    also = function.component_of.field.also
    return from_cartesian(function, lambda twin: call(twin, *CARTESIAN.coords, *also))


def with_bodies(expr: sp.Expr, body_of: Callable[[sp.FunctionClass], Body | None]) -> sp.Expr:
    """Replace each function that has a body, and each derivative of one."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not is_unknown(node):
            return None if has_unknowns(node) else node
        function_call, orders = split_jet(node)
        arguments = [rewrite(argument, rule) for argument in function_call.args]
        if (found := body_of(function_call.func)) is None:
            return jet(call(function_call.func, *arguments), orders)
        return instantiate(found[1], found[0], orders, arguments)

    return rewrite(expr, rule)


def in_cartesian_form(expr: sp.Expr) -> sp.Expr:
    return with_bodies(expr, _cartesian_form)


def needs_cartesian_form(exprs: Iterable[sp.Expr], pinned: frozenset[sp.Symbol]) -> bool:
    """Whether they may take a field on the axis, or at one point in two ways.

    Elsewhere any functions will do as its components. `pinned` are the symbols that are bound, or are fixed
    by an equation.
    """
    for function_call in (split_jet(node)[0] for node in jets_in(*exprs)):
        if (chart := curved_chart(function_call.func)) is not None:
            is_free = [value.is_Symbol and value not in pinned for value in function_call.args[:3]]
            if chart.is_builtin:
                is_free[0] = bool(function_call.args[0].is_positive)
                is_free[2] |= chart.name == "cylindrical"
            if not all(is_free):
                return True
    return False


def at_end(expr: sp.Expr, variable: sp.Symbol, end: sp.Expr, other: sp.Expr) -> sp.Expr:
    """Its value at `end`. A field for which that is a full turn from `other` is taken at `other`."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not is_unknown(node):
            return None if has_unknowns(node) else substitute(node, {variable: end})
        function_call = split_jet(node)[0]
        chart = curved_chart(function_call.func)
        slots = [j for j, argument in enumerate(function_call.args) if variable in free(argument)]
        is_turn = (
            chart is not None
            and slots in ([0], [1], [2])
            and function_call.args[slots[0]] == variable
            and _is_period(chart, slots[0], tidy(sub(end, other)))
        )
        return substitute(node, {variable: other if is_turn else end})

    return rewrite(expr, rule)


@lru_cache(maxsize=2**8)
def _is_period(chart: Chart, axis: int, step: sp.Expr) -> bool:
    shift = {chart.coords[axis]: add(chart.coords[axis], step)}
    parts = (*chart.position, *chart.rotation)
    return not free(step) and all(Prover().vanishes(sub(substitute(p, shift), p), Domain()) for p in parts)
