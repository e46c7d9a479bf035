"""The value of an unevaluated tree at one point, as a ball that encloses it."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import mpmath
import sympy as sp
from flint import acb, arb, ctx, fmpq

from ..._errors import ConvergenceError, Unsupported
from ...numerics.balls import (
    MAX_ORDER,
    NAN,
    BallEstimate,
    BallFunction,
    at_precision,
    bits_for,
    differentiate_numerically,
    through_mpmath,
)
from ..functions import (
    ALIAS_OF,
    ELEMENTARY,
    NON_ANALYTIC,
    evaluated,
    hypergeometric,
    is_member,
    is_unknown,
    meijer_g,
    member_of,
    unfold,
    wigner_3j,
)
from ..tree import (
    BINDERS,
    LOSS,
    Binder,
    HigherDerivative,
    Jet,
    Switch,
    as_switch,
    call,
    contains,
    free,
    is_infinite,
    split_jet,
    walk,
)
from . import binders
from .derivatives import FiniteDifference, Otherwise, difference, higher_derivative, with_fallback
from .modes import mode_sum
from .plans import EvaluationPlan, Value, alternative_plans, ball_operation, plan_of, wigner_value
from .range_conditions import Throughout, require_throughout
from .straight_line_code import straight_line

# Arbitrary: the largest parameter and precision at which a call of ₂F₁ is too short to need interrupting.
_QUICK_PARAMETER, _QUICK_BITS = 32, 768
_CONSTANTS: dict[sp.Basic, Callable[[], Value]] = {
    sp.I: lambda: acb(0, 1),
    sp.pi: acb.pi,
    sp.E: lambda: acb(1).exp(),
    sp.EulerGamma: lambda: acb(arb.const_euler()),
    sp.Catalan: lambda: acb(arb.const_catalan()),
    # It holds every small loss, and none.
    LOSS: lambda: acb(arb(0, arb(2) ** -ctx.prec)),
    sp.GoldenRatio: lambda: (1 + acb(5).sqrt()) / 2,
}


class Evaluator:
    """Evaluates at the current working precision, and remembers what it has evaluated.

    A symbol's value is a ball, or an expression in other symbols. NaN stands for "undefined here" and for
    "out of reach at this precision". Sums and integrals aim at `digits`.
    """

    # The fewest digits that any sum or integral reached.
    reached = math.inf
    # How many more terms and integrand values may be computed.
    budget = math.inf
    _spent = 0
    # A Sommerfeld integral on its plane h = 0 has the value of its limit, and need not converge.
    takes_limits = False
    # If it is set, it collects the signs of each integrand or term at real points, for `sign_changes`.
    signs: dict[tuple["Evaluator", sp.Expr], dict[float, tuple[int, int]]] | None = None

    def __init__(
        self, values: Mapping[sp.Symbol, Value | sp.Expr], digits: int = 25, parent: "Evaluator | None" = None
    ) -> None:
        self.values, self.digits, self._parent = values, digits, parent
        self._bound = frozenset(values)
        self._memos: dict[int, dict[EvaluationPlan, Value]] = defaultdict(dict)
        self._root: Evaluator = parent._root if parent else self

    def ball(self, expr: sp.Expr) -> acb:
        return acb(self.run(plan_of(expr)))

    def value(self, expr: sp.Expr) -> Value:
        """As `ball`, but exact where the value is rational."""
        return self.run(plan_of(expr))

    def run(self, plan: EvaluationPlan) -> Value:
        if plan.constant is not None:
            return plan.constant
        owner = self
        while owner._parent is not None and plan.symbols.isdisjoint(owner._bound):
            owner = owner._parent
        memo = owner._memos[ctx.prec]
        result = memo.get(plan)
        if result is None:
            if plan.operation is not None:
                result = plan.operation(*map(owner.run, plan.operands))
            else:
                result = owner._other(plan.expr) if plan.expr.args else owner._atom(plan.expr)
            memo[plan] = result
        return result

    def values_over(self, expr: sp.Expr, symbol: sp.Symbol, points: Sequence[Value]) -> list[Value]:
        """The value of `expr` at each of these values of one symbol."""
        line = straight_line((symbol,), (expr,)) if len(points) > 1 else None
        if line is None:
            return [self.bind(symbol, point).value(expr) for point in points]
        at = line.with_fixed(self.run)
        return [
            value
            if type(value := at((point,))[0]) is fmpq or value.is_finite()
            else self.bind(symbol, point).value(expr)
            for point in points
        ]

    def bind(self, symbol: sp.Symbol, value: Value) -> "Evaluator":
        """A child with one more value. What does not depend on it is still cached in this evaluator."""
        return type(self)({symbol: value}, self.digits, self)

    def uncached_with(self, symbol: sp.Symbol, value: Value, digits: int) -> "Evaluator":
        """A new evaluator with one more value and an empty cache, for a calculation at more digits."""
        outer = self._parent.uncached_with(symbol, value, digits).values if self._parent else {}
        return Evaluator({**outer, **self.values, symbol: value}, digits)

    def as_function(self, expr: sp.Expr, symbol: sp.Symbol, spare: int = 16) -> Callable[[Value], acb]:
        """`expr` as a function of one symbol. It raises the precision where cancellation calls for it.

        Extrapolation needs all the `spare` digits of the default.
        """
        bits, good_bits = bits_for(self.digits + spare + 8), bits_for(self.digits + spare)
        inner_digits, factors = self.digits, [1, 2, 6, 24]
        if is_nested := _holds_estimate(expr, symbol):
            # More bits do not narrow an inner sum or integral, which needs more digits instead.
            inner_digits, factors = inner_digits + spare - 4, [1, 2]
            bits = max(ctx.prec, bits_for(3 * inner_digits + 25))
        negligible, fraction = arb(0), arb(2) ** -(good_bits + bits_for(self.digits))
        precisions, start = [factor * bits for factor in factors], 0
        line, lines = straight_line((symbol,), (expr,)), dict[int, Callable[[Sequence[Value]], list[Value]]]()

        signs = None if self._root.signs is None else self._root.signs.setdefault((self, expr), {})

        def at(value: Value) -> acb:
            if line is not None:
                if ctx.prec not in lines:
                    lines[ctx.prec] = line.with_fixed(self.run)
                if (result := acb(lines[ctx.prec]((value,))[0])).is_finite():
                    return result
            return type(self)({symbol: value}, inner_digits, self).ball(expr)

        def is_accurate(result: acb, fewer_bits: int = 0) -> bool:
            """Whether the result is accurate enough, or would be at a precision lower by `fewer_bits`."""
            if is_nested or result.rel_accuracy_bits() - fewer_bits > good_bits:
                return True
            return bool((result.rad() * arb(2) ** fewer_bits if fewer_bits else result.rad()) < negligible)

        def function(value: Value) -> acb:
            # Neighbouring points cancel alike, so each starts at the precision that the last one needed.
            nonlocal negligible, start
            self.spend(1)
            # Arb's accuracy does not always rise with the precision, so after a miss all are tried.
            attempts, start = [precisions[start], *precisions] if start else precisions, 0
            for working in attempts:
                result = at_precision(working, at, value)
                if result.is_finite() and is_accurate(result):
                    negligible = negligible.max(result.abs_lower() * fraction)
                    start = precisions.index(working)
                    if start and is_accurate(result, working - precisions[start - 1]):
                        start -= 1
                    break
            if signs is not None and (point := acb(value)).imag.is_zero():
                signs[float(point.real)] = _sign(result.real), _sign(result.imag)
            return result

        return function

    def sign_changes(self) -> int:
        """The most that one integrand or term has made, in its real or its imaginary part."""
        runs = (
            [sign for point in sorted(signs) if (sign := signs[point][part])]
            for signs in (self.signs or {}).values()
            for part in (0, 1)
        )
        return max((sum(a != b for a, b in pairwise(run)) for run in runs), default=0)

    @property
    def spent(self) -> int:
        return self._root._spent

    def spend(self, terms: int) -> None:
        """Charge the budget, and raise `ConvergenceError` once it is exhausted."""
        self._root._spent += terms
        self._root.budget -= terms
        if self._root.budget < 0:
            raise ConvergenceError("it needs too many terms")

    def record(self, estimate: BallEstimate) -> acb:
        """The ball of a sum or an integral. Its digits count towards `reached`."""
        if not estimate.value.is_finite():
            raise ConvergenceError("a sum or an integral has no finite value")
        # The error of an inner one is in the ball of the outer, where it may be negligible.
        if self._parent is None:
            self.reached = min(self.reached, estimate.digits)
        return estimate.value

    def _other(self, expr: sp.Expr) -> Value:
        """Anything but arithmetic and the commonest functions, which have plans of their own."""
        if isinstance(expr, Switch):
            return self._switch(*expr.args)
        if isinstance(expr, sp.Sum | sp.Product):
            return binders.series(self, expr)
        if isinstance(expr, sp.Integral):
            return binders.integral(self, expr)
        if isinstance(expr, HigherDerivative):
            return higher_derivative(self, expr)
        if isinstance(expr, wigner_3j):
            return wigner_value([*map(self.value, expr.args)])
        if isinstance(expr, Throughout):
            return require_throughout(self, expr)
        if isinstance(expr, Otherwise | FiniteDifference):
            return with_fallback(self, expr) if isinstance(expr, Otherwise) else difference(self, expr)
        if isinstance(expr, Binder):
            return mode_sum(self, expr)
        if isinstance(expr, sp.Heaviside):
            return self._switch(expr.args[0], sp.S.Zero, expr.args[1], sp.S.One)
        switch = as_switch(expr)
        return self._function(expr) if switch is None else self.value(switch)

    def _atom(self, expr: sp.Expr) -> Value:
        if expr.is_Symbol:
            value = self.values[expr]
            return self.value(value) if isinstance(value, sp.Basic) else value
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]()
        if expr is sp.nan or expr.is_infinite:
            return NAN
        raise Unsupported(f"{expr} has no numeric value")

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
        function, ways, value = function_call.func, alternative_plans(expr), NAN
        for way in ways:
            if (value := acb(self.run(way))).is_finite():
                return value
        if not ways:
            if is_unknown(expr) or not isinstance(function_call, sp.Function) or function is sp.DiracDelta:
                raise Unsupported(f"{function.__name__} has no numeric value")
            if function is sp.hyper:
                upper, lower, z = expr.args
                if (len(upper), len(lower)) == (2, 1):
                    return _gauss_hypergeometric([*map(self.ball, (*upper, *lower, z))], (*upper, *lower))
                return hypergeometric([*map(self.ball, upper)], [*map(self.ball, lower)], self.ball(z))
            if function is sp.meijerg:
                an, ap, bm, bq = ([*map(self.ball, g.args)] for side in expr.args[:2] for g in side.args)
                return meijer_g(an, ap, bm, bq, self.ball(expr.args[2]))
            if not all(isinstance(argument, sp.Expr) for argument in function_call.args):
                raise Unsupported(f"{function.__name__} has no numeric value")
            if not isinstance(expr, Jet):
                return ball_operation(function, _on_balls(function))(*map(self.value, expr.args))
        # An alias may have a kink, as Y_nm has on the axis, which central differences would not see.
        if not isinstance(expr, Jet) or function in ALIAS_OF:
            return value
        return self._by_differences(function_call, orders)

    def _by_differences(self, function_call: sp.Expr, orders: tuple[int, ...]) -> acb:
        arguments = [self.ball(argument) for argument in function_call.args]
        if not all(argument.is_finite() for argument in arguments):
            return NAN
        return differentiate_numerically(_on_balls(function_call.func), arguments, orders)


@lru_cache(maxsize=2**10)
def _holds_estimate(expr: sp.Expr, symbol: sp.Symbol) -> bool:
    return any(
        symbol in free(node) and (not isinstance(node, sp.Sum) or any(map(is_infinite, node.args[1][1:])))
        for node in walk(expr)
        if isinstance(node, BINDERS)
    )


def _sign(value: arb) -> int:
    return 1 if value > 0 else -1 if value < 0 else 0


def _gauss_hypergeometric(values: list[acb], parameters: tuple[sp.Expr, ...]) -> acb:
    """₂F₁. Near 1 and ∞ Arb must be told which differences are whole, since no ball can show it."""
    *balls, z = values
    if ctx.prec > _QUICK_BITS or not (z.is_finite() and all(abs(ball) < _QUICK_PARAMETER for ball in balls)):
        return hypergeometric(balls[:2], balls[2:], z)
    return z.hypgeom_2f1(*balls, False, *_whole_differences(*parameters))


@lru_cache(maxsize=2**10)
def _whole_differences(a: sp.Expr, b: sp.Expr, c: sp.Expr) -> tuple[bool, ...]:
    if contains(sp.Tuple(a, b, c), sp.Function, *BINDERS):
        return (False,) * 4
    a, b, c = map(evaluated, (a, b, c))
    return tuple(sp.expand_mul(gap).is_Integer for gap in (a - b, a - c, b - c, a + b - c))


def _elliptic_e(*arguments: acb) -> acb:
    """mpmath's is 0 beside m = 1, at every precision that is too low to tell m from 1."""
    return acb.elliptic_e(*arguments) if len(arguments) == 1 else acb.elliptic_e_inc(*arguments)


def _on_balls(function: sp.FunctionClass) -> BallFunction:
    if function is sp.elliptic_e:
        return _elliptic_e
    entry = member_of(function) if is_member(function) else ELEMENTARY.get(function)
    return entry.evaluate if entry else NON_ANALYTIC.get(function) or _fallback(function)


@lru_cache(maxsize=64)
def _fallback(function: sp.FunctionClass) -> BallFunction:
    """An alias by its definition; anything else by SymPy's own numerics."""

    def by_sympy(*arguments: mpmath.mpc) -> mpmath.mpc:
        if any(abs(argument) > MAX_ORDER for argument in arguments):
            return mpmath.nan  # SymPy would work out such things as fibonacci(10**12) exactly
        digits = mpmath.mp.dps
        exact = [sp.Integer(int(a)) if mpmath.isint(a) else sp.sympify(a) for a in arguments]
        value = function(*exact).evalf(digits)
        if not value.is_number or value.has(sp.Function):
            raise Unsupported(f"{function.__name__} has no numeric value")
        return mpmath.mpc(*value.as_real_imag()) if value.is_finite else mpmath.nan

    def evaluate(*arguments: acb) -> acb:
        symbols = [sp.Dummy() for _ in arguments]
        unfolded = unfold(call(function, *symbols))
        if unfolded is None:
            return through_mpmath(by_sympy)(*arguments)
        return Evaluator(dict(zip(symbols, arguments, strict=True))).ball(unfolded[0])

    return evaluate
