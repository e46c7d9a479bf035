"""Numeric sums and integrals: read their ranges, and cut them into finite parts and half-lines."""

from collections.abc import Callable
from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb, fmpq

from ..._errors import ConvergenceError, Unsupported
from ...numerics.balls import NAN, BallEstimate
from ...numerics.enclosed import sum_estimates
from ..tree import (
    ONE,
    ZERO,
    Loss,
    add,
    call,
    contains,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    power,
    rewrite,
    sub,
    substitute,
)
from .breakpoints import has_moving_breakpoint
from .detours import along_a_detour
from .integrals import Integration
from .plans import Value
from .polar import over_the_radius
from .poles import around_marked_points, refuse_poles
from .series import Summation

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: a longer finite sum or product is given no value.
_MAX_FINITE_TERMS = 20_000


def series(evaluator: "Evaluator", expr: sp.Sum | sp.Product) -> Value:
    """The value of a `Sum` or a `Product`. It is exact if it is finite and its terms are rational."""
    body, (index, start, stop) = expr.args
    first, last = (None if end in (sp.oo, -sp.oo) else evaluator.value(end) for end in (start, stop))
    if any(end is not None and not (isinstance(end, fmpq) and end.q == 1) for end in (first, last)):
        return NAN
    if first is not None and last is not None:
        # A reversed range follows Karr's convention, as in SymPy.
        reversed_range = last < first
        indices = range(int(last) + 1, int(first)) if reversed_range else range(int(first), int(last) + 1)
        if indices.stop - indices.start > _MAX_FINITE_TERMS:
            return NAN
        evaluator.spend(len(indices))
        values = evaluator.values_over(body, index, [*map(fmpq, indices)])
        if isinstance(expr, sp.Product):
            return 1 / acb(prod(values)) if reversed_range else prod(values, start=fmpq(1))
        return sum(values, fmpq(0)) * (-1 if reversed_range else 1)
    if isinstance(expr, sp.Product) or start is sp.oo or stop is -sp.oo:
        raise Unsupported("an infinite product, or a sum that runs backwards from infinity, is not evaluated")
    rays = [(0, 1), (-1, -1)] if first is None and last is None else [(first, 1), (last, -1)]

    def parts() -> list[BallEstimate]:
        return [
            Summation(evaluator, _mirrored(body, index, sign), index).to_infinity(sign * int(end))
            for end, sign in rays
            if end is not None
        ]

    return _total_or_raise(evaluator, parts, f"the sum over {index}")


def integral(evaluator: "Evaluator", expr: sp.Integral) -> acb:
    """The value of an `Integral`. Complex limits mean the straight segment between them."""
    body, (variable, start, stop) = expr.args
    ends = [evaluator.ball(end) for end in (start, stop) if not is_infinite(end)]
    if all(end.is_finite() for end in ends) and not all(end.imag.is_zero() for end in ends):
        if is_infinite(start) or is_infinite(stop):
            origin, length = (stop if is_infinite(start) else start), ONE
            limits = [end if is_infinite(end) else ZERO for end in (start, stop)]
        else:
            origin, length, limits = start, sub(stop, start), [ZERO, ONE]
        body = mul(length, substitute(body, {variable: add(origin, mul(length, variable))}))
        expr = call(sp.Integral, body, sp.Tuple(variable, *limits))
    if not contains(expr.args[0], Loss):
        return _along_the_axis(evaluator, expr)
    segments, rest = along_a_detour(evaluator, expr)
    pieces = (piece for part in rest for piece in around_marked_points(evaluator, part))
    on_axis = sum((_along_the_axis(evaluator, piece) for piece in pieces), acb(0))
    return sum((integral(evaluator, segment) for segment in segments), on_axis)


def _along_the_axis(evaluator: "Evaluator", expr: sp.Integral) -> acb:
    if (exchanged := _with_sum_outside(expr)) is not None:
        try:
            return acb(evaluator.value(exchanged))
        except ConvergenceError:
            # The terms may diverge although their sum does not.
            evaluator.spend(0)
    if expr.args[1][1] is -sp.oo and (value := over_the_radius(evaluator, expr)) is not None:
        return value
    body, (variable, *ends) = _without_squared_moduli(expr.args[0]), expr.args[1]
    limits = [acb(float(end)) if end in (sp.oo, -sp.oo) else evaluator.ball(end) for end in ends]
    if not all(limit.imag.is_zero() for limit in limits):
        return NAN
    start, stop = (limit.real for limit in limits)
    if not (start < stop or stop < start):
        return acb(0) if (start - stop).is_zero() else NAN
    orientation = 1 if start < stop else -1
    start, stop = (start, stop)[::orientation]

    def parts() -> list[BallEstimate]:
        refuse_poles(evaluator, body, variable, start, stop)
        whole, found, low, high = Integration(evaluator, body, variable), [], start, stop
        length = (stop - start) / 4 if (stop - start).is_finite() else arb(1)
        first, last = ends[::orientation]
        if start.is_finite() and (part := whole.from_end(first, length, 1)) is not None:
            found, low = [part], start + length
        if stop.is_finite() and (part := whole.from_end(last, length, -1)) is not None:
            found, high = [*found, part], stop - length
        if low.is_finite() and high.is_finite():
            return [*found, whole.between(low, high)]
        rays = [(end, sign) for end, sign in ((low, 1), (high, -1)) if end.is_finite()]
        return found + [
            Integration(evaluator, _mirrored(body, variable, sign), variable).to_infinity(sign * end)
            for end, sign in rays or [(arb(0), 1), (arb(0), -1)]
        ]

    return orientation * _total_or_raise(evaluator, parts, f"the integral over {variable}")


@lru_cache(maxsize=2**10)
def _with_sum_outside(expr: sp.Integral) -> sp.Expr | None:
    """A finite sum of peaks, taken outside the integral, where each term has only its own to resolve."""
    body, limits = expr.args
    factors = list(flattened(body))
    for position, factor in enumerate(factors):
        if isinstance(factor, sp.Sum):
            term, (index, *ends) = factor.args
            is_movable = index not in free(expr) | {limits[0]} and limits[0] not in free(factor.args[1])
            if (
                is_movable
                and not any(map(is_infinite, ends))
                and has_moving_breakpoint(term, limits[0], index)
            ):
                inner = call(sp.Integral, mul(*factors[:position], term, *factors[position + 1 :]), limits)
                return call(sp.Sum, inner, factor.args[1])
    return None


@lru_cache(maxsize=2**10)
def _without_squared_moduli(body: sp.Expr) -> sp.Expr:
    """|f|² is analytic through the zeros of f, where |f| is not."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not (node.is_Pow and isinstance(node.base, sp.Abs) and node.exp.is_even):
            return None if contains(node, sp.Abs) else node
        inside = rewrite(node.base.args[0], rule)
        return power(call(sp.re, mul(inside, call(sp.conjugate, inside))), node.exp / 2)

    return rewrite(body, rule)


def _mirrored(body: sp.Expr, variable: sp.Symbol, sign: int) -> sp.Expr:
    return body if sign > 0 else substitute(body, {variable: neg(variable)})


def _total_or_raise(evaluator: "Evaluator", parts: Callable[[], list[BallEstimate]], name: str) -> acb:
    try:
        return evaluator.record(sum_estimates(parts()))
    except ConvergenceError as error:
        error.args = (f"{name} has no value: {error}",)
        raise
