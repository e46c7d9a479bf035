"""Distributions, by what they do to test functions: a derivative is moved onto the test, and δ samples it."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise

import sympy as sp
from mpmath import mp
from mpmath.calculus.quadrature import GaussLegendre

from .functions import Number, Undefined, real
from .values import Values, cleaned, slope, total

Function = Callable[[Number], Number]
Rule = Callable[[Function, Number, Number], Number]

_GAUSS = GaussLegendre(mp)
# Over so short a span, a few nodes integrate an analytic function to the working precision.
_HALF_WIDTH = 2.0**-36


def about(values: Values, expr: sp.Basic, x: sp.Symbol, places: list[Number]) -> Number:
    """`expr` against a narrow, lopsided bump about the point's x. It sees δ up to its third derivative."""
    centre = values(x)

    def bump(at: Number) -> Number:
        s = (at - centre) / _HALF_WIDTH
        return (1 - s * s) ** 4 * (3 + s)

    span = centre - _HALF_WIDTH, centre + _HALF_WIDTH
    return _Pairing(values, x, span, [centre, *places], _by_few_nodes, vanishes_at_ends=True)(expr, bump)


def integral(values: Values, body: sp.Basic, x: sp.Symbol, start: Number, stop: Number) -> Number:
    if start >= stop:
        return -integral(values, body, x, stop, start) if start > stop else mp.zero
    places = singular_places(values, body, x)
    return _Pairing(values, x, (start, stop), places, _adaptively, False)(body, lambda _: mp.one)


def _by_few_nodes(function: Function, start: Number, stop: Number) -> Number:
    nodes = _GAUSS.get_nodes(-1, 1, 2 + max(1, (mp.dps // 70).bit_length()), mp.prec)
    middle, half = (start + stop) / 2, (stop - start) / 2
    return half * total(weight * function(middle + half * node) for node, weight in nodes)


def _adaptively(function: Function, start: Number, stop: Number) -> Number:
    sizes = [-mp.inf]

    def watched(x: Number) -> Number:
        value = function(x)
        sizes.append(mp.mag(value))
        return value

    method = "gauss-legendre" if mp.isfinite(stop - start) else "tanh-sinh"
    value, error = mp.quad(watched, [start, stop], method=method, error=True, maxdegree=7)
    if mp.mag(error) > max(0, *sizes) - mp.prec // 2:
        raise Undefined
    return cleaned(value, max(sizes))


class _Pairing:
    def __init__(
        self,
        values: Values,
        x: sp.Symbol,
        span: tuple[Number, Number],
        places: list[Number],
        rule: Rule,
        vanishes_at_ends: bool,
    ) -> None:
        self.values, self.x, self.rule = values, x, rule
        self.ends = [] if vanishes_at_ends else list(zip(span, (-1, 1), strict=True))
        self.places = _distinct(place for place in places if span[0] <= place <= span[1])
        self.pieces = list(pairwise(_distinct([*span, *self.places])))
        self.span = span

    def __call__(self, expr: sp.Basic, test: Function) -> Number:
        if not expr.has(sp.DiracDelta, sp.Derivative):
            function = self.values.along(expr, self.x)
            return total(self.rule(lambda at: function(at) * test(at), *piece) for piece in self.pieces)
        if expr.is_Add:
            singular, regular = sp.sift(expr.args, lambda t: t.has(sp.DiracDelta, sp.Derivative), binary=True)
            return total(self(part, test) for part in (*singular, sp.Add(*regular)) if part != 0)
        if expr.is_Mul:
            singular, smooth = sp.sift(expr.args, lambda f: f.has(sp.DiracDelta, sp.Derivative), binary=True)
            if len(singular) == 1:
                weight = self.values.along(sp.Mul(*smooth), self.x)
                return self(singular[0], lambda at: weight(at) * test(at))
        elif isinstance(expr, sp.Derivative) and set(expr.variables) == {self.x}:
            order = int(expr.derivative_count)
            if order == 1 or not self.ends:
                function = self.values.along(expr.expr, self.x)
                moved = (-1) ** order * self(expr.expr, lambda at: slope(test, at, order))
                return total([moved, *(sign * function(end) * test(end) for end, sign in self.ends)])
        elif isinstance(expr, sp.DiracDelta):
            return self._sampled(test, *expr.args)
        raise Undefined

    def _sampled(self, test: Function, argument: sp.Basic, order: int = 0) -> Number:
        """With u the argument, ∫ δ⁽ᵏ⁾(u) φ dx is the sum over its zeros of (−d/du)ᵏ (φ/|u′|)."""
        u = self.values.along(argument, self.x)

        def weighted(at: Number, count: int) -> Number:
            if count:
                return -slope(lambda near: weighted(near, count - 1), at) / slope(u, at)
            return test(at) / abs(slope(u, at))

        zeros = [place for place in self.places if mp.mag(u(place)) < 60 - mp.prec]
        if any(zero in self.span or mp.mag(slope(u, zero)) < -mp.prec // 2 for zero in zeros):
            raise Undefined
        return total(weighted(zero, int(order)) for zero in zeros)


def _distinct(numbers: Iterator[Number] | list[Number]) -> list[Number]:
    kept: list[Number] = []
    for number in sorted(numbers):
        if not kept or mp.isinf(number - kept[-1]) or total([number, -kept[-1]]):
            kept.append(number)
    return kept


def singular_places(values: Values, expr: sp.Basic, x: sp.Symbol) -> list[Number]:
    """The real x at which a δ, a step or a kink of `expr` stands."""
    return _distinct(zero for factor in _switching(expr, x) for zero in _zeros(values, factor, x))


@lru_cache(maxsize=64)
def _switching(expr: sp.Basic, x: sp.Symbol) -> list[sp.Expr]:
    arguments = []
    for node in sp.preorder_traversal(expr):
        if isinstance(node, sp.DiracDelta | sp.Heaviside | sp.sign | sp.Abs):
            arguments.append(node.args[0])
        elif node.is_Relational or isinstance(node, sp.Max | sp.Min):
            arguments += [a - b for j, a in enumerate(node.args) for b in node.args[:j]]
    factors = (factor.as_base_exp()[0] for u in arguments for factor in sp.Mul.make_args(u))
    return [factor for factor in dict.fromkeys(factors) if factor.has(x)]


@lru_cache(maxsize=256)
def _coefficients(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
    return sp.Poly(expr, x).all_coeffs() if expr.is_polynomial(x) else None


def _zeros(values: Values, expr: sp.Expr, x: sp.Symbol) -> list[Number]:
    coefficients = _coefficients(expr, x)
    if coefficients is not None and len(coefficients) <= 3:
        a, b, c = map(values, [sp.S.Zero, sp.S.Zero, *coefficients][-3:])
        spread = mp.sqrt(total([b * b, -4 * a * c]))
        roots = [total([-b, sign * spread]) / (2 * a) for sign in (1, -1)] if a else [-c / b] if b else []
        return [root for root in roots if not root.imag]
    # Any other is taken to be monotonic.
    function, reach = values.along(expr, x), mp.mpf(64)
    low, high = (1 / reach**4 if x.is_positive else -reach), reach
    sign = mp.sign(real(function(low)))
    if sign * real(function(high)) >= 0:
        return []
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if sign * function(middle) > 0 else (low, middle)
    return [cleaned(mp.findroot(function, (low, high), solver="secant", verify=False), 0)]


def crossings(values: Values, expr: sp.Basic, plane: tuple[sp.Symbol, ...]) -> Iterator[list[Number]]:
    """Where each product δ(u) δ(v) in `expr` stands, for u and v linear in the two symbols of `plane`."""
    for term in sp.Add.make_args(expr):
        arguments = [factor.args[0] for factor in sp.Mul.make_args(term) if isinstance(factor, sp.DiracDelta)]
        if arguments:
            shift = mp.lu_solve(_jacobian(values, arguments, plane), [values(u) for u in arguments])
            yield [total([values(symbol), -step]) for symbol, step in zip(plane, shift, strict=True)]


def mass_in_plane(values: Values, expr: sp.Basic, plane: tuple[sp.Symbol, ...]) -> Number:
    """`expr` against a test function that is 1 at the point, in the limit in which it narrows."""
    masses = []
    for term in sp.Add.make_args(expr):
        deltas, rest = sp.sift(sp.Mul.make_args(term), lambda f: isinstance(f, sp.DiracDelta), binary=True)
        arguments = [delta.args[0] for delta in deltas]
        if arguments and all(mp.mag(values(u)) < 60 - mp.prec for u in arguments):
            masses.append(values(sp.Mul(*rest)) / abs(mp.det(_jacobian(values, arguments, plane))))
    return total(masses)


def _jacobian(values: Values, arguments: list[sp.Basic], plane: tuple[sp.Symbol, ...]) -> mp.matrix:
    return mp.matrix([[slope(values.along(u, s), values(s)) for s in plane] for u in arguments])
