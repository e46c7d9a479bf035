"""The leading behaviour of a summand or an integrand at one end of its range, as terms exp(iωt) t^p.

It only guides the choice of samples. A term too many costs a sample, and nothing is proved with it.
"""

import math
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.balls import Evaluator
from ...algebra.functions import differentiate, ferrers_p, ferrers_q, is_member, unfold
from ...algebra.normal import tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    Switch,
    add,
    call,
    contains,
    div,
    flattened,
    free,
    is_infinite,
    mul,
    split_jet,
    sub,
    substitute,
    walk,
)
from ...numerics.balls import log2, midpoint_modulus

# Arbitrary: slopes are taken this far out, or this near a finite end, in place of their limits.
FAR = sp.Integer(10) ** 40
# Arbitrary: the most terms that are followed, and the harmonics of a periodic function that is no sinusoid.
_MAX_TERMS, _HARMONICS = 600, 4
# Arbitrary: a power or a product with more factors than this keeps only its extreme frequencies.
_MAX_FACTORS = 6

_HALF = sp.S.Half
# For a large argument u: the multiples of u in the phase, and the power of u.
_BOTH, _REAL, _DECAYING = (ONE, -ONE), (sp.I, -sp.I), (sp.I,)
_AT_INFINITY = {
    **dict.fromkeys((sp.sin, sp.cos), (_BOTH, ZERO)),
    **dict.fromkeys((sp.tan, sp.cot, sp.sec, sp.csc), ((*_BOTH, 2 * ONE, -2 * ONE), ZERO)),
    **dict.fromkeys((sp.sinc, sp.Ci, sp.jn, sp.yn), (_BOTH, -ONE)),
    **dict.fromkeys((sp.besselj, sp.bessely), (_BOTH, -_HALF)),
    **dict.fromkeys((sp.sinh, sp.cosh), (_REAL, ZERO)),
    **dict.fromkeys((sp.sech, sp.csch), (_DECAYING, ZERO)),
    sp.Si: ((ZERO, *_BOTH), ZERO),
    sp.exp: ((-sp.I,), ZERO),
    sp.hankel1: ((ONE,), -_HALF),
    sp.hankel2: ((-ONE,), -_HALF),
    sp.hn1: ((ONE,), -ONE),
    sp.hn2: ((-ONE,), -ONE),
    sp.besseli: (_REAL, -_HALF),
    sp.besselk: (_DECAYING, -_HALF),
}
# For a small argument u, or a large order ν, a Bessel function goes as (u/ν) to this multiple of ν.
_OF_ORDER = {
    **dict.fromkeys((sp.besselj, sp.jn, sp.besseli), ONE),
    **dict.fromkeys((sp.bessely, sp.yn, sp.besselk, sp.hankel1, sp.hankel2, sp.hn1, sp.hn2), -ONE),
}
# Of a large degree n, these go as cos(n acos x).
_OSCILLATING_IN_DEGREE = (ferrers_p, ferrers_q, sp.chebyshevt, sp.chebyshevu, sp.gegenbauer, sp.jacobi)


class WaveTerm(NamedTuple):
    """exp(i frequency t) t^power. Near a finite end, t is the reciprocal of the distance from it."""

    frequency: sp.Expr
    power: sp.Expr


_CONSTANT = [WaveTerm(ZERO, ZERO)]


class EndBehaviour:
    """The leading terms of expressions at one end of a range, for which `place` stands.

    `reference` has a typical value for every other symbol.
    """

    def __init__(self, variable: sp.Symbol, place: sp.Expr, reference: Evaluator) -> None:
        self.variable, self.place, self.reference = variable, place, reference
        # Of the single factors that have been met.
        self.rates: list[sp.Expr] = []

    def terms(self, expr: sp.Expr) -> list[WaveTerm]:
        if self.variable not in free(expr):
            return _CONSTANT
        if self._is_algebraic(expr):
            return [WaveTerm(ZERO, self._order(expr))]
        if expr.is_Add or isinstance(expr, Switch):
            parts = expr.args if expr.is_Add else (expr.args[1], expr.args[3])
            steps = [] if expr.is_Add else self._harmonics(self.terms(expr.args[0]))
            return _product(
                _distinct(term for part in parts for term in self.terms(part)), steps or _CONSTANT
            )
        if expr.is_Mul:
            return self._multiplied([*map(self.terms, flattened(expr))])
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, sp.Sum | sp.Integral | sp.Product):
            return self._binder(expr)
        function_call = split_jet(expr)[0]
        unfolded = unfold(function_call) if isinstance(function_call, sp.Function) else None
        return self.terms(unfolded[0]) if unfolded else self._function(function_call)

    def _multiplied(self, factors: list[list[WaveTerm]]) -> list[WaveTerm]:
        """The terms of a product. Of many factors, the slower contribute only their extreme frequencies."""
        if sum(len(terms) > 1 for terms in factors) <= _MAX_FACTORS:
            return reduce(_product, factors)

        def frequency(term: WaveTerm) -> float:
            return complex(self.reference.ball(term.frequency)).real

        factors = sorted(factors, key=lambda terms: -max(abs(frequency(term)) for term in terms))
        fast, slow = factors[: _MAX_FACTORS // 2], factors[_MAX_FACTORS // 2 :]
        extremes = ([choose(terms, key=frequency) for terms in slow] for choose in (min, max))
        return reduce(_product, fast, _distinct(WaveTerm(*map(add, *terms)) for terms in extremes))

    def _is_algebraic(self, expr: sp.Expr) -> bool:
        return all(
            node.is_Symbol or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Rational)
            for node in walk(expr, enter=lambda node: self.variable in free(node))
            if self.variable in free(node)
        )

    def _at_end(self, expr: sp.Expr) -> sp.Expr:
        return substitute(expr, {self.variable: self.place})

    def _order(self, expr: sp.Expr) -> sp.Expr:
        """The power of t that its size shows, to the nearest sixth."""
        if contains(expr, sp.Sum, sp.Integral, sp.Product):
            return ZERO
        exponent = log2(midpoint_modulus(self.reference.ball(self._at_end(expr)))) / math.log2(FAR)
        return sp.Rational(round(6 * exponent), 6) if abs(exponent) < _MAX_TERMS else ZERO

    def _derivative_at_end(self, expr: sp.Expr) -> sp.Expr:
        return self._at_end(differentiate(expr, self.variable))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> list[WaveTerm]:
        if self.variable in free(exponent):
            phase = mul(exponent, sp.pi if base == -1 else div(call(sp.log, base), sp.I))
            return (
                [WaveTerm(self._derivative_at_end(phase), ZERO)] if self._order(exponent) > 0 else _CONSTANT
            )
        terms = self.terms(base)
        if exponent.is_Integer and 0 < exponent <= _MAX_FACTORS:
            return reduce(_product, [terms] * int(exponent))
        terms = self._dominant(terms)
        is_count = exponent.is_integer and not exponent.is_negative
        if len(terms) > 1 and not is_count:
            return [
                WaveTerm(term.frequency, mul(exponent, terms[0].power)) for term in self._harmonics(terms)
            ]
        return [WaveTerm(mul(exponent, term.frequency), mul(exponent, term.power)) for term in terms]

    def _dominant(self, terms: list[WaveTerm]) -> list[WaveTerm]:
        def growth(term: WaveTerm) -> tuple[float, float]:
            frequency, power = (complex(self.reference.ball(part)) for part in term)
            is_leftward = self.reference.ball(self.place).real < 0
            return round(frequency.imag * (1 if is_leftward else -1), 9), round(power.real, 9)

        greatest = max(map(growth, terms))
        return [term for term in terms if growth(term) == greatest] or terms

    def _harmonics(self, terms: list[WaveTerm]) -> list[WaveTerm]:
        """The harmonics of a nonlinear function of these terms. Empty if they do not oscillate."""
        leading = self._dominant(terms)
        rates = [term.frequency for term in leading if term.frequency is not ZERO and len(leading) > 1]
        multiples = map(sp.Integer, range(-_HARMONICS, _HARMONICS + 1))
        return _distinct(WaveTerm(mul(multiple, rate), ZERO) for multiple in multiples for rate in rates)

    def _binder(self, expr: sp.Expr) -> list[WaveTerm]:
        body, (index, start, stop) = expr.args

        def at(value: sp.Expr) -> list[WaveTerm]:
            return self.terms(substitute(body, {index: value}))

        def between(first: sp.Expr, last: sp.Expr) -> list[WaveTerm]:
            inner = EndBehaviour(
                self.variable, self.place, self.reference.bind(index, self.reference.value(first))
            )
            ranges = sp.Tuple(index, first, last)
            return [WaveTerm(*(_summed(part, ranges) for part in term)) for term in inner.terms(body)]

        ends = [end for end in (start, stop) if not is_infinite(end)]
        if not isinstance(expr, sp.Product) or len(ends) < 2:
            return _distinct(term for end in ends for term in at(end)) or _CONSTANT
        if (count := tidy(sub(stop, start))).is_Integer and 0 <= count < _MAX_FACTORS:
            return reduce(_product, (at(add(start, sp.Integer(j))) for j in range(count + 1)))
        # The fastest factor, which is the first or the last, against all the others.
        return _distinct(
            (
                *_product(at(start), between(add(start, ONE), stop)),
                *_product(between(start, sub(stop, ONE)), at(stop)),
            )
        )

    def _function(self, expr: sp.Expr) -> list[WaveTerm]:
        function, arguments = expr.func, expr.args
        if (factorials := _as_factorials(expr)) is not None:
            return reduce(_product, (self._factorial(*item) for item in factorials))
        if not all(isinstance(argument, sp.Expr) for argument in arguments):
            return _CONSTANT
        first, last = arguments[0], arguments[-1]
        if len(arguments) > 1 and self.variable in free(first) and self._order(first) > 0:
            if function in _OSCILLATING_IN_DEGREE:
                angle = last.args[0] if isinstance(last, sp.cos) else call(sp.acos, last)
                return [WaveTerm(self._derivative_at_end(mul(sign, first, angle)), -_HALF) for sign in _BOTH]
            if function in _OF_ORDER:
                phase = mul(
                    _OF_ORDER[function], first, call(sp.log, div(mul(sp.E, last), mul(2 * ONE, first)))
                )
                return [WaveTerm(div(self._derivative_at_end(phase), sp.I), -_HALF)]
        order = self._order(last)
        if function in _AT_INFINITY and order > 0:
            multiples, power = _AT_INFINITY[function]
            self.rates.append(self._derivative_at_end(last))
            return [
                WaveTerm(tidy(_times(m, self._derivative_at_end(last))), mul(power, order)) for m in multiples
            ]
        if function in _OF_ORDER and order < 0:
            return [WaveTerm(ZERO, mul(_OF_ORDER[function], first, order))]
        power = ZERO if is_member(function) else self._order(expr)
        return _product(self._harmonics(self.terms(last)) or _CONSTANT, [WaveTerm(ZERO, power)])

    def _factorial(self, argument: sp.Expr, sign: sp.Expr) -> list[WaveTerm]:
        """Stirling's formula, of an argument that is linear."""
        if self.variable not in free(argument) or self._order(argument) <= 0:
            return _CONSTANT
        slope = self._derivative_at_end(argument)
        rate = mul(sign, slope, call(sp.log, mul(slope, self.place)))
        offset = sub(self._at_end(argument), mul(slope, self.place))
        return [WaveTerm(div(rate, sp.I), mul(sign, add(offset, _HALF)))]


def _times(multiple: sp.Expr, slope: sp.Expr) -> sp.Expr:
    """multiple · slope, as a quotient in which the factors i cancel."""
    return div(mul(sp.I * multiple, slope), sp.I) if multiple.is_imaginary else mul(multiple, slope)


def _as_factorials(expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """The argument and the power of each factorial in it."""
    first, last = expr.args[0], expr.args[-1]
    if isinstance(expr, sp.factorial | sp.gamma):
        return [(first if isinstance(expr, sp.factorial) else sub(first, ONE), ONE)]
    if isinstance(expr, sp.rf):
        return [(add(first, last, -ONE), ONE), (sub(first, ONE), -ONE)]
    if isinstance(expr, sp.binomial):
        return [(first, ONE), (last, -ONE), (sub(first, last), -ONE)]
    return None


def _summed(expr: sp.Expr, ranges: sp.Tuple) -> sp.Expr:
    index, first, last = ranges
    if index not in free(expr):
        return mul(add(sub(last, first), ONE), expr)
    return call(sp.Sum, expr, ranges)


def _distinct(terms: Iterable[WaveTerm]) -> list[WaveTerm]:
    found = list(dict.fromkeys(WaveTerm(*map(tidy, term)) for term in terms))
    if len(found) > _MAX_TERMS:
        raise Unsupported("a sum or an integral has too many frequencies to follow")
    return found


def _product(first: list[WaveTerm], second: list[WaveTerm]) -> list[WaveTerm]:
    return _distinct(WaveTerm(*map(add, a, b)) for a in first for b in second)
