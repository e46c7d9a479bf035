"""How far an inner sum or integral can move while an outer variable crosses a piece."""

import heapq
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb

from ...numerics.balls import largest_modulus, log2
from ..tree import free, is_infinite, walk
from .breakpoints import coefficients_of, sections, switch_of

if TYPE_CHECKING:
    from .evaluator import Evaluator
    from .pieces import ExpressionPiece

# Arbitrary: the most steps of one search of the inner range.
_MAX_CELLS = 72
# Fitted: a part that rises by less than this across a piece is seen by the outer nodes. The nested peaks in
# tests/algebra/test_peaks_and_tails.py exercise it.
_RISE = 2**20
# Arbitrary: how much of an infinite inner range is searched. Its sections reach further.
_REACH = 2**10
_PEAKED = (sp.exp, sp.sech, sp.erfc)


def variation_bounds(
    piece: "ExpressionPiece", binder: sp.Expr, box: acb, may_be_singular: frozenset[sp.Basic]
) -> Iterator[arb]:
    """Parts of a bound on the change of its body, which is large if the body may hide a peak."""
    digits, height = piece.evaluator.digits, arb(0)
    fraction = arb(10) ** -(2 * digits)
    for section in sections(piece.middle, binder):
        # A singularity that moves with the inner variable is smoothed by it.
        allowed_singular = may_be_singular | _new_nodes(section, binder)
        over_box, on_axis = (
            piece.modelled(box, allowed_singular),
            piece.modelled(piece.segment, allowed_singular),
        )
        terms = section.args if section.is_Add else [section]
        values = [on_axis(term) for term in terms]
        least = max(value.abs_lower() for value in values)
        height = max(height, least)
        for term, value in zip(terms, values, strict=True):
            # A term that is negligible on the axis may do what it likes off it.
            if not value.abs_upper() <= least * fraction:
                value = over_box(term)
                yield value.rad() if value.is_finite() else arb.nan()
    for part, is_term in _peaked_parts(binder, piece.variable):
        hidden = _hidden_peak_height(piece, binder, part, fraction * (height if is_term else 1))
        # Off the axis such a peak would be far higher, so that only a negligible one is passed.
        yield hidden * (1 if is_term else height) * (1 if box.imag.is_zero() else arb(10) ** (digits + 8))


@lru_cache(maxsize=2**10)
def _new_nodes(section: sp.Expr, binder: sp.Expr) -> frozenset[sp.Basic]:
    return frozenset(walk(section)).difference(walk(binder))


@lru_cache(maxsize=2**10)
def _peaked_parts(binder: sp.Expr, outer: sp.Symbol) -> list[tuple[sp.Expr, bool]]:
    """The terms, and the functions in them, that can rise from nothing in both variables at once."""
    body, (inner, *_) = binder.args
    parts: list[tuple[sp.Expr, bool]] = []
    for term in (body.args if body.is_Add else [body]) if isinstance(binder, sp.Integral) else ():
        nodes = [
            node
            for node in walk(term, enter=lambda node: not isinstance(node, sp.Sum | sp.Integral))
            if (node.func in _PEAKED or _is_curved_step(node, inner)) and {inner, outer} <= free(node)
        ]
        has_background = any(
            node.is_Add for node in walk(term, enter=lambda node: node.is_Mul or node.is_Pow)
        )
        parts += [(term, True)] if nodes else []
        parts += [(node, False) for node in nodes if has_background]
    return parts


def _is_curved_step(node: sp.Expr, inner: sp.Symbol) -> bool:
    """The edge of any other step is among the sections."""
    switch = switch_of(node)
    return switch is not None and coefficients_of(switch.args[0], inner) is None


def _hidden_peak_height(piece: "ExpressionPiece", binder: sp.Expr, part: sp.Expr, negligible: arb) -> arb:
    """A bound on `part` over the piece and the inner range, if far above its samples. Otherwise 0."""
    inner, *ends = binder.args[1]
    on_axis = piece.modelled(piece.segment, frozenset())
    limits = [arb(_REACH * int(sp.sign(end))) if is_infinite(end) else on_axis(end).real for end in ends]
    whole = limits[0].union(limits[1])
    cuts = sections(piece.middle, binder, of=part)
    seen = largest_modulus(value for cut in cuts if (value := piece.middle.ball(cut)).is_finite())
    queue: list[tuple[float, int, arb, arb, arb]] = []
    cells, serial = [(whole.lower(), whole.upper())], count()
    while True:
        for low, high in cells:
            cell, centre = (
                piece.across(part, inner, low, high),
                piece.middle.bind(inner, acb((low + high) / 2)),
            )
            bound, value = cell.on_axis().abs_upper(), centre.ball(part)
            seen = max(seen, largest_modulus([value] if value.is_finite() else []))
            # A cell with a singularity, or too wide for any bound, says nothing and is searched last.
            if not bound.is_finite() or (bound > _RISE * seen and _is_too_wide(piece, cell, centre)):
                heapq.heappush(queue, (math.inf, next(serial), low, high, arb.nan()))
            else:
                heapq.heappush(queue, (-log2(bound), next(serial), low, high, bound))
        while queue and (queue[0][-1] <= negligible or queue[0][-1] <= _RISE * seen):
            heapq.heappop(queue)
        if not queue:
            return arb(0)
        _, _, low, high, bound = heapq.heappop(queue)
        if next(serial) > _MAX_CELLS:
            return bound if bound.is_finite() else arb(0)
        cells = [(low, middle := ((low + high) / 2).mid()), (middle, high)]


def _is_too_wide(piece: "ExpressionPiece", cell: "ExpressionPiece", centre: "Evaluator") -> bool:
    """An exponential is far overestimated on it even when the outer variable is a point."""
    line = type(cell)(piece.middle, cell.body, cell.variable, *cell.ends)
    exponentials = (node for node in walk(cell.body) if node.func is sp.exp and free(node) <= free(cell.body))
    return any(not abs(line.axis.ball(node)) < _RISE * (1 + abs(centre.ball(node))) for node in exponentials)
