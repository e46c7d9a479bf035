"""The one table of function families that the prover and the evaluator read."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import sympy as sp

from ...numerics.balls import BallFunction, through_mpmath
from ..tree import ZERO, add, call, free, jet, mul, substitute
from .builtin_families import ALIASES, FAMILIES
from .family import Alias, BuiltinFamily, Family, Solution


class Member(NamedTuple):
    family: Family
    solution: Solution
    position: int
    evaluate: BallFunction

    @property
    def template(self) -> sp.Expr:
        return call(self.solution.function, *self.family.arguments)

    @property
    def slope(self) -> sp.Expr:
        return jet(self.template, [0] * (len(self.family.arguments) - 1) + [1])

    def at(self, template: sp.Expr, arguments: Sequence[sp.Expr]) -> sp.Expr:
        return substitute(template, dict(zip(self.family.arguments, arguments, strict=True)))


MEMBERS: dict[Any, Member] = {}
ALIAS_OF: dict[Any, Alias] = {alias.function: alias for alias in ALIASES}
# Functions such as `airyaiprime`, which stand for the derivative of a member.
DERIVATIVE_OF: dict[Any, Member] = {}


def members_of(family: Family) -> list[Member]:
    as_balls: Callable[..., BallFunction] = (
        (lambda function: function) if isinstance(family, BuiltinFamily) else through_mpmath
    )
    return [Member(family, s, position, as_balls(s.evaluate)) for position, s in enumerate(family.solutions)]


def enter(family: Family) -> None:
    for member in members_of(family):
        MEMBERS[member.solution.function] = member
        if member.solution.derivative is not None:
            DERIVATIVE_OF[member.solution.derivative] = member


@cache
def curvature(function: Any) -> sp.Expr:
    """f″ in terms of f and f′."""
    member = MEMBERS[function]
    second, first, zeroth = map(sp.sympify, member.family.ode)
    return add(mul(-first / second, member.slope), mul(-zeroth / second, member.template))


@cache
def step(function: Any, parameter: sp.Symbol, direction: int) -> sp.Expr:
    """f_ν in terms of f and f′ at ν − `direction`."""
    member = MEMBERS[function]
    a, b = map(sp.sympify, member.solution.recurrences[parameter])
    if direction < 0:
        a, b = _inverted(a, b, member.family.arguments[-1], *map(sp.sympify, member.family.ode))
    else:
        a, b = (value.xreplace({parameter: parameter - 1}) for value in (a, b))
    moved = {parameter: parameter - direction}
    return add(mul(a, substitute(member.template, moved)), mul(b, substitute(member.slope, moved)))


@cache
def _inverted(
    a: sp.Expr, b: sp.Expr, variable: sp.Symbol, second: sp.Expr, first: sp.Expr, zeroth: sp.Expr
) -> tuple[sp.Expr, sp.Expr]:
    """The first row of the inverse of the matrix that takes (f, f′) one step up. Solutions often share it."""
    c = sp.factor(a.diff(variable) - b * zeroth / second)
    d = sp.factor(a + b.diff(variable) - b * first / second)
    determinant = sp.factor(a * d - b * c)
    return sp.factor(d / determinant), sp.factor(-b / determinant)


@cache
def slope_by_recurrence(function: Any) -> sp.Expr | None:
    """f′ in terms of f and the next function up, by the recurrence of its first parameter."""
    member = MEMBERS[function]
    for parameter in member.family.arguments:
        a, b = map(sp.sympify, member.solution.recurrences.get(parameter, (ZERO, ZERO)))
        if b != 0:
            raised = substitute(member.template, {parameter: parameter + 1})
            return add(mul(1 / b, raised), mul(-a / b, member.template))
    return None


def explicit_slope(function_call: sp.Expr) -> sp.Expr:
    """The derivative of a tabulated function in its variable, as ordinary SymPy."""
    if function_call.func in ALIAS_OF:
        alias = ALIAS_OF[function_call.func]
        symbols, slope = alias.arguments, _reevaluated(alias.definition).diff(alias.arguments[-1])
    else:
        symbols = tuple(MEMBERS[function_call.func].family.arguments)
        slope = _reevaluated(slope_by_recurrence(function_call.func))
    return slope.xreplace(dict(zip(symbols, function_call.args, strict=True)))


def _reevaluated(expr: sp.Expr) -> sp.Expr:
    return expr.func(*map(_reevaluated, expr.args)) if free(expr) and expr.args else expr


for _family in FAMILIES:
    enter(_family)
