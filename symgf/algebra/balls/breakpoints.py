"""Where an integrand is likely to be singular or sharp. To know such a point saves a search by halving."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb

from ..._errors import Unsupported
from ...numerics.balls import find_root, midpoint_modulus
from ..functions import STAIRCASES, differentiate
from ..tree import (
    ONE,
    ZERO,
    Switch,
    add,
    as_switch,
    bound,
    div,
    free,
    is_infinite,
    mul,
    neg,
    sub,
    substitute,
    walk,
)

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: a place in a range that is no simple fraction of it.
_GENERIC = sp.Rational(3821, 10000)
# Arbitrary: more steps than these are left to the search by halving.
_MAX_STAIRS = 2000
# Arbitrary: the grid on which changes of sign are sought, and the bisections before Newton's method.
_GRID_POINTS, _GRID_OFFSET, _BISECTIONS = 48, 0.47, 12


@lru_cache(maxsize=2**12)
def switch_of(expr: sp.Expr) -> sp.Expr | None:
    if isinstance(expr, sp.Heaviside):
        return Switch(expr.args[0], ZERO, expr.args[1], ONE)
    return expr if isinstance(expr, Switch) else as_switch(expr)


def breakpoints(
    evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, start: arb, stop: arb
) -> list[arb]:
    """The ends of a range, and between them the likely singularities, kinks and narrow peaks, in order."""
    points = [start, stop]
    for search in (
        _polynomial_roots(evaluator, body, variable),
        _hidden_zeros(evaluator, body, variable, start, stop),
        _staircase_jumps(evaluator, body, variable, start, stop),
        _inner_breakpoints(evaluator, body, variable, start, stop),
    ):
        for point in search:
            if start < point < stop and not any(point.overlaps(known) for known in points):
                points.append(point)
    return sorted(points, key=arb.mid)


def has_moving_breakpoint(body: sp.Expr, variable: sp.Symbol, parameter: sp.Symbol) -> bool:
    return any(parameter in free(offset) for offset, _, _ in _quadratics(body, variable))


def sections(
    evaluator: "Evaluator", binder: sp.Expr, is_local: bool = True, of: sp.Expr | None = None
) -> list[sp.Expr]:
    """The body of a sum or an integral at its ends, at a generic place, and along the ridge of each peak.

    Each is a function of the outer variables, and a peak of the whole in one of those shows in a section.
    If it `is_local`, the ridge of a sum is at the nearest terms, and else it moves between them.
    `of` is a part of the body to take in its stead.
    """
    body, (variable, start, stop) = binder.args
    ends = [end for end in (start, stop) if not is_infinite(end)]
    if isinstance(binder, sp.Integral):
        length = sub(stop, start) if len(ends) == 2 else sp.Integer(-1 if is_infinite(start) else 1)
        places = [*ends, add(*ends[:1], mul(_GENERIC, length)), *_peak_positions(evaluator, binder)]
    else:
        inward = -1 if is_infinite(start) and ends else 1
        places = [*ends, *(add(*ends[:1], sp.Integer(inward * j)) for j in range(3 if len(ends) < 2 else 0))]
        for peak in _peak_positions(evaluator, binder):
            nearest = math.floor(float(evaluator.ball(peak).real))
            places += [sp.Integer(nearest), sp.Integer(nearest + 1)] if is_local else [peak]
    return [_section(body if of is None else of, variable, place) for place in dict.fromkeys(places)]


@lru_cache(maxsize=2**10)
def _section(body: sp.Expr, variable: sp.Symbol, place: sp.Expr) -> sp.Expr:
    return substitute(body, {variable: place})


def _peak_positions(evaluator: "Evaluator", binder: sp.Expr) -> Iterator[sp.Expr]:
    """The zero of each linear argument, and the vertex of each quadratic one.

    One outside the range counts too if it depends on other symbols, since it may enter the range nearby.
    """
    body, (variable, *_) = binder.args
    for c, b, a in _quadratics(body, variable):
        peak = neg(div(c, b) if a is ZERO else div(b, a))
        place = evaluator.ball(peak)
        if (
            place.is_finite()
            and place.imag.is_zero()
            and (free(peak) or _is_inside(evaluator, binder, place))
        ):
            yield peak


def _is_inside(evaluator: "Evaluator", binder: sp.Expr, place: acb) -> bool:
    start, stop = (arb(float(x)) if is_infinite(x) else evaluator.ball(x).real for x in binder.args[1][1:])
    return bool(start < place.real < stop or stop < place.real < start)


@lru_cache(maxsize=2**10)
def _quadratics(body: sp.Expr, variable: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """The coefficients of each linear or quadratic argument."""
    inner = {symbol for node in walk(body) for symbol in bound(node)} - free(body)
    parts = {
        argument: None
        for node in walk(body, enter=lambda node: variable in free(node))
        if not (node.is_Add or node.is_Mul or node.func in (sp.sin, sp.cos))
        for argument in (switch_of(node) or node).args
        if isinstance(argument, sp.Expr) and variable in free(argument) and inner.isdisjoint(free(argument))
    }
    return list(dict.fromkeys(filter(None, (coefficients_of(part, variable) for part in parts))))


def coefficients_of(part: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """As `quadratic_coefficients`, for a symbol, a sum or a product only."""
    return quadratic_coefficients(part, variable) if part.is_Add or part.is_Mul or part.is_Symbol else None


def quadratic_coefficients(part: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """The value and the first two derivatives at 0, if `part` is linear or quadratic in `variable`."""
    try:
        slope = differentiate(part, variable)
        curvature = differentiate(slope, variable)
    except Unsupported:
        return None
    if variable in free(curvature):
        return None
    return substitute(part, {variable: ZERO}), substitute(slope, {variable: ZERO}), curvature


def _polynomial_roots(evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol) -> Iterator[arb]:
    """Where a linear or quadratic part vanishes: a pole, a branch point, a kink or a narrow peak."""
    for coefficients in _quadratics(body, variable):
        c, b, a = map(evaluator.ball, coefficients)
        square = b * b - 2 * a * c
        spread = acb(0) if square.contains(0) else square.sqrt()
        for root in [-c / b] if a.is_zero() else [(-b + spread) / a, (-b - spread) / a]:
            # One that is well off the axis costs the rules little.
            if root.is_finite() and 8 * midpoint_modulus(acb(root.imag)) <= midpoint_modulus(acb(root.real)):
                yield root.real


def _inner_breakpoints(
    evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, start: arb, stop: arb
) -> Iterator[arb]:
    """The points where a peak or a singularity of an inner integrand appears, or meets an end."""
    for node in walk(body, enter=lambda node: not isinstance(node, sp.Sum | sp.Integral)):
        if isinstance(node, sp.Integral) and variable in free(node):
            inside = evaluator.bind(variable, acb(start + (stop - start) * float(_GENERIC)))
            inner, (name, *ends) = node.args
            for place in [*(end for end in ends if not is_infinite(end)), *_peak_positions(inside, node)]:
                yield from _polynomial_roots(evaluator, _section(inner, name, place), variable)


def _staircase_jumps(
    evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, start: arb, stop: arb
) -> Iterator[arb]:
    """The jumps of a staircase whose argument is linear."""
    for node in walk(body, enter=lambda node: not isinstance(node, sp.Sum | sp.Integral)):
        if isinstance(node, STAIRCASES):
            ratio = div(*node.args) if isinstance(node, sp.Mod) else node.args[0]
            for c, b, a in _quadratics(sp.floor(ratio, evaluate=False), variable)[:1]:
                offset, slope = evaluator.ball(c).real, evaluator.ball(b).real
                low, high = sorted(float(offset + slope * end) for end in (start, stop))
                if a is ZERO and high - low < _MAX_STAIRS:
                    yield from ((n - offset) / slope for n in range(math.floor(low), math.ceil(high) + 1))


def _hidden_zeros(
    evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, start: arb, stop: arb
) -> Iterator[arb]:
    """Kinks and peaks whose argument is not a polynomial of low degree, as in |cos x| and exp(−10⁶ sin²x)."""
    if not _sharp_arguments(body, variable):
        return
    grid = [(start + (stop - start) * (j + _GRID_OFFSET) / _GRID_POINTS).mid() for j in range(_GRID_POINTS)]

    def zeros(expr: sp.Expr, points: list[arb]) -> list[arb]:
        def real_value(point: list[arb]) -> list[arb]:
            value = evaluator.bind(variable, acb(point[0])).ball(expr)
            return [value.real if value.imag.is_zero() else arb.nan()]

        found = []
        for (left, before), (right, after) in pairwise((x, real_value([x])[0]) for x in points):
            for _ in range(_BISECTIONS if before * after < 0 else 0):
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
        yield from (turn for turn in turns if evaluator.bind(variable, acb(turn)).ball(argument).contains(0))
        yield from zeros(argument, sorted([*grid, *(turn.mid() for turn in turns)]))


@lru_cache(maxsize=2**10)
def _sharp_arguments(body: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    def outside_binders(expr: sp.Expr) -> Iterator[sp.Basic]:
        return walk(expr, enter=lambda node: not isinstance(node, sp.Sum | sp.Integral))

    found = []
    for plain in outside_binders(body):
        node = switch_of(plain) or plain
        if (node.is_Pow and not node.exp.is_Integer) or isinstance(node, Switch | sp.Abs | sp.sign | sp.log):
            found.append(node.args[0])
        elif node.func in (sp.asin, sp.acos, sp.atanh, sp.acosh, sp.elliptic_k):
            found += [add(node.args[0], ONE), sub(node.args[0], ONE)]
        elif isinstance(node, sp.exp):
            found += [part.base for part in outside_binders(node) if part.is_Pow and part.exp.is_even]
    return [argument for argument in dict.fromkeys(found) if variable in free(argument)]
