"""A closed form as a flat list of operations on balls, so that its tree is walked once and not at each point.

It knows no special case. At a pole, a zero or a cut its ball is not finite or is wide, and says nothing.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from flint import acb, fmpq

from .._errors import Unsupported
from ..algebra._differentiate import unfold
from ..algebra._elementary import ELEMENTARY
from ..algebra._families import ALIAS_OF, MEMBERS, slope_by_recurrence
from ..algebra._trees import split_jet, substitute
from ..numerics._balls import NAN

_CONSTANTS = {sp.I: lambda: acb(0, 1), sp.pi: acb.pi}


class StraightLine:
    """Raises `Unsupported` for a formula with a step, a sum, or a function that has no ball of its own."""

    def __init__(self, variables: Sequence[sp.Symbol], components: Sequence[sp.Expr]) -> None:
        self._slots = {variable: slot for slot, variable in enumerate(variables)}
        self._inputs = len(variables)
        self._operations: list[tuple[Callable[..., acb], Callable[[list[acb]], Any]]] = []
        self._results = [self._slot(component) for component in components]

    def __call__(self, point: Sequence[acb]) -> list[acb]:
        values = list(point)
        for operation, operands in self._operations:
            values.append(operation(*operands(values)))
        return [values[slot] for slot in self._results]

    def _slot(self, expr: sp.Expr) -> int:
        if expr not in self._slots:
            self._slots[expr] = self._emitted(expr)
        return self._slots[expr]

    def _emitted(self, expr: sp.Expr) -> int:
        if expr.is_Rational:
            number = fmpq(expr.p, expr.q)
            return self._append(lambda: acb(number))
        if expr in _CONSTANTS:
            return self._append(_CONSTANTS[expr])
        if expr.is_Add or expr.is_Mul:
            total, *others = map(self._slot, expr.args)
            for other in others:
                total = self._append(operator.add if expr.is_Add else operator.mul, total, other)
            return total
        if expr.is_Pow:
            return self._append(_if_finite(operator.pow), *map(self._slot, expr.args))
        if entry := MEMBERS.get(expr.func) or ELEMENTARY.get(expr.func):
            return self._append(_if_finite(entry.evaluate), *map(self._slot, expr.args))
        return self._slot(_written_out(expr))

    def _append(self, operation: Callable[..., acb], *slots: int) -> int:
        # For fewer than two slots, only a slice gives a sequence.
        picked = slots if len(slots) > 1 else [slice(slots[0], slots[0] + 1) if slots else slice(0)]
        self._operations.append((operation, operator.itemgetter(*picked)))
        return self._inputs + len(self._operations) - 1


def _if_finite(function: Callable[..., acb]) -> Callable[..., acb]:
    return lambda *balls: function(*balls) if all(map(acb.is_finite, balls)) else NAN


def _written_out(expr: sp.Expr) -> sp.Expr:
    """An alias by its definition, or a derivative by its family's equation or recurrence."""
    function_call, orders = split_jet(expr)
    function = function_call.func
    # An alias that has its own evaluator may differ from its definition across a cut.
    if function not in ALIAS_OF or ALIAS_OF[function].evaluate is None:
        if (unfolded := unfold(expr)) is not None:
            return unfolded[0]
        if function in MEMBERS and sum(orders) == orders[-1] == 1:
            symbols, template = MEMBERS[function].family.arguments, slope_by_recurrence(function)
            if template is not None:
                return substitute(template, dict(zip(symbols, function_call.args, strict=True)))
    raise Unsupported(f"{function} is not a plain operation")
