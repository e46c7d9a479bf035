"""How fast a term grows or decays with its index, uniformly in its other symbols."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, reduce
from math import inf

import sympy as sp
from sympy import I

from ..._errors import Unsupported
from ...algebra.functions import (
    DEFINITIONS,
    ferrers_p,
    ferrers_q,
    holds_member,
    legendre_p,
    legendre_q,
    unfold,
)
from ...algebra.normal import NEGATIVE, Domain, Undefined, tidy, varies_freely
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Jet,
    Switch,
    add,
    call,
    contains,
    div,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    power,
    split_jet,
    sub,
    substitute,
)
from .growth import (
    BOUNDED,
    EXPONENTIAL,
    FACTORIAL,
    LINEAR,
    POWER,
    SUBEXPONENTIAL,
    Growth,
    decay_margin,
    dominant_growths,
    of_power,
    on_scales,
    product,
)
from .puiseux import LOGARITHM, NoEstimate, PuiseuxSeries, SeriesExpander, as_rational
from .singular_points import Singularity, magnitude
from .special_growth import (
    BESSEL,
    of_any_gamma,
    of_bessel,
    of_falling_reciprocal_gamma,
    of_gamma,
    of_hyper,
    of_legendre,
    of_legendre_off_cut,
    of_polynomial,
    with_rising_order,
)

_HALF = sp.S.Half
_WAVES = {sp.sin: I, sp.cos: I, sp.sinh: ONE, sp.cosh: ONE}
_BOUNDED_ON_THE_AXIS = (
    *(sp.sin, sp.cos, sp.sinc, sp.tanh, sp.sech, sp.atan, sp.acot, sp.erf, sp.erfc, sp.Si),
    *(sp.fresnels, sp.fresnelc),
)


class GrowthEstimator(SeriesExpander):
    """Bounds the growth of an expression with `index`.

    A `sharp` estimator follows each oscillation, at the price of more margins: J₀(xt) decays unless x = 0.
    """

    def __init__(
        self, index: sp.Symbol, domain: Domain, sharp: bool, inner: frozenset[sp.Symbol] = frozenset()
    ) -> None:
        super().__init__(index, domain, inner)
        self.sharp = sharp
        self._bounds: dict[sp.Expr, list[Growth]] = {}

    def bounds(self, expr: sp.Expr) -> list[Growth]:
        """Upper bounds: `expr` is a sum of parts, each of which grows no faster than one of these."""
        if expr not in self._bounds:
            try:
                self._bounds[expr] = dominant_growths(self._bounds_of(expr))
            except (Undefined, Unsupported):
                raise NoEstimate from None
        return self._bounds[expr]

    def _bounds_of(self, expr: sp.Expr) -> Iterable[Growth]:
        if expr is ZERO or expr is sp.nan:
            return []
        if self.large.isdisjoint(free(expr)):
            return [Growth()]
        if not (contains(expr, Switch) or holds_member(expr)) or not (expr.is_Add or expr.is_Mul):
            try:
                series = self.series(expr)
                if series.order == -inf:
                    return []
                if self.sharp or not series.margins or not self._is_bounded(expr):
                    return [
                        replace(
                            of_power(series.order, series.margins),
                            is_regular=self.depends_on_index_only(expr),
                        )
                    ]
            except NoEstimate:
                pass
        if expr.is_Add:
            return [growth for term in expr.args for growth in self.bounds(term)]
        if expr.is_Mul:
            return reduce(product, map(self.bounds, expr.args))
        if expr.is_Pow:
            return self._bounds_of_power(expr, *expr.args)
        if isinstance(expr, Switch):
            return [g * BOUNDED for branch in expr.args[1:] for g in self.bounds(branch)]
        if isinstance(expr, sp.Sum | sp.Integral):
            return self._bounds_of_binder(expr)
        if isinstance(expr, sp.conjugate | sp.re | sp.im | sp.Abs):
            return [growth * BOUNDED for growth in self.bounds(expr.args[0])]
        return self._or_bounded(expr, self._bounds_of_function)

    def _or_bounded(self, expr: sp.Expr, rule: Callable[[sp.Expr], list[Growth]]) -> list[Growth]:
        try:
            found = rule(expr)
        except NoEstimate:
            if self._is_bounded(expr):
                return [BOUNDED]
            raise
        is_costly = len(found) > 1 or any(growth.margins for growth in found)
        return [BOUNDED] if is_costly and not self.sharp and self._is_bounded(expr) else found

    def depends_on_index_only(self, expr: sp.Expr) -> bool:
        return free(expr) & self.large == {self.index}

    def _is_bounded(self, expr: sp.Expr) -> bool:
        function_call, domain = split_jet(expr)[0], self.domain
        if expr.func in _BOUNDED_ON_THE_AXIS:
            return domain.is_real(expr.args[0])
        if isinstance(expr, sp.exp):
            return domain.is_nonnegative(neg(domain.real_and_imaginary(expr.args[0])[0]))
        if expr.is_Pow and not domain.is_nonnegative(expr.exp):
            least = substitute(expr.base, {self.index: ZERO})
            is_apart = self.depends_on_index_only(expr) and domain.is_positive(least)
            return (
                is_apart and domain.is_real(expr.exp) and domain.is_nonnegative(tidy(sub(expr.base, least)))
            )
        if isinstance(function_call, sp.besselj | sp.jn):  # DLMF 10.14.1, and the recurrence for a derivative
            order, z = function_call.args
            is_whole = domain.is_integer(order) and (function_call.func is sp.besselj or order.is_nonnegative)
            is_smooth = is_whole or (domain.is_nonnegative(order) and expr is function_call)
            return bool(is_smooth and domain.is_real(z) and not split_jet(expr)[1][0])
        return False

    def _bounds_of_power(self, expr: sp.Expr, base: sp.Expr, exponent: sp.Expr) -> list[Growth]:
        if self.large.isdisjoint(free(exponent)) and self.domain.is_nonnegative(exponent):
            if exponent.is_Integer and exponent <= 4:
                return reduce(product, [self.bounds(base)] * int(exponent))
            found = [growth**exponent for growth in self.bounds(base)]
            return found if len(found) == 1 and exponent.is_Integer else [g * BOUNDED for g in found]
        if isinstance(base, sp.log) and exponent.is_negative and self.series(base.args[0]).order != 0:
            return [Growth(margins=self.leading(self.series(base.args[0]))[1], is_regular=False)]
        if isinstance(base, sp.gamma | sp.factorial) and exponent.is_Integer:
            with suppress(NoEstimate):
                return [of_falling_reciprocal_gamma(self, base) ** -exponent]
        if base == -1 and not self.depends_on_index_only(exponent) and self.domain.is_real(exponent):
            return [BOUNDED]
        return self._or_bounded(expr, lambda node: [self.exact_growth(node)])

    def _bounds_of_binder(self, expr: sp.Expr) -> list[Growth]:
        body, (variable, start, stop) = expr.args
        ends = start, stop
        domain = self.domain.over(variable, start, stop, steps=isinstance(expr, sp.Sum))
        large, length = self.large, BOUNDED
        if any(map(is_infinite, ends)):
            length = replace(SUBEXPONENTIAL, is_typical=True)
        elif not all(self.large.isdisjoint(free(end)) for end in ends):
            if any(self.series(end).order > 1 for end in ends):
                raise NoEstimate
            large, length = self.large | {variable}, of_power(1) * BOUNDED
        elif isinstance(expr, sp.Sum):
            length = Growth()
        found = shared_estimator(self.index, domain, self.sharp, self.inner | {variable}, large).bounds(body)
        # A frequency may vary over the range. What else does must be settled there.
        return [self._without(variable, growth, domain) * length for growth in found]

    def _without(self, variable: sp.Symbol, growth: Growth, domain: Domain) -> Growth:
        scales = dict(growth.scales)
        for scale, coefficient in growth.scales:
            if isinstance(scale, sp.Expr) and variable in free(scale):
                raise NoEstimate
            if variable in free(coefficient):
                scales[scale] = real = tidy(domain.real_and_imaginary(coefficient)[0])
                if variable in free(real):
                    if not domain.is_nonnegative(neg(real)):
                        raise NoEstimate
                    scales[scale] = ZERO
        if variable in free(growth.ratio):
            raise NoEstimate
        return (
            growth if scales == dict(growth.scales) else replace(growth, scales=on_scales(scales)) * BOUNDED
        )

    def _bounds_of_function(self, expr: sp.Expr) -> list[Growth]:
        if not isinstance(expr, sp.Function | Jet):
            raise NoEstimate
        function_call, orders = split_jet(expr)
        function, u = function_call.func, function_call.args[-1]
        if (unfolded := unfold(expr)) is not None:
            return self.bounds(unfolded[0])
        if any(orders[:-1]):
            raise NoEstimate
        if function in BESSEL:
            found = of_bessel(self, rising := with_rising_order(self, function_call), orders[-1])
            return found if rising is function_call else [growth * BOUNDED for growth in found]
        if function in (ferrers_p, ferrers_q):
            return of_legendre(self, function_call, orders[-1])
        if function in (legendre_p, legendre_q):
            return of_legendre_off_cut(self, function_call, orders[-1])
        if function in _WAVES:
            return [self.exponential(mul(sign, _WAVES[function], u)) for sign in (ONE, MINUS_ONE)]
        if function is sp.gamma and self._falls(u) and varies_freely(self.domain, u):
            # Its margins only keep off the poles, where the term has no value.
            return [replace(self.exact_growth(expr), margins=frozenset())]
        if function is sp.rf and self._falls(first := function_call.args[0]):
            return self.bounds(div(call(sp.gamma, add(first, u)), call(sp.gamma, first)))
        if function is sp.sinc:
            return self.bounds(div(call(sp.sin, u), u))
        if function is sp.erfc and self.domain.is_nonnegative(u):
            return [self.exponential(neg(power(u, 2))) * BOUNDED]
        if function is sp.harmonic and len(orders) == 1 and self._rises(u):
            return [of_power(LOGARITHM)]
        if function is sp.polygamma and function_call.args[0].is_Integer and self._rises(u):
            return [of_power(-function_call.args[0] if function_call.args[0] else LOGARITHM)]
        if function is sp.zeta and len(orders) == 1 and self._rises(u):
            return [BOUNDED]
        if function in (
            sp.chebyshevt,
            sp.chebyshevu,
            sp.gegenbauer,
            sp.jacobi,
            sp.laguerre,
            sp.assoc_laguerre,
            sp.hermite,
        ):
            return of_polynomial(self, function_call)
        if function is sp.hyper:
            return of_hyper(self, function_call)
        if function in DEFINITIONS:
            symbols, definition = DEFINITIONS[function]
            return self.bounds(substitute(definition, {symbols[0]: u}))
        return [self.exact_growth(expr)]

    def _falls(self, expr: sp.Expr) -> bool:
        return self.depends_on_index_only(expr) and self.domain.sign(self.linear_rate(expr)) == NEGATIVE

    def _rises(self, expr: sp.Expr) -> bool:
        return self.domain.is_positive(self.linear_rate(expr))

    def exact_growth(self, expr: sp.Expr) -> Growth:
        """The growth from below as well as from above, as a divisor needs it."""
        if self.large.isdisjoint(free(expr)):
            return Growth(margins=self.margins_avoiding(Singularity(expr)))
        if not (expr.is_Mul or isinstance(expr, sp.exp)):
            try:
                series = self.series(expr)
                return of_power(series.order, self.leading(series)[1])
            except NoEstimate:
                pass
        if expr.is_Mul:
            return reduce(Growth.__mul__, map(self.exact_growth, expr.args))
        if expr.is_Add:
            return self._size_of_sum(expr)
        if expr.is_Pow:
            return self._size_of_power(*expr.args)
        if isinstance(expr, sp.exp):
            return self.exponential(expr.args[0])
        if isinstance(expr, Switch):
            if all(branch.is_Rational and branch != 0 for branch in expr.args[1:]):
                return BOUNDED
            branch, margins = self.branch_of(expr)
            return self.exact_growth(branch) * Growth(margins=margins)
        return self._size_of_function(expr)

    def _size_of_function(self, expr: sp.Expr) -> Growth:
        if not isinstance(expr, sp.Function | Jet):
            raise NoEstimate
        function_call, orders = split_jet(expr)
        function, first, u = function_call.func, function_call.args[0], function_call.args[-1]
        if (unfolded := unfold(expr)) is not None:
            return self.exact_growth(unfolded[0])
        if function in BESSEL and not orders[0]:
            parts = of_bessel(self, function_call, orders[-1])
            for part in parts:
                if (
                    size := self._dominant(part, [other for other in parts if other is not part])
                ) is not None:
                    return size
        if isinstance(expr, Jet):
            raise NoEstimate
        if function is sp.gamma:
            return of_any_gamma(self, u)
        if function is sp.factorial2:
            half = mul(_HALF, u)
            return self.exact_growth(power(sp.Integer(2), half)) * of_gamma(self, add(half, ONE)) * BOUNDED
        if function is sp.rf:
            return of_gamma(self, add(first, u)) * of_gamma(self, first) ** MINUS_ONE
        if function is sp.ff:
            return self.exact_growth(mul(call(sp.binomial, first, u), call(sp.gamma, add(u, ONE))))
        if function is sp.binomial and self.large.isdisjoint(free(first)):
            alternating = self.exact_growth(power(MINUS_ONE, u))
            return alternating * of_gamma(self, sub(u, first)) * of_gamma(self, add(u, ONE)) ** MINUS_ONE
        if function is sp.binomial:
            below = of_gamma(self, add(u, ONE)) * of_gamma(self, tidy(add(first, neg(u), ONE)))
            return of_gamma(self, add(first, ONE)) * below**MINUS_ONE
        if function in DEFINITIONS:
            symbols, definition = DEFINITIONS[function]
            return self.exact_growth(substitute(definition, {symbols[0]: u}))
        raise NoEstimate

    def _size_of_power(self, base: sp.Expr, exponent: sp.Expr) -> Growth:
        domain = self.domain
        if self.large.isdisjoint(free(exponent)):
            size = self.exact_growth(base)
            if exponent.is_Integer or (domain.is_positive(base) and size.ratio is ONE):
                return size**exponent
            if not domain.is_real(exponent):
                raise NoEstimate
            return size**exponent * BOUNDED
        if self.large.isdisjoint(free(base)):
            slope = self.linear_rate(exponent) if self.series(exponent).order <= 1 else None
            if slope is None or not domain.is_real(slope):
                if not domain.is_positive(base):
                    raise NoEstimate
                return self.exponential(mul(exponent, call(sp.log, base)))
            turn = sp.pi if domain.sign(base) == NEGATIVE else call(sp.arg, base)
            phase = on_scales({} if domain.is_nonnegative(base) else {LINEAR: mul(I, slope, turn)})
            return Growth(phase, tidy(power(magnitude(base, domain), slope)))
        series, slope = self.series(base), self.linear_rate(exponent)
        coefficient, margins = self.leading(series)
        if not (domain.is_real(exponent) and series.below(series.order).order <= series.order - 1):
            raise NoEstimate
        order, offset = as_rational(series.order), self.series(exponent).terms.get(0, ZERO)
        scales = on_scales({FACTORIAL: mul(order, slope), POWER: mul(order, offset)})
        return Growth(scales, tidy(power(magnitude(coefficient, domain), slope)), False, margins)

    def linear_rate(self, expr: sp.Expr) -> sp.Expr:
        """The coefficient of the index, in an expression that is linear in it."""
        series = self.series(expr)
        if series.error > -inf or not set(series.terms) <= {0, 1}:
            raise NoEstimate
        return series.terms.get(1, ZERO)

    def exponential(self, u: sp.Expr) -> Growth:
        """The growth of exp u."""
        try:
            series: PuiseuxSeries | None = self.series(u)
        except NoEstimate:
            series = None
        if series is not None and series.error <= 0:
            scales = on_scales({(p, 0): c for p, c in series.terms.items() if p > 0})
            return Growth(scales, margins=series.margins, is_regular=series.error < 0)
        if self.domain.real_and_imaginary(u)[0] is ZERO:
            return BOUNDED
        if u.is_Add:
            return reduce(Growth.__mul__, map(self.exponential, u.args))
        # As in exp(−x cosh t), which outruns every other scale.
        fixed, moving = sp.sift(flattened(u), lambda f: self.large.isdisjoint(free(f)), binary=True)
        size = self.exact_growth(mul(*moving))
        is_alone = size.ratio is ONE and {scale for scale, _ in size.scales} <= {LINEAR, POWER}
        if not (is_alone and self.domain.is_positive(size[LINEAR]) and self.domain.is_positive(mul(*moving))):
            raise NoEstimate
        if not self.domain.is_positive(neg(self.domain.real_and_imaginary(mul(*fixed))[0])):
            raise NoEstimate
        return Growth(on_scales({EXPONENTIAL: MINUS_ONE}), ONE, False, size.margins)

    def _size_of_sum(self, expr: sp.Expr) -> Growth:
        sizes = []
        for position, term in enumerate(expr.args):
            with suppress(NoEstimate):
                sizes.append(self.exact_growth(term))
                rest = self.bounds(add(*expr.args[:position], *expr.args[position + 1 :]))
                if (size := self._dominant(sizes[-1], rest)) is not None:
                    return size
        # A Mie coefficient's denominator: products of Bessel functions whose leading terms may cancel.
        rates = {(frozenset(s for s in size.scales if s[0] != POWER), size.ratio) for size in sizes}
        if len(sizes) == len(expr.args) and len(rates) == 1 and contains(expr, *BESSEL):
            return sizes[0] * replace(SUBEXPONENTIAL, is_typical=True) ** MINUS_ONE
        raise NoEstimate

    def _dominant(self, size: Growth, others: list[Growth]) -> Growth | None:
        """The size of a sum, if one term of it outgrows the others."""
        ratios = [other * size**MINUS_ONE for other in others]
        if any(decay_margin(ratio, self.domain) is not ONE for ratio in ratios):
            return None
        return reduce(Growth.__mul__, (replace(r, scales=frozenset(), ratio=ONE) for r in ratios), size)


@lru_cache(maxsize=2**5)
def shared_estimator(
    index: sp.Symbol, domain: Domain, sharp: bool, inner: frozenset[sp.Symbol], large: frozenset[sp.Symbol]
) -> GrowthEstimator:
    """The components of a field, and their derivatives, have most factors in common, and so their bounds."""
    estimator = GrowthEstimator(index, domain, sharp, inner)
    estimator.large = large
    return estimator
