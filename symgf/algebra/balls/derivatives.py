"""Values of derivatives that have no formula: of symbolic order, or that cannot go under an integral.

The first is by the Taylor mode of automatic differentiation (Griewank and Walther, Evaluating Derivatives),
and the second by differences.
"""

from math import comb, factorial
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, acb_poly, arb, fmpq

from ..._errors import ConvergenceError
from ...numerics.balls import NAN, BallEstimate, bits_for, midpoint_modulus, precision, widened
from ..functions import differentiate, unfold
from ..tree import HigherDerivative, free
from .range_conditions import NotShown

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: a derivative of a higher order is given no value.
_MAX_ORDER = 100
# Arbitrary: digits beyond those asked, and how far below the scale of the point the step lies at least.
_SPARE_DIGITS, _LEAST_STEP_DIGITS = 4, 8


def higher_derivative(evaluator: "Evaluator", expr: HigherDerivative) -> acb:
    body, (variable, point, order) = expr.args
    count = evaluator.value(order)
    if not (isinstance(count, fmpq) and count.q == 1 and 0 <= count <= _MAX_ORDER):
        return NAN
    length = int(count) + 1
    evaluator.spend(length)
    series = _Taylor(evaluator.bind(variable, evaluator.value(point)), variable).series(body, length)
    return series[length - 1] * factorial(length - 1)


def _cut(series: acb_poly, length: int) -> acb_poly:
    return series if len(series) <= length else acb_poly(series.coeffs()[:length])


class _Taylor:
    def __init__(self, evaluator: "Evaluator", variable: sp.Symbol) -> None:
        self._evaluator, self._variable = evaluator, variable
        self._longest: dict[sp.Expr, tuple[int, acb_poly]] = {}

    def series(self, expr: sp.Expr, length: int) -> acb_poly:
        if length == 1 or self._variable not in free(expr):
            return acb_poly([self._evaluator.ball(expr)])
        if self._longest.get(expr, (0,))[0] < length:
            self._longest[expr] = length, self._series(expr, length)
        return _cut(self._longest[expr][1], length)

    def _series(self, expr: sp.Expr, length: int) -> acb_poly:
        if expr.is_Add:
            return sum((self.series(term, length) for term in expr.args), acb_poly([]))
        if expr.is_Mul:
            result = acb_poly([1])
            for factor in expr.args:
                result = _cut(result * self.series(factor, length), length)
            return result
        if expr.is_Pow and self._variable not in free(expr.exp):
            return _power(self.series(expr.base, length), self._evaluator.value(expr.exp), length)
        if (unfolded := unfold(expr)) is not None:
            return self.series(unfolded[0], length)
        # A function's derivative leads back to functions that are known, and needs one term fewer.
        slope = self.series(differentiate(expr, self._variable), length - 1)
        return slope.integral() + self._evaluator.ball(expr)


def _power(base: acb_poly, exponent: acb | fmpq, length: int) -> acb_poly:
    """A polynomial's by squaring, which holds at its zeros too. Any other by J. C. P. Miller's recurrence."""
    if isinstance(exponent, fmpq) and exponent.q == 1 and exponent >= 0:
        result = acb_poly([1])
        for bit in bin(int(exponent))[2:]:
            result = _cut(result * result * (base if bit == "1" else 1), length)
        return result
    terms, given = [base[0] ** acb(exponent)], base.coeffs()
    for n in range(1, length):
        parts = (((exponent + 1) * j - n) * given[j] * terms[n - j] for j in range(1, min(n + 1, len(given))))
        terms.append(sum(parts, acb(0)) / (n * base[0]))
    return acb_poly(terms)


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
                total += (-1) ** j * comb(order, j) * values[node]
            return total / (2 * stride * step) ** order

        fine, coarse, left, right = stencil(0, 1), stencil(0, 2), stencil(-order, 1), stencil(order, 1)
        if not midpoint_modulus(right - left) < midpoint_modulus(fine) * arb(10) ** -(step_digits // 2):
            raise ConvergenceError("it has no derivative there")
        return evaluator.record(
            BallEstimate(widened(fine, midpoint_modulus(coarse - fine)), midpoint_modulus(fine))
        )
