"""Truncated Puiseux series: the first terms of an expression in falling powers of a large variable."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import inf

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import (
    DEFINITIONS,
    differentiate,
    evaluated,
    member_of,
    slope_by_recurrence,
    unfold,
)
from ...algebra.normal import NEGATIVE, NONNEGATIVE, POSITIVE, Domain, Undefined, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    Jet,
    Switch,
    add,
    call,
    contains,
    free,
    is_infinite,
    jet,
    mul,
    power,
    rebuild,
    split_jet,
    substitute,
)
from .singular_points import Singularity, is_shown_positive, of_node

Power = Fraction | float
# Arbitrary: the terms kept of a product, and the order of Taylor's formula.
_MAX_TERMS, _TAYLOR_ORDER = 6, 3
# Arbitrary: a power that bounds a logarithm.
LOGARITHM = Fraction(1, 10**12)
_slot = sp.Dummy("slot")
# The factor of (n − 1)! (2/z)ⁿ near z = 0. The spherical kinds have closed forms.
_POLES = {sp.bessely: -1 / sp.pi, sp.hankel1: -sp.I / sp.pi, sp.hankel2: sp.I / sp.pi, sp.besselk: sp.S.Half}
_POLES |= dict.fromkeys((sp.yn, sp.hn1, sp.hn2))


class NoEstimate(Exception):
    """No rule gives the behaviour of this expression."""


@dataclass(frozen=True)
class PuiseuxSeries:
    """Σ terms[p] nᵖ + O(n^error), uniformly near each point at which all the `margins` are positive."""

    terms: dict[Power, sp.Expr]
    error: Power = -inf
    margins: frozenset[sp.Expr] = frozenset()

    @property
    def order(self) -> Power:
        return max(self.terms, default=self.error)

    def __add__(self, other: "PuiseuxSeries") -> "PuiseuxSeries":
        terms = [*self.terms.items(), *other.terms.items()]
        return _collected(terms, max(self.error, other.error), self.margins | other.margins)

    def __mul__(self, other: "PuiseuxSeries") -> "PuiseuxSeries":
        terms = [(p + q, mul(a, b)) for p, a in self.terms.items() for q, b in other.terms.items()]
        error = max(self.order + other.error, other.order + self.error)
        return _collected(terms, error, self.margins | other.margins)

    def with_margins(self, margins: frozenset[sp.Expr]) -> "PuiseuxSeries":
        return PuiseuxSeries(self.terms, self.error, self.margins | margins)

    def below(self, order: Power) -> "PuiseuxSeries":
        return PuiseuxSeries({p: c for p, c in self.terms.items() if p < order}, self.error, self.margins)


def _collected(
    terms: list[tuple[Power, sp.Expr]], error: Power, margins: frozenset[sp.Expr]
) -> PuiseuxSeries:
    grouped = defaultdict(list)
    for exponent, coefficient in terms:
        if exponent > error and coefficient is not ZERO:
            grouped[exponent].append(coefficient)
    sums = {p: tidy(add(*parts)) if len(parts) > 1 else parts[0] for p, parts in grouped.items()}
    powers = sorted((p for p in sums if sums[p] is not ZERO), reverse=True)
    error = max([error, *powers[_MAX_TERMS:]])
    return PuiseuxSeries({p: sums[p] for p in powers[:_MAX_TERMS]}, error, margins)


def monomial(coefficient: sp.Expr, exponent: Power = 0) -> PuiseuxSeries:
    return PuiseuxSeries({} if coefficient is ZERO else {exponent: coefficient})


def as_rational(exponent: Power) -> sp.Rational:
    return sp.Rational(*exponent.as_integer_ratio())


class SeriesExpander:
    """Expands in `index`. The `inner` symbols range over a sum or an integral, so no margin may name them."""

    def __init__(self, index: sp.Symbol, domain: Domain, inner: frozenset[sp.Symbol] = frozenset()) -> None:
        self.index, self.domain, self.inner = index, domain, inner
        # Symbols that may be as large as the index, as the order of a harmonic is.
        self.large = frozenset([index])
        # Variables whose ends are examined apart, so that an expansion need not be uniform up to them.
        self.open_ranges: frozenset[sp.Symbol] = frozenset()
        self._memo: dict[sp.Expr, PuiseuxSeries | None] = {}

    def series(self, expr: sp.Expr) -> PuiseuxSeries:
        if expr not in self._memo:
            try:
                self._memo[expr] = self._series(expr)
            except (NoEstimate, Undefined, Unsupported):
                self._memo[expr] = None
        if (found := self._memo[expr]) is None:
            raise NoEstimate
        return found

    def margins_avoiding(self, singularity: Singularity) -> frozenset[sp.Expr]:
        """The margin that keeps clear of a singularity. None is needed if the domain already does."""
        if singularity.is_avoided(self.domain):
            return frozenset()
        if tidy(singularity.offset) is ZERO or not free(singularity.offset):
            raise NoEstimate
        return self.margins_for(singularity.margin(self.domain))

    def margins_for(self, margin: sp.Expr) -> frozenset[sp.Expr]:
        if is_shown_positive(margin, self.domain):
            return frozenset()
        if not free(margin) or not self.inner.isdisjoint(free(margin)):
            raise NoEstimate
        return frozenset([margin])

    def leading(self, series: PuiseuxSeries) -> tuple[sp.Expr, frozenset[sp.Expr]]:
        """The leading coefficient, and the margins within which it is not zero."""
        if not series.terms:
            raise NoEstimate
        coefficient = series.terms[series.order]
        return coefficient, series.margins | self.margins_avoiding(Singularity(coefficient))

    def _series(self, expr: sp.Expr) -> PuiseuxSeries:
        if self.large.isdisjoint(free(expr)):
            return monomial(expr)
        if expr.is_Symbol:
            return monomial(ONE, 1) if expr == self.index else PuiseuxSeries({}, 1)
        if expr.is_Add:
            return reduce(PuiseuxSeries.__add__, map(self.series, expr.args))
        if expr.is_Mul:
            return reduce(PuiseuxSeries.__mul__, map(self.series, expr.args))
        if expr.is_Pow and expr.exp.is_Rational:
            return self._power(expr.base, expr.exp)
        if isinstance(expr, Switch):
            branch, margins = self.branch_of(expr)
            return self.series(branch).with_margins(margins)
        if isinstance(expr, sp.Integral):
            return self._integral(expr)
        if isinstance(expr, sp.conjugate | sp.re | sp.im):
            inside = self.series(expr.args[0])
            return PuiseuxSeries(
                {p: call(expr.func, c) for p, c in inside.terms.items()}, inside.error, inside.margins
            )
        if isinstance(expr, sp.log) and (inside := self.series(expr.args[0])).order != 0:
            return PuiseuxSeries({}, LOGARITHM, self.leading(inside)[1])
        if (unfolded := unfold(expr)) is not None:
            return self.series(unfolded[0])
        if expr.func in (sp.tan, sp.cot, sp.sec, sp.csc, sp.coth, sp.csch):
            symbols, definition = DEFINITIONS[expr.func]
            return self.series(substitute(definition, {symbols[0]: expr.args[0]}))
        function_call = split_jet(expr)[0]
        has_pole = function_call.func in _POLES and function_call.args[0].is_Integer
        if has_pole and function_call.args[0] >= 0 and self.series(function_call.args[1]).order < 0:
            return self._near_pole(expr)
        if isinstance(expr, sp.Function | Jet) or expr.is_Pow:
            return self._function(expr)
        raise NoEstimate

    def branch_of(self, switch: Switch) -> tuple[sp.Expr, frozenset[sp.Expr]]:
        """The branch that a step takes for a large index, and the margins within which it does."""
        argument, below, _, above = switch.args
        coefficient, margins = self.leading(self.series(argument))
        if below != above and self.domain.sign(coefficient) not in (POSITIVE, NEGATIVE):
            raise NoEstimate
        return below if self.domain.sign(coefficient) == NEGATIVE else above, margins

    def _power(self, base: sp.Expr, exponent: sp.Rational) -> PuiseuxSeries:
        series = self.series(base)
        if exponent.is_Integer and 0 < exponent <= 2 * _MAX_TERMS:
            return reduce(PuiseuxSeries.__mul__, [series] * int(exponent))
        coefficient, margins = self.leading(series)
        front = power(coefficient, exponent)
        if not (exponent.is_Integer or self.domain.is_real(base)):
            # On the cut, the lower terms choose the side.
            side = self.domain.sign(self.domain.real_and_imaginary(base)[1])
            if self.domain.sign(coefficient) != NEGATIVE or side not in (POSITIVE, NEGATIVE):
                margins |= self.margins_avoiding(Singularity(coefficient, True))
            elif side == NEGATIVE:
                front = call(sp.conjugate, front)
        small = series.below(series.order) * monomial(power(coefficient, -1), -series.order)
        result = _taylor([sp.binomial(exponent, j) for j in range(_TAYLOR_ORDER)], small)
        scale = series.order * Fraction(exponent.p, exponent.q)
        return (result * monomial(front if free(front) else evaluated(front), scale)).with_margins(margins)

    def _function(self, expr: sp.Expr) -> PuiseuxSeries:
        """Taylor's formula, about the limits of its arguments."""
        function_call, orders = (expr, (0, 0)) if expr.is_Pow else split_jet(expr)
        arguments = list(function_call.args)
        moving = [slot for slot, a in enumerate(arguments) if not self.large.isdisjoint(free(a))]
        parts = {slot: self.series(arguments[slot]) for slot in moving}
        if any(part.order > 0 or part.error >= 0 for part in parts.values()):
            raise NoEstimate
        limits = [parts[slot].terms.get(0, ZERO) if slot in parts else a for slot, a in enumerate(arguments)]
        margins = frozenset().union(*(part.margins for part in parts.values()))
        # Those that the limit brings. A real limit of a complex argument is not safe from a cut.
        for singularity in of_node(expr, self.domain):
            if singularity.offset is ZERO or not self.large.isdisjoint(free(singularity.offset)):
                limit = self.series(singularity.offset).terms.get(0, ZERO)
                is_cut = singularity.has_cut and not self.domain.is_real(singularity.offset)
                if is_cut and self.domain.is_real(limit):
                    margins |= self.margins_for(limit)
                else:
                    margins |= self.margins_avoiding(Singularity(limit, is_cut))
        small = reduce(PuiseuxSeries.__add__, (part.below(0) for part in parts.values()))
        if len(moving) > 1 or function_call.func in (sp.Abs, sp.arg, sp.sign):
            error = max(part.below(0).order for part in parts.values())
            return PuiseuxSeries({0: jet(rebuild(function_call, limits), orders)}, error, margins)
        limit, limits[moving[0]] = limits[moving[0]], _slot
        template, coefficients = jet(rebuild(function_call, limits), orders), []
        for j in range(_TAYLOR_ORDER):
            value = substitute(template, {_slot: limit})
            coefficients.append(mul(1 / sp.factorial(j), value if free(limit) else _at_a_number(value)))
            template = differentiate(template, _slot)
        return _taylor(coefficients, small).with_margins(margins)

    def _near_pole(self, expr: sp.Expr) -> PuiseuxSeries:
        """The leading term of a singular Bessel function of integer order (DLMF 10.7.4, 10.30.2, 10.49)."""
        function_call = split_jet(expr)[0]
        function, (order, z) = function_call.func, function_call.args
        if expr is not function_call:
            return self.series(member_of(function).at(slope_by_recurrence(function), function_call.args))
        if _POLES[function] is None:
            return self.series(substitute(sp.expand_func(function(order, _slot)), {_slot: z}))
        argument = self.series(z)
        if order == 0:
            return PuiseuxSeries({}, LOGARITHM, self.leading(argument)[1])
        pole = self.series(mul(_POLES[function], sp.factorial(order - 1), 2**order, power(z, -order)))
        return pole + PuiseuxSeries({}, pole.order + argument.order)

    def _integral(self, expr: sp.Integral) -> PuiseuxSeries:
        body, (variable, *ends) = expr.args
        if any(is_infinite(end) or not self.large.isdisjoint(free(end)) for end in ends):
            raise NoEstimate
        domain = self.domain.over(
            variable, ends[0], ends[1], signs=POSITIVE if variable in self.open_ranges else NONNEGATIVE
        )
        inside = SeriesExpander(self.index, domain, self.inner | {variable})
        inside.large, inside.open_ranges = self.large, self.open_ranges
        series = inside.series(body)
        terms = {p: call(sp.Integral, c, expr.args[1]) for p, c in series.terms.items()}
        return PuiseuxSeries(terms, series.error, series.margins)


def _at_a_number(value: sp.Expr) -> sp.Expr:
    """Evaluate a constant, so that sin π is 0. A derivative of a special function is left as it is."""
    if contains(value, Jet):
        return value
    result = evaluated(value)
    if result.has(sp.nan, sp.zoo, sp.oo):
        raise NoEstimate
    return result


def _taylor(coefficients: list[sp.Expr], small: PuiseuxSeries) -> PuiseuxSeries:
    result, term = PuiseuxSeries({}, len(coefficients) * small.order), monomial(ONE)
    for coefficient in coefficients:
        result, term = result + term * monomial(coefficient), term * small
    return result.with_margins(small.margins)
