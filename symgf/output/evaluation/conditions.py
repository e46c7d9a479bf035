"""Where a step holds: the inequalities of its `given`, and the ranges of its `over`."""

from typing import NamedTuple

import sympy as sp

from ...algebra.tree import add, call, mul, neg
from ...proof.decide import conditions_of
from ...proof.reports import Step

# A double on the edge of a closed range may stand this far outside it, as 0.1 does beyond 1/10. Derived.
_ROUNDING = sp.Rational(1, 2**51)


class StepCondition(NamedTuple):
    """`margin` must compare with zero by `operator`, which is >, >= or !=."""

    words: str
    margin: sp.Expr
    operator: str

    @property
    def lenient(self) -> sp.Expr:
        """The margin for arguments that are doubles."""
        if self.operator != ">=":
            return self.margin
        sizes = (call(sp.Abs, term) for term in sp.Add.make_args(self.margin))
        return add(self.margin, mul(_ROUNDING, add(*sizes)))


def relations_of(step: Step | None, side: str) -> list[sp.Basic]:
    """An equation is left out: it holds on a set that rounded numbers do not meet."""
    if step is None:
        return []
    given = conditions_of(step.printed_given if side.startswith("printed") else step.given)
    ends = [
        relation(symbol, end, evaluate=False)
        for symbol, pair in step.over
        for relation, end in zip((sp.Ge, sp.Le), map(sp.sympify, pair), strict=True)
        if end.is_finite is not False
    ]
    return [relation for relation in (*given, *ends) if relation.rel_op != "=="]


def condition_of(relation: sp.Basic, difference: sp.Expr) -> StepCondition:
    """`difference` is the left side less the right."""
    is_below = "<" in relation.rel_op
    margin = add(*map(neg, sp.Add.make_args(difference))) if is_below else difference
    return StepCondition(str(relation), margin, relation.rel_op.replace("<", ">"))
