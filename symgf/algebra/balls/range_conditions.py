"""A condition that must hold all over the range of a sum or an integral, tested in ball arithmetic."""

from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb

from ..._errors import ConvergenceError
from ..tree import is_infinite

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: the boxes that one test may try, and how many doublings of an infinite range it covers.
_MAX_BOXES, _DOUBLINGS = 4000, 100


class NotShown(ConvergenceError):
    """A side condition of a formula may fail at this point."""


class Throughout(sp.Expr):
    """Throughout(margin, reason): 1 if `margin` is shown to be positive, and else an error with that reason.

    An integral about the margin is never taken: it stands for "all over this range".
    """

    is_commutative = True


def require_throughout(evaluator: "Evaluator", node: Throughout) -> acb:
    if not _is_positive(evaluator, node.args[0]):
        raise NotShown(node.args[1].name)
    return acb(1)


def _is_positive(evaluator: "Evaluator", margin: sp.Expr) -> bool:
    ranges = []
    while isinstance(margin, sp.Integral):
        margin, limits = margin.args
        ranges.append(limits)
    # Each range is mapped to fixed bounds, since its ends may move with an outer variable.
    boxes: list[list[tuple[arb, arb]]] = [[]]
    for _, *ends in ranges:
        edges = [arb(0), arb(1)]
        if any(map(is_infinite, ends)):
            edges += [arb(2) ** j for j in range(1, _DOUBLINGS, 1 if len(ranges) == 1 else 10)]
        if all(map(is_infinite, ends)):
            edges = [*(-edge for edge in edges[:0:-1]), *edges]
        boxes = [[*box, side] for box in boxes for side in pairwise(edges)]
    for _ in range(_MAX_BOXES + 1):
        if not boxes:
            return True
        box, inner = boxes.pop(), evaluator
        for (variable, start, stop), (low, high) in zip(ranges, box, strict=True):
            inner = inner.bind(variable, _place(inner, start, stop, acb(low.union(high))))
        value = inner.ball(margin).real
        if value <= 0 or not (box or value > 0):
            return False
        if not value > 0:
            widest = max(range(len(box)), key=lambda j: _width(*box[j]))
            low, high = box[widest]
            middle = (low + high) / 2
            boxes += [[*box[:widest], half, *box[widest + 1 :]] for half in ((low, middle), (middle, high))]
    return False


def _width(low: arb, high: arb) -> float:
    return float((high - low) / (1 + abs(low)))


def _place(evaluator: "Evaluator", start: sp.Expr, stop: sp.Expr, step: acb) -> acb:
    if is_infinite(start) and is_infinite(stop):
        return step
    if is_infinite(start) or is_infinite(stop):
        near, far = (stop, start) if is_infinite(start) else (start, stop)
        return evaluator.ball(near) + (step if far is sp.oo else -step)
    origin = evaluator.ball(start)
    return origin + (evaluator.ball(stop) - origin) * step
