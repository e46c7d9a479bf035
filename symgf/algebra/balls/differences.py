"""The derivative of an integral by differences of its values, where the derivative cannot go under it."""

import math
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb

from ..._errors import ConvergenceError
from ...numerics.balls import BallEstimate, bits_for, midpoint_modulus, precision, widened
from .range_conditions import NotShown

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: digits beyond those asked, and how far below the scale of the point the step lies at least.
_SPARE_DIGITS, _LEAST_STEP_DIGITS = 4, 8


class FiniteDifference(sp.Expr):
    """Difference(At(f, (x,), (place,)), order): that derivative of f by x, at `place`."""

    is_commutative = True


class Otherwise(sp.Expr):
    """Otherwise(value, fallback): `fallback` at a point where a condition of `value` is not shown."""

    is_commutative = True


def with_fallback(evaluator: "Evaluator", node: Otherwise) -> acb:
    try:
        return evaluator.ball(node.args[0])
    except NotShown as reason:
        try:
            return evaluator.ball(node.args[1])
        except ConvergenceError:
            raise reason from None


def difference(evaluator: "Evaluator", node: FiniteDifference) -> acb:
    """Central differences at two steps. Those from the left and the right must agree, as at no kink."""
    (body, (variable,), (place,)), order = node.args[0].args, int(node.args[1])
    step_digits = max(_LEAST_STEP_DIGITS, (evaluator.digits + _SPARE_DIGITS) // 2)
    digits = (order + 2) * step_digits + _SPARE_DIGITS
    with precision(bits_for(3 * digits)):
        centre = evaluator.ball(place)
        scale = midpoint_modulus(centre).min(arb(1)) if not centre.contains(0) else arb(1)
        step = (scale * arb(10) ** -step_digits).mid()
        values: dict[int, acb] = {}

        def stencil(offset: int, stride: int) -> acb:
            """About centre + offset · step, on nodes 2 · stride steps apart."""
            total = acb(0)
            for j in range(order + 1):
                if (node := offset + (order - 2 * j) * stride) not in values:
                    values[node] = evaluator.uncached_with(variable, centre + node * step, digits).ball(body)
                total += (-1) ** j * math.comb(order, j) * values[node]
            return total / (2 * stride * step) ** order

        fine, coarse, left, right = stencil(0, 1), stencil(0, 2), stencil(-order, 1), stencil(order, 1)
        if not midpoint_modulus(right - left) < midpoint_modulus(fine) * arb(10) ** -(step_digits // 2):
            raise ConvergenceError("it has no derivative there")
        return evaluator.record(
            BallEstimate(widened(fine, midpoint_modulus(coarse - fine)), midpoint_modulus(fine))
        )
