"""Enclose an integrand, and its analytic continuation, over a box about one piece of its range.

These bound the error of Gauss's rule as in Johansson (2018), "Numerical integration in arbitrary-precision
ball arithmetic".
"""

from enum import Enum, auto
from functools import reduce
from math import prod
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb, fmpq

from ..._errors import Unsupported
from ...numerics.balls import NAN, disc, meets_cut, midpoint_modulus, whole_power
from ..functions import NON_ANALYTIC, OF_RECIPROCAL, TRIG_DENOMINATORS, differentiate
from ..tree import ONE, Switch, call, free, split_jet, sub
from .branch_cuts import (
    LOGARITHMIC,
    TIGHT,
    as_complex,
    branch_points_at,
    has_enclosure,
    is_off_cuts,
    polynomial_derivative,
    single_valued_tight,
    steep_factors,
    with_one_exponential,
)
from .breakpoints import switch_of
from .nested_ranges import variation_bounds
from .plans import EvaluationPlan, Value, alternative_plans, plan_of
from .range_conditions import Throughout

if TYPE_CHECKING:
    from .pieces import ExpressionPiece

# Arbitrary: a function is modelled by three samples only while its argument moves by less than this.
_MODEL_RADIUS = 12
# Arbitrary: the highest order of a zero at an end that is told from a cluster of zeros.
_MAX_MULTIPLICITY = 4
_RECIPROCALS = {sp.cosh: acb.sech, sp.sinh: acb.csch, sp.gamma: acb.rgamma}
_POLES = {**TRIG_DENOMINATORS, sp.coth: sp.sinh, sp.csch: sp.sinh}


class Mode(Enum):
    AXIS = auto()  # the values on the piece itself
    STRICT = auto()  # a rigorous enclosure of the analytic continuation
    MODEL = auto()  # the same, with samples for whatever has none


class BoxEvaluator:
    """Evaluates a tree with its variable anywhere in `box`.

    A node is outer if only sums and products stand above it, so that it cannot hide a peak of another.
    """

    def __init__(
        self,
        piece: "ExpressionPiece",
        box: acb,
        mode: Mode,
        may_be_singular: frozenset[sp.Basic] = frozenset(),
    ) -> None:
        self._piece, self._box, self._mode, self._may_be_singular = piece, box, mode, may_be_singular
        self._memo: dict[tuple[EvaluationPlan, bool], Value] = {}

    def ball(self, expr: sp.Expr, is_outer: bool = False) -> acb:
        return acb(self._run(plan_of(expr), is_outer))

    def _run(self, plan: EvaluationPlan, is_outer: bool = False) -> Value:
        if self._piece.wide.isdisjoint(plan.symbols):
            return self._piece.evaluator.run(plan)
        value = self._memo.get((plan, is_outer))
        if value is None:
            value = self._node(plan, is_outer)
            if self._may_be_singular and not value.is_finite() and plan.expr in self._may_be_singular:
                value = sample if (sample := self._piece.middle.ball(plan.expr)).is_finite() else acb(1)
            self._memo[plan, is_outer] = value
        return value

    @property
    def _axis(self) -> "BoxEvaluator":
        return self._piece.modelled_axis if self._mode is Mode.MODEL else self._piece.axis

    def _node(self, plan: EvaluationPlan, is_outer: bool) -> acb:
        expr = plan.expr
        if expr.is_Symbol:
            return self._box if expr == self._piece.variable else acb(self._piece.evaluator.run(plan))
        if expr.is_Mul and (merged := with_one_exponential(plan)) is not None:
            return acb(self._run(merged, is_outer))
        if (
            expr.is_Mul
            and self._mode is Mode.MODEL
            and (value := self._steep_product(expr, is_outer)) is not None
        ):
            return value
        if expr.is_Add or expr.is_Mul:
            assert plan.operation is not None
            value = acb(plan.operation(*[self._run(operand, is_outer) for operand in plan.operands]))
            return self._mean_value_form(plan, value) if expr.is_Add else value
        if expr.is_Pow and expr.base.func not in (sp.gamma, sp.factorial):
            return self._power(plan, is_outer)
        if (function := single_valued_tight(plan)) is not None:
            assert plan.operation is not None
            value = plan.operation(*map(self._run, plan.operands))
            if value.is_finite() or function not in _POLES:
                return value
            is_pole = self._is_singular_end(call(_POLES[function], expr.args[0]))
            return self._sampled(expr, is_outer) if is_pole else value
        if isinstance(expr, Throughout):
            # Its condition is tested at the nodes.
            return acb(1)
        if isinstance(expr, sp.Sum | sp.Product | sp.Integral):
            return self._binder(expr, is_outer)
        if (switch := switch_of(expr)) is not None:
            return self._switch(switch, is_outer)
        if expr.func in NON_ANALYTIC:
            return self._non_analytic(expr, is_outer)
        if expr.func in OF_RECIPROCAL:
            value = self.ball(call(OF_RECIPROCAL[expr.func], call(sp.Pow, expr.args[0], -ONE)))
            return (
                value if value.is_finite() or self._mode is not Mode.MODEL else self._sampled(expr, is_outer)
            )
        if plan.operation is None and (ways := alternative_plans(expr)):
            values = (acb(self._run(way, is_outer)) for way in ways)
            return next((value for value in values if value.is_finite()), NAN)
        return self._function(plan, is_outer)

    def _steep_product(self, product: sp.Expr, is_outer: bool) -> acb | None:
        """Estimate a product whose steep factors cancel, as in exp(−t) I₀(t), from samples.

        No enclosure is tight there. But the factors' logarithms are smooth while their arguments stay away
        from zero, so a peak would make the samples differ widely.
        """
        steep, arguments, others = steep_factors(product, self._piece.variable)
        values = [self.ball(argument) for argument in arguments]
        if any(value.real.contains(0) for value in values) or not any(value.rad() > 2 for value in values):
            return None
        ratios = (end.ball(steep) / self._piece.middle.ball(steep) for end in self._piece.at_ends)
        if not all(abs(ratio.log()) < 2 for ratio in ratios):
            return None
        return self._sampled(steep, is_outer=False) * self.ball(others, is_outer)

    def _mean_value_form(self, plan: EvaluationPlan, value: acb) -> acb:
        """The mean-value form, where terms cancel as those of t² − 2at + a² do."""
        slope = polynomial_derivative(plan, self._piece.variable)
        if slope is None or not value.is_finite() or 8 * value.rad() < midpoint_modulus(value):
            return value
        middle = self._piece.middle
        offset = self._box - middle.values[self._piece.variable]
        centred = acb(middle.run(plan) + self._run(slope) * offset)
        return centred if centred.is_finite() and centred.rad() < value.rad() else value

    def _power(self, plan: EvaluationPlan, is_outer: bool) -> acb:
        expr, (base_plan, exponent_plan) = plan.expr, plan.operands
        base, power = base_plan.expr, self._run(exponent_plan)
        if isinstance(power, fmpq) and power.q == 1:
            if base.func is sp.Abs and power.p % 2 == 0:
                base, power = (
                    sp.Mul(base.args[0], call(sp.conjugate, base.args[0]), evaluate=False),
                    power / 2,
                )
                base_plan = plan_of(base)
            value = acb(self._run(base_plan, is_outer and power > 0))
            if power < 0 and value.contains(0):
                value, power = self._reciprocal(base), -power
            value = whole_power(value, int(power.p)) if value.is_finite() else NAN
            power = self._run(exponent_plan)
        else:
            value = self._root(base, acb(power))
        if value.is_finite() or self._mode is not Mode.MODEL or not self._vanishes_at_an_end(base):
            return value
        if not (acb(power).is_finite() and self.ball(base, is_outer).is_finite()):
            return NAN
        if acb(power).real > 0 and not is_outer:
            return disc(abs(self.ball(base).abs_upper() ** acb(power)))
        return self._piece.middle.ball(expr) if is_outer else NAN

    def _reciprocal(self, expr: sp.Expr) -> acb:
        """A ball about values of very different sizes holds zero, though exp(t) − 1 may be far from it."""
        if not (value := self.ball(expr)).contains(0) or not value.is_finite():
            return 1 / value
        if expr.func is sp.exp:
            return (-self.ball(expr.args[0])).exp()
        if expr.func in _RECIPROCALS:
            return _RECIPROCALS[expr.func](self.ball(expr.args[0]))
        if expr.is_Mul:
            return prod(map(self._reciprocal, expr.args), start=acb(1))
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            return whole_power(self._reciprocal(expr.base), int(expr.exp))
        if expr.is_Add:
            terms = sorted(expr.args, key=lambda term: self.ball(term).abs_upper())
            small = self._reciprocal(terms.pop())
            return small / (1 + small * sum(map(self.ball, terms)))
        return NAN

    def _root(self, base: sp.Expr, power: acb) -> acb:
        value = self.ball(base)
        if not (value.is_finite() and power.is_finite()):
            return NAN
        if self._mode is Mode.AXIS and value.contains(0):
            return disc(abs(value.abs_upper() ** power)) if power.real > 0 and power.imag.is_zero() else NAN
        if self._mode is Mode.AXIS and value.imag.is_zero() and (2 * power - 1).is_zero():
            return value.sqrt()
        return (power * self._log(base, value)).exp()

    def _log(self, argument: sp.Expr, value: acb) -> acb:
        """Continued across the cut, from the side on which the piece lies."""
        if self._mode is Mode.AXIS or self._piece.variable not in free(argument):
            return value.log()
        if not value.real < 0:
            return value.log(analytic=True)
        height = self._axis.ball(argument).imag
        side = 1 if height.is_zero() or height > 0 else -1 if height < 0 else 0
        if not side and self._mode is Mode.MODEL:
            side = self._sign(call(sp.im, argument)) or 0
        return (-value).log() + acb(0, side * arb.pi()) if side else NAN

    def _sign(self, expr: sp.Expr) -> int | None:
        """The constant sign of a real expression inside the piece, or None."""
        value = self._axis.ball(expr)
        if not value.is_finite() and (expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)):
            # A pole at an end leaves no enclosure, but each factor has its sign.
            factors = [(factor, 1) for factor in expr.args] if expr.is_Mul else [expr.args]
            signs = [(self._sign(factor), abs(int(count))) for factor, count in factors]
            return prod(sign**count for sign, count in signs if sign) if all(s for s, _ in signs) else None
        if not (value.is_finite() and value.imag.is_zero()):
            return None
        if value.contains(0) and not value.is_zero():
            value = self._piece.middle.ball(expr) if self._vanishes_at_an_end(expr) else value
        return 0 if value.is_zero() else 1 if value.real > 0 else -1 if value.real < 0 else None

    def _vanishes_at_an_end(self, expr: sp.Expr) -> bool:
        """Whether `expr` is zero at an end of the piece, and nowhere else on it."""
        known, key = self._piece.vanishing, (expr, self._mode is Mode.MODEL)
        if key not in known:
            # The derivative may hold the function itself.
            known[key] = False
            known[key] = self._has_lone_zero(expr)
        return known[key]

    def _has_lone_zero(self, expr: sp.Expr) -> bool:
        variable, axis = self._piece.variable, self._axis
        if expr.is_Mul:
            values = [(factor, axis.ball(factor, self._mode is Mode.MODEL)) for factor in expr.args]
            return all(self._vanishes_at_an_end(part) for part, value in values if value.contains(0))
        if (expr.is_Pow and expr.exp.is_Rational) or expr.func is sp.Abs:
            return self._vanishes_at_an_end(expr.args[0])
        if variable not in free(expr) or expr.has(sp.Sum, sp.Integral, Switch):
            return False
        for end in self._piece.at_ends:
            slope = expr
            for _ in range(_MAX_MULTIPLICITY):
                if not ((value := end.ball(slope)).is_finite() and value.contains(0)):
                    break
                try:
                    slope = differentiate(slope, variable)
                except Unsupported:
                    return False
                if (value := axis.ball(slope)).is_finite() and not value.contains(0):
                    return True
        return False

    def _switch(self, switch: sp.Expr, is_outer: bool) -> acb:
        argument, below, on, above = switch.args
        value = self._axis.ball(argument)
        if below == above and value.is_finite() and not value.contains(0):
            return self.ball(above, is_outer)
        if (sign := self._sign(argument)) is not None:
            return self.ball((below, on, above)[sign + 1], is_outer)
        if self._mode is not Mode.AXIS:
            return NAN
        return reduce(acb.union, map(self.ball, (below, above) if on is sp.nan else (below, on, above)))

    def _non_analytic(self, expr: sp.Expr, is_outer: bool) -> acb:
        """The box is symmetric about the axis, so a conjugate continues to the conjugate values."""
        function, argument = expr.func, expr.args[0]
        if function in (sp.conjugate, sp.re, sp.im):
            value = self.ball(argument, is_outer)
            if function is sp.conjugate or self._box.imag.is_zero():
                return NON_ANALYTIC[function](value)
            mirrored = value.conjugate()
            return (value + mirrored) / 2 if function is sp.re else (value - mirrored) / acb(0, 2)
        values = [self.ball(part, is_outer and function is sp.Abs) for part in expr.args]
        if not all(value.is_finite() for value in values):
            return NAN
        if self._mode is Mode.AXIS:
            return NON_ANALYTIC[function](*values)
        if function in (sp.Abs, sp.sign):
            if (sign := self._sign(argument)) is not None:
                return sign * values[0] if function is sp.Abs else acb(sign)
            root = (values[0] / values[0].mid()).sqrt(analytic=True)
            modulus = abs(values[0].mid()) * root * root.conjugate()
            if modulus.is_finite():
                return modulus if function is sp.Abs else values[0] / modulus
            return self._sampled(expr, is_outer) if self._is_singular_end(argument) else NAN
        if function in (sp.arg, sp.atan2):
            point = argument if function is sp.arg else sp.Add(expr.args[1], sp.I * argument, evaluate=False)
            value = self._log(point, self.ball(point))
            if not value.is_finite() and self._is_singular_end(point):
                return self._sampled(expr, is_outer)
            return (value - value.conjugate()) / acb(0, 2)
        return self._staircase(expr, *values)

    def _staircase(self, expr: sp.Expr, value: acb, period: acb | None = None) -> acb:
        ratio = expr.args[0] if period is None else sp.Mul(expr.args[0], 1 / expr.args[1], evaluate=False)
        centre = self._piece.middle.ball(ratio).real.floor().unique_fmpz()
        if centre is None or [self._sign(sub(ratio, sp.Integer(int(centre) + j))) for j in (0, 1)] != [1, -1]:
            return NAN
        if expr.func in (sp.floor, sp.ceiling):
            return acb(centre + int(expr.func is sp.ceiling))
        return value - centre * (1 if period is None else period)

    def _is_singular_end(self, argument: sp.Expr) -> bool:
        return self._mode is Mode.MODEL and self._vanishes_at_an_end(argument)

    def _function(self, plan: EvaluationPlan, is_outer: bool) -> acb:
        expr = split_jet(plan.expr)[0]
        if expr.is_Pow:
            expr = expr.base
        parts = [
            part for argument in expr.args for part in (argument if argument.func is sp.Tuple else [argument])
        ]
        parts = [*expr.ap, *expr.bq, expr.argument] if expr.func is sp.hyper else parts
        if not all(isinstance(part, sp.Expr) for part in parts):
            raise Unsupported(f"{expr.func.__name__} has no numeric value")
        is_tight, value = expr.func in TIGHT, NAN
        values = [self.ball(part) for part in parts]
        if not all(value.is_finite() for value in values):
            return NAN
        points = branch_points_at(expr, values)
        if expr.func is sp.log:
            value = self._log(parts[0], values[0])
        elif self._mode is Mode.MODEL and not is_tight and all(x.rad() < _MODEL_RADIUS for x in values):
            pass
        elif plan.operation is not None and has_enclosure(expr.func):
            is_fixed = self._mode is Mode.AXIS or self._piece.variable not in free(parts[-1])
            if is_fixed or is_off_cuts(expr, values):
                value = plan.operation(*map(self._run, plan.operands))
        if value.is_finite() or self._mode is not Mode.MODEL:
            return value
        if expr.func not in LOGARITHMIC and not all(value.rad() < _MODEL_RADIUS for value in values):
            return NAN
        on_axis = self._axis.ball(parts[-1])
        for point in points if self._piece.variable in free(parts[-1]) else ():
            if values[-1].contains(acb(as_complex(point))):
                if not self._vanishes_at_an_end(sub(parts[-1], sp.sympify(point))):
                    return NAN
            elif meets_cut(on_axis, as_complex(point)) and not (
                on_axis.imag.is_zero() or on_axis.real.is_zero()
            ):
                return NAN
        return self._sampled(plan.expr, is_outer)

    def _sampled(self, expr: sp.Expr, is_outer: bool) -> acb:
        """An estimate, not an enclosure: the middle value, widened by its distance from those at the ends."""
        middle = self._piece.middle.ball(expr)
        ends = [value for end in self._piece.at_ends if (value := end.ball(expr)).is_finite()]
        if len(ends) < 2:
            return middle if is_outer else NAN
        return self._spread(middle, 2 * max((end - middle).abs_upper() for end in ends))

    def _spread(self, value: acb, radius: arb) -> acb:
        is_real = self._box.imag.is_zero() and value.imag.is_zero()
        return value + (arb(0, radius.abs_upper()) if is_real else disc(radius))

    def _binder(self, expr: sp.Expr, is_outer: bool) -> acb:
        piece, ends = self._piece, expr.args[1][1:]
        if (terms := piece.terms(expr)) is not None:
            values = [self._term(term, is_outer) for term in terms]
            return prod(values, start=acb(1)) if isinstance(expr, sp.Product) else sum(values, acb(0))
        if self._mode is not Mode.MODEL:
            return NAN
        limits = [self.ball(end) for end in ends if not end.is_infinite]
        if not all(limit.is_finite() for limit in limits):
            return NAN
        changes = list(variation_bounds(piece, expr, self._box, self._may_be_singular))
        if not all(change.is_finite() for change in changes):
            return NAN
        length = abs(limits[1] - limits[0]) if len(limits) == 2 else 1
        return self._spread(piece.middle.ball(expr), sum(changes, arb(0)) * length)

    def _term(self, piece: "ExpressionPiece", is_outer: bool) -> acb:
        walk = (
            piece.axis
            if self._mode is Mode.AXIS
            else BoxEvaluator(piece, self._box, self._mode, self._may_be_singular)
        )
        return walk.ball(piece.body, is_outer)
