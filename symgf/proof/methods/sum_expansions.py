"""Expand a sum in `SMALL`: by its first terms where their order rises with the index, or term by term.

Both rest on a bound M tᵃᵏ⁺ᵇ for the term of index k, with M no larger than a geometric sequence. The orders a
and b are read from the term's structure, and M from its growth.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from math import ceil
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import POLYNOMIALS, ferrers_p, is_member, legendre_p, legendre_q, unfold
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Split, factorise, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Jet,
    Switch,
    add,
    call,
    free,
    is_infinite,
    jet,
    modulus,
    mul,
    neg,
    power,
    rewrite,
    split_jet,
    sub,
    substitute,
)
from ..asymptotics import BESSEL, SPHERICAL_BESSEL, Tail, of_node
from ..series import PLAIN, SMALL, Expander, Part, Series, as_fraction, bound_of, uniform_lead
from .goals import Lacks
from .ranges import Ranged
from .summands import EXPONENTIALS, GAMMAS, Finiteness, sensitivity, slope_in

# Arbitrary: the longest sum that is written out.
_MOST_TERMS = 24
_BOUNDED: Series = {PLAIN: Part({}, Fraction(0))}
_HALF = sp.S.Half
_PARTS = (sp.re, sp.im, sp.conjugate, sp.Abs)


class _Bound(NamedTuple):
    """O(size · t^(slope · k))."""

    slope: Fraction
    size: Series
    # After a factor that is free of k, each part is analytic in a root of t, on a disc that is too.
    is_regular: bool = True


def sum_expansion(series: Ranged, expander: Expander) -> Series:
    """The range has whole ends that do not move, and does not run backwards."""
    found = _by_orders(series, expander)
    return expander.term_by_term(series.node) if found is None else found


def _by_orders(series: Ranged, expander: Expander) -> Series | None:
    """None if it may go term by term."""
    start, stop, domain = series.start, series.stop, expander.domain
    is_finite = not (is_infinite(start) or is_infinite(stop))
    if is_finite and (last := tidy(sub(stop, start))).is_Integer and last < _MOST_TERMS:
        return expander.series(add(*(series.at(start + j) for j in range(last + 1))))
    if start is -sp.oo and stop is not sp.oo:
        return _by_orders(_reflected(series), expander)
    if start is -sp.oo or (is_finite and domain.is_nonnegative(stop) and tidy(add(start, stop)) is ZERO):
        halves = series._replace(start=ZERO), _reflected(series._replace(stop=MINUS_ONE))
        if not is_finite and all(_by_orders(half, expander) is None for half in halves):
            return None
        return expander.sum(*(sum_expansion(half, expander) for half in halves))
    index = series.variable
    series = series._replace(term=series.at(add(index, start)), start=ZERO, stop=stop - start)
    inside = series.inside(domain)
    series = series._replace(term=rewrite(series.term, partial(_with_natural_order, inside)))
    try:
        majorant, bounds = series.term, _Orders(index, inside, expander).bounds(series.term)
    except Unsupported:
        if is_finite:
            raise
        # The first term is written out in any case.
        later = series._replace(start=ONE).inside(domain)
        majorant = _with_plain_divisors(series.term, index, later, expander)
        bounds = _Orders(index, later, expander).bounds(majorant)
        if not all(bound.slope > 0 for bound in bounds):
            raise
    if bounds and all(bound.slope > 0 for bound in bounds):
        return _by_first_terms(series, majorant, bounds, expander)
    if series.term.is_Add and any(bound.slope > 0 for bound in bounds):
        return expander.sum(
            *(sum_expansion(series._replace(term=part), expander) for part in series.term.args)
        )
    if not is_finite:
        if not all(bound.is_regular for bound in bounds):
            raise Lacks("the limit may be taken under the sum: no bound on its terms is uniform")
        _require_uniform_convergence(series, expander)
    return None


def _with_plain_divisors(term: sp.Expr, index: sp.Symbol, inside: Domain, expander: Expander) -> sp.Expr:
    """Each part has the same size, but for a factor that is bounded."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not {index, SMALL} <= free(node):
            return node
        if node.is_Pow and node.exp.is_Integer and node.exp < 0:
            base = node.base.args[0] if isinstance(node.base, sp.Abs) else node.base
            expander.is_complete = False
            return power(uniform_lead(base, index, inside, expander), node.exp)
        is_product = node.is_Mul or (node.is_Pow and node.exp.is_Integer)
        return None if node.is_Add or is_product or isinstance(node, _PARTS) else node

    return rewrite(term, rule)


def _reflected(series: Ranged) -> Ranged:
    return series._replace(term=series.at(neg(series.variable)), start=-series.stop, stop=-series.start)


def _with_natural_order(domain: Domain, node: sp.Basic) -> sp.Expr | None:
    """DLMF 10.4.1–2, 10.27.1 and 10.27.3."""
    function_call, orders = split_jet(node) if isinstance(node, sp.Function | Jet) else (node, ())
    if function_call.func in BESSEL and function_call.func not in SPHERICAL_BESSEL and not orders[0]:
        order, z = function_call.args
        if domain.is_integer(order) and domain.is_nonnegative(neg(order)):
            sign = ONE if isinstance(function_call, sp.besseli | sp.besselk) else power(MINUS_ONE, order)
            return mul(sign, jet(call(function_call.func, neg(order), z), orders))
    return node if isinstance(node, Jet) else None


def _by_first_terms(series: Ranged, majorant: sp.Expr, bounds: list[_Bound], expander: Expander) -> Series:
    count = min(ceil(expander.depth / min(bound.slope for bound in bounds)), _MOST_TERMS)
    if is_infinite(series.stop):
        if not Tail(series.node, sp.oo, expander.domain).is_exponentially_bounded(majorant, SMALL):
            raise Lacks("the sum converges near that point")
    else:
        spares = [tidy(series.stop - j) for j in range(count)]
        count = next(
            (j for j, spare in enumerate(spares) if not expander.domain.is_nonnegative(spare)), count
        )
        expander.wanted += [
            Split(add(spare, ONE), (POSITIVE, NIL, NEGATIVE)) for spare in spares[count : count + 1]
        ]
    first = (expander.series(series.at(sp.Integer(j))) for j in range(count))
    rest = (expander.product(bound.size, {PLAIN: Part({}, bound.slope * count)}) for bound in bounds)
    return expander.sum(*first, *rest)


def _require_uniform_convergence(series: Ranged, expander: Expander) -> None:
    """On a complex disc about t = 0, so that Cauchy's estimate bounds the remainders together."""
    tail = Tail(series.node, sp.oo, expander.domain)

    def limit(expr: sp.Expr) -> sp.Expr:
        if (centre := expander.centre(expr)) is None:
            raise Lacks("the sum converges uniformly near that point")
        return centre

    is_mild = sensitivity(series.term, SMALL, series.variable, expander.domain) == 0
    if not tail.converges_in_the_limit(series.term, SMALL, limit, geometrically=not is_mild):
        raise Lacks("the sum converges uniformly near that point")


class _Orders:
    """Bounds on a term as t → 0⁺, which hold for all k ≥ 0 at once but for a factor that is free of t."""

    def __init__(self, index: sp.Symbol, inside: Domain, expander: Expander) -> None:
        self.index, self.inside, self.expander = index, inside, expander

    def bounds(self, expr: sp.Expr) -> list[_Bound]:
        """It is a sum of parts, each of which has one of these bounds."""
        if not self.expander.moves(expr):
            return [_Bound(Fraction(0), _BOUNDED)]
        if self.index not in free(expr):
            return [_Bound(Fraction(0), bound_of(self.expander.series(expr)))]
        if expr.is_Add:
            return self._merged([bound for term in expr.args for bound in self.bounds(term)])
        if expr.is_Mul:
            return reduce(self._product, map(self.bounds, expr.args))
        if expr.is_Pow:
            return self._of_power(*expr.args)
        if isinstance(expr, Switch) and expr == modulus(expr.args[0]):
            return self.bounds(call(sp.Abs, expr.args[0]))
        if isinstance(expr, _PARTS):
            bounds = self.bounds(expr.args[0])
            if all(self.expander.is_real_scale(scale) for bound in bounds for scale in bound.size):
                return [b._replace(is_regular=False) for b in bounds] if isinstance(expr, sp.Abs) else bounds
        elif isinstance(expr, sp.Function | Jet):
            unfolded = unfold(expr)
            return [self._of_function(expr)] if unfolded is None else self.bounds(unfolded[0])
        raise _no_bound()

    def _merged(self, bounds: list[_Bound]) -> list[_Bound]:
        groups = {slope: [b for b in bounds if b.slope == slope] for slope, _, _ in bounds}
        return [
            _Bound(slope, self.expander.sum(*(b.size for b in group)), all(b.is_regular for b in group))
            for slope, group in groups.items()
        ]

    def _product(self, first: list[_Bound], second: list[_Bound]) -> list[_Bound]:
        return self._merged(
            [
                _Bound(
                    a.slope + b.slope, self.expander.product(a.size, b.size), a.is_regular and b.is_regular
                )
                for a in first
                for b in second
            ]
        )

    def _of_power(self, base: sp.Expr, exponent: sp.Expr) -> list[_Bound]:
        if self.index not in free(base):
            if not self.expander.moves(exponent):
                return [self._raised(base, exponent)]
            if self._order(base) == 0 and self._is_bounded(exponent):
                return [_Bound(Fraction(0), _BOUNDED)]
        elif exponent.is_Integer and 0 < exponent <= _MOST_TERMS:
            return reduce(self._product, [self.bounds(base)] * int(exponent))
        elif exponent.is_Integer:
            factors = (self._of_divisor(f, count * exponent) for f, count in factorise(base)[1])
            return reduce(self._product, factors, [_Bound(Fraction(0), _BOUNDED)])
        raise _no_bound()

    def _of_divisor(self, factor: sp.Expr, exponent: sp.Integer) -> list[_Bound]:
        if exponent > 0 or not {self.index, SMALL} <= free(factor):
            return self.bounds(power(factor, exponent))
        if factor.is_Pow and self.index not in free(factor.base):
            return self._of_power(factor.base, mul(factor.exp, exponent))
        if isinstance(factor, sp.Function | Jet) and (unfolded := unfold(factor)) is not None:
            return self._of_power(unfolded[0], exponent)
        if isinstance(factor, sp.Function | Jet) and self._is_dominant_wave(*split_jet(factor)):
            node, derivatives = split_jet(factor)
            size = mul(exponent, sub(self._bessel_exponent(node), sp.Integer(derivatives[-1])))
            return [self._raised(node.args[1], size)._replace(is_regular=False)]
        if isinstance(factor, GAMMAS) and factor.func is not sp.polygamma:
            return [self._of_function(factor)]
        if factor.is_polynomial(self.index, SMALL):
            limit, leading = substitute(factor, {SMALL: ZERO}), sp.Poly(factor, self.index).LC()
            if self.inside.is_nonzero(limit) and self.inside.is_nonzero(substitute(leading, {SMALL: ZERO})):
                return [_Bound(Fraction(0), _BOUNDED)]
        raise _no_bound()

    def _is_dominant_wave(self, node: sp.Expr, derivatives: Sequence[int]) -> bool:
        """Y, H or K of a real order, near 0. Its leading term bounds it from below too."""
        if node.func not in BESSEL or BESSEL[node.func].is_recessive or derivatives[0]:
            return False
        order, z = node.args
        if self.index in free(z) or self.expander.moves(order) or not self.inside.is_real(order):
            return False
        return bool(self._order(z) > 0)

    def _inner_series(self, expr: sp.Expr) -> Series:
        """Of a base or an argument. Its further scales mix with those of the bound."""
        series = self.expander.series(expr)
        self.expander.is_complete &= set(series) <= {PLAIN}
        return series

    def _centre(self, expr: sp.Expr) -> sp.Expr | None:
        self._inner_series(expr)
        return self.expander.centre(expr)

    def _order(self, base: sp.Expr) -> sp.Rational:
        """The p for which it lies between two multiples of tᵖ."""
        lead = self.expander.leading(self._inner_series(base))
        if lead.scale != PLAIN or self.expander.logarithm in free(lead.coefficient):
            raise _no_bound()
        return sp.Rational(lead.power.numerator, lead.power.denominator)

    def _raised(self, base: sp.Expr, exponent: sp.Expr) -> _Bound:
        exponent = tidy(mul(self._order(base), exponent))
        slope = slope_in(exponent, self.index)
        if slope is None or not slope.is_Rational:
            raise _no_bound()
        scale, shift = self.expander.scale((), substitute(exponent, {self.index: ZERO}))
        return _Bound(as_fraction(slope), {scale: Part({}, shift)}, slope == 0)

    def _is_bounded(self, expr: sp.Expr) -> bool:
        """It is linear in k, with coefficients that have limits."""
        slope = slope_in(expr, self.index)
        parts = () if slope is None else (slope, substitute(expr, {self.index: ZERO}))
        return bool(parts) and all(self._centre(part) is not None for part in parts)

    def _of_function(self, expr: sp.Expr) -> _Bound:
        node, derivatives = split_jet(expr)
        *orders, u = node.args
        if isinstance(node, EXPONENTIALS) and self._is_bounded(u):
            return _Bound(Fraction(0), _BOUNDED)
        if isinstance(node, GAMMAS) and all(argument.is_polynomial(SMALL) for argument in node.args):
            is_mild = sensitivity(node, SMALL, self.index, self.inside) == 0
            if is_mild and Finiteness(self.inside, False).is_finite(substitute(node, {SMALL: ZERO})):
                return _Bound(Fraction(0), _BOUNDED)
        if self.index in free(u) or self.expander.moves(sp.Tuple(*orders)) or any(derivatives[:-1]):
            raise _no_bound()
        centre = self._centre(u)
        if node.func in BESSEL and centre is not None and self.expander.vanishes(centre):
            return self._raised(u, sub(self._bessel_exponent(node), sp.Integer(derivatives[-1])))._replace(
                is_regular=False
            )
        if centre is None and isinstance(node, legendre_q) and self._order(u) < 0:
            return self._raised(u, neg(add(orders[0], sp.Integer(1 + derivatives[-1]))))._replace(
                is_regular=False
            )
        if centre is None:
            return self._of_far_wave(node)
        offsets = (self.expander.centre(s.offset) for s in of_node(expr, self.inside))
        if all(offset is not None and not self.expander.vanishes(offset) for offset in offsets):
            for singularity in of_node(expr, self.inside):
                self.expander.require_nonzero(self.expander.centre(singularity.offset))
            if is_member(node.func) or node.func in POLYNOMIALS:
                return _Bound(Fraction(0), _BOUNDED)
        elif isinstance(node, ferrers_p) or (
            isinstance(node, legendre_p) and self.expander.vanishes(sub(centre, ONE))
        ):
            return self._raised(sub(ONE, power(u, 2)), self._ferrers_exponent(node, centre, derivatives[-1]))
        raise _no_bound()

    def _bessel_exponent(self, node: sp.Expr) -> sp.Expr:
        """Near 0 it is O(z to this power), but for a logarithm (DLMF 10.7.3, 10.7.4, 10.52.1–2)."""
        order, shift = node.args[0], _HALF if node.func in SPHERICAL_BESSEL else ZERO
        slope, domain = slope_in(order, self.index), self.inside
        if slope is None:
            raise _no_bound()
        if BESSEL[node.func].is_recessive:
            is_mirrored = slope.is_negative and not domain.is_nonnegative(order)
            return neg(order) if is_mirrored and domain.is_integer(add(order, shift)) else order
        self.expander.is_complete = False
        for size in (add(order, shift), neg(add(order, shift))):
            if domain.is_nonnegative(tidy(domain.real_and_imaginary(size)[0])):
                return neg(add(size, shift))
        raise _no_bound()

    def _ferrers_exponent(self, node: sp.Expr, centre: sp.Expr, derivatives: int) -> sp.Expr:
        """P is O(1 − x² to this power) at x = 1, and at −1 too for a whole degree (DLMF 14.3.1, 14.3.5)."""
        (degree, order, _), domain = node.args, self.inside
        is_harmonic = domain.is_integer(degree) and domain.is_integer(order) and domain.is_nonnegative(order)
        if not (is_harmonic or self.expander.vanishes(sub(centre, ONE))):
            raise _no_bound()
        size = order if domain.is_integer(order) and domain.is_nonnegative(order) else neg(order)
        return sub(mul(_HALF, size), sp.Integer(derivatives))

    def _of_far_wave(self, node: sp.Expr) -> _Bound:
        """A spherical Hankel function of whole order is a wave times a polynomial in 1/z (DLMF 10.49.6–7).

        At any real order Hankel's integral bounds each remainder of its expansion, but for a geometric
        factor, by the function at a fixed argument (Watson 1944, §7.2).
        """
        order, z = node.args[0], node.args[-1]
        is_polynomial = isinstance(node, sp.hn1 | sp.hn2 | sp.yn) and self.inside.is_integer(order)
        is_dominant = node.func in BESSEL and not BESSEL[node.func].is_recessive
        if not (is_polynomial or (is_dominant and self.inside.is_real(order) and self.inside.is_positive(z))):
            raise _no_bound()
        return _Bound(Fraction(0), bound_of(self.expander.series(call(node.func, ZERO, z))))


def _no_bound() -> Unsupported:
    return Unsupported("no bound is known on the terms of a sum near that point")
