"""The value of an unevaluated tree at one point, as a ball that encloses it."""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx, fmpq

from .._errors import ConvergenceError, Unsupported
from ..numerics._balls import NAN, Estimate, bits_for, precision
from ..numerics._special import MAX_ORDER, BallFunction, differentiate_numerically, through_mpmath
from . import _ball_binders
from ._differentiate import is_unknown, unfold
from ._elementary import ELEMENTARY, NON_ANALYTIC, hypergeometric
from ._families import ALIAS_OF, MEMBERS, slope_by_recurrence
from ._switches import as_switch
from ._trees import Binder, Jet, Switch, call, flattened, free, mul, split_jet

# Rational values stay exact, so that a step or a pole is met exactly.
Value = Any

_CONSTANTS: dict[sp.Basic, Callable[[], Value]] = {
    sp.I: lambda: acb(0, 1),
    sp.pi: acb.pi,
    sp.E: lambda: acb(1).exp(),
    sp.EulerGamma: lambda: acb(arb.const_euler()),
    sp.Catalan: lambda: acb(arb.const_catalan()),
    sp.GoldenRatio: lambda: (1 + acb(5).sqrt()) / 2,
}
_MAX_EXACT_BITS = 2**14


class Evaluator:
    """Evaluates at the current working precision, and remembers what it has evaluated.

    A symbol's value is a ball, or an expression in other symbols. NaN stands for "undefined here" and for
    "out of reach at this precision". Sums and integrals aim at `digits`.
    """

    def __init__(
        self, values: Mapping[sp.Symbol, Any], digits: int = 25, parent: "Evaluator | None" = None
    ) -> None:
        self.values, self.digits, self._parent = values, digits, parent
        self._memos: dict[int, dict[sp.Basic, Value]] = defaultdict(dict)
        self._root: Evaluator = parent._root if parent else self
        # The fewest digits that any sum or integral reached.
        self.reached = math.inf
        # How many more terms and integrand values may be computed.
        self.budget = math.inf

    def ball(self, expr: sp.Expr) -> acb:
        return acb(self.value(expr))

    def value(self, expr: sp.Expr) -> Value:
        owner = self
        while owner._parent is not None and free(expr).isdisjoint(owner.values):
            owner = owner._parent
        memo = owner._memos[ctx.prec]
        result = memo.get(expr)
        if result is None:
            result = memo[expr] = owner._compute(expr)
        return result

    def bind(self, symbol: sp.Symbol, value: Value) -> "Evaluator":
        return type(self)({symbol: value}, self.digits, self)

    def as_function(self, expr: sp.Expr, symbol: sp.Symbol) -> Callable[[Value], acb]:
        """`expr` as a function of one symbol. It raises the precision where cancellation calls for it."""
        # Extrapolation needs some twenty digits to spare.
        bits, good_bits = bits_for(self.digits + 24), bits_for(self.digits + 16)
        negligible, fraction = arb(0), arb(2) ** -(good_bits + bits_for(self.digits))

        def function(value: Value) -> acb:
            nonlocal negligible
            self.spend(1)
            for factor in (1, 2, 6, 24):
                with precision(factor * bits):
                    result = self.bind(symbol, value).ball(expr)
                if result.is_finite() and (
                    result.rel_accuracy_bits() > good_bits or result.rad() < negligible
                ):
                    negligible = negligible.max(result.abs_lower() * fraction)
                    break
            return result

        return function

    def spend(self, terms: int) -> None:
        self._root.budget -= terms
        if self._root.budget < 0:
            raise ConvergenceError("it needs too many terms")

    def record(self, estimate: Estimate) -> acb:
        if not estimate.value.is_finite():
            raise ConvergenceError("a sum or an integral has no finite value")
        self._root.reached = min(self._root.reached, estimate.digits)
        return estimate.value

    def _compute(self, expr: sp.Expr) -> Value:
        if not expr.args:
            return self._atom(expr)
        if expr.is_Add:
            return reduce(operator.add, map(self.value, expr.args))
        if expr.is_Mul:
            return reduce(operator.mul, map(self.value, expr.args))
        if expr.is_Pow:
            return self._power(*expr.args)
        if expr.func in MEMBERS or expr.func in ELEMENTARY:
            return self._call(expr.func, expr.args)
        if isinstance(expr, Switch):
            return self._switch(*expr.args)
        if isinstance(expr, sp.Sum | sp.Product):
            return _ball_binders.series(self, expr)
        if isinstance(expr, sp.Integral):
            return _ball_binders.integral(self, expr)
        if isinstance(expr, Binder):
            raise Unsupported("a sum over modes has no numeric value here")
        if isinstance(expr, sp.Heaviside):
            return self._switch(expr.args[0], sp.S.Zero, expr.args[1], sp.S.One)
        switch = as_switch(expr)
        return self._function(expr) if switch is None else self.value(switch)

    def _atom(self, expr: sp.Expr) -> Value:
        if expr.is_Rational:
            return fmpq(expr.p, expr.q)
        if expr.is_Symbol:
            value = self.values[expr]
            return self.value(value) if isinstance(value, sp.Basic) else value
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]()
        if expr is sp.nan or expr.is_infinite:
            return NAN
        raise Unsupported(f"{expr} has no numeric value")

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Value:
        power = self.value(exponent)
        is_whole = isinstance(power, fmpq) and power.q == 1
        if is_whole and power < 0 and base.func in (sp.gamma, sp.factorial):
            # 1/Γ is zero at the poles of Γ.
            return (self.ball(base.args[0]) + int(base.func is sp.factorial)).rgamma() ** -power.p
        value = self.value(base)
        if is_whole and isinstance(value, fmpq) and value.height_bits() * abs(power.p) < _MAX_EXACT_BITS:
            return NAN if value == 0 and power < 0 else value**power.p
        if not acb(value).is_finite():
            return NAN
        if is_whole:
            return acb(value) ** power.p
        if isinstance(power, fmpq) and power.q == 2:
            return acb(value).sqrt() ** power.p
        return acb(value) ** acb(power)

    def _switch(self, argument: sp.Expr, below: sp.Expr, on: sp.Expr, above: sp.Expr) -> Value:
        value = self.ball(argument)
        if value.is_zero():
            return self.value(on)
        if not value.is_finite():
            return NAN
        if below == above and not value.contains(0):
            return self.value(above)
        if not value.imag.contains(0):
            return NAN
        if value.real > 0 or value.real < 0:
            return self.value(above if value.real > 0 else below)
        # Too near the switch to tell: enclose both sides, which is tight if they meet.
        return self.ball(below).union(self.ball(above)) if on == above else NAN

    def _function(self, expr: sp.Expr) -> Value:
        function_call, orders = split_jet(expr)
        function = function_call.func
        directly = ALIAS_OF[expr.func].evaluate if expr.func in ALIAS_OF else None
        if directly is not None and (value := directly(*map(self.ball, expr.args))).is_finite():
            return value
        unfolded = unfold(expr)
        if unfolded is not None:
            value = self.ball(unfolded[0])
        elif is_unknown(expr) or not isinstance(function_call, sp.Function) or function is sp.DiracDelta:
            raise Unsupported(f"{function.__name__} has no numeric value")
        elif function is sp.hyper:
            upper, lower, z = expr.args
            value = hypergeometric([*map(self.ball, upper)], [*map(self.ball, lower)], self.ball(z))
        elif not all(isinstance(argument, sp.Expr) for argument in function_call.args):
            raise Unsupported(f"{function.__name__} has no numeric value")
        elif not isinstance(expr, Jet):
            return self._call(function, expr.args)
        elif function in MEMBERS and sum(orders) == orders[-1] == 1:
            value = self._slope(function_call)
        else:
            value = NAN
        # An alias may have a kink, as Y_nm has on the axis, which central differences would not see.
        if value.is_finite() or not isinstance(expr, Jet) or function in ALIAS_OF:
            return value
        return self._by_differences(function_call, orders)

    def _by_differences(self, function_call: sp.Expr, orders: tuple[int, ...]) -> acb:
        arguments = [self.ball(argument) for argument in function_call.args]
        if not all(argument.is_finite() for argument in arguments):
            return NAN
        return differentiate_numerically(_ball_function(function_call.func), arguments, orders)

    def _call(self, function: Any, arguments: tuple[sp.Expr, ...]) -> Value:
        values = [self.value(argument) for argument in arguments]
        if function in _EXACT and all(isinstance(value, fmpq) for value in values):
            return _EXACT[function](*values)
        if function in _OF_PI and (others := _besides(arguments[0], _OF_PI[function][0])) is not None:
            return _OF_PI[function][1](self.ball(others))
        balls = [acb(value) for value in values]
        return _ball_function(function)(*balls) if all(map(acb.is_finite, balls)) else NAN

    def _slope(self, function_call: sp.Expr) -> acb:
        template = slope_by_recurrence(function_call.func)
        if template is None:
            return NAN
        symbols = MEMBERS[function_call.func].family.arguments
        return Evaluator(dict(zip(symbols, map(self.value, function_call.args), strict=True))).ball(template)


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


@lru_cache(maxsize=2**10)
def _besides(product: sp.Expr, wanted: tuple[sp.Expr, ...]) -> sp.Expr | None:
    """The other factors, if the product has each of the wanted ones once."""
    factors = list(flattened(product))
    is_there = all(factors.count(factor) == 1 for factor in wanted)
    return mul(*(factor for factor in factors if factor not in wanted)) if is_there else None


def _ball_function(function: Any) -> BallFunction:
    if function in MEMBERS:
        return MEMBERS[function].evaluate
    if function in ELEMENTARY:
        return ELEMENTARY[function].evaluate
    return NON_ANALYTIC.get(function) or _fallback(function)


@lru_cache(maxsize=64)
def _fallback(function: Any) -> BallFunction:
    """An alias by its definition; anything else by SymPy's own numerics."""

    def by_sympy(*arguments: Any) -> Any:
        if any(abs(argument) > MAX_ORDER for argument in arguments):
            return mpmath.nan  # SymPy would work out such things as fibonacci(10**12) exactly
        digits = mpmath.mp.dps
        exact = [sp.Integer(int(a)) if mpmath.isint(a) else sp.sympify(a) for a in arguments]
        value = function(*exact).evalf(digits)
        if not value.is_number or value.has(sp.Function):
            raise Unsupported(f"{function.__name__} has no numeric value")
        return value._to_mpmath(mpmath.mp.prec) if value.is_finite else mpmath.nan

    def evaluate(*arguments: acb) -> acb:
        symbols = [sp.Dummy() for _ in arguments]
        unfolded = unfold(call(function, *symbols))
        if unfolded is None:
            return through_mpmath(by_sympy)(*arguments)
        return Evaluator(dict(zip(symbols, arguments, strict=True))).ball(unfolded[0])

    return evaluate
