"""Plans as one flat list of operations, for a formula that is wanted at many points.

A finite value is the evaluator's own. Any other says nothing, since the evaluator has further ways to try.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter

import sympy as sp

from ..._errors import Unsupported
from .plans import EvaluationPlan, Operation, Value, alternative_plans, plan_of


class StraightLine:
    """A straight-line program. The parts that hold no variable are evaluated once, not at each point."""

    def __init__(self, variables: Sequence[sp.Symbol], components: Sequence[sp.Expr]) -> None:
        self._variables = {variable: slot for slot, variable in enumerate(variables)}
        self._fixed: dict[int, EvaluationPlan] = {}
        self._steps: list[tuple[Operation, Callable[[list[Value]], Sequence[Value]], int]] = []
        self._slots: dict[EvaluationPlan, int] = {}
        self._size = len(variables)
        self._results = [self._slot(plan_of(component)) for component in components]

    def with_fixed(
        self, value_of: Callable[[EvaluationPlan], Value]
    ) -> Callable[[Sequence[Value]], list[Value]]:
        start: list[Value] = [None] * self._size
        for slot, plan in self._fixed.items():
            start[slot] = value_of(plan)

        def at(point: Sequence[Value]) -> list[Value]:
            values = start.copy()
            values[: len(point)] = point
            for operation, operands, slot in self._steps:
                values[slot] = operation(*operands(values))
            return [values[slot] for slot in self._results]

        return at

    def _slot(self, plan: EvaluationPlan) -> int:
        if plan not in self._slots:
            self._slots[plan] = self._new_slot(plan)
        return self._slots[plan]

    def _new_slot(self, plan: EvaluationPlan) -> int:
        if plan.symbols.isdisjoint(self._variables):
            self._fixed[self._size] = plan
        elif plan.operation is not None:
            slots = [*map(self._slot, plan.operands)]
            # For one slot, only a slice gives a sequence.
            operands = itemgetter(*slots) if len(slots) > 1 else itemgetter(slice(slots[0], slots[0] + 1))
            self._steps.append((plan.operation, operands, self._size))
        elif plan.expr.is_Symbol:
            return self._variables[plan.expr]
        elif ways := alternative_plans(plan.expr):
            return self._slot(ways[0])
        else:
            raise Unsupported(f"{plan.expr.func} is not a plain operation")
        self._size += 1
        return self._size - 1


@lru_cache(maxsize=2**8)
def straight_line(variables: tuple[sp.Symbol, ...], components: tuple[sp.Expr, ...]) -> StraightLine | None:
    """Compile expressions. None if a variable stands in a step, a sum, or a function that Arb lacks."""
    try:
        return StraightLine(variables, components)
    except Unsupported:
        return None
