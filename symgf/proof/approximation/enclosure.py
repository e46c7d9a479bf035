"""The Taylor form of an expression over a box of its real symbols."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce

import sympy as sp
from flint import acb, arb, ctx, fmpq
from sympy.functions.special.hyper import TupleArg

from ...algebra.balls import Evaluator
from ...algebra.functions import (
    NON_ANALYTIC,
    ferrers_p,
    first_derivative_by_recurrence,
    hypergeometric,
    unfold,
)
from ...algebra.tree import ONE, Switch, add, call, contains, free, mul, power, split_jet, sub
from ...numerics.balls import NAN, precision
from . import coefficients as _coefficients
from . import panel_sums
from .taylor import Interval, Taylor, TaylorForm, monomials, raised, range_of

_LINEAR = {sp.conjugate: acb.conjugate, sp.re: NON_ANALYTIC[sp.re], sp.im: NON_ANALYTIC[sp.im]}
# Arbitrary: whole powers up to this are multiplied out, and below this argument sinc is a power series.
_MAX_MULTIPLIED, _SMALL = 64, 3
# Fitted for speed: above 64 bits Arb answers a wide ₂F₁ by trying quadrature, which takes hundreds of times
# as long and gives the same ball. The relative radius from which a ball is wide is arbitrary.
_WIDE_BITS, _WIDE_RADIUS = 64, 2**-20


class Bounded(sp.Expr):
    """Bounded(bound, condition, *names): a number of at most that modulus, if the condition is positive.

    The names say which number it is, since equal ones cancel.
    """

    is_commutative = True


class Remainder(sp.Expr):
    """Remainder(f(u), a, n): what multiplies (u − a)ⁿ in f(u), after the lower terms about a."""

    is_commutative = True


class Factor(sp.Expr):
    """Factor(expr): `expr`, kept whole when the expression around it is brought over one denominator."""

    is_commutative = True


class Enclosure:
    """`accuracy` is the relative error that sums and integrals aim at. A form with no bound is NaN.

    Without series, each form is only a ball, which is quick and crude.
    """

    def __init__(self, box: Mapping[sp.Symbol, Interval], accuracy: float, has_series: bool = True) -> None:
        self.box, self.accuracy = box, accuracy
        self.axes = [symbol for symbol, interval in box.items() if interval.radius != 0]
        self.basis = monomials(len(self.axes) if has_series else 0)
        self._moving = frozenset(self.axes)
        fixed = {symbol: box[symbol].middle for symbol in box if symbol not in self._moving}
        self.fixed = Evaluator(
            {s: value if isinstance(value, fmpq) else acb(value) for s, value in fixed.items()}
        )
        self._forms: dict[sp.Expr, TaylorForm] = {
            symbol: Taylor.variable(self.basis, axis, *map(arb, box[symbol]))
            for axis, symbol in enumerate(self.axes)
        }

    def ball(self, expr: sp.Expr) -> acb:
        return range_of(self.form(expr))

    def form(self, expr: sp.Expr) -> TaylorForm:
        if expr not in self._forms:
            is_constant = self._is_constant(expr)
            self._forms[expr] = self.fixed.ball(expr) if is_constant else self._form(expr)
        return self._forms[expr]

    def power(self, base: TaylorForm, exponent: fmpq | acb) -> TaylorForm:
        if isinstance(exponent, fmpq) and exponent.q == 1 and 0 <= exponent <= _MAX_MULTIPLIED:
            return raised(base, int(exponent))
        return self._composed(base, lambda ball, order: _coefficients.of_power(ball, exponent, order))

    def exp(self, form: TaylorForm) -> TaylorForm:
        return self._function(sp.exp, 0, [], form)

    def _is_constant(self, expr: sp.Expr) -> bool:
        return self._moving.isdisjoint(free(expr)) and not contains(expr, Bounded, Factor, Remainder)

    def _form(self, expr: sp.Expr) -> TaylorForm:
        if expr.is_Add or expr.is_Mul:
            parts = sorted(map(self.form, expr.args), key=lambda form: isinstance(form, Taylor))
            return reduce(operator.add if expr.is_Add else operator.mul, parts)
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, Switch):
            return self._switch(*expr.args)
        if isinstance(expr, sp.Sum | sp.Integral | sp.Product):
            return panel_sums.total(self, expr)
        if isinstance(expr, Bounded):
            spread = arb(0, self.ball(expr.args[0]).abs_upper())
            return acb(spread, spread) if self.ball(expr.args[1]).real > 0 else NAN
        if isinstance(expr, Factor):
            return self.form(expr.args[0])
        if isinstance(expr, Remainder):
            return self._remainder(*expr.args)
        if expr.func in NON_ANALYTIC:
            return self._non_analytic(expr)
        if isinstance(expr, sp.hyper):
            return self._hypergeometric(expr)
        if isinstance(expr, sp.sinc) and abs(self.ball(expr.args[0])) < _SMALL:
            return self.form(hyper([], [sp.Rational(3, 2)], mul(-ONE / 4, power(expr.args[0], 2))))
        if isinstance(expr, ferrers_p) and (series := self._near_the_pole(*expr.args)) is not None:
            return self.form(series)
        if (unfolded := unfold(expr)) is not None:
            return self.form(unfolded[0])
        function_call, orders = split_jet(expr)
        function, arguments = function_call.func, function_call.args
        if any(orders[:-1]) or not all(isinstance(argument, sp.Expr) for argument in arguments):
            return NAN
        parameters = [*map(self.ball, arguments[:-1])]
        found = self._function(function, orders[-1], parameters, self.form(arguments[-1]))
        if not range_of(found).is_finite() and (slope := first_derivative_by_recurrence(expr)) is not None:
            return self.form(slope)
        return found

    def _near_the_pole(self, degree: sp.Expr, order: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        """DLMF 14.3.4. Legendre's equation is singular at x = 1, and gives poor bounds there."""
        m, gap = self.fixed.value(order) if self._is_constant(order) else None, sub(ONE, x)
        if not (isinstance(m, fmpq) and m.q == 1 and 0 <= m <= _MAX_MULTIPLIED):
            return None
        if not abs(self.ball(gap)) * (abs(self.ball(degree)) + _SMALL) ** 2 < _SMALL**2:
            return None
        m = sp.Integer(int(m))
        scale = mul(
            (-ONE / 2) ** m / sp.factorial(m), *(add(degree, sp.Integer(j)) for j in range(1 - m, m + 1))
        )
        series = hyper([add(degree, m + 1), sub(m, degree)], [m + 1], mul(ONE / 2, gap))
        return mul(scale, power(mul(gap, add(ONE, x)), m / 2), series)

    def _composed(self, form: TaylorForm, coefficients: Callable[[acb, int], list[acb]]) -> TaylorForm:
        """`coefficients` takes a ball and an order. If it gives fewer terms, only the first is used."""
        form = form.tightened() if isinstance(form, Taylor) else form
        whole, order = range_of(form), self.basis.order
        if not whole.is_finite():
            return NAN
        on_box = coefficients(whole, order if isinstance(form, Taylor) else 0)
        if not isinstance(form, Taylor) or len(on_box) <= order:
            return acb(on_box[0])
        # With wide constants the centre's ball may be larger than the range, and so may meet a cut.
        at_centre = coefficients(form.centre[0], order)
        is_usable = len(at_centre) > order and all(value.is_finite() for value in (*at_centre, *on_box))
        return form.composed(at_centre, on_box) if is_usable else acb(on_box[0])

    def _function(
        self, function: sp.FunctionClass, derivatives: int, parameters: list[acb], form: TaylorForm
    ) -> TaylorForm:
        if not all(parameter.is_finite() for parameter in parameters):
            return NAN
        return self._composed(
            form,
            lambda ball, order: _coefficients.of_function(function, derivatives, parameters, ball, order),
        )

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> TaylorForm:
        if not self._is_constant(exponent):
            if self.ball(base).contains(0):
                return acb(_coefficients.of_power(self.ball(base), self.ball(exponent), 0)[0])
            return self.exp(self.form(exponent) * self.form(call(sp.log, base)))
        # The ball of a product or a power may hold zero although those of its factors do not.
        if exponent.is_Integer and exponent < 0 and base.is_Mul:
            return self.form(mul(*(power(factor, exponent) for factor in base.args)))
        if exponent.is_Integer and base.is_Pow and base.exp.is_Rational:
            return self.form(power(base.base, base.exp * exponent))
        value = self.fixed.value(exponent)
        found = self.power(self.form(base), value)
        if (
            exponent.is_negative
            and not range_of(found).is_finite()
            and (least := self._lower_bound(base)) > 0
        ):
            return acb(arb(0).union(least ** acb(value).real))
        if isinstance(base, sp.gamma | sp.factorial) and exponent == -1 and not range_of(found).is_finite():
            return (self.ball(base.args[0]) + int(isinstance(base, sp.factorial))).rgamma()
        return found

    def _lower_bound(self, expr: sp.Expr) -> arb:
        """A lower bound, or NaN if it may be complex. A ball that spans many decades has lost its own."""
        ball = self.ball(expr)
        if expr.is_Add:
            return sum(map(self._lower_bound, expr.args), arb(0))
        bounds = [*map(self._lower_bound, expr.args)] if expr.is_Mul else []
        if bounds and all(bound >= 0 for bound in bounds):
            return reduce(operator.mul, bounds)
        is_square = expr.is_Pow and expr.exp.is_even and expr.exp.is_Integer and expr.exp > 0
        if (is_square or isinstance(expr, sp.exp | sp.cosh)) and (
            inner := self.ball(expr.args[0])
        ).imag.is_zero():
            if is_square:
                return inner.abs_lower() ** int(expr.exp)
            return inner.real.lower().exp() if isinstance(expr, sp.exp) else inner.abs_lower().cosh()
        return ball.real.lower() if ball.imag.is_zero() else arb.nan()

    def _switch(self, argument: sp.Expr, below: sp.Expr, on: sp.Expr, above: sp.Expr) -> TaylorForm:
        value = self.ball(argument)
        if value.is_zero():
            return self.form(on)
        if value.is_finite() and not value.contains(0) and (below == above or value.imag.is_zero()):
            return self.form(above if value.real > 0 else below)
        # A branch that has no value is exempt.
        branches = [self.ball(branch) for branch in (below, on, above) if branch is not sp.nan]
        return reduce(acb.union, branches) if branches and all(b.is_finite() for b in branches) else NAN

    def _non_analytic(self, expr: sp.Expr) -> TaylorForm:
        form, function = self.form(expr.args[0]), expr.func
        if isinstance(form, Taylor) and function in _LINEAR:
            return form.mapped(_LINEAR[function])
        if isinstance(form, Taylor) and function is sp.Abs and not form.range.contains(0):
            square = (form * form.mapped(acb.conjugate)).mapped(_LINEAR[sp.re])
            if square.range.real > 0:
                return self.power(square, fmpq(1, 2))
        if function is sp.arg:
            return self.form(call(sp.im, call(sp.log, expr.args[0])))
        balls = [*map(self.ball, expr.args)]
        if function is sp.atan2 and all(ball.imag.is_zero() for ball in balls):
            return self.form(call(sp.arg, add(expr.args[1], mul(sp.I, expr.args[0]))))
        return acb(NON_ANALYTIC[function](*balls)) if all(ball.is_finite() for ball in balls) else NAN

    def _hypergeometric(self, expr: sp.Expr) -> TaylorForm:
        upper, lower = ([*map(self.ball, group.args)] for group in expr.args[:2])
        if not all(value.is_finite() for value in (*upper, *lower)):
            return NAN

        def coefficients(ball: acb, order: int) -> list[acb]:
            is_wide = any(value.rad() > _WIDE_RADIUS * abs(value).upper() for value in (*upper, *lower, ball))
            bits = min(ctx.prec, _WIDE_BITS) if is_wide else ctx.prec
            is_analytic = len(upper) <= len(lower) or (len(upper) == len(lower) + 1 and ball.real < 1)
            values, factor = [], acb(1)
            for k in range(order + 1 if is_analytic else 1):
                a, b = ([value + k for value in group] for group in (upper, lower))
                with precision(bits):
                    value = hypergeometric(a, b, ball)
                values.append(factor * value)
                if not values[-1].is_finite():
                    break
                factor *= reduce(operator.mul, a, acb(1)) / reduce(operator.mul, b, acb(k + 1))
            return values

        return self._composed(self.form(expr.args[2]), coefficients)

    def _remainder(self, node: sp.Expr, anchor: sp.Expr, count: sp.Integer) -> acb:
        between, order = self.ball(node.args[0]).union(self.ball(anchor)), int(count)
        if not between.is_finite():
            return NAN
        if node.is_Pow:
            values = _coefficients.of_power(between, self.fixed.value(node.exp), order)
        else:
            values = _coefficients.of_function(node.func, 0, [], between, order)
        return values[order] if len(values) > order else NAN


def hyper(upper: list[sp.Expr], lower: list[sp.Expr], argument: sp.Expr) -> sp.Expr:
    return call(sp.hyper, *(call(TupleArg, *group) for group in (upper, lower)), argument)
