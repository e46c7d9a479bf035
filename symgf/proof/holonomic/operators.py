"""Linear operators in one variable: polynomials in its derivative, or in its shift."""

from typing import NamedTuple

import sympy as sp

from ...algebra.functions import differentiate
from ...algebra.tree import ONE, add, mul, sub, substitute


class Step(NamedTuple):
    """∂/∂x, or with `is_shift` the move from x to x + 1."""

    variable: sp.Symbol
    is_shift: bool = False

    def __call__(self, expr: sp.Expr) -> sp.Expr:
        if self.is_shift:
            return substitute(expr, {self.variable: add(self.variable, ONE)})
        return differentiate(expr, self.variable)

    def change(self, expr: sp.Expr) -> sp.Expr:
        """What an integral or a sum over the variable undoes: the derivative, or the forward difference."""
        return sub(self(expr), expr) if self.is_shift else self(expr)

    def powers(self, expr: sp.Expr, order: int) -> list[sp.Expr]:
        found = [expr]
        for _ in range(order):
            found.append(self(found[-1]))
        return found


class Operator(NamedTuple):
    """Σ coefficients[i] · stepⁱ. The last coefficient is 1."""

    step: Step
    coefficients: tuple[sp.Expr, ...]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def __call__(self, expr: sp.Expr) -> sp.Expr:
        return add(*map(mul, self.coefficients, self.step.powers(expr, self.order)))
