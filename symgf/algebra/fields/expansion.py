"""Turn an expression as the user stated it into components, in one coordinate system.

The components are unevaluated trees. Each of their derivatives, sums and integrals has one variable.
"""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, reduce

import sympy as sp

from ..._errors import InputError, Unsupported
from ..._sympy import declared_assumptions, has_double_precision
from ..functions import wigner, wigner_3j
from ..tree import (
    ZERO,
    Approach,
    At,
    Binder,
    HigherDerivative,
    bound,
    call,
    contains,
    free,
    mul,
    rebuild,
    shared,
    substitute,
    walk,
)
from . import tensors
from .charts import Chart, charts_in_use
from .excluded_surfaces import Limits, fluxes
from .tensors import Frame, Tensor, rank_name

_OPERATORS = (sp.Derivative, sp.Subs, sp.Sum, sp.Integral, sp.Limit, Binder, At)
_SIDES = {"+": 1, "-": -1, "+-": 0}
# One name for the variable of every derivative of symbolic order, so that equal ones are seen to be.
_VARIED = sp.Dummy("xi")
_LINEAR_IN_FIRST = (*_OPERATORS, sp.conjugate, sp.re, sp.im)
# Derived: one double in 10⁷ rounds from a fraction p/q with pq below this by chance. A quotient that is no
# terminating decimal prints with 15 digits or more, but for one in a thousand.
_SIMPLE_FRACTION, _TYPED_DIGITS = 10**8, 12


class Node(sp.Expr):
    """An unevaluated piece of vector calculus."""

    is_commutative = True
    is_number = False
    rank: int

    def _expand(self, expander: "ComponentExpander") -> Tensor:
        raise NotImplementedError


@lru_cache(maxsize=2**14)
def rank_of(expr: sp.Basic) -> int:
    """0 for a scalar, 1 for a vector, 2 for a dyadic."""
    if isinstance(expr, Node):
        return expr.rank
    if not isinstance(expr, sp.Expr) or not expr.args:
        return 0
    if isinstance(expr, _LINEAR_IN_FIRST):
        return rank_of(expr.args[0])
    if isinstance(expr, sp.Piecewise):
        ranks = [rank_of(value) for value, _ in expr.args if value is not ZERO]
        return tensors.require_same_rank(ranks or [0], "a case beside")
    ranks = [rank_of(argument) for argument in expr.args]
    if expr.is_Add:
        return tensors.require_same_rank(ranks, "added to")
    if expr.is_Mul and sum(map(bool, ranks)) <= 1:
        return max(ranks)
    if any(ranks) and (expr.is_Mul or expr.is_Pow):
        raise InputError(
            f"a product, power or quotient of a {rank_name(max(ranks))} is ambiguous in {expr}. "
            "Use sg.dot, sg.cross or sg.outer."
        )
    if any(ranks):
        raise InputError(f"{type(expr).__name__} takes scalars, not a {rank_name(max(ranks))}: {expr}")
    return 0


def exact_decimal(number: sp.Float) -> sp.Rational:
    """What was typed: the short decimal, or else the simple fraction, that rounds to it."""
    value = float(number)
    if not (has_double_precision(number) and sp.Float(value) == number):
        return sp.Rational(str(number))
    decimal = Decimal(repr(value))
    if len(decimal.normalize().as_tuple().digits) > _TYPED_DIGITS:
        # The digits of a large or a small quotient, such as 1e12/7, lie under a power of ten.
        for scale in (Fraction(1), Fraction(10) ** decimal.adjusted()):
            nearest = (Fraction(value) / scale).limit_denominator(_SIMPLE_FRACTION // 100)
            is_simple = 0 < abs(nearest.numerator) * nearest.denominator <= _SIMPLE_FRACTION
            if is_simple and float(nearest * scale) == value:
                return sp.Rational(*(nearest * scale).as_integer_ratio())
    return sp.Rational(repr(value))


def charts_of(*exprs: sp.Basic) -> list[Chart]:
    nodes = list(walk(*exprs))
    return charts_in_use((node for node in nodes if isinstance(node, Chart)), nodes)


class ComponentExpander:
    """Expands fields into components, in `chart` or else in the best of `charts`.

    With `exact`, as for a proof, floats become rationals and ∇ adds its δ's at the origin.
    """

    def __init__(
        self,
        charts: list[Chart],
        chart: Chart | None = None,
        exact: bool = False,
        limits: Limits | None = None,
    ) -> None:
        self.charts, self.exact, self._limits = charts, exact, limits or {}
        self.chart = chart or (charts[-1] if charts else None)
        self._memo: dict[sp.Basic, Tensor] = {}
        self._scalars: dict[sp.Basic, sp.Expr] = {}
        self._other_coordinates = {
            symbol: other.at(source)
            for other in charts
            for source in (False, True)
            for symbol in other.at(source).coords
            if self.chart is not None and symbol not in self.chart.at(source).coords
        }

    def working_chart(self, chart: Chart) -> Chart:
        """∇ and δ(R−R′) mean the same in every system, so each is taken in the working one."""
        assert self.chart is not None
        if not chart.is_builtin and chart.at(False) != self.chart:
            chart.coordinates_in(self.chart)
        return self.chart.at(chart.is_primed)

    def gradient(self, tensor: Tensor, chart: Chart) -> Tensor:
        """Inside an integral that reaches the origin or the axis, it has the δ's there."""
        classical = tensors.gradient(tensor, chart)
        if not self._limits:
            return classical
        terms = (*classical.entries.items(), *fluxes(tensor, chart, self._limits).entries.items())
        return Tensor.collect(classical.frames, terms)

    def _within(self, limits: Limits, expr: sp.Basic) -> "ComponentExpander":
        """The expander for the inside of an integral with these limits, which only ∇ in a proof needs."""
        if not (self.exact and contains(expr, Node)) or limits == self._limits:
            return self
        return ComponentExpander(self.charts, self.chart, self.exact, limits)

    def in_working_coordinates(self, expr: sp.Expr) -> sp.Expr:
        """Replace the coordinates of other systems by their values in the working one."""
        values = {}
        for symbol in free(expr).intersection(self._other_coordinates):
            owner = self._other_coordinates[symbol]
            values[symbol] = owner.coordinates_in(self.working_chart(owner))[symbol]
        return substitute(expr, values)

    def frame(self, frame: Frame) -> Frame:
        return Frame(frame.chart, sp.Tuple(*map(self.scalar, frame.args[1])))

    def tensor(self, expr: sp.Expr) -> Tensor:
        if expr not in self._memo:
            self._memo[expr] = self._tensor(expr)
        return self._memo[expr]

    def scalar(self, expr: sp.Basic) -> sp.Expr:
        if expr not in self._scalars:
            self._scalars[expr] = shared(self._scalar(expr))
        return self._scalars[expr]

    def _scalar(self, expr: sp.Basic) -> sp.Expr:
        if expr.is_Symbol:
            return self.in_working_coordinates(expr)
        if expr.is_Float:
            return exact_decimal(expr) if self.exact else expr
        if isinstance(expr, (Node, sp.Product, *_OPERATORS)):
            return self.tensor(expr)[()]
        if isinstance(expr, sp.UnevaluatedExpr | sp.Idx):
            return self.scalar(expr.args[0])
        if isinstance(expr, sp.RootOf | sp.RootSum):
            raise Unsupported(f"there is no rule for {type(expr).__name__}")
        if isinstance(expr, sp.Indexed) and self.exact:
            # To a proof, a coefficient a[n] is an undefined function of its indices.
            function = sp.Function(expr.base.name, **declared_assumptions(expr.base.label))
            return call(function, *map(self.scalar, expr.indices))
        if expr.is_Mul and self._other_coordinates and (product := self._with_point_delta(expr)) is not None:
            return product
        if self.exact and (coupling := wigner.from_sympy(expr)) is not None:
            return self.scalar(coupling)
        arguments = [self.scalar(argument) for argument in expr.args]
        if self.exact and isinstance(expr, wigner_3j):
            # Random points alone would find it zero nearly everywhere, so its rules become cases.
            return wigner.with_selection_rules(arguments, rebuild(expr, arguments))
        if isinstance(expr, sp.logic.boolalg.BooleanFunction | sp.Max | sp.Min):
            unchanged = all(new is old for new, old in zip(arguments, expr.args, strict=True))
            return expr if unchanged else expr.func(*arguments, evaluate=False)
        return rebuild(expr, arguments)

    def _with_point_delta(self, product: sp.Expr) -> sp.Expr | None:
        """δ(R−R′), written out in another system, is not three δ's of linear arguments in this one."""
        for chart in self.charts:
            deltas = chart.delta.atoms(sp.DiracDelta)
            if chart != self.chart and deltas <= set(product.args):
                rest = [factor for factor in product.args if factor not in deltas]
                return mul(self.working_chart(chart).delta, *map(self.scalar, (*rest, *chart.scale)))
        return None

    def _tensor(self, expr: sp.Expr) -> Tensor:
        if isinstance(expr, Node):
            return expr._expand(self)
        if isinstance(expr, sp.Derivative):
            return self._derivative(expr)
        if isinstance(expr, sp.Subs | At):
            return self._substitution(expr)
        if isinstance(expr, sp.Sum | sp.Integral | sp.Product | Binder):
            return self._binder(expr)
        if isinstance(expr, sp.Limit):
            return self._limit(expr)
        if rank_of(expr) == 0:
            return Tensor.scalar(self.scalar(expr))
        if expr.is_Add:
            return tensors.total([self.tensor(term) for term in expr.args])
        if expr.is_Mul:
            return reduce(tensors.outer, map(self.tensor, expr.args))
        if isinstance(expr, sp.Piecewise):
            return self._piecewise(expr)
        return self.tensor(expr.args[0]).map(lambda value: call(expr.func, value))

    def _inside(
        self, variables: Iterable[sp.Symbol], build: Callable[["ComponentExpander"], Tensor]
    ) -> Tensor:
        """Work in the system that owns the variables, so that its other coordinates are held fixed."""
        owners = [
            self._other_coordinates[variable] for variable in variables if variable in self._other_coordinates
        ]
        if not owners:
            return build(self)
        return build(ComponentExpander(self.charts, owners[-1].at(False), self.exact, self._limits)).moved(
            self.in_working_coordinates
        )

    def _derivative(self, expr: sp.Derivative) -> Tensor:
        *earlier, (variable, count) = expr.variable_count
        if not variable.is_Symbol:
            raise Unsupported(f"a derivative with respect to {variable}, which is not a symbol")
        inner = call(sp.Derivative, expr.expr, *earlier) if earlier else expr.expr

        def build(expander: ComponentExpander) -> Tensor:
            result = expander.tensor(inner)
            if not sp.sympify(count).is_Integer:
                place = sp.Tuple(_VARIED, variable, expander.scalar(count))
                return result.in_fixed_frames([variable]).map(
                    lambda value: HigherDerivative(substitute(value, {variable: _VARIED}), place)
                )
            for _ in range(count):
                result = result.diff(variable)
            return result

        return self._inside([variable], build)

    def _substitution(self, expr: sp.Subs | At) -> Tensor:
        body, symbols, values = expr.args

        def build(expander: ComponentExpander) -> Tensor:
            placed = sp.Tuple(*map(expander.scalar, values))
            outer = expander._limits
            limits = {s: ends for s, ends in outer.items() if s not in symbols}
            limits |= {s: outer[value] for s, value in zip(symbols, values, strict=True) if value in outer}
            return (
                expander._within(limits, body)
                .tensor(body)
                .moved(lambda part: part if free(part).isdisjoint(symbols) else At(part, symbols, placed))
            )

        return self._inside(symbols, build)

    def _binder(self, expr: sp.Expr) -> Tensor:
        *earlier, last = expr.args[1:]
        inner = call(expr.func, expr.args[0], *earlier) if earlier else expr.args[0]
        if isinstance(expr, sp.Integral) and len(last) != 3:
            raise Unsupported(
                f"the integral over {last[0]} has no limits, so it is defined only up to a constant. "
                "Claim its derivative instead."
            )
        _refuse_moved_piecewise(inner)
        variables = bound(call(expr.func, inner, last))

        def build(expander: ComponentExpander) -> Tensor:
            ranges = expander.scalar(last)
            if isinstance(expr, sp.Integral):
                ends = [exact_decimal(end) if end.is_Float else end for end in last[1:]]
                expander = expander._within({**expander._limits, last[0]: (ends[0], ends[1])}, inner)
            body = expander.tensor(inner).in_fixed_frames(variables)
            if isinstance(expr, sp.Product):
                return Tensor.scalar(call(expr.func, body[()], ranges))
            return body.map(lambda value: call(expr.func, value, ranges))

        return self._inside(variables, build)

    def _limit(self, expr: sp.Limit) -> Tensor:
        body, variable, point, side = expr.args

        def build(expander: ComponentExpander) -> Tensor:
            approach = sp.Tuple(variable, expander.scalar(point), _SIDES[str(side)])
            return (
                expander.tensor(body).in_fixed_frames([variable]).map(lambda value: Approach(value, approach))
            )

        return self._inside([variable], build)

    def _piecewise(self, expr: sp.Piecewise) -> Tensor:
        fields = [value for value, _ in expr.args if value is not ZERO]
        parts = dict(zip(fields, tensors.aligned([*map(self.tensor, fields)]), strict=True))
        model = parts[fields[0]]

        def component(index: tuple[int, ...]) -> sp.Expr:
            pairs = (
                call(
                    type(pair), ZERO if pair.expr is ZERO else parts[pair.expr][index], self.scalar(pair.cond)
                )
                for pair in expr.args
            )
            return call(sp.Piecewise, *pairs)

        return Tensor.collect(model.frames, ((index, component(index)) for index in model.indices))


def _refuse_moved_piecewise(body: sp.Expr) -> None:
    """Sum and Integral move a Piecewise outside everything else, even a Derivative, and so lose its δ."""
    if isinstance(body, sp.Piecewise):
        switching = frozenset().union(*(condition.free_symbols for _, condition in body.args))
        derivatives = (value.atoms(sp.Derivative) for value, _ in body.args)
        if (
            sum(any(switching.intersection(dict(d.variable_count)) for d in found) for found in derivatives)
            > 1
        ):
            raise Unsupported(
                "SymPy may have moved a Piecewise outside a Derivative in this sum or integral, which loses "
                "the δ of its jump. Write the cases with Heaviside"
            )
