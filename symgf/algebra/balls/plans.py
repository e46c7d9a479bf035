"""What to do at each node of a tree, worked out once, since a sum or an integral visits it many times."""

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import prod
from typing import Any

import sympy as sp
from flint import acb, arb, fmpq

from ...numerics.balls import NAN, BallFunction
from ..functions import (
    ALIAS_OF,
    ELEMENTARY,
    first_derivative_by_recurrence,
    is_member,
    member_of,
    unfold,
    wigner,
)
from ..tree import flattened, free, mul

# An `acb` or an `fmpq`: rational values stay exact, so that a step or a pole is met exactly.
Value = Any
Operation = Callable[..., Value]

# Arbitrary: a rational power with more bits is taken in ball arithmetic.
_MAX_EXACT_BITS = 2**14
_EXACT: dict[sp.FunctionClass, Callable[..., Value]] = {
    sp.Abs: abs,
    sp.floor: lambda x: fmpq(x.floor()),
    sp.ceiling: lambda x: fmpq(x.ceil()),
    sp.Mod: lambda x, period: x - period * (x / period).floor() if period else NAN,
}
# Exact at multiples of π, which keeps a zero a zero, and −1 on its branch cut.
_OF_PI = {
    sp.sin: ((sp.pi,), acb.sin_pi),
    sp.cos: ((sp.pi,), acb.cos_pi),
    sp.exp: ((sp.pi, sp.I), acb.exp_pi_i),
}


class EvaluationPlan:
    """A node with its operation looked up. Unlike a SymPy node, it is hashed without running Python.

    A node with no `operation` is an atom, or takes more than the values of its arguments.
    """

    __slots__ = ("constant", "expr", "operands", "operation", "symbols")

    def __init__(self, expr: sp.Expr, operation: Operation | None = None, *operands: sp.Expr) -> None:
        self.expr, self.operation, self.operands = expr, operation, [*map(plan_of, operands)]
        self.constant = fmpq(expr.p, expr.q) if expr.is_Rational else None
        self.symbols = free(expr)


@lru_cache(maxsize=2**16)
def plan_of(expr: sp.Expr) -> EvaluationPlan:
    if expr.is_Add:
        return EvaluationPlan(expr, operator.add if len(expr.args) == 2 else _sum, *expr.args[::-1])
    if expr.is_Mul:
        # A ball on the left spares the rational number a failed attempt.
        return EvaluationPlan(expr, operator.mul if len(expr.args) == 2 else _product, *expr.args[::-1])
    if expr.is_Pow:
        return _plan_of_power(expr, *expr.args)
    if expr.func in _OF_PI:
        wanted, of_pi = _OF_PI[expr.func]
        factors = list(flattened(expr.args[0]))
        if all(factors.count(factor) == 1 for factor in wanted):
            others = mul(*(factor for factor in factors if factor not in wanted))
            return EvaluationPlan(expr, lambda turns: of_pi(acb(turns)), others)
    if entry := member_of(expr.func) if is_member(expr.func) else ELEMENTARY.get(expr.func):
        return EvaluationPlan(expr, ball_operation(expr.func, entry.evaluate), *expr.args)
    return EvaluationPlan(expr)


@lru_cache(maxsize=2**12)
def alternative_plans(expr: sp.Expr) -> list[EvaluationPlan]:
    """Ways to evaluate an alias, or a family's derivative. The first that gives a finite value is right."""
    ways = []
    if expr.func in ALIAS_OF and (directly := ALIAS_OF[expr.func].evaluate) is not None:
        ways.append(EvaluationPlan(expr, ball_operation(expr.func, directly), *expr.args))
    if (unfolded := unfold(expr)) is not None:
        ways.append(plan_of(unfolded[0]))
    elif (slope := first_derivative_by_recurrence(expr)) is not None:
        ways.append(plan_of(slope))
    return ways


def _sum(first: Value, *others: Value) -> Value:
    return sum(others, first)


def _product(first: Value, *others: Value) -> Value:
    return prod(others, start=first)


def _plan_of_power(expr: sp.Expr, base: sp.Expr, exponent: sp.Expr) -> EvaluationPlan:
    if base.func not in (sp.gamma, sp.factorial):
        return EvaluationPlan(expr, _power, base, exponent)
    shift = int(base.func is sp.factorial)

    def of_gamma(argument: Value, power: Value, value: Value = None) -> Value:
        """1/Γ is zero at the poles of Γ."""
        is_reciprocal = isinstance(power, fmpq) and power.q == 1 and power < 0
        return (acb(argument) + shift).rgamma() ** -power.p if is_reciprocal else _power(value, power)

    needed = [] if exponent.is_Integer and exponent < 0 else [base]
    return EvaluationPlan(expr, of_gamma, base.args[0], exponent, *needed)


def _power(value: Value, power: Value) -> Value:
    parts = power.q if type(power) is fmpq else 0
    if type(value) is not acb:
        if type(value) is fmpq and parts == 1 and value.height_bits() * abs(power.p) < _MAX_EXACT_BITS:
            return NAN if value == 0 and power < 0 else value**power.p
        value = acb(value)
    if not value.is_finite():
        return NAN
    return value**power.p if parts == 1 else value.sqrt() ** power.p if parts == 2 else value ** acb(power)


def ball_operation(function: sp.FunctionClass, on_balls: BallFunction) -> Operation:
    """A function as an operation: exact on rationals where it can be, and NaN for a NaN argument."""
    exact = _EXACT.get(function)

    def operation(*values: Value) -> Value:
        if len(values) == 1 and type(values[0]) is acb:  # by far the commonest case
            return on_balls(values[0]) if values[0].is_finite() else NAN
        if exact is not None and all(isinstance(value, fmpq) for value in values):
            return exact(*values)
        balls = [value if type(value) is acb else acb(value) for value in values]
        return on_balls(*balls) if all(map(acb.is_finite, balls)) else NAN

    return operation


def wigner_value(arguments: Sequence[Value]) -> Value:
    """A 3j symbol: the root of a rational number that is found exactly."""
    doubled = [acb(2 * argument) for argument in arguments]
    if not all(each.imag.is_zero() and each.real.is_integer() for each in doubled):
        return NAN
    exact = [fmpq(each.real.unique_fmpz(), 2) for each in doubled]
    if sum(exact[:3]) > wigner.MAX_PERIMETER:
        return NAN
    square = wigner.signed_square(exact)
    return acb(arb(abs(square)).sqrt() * (1 if square > 0 else -1)) if square else square
