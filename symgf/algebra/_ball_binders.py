"""Numeric sums and integrals: read their ranges, find their awkward points, and call `numerics`."""

from collections.abc import Iterator
from itertools import pairwise
from math import prod
from typing import TYPE_CHECKING, Any

import sympy as sp
from flint import acb, arb, fmpq

from .._errors import ConvergenceError, Unsupported
from ..numerics._balls import NAN, Estimate, size
from ..numerics._quadrature import integrate_finite, integrate_tail, total
from ..numerics._roots import find_root
from ..numerics._series import MAX_TERMS, sum_series
from ._differentiate import differentiate
from ._families import ALIAS_OF, MEMBERS
from ._functions import ferrers_p
from ._trees import Switch, free, sub, walk

if TYPE_CHECKING:
    from ._ball_evaluation import Evaluator

_MAX_FINITE_TERMS = 20_000
_MAX_TURNS = 6
_TRIANGULAR = (ferrers_p, sp.assoc_legendre, sp.binomial, sp.ff)


def series(evaluator: "Evaluator", expr: sp.Sum | sp.Product) -> Any:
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
        values = [evaluator.bind(index, fmpq(n)).value(body) for n in indices]
        if isinstance(expr, sp.Product):
            return 1 / acb(prod(values)) if reversed_range else prod(values, start=fmpq(1))
        return sum(values, fmpq(0)) * (-1 if reversed_range else 1)
    if isinstance(expr, sp.Product) or start is sp.oo or stop is -sp.oo:
        raise Unsupported("an infinite product, or a sum that runs backwards from infinity, is not evaluated")
    term = evaluator.as_function(body, index)
    if first is None and last is None:
        rays = [(0, 1), (-1, -1)]
    else:
        rays = [(int(end), direction) for end, direction in ((first, 1), (last, -1)) if end is not None]
    landmarks = [point.mid() for point in _polynomial_roots(evaluator, body, index, every_sum=True)]
    turning, estimates = _turning_point(evaluator, expr), []
    for origin, direction in rays:
        reach = max([0.0, *(float(direction * (point - origin)) for point in landmarks)])
        if reach > MAX_TERMS // 2:
            raise ConvergenceError(f"the terms of a sum change their pattern as far out as {reach:.3g}")

        def along_ray(n: int, origin: int = origin, direction: int = direction) -> acb:
            return term(fmpq(origin + direction * n))

        try:
            estimates.append(
                sum_series(along_ray, evaluator.digits, int(reach) + 1, turning + abs(origin) * bool(turning))
            )
        except ConvergenceError as error:
            raise type(error)(f"the sum over {index} has no value: {error}") from None
    return evaluator.record(total(estimates))


def _turning_point(evaluator: "Evaluator", expr: sp.Sum) -> float:
    """A Bessel function oscillates in its order until that passes its argument."""
    index, sizes = expr.args[1][0], [0.0]
    for node in walk(expr.args[0]):
        is_tabulated = node.func in MEMBERS or node.func in ALIAS_OF
        if is_tabulated and index in free(node.args[0]) and free(node.args[-1]) <= free(expr):
            value = evaluator.ball(node.args[-1])
            sizes += [float(size(value))] if value.is_finite() else []
    return max(sizes)


def integral(evaluator: "Evaluator", expr: sp.Integral) -> acb:
    body, (variable, *ends) = expr.args
    limits = [acb(float(end)) if end in (sp.oo, -sp.oo) else evaluator.ball(end) for end in ends]
    if not all(limit.imag.is_zero() for limit in limits):
        if all(limit.is_finite() for limit in limits):
            raise Unsupported("an integral with a complex limit is not evaluated")
        return NAN
    start, stop = (limit.real for limit in limits)
    if not (start < stop or stop < start):
        return acb(0) if (start - stop).is_zero() else NAN
    orientation = 1 if start < stop else -1
    start, stop = (start, stop)[::orientation]
    plain, fine = evaluator.as_function(body, variable, spare=5), evaluator.as_function(body, variable)

    def tail(sign: int, end: arb) -> Estimate:
        return integrate_tail(
            lambda x: plain(acb(sign * x)), sign * end, evaluator.digits, lambda x: fine(acb(sign * x))
        )

    points = [end for end in (start, stop) if end.is_finite()]
    awkward = list(_polynomial_roots(evaluator, body, variable, every_sum=False))
    awkward += _hidden_zeros(evaluator, body, variable, start, stop)
    for point in awkward:
        if start < point < stop and not any(point.overlaps(known) for known in points):
            points.append(point)
    points = sorted(points, key=arb.mid) or [arb(0)]
    try:
        parts = [
            integrate_finite(lambda x: plain(acb(x)), a, b, evaluator.digits) for a, b in pairwise(points)
        ]
        if not stop.is_finite():
            parts.append(tail(1, points[-1]))
        if not start.is_finite():
            parts.append(tail(-1, points[0]))
    except ConvergenceError as error:
        raise type(error)(f"the integral over {variable} has no value: {error}") from None
    return orientation * evaluator.record(total(parts))


def _polynomial_roots(
    evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, every_sum: bool
) -> Iterator[arb]:
    """Where a linear or quadratic part vanishes: a pole, a branch point, a kink or a narrow peak."""
    parts = {
        argument: None
        for node in walk(body, enter=lambda node: variable in free(node))
        if every_sum or not (node.is_Add or node.is_Mul or node.func in (sp.sin, sp.cos))
        for argument in node.args
        if isinstance(argument, sp.Expr) and variable in free(argument)
    }
    if every_sum:
        # These are zero until their first argument reaches their second.
        triangular = (node for node in walk(body) if isinstance(node, _TRIANGULAR) and variable in free(node))
        parts |= {sub(node.args[0], node.args[1]): None for node in triangular}
    at_zero = evaluator.bind(variable, fmpq(0))
    for part in parts:
        try:
            slope = differentiate(part, variable) if part.is_Add or part.is_Mul or part.is_Symbol else part
            curvature = differentiate(slope, variable) if slope is not part else part
            if variable in free(curvature):
                continue
            c, b, a = at_zero.ball(part), at_zero.ball(slope), at_zero.ball(curvature) / 2
        except (Unsupported, KeyError):
            # It holds the variable of an inner sum or integral.
            continue
        spread = (b * b - 4 * a * c).sqrt()
        for root in [-c / b] if a.is_zero() else [(-b + spread) / (2 * a), (-b - spread) / (2 * a)]:
            if root.is_finite() and size(acb(root.imag)) <= size(acb(root.real)):
                yield root.real.mid()


def _hidden_zeros(
    evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, start: arb, stop: arb
) -> Iterator[arb]:
    """Kinks and peaks whose argument is not a polynomial of low degree, as in |cos x| and exp(−10⁶ sin²x)."""
    if start.is_finite() and stop.is_finite():
        grid = [(start + (stop - start) * (j + 0.47) / 48).mid() for j in range(48)]
    else:
        grid = [
            x
            for x in sorted(arb(sign * 1.19**j) for j in range(-16, 40) for sign in (1, -1))
            if start < x < stop
        ]

    def zeros(expr: sp.Expr, points: list[arb]) -> list[arb]:
        def real_value(point: list[arb]) -> list[arb]:
            value = evaluator.bind(variable, acb(point[0])).ball(expr)
            return [value.real if value.imag.is_zero() else arb.nan()]

        found = []
        for (left, before), (right, after) in pairwise((x, real_value([x])[0]) for x in points):
            for _ in range(12 if before * after < 0 else 0):
                middle = ((left + right) / 2).mid()
                left, right = (left, middle) if before * real_value([middle])[0] < 0 else (middle, right)
            found += (find_root(real_value, [left]) or []) if before * after < 0 else []
        return found

    for argument in _sharp_arguments(body, variable):
        try:
            slope = differentiate(argument, variable)
            if variable not in free(differentiate(slope, variable)):
                continue
            # A zero may hide between two points of the grid, but not from the extremum beside it.
            turns = zeros(slope, grid)
        except Unsupported:
            turns = []
        if len(turns) <= _MAX_TURNS or stop.is_finite():
            yield from zeros(argument, sorted([*grid, *(turn.mid() for turn in turns)]))


def _sharp_arguments(body: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    def outside_binders(expr: sp.Expr) -> Iterator[sp.Basic]:
        return walk(expr, enter=lambda node: not isinstance(node, sp.Sum | sp.Integral))

    found = []
    for node in outside_binders(body):
        if (node.is_Pow and not node.exp.is_Integer) or isinstance(node, Switch | sp.Abs | sp.sign | sp.log):
            found.append(node.args[0])
        elif isinstance(node, sp.exp):
            found += [part.base for part in outside_binders(node) if part.is_Pow and part.exp.is_even]
    return [argument for argument in dict.fromkeys(found) if variable in free(argument)]
