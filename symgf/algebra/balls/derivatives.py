"""The value of a derivative of symbolic order, by arithmetic on truncated Taylor series.

This is the Taylor mode of automatic differentiation (Griewank and Walther, Evaluating Derivatives).
"""

from math import factorial
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, acb_poly, fmpq

from ...numerics.balls import NAN
from ..functions import differentiate, unfold
from ..tree import HigherDerivative, free

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: a derivative of a higher order is given no value.
_MAX_ORDER = 100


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
