"""Poles on the path of an integral: one that k + i0 marks is passed, and any other is refused."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from flint import acb, arb

from ..._errors import ConvergenceError, Divergence
from ...numerics.balls import NAN, is_nonzero, log2, midpoint_modulus, precision
from ..functions import differentiate
from ..tree import (
    BINDERS,
    LOSS,
    ZERO,
    Loss,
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
    rewrite,
    sub,
    substitute,
    walk,
)
from .breakpoints import quadratic_coefficients
from .pieces import ExpressionPiece

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: in bits, how much nearer than its own strength a pole is approached, and the nearest.
_NEARER, _MOST_BITS = 64, 20_000
# Arbitrary: how often a half-circle is halved, and how much the integrand may grow off the axis.
_MOST_HALVINGS, _MOST_GROWTH = 40, 64
_ANGLE, _SMALL = sp.Dummy("theta", real=True), sp.Dummy("epsilon", real=True)


def refuse_poles(evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, start: arb, stop: arb) -> None:
    """The integrand may be too small for its values to show the pole."""
    for root, part in _divisor_roots(body, variable):
        place = evaluator.ball(root)
        if not (place.imag.is_zero() and start < place.real < stop):
            continue

        def weight(expr: sp.Expr, bits: int, root: sp.Expr = root) -> acb:
            """The distance times the value. It vanishes with the distance unless the integral diverges."""
            with precision(4 * bits + 200):
                gap = arb(2) ** -bits
                return gap * evaluator.bind(variable, evaluator.ball(root) + gap).ball(expr)

        if not is_nonzero(strength := weight(part, _NEARER)):
            continue
        bits = 2 * _NEARER + int(min(max(0, -log2(midpoint_modulus(strength))), _MOST_BITS))
        far, near = weight(body, bits), weight(body, bits + _NEARER)
        if is_nonzero(far) and abs(near) > abs(far) * 0.999999:
            raise Divergence(f"it diverges at {place.real.str(6, radius=False)}")


@lru_cache(maxsize=2**10)
def _divisor_roots(body: sp.Expr, variable: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each root of a divisor that is at most quadratic, also in a sinusoid, with the product it is in."""
    found = []
    for node in walk(body, enter=lambda node: variable in free(node) and not isinstance(node, BINDERS)):
        for factor in (
            flattened(node) if (node.is_Mul or node is body) and not contains(node, *BINDERS) else ()
        ):
            if factor.is_Pow and factor.exp.is_Number and factor.exp <= -1 and variable in free(factor):
                found += [
                    (root, node) for root in (*_roots(factor.base, variable), *_angles(factor.base, variable))
                ]
    return [] if contains(body, *BINDERS) else found


def _roots(base: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    if (coefficients := quadratic_coefficients(base, variable)) is None:
        return
    c, b, curvature = coefficients
    if curvature is ZERO:
        yield neg(div(c, b))
        return
    spread = power(sub(power(b, 2), mul(sp.Integer(2), curvature, c)), sp.S.Half)
    yield from (div(add(neg(b), side), curvature) for side in (spread, neg(spread)))


def _angles(base: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    """The roots of a + b cos t, and the like, in the turns next to 0."""
    waves = [node for node in walk(base) if isinstance(node, sp.sin | sp.cos) and variable in free(node)]
    if len(waves) != 1 or variable in free(plain := rewrite(base, {waves[0]: _ANGLE}.get)):
        return
    offset = sp.pi / 2 if isinstance(waves[0], sp.sin) else ZERO
    for value, sign, turn in product(_roots(plain, _ANGLE), (1, -1), (-1, 0, 1)):
        angle = add(offset + 2 * sp.pi * turn, mul(sp.Integer(sign), call(sp.acos, value)))
        yield from _roots(sub(waves[0].args[0], angle), variable)


def around_marked_points(evaluator: "Evaluator", expr: sp.Integral) -> list[sp.Integral]:
    """The integral in pieces, with a half-circle about each pole and branch point that k + i0 moves aside."""
    body, (variable, start, stop) = expr.args
    ends = [arb(float(end)) if is_infinite(end) else evaluator.ball(end).real for end in (start, stop)]
    if ends[1] < ends[0]:
        return around_marked_points(evaluator, call(sp.Integral, neg(body), sp.Tuple(variable, stop, start)))
    nodes = walk(body, enter=lambda node: variable in free(node) and not isinstance(node, BINDERS))
    marks = {node: mark for node in nodes if (mark := _mark_of(evaluator, node, variable)) is not None}

    def rule(node: sp.Basic) -> sp.Basic | None:
        if node not in marks:
            return None if contains(node, Loss) and not isinstance(node, BINDERS) else node
        base, turn = rewrite(node.base, {LOSS: ZERO}.get), sp.I * marks[node].side
        # The cut is turned to the side from which the loss does not come.
        rotated = mul(call(sp.exp, mul(turn, sp.pi / 2, node.exp)), power(mul(-turn, base), node.exp))
        return power(base, node.exp) if node.exp.is_Integer else rotated

    lossless, pieces, low = rewrite(body, rule), list[sp.Integral](), start
    roots = [root for mark in marks.values() for root in mark.roots]
    for place, side in sorted(roots, key=lambda root: float(root[0])):
        if not ends[0] < place < ends[1] or (pieces and place < evaluator.ball(low).real):
            continue
        if any(place.overlaps(other) and side != its for other, its in roots):
            if len(terms := _terms(body)) == 1:
                raise Divergence(f"two poles pinch the path at {place.str(6, radius=False)}")
            integrals = (call(sp.Integral, term, expr.args[1]) for term in terms)
            return [piece for each in integrals for piece in around_marked_points(evaluator, each)]
        gaps = [
            abs(place - other)
            for other in (*ends, *(other for other, _ in roots if not place.overlaps(other)))
        ]
        centre, radius = _clear_disc(evaluator, body, variable, marks, place, min([*gaps, 4 + abs(place)]))
        offset = mul(radius, call(sp.exp, mul(-side * sp.I, _ANGLE)))
        arc = mul(side * sp.I, offset, substitute(lossless, {variable: add(centre, offset)}))
        pieces += [
            call(sp.Integral, lossless, sp.Tuple(variable, low, centre - radius)),
            call(sp.Integral, arc, sp.Tuple(_ANGLE, ZERO, sp.pi)),
        ]
        low = centre + radius
    return [*pieces, call(sp.Integral, lossless, sp.Tuple(variable, low, stop))]


def _terms(body: sp.Expr) -> list[sp.Expr]:
    """Multiplied out over one sum that holds a mark, since each of its terms may take a path of its own."""
    factors = list(flattened(body))
    for j, factor in enumerate(factors):
        if factor.is_Add and contains(factor, Loss):
            return [mul(*factors[:j], term, *factors[j + 1 :]) for term in factor.args]
    return [body]


class _Mark(NamedTuple):
    """A base that is real without the loss. Each side is 1 if the loss moves it up, and −1 if down."""

    side: int
    roots: list[tuple[arb, int]]


def _mark_of(evaluator: "Evaluator", node: sp.Basic, variable: sp.Symbol) -> _Mark | None:
    """For a singular power of a linear or quadratic base."""
    if not (node.is_Pow and contains(node.base, Loss) and variable in free(node.base)):
        return None
    if variable in free(node.exp) or (node.exp.is_Integer and node.exp > 0) or contains(node.exp, Loss):
        return None
    marked = rewrite(node.base, {LOSS: _SMALL}.get)
    base, rate = (substitute(each, {_SMALL: ZERO}) for each in (marked, differentiate(marked, _SMALL)))
    coefficients = quadratic_coefficients(base, variable)
    if coefficients is None or not all(evaluator.ball(each).imag.is_zero() for each in coefficients):
        return None
    places = [
        place.real for root in _roots(base, variable) if (place := evaluator.ball(root)).imag.contains(0)
    ]
    sides, roots = set(), []
    for place in places:
        there = evaluator.bind(variable, acb(place))
        lift, steepness = there.ball(rate).imag, there.ball(differentiate(base, variable)).real
        if not (lift * steepness > 0 or lift * steepness < 0):
            raise ConvergenceError("a small loss moves its pole to neither side of the path")
        sides.add(1 if lift > 0 else -1)
        roots.append((place, -1 if lift * steepness > 0 else 1))
    if not node.exp.is_Integer:
        lift = arb(0) if variable in free(rate) else evaluator.ball(rate).imag
        if lift.contains(0):
            return None
        sides = {1 if lift > 0 else -1}
    return _Mark(max(sides, default=1), roots)


def _clear_disc(
    evaluator: "Evaluator",
    body: sp.Expr,
    variable: sp.Symbol,
    marks: dict[sp.Basic, _Mark],
    place: arb,
    room: arb,
) -> tuple[sp.Rational, sp.Rational]:
    """A disc about the place in which all but the marked powers is analytic, and of a moderate size."""
    roots = {node: sp.Dummy() for node in marks}
    outer = set(walk(body, enter=lambda node: node.is_Add or node.is_Mul))
    inner = set(walk(*(a for node in outer if not (node.is_Add or node.is_Mul) for a in node.args)))
    rest = rewrite(body, roots.get)
    for halvings in range(_MOST_HALVINGS):
        radius = arb(2) ** (math.floor(log2(room)) - 2 - halvings)
        box, here = acb(arb(place.mid(), 1.1 * radius), arb(0, 1.1 * radius)), evaluator
        for node, symbol in roots.items():
            size = evaluator.bind(variable, box).ball(node.base).abs_upper() ** evaluator.ball(node.exp).real
            is_small = evaluator.ball(node.exp).real > 0 and evaluator.ball(node.exp).imag.is_zero()
            value = acb(1) if node not in inner else acb(arb(0, size), arb(0, size)) if is_small else NAN
            here = here.bind(symbol, value)
        piece = ExpressionPiece(here, rest, variable, place - radius, place + radius)
        if piece.enclosure(box).abs_upper() <= _MOST_GROWTH * piece.on_axis().abs_upper():
            step = sp.Integer(2) ** round(log2(radius))
            return step * sp.Rational(int((place / radius * 1024).mid().floor().unique_fmpz()), 1024), step
    raise ConvergenceError("it is not seen to be analytic about a marked pole")
