"""Bound the error of an approximation over one box, in whichever way of writing it gives the least bound."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

import sympy as sp
from flint import acb, arb, fmpq

from ...algebra.functions import ELEMENTARY, evaluated
from ...algebra.normal import Undefined, factorise, rational, terms_of
from ...algebra.tree import BINDERS, ONE, ZERO, contains, free, mul, ordered, power, sub, substitute, walk
from ...numerics.balls import log2, midpoint_modulus
from .enclosure import Enclosure
from .expansions import (
    ExponentialSum,
    expanded,
    for_large_arguments,
    for_small_arguments,
    unfolded,
    without_derivatives,
)
from .taylor import TaylorForm, range_of

Sides = Sequence[tuple[sp.Expr, sp.Expr]]
# Exponents, each with the form of its amplitude.
_Terms = list[tuple[sp.Expr, TaylorForm]]

# Arbitrary: an argument is large above the first of these, and is near a value within the second.
_LARGE, _NEAR = 8, 1
# Arbitrary: waves are taken together while their exponents differ by less than this over the box.
_COHERENT = 2
# Arbitrary: the most rewritings that are kept, and the largest denominator of a point that is expanded about.
_MAX_REWRITINGS, _MAX_DENOMINATOR = 200, 12
_WAVES = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)
_POWER_SERIES = (sp.besselj, sp.besseli, sp.jn, sp.sinc, sp.Si)


class _ErrorFormula(NamedTuple):
    """For each component, the left side and the error, both divided by `scale`."""

    lefts: list[ExponentialSum]
    errors: list[ExponentialSum]
    scale: sp.Expr = ONE


class ErrorBound:
    """Bounds |left − right| against its tolerance: as written, or expanded for large or small arguments."""

    def __init__(self, sides: Sides, rtol: fmpq, atol: fmpq) -> None:
        self.rtol, self.atol = rtol, atol
        self._sides = [(unfolded(left), unfolded(right)) for left, right in sides]
        self._plain = _ungrouped([(left, sub(left, right)) for left, right in self._sides])
        self._explicit = [
            (without_derivatives(left), without_derivatives(right)) for left, right in self._sides
        ]
        self._rewritings: dict[tuple[object, ...], list[_ErrorFormula]] = {}
        self._candidates = list(_functions(self._explicit))

    def excess(self, box: Enclosure, first: int, alone: bool) -> tuple[float, int]:
        """The binary logarithm of a bound on the error over what is allowed, or 0 where that holds.

        Also the number of the method that gave it. The method `first` is tried first, or `alone`.
        """
        methods = (lambda _: [self._plain], self._large, self._small)
        least, best = math.inf, first
        for number in sorted(range(len(methods)), key=lambda number: number != first):
            for rewriting in methods[number](box):
                if (excess := self._excess(rewriting, box)) < least:
                    least, best = excess, number
                if least <= 0:
                    return least, best
            if alone and least < math.inf:
                break
        return least, best

    def _rewriting(
        self, key: tuple[object, ...], write: Callable[[], list[_ErrorFormula]]
    ) -> list[_ErrorFormula]:
        if key not in self._rewritings and len(self._rewritings) < _MAX_REWRITINGS:
            try:
                self._rewritings[key] = write()
            except Undefined:
                self._rewritings[key] = []
        return self._rewritings.get(key, [])

    def _large(self, box: Enclosure) -> list[_ErrorFormula]:
        """The expansion for the arguments that are large on this box, if there are any."""
        large = {node: lead for node in self._candidates if (lead := _leading(node, box)) is not None}
        symbols = ordered(
            frozenset().union(*(free(lead) for n, lead in large.items() if n.func not in _WAVES))
        )
        large |= {symbol: symbol for symbol in symbols if box.ball(symbol).real > 0}

        def write() -> list[_ErrorFormula]:
            pairs = [(left, sub(left, right)) for left, right in self._explicit]
            lefts, errors = ([for_large_arguments(p[j], large, box) for p in pairs] for j in (0, 1))
            return [_ErrorFormula(lefts, errors)]

        return (
            self._rewriting(
                ("large", *large.items(), *(box.ball(lead).real.mid() > 0 for lead in large.values())), write
            )
            if large
            else []
        )

    def _small(self, box: Enclosure) -> list[_ErrorFormula]:
        """Expansions about a common zero or pole of the two sides, in which the common factor cancels."""
        fixed = {s: rational(v) for s, v in box.fixed.values.items() if s.is_integer and isinstance(v, fmpq)}
        sides = [(substitute(left, fixed), substitute(right, fixed)) for left, right in self._explicit]
        found = self._rewriting(("factored", *fixed.items()), lambda: _factored(sides, {}))
        for point in _simple_points(box):
            if centres := {
                n: a for n in _functions(sides) if (a := _expansion_point(n, box, point)) is not None
            }:
                key = ("expanded", frozenset(centres.items()), *fixed.items())
                found = self._rewriting(key, partial(_factored, sides, centres)) + found
        return found

    def _excess(self, rewriting: _ErrorFormula, box: Enclosure) -> float:
        lefts, errors = (
            [_grouped(waves, box) for waves in part] for part in (rewriting.lefts, rewriting.errors)
        )
        terms = [term for left in lefts for term in left if range_of(term[1]).is_finite()]
        # Everything is measured against the largest term of the left side.
        reference, amplitude = max(terms, key=lambda term: _log_size(term, box), default=(ZERO, acb(0)))
        scale = abs(box.ball(rewriting.scale)) * box.ball(_gap(reference, ZERO)).real.exp()
        least = self._compared(lefts, errors, reference, acb(1), scale, box)
        if least > 0 and self.rtol and not range_of(amplitude).contains(0):
            # A quotient varies far less than its parts do.
            inverse = box.power(amplitude, fmpq(-1))
            least = min(
                least,
                self._compared(lefts, errors, reference, inverse, scale * abs(range_of(amplitude)), box),
            )
        return least

    def _compared(
        self,
        lefts: list[_Terms],
        errors: list[_Terms],
        reference: sp.Expr,
        factor: TaylorForm,
        scale: arb,
        box: Enclosure,
    ) -> float:
        def moduli(terms: list[tuple[sp.Expr, TaylorForm]]) -> list[tuple[arb, arb]]:
            found = []
            for exponent, amplitude in terms:
                ball, growth = range_of(amplitude * factor), box.ball(_gap(exponent, reference)).real
                found.append(
                    (ball.abs_lower() * growth.lower().exp(), ball.abs_upper() * growth.upper().exp())
                )
            return found

        bounds = [sum((high for _, high in moduli(error)), arb(0)) for error in errors]
        if not all(bound.is_finite() for bound in bounds):
            return math.inf
        lowest = arb(0)
        for terms in map(moduli, lefts):
            for j, (low, _) in enumerate(terms):
                rest = low - sum((high for k, (_, high) in enumerate(terms) if k != j), arb(0))
                lowest = max(lowest, rest.lower()) if rest.is_finite() else lowest
        floor = self.atol / scale.upper() if scale.is_finite() and scale.upper() > 0 else arb(0)
        error, allowed = max(bound.upper() for bound in bounds), (self.rtol * lowest + floor).lower()
        if error <= allowed:
            return 0.0
        return max(log2(error / allowed), math.ulp(0)) if allowed > 0 else math.inf


def _ungrouped(pairs: Sides, scale: sp.Expr = ONE) -> _ErrorFormula:
    return _ErrorFormula([{ZERO: left} for left, _ in pairs], [{ZERO: error} for _, error in pairs], scale)


def _functions(sides: Sides) -> Iterator[sp.Expr]:
    nodes = walk(
        *(side for pair in sides for side in pair), enter=lambda n: not isinstance(n, (*BINDERS, sp.Product))
    )
    for node in nodes:
        if free(node) and (isinstance(node, sp.Function) or (node.is_Pow and not node.exp.is_Integer)):
            yield node


def _leading(node: sp.Expr, box: Enclosure) -> sp.Expr | None:
    """The argument of a function, if it is large; or the term that outweighs the rest under a root."""
    if not node.is_Pow:
        argument = node.args[-1]
        return argument if isinstance(argument, sp.Expr) and abs(box.ball(argument).mid()) > _LARGE else None
    if abs(node.exp) != sp.S.Half or not node.base.is_Add:
        return None
    sizes = {term: midpoint_modulus(box.ball(term)) for term in terms_of(node.base)}
    leading = max(sizes, key=sizes.__getitem__)
    return leading if sizes[leading] * (1 + 1 / _LARGE) > sum(sizes.values()) else None


@lru_cache(maxsize=2**10)
def _gap(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    return expanded(sub(first, second))


def _grouped(waves: ExponentialSum, box: Enclosure) -> list[tuple[sp.Expr, TaylorForm]]:
    """Merge the exponentials whose exponents differ little over the box, so that they can cancel."""
    groups: dict[sp.Expr, TaylorForm] = {}
    for exponent, amplitude in waves.items():
        for first in groups:
            gap = box.form(_gap(exponent, first))
            if range_of(gap).rad() < _COHERENT:
                groups[first] = groups[first] + box.form(amplitude) * box.exp(gap)
                break
        else:
            groups[exponent] = box.form(amplitude)
    return list(groups.items())


def _log_size(term: tuple[sp.Expr, TaylorForm], box: Enclosure) -> float:
    logarithm = float(box.ball(_gap(term[0], ZERO)).real.mid()) + math.log(2) * log2(
        abs(range_of(term[1]).mid())
    )
    return -math.inf if math.isnan(logarithm) else logarithm


def _simple_points(box: Enclosure) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """Values in the box at which something may vanish exactly: zeros, or else simple fractions."""
    balls = {symbol: box.ball(symbol).real for symbol in box.axes}
    zeros = {symbol: ZERO for symbol, ball in balls.items() if ball.contains(0)}
    yield zeros
    for symbol, ball in balls.items() if not zeros else ():
        if ball.rad() < 1 / _MAX_DENOMINATOR**2 and abs(ball) < _MAX_DENOMINATOR**2:
            for unit in (ONE, sp.pi):
                near = Fraction(float(ball.mid()) / float(unit)).limit_denominator(_MAX_DENOMINATOR)
                if near and ball.overlaps(box.ball(value := sp.Rational(near) * unit).real):
                    yield {symbol: value}


def _expansion_point(node: sp.Expr, box: Enclosure, point: dict[sp.Symbol, sp.Expr]) -> sp.Expr | None:
    """The value of its argument about which a function is expanded, if it is."""
    if node.func in _POWER_SERIES:
        return ZERO if abs(box.ball(node.args[-1])) < 2 * _NEAR else None
    if not (node.exp.is_Rational if node.is_Pow else node.func in ELEMENTARY and len(node.args) == 1):
        return None
    argument = node.args[0]
    ball = box.ball(argument)
    if not ball.rad() < _NEAR or contains(argument, *BINDERS):
        return None
    if ball.contains(0):
        return ZERO
    anchor = evaluated(substitute(argument, point))
    return None if free(argument).isdisjoint(point) or anchor.has(sp.zoo, sp.nan) else anchor


def _factored(sides: Sides, centres: dict[sp.Expr, sp.Expr]) -> list[_ErrorFormula]:
    """Factor the left side and the error, both with and without their common factor taken out."""
    pairs = [[for_small_arguments(side, centres) for side in pair] for pair in sides]
    parts = [[factorise(expr) for expr in (left, sub(left, right))] for left, right in pairs]
    powers = [dict(factors) for pair in parts for number, factors in pair if number != 0]
    common = {f: min(own.get(f, 0) for own in powers) for factors in powers for f in factors}

    def written(removed: dict[sp.Expr, int]) -> _ErrorFormula:
        def rest(number: sp.Expr, factors: list[tuple[sp.Expr, int]]) -> sp.Expr:
            own = dict(factors)
            return mul(number, *(power(f, own.get(f, 0) - removed.get(f, 0)) for f in {**own, **removed}))

        scale = mul(*(power(factor, count) for factor, count in removed.items()))
        return _ungrouped([(rest(*left), rest(*error)) for left, error in parts], scale)

    return [written(common), written({})] if any(common.values()) else [written({})]
