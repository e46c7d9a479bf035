"""What to do at each node of a tree, worked out once, since a sum or an integral visits it many times."""

from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import sympy as sp
from flint import acb, fmpq

from ..numerics._balls import NAN
from ._elementary import ELEMENTARY
from ._families import MEMBERS
from ._trees import flattened, free, mul

if TYPE_CHECKING:
    from ._ball_evaluation import Evaluator

# Rational values stay exact, so that a step or a pole is met exactly.
Value = Any
Action = Callable[["Evaluator"], Value]

_MAX_EXACT_BITS = 2**14
_EXACT: dict[Any, Callable[..., Value]] = {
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


class Plan:
    """Unlike a SymPy tree, it is hashed without running any Python."""

    __slots__ = ("act", "constant", "symbols")

    def __init__(self, expr: sp.Expr) -> None:
        self.constant = fmpq(expr.p, expr.q) if expr.is_Rational else None
        self.symbols = free(expr)
        self.act = _action(expr)


@lru_cache(maxsize=2**16)
def plan_of(expr: sp.Expr) -> Plan:
    return Plan(expr)


def _action(expr: sp.Expr) -> Action:
    if not expr.args:
        return lambda evaluator: evaluator.atom(expr)
    if expr.is_Add:
        return _sum(*map(plan_of, expr.args))
    if expr.is_Mul:
        return _product(*map(plan_of, expr.args))
    if expr.is_Pow:
        return _power(*expr.args)
    if expr.func in MEMBERS or expr.func in ELEMENTARY:
        return calling(expr)
    return lambda evaluator: evaluator.other(expr)


def _sum(first: Plan, *rest: Plan) -> Action:
    def act(evaluator: "Evaluator") -> Value:
        total = evaluator.run(first)
        for term in rest:
            total = total + evaluator.run(term)
        return total

    return act


def _product(first: Plan, *rest: Plan) -> Action:
    def act(evaluator: "Evaluator") -> Value:
        total = evaluator.run(first)
        for factor in rest:
            # A ball on the left spares the rational number a failed attempt.
            total = evaluator.run(factor) * total
        return total

    return act


def _power(base: sp.Expr, exponent: sp.Expr) -> Action:
    base_plan, exponent_plan = plan_of(base), plan_of(exponent)
    is_gamma = base.func in (sp.gamma, sp.factorial)

    def act(evaluator: "Evaluator") -> Value:
        power = evaluator.run(exponent_plan)
        parts = power.q if isinstance(power, fmpq) else 0
        if is_gamma and parts == 1 and power < 0:
            # 1/Γ is zero at the poles of Γ.
            return (evaluator.ball(base.args[0]) + int(base.func is sp.factorial)).rgamma() ** -power.p
        value = evaluator.run(base_plan)
        if isinstance(value, fmpq) and parts == 1 and value.height_bits() * abs(power.p) < _MAX_EXACT_BITS:
            return NAN if value == 0 and power < 0 else value**power.p
        ball = value if isinstance(value, acb) else acb(value)
        if not ball.is_finite():
            return NAN
        return ball**power.p if parts == 1 else ball.sqrt() ** power.p if parts == 2 else ball ** acb(power)

    return act


@lru_cache(maxsize=2**10)
def calling(expr: sp.Expr) -> Action:
    if expr.func in _OF_PI:
        wanted, of_pi = _OF_PI[expr.func]
        factors = list(flattened(expr.args[0]))
        if all(factors.count(factor) == 1 for factor in wanted):
            others = plan_of(mul(*(factor for factor in factors if factor not in wanted)))
            return lambda evaluator: of_pi(acb(evaluator.run(others)))
    plans, function, exact = [*map(plan_of, expr.args)], expr.func, _EXACT.get(expr.func)

    def act(evaluator: "Evaluator") -> Value:
        if exact is not None:
            values = [evaluator.run(plan) for plan in plans]
            if all(isinstance(value, fmpq) for value in values):
                return exact(*values)
        balls = []
        for plan in plans:
            value = evaluator.run(plan)
            balls.append(value if isinstance(value, acb) else acb(value))
        # Looked up each time, since a family can be registered again.
        return evaluator.on_balls(function)(*balls) if all(map(acb.is_finite, balls)) else NAN

    return act
